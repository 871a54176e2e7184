//! The cells of one column as numbers.

use knotary_spline::Decimals;

use super::axis::Axis;
use super::cells::Row;
use super::columns::Column;
use super::dates::{ORDERS, Stamp};
use super::error::{Result, fail, quote};
use super::kinds::{Kind, first_of_two_years};
use super::numbers::{is_gap, is_missing, is_number, parse, plain, split_unit};
use super::options::{DateOrder, Decimal, Options};

enum Form {
    Numbers,
    /// Numbers that all have this unit.
    Quantities(String),
    /// Such as `2023/24`.
    Seasons,
    /// Dates or times. They are kept as text, since only the whole column shows the order of their parts.
    Stamps(Vec<String>),
}

/// A column that is being read.
pub(super) struct Values<'a> {
    column: &'a Column,
    form: Form,
    pub numbers: Decimals,
}

impl<'a> Values<'a> {
    /// Settles the column's form from its first rows.
    pub fn new(column: &'a Column, sample: &[Row], options: &Options) -> Result<Self> {
        let is_filled = |row: &&Row| row.cell(column.index).contains(char::is_numeric);
        let rows: Vec<_> = sample.iter().filter(is_filled).collect();
        let cells = || rows.iter().map(|row| row.cell(column.index));
        let may_be_dates = column.role == "x" && options.dates != Some(DateOrder::None);
        let form = match column.kind {
            Kind::Date | Kind::Number
                if may_be_dates
                    && rows.len() > 1
                    && cells().all(|cell| first_of_two_years(cell).is_some()) =>
            {
                Form::Seasons
            }
            Kind::Date if column.role != "x" => {
                let cause = format!(
                    "{} is {}, and only x can be a date",
                    column.role,
                    quote(rows[0].cell(column.index))
                );
                return fail(&[rows[0].line], cause);
            }
            Kind::Date | Kind::Clock => Form::Stamps(Vec::new()),
            Kind::Number if may_be_dates && are_dates(column, &rows, options)? => {
                Form::Stamps(Vec::new())
            }
            Kind::Quantity => Form::Quantities(
                cells()
                    .find_map(split_unit)
                    .map_or("", |parts| parts.1)
                    .into(),
            ),
            Kind::Number | Kind::Text => Form::Numbers,
        };
        Ok(Self {
            column,
            form,
            numbers: Decimals::new(),
        })
    }

    /// Whether a row has nothing in this column.
    pub fn is_gap(&self, row: &Row) -> bool {
        let is_empty = |index: usize| {
            !row.cell(index).starts_with(|c: char| c.is_ascii_digit()) && is_gap(row.cell(index))
        };
        is_empty(self.column.index) || self.column.takes_next && is_empty(self.column.index + 1)
    }

    /// Adds a row's cell if it is a plain number, whose point is decimal, or a date. Says whether it did.
    #[inline]
    pub fn push_plain(&mut self, row: &Row, decimal: Option<Decimal>) -> bool {
        let cell = row.cell(self.column.index);
        match &mut self.form {
            Form::Numbers => {
                (decimal != Some(Decimal::Comma) || !cell.contains('.'))
                    && self.numbers.push_text(cell)
            }
            Form::Stamps(cells) if !cell.is_empty() => {
                cells.push(match self.column.takes_next {
                    true => format!("{cell} {}", row.cell(self.column.index + 1)),
                    false => cell.into(),
                });
                true
            }
            _ => false,
        }
    }

    /// Adds a row's cell, in whatever way it is written.
    pub fn push(&mut self, row: &Row, decimal: Option<Decimal>) -> Result<()> {
        let (cell, column) = (row.cell(self.column.index), self.column);
        let wrong = |cause: String| {
            let hint = if is_gap(cell) {
                "; --skip-missing passes over such rows"
            } else {
                ""
            };
            fail(&[row.line], format!("{} {cause}{hint}", column.role))
        };
        let text = match (&self.form, split_unit(cell)) {
            (Form::Quantities(unit), Some((number, own))) if own == unit => number,
            // A zero needs no unit.
            (Form::Quantities(unit), own)
                if own.is_some() || parse(cell, decimal).is_ok_and(|value| !value.is_zero()) =>
            {
                return wrong(format!(
                    "is {}, but the column's unit is {}",
                    quote(cell),
                    quote(unit)
                ));
            }
            (Form::Seasons, _) if !is_gap(cell) => match first_of_two_years(cell) {
                Some(year) => year.into(),
                None => {
                    return wrong(format!(
                        "is {}, not a pair of years like the others",
                        quote(cell)
                    ));
                }
            },
            _ => cell.into(),
        };
        let is_padded = |part: &str| {
            part.len() > 1
                && part.starts_with('0')
                && part.bytes().all(|byte| byte.is_ascii_digit())
        };
        if column.role == "x"
            && text.contains('/')
            && is_number(&text)
            && (column.names_dates || text.split('/').any(is_padded))
        {
            return wrong(format!(
                "is {}, which looks like a date without a year; add the year",
                quote(cell)
            ));
        }
        if !decimal
            .and_then(|mark| plain(&text, mark))
            .is_some_and(|text| self.numbers.push_text(&text))
        {
            match parse(&text, decimal) {
                Ok(value) => self.numbers.push(value),
                Err(cause) => return wrong(cause),
            }
        }
        Ok(())
    }

