//! Closed intervals with rational ends.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use crate::{Int, Poly, Rational, Var};

/// A closed interval. Each operation's result holds every result of its operands' members.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    lower: Rational,
    upper: Rational,
}

impl Interval {
    /// The interval between two ends, in either order.
    pub fn new(a: Rational, b: Rational) -> Self {
        if a <= b {
            Self { lower: a, upper: b }
        } else {
            Self { lower: b, upper: a }
        }
    }

    /// The lower end.
    pub fn lower(&self) -> &Rational {
        &self.lower
    }

    /// The upper end.
    pub fn upper(&self) -> &Rational {
        &self.upper
    }

    /// The length.
    pub fn width(&self) -> Rational {
        &self.upper - &self.lower
    }

    /// The centre.
    pub fn midpoint(&self) -> Rational {
        self.lower.midpoint(&self.upper)
    }

    /// The sign, if all members share it.
    pub fn sign(&self) -> Option<Ordering> {
        (self.lower.sign() == self.upper.sign()).then(|| self.lower.sign())
    }

    /// The ends rounded outward to `bits` significant bits, which keeps them short.
    pub fn rounded(&self, bits: u32) -> Self {
        let down = |x: &Rational| {
            if x.numer().bits().max(x.denom().bits()) <= u64::from(bits) {
                return x.clone();
            }
            let unit = x.log2() - i64::from(bits);
            Rational::from(floor_in_units(x, unit)) * Rational::power_of_two(unit)
        };
        Self {
            lower: down(&self.lower),
            upper: -down(&-&self.upper),
        }
    }

    /// The magnitudes.
    pub fn abs(&self) -> Self {
        let ends = Self::new(self.lower.abs(), self.upper.abs());
        if self.sign().is_some() {
            ends
        } else {
            Self {
                lower: Rational::ZERO,
                ..ends
            }
        }
    }

    /// The larger of a member of each.
    pub fn max(&self, other: &Self) -> Self {
        let larger = |a: &Rational, b: &Rational| a.max(b).clone();
        Self {
            lower: larger(&self.lower, &other.lower),
            upper: larger(&self.upper, &other.upper),
        }
    }

    /// The powers.
    pub fn pow(&self, exponent: u32) -> Self {
        let base = if exponent.is_multiple_of(2) {
            self.abs()
        } else {
            self.clone()
        };
        Self::new(
            base.lower.pow(exponent as i32),
            base.upper.pow(exponent as i32),
        )
    }

    /// The reciprocals, unless 0 is a member.
    pub fn recip(&self) -> Option<Self> {
        self.sign()
            .filter(|s| s.is_ne())
            .map(|_| Self::new(self.lower.recip(), self.upper.recip()))
    }

    /// The real `n`th roots, to within 2^-`bits`; `None` if `n` is even and a member negative.
    pub fn root(&self, n: u32, bits: u32) -> Option<Self> {
        if n.is_multiple_of(2) && self.lower.sign().is_lt() {
            return None;
        }
        let unit = Rational::power_of_two(-i64::from(bits));
        let enclose = |x: &Rational| {
            let below = floor_in_units(&x.abs(), -i64::from(bits) * i64::from(n)).root(n);
            let below = Rational::from(below) * &unit;
            let root = Self {
                upper: &below + &unit,
                lower: below,
            };
            if x.sign().is_lt() { -root } else { root }
        };
        Some(Self {
            lower: enclose(&self.lower).lower,
            upper: enclose(&self.upper).upper,
        })
    }

    /// The values of a polynomial on a box, with inner results rounded to `bits` bits.
    pub fn of_poly(poly: &Poly, value: &impl Fn(Var) -> Self, bits: u32) -> Self {
        let Some((var, _)) = poly.terms().first().and_then(|term| term.0.powers().next()) else {
            return Rational::from(poly.constant().expect("no variable")).into();
        };
        let x = value(var);
        let horner = |sum: Self, c: &Poly| (sum * &x + Self::of_poly(c, value, bits)).rounded(bits);
        poly.coefficients(var)
            .iter()
            .rev()
            .fold(Rational::ZERO.into(), horner)
    }
}

/// `x / 2^unit`, rounded down.
pub(crate) fn floor_in_units(x: &Rational, unit: i64) -> Int {
    let shift = unit.unsigned_abs();
    if unit < 0 {
        x.numer().shl(shift).div_floor(x.denom())
    } else {
        x.numer().div_floor(&x.denom().shl(shift))
    }
}

impl From<Rational> for Interval {
    fn from(value: Rational) -> Self {
        Self {
            lower: value.clone(),
            upper: value,
        }
    }
}

impl Add for &Interval {
    type Output = Interval;
    fn add(self, other: &Interval) -> Interval {
        Interval {
            lower: &self.lower + &other.lower,
            upper: &self.upper + &other.upper,
        }
    }
}

impl Sub for &Interval {
    type Output = Interval;
    fn sub(self, other: &Interval) -> Interval {
        Interval {
            lower: &self.lower - &other.upper,
            upper: &self.upper - &other.lower,
        }
    }
}

impl Mul for &Interval {
    type Output = Interval;
    fn mul(self, other: &Interval) -> Interval {
        let (a, b, c, d) = (&self.lower, &self.upper, &other.lower, &other.upper);
        match (self.sign(), other.sign()) {
            (Some(s), Some(t)) if s == t => Interval::new(a * c, b * d),
            (Some(_), Some(_)) => Interval::new(a * d, b * c),
            _ => {
                let (p, q) = (Interval::new(a * c, b * d), Interval::new(a * d, b * c));
                Interval {
                    lower: p.lower.min(q.lower),
                    upper: p.upper.max(q.upper),
                }
            }
        }
    }
}

impl Neg for &Interval {
    type Output = Interval;
    fn neg(self) -> Interval {
        Interval {
            lower: -&self.upper,
            upper: -&self.lower,
        }
    }
}

forward_ring!(Interval);
