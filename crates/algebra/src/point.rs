//! Points whose coordinates are real algebraic numbers, each defined over the ones before it.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use crate::poly::{pseudo_divide, subresultants};
use crate::{Algebraic, Int, Interval, Poly, Rational, UPoly, Var, budget};

/// Values for some variables, at which the sign of any polynomial in them is decided exactly.
///
/// Signs come from enclosures. Where those do not leave zero, a gcd with the last coordinate's
/// polynomial settles whether the value is zero, so no polynomial is ever factored.
#[derive(Clone, Debug, Default)]
pub struct Point(Vec<(Var, Coordinate)>);

/// A real number: a rational, or a root of a polynomial over the earlier coordinates of a [`Point`].
#[derive(Clone, Debug)]
pub struct Coordinate(Rc<Root>);

#[derive(Debug)]
struct Root {
    /// At the point: square-free, with a positive leading coefficient. Unused for a rational.
    poly: Poly,
    /// The polynomial as it was given, in the same variables. Its coefficients are far shorter, but the
    /// root may be repeated in it.
    source: Poly,
    /// Holds this root and no other. If the ends differ, neither is a root.
    bounds: RefCell<Interval>,
    /// The bounds before any narrowing, which are the shortest to write.
    first: Interval,
}

impl From<Rational> for Coordinate {
    fn from(value: Rational) -> Self {
        Self::new(0.into(), value.into())
    }
}

impl Coordinate {
    fn new(poly: Poly, bounds: Interval) -> Self {
        Self::with_source(poly.clone(), poly, bounds)
    }

    fn with_source(poly: Poly, source: Poly, bounds: Interval) -> Self {
        Self(Rc::new(Root {
            poly,
            source,
            first: bounds.clone(),
            bounds: bounds.into(),
        }))
    }

    /// The number as a value for `var`.
    pub fn from_algebraic(number: &Algebraic, var: Var) -> Self {
        Self::new(
            number.polynomial().to_poly(var).primitive(),
            number.bounds(),
        )
    }

    /// The same number as a value for another variable.
    pub(crate) fn renamed(&self, from: Var, to: Var) -> Self {
        let rename = |poly: &Poly| poly.substitute(from, &Poly::var(to), &1.into());
        Self(Rc::new(Root {
            poly: rename(&self.0.poly),
            source: rename(&self.0.source),
            bounds: self.0.bounds.clone(),
            first: self.0.first.clone(),
        }))
    }

    /// The widest bounds known to hold no other root of the polynomial.
    pub fn first_bounds(&self) -> &Interval {
        &self.0.first
    }

    /// The value, if it is known to be rational.
    pub fn rational(&self) -> Option<Rational> {
        let bounds = self.0.bounds.borrow();
        (bounds.lower() == bounds.upper()).then(|| bounds.lower().clone())
    }

    /// An enclosure. Unless it is a point, the value lies strictly inside.
    pub fn bounds(&self) -> Interval {
        self.0.bounds.borrow().clone()
    }

    /// For an irrational value, the polynomial of which it is the one root within its bounds.
    pub fn polynomial(&self) -> &Poly {
        &self.0.poly
    }
}

impl Point {
    /// Gives `var` a value, which must have been made for `var` over this point.
    pub fn push(&mut self, var: Var, value: Coordinate) {
        self.0.push((var, value));
    }

    /// Takes the last value away.
    pub fn pop(&mut self) {
        self.0.pop();
    }

    /// The variables and their values, in order.
    pub fn coordinates(&self) -> &[(Var, Coordinate)] {
        &self.0
    }

    /// The value of a variable.
    pub fn get(&self, var: Var) -> Option<&Coordinate> {
        self.0.iter().find(|c| c.0 == var).map(|c| &c.1)
    }

    /// A polynomial that is a positive multiple of `poly` at this point, whatever the other variables
    /// are: rationals are put in, and powers of roots lowered.
    pub fn specialize(&self, poly: &Poly) -> Poly {
        let mut poly = poly.clone();
        budget::spend(1 + self.0.len() as u64 / 4);
        for (var, value) in self.0.iter().rev() {
            if poly.is_constant() {
                break;
            }
            if let Some(value) = value.rational() {
                poly = poly.at(*var, &value);
            } else if poly.contains(*var) && poly.degree(*var) >= value.0.poly.degree(*var) {
                let rest =
                    pseudo_divide(&poly.coefficients(*var), &value.0.poly.coefficients(*var)).1;
                poly = Poly::from_coefficients(*var, &rest).reduced();
            }
        }
        poly
    }

