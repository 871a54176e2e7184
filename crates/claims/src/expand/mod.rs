//! Turns a claim into questions for the engine: one, or one for each row, interval or knot.

mod decimal;
mod double;
mod error_constant;
mod joins;
mod rounded;
mod shape;

use std::cmp::Ordering;
use std::sync::OnceLock;

use knotary_algebra::{Rational, Var, budget};
use knotary_notation::{Expr, Kind};

use crate::build::{With, minus, subs};
use crate::claim::{Claim, Comparison, Formula, Printed, Statement};
use crate::curve::Spline;
use crate::engine::Engine;
use crate::engine::{Decision, Form, Question};
use crate::paper::{Paper, Scheme};
use crate::table::Table;

/// A paper with its engine, and the curves that have been solved so far.
pub(crate) struct Context<'a> {
    pub paper: &'a Paper,
    pub engine: Engine<'a>,
    budget: u64,
    splines: Vec<OnceLock<Result<Spline<'a>, String>>>,
    spline_scheme: OnceLock<Result<knotary_spline::Scheme, String>>,
}

/// A claim, or one part of it.
pub(crate) struct Job {
    /// From 1.
    pub number: usize,
    /// Such as `row 4`. Empty for a claim that is one whole.
    pub label: String,
    pub printed: Option<String>,
    pub task: Task,
}

pub(crate) enum Task {
    Ask(Question),
    /// Decided by other means than the engine's.
    Done(Decision),
}

/// A row or an interval, and the values that it gives to symbols.
struct Case<'a> {
    number: usize,
    label: String,
    with: With,
    cell: Option<&'a Formula>,
}

impl<'a> Context<'a> {
    pub fn new(paper: &'a Paper, budget: u64) -> Self {
        Self {
            paper,
            engine: Engine::new(&paper.scope, budget),
            budget,
            splines: paper.curves.keys().map(|_| OnceLock::new()).collect(),
            spline_scheme: OnceLock::new(),
        }
    }

    /// Runs exact work of our own within a budget of its own.
    pub fn bounded<T>(&self, work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
        budget::run_apart(self.budget, work).unwrap_or_else(|limit| match limit {
            budget::Exhausted::Steps => Err(format!("{limit}; raise it with --budget")),
            _ => Err(limit.to_string()),
        })
    }

    pub fn scheme(&self) -> Result<&'a Scheme, String> {
        self.paper
            .scheme
            .as_ref()
            .ok_or_else(|| "the file has no [scheme] table".to_owned())
    }

    pub fn spline(&self, name: &str) -> Result<&Spline<'a>, String> {
        let (index, _, curve) = self
            .paper
            .curves
            .get_full(name)
            .ok_or_else(|| format!("there is no curve {name}"))?;
        let solved = self.splines[index]
            .get_or_init(|| self.bounded(|| Spline::new(self, self.scheme()?, curve)));
        solved
            .as_ref()
            .map_err(|why| format!("on the curve {name}, {why}"))
    }

    /// The variable of a declared symbol.
    pub fn var(&self, symbol: &str) -> Var {
        Var(self
            .paper
            .scope
            .symbols
            .get_index_of(symbol)
            .expect("the loader checks names") as u16)
    }

    pub fn rational(&self, expr: &Expr) -> Result<Rational, String> {
        let function = self.engine.rational_function(expr, &[])?;
        function
            .constant()
            .cloned()
            .ok_or_else(|| format!("{} is not a number", self.engine.show(&function)))
    }

    pub fn sign(&self, expr: &Expr) -> Result<Ordering, String> {
        self.rational(expr).map(|value| value.sign()).or_else(|_| {
            self.engine
                .enclose(expr, &[], 128)?
                .sign()
                .ok_or_else(|| format!("the sign of {expr} is not known"))
        })
    }

    pub fn check_rising(&self, knots: &[Expr]) -> Result<(), String> {
        for (number, pair) in (2..).zip(knots.windows(2)) {
            if self.sign(&minus(pair[1].clone(), pair[0].clone()))?.is_le() {
                return Err(format!(
                    "knot {number} does not lie to the right of the one before it"
                ));
            }
        }
        Ok(())
    }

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
        let ask = |form| Task::Ask(claim.question(form, case.with.clone()));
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
                        Task::Done(double::decide(self, &printed, &derived, &case.with)?)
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
            Statement::ErrorConstant(_) => Task::Done(error_constant::decide(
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

/// The values of a row or an interval with the claim's `with` laid over them. Each side's values
/// may use the symbols that the other replaces.
fn overridden(mut given: With, claim: &Claim) -> With {
    let own = claim.replacements();
    given.retain(|(name, _)| own.iter().all(|(other, _)| other != name));
    let through = |values: &With, others: &With| -> With {
        values
            .iter()
            .map(|(name, value)| (name.clone(), subs(value.clone(), others)))
            .collect()
    };
    let own = through(&own, &given);
    [through(&given, &own), own].concat()
}

impl Claim {
    fn selects(&self, number: usize) -> bool {
        self.only.as_ref().is_none_or(|only| only.contains(&number))
    }

    pub(crate) fn replacements(&self) -> With {
        self.with
            .iter()
            .map(|(name, value)| (name.clone(), value.expr.clone()))
            .collect()
    }

    fn question(&self, form: Form, with: With) -> Question {
        Question {
            form,
            with,
            assume: self
                .assume
                .iter()
                .map(|relation| relation.expr.clone())
                .collect(),
        }
    }
}
