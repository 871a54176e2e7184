//! A paper's results in a few sentences, and each fault in one.

use knotary_claims::{Fault, Grade, Outcome, Statement, Verdict};

use super::{Checked, counted};

/// The most places, parts or values that a sentence lists.
const LISTED: usize = 4;
/// The longest witness that a sentence gives, in bytes.
const LONGEST: usize = 160;
/// How the places of a paper's main statements begin.
const RESULTS: [&str; 4] = ["Theorem", "Lemma", "Proposition", "Corollary"];

/// `a`, `a and b`, `a, b and c`.
fn joined(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} and {last}", most.join(", ")),
    }
}

fn with_stop(text: &str) -> String {
    let text = text.trim();
    let stop = if text.ends_with(['.', '!', '?']) {
        ""
    } else {
        "."
    };
    format!("{text}{stop}")
}

pub(super) fn place(outcome: &Outcome) -> &str {
    outcome.claim.at.as_deref().unwrap_or(&outcome.claim.id)
}

/// `Theorem 1` of `Theorem 1, Eq. (8)`.
fn first_place(outcome: &Outcome) -> &str {
    let place = place(outcome);
    let first = place.split([',', ';']).next().unwrap_or(place);
    let is_plural = first
        .split(' ')
        .next()
        .is_some_and(|word| word.trim_end_matches('.').ends_with('s'));
    if is_plural { place } else { first }
}

impl Checked {
    /// A few sentences that a referee could send: what holds, what does not, and the strongest evidence.
    ///
    /// They are the claim file's own `summary`, as long as every verdict is the one that it expects.
    pub fn overview(&self) -> String {
        let faults = self.faults();
        let written = self.paper.summary.as_ref().filter(|_| self.as_expected());
        let sentences = match written {
            Some(written) => vec![Some(with_stop(written)), tally(&faults)],
            None => vec![
                self.what_holds(),
                tally(&faults),
                faults
                    .first()
                    .map(|fault| self.gravest(fault, faults.len())),
                self.what_is_open(),
            ],
        };
        let sentences: Vec<String> = sentences.into_iter().flatten().collect();
        sentences.join(" ")
    }

    /// The faults, worst first.
    pub fn faults(&self) -> Vec<Fault<'_>> {
        knotary_claims::faults(&self.outcomes)
    }

    /// What is wrong with one of the paper's claims, in a sentence.
    pub fn finding(&self, outcome: &Outcome) -> String {
        let written = outcome.claim.finding.clone();
        with_stop(&match outcome.decision.verdict {
            Verdict::Refuted => written.unwrap_or_else(|| evidence(outcome)),
            _ => outcome.decision.reason.clone(),
        })
    }

    /// The proved claims that the file offers as evidence of a claim's failure.
    pub fn evidence<'a>(&'a self, outcome: &'a Outcome) -> impl Iterator<Item = &'a Outcome> {
        self.outcomes.iter().filter(|other| {
            other.claim.supports.as_ref() == Some(&outcome.claim.id)
                && other.decision.verdict == Verdict::Proved
                && other.as_expected()
        })
    }

    fn stated(&self) -> impl Iterator<Item = &Outcome> {
        self.outcomes.iter().filter(|outcome| !outcome.claim.added)
    }

    fn what_holds(&self) -> Option<String> {
        let (proved, others): (Vec<_>, Vec<_>) =
            (self.stated()).partition(|outcome| outcome.decision.verdict == Verdict::Proved);
        match (proved.len(), others.len()) {
            (0, _) => return None,
            (_, 0) => return Some("Every claim that was checked holds.".to_owned()),
            _ => {}
        }
        let doubted: std::collections::HashSet<_> = others.into_iter().map(first_place).collect();
        let mut sound: Vec<&str> = proved.iter().map(|outcome| first_place(outcome)).collect();
        sound.retain(|place| {
            !doubted.contains(place)
                && !place.starts_with("After ")
                && !place.starts_with("Before ")
        });
        sound.sort_by_key(|place| !RESULTS.iter().any(|word| place.starts_with(word)));
        let mut named: Vec<String> = Vec::new();
        for place in sound {
            if named.len() < LISTED && named.iter().all(|other| other != place) {
                named.push(place.to_owned());
            }
        }
        let verb = if proved.len() == 1 { "holds" } else { "hold" };
        let count = counted(proved.len(), "claim");
        Some(match named.len() {
            0 => format!("{count} {verb}."),
            all if all == proved.len() => format!("{count} {verb}: {}.", joined(&named)),
            _ => format!("{count} {verb}, among them all at {}.", joined(&named)),
        })
    }

    fn gravest(&self, fault: &Fault, count: usize) -> String {
        let outcome = fault.gravest();
        let subject = if count == 1 { "It" } else { "The gravest" };
        format!(
            "{subject} is at {}: {}",
            place(outcome),
            self.finding(outcome)
        )
    }

    fn what_is_open(&self) -> Option<String> {
        let open = self
            .stated()
            .filter(|outcome| outcome.decision.verdict == Verdict::Undecided);
        let count = Some(open.count()).filter(|count| *count > 0)?;
        Some(format!(
            "{} could be neither proved nor refuted, which is no fault of the paper.",
            counted(count, "claim")
        ))
    }
}

