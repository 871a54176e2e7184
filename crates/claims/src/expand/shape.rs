//! Claims about the shape of a piece, or of data.

use knotary_engine::build::{self, With, compare};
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

/// The sign of a derivative. That shows a shape only if the piece has no pole.
pub(super) fn of_piece(
    context: &Context,
    claim: &Claim,
    spline: Option<&Spline>,
    shape: Shape,
    with: &With,
) -> Result<Work, String> {
    let (order, relation) = shape.condition();
    let scheme = context.scheme()?;
    let piece = spline.map_or_else(|| scheme.piece(), Spline::piece);
    let step = scheme.step.as_ref().map_or(Expr::integer(1), Expr::name);
    let ask = |left, relation| {
        claim.question(
            Form::Holds(compare(left, relation, Expr::integer(0))),
            with.clone(),
        )
    };
    let is_proved =
        |question: &Question| context.engine.decide(question, false).verdict == Verdict::Proved;
    let question = ask(
        build::derivative(piece.clone(), &scheme.variable, &step, order),
        relation,
    );

    let mut divisors = Vec::new();
    for formula in reached(context, &piece) {
        formula.visit(&mut |node| match &node.kind {
            Kind::Product(factors) => divisors.extend(
                factors
                    .iter()
                    .filter(|factor| factor.0)
                    .map(|factor| &factor.1),
            ),
            Kind::Power(base, exponent)
                if !matches!(exponent.ungrouped().kind, Kind::Number(_)) =>
            {
                divisors.push(base)
            }
            _ => {}
        });
    }
    let varies = |divisor: &&Expr| {
        reached(context, divisor)
            .iter()
            .any(|formula| formula.names().contains(&scheme.variable.as_str()))
    };
    let is_safe = |divisor: &Expr| {
        let guard = ask(divisor.clone(), Relation::NotEqual);
        // Most denominators keep their sign without the assumptions, which is quicker to show.
        is_proved(&Question {
            assume: Vec::new(),
            ..guard.clone()
        }) || (!guard.assume.is_empty() && is_proved(&guard))
    };
    if divisors.into_iter().filter(varies).all(is_safe) || !is_proved(&question) {
        return Ok(Work::Ask(question));
    }
    let reason = "the sign is right wherever the piece has a value, but its denominator may vanish on the interval";
    Ok(Work::Done(Decision::new(Verdict::Undecided, reason)))
}

/// A formula, and every definition that it rests on.
fn reached<'a>(context: &'a Context, formula: &'a Expr) -> Vec<&'a Expr> {
    let (mut found, mut seen) = (vec![formula], std::collections::HashSet::new());
    let mut next = 0;
    while let Some(formula) = found.get(next).copied() {
        let fresh = formula
            .names()
            .into_iter()
            .filter(|name| seen.insert(*name));
        found.extend(fresh.filter_map(|name| context.paper.scope.definitions.get(name)));
        next += 1;
    }
    found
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
