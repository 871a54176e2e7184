//! What `derive` prints is held against what the papers print.

use knotary_claims::Verdict;

use crate::{built_in, load, without_repairs};

const KARIM: &str = r#"
format = 1
title = "The definition alone"

[symbols]
theta = "[0, 1]"
h_i = "(0, inf)"
f_i = "real"
"f_{i+1}" = "real"
d_i = "real"
"d_{i+1}" = "real"
alpha = "(0, inf)"
beta = "(0, inf)"
gamma = "[0, inf)"
N = "real"

[scheme]
numerator = """α f_i (1-θ)^3 + ((2αβ + α + γ) f_i + α h_i d_i) θ (1-θ)^2
  + ((2αβ + β + γ) f_{i+1} - β h_i d_{i+1}) θ^2 (1-θ) + β f_{i+1} θ^3"""
denominator = "(1-θ)^2 α + θ (1-θ) (2αβ + γ) + θ^2 β"
variable = "theta"
step = "h_i"
values = ["f_i", "f_{i+1}"]
slopes = ["d_i", "d_{i+1}"]
parameters = ["alpha", "beta", "gamma"]
"#;

/// Eqs. (6), (15) and (37) of Karim and Kong, under the names that `derive` gives them.
const PRINTED: [(&str, &str); 11] = [
    ("omega_0", "((1-θ)^3 α + θ (1-θ)^2 (2αβ + α + γ))/q"),
    ("omega_1", "(θ^3 β + θ^2 (1-θ) (2αβ + β + γ))/q"),
    ("omega_2", "θ (1-θ)^2 α/q"),
    ("omega_3", "-θ^2 (1-θ) β/q"),
    ("K_1", "(1-θ)^2 (N - f_i - h_i d_i θ)"),
    ("K_2", "θ^2 (N - f_{i+1} + h_i d_{i+1} (1-θ))"),
    ("K_0", "(1-θ) θ (N - f_i (1-θ) - f_{i+1} θ)"),
    (
        "C_0",
        "2α^2 (γ (Δ_i - d_i) - β (d_{i+1} - Δ_i) - 2αβ (d_i - Δ_i))",
    ),
    ("C_1", "6α^2 β (Δ_i - d_i)"),
    ("C_2", "6αβ^2 (d_{i+1} - Δ_i)"),
    (
        "C_3",
        "2β^2 (γ (d_{i+1} - Δ_i) - α (Δ_i - d_i - 2β (d_{i+1} - Δ_i)))",
    ),
];

#[test]
fn karims_definition_gives_the_papers_equations() {
    let text = load(KARIM).derive().unwrap().to_text();
    let derived = |name: &str| {
        let line = text
            .lines()
            .find_map(|line| line.strip_prefix(&format!("  {name} = ")))
            .unwrap();
        line.split("    ").next().unwrap()
    };
    let claim = |(name, printed)| {
        format!(
            "[[claim]]\nid = '{name}'\nprinted = '{printed}'\nequals = '{}'\n",
            derived(name)
        )
    };
    let file = format!(
        "{KARIM}[define]\nq = '{}'\nDelta_i = '{}'\n{}",
        derived("q"),
        derived("Delta_i"),
        PRINTED.map(claim).concat()
    );
    for outcome in load(&file).check(&without_repairs()) {
        assert_eq!(
            outcome.decision.verdict,
            Verdict::Proved,
            "{}",
            outcome.claim.id
        );
    }
    insta::assert_snapshot!(text);
}

#[test]
fn edeos_scheme_in_latex() {
    insta::assert_snapshot!(built_in("edeo-2015").derive().unwrap().to_latex());
}

#[test]
fn a_condition_that_fails_is_named() {
    let text = load(&KARIM.replace("+ α h_i d_i", "+ α d_i"))
        .derive()
        .unwrap()
        .to_text();
    assert!(text.contains("S'(0) = d_i/h_i    (fails"), "{text}");
}

#[test]
fn the_order_is_not_read_off_the_degree() {
    let (symbols, scheme) = KARIM.split_once("numerator =").unwrap();
    let roles = &scheme[scheme.find("variable").unwrap()..];
    let derived = |numerator: &str, denominator: &str| {
        let file =
            format!("{symbols}numerator = '{numerator}'\ndenominator = '{denominator}'\n{roles}");
        load(&file).derive().unwrap().to_text()
    };
    // Gregory and Delbourgo's rational quadratic has order 4 for strictly monotone f.
    let text = derived(
        "f_{i+1} θ^2 + (f_{i+1} d_i + f_i d_{i+1}) θ (1-θ) h_i/(f_{i+1} - f_i) + f_i (1-θ)^2",
        "θ^2 + (d_i + d_{i+1}) θ (1-θ) h_i/(f_{i+1} - f_i) + (1-θ)^2",
    );
    assert!(
        text.contains("Degree 2,") && text.contains("of order 4 in the step"),
        "{text}"
    );
    // A tension of 3 + γ h is linear and reproduces only lines, but its error has order 3.
    let text = derived(
        "f_i (1-θ)^3 + ((3 + γ h_i) f_i + h_i d_i) θ (1-θ)^2 + ((3 + γ h_i) f_{i+1} - h_i d_{i+1}) θ^2 (1-θ) + f_{i+1} θ^3",
        "1 + γ h_i θ (1-θ)",
    );
    assert!(
        text.contains("Degree 1,") && text.contains("of order 3 in the step"),
        "{text}"
    );
}
