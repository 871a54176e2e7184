//! The cross-check in floating point. It never changes a verdict.

use knotary_algebra::{Failure, RatFunc, Rational, budget};
use knotary_notation::Expr;
use knotary_prove::Example;

use crate::double::Frame;
use crate::evaluate::{Env, Evaluator};
use crate::goal::{Goal, Task};
use crate::jet::Jet;
use crate::question::Question;
use crate::relation::compared;
use crate::witness::point_in_ranges;

/// A formula that loses more than half of its digits is fragile.
const FRAGILE: f64 = 1e-8;

/// For each point, the powers of ten between which sizes are drawn. Only a printed formula is taken to
/// the wide points: the derived side is a recipe, which nobody would evaluate as it is written.
const REACH: [[i32; 2]; 5] = [[-1, 0], [-1, 0], [5, 6], [-7, -6], [-6, 5]];
/// Coordinates are cut to this many digits, so that a reader can type the point in.
const DIGITS: usize = 10;
const STEPS: u64 = 2_000_000;

/// How a claim's formulas fare in `f64`.
#[derive(Clone, Debug, PartialEq)]
pub struct FloatCheck {
    /// Relative to the exact value, or absolute where that is zero. Infinite if only `f64` has a value.
    pub largest_error: f64,
    pub fragile: bool,
    pub detail: String,
}

pub(crate) fn measure(mut evaluator: Evaluator, question: &Question) -> Option<FloatCheck> {
    let mut worst: Option<FloatCheck> = None;
    // What was measured before the steps ran out still stands.
    let _ = budget::run_apart(STEPS, || {
        let task = Task::new(evaluator.engine, question).ok()?;
        let (mut formulas, mut random) = (Vec::new(), fastrand::Rng::with_seed(6));
        match task.goal {
            Goal::Holds(relation) => {
                formulas.extend(compared(relation).into_iter().map(|side| (side, false)))
            }
            Goal::Equal(printed, derived) | Goal::Ratio(printed, derived, _) => {
                formulas = vec![(printed, true), (derived, false)]
            }
            Goal::Rounds(_, derived) | Goal::Within(_, derived) => formulas.push((derived, false)),
        }
        formulas.retain(|formula| formula.0.as_decimal().is_none());
        let env = evaluator
            .replacements(task.with, &task.used, &Env::new())
            .ok();
        let general: Vec<_> = formulas
            .iter()
            .map(|f| evaluator.value(f.0, env.as_ref()?).ok())
            .collect();
        for (number, reach) in
            REACH
                .into_iter()
                .enumerate()
                .take(if task.free.is_empty() { 1 } else { REACH.len() })
        {
            let mut size = |random: &mut fastrand::Rng| {
                Rational::ratio(random.i64(1000..10_000), 1000)
                    * Rational::from(10).pow(random.i32(reach[0]..=reach[1]))
            };
            let drawn = point_in_ranges(&mut evaluator, &task, &mut random, &mut size)?;
            // The point is taken as `f64` holds it, so that rounding the input is not counted.
            let point: Example = drawn
                .iter()
                .map(|(var, x)| {
                    Some((
                        *var,
                        Rational::from_f64(x.to_decimal(DIGITS).parse().ok()?)?.into(),
                    ))
                })
                .collect::<Option<_>>()?;
            for (&(formula, is_printed), general) in formulas.iter().zip(&general) {
                if (number < 2 || is_printed)
                    && let Some(check) =
                        at_point(&mut evaluator, &task, formula, general.as_ref(), &point)
                    && worst
                        .as_ref()
                        .is_none_or(|worst| check.largest_error > worst.largest_error)
                {
                    worst = Some(check);
                }
            }
        }
        Some(())
    });
    worst
}

/// `general` is the formula's exact value with the symbols free, if it has one.
fn at_point(
    evaluator: &mut Evaluator,
    task: &Task,
    formula: &Expr,
    general: Option<&RatFunc>,
    point: &Example,
) -> Option<FloatCheck> {
    let numbers = evaluator.point(point);
    let env = evaluator
        .replacements(task.with, &task.used, &numbers)
        .ok()?;
    let mut frame = Frame::default();
    frame.values = point
        .iter()
        .map(|(var, x)| (*var, Jet::Real(x.to_f64())))
        .collect();
    let mut replaced = Vec::new();
    for (name, value) in task.with {
        if let Some(var) = evaluator
            .engine
            .var(name)
            .filter(|var| task.used.contains(var))
        {
            replaced.push((
                var,
                evaluator
                    .double(value, &mut frame)
                    .or_else(|| evaluator.rounded(&env[&var]).map(Jet::Real))?,
            ));
        }
    }
    let mut inner = Frame::default();
    inner.values = frame.values.into_iter().chain(replaced).collect();
    inner.exact = Some(&env);
    let float =
        Some(evaluator.double(formula, &mut inner)?.real()).filter(|float| float.is_finite())?;
    let exact = match general
        .filter(|general| general.vars().iter().all(|var| numbers.contains_key(var)))
    {
        Some(general) => Ok(general
            .evaluate(&|var| numbers[&var].scale().clone())?
            .into()),
        None => evaluator.value(formula, &env),
    };
    let place = || {
        let each: Vec<_> = point
            .iter()
            .map(|(var, x)| format!("{} = {:e}", evaluator.engine.name(*var), x.to_f64()))
            .collect();
        if each.is_empty() {
            String::new()
        } else {
            format!(" at {}", each.join(", "))
        }
    };
    let (largest_error, exactly) = match exact {
        Ok(exact) => {
            let exact = evaluator
                .rounded(&exact)
                .filter(|exact| exact.is_finite())?;
            (
                (float - exact).abs() / if exact == 0.0 { 1.0 } else { exact.abs() },
                format!("the exact value is {exact:e}"),
            )
        }
        Err(Failure::Undefined(why)) if point.is_empty() => {
            (f64::INFINITY, format!("in exact arithmetic {why}"))
        }
        Err(_) => return None,
    };
    let detail = format!("f64 gives {float:e}{}, while {exactly}", place());
    Some(FloatCheck {
        largest_error,
        fragile: largest_error > FRAGILE,
        detail,
    })
}
