//! What is known of the elementary functions besides their addition formulas.

use knotary_algebra::{Atom, Forms, RatFunc, Rational};

use super::{Statement, is};
use crate::{Comparison, Logic, Signs};

/// The most arctangents that are added into one.
const MOST_ARCS: i64 = 6;
/// The highest power to which the argument of a logarithm is raised.
const MOST_POWER: i64 = 24;

#[derive(Clone, Debug)]
pub(crate) enum Law {
    /// A function less its Taylor polynomial of this degree has the sign of the next term, here where
    /// the argument has these signs. A logarithm is expanded at 1, and the others at 0.
    Remainder(Atom, u32, Signs),
    /// The sine is positive between 0 and π. If it is not strict, that is said with the ends.
    Sine { angle: RatFunc, strict: bool },
}

impl Law {
    /// The hypothesis and the conclusion.
    pub fn statement(&self, forms: &mut Forms) -> Option<(Statement, Statement)> {
        match self {
            Self::Sine { angle, strict } => {
                let signs = if *strict {
                    Signs::POSITIVE
                } else {
                    Signs::NOT_NEGATIVE
                };
                let rest = forms.apply(Atom::Pi).ok()? - angle;
                let sine = forms.apply(Atom::Sin(angle.clone())).ok()?;
                Some((
                    Logic::and([is(angle, signs), is(&rest, signs)]),
                    is(&sine, signs),
                ))
            }
            Self::Remainder(atom, degree, signs) => {
                // The signs of the derivatives repeat; the least degree for which the law is true.
                let (a, pattern, least) = match atom {
                    Atom::Exp(a) => (a.clone(), [1, 1, 1, 1], 0),
                    Atom::Sin(a) => (a.clone(), [0, 1, 0, -1], 1),
                    Atom::Cos(a) => (a.clone(), [1, 0, -1, 0], 2),
                    Atom::Atan(a) => (a.clone(), [0, 1, 0, -1], 0),
                    Atom::Log(a) => (a - RatFunc::from(1), [-1, 1, -1, 1], 0),
                    _ => return None,
                };
                (least..=64).contains(degree).then_some(())?;
                let mut rest = forms.apply(atom.clone()).ok()?;
                let (mut factorial, plain) =
                    (Rational::ONE, matches!(atom, Atom::Atan(_) | Atom::Log(_)));
                for k in u32::from(plain)..=*degree {
                    let count = Rational::from(i64::from(k.max(1)));
                    factorial = if plain { count } else { factorial * count };
                    let coefficient = Rational::from(pattern[k as usize % 4]) / &factorial;
                    rest = rest - a.pow(k) * RatFunc::from(coefficient);
                }
                let next = (degree + 1..).find(|k| pattern[*k as usize % 4] != 0)?;
                let term = signs.pow(next) * pattern[next as usize % 4].cmp(&0).into();
                Some((is(&a, *signs), is(&forms.lower_powers(rest), term)))
            }
        }
    }
}

/// A comparison that is linear in logarithms, or in arctangents, with whole coefficients, without
/// them. It says the same wherever the comparison has a value.
pub(super) fn invert(forms: &mut Forms, leaf: &Comparison) -> Option<Statement> {
    let is_log = |var| matches!(forms.atom(var), Some(Atom::Log(_)));
    let logarithms = leaf.value.vars().into_iter().any(is_log);
    let (mut rest, mut parts) = (leaf.value.clone(), Vec::new());
    for var in leaf.value.vars() {
        if let (Some(Atom::Log(a)), true) | (Some(Atom::Atan(a)), false) =
            (forms.atom(var), logarithms)
        {
            let [others, slope] = <[RatFunc; 2]>::try_from(rest.coefficients(var)?).ok()?;
            let count = slope
                .constant()
                .filter(|k| k.is_integer())?
                .numer()
                .to_i64()?;
            parts.push((
                a.clone(),
                Some(count).filter(|k| k.unsigned_abs() <= MOST_POWER as u64)?,
            ));
            rest = others;
        }
    }
    if logarithms {
        let mut sides = [RatFunc::from(1), forms.apply(Atom::Exp(-rest)).ok()?];
        for (a, count) in parts {
            let side = &mut sides[usize::from(count < 0)];
            *side = &*side * a.pow(count.unsigned_abs() as u32);
        }
        return Some(is(&forms.lower_powers(&sides[0] - &sides[1]), leaf.signs));
    }
    (1..=MOST_ARCS)
        .contains(&parts.iter().map(|part| part.1.abs()).sum::<i64>())
        .then_some(())?;
    let signed = |(a, count): &(RatFunc, i64)| {
        vec![a * RatFunc::from(count.signum()); count.unsigned_abs() as usize]
    };
    let arcs: Vec<_> = parts.iter().flat_map(signed).collect();
    let quarter = forms.apply(Atom::Pi).ok()? / RatFunc::from(2);
    Arcs {
        forms,
        quarter,
        signs: leaf.signs,
    }
    .compare(&arcs[0], &arcs[1..], &rest)
}

struct Arcs<'a> {
    forms: &'a mut Forms,
    quarter: RatFunc,
    signs: Signs,
}

impl Arcs<'_> {
    /// That atan(a), the arctangents of `others` and `rest` have a sum with the signs.
    fn compare(&mut self, a: &RatFunc, others: &[RatFunc], rest: &RatFunc) -> Option<Statement> {
        let quarter = self.quarter.clone();
        let Some((b, others)) = others.split_first() else {
            let cosine = self.forms.apply(Atom::Cos(rest.clone())).ok()?;
            let turned = a * cosine + self.forms.apply(Atom::Sin(rest.clone())).ok()?;
            let (above, below) = (rest - &quarter, rest + &quarter);
            return Some(Logic::or([
                Logic::and([
                    is(&above, Signs::NOT_NEGATIVE),
                    Signs::POSITIVE.within(self.signs).into(),
                ]),
                Logic::and([
                    is(&below, Signs::NOT_POSITIVE),
                    Signs::NEGATIVE.within(self.signs).into(),
                ]),
                Logic::and([
                    is(&above, Signs::NEGATIVE),
                    is(&below, Signs::POSITIVE),
                    is(&self.forms.lower_powers(turned), self.signs),
                ]),
            ]));
        };
        let (sum, gap) = (a + b, self.forms.lower_powers(RatFunc::from(1) - a * b));
        let mut cases = Vec::new();
        if !self.forms.is_zero(&gap) {
            cases.push(Logic::and([
                is(&gap, Signs::POSITIVE),
                self.compare(&(&sum / &gap), others, rest)?,
            ]));
        }
        for (side, rest) in [
            (Signs::POSITIVE, rest + &quarter),
            (Signs::NEGATIVE, rest - &quarter),
        ] {
            let when = Logic::and([is(&gap, Signs::NOT_POSITIVE), is(&sum, side)]);
            if when.truth() != Some(false) {
                cases.push(Logic::and([
                    when,
                    self.compare(&(-&gap / &sum), others, &rest)?,
                ]));
            }
        }
        Some(Logic::or(cases))
    }
}
