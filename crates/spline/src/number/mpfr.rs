//! MPFR numbers, under the feature `gmp`.

use std::ops::Neg;

use knotary_algebra::Rational;
use rug::Float;

use crate::number::field::{Sealed, operators};
use crate::{Field, Real};

/// An MPFR number of 256 bits, for curves between `f64` and exact in cost and accuracy.
///
/// ```
/// use knotary_spline::{Field, Fitter, Mpfr, Rational, Real};
///
/// let numbers = |values: [i32; 3]| values.map(Mpfr::int).to_vec();
/// let fit = Fitter::new().fit(numbers([1, 2, 5]), numbers([1, 4, 25]))?;
/// let error = fit.curve.value(Mpfr::int(3))?.exact().unwrap() - Rational::from(9);
/// assert!(error.abs() < Rational::power_of_two(-240));
/// # Ok::<(), knotary_spline::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Mpfr(Float);

impl Mpfr {
    /// The precision.
    pub const BITS: u32 = 256;
}

impl Sealed for Mpfr {}

operators!(Mpfr:
    Add add |a, b| Mpfr(a.0.clone() + &b.0),
    Sub sub |a, b| Mpfr(a.0.clone() - &b.0),
    Mul mul |a, b| Mpfr(a.0.clone() * &b.0),
    Div div |a, b| Mpfr(a.0.clone() / &b.0),
);

impl Neg for Mpfr {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Field for Mpfr {
    fn int(value: i32) -> Self {
        Self(Float::with_val(Self::BITS, value))
    }

    fn nearest(value: &Rational) -> Self {
        let value: rug::Rational = value.to_string().parse().expect("a fraction");
        Self(Float::with_val(Self::BITS, value))
    }
}

impl Real for Mpfr {
    fn exact(&self) -> Option<Rational> {
        let (mantissa, exponent) = self.0.to_integer_exp()?;
        if mantissa == 0 {
            return Some(Rational::ZERO);
        }
        let mantissa: Rational = mantissa.to_string().parse().ok()?;
        Some(mantissa * Rational::power_of_two(exponent.into()))
    }

    fn to_f64(&self) -> f64 {
        self.0.to_f64()
    }

    fn margin() -> Self {
        Self(Float::with_val(Self::BITS, 1) >> (Self::BITS - 9))
    }
}
