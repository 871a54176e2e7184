//! Truncated Taylor series over `f64`, nested, which give derivatives without any symbolic work.

use std::rc::Rc;

use knotary_algebra::budget;

/// A number, or a series in the perturbation of one level with coefficients from lower levels.
#[derive(Clone, Debug)]
pub(crate) enum Jet {
    Real(f64),
    Series(u32, Rc<[Jet]>),
}

impl Jet {
    /// `self + ε` up to ε^`order`, for a level above every other in use.
    pub fn perturbed(&self, level: u32, order: usize) -> Self {
        let term = |k| {
            if k == 0 {
                self.clone()
            } else {
                Self::Real(f64::from(k == 1))
            }
        };
        Self::Series(level, (0..=order).map(term).collect())
    }

    pub fn real(&self) -> f64 {
        match self {
            Self::Real(value) => *value,
            Self::Series(_, terms) => terms[0].real(),
        }
    }

    /// The coefficient of ε^`k` at a level that no other in it exceeds.
    pub fn coefficient(&self, level: u32, k: usize) -> Self {
        match self {
            Self::Series(own, terms) if *own == level => terms[k].clone(),
            _ if k == 0 => self.clone(),
            _ => Self::Real(0.0),
        }
    }

    fn shape(&self) -> (u32, usize) {
        match self {
            Self::Real(_) => (0, 1),
            Self::Series(level, terms) => (*level, terms.len()),
        }
    }

    fn series(level: u32, length: usize, term: impl FnMut(usize) -> Self) -> Self {
        budget::spend(length as u64);
        Self::Series(level, (0..length).map(term).collect())
    }

    pub fn plus(&self, other: &Self) -> Self {
        match self.shape().max(other.shape()) {
            (0, _) => Self::Real(self.real() + other.real()),
            (level, length) => Self::series(level, length, |k| {
                self.coefficient(level, k)
                    .plus(&other.coefficient(level, k))
            }),
        }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        self.times(&Self::Real(factor))
    }

    pub fn times(&self, other: &Self) -> Self {
        match self.shape().max(other.shape()) {
            (0, _) => Self::Real(self.real() * other.real()),
            (level, length) => Self::series(level, length, |k| {
                budget::spend(k as u64 / 2);
                let term = |j| {
                    self.coefficient(level, j)
                        .times(&other.coefficient(level, k - j))
                };
                (1..=k).fold(term(0), |sum, j| sum.plus(&term(j)))
            }),
        }
    }

    pub fn over(&self, other: &Self) -> Self {
        let (level, length) = self.shape().max(other.shape());
        if level == 0 {
            return Self::Real(self.real() / other.real());
        }
        let mut terms: Vec<Self> = Vec::new();
        for k in 0..length {
            let known = |rest: Self, j: usize| {
                rest.plus(
                    &terms[j]
                        .times(&other.coefficient(level, k - j))
                        .scaled(-1.0),
                )
            };
            terms.push(
                (0..k)
                    .fold(self.coefficient(level, k), known)
                    .over(&other.coefficient(level, 0)),
            );
        }
        Self::Series(level, terms.into())
    }

    pub fn powi(&self, exponent: u32) -> Self {
        match exponent {
            0 => Self::Real(1.0),
            1 => self.clone(),
            _ if exponent.is_multiple_of(2) => self.times(self).powi(exponent / 2),
            _ => self.powi(exponent - 1).times(self),
        }
    }

    /// A function of this, from the function itself and its derivative.
    ///
    /// With g = f(a), the coefficients follow from g' = f'(a) a'.
    fn chain(&self, at: &dyn Fn(f64) -> f64, slope: &dyn Fn(&Self) -> Self) -> Self {
        let Self::Series(level, terms) = self else {
            return Self::Real(at(self.real()));
        };
        let head = terms[0].chain(at, slope);
        let Some(shorter) = Some(terms.len() - 1).filter(|&length| length > 0) else {
            return Self::Series(*level, [head].into());
        };
        let inner = Self::series(*level, shorter, |k| terms[k + 1].scaled((k + 1) as f64));
        let rate = slope(&Self::Series(*level, terms[..shorter].into())).times(&inner);
        Self::series(*level, terms.len(), |k| match k {
            0 => head.clone(),
            _ => rate.coefficient(*level, k - 1).over(&Self::Real(k as f64)),
        })
    }

    /// This to the power `1 / order`, real for an odd order.
    pub fn root(&self, order: u32) -> Self {
        let at = |x: f64| match order {
            2 => x.sqrt(),
            3 => x.cbrt(),
            _ if order % 2 == 1 => x.abs().powf(1.0 / f64::from(order)).copysign(x),
            _ => x.powf(1.0 / f64::from(order)),
        };
        self.chain(&at, &|x| x.root(order).over(&x.scaled(order.into())))
    }

    pub fn exp(&self) -> Self {
        self.chain(&f64::exp, &Self::exp)
    }

    pub fn sin(&self) -> Self {
        self.chain(&f64::sin, &Self::cos)
    }

    pub fn cos(&self) -> Self {
        self.chain(&f64::cos, &|x| x.sin().scaled(-1.0))
    }

    pub fn atan(&self) -> Self {
        self.chain(&f64::atan, &|x| {
            Self::Real(1.0).over(&x.times(x).plus(&Self::Real(1.0)))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mixed_derivative_matches_its_formula() {
        // d³/dx²dy of sqrt(x) exp(x y) / y, at x = 4 and y = 1/2.
        let (x, y) = (
            Jet::Real(4.0).perturbed(2, 2),
            Jet::Real(0.5).perturbed(1, 1),
        );
        let found = x
            .root(2)
            .times(&x.times(&y).exp())
            .over(&y)
            .coefficient(2, 2)
            .coefficient(1, 1)
            .real()
            * 2.0;
        let expected = 2f64.exp() * (4.0 * (-1.0 / 16.0 + 0.5 + 1.0) + 1.0 / 8.0 + 2.0);
        assert!((found - expected).abs() < 1e-12, "{found} and {expected}");
    }
}
