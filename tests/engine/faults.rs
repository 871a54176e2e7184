//! Small files on which the way from a claim's text to the prover once went wrong.

use std::fs;
use std::path::Path;

use knotary_claims::{Outcome, Verdict};

use crate::{load, without_repairs};

/// Undecided passes only where the claim's note allows it.
fn is_right(outcome: &Outcome) -> bool {
    let note = outcome.claim.note.as_deref().unwrap_or_default();
    outcome.as_expected()
        || outcome.decision.verdict == Verdict::Undecided && note.contains("Undecided")
}

#[test]
fn each_file_gives_its_true_verdicts() {
    let mut checked = 0;
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("claims/faults")).unwrap()
    {
        let path = entry.unwrap().path();
        if path
            .extension()
            .is_some_and(|extension| extension == "toml")
        {
            for outcome in load(&fs::read_to_string(&path).unwrap()).check(&without_repairs()) {
                assert!(
                    is_right(&outcome),
                    "{}: {:?}",
                    path.display(),
                    outcome.decision
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 20, "{checked}");
}

#[test]
fn a_root_is_not_fragile_by_our_own_way_of_finding_it() {
    let paper = load(include_str!("../claims/faults/22-false-fragility.toml"));
    assert!(
        paper
            .check(&without_repairs())
            .iter()
            .all(|outcome| !outcome.float.as_ref().unwrap().fragile)
    );
}
