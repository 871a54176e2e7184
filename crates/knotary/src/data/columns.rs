//! Which columns of a table are x, y and the slope.

use super::cells::Row;
use super::error::{Result, fail, quote};
use super::kinds::Kind;
use super::numbers::{is_number, parse, split_unit};
use super::options::Options;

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
/// Words that make a column one of those if its numbers go up by one.
const COUNTER_WORDS: [&str; 24] = [
    "row",
    "rows",
    "rowname",
    "rownames",
    "rowid",
    "rownum",
    "rownumber",
    "id",
    "idx",
    "index",
    "no",
    "nr",
    "num",
    "obs",
    "observation",
    "record",
    "line",
    "serial",
    "sn",
    "seq",
    "entry",
    "item",
    "unnamed",
    "№",
];
/// Words that name a column of dates.
const DATE_WORDS: [&str; 12] = [
    "date",
    "dates",
    "datetime",
    "timestamp",
    "month",
    "months",
    "quarter",
    "period",
    "datum",
    "fecha",
    "monat",
    "mois",
];

pub(super) struct Column {
    pub index: usize,
    /// What a message calls it.
    pub role: &'static str,
    pub label: String,
    pub kind: Kind,
    /// Whether its name says that it holds dates.
    pub names_dates: bool,
    /// Whether it holds dates whose times are in the next column.
    pub takes_next: bool,
}

pub(super) struct Columns {
    pub x: Column,
    pub y: Vec<Column>,
    pub slope: Option<Column>,
}

impl Columns {
    pub fn all(&self) -> impl Iterator<Item = &Column> {
        [&self.x].into_iter().chain(&self.y).chain(&self.slope)
    }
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

/// Whether a row holds a name that was asked for, or known names of both x and y.
pub(super) fn names_columns(row: &Row, options: &Options) -> bool {
    let flags = [&options.x_column, &options.y_column].into_iter().flatten();
    let mut wanted = flags
        .flat_map(|flag| flag.split(',').chain([flag.as_str()]))
        .map(str::trim);
    wanted.any(|name| !name.is_empty() && !is_number(name) && named(row, name).is_some())
        || position(row, &X_NAMES).is_some() && position(row, &Y_NAMES).is_some()
}

/// The top of a table.
pub(super) struct Table<'a> {
    pub header: Option<&'a Row<'a>>,
    /// The first rows of data.
    pub rows: &'a [Row<'a>],
    pub width: usize,
    /// The line of the header, or else of the first full row.
    pub line: usize,
}

