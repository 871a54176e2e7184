//! Cosines and sines that are algebraic: those of rational combinations of π and arctangents.

use super::{Atom, Forms};
use crate::{RatFunc, Rational, Var};

/// Angles are divided into at most this many parts, since the degree grows with it.
const MOST_PARTS: i64 = 24;

/// The largest multiple of an arctangent in a sum that is tested for zero.
const MOST_ARCS: i64 = 1000;

type Turn = (RatFunc, RatFunc);

impl Forms {
    pub(super) fn cosine_and_sine(&mut self, angle: &RatFunc) -> Option<Turn> {
        let mut total = (RatFunc::from(1), RatFunc::from(0));
        if angle.is_zero() {
            return Some(total);
        }
        if !angle.denominator().is_empty() {
            return None;
        }
        for (monomial, coefficient) in angle.numerator().terms() {
            let [(var, 1)] = monomial.powers().collect::<Vec<_>>()[..] else {
                return None;
            };
            let multiple = angle.scale() * Rational::from(coefficient.clone());
            let (mut count, parts) = (multiple.numer().to_i64()?, multiple.denom().to_i64()?);
            if parts <= MOST_PARTS && self.atom(var) == Some(&Atom::Pi) {
                count %= 2 * parts;
            }
            if parts > MOST_PARTS || count.abs() > 2 * MOST_PARTS {
                return None;
            }
            let (c, s) = self.part_of(var, parts)?;
            let s = s * RatFunc::from(count.signum());
            for _ in 0..count.abs() {
                let (x, y) = &total;
                total = (
                    self.lower_powers(x * &c - y * &s),
                    self.lower_powers(x * &s + y * &c),
                );
            }
        }
        Some(total)
    }

    /// Whether a whole combination of π and arctangents of constants is zero: it is then smaller than
    /// π, and the product of the powers of 1 + i t is real.
    pub(super) fn is_closed_turn(&self, value: &RatFunc) -> bool {
        let whole = value.numerator();
        let (mut x, mut y) = (RatFunc::from(1), RatFunc::from(0));
        for (monomial, count) in whole.terms() {
            let [(var, 1)] = monomial.powers().collect::<Vec<_>>()[..] else {
                return false;
            };
            match (
                self.atom(var),
                count.to_i64().filter(|k| k.abs() <= MOST_ARCS),
            ) {
                (Some(Atom::Pi), _) => {}
                (Some(Atom::Atan(t)), Some(count)) => {
                    let t = t * RatFunc::from(count.signum());
                    for _ in 0..count.abs() {
                        (x, y) = (
                            self.lower_powers(&x - &y * &t),
                            self.lower_powers(&x * &t + &y),
                        );
                    }
                }
                _ => return false,
            }
        }
        let size = self.enclose(&whole.clone().into(), 64);
        size.is_some_and(|size| *size.abs().upper() < 3.into()) && self.is_zero(&y)
    }

    /// The cosine and sine of `angle / parts`.
    fn part_of(&mut self, angle: Var, parts: i64) -> Option<Turn> {
        let one = RatFunc::from(1);
        let (whole, side) = match self.atom(angle)?.clone() {
            Atom::Pi => ((-&one, 0.into()), one.clone()),
            Atom::Atan(t) if parts == 1 || self.is_algebraic(&t) => {
                let secant = self.radical(2, &self.lower_powers(&one + t.pow(2))).ok()?;
                let side = self.sign(&t).map_or(1, |sign| sign as i64);
                ((&one / &secant, t / secant), side.into())
            }
            _ => return None,
        };
        if parts == 1 {
            return Some(whole);
        }
        // Chebyshev's T(cos(φ/n)) = cos φ, and for |φ| <= π no root is larger.
        let x = RatFunc::var(self.unused());
        let (mut before, mut chebyshev) = (one.clone(), x.clone());
        for _ in 1..parts {
            (before, chebyshev) = (
                chebyshev.clone(),
                RatFunc::from(2) * &x * chebyshev - before,
            );
        }
        let atom = Atom::Cos(RatFunc::var(angle) / RatFunc::from(parts));
        let cosine = self.push_largest_root(atom, &(chebyshev - whole.0));
        let sine = self.radical(2, &(one - cosine.pow(2))).ok()?;
        Some((cosine, side * sine))
    }
}
