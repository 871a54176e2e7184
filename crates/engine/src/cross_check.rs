//! The cross-check in floating point. It never changes a verdict.

use knotary_algebra::{Rational, Var, budget};
use knotary_notation::Expr;

use crate::double::Double;
use crate::evaluator::{Env, Evaluator};
use crate::goal::{Goal, Task};
use crate::need::plain;
use crate::point::{Frame, Lack, Walk};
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
            Goal::Equal(printed, derived)
            | Goal::Ratio(printed, derived, _)
            | Goal::Multiple(printed, derived, _) => {
                formulas = vec![(printed, true), (derived, false)]
            }
            Goal::Rounds(_, derived) | Goal::Within(_, derived) => formulas.push((derived, false)),
        }
        formulas.retain(|formula| formula.0.as_decimal().is_none());
        // A formula with calculus is never marked fragile, so one point is enough for it.
        let engine = evaluator.engine;
        let points = |&(formula, is_printed): &(&Expr, bool)| match engine.outline(formula) {
            Ok(outline) if !outline.calculus && is_printed => REACH.len(),
            Ok(outline) if !outline.calculus => 2,
            _ => 1,
        };
        let points: Vec<_> = formulas.iter().map(points).collect();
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
            let typed = |(var, x): &(Var, crate::example::Constant)| {
                Some((*var, x.near().to_decimal(DIGITS).parse().ok()?))
            };
            let point: Vec<(Var, f64)> = drawn.iter().map(typed).collect::<Option<_>>()?;
            for (&(formula, _), &points) in formulas.iter().zip(&points) {
                if number < points
                    && let Some(check) = at_point(&mut evaluator, &task, formula, &point)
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

fn at_point(
    evaluator: &mut Evaluator,
    task: &Task,
    formula: &Expr,
    point: &[(Var, f64)],
) -> Option<FloatCheck> {
    let engine = evaluator.engine;
    let exactly = |&(var, x): &(Var, f64)| Some((var, plain(Rational::from_f64(x)?.into())));
    let numbers: Env = point.iter().map(exactly).collect::<Option<_>>()?;
    let exact = {
        let (mut walk, frame) = evaluator.walk(task, &numbers);
        walk.number(formula, &frame)
    };
    let exact = match exact {
        Ok(exact) => Some(
            evaluator
                .rounded(&exact.form())
                .filter(|exact| exact.is_finite())?,
        ),
        Err(Lack::Division) if point.is_empty() => None,
        Err(_) => return None,
    };
    let measure = |evaluator: &mut Evaluator, derivatives| {
        let frame = Frame::new(engine, point.iter().copied(), task.with);
        let mut walk = Walk::new(
            engine,
            Double::Full {
                evaluator,
                point: &numbers,
                derivatives,
            },
        );
        let float = walk
            .number(formula, &frame)
            .ok()
            .filter(|float| float.is_finite())?;
        let error =
            |exact: f64| (float - exact).abs() / if exact == 0.0 { 1.0 } else { exact.abs() };
        Some((float, exact.map_or(f64::INFINITY, error)))
    };
    let (mut float, mut largest_error) = measure(evaluator, true)?;
    // Only what is printed can be fragile, and only where the claim uses it: not our own calculus, nor
    // a sum of coefficients that it gave.
    if largest_error > FRAGILE {
        if engine.outline(formula).ok()?.calculus && !point.is_empty()
            || !evaluator.meets_premises(task, &numbers)
        {
            return None;
        }
        (float, largest_error) = measure(evaluator, false)?;
    }
    let each: Vec<_> = point
        .iter()
        .map(|(var, x)| format!("{} = {x:e}", engine.name(*var)))
        .collect();
    let place = if each.is_empty() {
        String::new()
    } else {
        format!(" at {}", each.join(", "))
    };
    let exactly = exact.map_or("in exact arithmetic it divides by zero".into(), |exact| {
        format!("the exact value is {exact:e}")
    });
    Some(FloatCheck {
        largest_error,
        fragile: largest_error > FRAGILE,
        detail: format!("f64 gives {float:e}{place}, while {exactly}"),
    })
}
