//! A verdict must not hang on a reading that the writer may not have meant.

use knotary_engine::{Decision, Verdict};

use crate::claim::{Claim, OtherReading, Statement};
use crate::outcome::Outcome;

impl OtherReading {
    fn is_faint(&self) -> bool {
        self.doubts.iter().any(|doubt| doubt.is_faint)
    }

    /// Such as "`u(1-t)` is read as a product; as `u` at t = 1 - t".
    fn words(&self) -> String {
        let doubt = &self.doubts[0];
        let more = match self.doubts.len() {
            1 => "",
            _ => ", and likewise elsewhere",
        };
        format!(
            "`{}` is read as {}; read as {}{more},",
            doubt.text, doubt.taken, doubt.other
        )
    }
}

fn texts(claim: &Claim) -> Vec<String> {
    let derived = match &claim.statement {
        Statement::Compares(_, _, derived) | Statement::Range(_, derived) => Some(derived),
        _ => None,
    };
    let formulas = derived
        .into_iter()
        .chain(claim.with.iter().map(|(_, value)| value));
    formulas
        .map(|formula| formula.text.clone())
        .chain([claim.printed_text()])
        .collect()
}

/// Withdraws a refutation that another reading escapes. A proof stands, and names any reading
/// that is false.
pub(crate) fn reconsider(outcome: &mut Outcome, verdict: impl Fn(&Claim) -> Verdict) {
    let found = outcome.decision.verdict;
    // A program may have changed the claim since it was loaded.
    let is_current = |other: &&OtherReading| texts(&other.claim) == texts(&outcome.claim);
    let others = outcome.claim.others.iter().filter(is_current);
    let others = others.filter(|other| found == Verdict::Refuted || !other.is_faint());
    let mut others = others.map(|other| (other, verdict(&other.claim)));
    match found {
        Verdict::Undecided => {}
        Verdict::Proved => {
            if let Some((other, _)) = others.find(|(_, verdict)| *verdict == Verdict::Refuted) {
                outcome.decision.reason += &format!(". But {} it is false", other.words());
            }
        }
        Verdict::Refuted => {
            let open: Vec<_> = others
                .filter(|(_, verdict)| *verdict != Verdict::Refuted)
                .collect();
            let proved = open.iter().find(|(_, verdict)| *verdict == Verdict::Proved);
            let Some((other, verdict)) =
                proved.or(open.iter().find(|(other, _)| !other.is_faint()))
            else {
                return;
            };
            let result = if *verdict == Verdict::Proved {
                "true"
            } else {
                "not refuted"
            };
            let reason = format!(
                "it is false if {} it is {result}. Write the one that is meant",
                other.words()
            );
            outcome.decision = Decision::new(Verdict::Undecided, reason);
            outcome.parts.clear();
            outcome.repairs.clear();
            outcome.difference = None;
        }
    }
}
