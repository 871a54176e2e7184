//! Where the table begins, and which row names its columns.

use super::cells::{Row, Rows, SAMPLE, SPACES};
use super::columns::{self, Columns};
use super::error::{Result, fail, quote};
use super::kinds::{Kind, is_value};
use super::numbers::{is_missing, is_number};
use super::options::Options;

pub(super) struct Layout<'a> {
    pub separator: u8,
    /// The first rows of data.
    pub sample: Vec<Row<'a>>,
    pub columns: Columns,
    pub notes: Vec<String>,
    model: Model,
}

/// The line that sets the table's width.
#[derive(Clone, Copy)]
struct Model {
    line: usize,
    width: usize,
    is_header: bool,
}

/// The first rows of a file that are not asides.
struct Top<'a> {
    rows: Vec<Row<'a>>,
    /// How many values each has. A date, a time or a quantity counts only in a column of such, since a
    /// title or a name may look like one.
    values: Vec<usize>,
    separator: u8,
}

impl<'a> Layout<'a> {
    pub fn find(text: &'a str, separator: u8, options: &Options) -> Result<Self> {
        let first_rows = Rows::new(text, separator)
            .take(SAMPLE)
            .collect::<Result<Vec<_>>>()?;
        let (asides, rows): (Vec<_>, Vec<_>) = first_rows.into_iter().partition(Row::is_aside);
        let top = Top::new(rows, separator);
        let (rows, certain) = (&top.rows, top.certain_header(options));
        let Some(full) = top.first_full(certain.map_or(0, |k| k + 1)) else {
            return top.no_table(certain);
        };
        let mut start = certain.map_or_else(|| top.first_of_data(full), |k| k + 1);
        start += (start..full).take_while(|k| !top.may_be_data(*k)).count();
        let width = rows[full].width();
        let remark = asides
            .iter()
            .rfind(|row| row.line < rows[start].line && row.is_comment());
        let remark = remark
            .map(|row| row.uncommented(width))
            .filter(|row| row.width() == width && !row.cells().any(is_number));
        let header = certain
            .map(|k| &rows[k])
            .or_else(|| top.header_above(start, width))
            .or(remark.as_ref());

        let is_header = |k: usize| header.is_some_and(|header| header.line == rows[k].line);
        let passed = (0..start)
            .rfind(|&k| rows[k].cells().any(is_number) && (certain.is_none() || !is_header(k)));
        let mut notes: Vec<_> = passed
            .map(|k| {
                format!(
                    "line {} is not read as data, though it holds a number",
                    rows[k].line
                )
            })
            .into_iter()
            .collect();
        let model = match header {
            Some(header) => Model {
                line: header.line,
                width: header.width(),
                is_header: true,
            },
            None => Model {
                line: rows[full].line,
                width,
                is_header: false,
            },
        };
        model.check(&rows[full], separator, || false)?;
        let table = columns::Table {
            header,
            rows: &rows[start..],
            width: model.width,
            line: model.line,
        };
        let columns = table.choose(options, &mut notes)?;
        Ok(Self {
            separator,
            sample: rows[start..].to_vec(),
            columns,
            notes,
            model,
        })
    }

    /// A row that is wider than the table, or that cannot be lined up with it, would be misread.
    #[inline]
    pub fn check_width(&self, row: &Row) -> Result<()> {
        self.model.check(row, self.separator, || {
            self.columns
                .all()
                .any(|column| !is_value(row.cell(column.index)))
        })
    }
}

impl Model {
    /// A short row that `lacks_a_value` is left to be reported for that.
    #[inline]
    fn check(self, row: &Row, separator: u8, lacks_a_value: impl Fn() -> bool) -> Result<()> {
        let (
            Self {
                line,
                width,
                is_header,
            },
            found,
        ) = (self, row.width());
        if found == width || found < width && (is_header && separator != SPACES || lacks_a_value())
        {
            return Ok(());
        }
        let hint = if separator == b',' {
            "; with decimal commas, separate the columns by semicolons"
        } else {
            ""
        };
        fail(
            &[row.line],
            format!("the row has {found} cells, but line {line} has {width}{hint}"),
        )
    }
}

