//! Exact fractions.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::str::FromStr;

use num_rational::Ratio;

use crate::{Int, budget};

/// The most digits, and the largest decimal exponent, that a number may be written with.
const MAX_DIGITS: usize = 100_000;

/// A fraction in lowest terms. Division by zero panics.
///
/// ```
/// use knotary_algebra::Rational;
///
/// let tenth: Rational = "0.1".parse().unwrap();
/// assert_eq!(tenth, Rational::ratio(1, 10));
/// assert_ne!(Rational::from_f64(0.1), Some(tenth));
/// ```
#[derive(Clone)]
pub struct Rational(Ratio<Int>);

/// Why a text is no [`Rational`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseRationalError {
    /// It is neither a decimal nor a fraction.
    #[error("not a decimal or a fraction")]
    Malformed,
    /// Its denominator is 0.
    #[error("the denominator is 0")]
    ZeroDenominator,
    /// It is too long to work with.
    #[error("the number passes the limit of {MAX_DIGITS} for its digits and for its exponent")]
    TooLong,
}

impl Rational {
    /// Zero.
    pub const ZERO: Self = Self(Ratio::new_raw(Int::ZERO, Int::ONE));
    /// One.
    pub const ONE: Self = Self(Ratio::new_raw(Int::ONE, Int::ONE));

    /// `numerator / denominator`. Panics if the denominator is 0.
    pub fn new(numerator: Int, denominator: Int) -> Self {
        Self(Ratio::new(numerator, denominator))
    }

