//! The two kinds of number in which edits are filtered.

use knotary_algebra::Rational;
use knotary_notation::Function;

/// Numbers that are quick to compute with. `None` means that there is no such value.
pub(crate) trait Scalar: Copy + PartialEq {
    const ZERO: Self;
    const ONE: Self;

    fn exact(value: &Rational) -> Option<Self>;
    fn whole(value: i64) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn recip(self) -> Option<Self>;
    /// Whether the two probably stand for the same number.
    fn agrees(self, other: Self) -> bool;
    /// The whole number that this probably stands for, if there is a short one.
    fn as_whole(self) -> Option<i64>;
    /// A root of this degree. For an even degree, its negative is the other.
    fn root(self, degree: u32) -> Option<Self>;

    fn call(_function: Function, _arguments: &[Self]) -> Option<Self> {
        None
    }

    /// An argument at which `function` has this value.
    fn preimage(self, _function: Function) -> Option<Self> {
        None
    }

    fn real_power(self, _exponent: Self) -> Option<Self> {
        None
    }

    fn negated(self) -> Self {
        Self::ZERO.minus(self)
    }

    fn over(self, other: Self) -> Option<Self> {
        Some(self.times(other.recip()?))
    }

    fn raised(self, mut exponent: u64) -> Self {
        let (mut square, mut result) = (self, Self::ONE);
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = result.times(square);
            }
            square = square.times(square);
            exponent >>= 1;
        }
        result
    }

    fn power(self, exponent: i32) -> Option<Self> {
        let size = self.raised(exponent.unsigned_abs().into());
        if exponent < 0 {
            size.recip()
        } else {
            Some(size)
        }
    }
}

/// A residue modulo [`PRIME`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Residue(u64);

const GAP: u64 = 2373;
/// Half of `PRIME - 1` is prime too, so a root of any degree is one power.
const PRIME: u64 = (1 << 61) - GAP;
const HALF: u64 = (PRIME - 1) / 2;

impl Scalar for Residue {
    const ZERO: Self = Self(0);
    const ONE: Self = Self(1);

    fn exact(value: &Rational) -> Option<Self> {
        let above = Self(value.numer().residue(PRIME));
        if value.is_integer() {
            Some(above)
        } else {
            above.over(Self(value.denom().residue(PRIME)))
        }
    }

    fn whole(value: i64) -> Self {
        Self(value.rem_euclid(PRIME as i64) as u64)
    }

    fn plus(self, other: Self) -> Self {
        let sum = self.0 + other.0;
        Self(if sum >= PRIME { sum - PRIME } else { sum })
    }

    fn minus(self, other: Self) -> Self {
        self.plus(Self(PRIME - other.0))
    }

    fn times(self, other: Self) -> Self {
        let fold = |wide: u128| {
            u128::from((wide >> 61) as u64) * u128::from(GAP) + (wide & ((1 << 61) - 1))
        };
        Self(fold(fold(u128::from(self.0) * u128::from(other.0))) as u64).plus(Self::ZERO)
    }

    fn recip(self) -> Option<Self> {
        let (mut a, mut b, mut s, mut t) = (self.0 as i64, PRIME as i64, 1, 0);
        while a > 1 {
            (a, b, s, t) = (b % a, a, t - b / a * s, s);
        }
        (a == 1).then(|| Self::whole(s))
    }

    fn agrees(self, other: Self) -> bool {
        self == other
    }

    fn as_whole(self) -> Option<i64> {
        let signed = if self.0 > HALF {
            self.0 as i64 - PRIME as i64
        } else {
            self.0 as i64
        };
        (signed.abs() < 1 << 34).then_some(signed)
    }

    fn root(self, degree: u32) -> Option<Self> {
        let degree = u128::from(degree);
        let multiple = (0..degree)
            .map(|k| 1 + k * u128::from(HALF))
            .find(|multiple| multiple % degree == 0)?;
        let root = self.raised((multiple / degree) as u64);
        [root, root.negated()]
            .into_iter()
            .find(|root| root.raised(degree as u64) == self)
    }
}

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

impl Scalar for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    fn exact(value: &Rational) -> Option<Self> {
        finite(value.to_f64())
    }

    fn whole(value: i64) -> Self {
        value as f64
    }

    fn plus(self, other: Self) -> Self {
        self + other
    }

    fn minus(self, other: Self) -> Self {
        self - other
    }

    fn times(self, other: Self) -> Self {
        self * other
    }

    fn recip(self) -> Option<Self> {
        finite(1.0 / self)
    }

    fn agrees(self, other: Self) -> bool {
        (self - other).abs() <= 1e-10 * self.abs().min(other.abs()) + 1e-13
    }

    fn as_whole(self) -> Option<i64> {
        (self.abs() < 1e5 && self.agrees(self.round())).then_some(self.round() as i64)
    }

    fn root(self, degree: u32) -> Option<Self> {
        (self >= 0.0 || degree % 2 == 1)
            .then(|| self.abs().powf(1.0 / f64::from(degree)).copysign(self))
    }

    fn call(function: Function, arguments: &[Self]) -> Option<Self> {
        let x = *arguments.first()?;
        finite(match function {
            Function::Sqrt => x.sqrt(),
            Function::Cbrt => x.cbrt(),
            Function::Abs => x.abs(),
            Function::Exp => x.exp(),
            Function::Log => x.ln(),
            Function::Sin => x.sin(),
            Function::Cos => x.cos(),
            Function::Atan => x.atan(),
            Function::Min => arguments.iter().copied().fold(x, f64::min),
            Function::Max => arguments.iter().copied().fold(x, f64::max),
            _ => return None,
        })
    }

    fn preimage(self, function: Function) -> Option<Self> {
        finite(match function {
            Function::Sqrt if self >= 0.0 => self * self,
            Function::Cbrt => self.powi(3),
            Function::Abs | Function::Min | Function::Max => self,
            Function::Exp => self.ln(),
            Function::Log => self.exp(),
            Function::Sin => self.asin(),
            Function::Cos => self.acos(),
            Function::Atan => self.tan(),
            _ => return None,
        })
    }

    fn real_power(self, exponent: Self) -> Option<Self> {
        finite(self.powf(exponent))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn residues_have_inverses_and_roots() {
        let mut random = fastrand::Rng::with_seed(1);
        for degree in (1..8).cycle().take(200) {
            let x = Residue::whole(random.i64(..));
            assert_eq!(
                x.times(x).0,
                (u128::from(x.0).pow(2) % u128::from(PRIME)) as u64
            );
            assert_eq!(x.over(x), Some(Residue::ONE));
            let root = x.raised(degree.into()).root(degree).unwrap();
            assert!(root == x || (degree % 2 == 0 && root == x.negated()));
        }
        assert_eq!(Residue::ZERO.recip(), None);
        assert_eq!(Residue::whole(-7).as_whole(), Some(-7));
    }
}
