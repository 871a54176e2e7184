//! What is said about one paper as a whole, in no particular format.

use knotary_claims::{Note, Outcome, Verdict};

use super::entry::verdict_name;
use super::{Checked, counted};

pub(super) const VERDICTS: [Verdict; 3] = [Verdict::Proved, Verdict::Refuted, Verdict::Undecided];
pub(super) const NOTES: &str = "Notes (recorded in the claim file, not computed)";

/// Whether a claim is shown in full.
pub(super) fn is_finding(outcome: &Outcome) -> bool {
    outcome.decision.verdict != Verdict::Proved || !outcome.as_expected()
}

/// The place and sort of a note.
pub(super) fn note_heading(note: &Note) -> String {
    let sort = format!(
        "{}{}",
        note.kind.name(),
        if note.conversion {
            "; the text conversion may be the cause"
        } else {
            ""
        }
    );
    match &note.at {
        Some(at) => format!("{at} ({sort})"),
        None => format!("({sort})"),
    }
}

fn named(outcome: &Outcome) -> String {
    match &outcome.claim.at {
        Some(at) => format!("{at} [{}]", outcome.claim.id),
        None => outcome.claim.id.clone(),
    }
}

impl Checked {
    pub(super) fn count(&self, verdict: Verdict) -> usize {
        self.outcomes
            .iter()
            .filter(|outcome| outcome.decision.verdict == verdict)
            .count()
    }

    pub(super) fn surprises(&self) -> usize {
        self.outcomes
            .iter()
            .filter(|outcome| !outcome.as_expected())
            .count()
    }

    /// `all as expected`, or how many verdicts are not.
    pub(super) fn expectation(&self) -> String {
        match self.surprises() {
            0 => "all as expected".to_owned(),
            count => format!("{count} not as expected"),
        }
    }

    /// The counts, in one sentence.
    pub(super) fn summary(&self) -> String {
        if self.outcomes.is_empty() {
            return "No claims to check.".to_owned();
        }
        let counts =
            VERDICTS.map(|verdict| format!("{} {}", self.count(verdict), verdict_name(verdict)));
        format!(
            "{}: {}; {}.",
            counted(self.outcomes.len(), "claim"),
            counts.join(", "),
            self.expectation()
        )
    }

    /// The citation, and what the claims were copied from.
    pub(super) fn provenance(&self) -> Vec<String> {
        let citation =
            Some(self.paper.citation.to_string()).filter(|citation| !citation.is_empty());
        let source = self
            .paper
            .citation
            .source
            .as_ref()
            .map(|source| format!("Source: {source}"));
        citation.into_iter().chain(source).collect()
    }

    /// The largest error in `f64`, and a line for each formula that is right but fragile.
    pub(super) fn floating_point(&self) -> Option<(String, Vec<String>)> {
        let checks: Vec<_> = self
            .outcomes
            .iter()
            .filter_map(|outcome| Some((outcome, outcome.float.as_ref()?)))
            .collect();
        let (worst, float) = checks
            .iter()
            .max_by(|a, b| a.1.largest_error.total_cmp(&b.1.largest_error))?;
        let mut summary = format!("In f64, over {}, ", counted(checks.len(), "claim"));
        summary += &match float.largest_error {
            0.0 => "there is no rounding error.".to_owned(),
            error => format!(
                "the largest relative error is {error:.1e}, in {}.",
                named(worst)
            ),
        };
        let fragile = checks.iter().filter(|(outcome, float)| {
            float.fragile && outcome.decision.verdict == Verdict::Proved
        });
        Some((
            summary,
            fragile
                .map(|(outcome, float)| {
                    format!("{} is right but fragile: {}", named(outcome), float.detail)
                })
                .collect(),
        ))
    }
}
