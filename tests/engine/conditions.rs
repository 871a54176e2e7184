//! Exact conditions, and repairs of theorems.

use knotary_claims::{Options, Paper, Verdict};

use crate::{built_in, file, load, without_repairs};

const CLAIMS: &str = include_str!("conditions.toml");

fn condition(paper: &Paper, id: &str, on: &str) -> Result<String, String> {
    let found = paper.condition(id, &Vec::from_iter(on.split(' ')), &Options::default());
    found
        .map(|condition| condition.relation)
        .map_err(|error| error.to_string())
}

#[test]
fn known_regions_are_found() {
    let fritsch_carlson = "a >= 0 and b >= 0 and (a + b <= 2 or 2a + b <= 3 or a + 2b <= 3 or a^2 + a b + b^2 - 6a - 6b + 9 <= 0)";
    let known = [
        ("fritsch-carlson", "a b", fritsch_carlson),
        ("box", "a b", fritsch_carlson),
        ("by-ratios", "a b", fritsch_carlson),
        (
            "positive",
            "a b",
            "forall(t, (1-t)^3 + a t (1-t)^2 + b t^2 (1-t) + t^3 > 0)",
        ),
        ("quintic", "a b", "forall(t, diff(quintic, t) >= 0)"),
        ("all-slopes", "c", "c <= 3"),
        ("trigonometric", "a", "-2 <= a <= 1"),
        ("line", "a b", "a^2 < 4 b"),
        ("exists", "a b", "exists(x, x^2 + a x + b = 0 and x > 0)"),
        ("sextic", "a b", "forall(t, t^6 - a t + b >= 0)"),
        ("identity", "a b", "a = 1 and b = 1"),
        ("parameter", "a p", "a <= 1 + exp(p)"),
    ];
    let paper = load(CLAIMS);
    for (id, on, right) in known {
        let found = condition(&paper, id, on).unwrap();
        let mut options = without_repairs();
        options.only = Some("same".into());
        let same = load(&format!(
            "{CLAIMS}\n[[claim]]\nid = 'same'\nholds = '({found}) iff ({right})'"
        ));
        assert_eq!(
            same.check(&options)[0].decision.verdict,
            Verdict::Proved,
            "{id}: {found}"
        );
    }
}

/// With many symbols, the condition is held against the claim on a grid that takes in zero slopes.
#[test]
fn the_three_parameter_cubic_has_exact_conditions() {
    let text = knotary_papers::find("karim-2014").unwrap();
    let on = "alpha_i beta_i gamma_i f_i f_{i+1} d_i d_{i+1} h_i";
    let mut random = fastrand::Rng::with_seed(3);
    for (shape, data, slopes) in [
        ("positive", "f_i > 0 and f_{i+1} > 0", -40..12),
        (
            "increasing",
            "Δ_i > 0 and d_i >= 0 and d_{i+1} >= 0",
            -4..20,
        ),
    ] {
        let claim = format!("[[claim]]\nid = 'c'\nassume = ['{data}']\nshape = '{shape}'\n");
        let found = condition(&load(&format!("{text}\n{claim}")), "c", on).unwrap();
        let mut claims = String::new();
        for k in 0..40 {
            let [d0, d1] = [(); 2].map(|()| random.i32(slopes.clone()));
            let [d0, d1] = if shape == "positive" {
                [d0, -d1]
            } else {
                [d0.max(0), d1.max(0)]
            };
            let [a, b, c] = [1, 1, 0].map(|least| random.i32(least..4));
            let with = format!(
                "with = {{ alpha_i = {a}, beta_i = '{b}/2', gamma_i = {c}, f_i = 1, 'f_{{i+1}}' = 3, h_i = 1, d_i = {d0}, 'd_{{i+1}}' = {d1} }}"
            );
            claims += &format!(
                "[[claim]]\nid = 'a{k}'\n{with}\nshape = '{shape}'\n[[claim]]\nid = 'b{k}'\n{with}\nholds = '{found}'\n"
            );
        }
        let mut paper = load(&format!("{text}\n{claims}"));
        paper.claims.drain(..paper.claims.len() - 80);
        let verdicts: Vec<_> = paper
            .check(&without_repairs())
            .iter()
            .map(|o| o.decision.verdict)
            .collect();
        assert!(
            verdicts.chunks(2).all(|pair| pair[0] == pair[1]),
            "{verdicts:?}"
        );
        assert!(verdicts.contains(&Verdict::Proved) && verdicts.contains(&Verdict::Refuted));
    }
}

