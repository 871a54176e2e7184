//! Truncated Taylor series, nested, which give derivatives without any symbolic work.

use std::cmp::Ordering;
use std::rc::Rc;

use knotary_algebra::{Rational, budget};
use knotary_notation::Function;

use super::arithmetic::{Arithmetic, Found, Lack};

/// Powers up to this are multiplied out from left to right, as a paper's program would.
const PLAIN_POWER: u32 = 64;

/// A number, or a series in the perturbation of one level with coefficients from lower levels. Each
/// perturbation is positive, and far smaller than those of lower levels.
#[derive(Clone, Debug)]
pub(super) enum Jet<N> {
    Number(N),
    Series(u32, Rc<[Jet<N>]>),
}

/// A function that is applied to a series.
#[derive(Clone, Copy)]
pub(super) enum Smooth {
    Root(u32),
    Elementary(Function),
}

/// Arithmetic on series.
pub(super) struct Jets<A> {
    pub numbers: A,
    /// The levels whose perturbation has decided a sign, so that its direction matters.
    pub touched: Vec<u32>,
}

type Of<A> = Jet<<A as Arithmetic>::Number>;

impl<N> Jet<N> {
    pub fn head(&self) -> &N {
        match self {
            Self::Number(value) => value,
            Self::Series(_, terms) => terms[0].head(),
        }
    }

    fn shape(&self) -> (u32, usize) {
        match self {
            Self::Number(_) => (0, 1),
            Self::Series(level, terms) => (*level, terms.len()),
        }
    }

    /// The coefficients at a level that no other in it exceeds. Those past the end are zero.
    pub fn terms(&self, level: u32) -> &[Self] {
        match self {
            Self::Series(own, terms) if *own == level => terms,
            _ => std::slice::from_ref(self),
        }
    }
}

impl<A: Arithmetic> Jets<A> {
    pub fn whole(&mut self, value: i64) -> Of<A> {
        Jet::Number(self.numbers.rational(&value.into()))
    }

    /// `value + direction ε` up to ε^`order`, for a level above every other in use.
    pub fn perturbed(&mut self, value: &Of<A>, level: u32, order: usize, direction: i64) -> Of<A> {
        let rest = (1..=order).map(|k| self.whole(if k == 1 { direction } else { 0 }));
        Jet::Series(level, std::iter::once(value.clone()).chain(rest).collect())
    }

    pub fn coefficient(&mut self, jet: &Of<A>, level: u32, k: usize) -> Of<A> {
        jet.terms(level)
            .get(k)
            .cloned()
            .unwrap_or_else(|| self.whole(0))
    }

    fn series(
        &mut self,
        (level, length): (u32, usize),
        mut term: impl FnMut(&mut Self, usize) -> Of<A>,
    ) -> Of<A> {
        budget::spend(length as u64);
        Jet::Series(level, (0..length).map(|k| term(self, k)).collect())
    }

    pub fn add(&mut self, a: &Of<A>, b: &Of<A>) -> Of<A> {
        match a.shape().max(b.shape()) {
            (0, _) => Jet::Number(self.numbers.add(a.head(), b.head())),
            shape => self.series(shape, |this, k| {
                match (a.terms(shape.0).get(k), b.terms(shape.0).get(k)) {
                    (Some(a), Some(b)) => this.add(a, b),
                    (a, b) => a.or(b).cloned().unwrap_or_else(|| this.whole(0)),
                }
            }),
        }
    }

    pub fn negate(&mut self, a: &Of<A>) -> Of<A> {
        match a {
            Jet::Number(value) => Jet::Number(self.numbers.negate(value)),
            Jet::Series(_, terms) => self.series(a.shape(), |this, k| this.negate(&terms[k])),
        }
    }

    pub fn subtract(&mut self, a: &Of<A>, b: &Of<A>) -> Of<A> {
        let b = self.negate(b);
        self.add(a, &b)
    }

    /// The coefficient of ε^`k` in the product of two series.
    fn convolve(&mut self, a: &[Of<A>], b: &[Of<A>], k: usize) -> Of<A> {
        let mut sum = None;
        for (a, b) in a
            .iter()
            .take(k + 1)
            .enumerate()
            .filter_map(|(j, a)| Some((a, b.get(k - j)?)))
        {
            let term = self.multiply(a, b);
            sum = Some(sum.map_or(term.clone(), |sum| self.add(&sum, &term)));
        }
        sum.unwrap_or_else(|| self.whole(0))
    }

