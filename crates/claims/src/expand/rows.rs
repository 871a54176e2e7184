//! The rows and intervals of a claim, and what each gives to its symbols.

use std::cmp::Ordering;

use knotary_engine::build::{With, compare, subs};
use knotary_engine::{Decision, Formula, Verdict};
use knotary_notation::{Expr, Kind, Relation};

use super::decimal::Decimal;
use super::job::{Case, Job, Work, overridden};
use crate::claim::{Claim, Printed, Statement};
use crate::context::Context;
use crate::curve::Spline;
use crate::paper::names_behind;
use crate::table::Table;

impl Claim {
    fn formulas(&self) -> Vec<&Expr> {
        let mut all: Vec<&Expr> = self
            .assume
            .iter()
            .chain(self.printed())
            .map(|formula| &formula.expr)
            .collect();
        if let Statement::Compares(_, _, derived) | Statement::Range(_, derived) = &self.statement {
            all.push(&derived.expr);
        }
        all
    }

    fn column(&self) -> Option<&String> {
        match &self.statement {
            Statement::Compares(Printed::Column(name), ..)
            | Statement::ErrorConstant(Printed::Column(name)) => Some(name),
            _ => None,
        }
    }
}

impl<'a> Context<'a> {
    pub(super) fn cases(
        &self,
        claim: &Claim,
        spline: Option<&Spline>,
        table: Option<&'a Table>,
    ) -> Vec<Case<'a>> {
        let column = claim.column();
        let count = table
            .map(|table| table.rows.len())
            .or(spline.map(Spline::intervals))
            .unwrap_or(1);
        let symbols = self
            .paper
            .scope
            .symbols
            .keys()
            .filter(|_| spline.is_some() || table.is_some());
        let neighbours: Vec<_> = symbols
            .filter_map(|name| self.shifted(name).map(|(base, shift)| (name, base, shift)))
            .collect();
        let formulas = claim
            .formulas()
            .into_iter()
            .filter(|_| !neighbours.is_empty());
        let used: Vec<_> = formulas
            .flat_map(|expr| self.engine.symbols_of(expr))
            .collect();
        let case = |index: usize| {
            let number = index + 1;
            let (mut with, mut label, mut cell) = (With::new(), String::new(), None);
            let (mut missing, mut defined) = (Vec::new(), Vec::new());
            if let Some(spline) = spline {
                if index == spline.intervals() {
                    column?;
                    with = spline.at_knot(index);
                    missing.extend(spline.on(index - 1).into_iter().map(|pair| pair.0));
                } else {
                    with = spline.on(index);
                    if count > 1 {
                        let knots = &spline.curve.x;
                        label = format!("interval {number}, [{}, {}]", knots[index], knots[number]);
                    }
                }
            }
            if let Some(table) = table {
                label = format!("row {number}");
                for (name, value) in table.columns.iter().zip(&table.rows[index]) {
                    let is_new = with.iter().all(|(other, _)| other != name);
                    match value {
                        _ if Some(name) == column => {
                            cell = Some(value.as_ref()?);
                            missing.push(name.clone());
                        }
                        Some(value) if self.paper.scope.symbols.contains_key(name) && is_new => {
                            with.push((name.clone(), value.expr.clone()));
                        }
                        _ if self.paper.scope.definitions.contains_key(name) => {
                            defined.push((name, value))
                        }
                        None => missing.push(name.clone()),
                        Some(_) => {}
                    }
                }
            }
            for (name, base, shift) in &neighbours {
                if with.iter().any(|pair| pair.0 == **name)
                    || given(spline, table, index, base).is_none()
                {
                    continue;
                }
                let value = index
                    .checked_add_signed(*shift)
                    .and_then(|other| given(spline, table, other, base));
                match value.flatten() {
                    Some(value) if used.contains(name) => with.push((name.to_string(), value)),
                    _ => missing.push(name.to_string()),
                }
            }
            let with = overridden(with, claim);
            let mut assume = Vec::new();
            // A column named like a definition gives its value, unless that is known without.
            for (name, value) in defined
                .into_iter()
                .filter(|column| self.uses(claim, column.0))
            {
                let open = self.engine.symbols_of(&subs(Expr::name(name), &with));
                match value {
                    Some(value) if !open.is_empty() => {
                        let relation =
                            compare(Expr::name(name), Relation::Equal, value.expr.clone());
                        assume.push(Formula::new(relation.to_string(), relation));
                    }
                    _ => missing.extend(open),
                }
            }
            assume.extend(self.confinement(claim, spline, &with));
            missing.retain(|name| with.iter().all(|(other, _)| other != name));
            Some(Case {
                number,
                label,
                with,
                cell,
                assume,
                missing,
            })
        };
        (0..count)
            .filter(|index| claim.selects(index + 1))
            .filter_map(case)
            .collect()
    }

    /// On a curve, x stays within the piece's interval.
    fn confinement(&self, claim: &Claim, spline: Option<&Spline>, with: &With) -> Vec<Formula> {
        let Some(scheme) = spline
            .map(|spline| spline.scheme)
            .filter(|scheme| scheme.has_moving_ends())
        else {
            return Vec::new();
        };
        let runs = |expr: &Expr| {
            self.engine
                .symbols_of(&subs(expr.clone(), with))
                .contains(&scheme.variable)
        };
        if !claim.formulas().into_iter().any(runs) {
            return Vec::new();
        }
        let domain = scheme.domain().into_iter();
        domain
            .map(|relation| Formula::new(relation.to_string(), relation))
            .collect()
    }

    /// `d_i` and -1 for `d_{i-1}`, if `i` is a declared index.
    fn shifted(&self, name: &str) -> Option<(String, isize)> {
        let (stem, subscript) = name.split_once("_{")?;
        let (subscript, ending) = subscript.split_once('}')?;
        let (letter, shift) = subscript.split_at(subscript.find(['+', '-'])?);
        let base = self
            .paper
            .glossary
            .is_index(letter)
            .then(|| format!("{stem}_{letter}{ending}"))?;
        Some((base, shift.parse().ok()?))
    }

    /// Whether a claim's formulas rest on a definition.
    fn uses(&self, claim: &Claim, definition: &str) -> bool {
        names_behind(&self.paper.scope, claim.formulas()).contains(definition)
    }

    /// A row is never refuted at a value that it does not give. With nothing printed in it, it is
    /// then no part of the claim.
    pub(super) fn without_invention(&self, case: &Case, mut job: Job) -> Option<Job> {
        if let (Work::Ask(question), false) = (&job.task, case.missing.is_empty()) {
            let witness = self.engine.decide(question, false).counterexample;
            if let Some((name, _)) = witness.iter().find(|pair| case.missing.contains(&pair.0)) {
                case.cell?;
                let reason = format!("it depends on {name}, for which this row has no value");
                job.task = Work::Done(Decision::new(Verdict::Undecided, reason));
            }
        }
        Some(job)
    }

    /// A whole number among decimals has lost its zeros. It takes the fewest places that a decimal of its
    /// column has, but no more digits than the longest has.
    pub(super) fn padded(&self, claim: &Claim, cell: &Expr) -> Option<Expr> {
        let whole = Decimal::of(cell).filter(|cell| cell.is_integer)?;
        let cells = self
            .paper
            .table(claim.table.as_ref()?)?
            .column(claim.column()?)?;
        let decimal = |cell: Option<&Formula>| {
            let text = cell?
                .expr
                .as_decimal()
                .filter(|text| !text.contains(['e', 'E']))?;
            Some((
                text.split_once('.')?.1.len(),
                Decimal::of(&cell?.expr)?.digits,
            ))
        };
        let (places, digits): (Vec<_>, Vec<_>) = cells.into_iter().filter_map(decimal).unzip();
        let room = digits
            .into_iter()
            .max()?
            .max(2)
            .saturating_sub(whole.digits);
        let places =
            places
                .into_iter()
                .min()?
                .min(if whole.digits == 0 { usize::MAX } else { room });
        let size = Expr::from(Kind::Number(format!(
            "{}.{}",
            whole.value.abs(),
            "0".repeat(places)
        )));
        (places > 0).then(|| match whole.value.sign().is_lt() {
            true => Kind::Sum(vec![(true, size)]).into(),
            false => size,
        })
    }
}

/// The value that a curve or a table gives a symbol in one row, from 0. The outer `None` says that it has
/// no place for one.
fn given(
    spline: Option<&Spline>,
    table: Option<&Table>,
    row: usize,
    name: &str,
) -> Option<Option<Expr>> {
    let of_curve = spline.and_then(|spline| match row.cmp(&spline.intervals()) {
        Ordering::Less => Some(spline.on(row)),
        Ordering::Equal => Some(spline.at_knot(row)),
        Ordering::Greater => None,
    });
    if let Some((_, value)) = of_curve.into_iter().flatten().find(|pair| pair.0 == name) {
        return Some(Some(value));
    }
    let table = table?;
    let cell = &table.rows.get(row)?[table.columns.iter().position(|column| column == name)?];
    Some(cell.as_ref().map(|cell| cell.expr.clone()))
}
