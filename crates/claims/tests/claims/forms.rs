//! The forms that expand into several questions, tried on the manual's example.

use std::sync::atomic::{AtomicUsize, Ordering};

use knotary_claims::Verdict::{Proved, Refuted, Undecided};
use knotary_claims::{Options, Outcome};

use crate::{check, load};

/// The TOML blocks of the format's manual, as one file.
pub fn manual() -> String {
    let page = std::fs::read_to_string(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../docs/claim-format.md"
    ))
    .unwrap();
    page.split("```toml")
        .skip(1)
        .map(|block| block.split("```").next().unwrap())
        .collect()
}

/// Checks one more claim, after the manual's.
fn outcome(keys: &str) -> Outcome {
    let mut options = Options::default();
    options.only = Some("extra".into());
    load(&format!("{}\n[[claim]]\nid = \"extra\"\n{keys}", manual()))
        .check(&options)
        .remove(0)
}

fn refuted_parts(outcome: &Outcome) -> Vec<usize> {
    outcome
        .parts
        .iter()
        .filter(|part| part.decision.verdict == Refuted)
        .map(|part| part.number)
        .collect()
}

#[test]
fn the_manual_is_right() {
    let paper = load(&manual());
    let calls = AtomicUsize::new(0);
    let outcomes = paper.check_with(&Options::default(), &|_| {
        _ = calls.fetch_add(1, Ordering::Relaxed)
    });
    assert_eq!(calls.into_inner(), paper.claims.len());
    for (outcome, claim) in outcomes.iter().zip(&paper.claims) {
        assert_eq!(
            (&outcome.claim.id, outcome.surprise()),
            (&claim.id, None),
            "{}",
            outcome.decision.reason
        );
    }
    assert!(paper.coverage().iter().all(|entry| entry.is_covered()));
    assert_eq!(paper.scheme().unwrap().parameters()[0].name, "r");
}

#[test]
fn a_failing_correction_fails_the_run() {
    let outcome =
        outcome("printed = \"2\"\nequals = \"1\"\nexpect = \"refuted\"\ncorrection = \"3\"");
    assert_eq!(outcome.corrections[0].decision.verdict, Refuted);
    assert!(outcome.surprise().unwrap().contains("correction"));
}

#[test]
fn wrong_rows_are_pinned_both_ways() {
    let claim = "curve = \"solved\"\ntable = \"results\"\ncolumn = \"d\"\napproximates = \"d0\"\nexpect = \"refuted\"";
    assert!(outcome(&format!("{claim}\nwrong = [2]")).as_expected());
    for wrong in ["\"2, 3\"", "3", "2\nrows = \"3-4\""] {
        assert!(
            !outcome(&format!("{claim}\nwrong = {wrong}")).as_expected(),
            "{wrong}"
        );
    }
}

#[test]
fn slopes_follow_their_rules() {
    // The cubic spline's are SciPy's, with the end slopes 1 and 5.
    for (keys, slopes) in [
        (
            "y = [0, 1, 2, 6]\nslopes = \"c2\"\nend_slopes = [1, 5]",
            "1 1/2 5/2 5",
        ),
        ("y = [0, 1, 9, 16]\nslopes = \"mean\"", "0 2 6 8"),
        ("y = [0, 0, 8, 9]\nslopes = \"mean\"", "-4/3 4/3 2 0"),
        ("y = [0, 0, 10, 11]\nslopes = \"limited mean\"", "0 0 7/3 0"),
        ("y = [0, 1, 9, 16]\nslopes = \"forward\"", "1 4 7 7"),
    ] {
        let rest = format!(
            "[table.t]\ncolumns = \"d {slopes}\"\n[curve.c]\nx = [0, 1, 3, 4]\nparameters = {{ r = 3 }}\n{keys}"
        );
        let outcome = outcome(&format!(
            "curve = \"c\"\ntable = \"t\"\ncolumn = \"d\"\nequals = \"d0\"\n{rest}"
        ));
        assert_eq!(
            (outcome.decision.verdict, outcome.parts.len()),
            (Proved, 4),
            "{keys}: {}",
            outcome.decision.reason
        );
    }
}

#[test]
fn a_curve_that_cannot_be_solved_leaves_its_claims_undecided() {
    for (keys, cause) in [
        ("x = [0, 2, 1]\nslopes = \"mean\"", "knot 3"),
        (
            "x = [0, 1, 2]\nslopes = \"c2\"\nend_slopes = [0, 0]",
            "every parameter",
        ),
        (
            "x = [0, 1, 2]\nslopes = \"c2\"\nend_slopes = [0, 0]\nparameters = { r = \"d0 + d1\" }",
            "not linear",
        ),
    ] {
        let decision = outcome(&format!(
            "curve = \"c\"\nshape = \"convex\"\n[curve.c]\ny = [0, 1, 4]\n{keys}"
        ))
        .decision;
        assert!(
            decision.verdict == Undecided && decision.reason.contains(cause),
            "{}",
            decision.reason
        );
    }
}

#[test]
fn with_may_use_a_curves_values_and_fills_what_the_curve_leaves_free() {
    let curve = "[curve.c]\nx = [0, 2]\ny = [0, 6]\nparameters = { r = \"d0 + d1\" }";
    let outcome = outcome(&format!(
        "curve = \"c\"\nwith = {{ d0 = \"Δ\", d1 = 5 }}\nholds = \"d0 = 3 and r = 8\"\n{curve}"
    ));
    assert_eq!(outcome.decision.verdict, Proved, "{:?}", outcome.decision);
}

