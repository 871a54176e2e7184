//! Builds formulas that no one wrote.

use knotary_algebra::Rational;
use knotary_notation::{Expr, Function, Kind, Relation};

/// Symbols and what replaces them.
pub type With = Vec<(String, Expr)>;

pub fn rational(value: &Rational) -> Expr {
    let size = value.abs();
    let mut expr = Expr::from(Kind::Number(size.numer().to_string()));
    if !size.is_integer() {
        expr = over(expr, Kind::Number(size.denom().to_string()).into());
    }
    if value.sign().is_lt() {
        Kind::Sum(vec![(true, expr)]).into()
    } else {
        expr
    }
}

pub fn plus(a: Expr, b: Expr) -> Expr {
    Kind::Sum(vec![(false, a), (false, b)]).into()
}

pub fn minus(a: Expr, b: Expr) -> Expr {
    Kind::Sum(vec![(false, a), (true, b)]).into()
}

pub fn times(a: Expr, b: Expr) -> Expr {
    Kind::Product(vec![(false, a), (false, b)]).into()
}

pub fn over(a: Expr, b: Expr) -> Expr {
    Kind::Product(vec![(false, a), (true, b)]).into()
}

pub fn sum(terms: impl IntoIterator<Item = Expr>) -> Expr {
    Kind::Sum(terms.into_iter().map(|term| (false, term)).collect()).into()
}

pub fn compare(a: Expr, relation: Relation, b: Expr) -> Expr {
    Kind::Compare(Box::new(a), vec![(relation, b)]).into()
}

/// `expr` with the symbols replaced, all at once.
pub fn subs(expr: Expr, with: &[(String, Expr)]) -> Expr {
    if with.is_empty() || expr.names().is_empty() {
        return expr;
    }
    let pairs = with
        .iter()
        .flat_map(|(name, value)| [Expr::name(name), value.clone()]);
    Kind::Call(Function::Subs, std::iter::once(expr).chain(pairs).collect()).into()
}

/// The derivative of this order by x, where `variable` is x measured in steps.
pub fn derivative(expr: Expr, variable: &str, step: &Expr, order: u32) -> Expr {
    if order == 0 {
        return expr;
    }
    let order = Expr::integer(order.into());
    let by_variable = Kind::Call(
        Function::Diff,
        vec![expr, Expr::name(variable), order.clone()],
    );
    over(
        by_variable.into(),
        Kind::Power(Box::new(step.clone()), Box::new(order)).into(),
    )
}