    /// The sign of a polynomial in this point's variables.
    ///
    /// # Panics
    /// If it holds another variable.
    pub fn sign(&self, poly: &Poly) -> Ordering {
        let poly = self.specialize(poly);
        if let Some(value) = poly.constant() {
            return value.sign();
        }
        let mut bits = 16;
        loop {
            if let Some(sign) = self.enclose(&poly, bits).sign() {
                return sign;
            }
            if bits == 32 && self.is_root(&poly) {
                return Ordering::Equal;
            }
            bits *= 2;
        }
    }

    /// An enclosure of a polynomial's value, from coordinates known to 2^-`bits`.
    pub fn enclose(&self, poly: &Poly, bits: u32) -> Interval {
        let bounds = |var| {
            let value = self.get(var).expect("a value for each variable");
            self.narrow(var, value, bits);
            value.bounds().rounded(bits + 16)
        };
        let boxes: Vec<_> = poly
            .vars()
            .into_iter()
            .map(|var| (var, bounds(var)))
            .collect();
        let look_up = |var| boxes.iter().find(|b| b.0 == var).expect("listed").1.clone();
        Interval::of_poly(poly, &look_up, bits + 16)
    }

    /// Whether a polynomial is zero here for all values of the other variables.
    pub fn annuls(&self, poly: &Poly) -> bool {
        let parts = self.specialize(poly).collect(|var| self.get(var).is_none());
        parts.iter().all(|part| self.sign(&part.1).is_eq())
    }

    fn is_root(&self, poly: &Poly) -> bool {
        let Some((var, value)) = self.0.iter().rev().find(|c| poly.contains(c.0)) else {
            return poly.is_zero();
        };
        if let Some(value) = value.rational() {
            return self.sign(&poly.at(*var, &value)).is_eq();
        }
        let trimmed = self.trimmed(poly, *var);
        if trimmed.len() < 2 {
            return trimmed.is_empty();
        }
        let common = self.gcd(
            &Poly::from_coefficients(*var, &trimmed),
            &value.0.poly,
            *var,
        );
        let bounds = value.bounds();
        self.sign(&common.at(*var, bounds.lower())) != self.sign(&common.at(*var, bounds.upper()))
    }

    /// The coefficients in `var`, without leading ones that vanish here.
    fn trimmed(&self, poly: &Poly, var: Var) -> Vec<Poly> {
        let mut coefficients = poly.coefficients(var);
        while coefficients.pop_if(|c| self.sign(c).is_eq()).is_some() {}
        coefficients
    }

    /// The gcd here of two polynomials in `var` whose leading coefficients do not vanish here.
    fn gcd(&self, a: &Poly, b: &Poly, var: Var) -> Poly {
        if a.vars() == [var] && b.vars() == [var] {
            return a.gcd(b);
        }
        let chain = subresultants(a.coefficients(var), b.coefficients(var));
        let keeps_degree = |member: &&Vec<Poly>| self.sign(&member[member.len() - 1]).is_ne();
        let last = chain
            .iter()
            .rev()
            .find(keeps_degree)
            .expect("an input keeps its degree");
        Poly::from_coefficients(var, last)
    }

    /// Narrows the bounds of a value for `var` to 2^-`bits`.
    fn narrow(&self, var: Var, value: &Coordinate, bits: u32) {
        let mut bounds = value.bounds();
        let goal = Rational::power_of_two(-i64::from(bits));
        if bounds.width() <= goal {
            return;
        }
        if let Some(poly) = UPoly::from_poly(&value.0.poly, var) {
            let (lower, upper) = poly.narrow(bounds.lower(), bounds.upper(), bits.into());
            bounds = Interval::new(lower, upper);
        } else {
            let sign = |x: &Rational| self.sign(&value.0.poly.at(var, x));
            let left = sign(bounds.lower());
            while bounds.width() > goal {
                let middle = bounds.midpoint();
                bounds = match sign(&middle) {
                    Ordering::Equal => middle.into(),
                    same if same == left => Interval::new(middle, bounds.upper().clone()),
                    _ => Interval::new(bounds.lower().clone(), middle),
                };
            }
        }
        value.0.bounds.replace(bounds);
    }