    /// `numerator / denominator`, from machine integers.
    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::new(numerator.into(), denominator.into())
    }

    /// 2 to a power.
    pub fn power_of_two(exponent: i64) -> Self {
        let power = Self::from(Int::ONE.shl(exponent.unsigned_abs()));
        if exponent < 0 { power.recip() } else { power }
    }

    /// The exact value of a finite `f64`.
    pub fn from_f64(value: f64) -> Option<Self> {
        if value == 0.0 || !value.is_finite() {
            return (value == 0.0).then_some(Self::ZERO);
        }
        let (mantissa, exponent, sign) = num_traits::Float::integer_decode(value);
        let zeros = mantissa.trailing_zeros();
        let odd = Int::from((mantissa >> zeros) as i64 * i64::from(sign));
        let exponent = i64::from(exponent) + i64::from(zeros);
        Some(match u64::try_from(exponent) {
            Ok(up) => odd.shl(up).into(),
            Err(_) => Self(Ratio::new_raw(odd, Int::ONE.shl(exponent.unsigned_abs()))),
        })
    }

    /// The nearest `f64`, ties to even; infinite beyond the largest.
    pub fn to_f64(&self) -> f64 {
        if self.is_zero() {
            return 0.0;
        }
        let top = self.log2();
        let magnitude = if top > 1023 {
            f64::INFINITY
        } else {
            let unit = (top - 52).max(-1074);
            let (mut n, mut d) = (self.numer().abs(), self.denom().clone());
            if unit < 0 {
                n = n.shl(unit.unsigned_abs());
            } else {
                d = d.shl(unit.unsigned_abs());
            }
            let (whole, rest) = n.div_rem(&d);
            let whole = whole.to_i64().expect("at most 53 bits") as u64;
            let up = rest.shl(1).cmp(&d).then((whole % 2).cmp(&0)).is_gt();
            // The mantissa's leading bit carries into the exponent field.
            f64::from_bits((((unit + 1074) as u64) << 52) + whole + u64::from(up))
        };
        if self.sign().is_lt() {
            -magnitude
        } else {
            magnitude
        }
    }

    /// The binary logarithm of the magnitude, rounded down. Meaningless for 0.
    pub(crate) fn log2(&self) -> i64 {
        let (n, d) = (self.numer().abs(), self.denom());
        let guess = n.bits() as i64 - d.bits() as i64;
        let shift = guess.unsigned_abs();
        let below = if guess < 0 {
            n.shl(shift) < *d
        } else {
            n < d.shl(shift)
        };
        guess - i64::from(below)
    }

    /// The numerator, which carries the sign.
    pub fn numer(&self) -> &Int {
        self.0.numer()
    }

    /// The denominator, which is positive.
    pub fn denom(&self) -> &Int {
        self.0.denom()
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.numer().is_zero()
    }

    /// Whether this is a whole number.
    pub fn is_integer(&self) -> bool {
        self.denom().is_one()
    }

    /// How this compares with 0.
    pub fn sign(&self) -> Ordering {
        self.numer().sign()
    }

    /// The magnitude.
    pub fn abs(&self) -> Self {
        Self(Ratio::new_raw(self.numer().abs(), self.denom().clone()))
    }

    /// One over this. Panics for 0.
    pub fn recip(&self) -> Self {
        Self(self.0.recip())
    }

    /// This to a power. Panics for 0 to a negative one.
    pub fn pow(&self, exponent: i32) -> Self {
        let n = exponent.unsigned_abs();
        let power = Self(Ratio::new_raw(self.numer().pow(n), self.denom().pow(n)));
        if exponent < 0 { power.recip() } else { power }
    }

    /// The largest integer that is not greater.
    pub fn floor(&self) -> Int {
        self.numer().div_floor(self.denom())
    }

    /// The point halfway to `other`.
    pub fn midpoint(&self, other: &Self) -> Self {
        (self + other) * Self::ratio(1, 2)
    }

    /// The fraction with the smallest terms strictly between two ends, of which `None` is infinite.
    ///
    /// # Panics
    /// Unless `lower < upper`.
    pub fn simplest_between(lower: Option<&Self>, upper: Option<&Self>) -> Self {
        let lower = match (lower, upper) {
            (Some(a), _) if a.sign().is_ge() => a,
            (_, Some(b)) if b.sign().is_le() => {
                return -Self::simplest_between(Some(&-b), lower.map(|a| -a).as_ref());
            }
            _ => return Self::ZERO,
        };
        assert!(upper.is_none_or(|b| lower < b), "an empty interval");
        // The common head of the ends' continued fractions. Infinity is 1/0.
        let (mut a, mut b) = (lower.numer().clone(), lower.denom().clone());
        let (mut c, mut d) = upper.map_or((Int::ONE, Int::ZERO), |u| {
            (u.numer().clone(), u.denom().clone())
        });
        let (mut p, mut q, mut r, mut s) = (Int::ONE, Int::ZERO, Int::ZERO, Int::ONE);
        loop {
            budget::spend(4);
            let (whole, rest) = a.div_rem(&b);
            let next = &whole + Int::ONE;
            if &next * &d < c {
                return Self(Ratio::new_raw(&p * &next + r, &q * &next + s));
            }
            (a, b, c, d) = (d.clone(), c - &whole * d, b, rest);
            (p, q, r, s) = (&p * &whole + r, &q * &whole + s, p, q);
        }
    }

    /// A decimal with at most `digits` significant digits, rounded half away from zero.
    ///
    /// Trailing zeros are dropped only where the decimal is exact. Very large and very small values
    /// take an exponent.
    pub fn to_decimal(&self, digits: usize) -> String {
        if self.is_zero() {
            return "0".into();
        }
        let digits = digits.max(1) as i32;
        let (ten, magnitude) = (Self::from(10), self.abs());
        let mut top = (self.log2() as f64 * std::f64::consts::LOG10_2).floor() as i32 - 1;
        let (mut text, exact) = loop {
            let scaled = &magnitude * ten.pow(digits - 1 - top);
            let text = (&scaled + Self::ratio(1, 2)).floor().to_string();
            if text.len() <= digits as usize {
                break (text, scaled.is_integer());
            }
            top += 1;
        };
        if exact {
            text.truncate(text.trim_end_matches('0').len());
        }
        let pointed = |at: usize| match text.split_at_checked(at) {
            Some((whole, rest)) if !rest.is_empty() => format!("{whole}.{rest}"),
            _ => format!("{text:0<at$}"),
        };
        let body = if top < -7 || top >= digits.max(if exact { 16 } else { 0 }) {
            format!("{}e{top}", pointed(1))
        } else if top < 0 {
            format!("0.{}{text}", "0".repeat((-top - 1) as usize))
        } else {
            pointed(top as usize + 1)
        };
        if self.sign().is_lt() {
            format!("-{body}")
        } else {
            body
        }
    }
}

