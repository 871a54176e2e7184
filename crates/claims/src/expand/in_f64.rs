//! A formula evaluated as written, in double precision: where a printed number came from.

use knotary_algebra::{Rational, budget};
use knotary_engine::{Decision, Verdict};
use knotary_notation::{Expr, Function, Kind};

use super::decimal::Decimal;
use crate::context::Context;

pub(super) fn decide(
    context: &Context,
    printed: &Expr,
    derived: &Expr,
    with: &[(String, Expr)],
) -> Result<Decision, String> {
    let printed = Decimal::of(printed).ok_or("the printed value is not a decimal")?;
    let formula = knotary_engine::build::subs(derived.clone(), with);
    let value = evaluate(context, &formula, &[])?;
    let value =
        Rational::from_f64(value).ok_or_else(|| format!("double precision gives {value}"))?;
    let shown = value.to_decimal(printed.digits + 3);
    let exactly = match context.engine.enclose(&formula, &[], 64) {
        Ok(exact) => format!(
            "the exact value is {}",
            exact.midpoint().to_decimal(printed.digits + 3)
        ),
        Err(why) => format!("in exact arithmetic, {why}"),
    };
    let mut decision = match printed.reached_from(&value) {
        Some(how) => Decision::new(
            Verdict::Proved,
            format!("this is {shown} {how}, which double precision gives; {exactly}"),
        ),
        None => Decision::new(
            Verdict::Refuted,
            format!("double precision gives {shown}; {exactly}"),
        ),
    };
    decision.decimal = Some(shown);
    Ok(decision)
}

/// Only operations that IEEE 754 rounds correctly are taken, so every machine gives the same bits.
/// A symbol that has no value is an error only where it is used.
fn evaluate(
    context: &Context,
    expr: &Expr,
    values: &[(&str, Result<f64, String>)],
) -> Result<f64, String> {
    budget::spend(20 + values.len() as u64 / 4);
    let go = |expr: &Expr| evaluate(context, expr, values);
    let fold = |items: &[Expr], pick: fn(f64, f64) -> f64| {
        items[1..].iter().try_fold(go(&items[0])?, |best, item| {
            go(item).map(|next| {
                if next.is_nan() || best.is_nan() {
                    f64::NAN
                } else {
                    pick(best, next)
                }
            })
        })
    };
    match &expr.kind {
        Kind::Number(digits) => digits
            .parse()
            .map_err(|_| format!("{digits} is not a number")),
        Kind::Pi => Ok(std::f64::consts::PI),
        Kind::Name(name) => match (
            values.iter().rfind(|value| value.0 == name),
            context.paper.scope.definitions.get(name),
        ) {
            (Some((_, value)), _) => value.clone(),
            (None, Some(definition)) => go(definition),
            (None, None) => Err(format!("{name} has no value")),
        },
        Kind::Group(inner) => go(inner),
        Kind::Sum(terms) => terms.iter().try_fold(0.0, |sum, (minus, term)| {
            Ok(if *minus {
                sum - go(term)?
            } else {
                sum + go(term)?
            })
        }),
        Kind::Product(factors) => factors.iter().try_fold(1.0, |product, (divides, factor)| {
            Ok(if *divides {
                product / go(factor)?
            } else {
                product * go(factor)?
            })
        }),
        Kind::Power(base, exponent) => match (go(base)?, go(exponent)?) {
            (base, exponent) if exponent.fract() == 0.0 && exponent.abs() <= 64.0 => {
                let power = (0..exponent.abs() as u32).fold(1.0, |power, _| power * base);
                Ok(if exponent < 0.0 { 1.0 / power } else { power })
            }
            _ => Err("`in_f64` takes whole exponents up to 64 only".to_owned()),
        },
        Kind::Call(Function::Sqrt, arguments) => Ok(go(&arguments[0])?.sqrt()),
        Kind::Call(Function::Abs, arguments) => Ok(go(&arguments[0])?.abs()),
        Kind::Call(Function::Max, arguments) => fold(arguments, f64::max),
        Kind::Call(Function::Min, arguments) => fold(arguments, f64::min),
        Kind::Call(Function::Subs, arguments) => {
            let mut inner = values.to_vec();
            for pair in arguments[1..].chunks_exact(2) {
                inner.extend(pair[0].names().first().map(|name| (*name, go(&pair[1]))));
            }
            evaluate(context, &arguments[0], &inner)
        }
        _ => Err(
            "`in_f64` takes only + - * /, whole powers, sqrt, abs, min, max and subs".to_owned(),
        ),
    }
}
