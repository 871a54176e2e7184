//! A sum that knows its rounding error.

use crate::Real;
use crate::number::field::{abs, signed};

/// A number as the sum of a rounded term and an exact one, whose sizes bound its error.
#[derive(Clone)]
pub(crate) struct Sum<T>(pub T, pub T);

impl<T: Real> Sum<T> {
    #[inline(always)]
    pub fn value(&self) -> T {
        self.0.clone() + &self.1
    }

    #[inline(always)]
    pub fn size(&self) -> T {
        abs(&self.0) + abs(&self.1)
    }

    /// Numbers that the exact sum, times `sign`, certainly lies between, with room to spare for the
    /// roundings of a short formula that uses them.
    #[inline(always)]
    pub fn bounds(&self, sign: i8) -> [T; 2] {
        let (value, slack) = (signed(sign, self.value()), self.size() * T::margin());
        [value.clone() - &slack, value + slack]
    }
}
