//! Statements about exact values.

use knotary_algebra::{Failure, RatFunc, Var, budget};
use knotary_prove::{Comparison, Logic, Negate, Signs};

pub(crate) type Statement = Logic<Comparison>;

pub(crate) fn compare(value: RatFunc, signs: Signs) -> Statement {
    match value.constant() {
        Some(number) => Signs::from(number.sign()).within(signs).into(),
        None => Logic::Leaf(Comparison { value, signs }),
    }
}

/// A copy, paid for: definitions that use each other twice double a statement each time.
pub(crate) fn copy(statement: &Statement) -> Statement {
    budget::spend(30 * statement.leaves().len() as u64);
    statement.clone()
}

/// The statement holds for some values of the variables.
pub(crate) fn some(vars: &[Var], statement: Statement) -> Statement {
    if statement.truth().is_some() {
        return statement;
    }
    vars.iter()
        .rev()
        .fold(statement, |body, var| Logic::Exists(*var, body.into()))
}

/// The parts of a conjunction.
pub(crate) fn conjuncts(statement: &Statement) -> &[Statement] {
    match statement {
        Logic::And(parts) => parts,
        other => std::slice::from_ref(other),
    }
}

/// Where a relation is true, and where it is false. Elsewhere it hangs on a term without a value.
#[derive(Clone, Debug)]
pub(crate) struct Truth {
    pub holds: Statement,
    pub fails: Statement,
}

impl Truth {
    pub fn negated(self) -> Self {
        Self {
            holds: self.fails,
            fails: self.holds,
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let (holds, fails): (Vec<_>, Vec<_>) = parts
            .into_iter()
            .map(|part| (part.holds, part.fails))
            .unzip();
        Self {
            holds: Logic::and(holds),
            fails: Logic::or(fails),
        }
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::all(parts.into_iter().map(Self::negated)).negated()
    }

    pub fn copy(&self) -> Self {
        Self {
            holds: copy(&self.holds),
            fails: copy(&self.fails),
        }
    }

    /// Where it is neither true nor false.
    pub fn open(&self) -> Statement {
        Logic::and([self.holds.negated(), self.fails.negated()])
    }
}

/// A place where a term of a relation has no value, or one that is not known.
#[derive(Clone, Debug)]
pub(crate) struct Gap {
    pub at: Statement,
    /// The need that is not met there, if there is one to show.
    pub need: Option<Statement>,
    pub failure: Failure,
    /// Whether a point whose truth hangs on it is left out. Otherwise the claim is in doubt there.
    pub excused: bool,
    /// Whether the rest of the relation may give it a truth value all the same.
    pub shielded: bool,
    /// Whether it lies among the values of a quantified symbol.
    pub bound: bool,
}
