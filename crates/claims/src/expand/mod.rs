//! Turns a claim into questions for the engine: one, or one for each row, interval or knot.

mod decimal;
mod error_constant;
mod in_f64;
mod job;
mod joins;
mod rounded;
mod shape;

use knotary_engine::Form;
use knotary_engine::build::With;
use knotary_notation::{Expr, Kind};

use crate::claim::{Claim, Comparison, Printed, Statement};
use crate::context::Context;
use crate::curve::Spline;
use crate::table::Table;
use job::{Case, overridden};
pub(crate) use job::{Job, Work};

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
            (Statement::Smooth(order), Some(spline), _) => joins::smooth(claim, spline, *order),
            (Statement::SolvesC2, Some(spline), _) => {
                self.bounded(|| joins::solves_c2(self, claim, spline))?
            }
            (Statement::Shape(shape), None, Some(table)) => {
                shape::of_data(self, claim, table, *shape)?
            }
            _ => {
                let mut jobs = Vec::new();
                for case in self.cases(claim, spline, table) {
                    jobs.extend(self.bounded(|| self.jobs(claim, spline, case))?);
                }
                jobs
            }
        };
        if jobs.is_empty() {
            return Err("it has no row, interval or knot to be decided on".to_owned());
        }
        Ok(jobs)
    }

    fn cases(
        &self,
        claim: &Claim,
        spline: Option<&Spline>,
        table: Option<&'a Table>,
    ) -> Vec<Case<'a>> {
        let column = match &claim.statement {
            Statement::Compares(Printed::Column(name), ..)
            | Statement::ErrorConstant(Printed::Column(name)) => Some(name),
            _ => None,
        };
        let count = table
            .map(|table| table.rows.len())
            .or(spline.map(Spline::intervals))
            .unwrap_or(1);
        let case = |index: usize| {
            let number = index + 1;
            let (mut with, mut label, mut cell) = (With::new(), String::new(), None);
            if let Some(spline) = spline {
                if index == spline.intervals() {
                    column?;
                    with = spline.at_knot(index);
                } else {
                    with = spline.on(index);
                    if count > 1 {
                        label = format!(
                            "interval {number}, [{}, {}]",
                            spline.curve.x[index], spline.curve.x[number]
                        );
                    }
                }
            }
            if let Some(table) = table {
                label = format!("row {number}");
                for (name, value) in table.columns.iter().zip(&table.rows[index]) {
                    if Some(name) == column {
                        cell = Some(value.as_ref()?);
                    } else if self.paper.scope.symbols.contains_key(name)
                        && with.iter().all(|(other, _)| other != name)
                    {
                        with.extend(
                            value
                                .as_ref()
                                .map(|value| (name.clone(), value.expr.clone())),
                        );
                    }
                }
            }
            Some(Case {
                number,
                label,
                with: overridden(with, claim),
                cell,
            })
        };
        (0..count)
            .filter(|index| claim.selects(index + 1))
            .filter_map(case)
            .collect()
    }

    /// A cell `0` has no digits of its own. It takes the fewest places that a decimal of its column has.
    fn padded_zero(&self, claim: &Claim, cell: &Expr) -> Option<Expr> {
        let Statement::Compares(Printed::Column(column), ..) = &claim.statement else {
            return None;
        };
        cell.as_decimal().filter(|digits| digits == "0")?;
        let cells = self.paper.table(claim.table.as_ref()?)?.column(column)?;
        let decimals = cells
            .into_iter()
            .filter_map(|cell| cell?.expr.as_decimal())
            .filter(|digits| !digits.contains(['e', 'E']));
        let places = decimals
            .filter_map(|digits| Some(digits.split_once('.')?.1.len()))
            .min()?;
        Some(Kind::Number(format!("{:.places$}", 0.0)).into())
    }

    fn jobs(&self, claim: &Claim, spline: Option<&Spline>, case: Case) -> Result<Vec<Job>, String> {
        let printed = || {
            case.cell
                .or(claim.printed())
                .map(|formula| formula.expr.clone())
                .ok_or("nothing is printed")
        };
        let ask = |form| Work::Ask(claim.question(form, case.with.clone()));
        let task = match &claim.statement {
            Statement::Compares(_, comparison, derived) => {
                let (printed, derived) = (printed()?, derived.expr.clone());
                match comparison {
                    Comparison::Equals => ask(Form::Equals { printed, derived }),
                    Comparison::ProportionalTo => ask(Form::Proportional { printed, derived }),
                    Comparison::Approximates => {
                        let printed = self.padded_zero(claim, &printed).unwrap_or(printed);
                        ask(Form::Approximates { printed, derived })
                    }
                    Comparison::InF64 => {
                        Work::Done(in_f64::decide(self, &printed, &derived, &case.with)?)
                    }
                    Comparison::Rounds => {
                        return rounded::jobs(self, claim, &case, &printed, &derived);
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
                &printed()?,
                claim.order,
                &case.with,
            )?),
            Statement::Shape(shape) => shape::of_piece(self, claim, spline, *shape, &case.with)?,
            Statement::Smooth(_) | Statement::SolvesC2 => return Err("it needs a curve".to_owned()),
        };
        Ok(vec![Job {
            number: case.number,
            label: case.label,
            printed: case.cell.map(|cell| cell.text.clone()),
            task,
        }])
    }
}
