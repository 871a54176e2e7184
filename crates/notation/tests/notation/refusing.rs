use knotary_notation::{Names, Role, limits};

use crate::names;

/// Checks that the error points at `place`, and says `words` in its message or help.
#[track_caller]
fn refused_by(names: &Names, source: &str, place: &str, words: &str) {
    let error = names.expression(source).expect_err(source);
    assert_eq!(&source[error.span.clone()], place, "{error:?}");
    let said = format!("{error}; {}", error.help.as_deref().unwrap_or_default());
    assert!(said.contains(words), "{said}");
}

#[track_caller]
fn refused(source: &str, place: &str, words: &str) {
    refused_by(&names(), source, place, words);
}

#[test]
fn two_readings_are_both_shown() {
    refused("1 + 3u/2h", "3u/2h", "`3u/(2 h)` or `(3u/2) h`");
    refused("a/bh", "a/bh", "`a/(b h)` or `(a/b) h`");
    refused(r"\theta t^23", "t^23", "`t^{23}` or `t^{2}*3`");
    refused("x^ab", "x^ab", "`x^(a*b)` or `x^a*b`");
    refused("(1-t)2", "(1-t)2", "`(1-t)*2` or `(1-t)^2`");
    refused(r"\sin 2x", r"\sin 2x", "`sin(2x)` or `sin(2)x`");
    refused("√2x", "√2x", "`sqrt(2x)` or `sqrt(2)x`");
    refused(r"2\frac{7}{3}", r"2\frac{7}{3}", "`(2 + 7/3)` or `2*(7/3)`");
    refused(r"\theta{a+b}", "{a+b}", "`(a+b)` or `a+b`");
    refused("q^{(2)}", "q^{(2)}", "`q^2` or `diff(q, x, 2)`");
    refused("|2|x| - 1|", "|", "open or close");
    refused(r"a - \\ - b", r"- \\ -", "ambiguous");

    let mut names = Names::new();
    for name in ["a", "ab", "bc", "c", "e", "d", "x"] {
        names.declare(name, Role::Symbol);
    }
    refused_by(&names, "abc", "abc", "`ab*c` or `a*bc`");
    refused_by(&names, "2e-3", "2e-3", "`2*10^(-3)` or `2*e-3`");
    refused_by(&names, r"\frac{da}{dx}", r"\frac{da}{dx}", "diff");
}

#[test]
fn undeclared_names() {
    refused("1 + thetta", "thetta", "did you mean `theta`");
    refused("2d_{i-1}", "d_{i-1}", "did you mean `d_{i+1}`");
    refused("2αγ", "γ", "`gamma` is not declared");
    refused("x2", "x2", "did you mean `x`");
    refused("floor(x)", "floor", "not known");
    refused("sqr(x)", "sqr", "did you mean `sqrt`");
    refused(r"\thetah", r"\thetah", "space missing");
}

#[test]
fn malformed_text() {
    refused("a*(b + (h)", "(", "never closed");
    refused(r"\left[a + b)", r"\left[", "not closed");
    refused("a + b)", ")", "closes no bracket");
    refused("a +", "+", "missing after");
    refused("0,5", ",", "point");
    refused("1 000", "1 000", "side by side");
    refused(r"a \quad (31)", "(", "sign is missing");
    refused("a > 0 & b > 0", "b", "sign is missing");
    refused(r"a \pm b", r"\pm", "each sign");
    refused(
        "rising implies rising implies rising",
        "implies",
        "brackets",
    );
    refused(" ", " ", "empty");
}

#[test]
fn latex_between_double_quotes() {
    refused("\x0crac{a}{b}", "\x0crac", "single quotes");
    refused("1 - \theta", "\theta", "single quotes");
    refused("2\x08eta", "\x08eta", "single quotes");
    refused("(a\right)", "\right", "single quotes");
    assert!(names().formula("a +\nu +\tv\r\n").is_ok());
}

#[test]
fn kinds_of_argument() {
    refused("diff(q)", "diff(q)", "diff(e, x)");
    refused("diff(x, q)", "q", "definition");
    refused("subs(q, 2*x, 1)", "2*x", "symbol");
    refused("1 + inf", "inf", "not a number");
    refused("integrate(x, x, 0, inf)", "inf", "not a number");
    refused("2*alias", "alias", "formula is needed");
    refused("a > 0 and q", "q", "relation is needed");
    assert!(names().formula("a = b").is_err());
    assert!(names().relation("a - b").is_err());
}

#[test]
fn limits_are_named() {
    let deep = limits::NESTING + 1;
    for source in [
        "(".repeat(100_000),
        "x+".repeat(300_000) + "x",
        "x+".repeat(limits::TERMS) + "x",
        "-".repeat(deep + 1) + "x",
        "9^".repeat(deep) + "9",
        "not ".repeat(deep) + "rising",
        "√".repeat(deep) + "2",
        r"\frac{".repeat(deep),
        "x ∈ (".repeat(deep).replace('(', "((") + "1",
        "1e999999999".to_owned(),
        "9".repeat(limits::DIGITS + 1),
        "ab".repeat(limits::NAME),
    ] {
        let error = names().expression(&source).unwrap_err();
        assert!(error.message.contains("limit of"), "{error}");
    }
}

#[test]
fn the_deepest_tree_can_be_printed() {
    let source =
        "1 + x*sqrt(".repeat(limits::NESTING) + "x" + &")^2".repeat(limits::NESTING - 1) + ")";
    let tree = names().formula(&source).unwrap().value;
    assert_eq!(tree.to_string(), source);
    assert_eq!(
        tree.to_mathml(&[]).matches("<msqrt>").count(),
        limits::NESTING
    );
    assert_eq!(tree.to_latex().matches("sqrt").count(), limits::NESTING);
}
