//! One statement under one reading, as a claim file of its own.
//!
//! Each statement is checked apart from the others. So a definition that cannot be read stops only
//! what rests on it, and a letter can mean one thing here and another there.

mod case;
mod frame;
mod model;
pub(crate) mod writing;

use knotary_claims::{Options, Outcome, Paper};

use crate::reading::Reading;
pub(crate) use case::{Case, pose};
pub(crate) use model::{Asks, Entry, Question, Swaps};

impl Question {
    /// The outcome, or why the question cannot be put.
    pub fn ask(&self, reading: &Reading, options: &Options) -> Result<Outcome, String> {
        let file = writing::alone(reading, self);
        let paper = Paper::load("manuscript", file.as_bytes())
            .map_err(|error| format!("it cannot be read: {}", error.message()))?;
        paper
            .check(options)
            .pop()
            .ok_or_else(|| "it cannot be read".to_owned())
    }
}
