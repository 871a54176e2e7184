//! SARIF 2.1.0, with which a code host annotates the lines of a pull request.

use knotary_claims::{FindingKind, Outcome, Verdict};
use knotary_manuscript::{Place, Statement};
use serde_json::{Value, json};

use super::Checked;
use super::manuscript::{finding, grounds, heading, is_finding};

const RULES: [(&str, &str); 6] = [
    ("theorem", "A theorem has a counterexample"),
    ("table", "A cell of a table is wrong"),
    ("formula", "A formula does not follow from the definitions"),
    ("number", "A computed number is wrong"),
    ("statement", "A statement is false"),
    (
        "unexpected",
        "A verdict is not the one that the file expects",
    ),
];

pub(super) fn write(papers: &[Checked]) -> String {
    let rules = RULES.map(|(id, text)| json!({ "id": id, "shortDescription": { "text": text } }));
    let results = papers.iter().flat_map(|checked| {
        let mut statements = checked.decided().map(|(statement, _)| statement);
        let outcomes = checked
            .outcomes
            .iter()
            .map(move |outcome| (outcome, statements.next()));
        outcomes
            .filter(|(outcome, _)| is_finding(outcome))
            .map(|(outcome, statement)| result(&checked.paper.name, outcome, statement))
    });
    let warnings = papers.iter().flat_map(|checked| &checked.paper.warnings);
    let notifications =
        warnings.map(|warning| json!({ "level": "warning", "message": message(warning) }));
    let run = json!({
        "tool": { "driver": { "name": "knotary", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
        "invocations": [{ "executionSuccessful": true, "toolExecutionNotifications": notifications.collect::<Value>() }],
        "columnKind": "unicodeCodePoints",
        "results": results.collect::<Value>(),
    });
    let log = json!({ "$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run] });
    format!("{log:#}\n")
}

/// In a message, square brackets would make a link, and braces a placeholder.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}") })
}

/// A path as a URI, which is relative if the path is.
fn artifact(path: &str) -> Value {
    let path = if cfg!(windows) {
        path.replace('\\', "/")
    } else {
        path.to_owned()
    };
    let escaped = path
        .trim_start_matches("./")
        .bytes()
        .map(|byte| match byte {
            _ if byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte) => {
                char::from(byte).to_string()
            }
            _ => format!("%{byte:02X}"),
        });
    let scheme = if path.starts_with('/') { "file://" } else { "" };
    json!({ "uri": format!("{scheme}{}", escaped.collect::<String>()) })
}

fn region(place: &Place) -> Value {
    json!({ "startLine": place.line, "startColumn": place.column, "endLine": place.end_line, "endColumn": place.end_column })
}

fn result(file: &str, outcome: &Outcome, statement: Option<&Statement>) -> Value {
    let is_refuted = outcome.decision.verdict == Verdict::Refuted;
    let rule = Some(outcome.claim.kind)
        .filter(|_| is_refuted)
        .map_or("unexpected", FindingKind::name);
    let mut text = format!("{}: {}.", heading(outcome), finding(outcome));
    text.extend(
        outcome
            .claim
            .note
            .iter()
            .map(|note| format!(" Note: {}.", note.trim_end_matches('.'))),
    );
    let (file, region_of_claim) = statement.map_or(
        (file, json!({ "startLine": outcome.claim.line.max(1) })),
        |statement| (&statement.place.file, region(&statement.place)),
    );
    for (words, are_definitions) in [("Reading", true), ("Given", false)] {
        let grounds = statement
            .map(|statement| grounds(statement, are_definitions))
            .filter(|grounds| !grounds.is_empty());
        text.extend(grounds.map(|grounds| format!(" {words}: {grounds}.")));
    }
    let mut result = json!({
        "ruleId": rule,
        "level": if outcome.as_expected() { "note" } else { "error" },
        "message": message(&text),
        "locations": [{ "physicalLocation": { "artifactLocation": artifact(file), "region": region_of_claim } }],
    });
    if let Some(fix) = statement.and_then(|statement| statement.fix.as_ref()) {
        let replacements = fix.changes.iter().map(|(place, new)| json!({ "deletedRegion": region(place), "insertedContent": { "text": new } }));
        let change = json!({ "artifactLocation": artifact(file), "replacements": replacements.collect::<Value>() });
        result["fixes"] =
            json!([{ "description": message(finding(outcome)), "artifactChanges": [change] }]);
    }
    result
}
