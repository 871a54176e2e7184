//! One fault, with its evidence and its corrections.

use knotary_algebra::Rational;
use knotary_claims::{Claim, Fault, Outcome, Part, Statement, Verdict};
use knotary_report::Checked;

use super::markup::{code, lettered, prose};

/// The faults of one paper, in the making.
pub struct Section<'a> {
    checked: &'a Checked,
    /// The names in the formulas that have been shown so far.
    pub shown: Vec<&'a str>,
}

fn item(label: &str, content: &str) -> String {
    format!("- **{label}:** {content}\n")
}

fn place(claim: &Claim) -> String {
    format!(
        "{} ({})",
        prose(claim.at.as_deref().unwrap_or("")),
        code(&claim.id)
    )
}

fn is_refuted(part: &&Part) -> bool {
    part.decision.verdict == Verdict::Refuted
}

impl<'a> Section<'a> {
    pub fn new(checked: &'a Checked) -> Self {
        Self {
            checked,
            shown: Vec::new(),
        }
    }

    pub fn fault(&mut self, number: usize, fault: &Fault<'a>) -> String {
        let gravest = fault.gravest();
        let mut text = format!(
            "### {number}. {}: {}\n\n{}\n\n{}",
            place(&gravest.claim),
            fault.grade.words(),
            prose(&self.checked.finding(gravest)),
            self.claim(gravest)
        );
        for other in fault
            .claims()
            .filter(|other| !std::ptr::eq(*other, gravest))
        {
            let role = match &other.follows_from {
                None => "Where the slip starts:",
                Some(cause) if cause.proof.is_none() => "Counted with it:",
                Some(_) => "Through the same slip:",
            };
            text += &format!("\n{role} {}.\n\n{}", place(&other.claim), self.claim(other));
        }
        text
    }

    fn claim(&mut self, outcome: &'a Outcome) -> String {
        let claim = &outcome.claim;
        let mut text = String::new();
        text.extend(
            claim
                .says
                .iter()
                .map(|says| item("Claim, in our words", &prose(says))),
        );
        text.extend(self.formula(claim).map(|printed| item("Printed", &printed)));
        text.extend(
            claim
                .reading
                .iter()
                .map(|reading| item("Reading", &prose(reading))),
        );
        let failed: Vec<_> = outcome.parts.iter().filter(is_refuted).collect();
        let is_tabled = claim.table.is_some() && failed.iter().any(|part| part.printed.is_some());
        if !failed.is_empty() && !is_tabled {
            let labels: Vec<_> = failed.iter().map(|part| part.label.as_str()).collect();
            text += &item("Fails for", &prose(&labels.join("; ")));
        } else if let Some(decimal) = &outcome.decision.decimal {
            text += &item("Exact value", decimal);
        } else if matches!(claim.statement, Statement::Holds(_) | Statement::Shape(_)) {
            let point = outcome.decision.counterexample.iter();
            let point: Vec<_> = point
                .map(|(name, value)| format!("{} = {value}", lettered(name)))
                .collect();
            text.extend(
                (!point.is_empty()).then(|| item("Counterexample", &code(&point.join(", ")))),
            );
        }
        let evidence = self
            .checked
            .evidence(outcome)
            .filter_map(|other| other.claim.says.as_ref());
        text.extend(evidence.map(|says| item("Evidence, proved", &prose(says))));
        text.extend(claim.note.iter().map(|note| item("Comment", &prose(note))));
        for correction in &claim.corrections {
            let words = correction.says.as_deref().map(prose);
            let is_restated = correction.printed_text() == claim.printed_text();
            // A table's right cells stand beside its wrong ones, so a correction without words adds nothing.
            let proved = words.or_else(|| self.formula(correction).filter(|_| !is_restated));
            text.extend(proved.map(|proved| item("Proved", &proved)));
        }
        if is_tabled {
            text += &cells(&outcome.parts);
        }
        text
    }

    /// What a claim prints, unless its words say it all.
    fn formula(&mut self, claim: &'a Claim) -> Option<String> {
        if let Statement::Range(bounds, _) = &claim.statement {
            return Some(code(&bounds.text));
        }
        let printed = claim.printed()?;
        let is_slight = matches!(claim.statement, Statement::Holds(_)) || printed.text.len() <= 8;
        if claim.says.is_some() && is_slight {
            return None;
        }
        self.shown.extend(printed.expr.names());
        Some(code(&printed.text))
    }
}

fn cells(parts: &[Part]) -> String {
    let row = |part: &Part| {
        let exact = part.decision.decimal.as_deref().unwrap_or("");
        let exact = exact
            .parse::<Rational>()
            .map_or(exact.to_owned(), |value| value.to_decimal(5));
        let printed = part.printed.as_deref().unwrap_or("");
        format!("| {} | {printed} | {exact} |\n", part.number)
    };
    let rows: String = parts.iter().filter(is_refuted).map(row).collect();
    format!("\n| Row that differs | Printed | Computed |\n|--:|--:|--:|\n{rows}")
}
