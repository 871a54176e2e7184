//! Claims and their corrections.

use std::collections::HashMap;

use knotary_engine::{Formula, Verdict};
use knotary_notation::Glossary;

use super::entry::{Entries, Entry};
use super::limits;
use super::loader::{Loader, not_numbers};
use super::source::{Fault, Result, excerpt};
use crate::claim::{Claim, Comparison, FindingKind, Printed, Shape, Statement};
use crate::coverage;
use crate::curve::Slopes;
use crate::grade::Grade;
use crate::table::Role;

/// The keys of which a claim has exactly one. The first seven need something printed.
const FORMS: &[&str] = &[
    "equals",
    "proportional_to",
    "approximates",
    "rounds",
    "in_f64",
    "constant",
    "range_of",
    "holds",
    "shape",
    "smooth",
    "solves",
];
const PRINTED: &[&str] = &["printed", "column"];
const SELECTIONS: &[&str] = &["rows", "intervals", "knots"];
/// What a correction takes from its claim, besides those.
const CONTEXT: &[&str] = &["with", "assume", "curve", "table", "order"];
const PROSE: &[&str] = &["says", "note", "reading"];
/// What a claim may have and a correction may not.
const OWN: &[&str] = &[
    "id",
    "at",
    "expect",
    "wrong",
    "kind",
    "conversion",
    "added",
    "finding",
    "grade",
    "follows_from",
    "supports",
    "defines",
    "correction",
];

pub(super) const SHAPES: [Shape; 9] = [
    Shape::Positive,
    Shape::Increasing,
    Shape::Decreasing,
    Shape::StrictlyIncreasing,
    Shape::StrictlyDecreasing,
    Shape::Convex,
    Shape::Concave,
    Shape::StrictlyConvex,
    Shape::StrictlyConcave,
];

fn needs_printed(form: &str) -> bool {
    FORMS[..7].contains(&form)
}

