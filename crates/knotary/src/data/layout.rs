//! Where the table begins, and which of its columns are x, y and the slope.

use super::cells::{Row, SAMPLE, SPACES, rows};
use super::numbers::{is_missing, is_number};
use super::{Options, Result, fail, quote};

/// The names by which a column is known, best first, without case, units or a subscript `_i`.
const X_NAMES: [&str; 4] = ["x", "t", "time", "year"];
const Y_NAMES: [&str; 4] = ["y", "f", "fx", "value"];
const SLOPE_NAMES: [&str; 10] = [
    "slope",
    "slopes",
    "derivative",
    "dy/dx",
    "dydx",
    "df/dx",
    "y'",
    "f'",
    "yprime",
    "d",
];
/// Columns that only count the rows.
const COUNTER_NAMES: [&str; 7] = ["", "i", "id", "index", "no", "row", "unnamed: 0"];

pub(super) struct Column {
    pub index: usize,
    /// What a message calls it.
    pub role: &'static str,
    pub label: String,
}

pub(super) struct Layout {
    pub first_line: usize,
    /// x, y and perhaps the slope.
    pub columns: Vec<Column>,
    pub notes: Vec<String>,
    /// The line that sets the table's width, that width, and whether it is a header.
    model: (usize, usize, bool),
}

fn key(name: &str) -> String {
    let name = name
        .split(['(', '['])
        .next()
        .unwrap_or("")
        .trim()
        .to_lowercase()
        .replace('′', "'");
    name.trim_end_matches("_i").trim_end_matches('.').into()
}

fn position(header: &Row, names: &[&str]) -> Option<usize> {
    names
        .iter()
        .find_map(|name| header.cells().position(|cell| key(cell) == *name))
}

/// The column that a flag names: by its exact name, else by its name without case or units.
fn named(header: &Row, wanted: &str) -> Option<usize> {
    let loosely = |cell: &str| {
        cell.to_lowercase() == wanted.to_lowercase() || key(cell) == wanted.to_lowercase()
    };
    header
        .cells()
        .position(|cell| cell == wanted)
        .or_else(|| header.cells().position(loosely))
}

/// Whether a row above the first full one may be a damaged row of data.
fn may_be_data(row: &Row) -> bool {
    row.numbers() > 0 || row.cells().any(is_missing)
}

impl Layout {
    pub fn find(text: &str, separator: u8, options: &Options) -> Result<Self> {
        let (comments, rows): (Vec<_>, Vec<_>) =
            rows(text, separator).take(SAMPLE).partition(Row::is_aside);
        let names_columns = |row: &Row| {
            let mut wanted = [&options.x_column, &options.y_column]
                .into_iter()
                .flatten()
                .filter(|name| !is_number(name));
            wanted.any(|name| named(row, name).is_some())
                || position(row, &X_NAMES).is_some() && position(row, &Y_NAMES).is_some()
        };
        // Lines of export details may hold numbers too, but a header further down is taken only if
        // no line above it looks wholly like data.
        let is_plain_data = |row: &Row| {
            row.numbers() >= 2 && row.cells().all(|cell| cell.is_empty() || is_number(cell))
        };
        let first_full = |from: usize| (from..rows.len()).find(|&k| rows[k].numbers() >= 2);
        let certain = rows
            .iter()
            .take_while(|row| !is_plain_data(row))
            .enumerate()
            .filter(|(k, row)| {
                let width = first_full(k + 1).map(|full| rows[full].width());
                names_columns(row)
                    && (separator != SPACES || width.is_none_or(|width| width == row.width()))
            });
        let certain = certain.map(|(k, _)| k).take(20).last();
        let Some(full) = first_full(certain.map_or(0, |k| k + 1)) else {
            return no_table(&rows, certain);
        };

        let mut start = certain.map_or_else(|| first_of_data(&rows, full, separator), |k| k + 1);
        start += rows[start..full]
            .iter()
            .take_while(|row| !may_be_data(row))
            .count();
        let width = rows[full].width();
        let fits = |row: &Row| {
            if separator == SPACES {
                row.width() == width
            } else {
                row.cells().filter(|c| !c.is_empty()).count() >= 2
            }
        };
        let is_units = |row: &Row| {
            row.cells()
                .all(|cell| cell.is_empty() || cell.starts_with(['(', '[']))
        };
        let remark = comments
            .iter()
            .rfind(|row| row.line < rows[start].line && row.is_comment())
            .map(Row::uncommented);
        let header = certain.map(|k| &rows[k]).or_else(|| {
            let above = || {
                rows[..start]
                    .iter()
                    .rev()
                    .take(2)
                    .filter(|row| fits(row) && !is_units(row))
            };
            let above = above().find(|row| row.width() >= width).or(above().next());
            above.or(remark
                .as_ref()
                .filter(|row| row.width() == width && row.numbers() == 0))
        });

        let mut notes = Vec::new();
        let is_header = |row: &Row| header.is_some_and(|header| header.line == row.line);
        if let Some(row) = rows[..start]
            .iter()
            .rfind(|row| row.numbers() > 0 && (certain.is_none() || !is_header(row)))
        {
            notes.push(format!(
                "line {} is not read as data, though it holds a number",
                row.line
            ));
        }
        let model = header.map_or((rows[full].line, width, false), |header| {
            (header.line, header.width(), true)
        });
        let layout = Self {
            first_line: rows[start].line,
            columns: Vec::new(),
            notes,
            model,
        };
        layout.check_width(&rows[full], separator)?;
        layout.with_columns(header, &rows[full], options)
    }