#[test]
fn what_has_no_condition_says_why() {
    let paper = load(CLAIMS);
    assert!(
        condition(&paper, "lime", "a")
            .unwrap_err()
            .contains("the nearest id is line")
    );
    assert!(
        condition(&paper, "line", "a q")
            .unwrap_err()
            .contains("`q` is not declared")
    );
    assert!(
        condition(&paper, "exists", "a x")
            .unwrap_err()
            .contains("x is no free symbol")
    );
    let mixed = file("[[claim]]\nid = 'c'\nholds = 'sin(t) <= x t'");
    assert!(condition(&mixed, "c", "x").unwrap_err().contains("sin(t)"));
}

#[test]
fn the_picture_of_the_box_lies_within_the_region() {
    let picture = load(CLAIMS)
        .condition_picture("box", &["a", "b"], &Options::default())
        .unwrap();
    let area = |outlines: &[Vec<(f64, f64)>]| {
        let edges = outlines.iter().flat_map(|outline| outline.windows(2));
        edges
            .map(|edge| (edge[0].0 * edge[1].1 - edge[1].0 * edge[0].1) / 2.0)
            .sum::<f64>()
    };
    // The triangle below a + b = 3, the one up to (3, 3), and two segments of the ellipse.
    let exact = 9.0 + 2.0 * (2.0 * 3_f64.sqrt() * std::f64::consts::PI - 4.5) / 3.0;
    assert!((area(&picture.assumed) - 9.0).abs() < 0.15);
    assert!(
        (area(&picture.exact) - exact).abs() < 0.15,
        "{}",
        area(&picture.exact)
    );
}

fn repair(claim: &str) -> Option<String> {
    let mut options = Options::default();
    options.only = Some("c".into());
    let outcome = load(&format!("{CLAIMS}\n[[claim]]\nid = 'c'\n{claim}"))
        .check(&options)
        .remove(0);
    assert_eq!(outcome.decision.verdict, Verdict::Refuted);
    outcome
        .repairs
        .first()
        .map(|repair| repair.printed.text.clone())
}

#[test]
fn a_hypothesis_is_edited_or_added() {
    let rising = "holds = 'diff(R, t) >= 0'";
    let cases = [
        (
            "assume = ['0 <= a <= 4', '0 <= b <= 3']\nholds = 'diff(unit, t) >= 0'".to_owned(),
            "0 <= a <= 3 and 0 <= b <= 3",
        ),
        (
            "holds = '0 <= a <= 3 and b <= 3 implies diff(unit, t) >= 0'".into(),
            "0 <= a <= 3 and b <= 3 and b >= 0 implies diff(unit, t) >= 0",
        ),
        (
            format!(
                "assume = ['Delta > 0', 'd_0 >= 0', 'd_1 >= 0', 'r >= (d_0 - d_1)/Delta']\n{rising}"
            ),
            "Delta > 0 and d_0 >= 0 and d_1 >= 0 and r >= (d_0 + d_1)/Delta",
        ),
        (
            "assume = ['f_0 >= 0', 'f_1 > 0']\nholds = 'f_0 (1 - t) + f_1 t > 0'".into(),
            "f_0 > 0 and f_1 > 0",
        ),
    ];
    for (claim, right) in cases {
        assert_eq!(repair(&claim).as_deref(), Some(right));
    }
}

#[test]
fn a_theorem_is_not_mended_by_emptying_it() {
    assert_eq!(
        repair("assume = ['a >= 0', 'b >= 0']\nholds = 'diff(unit, t) < 0'"),
        None
    );
    assert_eq!(repair("holds = 'a >= b'"), None);
}

#[test]
fn edeos_second_theorem_needs_a_factor_and_a_sign() {
    let mut options = Options::default();
    options.only = Some("theorem-2".into());
    let outcome = built_in("edeo-2015").check(&options).remove(0);
    let text = &outcome.repairs[0].printed.text;
    assert!(
        text.contains("2*monotone_bound") && text.ends_with("2*Delta_i - d_i > 0"),
        "{text}"
    );
}
