//! Causes, grades and witnesses.

use knotary_claims::{Grade, Options, Outcome, Paper, faults};

use crate::{check, load};

const HEAD: &str = r#"
format = 1
title = "A rational cubic"

[symbols]
theta = "[0, 1]"
h = "(0, inf)"
f0 = "real"
f1 = "real"
d0 = "real"
d1 = "real"
r = "[0, inf)"

[define]
Delta = "(f1 - f0)/h"
p = "f0 (1-θ)^3 + (r f0 + h d0) θ (1-θ)^2 + (r f1 - h d1) θ^2 (1-θ) + f1 θ^3"
q = "1 + (r - 3) θ (1-θ)"

[scheme]
numerator = "p"
denominator = "q"
variable = "theta"
step = "h"
values = ["f0", "f1"]
slopes = ["d0", "d1"]
parameters = ["r"]
"#;

/// A file with these claims, each the inside of an inline table.
fn file(claims: &[&str]) -> String {
    let claims: Vec<_> = claims
        .iter()
        .map(|claim| format!("{{ {claim} }}"))
        .collect();
    format!("claim = [\n{}\n]{HEAD}", claims.join(",\n"))
}

fn outcomes(claims: &[&str]) -> Vec<Outcome> {
    check(&load(&file(claims)))
}

/// Each claim's cause, with a `?` if no proof shows it.
fn causes(outcomes: &[Outcome]) -> Vec<String> {
    let cause = |outcome: &Outcome| match &outcome.follows_from {
        Some(cause) if cause.proof.is_none() => format!("{}?", cause.id),
        Some(cause) => cause.id.clone(),
        None => String::new(),
    };
    outcomes.iter().map(cause).collect()
}

const SLIP: &str =
    "id = 'slip', defines = 'Q', printed = '(r - 3) (1 + 2θ)', equals = 'diff(q, θ)'";

#[test]
fn a_slip_is_traced_into_the_claims_that_use_copy_or_carry_it() {
    let claims = [
        SLIP,
        "id = 'uses', printed = '2 q Q', equals = 'diff(q^2, θ)'",
        "id = 'copies', printed = 'h (r - 3) (1 + 2θ) + 1', equals = 'diff(h q + θ, θ)'",
        "id = 'carries', with = { theta = 1 }, printed = '3 (r - 3)', equals = 'diff(q, θ)'",
        "id = 'own', printed = '3 q Q', equals = 'diff(q^2, θ)'",
        "id = 'apart', printed = '2 (r + 3)', equals = '-diff(q, θ, 2)'",
    ];
    let found = load(&file(&claims)).check(&Options::default());
    assert_eq!(causes(&found), ["", "slip", "slip", "slip", "", ""]);
    let sizes: Vec<_> = faults(&found)
        .iter()
        .map(|fault| fault.claims().count())
        .collect();
    assert_eq!(sizes, [4, 1, 1]);
    // Its own slip is found with the other out of the way.
    assert_eq!(found[4].repairs[0].printed.text, "2 q Q");

    let mut options = Options::default();
    options.only = Some("copies".into());
    assert_eq!(causes(&load(&file(&claims)).check(&options)), ["slip"]);
}

#[test]
fn the_same_wrong_number_in_another_case_is_another_fault() {
    let found = outcomes(&[
        "id = 'a', with = { r = 4, theta = 0.5 }, printed = '1.375', approximates = 'q'",
        "id = 'b', with = { r = 5, theta = 0.5 }, printed = '1.375', approximates = 'q'",
    ]);
    assert_eq!(causes(&found), ["", ""]);
}

