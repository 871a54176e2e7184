//! Turns a claim into questions for the engine: one, or one for each row, interval or knot.

mod decimal;
mod error_constant;
mod in_f64;
mod job;
mod joins;
mod rounded;
mod rows;
mod shape;

use std::borrow::Cow;

use knotary_engine::build::compare;
use knotary_engine::{Form, Verdict};
use knotary_notation::{Expr, Relation};

use crate::claim::{Claim, Comparison, Statement};
use crate::context::Context;
use crate::curve::Spline;
use job::Case;
pub(crate) use job::{Job, Work};
pub(crate) use shape::relation as shape_relation;

impl<'a> Context<'a> {
    /// What must be decided for a claim, or why that cannot be said.
    pub fn expand(&self, claim: &Claim) -> Result<Vec<Job>, String> {
        let spline = claim
            .curve
            .as_deref()
            .map(|name| self.spline(name))
            .transpose()?;
        let table = claim
            .table
            .as_deref()
            .and_then(|name| self.paper.table(name));
        let jobs = match (&claim.statement, spline, table) {
            (Statement::Smooth(order), Some(spline), _) => {
                joins::smooth(self, claim, spline, *order)
            }
            (Statement::SolvesC2, Some(spline), _) => {
                self.bounded(|| joins::solves_c2(self, claim, spline))?
            }
            (Statement::Shape(shape), None, Some(table)) => {
                shape::of_data(self, claim, table, *shape)?
            }
            _ => {
                let mut jobs = Vec::new();
                for case in self.cases(claim, spline, table) {
                    let mut claim = Cow::Borrowed(claim);
                    if !case.assume.is_empty() {
                        claim.to_mut().assume.extend(case.assume.iter().cloned());
                    }
                    let found = self.bounded(|| self.jobs(&claim, spline, &case))?;
                    jobs.extend(
                        found
                            .into_iter()
                            .filter_map(|job| self.without_invention(&case, job)),
                    );
                }
                jobs
            }
        };
        if jobs.is_empty() {
            return Err("it has no row, interval or knot to be decided on".to_owned());
        }
        Ok(jobs)
    }

    fn jobs(
        &self,
        claim: &Claim,
        spline: Option<&Spline>,
        case: &Case,
    ) -> Result<Vec<Job>, String> {
        let printed = || {
            case.cell
                .or(claim.printed())
                .map(|formula| formula.expr.clone())
                .ok_or("nothing is printed")
        };
        let ask = |form| Work::Ask(claim.question(form, case.with.clone()));
        // These forms are decided by other means than the engine's, which heed no assumption.
        let is_apart = matches!(
            claim.statement,
            Statement::ErrorConstant(_) | Statement::Compares(_, Comparison::InF64, _)
        );
        if is_apart && !claim.assume.is_empty() {
            let zero = || Expr::integer(0);
            let possible = claim.question(
                Form::Holds(compare(zero(), Relation::Equal, zero())),
                case.with.clone(),
            );
            let decision = self.engine.decide(&possible, false);
            if decision.verdict != Verdict::Proved {
                return Err(decision.reason);
            }
        }
        let task = match &claim.statement {
            Statement::Compares(_, comparison, derived) => {
                let (printed, derived) = (printed()?, derived.expr.clone());
                match comparison {
                    Comparison::Equals => ask(Form::Equals { printed, derived }),
                    Comparison::ProportionalTo => ask(Form::Proportional { printed, derived }),
                    Comparison::Approximates => {
                        let printed = self.padded(claim, &printed).unwrap_or(printed);
                        ask(Form::Approximates { printed, derived })
                    }
                    Comparison::InF64 => {
                        Work::Done(in_f64::decide(self, &printed, &derived, &case.with)?)
                    }
                    Comparison::Rounds => {
                        return rounded::jobs(self, claim, case, &printed, &derived);
                    }
                }
            }
            Statement::Holds(relation) => ask(Form::Holds(relation.expr.clone())),
            Statement::Range(bounds, of) => ask(Form::Range {
                printed: bounds.range.clone(),
                of: of.expr.clone(),
            }),
            Statement::ErrorConstant(_) => Work::Done(error_constant::decide(
                self,
                &printed().map(|printed| self.padded(claim, &printed).unwrap_or(printed))?,
                claim.order,
                &case.with,
            )?),
            Statement::Shape(shape) => shape::of_piece(self, claim, spline, *shape, &case.with)?,
            Statement::Smooth(_) | Statement::SolvesC2 => return Err("it needs a curve".to_owned()),
        };
        Ok(vec![Job {
            number: case.number,
            label: case.label.clone(),
            printed: case.cell.map(|cell| cell.text.clone()),
            task,
        }])
    }
}
