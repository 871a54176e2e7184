//! The syntax tree.

use std::ops::Range;
use std::sync::Arc;

/// A formula or a relation, as it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expr {
    /// What stands here.
    pub kind: Kind,
    /// Where it stands in the source text, in bytes. Empty for a tree that was built, not read.
    pub span: Range<usize>,
    /// At the root of a tree that was resolved: the tree as the paper prints it.
    pub(crate) written: Option<Arc<Expr>>,
}

impl From<Kind> for Expr {
    fn from(kind: Kind) -> Self {
        Self {
            kind,
            span: 0..0,
            written: None,
        }
    }
}

/// The kinds of node. Sums and products are flat, so a tree is only as deep as its brackets.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// An unsigned decimal in ASCII, with every printed digit: `3`, `0.0640`, `5.6295e13`.
    Number(String),
    /// A symbol or a definition, in its canonical spelling: `theta`, `d_i`, `d_{i+1}`.
    Name(String),
    /// The number π.
    Pi,
    /// `inf`, as a bound or the target of a limit.
    Infinity,
    /// Brackets that were written.
    Group(Box<Expr>),
    /// Terms, each with `true` if it is subtracted. `-x` is a sum of one term.
    Sum(Vec<(bool, Expr)>),
    /// Factors, each with `true` if it divides.
    Product(Vec<(bool, Expr)>),
    /// A base and its exponent.
    Power(Box<Expr>, Box<Expr>),
    /// A function and its arguments. The parser has checked their number and kinds.
    Call(Function, Vec<Expr>),
    /// A chain of comparisons, such as `0 <= x < 1`.
    Compare(Box<Expr>, Vec<(Relation, Expr)>),
    /// `not a`.
    Not(Box<Expr>),
    /// `a and b and …`.
    And(Vec<Expr>),
    /// `a or b or …`.
    Or(Vec<Expr>),
    /// `a implies b`.
    Implies(Box<Expr>, Box<Expr>),
    /// `a iff b`.
    Iff(Box<Expr>, Box<Expr>),
    /// Notation that reading resolves into the other kinds. Only [`Expr::written`] holds it.
    Written(Construct, Vec<Expr>),
}

/// Notation of papers, and the parts that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Construct {
    /// `u(1-t)`: a function or a derivative of one, then the arguments.
    Apply,
    /// `u''` or `u^{(3)}`: what is differentiated, and the order.
    Prime,
    /// `\frac{d^2 u}{dt^2}`: what is differentiated, then each variable and its order.
    Derivative,
    /// The same with `\partial`.
    Partial,
    /// `x_i^-`: the point.
    FromLeft,
    /// `x_i^+`: the point.
    FromRight,
    /// `\sum`: the term, the index, its first and last value, and any conditions on it.
    Sum,
    /// `\prod`, with the same parts.
    Product,
    /// `\int`, `\lim`, `\max`, `\min` or `|_{x=a}`, with the arguments of this function.
    Operator(Function),
    /// `\binom{n}{k}`.
    Binomial,
    /// `n!`.
    Factorial,
    /// A function such as `tan`, which the built-in ones express, and its argument.
    Named(&'static str),
}

/// A comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `=`
    Equal,
    /// `!=`
    NotEqual,
    /// `>=`
    GreaterOrEqual,
    /// `>`
    Greater,
}

