//! Schemes in x itself, on other ranges, with sines and cosines, and with second derivatives as data.

use knotary_claims::Paper;

use crate::{load, without_repairs};

const AS_PRINTED: &str = include_str!("../claims/scheme-as-printed.toml");
const TRIGONOMETRIC: &str = include_str!("../claims/scheme-trigonometric.toml");
const QUINTIC: &str = include_str!("../claims/scheme-quintic.toml");

#[test]
fn their_claims_get_their_verdicts() {
    for text in [AS_PRINTED, TRIGONOMETRIC, QUINTIC] {
        for outcome in load(text).check(&without_repairs()) {
            assert_eq!(outcome.surprise(), None, "{}", outcome.claim.id);
        }
    }
}

#[test]
fn their_formulas_are_derived() {
    let expected: [(&str, &[&str]); 3] = [
        (
            AS_PRINTED,
            &[
                "M_1 = 2*(r_i*Delta_i - d_{i+1})",
                "theta = (x - x_i)/(x_{i+1} - x_i)",
            ],
        ),
        (
            TRIGONOMETRIC,
            &[
                "S'(pi/2) = d1    (holds)",
                "h*pi*d0_L + 2*pi*(h + h_L)*d0 + h_L*pi*d1 =",
                "Delta*pi - d0 - d1 >= 0",
            ],
        ),
        (
            QUINTIC,
            &[
                "S''(1) = m1    (holds)",
                "continuous for all data",
                "Degree 5",
                "of order 6",
            ],
        ),
    ];
    for (file, lines) in expected {
        let text = load(file).derive().unwrap().to_text();
        assert!(lines.iter().all(|line| text.contains(line)), "{text}");
    }
}

#[test]
fn their_curves_are_drawn_through_the_data() {
    for text in [AS_PRINTED, TRIGONOMETRIC] {
        let paper = load(text);
        let trace = paper.traces(&paper.figures[0]).unwrap().remove(0);
        let is_drawn = |(x, y): &(f64, f64)| {
            trace
                .points
                .iter()
                .any(|point| point.0 == *x && (point.1 - y).abs() < 1e-12)
        };
        assert!(
            trace.data.len() > 2 && trace.data.iter().all(is_drawn),
            "{trace:?}"
        );
    }
}

#[test]
fn a_counterexample_in_x_is_marked_on_its_piece() {
    let paper = load(AS_PRINTED);
    let trace = paper
        .counterexample_trace(&paper.check(&without_repairs())[1])
        .unwrap();
    let (x, _) = trace.witness.unwrap();
    assert!(
        trace
            .violations
            .iter()
            .any(|stretch| stretch[0].0 <= x && x <= stretch[stretch.len() - 1].0)
    );
}

#[test]
fn a_variable_or_a_step_that_spans_no_interval_is_refused() {
    for (from, to, words) in [
        ("range = \"[0, h]\"", "", "two ends"),
        ("step = \"h\"", "step = \"t\"", "right knot less the left"),
        ("variable = \"s\"", "variable = \"t\"", "is a definition"),
    ] {
        let error = Paper::load("quintic.toml", QUINTIC.replace(from, to).as_bytes()).unwrap_err();
        assert!(error.message().contains(words), "{error}");
    }
}
