//! The built-in papers.

use knotary_claims::Verdict;

use crate::{check, load};

#[test]
fn every_claim_is_decided_as_expected_and_every_fault_is_corrected() {
    for (name, text) in knotary_papers::ALL {
        let paper = load(text);
        assert_eq!(paper.warnings, Vec::<String>::new());
        for outcome in check(&paper) {
            let (id, decision) = (&outcome.claim.id, &outcome.decision);
            assert_eq!(
                outcome.surprise(),
                None,
                "{name}, {id}: {}",
                decision.reason
            );
            assert_ne!(decision.verdict, Verdict::Undecided, "{name}, {id}");
            assert_eq!(
                decision.verdict == Verdict::Refuted,
                !outcome.corrections.is_empty(),
                "{name}, {id}"
            );
            assert!(
                outcome
                    .parts
                    .iter()
                    .all(|part| part.decision.verdict != Verdict::Undecided),
                "{name}, {id}"
            );
        }
    }
}

#[test]
fn every_numbered_part_is_covered() {
    for (name, text) in knotary_papers::ALL {
        let coverage = load(text).coverage();
        assert!(coverage.len() > 20);
        assert_eq!(
            coverage.iter().find(|entry| !entry.is_covered()),
            None,
            "{name}"
        );
    }
}
