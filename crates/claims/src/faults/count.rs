//! Refuted claims, grouped by their causes.

use std::collections::HashMap;

use indexmap::IndexMap;
use knotary_engine::Verdict;

use crate::grade::Grade;
use crate::outcome::Outcome;

/// One slip of a paper, and all claims that fail through it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault<'a> {
    /// The claim that follows from no other.
    pub cause: &'a Outcome,
    /// Those that follow from it, directly or not, in the file's order.
    pub followers: Vec<&'a Outcome>,
    /// That of its gravest claim, unless the conversion may have made the cause.
    pub grade: Grade,
}

impl<'a> Fault<'a> {
    /// The cause, then its followers.
    pub fn claims(&self) -> impl Iterator<Item = &'a Outcome> {
        std::iter::once(self.cause).chain(self.followers.iter().copied())
    }

    /// The claim that shows best what the slip does: the first of the gravest grade and kind, or of
    /// those with a `finding`.
    pub fn gravest(&self) -> &'a Outcome {
        let rank = |outcome: &&Outcome| {
            let is_off = outcome.grade() != Some(self.grade);
            let kind = (self.grade == Grade::Conclusion).then_some(outcome.claim.kind);
            (outcome.claim.finding.is_none(), is_off, kind)
        };
        self.claims().min_by_key(rank).unwrap_or(self.cause)
    }
}

/// The faults among the outcomes of one paper, worst first. Added claims are not the paper's, and have
/// no part in them.
pub fn faults(outcomes: &[Outcome]) -> Vec<Fault<'_>> {
    let refuted = || {
        let is_fault = |outcome: &&Outcome| {
            outcome.decision.verdict == Verdict::Refuted && !outcome.claim.added
        };
        outcomes.iter().filter(is_fault)
    };
    let by_id: HashMap<&str, &Outcome> = refuted()
        .map(|outcome| (outcome.claim.id.as_str(), outcome))
        .collect();
    let mut found: IndexMap<&str, Fault> = IndexMap::new();
    for outcome in refuted() {
        let chain = std::iter::successors(Some(outcome), |outcome| {
            by_id
                .get(outcome.follows_from.as_ref()?.id.as_str())
                .copied()
        });
        let cause = chain.take(by_id.len()).last().unwrap_or(outcome);
        let own = |outcome: &Outcome| outcome.grade().unwrap_or(Grade::Formula);
        let fault = found.entry(&cause.claim.id).or_insert(Fault {
            cause,
            followers: Vec::new(),
            grade: own(cause),
        });
        if !std::ptr::eq(outcome, cause) {
            fault.followers.push(outcome);
            if fault.grade != Grade::Conversion {
                fault.grade = fault.grade.min(own(outcome));
            }
        }
    }
    let mut faults: Vec<Fault> = found.into_values().collect();
    faults.sort_by_key(|fault| {
        let kind = (fault.grade == Grade::Conclusion).then(|| fault.gravest().claim.kind);
        (fault.grade, kind, fault.gravest().claim.line)
    });
    faults
}
