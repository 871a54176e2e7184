//! Manuscripts, from their text to their verdicts.

mod damaged;
mod keyed;
mod rules;

use std::path::PathBuf;

use knotary_claims::{Options, Verdict};
use knotary_manuscript::{Manuscript, Review};

fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", "texts", name]
        .iter()
        .collect()
}

fn review(name: &str, text: &str) -> Review {
    Manuscript::read(name, text.as_bytes())
        .unwrap()
        .check(&Options::default())
}

/// The lines of the statements with a verdict.
fn lines(review: &Review, verdict: Verdict) -> Vec<usize> {
    let outcomes = review
        .outcomes
        .iter()
        .filter(|outcome| outcome.decision.verdict == verdict);
    outcomes.map(|outcome| outcome.claim.line).collect()
}
