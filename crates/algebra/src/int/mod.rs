//! Integers of any length.

#[cfg_attr(feature = "gmp", path = "gmp.rs")]
#[cfg_attr(not(feature = "gmp"), path = "pure.rs")]
mod backend;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use num_integer::Integer;

use crate::budget;
use backend::Big;

/// An integer of any length. `/` and `%` round toward zero, and panic on a zero divisor.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

/// `Small` holds exactly the values of magnitude below 2^63, so each value has one form.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Big),
}

impl Int {
    /// Zero.
    pub const ZERO: Self = Self(Repr::Small(0));
    /// One.
    pub const ONE: Self = Self(Repr::Small(1));

    fn from_big(big: Big) -> Self {
        match backend::to_i64(&big) {
            Some(small) if small != i64::MIN => Self(Repr::Small(small)),
            _ => Self(Repr::Big(big)),
        }
    }

    #[inline]
    fn from_i128(wide: i128) -> Self {
        match i64::try_from(wide) {
            Ok(small) if small != i64::MIN => Self(Repr::Small(small)),
            _ => Self(Repr::Big(wide.into())),
        }
    }

    fn big(&self) -> Cow<'_, Big> {
        match &self.0 {
            Repr::Small(small) => Cow::Owned((*small).into()),
            Repr::Big(big) => Cow::Borrowed(big),
        }
    }

    /// Reads decimal digits, with no sign.
    pub(crate) fn from_digits(digits: &str) -> Option<Self> {
        if !digits.bytes().all(|b| b.is_ascii_digit()) {
            return None;
        }
        match digits.parse::<i64>() {
            Ok(small) => Some(small.into()),
            Err(_) => digits.parse().ok().map(Self::from_big),
        }
    }

    /// The value, if its magnitude is below 2^63.
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(small) => Some(small),
            Repr::Big(_) => None,
        }
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0))
    }

    /// Whether this is 1.
    pub fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1))
    }

    /// How this compares with 0.
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Repr::Small(small) => small.cmp(&0),
            Repr::Big(big) if backend::is_negative(big) => Ordering::Less,
            Repr::Big(_) => Ordering::Greater,
        }
    }

    /// The magnitude.
    pub fn abs(&self) -> Self {
        if self.sign().is_lt() {
            -self
        } else {
            self.clone()
        }
    }

    /// The length of the magnitude in bits; 0 for 0.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(small) => (64 - small.unsigned_abs().leading_zeros()).into(),
            Repr::Big(big) => backend::bits(big),
        }
    }

    fn length(&self) -> u64 {
        self.bits() / 64 + 1
    }

    /// The magnitude in base 2^64, lowest word first.
    pub(crate) fn words(&self) -> Vec<u64> {
        backend::words(&self.big())
    }

    /// This times 2^`bits`.
    pub fn shl(&self, bits: u64) -> Self {
        match self.0 {
            Repr::Small(small) if bits < 64 => Self::from_i128(i128::from(small) << bits),
            _ => {
                budget::check_bits(self.bits() + bits);
                budget::spend(2 + (self.bits() + bits) / 1024);
                Self::from_big(self.big().into_owned() << bits as usize)
            }
        }
    }

    /// This to a power.
    pub fn pow(&self, exponent: u32) -> Self {
        budget::check_bits(self.bits().saturating_sub(1) * u64::from(exponent));
        num_traits::pow(self.clone(), exponent as usize)
    }

    /// This over 2^`bits`, rounded down.
    pub(crate) fn shr(&self, bits: u64) -> Self {
        match self.0 {
            Repr::Small(small) => (small >> bits.min(63)).into(),
            _ => {
                budget::spend(2 + self.length() / 16);
                Self::from_big(self.big().into_owned() >> bits.min(self.bits()) as usize)
            }
        }
    }

    /// The `n`th root of the magnitude, rounded down.
    pub(crate) fn root(&self, n: u32) -> Self {
        budget::spend(10 + self.length().pow(2));
        Self::from_big(backend::root(&self.abs().big(), n))
    }

    /// The greatest common divisor, which is never negative.
    #[inline]
    pub fn gcd(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Repr::Small(1), _) | (_, Repr::Small(1)) => Self::ONE,
            (Repr::Small(a), Repr::Small(b)) => {
                budget::spend(1);
                a.gcd(b).into()
            }
            (Repr::Small(1..), Repr::Big(_)) => self.gcd(&(other % self)),
            (Repr::Big(_), Repr::Small(1..)) => other.gcd(&(self % other)),
            _ => {
                let (a, b) = (self.length(), other.length());
                budget::spend(8 + 20 * a.min(b) + a * b / 4);
                Self::from_big(backend::gcd(&self.big(), &other.big()))
            }
        }
    }

    /// The quotient, rounded toward zero, and the remainder.
    pub fn div_rem(&self, other: &Self) -> (Self, Self) {
        match (&self.0, &other.0) {
            (_, Repr::Small(1)) => (self.clone(), Self::ZERO),
            (Repr::Small(a), Repr::Small(b)) => ((a / b).into(), (a % b).into()),
            _ => {
                let (a, b) = (self.length(), other.length());
                budget::spend(4 + (a.saturating_sub(b) + 1) * (b + 4) / 16);
                let (quotient, rest) = backend::div_rem(&self.big(), &other.big());
                (Self::from_big(quotient), Self::from_big(rest))
            }
        }
    }

    /// The quotient, rounded down.
    pub fn div_floor(&self, other: &Self) -> Self {
        let (quotient, rest) = self.div_rem(other);
        if rest.is_zero() || rest.sign() == other.sign() {
            quotient
        } else {
            quotient - Self::ONE
        }
    }

    /// The residue in `0..modulus`, for a modulus below 2^63.
    #[inline]
    pub fn residue(&self, modulus: u64) -> u64 {
        let modulus = modulus as i64;
        let small = self
            .to_i64()
            .or_else(|| (self % Self::from(modulus)).to_i64());
        small.expect("less than the modulus").rem_euclid(modulus) as u64
    }
}

