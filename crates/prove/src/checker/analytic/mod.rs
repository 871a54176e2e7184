//! The checker of arguments about `exp`, `log`, `sin`, `cos` and `atan`.
//!
//! An argument is a tree of [`Step`]s on [`Facts`] about closed forms. Its branches end in a clash, in
//! a cover by boxes, or in a certificate for what the facts say of polynomials. A comparison is false
//! where its form has no value, so a step that brings in a form has a branch for each way in which
//! that form could lack one.

mod angle;
mod cover;
mod facts;
mod laws;
mod relax;
mod shape;
mod step;

use knotary_algebra::Forms;

pub use angle::without_angle;
pub(crate) use cover::{Cell, Cover, Scan};
pub(crate) use facts::{Facts, Statement, domain, is, linear, substituted, symbols};
pub(crate) use laws::Law;
pub(crate) use relax::relax;
pub(crate) use shape::Shape;
pub(crate) use step::{Rename, Step};

/// A step, and a proof for each case that it leaves.
#[derive(Clone, Debug)]
pub(crate) struct Proof {
    pub step: Step,
    pub branches: Vec<Proof>,
}

impl From<Step> for Proof {
    fn from(step: Step) -> Self {
        Self {
            step,
            branches: Vec::new(),
        }
    }
}

impl Proof {
    /// Replays the proof, and says whether it shows that the facts hold together nowhere.
    pub fn closes(&self, forms: &mut Forms, facts: &Facts) -> bool {
        self.step.apply(forms, facts).is_some_and(|cases| {
            cases.len() == self.branches.len()
                && self
                    .branches
                    .iter()
                    .zip(&cases)
                    .all(|(branch, case)| branch.closes(forms, case))
        })
    }

    pub fn steps(&self) -> usize {
        let own = match &self.step {
            Step::Algebra(certificate) => certificate.steps(),
            Step::Boxes(cover) => cover.pieces(),
            _ => 1,
        };
        own + self.branches.iter().map(Self::steps).sum::<usize>()
    }
}

#[cfg(test)]
mod tests;
