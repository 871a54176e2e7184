//! Work past a limit is undecided, and the reason names the limit.

use knotary_claims::{Decision, Verdict};

use crate::{file, outcome, without_repairs};

fn assert_stopped(decision: &Decision, words: &str) {
    assert_eq!(decision.verdict, Verdict::Undecided, "{decision:?}");
    assert!(decision.reason.contains(words), "{}", decision.reason);
}

#[test]
fn huge_powers() {
    for (power, limit) in [
        ("(x + y + z)^1000000", "degree limit"),
        ("9^9^9^9", "bits"),
        ("2^(10^30)", "exponent"),
    ] {
        assert_stopped(
            &outcome(&format!("printed = '1'\nequals = '{power}'")).decision,
            limit,
        );
    }
}

#[test]
fn definitions_that_double_sixty_times() {
    let cases = [
        ("x + y + 1", "@*@", "printed = '1'\nequals = 'e_{60}'"),
        ("3", "@^2", "holds = 'e_{60} > 0'"),
        ("x > 0", "@ and @", "holds = 'e_{60}'"),
    ];
    for (first, next, claim) in cases {
        let step = |k: u32| {
            format!(
                "'e_{{{k}}}' = '{}'\n",
                next.replace('@', &format!("e_{{{}}}", k - 1))
            )
        };
        let definitions: String = (1..=60).map(step).collect();
        let mut options = without_repairs();
        options.budget = 1_000_000;
        let paper = file(&format!(
            "[define]\n'e_{{0}}' = '{first}'\n{definitions}[[claim]]\nid = 'c'\n{claim}"
        ));
        assert_stopped(&paper.check(&options)[0].decision, "limit");
    }
}

#[test]
fn a_larger_budget_decides_more() {
    let paper =
        file("[[claim]]\nid = 'c'\nholds = '(x^2 + y^2 + z^2)^2 >= 3*(x^3*y + y^3*z + z^3*x)'");
    let mut options = without_repairs();
    assert_eq!(paper.check(&options)[0].decision.verdict, Verdict::Proved);
    options.budget = 5000;
    assert_stopped(&paper.check(&options)[0].decision, "--budget");
}