impl From<i64> for Int {
    fn from(value: i64) -> Self {
        Self::from_i128(value.into())
    }
}

macro_rules! additive {
    ($trait:ident $method:ident) => {
        impl $trait for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: &Int) -> Int {
                if let (Repr::Small(a), Repr::Small(b)) = (&self.0, &other.0) {
                    return Int::from_i128(i128::from(*a).$method(i128::from(*b)));
                }
                budget::spend(2 + self.length().max(other.length()) / 16);
                Int::from_big(backend::$method(&self.big(), &other.big()))
            }
        }
    };
}
additive!(Add add);
additive!(Sub sub);

fn charge_product(a: &Int, b: &Int) {
    budget::check_bits(a.bits() + b.bits());
    budget::spend(2 + a.length() * b.length() / 24);
}

impl Mul for &Int {
    type Output = Int;
    #[inline]
    fn mul(self, other: &Int) -> Int {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => Int::from_i128(i128::from(*a) * i128::from(*b)),
            (Repr::Big(a), Repr::Small(b)) | (Repr::Small(b), Repr::Big(a)) => {
                charge_product(self, other);
                Int::from_big(backend::mul_small(a, *b))
            }
            (Repr::Big(a), Repr::Big(b)) => {
                charge_product(self, other);
                Int::from_big(backend::mul(a, b))
            }
        }
    }
}

impl Div for &Int {
    type Output = Int;
    fn div(self, other: &Int) -> Int {
        self.div_rem(other).0
    }
}

impl Rem for &Int {
    type Output = Int;
    fn rem(self, other: &Int) -> Int {
        self.div_rem(other).1
    }
}

impl Neg for &Int {
    type Output = Int;
    fn neg(self) -> Int {
        Int(match &self.0 {
            Repr::Small(small) => Repr::Small(-small),
            Repr::Big(big) => Repr::Big(-big.clone()),
        })
    }
}

forward_ring!(Int);
forward_binary!(Int: Div div, Rem rem);

impl Ord for Int {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            (Repr::Big(a), Repr::Big(b)) => a.cmp(b),
            (Repr::Big(_), Repr::Small(_)) => self.sign(),
            (Repr::Small(_), Repr::Big(_)) => other.sign().reverse(),
        }
    }
}

impl PartialOrd for Int {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(small) => fmt::Display::fmt(small, f),
            Repr::Big(big) => fmt::Display::fmt(big, f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

// What `num_rational::Ratio` asks of its integers.

impl num_traits::Zero for Int {
    fn zero() -> Self {
        Self::ZERO
    }
    fn is_zero(&self) -> bool {
        Int::is_zero(self)
    }
}

impl num_traits::One for Int {
    fn one() -> Self {
        Self::ONE
    }
}

impl num_traits::Num for Int {
    type FromStrRadixErr = num_bigint::ParseBigIntError;
    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        let decimal = num_bigint::BigInt::from_str_radix(text, radix)?.to_string();
        Ok(Self::from_big(decimal.parse().expect("decimal digits")))
    }
}

impl Integer for Int {
    fn div_floor(&self, other: &Self) -> Self {
        Int::div_floor(self, other)
    }
    fn mod_floor(&self, other: &Self) -> Self {
        self - Int::div_floor(self, other) * other
    }
    fn gcd(&self, other: &Self) -> Self {
        Int::gcd(self, other)
    }
    fn lcm(&self, other: &Self) -> Self {
        if self.is_zero() {
            Self::ZERO
        } else {
            (self / Int::gcd(self, other) * other).abs()
        }
    }
    fn is_multiple_of(&self, other: &Self) -> bool {
        Int::gcd(self, other) == other.abs()
    }
    fn is_even(&self) -> bool {
        self.residue(2) == 0
    }
    fn is_odd(&self) -> bool {
        self.residue(2) == 1
    }
    fn div_rem(&self, other: &Self) -> (Self, Self) {
        Int::div_rem(self, other)
    }
}