    pub fn multiply(&mut self, a: &Of<A>, b: &Of<A>) -> Of<A> {
        budget::spend(1);
        match a.shape().max(b.shape()) {
            (0, _) => Jet::Number(self.numbers.multiply(a.head(), b.head())),
            shape => self.series(shape, |this, k| {
                this.convolve(a.terms(shape.0), b.terms(shape.0), k)
            }),
        }
    }

    pub fn scale(&mut self, a: &Of<A>, factor: &Rational) -> Of<A> {
        let factor = Jet::Number(self.numbers.rational(factor));
        self.multiply(a, &factor)
    }

    pub fn divide(&mut self, a: &Of<A>, b: &Of<A>) -> Found<Of<A>> {
        let (level, length) = a.shape().max(b.shape());
        if level == 0 {
            return self.numbers.divide(a.head(), b.head()).map(Jet::Number);
        }
        let mut terms = Vec::new();
        for k in 0..length {
            let (own, known) = (
                self.coefficient(a, level, k),
                self.convolve(&terms, b.terms(level), k),
            );
            let rest = self.subtract(&own, &known);
            terms.push(self.divide(&rest, &b.terms(level)[0])?);
        }
        Ok(Jet::Series(level, terms.into()))
    }

    pub fn power(&mut self, base: &Of<A>, exponent: u32) -> Of<A> {
        if exponent > PLAIN_POWER {
            let square = self.multiply(base, base);
            let (even, odd) = (
                self.power(&square, exponent / 2),
                self.power(base, exponent % 2),
            );
            return self.multiply(&even, &odd);
        }
        let first = if exponent == 0 {
            self.whole(1)
        } else {
            base.clone()
        };
        (1..exponent).fold(first, |power, _| self.multiply(&power, base))
    }

    /// The sign, with the perturbations. A series whose known terms are all zero has none.
    pub fn sign(&mut self, a: &Of<A>) -> Found<Option<Ordering>> {
        let Jet::Series(level, terms) = a else {
            return self.numbers.sign(a.head()).map(Some);
        };
        for (k, term) in terms.iter().enumerate() {
            self.touched.extend((k == 1).then_some(*level));
            match self.sign(term)? {
                Some(Ordering::Equal) => {}
                other => return Ok(other),
            }
        }
        Ok(None)
    }

    /// Whether every known term is zero.
    pub fn is_zero(&mut self, a: &Of<A>) -> Found<bool> {
        match a {
            Jet::Number(value) => Ok(self.numbers.sign(value)?.is_eq()),
            Jet::Series(_, terms) => terms
                .iter()
                .try_fold(true, |all, term| Ok(all && self.is_zero(term)?)),
        }
    }

    /// With g = f(a), the coefficients follow from g' = f'(a) a'.
    pub fn apply(&mut self, function: Smooth, a: &Of<A>) -> Found<Of<A>> {
        let Jet::Series(level, terms) = a else {
            return Ok(Jet::Number(match function {
                Smooth::Root(order) => self.numbers.root(a.head(), order)?,
                Smooth::Elementary(function) => self.numbers.elementary(function, a.head())?,
            }));
        };
        let mut result = vec![self.apply(function, &terms[0])?];
        if let shorter @ 1.. = terms.len() - 1 {
            let inner = self.series((*level, shorter), |this, k| {
                this.scale(&terms[k + 1], &(k as i64 + 1).into())
            });
            let slope = self.slope(function, &Jet::Series(*level, terms[..shorter].into()));
            let slope = slope
                .or_else(|_| Lack::unknown("a derivative is taken where a root is not smooth"))?;
            let rate = self.multiply(&slope, &inner);
            for (term, k) in rate.terms(*level).iter().zip(1..) {
                result.push(self.scale(term, &Rational::ratio(1, k)));
            }
        }
        Ok(Jet::Series(*level, result.into()))
    }

    fn slope(&mut self, function: Smooth, a: &Of<A>) -> Found<Of<A>> {
        let one = self.whole(1);
        match function {
            Smooth::Root(order) => {
                let (root, below) = (
                    self.apply(function, a)?,
                    self.scale(a, &i64::from(order).into()),
                );
                self.divide(&root, &below)
            }
            Smooth::Elementary(Function::Log) => self.divide(&one, a),
            Smooth::Elementary(Function::Sin) => self.apply(Smooth::Elementary(Function::Cos), a),
            Smooth::Elementary(Function::Cos) => {
                let sine = self.apply(Smooth::Elementary(Function::Sin), a)?;
                Ok(self.negate(&sine))
            }
            Smooth::Elementary(Function::Atan) => {
                let square = self.multiply(a, a);
                let below = self.add(&square, &one);
                self.divide(&one, &below)
            }
            Smooth::Elementary(_) => self.apply(function, a),
        }
    }
}
