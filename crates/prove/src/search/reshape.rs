//! Gambles that give a case another shape: homogeneous, with fewer hypotheses, or with fewer variables.

use std::collections::BTreeMap;

use knotary_algebra::{Monomial, Poly, Rational, Var, budget};

use super::{Effort, Found, Search, inequalities, search_in_rounds};
use crate::checker::{Case, Step};
use crate::{Formula, Negate, Signs};

/// With fewer hypotheses than this, the search tries their orders anyway.
const MANY_HYPOTHESES: usize = 4;
const TRIES: u32 = 10;
/// A larger result of virtual substitution is no help.
const MOST_LEAVES: usize = 400;

/// The parts of a polynomial of each total degree.
fn parts(poly: &Poly) -> BTreeMap<u32, Poly> {
    let degree = |monomial: &Monomial| monomial.powers().map(|power| power.1).sum::<u32>();
    let mut parts: BTreeMap<u32, Vec<_>> = BTreeMap::new();
    poly.terms()
        .iter()
        .for_each(|term| parts.entry(degree(&term.0)).or_default().push(term.clone()));
    parts
        .into_iter()
        .map(|(degree, terms)| (degree, Poly::from_terms(terms)))
        .collect()
}

impl Search {
    /// Uses a side condition such as a² + b² + c² >= 1 to raise the goal's lower terms to the degree of
    /// its highest. A homogeneous goal needs no side condition, and has a variable less.
    pub(super) fn homogenise(&mut self, case: &Case, effort: Effort) -> Found {
        let Some((goal, _)) = inequalities(case)
            .pop()
            .filter(|goal| goal.0.vars().len() > 2)
        else {
            return Found::Unknown;
        };
        let degrees = Vec::from_iter(parts(&goal).into_keys());
        let mut found = Found::Unknown;
        for (side, _) in case
            .polys
            .iter()
            .filter(|fact| *fact.1 != Signs::NOT_ZERO && *fact.0 != goal.primitive())
        {
            if let [low, high] = Vec::from_iter(parts(side).into_keys())[..]
                && degrees.len() > 1
                && side.vars() == goal.vars()
                && degrees
                    .iter()
                    .all(|degree| (degree - degrees[0]) % (high - low) == 0)
            {
                found = found.or_else(|| {
                    self.share(u64::MAX, |search| search.raise(case, &goal, side, effort))
                });
            }
        }
        found
    }

    /// With the side condition s = high + low, low·goal - s·lowest is the goal with one degree fewer.
    fn raise(&mut self, case: &Case, goal: &Poly, side: &Poly, effort: Effort) -> Found {
        let (mut own, mut sides) = (parts(goal), parts(side));
        let (Some((_, lowest)), Some((_, low)), false) =
            (own.pop_first(), sides.pop_first(), own.is_empty())
        else {
            let mixed: Vec<_> = case
                .polys
                .keys()
                .filter(|poly| parts(poly).len() > 1)
                .cloned()
                .collect();
            return self.without(case, &mixed, &mut |search, next| search.solve(next, effort));
        };
        let (low, side) = if case.sign_of(&low) == Signs::NEGATIVE {
            (-low, -side)
        } else {
            (low, side.clone())
        };
        let terms = vec![
            vec![(low, 1), (goal.clone(), 1)],
            vec![(-&side, 1), (lowest, 1)],
        ];
        if !terms
            .iter()
            .all(|term| case.sign_of_product(term).within(Signs::NOT_NEGATIVE))
        {
            return Found::Unknown;
        }
        let raised = Poly::sum(terms.iter().map(|term| Poly::product(term)));
        self.take_then(case, Step::Derive(terms), false, &mut |search, _, next| {
            search.raise(next, &raised, &side, effort)
        })
    }

