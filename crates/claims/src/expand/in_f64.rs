//! A formula evaluated as written, in double precision: where a printed number came from.

use knotary_algebra::Rational;
use knotary_engine::{Decision, Verdict};
use knotary_notation::Expr;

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
    let value = context.engine.in_f64(&formula)?;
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
