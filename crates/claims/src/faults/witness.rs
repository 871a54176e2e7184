//! Witnesses that a reader can check by hand, and failures that have no visible one.
//!
//! The question is asked again in a form that is harder to refute: its symbols inside their ranges,
//! its assumptions strict, its conclusion weak, and the interval moved to [0, 1]. Each counterexample
//! to that is one to the claim. If that form is proved, the claim fails only at edges.

use std::convert::Infallible;

use knotary_engine::build::{With, compare, rational, subs};
use knotary_engine::{Decision, Engine, Form, Question, Range, Scope, Verdict};
use knotary_notation::{Expr, Kind, Relation};

use crate::context::Context;

/// The share of a claim's budget that each of these questions may take.
const SHARE: u64 = 32;
/// At how many points a relation that fails only at edges must be seen to hold.
const SAMPLES: usize = 6;

/// Where a refuted claim fails.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Failing {
    /// Only at ends of ranges, on the border of its assumptions, or by `<` for `≤`.
    AtEdges,
    /// Elsewhere too, for all that is known.
    Broadly,
}

/// Gives a refutation the plainest witness that is found.
pub(crate) fn examine(context: &Context, question: &Question, decision: &mut Decision) -> Failing {
    let engine = || context.engine.hurried(SHARE);
    match &question.form {
        _ if decision.verdict != Verdict::Refuted => Failing::Broadly,
        Form::Range { printed, of } => ends(&engine(), question, printed, of),
        Form::Holds(_) | Form::Equals { .. } if !decision.counterexample.is_empty() => {
            plainer(context, &engine(), question, decision)
        }
        _ => Failing::Broadly,
    }
}

/// Whether a printed range is right but for whether its ends belong to it.
fn ends(engine: &Engine, question: &Question, printed: &Range, of: &Expr) -> Failing {
    let is_right = |flips: [bool; 2]| {
        let mut printed = printed.clone();
        for (end, flip) in [&mut printed.lower, &mut printed.upper]
            .into_iter()
            .zip(flips)
        {
            end.iter_mut().for_each(|end| end.closed ^= flip);
        }
        let of = of.clone();
        let mut question = question.clone();
        question.form = Form::Range { printed, of };
        engine.decide(&question, false).verdict == Verdict::Proved
    };
    match [[true, true], [false, true], [true, false]]
        .into_iter()
        .any(is_right)
    {
        true => Failing::AtEdges,
        false => Failing::Broadly,
    }
}

fn plainer(
    context: &Context,
    engine: &Engine,
    question: &Question,
    decision: &mut Decision,
) -> Failing {
    let scope = &context.paper.scope;
    let free: Vec<String> = decision
        .counterexample
        .iter()
        .map(|pair| pair.0.clone())
        .collect();
    let frames = frames(context, engine, &free);
    let mut adopt = |asked: &Question, pins: &With| {
        let found = engine.decide(&pinned(asked, pins), false);
        if found.verdict == Verdict::Refuted && !take_witness(decision, &found, pins) {
            return Verdict::Undecided;
        }
        found.verdict
    };
    let (inner, mut failing) = (inner(scope, question, &free), Failing::Broadly);
    for pins in &frames {
        match adopt(&inner, pins) {
            Verdict::Refuted => return Failing::Broadly,
            Verdict::Proved if pins.is_empty() && mostly_holds(engine, question) => {
                failing = Failing::AtEdges;
            }
            _ => {}
        }
    }
    let mut frames = frames.iter().filter(|pins| !pins.is_empty());
    _ = frames.any(|pins| adopt(question, pins) == Verdict::Refuted);
    failing
}

/// The values to try for the scheme's knot, step and left value, from the plainest to none at all.
fn frames(context: &Context, engine: &Engine, free: &[String]) -> Vec<With> {
    let pin = |name: Option<&String>, value: i64| {
        let name = name.filter(|name| free.contains(name))?;
        let value = Expr::integer(value);
        let inside = interior(&context.paper.scope.symbols[name], &value);
        let is_inside = |relation: &Expr| engine.truth_at(relation, &[]) == Some(true);
        inside.iter().all(is_inside).then(|| (name.clone(), value))
    };
    let mut frames = Vec::new();
    if let Some(scheme) = &context.paper.scheme {
        let interval = [pin(scheme.knot.as_ref(), 0), pin(scheme.step_symbol(), 1)];
        let left = [0, 1].map(|value| pin(Some(&scheme.values[0]), value));
        for left in left.into_iter().filter(Option::is_some).chain([None]) {
            frames.push(interval.iter().cloned().chain([left]).flatten().collect());
        }
    }
    frames.retain(|pins: &With| !pins.is_empty());
    frames.push(With::new());
    frames
}

