//! Prepares a case for the complete method: fewer facts, fewer variables, and a good order.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use knotary_algebra::{Int, Monomial, Var, budget};

use super::{Found, Search};
use crate::checker::{Case, Certificate, Decomposition, Step};
use crate::{Formula, Signs};

impl Search {
    /// Tries the complete method for at most `steps` steps.
    pub(super) fn complete(&mut self, case: &Case, steps: u64) -> Found {
        if self.too_hard.get(case).is_some_and(|&tried| tried >= steps) {
            return Found::Unknown;
        }
        // That a divisor is not zero seldom matters to a proof, and adds to the projection.
        let divisors: Vec<_> = case
            .polys
            .iter()
            .filter(|f| *f.1 == Signs::NOT_ZERO)
            .map(|f| f.0.clone())
            .collect();
        let mut satisfiable = false;
        let found = self.share(steps, |search| {
            let found = search.without(case, &divisors, &mut |search, next| search.decompose(next));
            satisfiable = true;
            found
        });
        let found = found.or_else(|| {
            if satisfiable {
                self.share(steps, |search| search.decompose(case))
            } else {
                Found::Unknown
            }
        });
        if matches!(found, Found::Unknown) {
            self.too_hard
                .insert(case.clone(), steps.min(budget::left()));
        }
        found
    }

    fn decompose(&mut self, case: &Case) -> Found {
        let formula = Formula::And(case.facts());
        if let Some(step) = scaling(case, &formula) {
            return self.take_then(case, step, false, &mut |search, _, next| {
                search.decompose(next)
            });
        }
        let order = order(case, &formula);
        match Decomposition::find(case, &order) {
            Some(Some(point)) => Found::Example(point),
            Some(None) => Found::Proof(Certificate {
                step: Step::Cells(order),
                branches: Vec::new(),
            }),
            None => Found::Unknown,
        }
    }
}

/// Brown's heuristic: project first the variable of the lowest degree, in the fewest terms. A variable
/// with an equation of its own takes few values, and is lifted first.
fn order(case: &Case, formula: &Formula) -> Vec<Var> {
    let mut order = Vec::from_iter(case.free_vars());
    order.sort_by_cached_key(|&var| {
        let pinned = case
            .polys
            .iter()
            .any(|(poly, signs)| *signs == Signs::ZERO && poly.vars() == [var]);
        let terms = || {
            formula
                .polys()
                .flat_map(|poly| poly.terms())
                .filter(move |term| term.0.degree(var) > 0)
        };
        let degree = terms().map(|term| term.0.degree(var)).max();
        let total = terms()
            .map(|term| term.0.powers().map(|p| p.1).sum::<u32>())
            .max();
        Reverse((pinned, degree, total, terms().count()))
    });
    order
}

/// Weights under which all facts are homogeneous, and a positive variable that they move.
fn scaling(case: &Case, formula: &Formula) -> Option<Step> {
    let entangled = |var: Var| {
        formula
            .polys()
            .any(|poly| poly.terms().len() > 1 && poly.contains(var))
    };
    let positive: Vec<_> = case
        .vars
        .iter()
        .filter(|f| *f.1 == Signs::POSITIVE && entangled(*f.0))
        .map(|f| *f.0)
        .collect();
    let vars: Vec<_> = case
        .free_vars()
        .into_iter()
        .chain(formula.bound_vars())
        .collect();
    if positive.is_empty() || vars.len() < 2 {
        return None;
    }
    // A basis of the weights that fit the terms seen so far.
    let mut basis: Vec<Vec<Int>> = vars
        .iter()
        .map(|a| vars.iter().map(|b| i64::from(a == b).into()).collect())
        .collect();
    let weigh = |weights: &[Int], m: &Monomial| {
        vars.iter().zip(weights).fold(Int::ZERO, |sum, (&var, w)| {
            sum + w * Int::from(i64::from(m.degree(var)))
        })
    };
    for pair in formula.polys().flat_map(|poly| poly.terms().windows(2)) {
        budget::spend((basis.len() * vars.len()) as u64);
        let mut gaps: Vec<_> = basis
            .iter()
            .map(|w| weigh(w, &pair[0].0) - weigh(w, &pair[1].0))
            .collect();
        if let Some(at) = gaps.iter().position(|gap| !gap.is_zero()) {
            let (pivot, pivot_gap) = (basis.remove(at), gaps.remove(at));
            for (weights, gap) in basis.iter_mut().zip(&gaps).filter(|pair| !pair.1.is_zero()) {
                *weights = weights
                    .iter()
                    .zip(&pivot)
                    .map(|(w, p)| w * &pivot_gap - p * gap)
                    .collect();
            }
        }
    }
    let degree = |var: Var| formula.polys().map(|poly| poly.degree(var)).max();
    let options = basis.iter().flat_map(|weights| {
        let moved = vars
            .iter()
            .zip(weights)
            .filter(|(var, w)| !w.is_zero() && positive.contains(var));
        moved.map(move |(var, _)| (*var, weights))
    });
    let (var, weights) = options.max_by_key(|option| degree(option.0))?;
    let weights: Option<BTreeMap<_, _>> = vars
        .iter()
        .zip(weights)
        .map(|(v, w)| Some((*v, w.to_i64()?)))
        .collect();
    Some(Step::Scale(var, weights?))
}
