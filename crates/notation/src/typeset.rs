//! Prints a paper's own notation as LaTeX.

use crate::plain::{Level, is_inline, primes};
use crate::{Construct, Expr, Function};

/// The sign of an operator, as LaTeX and as it is printed.
pub(crate) fn operator_sign(construct: Construct) -> (&'static str, &'static str) {
    match construct {
        Construct::Sum => (r"\sum", "∑"),
        Construct::Product => (r"\prod", "∏"),
        Construct::Operator(Function::Integrate) => (r"\int", "∫"),
        Construct::Operator(Function::Limit) => (r"\lim", "lim"),
        Construct::Operator(Function::Maximum) => (r"\max", "max"),
        Construct::Operator(Function::Minimum) => (r"\min", "min"),
        Construct::Partial => (r"\partial ", "∂"),
        _ => (r"\mathrm{d}", "d"),
    }
}

/// The sum of the orders in `\frac{\partial^3}{\partial x^2 \partial y}`.
pub(crate) fn total_order(by: &[Expr]) -> Expr {
    let whole = |order: &Expr| order.as_decimal()?.parse::<u32>().ok().map(i64::from);
    let sum: Option<i64> = by.iter().skip(1).step_by(2).map(whole).sum();
    sum.map_or_else(|| by[1].clone(), Expr::integer)
}

/// LaTeX for a construct. `part` prints one of its parts, in brackets if it is below a level.
pub(crate) fn latex(
    construct: Construct,
    parts: &[Expr],
    part: &dyn Fn(&Expr, Level) -> String,
) -> String {
    let free = |at: usize| part(&parts[at], Level::Iff);
    let list = |parts: &[Expr]| {
        let each: Vec<_> = parts.iter().map(|one| part(one, Level::Iff)).collect();
        each.join(", ")
    };
    let raised = |order: &Expr| match primes(order) {
        Some(1) => String::new(),
        _ => format!("^{{{}}}", part(order, Level::Iff)),
    };
    let (sign, _) = operator_sign(construct);
    let body = || part(&parts[0], Level::Product);
    match construct {
        Construct::Apply => format!("{}({})", free(0), list(&parts[1..])),
        Construct::Prime => match (primes(&parts[1]), part(&parts[0], Level::Operand)) {
            (Some(count), base) => base + &"'".repeat(count),
            (None, base) => format!("{base}^{{({})}}", free(1)),
        },
        Construct::Derivative | Construct::Partial => {
            let by =
                |pair: &[Expr]| format!("{sign}{}{}", part(&pair[0], Level::Iff), raised(&pair[1]));
            let below: String = parts[1..].chunks_exact(2).map(by).collect();
            let above = format!("{sign}{}", raised(&total_order(&parts[1..])));
            match is_inline(&parts[0]) {
                true => format!("\\frac{{{above} {}}}{{{below}}}", free(0)),
                false => format!(
                    "\\frac{{{above}}}{{{below}}} {}",
                    part(&parts[0], Level::Power)
                ),
            }
        }
        Construct::FromLeft => format!("{}^{{-}}", free(0)),
        Construct::FromRight => format!("{}^{{+}}", free(0)),
        Construct::Sum | Construct::Product => {
            let conditions = if parts.len() > 4 {
                format!(", {}", list(&parts[4..]))
            } else {
                String::new()
            };
            format!(
                "{sign}_{{{} = {}{conditions}}}^{{{}}} {}",
                free(1),
                free(2),
                free(3),
                body()
            )
        }
        Construct::Operator(Function::Integrate) => {
            format!(
                "{sign}_{{{}}}^{{{}}} {} \\,\\mathrm{{d}}{}",
                free(2),
                free(3),
                body(),
                free(1)
            )
        }
        Construct::Operator(Function::Limit) => {
            format!("{sign}_{{{} \\to {}}} {}", free(1), free(2), body())
        }
        Construct::Operator(Function::Subs) => {
            let pair = |pair: &[Expr]| {
                format!(
                    "{} = {}",
                    part(&pair[0], Level::Iff),
                    part(&pair[1], Level::Iff)
                )
            };
            let pairs: Vec<_> = parts[1..].chunks_exact(2).map(pair).collect();
            format!("\\left. {} \\right|_{{{}}}", free(0), pairs.join(", "))
        }
        Construct::Operator(_) => {
            format!(
                "{sign}_{{{} \\le {} \\le {}}} {}",
                free(2),
                free(1),
                free(3),
                body()
            )
        }
        Construct::Binomial => format!("\\binom{{{}}}{{{}}}", free(0), free(1)),
        Construct::Factorial => part(&parts[0], Level::Operand) + "!",
        Construct::Named(function) => format!("\\operatorname{{{function}}}({})", free(0)),
    }
}
