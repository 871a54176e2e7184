//! Formulas with rounded coefficients.
//!
//! The printed formula is a sum of terms, each a number times an exact formula, or a quotient of
//! two such sums. The exact coefficients are read off the derived formula's values at as many
//! points as there are terms. A last question checks that those terms make up all of it.

use knotary_algebra::{RatFunc, Rational, Var};
use knotary_engine::build::{self, With, subs, times};
use knotary_engine::{Form, Question};
use knotary_notation::{Expr, Kind};

use super::decimal::Decimal;
use super::job::{Case, Job, Work};
use crate::claim::Claim;
use crate::context::Context;

const MOST_TERMS: usize = 40;

pub(super) fn jobs(
    context: &Context,
    claim: &Claim,
    case: &Case,
    printed: &Expr,
    derived: &Expr,
) -> Result<Vec<Job>, String> {
    let mut written = derived.ungrouped();
    while let Kind::Name(name) = &written.kind
        && let Some(definition) = context.paper.scope.definitions.get(name)
    {
        written = definition.ungrouped();
    }
    let sides = match (quotient(printed), quotient(written)) {
        (Some([above, below]), Some([p, q])) => vec![
            (" in the numerator", above, p),
            (" in the denominator", below, q),
        ],
        (Some(_), None) => {
            return Err(
                "the printed formula is a quotient, so `rounds` must be written as one too"
                    .to_owned(),
            );
        }
        (None, _) => vec![("", printed, derived)],
    };
    let (outer, inner) = constants_apart(context, &case.with);
    let question = |form| {
        let mut question = claim.question(form, outer.clone());
        question
            .assume
            .iter_mut()
            .for_each(|relation| *relation = subs(relation.clone(), &inner));
        question
    };
    let ask_whole = |bases: &[Expr], derived: &Expr| {
        question(Form::Equals {
            printed: build::sum(bases.to_vec()),
            derived: derived.clone(),
        })
    };
    let mut jobs = Vec::new();
    for (side, printed, derived) in sides {
        let mut ask = |label: String, printed: Option<String>, form| {
            let label = if case.label.is_empty() {
                label
            } else {
                format!("{}, {label}", case.label)
            };
            jobs.push(Job {
                number: case.number,
                label,
                printed,
                task: Work::Ask(question(form)),
            });
        };
        let terms = terms(printed);
        let bases: Vec<Expr> = terms
            .iter()
            .map(|(_, basis)| subs(basis.clone(), &inner))
            .collect();
        let derived = subs(derived.clone(), &inner);
        let coefficients = coefficients(context, &bases, &derived, &ask_whole(&bases, &derived))?;
        for ((printed, basis), derived) in terms.into_iter().zip(coefficients.clone()) {
            let label = format!("the coefficient of {basis}{side}");
            let text = Some(printed.to_string());
            match Decimal::of(&printed) {
                Some(decimal) if !decimal.is_integer => {
                    ask(label, text, Form::Approximates { printed, derived })
                }
                _ => ask(label, text, Form::Equals { printed, derived }),
            }
        }
        let printed = build::sum(
            coefficients
                .into_iter()
                .zip(bases)
                .map(|(coefficient, basis)| times(coefficient, basis)),
        );
        ask(
            format!("no other terms{side}"),
            None,
            Form::Equals { printed, derived },
        );
    }
    Ok(jobs)
}

/// Splits off the replacements by constants, so that each is worked out once for a question and not
/// at every point. That is safe unless another replacement uses their symbols.
fn constants_apart(context: &Context, with: &With) -> (With, With) {
    let is_constant = |(_, value): &(String, Expr)| context.engine.enclose(value, &[], 8).is_ok();
    let (constants, others): (With, With) = with.iter().cloned().partition(is_constant);
    let is_apart = |(_, value): &(String, Expr)| {
        context
            .engine
            .rational_function(value, &[])
            .is_ok_and(|value| {
                constants
                    .iter()
                    .all(|(name, _)| !value.contains(context.var(name)))
            })
    };
    if others.iter().all(is_apart) {
        (constants, others)
    } else {
        (With::new(), with.clone())
    }
}

fn quotient(expr: &Expr) -> Option<[&Expr; 2]> {
    match &expr.ungrouped().kind {
        Kind::Product(factors) => match factors.as_slice() {
            [(false, above), (true, below)] if !below.names().is_empty() => Some([above, below]),
            _ => None,
        },
        _ => None,
    }
}

