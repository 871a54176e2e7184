//! The checker: everything in this crate that a proof rests on, besides the lowering.
//!
//! A certificate is a tree of [`Step`]s. Each step turns a [`Case`] into cases of which one has a
//! solution if it has, and each branch must end in a contradiction. Nothing here calls the search.

pub(crate) mod analytic;
mod bounds;
mod case;
mod cells;
mod step;
pub(crate) mod substitution;

pub(crate) use case::Case;
pub(crate) use cells::{Cell, Decomposition, holds_at, line};
pub(crate) use step::{Change, Product, Step};

use crate::Formula;

/// A proof that a formula is false everywhere.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    pub(crate) step: Step,
    pub(crate) branches: Vec<Certificate>,
}

impl Certificate {
    /// Replays the proof, and says whether it shows that `formula` is false everywhere.
    pub fn refutes(&self, formula: &Formula) -> bool {
        self.closes(&Case::new(formula))
    }

    fn closes(&self, case: &Case) -> bool {
        self.step.apply(case).is_some_and(|cases| {
            cases.len() == self.branches.len()
                && self
                    .branches
                    .iter()
                    .zip(&cases)
                    .all(|(branch, case)| branch.closes(case))
        })
    }

    /// The number of steps.
    pub fn steps(&self) -> usize {
        1 + self.branches.iter().map(Self::steps).sum::<usize>()
    }
}

#[cfg(test)]
mod tests;
