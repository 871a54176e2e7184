//! Random claims whose truth is planted, or bounded by a direct evaluation.

use fastrand::Rng;
use knotary_claims::{Outcome, Verdict};

use crate::{file, without_repairs};

const SYMBOLS: [&str; 4] = ["x", "t", "a", "y"];

fn polynomial(random: &mut Rng, symbols: usize) -> String {
    let mut term = || {
        let factors = (0..random.u32(..3))
            .map(|_| format!("*{}", SYMBOLS[random.usize(..symbols)]))
            .collect::<String>();
        format!("({}){factors}", random.i32(-4..=4))
    };
    format!("({} + {} + {})", term(), term(), term())
}

fn decide(claims: &[String]) -> Vec<Outcome> {
    let text: String = claims
        .iter()
        .enumerate()
        .map(|(k, claim)| format!("[[claim]]\nid = 'c{k}'\n{claim}\n"))
        .collect();
    let mut options = without_repairs();
    options.budget = 2_000_000;
    file(&text).check(&options)
}

/// No verdict is the opposite of the truth, and most are reached.
fn assert_truth(claims: &[String], truth: Verdict) {
    let outcomes = decide(claims);
    for (claim, outcome) in claims.iter().zip(&outcomes) {
        assert!(
            [truth, Verdict::Undecided].contains(&outcome.decision.verdict),
            "{claim}"
        );
    }
    let reached = outcomes
        .iter()
        .filter(|outcome| outcome.decision.verdict == truth)
        .count();
    assert!(
        4 * reached >= 3 * claims.len(),
        "{reached} of {}",
        claims.len()
    );
}

#[test]
fn sums_of_squares_and_assumptions_are_never_refuted() {
    let mut random = Rng::with_seed(9);
    let claim = |k: usize| {
        let [f, g, h] = [(); 3].map(|()| polynomial(&mut random, 1 + k % 4));
        format!("assume = ['{g}*t + a >= 1']\nholds = '{f}^2*(1 - t) + a*{h}^2 + {g}*t + a >= 1'")
    };
    assert_truth(&(0..48).map(claim).collect::<Vec<_>>(), Verdict::Proved);
}

#[test]
fn a_planted_dip_is_never_proved() {
    let mut random = Rng::with_seed(10);
    let claim = |k: usize| {
        let square = |name: &&str| {
            format!(
                "(7*{name} - {})^2*(1 + {}^2)",
                random.u32(1..7),
                polynomial(&mut random, 1 + k % 3)
            )
        };
        let sum = SYMBOLS[..1 + k % 3]
            .iter()
            .map(square)
            .collect::<Vec<_>>()
            .join(" + ");
        format!(
            "holds = '{sum} {}'",
            if k.is_multiple_of(2) {
                ">= 1e-30"
            } else {
                "> 0"
            }
        )
    };
    assert_truth(&(0..48).map(claim).collect::<Vec<_>>(), Verdict::Refuted);
}

type Function = Box<dyn Fn(f64, f64) -> f64>;

/// A formula in x and t, as text and as a function.
fn formula(random: &mut Rng, depth: u32) -> (String, Function) {
    if depth == 0 {
        let n = random.i32(-2..=3);
        return match random.u32(..3) {
            0 => ("x".into(), Box::new(|x, _| x)),
            1 => ("t".into(), Box::new(|_, t| t)),
            _ => (format!("({n})"), Box::new(move |_, _| n.into())),
        };
    }
    let other_depth = random.u32(..depth);
    let ((a, f), (b, g)) = (formula(random, depth - 1), formula(random, other_depth));
    let (text, combine): (String, fn(f64, f64) -> f64) = match random.u32(..8) {
        0 => (format!("({a} + {b})"), |u, v| u + v),
        1 => (format!("({a} - {b})"), |u, v| u - v),
        2 => (format!("({a}*{b})"), |u, v| u * v),
        3 => (format!("({a}/{b})"), |u, v| {
            if v.abs() < 1e-6 { f64::NAN } else { u / v }
        }),
        4 => (format!("max({a}, {b})"), |u, v| {
            (u + v + (u - v).abs()) / 2.0
        }),
        5 => (format!("min({a}, {b})"), |u, v| {
            (u + v - (u - v).abs()) / 2.0
        }),
        6 => (format!("sqrt(abs({a}))"), |u, _| u.abs().sqrt()),
        _ => (format!("abs({a})"), |u, _| u.abs()),
    };
    (text, Box::new(move |x, t| combine(f(x, t), g(x, t))))
}

#[test]
fn what_is_proved_holds_on_a_grid() {
    let mut random = Rng::with_seed(11);
    let pairs: Vec<_> = (0..300)
        .map(|_| (formula(&mut random, 3), formula(&mut random, 2)))
        .collect();
    let claims: Vec<_> = pairs
        .iter()
        .map(|(goal, given)| format!("assume = ['{} >= 0']\nholds = '{} >= 0'", given.0, goal.0))
        .collect();
    let mut proved = 0;
    for ((goal, given), outcome) in pairs.iter().zip(decide(&claims)) {
        let mut grid =
            (-24..=24).flat_map(|i| (0..=8).map(move |j| (f64::from(i) / 4.0, f64::from(j) / 8.0)));
        // The margins are far above the rounding errors of so few operations on such numbers.
        let fails = grid.any(|(x, t)| given.1(x, t) > 1e-6 && goal.1(x, t) < -1e-6);
        let verdict = outcome.decision.verdict;
        assert!(
            !fails || verdict == Verdict::Refuted,
            "{} given {}: {verdict:?}",
            goal.0,
            given.0
        );
        proved += u32::from(verdict == Verdict::Proved);
    }
    assert!(proved > 50, "{proved}");
}

#[test]
fn a_derived_form_reads_back_as_itself() {
    let mut random = Rng::with_seed(12);
    let mut quotient = |_| {
        let [f, g, h, k] = [(); 4].map(|()| polynomial(&mut random, 4));
        format!(
            "{f}*{g}^2/({h}^2 + a) - {k}*{}/3",
            formula(&mut random, 1).0.replace("/", "*")
        )
    };
    let formulas: Vec<_> = (0..100).map(&mut quotient).collect();
    let identity =
        |printed: &str, derived: &str| format!("printed = '{printed}'\nequals = '{derived}'");
    let shown = decide(&formulas.iter().map(|f| identity(f, f)).collect::<Vec<_>>());
    let again: Vec<_> = shown
        .iter()
        .zip(&formulas)
        .map(|(o, f)| identity(o.decision.derived.as_ref().unwrap(), f))
        .collect();
    for (claim, outcome) in again.iter().zip(decide(&again)) {
        assert_eq!(outcome.decision.verdict, Verdict::Proved, "{claim}");
    }
}