    /// The distinct real roots in `var`, rising, of a polynomial in it and this point's variables.
    /// `None` if the polynomial vanishes for every value of `var`.
    pub fn roots(&self, poly: &Poly, var: Var) -> Option<Vec<Coordinate>> {
        let given = poly;
        let coefficients = self.trimmed(&self.specialize(poly), var);
        if coefficients.len() < 2 {
            return (!coefficients.is_empty()).then(Vec::new);
        }
        let mut poly = Poly::from_coefficients(var, &coefficients);
        if poly.vars() != [var] {
            poly = poly
                .divide(&poly.content_in(var))
                .expect("the content divides");
        }
        if let Some(poly) = UPoly::from_poly(&poly, var) {
            return Some(
                poly.real_roots()
                    .iter()
                    .map(|r| Coordinate::from_algebraic(r, var))
                    .collect(),
            );
        }
        let repeated = self.gcd(&poly, &poly.derivative(var), var);
        if repeated.contains(var) {
            let repeated = self.specialize(&repeated);
            let quotient = pseudo_divide(&poly.coefficients(var), &repeated.coefficients(var)).0;
            poly = self.specialize(&Poly::from_coefficients(var, &quotient));
        }
        if self.sign(poly.coefficients(var).last()?).is_lt() {
            poly = -poly;
        }
        let rationals = self
            .0
            .iter()
            .filter_map(|(var, value)| Some((*var, value.rational()?)));
        let source = rationals.fold(given.clone(), |source, (var, value)| source.at(var, &value));
        let source = if source.vars() == poly.vars() {
            source
        } else {
            poly.clone()
        };
        let found = self.isolate(&poly, var);
        Some(
            found
                .into_iter()
                .map(|bounds| Coordinate::with_source(poly.clone(), source.clone(), bounds))
                .collect(),
        )
    }

    /// Bisection by Descartes' rule of signs, for a square-free polynomial.
    fn isolate(&self, poly: &Poly, var: Var) -> Vec<Interval> {
        let coefficients = poly.coefficients(var);
        let degree = coefficients.len() - 1;
        let mut bits = 16;
        let lead = loop {
            match self.enclose(&coefficients[degree], bits).recip() {
                Some(reciprocal) => break reciprocal,
                None => bits *= 2,
            }
        };
        let growth = |k: usize| {
            let ratio = (self.enclose(&coefficients[k], bits) * &lead)
                .abs()
                .upper()
                .floor();
            (ratio.bits() + 1).div_ceil((degree - k) as u64)
        };
        let bound = Rational::from(Int::ONE.shl((0..degree).map(growth).max().unwrap_or(0) + 1));
        let is_root = |x: &Rational| self.sign(&poly.at(var, x)).is_eq();
        let (mut found, mut open) = (Vec::new(), vec![Interval::new(-&bound, bound)]);
        while let Some(span) = open.pop() {
            // x = (a + b t)/(1 + t) takes (0, inf) onto the span.
            let (a, b, t) = (span.lower(), span.upper(), Poly::var(var));
            let above = Poly::from(a.numer() * b.denom()) + t.scale(&(b.numer() * a.denom()));
            let below = (t + Poly::from(1)).scale(&(a.denom() * b.denom()));
            let image = poly.substitute(var, &above, &below).coefficients(var);
            let signs: Vec<_> = image
                .iter()
                .map(|c| self.sign(c))
                .filter(|s| s.is_ne())
                .collect();
            match signs.windows(2).filter(|pair| pair[0] != pair[1]).count() {
                0 => {}
                1 if !is_root(a) && !is_root(b) => found.push(span),
                _ => {
                    let middle = span.midpoint();
                    if is_root(&middle) {
                        found.push(middle.clone().into());
                    }
                    open.push(Interval::new(a.clone(), middle.clone()));
                    open.push(Interval::new(middle, b.clone()));
                }
            }
        }
        found.sort_by(|a, b| a.lower().cmp(b.lower()));
        found
    }

