//! Dense polynomials in one variable, and the isolation of their real roots.

use std::cmp::Ordering;

use crate::{Algebraic, Int, Monomial, Poly, Rational, Var, budget};

/// A polynomial in one variable with integer coefficients, for questions of roots and signs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct UPoly(Vec<Int>);

const X: Var = Var(0);
/// The odd primes below 200.
const PRIMES: [u64; 45] = [
    3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97,
    101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151, 157, 163, 167, 173, 179, 181, 191, 193,
    197, 199,
];

impl UPoly {
    /// From coefficients, lowest power first.
    pub fn new(mut coefficients: Vec<Int>) -> Self {
        while coefficients.pop_if(|c| c.is_zero()).is_some() {}
        Self(coefficients)
    }

    /// From machine integers, lowest power first.
    pub fn from_i64(coefficients: &[i64]) -> Self {
        Self::new(coefficients.iter().map(|&c| c.into()).collect())
    }

    /// A positive multiple of the polynomial with these coefficients, lowest power first.
    pub fn from_rationals(coefficients: &[Rational]) -> Self {
        let lcm = coefficients
            .iter()
            .fold(Int::ONE, |l, c| &l / l.gcd(c.denom()) * c.denom());
        Self::new(
            coefficients
                .iter()
                .map(|c| &lcm / c.denom() * c.numer())
                .collect(),
        )
    }

    /// From a polynomial that holds no variable but `var`.
    pub fn from_poly(poly: &Poly, var: Var) -> Option<Self> {
        let mut coefficients = vec![Int::ZERO; poly.degree(var) as usize + 1];
        for (monomial, coefficient) in poly.terms() {
            if monomial.powers().any(|p| p.0 != var) {
                return None;
            }
            coefficients[monomial.degree(var) as usize] = coefficient.clone();
        }
        Some(Self::new(coefficients))
    }

    /// This as a polynomial in `var`.
    pub fn to_poly(&self, var: Var) -> Poly {
        let terms = self
            .0
            .iter()
            .zip(0..)
            .map(|(c, k)| (Monomial::power(var, k), c.clone()));
        Poly::from_terms(terms.collect())
    }

    pub(crate) fn vanishing_at(root: &Rational) -> Self {
        Self(vec![-root.numer(), root.denom().clone()])
    }

    /// The coefficients, lowest power first. The last is not 0.
    pub fn coefficients(&self) -> &[Int] {
        &self.0
    }

    /// The degree; 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// The value at `n/d`, times `d` to the degree.
    pub(crate) fn scaled_value(&self, n: &Int, d: &Int) -> Int {
        budget::spend(1 + self.0.len() as u64);
        let (mut value, mut power) = (Int::ZERO, Int::ONE);
        for coefficient in self.0.iter().rev() {
            value = value * n + coefficient * &power;
            power = power * d;
        }
        value
    }

    /// The sign at a point.
    pub fn sign_at(&self, x: &Rational) -> Ordering {
        self.scaled_value(x.numer(), x.denom()).sign()
    }

    fn from_x(poly: &Poly) -> Self {
        Self::from_poly(poly, X).expect("one variable")
    }

    pub(crate) fn gcd(&self, other: &Self) -> Self {
        Self::from_x(&self.to_poly(X).gcd(&other.to_poly(X)))
    }

    fn square_free(&self) -> Self {
        let poly = self.to_poly(X).primitive();
        let repeated = poly.gcd(&poly.derivative(X));
        Self::from_x(&poly.divide(&repeated).expect("a gcd divides"))
    }

    /// The distinct real roots, rising. The zero polynomial is given none.
    pub fn real_roots(&self) -> Vec<Algebraic> {
        match &self.0[..] {
            [] | [_] => return Vec::new(),
            [b, a] => return vec![Rational::new(-b, a.clone()).into()],
            _ => {}
        }
        let mut poly = self.square_free();
        let mut found = poly.isolate();
        if poly.may_have_rational_root() {
            let ends: Vec<_> = found
                .iter()
                .filter(|f| f.0 == f.1)
                .map(|f| f.0.clone())
                .collect();
            poly = poly.without(&ends);
            for (lower, upper) in found.iter_mut().filter(|f| f.0 != f.1) {
                if let Some(root) = poly.rational_root_between(lower, upper) {
                    poly = poly.without(std::slice::from_ref(&root));
                    (*lower, *upper) = (root.clone(), root);
                }
            }
        }
        found
            .into_iter()
            .map(|(lower, upper)| Algebraic::isolated(&poly, lower, upper))
            .collect()
    }

    pub(crate) fn rational_roots(&self) -> Vec<Rational> {
        if !self.may_have_rational_root() {
            return Vec::new();
        }
        self.real_roots()
            .iter()
            .filter_map(|root| root.as_rational().cloned())
            .collect()
    }

    fn without(&self, roots: &[Rational]) -> Self {
        let divide = |p: Poly, root| {
            p.divide(&Self::vanishing_at(root).to_poly(X))
                .expect("a root")
        };
        Self::from_x(&roots.iter().fold(self.to_poly(X), divide))
    }

    /// A rational root is a root modulo each prime that does not divide the leading coefficient.
    fn may_have_rational_root(&self) -> bool {
        // The longer the coefficients, the more it is worth to rule a root out.
        let primes = 10 + self.0.last().map_or(0, |lead| lead.bits() as usize / 16);
        PRIMES.into_iter().take(primes).all(|prime| {
            budget::spend(self.0.len() as u64 * (1 + prime / 8));
            let image: Vec<_> = self.0.iter().rev().map(|c| c.residue(prime)).collect();
            let is_root = |x| image.iter().fold(0, |value, c| (value * x + c) % prime) == 0;
            image[0] == 0 || (0..prime).any(is_root)
        })
    }

