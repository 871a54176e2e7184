//! What checking a claim gives.

use knotary_engine::{Decision, Verdict};
use knotary_repair::{Difference, Repair};

use crate::claim::{Claim, FindingKind, Statement};
use crate::grade::Grade;

/// The result of checking one claim.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The claim.
    pub claim: Claim,
    /// The verdict. A claim of several parts is refuted if one is, with that part's witness, and
    /// proved if all are.
    pub decision: Decision,
    /// The rows, intervals, knots or coefficients on which it was decided. Empty if it is one whole.
    pub parts: Vec<Part>,
    /// The results of its corrections.
    pub corrections: Vec<Outcome>,
    /// The largest difference between `f64` and exact evaluation, where both were possible.
    pub float: Option<FloatError>,
    /// For a refuted formula or number, proved changes to it, the likeliest first.
    pub repairs: Vec<Repair>,
    /// How a refuted formula differs from the derived one, if no small edit mends it.
    pub difference: Option<Difference>,
    /// For a refuted claim, the other one through whose slip it fails.
    pub follows_from: Option<Cause>,
    /// Whether it is proved to hold away from the edges of its ranges and relations.
    pub(crate) fails_at_edges: bool,
}

/// The claim through whose slip another fails.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cause {
    /// Its id.
    pub id: String,
    /// What was proved to show it, in a sentence without a full stop. `None` if only the file says so.
    pub proof: Option<String>,
}

impl Cause {
    /// The claim with this id, as a cause.
    pub fn new(id: &str, proof: Option<&str>) -> Self {
        Self {
            id: id.to_owned(),
            proof: proof.map(str::to_owned),
        }
    }
}

/// One row, interval, knot or coefficient of a claim.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// Its number, from 1.
    pub number: usize,
    /// Such as `row 4` or `interval 2, [3, 5]`.
    pub label: String,
    /// The printed cell or coefficient.
    pub printed: Option<String>,
    /// The verdict. For a cell, `decimal` is what belongs in it.
    pub decision: Decision,
}

/// How far a formula evaluated in `f64` strays from its exact value. It never bears on a verdict.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FloatError {
    /// The largest relative error.
    pub largest_error: f64,
    /// Whether the formula loses many digits.
    pub fragile: bool,
    /// Where the error is largest.
    pub detail: String,
}

impl Outcome {
    /// For a refuted claim, how much that matters: as its file says, or else by where it fails and
    /// what sort of statement it is.
    pub fn grade(&self) -> Option<Grade> {
        let claim = &self.claim;
        let is_property = matches!(
            claim.statement,
            Statement::Shape(_) | Statement::Smooth(_) | Statement::SolvesC2
        );
        let usual = match claim.kind {
            _ if claim.conversion => Grade::Conversion,
            _ if self.fails_at_edges => Grade::Edge,
            FindingKind::Theorem => Grade::Conclusion,
            FindingKind::Table if is_property => Grade::Conclusion,
            _ => Grade::Formula,
        };
        (self.decision.verdict == Verdict::Refuted).then(|| claim.grade.unwrap_or(usual))
    }

    /// Whether the verdict is the expected one, on the expected parts, and every correction is proved.
    pub fn as_expected(&self) -> bool {
        self.surprise().is_none()
    }

    /// How the result differs from what the file expects, in a sentence without a full stop.
    pub fn surprise(&self) -> Option<String> {
        let word = |verdict| match verdict {
            Verdict::Proved => "proved",
            Verdict::Refuted => "refuted",
            Verdict::Undecided => "undecided",
        };
        let (found, expected) = (self.decision.verdict, self.claim.expect);
        if found != expected {
            return Some(format!(
                "expected {}, but it is {}",
                word(expected),
                word(found)
            ));
        }
        if let (Some(wrong), false) = (&self.claim.wrong, self.parts.is_empty()) {
            if let Some(part) = self.parts.iter().find(|part| {
                let listed = wrong.contains(&part.number);
                part.decision.verdict
                    != if listed {
                        Verdict::Refuted
                    } else {
                        Verdict::Proved
                    }
            }) {
                let how = if wrong.contains(&part.number) {
                    "lists"
                } else {
                    "does not list"
                };
                let verdict = word(part.decision.verdict);
                return Some(format!("{} is {verdict}, but `wrong` {how} it", part.label));
            }
            let decided = |number: &&usize| self.parts.iter().any(|part| part.number == **number);
            if let Some(number) = wrong.iter().find(|number| !decided(number)) {
                return Some(format!(
                    "`wrong` lists {number}, which is no part of the claim"
                ));
            }
        }
        let failed = self
            .corrections
            .iter()
            .find(|correction| !correction.as_expected())?;
        Some(format!(
            "its correction is {}: {}",
            word(failed.decision.verdict),
            failed.decision.reason
        ))
    }
}