/// A built-in function. `x` and `y` stand for the names of symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Function {
    /// `diff(e, x)` or `diff(e, x, n)`.
    Diff,
    /// `subs(e, x, v)`. Further pairs, as in `subs(e, x, v, y, w)`, are replaced all at once.
    Subs,
    /// `bernstein(e, x, n, k)`.
    Bernstein,
    /// `integrate(e, x, a, b)`.
    Integrate,
    /// `limit(e, x, v)`.
    Limit,
    /// `root(e, x, a, b)`.
    Root,
    /// `maximum(e, x, a, b)`.
    Maximum,
    /// `minimum(e, x, a, b)`.
    Minimum,
    /// `sqrt(e)`.
    Sqrt,
    /// `cbrt(e)`, the real root.
    Cbrt,
    /// `abs(e)`.
    Abs,
    /// `min(a, b, …)`.
    Min,
    /// `max(a, b, …)`.
    Max,
    /// `exp(e)`.
    Exp,
    /// `sin(e)`.
    Sin,
    /// `cos(e)`.
    Cos,
    /// `atan(e)`.
    Atan,
    /// `forall(x, y, …, relation)`: true for all values in the symbols' ranges.
    Forall,
    /// `exists(x, y, …, relation)`: true for some values in the symbols' ranges.
    Exists,
    /// `log(e)`, the natural logarithm.
    Log,
    /// `cases(c1, v1, c2, v2, …, otherwise)`: the value of the first row whose relation holds.
    /// Without the odd last argument, it has no value where none holds.
    Cases,
}

/// An interval such as `[4, 4.5)`. A missing end is infinite.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Interval {
    /// The left end.
    pub lower: Option<Bound>,
    /// The right end.
    pub upper: Option<Bound>,
}

/// A finite end of an [`Interval`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    /// Where the interval ends.
    pub value: Expr,
    /// Whether the end belongs to the interval.
    pub closed: bool,
}

impl Relation {
    /// Its sign in plain text, such as `<=`.
    pub fn sign(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::GreaterOrEqual => ">=",
            Self::Greater => ">",
        }
    }
}

impl Function {
    /// Each function, with a call that shows its arguments.
    const USAGES: [(Self, &'static str); 21] = [
        (Self::Diff, "diff(e, x) or diff(e, x, n)"),
        (Self::Subs, "subs(e, x, v)"),
        (Self::Bernstein, "bernstein(e, x, n, k)"),
        (Self::Integrate, "integrate(e, x, a, b)"),
        (Self::Limit, "limit(e, x, v)"),
        (Self::Root, "root(e, x, a, b)"),
        (Self::Maximum, "maximum(e, x, a, b)"),
        (Self::Minimum, "minimum(e, x, a, b)"),
        (Self::Sqrt, "sqrt(e)"),
        (Self::Cbrt, "cbrt(e)"),
        (Self::Abs, "abs(e)"),
        (Self::Min, "min(a, b, …)"),
        (Self::Max, "max(a, b, …)"),
        (Self::Exp, "exp(e)"),
        (Self::Sin, "sin(e)"),
        (Self::Cos, "cos(e)"),
        (Self::Atan, "atan(e)"),
        (Self::Forall, "forall(x, …, relation)"),
        (Self::Exists, "exists(x, …, relation)"),
        (Self::Log, "log(e)"),
        (Self::Cases, "cases(relation, value, …, otherwise)"),
    ];

    /// Its name in plain text.
    pub fn name(self) -> &'static str {
        self.usage().split('(').next().unwrap_or_default()
    }

    pub(crate) fn usage(self) -> &'static str {
        Self::USAGES[self as usize].1
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        Self::USAGES.iter().map(|(function, _)| *function)
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        match name {
            "arctan" => Some(Self::Atan),
            "ln" => Some(Self::Log),
            _ => Self::USAGES
                .iter()
                .find(|(_, usage)| {
                    usage
                        .strip_prefix(name)
                        .is_some_and(|rest| rest.starts_with('('))
                })
                .map(|(function, _)| *function),
        }
    }

    /// Whether argument number `index` of `count` names a symbol that the function acts on.
    pub fn binds(self, index: usize, count: usize) -> bool {
        match self {
            Self::Subs => index % 2 == 1,
            Self::Forall | Self::Exists => index + 1 < count,
            Self::Diff
            | Self::Bernstein
            | Self::Integrate
            | Self::Limit
            | Self::Root
            | Self::Maximum
            | Self::Minimum => index == 1,
            _ => false,
        }
    }
}
