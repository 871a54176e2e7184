//! Looks for an example: values of many magnitudes, with each variable in turn kept to what the
//! facts allow it, and the last one solved for exactly.

use knotary_algebra::{Coordinate, Point, Rational, Var};

use super::{Found, Search};
use crate::Formula;
use crate::checker::{Case, Cell, holds_at, line};

impl Search {
    pub(super) fn sample(&mut self, case: &Case, tries: u32) -> Found {
        let formula = Formula::and(case.facts());
        let mut order = Vec::from_iter(case.free_vars());
        for attempt in 0..tries {
            let spread = if attempt == 2 {
                ZEROS
            } else {
                [0, 1, 1, 2, 3, 2, 4, 3][attempt as usize % 8]
            };
            if let Some(point) = draw(&formula, &order, spread, &mut self.random) {
                return Found::Example(point);
            }
            self.random.shuffle(&mut order);
        }
        Found::Unknown
    }
}

/// The spread that asks for 0 wherever it is allowed.
const ZEROS: u32 = u32::MAX;

/// A positive number: 1 for a spread of 0, and wilder as the spread grows.
fn magnitude(spread: u32, random: &mut fastrand::Rng) -> Rational {
    let reach = [0, 0, 4, 12, 60][spread.min(4) as usize];
    match spread {
        0 => Rational::ONE,
        1 => Rational::ratio(random.i64(1..=4), random.i64(1..=2)),
        _ => {
            Rational::ratio(random.i64(1..=7), random.i64(1..=3))
                * Rational::power_of_two(random.i64(-reach..=reach))
        }
    }
}

/// One try at an example, giving values in this order.
pub(super) fn draw(
    formula: &Formula,
    order: &[Var],
    spread: u32,
    random: &mut fastrand::Rng,
) -> Option<Point> {
    let (mut point, mut rest) = (Point::default(), formula.clone());
    for &var in order {
        let conjuncts = match &rest {
            Formula::And(parts) => &parts[..],
            other => std::slice::from_ref(other),
        };
        let is_due = |fact: &&Formula| {
            fact.free_vars()
                .iter()
                .all(|&v| v == var || point.get(v).is_some())
        };
        let due = Formula::and(conjuncts.iter().filter(is_due).cloned());
        let size = magnitude(spread, random);
        let guess = match random.u32(0..8) {
            _ if spread == 0 => size,
            _ if spread == ZEROS => Rational::ZERO,
            0 => Rational::ZERO,
            1..=3 => -size,
            _ => size,
        };
        let mut fits = |value: &Rational| {
            point.push(var, value.clone().into());
            let fits = holds_at(&due, &point);
            point.pop();
            fits
        };
        let value = match [guess.clone(), -guess].into_iter().find(&mut fits) {
            Some(value) => value.into(),
            None => {
                let mut cells = allowed(&due, var, &point);
                if cells.iter().any(|cell| !cell.is_point) {
                    cells.retain(|cell| cell.sample.rational().is_some());
                }
                inside(random.choice(&cells)?, spread, random)
            }
        };
        point.push(var, value);
        rest = rest.at(&point);
        if rest.truth() == Some(false) {
            return None;
        }
    }
    holds_at(&rest, &point).then_some(point)
}

/// The cells of one axis on which the formula is true.
pub(super) fn allowed(formula: &Formula, var: Var, point: &Point) -> Vec<Cell> {
    line(formula, var, point)
        .into_iter()
        .filter(|cell| cell.1)
        .map(|cell| cell.0)
        .collect()
}

/// A value in a cell: its simplest for a small spread, else one that may be very near an end.
fn inside(cell: &Cell, spread: u32, random: &mut fastrand::Rng) -> Coordinate {
    if cell.is_point || spread < 2 || spread == ZEROS {
        return cell.sample.clone();
    }
    let size = magnitude(spread, random);
    let lower = cell.lower.as_ref().map(|end| end.bounds().upper().clone());
    let upper = cell.upper.as_ref().map(|end| end.bounds().lower().clone());
    match (lower, upper) {
        (Some(lower), Some(upper)) => (lower + upper * &size) / (size + Rational::ONE),
        (Some(lower), None) => lower + size,
        (None, Some(upper)) => upper - size,
        (None, None) => size,
    }
    .into()
}

/// The point without one coordinate, if no other is defined through it.
pub(super) fn freed(point: &Point, var: Var) -> Option<Point> {
    let mut rest = Point::default();
    for (other, value) in point.coordinates().iter().filter(|c| c.0 != var) {
        if value.rational().is_none() && value.polynomial().contains(var) {
            return None;
        }
        rest.push(*other, value.clone());
    }
    Some(rest)
}

/// Moves one coordinate of a point so that the formula becomes true.
pub(super) fn mend(formula: &Formula, point: &Point) -> Option<Point> {
    formula.free_vars().into_iter().find_map(|var| {
        let mut rest = freed(point, var)?;
        let cell = allowed(formula, var, &rest)
            .into_iter()
            .min_by_key(|cell| cell.is_point)?;
        rest.push(var, cell.sample);
        Some(rest)
    })
}