impl Table<'_> {
    /// Follows the flags, then the names, then the order of the columns. It notes any choice of its own.
    pub fn choose(&self, options: &Options, notes: &mut Vec<String>) -> Result<Columns> {
        let kinds: Vec<_> = (0..self.width)
            .map(|k| Kind::of_column(self.cells(k)))
            .collect();
        let (x, mut y, slope) = self.asked_or_named(options, &kinds)?;
        let is_settled = x.is_some() && !y.is_empty();
        let is_spare = |k: &usize| !y.contains(k) && ![x, slope].contains(&Some(*k));
        let mut spare = self.candidates(
            &kinds,
            (0..self.width).filter(is_spare),
            usize::from(x.is_none()) + usize::from(y.is_empty()),
        );
        let has_choice = x.is_none()
            && y.is_empty()
            && spare.iter().filter(|k| kinds[**k] == Kind::Number).count() > 2;
        if self.header.is_none() && has_choice {
            let fix = "add a header such as `x,y,slope`, or choose with --x-column, --y-column and --slope-column";
            return fail(
                &[self.line],
                format!(
                    "there are {} columns of numbers and no names; {fix}",
                    spare.len()
                ),
            );
        }
        let mut x = x.or_else(|| self.likeliest_x(&kinds, &spare));
        let is_timed = |k: usize| {
            kinds[k..].starts_with(&[Kind::Date, Kind::Clock])
                && !y.contains(&(k + 1))
                && self.cells(k).all(|cell| !cell.contains(':'))
        };
        if options.x_column.is_none() {
            x = x.map(|k| if k > 0 && is_timed(k - 1) { k - 1 } else { k });
        }
        let takes_next = x.is_some_and(|k| {
            is_timed(k) && (!y.is_empty() || spare.iter().any(|other| ![k, k + 1].contains(other)))
        });
        spare.retain(|k| x.is_some_and(|x| *k != x && !(takes_next && *k == x + 1)));
        spare.sort_by_key(|k| matches!(kinds[*k], Kind::Date | Kind::Clock));
        y.extend(spare.first().filter(|_| y.is_empty()));
        let Some(x) = x.filter(|_| !y.is_empty()) else {
            return fail(
                &[self.rows[0].line],
                "there are not enough columns of numbers for both x and y",
            );
        };
        let mut all: Vec<_> = y.iter().chain(&slope).chain([&x]).collect();
        all.sort();
        if all.windows(2).any(|pair| pair[0] == pair[1]) {
            return fail(&[], "one column is chosen twice");
        }
        if !is_settled && (self.width > 2 + usize::from(takes_next) || x > y[0]) {
            let y: Vec<_> = y.iter().map(|k| self.describe(*k)).collect();
            notes.push(format!(
                "x is {} and y is {}; choose others with --x-column and --y-column",
                self.describe(x),
                y.join(", ")
            ));
        }
        if let Some(slope) = slope.filter(|_| options.slope_column.is_none()) {
            notes.push(format!(
                "{} gives the slopes; --slope-column none ignores it",
                self.describe(slope)
            ));
        }
        let column = |index: usize, role: &'static str| Column {
            index,
            role,
            label: self.name(index).map_or_else(
                || {
                    if role == "y" && y.len() > 1 {
                        format!("y{}", index + 1)
                    } else {
                        role.into()
                    }
                },
                Into::into,
            ),
            kind: kinds[index],
            names_dates: self.has_word(index, &DATE_WORDS),
            takes_next: takes_next && index == x,
        };
        Ok(Columns {
            x: column(x, "x"),
            y: y.iter().map(|k| column(*k, "y")).collect(),
            slope: slope.map(|k| column(k, "the slope")),
        })
    }

    /// The columns of x, y and the slope, as far as flags and names settle them.
    fn asked_or_named(
        &self,
        options: &Options,
        kinds: &[Kind],
    ) -> Result<(Option<usize>, Vec<usize>, Option<usize>)> {
        let mut x = options
            .x_column
            .as_deref()
            .map(|flag| self.find(flag))
            .transpose()?;
        let mut y = match &options.y_column {
            Some(flag) if self.find(flag).is_err() => flag
                .split(',')
                .map(|name| self.find(name))
                .collect::<Result<_>>()?,
            Some(flag) => vec![self.find(flag)?],
            None => Vec::new(),
        };
        // A column gives slopes unasked only if two others are left for x and y.
        let has_others = |k: usize| {
            (0..self.width)
                .filter(|other| *other != k && kinds[*other] != Kind::Text)
                .count()
                >= 2
        };
        let slope = match options.slope_column.as_deref() {
            Some("none") => None,
            Some(_) if y.len() > 1 => {
                return fail(&[], "a column of slopes can go with only one column of y");
            }
            Some(flag) => Some(self.find(flag)?),
            None => self
                .known(&SLOPE_NAMES)
                .filter(|k| x != Some(*k) && !y.contains(k) && y.len() < 2 && has_others(*k)),
        };
        if y.is_empty()
            && (x.is_some() || self.known(&X_NAMES).is_some() || self.known(&["y"]).is_some())
        {
            y.extend(
                self.known(&Y_NAMES)
                    .filter(|k| ![x, slope].contains(&Some(*k))),
            );
        }
        if x.is_none() && !y.is_empty() {
            x = self
                .known(&X_NAMES)
                .filter(|k| !y.contains(k) && slope != Some(*k));
        }
        Ok((x, y, slope))
    }

    /// The `spare` columns that hold values, less row counters and labels while `needed` others are left.
    fn candidates(
        &self,
        kinds: &[Kind],
        spare: impl Iterator<Item = usize>,
        needed: usize,
    ) -> Vec<usize> {
        // Dates that cannot be read must be reported, not passed over.
        let is_meant = |k: usize| {
            self.has_word(k, &DATE_WORDS)
                && k == 0
                && self.cells(k).all(|cell| cell.contains(char::is_numeric))
        };
        let mut found: Vec<_> = spare
            .filter(|&k| kinds[k] != Kind::Text || is_meant(k))
            .collect();
        let is_label = |k: usize| {
            let mut units = self.cells(k).filter_map(|cell| Some(split_unit(cell)?.1));
            let first = units.next();
            kinds[k] == Kind::Quantity
                && units.any(|unit| Some(unit) != first)
                && !self.cells(k).any(|cell| cell.contains(' '))
                && self.known(&X_NAMES) != Some(k)
        };
        let is_useful = |k: &usize| !self.is_counter(*k, kinds) && !is_label(*k);
        if found.iter().filter(|k| is_useful(k)).count() >= needed {
            found.retain(is_useful);
        }
        found
    }

    fn is_counter(&self, k: usize, kinds: &[Kind]) -> bool {
        let Some(name) = self.header.map(|header| key(header.cell(k))) else {
            return false;
        };
        let counts: Vec<u64> = self.cells(k).map_while(|cell| cell.parse().ok()).collect();
        let goes_up = counts.len() + 1 >= self.rows.len()
            && counts
                .windows(2)
                .all(|pair| pair[0].checked_add(1) == Some(pair[1]));
        let precedes_dates = kinds.get(k + 1) == Some(&Kind::Date) && name != "x";
        let is_unnamed = !name.contains(char::is_alphabetic) && !is_number(&name);
        COUNTER_NAMES.contains(&name.as_str()) && Kind::of_column(self.cells(k)) == Kind::Number
            || goes_up
                && counts.len() > 1
                && (is_unnamed || precedes_dates || self.has_word(k, &COUNTER_WORDS))
    }

    /// Of some columns, the first, unless another has a better claim to be x.
    fn likeliest_x(&self, kinds: &[Kind], columns: &[usize]) -> Option<usize> {
        let first = *columns.first()?;
        let among = |names: &[&str]| self.known(names).filter(|k| columns.contains(k));
        let dates = columns.iter().copied().find(|k| kinds[*k] == Kind::Date);
        let is_dated = |k: &usize| matches!(kinds[*k], Kind::Date | Kind::Clock);
        // After a time, `x` is a position in that time.
        let is_time = among(&X_NAMES[1..]) == Some(first) || is_dated(&first) && columns.len() == 2;
        if let Some(x) = among(&["x"]).filter(|_| !is_time) {
            return Some(x);
        }
        if is_dated(&first) {
            // A date that never changes only says when the table was made.
            let is_constant = columns.len() > 2
                && !is_dated(&columns[1])
                && self
                    .cells(first)
                    .all(|cell| cell == self.rows[0].cell(first));
            return Some(columns[usize::from(is_constant)]);
        }
        let is_second = columns.len() == 2 && dates.is_some() || !self.is_sorted(first);
        let time = dates
            .or_else(|| among(&X_NAMES))
            .or_else(|| columns.iter().copied().find(is_dated));
        time.filter(|_| is_second).or(Some(first))
    }

    /// Whether the numbers of a column rise or fall throughout.
    fn is_sorted(&self, k: usize) -> bool {
        let number =
            |cell: &str| parse(&split_unit(cell).map_or(cell.into(), |parts| parts.0), None).ok();
        let numbers: Vec<_> = self.cells(k).filter_map(number).collect();
        numbers.is_sorted_by(|a, b| a < b) || numbers.is_sorted_by(|a, b| a > b)
    }

    /// The column that a flag names or numbers.
    fn find(&self, wanted: &str) -> Result<usize> {
        let (wanted, width) = (wanted.trim(), self.width);
        let by_number = wanted
            .parse::<usize>()
            .ok()
            .filter(|k| (1..=width).contains(k))
            .map(|k| k - 1);
        if let Some(index) =
            by_number.or_else(|| named(self.header?, wanted).filter(|k| *k < width))
        {
            return Ok(index);
        }
        let known = match self.header {
            Some(header) => header
                .cells()
                .take(width.min(20))
                .map(quote)
                .collect::<Vec<_>>()
                .join(", "),
            None => format!("{width}, without names"),
        };
        fail(
            &[self.line],
            format!("there is no column {}; there are {known}", quote(wanted)),
        )
    }

    fn cells(&self, k: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.cell(k))
    }

    fn known(&self, names: &[&str]) -> Option<usize> {
        position(self.header?, names)
    }

    fn name(&self, k: usize) -> Option<&str> {
        self.header
            .map(|header| header.cell(k))
            .filter(|name| !name.is_empty())
    }

    fn has_word(&self, k: usize, words: &[&str]) -> bool {
        let name = key(self.name(k).unwrap_or(""));
        name.split([' ', '_', '.', '-', ':', '/', '#'])
            .any(|word| words.contains(&word))
    }

    fn describe(&self, k: usize) -> String {
        self.name(k).map_or(format!("column {}", k + 1), |name| {
            format!("column {}", quote(name))
        })
    }
}