/// Each term's signed leading number, or 1, and the rest of it.
fn terms(sum: &Expr) -> Vec<(Expr, Expr)> {
    let split = |minus: bool, term: &Expr| {
        let is_number = |expr: &Expr| matches!(expr.ungrouped().kind, Kind::Number(_));
        let (number, rest) = match &term.ungrouped().kind {
            Kind::Number(_) => (term.clone(), Expr::integer(1)),
            Kind::Product(factors) => match factors.as_slice() {
                [(false, first), (false, only)] if is_number(first) => {
                    (first.clone(), only.clone())
                }
                [(false, first), rest @ ..] if is_number(first) => {
                    let one = rest
                        .first()
                        .is_none_or(|(divides, _)| *divides)
                        .then(|| (false, Expr::integer(1)));
                    (
                        first.clone(),
                        Kind::Product(one.into_iter().chain(rest.iter().cloned()).collect()).into(),
                    )
                }
                _ => (Expr::integer(1), term.clone()),
            },
            _ => (Expr::integer(1), term.clone()),
        };
        (
            if minus {
                Kind::Sum(vec![(true, number)]).into()
            } else {
                number
            },
            rest,
        )
    };
    match &sum.ungrouped().kind {
        Kind::Sum(terms) => terms
            .iter()
            .map(|(minus, term)| split(*minus, term))
            .collect(),
        _ => vec![split(false, sum)],
    }
}

/// The coefficients of `derived` in these terms, if it is a combination of them. They are read at points
/// where `whole` applies, since elsewhere `derived` may be another formula.
fn coefficients(
    context: &Context,
    bases: &[Expr],
    derived: &Expr,
    whole: &Question,
) -> Result<Vec<Expr>, String> {
    if bases.len() > MOST_TERMS {
        return Err(format!(
            "the printed formula passes the limit of {MOST_TERMS} rounded terms"
        ));
    }
    // A rounded number anywhere else would be taken as exact, and the claim refuted unfairly.
    if bases.iter().any(has_decimal_point) {
        return Err(
            "a decimal stands inside a term, and only a term's leading number can be rounded"
                .to_owned(),
        );
    }
    let functions: Vec<RatFunc> = bases
        .iter()
        .map(|basis| context.engine.rational_function(basis, &whole.with))
        .collect::<Result<_, _>>()?;
    let mut vars: Vec<Var> = functions.iter().flat_map(RatFunc::vars).collect();
    if context.engine.may_branch(derived) {
        // Which branch applies may hang on any symbol that the assumptions tie to these.
        vars.extend(
            context
                .engine
                .points(whole, 1, 0)
                .into_iter()
                .flatten()
                .map(|pair| pair.0),
        );
    }
    vars.sort();
    vars.dedup();
    for seed in 0..5 {
        let own = |point: Vec<(Var, Rational)>| {
            point
                .into_iter()
                .filter(|pair| vars.contains(&pair.0))
                .map(|pair| pair.1)
                .collect()
        };
        let points: Vec<Vec<Rational>> = context
            .engine
            .points(whole, bases.len(), seed)
            .into_iter()
            .map(own)
            .collect();
        if points.len() < bases.len() {
            return Err(
                "too few points were found that meet the assumptions, to read the coefficients at"
                    .to_owned(),
            );
        }
        let row = |point: &Vec<Rational>| {
            let value = |var: Var| point[vars.partition_point(|other| *other < var)].clone();
            functions
                .iter()
                .map(|function| function.evaluate(&value))
                .collect::<Option<Vec<_>>>()
        };
        let Some(inverse) = points
            .iter()
            .map(row)
            .collect::<Option<_>>()
            .and_then(inverse)
        else {
            continue;
        };
        let at = |point: &Vec<Rational>| {
            let with: With = vars
                .iter()
                .zip(point)
                .map(|(var, value)| (context.engine.name(*var), build::rational(value)))
                .collect();
            subs(derived.clone(), &with)
        };
        let combine = |weights: &Vec<Rational>| {
            build::sum(
                weights
                    .iter()
                    .zip(&points)
                    .map(|(weight, point)| times(build::rational(weight), at(point))),
            )
        };
        return Ok(inverse.iter().map(combine).collect());
    }
    Err(
        "the printed terms are not independent, so they have no coefficients of their own"
            .to_owned(),
    )
}

/// Whether a decimal stands in the formula itself, leaving aside the values that `subs` gives it.
fn has_decimal_point(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Number(digits) => digits.contains('.'),
        Kind::Call(knotary_notation::Function::Subs, arguments) => has_decimal_point(&arguments[0]),
        _ => expr.children().into_iter().any(has_decimal_point),
    }
}

/// Gauss–Jordan elimination.
fn inverse(mut rows: Vec<Vec<Rational>>) -> Option<Vec<Vec<Rational>>> {
    let size = rows.len();
    for (k, row) in rows.iter_mut().enumerate() {
        row.extend((0..size).map(|j| Rational::from(i64::from(j == k))));
    }
    for k in 0..size {
        let found = (k..size).find(|j| !rows[*j][k].is_zero())?;
        rows.swap(k, found);
        let pivot: Vec<Rational> = rows[k].iter().map(|entry| entry / &rows[k][k]).collect();
        for row in &mut rows {
            let factor = row[k].clone();
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(entry, above)| *entry = &*entry - &factor * above);
        }
        rows[k] = pivot;
    }
    Some(
        rows.into_iter()
            .map(|mut row| row.split_off(size))
            .collect(),
    )
}
