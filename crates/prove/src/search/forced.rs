//! Steps that lose nothing, and so are taken without looking back.

use std::collections::BTreeMap;

use knotary_algebra::{Poly, Var};

use super::Search;
use crate::checker::{Case, Change, Product, Step};
use crate::{Formula, Signs};

/// All factors, the constant one included.
fn factors(poly: &Poly) -> Product {
    let (content, mut factors) = poly.factor();
    factors.extend((!content.is_one()).then(|| (content.into(), 1)));
    factors
}

/// One case for each sign that a polynomial can have.
pub(super) fn by_sign(case: &Case, poly: &Poly) -> Step {
    Step::Split(poly.clone(), case.sign_of(poly).members().collect())
}

/// The change of `var` for `above / below`, or else the split that must come before it.
pub(super) fn change(case: &Case, var: Var, above: Poly, below: Poly) -> Option<Step> {
    let Some((_, equation)) = Change::equation(case, &above, &below) else {
        return Some(by_sign(case, &below));
    };
    let coefficient = factors(equation.coefficients(var).get(1)?);
    let change = Change {
        var,
        above,
        below,
        coefficient,
    };
    if change.solve(case).is_some() {
        return Some(Step::Change(change));
    }
    let mut unsettled = change
        .coefficient
        .iter()
        .map(|f| &f.0)
        .filter(|f| !case.sign_of(f).is_strict());
    unsettled
        .next()
        .filter(|f| !f.contains(case.next) && case.sign_of(f) != Signs::ZERO)
        .map(|f| by_sign(case, f))
}

impl Search {
    pub(super) fn forced(&mut self, case: &Case) -> Option<Step> {
        let vanishing = case.vars.iter().find(|fact| *fact.1 == Signs::ZERO);
        vanishing
            .and_then(|(&var, _)| change(case, var, Poly::var(var), 1.into()))
            .or_else(|| self.factoring(case))
            .or_else(|| equation(case))
            .or_else(|| range(case))
    }

    fn factoring(&mut self, case: &Case) -> Option<Step> {
        let products = case
            .open
            .iter()
            .filter(|fact| matches!(fact, Formula::Leaf(_)));
        let mut found = BTreeMap::new();
        for poly in case.polys.keys().chain(products.flat_map(Formula::polys)) {
            if poly.terms().len() > 1 && !self.unfactorable.contains(poly) {
                let factors = factors(poly);
                if matches!(factors[..], [(_, 1)]) {
                    self.unfactorable.insert(poly.clone());
                } else {
                    found.insert(poly.clone(), factors);
                }
            }
        }
        (!found.is_empty()).then_some(Step::Factor(found))
    }
}

/// Solves an equation for a variable in which it is linear.
fn equation(case: &Case) -> Option<Step> {
    let equations = || {
        case.polys
            .iter()
            .filter(|fact| *fact.1 == Signs::ZERO)
            .map(|fact| fact.0)
    };
    // Terms of one sign sum to zero only if each is zero.
    for poly in equations().filter(|poly| case.inspect(poly).is_one_sided()) {
        let weak = |term: &'_ (knotary_algebra::Monomial, _)| -> Vec<Var> {
            term.0
                .powers()
                .map(|p| p.0)
                .filter(|&var| case.sign_of_var(var).has_zero())
                .collect()
        };
        if let Some(&var) = poly.terms().iter().map(weak).min_by_key(Vec::len)?.first() {
            return Some(Step::Split(
                Poly::var(var),
                vec![Signs::NOT_ZERO, Signs::ZERO],
            ));
        }
    }
    let mut options = Vec::new();
    for poly in equations() {
        for var in poly.vars().into_iter().filter(|&var| poly.degree(var) == 1) {
            let [rest, coefficient] = <[Poly; 2]>::try_from(poly.coefficients(var)).ok()?;
            let (slope, own) = (case.sign_of(&coefficient), case.sign_of_var(var));
            if slope == Signs::ZERO {
                // The equation says only that its other part is zero.
                let terms = vec![
                    vec![(poly.clone(), 1)],
                    vec![(-coefficient, 1), (Poly::var(var), 1)],
                ];
                if case.sign_of(&rest) != Signs::ZERO {
                    return Some(Step::Derive(terms));
                }
                continue;
            }
            let leaves_a_condition = !(-case.sign_of(&rest) * slope).within(own);
            let rank = (
                !slope.is_strict(),
                leaves_a_condition,
                coefficient.terms().len(),
                poly.terms().len(),
            );
            options.push((rank, std::cmp::Reverse(var), poly));
        }
    }
    options.sort();
    options
        .into_iter()
        .find_map(|(_, var, poly)| change(case, var.0, poly.clone(), 1.into()))
}

/// Maps a variable with constant bounds onto the positive numbers.
fn range(case: &Case) -> Option<Step> {
    let mut bounds: BTreeMap<Var, [Option<Poly>; 2]> = BTreeMap::new();
    let own = case
        .vars
        .iter()
        .map(|(var, signs)| (Poly::var(*var), *signs));
    let others = case
        .polys
        .iter()
        .filter(|fact| fact.0.terms().len() == 2)
        .map(|(p, s)| (p.clone(), *s));
    for (poly, signs) in own.chain(others).filter(|fact| fact.1.is_one_sided()) {
        if let [var] = poly.vars()[..]
            && poly.degree(var) == 1
        {
            let is_lower = signs.within(Signs::NOT_NEGATIVE);
            let poly = if is_lower { poly } else { -poly };
            // Of two bounds on one side, the tighter is the smaller at the other's zero.
            let slot = &mut bounds.entry(var).or_default()[usize::from(!is_lower)];
            if slot
                .as_ref()
                .is_none_or(|old| at_zero_of(old, &poly, var).is_lt())
            {
                *slot = Some(poly);
            }
        }
    }
    bounds.into_iter().find_map(|(var, sides)| match sides {
        [Some(lower), None] if lower == Poly::var(var) => None,
        [Some(side), None] | [None, Some(side)] => change(case, var, side, 1.into()),
        [Some(lower), Some(upper)]
            if case.sign_of(&upper).has_zero() && !case.sign_of(&lower).has_zero() =>
        {
            change(case, var, upper, lower)
        }
        [Some(lower), Some(upper)] => change(case, var, lower, upper),
        [None, None] => None,
    })
}

/// The sign of `other` where `linear` is zero.
fn at_zero_of(linear: &Poly, other: &Poly, var: Var) -> std::cmp::Ordering {
    let zero = knotary_algebra::UPoly::from_poly(linear, var)
        .expect("one variable")
        .real_roots()
        .remove(0);
    other
        .at(var, zero.as_rational().expect("a linear root"))
        .constant()
        .expect("one variable")
        .sign()
}

/// The narrowest split that takes a product or a disjunction apart.
pub(super) fn branching(case: &Case) -> Option<Step> {
    let option = |(at, fact): (usize, &Formula)| match fact {
        Formula::Or(alternatives) => Some(((1, alternatives.len()), Step::Cases(at))),
        Formula::Leaf(leaf) => {
            let (poly, power) = leaf.factors.iter().min_by_key(|f| f.0.terms().len())?;
            let step = match power {
                2 => Step::Split(poly.clone(), vec![Signs::NOT_ZERO, Signs::ZERO]),
                _ => by_sign(case, poly),
            };
            Some((
                (
                    if poly.terms().len() <= 4 { 0 } else { 2 },
                    poly.terms().len(),
                ),
                step,
            ))
        }
        _ => None,
    };
    case.open
        .iter()
        .enumerate()
        .filter_map(option)
        .min_by_key(|option| option.0)
        .map(|option| option.1)
}
