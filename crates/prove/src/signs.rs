//! Sets of signs, and their arithmetic.

use std::cmp::Ordering;
use std::ops::{Add, BitAnd, BitOr, Mul, Neg, Not};

/// A set of signs. `&`, `|` and `!` work on the set; `+`, `*` and `-` on the numbers it describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signs(u8);

impl Signs {
    /// No sign.
    pub const NONE: Self = Self(0);
    /// `< 0`
    pub const NEGATIVE: Self = Self(1);
    /// `= 0`
    pub const ZERO: Self = Self(2);
    /// `<= 0`
    pub const NOT_POSITIVE: Self = Self(3);
    /// `> 0`
    pub const POSITIVE: Self = Self(4);
    /// `!= 0`
    pub const NOT_ZERO: Self = Self(5);
    /// `>= 0`
    pub const NOT_NEGATIVE: Self = Self(6);
    /// Every sign.
    pub const ANY: Self = Self(7);

    pub(crate) const EACH: [Self; 3] = [Self::POSITIVE, Self::NEGATIVE, Self::ZERO];

    /// Whether each of these signs is among `other`.
    pub fn within(self, other: Self) -> bool {
        self & other == self
    }

    /// Whether this is `< 0` or `> 0`.
    pub(crate) fn is_strict(self) -> bool {
        self == Self::POSITIVE || self == Self::NEGATIVE
    }

    /// Whether this is one of `< 0`, `<= 0`, `>= 0` and `> 0`.
    pub(crate) fn is_one_sided(self) -> bool {
        (self & Self::NOT_ZERO).is_strict()
    }

    pub(crate) fn has_zero(self) -> bool {
        Self::ZERO.within(self)
    }

    pub(crate) fn members(self) -> impl Iterator<Item = Self> {
        Self::EACH.into_iter().filter(move |sign| sign.within(self))
    }

    pub(crate) fn pow(self, exponent: u32) -> Self {
        let each = |sign: Self| {
            if exponent.is_multiple_of(2) {
                sign * sign
            } else {
                sign
            }
        };
        if exponent == 0 {
            Self::POSITIVE
        } else {
            self.members().map(each).fold(Self::NONE, Self::bitor)
        }
    }

    /// The relation to zero in plain text; empty for no sign and for every sign.
    pub fn symbol(self) -> &'static str {
        ["", "<", "=", "<=", ">", "!=", ">=", ""][usize::from(self.0)]
    }

    fn when(self, other: Self, result: Self) -> Self {
        if self & other == Self::NONE {
            Self::NONE
        } else {
            result
        }
    }
}

impl From<Ordering> for Signs {
    fn from(sign: Ordering) -> Self {
        Self(1 << (sign as i8 + 1))
    }
}

impl BitAnd for Signs {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Signs {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for Signs {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ 7)
    }
}

impl Neg for Signs {
    type Output = Self;
    fn neg(self) -> Self {
        Self(self.0 & 2 | (self.0 & 1) << 2 | self.0 >> 2)
    }
}

impl Mul for Signs {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        self.when(Self::POSITIVE, other)
            | self.when(Self::NEGATIVE, -other)
            | self.when(Self::ZERO, other.when(Self::ANY, Self::ZERO))
    }
}

impl Add for Signs {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let with = |side: Self| other.when(!-side, side) | other.when(-side, Self::ANY);
        self.when(Self::ZERO, other)
            | self.when(Self::POSITIVE, with(Self::POSITIVE))
            | self.when(Self::NEGATIVE, with(Self::NEGATIVE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_is_that_of_the_numbers_described() {
        let sign = |n: i32| Signs::from(n.cmp(&0));
        let numbers = |set: Signs| (-2..=2).filter(move |&n| sign(n).within(set));
        for (a, b) in (0..8).flat_map(|a| (0..8).map(move |b| (Signs(a), Signs(b)))) {
            let all = |op: fn(i32, i32) -> i32| {
                let results = numbers(a).flat_map(|m| numbers(b).map(move |n| sign(op(m, n))));
                results.fold(Signs::NONE, Signs::bitor)
            };
            assert_eq!(a + b, all(|m, n| m + n));
            assert_eq!(-a * b, all(|m, n| -m * n));
            assert_eq!(a.pow(2) * b.pow(3), all(|m, n| m * m * n * n * n));
        }
    }
}