impl<'a> Top<'a> {
    fn new(mut rows: Vec<Row<'a>>, separator: u8) -> Self {
        let full: Vec<_> = rows.iter().filter(|row| row.values() >= 2).collect();
        let width = full.last().map_or(0, |row| row.width());
        let kinds: Vec<_> = (0..width.min(SAMPLE))
            .map(|k| Kind::of_column(full.iter().map(|row| row.cell(k))))
            .collect();
        let count = |row: &Row| {
            let counts = |(k, cell): &(usize, &str)| match Kind::of(cell) {
                Kind::Text => false,
                kind => kind == Kind::Number || kinds.get(*k) == Some(&kind),
            };
            row.cells().enumerate().filter(counts).count()
        };
        let values: Vec<usize> = rows.iter().map(count).collect();
        // Between spaces, a date and its time are two cells, which may have one name.
        if let Some(k) = kinds
            .windows(2)
            .position(|pair| pair == [Kind::Date, Kind::Clock])
            .filter(|_| separator == SPACES)
        {
            let names = rows
                .iter_mut()
                .zip(&values)
                .filter(|(row, values)| **values == 0 && row.width() + 1 == width);
            names.for_each(|(row, _)| row.cells.insert(k + 1, "".into()));
        }
        Self {
            rows,
            values,
            separator,
        }
    }

    fn first_full(&self, from: usize) -> Option<usize> {
        (from..self.rows.len()).find(|&k| self.values[k] >= 2)
    }

    /// Whether a row above the first full one may be a damaged row of data.
    fn may_be_data(&self, k: usize) -> bool {
        self.values[k] > 0 || self.rows[k].cells().any(is_missing)
    }

    /// A row with known or requested names. Lines of export details may hold numbers too, but a header
    /// further down is taken only if no line above it looks wholly like data.
    fn certain_header(&self, options: &Options) -> Option<usize> {
        let is_plain_data = |k: usize| {
            self.values[k] >= 2
                && self.rows[k].cells().filter(|cell| !cell.is_empty()).count() == self.values[k]
        };
        let lines_up = |k: usize| {
            self.separator != SPACES
                || self
                    .first_full(k + 1)
                    .is_none_or(|full| self.rows[full].width() == self.rows[k].width())
        };
        let candidates = (0..self.rows.len()).take_while(|k| !is_plain_data(*k));
        candidates
            .filter(|&k| columns::names_columns(&self.rows[k], options) && lines_up(k))
            .take(20)
            .last()
    }

    /// The row of names among the two above the data, of which the other may hold units.
    fn header_above(&self, start: usize, width: usize) -> Option<&Row<'a>> {
        let fits = |row: &&Row| match self.separator {
            SPACES => row.width() == width,
            _ => row.cells().filter(|cell| !cell.is_empty()).count() >= 2,
        };
        let is_units = |row: &Row| {
            row.cells()
                .all(|cell| cell.is_empty() || cell.starts_with(['(', '[']))
        };
        let above = || {
            self.rows[..start]
                .iter()
                .rev()
                .take(2)
                .filter(fits)
                .filter(|row| !is_units(row))
        };
        // Details of an export, such as "Saved,2024-01-01,12:00", are no names.
        let is_details = |row: &Row| {
            row.cells()
                .any(|cell| matches!(Kind::of(cell), Kind::Date | Kind::Clock))
        };
        above()
            .find(|row| row.width() >= width && !is_details(row))
            .or(above().next())
    }

    /// Without a header of known names: the first of the rows, up to `full`, that must count as data.
    fn first_of_data(&self, full: usize) -> usize {
        let rows = &self.rows;
        let run = (0..full).rev().take_while(|k| self.may_be_data(*k)).count();
        let is_word = |cell: &str| {
            cell.starts_with(char::is_alphabetic)
                && !is_missing(cell)
                && (self.separator == SPACES || !cell.contains(|c: char| c.is_ascii_digit()))
        };
        let is_under_header = run < full && rows[full - run - 1].width() == rows[full].width();
        // Such as "Table 1", or "Rows,12" among the details of an export.
        let titles = rows[full - run..full]
            .iter()
            .take_while(|row| !is_under_header && is_word(row.cell(0)))
            .count();
        full - run + titles
    }

    fn no_table<T>(&self, header: Option<usize>) -> Result<T> {
        let first = header.map_or(0, |k| k + 1);
        let damaged = (first..self.rows.len()).find(|k| self.may_be_data(*k));
        let Some(row) = self.rows.get(damaged.unwrap_or(first.max(1))) else {
            return fail(
                &[],
                "there are no rows of numbers, and a curve needs at least two points",
            );
        };
        let cause = match (0..row.width().max(2)).position(|k| !is_value(row.cell(k))) {
            Some(k) if !row.cell(k).is_empty() => format!("{} is not a number", quote(row.cell(k))),
            Some(k) => format!("column {} is empty or missing", k + 1),
            None => "the row cannot be read".into(),
        };
        fail(
            &[row.line],
            format!("{cause}, and no row has two numbers, for x and y"),
        )
    }
}
