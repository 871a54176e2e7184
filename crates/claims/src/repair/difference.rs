//! How a printed formula differs from the derived one, when no small edit mends it.

use std::collections::BTreeMap;

use knotary_algebra::{Int, Monomial, Poly, RatFunc, Rational, budget};
use knotary_notation::{Expr, Kind};

use super::Case;
use super::draft::{Draft, insert, quoted};
use super::wording::{Style, sign_within};

/// The steps of exact algebra that may be spent on one formula.
const STEPS: u64 = 1_000_000;
/// The most terms that are listed.
const LISTED: usize = 8;
/// The most printed terms that are tried as the one at fault.
const SUSPECTS: usize = 30;
/// The bytes by which a new term may pass twice the length of the old one.
const SLACK: usize = 16;
/// The most multiples of an equation that are aimed for.
const SCALES: usize = 3;

/// What sets a printed formula apart from the derived one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The derived formula less the printed one, factored. The parser reads it back.
    ///
    /// For an equation, the derived side is first scaled to match the most printed terms.
    pub missing: String,
    /// The terms whose coefficients differ, once both are multiplied out over one denominator.
    /// Empty if their denominators differ, or more than eight terms do.
    pub terms: Vec<Term>,
}

/// A term on which two formulas disagree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// A product of symbols, or `1`.
    pub monomial: String,
    /// Its coefficient in the printed formula.
    pub printed: String,
    /// Its coefficient in the derived formula.
    pub derived: String,
}

fn coefficients(function: &RatFunc) -> BTreeMap<&Monomial, Rational> {
    let terms = function
        .numerator()
        .terms()
        .iter()
        .filter(|_| !function.is_zero());
    terms
        .map(|(monomial, coefficient)| {
            (
                monomial,
                function.scale() * Rational::from(coefficient.clone()),
            )
        })
        .collect()
}

fn size(function: &RatFunc) -> usize {
    function.numerator().terms().len()
        + function
            .denominator()
            .iter()
            .map(|(factor, _)| factor.terms().len() - 1)
            .sum::<usize>()
}

impl Case<'_> {
    fn function(&self, expr: &Expr) -> Option<RatFunc> {
        self.engine
            .rational_function(expr, &self.question.with)
            .ok()
    }
}

/// The constants by which the printed equation most likely differs from the derived one.
pub(super) fn scales(case: &Case) -> Vec<Rational> {
    let (Some(printed), Some(derived)) = (
        case.function(&case.printed.expr),
        case.function(case.derived),
    ) else {
        return Vec::new();
    };
    budget::run(STEPS, || common_ratios(&printed, &derived)).unwrap_or_default()
}

/// The ratios of like terms' coefficients: the commonest first, and of those the simplest.
fn common_ratios(printed: &RatFunc, derived: &RatFunc) -> Vec<Rational> {
    let printed = coefficients(printed);
    let mut counts: BTreeMap<Rational, usize> = BTreeMap::new();
    for (monomial, derived) in coefficients(derived) {
        if let Some(printed) = printed.get(monomial) {
            *counts.entry(printed / derived).or_default() += 1;
        }
    }
    let mut ratios: Vec<_> = counts.into_iter().collect();
    ratios.sort_by_key(|(ratio, count)| {
        (
            std::cmp::Reverse(*count),
            ratio.numer().bits() + ratio.denom().bits(),
        )
    });
    ratios
        .into_iter()
        .map(|(ratio, _)| ratio)
        .take(SCALES)
        .collect()
}

/// The difference, and the text with one term written anew if that accounts for it.
pub(super) fn explain(case: &Case) -> Option<(Vec<Draft>, Difference)> {
    let (printed, mut derived) = (
        case.function(&case.printed.expr)?,
        case.function(case.derived)?,
    );
    let terms = match &case.printed.expr.kind {
        Kind::Sum(terms) if (2..=SUSPECTS).contains(&terms.len()) => terms.as_slice(),
        _ => &[],
    };
    let values: Vec<RatFunc> = terms
        .iter()
        .map(|(_, term)| case.function(term))
        .collect::<Option<_>>()?;
    let work = || {
        if case.proportional() {
            derived =
                &derived * &RatFunc::from(common_ratios(&printed, &derived).into_iter().next()?);
        }
        let missing = &derived - &printed;
        if missing.is_zero() || printed.is_zero() || derived.is_zero() {
            return None;
        }
        let drafts = one_term(case, terms, &values, &missing, size(&derived))
            .map(Draft::rewritten)
            .into_iter()
            .collect();
        let terms = differing_terms(case, &printed, &derived);
        Some((
            drafts,
            Difference {
                missing: case.engine.show(&missing),
                terms,
            },
        ))
    };
    budget::run(STEPS, work).ok()?
}

