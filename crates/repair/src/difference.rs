//! How a printed formula differs from the derived one, when no small edit mends it.

use std::collections::BTreeMap;

use knotary_algebra::{Int, Monomial, Poly, RatFunc, Rational, budget};
use knotary_notation::Expr;

use crate::case::Case;

/// The steps of exact algebra that may be spent on one formula.
pub(crate) const STEPS: u64 = 1_000_000;
/// The most terms that are listed.
const LISTED: usize = 8;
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

/// How many terms it takes to write a function, with its numerator multiplied out.
pub(crate) fn size(function: &RatFunc) -> usize {
    function.numerator().terms().len()
        + function
            .denominator()
            .iter()
            .map(|(factor, _)| factor.terms().len() - 1)
            .sum::<usize>()
}

impl Case<'_> {
    /// A tree of the core as a rational function.
    pub(crate) fn function(&self, expr: &Expr) -> Option<RatFunc> {
        self.reader.engine.rational_function(expr, self.with).ok()
    }
}

/// The constants by which the printed equation most likely differs from the derived one.
pub(crate) fn scales(case: &Case) -> Vec<Rational> {
    let (Some(printed), Some(derived)) =
        (case.function(&case.resolved), case.function(&case.derived))
    else {
        return Vec::new();
    };
    budget::run(STEPS, || common_ratios(&printed, &derived)).unwrap_or_default()
}

/// The ratios of like terms' coefficients: the commonest first, and of those the simplest.
pub(crate) fn common_ratios(printed: &RatFunc, derived: &RatFunc) -> Vec<Rational> {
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

/// How the two sides differ, if both are rational functions other than zero.
pub(crate) fn of(case: &Case) -> Option<Difference> {
    let (printed, mut derived) = (
        case.function(&case.resolved)?,
        case.function(&case.derived)?,
    );
    let work = || {
        if case.proportional() {
            derived =
                &derived * &RatFunc::from(common_ratios(&printed, &derived).into_iter().next()?);
        }
        let missing = &derived - &printed;
        if missing.is_zero() || printed.is_zero() || derived.is_zero() {
            return None;
        }
        Some(Difference {
            missing: case.reader.engine.show(&missing),
            terms: differing_terms(case, &printed, &derived),
        })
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
            .reader
            .engine
            .show(&Poly::term(Monomial::clone(monomial), Int::ONE).into()),
        printed: coefficient(0, monomial).to_string(),
        derived: coefficient(1, monomial).to_string(),
    };
    monomials.into_iter().map(term).collect()
}
