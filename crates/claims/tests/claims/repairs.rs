//! Each kind of slip gets its repair, in the style in which the formula was typed.

use knotary_claims::{Options, Outcome, Paper, Verdict};

const HEAD: &str = r#"
format = 1
title = "Slips"
[symbols]
a = "real"
b = "real"
c = "real"
t = "real"
x = "(0, inf)"
theta = "[0, 1]"
h_i = "(0, inf)"
d_i = "real"
"d_{i+1}" = "real"
h_0 = "(0, inf)"
d_0 = "real"
alpha = "(0, inf)"
beta = "(0, inf)"
[define]
rho = "alpha + 2 beta"
"#;

fn refuted(printed: &str, form: &str, derived: &str) -> Outcome {
    let file = format!("{HEAD}[[claim]]\nid = 'slip'\nprinted = '{printed}'\n{form} = '{derived}'");
    let outcome = Paper::load("slips.toml", file.as_bytes())
        .unwrap()
        .check(&Options::default())
        .remove(0);
    assert_eq!(outcome.decision.verdict, Verdict::Refuted, "{printed}");
    outcome
}

/// Each line is the printed text, its first repair and some words of the edit, with ` ==> ` between.
/// The derived side is the repair, or else a fourth item.
fn check(form: &str, cases: &str) {
    let mut wrong = Vec::new();
    for line in cases.lines().map(str::trim) {
        let items: Vec<&str> = line.split(" ==> ").collect();
        let outcome = refuted(items[0], form, items.get(3).unwrap_or(&items[1]));
        let first = outcome
            .repairs
            .first()
            .map(|repair| (repair.printed.text.as_str(), repair.edit.as_str()));
        if !first.is_some_and(|(text, edit)| text == items[1] && edit.contains(items[2])) {
            wrong.push(format!("{line}: {first:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn single_slips() {
    check(
        "equals",
        "6*a - 2*b + 2*c ==> 6*a - 2*b - 2*c ==> sign
        -a^2 + b ==> a^2 + b ==> sign
        1 + 31 t + t^2 ==> 1 + 13 t + t^2 ==> wrong number
        1/(2 + t)^3 + 4.25 t ==> 1/(2 + t)^3 + 1234.567 t ==> wrong number
        a (1 - 3t)^2 ==> a (1 - 27t)^2 ==> wrong number
        a (1-t)^3 + b t ==> a (1-t)^2 + b t ==> exponent
        a (1-t) + b t ==> a (1-t)^2 + b t ==> lacks the exponent 2
        a + h_i d_i ==> a + h_i d_{i+1} ==> wrong subscript
        a*alpha + b*alpha ==> a*alpha + b*beta ==> wrong symbol
        a + alpha b ==> a + rho b ==> wrong symbol
        a + t*d_i ==> a + t*h_i*d_i ==> factor `h_i` is missing
        a (1-t) + b t ==> a (1-t) + b t (1-t) ==> factor `(1-t)` is missing
        a + b c ==> a + 24 b c ==> factor `24` is missing
        a t + b c ==> a t + b c (x + h_i) ==> factor `(x + h_i)` is missing
        a t + b c ==> a t + b c x^3 ==> factor `x^3` is missing
        a + b t c ==> a + b c ==> `t` does not belong
        (a - b)/(x + 1) ==> (a - b)/(h_i (x + 1)) ==> denominator lacks
        a (b + c) + t ==> a (b + c + t) ==> bracket is misplaced
        2a (b + c) t - x ==> 2a ((b + c) t - x) ==> brackets
        a - b + c - t ==> a - (b + c - t) ==> brackets
        2a b^2 + c ==> (2a b)^2 + c ==> brackets
        t (a - b) ==> t (b - a) ==> swapped
        19 t + 46 x^2 ==> 46 t + 19 x^2 ==> swapped
        h_0 d_0 + d_0 ==> h_i d_i + d_i ==> subscripts
        a t + b c + x ==> a t + b + c + x ==> `+` is missing
        a t + b + c x ==> a t + c x ==> term `b` does not belong",
    );
}

#[test]
fn lost_brackets_of_terms() {
    check(
        "equals",
        "6*a*b^6 + c ==> 6*a*b^2 + c ==> exponent
        6*a*b ==> 6*a*b*(c - rho) ==> factor
        c + a*b ==> c + a*b/(h_i + h_0) ==> divisor",
    );
}

#[test]
fn a_slip_under_radicals_is_refuted_where_they_cannot_be_eliminated() {
    let sum = (1..=12)
        .map(|k| format!("sqrt(alpha + {k} beta x)"))
        .collect::<Vec<_>>()
        .join(" + ");
    refuted(&sum, "equals", "h_i");
}

#[test]
fn the_style_is_kept() {
    check(
        "equals",
        r"\frac{\alpha\theta^{2}}{2} + \beta ==> \frac{\alpha\theta^{3}}{2} + \beta ==> exponent
        \frac{\alpha}{2} + \theta d_{i} ==> \frac{\alpha}{2} + \theta h_{i} d_{i} ==> missing
        \alpha\left(1-\theta\right) + b ==> \alpha\left(1-\theta + b\right) ==> bracket
        \frac{a}{x} + h_i ==> \frac{a}{x + h_i} ==> bracket
        \frac{a}{x} + \beta ==> a + \beta ==> divisor
        a\alpha b + c ==> a\beta b + c ==> wrong symbol
        \theta^9 + a ==> \theta^{10} + a ==> exponent
        \theta h^2_i + a ==> \theta h^3_i + a ==> exponent
        (1−θ)³α + β ==> (1−θ)²α + β ==> exponent
        (1−θ)²α + β ==> (1−θ)²α − β ==> sign",
    );
}

#[test]
fn pairs_of_slips() {
    check(
        "equals",
        "a + t d_i - t^2 d_{i+1} ==> a + t h_i d_i - t^2 h_i d_{i+1} ==> in two places
        (3 a + b)/(2 + t)^2 + c ==> (5 a + b)/(2 - t)^2 + c ==> ; the sign
        a (b + 7 c) + t ==> a (b + 17 c + t) ==> bracket",
    );
}

#[test]
fn radicals_are_filtered_in_floating_point() {
    check(
        "equals",
        "(3 + sqrt(7))/4 ==> (3 + sqrt(17))/4 ==> wrong number
        a + sqrt(x + 2 h_i) ==> a - sqrt(x + 2 h_i) ==> sign
        1 + sqrt(x) ==> 1 + cbrt(x) ==> wrong function",
    );
}

#[test]
fn an_equation_may_be_any_multiple() {
    check(
        "proportional_to",
        "3a - 2b + c ==> 3a - 2b - c ==> sign ==> (c + 2b - 3a)/8
        13a - 21b - 7c ==> 13a - 12b - 7c ==> wrong number ==> 26a - 24b - 14c",
    );
}

#[test]
fn slips_in_digits() {
    check(
        "approximates",
        r"3.14519 ==> 3.14159 ==> swapped ==> pi
        3.141159 ==> 3.141593 ==> 1 is doubled ==> pi
        3.1159 ==> 3.14159 ==> 4 was dropped ==> pi
        3.17159 ==> 3.14159 ==> 7 should be 4 ==> pi
        31.4159 ==> 3.14159 ==> point ==> pi
        -3.1416 ==> 3.1416 ==> sign ==> pi
        3.1416e2 ==> 3.1416e3 ==> power of ten ==> 1000 pi
        3.4116 \times 10^{3} ==> 3.1416 \times 10^{3} ==> swapped ==> 1000 pi
        3.14277 ==> 3.14159 ==> first 3 ==> pi",
    );
    check(
        "equals",
        "4.0652 ==> 4.0625 ==> swapped ==> 65/16\n3.83 ==> 23/6 ==> not exactly",
    );
}

#[test]
fn the_change_is_marked() {
    let repair = refuted("a + 3 b", "equals", "a + 25 b").repairs.remove(0);
    assert_eq!(
        (repair.removed.first(), repair.added.first(), repair.slips),
        (Some(&(4..5)), Some(&(4..6)), 1)
    );
}

#[test]
fn without_a_small_edit_the_differing_terms_are_shown() {
    let outcome = refuted(
        "a t + b t^2 + c t^3 + x + 1 - 2 alpha beta (a + b)",
        "equals",
        "a t + b t^2 + c t^3 + x + 1 - theta (h_i + d_i)",
    );
    assert_eq!(outcome.repairs[0].slips, 0);
    assert!(
        outcome.repairs[0]
            .edit
            .starts_with("wrong term: `2 alpha beta (a + b)`"),
        "{:?}",
        outcome.repairs
    );

    let outcome = refuted(
        "1 + 2t + 3t^2 + 4t^3 + a",
        "equals",
        "1 + 7t + 8t^2 + 10t^3 + a",
    );
    assert!(outcome.repairs.is_empty(), "{:?}", outcome.repairs);
    let terms = outcome.difference.unwrap().terms;
    let terms: Vec<_> = terms
        .iter()
        .map(|term| format!("{}: {} {}", term.monomial, term.printed, term.derived))
        .collect();
    assert_eq!(terms, ["t^3: 4 10", "t^2: 3 8", "t: 2 7"]);
}