impl Loader<'_> {
    pub(super) fn claims(&mut self, file: &Entries) -> Result<()> {
        let mut lines = HashMap::new();
        let (mut links, mut supported) = (Vec::new(), Vec::new());
        for field in file.list("claim", limits::ITEMS)? {
            let fields =
                field.table(&[OWN, PRINTED, FORMS, SELECTIONS, CONTEXT, PROSE].concat())?;
            let id = fields.require("id")?;
            let name = id.text()?;
            if name.trim().is_empty() {
                return Err(id.fault("a claim's id cannot be empty"));
            }
            if let Some(line) = lines.insert(name, self.source.line(id.span().start)) {
                return Err(id.fault(format!(
                    "duplicate id `{}`: line {line} has it too",
                    excerpt(name)
                )));
            }
            let mut claim = self.claim(name.to_owned(), &fields)?;
            links.extend(fields.get("follows_from").map(|cause| (name, cause)));
            supported.extend(fields.get("supports"));
            let corrections = fields.list("correction", limits::LIST)?;
            for (number, correction) in (1..).zip(&corrections) {
                let suffix = if corrections.len() > 1 {
                    format!("-{number}")
                } else {
                    String::new()
                };
                let merged = corrected(&fields, *correction)?;
                if let Some(mended) = merged
                    .get("mended")
                    .filter(|_| claim.follows_from.is_none())
                {
                    return Err(mended.fault("`mended` needs `follows_from` in its claim"));
                }
                let read = self.claim(format!("{name}/correction{suffix}"), &merged)?;
                claim.corrections.push(Claim {
                    at: claim.at.clone(),
                    kind: claim.kind,
                    ..read
                });
            }
            self.paper.claims.push(claim);
        }
        for field in supported {
            claim_id(field, &lines)?;
        }
        check_causes(&links, &lines)
    }

    fn defined_name(&self, field: Entry) -> Result<String> {
        let key = self.glossary.key(field.text()?);
        Ok(key.map_err(|error| Fault::of(field.span(), error))?.name)
    }

    pub(super) fn claim_as_read(&mut self, id: String, fields: &Entries) -> Result<Claim> {
        let knots = fields
            .get("curve")
            .map(|field| Ok(self.named_curve(field)?.x.len()))
            .transpose()?;
        let rows = fields
            .get("table")
            .map(|field| Ok(self.named_table(field)?.rows.len()))
            .transpose()?;
        if let (Some(knots), Some(rows)) = (knots, rows)
            && rows != knots
            && rows + 1 != knots
        {
            return Err(fields.require("table")?.fault(format!(
                "this table has {rows} rows, but the curve has {knots} knots"
            )));
        }
        let count = rows.or(knots);
        self.count_parts(fields.span.clone(), count.unwrap_or(1))?;
        let statement = self.statement(fields)?;
        let with = self.replacements(fields)?;
        let assume = fields
            .list("assume", limits::ROWS)?
            .into_iter()
            .map(|field| self.read(field, Glossary::assumption))
            .collect::<Result<_>>()?;

        let verdicts = [
            ("proved", Verdict::Proved),
            ("refuted", Verdict::Refuted),
            ("undecided", Verdict::Undecided),
        ];
        let expect = fields
            .get("expect")
            .map_or(Ok(Verdict::Proved), |field| field.choice(&verdicts))?;
        if let Some(wrong) = fields.get("wrong").filter(|_| expect != Verdict::Refuted) {
            return Err(wrong.fault("`wrong` needs `expect = \"refuted\"`"));
        }
        let kinds = [
            FindingKind::Theorem,
            FindingKind::Table,
            FindingKind::Formula,
            FindingKind::Number,
            FindingKind::Statement,
        ];
        let kind = match fields.get("kind") {
            Some(field) => field.choice(&kinds.map(|kind| (kind.name(), kind)))?,
            None if rows.is_some() || knots > Some(2) => FindingKind::Table,
            None => usual_kind(&statement),
        };
        let name = |key| {
            fields
                .get(key)
                .map(|field| Ok(field.text()?.to_owned()))
                .transpose()
        };
        Ok(Claim {
            id,
            at: fields.prose("at")?,
            says: fields.prose("says")?,
            note: fields.prose("note")?,
            reading: fields.prose("reading")?,
            kind,
            conversion: fields.flag("conversion")?,
            added: fields.flag("added")?,
            finding: fields.prose("finding")?,
            grade: fields.get("grade").map(grade).transpose()?,
            follows_from: name("follows_from")?,
            supports: name("supports")?,
            mended: fields.flag("mended")?,
            defines: (fields.get("defines").map(|field| self.defined_name(field))).transpose()?,
            expect,
            line: self.source.line(fields.span.start),
            statement,
            with,
            assume,
            curve: name("curve")?,
            table: name("table")?,
            corrections: Vec::new(),
            indices: Vec::new(),
            remote: Vec::new(),
            others: Vec::new(),
            only: fields
                .one_of(SELECTIONS)?
                .map(|field| selection(field, count))
                .transpose()?,
            wrong: fields
                .get("wrong")
                .map(|field| selection(field, count))
                .transpose()?,
            order: fields
                .get("order")
                .map_or(Ok(3), |field| field.whole(1..=12))?,
        })
    }

    fn replacements(&mut self, fields: &Entries) -> Result<Vec<(String, Formula)>> {
        let mut with: Vec<(String, Formula)> = Vec::new();
        for entry in fields.entries_of("with", limits::SYMBOLS)? {
            let name = match self.index(entry.key) {
                Some(letter) if !self.paper.scope.symbols.contains_key(&letter) => continue,
                Some(letter) => letter,
                None => self.symbol(entry.key, entry.key_span())?,
            };
            if with.iter().any(|(other, _)| *other == name) {
                return Err(Fault::new(
                    entry.key_span(),
                    format!("`{name}` is replaced twice"),
                ));
            }
            with.push((name, self.formula(entry)?));
        }
        Ok(with)
    }

    fn statement(&mut self, fields: &Entries) -> Result<Statement> {
        let printed = fields.one_of(PRINTED)?;
        let Some(form) = fields.one_of(FORMS)? else {
            let fault = Fault::new(fields.span.clone(), "this claim states nothing to check");
            return Err(fault.help("give `printed` with `equals`, `proportional_to` or `approximates`, or give `holds`"));
        };
        let fault =
            |message: &str| Fault::new(form.key_span(), format!("`{}` {message}", form.key));
        if let Some(order) = fields.get("order").filter(|_| form.key != "constant") {
            return Err(Fault::new(
                order.key_span(),
                "`order` belongs with `constant`",
            ));
        }
        let printed = match (printed, needs_printed(form.key)) {
            (Some(printed), true) => printed,
            (None, true) => return Err(fault("needs `printed`")),
            (Some(printed), false) => {
                return Err(fault(&format!(
                    "and `{}` cannot stand together",
                    printed.key
                )));
            }
            (None, false) => return self.property(form, fields),
        };
        let comparisons = [
            Comparison::Equals,
            Comparison::ProportionalTo,
            Comparison::Approximates,
            Comparison::Rounds,
            Comparison::InF64,
        ];
        if let Some(comparison) = comparisons
            .into_iter()
            .find(|comparison| comparison.key() == form.key)
        {
            if comparison == Comparison::Rounds
                && (printed.key == "column" || fields.get("table").is_some())
            {
                return Err(fault("takes one printed formula, not a table"));
            }
            let is_decimal = matches!(comparison, Comparison::Approximates | Comparison::InF64);
            return Ok(Statement::Compares(
                self.printed(printed, fields, is_decimal)?,
                comparison,
                match comparison {
                    Comparison::ProportionalTo => self.read(form, Glossary::equation)?,
                    _ => self.formula(form)?,
                },
            ));
        }
        if form.key == "constant" {
            self.needed_scheme(form)?;
            form.choice(&[("error", ())])?;
            return Ok(Statement::ErrorConstant(
                self.printed(printed, fields, false)?,
            ));
        }
        if printed.key == "column" {
            return Err(fault("needs `printed`"));
        }
        Ok(Statement::Range(self.bounds(printed)?, self.formula(form)?))
    }

    /// The forms that need nothing printed.
    fn property(&mut self, form: Entry, fields: &Entries) -> Result<Statement> {
        let fault =
            |message: &str| Fault::new(form.key_span(), format!("`{}` {message}", form.key));
        if form.key == "holds" {
            return Ok(Statement::Holds(self.read(form, Glossary::relation)?));
        }
        let curve = fields
            .get("curve")
            .map(|field| self.named_curve(field))
            .transpose()?;
        if form.key == "shape" {
            match (curve, fields.get("table")) {
                (None, Some(field)) => {
                    let table = self.named_table(field)?;
                    if self.paper.data_points(table).is_none() {
                        let names =
                            [Role::Knot, Role::Value].map(|role| self.paper.column_for(role));
                        return Err(field.fault(format!(
                            "as data, this table needs full columns `{}` and `{}`",
                            names[0], names[1]
                        )));
                    }
                }
                _ => _ = self.needed_scheme(form)?,
            }
            return Ok(Statement::Shape(
                form.choice(&SHAPES.map(|shape| (shape.name(), shape)))?,
            ));
        }
        let curve = curve
            .filter(|curve| curve.x.len() > 2)
            .ok_or_else(|| fault("needs a `curve` with an inner knot"))?;
        if fields.get("table").is_some() {
            return Err(fault("and `table` cannot stand together"));
        }
        if form.key == "smooth" {
            return Ok(Statement::Smooth(form.choice(&[
                ("c0", 0),
                ("c1", 1),
                ("c2", 2),
                ("c3", 3),
            ])?));
        }
        form.choice(&[("c2", ())])?;
        if !matches!(curve.slopes, Slopes::Given(_)) {
            return Err(fault("needs a curve whose slopes are printed")
                .help("for computed slopes, write `smooth = \"c2\"`"));
        }
        if let Some(extra) = fields
            .entries
            .iter()
            .find(|field| ["with", "assume"].contains(&field.key))
        {
            return Err(fault(&format!("and `{}` cannot stand together", extra.key)));
        }
        Ok(Statement::SolvesC2)
    }

    fn printed(&mut self, field: Entry, claim: &Entries, is_decimal: bool) -> Result<Printed> {
        let not_decimal = |text: &str| {
            field.fault(format!("`{}` is not a decimal, such as 0.0640 or 5.6295e13", excerpt(text.trim())))
                .help("for an exact value use `equals`; for a formula with rounded coefficients, `rounds`")
        };
        if field.key == "printed" {
            let formula = self.read(field, Glossary::equation)?;
            if is_decimal && formula.expr.as_decimal().is_none() {
                return Err(not_decimal(&formula.text));
            }
            return Ok(Printed::Formula(formula));
        }
        let table = self.named_table(
            claim
                .get("table")
                .ok_or_else(|| Fault::new(field.key_span(), "`column` needs `table`"))?,
        )?;
        let name = self.column_name(field.text()?);
        let cells = table.column(&name).ok_or_else(|| {
            field
                .fault(format!("the table has no column `{}`", excerpt(&name)))
                .among(&name, table.columns.iter().map(String::as_str))
        })?;
        match cells
            .into_iter()
            .flatten()
            .find(|cell| is_decimal && cell.expr.as_decimal().is_none())
        {
            Some(cell) => Err(not_decimal(&cell.text)),
            None => Ok(Printed::Column(name)),
        }
    }
}

