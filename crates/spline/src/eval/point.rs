//! Evaluation at one point, in any number type.

use std::any::Any;

use knotary_algebra::Rational;

use crate::error::Result;
use crate::number::field::{exact, is_finite};
use crate::{Curve, Error, Extrapolation, Real};

impl<T: Real> Curve<T> {
    /// The value at `x`.
    pub fn value(&self, x: T) -> Result<T> {
        self.derivative(x, 0)
    }

    /// The derivative of any order at `x`; order 0 is the value. At a knot it is that from the right,
    /// and at the last knot that from the left.
    pub fn derivative(&self, x: T, order: u32) -> Result<T> {
        let (knots, last) = (self.x(), self.intervals());
        if knots[0] <= x && x <= knots[last] {
            return Ok(self.evaluate(self.interval_of(&x), &x, order));
        }
        if self.extrapolation == Extrapolation::Error || !is_finite(&x) {
            return Err(outside(&x, &knots[0], &knots[last]));
        }
        if self.extrapolation == Extrapolation::Periodic {
            return self.derivative(self.wrap(&x).1, order);
        }
        let (knot, interval) = if x < knots[0] {
            (0, 0)
        } else {
            (last, last - 1)
        };
        let slope = match self.extrapolation {
            Extrapolation::Linear => self
                .piece(interval)
                .derivative(&i64::from(knot > 0).into(), 1),
            _ => Rational::ZERO,
        };
        Ok(match order {
            0 => {
                T::nearest(&(self.knots.exact_y(knot) + slope * (exact(&x) - exact(&knots[knot]))))
            }
            1 => T::nearest(&slope),
            _ => T::int(0),
        })
    }

    /// A finite `x` as a whole number of periods and a point within the data.
    pub(crate) fn wrap(&self, x: &T) -> (Rational, T) {
        let (first, last) = (self.exact_x(0), self.exact_x(self.intervals()));
        let (x, period) = (exact(x), last - &first);
        let turns = Rational::from(((&x - first) / &period).floor());
        let within = T::nearest(&(x - &turns * period));
        (turns, within)
    }

    /// The interval that holds `x`, or the nearest one.
    pub(crate) fn interval_of(&self, x: &T) -> usize {
        self.x()[1..self.intervals()].partition_point(|knot| knot <= x)
    }

    /// A derivative on interval `i`, by the fast method if `T` is `f64`.
    #[inline]
    fn evaluate(&self, i: usize, x: &T, order: u32) -> T {
        match (self as &dyn Any).downcast_ref::<Curve<f64>>() {
            Some(curve) => T::from_f64(curve.evaluate_rounded(i, x.to_f64(), order)),
            None => self.evaluate_exactly(i, x, order),
        }
    }

    pub(crate) fn evaluate_exactly(&self, i: usize, x: &T, order: u32) -> T {
        let (from, to) = (exact(&self.x()[i]), exact(&self.x()[i + 1]));
        T::nearest(
            &self
                .piece(i)
                .derivative(&((exact(x) - &from) / (to - from)), order),
        )
    }
}

pub(crate) fn outside<T: Real>(value: &T, from: &T, to: &T) -> Error {
    let text = |x: &T| match x.as_f64() {
        Some(x) if x == 0.0 || (1e-5..1e16).contains(&x.abs()) => x.to_string(),
        Some(x) => format!("{x:e}"),
        None => x.exact().map_or("NaN".into(), |x| x.to_decimal(20)),
    };
    Error::Outside {
        value: text(value),
        from: text(from),
        to: text(to),
    }
}
