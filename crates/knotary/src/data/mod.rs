//! Data files, as people save them.

mod cells;
mod layout;
mod numbers;
#[cfg(test)]
mod tests;

use knotary_algebra::Rational;

use layout::Layout;

/// The largest data file, in bytes.
pub const MAX_BYTES: usize = 128 << 20;
/// The most lines with text in a data file.
const MAX_LINES: usize = 2_000_000;
/// The longest line, in bytes.
const MAX_LINE: usize = 100_000;

/// The mark between a number's whole part and its decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// What the reader need not work out for itself. A column is a name, or a number from 1.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Reading the data", about = None, long_about = None)]
#[non_exhaustive]
pub struct Options {
    /// The column of x: its name, or its number from 1
    #[arg(long, value_name = "COLUMN")]
    pub x_column: Option<String>,
    /// The column of y
    #[arg(long, value_name = "COLUMN")]
    pub y_column: Option<String>,
    /// The column of slopes, or `none` to ignore one
    #[arg(long, value_name = "COLUMN")]
    pub slope_column: Option<String>,
    /// The decimal mark, where the file leaves it in doubt
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Decimal>,
}

/// The points of a data file, exactly as typed, with x rising.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Data {
    /// The values of x.
    pub x: Vec<Rational>,
    /// The values of y.
    pub y: Vec<Rational>,
    /// The slopes, if the file gives them.
    pub slopes: Option<Vec<Rational>>,
    /// The line of the file, from 1, that each point is on.
    pub lines: Vec<usize>,
    /// The names of the columns of x and y.
    pub names: [String; 2],
    /// The choices that the reader made and a user should know of.
    pub notes: Vec<String>,
}

/// Why a data file cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{cause}", if lines.is_empty() { String::new() } else { name_lines(lines) + ": " })]
#[non_exhaustive]
pub struct Error {
    /// The lines at fault, from 1. Empty if the fault is in the whole file.
    pub lines: Vec<usize>,
    /// What is wrong.
    pub cause: String,
}

type Result<T> = std::result::Result<T, Error>;

fn fail<T>(lines: &[usize], cause: impl Into<String>) -> Result<T> {
    Err(Error {
        lines: lines.to_vec(),
        cause: cause.into(),
    })
}

/// Such as "lines 3, 4 and 5".
pub(crate) fn name_lines(lines: &[usize]) -> String {
    let mut lines = lines.to_vec();
    lines.sort_unstable();
    let numbers: Vec<_> = lines.iter().map(usize::to_string).collect();
    match numbers.split_last() {
        Some((last, [])) => format!("line {last}"),
        Some((last, others)) => format!("lines {} and {last}", others.join(", ")),
        None => String::new(),
    }
}

/// A user's text, cut short, in back quotes.
fn quote(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!(
        "`{}{}`",
        start.replace(['\n', '\t'], " "),
        if start.len() < text.len() { "…" } else { "" }
    )
}

impl Data {
    /// Reads the bytes of a file. It never guesses where a wrong guess would change a number.
    pub fn read(bytes: &[u8], options: &Options) -> Result<Self> {
        let text = cells::decode(bytes)?;
        let separator = cells::separator(&text)?;
        let text = cells::prepare(text, separator);
        let layout = Layout::find(&text, separator, options)?;
        let rows = || {
            cells::rows(&text, separator)
                .filter(|row| row.line >= layout.first_line && !row.is_aside())
        };

        let mut marks = numbers::Marks::default();
        for row in rows() {
            layout.check_width(&row, separator)?;
            layout
                .columns
                .iter()
                .for_each(|column| marks.observe(row.cell(column.index), row.line));
        }
        let decimal = options
            .decimal
            .map_or_else(|| marks.decide(separator), |mark| Ok(Some(mark)))?;

        let (mut values, mut lines) = (vec![Vec::new(); layout.columns.len()], Vec::new());
        for row in rows() {
            for (column, values) in layout.columns.iter().zip(&mut values) {
                match numbers::parse(row.cell(column.index), decimal) {
                    Ok(value) => values.push(value),
                    Err(cause) => return fail(&[row.line], format!("{} {cause}", column.role)),
                }
            }
            lines.push(row.line);
        }
        if lines.len() < 2 {
            return fail(
                &lines,
                "there is only one point, and a curve needs at least two",
            );
        }
        if is_falling(&values[0], &lines)? {
            values.iter_mut().for_each(|column| column.reverse());
            lines.reverse();
        }
        let names = [0, 1].map(|k| layout.columns[k].label.clone());
        let mut values = values.into_iter();
        let (x, y) = (
            values.next().unwrap_or_default(),
            values.next().unwrap_or_default(),
        );
        Ok(Self {
            x,
            y,
            slopes: values.next(),
            lines,
            names,
            notes: layout.notes,
        })
    }
}

/// Whether x falls throughout. Otherwise it must rise throughout.
fn is_falling(x: &[Rational], lines: &[usize]) -> Result<bool> {
    let falls = x[x.len() - 1] < x[0];
    let Some(i) = x.windows(2).position(|pair| {
        if falls {
            pair[0] <= pair[1]
        } else {
            pair[0] >= pair[1]
        }
    }) else {
        return Ok(falls);
    };
    if let Some(earlier) = x[..=i].iter().position(|value| *value == x[i + 1]) {
        let cause = format!(
            "x = {} is repeated; each x can have only one point",
            x[earlier].to_decimal(17)
        );
        return fail(&[lines[earlier], lines[i + 1]], cause);
    }
    let (from, to) = (x[i].to_decimal(17), x[i + 1].to_decimal(17));
    fail(
        &lines[i..i + 2],
        format!("x is out of order ({from}, then {to}); sort the rows by x, rising or falling"),
    )
}