    /// The numbers, whose rows are on `lines`, and their axis if they are dates or times.
    pub fn finish(
        mut self,
        lines: &[usize],
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<(Decimals, Option<Axis>)> {
        let (role, name) = (self.column.role, quote(&self.column.label));
        let cells = match &self.form {
            Form::Numbers => return Ok((self.numbers, None)),
            Form::Stamps(cells) => cells,
            Form::Quantities(unit) => {
                notes.push(format!(
                    "column {name} is in {}, and its numbers are read as they stand",
                    quote(unit)
                ));
                return Ok((self.numbers, None));
            }
            Form::Seasons => {
                notes.push(format!(
                    "each pair of years in column {name} is read as its first"
                ));
                return Ok((self.numbers, None));
            }
        };
        let (stamps, order) = read_stamps(role, cells, lines, options.dates)?;
        let (axis, has_offset) = (Axis::of(&stamps, order), stamps[0].offset.is_some());
        for ((stamp, cell), line) in stamps.iter().zip(cells).zip(lines) {
            let Some(text) = axis
                .number(stamp)
                .filter(|_| stamp.offset.is_some() == has_offset)
            else {
                return fail(
                    &[*line],
                    format!(
                        "{role} is {}, but only some cells have a date or an offset from UTC",
                        quote(cell)
                    ),
                );
            };
            if !self.numbers.push_text(&text) {
                self.numbers.push(
                    parse(&text, None)
                        .or_else(|cause| fail(&[*line], format!("{role} {cause}")))?,
                );
            }
        }
        // `Jan-24` may be a day, and then the next one would seem to be years later.
        let is_short =
            stamps[0].is_month && cells[0].bytes().filter(u8::is_ascii_digit).count() == 2;
        if is_short
            && self
                .numbers
                .nearest()
                .windows(2)
                .any(|pair| (pair[1] - pair[0]).abs() >= 12.0)
        {
            return fail(
                &lines[..1],
                format!(
                    "{} may be a day or a month; write the year in full",
                    quote(&cells[0])
                ),
            );
        }
        let (first, unit) = (
            &axis.show(&self.numbers.nearest()[..1])[0],
            axis.unit_name(),
        );
        notes.push(match role {
            "x" => format!(
                "x is a date or a time, from {} = {first}; slopes and integrals count in {unit}s",
                quote(&cells[0])
            ),
            _ => format!(
                "column {name} holds times, from {} = {first}, which are read in seconds",
                quote(&cells[0])
            ),
        });
        Ok((self.numbers, Some(axis)))
    }
}

/// Whether a column of numbers, such as `2024/01` or `20240131`, is one of dates.
fn are_dates(column: &Column, rows: &[&Row], options: &Options) -> Result<bool> {
    let cells = || rows.iter().map(|row| row.cell(column.index));
    let dates = cells()
        .filter(|cell| Stamp::in_any_order(cell).is_some())
        .count();
    let Some(first) = cells().next().filter(|_| 2 * dates > rows.len()) else {
        return Ok(false);
    };
    if column.names_dates || options.dates.is_some() {
        // Some years with decimals look like `2024.01`.
        return Ok(dates == rows.len() || !first.contains('.'));
    }
    if !first.contains('/') {
        return Ok(first.len() == 8 && dates == rows.len() && dates > 2);
    }
    if cells().any(|cell| cell.starts_with('0') || cell.contains("/0")) {
        return Ok(true);
    }
    let fix = "say which with --dates ymd or --dates none";
    fail(
        &[rows[0].line],
        format!("{} may be a month or a fraction; {fix}", quote(first)),
    )
}

/// The cells in the one order of day, month and year in which all are dates and, if that leaves a choice,
/// are sorted.
fn read_stamps(
    role: &str,
    cells: &[String],
    lines: &[usize],
    asked: Option<DateOrder>,
) -> Result<(Vec<Stamp>, DateOrder)> {
    let (mut readings, mut furthest) = (Vec::<(Vec<Stamp>, DateOrder)>::new(), 0);
    for order in ORDERS
        .into_iter()
        .filter(|order| asked.is_none_or(|asked| asked == *order || asked == DateOrder::None))
    {
        let stamps: Vec<_> = cells
            .iter()
            .map_while(|cell| Stamp::parse(cell, order))
            .collect();
        furthest = furthest.max(stamps.len());
        if stamps.len() == cells.len() && readings.iter().all(|reading| reading.0 != stamps) {
            let is_only = stamps.iter().all(|stamp| !stamp.follows_order);
            readings.push((stamps, order));
            if is_only {
                break;
            }
        }
    }
    let is_sorted = |stamps: &[Stamp]| {
        let moments = || stamps.iter().map(|stamp| (stamp.date, stamp.time));
        moments().is_sorted() || moments().rev().is_sorted()
    };
    if readings.iter().any(|reading| is_sorted(&reading.0)) {
        readings.retain(|reading| is_sorted(&reading.0));
    }
    if let [(one, _), (other, _), ..] = &readings[..] {
        let k = (0..cells.len()).find(|&k| one[k] != other[k]).unwrap_or(0);
        let [one, other] = [one, other].map(|stamps| stamps[k].date.unwrap_or_default());
        let fix = "say which with --dates dmy, --dates mdy or --dates ymd";
        return fail(
            &[lines[k]],
            format!("{} may be {one} or {other}; {fix}", quote(&cells[k])),
        );
    }
    readings.pop().map_or_else(
        || {
            let cell = &cells[furthest];
            let hint = if is_gap(cell) || is_missing(cell) {
                "; --skip-missing passes over such rows"
            } else {
                " like the others"
            };
            fail(
                &[lines[furthest]],
                format!("{role} is {}, not a date or a time{hint}", quote(cell)),
            )
        },
        Ok,
    )
}