#[test]
fn a_missing_hypothesis_is_tried_only_where_the_file_names_it() {
    let found = outcomes(&[
        "id = 'lemma', kind = 'statement', holds = 'q >= 1', correction = { assume = ['r >= 3'] }",
        "id = 'named', holds = '2 q >= 1 + θ', follows_from = 'lemma'",
        "id = 'unnamed', holds = 'q^3 >= θ'",
        "id = 'unproved', holds = 'q <= 2', follows_from = 'lemma'",
        "id = 'sound', holds = 'q > 0'",
        "id = 'stale', holds = 'q > 5', follows_from = 'sound'",
    ]);
    assert_eq!(causes(&found), ["", "lemma", "", "lemma?", "", ""]);
    let first = &faults(&found)[0];
    assert_eq!(
        (first.grade, &*first.gravest().claim.id),
        (Grade::Conclusion, "named")
    );
}

#[test]
fn a_step_that_is_spelled_out_on_both_sides_adds_no_assumption() {
    let paper = load(
        r#"format = 1
        title = "Steps"
        indices = ["i"]
        symbols = { x_i = "real", h_i = "(0, inf)" }
        define = { "x_{i+1}" = "x_i + h_i", "x_{i-1}" = "x_i - h_{i-1}" }
        claim = [{ id = "a", holds = "x_{i+1} < x_i" }]"#,
    );
    let outcome = check(&paper).remove(0);
    assert_eq!(
        (
            outcome.claim.assume.len(),
            outcome.decision.counterexample.len()
        ),
        (0, 2)
    );
}

#[test]
fn a_cause_must_be_another_claim() {
    for (claims, words) in [
        (
            &["id = 'a', holds = 'q > 1', follows_from = 'b'"][..],
            "no claim `b`",
        ),
        (
            &["id = 'a', holds = 'q > 1', supports = 'b'"],
            "no claim `b`",
        ),
        (
            &[
                "id = 'a', holds = 'q > 1', follows_from = 'b'",
                "id = 'b', holds = 'q > 2', follows_from = 'a'",
            ],
            "follow from itself",
        ),
        (
            &["id = 'a', holds = 'q > 1', defines = 'Q'"],
            "needs `printed`",
        ),
        (
            &["id = 'a', holds = 'q > 1', correction = { mended = true }"],
            "needs `follows_from`",
        ),
    ] {
        let error = Paper::load("a.toml", file(claims).as_bytes()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn only_a_failure_at_edges_is_an_edge_case() {
    for (claim, grade) in [
        ("holds = 'θ (1-θ) > 0'", Grade::Edge),
        ("assume = ['d0 >= 0'], holds = 'h d0 != 0'", Grade::Edge),
        (
            "with = { r = 7 }, printed = '(1, 2)', range_of = 'q'",
            Grade::Edge,
        ),
        (
            "with = { r = 7 }, printed = '[1, 3]', range_of = 'q'",
            Grade::Formula,
        ),
        ("holds = 'max(d0, 0) > 0'", Grade::Conclusion),
        ("holds = 'd0 - d0 > 0'", Grade::Conclusion),
        ("holds = 'θ (1-θ) > 1/100'", Grade::Conclusion),
        ("holds = 'θ > 1', conversion = true", Grade::Conversion),
        ("holds = 'θ > 1', grade = 'formula'", Grade::Formula),
    ] {
        let found = outcomes(&[&format!("id = 'a', {claim}")]);
        assert_eq!(found[0].grade(), Some(grade), "{claim}");
    }
}

#[test]
fn a_witness_is_on_the_unit_interval_and_fails_inside_it() {
    for (claim, left) in [
        ("assume = ['Δ > 0'], holds = 'diff(p/q, θ) > 0'", "0"),
        ("assume = ['f0 > 0', 'f1 > 0'], shape = 'positive'", "1"),
    ] {
        let decision = outcomes(&[&format!("id = 'a', {claim}")])
            .remove(0)
            .decision;
        let value = |name| {
            &*decision
                .counterexample
                .iter()
                .find(|pair| pair.0 == name)
                .unwrap()
                .1
        };
        assert_eq!([value("h"), value("f0")], ["1", left], "{claim}");
        assert!(value("theta").contains('/'), "{claim}");
        assert!(decision.values[0].1.starts_with('-'), "{claim}");
    }
}
