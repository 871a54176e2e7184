//! The lines of a derivation.

use knotary_notation::Expr;

/// The lines under one heading.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Section {
    /// Our own words, which need no escaping.
    pub title: String,
    /// The lines.
    pub lines: Vec<Line>,
}

/// A formula, a remark, or both.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Line {
    /// In plain text and in LaTeX.
    pub formula: Option<[String; 2]>,
    /// The tree of the formula, or of what follows its head.
    pub expr: Option<Expr>,
    /// Our own words, which need no escaping.
    pub remark: String,
}

impl Line {
    pub(super) fn words(remark: impl Into<String>) -> Self {
        Self {
            formula: None,
            expr: None,
            remark: remark.into(),
        }
    }

    /// A formula of our own, given in plain text and in LaTeX.
    pub(super) fn typed(formula: [String; 2]) -> Self {
        Self {
            formula: Some(formula),
            ..Self::words("")
        }
    }

    pub(super) fn formula(expr: &Expr) -> Self {
        Self {
            expr: Some(expr.clone()),
            ..Self::typed([expr.to_string(), expr.to_latex()])
        }
    }

    /// A formula after a head of our own, given in plain text and in LaTeX.
    pub(super) fn after([text, latex]: [&str; 2], expr: &Expr) -> Self {
        let whole = [
            format!("{text} {expr}"),
            format!("{latex} {}", expr.to_latex()),
        ];
        Self {
            expr: Some(expr.clone()),
            ..Self::typed(whole)
        }
    }

    pub(super) fn remark(self, remark: impl Into<String>) -> Self {
        Self {
            remark: remark.into(),
            ..self
        }
    }
}