#[test]
fn shapes_and_smoothness_fail_where_they_should() {
    assert_eq!(
        refuted_parts(&outcome("curve = \"solved\"\nshape = \"increasing\"")),
        [2]
    );
    assert_eq!(
        refuted_parts(&outcome("table = \"data\"\nshape = \"convex\"")),
        [2]
    );
    assert_eq!(
        refuted_parts(&outcome("table = \"data\"\nshape = \"positive\"")),
        [1]
    );
    assert_eq!(
        refuted_parts(&outcome("curve = \"tense\"\nsmooth = \"c2\"")),
        [2, 3]
    );
    assert_eq!(
        outcome("curve = \"tense\"\nsmooth = \"c1\"")
            .decision
            .verdict,
        Proved
    );
    let solves = |slopes: &str| {
        outcome(&format!(
            "curve = \"c\"\nsolves = \"c2\"\n[curve.c]\ndata = [\"data\", \"results\"]\nslopes = [1, {slopes}, 5]"
        ))
    };
    assert_eq!(solves("0.501, 2.499").decision.verdict, Proved);
    assert_eq!(refuted_parts(&solves("0.5000, 2.5004")), [3]);
}

#[test]
fn every_rounded_coefficient_counts() {
    for (printed, verdict) in [
        ("0.333 + 0.667 θ - 2 θ^2", Proved),
        ("0.333 + 0.666 θ - 2 θ^2", Proved),
        ("0.333 + 0.668 θ - 2 θ^2", Refuted),
        ("0.333 + 0.667 θ + 2 θ^2", Refuted),
        ("0.333 + 0.667 θ", Refuted),
        ("0 + 0.667 θ - 2 θ^2", Refuted),
        ("0.333 + 0.3 θ + 0.367 θ - 2 θ^2", Undecided),
        ("0.333 + θ (0.667 - 2 θ)", Undecided),
    ] {
        let decision = outcome(&format!(
            "printed = \"{printed}\"\nrounds = \"(1 + 2θ)/3 - 2θ^2\""
        ))
        .decision;
        assert_eq!(decision.verdict, verdict, "{printed}: {}", decision.reason);
    }
}

#[test]
fn an_error_constant_is_decided_only_as_far_as_it_is_enclosed() {
    for (keys, verdict) in [
        ("'0.010416'", Proved),
        ("'0.010418'", Refuted),
        ("'1/96'", Undecided),
        ("'1/95'", Refuted),
        ("'0.0026042'\norder = 4", Proved),
    ] {
        let decision = outcome(&format!(
            "with = {{ r = 3 }}\nconstant = \"error\"\nprinted = {keys}"
        ))
        .decision;
        assert_eq!(decision.verdict, verdict, "{keys}: {}", decision.reason);
    }
    assert_eq!(
        outcome("constant = \"error\"\nprinted = 0.01")
            .decision
            .verdict,
        Undecided
    );
}

#[test]
fn double_precision_is_replayed_as_written() {
    assert_eq!(
        outcome("printed = \"5.55e-17\"\nin_f64 = \"0.1 + 0.2 - 0.3\"")
            .decision
            .verdict,
        Proved
    );
    assert_eq!(
        outcome("printed = \"5.55e-17\"\nin_f64 = \"0.1 + (0.2 - 0.3)\"")
            .decision
            .verdict,
        Refuted
    );
    assert_eq!(
        outcome("printed = \"2.7\"\nin_f64 = \"exp(1)\"")
            .decision
            .verdict,
        Undecided
    );
}

#[test]
fn traces_mark_exactly_where_a_shape_fails() {
    let paper = load(&manual());
    let traces = paper.traces(&paper.figures[0]).unwrap();
    assert_eq!(
        traces[0].data,
        [(0.0, 0.0), (1.0, 1.0), (3.0, 2.0), (4.0, 6.0)]
    );
    let [stretch] = traces[0].violations.as_slice() else {
        panic!("{:?}", traces[0].violations)
    };
    assert!(
        stretch
            .windows(2)
            .all(|pair| 1.0 < pair[0].0 && pair[1].0 < 3.0 && pair[1].1 <= pair[0].1)
    );
    assert!(traces[1].violations.is_empty());

    let outcomes = check(&paper);
    let trace = |id: &str| {
        paper.counterexample_trace(
            outcomes
                .iter()
                .find(|outcome| outcome.claim.id == id)
                .unwrap(),
        )
    };
    assert!(trace("theorem-1").unwrap().witness.is_some());
    assert!(trace("theorem-2").is_none() && trace("left-slope").is_none());
}

#[test]
fn a_piece_with_a_pole_is_not_proved_to_rise() {
    let piece = |formula: &str| {
        outcome(&format!("curve = 'c'\nshape = 'increasing'\n[curve.c]\nx = [0, 1]\ny = [1, -1]\nformula = '{formula}'")).decision.verdict
    };
    assert_eq!(
        [
            piece("1/(1 - 2θ)"),
            piece("(1 - 2θ)^(-1)"),
            piece("1/(3 - 2θ)")
        ],
        [Undecided, Undecided, Proved]
    );
}

#[test]
fn a_zero_among_decimals_has_their_places() {
    let table = "[table.t]\ncolumns = '''\nh 0.0004 0.04 0.25 12.3\nc 0 0 0.25 12'''";
    assert_eq!(
        refuted_parts(&outcome(&format!(
            "table = 't'\ncolumn = 'c'\napproximates = 'h'\n{table}"
        ))),
        [2]
    );
}
