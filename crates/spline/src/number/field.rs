//! The number types that schemes and curves are generic over.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

use knotary_algebra::{RatFunc, Rational};

/// A number type in which a scheme's formulas can be evaluated.
///
/// With [`RatFunc`] a scheme yields formulas, with [`Rational`] exact curves, and with `f64` speed.
/// The feature `gmp` adds `Mpfr`. The trait is sealed.
pub trait Field:
    Sealed
    + Clone
    + Debug
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
{
    /// A small whole number.
    fn int(value: i32) -> Self;

    /// The nearest number to `value`.
    fn nearest(value: &Rational) -> Self;
}

/// An ordered [`Field`] whose finite members are rational, in which curves can be built and fitted.
pub trait Real: Field + PartialOrd {
    /// The exact value, if it is finite.
    fn exact(&self) -> Option<Rational>;

    /// The nearest `f64`.
    fn to_f64(&self) -> f64;

    /// The relative margin by which a rounded inequality must hold for the exact one to be certain.
    /// It covers some hundreds of roundings, and is 0 in exact arithmetic.
    #[doc(hidden)]
    fn margin() -> Self;

    /// The number itself, if this type is `f64`, whose limited range needs care.
    #[doc(hidden)]
    fn as_f64(&self) -> Option<f64> {
        None
    }

    /// A finite `f64`, exactly.
    #[doc(hidden)]
    fn from_f64(value: f64) -> Self {
        Self::nearest(&Rational::from_f64(value).expect("a finite number"))
    }
}

pub trait Sealed: 'static {}

impl Sealed for f64 {}
impl Sealed for Rational {}
impl Sealed for RatFunc {}

impl Field for f64 {
    #[inline(always)]
    fn int(value: i32) -> Self {
        value.into()
    }

    fn nearest(value: &Rational) -> Self {
        value.to_f64()
    }
}

impl Real for f64 {
    fn exact(&self) -> Option<Rational> {
        Rational::from_f64(*self)
    }

    #[inline(always)]
    fn to_f64(&self) -> f64 {
        *self
    }

    #[inline(always)]
    fn margin() -> Self {
        256.0 * f64::EPSILON
    }

    #[inline(always)]
    fn as_f64(&self) -> Option<f64> {
        Some(*self)
    }

    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        value
    }
}

impl Field for Rational {
    fn int(value: i32) -> Self {
        i64::from(value).into()
    }

    fn nearest(value: &Rational) -> Self {
        value.clone()
    }
}

impl Real for Rational {
    fn exact(&self) -> Option<Rational> {
        Some(self.clone())
    }

    fn to_f64(&self) -> f64 {
        Rational::to_f64(self)
    }

    fn margin() -> Self {
        Rational::ZERO
    }
}

impl Field for RatFunc {
    fn int(value: i32) -> Self {
        i64::from(value).into()
    }

    fn nearest(value: &Rational) -> Self {
        value.clone().into()
    }
}

/// Derives the operators that take a value on the left from `fn(&T, &T) -> T`.
macro_rules! operators {
    ($type:ty: $($trait:ident $method:ident $body:expr),* $(,)?) => {$(
        impl std::ops::$trait<&$type> for $type {
            type Output = $type;
            fn $method(self, other: &$type) -> $type {
                let body: fn(&$type, &$type) -> $type = $body;
                body(&self, other)
            }
        }

        impl std::ops::$trait for $type {
            type Output = $type;
            fn $method(self, other: $type) -> $type {
                std::ops::$trait::$method(self, &other)
            }
        }
    )*};
}
pub(crate) use operators;

/// -1, 0 or 1. NaN counts as 0.
#[inline(always)]
pub(crate) fn sign<T: Real>(x: &T) -> i8 {
    i8::from(*x > T::int(0)) - i8::from(*x < T::int(0))
}

#[inline(always)]
pub(crate) fn is_zero<T: Real>(x: &T) -> bool {
    *x == T::int(0)
}

#[inline(always)]
pub(crate) fn is_finite<T: Real>(x: &T) -> bool {
    x.as_f64()
        .map_or_else(|| x.exact().is_some(), f64::is_finite)
}

/// `x`, negated if `sign` is negative.
#[inline(always)]
pub(crate) fn signed<T: Field>(sign: i8, x: T) -> T {
    if sign < 0 { -x } else { x }
}

#[inline(always)]
pub(crate) fn abs<T: Real>(x: &T) -> T {
    if *x < T::int(0) {
        -x.clone()
    } else {
        x.clone()
    }
}

#[inline(always)]
pub(crate) fn max<T: Real>(a: T, b: T) -> T {
    if b > a { b } else { a }
}

#[inline(always)]
pub(crate) fn min<T: Real>(a: T, b: T) -> T {
    if b < a { b } else { a }
}

/// Whether every test passes. Most often they do, which a loop without an exit shows several times
/// sooner.
#[inline(always)]
pub(crate) fn all_true(tests: impl Iterator<Item = bool>) -> bool {
    tests.fold(true, |all, passes| all & passes)
}

/// The place of the first test that fails, where most often none does.
#[inline(always)]
pub(crate) fn first_false(mut tests: impl Iterator<Item = bool> + Clone) -> Option<usize> {
    if all_true(tests.clone()) {
        None
    } else {
        tests.position(|passes| !passes)
    }
}

/// `a / b`, unless `b` is 0.
#[inline(always)]
pub(crate) fn quotient<T: Real>(a: T, b: &T) -> Option<T> {
    (!is_zero(b)).then(|| a / b)
}

/// The exact value of a number that is known to be finite.
pub(crate) fn exact<T: Real>(x: &T) -> Rational {
    x.exact().expect("a curve holds only finite numbers")
}

pub(crate) fn power<T: Field>(x: &T, exponent: u32) -> T {
    (0..exponent).fold(T::int(1), |product, _| product * x)
}

/// A number near `x` that is short in exact arithmetic, or 0 if `x` has overflowed.
pub(crate) fn shortened<T: Real>(x: &T) -> T {
    match x.to_f64() {
        near if near.is_normal() => T::from_f64(near),
        _ if x.as_f64().is_none() && is_finite(x) => x.clone(),
        _ => T::int(0),
    }
}

/// Whether `T` is `f64`.
#[inline(always)]
pub(crate) fn is_f64<T: Real>() -> bool {
    T::int(0).as_f64().is_some()
}