fn grade(field: Entry) -> Result<Grade> {
    let choices: Vec<_> = Grade::ALL
        .iter()
        .map(|grade| (grade.name(), *grade))
        .collect();
    field.choice(&choices)
}

fn claim_id<'a>(field: Entry<'a>, lines: &HashMap<&str, usize>) -> Result<&'a str> {
    let id = field.text()?;
    if lines.contains_key(id) {
        return Ok(id);
    }
    let mut ids: Vec<&str> = lines.keys().copied().collect();
    ids.sort_unstable();
    let fault = field.fault(format!("there is no claim `{}`", excerpt(id)));
    Err(fault.among(id, ids))
}

/// Refuses a cause that is no claim, and claims that follow from each other.
fn check_causes(links: &[(&str, Entry)], lines: &HashMap<&str, usize>) -> Result<()> {
    let mut causes = HashMap::new();
    for (id, field) in links {
        let cause = claim_id(*field, lines)?;
        if std::iter::successors(Some(cause), |id| causes.get(id).copied())
            .any(|cause| cause == *id)
        {
            return Err(field.fault(format!("`{}` would follow from itself", excerpt(id))));
        }
        causes.insert(*id, cause);
    }
    Ok(())
}

/// A claim's keys, overridden by those of a correction.
fn corrected<'a>(claim: &Entries<'a>, correction: Entry<'a>) -> Result<Entries<'a>> {
    let mut own = if correction.is_table() {
        correction.table(&[PRINTED, FORMS, SELECTIONS, CONTEXT, PROSE, &["mended"]].concat())?
    } else {
        let mut replaced = correction;
        replaced.key = match claim.one_of(&["printed", "holds", "shape"])? {
            Some(field) => field.key,
            None => {
                return Err(correction
                    .fault("this correction must be a table of the keys to change")
                    .help("for instance { table = \"right-table\" }"));
            }
        };
        Entries {
            span: correction.span(),
            entries: vec![replaced],
        }
    };
    let groups = [FORMS, PRINTED, SELECTIONS]
        .into_iter()
        .chain(CONTEXT.chunks(1));
    for group in groups {
        let form = own.one_of(FORMS)?.map_or("", |form| form.key);
        let applies =
            (group != PRINTED || needs_printed(form)) && (group != ["order"] || form == "constant");
        if applies && own.one_of(group)?.is_none() {
            own.entries.extend(claim.one_of(group)?);
        }
    }
    Ok(own)
}