fn parse_decimal(text: &str) -> Result<Rational, ParseRationalError> {
    use ParseRationalError::{Malformed, TooLong};
    let text = text.trim();
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if mantissa.len() > MAX_DIGITS {
        return Err(TooLong);
    }
    let digits = Int::from_digits(&format!("{whole}{fraction}")).ok_or(Malformed)?;
    let exponent: i32 = exponent
        .parse()
        .map_err(|e: std::num::ParseIntError| match e.kind() {
            std::num::IntErrorKind::PosOverflow | std::num::IntErrorKind::NegOverflow => TooLong,
            _ => Malformed,
        })?;
    if exponent.unsigned_abs() as usize > MAX_DIGITS {
        return Err(TooLong);
    }
    let value = Rational::from(digits) * Rational::from(10).pow(exponent - fraction.len() as i32);
    Ok(if text.starts_with('-') { -value } else { value })
}

impl FromStr for Rational {
    type Err = ParseRationalError;

    /// Reads a decimal such as `-1.5e3`, or a quotient of two.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let Some((above, below)) = text.split_once('/') else {
            return parse_decimal(text);
        };
        let (above, below) = (parse_decimal(above)?, parse_decimal(below)?);
        if below.is_zero() {
            Err(ParseRationalError::ZeroDenominator)
        } else {
            Ok(above / below)
        }
    }
}

impl From<Int> for Rational {
    fn from(value: Int) -> Self {
        Self(Ratio::new_raw(value, Int::ONE))
    }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Self {
        Int::from(value).into()
    }
}

// `Ratio` reduces each result afresh. Henrici's formulas need gcds of shorter numbers, and fewer.

macro_rules! additive {
    ($trait:ident $method:ident) => {
        impl $trait for &Rational {
            type Output = Rational;
            fn $method(self, other: &Rational) -> Rational {
                budget::spend(2);
                let (a, b, c, d) = (self.numer(), self.denom(), other.numer(), other.denom());
                let common = b.gcd(d);
                if common.is_one() {
                    return Rational(Ratio::new_raw((a * d).$method(c * b), b * d));
                }
                let own = b / &common;
                let above = (a * (d / &common)).$method(c * &own);
                let shared = above.gcd(&common);
                Rational(Ratio::new_raw(above / &shared, own * (d / shared)))
            }
        }
    };
}
additive!(Add add);
additive!(Sub sub);

impl Mul for &Rational {
    type Output = Rational;
    fn mul(self, other: &Rational) -> Rational {
        budget::spend(2);
        let (a, b, c, d) = (self.numer(), self.denom(), other.numer(), other.denom());
        if self.is_zero() || other.is_zero() {
            return Rational::ZERO;
        }
        if b.is_one() && d.is_one() {
            return Rational(Ratio::new_raw(a * c, Int::ONE));
        }
        Rational(match (a.gcd(d), c.gcd(b)) {
            (g, h) if g.is_one() && h.is_one() => Ratio::new_raw(a * c, b * d),
            (g, h) => Ratio::new_raw(a / &g * (c / &h), b / h * (d / g)),
        })
    }
}

impl Div for &Rational {
    type Output = Rational;
    fn div(self, other: &Rational) -> Rational {
        Mul::mul(self, &other.recip())
    }
}

impl Neg for &Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        Rational(Ratio::new_raw(-self.numer(), self.denom().clone()))
    }
}

forward_ring!(Rational);
forward_binary!(Rational: Div div);

// `Ratio` compares and hashes by continued fractions, to avoid an overflow that cannot happen here.

impl PartialEq for Rational {
    fn eq(&self, other: &Self) -> bool {
        self.numer() == other.numer() && self.denom() == other.denom()
    }
}

impl Eq for Rational {}

impl Hash for Rational {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.numer(), self.denom()).hash(state);
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_size = || (self.numer() * other.denom()).cmp(&(other.numer() * self.denom()));
        self.sign().cmp(&other.sign()).then_with(by_size)
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_integer() {
            f.pad(&self.numer().to_string())
        } else {
            f.pad(&format!("{}/{}", self.numer(), self.denom()))
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
