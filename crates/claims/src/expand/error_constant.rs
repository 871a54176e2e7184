//! The constant of a scheme's Peano kernel, set against a printed one.

use knotary_algebra::{Interval, Rational};
use knotary_engine::build::subs;
use knotary_engine::{Decision, Verdict};
use knotary_notation::Expr;
use knotary_spline::Accuracy;

use super::decimal::Decimal;
use crate::context::Context;

pub(super) fn decide(
    context: &Context,
    printed: &Expr,
    order: u32,
    with: &[(String, Expr)],
) -> Result<Decision, String> {
    let scheme = context
        .spline_scheme
        .get_or_init(|| context.bounded(|| crate::convert::convert(context)))
        .as_ref()?;
    let value = |name: &String| {
        context
            .rational(&subs(Expr::name(name), with))
            .map_err(|_| format!("the error constant needs a rational value for {name}"))
    };
    let parameters: Vec<Rational> = context
        .scheme()?
        .parameters
        .iter()
        .map(value)
        .collect::<Result<_, _>>()?;
    let accuracy = Accuracy::new(scheme, &parameters).map_err(|error| error.to_string())?;
    let enclose = |tolerance: &Rational| {
        accuracy
            .constant(order, tolerance)
            .map_err(|error| error.to_string())
    };

    let (verdict, how, constant, digits) = match Decimal::of(printed) {
        Some(decimal) => {
            let mut tolerance = decimal.unit.clone().min(Rational::ratio(1, 1000));
            let mut refinements = 0..4;
            loop {
                tolerance = tolerance / Rational::from(1000);
                let constant = enclose(&tolerance)?;
                let digits = decimal.digits.max(1) + 2;
                let holds_it =
                    *constant.lower() <= decimal.value && decimal.value <= *constant.upper();
                match (
                    decimal.reached_from(constant.lower()),
                    decimal.reached_from(constant.upper()),
                ) {
                    (Some(low), Some(high)) if low == high => {
                        break (
                            Verdict::Proved,
                            format!("the printed value is this, {low}"),
                            constant,
                            digits,
                        );
                    }
                    (Some(_), Some(_)) => {
                        break (
                            Verdict::Proved,
                            "the printed value is this, rounded or cut off".to_owned(),
                            constant,
                            digits,
                        );
                    }
                    (None, None) if !holds_it => {
                        break (
                            Verdict::Refuted,
                            "the printed value is neither this rounded nor cut off".to_owned(),
                            constant,
                            digits,
                        );
                    }
                    _ if refinements.next().is_none() => {
                        break (
                            Verdict::Undecided,
                            "it lies too near the edge of what rounds to the printed value"
                                .to_owned(),
                            constant,
                            digits + 12,
                        );
                    }
                    _ => {}
                }
            }
        }
        None => {
            let exact = context.engine.enclose(printed, with, 64)?;
            let constant = enclose(&Rational::from(10).pow(-13))?;
            match Interval::sign(&(&constant - &exact)) {
                Some(sign) if sign.is_ne() => (Verdict::Refuted, "the printed value differs".to_owned(), constant, 10),
                _ => (Verdict::Undecided, "it agrees with the printed value to 12 places, but an enclosure cannot show equality".to_owned(), constant, 10),
            }
        }
    };
    let shown = constant.midpoint().to_decimal(digits);
    let mut decision = Decision::new(verdict, format!("the kernel's constant is {shown}; {how}"));
    if accuracy.order() < order {
        decision.reason += &format!(
            ". It does not bound the error by itself, since the scheme has order {}",
            accuracy.order()
        );
    }
    if verdict == Verdict::Refuted {
        let ends = constant.rounded(40);
        decision.values = vec![
            ("at least".into(), ends.lower().to_string()),
            ("at most".into(), ends.upper().to_string()),
        ];
    }
    decision.decimal = Some(shown);
    Ok(decision)
}
