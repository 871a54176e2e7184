//! What is said about one paper as a whole, in no particular format.

use std::collections::HashSet;

use knotary_claims::{Grade, Note, Outcome, Verdict};

use super::entry::verdict_name;
use super::overview::place;
use super::{Checked, counted};

pub(super) const VERDICTS: [Verdict; 3] = [Verdict::Proved, Verdict::Refuted, Verdict::Undecided];
pub(super) const NOTES: &str = "Notes (recorded in the claim file, not computed)";

/// Whether a claim is shown in full.
fn is_finding(outcome: &Outcome) -> bool {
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

/// How a result shows its claim file to be out of date. That a claim was simply not proved is for the
/// exit status, and has no place in a report that may be sent on.
pub(super) fn staleness(outcome: &Outcome) -> Option<String> {
    let is_recorded = outcome.claim.expect != Verdict::Proved || !outcome.corrections.is_empty();
    outcome.surprise().filter(|_| is_recorded)
}

/// One line of a brief report.
pub(super) struct Brief<'a> {
    pub verdict: Verdict,
    /// The fault's grade, or why the claim is listed though it is no fault.
    pub label: &'static str,
    pub place: &'a str,
    pub finding: String,
    /// The id, and how many other claims fail with it.
    pub ids: String,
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

    /// How many of the paper's own claims, or of the added ones, have each of the [`VERDICTS`].
    pub(super) fn counts(&self, added: bool) -> [usize; 3] {
        VERDICTS.map(|verdict| {
            let those = self
                .outcomes
                .iter()
                .filter(|outcome| outcome.claim.added == added);
            those
                .filter(|outcome| outcome.decision.verdict == verdict)
                .count()
        })
    }

    /// The counts, with the added claims apart.
    pub(super) fn summary(&self) -> String {
        let sentence = |added: bool, noun: &str| {
            let counts = self.counts(added);
            let each = (counts.into_iter().zip(VERDICTS))
                .filter(|(count, _)| !added || *count > 0)
                .map(|(count, verdict)| format!("{count} {}", verdict_name(verdict)));
            let total = Some(counts.iter().sum()).filter(|total| *total > 0)?;
            Some(format!(
                "{}: {}.",
                counted(total, noun),
                each.collect::<Vec<_>>().join(", ")
            ))
        };
        match (sentence(false, "claim"), sentence(true, "added claim")) {
            (Some(own), Some(added)) => format!("{own} {added}"),
            (own, added) => own
                .or(added)
                .unwrap_or_else(|| "No claims to check.".to_owned()),
        }
    }

    /// What is shown in full although it is no fault: added, undecided or unexpected claims.
    fn other_findings(&self) -> impl Iterator<Item = &Outcome> {
        self.outcomes.iter().filter(|outcome| {
            is_finding(outcome)
                && (outcome.claim.added || outcome.decision.verdict != Verdict::Refuted)
        })
    }

    /// The claims that are shown in full, and the rest. The worst fault comes first, with its cause
    /// before its followers, and each before its evidence.
    pub(super) fn findings_and_proved(&self) -> (Vec<&Outcome>, Vec<&Outcome>) {
        let faults = self.faults();
        let findings: Vec<_> = (faults.iter().flat_map(|fault| fault.claims()))
            .flat_map(|outcome| std::iter::once(outcome).chain(self.evidence(outcome)))
            .chain(self.other_findings())
            .collect();
        let shown: HashSet<_> = findings
            .iter()
            .map(|outcome| std::ptr::from_ref(*outcome))
            .collect();
        let proved =
            (self.outcomes.iter()).filter(|outcome| !shown.contains(&std::ptr::from_ref(*outcome)));
        (findings, proved.collect())
    }

    /// A line for each fault, worst first, and then for each other finding.
    pub(super) fn briefs(&self) -> Vec<Brief<'_>> {
        let faults = self.faults();
        let faults = faults.iter().map(|fault| {
            let label = match fault.grade {
                Grade::Edge => "edge case",
                other => other.name(),
            };
            (fault.gravest(), label, fault.followers.len())
        });
        let others = self
            .other_findings()
            .map(|outcome| match outcome.decision.verdict {
                Verdict::Refuted => (outcome, "added", 0),
                verdict => (outcome, verdict_name(verdict), 0),
            });
        let lines = faults.chain(others).map(|(outcome, label, more)| Brief {
            verdict: outcome.decision.verdict,
            label,
            place: place(outcome),
            finding: self.finding(outcome),
            ids: match more {
                0 => outcome.claim.id.clone(),
                more => format!("{} and {more} more", outcome.claim.id),
            },
        });
        lines.collect()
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
