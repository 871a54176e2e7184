//! Turns an assumption that is linear in a variable into the sign of a new variable.

use knotary_algebra::{Poly, Var};

use super::forced::{by_sign, change};
use super::{Effort, Found, Search, inequalities};
use crate::checker::{Case, Step};
use crate::{Formula, Signs};

/// How an assumption `c x + b > 0` is used, the most promising way first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Way {
    /// It implies whatever is known of the sign of `x`, so it takes the place of `x`.
    Replace,
    /// It bounds a positive `x` from above, so the ratio of the two bounds takes the place of `x`.
    Between,
    /// It takes the place of `x`, whose sign is forgotten.
    Loosen,
    /// By the sign of `b`, either it or the sign of `x` says nothing.
    Compare,
    /// The sign of `c` is settled first.
    Orient,
}

pub(super) struct Move {
    way: Way,
    fact: Poly,
    var: Var,
}

impl Move {
    /// Whether to make it even before cases are told apart.
    pub fn is_safe(&self) -> bool {
        self.way == Way::Replace && self.fact.terms().len() <= 6
    }
}

/// The moves on all inequalities but the longest, which is taken for the negated conclusion.
pub(super) fn moves(case: &Case) -> Vec<Move> {
    let mut facts = inequalities(case);
    let in_open = Formula::And(case.open.clone())
        .polys()
        .map(|p| p.terms().len())
        .max();
    let conclusion = facts.pop_if(|longest| Some(longest.0.terms().len()) > in_open);
    let mut ranked = Vec::new();
    for (fact, _) in &facts {
        for var in fact.vars().into_iter().filter(|&var| fact.degree(var) == 1) {
            let parts = fact.coefficients(var);
            let (rest, slope) = (case.sign_of(&parts[0]), case.sign_of(&parts[1]));
            let ways: &[Way] = match slope {
                Signs::ZERO => &[],
                _ if !slope.is_strict() => &[Way::Orient],
                _ if !case.sign_of_var(var).is_one_sided() => &[Way::Replace],
                Signs::NEGATIVE => &[Way::Between],
                _ if rest.within(Signs::NOT_POSITIVE) => &[Way::Replace],
                _ => &[Way::Loosen, Way::Compare],
            };
            let elsewhere = facts
                .iter()
                .filter(|other| other.0 != *fact && other.0.contains(var))
                .count();
            let degree = conclusion.as_ref().map_or(0, |c| c.0.degree(var));
            for &way in ways {
                let signed = case.sign_of_var(var).is_one_sided();
                let rank = (
                    way,
                    signed,
                    fact.terms().len(),
                    elsewhere,
                    parts[1].terms().len(),
                    degree,
                );
                ranked.push((
                    rank,
                    Move {
                        way,
                        fact: fact.clone(),
                        var,
                    },
                ));
            }
        }
    }
    ranked.sort_by_key(|option| option.0);
    let mut moves: Vec<_> = ranked.into_iter().map(|option| option.1).collect();
    // Trading one unrestricted variable rather than another comes to much the same.
    if moves
        .first()
        .is_some_and(|first| !case.sign_of_var(first.var).is_one_sided() && first.is_safe())
    {
        moves.truncate(1);
    }
    moves
}

impl Search {
    pub(super) fn make(&mut self, case: &Case, option: &Move, effort: Effort) -> Found {
        let Move { fact, var, .. } = option;
        let (x, parts) = (Poly::var(*var), fact.coefficients(*var));
        let trade = |search: &mut Self, case: &Case, above: &Poly, below: &Poly| match change(
            case,
            *var,
            above.clone(),
            below.clone(),
        ) {
            Some(step) => search.take(case, step, effort),
            None => Found::Unknown,
        };
        let loosen = |search: &mut Self, case: &Case| {
            search.without(case, std::slice::from_ref(&x), &mut |search, case| {
                trade(search, case, fact, &1.into())
            })
        };
        match option.way {
            Way::Replace
                if case.sign_of_var(*var).is_one_sided()
                    && case.inspect(&parts[0]) == Signs::ANY =>
            {
                loosen(self, case)
            }
            Way::Replace => trade(self, case, fact, &1.into()),
            Way::Between if case.sign_of(fact).has_zero() && !case.sign_of(&x).has_zero() => {
                trade(self, case, fact, &x)
            }
            Way::Between => trade(self, case, &x, fact),
            Way::Loosen => loosen(self, case),
            Way::Compare => {
                let step =
                    Step::Split(parts[0].clone(), vec![Signs::NEGATIVE, Signs::NOT_NEGATIVE]);
                self.take_then(case, step, true, &mut |search, number, next| match number {
                    0 => loosen(search, next),
                    _ => search.without(next, std::slice::from_ref(fact), &mut |search, next| {
                        search.solve(next, effort)
                    }),
                })
            }
            Way::Orient => {
                let factors = parts[1].factor().1;
                match factors.iter().find(|f| !case.sign_of(&f.0).is_strict()) {
                    Some((factor, _)) if case.sign_of(factor) != Signs::ZERO => {
                        self.take(case, by_sign(case, factor), effort)
                    }
                    Some(_) => Found::Unknown,
                    None => trade(self, case, fact, &1.into()),
                }
            }
        }
    }
}
