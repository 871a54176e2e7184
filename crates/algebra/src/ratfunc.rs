//! Rational functions.

use std::hash::{Hash, Hasher};
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::{Int, Poly, Rational, Var, budget};

/// A quotient of polynomials in lowest terms, with its denominator factored.
///
/// Division by the zero function panics; [`recip`](Self::recip) does not.
#[derive(Clone)]
pub struct RatFunc {
    /// 0 only for the zero function, whose numerator is 1.
    scale: Rational,
    /// Primitive, with a positive leading coefficient.
    numerator: Poly,
    /// Distinct divisors of results of [`Poly::factor`], sorted, each coprime to the numerator.
    denominator: Vec<(Poly, u32)>,
}

type Factors = Vec<(Poly, u32)>;

fn merged(mut factors: Factors, combine: fn(u32, u32) -> u32) -> Factors {
    factors.retain(|f| f.1 > 0 && !f.0.is_one());
    factors.sort();
    factors.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        if same {
            kept.1 = combine(kept.1, later.1);
            budget::check_degree(kept.1.into());
        }
        same
    });
    factors
}

/// Divides what the two share out of both.
fn cancel(mut numerator: Poly, mut open: Factors) -> (Poly, Factors) {
    let mut kept = Vec::new();
    while let Some((factor, power)) = open.pop() {
        let common = numerator.gcd_with_factor(&factor);
        if common.is_constant() {
            kept.push((factor, power));
            continue;
        }
        numerator = numerator.divide(&common).expect("a gcd divides");
        let other = factor.divide(&common).expect("a gcd divides");
        open.extend(
            [(other, power), (common, power - 1)]
                .into_iter()
                .filter(|f| f.1 > 0 && !f.0.is_one()),
        );
    }
    (numerator, kept)
}

impl RatFunc {
    fn reduce(scale: Rational, numerator: &Poly, denominator: Factors) -> Self {
        if scale.is_zero() || numerator.is_zero() {
            return Self::from(0);
        }
        let (content, numerator) = numerator.split_content();
        let (numerator, denominator) = cancel(numerator, denominator);
        let denominator = merged(denominator, u32::add);
        Self {
            scale: scale * Rational::from(content),
            numerator,
            denominator,
        }
    }

    /// A variable.
    pub fn var(var: Var) -> Self {
        Poly::var(var).into()
    }

    /// The constant factor.
    pub fn scale(&self) -> &Rational {
        &self.scale
    }

    /// The numerator without the constant factor: primitive, with a positive leading coefficient.
    pub fn numerator(&self) -> &Poly {
        &self.numerator
    }

    /// The denominator's factors, each with a positive leading coefficient, and their powers.
    pub fn denominator(&self) -> &[(Poly, u32)] {
        &self.denominator
    }

    /// Integer polynomials whose quotient is this.
    pub fn fraction(&self) -> (Poly, Poly) {
        let below = Poly::product(&self.denominator).scale(self.scale.denom());
        (self.numerator.scale(self.scale.numer()), below)
    }

    /// Whether this is the zero function.
    pub fn is_zero(&self) -> bool {
        self.scale.is_zero()
    }

    /// The value, if there is no variable.
    pub fn constant(&self) -> Option<&Rational> {
        (self.numerator.is_one() && self.denominator.is_empty()).then_some(&self.scale)
    }

    fn polys(&self) -> impl Iterator<Item = &Poly> {
        std::iter::once(&self.numerator).chain(self.denominator.iter().map(|f| &f.0))
    }

    /// The variables that occur, rising.
    pub fn vars(&self) -> Vec<Var> {
        let mut vars: Vec<_> = self.polys().flat_map(Poly::vars).collect();
        vars.sort();
        vars.dedup();
        vars
    }

    /// Whether a variable occurs.
    pub fn contains(&self, var: Var) -> bool {
        self.polys().any(|poly| poly.contains(var))
    }

    /// One over this, unless it is the zero function.
    pub fn recip(&self) -> Option<Self> {
        (!self.is_zero()).then(|| Self {
            scale: self.scale.recip(),
            numerator: Poly::product(&self.denominator),
            denominator: merged(self.numerator.factor().1, u32::add),
        })
    }

