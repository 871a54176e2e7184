//! Where a curve, a derivative or an antiderivative takes a value.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use knotary_algebra::{Rational, UPoly};

use super::derived::Derived;
use crate::number::field::exact;
use crate::number::signs::roots_within;
use crate::schemes::piece::{evaluate_at, multiply, on_interval};
use crate::{Curve, Extrapolation, Piece};

/// A derivative's root within this part of a step from a knot is taken to be at the knot. Rounding
/// would otherwise give one on each side.
const NEAR_KNOT: f64 = 1e-11;

/// The solutions on one closed interval, rising. `None` stands for all of it.
type Solutions = Option<Vec<f64>>;

impl Derived {
    /// Every x at which the value is `level`, rising: single points, and whole intervals between
    /// neighbouring knots. With `jumps`, a knot at which the value jumps across the level counts too.
    ///
    /// The roots of the curve and of its derivatives are isolated exactly, so that none is missed.
    /// Outside the data only single points are given, and under `Periodic` none.
    pub fn solve(
        &self,
        level: f64,
        outside: Extrapolation,
        jumps: bool,
    ) -> Vec<RangeInclusive<f64>> {
        let mut found: Vec<RangeInclusive<f64>> = Vec::new();
        if !level.is_finite() {
            return found;
        }
        let mut add = |from: f64, to: f64| {
            found.pop_if(|last| *last == (from..=from));
            found.push(from..=to);
        };
        let (x, times) = (self.curve.x(), self.integrals.len());
        for root in self.solve_beyond(0, level, outside) {
            add(root, root);
        }
        for i in 0..self.curve.intervals() {
            let side = |i: usize, at: f64| self.value_on(i, at, 0).partial_cmp(&level);
            if jumps && i > 0 && times == 0 && self.order > 0 {
                let sides = [side(i - 1, x[i]), side(i, x[i])];
                if sides.contains(&Some(Ordering::Less)) && sides.contains(&Some(Ordering::Greater))
                {
                    add(x[i], x[i]);
                }
            }
            match self.solve_on(i, level, times) {
                Some(roots) => roots.into_iter().for_each(|root| add(root, root)),
                None => add(x[i], x[i + 1]),
            }
        }
        for root in self.solve_beyond(1, level, outside) {
            add(root, root);
        }
        found
    }

    fn solve_beyond(&self, side: usize, level: f64, outside: Extrapolation) -> Vec<f64> {
        let tail = self.tail(side, outside).unwrap_or_default();
        if tail.is_empty() || !tail.iter().all(|term| term.is_finite()) {
            return Vec::new();
        }
        let mut factorial = Rational::ONE;
        let mut terms = vec![exact(&tail[0]) - exact(&level)];
        for (k, term) in (1_i64..).zip(&tail[1..]) {
            factorial = factorial * Rational::from(k);
            terms.push(exact(term) / &factorial);
        }
        let ends = [1, 0].map(|own| (own == side).then_some(Rational::ZERO));
        let poly = UPoly::from_rationals(&terms);
        roots_within(&poly, ends[0].as_ref(), ends[1].as_ref())
            .iter()
            .map(|root| self.ends()[side] + root.to_f64())
            .filter(|root| root.is_finite())
            .collect()
    }

    /// An antiderivative is monotone between the roots of its derivative.
    fn solve_on(&self, i: usize, level: f64, times: usize) -> Solutions {
        if times == 0 {
            return self.curve.solve_on(i, self.order, level);
        }
        let (from, to) = (self.curve.x()[i], self.curve.x()[i + 1]);
        let miss = |x: f64| self.value_on(i, x, times) - level;
        let Some(turns) = self.solve_on(i, 0.0, times - 1) else {
            return (miss(from) != 0.0).then(Vec::new);
        };
        Some(crossings(miss, &[&[from], &turns[..], &[to]].concat()))
    }
}

impl Curve<f64> {
    fn solve_on(&self, i: usize, order: u32, level: f64) -> Solutions {
        let ends @ [from, to] = [self.x()[i], self.x()[i + 1]];
        let miss = |x: f64| self.evaluate_rounded(i, x, order) - level;
        if self.straight[i] || order == 0 && self.kept.monotone {
            return (miss(from) != 0.0 || miss(to) != 0.0).then(|| crossings(miss, &ends));
        }
        let terms = miss_numerator(&self.piece(i), order, &exact(&level));
        let mut signs: Vec<_> = terms.iter().map(Rational::sign).collect();
        signs.retain(|sign| sign.is_ne());
        signs.dedup();
        // Descartes' rule: the changes of sign bound the number of roots inside, and have its parity.
        let inside = match signs[..] {
            [] => return None,
            [_] => Vec::new(),
            [first, _] => {
                let size = terms.iter().map(Rational::abs).max()?;
                let terms: Vec<f64> = terms.iter().map(|c| (c / &size).to_f64()).collect();
                let local = |x: f64| ((to - x) / (to - from), (x - from) / (to - from));
                let value = |x: f64| evaluate_at(&terms, &local(x).0, &local(x).1);
                vec![bisect(value, ends, first.is_lt())]
            }
            _ => {
                let ends = ends.each_ref().map(exact);
                let poly = on_interval(&terms, &ends[0], &ends[1]);
                let roots = roots_within(&poly, Some(&ends[0]), Some(&ends[1]));
                roots.iter().map(|root| root.to_f64()).collect()
            }
        };
        let snapped = |root: f64| {
            let is_near = |end: &f64| order > 0 && (root - end).abs() < NEAR_KNOT * (to - from);
            ends.into_iter().find(is_near).unwrap_or(root)
        };
        let end = |x: f64, term: &Rational| (term.is_zero() || miss(x) == 0.0).then_some(x);
        let roots = end(from, &terms[0]).into_iter();
        let roots = roots.chain(inside.into_iter().map(snapped));
        Some(roots.chain(end(to, terms.last()?)).collect())
    }
}

/// The numerator of a piece's derivative less a level.
fn miss_numerator(piece: &Piece<Rational>, order: u32, level: &Rational) -> Vec<Rational> {
    let below = &piece.denominator;
    let whole = Piece {
        step: piece.step.clone(),
        numerator: piece.derivative_numerator(order),
        denominator: (0..order).fold(below.clone(), |power, _| multiply(&power, below)),
    };
    if level.is_zero() {
        return whole.numerator;
    }
    whole.numerator_less(&(level * piece.step.pow(order as i32)))
}

/// The zeros of a function that is monotone between neighbouring `cuts`.
fn crossings(f: impl Fn(f64) -> f64, cuts: &[f64]) -> Vec<f64> {
    let (mut roots, mut last) = (Vec::new(), (cuts[0], 0.0));
    for &x in cuts {
        let value = f(x);
        if value == 0.0 {
            roots.push(x);
        } else if last.1 != 0.0 && (last.1 < 0.0) != (value < 0.0) {
            roots.push(bisect(&f, [last.0, x], last.1 < 0.0));
        }
        last = (x, value);
    }
    roots
}

/// The point between two ends at which `f` changes sign, to the last digit.
fn bisect(f: impl Fn(f64) -> f64, [mut low, mut high]: [f64; 2], rises: bool) -> f64 {
    loop {
        let middle = low.midpoint(high);
        if middle == low || middle == high {
            return if f(low).abs() < f(high).abs() {
                low
            } else {
                high
            };
        }
        match f(middle) {
            0.0 => return middle,
            value if (value < 0.0) == rises => low = middle,
            _ => high = middle,
        }
    }
}
