//! The points of a data file.

use knotary_algebra::Rational;
use knotary_spline::Decimals;

use super::axis::Axis;
use super::cells::{Row, Rows, separator};
use super::columns::Column;
use super::error::{Result, fail, name_some_lines, quote};
use super::layout::Layout;
use super::numbers::{Marks, split_unit};
use super::options::{Decimal, Options};
use super::text::decode;
use super::totals::{Totals, ends_with_sum};
use super::values::Values;

/// What a data file holds.
#[derive(Clone, Debug)]
pub struct Data {
    /// One for each column of y.
    pub series: Vec<Series>,
    /// The name of the column of x.
    pub x_name: String,
    /// What x stands for, if it is a date or a time.
    pub axis: Option<Axis>,
    /// The choices that the reader made and a user should know of.
    pub notes: Vec<String>,
}

/// The points of one column of y, exactly as typed, with x rising.
#[derive(Clone, Debug)]
pub struct Series {
    /// The name of the column.
    pub name: String,
    /// The values of x.
    pub x: Decimals,
    /// The values of y.
    pub y: Decimals,
    /// The slopes, if the file gives them.
    pub slopes: Option<Vec<Rational>>,
    /// The line of the file, from 1, that each point is on.
    pub lines: Vec<usize>,
}

impl Data {
    /// Reads the bytes of a file. It never guesses where a wrong guess would change a number.
    pub fn read(bytes: &[u8], options: &Options) -> Result<Self> {
        let text = decode(bytes)?;
        let layout = Layout::find(&text, separator(&text), options)?;
        let mut reader = Reader {
            text: &text,
            layout: &layout,
            options,
            decimal: options.decimal.map(Some),
            notes: layout.notes.clone(),
        };
        let (mut series, mut axes) = (Vec::new(), Vec::new());
        for column in &layout.columns.y {
            let (points, axis) = reader.series(column)?;
            series.push(points);
            axes.push(axis);
        }
        if axes
            .iter()
            .any(|axis| axis.map(|axis| axis.label()) != axes[0].map(|axis| axis.label()))
        {
            return fail(
                &[],
                "the rows left for each column of y write their dates differently; fit the columns one at a time",
            );
        }
        let mut notes = Vec::new();
        for note in reader.notes {
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        Ok(Self {
            series,
            x_name: layout.columns.x.label.clone(),
            axis: axes[0],
            notes,
        })
    }
}

struct Reader<'a> {
    text: &'a str,
    layout: &'a Layout<'a>,
    options: &'a Options,
    /// The decimal mark, once a cell has raised the question. It may be either, cell by cell.
    decimal: Option<Option<Decimal>>,
    notes: Vec<String>,
}

