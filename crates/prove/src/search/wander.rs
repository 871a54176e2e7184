//! A random walk among the examples of a formula, which drifts toward simple numbers.
//!
//! It moves several coordinates at once, and accepts a slightly worse point, so it leaves the corners
//! in which shrinking one coordinate at a time ends.

use fastrand::Rng;
use knotary_algebra::{Rational, Var, budget};

use super::rough::Rough;
use super::shrink::height;
use crate::{Formula, Logic, Signs};

/// The moves in one cycle of cooling.
const CYCLE: u64 = 600;

type Test = Logic<(Vec<(Rough, u32)>, Signs)>;

fn passes(test: &Test, x: &[f64]) -> bool {
    let sign = |(poly, power): &(Rough, u32)| match poly.at(x) {
        (value, size) if value.abs() <= 1e-14 * size => Signs::ZERO,
        (value, _) => Signs::from(value.total_cmp(&0.0)).pow(*power),
    };
    match test {
        Logic::Leaf((factors, signs)) => factors
            .iter()
            .map(sign)
            .fold(Signs::POSITIVE, |a, b| a * b)
            .within(*signs),
        Logic::And(parts) => parts.iter().all(|part| passes(part, x)),
        Logic::Or(parts) => parts.iter().any(|part| passes(part, x)),
        Logic::Forall(..) | Logic::Exists(..) => false,
    }
}

/// A number of a few digits near `x`: a small fraction, a round number, or one over a round number.
fn simple_near(x: f64, random: &mut Rng) -> Option<Rational> {
    let round = |size: f64, random: &mut Rng| {
        let (most, mut unit) = ([10.0, 10.0, 100.0, 1000.0][random.usize(..4)], 1);
        while size / unit as f64 >= most {
            unit *= 10;
        }
        (size / unit as f64).round() as i64 * unit
    };
    let size = Some(x.abs()).filter(|size| *size < 1e15)?;
    let (above, below) = match random.u32(..3) {
        _ if size == 0.0 => (0, 1),
        _ if size >= 10.0 => (round(size, random), 1),
        0 if (1e-15..0.5).contains(&size) => (1, round(1.0 / size, random)),
        choice => {
            let below = if choice == 1 {
                random.i64(1..=4)
            } else {
                round(f64::from(random.u32(1..1000)), random)
            };
            ((size * below as f64).round() as i64, below)
        }
    };
    Some(Rational::ratio(if x < 0.0 { -above } else { above }, below))
}

/// New values for some coordinates: they are all scaled alike, or shifted alike, or each on its own.
fn propose(x: &[f64], random: &mut Rng) -> Vec<(usize, Rational)> {
    let factor = |random: &mut Rng| {
        let size = 1.0 + random.f64() * [0.0, 0.01, 0.3, 2.0, 20.0][random.usize(..5)];
        if random.bool() { size } else { 1.0 / size }
    };
    let count = [1, 1, 2, 2, 3, x.len() / 2 + 1][random.usize(..6)];
    let chosen = random.choose_multiple(0..x.len(), count);
    let (kind, scale) = (random.u32(..6), factor(random));
    let (lead, plain) = (x[chosen[0]], f64::from(random.i32(-1..=2)));
    let mut moved = |at: usize| {
        let target = match kind {
            0 => x[at] * scale,
            1 => x[at] / lead.abs(),
            2 => x[at] - lead + plain,
            3 if random.bool() => f64::from(random.i32(-2..=4)),
            _ => x[at] * factor(random),
        };
        Some((at, simple_near(target, random)?))
    };
    chosen.iter().filter_map(|&at| moved(at)).collect()
}

/// Hands `offer` each point that is simpler than all before it, and seems to be an example. It goes on
/// until the budget runs out, or `offer` says that the point is good enough.
///
/// `vars` rise, and are those of `formula`, which has no quantifier.
pub(super) fn wander(
    formula: &Formula,
    vars: &[Var],
    mut point: Vec<Rational>,
    mut offer: impl FnMut(&[Rational]) -> bool,
) {
    let test = formula.map(&mut |leaf| {
        let factors = leaf
            .factors
            .iter()
            .map(|(poly, power)| (Rough::new(poly, vars), *power));
        Logic::Leaf((factors.collect(), leaf.signs))
    });
    let mut random = Rng::with_seed(5);
    let mut x: Vec<f64> = point.iter().map(Rational::to_f64).collect();
    let mut now: u64 = point.iter().map(height).sum();
    let mut best = now;
    for cooling in (0..CYCLE).rev().cycle() {
        budget::spend(4);
        let moves = propose(&x, &mut random);
        let next = moves.iter().fold(now, |sum, (at, value)| {
            sum + height(value) - height(&point[*at])
        });
        if next > now + random.u64(..=best * cooling / (3 * CYCLE)) {
            continue;
        }
        let mut trial = x.clone();
        moves
            .iter()
            .for_each(|(at, value)| trial[*at] = value.to_f64());
        if passes(&test, &trial) {
            moves.into_iter().for_each(|(at, value)| point[at] = value);
            (x, now) = (trial, next);
            if now < best {
                best = now;
                if offer(&point) {
                    return;
                }
            }
        }
    }
}
