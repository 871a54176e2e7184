//! Signs, enclosures and decimals of forms without symbols.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::{Atom, Failure, Forms};
use crate::{Algebraic, Interval, RatFunc, Rational, Var};

/// Enclosures of transcendental numbers are narrowed this far before their sign is given up.
const MOST_BITS: u32 = 512;

fn doubling() -> impl Iterator<Item = u32> {
    (0..).map(|k| 64 << k).take_while(|&bits| bits <= MOST_BITS)
}

fn beyond_enclosures() -> Failure {
    Failure::Unsupported("no enclosure is found: an argument of exp, sin or cos passes the limit of 65536, or a divisor is too near zero".into())
}

impl Forms {
    /// The sign of a form without symbols. It is always found for an algebraic one.
    pub fn sign(&self, value: &RatFunc) -> Result<Ordering, Failure> {
        if let Some(value) = value.constant() {
            return Ok(value.sign());
        }
        if self.is_algebraic(value) {
            let odd = value
                .denominator()
                .iter()
                .filter(|f| f.1 % 2 == 1)
                .map(|f| &f.0);
            let signs = odd
                .chain([value.numerator()])
                .map(|poly| self.tower.sign(poly) as i8);
            return Ok((signs.product::<i8>() * value.scale().sign() as i8).cmp(&0));
        }
        if !self.symbols(value).is_empty() {
            return Err(Failure::Unsupported("it is not a constant".into()));
        }
        if let Some(sign) = self.enclose(value, 64).and_then(|rough| rough.sign()) {
            return Ok(sign);
        }
        if self.is_zero(value) || self.is_closed_turn(value) {
            return Ok(Ordering::Equal);
        }
        let mut failure = beyond_enclosures();
        for enclosure in doubling().filter_map(|bits| self.enclose(value, bits)) {
            if let Some(sign) = enclosure.sign() {
                return Ok(sign);
            }
            let places = -enclosure.abs().upper().log2().min(-1) - 1;
            failure = Failure::Unresolved((places * 3 / 10) as u32);
        }
        Err(failure)
    }

    /// An enclosure of a form without symbols, computed with `bits` bits.
    pub fn enclose(&self, value: &RatFunc, bits: u32) -> Option<Interval> {
        if !self.symbols(value).is_empty() {
            return None;
        }
        let of = |value: &RatFunc, known: &BTreeMap<Var, Interval>| {
            let poly =
                |poly: &crate::Poly| Interval::of_poly(poly, &|var| known[&var].clone(), bits);
            let above = poly(value.numerator()) * Interval::from(value.scale().clone());
            let divide = |q: Interval, (factor, power): &(_, u32)| {
                Some(q * poly(factor).recip()?.pow(*power))
            };
            value.denominator().iter().try_fold(above, divide)
        };
        let mut known = BTreeMap::new();
        for var in self.atoms_in(value.vars()) {
            let of = |value| of(value, &known);
            let enclosure = match self.atom(var)? {
                _ if self.tower.get(var).is_some() => {
                    self.tower.enclose(&crate::Poly::var(var), bits)
                }
                Atom::Symbol(_) | Atom::Root(_) => return None,
                Atom::Radical(order, a) => of(a)?.root(*order, bits)?,
                Atom::Abs(a) => of(a)?.abs(),
                Atom::Max(a, b) => of(a)?.max(&of(b)?),
                Atom::Min(a, b) => -(-of(a)?).max(&-of(b)?),
                Atom::Pi => Interval::pi(bits)?,
                Atom::Exp(a) => of(a)?.exp(bits)?,
                Atom::Sin(a) => of(a)?.sin(bits)?,
                Atom::Cos(a) => of(a)?.cos(bits)?,
                Atom::Atan(a) => of(a)?.atan(bits)?,
                Atom::Log(a) => of(a)?.log(bits)?,
            };
            known.insert(var, enclosure.rounded(bits));
        }
        of(value, &known)
    }

    /// An enclosure of a form without symbols, whose width is at most 2^-`bits` of its value.
    pub fn enclose_closely(&self, value: &RatFunc, bits: u32) -> Result<Interval, Failure> {
        if self.sign(value)?.is_eq() {
            return Ok(Rational::ZERO.into());
        }
        let close =
            |e: &Interval| e.width() * Rational::power_of_two(bits.into()) <= *e.abs().lower();
        let attempts = (0..8).filter_map(|k| self.enclose(value, (bits + 24) << k));
        attempts
            .into_iter()
            .find(close)
            .ok_or_else(beyond_enclosures)
    }

    /// A form without symbols as a decimal with `digits` significant digits.
    pub fn decimal(&self, value: &RatFunc, digits: usize) -> Result<String, Failure> {
        Ok(self
            .enclose_closely(value, 4 * digits as u32 + 8)?
            .midpoint()
            .to_decimal(digits))
    }

    /// A constant of another family as one of this, with any root shown as one in the symbol `name`.
    pub fn import(&mut self, from: &Self, value: &RatFunc, name: Var) -> Option<RatFunc> {
        let mut images = BTreeMap::new();
        let image = |value: &RatFunc, images: &BTreeMap<Var, RatFunc>| {
            let poly = |poly: &crate::Poly| {
                let term = |(monomial, c): &(crate::Monomial, crate::Int)| {
                    let start = RatFunc::from(Rational::from(c.clone()));
                    monomial.powers().try_fold(start, |product, (var, k)| {
                        Some(product * images.get(&var)?.pow(k))
                    })
                };
                Some(RatFunc::sum(
                    &poly.terms().iter().map(term).collect::<Option<Vec<_>>>()?,
                ))
            };
            let (above, below) = value.fraction();
            Some(poly(&above)? * poly(&below)?.recip()?)
        };
        for var in from.atoms_in(value.vars()) {
            let own = match from.algebraic(&RatFunc::var(var)) {
                Some(number) => self.number(&number, name),
                None => {
                    let atom = from
                        .atom(var)?
                        .with_arguments(|a| image(a, &images).ok_or_else(Failure::division));
                    self.apply(atom.ok()?).ok()?
                }
            };
            images.insert(var, own);
        }
        Some(self.lower_powers(image(value, &images)?))
    }

    /// An algebraic constant as a root of a polynomial with integer coefficients.
    pub fn algebraic(&self, value: &RatFunc) -> Option<Algebraic> {
        if !self.is_algebraic(value) {
            return None;
        }
        let (var, mut point) = (self.unused(), self.tower.clone());
        let root = point
            .roots((RatFunc::var(var) - value).numerator(), var)?
            .pop()?;
        point.push(var, root);
        point.algebraic(var)
    }
}
