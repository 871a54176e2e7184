//! One statement of a paper.

use knotary_engine::{Formula, Range, Verdict};

use crate::grade::Grade;

/// Something that a paper states, or a correction of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// Unique in its file. A correction has its claim's, followed by `/correction`.
    pub id: String,
    /// The place in the paper.
    pub at: Option<String>,
    /// The statement in words.
    pub says: Option<String>,
    /// A comment on the result.
    pub note: Option<String>,
    /// How garbled or ambiguous text was read.
    pub reading: Option<String>,
    /// What sort of finding it is, if refuted.
    pub kind: FindingKind,
    /// Whether the conversion of the paper to text may be the cause of a fault.
    pub conversion: bool,
    /// Whether the file's writer added it: the paper does not state it.
    pub added: bool,
    /// If it is refuted, what is wrong, in one sentence.
    pub finding: Option<String>,
    /// How much that matters, if the file says so.
    pub grade: Option<Grade>,
    /// The id of the claim that the file names as the cause of its failure.
    pub follows_from: Option<String>,
    /// The id of the claim whose failure this one is evidence of.
    pub supports: Option<String>,
    /// For a correction, whether it changes nothing but the slip that its claim follows from.
    pub mended: bool,
    /// The name by which other formulas use the printed one.
    pub defines: Option<String>,
    /// The verdict that the file expects.
    pub expect: Verdict,
    /// The line of the file on which it starts, from 1.
    pub line: usize,
    /// What is stated.
    pub statement: Statement,
    /// Symbols and what replaces them.
    pub with: Vec<(String, Formula)>,
    /// Relations that restrict the symbols: its own, then the file's that bear on it.
    pub assume: Vec<Formula>,
    /// The curve on whose intervals it is decided.
    pub curve: Option<String>,
    /// The table on whose rows it is decided.
    pub table: Option<String>,
    /// What should stand in its place. Each must be proved.
    pub corrections: Vec<Claim>,
    /// The rows, intervals or knots to decide it on, from 1. All, if `None`.
    pub(crate) only: Option<Vec<usize>>,
    /// The rows, intervals or knots on which it must be refuted, and no others.
    pub(crate) wrong: Option<Vec<usize>>,
    /// The order of the derivative that an error constant multiplies.
    pub(crate) order: u32,
    /// The whole numbers that `with` gives to indices.
    pub(crate) indices: Vec<(String, i64)>,
    /// Shifts of standing assumptions that only a counterexample is held to.
    pub(crate) remote: Vec<Formula>,
    pub(crate) others: Vec<OtherReading>,
}

/// A claim with some doubts about its text taken up.
#[derive(Clone, Debug)]
pub(crate) struct OtherReading {
    pub doubts: Vec<knotary_notation::Doubt>,
    pub claim: Claim,
}

/// The paper's side of a comparison.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Printed {
    /// One formula or number.
    Formula(Formula),
    /// The cells of this column of the claim's table.
    Column(String),
}

/// An interval of a claim file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bounds {
    /// As written.
    pub text: String,
    pub(crate) range: Range,
}

/// The forms of claim.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Statement {
    /// What is printed, set against what the definitions give.
    Compares(Printed, Comparison, Formula),
    /// A relation is true throughout.
    Holds(Formula),
    /// The printed interval is the set of values of the formula.
    Range(Bounds, Formula),
    /// The printed decimal is the constant c of the scheme's Peano kernel, as in the bound c·h³·max|f‴|.
    ErrorConstant(Printed),
    /// Each piece of the curve has this shape; with a table alone, its data do; with neither, the
    /// scheme's piece does.
    Shape(Shape),
    /// The curve's derivatives up to this order are continuous at its inner knots.
    Smooth(u32),
    /// The curve's slopes meet each row of the C² system, to within their last digits.
    SolvesC2,
}