fn usual_kind(statement: &Statement) -> FindingKind {
    match statement {
        Statement::Compares(Printed::Formula(printed), ..)
            if printed.expr.as_decimal().is_some() =>
        {
            FindingKind::Number
        }
        Statement::Compares(..) => FindingKind::Formula,
        Statement::Range(..) | Statement::ErrorConstant(_) => FindingKind::Number,
        _ => FindingKind::Theorem,
    }
}

/// Numbers of rows, intervals or knots: `"1, 4-6"` or `[1, 4]`.
fn selection(field: Entry, count: Option<usize>) -> Result<Vec<usize>> {
    let count = count.ok_or_else(|| {
        Fault::new(
            field.key_span(),
            format!("`{}` needs `table` or `curve`", field.key),
        )
    })?;
    let mut chosen = Vec::new();
    for item in field.list(limits::ROWS)? {
        for number in coverage::numbers(item.text()?).ok_or_else(|| not_numbers(item))? {
            let number = number
                .parse()
                .ok()
                .filter(|number| (1..=count).contains(number));
            chosen
                .push(number.ok_or_else(|| {
                    item.fault(format!("the numbers here run from 1 to {count}"))
                })?);
        }
        chosen.sort_unstable();
        chosen.dedup();
    }
    if chosen.is_empty() {
        return Err(not_numbers(field));
    }
    Ok(chosen)
}