impl Reader<'_> {
    fn is_data(&self, row: &Row) -> bool {
        row.line >= self.layout.sample[0].line && !row.is_aside()
    }

    fn series(&mut self, y_column: &Column) -> Result<(Series, Option<Axis>)> {
        let (layout, options) = (self.layout, self.options);
        let columns = [&layout.columns.x, y_column]
            .into_iter()
            .chain(&layout.columns.slope);
        let mut values = columns
            .map(|column| Values::new(column, &layout.sample, options))
            .collect::<Result<Vec<_>>>()?;
        let (mut lines, mut skipped, mut totals) = (Vec::new(), Vec::new(), Totals::default());
        let (mut rows, mut row) = (Rows::new(self.text, layout.separator), Row::default());
        let (decimal, mut lacks_label) = (self.decimal.unwrap_or(Some(Decimal::Point)), false);
        while rows.read(&mut row)? {
            if !self.is_data(&row)
                || totals.passes_over(
                    &row,
                    [layout.columns.x.index, y_column.index],
                    values[1].numbers.nearest(),
                    &rows,
                )
            {
                continue;
            }
            layout.check_width(&row)?;
            if options.skip_missing && values.iter().any(|values| values.is_gap(&row)) {
                skipped.push(row.line);
                continue;
            }
            for column in &mut values {
                if column.push_plain(&row, decimal) {
                    continue;
                }
                if self.decimal.is_none() {
                    self.decimal = Some(self.find_decimal_mark()?);
                    if self.decimal != Some(decimal) {
                        return self.series(y_column);
                    }
                }
                column.push(&row, decimal)?;
            }
            lines.push(row.line);
            lacks_label = row.cell(0).is_empty();
        }
        self.notes.extend(totals.notes());
        self.note_skipped(&skipped, y_column);
        if lines.len() < 2 {
            let found = match lines.len() {
                0 => format!("column {} has no point", quote(&y_column.label)),
                _ => "there is only one point".into(),
            };
            return fail(&lines, format!("{found}, and a curve needs at least two"));
        }
        let mut finished = values
            .into_iter()
            .map(|values| values.finish(&lines, options, &mut self.notes))
            .collect::<Result<Vec<_>>>()?;
        let slopes = finished.get(2).map(|(slopes, _)| slopes.to_vec());
        let ((y, _), (x, axis)) = (finished.remove(1), finished.remove(0));
        let mut series = Series {
            name: y_column.label.clone(),
            x,
            y,
            slopes,
            lines,
        };
        if axis.is_none() {
            self.check_last_row(&mut series, lacks_label);
        }
        series.put_in_order(axis)?;
        Ok((series, axis))
    }

    /// Looks at every cell that will be read.
    fn find_decimal_mark(&self) -> Result<Option<Decimal>> {
        let mut marks = Marks::default();
        for row in Rows::new(self.text, self.layout.separator)
            .flatten()
            .filter(|row| self.is_data(row))
        {
            for cell in self
                .layout
                .columns
                .all()
                .map(|column| row.cell(column.index))
            {
                marks.observe(
                    &split_unit(cell).map_or(cell.into(), |parts| parts.0),
                    row.line,
                );
            }
        }
        marks.decide(self.layout.separator)
    }

    fn note_skipped(&mut self, skipped: &[usize], y_column: &Column) {
        if !skipped.is_empty() {
            let verb = if skipped.len() == 1 { "is" } else { "are" };
            let column = match self.layout.columns.y.len() {
                1 => String::new(),
                _ => format!(" for column {}", quote(&y_column.label)),
            };
            self.notes.push(format!(
                "{} {verb} skipped{column}, as a number is missing",
                name_some_lines(skipped)
            ));
        }
    }

    /// A last row of sums that does not say so is a total if it alone has no label. Otherwise it is noted.
    fn check_last_row(&mut self, series: &mut Series, lacks_label: bool) {
        if !ends_with_sum(series.x.nearest()) || !ends_with_sum(series.y.nearest()) {
            return;
        }
        let count = series.lines.len() - 1;
        let (line, mut labelled) = (series.lines[count], self.layout.sample.iter().take(count));
        if lacks_label && labelled.all(|row| !row.cell(0).is_empty()) {
            series.x.truncate(count);
            series.y.truncate(count);
            series.lines.truncate(count);
            series
                .slopes
                .iter_mut()
                .for_each(|slopes| slopes.truncate(count));
            self.notes.push(format!(
                "line {line} is passed over, as it holds the sums of the rows above"
            ));
        } else if series.x.nearest()[0] != 0.0 || count > 3 {
            // Four even steps from 0 end with their sum, and so does anything in proportion to them.
            self.notes.push(format!("line {line} holds the sums of the rows above; if it is a total, label it so or remove it"));
        }
    }
}

impl Series {
    /// Reverses the points if x falls throughout. Otherwise it must rise throughout.
    fn put_in_order(&mut self, axis: Option<Axis>) -> Result<()> {
        let (x, lines) = (&self.x, &self.lines);
        let falls = x.compare(x.len() - 1, 0).is_lt();
        let is_wrong = |i: &usize| {
            if falls {
                x.compare(*i, i + 1).is_le()
            } else {
                x.compare(*i, i + 1).is_ge()
            }
        };
        if let Some(i) = (0..x.len() - 1).find(is_wrong) {
            let show = |k: usize| {
                axis.map_or_else(
                    || x.get(k).to_decimal(17),
                    |axis| axis.show(&[x.nearest()[k]]).remove(0),
                )
            };
            return match (0..=i).find(|k| x.compare(*k, i + 1).is_eq()) {
                Some(k) => fail(
                    &[lines[k], lines[i + 1]],
                    format!(
                        "x = {} is repeated; each x can have only one point",
                        show(k)
                    ),
                ),
                None => fail(
                    &lines[i..i + 2],
                    format!(
                        "x is out of order ({}, then {}); sort the rows by x, rising or falling",
                        show(i),
                        show(i + 1)
                    ),
                ),
            };
        }
        if falls {
            self.x.reverse();
            self.y.reverse();
            self.lines.reverse();
            self.slopes.iter_mut().for_each(|slopes| slopes.reverse());
        }
        Ok(())
    }
}