/// How a printed formula is compared with a derived one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comparison {
    /// Both are the same function.
    Equals,
    /// Their ratio is a non-zero constant.
    ProportionalTo,
    /// The printed decimal is the exact value, rounded or cut off.
    Approximates,
    /// Each printed coefficient is the exact one, rounded or cut off.
    Rounds,
    /// The printed decimal is what double precision gives, rounded or cut off.
    InF64,
}

impl Comparison {
    /// The key that a claim file uses.
    pub fn key(self) -> &'static str {
        match self {
            Self::Equals => "equals",
            Self::ProportionalTo => "proportional_to",
            Self::Approximates => "approximates",
            Self::Rounds => "rounds",
            Self::InF64 => "in_f64",
        }
    }
}

/// The shape of a curve or of data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// Above zero.
    Positive,
    /// Never falling.
    Increasing,
    /// Never rising.
    Decreasing,
    /// The first derivative, or each difference, is above zero.
    StrictlyIncreasing,
    /// The first derivative, or each difference, is below zero.
    StrictlyDecreasing,
    /// The slope never falls.
    Convex,
    /// The slope never rises.
    Concave,
    /// The second derivative, or each second difference, is above zero.
    StrictlyConvex,
    /// The second derivative, or each second difference, is below zero.
    StrictlyConcave,
}

impl Shape {
    /// The words that a claim file uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Positive => "positive",
            Self::Increasing => "increasing",
            Self::Decreasing => "decreasing",
            Self::StrictlyIncreasing => "strictly increasing",
            Self::StrictlyDecreasing => "strictly decreasing",
            Self::Convex => "convex",
            Self::Concave => "concave",
            Self::StrictlyConvex => "strictly convex",
            Self::StrictlyConcave => "strictly concave",
        }
    }
}

/// The sorts of finding, gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FindingKind {
    /// A false theorem.
    Theorem,
    /// A wrong table, or a figure that lacks its shape.
    Table,
    /// A wrong formula.
    Formula,
    /// A wrong number.
    Number,
    /// A false remark or step of a proof.
    Statement,
}

impl FindingKind {
    /// The word that a claim file uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Theorem => "theorem",
            Self::Table => "table",
            Self::Formula => "formula",
            Self::Number => "number",
            Self::Statement => "statement",
        }
    }
}

impl Claim {
    /// Whether it is about the scheme's piece.
    pub(crate) fn uses_scheme(&self) -> bool {
        let is_shape = matches!(self.statement, Statement::Shape(_)) && self.table.is_none();
        is_shape || self.curve.is_some() || matches!(self.statement, Statement::ErrorConstant(_))
    }

    /// The printed formula or number, or the relation that is said to hold.
    pub fn printed(&self) -> Option<&Formula> {
        match &self.statement {
            Statement::Compares(Printed::Formula(formula), ..)
            | Statement::ErrorConstant(Printed::Formula(formula))
            | Statement::Holds(formula) => Some(formula),
            _ => None,
        }
    }

    /// The paper's side as text, for every form: a formula, an interval or a short sentence.
    pub fn printed_text(&self) -> String {
        let curve = self.curve.as_ref().map(|name| format!("the curve {name}"));
        let table = self
            .table
            .as_ref()
            .map(|name| format!("the data set {name}"));
        let subject = curve.or(table).unwrap_or_else(|| "the piece".to_owned());
        match &self.statement {
            Statement::Compares(printed, ..) | Statement::ErrorConstant(printed) => match printed {
                Printed::Formula(formula) => formula.text.clone(),
                Printed::Column(column) => format!("the column {column}"),
            },
            Statement::Holds(relation) => relation.text.clone(),
            Statement::Range(bounds, _) => bounds.text.clone(),
            Statement::Shape(shape) => format!("{subject} is {}", shape.name()),
            Statement::Smooth(order) => format!("{subject} is C{order}"),
            Statement::SolvesC2 => format!("the slopes of {subject} solve the C2 system"),
        }
    }
}
