//! Exact tests of shapes.

use std::cmp::Ordering;

use knotary_algebra::{Algebraic, Rational};

use crate::number::enclosure::Enclosure;
use crate::number::field::sign;
use crate::number::signs::{Gap, gaps};
use crate::schemes::piece::SlopeUse;
use crate::schemes::piece::{evaluate, on_interval};
use crate::shape::kinds::Wanted;
use crate::{Curve, Field, Real, Shape};

/// A stretch of one interval on which a curve breaks a shape.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The shape.
    pub shape: Shape,
    /// The interval, counted from 0.
    pub interval: usize,
    /// The x at which the stretch begins.
    pub from: Algebraic,
    /// The x at which it ends. That is `from` where the curve only touches 0, or has a corner.
    pub to: Algebraic,
    /// A simple x inside the stretch, and the value there of the derivative that the shape is about.
    pub witness: Option<(Rational, Rational)>,
}

impl<T: Real> Curve<T> {
    /// Every stretch on which the curve breaks a shape, from left to right.
    ///
    /// The answer is exact. Signs are tried in floating-point intervals first; where those cannot
    /// tell, the roots of the exact numerator are isolated.
    pub fn check(&self, shape: Shape) -> Vec<Violation> {
        self.violations(shape).collect()
    }

    /// The same, found only as they are asked for.
    pub fn violations(&self, shape: Shape) -> impl Iterator<Item = Violation> {
        (0..self.intervals()).flat_map(move |i| {
            self.corner_against(i, shape)
                .into_iter()
                .chain(self.check_piece(i, shape))
        })
    }

    /// Tests a shape, and adds it to the certified [`shapes`](Self::shapes) if the curve has it.
    /// Evaluation then respects it to the last digit.
    pub fn certify(&mut self, shape: Shape) -> Result<(), Box<Violation>> {
        if let Some(violation) = self.violations(shape).next() {
            return Err(Box::new(violation));
        }
        if !self.shapes.contains(&shape) {
            self.shapes.push(shape);
        }
        self.kept = Wanted::of(&self.shapes);
        self.caches = Default::default();
        Ok(())
    }

    /// The points at which the second derivative changes sign, rising. Where it does so across a
    /// straight stretch, the point is that stretch's left end.
    pub fn inflections(&self) -> Vec<Algebraic> {
        let mut found = Vec::new();
        let mut last: Option<(Ordering, Option<Algebraic>)> = None;
        if self.kept.bend != 0 {
            return found;
        }
        for gap in (0..self.intervals())
            .flat_map(|i| self.signs(i, 2))
            .filter(|gap| gap.sign.is_ne())
        {
            found.extend(
                last.filter(|last| last.0 != gap.sign)
                    .and_then(|last| last.1),
            );
            last = Some((gap.sign, gap.to));
        }
        found
    }

    /// The stretches of interval `i` on which a derivative has one sign.
    fn signs(&self, i: usize, order: u32) -> Vec<Gap> {
        let (piece, from, to) = (self.piece(i), self.exact_x(i), self.exact_x(i + 1));
        let mut numerator = piece.derivative_numerator(order);
        if order.is_multiple_of(2) && piece.denominator[0].sign().is_lt() {
            numerator.iter_mut().for_each(|c| *c = -&*c);
        }
        let first = numerator
            .iter()
            .map(Rational::sign)
            .find(|sign| sign.is_ne())
            .unwrap_or(Ordering::Equal);
        if numerator
            .iter()
            .any(|c| c.sign().is_ne() && c.sign() != first)
        {
            return gaps(&on_interval(&numerator, &from, &to), Some(&from), Some(&to));
        }
        let sample = Rational::simplest_between(Some(&from), Some(&to));
        vec![Gap {
            from: Some(from.into()),
            to: Some(to.into()),
            sample,
            sign: first,
        }]
    }

    /// The sign that a shape asks of its derivative on interval `i`; 0 if it must vanish.
    fn required_sign(&self, i: usize, shape: Shape) -> i8 {
        if shape == Shape::Monotone {
            sign(&self.knots.secants[i])
        } else {
            shape.sign()
        }
    }

