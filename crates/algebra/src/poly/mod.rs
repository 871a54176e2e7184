//! Sparse polynomials in many variables.

mod factor;
mod gcd;
mod modular;
mod monomial;
mod resultant;

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{Int, Rational, budget};
pub use monomial::{Monomial, Var};
pub(crate) use resultant::{pseudo_divide, subresultants};

/// A polynomial with integer coefficients. Cloning is cheap.
///
/// The terms fall strictly by monomial and none is zero, so each polynomial has one form.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Poly(Arc<Vec<(Monomial, Int)>>);

impl Poly {
    fn from_sorted(terms: Vec<(Monomial, Int)>) -> Self {
        budget::spend(3 + terms.len() as u64);
        budget::check_terms(terms.len());
        Self(Arc::new(terms))
    }

    /// The sum of terms in any order.
    pub fn from_terms(mut terms: Vec<(Monomial, Int)>) -> Self {
        budget::spend(terms.len() as u64);
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 = &kept.1 + &later.1;
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        Self::from_sorted(terms)
    }

    /// The sum of many polynomials.
    pub fn sum(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::from_terms(
            parts
                .into_iter()
                .flat_map(|p| Arc::unwrap_or_clone(p.0))
                .collect(),
        )
    }

    /// One term.
    pub fn term(monomial: Monomial, coefficient: Int) -> Self {
        Self::from_sorted(if coefficient.is_zero() {
            vec![]
        } else {
            vec![(monomial, coefficient)]
        })
    }

    /// A variable.
    pub fn var(var: Var) -> Self {
        Self::term(Monomial::power(var, 1), Int::ONE)
    }

