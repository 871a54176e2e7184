//! Intervals whose ends are whole multiples of one power of two. They need no gcd, which makes long
//! computations far quicker than with [`Interval`].

use crate::interval::floor_in_units;
use crate::{Int, Interval, Rational, budget};

/// From `lower` to `upper` times 2^`unit`. Each operation rounds outward, to `bits` bits.
#[derive(Clone, Debug)]
pub(crate) struct Dyadic {
    lower: Int,
    upper: Int,
    unit: i64,
}

impl Dyadic {
    pub const ZERO: Self = Self {
        lower: Int::ZERO,
        upper: Int::ZERO,
        unit: 0,
    };

    pub fn whole(value: Int) -> Self {
        Self {
            lower: value.clone(),
            upper: value,
            unit: 0,
        }
    }

    pub fn around(interval: &Interval, bits: u32) -> Self {
        let size = interval.abs().upper().clone();
        if size.is_zero() {
            return Self::ZERO;
        }
        let unit = size.log2() - i64::from(bits);
        Self {
            lower: floor_in_units(interval.lower(), unit),
            upper: -floor_in_units(&-interval.upper(), unit),
            unit,
        }
    }

    pub fn interval(&self) -> Interval {
        let unit = Rational::power_of_two(self.unit);
        let [lower, upper] =
            [&self.lower, &self.upper].map(|end| Rational::from(end.clone()) * &unit);
        Interval::new(lower, upper)
    }

    fn is_zero(&self) -> bool {
        self.lower.is_zero() && self.upper.is_zero()
    }

    /// The magnitudes are below 2 to this power.
    fn top(&self) -> i64 {
        self.unit + self.lower.bits().max(self.upper.bits()) as i64
    }

    fn in_units(&self, unit: i64) -> Self {
        let shift = self.unit.abs_diff(unit);
        let (lower, upper) = match self.unit >= unit {
            true => (self.lower.shl(shift), self.upper.shl(shift)),
            false => (self.lower.shr(shift), -(-&self.upper).shr(shift)),
        };
        Self { lower, upper, unit }
    }

    fn rounded(self, bits: u32) -> Self {
        let unit = self.top() - i64::from(bits);
        budget::check_bits(unit.unsigned_abs());
        if unit > self.unit {
            self.in_units(unit)
        } else {
            self
        }
    }

    pub fn negated(&self) -> Self {
        Self {
            lower: -&self.upper,
            upper: -&self.lower,
            unit: self.unit,
        }
    }

    pub fn plus(&self, other: &Self, bits: u32) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone();
        }
        budget::spend(2);
        let unit = (self.top().max(other.top()) - i64::from(bits)).max(self.unit.min(other.unit));
        let (a, b) = (self.in_units(unit), other.in_units(unit));
        Self {
            lower: a.lower + b.lower,
            upper: a.upper + b.upper,
            unit,
        }
    }

    pub fn times(&self, other: &Self, bits: u32) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        budget::spend(2);
        let (a, b, c, d) = (&self.lower, &self.upper, &other.lower, &other.upper);
        let (lower, upper) = match [a, b, c, d].map(|end| end.sign().is_lt()) {
            [false, _, false, _] => (a * c, b * d),
            [_, true, _, true] => (b * d, a * c),
            [false, _, _, true] => (b * c, a * d),
            [_, true, false, _] => (a * d, b * c),
            _ => ((a * d).min(b * c), (a * c).max(b * d)),
        };
        Self {
            lower,
            upper,
            unit: self.unit + other.unit,
        }
        .rounded(bits)
    }

    /// The squares, which are tighter than a product.
    pub fn square(&self, bits: u32) -> Self {
        let mut square = self.times(self, bits);
        square.lower = square.lower.max(Int::ZERO);
        square
    }

    /// The reciprocals, unless 0 is a member.
    pub fn recip(&self, bits: u32) -> Option<Self> {
        if self.upper.sign().is_lt() {
            return Some(self.negated().recip(bits)?.negated());
        }
        self.lower.sign().is_gt().then(|| {
            let shift = u64::from(bits) + self.lower.bits();
            let one = Int::ONE.shl(shift);
            Self {
                lower: one.div_floor(&self.upper),
                upper: -(-one).div_floor(&self.lower),
                unit: -self.unit - shift as i64,
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_result_holds_the_exact_one_and_little_more() {
        let ends = [
            (-1 << 40, 3),
            (-7, 3),
            (-1, 1 << 50),
            (0, 1),
            (1, 3),
            (22, 7),
            (1 << 45, 11),
        ];
        let ends = ends.map(|(n, d)| Rational::ratio(n, d));
        let all: Vec<_> = ends
            .iter()
            .flat_map(|a| ends.iter().map(|b| Interval::new(a.clone(), b.clone())))
            .collect();
        let check = |found: Dyadic, exact: Interval, size: &Rational| {
            let (found, slack) = (found.interval(), size * Rational::power_of_two(-64));
            assert!(found.lower() <= exact.lower() && exact.upper() <= found.upper());
            assert!(found.width() <= exact.width() + slack);
        };
        for a in &all {
            let x = Dyadic::around(a, 70);
            for b in &all {
                let y = Dyadic::around(b, 70);
                check(x.plus(&y, 70), a + b, (a.abs() + b.abs()).upper());
                check(x.times(&y, 70), a * b, (a * b).abs().upper());
            }
            check(x.square(70), a.pow(2), a.pow(2).upper());
            assert!(a.recip().is_some() || x.recip(70).is_none());
            if let Some((found, exact)) = x.recip(70).zip(x.interval().recip()) {
                check(found, exact.clone(), exact.abs().upper());
            }
        }
    }
}
