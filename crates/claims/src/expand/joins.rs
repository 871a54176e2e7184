//! Claims about a curve's inner knots.

use std::borrow::Cow;

use knotary_algebra::Rational;
use knotary_engine::build::{With, compare, subs};
use knotary_engine::{Decision, Form, Verdict};
use knotary_notation::{Expr, Kind, Relation};

use super::decimal::Decimal;
use super::job::{Job, Work, overridden};
use crate::claim::Claim;
use crate::context::Context;
use crate::curve::Spline;
use crate::slopes::Bend;

/// A job for each inner knot that the claim selects. `task` takes the knot's index, from 0.
fn at_knots<E>(
    claim: &Claim,
    spline: &Spline,
    task: impl Fn(usize) -> Result<Work, E>,
) -> Result<Vec<Job>, E> {
    let job = |knot: usize| {
        let label = format!("knot {}, x = {}", knot + 1, spline.curve.x[knot]);
        Ok(Job {
            number: knot + 1,
            label,
            printed: None,
            task: task(knot)?,
        })
    };
    (1..spline.intervals())
        .filter(|knot| claim.selects(knot + 1))
        .map(job)
        .collect()
}

/// The derivatives up to `order` agree from both sides.
pub(super) fn smooth(context: &Context, claim: &Claim, spline: &Spline, order: u32) -> Vec<Job> {
    let scheme = spline.scheme;
    let given = overridden(spline.on(0), claim);
    let is_free = |name: &&String| given.iter().all(|(other, _)| other != *name);
    // Free data belong to knots, so the piece to the left has others. Its free parameters may be others.
    let mut scope = Cow::Borrowed(&context.paper.scope);
    let mut to_the_left = |name: &String| {
        let (mut left, range) = (format!("{name}'"), scope.symbols[name].clone());
        while scope.symbols.contains_key(&left) || scope.definitions.contains_key(&left) {
            left.push('\'');
        }
        scope.to_mut().symbols.insert(left.clone(), range);
        (name.clone(), Expr::name(left))
    };
    let mut data = With::new();
    for [left, right] in scheme
        .derivative_data()
        .filter(|pair| pair.iter().all(|name| is_free(&name)))
    {
        data.extend([to_the_left(left), (right.clone(), Expr::name(left))]);
    }
    let own = scheme
        .parameters
        .iter()
        .chain(&scheme.next_slope)
        .filter(is_free)
        .map(to_the_left);
    let all: With = data.iter().cloned().chain(own).collect();

    let side = |interval: usize, end: i64, order: u32| {
        let at_end = scheme.at_share(spline.derivative(interval, order), &end.into());
        subs(at_end, &overridden(spline.on(interval), claim))
    };
    let question = |knot: usize, left: &With| {
        let agree = (0..=order).map(|order| {
            compare(
                subs(side(knot - 1, 1, order), left),
                Relation::Equal,
                side(knot, 0, order),
            )
        });
        let mut question =
            claim.question(Form::Holds(Kind::And(agree.collect()).into()), Vec::new());
        let on = |interval: usize, relation: &Expr| {
            subs(relation.clone(), &overridden(spline.on(interval), claim))
        };
        let both = |relation: &Expr| [subs(on(knot - 1, relation), left), on(knot, relation)];
        question.assume = question.assume.iter().flat_map(both).collect();
        question
    };
    let engine = (!all.is_empty()).then(|| context.engine.over(&scope));
    let Ok(jobs) = at_knots::<std::convert::Infallible>(claim, spline, |knot| {
        let Some(engine) = &engine else {
            return Ok(Work::Ask(question(knot, &all)));
        };
        let mut decision = engine.decide(&question(knot, &all), false);
        if decision.verdict != Verdict::Proved && all.len() > data.len() {
            decision = engine.decide(&question(knot, &data), false);
            if decision.verdict == Verdict::Proved {
                let reason = "it holds if the free parameters are the same on both sides, and is not shown if they differ; give them values";
                decision = Decision::new(Verdict::Undecided, reason);
            }
        }
        Ok(Work::Done(decision))
    });
    jobs
}

/// The jump of the second derivative is no larger than a unit in the last place of each of the
/// three slopes could cause. A slope that is no decimal, or a whole number, is exact.
pub(super) fn solves_c2(
    context: &Context,
    claim: &Claim,
    spline: &Spline,
) -> Result<Vec<Job>, String> {
    let doubt = |knot: usize| {
        Decimal::of(&spline.slopes[knot])
            .filter(|slope| !slope.is_integer)
            .map_or(Rational::from(0), |slope| slope.unit)
    };
    let value = |bend: &Bend, interval: usize| -> Result<Rational, String> {
        let slope = |end: usize| context.rational(&spline.slopes[interval + end]);
        Ok(&bend.constant + &bend.weights[0] * slope(0)? + &bend.weights[1] * slope(1)?)
    };
    at_knots(claim, spline, |knot| {
        let ([_, left], [right, _]) = (
            spline.bends(context, knot - 1)?,
            spline.bends(context, knot)?,
        );
        let (before, after) = (value(&left, knot - 1)?, value(&right, knot)?);
        let allowed = left.weights[0].abs() * doubt(knot - 1)
            + (&left.weights[1] - &right.weights[0]).abs() * doubt(knot)
            + right.weights[1].abs() * doubt(knot + 1);
        let (verdict, how) = if (&after - &before).abs() <= allowed {
            (Verdict::Proved, "which")
        } else {
            (Verdict::Refuted, "more than")
        };
        let (from, to) = (before.to_decimal(5), after.to_decimal(5));
        let mut decision = Decision::new(
            verdict,
            format!(
                "the second derivative goes from {from} to {to}, {how} the slopes' last digits can explain"
            ),
        );
        if verdict == Verdict::Refuted {
            decision.values = vec![
                ("from the left".into(), before.to_string()),
                ("from the right".into(), after.to_string()),
            ];
        }
        Ok(Work::Done(decision))
    })
}