    /// The terms, leading one first.
    pub fn terms(&self) -> &[(Monomial, Int)] {
        &self.0
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether this is 1.
    pub fn is_one(&self) -> bool {
        matches!(self.terms(), [(m, c)] if m.is_one() && c.is_one())
    }

    /// The value, if there is no variable.
    pub fn constant(&self) -> Option<Int> {
        match self.terms() {
            [] => Some(Int::ZERO),
            [(m, c)] if m.is_one() => Some(c.clone()),
            _ => None,
        }
    }

    /// Whether there is no variable.
    pub fn is_constant(&self) -> bool {
        self.0.first().is_none_or(|term| term.0.is_one())
    }

    /// The variables that occur, rising.
    pub fn vars(&self) -> Vec<Var> {
        budget::spend(1 + self.0.len() as u64 / 2);
        // A set of bits holds the variables of nearly every claim.
        let (mut low, mut high) = (0_u128, BTreeSet::new());
        for (var, _) in self.0.iter().flat_map(|term| term.0.powers()) {
            match 1_u128.checked_shl(var.0.into()) {
                Some(bit) => low |= bit,
                None => drop(high.insert(var)),
            }
        }
        let mut vars = Vec::with_capacity(low.count_ones() as usize + high.len());
        while low != 0 {
            vars.push(Var(low.trailing_zeros() as u16));
            low &= low - 1;
        }
        vars.extend(high);
        vars
    }

    /// The degree in one variable; 0 for the zero polynomial.
    pub fn degree(&self, var: Var) -> u32 {
        budget::spend(self.0.len() as u64 / 4);
        self.0
            .iter()
            .map(|term| term.0.degree(var))
            .max()
            .unwrap_or(0)
    }

    /// Whether a variable occurs.
    pub fn contains(&self, var: Var) -> bool {
        budget::spend(self.0.len() as u64 / 8);
        self.0.iter().any(|term| term.0.degree(var) > 0)
    }

    /// The coefficients of the powers of `var`, lowest first. Empty for 0.
    pub fn coefficients(&self, var: Var) -> Vec<Self> {
        let mut parts: Vec<Vec<_>> = Vec::new();
        for (monomial, coefficient) in self.terms() {
            let power = monomial.degree(var) as usize;
            if parts.len() <= power {
                parts.resize(power + 1, Vec::new());
            }
            parts[power].push((monomial.filter(|v| v != var), coefficient.clone()));
        }
        parts.into_iter().map(Self::from_sorted).collect()
    }

    /// The inverse of [`coefficients`](Self::coefficients).
    pub fn from_coefficients(var: Var, coefficients: &[Self]) -> Self {
        let terms = coefficients.iter().zip(0..);
        Self::sum(terms.map(|(c, k)| c.times_term(&Monomial::power(var, k), &Int::ONE)))
    }

    /// This as a polynomial in the variables that `outer` accepts: their monomials, falling, each
    /// with its coefficient.
    pub fn collect(&self, outer: impl Fn(Var) -> bool) -> Vec<(Monomial, Self)> {
        budget::spend(2 * self.0.len() as u64);
        let mut groups: BTreeMap<Monomial, Vec<_>> = BTreeMap::new();
        for (monomial, coefficient) in self.terms() {
            let inner = monomial.filter(|v| !outer(v));
            groups
                .entry(monomial.filter(&outer))
                .or_default()
                .push((inner, coefficient.clone()));
        }
        groups
            .into_iter()
            .rev()
            .map(|(m, terms)| (m, Self::from_sorted(terms)))
            .collect()
    }

    fn times_term(&self, monomial: &Monomial, coefficient: &Int) -> Self {
        if coefficient.is_zero() {
            return Self::from(0);
        }
        if monomial.is_one() && coefficient.is_one() {
            return self.clone();
        }
        Self::from_sorted(
            self.0
                .iter()
                .map(|(m, c)| (m.times(monomial), c * coefficient))
                .collect(),
        )
    }

    /// This times an integer.
    pub fn scale(&self, factor: &Int) -> Self {
        self.times_term(&Monomial::default(), factor)
    }

    /// This to a power.
    pub fn pow(&self, exponent: u32) -> Self {
        if let Some(value) = self.constant() {
            return value.pow(exponent).into();
        }
        let degree = self
            .0
            .iter()
            .flat_map(|term| term.0.powers())
            .map(|p| p.1)
            .max();
        budget::check_degree(u64::from(degree.unwrap_or(0)) * u64::from(exponent));
        // For sparse polynomials this beats repeated squaring.
        (0..exponent).fold(Self::from(1), |power, _| power * self)
    }

    /// The partial derivative.
    pub fn derivative(&self, var: Var) -> Self {
        let x = Monomial::power(var, 1);
        let lower =
            |(m, c): &(Monomial, Int)| Some((m.over(&x)?, c * Int::from(i64::from(m.degree(var)))));
        Self::from_sorted(self.0.iter().filter_map(lower).collect())
    }

    /// The gcd of the coefficients, with the sign of the leading one, and this divided by it.
    pub fn split_content(&self) -> (Int, Self) {
        let Some((_, leading)) = self.0.first() else {
            return (Int::ZERO, self.clone());
        };
        let mut content = Int::ZERO;
        for (_, coefficient) in self.terms() {
            content = content.gcd(coefficient);
            if content.is_one() {
                break;
            }
        }
        if leading.sign().is_lt() {
            content = -content;
        }
        if content.is_one() {
            return (content, self.clone());
        }
        let terms = self
            .0
            .iter()
            .map(|(m, c)| (m.clone(), c / &content))
            .collect();
        (content, Self::from_sorted(terms))
    }

    /// This without its content, and with a positive leading coefficient.
    pub fn primitive(&self) -> Self {
        self.split_content().1
    }

    /// This without its content, and with the same sign at every point.
    pub fn reduced(&self) -> Self {
        let (content, primitive) = self.split_content();
        if content.sign().is_lt() {
            -primitive
        } else {
            primitive
        }
    }

    /// The greatest monomial that divides this, and the quotient.
    pub fn split_monomial(&self) -> (Monomial, Self) {
        let mut terms = self.0.iter().rev();
        let mut common = terms.next().map(|term| term.0.clone()).unwrap_or_default();
        for (monomial, _) in terms {
            if common.is_one() {
                break;
            }
            common = common.gcd(monomial);
        }
        if common.is_one() {
            return (common, self.clone());
        }
        let lower =
            |(m, c): &(Monomial, Int)| (m.over(&common).expect("a common divisor"), c.clone());
        let quotient = Self::from_sorted(self.0.iter().map(lower).collect());
        (common, quotient)
    }

    /// The quotient, if `divisor` divides this over the integers.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        let ((lead, lead_coefficient), tail) = divisor.0.split_first()?;
        if divisor.is_one() || self.is_zero() {
            return Some(self.clone());
        }
        let over_lead = |m: &Monomial, c: &Int| {
            let (quotient, rest) = c.div_rem(lead_coefficient);
            m.over(lead)
                .filter(|_| rest.is_zero())
                .map(|m| (m, quotient))
        };
        if tail.is_empty() {
            let terms = self.0.iter().map(|(m, c)| over_lead(m, c));
            return terms.collect::<Option<_>>().map(Self::from_sorted);
        }
        let last = self.0.last()?.0.over(&tail.last()?.0)?;
        budget::spend(self.0.len() as u64);
        let mut rest: BTreeMap<Monomial, Int> = self.0.iter().rev().cloned().collect();
        let mut quotient = Vec::new();
        while let Some((monomial, coefficient)) = rest.pop_last() {
            let (m, c) = over_lead(&monomial, &coefficient).filter(|term| term.0 >= last)?;
            budget::spend(4 * divisor.0.len() as u64);
            budget::check_terms(rest.len());
            for (n, d) in tail {
                match rest.entry(m.times(n)) {
                    Entry::Vacant(slot) => drop(slot.insert(-(&c * d))),
                    Entry::Occupied(mut slot) => match slot.get() - &c * d {
                        left if left.is_zero() => drop(slot.remove()),
                        left => drop(slot.insert(left)),
                    },
                }
            }
            quotient.push((m, c));
        }
        Some(Self::from_sorted(quotient))
    }

