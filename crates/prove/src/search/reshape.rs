//! Gambles that give a case another shape: homogeneous, ordered, with fewer hypotheses or with fewer variables.

use std::collections::BTreeMap;

use knotary_algebra::{Monomial, Poly, Rational, Var, budget};

use super::forced::{by_sign, change};
use super::{Effort, Found, Search, inequalities, search_in_rounds};
use crate::checker::{Case, Product, Step};
use crate::{Formula, Negate, Signs};

/// With fewer hypotheses than this, the search tries their orders anyway.
const MANY_HYPOTHESES: usize = 4;
/// The most variables whose orders are listed.
const MOST_ORDERED: usize = 5;
/// With fewer variables than this, a box is as well mapped onto the positive numbers.
const MANY_SIDES: usize = 5;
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

    /// For a homogeneous goal alone: takes each order of its variables, and their differences for new ones.
    pub(super) fn by_order(&mut self, case: &Case, effort: Effort) -> Found {
        let [(goal, _)] = &inequalities(case)[..] else {
            return Found::Unknown;
        };
        let vars = goal.vars();
        let is_upward = |var: &Var| case.sign_of_var(*var).within(Signs::NOT_NEGATIVE);
        if !(3..=MOST_ORDERED).contains(&vars.len())
            || parts(goal).len() > 1
            || !vars.iter().all(is_upward)
        {
            return Found::Unknown;
        }
        self.sort(case, &vars[..1], &vars[1..], 0, effort)
    }

    /// Inserts the first of `rest` into a falling list, at the place `at` or later.
    fn sort(
        &mut self,
        case: &Case,
        sorted: &[Var],
        rest: &[Var],
        at: usize,
        effort: Effort,
    ) -> Found {
        let Some((&new, later)) = rest.split_first() else {
            return self.differences(case, sorted, effort);
        };
        let inserted = [&sorted[..at], &[new], &sorted[at..]].concat();
        let Some(&old) = sorted.get(at) else {
            return self.sort(case, &inserted, later, 0, effort);
        };
        let step = Step::Split(
            Poly::var(new) - Poly::var(old),
            vec![Signs::NOT_NEGATIVE, Signs::NEGATIVE],
        );
        self.take_then(
            case,
            step,
            false,
            &mut |search, number, next| match number {
                0 => search.sort(next, &inserted, later, 0, effort),
                _ => search.sort(next, sorted, rest, at + 1, effort),
            },
        )
    }

    fn differences(&mut self, case: &Case, falling: &[Var], effort: Effort) -> Found {
        let [larger, smaller, ..] = *falling else {
            return self.solve(case, effort);
        };
        match change(
            case,
            larger,
            Poly::var(larger) - Poly::var(smaller),
            1.into(),
        ) {
            Some(step) => self.take_then(case, step, false, &mut |search, _, next| {
                search.differences(next, &falling[1..], effort)
            }),
            None => Found::Unknown,
        }
    }

    /// A fact that is linear in a variable with two bounds holds at one of them, so nothing is
    /// lost by going there. `None` if there is no such variable.
    pub(super) fn corners(&mut self, case: &Case, effort: Effort) -> Option<Found> {
        let mut facts = inequalities(case);
        let (goal, _) = facts
            .pop()
            .filter(|goal| goal.0.vars().len() >= MANY_SIDES)?;
        let in_equation = |var| {
            case.polys
                .iter()
                .any(|fact| *fact.1 == Signs::ZERO && fact.0.contains(var))
        };
        let options = goal
            .vars()
            .into_iter()
            .filter(|&var| goal.degree(var) == 1 && !in_equation(var));
        let sides = options.filter_map(|var| {
            let holding = facts
                .iter()
                .map(|fact| fact.0.clone())
                .filter(|fact| fact.contains(var));
            let own = case
                .sign_of_var(var)
                .within(Signs::NOT_NEGATIVE)
                .then(|| Poly::var(var));
            let [a, b] = <[Poly; 2]>::try_from(holding.chain(own).collect::<Vec<_>>()).ok()?;
            let slope = |side: &Poly| {
                side.coefficients(var)
                    .pop()?
                    .constant()
                    .filter(|_| side.degree(var) == 1)
            };
            (slope(&a)?.sign() != slope(&b)?.sign() && a.vars() == b.vars())
                .then_some((var, [a, b]))
        });
        let (var, sides) = sides.min_by_key(|option| option.1[0].terms().len())?;
        Some(self.at_corner(case, &goal, var, &sides, Vec::new(), effort))
    }

    /// `terms` has, for each side that is done, the goal there times the distance from the other side.
    fn at_corner(
        &mut self,
        case: &Case,
        goal: &Poly,
        var: Var,
        sides: &[Poly; 2],
        terms: Vec<Product>,
        effort: Effort,
    ) -> Found {
        let Some(side) = sides.get(terms.len()) else {
            // Against a weak fact, one of the distances must be positive.
            if case.sign_of(goal).has_zero() && case.sign_of(&sides[0]) == Signs::NOT_NEGATIVE {
                return self.take_then(
                    case,
                    by_sign(case, &sides[0]),
                    false,
                    &mut |search, number, next| match number {
                        0 => search.take(next, Step::Derive(terms.clone()), effort),
                        _ => search.solve(next, effort),
                    },
                );
            }
            return self.take(case, Step::Derive(terms), effort);
        };
        let [rest, slope] = <[Poly; 2]>::try_from(side.coefficients(var)).expect("a linear bound");
        let there = match case.sign_of(&slope) {
            Signs::POSITIVE => goal.substitute(var, &-rest, &slope),
            _ => goal.substitute(var, &rest, &-slope),
        };
        let signs = case.sign_of(goal);
        let step = Step::Split(there.clone(), vec![signs, !signs]);
        let done = terms
            .iter()
            .map(|term| term[0].0.clone())
            .filter(|done| done.primitive() != there.primitive());
        let unused: Vec<_> = done
            .chain(sides.iter().cloned())
            .chain([goal.clone()])
            .collect();
        self.take_then(
            case,
            step,
            false,
            &mut |search, number, next| match number {
                0 => search.without(next, &unused, &mut |search, next| {
                    search.solve(next, effort)
                }),
                _ => {
                    let term = vec![(there.clone(), 1), (sides[1 - terms.len()].clone(), 1)];
                    search.at_corner(
                        next,
                        goal,
                        var,
                        sides,
                        [terms.clone(), vec![term]].concat(),
                        effort,
                    )
                }
            },
        )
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
        let value = |var: Var| {
            point
                .get(var)
                .map_or(Some(Rational::ZERO), |value| value.rational())
        };
        let values: Option<Vec<_>> = vars
            .into_iter()
            .map(|var| Some((var, value(var)?)))
            .collect();
        values.map_or(Found::Unknown, |values| self.use_at(case, &values))
    }

    fn use_at(&mut self, case: &Case, values: &[(Var, Rational)]) -> Found {
        let Some(((var, value), later)) = values.split_first() else {
            return Found::Unknown;
        };
        let binds = |fact: &Formula| matches!(fact, Formula::Forall(own, _) if own == var);
        let Some(at) = case.open.iter().position(binds) else {
            return Found::Unknown;
        };
        self.take_then(
            case,
            Step::Instantiate(at, value.clone()),
            false,
            &mut |search, _, next| search.use_at(next, later),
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