    /// This to a power.
    pub fn pow(&self, exponent: u32) -> Self {
        let raise = |(factor, power): &(Poly, u32)| {
            budget::check_degree(u64::from(*power) * u64::from(exponent));
            (factor.clone(), power * exponent)
        };
        Self {
            denominator: merged(self.denominator.iter().map(raise).collect(), u32::add),
            numerator: self.numerator.pow(exponent),
            scale: Rational::new(
                self.scale.numer().pow(exponent),
                self.scale.denom().pow(exponent),
            ),
        }
    }

    /// The sum of many, over one common denominator.
    pub fn sum(parts: &[Self]) -> Self {
        if let [only] = parts {
            return only.clone();
        }
        if parts.iter().all(|part| part.constant().is_some()) {
            return parts
                .iter()
                .fold(Rational::ZERO, |sum, part| sum + &part.scale)
                .into();
        }
        let common = merged(
            parts.iter().flat_map(|p| p.denominator.clone()).collect(),
            u32::max,
        );
        let lcm = parts
            .iter()
            .map(|p| p.scale.denom())
            .fold(Int::ONE, |l, d| &l / l.gcd(d) * d);
        let widen = |part: &Self| {
            let own = |f: &Poly| {
                part.denominator
                    .iter()
                    .find(|g| g.0 == *f)
                    .map_or(0, |g| g.1)
            };
            let missing: Factors = common
                .iter()
                .map(|(f, k)| (f.clone(), k - own(f)))
                .collect();
            let weight = &lcm / part.scale.denom() * part.scale.numer();
            &part.numerator * Poly::product(&missing).scale(&weight)
        };
        let numerator = Poly::sum(parts.iter().map(widen));
        Self::reduce(Rational::new(Int::ONE, lcm), &numerator, common)
    }

    /// The partial derivative.
    pub fn derivative(&self, var: Var) -> Self {
        // With g the product of the distinct factors that move, (p/q)' = (p'g - p q'g/q) / (q g).
        let (mut product, mut logarithmic) = (Poly::from(1), Poly::from(0));
        let mut denominator = self.denominator.clone();
        for (factor, power) in denominator.iter_mut().filter(|f| f.0.contains(var)) {
            let own = factor.derivative(var).scale(&i64::from(*power).into());
            logarithmic = logarithmic * &*factor + own * &product;
            product = product * &*factor;
            *power += 1;
        }
        let numerator = self.numerator.derivative(var) * product - &self.numerator * logarithmic;
        Self::reduce(self.scale.clone(), &numerator, denominator)
    }

    /// This with `value` for `var`, unless the denominator then vanishes.
    pub fn substitute(&self, var: Var, value: &Self) -> Option<Self> {
        if !self.contains(var) {
            return Some(self.clone());
        }
        let (above, below) = value.fraction();
        let mut scale = self.scale.clone();
        let mut surplus = -i64::from(self.numerator.degree(var));
        let mut denominator = Vec::new();
        for (factor, power) in &self.denominator {
            if !factor.contains(var) {
                denominator.push((factor.clone(), *power));
                continue;
            }
            let (content, parts) = factor.substitute(var, &above, &below).factor();
            if content.is_zero() {
                return None;
            }
            scale = scale / Rational::from(content.pow(*power));
            denominator.extend(parts.into_iter().map(|(part, k)| (part, k * power)));
            surplus += i64::from(factor.degree(var) * power);
        }
        let mut numerator = self.numerator.substitute(var, &above, &below);
        let count = surplus.unsigned_abs() as u32;
        if surplus >= 0 {
            numerator = numerator * below.pow(count);
        } else {
            scale = scale / Rational::from(value.scale.denom().pow(count));
            denominator.extend(
                value
                    .denominator
                    .iter()
                    .map(|(f, k)| (f.clone(), k * count)),
            );
        }
        Some(Self::reduce(scale, &numerator, denominator))
    }

    /// The value at a point, unless the denominator vanishes there.
    pub fn evaluate(&self, value: &impl Fn(Var) -> Rational) -> Option<Rational> {
        let start = &self.scale * self.numerator.evaluate(value);
        self.denominator
            .iter()
            .try_fold(start, |quotient, (factor, power)| {
                let factor = factor.evaluate(value);
                (!factor.is_zero()).then(|| quotient / factor.pow(*power as i32))
            })
    }

    /// The coefficients of the powers of `var`, lowest first, if this is a polynomial in `var`.
    pub fn coefficients(&self, var: Var) -> Option<Vec<Self>> {
        let parts = self.numerator_in(var)?;
        Some(parts.iter().map(|part| self.with_numerator(part)).collect())
    }

