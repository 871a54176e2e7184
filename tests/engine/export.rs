//! The scripts for outside tools. CI runs them; here their text is checked.

use knotary_claims::{Options, Target};

use crate::file;

const CLAIMS: &str = r#"
[[claim]]
id = "x\")\n(exit)\nimport os #"
assume = ["x > max(y, 1)"]
holds = "sqrt(x) > 1/a or a <= 1"

[[claim]]
id = "slip"
with = { a = "2" }
printed = "a*x"
equals = "diff(x^3, x)"

[[claim]]
id = "e"
printed = "2.718"
approximates = "exp(1)"
"#;

#[test]
fn smtlib() {
    insta::assert_snapshot!(file(CLAIMS).export(Target::SmtLib, &Options::default()));
}

#[test]
fn sympy() {
    let script = file(CLAIMS).export(Target::SymPy, &Options::default());
    insta::assert_snapshot!(script[script.find("x_0 = declare").unwrap()..]);
}