    /// Compares two values for `var` over this point. Afterwards the bounds of different values are
    /// apart.
    pub fn compare(&self, var: Var, a: &Coordinate, b: &Coordinate) -> Ordering {
        let (mut bits, mut tested) = (2, false);
        loop {
            let (x, y) = (a.bounds(), b.bounds());
            if x.upper() < y.lower() {
                return Ordering::Less;
            }
            if y.upper() < x.lower() {
                return Ordering::Greater;
            }
            let vanishes = |poly: &Poly, x: &Rational| self.sign(&poly.at(var, x)).is_eq();
            let equal = match (a.rational(), b.rational()) {
                (Some(_), Some(_)) => true,
                (Some(x), None) => vanishes(&b.0.poly, &x),
                (None, Some(y)) => vanishes(&a.0.poly, &y),
                (None, None) if bits >= 16 && !tested => {
                    tested = true;
                    let common = self.gcd(&a.0.poly, &b.0.poly, var);
                    let (lower, upper) = (x.lower().max(y.lower()), x.upper().min(y.upper()));
                    self.sign(&common.at(var, lower)) != self.sign(&common.at(var, upper))
                }
                (None, None) => false,
            };
            if equal {
                return Ordering::Equal;
            }
            bits *= 2;
            self.narrow(var, a, bits);
            self.narrow(var, b, bits);
        }
    }

    /// Adds values for `var` to a rising list, unless they are in it.
    pub fn merge(&self, var: Var, list: &mut Vec<Coordinate>, values: Vec<Coordinate>) {
        for value in values {
            match list.binary_search_by(|listed| self.compare(var, listed, &value)) {
                Err(at) => list.insert(at, value),
                Ok(at) if value.rational().is_some() => list[at] = value,
                Ok(_) => {}
            }
        }
    }

    /// The simplest rational strictly between two different values for `var`; `None` is infinite.
    pub fn between(
        &self,
        var: Var,
        lower: Option<&Coordinate>,
        upper: Option<&Coordinate>,
    ) -> Rational {
        if let (Some(lower), Some(upper)) = (lower, upper) {
            assert!(self.compare(var, lower, upper).is_lt(), "an empty interval");
        }
        // The simplest number between the outer bounds is the answer once it clears the inner ones.
        let mut bits = 4;
        loop {
            let (a, b) = (lower.map(Coordinate::bounds), upper.map(Coordinate::bounds));
            let (a, b) = (a.as_ref(), b.as_ref());
            let wide = Rational::simplest_between(a.map(Interval::lower), b.map(Interval::upper));
            if a.is_none_or(|a| *a.upper() <= wide) && b.is_none_or(|b| wide <= *b.lower()) {
                return wide;
            }
            if bits > 16 {
                return Rational::simplest_between(a.map(Interval::upper), b.map(Interval::lower));
            }
            lower
                .into_iter()
                .chain(upper)
                .for_each(|end| self.narrow(var, end, bits));
            bits *= 2;
        }
    }

    /// The value of `var` as a root of a polynomial with integer coefficients.
    ///
    /// `None` if `var` has no value, or in the rare case that its polynomial vanishes at a conjugate
    /// of this point.
    pub fn algebraic(&self, var: Var) -> Option<Algebraic> {
        let value = self.get(var)?;
        if let Some(value) = value.rational() {
            return Some(value.into());
        }
        let norm = |from_sources: bool| {
            let equation = |var: Var, value: &Coordinate| {
                let Root { poly, source, .. } = &*value.0;
                if from_sources && source.degree(var) <= 2 * poly.degree(var) {
                    source.clone()
                } else {
                    poly.clone()
                }
            };
            let mut norm = equation(var, value);
            for (other, below) in self.0.iter().rev().filter(|c| c.0 != var) {
                if let Some(below) = below.rational() {
                    norm = norm.at(*other, &below);
                } else if norm.contains(*other) {
                    norm = norm.resultant(&equation(*other, below), *other);
                }
            }
            (norm.vars() == [var]).then_some(norm)
        };

        let norm = norm(true).or_else(|| norm(false))?;
        // A repeated root has a factor of its own, of much lower degree.
        let factors = norm.factor().1;
        let mut roots: Vec<_> = factors
            .iter()
            .filter_map(|(factor, _)| UPoly::from_poly(factor, var))
            .flat_map(|factor| factor.real_roots())
            .collect();
        // The value is one of these different numbers, so enclosures rule out the others.
        let mut bits = 4;
        while roots.len() > 1 {
            self.narrow(var, value, bits);
            roots.retain(|root| {
                let (own, other) = (value.bounds(), root.enclose(bits));
                own.lower() <= other.upper() && other.lower() <= own.upper()
            });
            bits *= 2;
        }
        roots.pop()
    }
}