    /// Goes on without those hypotheses that samples show no need for.
    pub(super) fn focus(&mut self, case: &Case, effort: Effort) -> Found {
        let mut hypotheses = inequalities(case);
        if hypotheses.pop().is_none() || hypotheses.len() < MANY_HYPOTHESES {
            return Found::Unknown;
        }
        let (facts, mut dropped) = (case.facts(), Vec::new());
        for (poly, _) in hypotheses {
            let is_it = |fact: &Formula| matches!(fact, Formula::Leaf(leaf) if leaf.factors == [(poly.primitive(), 1)]);
            let Some(at) = facts.iter().position(is_it) else {
                continue;
            };
            // If it is needed, the facts can be met where it fails.
            let kept = facts
                .iter()
                .enumerate()
                .filter(|fact| fact.0 != at && !dropped.contains(&fact.0));
            let others = Case::of(
                kept.map(|fact| fact.1.clone())
                    .chain([facts[at].negated()])
                    .collect(),
                case.next,
            );
            let found = match others.clash {
                Some(_) => Found::Unknown,
                None => self
                    .sample(&others, TRIES)
                    .or_else(|| self.pattern_search(&others, 1)),
            };
            dropped.extend((!matches!(found, Found::Example(_))).then_some(at));
        }
        if dropped.is_empty() {
            return Found::Unknown;
        }
        self.take_then(
            case,
            Step::Forget(dropped),
            false,
            &mut |search, _, next| search.solve(next, effort),
        )
    }

    /// Finds values at which a universal fact without free variables fails, and uses it there.
    pub(super) fn witness(&mut self, case: &Case) -> Found {
        let is_closed =
            |fact: &Formula| matches!(fact, Formula::Forall(..)) && fact.free_vars().is_empty();
        let Some(at) = case.open.iter().position(is_closed) else {
            return Found::Unknown;
        };
        let (mut vars, mut body) = (Vec::new(), &case.open[at]);
        while let Formula::Forall(var, inner) = body {
            vars.push(*var);
            body = inner;
        }
        let rounds = if self.cell_steps > 100_000 { 3 } else { 1 };
        let Found::Example(point) = search_in_rounds(&body.negated(), rounds) else {
            return Found::Unknown;
        };
        let values = vars.iter().map(|&var| {
            point
                .get(var)
                .map_or(Some(Rational::ZERO), |value| value.rational())
        });
        values
            .collect::<Option<Vec<_>>>()
            .map_or(Found::Unknown, |values| self.use_at(case, at, &values))
    }

    fn use_at(&mut self, case: &Case, at: usize, values: &[Rational]) -> Found {
        let Some((value, later)) = values.split_first() else {
            return self.complete(case, self.cell_steps);
        };
        self.take_then(
            case,
            Step::Instantiate(at, value.clone()),
            false,
            &mut |search, _, next| search.use_at(next, next.open.len().saturating_sub(1), later),
        )
    }

    /// Removes a bound variable, or else a free one, by virtual substitution.
    pub(super) fn substitute(&mut self, case: &Case, effort: Effort) -> Found {
        let degree = |var: Var| {
            let equations = case
                .polys
                .iter()
                .filter(|fact| *fact.1 == Signs::ZERO && fact.0.contains(var));
            let solved = equations
                .map(|fact| fact.0.degree(var))
                .min()
                .filter(|degree| *degree <= 2);
            let all = Formula::And(case.facts());
            (
                solved.is_none(),
                solved.or(all.polys().map(|poly| poly.degree(var)).max()),
                all.polys().filter(|poly| poly.contains(var)).count(),
            )
        };
        let step = match case
            .open
            .iter()
            .position(|fact| !fact.bound_vars().is_empty())
        {
            Some(at) => Step::Unquantify(at),
            None => match case
                .free_vars()
                .into_iter()
                .map(|var| (degree(var), var))
                .min()
            {
                Some(((_, Some(..=2), _), var)) => Step::Project(var),
                _ => return Found::Unknown,
            },
        };
        self.take_then(case, step, true, &mut |search, _, next| {
            budget::spend(100);
            match Formula::And(next.open.clone()).leaves().len() > MOST_LEAVES {
                true => Found::Unknown,
                false => search.solve(next, effort),
            }
        })
    }
}