    /// A row that is wider than the table, or that cannot be lined up with it, would be misread.
    pub fn check_width(&self, row: &Row, separator: u8) -> Result<()> {
        let ((line, width, has_header), found) = (self.model, row.width());
        let lacks_a_number = self
            .columns
            .iter()
            .any(|column| !is_number(row.cell(column.index)));
        if found == width || found < width && (has_header && separator != SPACES || lacks_a_number)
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

    fn with_columns(
        mut self,
        header: Option<&Row>,
        sample: &Row,
        options: &Options,
    ) -> Result<Self> {
        let width = self.model.1;
        let chosen = |flag: &Option<String>| {
            let Some(wanted) = flag.as_deref().map(str::trim) else {
                return Ok(None);
            };
            let by_number = wanted
                .parse::<usize>()
                .ok()
                .filter(|k| (1..=width).contains(k))
                .map(|k| k - 1);
            if let Some(index) = by_number.or_else(|| named(header?, wanted)) {
                return Ok(Some(index));
            }
            let names = header.map(|header| {
                header
                    .cells()
                    .take(width.min(20))
                    .map(quote)
                    .collect::<Vec<_>>()
                    .join(", ")
            });
            let known = names.map_or(format!("there are {width}, without names"), |names| {
                format!("there are {names}")
            });
            fail(
                &[self.model.0],
                format!("there is no column {}; {known}", quote(wanted)),
            )
        };
        let known = |names: &[&str]| header.and_then(|header| position(header, names));
        let (mut x, mut y) = (chosen(&options.x_column)?, chosen(&options.y_column)?);
        let slope = match options.slope_column.as_deref() {
            Some("none") => None,
            Some(_) => chosen(&options.slope_column)?,
            None => known(&SLOPE_NAMES).filter(|&k| ![x, y].contains(&Some(k))),
        };
        // A column gives slopes unasked only if two others are left for x and y.
        let numeric: Vec<usize> = (0..width).filter(|&k| is_number(sample.cell(k))).collect();
        let slope = slope.filter(|k| {
            options.slope_column.is_some()
                || numeric.iter().filter(|other| *other != k).count() >= 2
        });

        // `x` beside `t` may well be a position in time, so one name alone settles only y.
        let is_free = |k: &usize, other: Option<usize>| Some(*k) != other && Some(*k) != slope;
        if y.is_none() && (x.is_some() || known(&X_NAMES).is_some() || known(&["y"]).is_some()) {
            y = known(&Y_NAMES).filter(|k| is_free(k, x));
        }
        if x.is_none() && y.is_some() {
            x = known(&X_NAMES).filter(|k| is_free(k, y));
        }
        let is_settled = x.is_some() && y.is_some();
        let is_counter = |k: &usize| {
            header.is_some_and(|header| COUNTER_NAMES.contains(&key(header.cell(*k)).as_str()))
        };
        let mut spare: Vec<usize> = numeric
            .iter()
            .copied()
            .filter(|k| is_free(k, x) && Some(*k) != y)
            .collect();
        let needed = usize::from(x.is_none()) + usize::from(y.is_none());
        if spare.iter().filter(|k| !is_counter(k)).count() >= needed {
            spare.retain(|k| !is_counter(k));
        }
        if header.is_none() && spare.len() > needed && needed == 2 {
            return fail(
                &[sample.line],
                format!(
                    "there are {} columns of numbers and no names; add a header such as `x,y,slope`, or choose with --x-column, --y-column and --slope-column",
                    numeric.len()
                ),
            );
        }
        let mut spare = spare.into_iter();
        let (Some(x), Some(y)) = (x.or_else(|| spare.next()), y.or_else(|| spare.next())) else {
            return fail(
                &[sample.line],
                "there are not enough columns of numbers for both x and y",
            );
        };
        if x == y || slope == Some(x) || slope == Some(y) {
            return fail(&[], "one column is chosen twice");
        }

        let name = |k: usize| {
            header
                .map(|header| header.cell(k))
                .filter(|name| !name.is_empty())
        };
        let describe = |k: usize| {
            name(k).map_or(format!("column {}", k + 1), |name| {
                format!("column {}", quote(name))
            })
        };
        if !is_settled && (width > 2 || x > y) {
            self.notes.push(format!(
                "x is {} and y is {}; choose others with --x-column and --y-column",
                describe(x),
                describe(y)
            ));
        }
        if let Some(slope) = slope.filter(|_| options.slope_column.is_none()) {
            self.notes.push(format!(
                "{} gives the slopes; --slope-column none ignores it",
                describe(slope)
            ));
        }
        let roles = [(Some(x), "x"), (Some(y), "y"), (slope, "the slope")];
        let column = |(index, role): (Option<usize>, &'static str)| {
            index.map(|index| Column {
                index,
                role,
                label: name(index).unwrap_or(role).into(),
            })
        };
        self.columns = roles.into_iter().filter_map(column).collect();
        Ok(self)
    }
}

/// Without a header of known names: the first of the rows, up to `full`, that must count as data.
fn first_of_data(rows: &[Row], full: usize, separator: u8) -> usize {
    let run = rows[..full]
        .iter()
        .rev()
        .take_while(|row| may_be_data(row))
        .count();
    let is_word = |cell: &str| {
        cell.starts_with(char::is_alphabetic)
            && !is_missing(cell)
            && (separator == SPACES || !cell.contains(|c: char| c.is_ascii_digit()))
    };
    let is_under_header = run < full && rows[full - run - 1].width() == rows[full].width();
    // Such as "Table 1", or "Rows,12" among the details of an export.
    let titles = rows[full - run..full]
        .iter()
        .take_while(|row| !is_under_header && is_word(row.cell(0)))
        .count();
    full - run + titles
}

fn no_table<T>(rows: &[Row], header: Option<usize>) -> Result<T> {
    let below = &rows[header.map_or(0, |k| k + 1)..];
    let Some(row) = below
        .iter()
        .find(|row| may_be_data(row))
        .or(below.get(usize::from(header.is_none())))
    else {
        return fail(
            &[],
            "there are no rows of numbers, and a curve needs at least two points",
        );
    };
    let cause = match (0..row.width().max(2)).position(|k| !is_number(row.cell(k))) {
        Some(k) if !row.cell(k).is_empty() => format!("{} is not a number", quote(row.cell(k))),
        Some(k) => format!("column {} is empty or missing", k + 1),
        None => "the row cannot be read".into(),
    };
    fail(
        &[row.line],
        format!("{cause}, and no row has two numbers, for x and y"),
    )
}
