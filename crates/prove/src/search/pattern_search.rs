//! Looks for an example in a narrow region: a pattern search in `f64`, then rounding to fractions.

use knotary_algebra::{Point, Rational};

use super::rough::Rough;
use super::sample::mend;
use super::{Found, Search, inequalities};
use crate::Formula;
use crate::checker::{Case, holds_at};

const MAX_MOVES: u32 = 300;

/// Polynomials that are all to be positive.
struct Landscape(Vec<Rough>);

impl Landscape {
    /// How far the polynomials fall short, each against the size of its terms, so that no scale matters.
    fn shortfall(&self, x: &[f64]) -> f64 {
        let each = |poly: &Rough| {
            let (sum, size) = poly.at(x);
            let lack = 1e-9 - sum / size;
            if lack < 0.0 { 0.0 } else { lack }
        };
        self.0.iter().map(each).sum()
    }

    /// Hooke and Jeeves' method, with steps that multiply.
    fn descend(&self, mut x: Vec<f64>) -> (Vec<f64>, f64) {
        let (mut best, mut step) = (self.shortfall(&x), 4.0_f64);
        let mut drift = vec![1.0; x.len()];
        for _ in 0..MAX_MOVES {
            if best == 0.0 || step < 1.0 + 1e-9 {
                break;
            }
            let mut trial: Vec<_> = x.iter().zip(&drift).map(|(x, drift)| x * drift).collect();
            let mut reached = self.shortfall(&trial);
            for at in 0..x.len() {
                let start = trial[at];
                let better = [start * step, start / step].into_iter().find_map(|moved| {
                    trial[at] = moved;
                    Some(self.shortfall(&trial))
                        .filter(|lack| *lack < reached && (1e-12..1e12).contains(&moved.abs()))
                });
                match better {
                    Some(lack) => reached = lack,
                    None => trial[at] = start,
                }
            }
            if reached < best {
                drift = trial.iter().zip(&x).map(|(new, old)| new / old).collect();
                (x, best) = (trial, reached);
            } else if drift.iter().any(|&factor| factor != 1.0) {
                drift.fill(1.0);
            } else {
                step = step.sqrt();
            }
        }
        (x, best)
    }
}

impl Search {
    pub(super) fn pattern_search(&mut self, case: &Case, starts: u32) -> Found {
        let (vars, formula) = (Vec::from_iter(case.free_vars()), Formula::and(case.facts()));
        let polys: Vec<_> = inequalities(case).into_iter().map(|fact| fact.0).collect();
        let landscape = Landscape(polys.iter().map(|poly| Rough::new(poly, &vars)).collect());
        for _ in 0..if polys.is_empty() { 0 } else { starts } {
            let start = vars.iter().map(|&var| {
                let signs = case.sign_of_var(var) & crate::Signs::NOT_ZERO;
                let negative =
                    signs == crate::Signs::NEGATIVE || !signs.is_strict() && self.random.bool();
                f64::from(self.random.u32(1..64)) / if negative { -16.0 } else { 16.0 }
            });
            let (x, lack) = landscape.descend(start.collect());
            for bits in [3, 8, 16, 40].into_iter().filter(|_| lack < 1e-8) {
                let mut point = Point::default();
                for (&var, near) in vars.iter().zip(
                    x.iter()
                        .filter_map(|&x| Rational::from_f64(x).filter(|x| !x.is_zero())),
                ) {
                    let reach = near.abs() * Rational::power_of_two(-bits);
                    point.push(
                        var,
                        Rational::simplest_between(
                            Some(&(&near - &reach)),
                            Some(&(&near + &reach)),
                        )
                        .into(),
                    );
                }
                if point.coordinates().len() < vars.len() {
                    break;
                }
                if holds_at(&formula, &point) {
                    return Found::Example(point);
                }
                if let Some(point) = (bits == 16).then(|| mend(&formula, &point)).flatten() {
                    return Found::Example(point);
                }
            }
        }
        Found::Unknown
    }
}