    /// This with `numerator / denominator` for `var`, times `denominator` to the degree in `var`.
    pub fn substitute(&self, var: Var, numerator: &Self, denominator: &Self) -> Self {
        if let (Some(n), Some(d)) = (numerator.constant(), denominator.constant()) {
            return self.substitute_integers(var, &n, &d);
        }
        let mut coefficients = self.coefficients(var);
        let mut value = coefficients.pop().unwrap_or_else(|| 0.into());
        let mut power = Self::from(1);
        for coefficient in coefficients.iter().rev() {
            power = power * denominator;
            value = value * numerator + coefficient * &power;
        }
        value
    }

    /// This with a number for `var`, times that number's denominator to the degree in `var`.
    pub fn at(&self, var: Var, value: &Rational) -> Self {
        self.substitute_integers(var, value.numer(), value.denom())
    }

    fn substitute_integers(&self, var: Var, n: &Int, d: &Int) -> Self {
        let degree = self.degree(var);
        if degree == 0 {
            return self.clone();
        }
        let mut weights = vec![None; degree as usize + 1];
        let weigh = |(m, c): &(Monomial, Int)| {
            let k = m.degree(var);
            let weight = weights[k as usize].get_or_insert_with(|| n.pow(k) * d.pow(degree - k));
            (m.filter(|v| v != var), c * &*weight)
        };
        Self::from_terms(self.0.iter().map(weigh).collect())
    }

    /// The value at a point.
    pub fn evaluate(&self, value: &impl Fn(Var) -> Rational) -> Rational {
        let (mut poly, mut denominator) = (self.clone(), Int::ONE);
        for var in self.vars() {
            let value = value(var);
            denominator = denominator * value.denom().pow(poly.degree(var));
            poly = poly.at(var, &value);
        }
        Rational::new(poly.constant().expect("no variable is left"), denominator)
    }

    fn merge(&self, other: &Self, sign: impl Fn(&Int) -> Int) -> Self {
        if other.is_zero() {
            return self.clone();
        }
        let mut terms = Vec::with_capacity(self.0.len() + other.0.len());
        let mut left = self.0.iter().peekable();
        for (monomial, coefficient) in other.terms() {
            terms.extend(std::iter::from_fn(|| left.next_if(|t| t.0 > *monomial)).cloned());
            let mut sum = sign(coefficient);
            if let Some((_, same)) = left.next_if(|t| t.0 == *monomial) {
                sum = sum + same;
            }
            if !sum.is_zero() {
                terms.push((monomial.clone(), sum));
            }
        }
        terms.extend(left.cloned());
        Self::from_sorted(terms)
    }
}

impl From<Int> for Poly {
    fn from(value: Int) -> Self {
        Self::term(Monomial::default(), value)
    }
}

impl From<i64> for Poly {
    fn from(value: i64) -> Self {
        Int::from(value).into()
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: &Poly) -> Poly {
        self.merge(other, Int::clone)
    }
}

impl Sub for &Poly {
    type Output = Poly;
    fn sub(self, other: &Poly) -> Poly {
        self.merge(other, |c| -c)
    }
}

impl Mul for &Poly {
    type Output = Poly;
    fn mul(self, other: &Poly) -> Poly {
        let (short, long) = if self.0.len() < other.0.len() {
            (self, other)
        } else {
            (other, self)
        };
        match short.terms() {
            [] => return short.clone(),
            [(m, c)] if !long.is_one() => return long.times_term(m, c),
            [_] => return short.clone(),
            [(m, c), (n, d)] => return long.times_term(m, c) + long.times_term(n, d),
            _ => {}
        }
        budget::spend(2 * short.0.len() as u64 * long.0.len() as u64);
        let mut sums: FxHashMap<Monomial, Int> = FxHashMap::default();
        sums.reserve(2 * long.0.len());
        for (m, c) in short.terms() {
            for (n, d) in long.terms() {
                let sum = sums.entry(m.times(n)).or_insert(Int::ZERO);
                *sum = &*sum + c * d;
            }
            budget::check_terms(sums.len());
        }
        let mut terms: Vec<_> = sums.into_iter().filter(|term| !term.1.is_zero()).collect();
        budget::spend(2 * terms.len() as u64);
        terms.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        Poly::from_sorted(terms)
    }
}

impl Neg for &Poly {
    type Output = Poly;
    fn neg(self) -> Poly {
        self.scale(&Int::from(-1))
    }
}

forward_ring!(Poly);
