//! Whole manuscripts with planted slips and traps.

use std::fs;
use std::ops::RangeInclusive;

use knotary_claims::{Options, Paper, Verdict};
use knotary_manuscript::{Manuscript, Review};

use crate::{lines, path, review};

/// Each labelled statement's lines, and its label.
fn key(name: &str) -> Vec<(RangeInclusive<usize>, String)> {
    let Ok(key) = fs::read_to_string(path(name).with_extension("key.json")) else {
        let text = fs::read_to_string(path(name)).unwrap();
        let labelled = (1..).zip(text.lines()).filter_map(|(number, line)| {
            let is_there = |label: &&str| {
                line.ends_with(&format!("% {label}"))
                    || line.ends_with(&format!("<!-- {label} -->"))
            };
            Some((
                number..=number,
                ["true", "slip", "trap"]
                    .into_iter()
                    .find(is_there)?
                    .to_owned(),
            ))
        });
        return labelled.collect();
    };
    let key: serde_json::Value = serde_json::from_str(&key).unwrap();
    let statement = |statement: &serde_json::Value| {
        let line = |end: usize| statement["lines"][end].as_u64().unwrap() as usize;
        (
            line(0)..=line(1),
            statement["kind"].as_str().unwrap().to_owned(),
        )
    };
    key["statements"]
        .as_array()
        .unwrap()
        .iter()
        .map(statement)
        .collect()
}

/// Every true statement is proved and every slip refuted, nothing else is refuted, and the draft gives
/// the same verdicts.
fn agrees_with_its_key(name: &str) -> Review {
    let review = Manuscript::open(&path(name))
        .unwrap()
        .check(&Options::default());
    let (key, proved, refuted) = (
        key(name),
        lines(&review, Verdict::Proved),
        lines(&review, Verdict::Refuted),
    );
    for (place, label) in &key {
        let has = |lines: &[usize]| lines.iter().any(|line| place.contains(line));
        assert_eq!(
            has(&refuted),
            label == "slip",
            "{name}, lines {place:?}: {label}"
        );
        assert!(
            label == "slip" || has(&proved) == (label == "true"),
            "{name}, lines {place:?}: {label}"
        );
    }
    assert_eq!(
        refuted.len(),
        key.iter().filter(|(_, label)| label == "slip").count(),
        "{name}: {refuted:?}"
    );
    let drafted = Paper::load("draft.toml", review.draft.as_bytes())
        .unwrap()
        .check(&Options::default());
    let verdicts = |outcomes: &[knotary_claims::Outcome]| {
        outcomes
            .iter()
            .map(|outcome| (outcome.claim.id.clone(), outcome.decision.verdict))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        verdicts(&drafted),
        verdicts(&review.outcomes),
        "{}",
        review.draft
    );
    review
}

/// With its repairs made, a manuscript has no fault left.
fn is_mended_by_its_repairs(name: &str) {
    let mut text = fs::read_to_string(path(name))
        .unwrap()
        .replace("\r\n", "\n");
    let checked = agrees_with_its_key(name);
    for statement in checked
        .statements
        .iter()
        .filter(|statement| statement.excerpt.is_some())
    {
        text = text.replacen(
            &statement.source,
            &statement.fix.as_ref().unwrap().source,
            1,
        );
    }
    let mended = review(name, &text);
    assert_eq!(
        lines(&mended, Verdict::Proved).len(),
        checked.outcomes.len()
    );
}

#[test]
fn latex_with_macros_and_an_example() {
    is_mended_by_its_repairs("tension.tex");
}

#[test]
fn markdown_with_a_table() {
    is_mended_by_its_repairs("linear.md");
}

#[test]
fn bezier_curves() {
    agrees_with_its_key("bezier.tex");
}

#[test]
fn b_splines() {
    agrees_with_its_key("bspline.md");
}

#[test]
fn a_trigonometric_basis() {
    agrees_with_its_key("trigonometric.tex");
}

#[test]
fn plain_tex_and_a_derived_system() {
    agrees_with_its_key("cubic.tex");
}

#[test]
fn other_letters_and_definitions_in_words() {
    agrees_with_its_key("ball.tex");
}

#[test]
fn a_converters_text() {
    agrees_with_its_key("converted.txt");
}

#[test]
fn a_slip_in_a_definition_is_reported_once() {
    let review = Manuscript::open(&path("quintic.tex"))
        .unwrap()
        .check(&Options::default());
    assert_eq!(lines(&review, Verdict::Refuted), [16, 26]);
    let slip = review
        .statements
        .iter()
        .find_map(|statement| statement.fix.as_ref())
        .unwrap();
    assert_eq!(slip.source, r"\phi_1(\xi)&=\xi-6\xi^3+8\xi^4-3\xi^5");
    assert!(
        review
            .statements
            .iter()
            .any(|statement| statement.place.file.ends_with("derivatives.tex"))
    );
}
