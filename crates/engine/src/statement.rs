//! Statements about exact values.

use knotary_algebra::{RatFunc, Var, budget};
use knotary_prove::{Comparison, Logic, Signs};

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