    /// Whether floating point can prove the shape on interval `i`.
    fn plainly_keeps(&self, i: usize, shape: Shape) -> bool {
        let (required, y) = (self.required_sign(i, shape), self.y());
        let agrees = |value: &T| sign(value) == required || sign(value) == 0 && !shape.is_strict();
        let data_agree = match shape.order() {
            0 => agrees(&y[i]) && agrees(&y[i + 1]),
            1 => agrees(&self.knots.secants[i]),
            _ => true,
        };
        if !data_agree || self.straight[i] {
            return data_agree;
        }
        if self.is_quadratic {
            let rises = Wanted {
                monotone: true,
                ..Wanted::default()
            };
            return self.doubt(i, Wanted::of(&[shape])).is_none()
                || shape.order() == 0 && self.doubt(i, rises).is_none();
        }
        let piece = self.piece_in(i, &self.span(i).map(Enclosure::nearest));
        let certain =
            |c: &Enclosure| (required < 0 || c.low >= 0.0) && (required > 0 || c.high <= 0.0);
        piece.denominator[0].low > 0.0
            && piece
                .derivative_numerator(shape.order())
                .iter()
                .all(certain)
    }

    /// Whether interval `i` keeps a shape. Most failures show at a few points, in floating point.
    pub(crate) fn keeps(&self, i: usize, shape: Shape) -> bool {
        if self.plainly_keeps(i, shape) {
            return true;
        }
        let (piece, required) = (
            self.piece_in(i, &self.span(i).map(Enclosure::nearest)),
            self.required_sign(i, shape),
        );
        let numerator = piece.derivative_numerator(shape.order());
        let is_wrong = |theta: f64| {
            let value = evaluate(&numerator, &Enclosure::point(theta));
            required >= 0 && value.high < 0.0 || required <= 0 && value.low > 0.0
        };
        let points = [
            0.5, 0.0, 1.0, 0.25, 0.75, 0.1, 0.9, 0.01, 0.99, 1e-4, 0.9999,
        ];
        !(piece.denominator[0].low > 0.0 && points.into_iter().any(is_wrong))
            && self.check_piece(i, shape).is_empty()
    }

    fn check_piece(&self, i: usize, shape: Shape) -> Vec<Violation> {
        let mut found = Vec::new();
        if self.plainly_keeps(i, shape) {
            return found;
        }
        let required = self.required_sign(i, shape).cmp(&0);
        let is_bad = |sign: Ordering| sign != required && (sign.is_ne() || shape.is_strict());
        let at = |from: &Algebraic, to: &Algebraic, witness| Violation {
            shape,
            interval: i,
            from: from.clone(),
            to: to.clone(),
            witness,
        };
        let stretches = self.signs(i, shape.order());
        for (k, gap) in stretches.iter().enumerate() {
            let (Some(from), Some(to)) = (&gap.from, &gap.to) else {
                continue;
            };
            if is_bad(gap.sign) {
                let (piece, start) = (self.piece(i), self.exact_x(i));
                let value = piece.derivative(&((&gap.sample - start) / &piece.step), shape.order());
                found.push(at(from, to, Some((gap.sample.clone(), value))));
            } else if shape.is_strict() {
                // A zero between two good stretches, or at a knot.
                let touches_left = if k == 0 {
                    i == 0 && sign(&self.y()[0]) == 0
                } else {
                    !is_bad(stretches[k - 1].sign)
                };
                let touches_right = k + 1 == stretches.len() && sign(&self.y()[i + 1]) == 0;
                found.extend(touches_left.then(|| at(from, from, None)));
                found.extend(touches_right.then(|| at(to, to, None)));
            }
        }
        found
    }

    /// A corner at the left end of interval `i` that turns against a convex or concave shape.
    pub(crate) fn corner_against(&self, i: usize, shape: Shape) -> Option<Violation> {
        if shape.order() != 2 || i == 0 {
            return None;
        }
        if self.scheme.slope_use() == SlopeUse::Both && !self.straight[i - 1] && !self.straight[i] {
            return None;
        }
        let turn =
            self.piece(i).derivative(&0.into(), 1) - self.piece(i - 1).derivative(&1.into(), 1);
        let knot = Algebraic::from(self.exact_x(i));
        (sign(&turn) == -shape.sign()).then(|| Violation {
            shape,
            interval: i,
            from: knot.clone(),
            to: knot,
            witness: None,
        })
    }
}
