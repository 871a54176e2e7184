//! Prints plain text that reads back, and says where any printer needs brackets.

use std::fmt::{self, Display, Formatter};

use crate::{Construct, Expr, Function, Interval, Kind};

/// How tightly a node holds together. It needs brackets in a place that asks for more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Iff,
    Implies,
    Or,
    And,
    Not,
    Compare,
    Sum,
    /// An operator such as `\sum`, with all that it acts on.
    Term,
    Product,
    Power,
    Operand,
}

impl Expr {
    pub(crate) fn level(&self) -> Level {
        match self.kind {
            Kind::Written(construct, ref parts) => construct.level(parts),
            Kind::Iff(..) => Level::Iff,
            Kind::Implies(..) => Level::Implies,
            Kind::Or(_) => Level::Or,
            Kind::And(_) => Level::And,
            Kind::Not(_) => Level::Not,
            Kind::Compare(..) => Level::Compare,
            Kind::Sum(_) => Level::Sum,
            Kind::Product(_) => Level::Product,
            Kind::Power(..) => Level::Power,
            _ => Level::Operand,
        }
    }

    /// For `and`, `or`, `implies` and `iff`: the word, and the level that its parts need.
    pub(crate) fn connective(&self) -> Option<(&'static str, Level)> {
        match self.kind {
            Kind::And(_) => Some(("and", Level::Not)),
            Kind::Or(_) => Some(("or", Level::And)),
            Kind::Implies(..) => Some(("implies", Level::Or)),
            Kind::Iff(..) => Some(("iff", Level::Implies)),
            _ => None,
        }
    }
}

/// How many primes an order is written with, if it is small enough for that.
pub(crate) fn primes(order: &Expr) -> Option<usize> {
    order
        .as_decimal()?
        .parse()
        .ok()
        .filter(|count| (1..=3).contains(count))
}

/// Whether a derivative has what it acts on above the line.
pub(crate) fn is_inline(body: &Expr) -> bool {
    matches!(body.kind, Kind::Name(_))
}

impl Construct {
    /// An operator reaches over the factors after it, so it needs brackets among them.
    pub(crate) fn level(self, parts: &[Expr]) -> Level {
        match self {
            Self::Derivative | Self::Partial if is_inline(&parts[0]) => Level::Power,
            Self::Operator(Function::Subs | Function::Integrate) => Level::Power,
            Self::Sum | Self::Product | Self::Operator(_) | Self::Derivative | Self::Partial => {
                Level::Term
            }
            Self::FromLeft | Self::FromRight | Self::Factorial | Self::Prime => Level::Power,
            _ => Level::Operand,
        }
    }
}

/// A node in a place that asks for a level.
struct At<'a>(&'a Expr, Level);

impl Display for At<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0.level() < self.1 {
            write!(f, "({})", self.0)
        } else {
            write!(f, "{}", self.0)
        }
    }
}

/// Plain ASCII text that reads back with the same value.
impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Number(text) | Kind::Name(text) => f.write_str(text),
            Kind::Pi => f.write_str("pi"),
            Kind::Infinity => f.write_str("inf"),
            Kind::Group(inner) => write!(f, "({inner})"),
            Kind::Sum(terms) if terms.is_empty() => f.write_str("0"),
            Kind::Sum(terms) => terms
                .iter()
                .enumerate()
                .try_for_each(|(index, (minus, term))| {
                    let sign =
                        [["", "-"], [" + ", " - "]][usize::from(index > 0)][usize::from(*minus)];
                    write!(f, "{sign}{}", At(term, Level::Term))
                }),
            Kind::Product(factors) if factors.is_empty() => f.write_str("1"),
            Kind::Product(factors) => {
                factors
                    .iter()
                    .enumerate()
                    .try_for_each(|(index, (divides, factor))| {
                        let sign =
                            [["", "1/"], ["*", "/"]][usize::from(index > 0)][usize::from(*divides)];
                        write!(
                            f,
                            "{sign}{}",
                            At(
                                factor,
                                if *divides {
                                    Level::Power
                                } else {
                                    Level::Product
                                }
                            )
                        )
                    })
            }
            Kind::Power(base, exponent) => write!(
                f,
                "{}^{}",
                At(base, Level::Operand),
                At(exponent, Level::Operand)
            ),
            Kind::Call(function, arguments) => write!(
                f,
                "{}({})",
                function.name(),
                joined(arguments.iter(), ", ", Level::Iff)
            ),
            Kind::Compare(first, rest) => {
                write!(f, "{}", At(first, Level::Sum))?;
                rest.iter().try_for_each(|(relation, side)| {
                    write!(f, " {} {}", relation.sign(), At(side, Level::Sum))
                })
            }
            Kind::Written(construct, parts) => match (construct, parts.as_slice()) {
                (Construct::Apply, [head, points @ ..]) => {
                    write!(f, "{head}({})", joined(points.iter(), ", ", Level::Iff))
                }
                (Construct::Prime, [base, order]) => match primes(order) {
                    Some(count) => write!(f, "{}{}", At(base, Level::Operand), "'".repeat(count)),
                    None => write!(f, "{}^{{({order})}}", At(base, Level::Operand)),
                },
                (Construct::FromLeft, [point]) => write!(f, "{point}^-"),
                (Construct::FromRight, [point]) => write!(f, "{point}^+"),
                (Construct::Named(function), [argument]) => write!(f, "{function}({argument})"),
                _ => f.write_str(&self.to_latex()),
            },
            Kind::Not(inner) => write!(f, "not {}", At(inner, Level::Not)),
            Kind::And(_) | Kind::Or(_) | Kind::Implies(..) | Kind::Iff(..) => {
                let (word, level) = self.connective().ok_or(fmt::Error)?;
                f.write_str(&joined(
                    self.children().into_iter(),
                    &format!(" {word} "),
                    level,
                ))
            }
        }
    }
}

fn joined<'a>(items: impl Iterator<Item = &'a Expr>, by: &str, level: Level) -> String {
    items
        .map(|item| At(item, level).to_string())
        .collect::<Vec<_>>()
        .join(by)
}

impl Display for Interval {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.lower {
            Some(end) => write!(f, "{}{}, ", if end.closed { '[' } else { '(' }, end.value)?,
            None => f.write_str("(-inf, ")?,
        }
        match &self.upper {
            Some(end) => write!(f, "{}{}", end.value, if end.closed { ']' } else { ')' }),
            None => f.write_str("inf)"),
        }
    }
}
