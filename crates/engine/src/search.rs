//! Puts a statement to the prover.

use std::rc::Rc;

use indexmap::IndexSet;
use knotary_algebra::budget::{self, Exhausted};
use knotary_algebra::{Atom, Failure, Forms, RatFunc, Var};
use knotary_prove::{
    Analysis, Answer, Argument, Certificate, Comparison, Formula, Logic, Negate, analyse, decide,
    is_analytic, lower, lower_keeping_roots, shrink,
};

use crate::example::{Constant, Example, algebraic};
use crate::statement::{Statement, conjuncts};

/// The steps for finding the exact example, such as π, that a long fraction stands for.
const EXACTING: u64 = 2_000_000;

/// So many square roots of symbols may be better kept as variables.
const MANY_ROOTS: usize = 3;

/// Whether a statement can be true.
pub(crate) enum Search {
    /// It cannot, in any of these cases.
    Impossible(Vec<Proof>),
    Example(Sighting),
    Unknown(Exhausted),
}

pub(crate) enum Proof {
    Algebraic(Formula, Certificate),
    /// With the atoms that the argument has brought in.
    Analytic(Box<Forms>, Argument),
}

impl Proof {
    /// Whether evaluation alone has shown it.
    pub fn is_evident(&self) -> bool {
        matches!(self, Self::Algebraic(formula, _) if formula.truth().is_some())
    }

    pub fn steps(&self) -> usize {
        match self {
            Self::Algebraic(_, certificate) => certificate.steps(),
            Self::Analytic(_, argument) => argument.steps(),
        }
    }

    pub fn explain(&self, forms: &Forms, names: &dyn Fn(Var) -> String) -> Vec<String> {
        match self {
            Self::Algebraic(formula, proof) => {
                proof.explain(formula, &|var| forms.name(var, names))
            }
            Self::Analytic(forms, argument) => argument.explain(forms, names),
        }
    }
}

/// A point at which a statement is true, or seems so.
pub(crate) struct Sighting {
    pub example: Example,
    /// Otherwise a transcendental constant was only bounded, and the statement need not be true there.
    pub is_exact: bool,
    /// The example as the prover gave it, if it can be made simpler.
    lowered: Option<(Formula, knotary_prove::Example)>,
}

impl Sighting {
    /// An example whose numbers are no larger, and usually much smaller.
    pub fn simplest(&self) -> Example {
        match &self.lowered {
            Some((formula, example)) => algebraic(shrink(formula, example)),
            None => self.example.clone(),
        }
    }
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
    // The analysis keeps track of where its own forms have values.
    let guard = inner_guard(forms, guards, &statement).filter(|_| !is_analytic(forms, &statement));
    let Some(guard) = guard else {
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
    if is_analytic(forms, statement) {
        return Ok(analysed(forms, statement, budget::left() / 8 * 7));
    }
    let vars = statement
        .leaves()
        .into_iter()
        .flat_map(|leaf| leaf.value.vars())
        .collect();
    let is_root = |var: &Var| {
        matches!(forms.atom(*var), Some(Atom::Radical(2, _))) && forms.coordinate(*var).is_none()
    };
    if forms.atoms_in(vars).into_iter().filter(is_root).count() < MANY_ROOTS {
        return prove_lowered(forms, statement, lower);
    }
    // The roots are tried as variables briefly, then eliminated, then tried for as long as is left.
    let ways: [(Lower, u64); 2] = [(lower_keeping_roots, 16), (lower, 2)];
    for (way, part) in ways {
        match budget::run(budget::left() / part, || {
            prove_lowered(forms, statement, way)
        }) {
            Ok(Ok(Search::Unknown(_)) | Err(_)) | Err(_) => {}
            Ok(found) => return found,
        }
    }
    prove_lowered(
        forms,
        statement,
        if statement.bound_vars().is_empty() {
            lower_keeping_roots
        } else {
            lower
        },
    )
}

type Lower = fn(&Forms, &Statement) -> Result<Formula, Failure>;

fn prove_lowered(forms: &Forms, statement: &Statement, lower: Lower) -> Result<Search, Failure> {
    // Eliminating radicals may pass a limit where a counterexample by trial is still easy.
    let formula = match budget::run(budget::left() / 2, || lower(forms, statement)) {
        Ok(formula) => formula?,
        Err(limit) => return Ok(Search::Unknown(limit)),
    };
    let example = match budget::run(budget::left() / 8 * 7, || decide(&formula)) {
        Ok(Answer::Impossible(proof)) => {
            return Ok(Search::Impossible(vec![Proof::Algebraic(formula, proof)]));
        }
        Ok(Answer::Example(example)) => example,
        _ => return Ok(Search::Unknown(Exhausted::Steps)),
    };
    let is_symbol = |var| matches!(forms.atom(var), None | Some(Atom::Symbol(_)));
    let is_exact = example
        .iter()
        .all(|pair| is_symbol(pair.0) || forms.coordinate(pair.0).is_some());
    let is_long = |(var, value): &(Var, knotary_algebra::Algebraic)| {
        is_symbol(*var) && value.as_rational().is_none_or(|x| x.denom().bits() > 40)
    };
    if !is_exact
        && example.iter().any(is_long)
        && let found @ Search::Example(_) = analysed(forms, statement, EXACTING)
    {
        return Ok(found);
    }
    Ok(Search::Example(Sighting {
        example: algebraic(example.clone()),
        is_exact,
        lowered: Some((formula, example)),
    }))
}

fn analysed(forms: &Forms, statement: &Statement, steps: u64) -> Search {
    let mut forms = forms.clone();
    match budget::run(steps, || analyse(&mut forms, statement)) {
        Ok(Analysis::Impossible(argument)) => {
            Search::Impossible(vec![Proof::Analytic(forms.into(), argument)])
        }
        Ok(Analysis::Example(values)) => {
            let forms = Rc::new(forms);
            let example = values
                .into_iter()
                .map(|(var, value)| (var, Constant::new(&forms, value)));
            Search::Example(Sighting {
                example: example.collect(),
                is_exact: true,
                lowered: None,
            })
        }
        _ => Search::Unknown(Exhausted::Steps),
    }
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