/// That a value lies strictly between the ends of a range.
fn interior(range: &Range, value: &Expr) -> Vec<Expr> {
    let sides = [
        (&range.lower, Relation::Greater),
        (&range.upper, Relation::Less),
    ];
    let side = |(end, relation): (&Option<knotary_engine::End>, _)| {
        Some(compare(
            value.clone(),
            relation,
            end.as_ref()?.value.clone(),
        ))
    };
    sides.into_iter().filter_map(side).collect()
}

/// The question away from all edges.
fn inner(scope: &Scope, question: &Question, free: &[String]) -> Question {
    let mut inner = question.clone();
    if let Form::Holds(relation) = &mut inner.form {
        *relation = tilted(scope, relation, false);
    }
    for assumed in &mut inner.assume {
        *assumed = tilted(scope, assumed, true);
    }
    // An assumption speaks of a symbol before `with`.
    let kept = free
        .iter()
        .filter(|name| question.with.iter().all(|pair| pair.0 != **name));
    for (name, range) in kept.filter_map(|name| scope.symbols.get_key_value(name)) {
        if [&range.lower, &range.upper]
            .into_iter()
            .flatten()
            .any(|end| end.closed)
        {
            inner.assume.extend(interior(range, &Expr::name(name)));
        }
    }
    inner
}

/// A relation that implies this one if `strict`, and otherwise one that it implies.
fn tilted(scope: &Scope, relation: &Expr, strict: bool) -> Expr {
    use Relation::{Greater, GreaterOrEqual, Less, LessOrEqual};
    let tilt = |part: &Expr, strict| Box::new(tilted(scope, part, strict));
    match &relation.kind {
        Kind::Compare(first, links) => {
            let link = |(relation, side): &(Relation, Expr)| {
                let relation = match (*relation, strict) {
                    (LessOrEqual, true) => Less,
                    (GreaterOrEqual, true) => Greater,
                    (Less, false) => LessOrEqual,
                    (Greater, false) => GreaterOrEqual,
                    (other, _) => other,
                };
                (relation, side.clone())
            };
            Kind::Compare(first.clone(), links.iter().map(link).collect()).into()
        }
        Kind::Not(inner) => Kind::Not(tilt(inner, !strict)).into(),
        Kind::Implies(given, then) => {
            Kind::Implies(tilt(given, !strict), tilt(then, strict)).into()
        }
        Kind::And(_) | Kind::Or(_) | Kind::Group(_) => {
            let Ok(rebuilt) = relation.rebuilt(|part| Ok::<_, Infallible>(*tilt(part, strict)));
            rebuilt
        }
        Kind::Name(name) if strict => match scope.definitions.get(name) {
            Some(body) if body.names().iter().all(|name| !is_relation(scope, name)) => {
                *tilt(body, strict)
            }
            _ => relation.clone(),
        },
        _ => relation.clone(),
    }
}

/// Whether a name may stand for a relation. Written out in each other, those could grow without bound.
fn is_relation(scope: &Scope, name: &str) -> bool {
    scope.definitions.get(name).is_some_and(|body| {
        !matches!(
            body.ungrouped().kind,
            Kind::Number(_) | Kind::Sum(_) | Kind::Product(_) | Kind::Power(..) | Kind::Call(..)
        )
    })
}

fn pinned(question: &Question, pins: &With) -> Question {
    let mut pinned = question.clone();
    for (_, value) in &mut pinned.with {
        *value = subs(value.clone(), pins);
    }
    let fresh = pins
        .iter()
        .filter(|pin| question.with.iter().all(|pair| pair.0 != pin.0));
    pinned.with.extend(fresh.cloned());
    pinned
}

/// Takes over a refutation with `pins`, if that gives values to just the same symbols.
fn take_witness(decision: &mut Decision, found: &Decision, pins: &With) -> bool {
    let pins = pins
        .iter()
        .map(|(name, value)| (name.clone(), value.to_string()));
    let all: Vec<_> = pins.chain(found.counterexample.iter().cloned()).collect();
    let value = |(name, _): &(String, String)| all.iter().find(|pair| pair.0 == *name).cloned();
    let point: Option<Vec<_>> = decision.counterexample.iter().map(value).collect();
    let Some(point) = point.filter(|point| point.len() == all.len()) else {
        return false;
    };
    (decision.counterexample, decision.values) = (point, found.values.clone());
    // The other reasons name no point, and no side of the relation.
    if decision.reason.contains("side") {
        decision.reason.clone_from(&found.reason);
    }
    true
}

/// Whether a relation holds at some seeded points. Its weak form also holds if the two sides of a `<`
/// are equal on a whole region, which is no edge case.
fn mostly_holds(engine: &Engine, question: &Question) -> bool {
    let holds = |point: &Vec<_>| {
        let pin = |(var, value): &(_, _)| (engine.name(*var), rational(value));
        let pins = point.iter().map(pin).collect();
        engine.decide(&pinned(question, &pins), false).verdict == Verdict::Proved
    };
    let points = engine.points(question, SAMPLES, 1);
    !points.is_empty() && points.iter().all(holds)
}
