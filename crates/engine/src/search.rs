//! Puts a statement to the prover.

use indexmap::IndexSet;
use knotary_algebra::budget::{self, Exhausted};
use knotary_algebra::{Atom, Failure, Forms, RatFunc};
use knotary_prove::{
    Answer, Certificate, Comparison, Example, Formula, Logic, Negate, decide, lower,
};

use crate::statement::{Statement, conjuncts};

/// Whether a statement can be true.
pub(crate) enum Search {
    /// It cannot, in any of these cases.
    Impossible(Vec<(Formula, Certificate)>),
    /// The formula is true here. With transcendental atoms the statement need not be.
    Example(Formula, Example),
    Unknown(Exhausted),
}

/// `guards` are the tests on which the values in the statement rest, each after those that it rests on.
///
/// What the prover knows of an atom holds only where the atom has a value. So if one may have none, the
/// statement is split on its guards, until those that are left stand outside every `or`.
pub(crate) fn search(
    forms: &Forms,
    guards: &IndexSet<Comparison>,
    statement: &Statement,
) -> Result<Search, Failure> {
    let statement = without_exists(statement);
    let Some(guard) = inner_guard(forms, guards, &statement) else {
        return prove(forms, &statement);
    };
    let mut proofs = Vec::new();
    let mut unknown = None;
    for fact in [guard.clone(), guard.negated()] {
        let opposite = fact.negated();
        let rest = statement.map(&mut |leaf| match leaf {
            _ if *leaf == fact => true.into(),
            _ if *leaf == opposite => false.into(),
            _ => Logic::Leaf(leaf.clone()),
        });
        match search(forms, guards, &Logic::and([Logic::Leaf(fact), rest]))? {
            Search::Impossible(more) => proofs.extend(more),
            Search::Unknown(limit) => unknown = Some(limit),
            example => return Ok(example),
        }
    }
    Ok(unknown.map_or(Search::Impossible(proofs), Search::Unknown))
}

fn prove(forms: &Forms, statement: &Statement) -> Result<Search, Failure> {
    // Eliminating radicals may pass a limit where a counterexample by trial is still easy.
    let formula = match budget::run(budget::left() / 2, || lower(forms, statement)) {
        Ok(formula) => formula?,
        Err(limit) => return Ok(Search::Unknown(limit)),
    };
    Ok(
        match budget::run(budget::left() / 8 * 7, || decide(&formula)) {
            Ok(Answer::Impossible(proof)) => Search::Impossible(vec![(formula, proof)]),
            Ok(Answer::Example(example)) => Search::Example(formula, example),
            _ => Search::Unknown(Exhausted::Steps),
        },
    )
}

/// Frees the variables of the outermost `exists`, where no other quantifier binds the same one.
fn without_exists(statement: &Statement) -> Statement {
    let mut parts = conjuncts(statement).to_vec();
    let is_alone = |parts: &[Statement], at: usize| {
        matches!(&parts[at], Logic::Exists(var, _)
            if (0..parts.len()).all(|k| k == at || !parts[k].bound_vars().contains(var)))
    };
    while let Some(at) = (0..parts.len()).find(|&at| is_alone(&parts, at)) {
        if let Logic::Exists(_, body) = parts.remove(at) {
            parts.extend_from_slice(conjuncts(&body));
        }
    }
    Logic::and(parts)
}

/// The first guard that stands within an `or`, if the statement has an atom that may lack a value.
fn inner_guard<'a>(
    forms: &Forms,
    guards: &'a IndexSet<Comparison>,
    statement: &Statement,
) -> Option<&'a Comparison> {
    let leaves = statement.leaves();
    let vars = leaves.iter().flat_map(|leaf| leaf.value.vars()).collect();
    if !forms.atoms_in(vars).into_iter().any(|var| {
        !forms.symbols(&RatFunc::var(var)).is_empty()
            && forms.atom(var).is_some_and(|atom| is_partial(forms, atom))
    }) {
        return None;
    }
    let inner = conjuncts(statement)
        .iter()
        .filter(|part| !matches!(part, Logic::Leaf(_)));
    let inner: IndexSet<_> = inner.flat_map(Statement::leaves).collect();
    let bound = statement.bound_vars();
    guards.iter().find(|guard| {
        (inner.contains(guard) || inner.contains(&guard.negated()))
            && forms
                .symbols(&guard.value)
                .iter()
                .all(|var| !bound.contains(var))
    })
}

/// Whether an atom stays in the prover's formula, and has no value somewhere.
fn is_partial(forms: &Forms, atom: &Atom) -> bool {
    let may_lack_value = |argument: &RatFunc| {
        let within = forms.atoms_in(argument.vars());
        !argument.denominator().is_empty() || !within.is_empty()
    };
    match atom {
        Atom::Radical(2, _) => false,
        Atom::Log(_) => true,
        _ => atom.branches().is_none() && atom.arguments().into_iter().any(may_lack_value),
    }
}
