//! Claims about the shape of a piece, or of data.

use knotary_algebra::Rational;
use knotary_engine::build::{With, compare, subs};
use knotary_engine::{Decision, Form, Question, Verdict};
use knotary_notation::{Expr, Kind, Relation};

use super::job::{Job, Work};
use crate::claim::{Claim, Shape};
use crate::context::Context;
use crate::curve::{Spline, chord};
use crate::table::Table;

impl Shape {
    /// The derivative that the shape restricts, and how it compares with zero.
    pub(crate) fn condition(self) -> (u32, Relation) {
        match self {
            Self::Positive => (0, Relation::Greater),
            Self::Increasing => (1, Relation::GreaterOrEqual),
            Self::Decreasing => (1, Relation::LessOrEqual),
            Self::StrictlyIncreasing => (1, Relation::Greater),
            Self::StrictlyDecreasing => (1, Relation::Less),
            Self::Convex => (2, Relation::GreaterOrEqual),
            Self::Concave => (2, Relation::LessOrEqual),
            Self::StrictlyConvex => (2, Relation::Greater),
            Self::StrictlyConcave => (2, Relation::Less),
        }
    }
}

/// The parts into which the interval is cut, in the search for a stretch on which a piece is level.
const STRETCHES: i64 = 8;

/// Makes a relation about the piece into a question, on the scheme's interval.
fn asker(
    context: &Context,
    claim: &Claim,
    with: &With,
) -> Result<impl Fn(Expr) -> Question, String> {
    let (scheme, engine) = (context.scheme()?, &context.engine);
    let step = scheme.step();
    // An interval has a positive length, whatever range its symbol was given.
    let mut domain = scheme.domain();
    let is_positive = Question {
        form: Form::Holds(compare(step.clone(), Relation::Greater, Expr::integer(0))),
        with: with.clone(),
        assume: domain.clone(),
    };
    if engine.decide(&is_positive, false).verdict != Verdict::Proved {
        domain.extend(is_positive.form.formulas().into_iter().cloned());
    }
    Ok(move |relation| {
        let mut question = claim.question(Form::Holds(relation), with.clone());
        question.assume.extend(domain.iter().cloned());
        question
    })
}

/// One question that is true exactly where the scheme's piece has a shape.
pub(crate) fn relation(context: &Context, claim: &Claim, shape: Shape) -> Result<Question, String> {
    let ((order, relation), scheme, with) =
        (shape.condition(), context.scheme()?, claim.replacements());
    let derivative = |order| scheme.derivative(scheme.piece(), &scheme.step(), order);
    let has_sign = |relation| compare(derivative(order), relation, Expr::integer(0));
    let ask = asker(context, claim, &with)?;
    let mut parts = match relation {
        Relation::Greater | Relation::Less if order > 0 => {
            if context.engine.may_branch(&subs(scheme.piece(), &with)) {
                return Err(
                    "a strict shape of a piece with cases or kinks is not one relation".into(),
                );
            }
            let weak = if relation == Relation::Less {
                Relation::LessOrEqual
            } else {
                Relation::GreaterOrEqual
            };
            let [left, right] =
                [0, 1].map(|k| scheme.at_share(derivative(order - 1), &Rational::from(k)));
            vec![has_sign(weak), compare(left, Relation::NotEqual, right)]
        }
        _ => vec![has_sign(relation)],
    };
    if !context
        .engine
        .is_whole_along(&ask(parts[0].clone()), &scheme.variable)
    {
        parts.push(compare(
            scheme.denominator.clone(),
            Relation::NotEqual,
            Expr::integer(0),
        ));
    }
    Ok(ask(Kind::And(parts).into()))
}

/// The sign of a derivative. That shows a shape only if the piece has no pole.
pub(super) fn of_piece(
    context: &Context,
    claim: &Claim,
    spline: Option<&Spline>,
    shape: Shape,
    with: &With,
) -> Result<Work, String> {
    let (order, relation) = shape.condition();
    let (scheme, engine) = (context.scheme()?, &context.engine);
    let piece = spline.map_or_else(|| scheme.piece(), Spline::piece);
    let step = scheme.step();
    let derivative = |order| scheme.derivative(piece.clone(), &step, order);
    let ask = asker(context, claim, with)?;
    let has_sign = |relation| ask(compare(derivative(order), relation, Expr::integer(0)));
    let verdict = |question: &Question| engine.decide(question, false).verdict;
    let undecided = |reason: &str| Ok(Work::Done(Decision::new(Verdict::Undecided, reason)));

    let mut question = has_sign(relation);
    let is_whole = engine.is_whole_along(&question, &scheme.variable);
    let weak = match relation {
        Relation::Greater if order > 0 => Some(Relation::GreaterOrEqual),
        Relation::Less => Some(Relation::LessOrEqual),
        _ => None,
    };
    // A strict shape allows single zeros of the derivative, but no stretch of them.
    if let Some(weak) = weak.filter(|_| verdict(&question) != Verdict::Proved) {
        question = has_sign(weak);
        if verdict(&question) == Verdict::Proved && is_whole {
            let is_analytic = !engine.may_branch(&subs(piece.clone(), with));
            let count = if is_analytic { 1 } else { STRETCHES };
            let at = |k| scheme.at_share(derivative(order - 1), &Rational::ratio(k, count));
            let changes = (0..count).map(|k| compare(at(k + 1), Relation::NotEqual, at(k)));
            question = ask(Kind::And(changes.collect()).into());
            let is_confined = claim
                .assume
                .iter()
                .any(|relation| engine.symbols_of(&relation.expr).contains(&scheme.variable))
                || with.iter().any(|pair| pair.0 == scheme.variable);
            if !is_analytic && (is_confined || verdict(&question) != Verdict::Refuted) {
                return undecided(
                    "the derivative never has the wrong sign, but it may be zero on a whole stretch",
                );
            }
        }
    }
    if is_whole || verdict(&question) != Verdict::Proved {
        return Ok(Work::Ask(question));
    }
    undecided(
        "the sign is right wherever the piece has a value, but its denominator may vanish on the interval",
    )
}

/// The shape of data: of each value, each chord, or each two neighbouring chords.
pub(super) fn of_data(
    context: &Context,
    claim: &Claim,
    table: &Table,
    shape: Shape,
) -> Result<Vec<Job>, String> {
    let [x, y] = context
        .paper
        .data_points(table)
        .ok_or("the table holds no data points")?;
    context.bounded(|| context.check_rising(&x))?;
    let (order, relation) = shape.condition();
    let job = |k: usize| {
        let number = k + 1;
        let (label, left, right) = match order {
            0 => (format!("row {number}"), y[k].clone(), Expr::integer(0)),
            1 => (
                format!("rows {number} and {}", number + 1),
                y.get(number)?.clone(),
                y[k].clone(),
            ),
            _ if k == 0 || number == x.len() => return None,
            _ => (
                format!("row {number}"),
                chord(&x, &y, k),
                chord(&x, &y, k - 1),
            ),
        };
        let question = claim.question(
            Form::Holds(compare(left, relation, right)),
            claim.replacements(),
        );
        Some(Job {
            number,
            label,
            printed: None,
            task: Work::Ask(question),
        })
    };
    Ok((0..x.len())
        .filter(|k| claim.selects(k + 1))
        .filter_map(job)
        .collect())
}