    /// The one root between the ends, if it is rational: then its denominator divides the leading
    /// coefficient.
    fn rational_root_between(&self, lower: &Rational, upper: &Rational) -> Option<Rational> {
        let lead = self.0.last()?.abs();
        let (lower, upper) = self.narrow(lower, upper, lead.bits() as i64 + 1);
        let candidate = Rational::new((&upper * Rational::from(lead.clone())).floor(), lead);
        (lower <= candidate && self.sign_at(&candidate).is_eq()).then_some(candidate)
    }

    /// Narrows an interval round one sign change to a width of 2^-`bits`, or onto the root itself.
    ///
    /// Abbott's quadratic refinement: the secant picks one of 2^k parts, and k doubles while it is
    /// right.
    pub(crate) fn narrow(
        &self,
        lower: &Rational,
        upper: &Rational,
        bits: i64,
    ) -> (Rational, Rational) {
        let mut d = lower.denom() / lower.denom().gcd(upper.denom()) * upper.denom();
        let mut a = &d / lower.denom() * lower.numer();
        let width = &d / upper.denom() * upper.numer() - &a;
        let mut k = 1;
        loop {
            let missing = width.bits() as i64 - d.bits() as i64 + 1 + bits;
            if missing <= 0 || width.is_zero() {
                return (
                    Rational::new(a.clone(), d.clone()),
                    Rational::new(a + width, d),
                );
            }
            k = k.min(missing as u64);
            let (left, right) = (
                self.scaled_value(&a, &d),
                self.scaled_value(&(&a + &width), &d),
            );
            let part = left.shl(k) / (&left - right);
            let (start, finer) = (a.shl(k) + part * &width, d.shl(k));
            let ends = [start.clone(), &start + &width];
            let signs = ends
                .each_ref()
                .map(|end| self.scaled_value(end, &finer).sign());
            if let Some(hit) = signs.iter().position(|sign| sign.is_eq()) {
                let root = Rational::new(ends[hit].clone(), finer);
                return (root.clone(), root);
            }
            if signs[0] != signs[1] {
                (a, d, k) = (start, finer, 2 * k);
            } else if k == 1 {
                let other = if signs[0] == left.sign() {
                    start + &width
                } else {
                    start - &width
                };
                (a, d) = (other, finer);
            } else {
                k /= 2;
            }
        }
    }

    /// For a square-free polynomial: rising, each root as a point or in an open interval of its own.
    fn isolate(&self) -> Vec<(Rational, Rational)> {
        let zero = self.0[0].is_zero();
        let rest = &self.0[usize::from(zero)..];
        let mirrored = rest
            .iter()
            .enumerate()
            .map(|(k, c)| if k % 2 == 1 { -c } else { c.clone() });
        let negative = positive_roots(mirrored.collect());
        let mut found: Vec<_> = negative.into_iter().rev().map(|(a, b)| (-b, -a)).collect();
        found.extend(zero.then_some((Rational::ZERO, Rational::ZERO)));
        found.extend(positive_roots(rest.to_vec()));
        found
    }
}

fn sign_changes(coefficients: &[Int]) -> usize {
    let signs: Vec<_> = coefficients
        .iter()
        .map(Int::sign)
        .filter(|s| s.is_ne())
        .collect();
    signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

/// p(x + 1).
fn shifted(mut p: Vec<Int>) -> Vec<Int> {
    budget::spend(4 + (p.len() * p.len()) as u64 / 8);
    for i in 0..p.len() {
        for j in (i..p.len() - 1).rev() {
            p[j] = &p[j] + &p[j + 1];
        }
    }
    p
}

/// Bisection by Descartes' rule of signs, below a bound on the roots.
fn positive_roots(p: Vec<Int>) -> Vec<(Rational, Rational)> {
    if sign_changes(&p) == 0 {
        return Vec::new();
    }
    let n = p.len() - 1;
    let growth = |k: usize| {
        (p[k].bits() + 1)
            .saturating_sub(p[n].bits())
            .div_ceil((n - k) as u64)
    };
    let bound = (0..n).map(growth).max().unwrap_or(0) + 1;
    let unit: Vec<_> = p.iter().zip(0..).map(|(c, k)| c.shl(k * bound)).collect();
    let mut found = Vec::new();
    // Each entry's polynomial has on (0, 1) the roots of `p` on (start, start + 1) 2^scale.
    let mut open = vec![(unit, Int::ZERO, bound as i64)];
    while let Some((q, start, scale)) = open.pop() {
        let at = |offset: i64| {
            Rational::from(&start + Int::from(offset)) * Rational::power_of_two(scale)
        };
        match sign_changes(&shifted(q.iter().rev().cloned().collect())) {
            0 => {}
            1 => found.push((at(0), at(1))),
            _ => {
                let left: Vec<_> = q
                    .iter()
                    .zip(0..)
                    .map(|(c, k)| c.shl(n as u64 - k))
                    .collect();
                let right = shifted(left.clone());
                if right[0].is_zero() {
                    let middle = at(0).midpoint(&at(1));
                    found.push((middle.clone(), middle));
                }
                open.push((right, start.shl(1) + Int::ONE, scale - 1));
                open.push((left, start.shl(1), scale - 1));
            }
        }
    }
    found.sort();
    found
}
