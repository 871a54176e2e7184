//! One thing to decide for a claim.

use knotary_engine::build::{With, subs};
use knotary_engine::{Decision, Form, Formula, Question};

use crate::claim::Claim;

/// A claim, or one part of it.
pub(crate) struct Job {
    /// From 1.
    pub number: usize,
    /// Such as `row 4`. Empty for a claim that is one whole.
    pub label: String,
    pub printed: Option<String>,
    pub task: Work,
}

pub(crate) enum Work {
    Ask(Question),
    /// Decided by other means than the engine's.
    Done(Decision),
}

/// A row or an interval, and the values that it gives to symbols.
pub(super) struct Case<'a> {
    pub number: usize,
    pub label: String,
    pub with: With,
    pub cell: Option<&'a Formula>,
    /// What its cells say of definitions.
    pub assume: Vec<Formula>,
    /// The symbols to which other rows give values, and it gives none.
    pub missing: Vec<String>,
}

/// The values of a row or an interval with the claim's `with` laid over them. Each side's values
/// may use the symbols that the other replaces.
pub(super) fn overridden(mut given: With, claim: &Claim) -> With {
    let own = claim.replacements();
    given.retain(|(name, _)| own.iter().all(|(other, _)| other != name));
    let through = |values: &With, others: &With| -> With {
        values
            .iter()
            .map(|(name, value)| (name.clone(), subs(value.clone(), others)))
            .collect()
    };
    let own = through(&own, &given);
    [through(&given, &own), own].concat()
}

impl Claim {
    pub(super) fn selects(&self, number: usize) -> bool {
        self.only.as_ref().is_none_or(|only| only.contains(&number))
    }

    pub(crate) fn replacements(&self) -> With {
        self.with
            .iter()
            .map(|(name, value)| (name.clone(), value.expr.clone()))
            .collect()
    }

    pub(super) fn question(&self, form: Form, with: With) -> Question {
        Question {
            form,
            with,
            assume: self
                .assume
                .iter()
                .map(|relation| relation.expr.clone())
                .collect(),
        }
    }
}
