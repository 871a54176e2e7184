//! Interval arithmetic in `f64`: the filter in front of exact arithmetic.

use std::ops::Neg;

use knotary_algebra::Rational;

use crate::Field;
use crate::number::field::{Sealed, operators};

/// Two `f64` that a number certainly lies between. After an overflow, or a division by what may be
/// 0, both are NaN, so that every comparison fails. An exact 0 stays exact.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Enclosure {
    pub low: f64,
    pub high: f64,
}

impl Enclosure {
    const UNKNOWN: Self = Self::point(f64::NAN);

    pub const fn point(value: f64) -> Self {
        Self {
            low: value,
            high: value,
        }
    }

    /// Round the extremes of some correctly rounded results.
    pub fn around(values: &[f64]) -> Self {
        if !values.iter().all(|v| v.abs() < f64::MAX) {
            return Self::UNKNOWN;
        }
        let (low, high) = values
            .iter()
            .fold((f64::MAX, f64::MIN), |(a, b), v| (a.min(*v), b.max(*v)));
        Self {
            low: low.next_down(),
            high: high.next_up(),
        }
    }

    pub fn magnitude(&self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    fn is_zero(&self) -> bool {
        self.low == 0.0 && self.high == 0.0
    }
}

impl Sealed for Enclosure {}

operators!(Enclosure:
    Add add |a, b| match (a.is_zero(), b.is_zero()) {
        (true, _) => *b,
        (_, true) => *a,
        _ => Enclosure::around(&[a.low + b.low, a.high + b.high]),
    },
    Sub sub |a, b| *a + -*b,
    Mul mul |a, b| if a.is_zero() || b.is_zero() {
        Enclosure::point(0.0)
    } else {
        Enclosure::around(&[a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high])
    },
    Div div |a, b| if b.low > 0.0 || b.high < 0.0 {
        *a * Enclosure::around(&[1.0 / b.low, 1.0 / b.high])
    } else {
        Enclosure::UNKNOWN
    },
);

impl Neg for Enclosure {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            low: -self.high,
            high: -self.low,
        }
    }
}

impl Field for Enclosure {
    fn int(value: i32) -> Self {
        Self::point(value.into())
    }

    fn nearest(value: &Rational) -> Self {
        if value.is_zero() {
            Self::point(0.0)
        } else {
            Self::around(&[value.to_f64()])
        }
    }
}
