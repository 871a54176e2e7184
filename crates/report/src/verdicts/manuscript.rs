//! What is said about a manuscript, in no particular format.

use knotary_claims::{Outcome, Verdict};
use knotary_manuscript::{Ground, Review, Statement, Status};

use super::entry::verdict_name;
use super::{Checked, counted};

/// What a review has beyond its paper and its outcomes.
#[derive(Clone, Debug)]
pub(super) struct Manuscript {
    statements: Vec<Statement>,
    may_be_converted: bool,
}

impl From<Review> for Checked {
    fn from(review: Review) -> Self {
        let manuscript = Manuscript {
            statements: review.statements,
            may_be_converted: review.may_be_converted,
        };
        Self {
            paper: review.paper,
            outcomes: review.outcomes,
            manuscript: Some(manuscript),
        }
    }
}

impl Checked {
    /// A manuscript's definitions and statements, in order. A claim file has none.
    pub fn statements(&self) -> &[Statement] {
        self.manuscript
            .as_ref()
            .map_or(&[], |manuscript| &manuscript.statements)
    }

    pub(super) fn outcome_of(&self, statement: &Statement) -> Option<&Outcome> {
        match statement.status {
            Status::Checked(number) => self.outcomes.get(number),
            _ => None,
        }
    }

    /// The statements that were checked.
    pub(super) fn decided(&self) -> impl Iterator<Item = (&Statement, &Outcome)> {
        self.statements()
            .iter()
            .filter_map(|statement| Some((statement, self.outcome_of(statement)?)))
    }

    /// The statements that were not, each with the reason.
    pub(super) fn skipped(&self) -> impl Iterator<Item = (&Statement, &str)> {
        self.statements()
            .iter()
            .filter_map(|statement| match &statement.status {
                Status::Skipped(why) => Some((statement, why.as_str())),
                _ => None,
            })
    }

    /// How much of a manuscript was checked.
    pub(super) fn extent(&self) -> String {
        let (checked, skipped) = (self.outcomes.len(), self.skipped().count());
        let definitions = counted(self.statements().len() - checked - skipped, "definition");
        if checked + skipped == 0 {
            return format!(
                "{definitions} read, and no statement to check. Formulas must be LaTeX, as in $…$."
            );
        }
        let counts = super::section::VERDICTS
            .map(|verdict| format!("{} {}", self.count(verdict), verdict_name(verdict)));
        format!(
            "{checked} of {} checked against {definitions}: {}; {skipped} skipped.",
            counted(checked + skipped, "statement"),
            counts.join(", ")
        )
    }

    /// A warning for a finding in a text that may have come from a converter.
    pub(super) fn caution(&self) -> Option<&'static str> {
        let is_converted = self
            .manuscript
            .as_ref()
            .is_some_and(|manuscript| manuscript.may_be_converted);
        (is_converted && self.count(Verdict::Refuted) > 0).then_some("If this text was converted from a PDF, a fault may be the conversion's: compare it with the PDF.")
    }
}

/// Whether a statement is shown in full.
pub(super) fn is_finding(outcome: &Outcome) -> bool {
    outcome.decision.verdict == Verdict::Refuted || !outcome.as_expected()
}

/// The verdict on a statement in a few words, such as `refuted formula in Eq. (4)`.
pub(super) fn heading(outcome: &Outcome) -> String {
    let (claim, verdict) = (&outcome.claim, outcome.decision.verdict);
    let mut heading = verdict_name(verdict).to_owned();
    if verdict == Verdict::Refuted {
        heading += &format!(" {}", claim.kind.name());
    }
    heading.extend(
        claim
            .at
            .iter()
            .filter(|at| !at.eq_ignore_ascii_case(claim.kind.name()))
            .map(|at| format!(" in {at}")),
    );
    match outcome.as_expected() {
        true if verdict == Verdict::Refuted => heading + ", as expected",
        false if claim.expect != Verdict::Proved => {
            format!("{heading}, but expected {}", verdict_name(claim.expect))
        }
        _ => heading,
    }
}

/// What is wrong with a statement, or why it is not settled.
pub(super) fn finding(outcome: &Outcome) -> &str {
    outcome
        .repairs
        .first()
        .map_or(&outcome.decision.reason, |repair| &repair.edit)
}

/// The definitions that a statement rests on, or else its settings, each with its line.
pub(super) fn grounds(statement: &Statement, are_definitions: bool) -> String {
    let grounds: Vec<&Ground> = statement
        .grounds
        .iter()
        .filter(|ground| ground.is_definition == are_definitions)
        .collect();
    let place = |ground: &Ground| {
        ground
            .place
            .as_ref()
            .map(|place| (place.file.clone(), place.line))
    };
    let listed = grounds.chunk_by(|a, b| place(a) == place(b)).map(|run| {
        let texts: Vec<&str> = run.iter().map(|ground| ground.text.as_str()).collect();
        let place = match place(run[0]) {
            Some((file, line)) if file != statement.place.file => format!("{file}:{line}"),
            Some((_, line)) => format!("line {line}"),
            None => "taken for granted".to_owned(),
        };
        format!("{} ({place})", texts.join(", "))
    });
    listed.collect::<Vec<_>>().join("; ")
}
