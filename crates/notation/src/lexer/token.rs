//! What the lexer hands to the parser.

use std::ops::Range;

use crate::{Function, Relation};

/// The shapes of bracket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bracket {
    Round,
    Square,
    /// `\{ … \}`, which LaTeX prints.
    Curly,
    /// `{ … }`, which LaTeX does not print.
    Brace,
    /// `\left| … \right|`.
    Bar,
    /// `\begin{cases} … \end{cases}`.
    Cases,
    /// `\left. … \right|`, before the subscript that gives a point.
    Evaluated,
}

/// A sign that takes scripts, and acts on what follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Sum,
    Product,
    /// `\int`, `\lim`, `\max` or `\min`.
    Binder(Function),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Tok {
    Number(String),
    Name(String),
    /// A function's name with primes, which may stand before its subscript.
    Primed(String, usize),
    /// Primes after a bracket.
    Primes(usize),
    Function(Function),
    /// A function such as `tan`.
    Named(&'static str),
    Operator(Operator),
    /// The `d` of `dx`, or with `true` a `∂`.
    Differential(bool),
    Pi,
    Infinity,
    /// `ℝ`, or with `true` `ℝ⁺`.
    Reals(bool),
    /// A character such as `½`.
    Fraction(u8, u8),
    Frac,
    Over,
    /// `\binom`, which takes LaTeX arguments.
    Binom,
    /// The word `binomial`, which takes a list.
    Binomial,
    Choose,
    Factorial,
    /// `\sqrt`, which takes LaTeX arguments.
    Sqrt,
    /// `√` or `∛`.
    Radical(Function),
    Plus,
    Minus,
    Times,
    Divide,
    Caret,
    /// The `_` of an operator.
    Under,
    /// The subscript of `h^2_i`, which is already part of the name.
    LateSubscript,
    Open(Bracket),
    Close(Bracket),
    /// A `|` that may open or close.
    Bar,
    /// The `|` of `|_{x=a}`.
    At,
    Comma,
    /// A full stop or a semicolon, which may only end the text.
    Stop,
    /// The `&` of a row of cases.
    Cell,
    /// The `\\` after a row of cases.
    Row,
    /// `if`, `for` or `when`.
    If,
    Otherwise,
    /// An arrow. For `↑` and `↓`, whether it comes from the left.
    To(Option<bool>),
    Relation(Relation),
    In,
    NotIn,
    Not,
    And,
    Or,
    Implies,
    Iff,
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub tok: Tok,
    pub span: Range<usize>,
    /// Whether a line break, an `&` or a wide space stands before it.
    pub apart: bool,
}
