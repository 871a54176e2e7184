//! Shrinks an example to numbers that fit in a referee's report.

use knotary_algebra::{Coordinate, Int, Point, Rational, Var, budget};

use super::sample::{allowed, draw, freed};
use super::wander::wander;
use super::{Found, search_in_rounds};
use crate::checker::holds_at;
use crate::{Example, Formula, Signs, to_point};

/// The steps for each quick way of shrinking, and for the thorough one.
const QUICK: u64 = 40_000;
const THOROUGH: u64 = 1_000_000;

/// The height of a value such as 5/4 or -8, which is not worth much more work.
const SMALL: u64 = 10;
/// Above the height of a value such as 7/50, the thorough way is tried.
const LARGE: u64 = 60;
/// The height of a value that is no fraction.
const IRRATIONAL: u64 = 1 << 40;

/// Roughly how hard a number is to read and to compute with by hand.
pub(super) fn height(value: &Rational) -> u64 {
    let size = |n: &Int| {
        let Some(mut n) = n.to_i64().map(i64::unsigned_abs) else {
            return 100 * n.bits();
        };
        // Zeros at the end cost little.
        let mut zeros = 0;
        while n > 0 && n.is_multiple_of(10) {
            (n, zeros) = (n / 10, zeros + 1);
        }
        12 * zeros
            + if n < 1000 {
                n
            } else {
                100 * u64::from(n.ilog2() + 1)
            }
    };
    size(value.numer()).max(1) + size(value.denom()) + u64::from(value.sign().is_lt())
}

fn coordinate_height(value: &Coordinate) -> u64 {
    value.rational().map_or(IRRATIONAL, |value| height(&value))
}

fn heights(point: &Point) -> impl Iterator<Item = u64> + '_ {
    point.coordinates().iter().map(|c| coordinate_height(&c.1))
}

/// An example for the same formula whose numbers are no larger, and usually much smaller.
pub fn shrink(formula: &Formula, example: &Example) -> Example {
    let mut best = Shrinking {
        formula,
        point: to_point(example),
    };
    let vars: Vec<Var> = example.iter().map(|pair| pair.0).collect();
    // A system of equations leaves too little room for all but the first way.
    let equations = formula
        .leaves()
        .iter()
        .filter(|leaf| leaf.signs == Signs::ZERO)
        .count();
    let ways: [(u64, u64, Way); 6] = [
        (0, QUICK, Shrinking::descend),
        (SMALL, QUICK, Shrinking::redraw),
        (SMALL, QUICK, Shrinking::trade),
        (SMALL, 4 * QUICK, Shrinking::wander),
        (LARGE, THOROUGH, Shrinking::pin),
        (LARGE, 2 * THOROUGH, Shrinking::wander),
    ];
    for (enough, steps, way) in ways.into_iter().take(if 2 * equations > vars.len() {
        1
    } else {
        ways.len()
    }) {
        if heights(&best.point).any(|height| height > enough) {
            // Each improvement is kept as it is found, so running out of steps loses nothing.
            let _ = budget::run_apart(steps, || way(&mut best, &vars));
        }
    }
    let values = budget::run_apart(THOROUGH, || {
        example
            .iter()
            .map(|(var, _)| Some((*var, best.point.algebraic(*var)?)))
            .collect()
    });
    values.ok().flatten().unwrap_or_else(|| example.clone())
}

type Way<'a> = fn(&mut Shrinking<'a>, &[Var]);

struct Shrinking<'a> {
    formula: &'a Formula,
    point: Point,
}

impl Shrinking<'_> {
    /// Starts again from small random numbers.
    fn redraw(&mut self, vars: &[Var]) {
        let (mut order, mut random) = (vars.to_vec(), fastrand::Rng::with_seed(2));
        for attempt in 0..40 {
            if heights(&self.point).all(|height| height <= SMALL) {
                break;
            }
            if let Some(point) = draw(self.formula, &order, u32::from(attempt >= 3), &mut random) {
                self.challenge(point, vars);
            }
            random.shuffle(&mut order);
        }
    }

    fn wander(&mut self, _: &[Var]) {
        let vars = Vec::from_iter(self.formula.free_vars());
        let start: Option<Vec<_>> = vars
            .iter()
            .map(|&var| self.point.get(var)?.rational())
            .collect();
        let Some(start) =
            start.filter(|start| start.len() > 1 && self.formula.bound_vars().is_empty())
        else {
            return;
        };
        wander(self.formula, &vars, start, |values| {
            let mut point = Point::default();
            for (var, old) in self.point.coordinates() {
                point.push(
                    *var,
                    vars.binary_search(var)
                        .map_or(old.clone(), |at| values[at].clone().into()),
                );
            }
            holds_at(self.formula, &point)
                && self.offer(point)
                && heights(&self.point).all(|height| height <= SMALL)
        });
    }

    fn challenge(&mut self, point: Point, vars: &[Var]) {
        let mut rival = Shrinking {
            formula: self.formula,
            point,
        };
        rival.descend(vars);
        self.offer(rival.point);
    }

    /// Pins one variable after another to 1 or 0, for as long as the search still finds an example.
    /// That frees a narrow region of its arbitrary scales and shifts.
    fn pin(&mut self, vars: &[Var]) {
        let mut order = vars.to_vec();
        order.sort_by_cached_key(|&var| self.formula.polys().map(|poly| poly.degree(var)).max());
        let mut pinned = Point::default();
        for var in order {
            for value in [Rational::ZERO, Rational::ONE] {
                pinned.push(var, value.into());
                let rest = self.formula.at(&pinned);
                if let Ok(Found::Example(found)) =
                    budget::run(THOROUGH / 12, || search_in_rounds(&rest, 2))
                {
                    let mut point = pinned.clone();
                    let others = vars.iter().filter(|&&var| pinned.get(var).is_none());
                    for &other in others {
                        let value = found
                            .algebraic(other)
                            .filter(|_| rest.free_vars().contains(&other));
                        point.push(
                            other,
                            value.map_or(Rational::ZERO.into(), |value| {
                                Coordinate::from_algebraic(&value, other)
                            }),
                        );
                    }
                    if holds_at(self.formula, &point) {
                        self.challenge(point, vars);
                    }
                    break;
                }
                pinned.pop();
            }
        }
        self.trade(vars);
    }

    fn offer(&mut self, point: Point) -> bool {
        let better = heights(&point).sum::<u64>() < heights(&self.point).sum::<u64>();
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
        samples.min_by_key(coordinate_height).is_some_and(|value| {
            rest.push(var, value);
            self.offer(rest)
        })
    }

    fn height_of(&self, var: Var) -> u64 {
        self.point.get(var).map_or(IRRATIONAL, coordinate_height)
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
                let Some(mut moved) =
                    freed(&self.point, var).filter(|_| height(&value) < self.height_of(var))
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
