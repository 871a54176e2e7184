//! Any bytes give an error that names the file, or a paper that can be checked and repaired.
#![no_main]

use knotary_claims::{Options, Paper};

/// Enough for small claims, and little enough to keep the fuzzer moving.
const BUDGET: u64 = 30_000;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let paper = match Paper::load("fuzz.toml", bytes) {
        Ok(paper) => paper,
        Err(error) => return assert!(error.to_string().contains("fuzz.toml")),
    };
    let mut options = Options::default();
    options.budget = BUDGET;
    for outcome in paper.check(&options) {
        let printed = outcome.claim.printed_text();
        for repair in &outcome.repairs {
            assert!(
                repair
                    .removed
                    .iter()
                    .all(|span| printed.get(span.clone()).is_some())
            );
            assert!(
                repair
                    .added
                    .iter()
                    .all(|span| repair.printed.text.get(span.clone()).is_some())
            );
        }
    }
});
