//! The lines of a derivation.

use knotary_notation::Expr;

#[derive(Clone, Debug)]
pub(super) struct Section {
    /// Our own words, which need no escaping.
    pub title: String,
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug)]
pub(super) struct Line {
    /// In plain text and in LaTeX.
    pub formula: Option<[String; 2]>,
    /// Our own words, which need no escaping.
    pub remark: String,
}

impl Line {
    pub fn words(remark: impl Into<String>) -> Self {
        Self {
            formula: None,
            remark: remark.into(),
        }
    }

    pub fn formula(expr: &Expr) -> Self {
        Self {
            formula: Some([expr.to_string(), expr.to_latex()]),
            remark: String::new(),
        }
    }

    /// A formula after a head of our own, given in plain text and in LaTeX.
    pub fn after([text, latex]: [&str; 2], expr: &Expr) -> Self {
        Self {
            formula: Some([
                format!("{text} {expr}"),
                format!("{latex} {}", expr.to_latex()),
            ]),
            remark: String::new(),
        }
    }

    pub fn remark(self, remark: impl Into<String>) -> Self {
        Self {
            remark: remark.into(),
            ..self
        }
    }
}