/// How many faults there are of each grade.
fn tally(faults: &[Fault]) -> Option<String> {
    let claims: usize = faults.iter().map(|fault| fault.claims().count()).sum();
    let words = |grade: Grade, count: usize| match (grade, count) {
        (Grade::Conclusion, 1) => "changes a conclusion",
        (Grade::Conclusion, _) => "change a conclusion",
        (Grade::Formula, 1) => "is a wrong formula or number",
        (Grade::Formula, _) => "are wrong formulas or numbers",
        (Grade::Edge, 1) => "is an edge case",
        (Grade::Edge, _) => "are edge cases",
        _ => "may come from the conversion to text",
    };
    let whole = match (claims, faults) {
        (0, _) => return None,
        (1, _) => "There is 1 fault".to_owned(),
        _ if claims == faults.len() => format!("There are {claims} faults"),
        _ => format!(
            "The {claims} refuted claims come to {}",
            counted(faults.len(), "fault")
        ),
    };
    if let [only] = faults {
        return Some(format!("{whole}, which {}.", words(only.grade, 1)));
    }
    let each = faults.chunk_by(|a, b| a.grade == b.grade);
    let each: Vec<_> = each
        .map(|alike| format!("{} {}", alike.len(), words(alike[0].grade, alike.len())))
        .collect();
    Some(format!("{whole}: {}.", joined(&each)))
}

/// The shortest thing that shows a claim to be false.
fn evidence(outcome: &Outcome) -> String {
    let (claim, decision) = (&outcome.claim, &outcome.decision);
    let printed = claim.printed_text();
    let is_number = claim
        .printed()
        .is_some_and(|printed| printed.expr.as_decimal().is_some());
    let point = decision.counterexample.iter();
    let point: Vec<_> = point
        .map(|(name, value)| format!("{name} = {value}"))
        .collect();
    let point = Some(point.join(", ")).filter(|point| (1..=LONGEST).contains(&point.len()));
    let short = |text: &&String| text.len() <= LONGEST / 2;
    let derived = decision
        .abbreviated
        .as_ref()
        .or(decision.derived.as_ref())
        .filter(short);
    match (outcome.repairs.first(), &claim.statement, derived, point) {
        _ if !outcome.parts.is_empty() => parts(outcome),
        (Some(repair), ..) if is_number => format!(
            "{} should be {}",
            printed.trim(),
            repair.printed.text.trim()
        ),
        (Some(repair), Statement::Compares(..), ..) => repair.edit.clone(),
        _ if is_number && decision.decimal.is_some() => {
            let exact = decision.decimal.as_deref().unwrap_or_default();
            format!("{} should be {exact}", printed.trim())
        }
        (_, Statement::Range(..), Some(range), _) => {
            format!("the range is {range}, not {}", printed.trim())
        }
        (_, Statement::Compares(..), Some(derived), _) => {
            format!("the definitions give `{derived}`")
        }
        (.., Some(point)) => format!("it fails at `{point}`"),
        _ => decision.reason.clone(),
    }
}

fn parts(outcome: &Outcome) -> String {
    let wrong = outcome
        .parts
        .iter()
        .filter(|part| part.decision.verdict == Verdict::Refuted);
    let wrong: Vec<_> = wrong.collect();
    let all = counted(outcome.parts.len(), "part");
    let Some(first) = wrong.first() else {
        return outcome.decision.reason.clone();
    };
    let cell = first.printed.as_ref().zip(first.decision.decimal.as_ref());
    let cell = cell.map(|(printed, exact)| format!("{printed} should be {exact}"));
    match (wrong.len(), cell) {
        (1, Some(cell)) => format!("in {}, {cell}", first.label),
        (count, Some(cell)) => {
            format!("{count} of its {all} are wrong; in {}, {cell}", first.label)
        }
        (..=LISTED, None) => {
            let labels: Vec<_> = wrong.iter().map(|part| part.label.as_str()).collect();
            format!("it fails for {}", labels.join("; "))
        }
        (count, None) => format!(
            "it fails for {count} of its {all}, first for {}",
            first.label
        ),
    }
}
