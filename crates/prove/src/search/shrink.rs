//! Shrinks an example to numbers that fit in a referee's report.

use knotary_algebra::{Point, Rational, Var, budget};

use super::sample::{allowed, draw, freed};
use crate::{Example, Formula, to_point};

const STEPS: u64 = 1_500_000;

/// The height of a value such as 5/4 or -8, which is not worth much more work.
const SMALL: u64 = 10;

/// Roughly how hard a number is to read and to compute with by hand.
fn height(value: Option<Rational>) -> u64 {
    let Some(value) = value else {
        return 1 << 40;
    };
    let size = |n: &knotary_algebra::Int| {
        n.abs()
            .to_i64()
            .filter(|&n| n < 1000)
            .map_or(100 * n.bits(), |n| n as u64)
    };
    size(value.numer()).max(1) + size(value.denom()) + u64::from(value.sign().is_lt())
}

fn heights(point: &Point) -> impl Iterator<Item = u64> + '_ {
    point.coordinates().iter().map(|c| height(c.1.rational()))
}

/// An example for the same formula whose numbers are no larger, and usually much smaller.
pub fn shrink(formula: &Formula, example: &Example) -> Example {
    let mut best = Shrinking {
        formula,
        point: to_point(example),
    };
    // Each improvement is kept as it is found, so running out of steps loses nothing.
    let _ = budget::run_apart(STEPS, || best.run());
    let values = budget::run_apart(STEPS, || {
        example
            .iter()
            .map(|(var, _)| Some((*var, best.point.algebraic(*var)?)))
            .collect()
    });
    values.ok().flatten().unwrap_or_else(|| example.clone())
}

struct Shrinking<'a> {
    formula: &'a Formula,
    point: Point,
}

impl Shrinking<'_> {
    fn run(&mut self) {
        let mut vars: Vec<Var> = self.point.coordinates().iter().map(|c| c.0).collect();
        let mut random = fastrand::Rng::with_seed(2);
        self.descend(&vars);
        for attempt in 0..60 {
            if heights(&self.point).all(|height| height <= SMALL) {
                break;
            }
            if attempt % 20 == 6 {
                self.trade(&vars);
            }
            if let Some(point) = draw(self.formula, &vars, u32::from(attempt >= 3), &mut random) {
                let mut rival = Shrinking {
                    formula: self.formula,
                    point,
                };
                rival.descend(&vars);
                self.offer(rival.point);
            }
            random.shuffle(&mut vars);
        }
    }

    fn offer(&mut self, point: Point) -> bool {
        let better = heights(&point).sum::<u64>() < heights(&self.point).sum();
        if better {
            self.point = point;
        }
        better
    }

    /// Offers the point with the simplest value for `var` that makes the formula true.
    fn settle(&mut self, point: &Point, var: Var) -> bool {
        let Some(mut rest) = freed(point, var) else {
            return false;
        };
        let samples = allowed(self.formula, var, &rest)
            .into_iter()
            .map(|cell| cell.sample);
        samples
            .min_by_key(|value| height(value.rational()))
            .is_some_and(|value| {
                rest.push(var, value);
                self.offer(rest)
            })
    }

    fn height_of(&self, var: Var) -> u64 {
        height(self.point.get(var).and_then(|value| value.rational()))
    }

    /// Simplifies one coordinate at a time.
    fn descend(&mut self, vars: &[Var]) {
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for &var in vars {
                improved |= self.height_of(var) > 2 && self.settle(&self.point.clone(), var);
            }
        }
    }

    /// Rounds one coordinate, and solves again for another.
    fn trade(&mut self, vars: &[Var]) {
        for &var in vars {
            let Some(near) = self.point.get(var).map(|value| value.bounds().midpoint()) else {
                continue;
            };
            let rounded = [1, 3, 6, 10].map(|bits| {
                let reach =
                    (near.abs() + Rational::power_of_two(-40)) * Rational::power_of_two(-bits);
                Rational::simplest_between(Some(&(&near - &reach)), Some(&(&near + &reach)))
            });
            for value in [Rational::ONE, Rational::ZERO].into_iter().chain(rounded) {
                let Some(mut moved) = freed(&self.point, var)
                    .filter(|_| height(Some(value.clone())) < self.height_of(var))
                else {
                    continue;
                };
                moved.push(var, value.into());
                if vars
                    .iter()
                    .any(|&other| other != var && self.settle(&moved, other))
                {
                    self.descend(vars);
                }
            }
        }
    }
}