    fn numerator_in(&self, var: Var) -> Option<Vec<Poly>> {
        let polynomial = self.denominator.iter().all(|f| !f.0.contains(var));
        polynomial.then(|| {
            self.numerator
                .scale(&(self.scale.sign() as i64).abs().into())
                .coefficients(var)
        })
    }

    pub(crate) fn with_numerator(&self, numerator: &Poly) -> Self {
        Self::reduce(self.scale.clone(), numerator, self.denominator.clone())
    }

    /// The coefficient of (1-x)^(n-k) x^k, binomial included, if this is a polynomial of degree at
    /// most `n` in `x` and `k <= n`.
    pub fn bernstein(&self, x: Var, n: u32, k: u32) -> Option<Self> {
        let parts = self
            .numerator_in(x)
            .filter(|p| k <= n && p.len() as u64 <= u64::from(n) + 1)?;
        budget::check_degree(n.into());
        let weighted = parts
            .iter()
            .zip(0..=k)
            .map(|(part, j)| part.scale(&binomial(n - j, k - j)));
        Some(self.with_numerator(&Poly::sum(weighted)))
    }

    /// The antiderivative that is 0 at `var = 0`, if this is a polynomial in `var`.
    pub fn integral(&self, var: Var) -> Option<Self> {
        let parts = self.numerator_in(var)?;
        let lcm = (1..=parts.len() as i64)
            .map(Int::from)
            .fold(Int::ONE, |l, k| &l / l.gcd(&k) * k);
        let mut raised = vec![Poly::from(0)];
        raised.extend(
            parts
                .iter()
                .zip(1..)
                .map(|(part, k)| part.scale(&(&lcm / Int::from(k)))),
        );
        let numerator = Poly::from_coefficients(var, &raised);
        Some(Self::reduce(
            &self.scale / Rational::from(lcm),
            &numerator,
            self.denominator.clone(),
        ))
    }
}

fn binomial(n: u32, k: u32) -> Int {
    let (n, k) = (i64::from(n), i64::from(k));
    (1..=k).fold(Int::ONE, |c, j| c * Int::from(n - k + j) / Int::from(j))
}

impl From<Rational> for RatFunc {
    fn from(scale: Rational) -> Self {
        Self {
            scale,
            numerator: 1.into(),
            denominator: Vec::new(),
        }
    }
}

impl From<i64> for RatFunc {
    fn from(value: i64) -> Self {
        Rational::from(value).into()
    }
}

impl From<Poly> for RatFunc {
    fn from(poly: Poly) -> Self {
        Self::reduce(Rational::ONE, &poly, Vec::new())
    }
}

impl Add for &RatFunc {
    type Output = RatFunc;
    fn add(self, other: &RatFunc) -> RatFunc {
        RatFunc::sum(&[self.clone(), other.clone()])
    }
}

impl Sub for &RatFunc {
    type Output = RatFunc;
    fn sub(self, other: &RatFunc) -> RatFunc {
        RatFunc::sum(&[self.clone(), -other])
    }
}

impl Mul for &RatFunc {
    type Output = RatFunc;
    fn mul(self, other: &RatFunc) -> RatFunc {
        if self.is_zero() || other.is_zero() {
            return 0.into();
        }
        let (a, mut below) = cancel(self.numerator.clone(), other.denominator.clone());
        let (b, more) = cancel(other.numerator.clone(), self.denominator.clone());
        below.extend(more);
        RatFunc {
            scale: &self.scale * &other.scale,
            numerator: a * b,
            denominator: merged(below, u32::add),
        }
    }
}

impl Div for &RatFunc {
    type Output = RatFunc;
    fn div(self, other: &RatFunc) -> RatFunc {
        self.mul(&other.recip().expect("division by the zero function"))
    }
}

impl Neg for &RatFunc {
    type Output = RatFunc;
    fn neg(self) -> RatFunc {
        RatFunc {
            scale: -&self.scale,
            ..self.clone()
        }
    }
}

forward_ring!(RatFunc);
forward_binary!(RatFunc: Div div);

impl PartialEq for RatFunc {
    /// Equal functions differ at most in how far their denominators are factored.
    fn eq(&self, other: &Self) -> bool {
        self.scale == other.scale
            && self.numerator == other.numerator
            && (self.denominator == other.denominator
                || Poly::product(&self.denominator) == Poly::product(&other.denominator))
    }
}

impl Eq for RatFunc {}

impl Hash for RatFunc {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.scale, &self.numerator).hash(state);
    }
}
