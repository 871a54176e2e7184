//! Claims whose verdicts are known.

use knotary_claims::Verdict;

use crate::{load, outcome, without_repairs};

macro_rules! as_expected {
    ($($name:ident: $file:literal),*) => {$(
        #[test]
        fn $name() {
            let outcomes = load(include_str!(concat!("../claims/", $file))).check(&without_repairs());
            let surprises: Vec<_> = outcomes.iter().filter_map(|o| Some((&o.claim.id, o.surprise()?))).collect();
            assert!(!outcomes.is_empty() && surprises.is_empty(), "{surprises:#?}");
        }
    )*};
}

as_expected!(
    hermite: "hermite.toml",
    edeo_by_cell: "edeo-2015-by-cell.toml",
    abbas_by_cell: "abbas-2012-monotone-by-cell.toml",
    whole_theorems: "whole-theorems.toml",
    identities: "identities.toml",
    elementary: "elementary.toml",
    algebraic_methods: "algebraic-methods.toml",
    meaning: "meaning.toml",
    inequalities: "inequalities.toml",
    other_schemes: "schemes.toml"
);

#[test]
fn a_counterexample_is_small() {
    let decision = outcome("assume = ['x > 2*a', 'y > x']\nholds = 'x*y*t < 7*a'").decision;
    assert_eq!(decision.counterexample.len(), 4);
    assert!(
        decision
            .counterexample
            .iter()
            .all(|(_, value)| value.len() <= 3),
        "{decision:?}"
    );
}

#[test]
fn an_irrational_counterexample_is_exact() {
    let decision = outcome("holds = '(a^2 - 2)^2*(a^3 + 7) > 0'").decision;
    assert_eq!(
        decision.counterexample,
        [("a".to_owned(), "sqrt(2)".to_owned())]
    );
}

#[test]
fn agreement_of_enclosures_is_counted_in_digits() {
    let decision = outcome("printed = 'exp(1)'\nequals = 'exp(1 + 1/10^200)'").decision;
    assert_eq!(decision.verdict, Verdict::Undecided);
    assert!(
        decision.reason.contains("agree to 15"),
        "{}",
        decision.reason
    );
}

#[test]
fn rounding_and_cutting_off_are_told_apart() {
    for (printed, how) in [("0.667", "rounded"), ("0.666", "cut off")] {
        let reason = outcome(&format!("printed = '{printed}'\napproximates = '2/3'"))
            .decision
            .reason;
        assert!(reason.ends_with(how), "{reason}");
    }
}

#[test]
fn cancellation_is_flagged_and_changes_no_verdict() {
    let (fragile, stable) = ("sqrt(a^2 + 1) - a", "1/(sqrt(a^2 + 1) + a)");
    for (printed, derived) in [(fragile, stable), (stable, fragile)] {
        let outcome = outcome(&format!("printed = '{printed}'\nequals = '{derived}'"));
        assert_eq!(outcome.decision.verdict, Verdict::Proved);
        assert_eq!(outcome.float.unwrap().fragile, printed == fragile);
    }
}

#[test]
fn a_division_by_rounding_noise_is_flagged() {
    let outcome = outcome("printed = '1.8014e16'\napproximates = '1/(0.1 + 0.2 - 0.3)'");
    assert_eq!(outcome.decision.verdict, Verdict::Undecided);
    assert!(
        outcome
            .float
            .is_some_and(|float| float.fragile && float.detail.contains("divides by zero"))
    );
}
