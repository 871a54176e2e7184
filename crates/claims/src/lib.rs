//! Claim files and their verdicts.

mod engine;

pub use engine::{Decision, Verdict};