fn differing_terms(case: &Case, printed: &RatFunc, derived: &RatFunc) -> Vec<Term> {
    if printed.denominator() != derived.denominator() {
        return Vec::new();
    }
    let sides = [printed, derived].map(coefficients);
    let coefficient =
        |side: usize, monomial| sides[side].get(monomial).cloned().unwrap_or(Rational::ZERO);
    let mut monomials: Vec<&Monomial> =
        sides.iter().flat_map(|side| side.keys().copied()).collect();
    monomials.sort_by(|a, b| b.cmp(a));
    monomials.dedup();
    let all = monomials.len();
    monomials.retain(|monomial| coefficient(0, *monomial) != coefficient(1, *monomial));
    if monomials.len() > LISTED || monomials.len() == all {
        return Vec::new();
    }
    let term = |monomial| Term {
        monomial: case
            .engine
            .show(&Poly::term(Monomial::clone(monomial), Int::ONE).into()),
        printed: coefficient(0, monomial).to_string(),
        derived: coefficient(1, monomial).to_string(),
    };
    monomials.into_iter().map(term).collect()
}

/// Replaces the term that most simplifies what is `missing`, or else adds that if it is one term.
fn one_term(
    case: &Case,
    terms: &[(bool, Expr)],
    values: &[RatFunc],
    missing: &RatFunc,
    whole: usize,
) -> Option<Draft> {
    let (text, style) = (&case.printed.text, Style(&case.printed.text));
    // The sign and the rest, with a sum kept whole.
    let signed = |value: &RatFunc| {
        let write = |value: &RatFunc| {
            let plain = case.engine.show(value);
            let expr = case.names.formula(&plain).ok()?.value;
            let text = style.formula(&plain, &expr);
            (!text.starts_with('-')).then_some((text, matches!(expr.kind, Kind::Sum(_))))
        };
        match write(value) {
            Some((text, _)) => Some((false, text)),
            None => write(&-value)
                .map(|(text, sum)| (true, if sum { format!("({text})") } else { text })),
        }
    };
    let replacements = terms.iter().zip(values).map(|((minus, _), value)| {
        if *minus {
            missing - value
        } else {
            missing + value
        }
    });
    let best = replacements.enumerate().min_by_key(|(_, new)| size(new));
    if let Some((index, new)) =
        best.filter(|(_, new)| size(new) < size(missing) && 2 * size(new) <= whole)
    {
        let old = terms[index].1.span.clone();
        let from = index
            .checked_sub(1)
            .map_or(case.printed.expr.span.start, |before| {
                terms[before].1.span.end
            });
        // A much longer term would be the whole difference in disguise.
        let (minus, new) = signed(&new).filter(|(_, new)| new.len() <= 2 * old.len() + SLACK)?;
        let sign = style.sign(minus);
        let mut splices = vec![(old.clone(), new.clone())];
        if minus != terms[index].0 {
            splices.push(
                sign_within(text, from..old.start)
                    .map_or(insert(old.start, &sign), |place| (place, sign.clone())),
            );
        }
        let old = format!("{} {}", style.sign(terms[index].0), &text[old]);
        let words = format!(
            "wrong term: {} should be {}",
            quoted(&old),
            quoted(&format!("{sign} {new}"))
        );
        return Draft::new(text).edited(&splices, words, 0);
    }
    let (minus, new) = signed(missing).filter(|_| size(missing) == 1 && whole > 1)?;
    let term = format!("{} {new}", style.sign(minus));
    let words = format!("the term {} is missing", quoted(&term));
    Draft::new(text).edited(
        &[insert(case.printed.expr.span.end, format!(" {term}"))],
        words,
        0,
    )
}
