//! Prints LaTeX.

use crate::plain::Level;
use crate::spelling::{Spelling, name_to_latex};
use crate::{Expr, Function, Kind, Relation};

impl Expr {
    /// LaTeX for math mode, without `$`. It reads back with the same value.
    ///
    /// ```
    /// # use knotary_notation::{Names, Role};
    /// # let mut names = Names::new();
    /// # names.declare("theta", Role::Symbol);
    /// let formula = names.formula("2*theta^2/(1 - theta)")?.value;
    /// assert_eq!(formula.to_latex(), r"\frac{2 \theta^{2}}{1 - \theta}");
    /// # Ok::<(), knotary_notation::Error>(())
    /// ```
    pub fn to_latex(&self) -> String {
        if let Some(written) = &self.written {
            return written.to_latex();
        }
        match &self.kind {
            Kind::Written(construct, parts) => crate::typeset::latex(*construct, parts, &at),
            Kind::Number(digits) => match digits.split_once('e') {
                Some((digits, exponent)) => format!("{digits} \\times 10^{{{exponent}}}"),
                None => digits.clone(),
            },
            Kind::Name(name) => name_to_latex(name),
            Kind::Pi => r"\pi".to_owned(),
            Kind::Infinity => r"\infty".to_owned(),
            Kind::Group(inner) => bracketed(&inner.to_latex()),
            Kind::Sum(terms) if terms.is_empty() => "0".to_owned(),
            Kind::Sum(terms) => {
                let term = |(index, (minus, term)): (usize, &(bool, Self))| {
                    let sign =
                        [["", "-"], [" + ", " - "]][usize::from(index > 0)][usize::from(*minus)];
                    format!("{sign}{}", at(term, Level::Term))
                };
                terms.iter().enumerate().map(term).collect()
            }
            Kind::Product(factors) => match over_and_under(factors) {
                (above, below) if below.is_empty() => row(&above),
                (above, below) => format!("\\frac{{{}}}{{{}}}", storey(&above), storey(&below)),
            },
            Kind::Power(base, exponent) => {
                let base = if is_raised(base) {
                    bracketed(&base.to_latex())
                } else {
                    at(base, Level::Operand)
                };
                format!("{base}^{{{}}}", exponent.ungrouped().to_latex())
            }
            Kind::Call(function, arguments) => call(*function, arguments),
            Kind::Compare(first, rest) => {
                rest.iter()
                    .fold(at(first, Level::Sum), |text, (relation, side)| {
                        let sign = match relation {
                            Relation::LessOrEqual => r"\le",
                            Relation::GreaterOrEqual => r"\ge",
                            Relation::NotEqual => r"\ne",
                            other => other.sign(),
                        };
                        text + " " + sign + " " + &at(side, Level::Sum)
                    })
            }
            Kind::Not(inner) => format!("\\text{{not }} {}", at(inner, Level::Not)),
            Kind::And(_) | Kind::Or(_) | Kind::Implies(..) | Kind::Iff(..) => {
                let (word, level) = self.connective().unwrap_or(("and", Level::Not));
                let sign = if level <= Level::Or {
                    format!(" \\{word} ")
                } else {
                    format!(" \\text{{ {word} }} ")
                };
                self.children()
                    .into_iter()
                    .map(|part| at(part, level))
                    .collect::<Vec<_>>()
                    .join(&sign)
            }
        }
    }
}

/// The factors that multiply, and those that divide.
pub(crate) fn over_and_under(factors: &[(bool, Expr)]) -> (Vec<&Expr>, Vec<&Expr>) {
    let side = |divides: bool| {
        factors
            .iter()
            .filter(|factor| factor.0 == divides)
            .map(|factor| &factor.1)
            .collect()
    };
    (side(false), side(true))
}

/// Whether a typeset operand already ends in a superscript.
pub(crate) fn is_raised(operand: &Expr) -> bool {
    match &operand.kind {
        Kind::Name(name) => Spelling::of(name).has_superscript(),
        Kind::Number(digits) => digits.contains('e'),
        _ => false,
    }
}

/// Whether a typeset factor starts with a digit or a fraction, and so needs a dot before it.
pub(crate) fn needs_dot(factor: &Expr) -> bool {
    match &factor.kind {
        Kind::Number(_) => true,
        Kind::Power(base, _) => matches!(base.kind, Kind::Number(_)),
        Kind::Product(factors) => {
            factors.iter().any(|factor| factor.0)
                || factors.first().is_none_or(|first| needs_dot(&first.1))
        }
        _ => false,
    }
}

fn bracketed(latex: &str) -> String {
    if latex.contains(r"\frac") {
        format!("\\left({latex}\\right)")
    } else {
        format!("({latex})")
    }
}

fn at(expr: &Expr, level: Level) -> String {
    if expr.written().level() < level {
        bracketed(&expr.to_latex())
    } else {
        expr.to_latex()
    }
}

fn row(factors: &[&Expr]) -> String {
    let mut latex = String::new();
    for factor in factors {
        if !latex.is_empty() {
            // A bracket after a derivative would hold its argument.
            latex += if needs_dot(factor) || latex.ends_with('\'') {
                r" \cdot "
            } else {
                " "
            };
        }
        latex += &at(factor, Level::Product);
    }
    if latex.is_empty() {
        "1".to_owned()
    } else {
        latex
    }
}

/// A numerator or denominator, which needs no brackets of its own.
fn storey(factors: &[&Expr]) -> String {
    match factors {
        [only] => only.ungrouped().to_latex(),
        _ => row(factors),
    }
}

fn call(function: Function, arguments: &[Expr]) -> String {
    if function == Function::Cases {
        let row = |row: &[Expr]| match row {
            [condition, value] => format!("{} & {}", value.to_latex(), condition.to_latex()),
            _ => format!("{} & \\text{{otherwise}}", row[0].to_latex()),
        };
        let rows: Vec<String> = arguments.chunks(2).map(row).collect();
        return format!("\\begin{{cases}} {} \\end{{cases}}", rows.join(r" \\ "));
    }
    let list = arguments
        .iter()
        .map(Expr::to_latex)
        .collect::<Vec<_>>()
        .join(", ");
    match function {
        Function::Sqrt => format!("\\sqrt{{{list}}}"),
        Function::Cbrt => format!("\\sqrt[3]{{{list}}}"),
        Function::Abs => format!("\\left|{list}\\right|"),
        Function::Atan => format!("\\arctan{}", bracketed(&list)),
        Function::Log => format!("\\ln{}", bracketed(&list)),
        Function::Min | Function::Max | Function::Exp | Function::Sin | Function::Cos => {
            format!("\\{}{}", function.name(), bracketed(&list))
        }
        _ => format!("\\operatorname{{{}}}{}", function.name(), bracketed(&list)),
    }
}
