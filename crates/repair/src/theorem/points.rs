//! Points that meet all of a theorem's hypotheses, or all but one, and whether it is true there.

use knotary_engine::Probe;

const MOVES: usize = 1500;
/// The values that a local variable is given at each point.
const PLACES: usize = 12;

pub(super) struct Point {
    /// A value for each declared symbol.
    pub x: Vec<f64>,
    /// The hypothesis that is not met.
    pub breaks: Option<usize>,
    /// Whether the conclusion holds, for all values of the local variables.
    pub is_good: bool,
}

/// A value of a range, of any size from about 1/30 to 30 beyond its ends.
fn draw([least, most]: [f64; 2], random: &mut fastrand::Rng) -> f64 {
    let reach = if random.bool() { 1 } else { 4 };
    let size = (0.5 + 1.5 * random.f64()) * f64::from(1 << random.u32(0..=2 * reach))
        / f64::from(1 << reach);
    match (least.is_finite(), most.is_finite()) {
        (true, true) => least + (most - least) * random.f64(),
        (true, false) => least + size,
        (false, true) => most - size,
        (false, false) => size * if random.bool() { 1.0 } else { -1.0 },
    }
}

/// A random walk from a counterexample, which draws some coordinates anew at each move. `free` lists the
/// places of the symbols that the hypotheses may restrict, and `local` those of the others.
pub(super) fn walk(
    claim: &Probe,
    hypotheses: &[Probe],
    free: &[(usize, [f64; 2])],
    local: &[(usize, [f64; 2])],
    start: &[f64],
) -> Vec<Point> {
    let (mut random, mut here, mut points) =
        (fastrand::Rng::with_seed(12), start.to_vec(), Vec::new());
    for _ in 0..MOVES {
        let (mut x, odds) = (here.clone(), random.usize(1..=free.len().max(1)));
        for &(at, range) in free {
            if random.usize(..odds) == 0 {
                // A copy keeps an equation between two symbols.
                let copy = random.choice(free).filter(|_| random.u32(..16) == 0);
                x[at] = copy.map_or_else(|| draw(range, &mut random), |other| x[other.0]);
            }
        }
        let mut failing =
            (0..hypotheses.len()).filter(|&at| hypotheses[at].truth(&x) != Some(true));
        let (breaks, None) = (failing.next(), failing.next()) else {
            continue;
        };
        let mut truth = None;
        for place in 0..if local.is_empty() { 1 } else { PLACES } {
            for &(at, [least, most]) in local {
                let share = if place < 2 {
                    place as f64
                } else {
                    random.f64()
                };
                x[at] = least + (most - least) * share;
            }
            truth = claim.truth(&x).or(truth);
            if truth == Some(false) {
                break;
            }
        }
        if let Some(is_good) = truth.filter(|_| x != here) {
            if breaks.is_none() {
                here.clone_from(&x);
            }
            points.push(Point { x, breaks, is_good });
        }
    }
    points
}
