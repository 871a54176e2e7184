//! From text to rows of cells.

use std::borrow::Cow;

use super::error::{Result, fail};
use super::kinds::is_value;
use super::numbers::{is_missing, is_number};

/// The layout of a file is judged on this many of its first rows.
pub(super) const SAMPLE: usize = 1000;
/// Stands for any run of spaces and tabs.
pub(super) const SPACES: u8 = b' ';
const COMMENT_MARKS: [&str; 3] = ["#", "%", "//"];

/// The separator that gives the most rows with two values, and then leaves the fewest other cells
/// with digits in them.
pub(super) fn separator(text: &str) -> u8 {
    let first = text.lines().next().unwrap_or("");
    if let Some(&[separator]) = first
        .trim_matches('"')
        .strip_prefix("sep=")
        .map(str::as_bytes)
    {
        return separator;
    }
    let ends = text.match_indices('\n').map(|(at, _)| at);
    let end = ends
        .enumerate()
        .find(|&(lines, at)| lines >= 2 * SAMPLE || at > 1 << 20);
    let sample = &text[..end.map_or(text.len(), |(_, at)| at)];
    let score = |separator: &u8| {
        let (mut full, mut broken, mut split) = (0, 0, 0);
        for row in Rows::new(sample, *separator)
            .flatten()
            .filter(|row| !row.is_aside())
        {
            let values = row.values();
            if values >= 2 {
                full += 1;
                broken += row
                    .cells()
                    .filter(|cell| !is_value(cell) && cell.contains(|c: char| c.is_ascii_digit()))
                    .count();
            }
            split += usize::from(values == 1 && row.cells.len() > 1);
        }
        (
            full,
            std::cmp::Reverse(broken),
            if full == 0 { split } else { 0 },
        )
    };
    // Of equals, the last is taken.
    let all = [SPACES, b',', b'|', b';', b'\t'];
    let best = all.into_iter().max_by_key(score).unwrap_or(b',');
    // Under `x,y`, the row `1,5 ± 1` has two cells, though spaces would give it more numbers.
    let lines_up_under_names = |separator: &u8| {
        let mut rows = Rows::new(sample, *separator)
            .flatten()
            .filter(|row| !row.is_aside());
        let names = rows
            .next()
            .filter(|row| row.values() == 0 && row.width() > 1);
        names.is_some_and(|names| rows.all(|row| row.cells.len() == names.cells.len()))
    };
    all.into_iter()
        .find(lines_up_under_names)
        .filter(|_| best == SPACES)
        .unwrap_or(best)
}

#[derive(Clone, Default)]
pub(super) struct Row<'a> {
    pub line: usize,
    /// Without spaces or quotes round them.
    pub cells: Vec<Cow<'a, str>>,
}

impl Row<'_> {
    /// A cell; empty if the row is shorter.
    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", |cell| cell)
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| &**cell)
    }

    /// The number of cells up to the last that is filled.
    pub fn width(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }

    /// The number of cells that could be x or y, each taken by itself.
    pub fn values(&self) -> usize {
        self.cells().filter(|cell| is_value(cell)).count()
    }

    /// A spreadsheet's `#N/A` is a cell, not a comment.
    pub fn is_comment(&self) -> bool {
        let first = self.cell(0);
        COMMENT_MARKS.iter().any(|mark| first.starts_with(mark))
            && !(is_missing(first) && self.cells().any(is_number))
    }

    /// Whether the row is blank, a comment, a code fence or a rule.
    pub fn is_aside(&self) -> bool {
        let first = self.cell(0);
        if first.bytes().take(2).any(|byte| byte.is_ascii_digit()) && !first.starts_with(['#', '%'])
        {
            return false;
        }
        let is_rule = |cell: &str| {
            cell.is_empty() || cell.len() > 2 && cell.chars().all(|c| "-=:+ ".contains(c))
        };
        self.is_comment()
            || ["```", "~~~", "sep="]
                .iter()
                .any(|mark| first.starts_with(mark))
            || self.cells().all(is_rule)
    }

    /// A comment's words, as the names of `width` columns. A `#` alone may name the first.
    pub fn uncommented(&self, width: usize) -> Row<'static> {
        let words = self.cells().map(|cell| {
            cell.trim_start_matches(['#', '%', '/'])
                .trim()
                .to_owned()
                .into()
        });
        let mut cells: Vec<Cow<str>> = words.collect();
        if cells[0].is_empty() && self.width() != width {
            cells.remove(0);
        }
        Row {
            line: self.line,
            cells,
        }
    }
}

/// The rows of a text.
///
/// Quotes work as in CSV, except that none may swallow a row of data: one in a comment means nothing, one
/// alone in its cell is a ditto mark, and any other that is still open at such a row is an error.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    rest: &'a str,
    line: usize,
    separator: u8,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, separator: u8) -> Self {
        Self {
            rest: text,
            line: 1,
            separator,
        }
    }

    /// Fills `row` with the next row, if there is one. After an error, it goes on with the next line.
    pub fn read(&mut self, row: &mut Row<'a>) -> Result<bool> {
        if self.rest.is_empty() {
            return Ok(false);
        }
        row.line = self.line;
        row.cells.clear();
        if self.separator != SPACES && self.read_plain(&mut row.cells) {
            return Ok(true);
        }
        row.cells.clear();
        let (line, after) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
        let has_mark = line
            .bytes()
            .fold(false, |any, byte| any | (byte == b'"') | (byte == b'#'));
        let is_comment = || {
            COMMENT_MARKS
                .iter()
                .any(|mark| line.trim_start().starts_with(mark))
        };
        if !has_mark || is_comment() {
            self.split(line, |cell| row.cells.push(tidy(cell).into()));
        } else if let Some(end) = self.split_quoted(&mut row.cells) {
            self.line += 1 + self.rest[..end].matches('\n').count();
            self.rest = self.rest.get(end + 1..).unwrap_or("");
            return Ok(true);
        } else {
            (self.rest, self.line) = (after, self.line + 1);
            return fail(
                &[row.line],
                "a quote is opened and not closed before the next row of data",
            );
        }
        (self.rest, self.line) = (after, self.line + 1);
        Ok(true)
    }

    /// Takes the next line if it is whole, and has no quote and no `#`.
    #[inline]
    fn read_plain(&mut self, cells: &mut Vec<Cow<'a, str>>) -> bool {
        let mut rest = self.rest;
        while let Some(at) = find_any(rest.as_bytes(), [self.separator, b'\n', b'"', b'#']) {
            let end = rest.as_bytes()[at];
            if end == b'"' || end == b'#' {
                break;
            }
            cells.push(tidy(&rest[..at]).into());
            rest = &rest[at + 1..];
            if end == b'\n' {
                (self.rest, self.line) = (rest, self.line + 1);
                return true;
            }
        }
        false
    }

    /// Splits a line without heed to quotes.
    #[inline]
    fn split(&self, line: &'a str, take: impl FnMut(&'a str)) {
        match self.separator {
            SPACES => line.split_ascii_whitespace().for_each(take),
            separator => line.split(char::from(separator)).for_each(take),
        }
    }

    fn ends_cell(&self, c: char) -> bool {
        c == '\n' || c == self.separator.into() || self.separator == SPACES && c == '\t'
    }

    fn looks_like_data(&self, line: &'a str) -> bool {
        let mut values = 0;
        self.split(line, |cell| values += usize::from(is_value(tidy(cell))));
        values >= 2
    }

    /// Splits the next row, and gives the place of its end.
    fn split_quoted(&self, cells: &mut Vec<Cow<'a, str>>) -> Option<usize> {
        let is_padding = |c: char| c == ' ' || c == '\t' && self.separator != b'\t';
        let mut rest = self.rest;
        loop {
            rest = rest.trim_start_matches(is_padding);
            let mut quoted = None;
            if let Some(inside) = rest
                .strip_prefix('"')
                .filter(|inside| !self.is_ditto(inside, cells))
            {
                let end = closing_quote(inside)?;
                if inside[..end]
                    .lines()
                    .skip(1)
                    .any(|line| self.looks_like_data(line))
                {
                    return None;
                }
                (quoted, rest) = (
                    Some(inside[..end].replace("\"\"", "\"")),
                    &inside[end + 1..],
                );
            }
            let (mut cell, after) =
                rest.split_at(rest.find(|c| self.ends_cell(c)).unwrap_or(rest.len()));
            rest = after;
            // A remark after the last value.
            if self.separator == SPACES
                && cell == "#"
                && cells.iter().filter(|cell| is_value(cell)).count() >= 2
            {
                (cell, rest) = ("", &rest[rest.find('\n').unwrap_or(rest.len())..]);
            } else if let Some((value, _)) = cell
                .split_once(" #")
                .filter(|(value, _)| is_value(value.trim()))
            {
                (cell, rest) = (value, &rest[rest.find('\n').unwrap_or(rest.len())..]);
            }
            cells.push(match quoted {
                Some(text) => tidy(&(text + cell)).to_owned().into(),
                None => tidy(cell).into(),
            });
            if rest.is_empty() || rest.starts_with('\n') {
                return Some(self.rest.len() - rest.len());
            }
            rest = &rest[1..];
        }
    }

    /// Whether the quote just before `inside` stands alone in its cell, after `cells`.
    fn is_ditto(&self, inside: &'a str, cells: &[Cow<str>]) -> bool {
        let (line, after) = inside.split_once('\n').unwrap_or((inside, ""));
        let is_alone =
            |text: &str| text.trim().is_empty() || text.starts_with(|c| self.ends_cell(c));
        if !is_alone(line) {
            return false;
        }
        match line.split_once('"') {
            // The next quote closes this one, unless it is alone in its cell too.
            Some((between, rest)) => between.ends_with(|c| self.ends_cell(c)) && is_alone(rest),
            None => {
                let is_in_data =
                    cells.iter().any(|cell| is_value(cell)) || self.looks_like_data(line);
                closing_quote(inside).is_none()
                    || is_in_data
                        && after
                            .lines()
                            .next()
                            .is_some_and(|next| self.looks_like_data(next))
            }
        }
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Row<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut row = Row::default();
        self.read(&mut row)
            .map(|is_read| is_read.then_some(row))
            .transpose()
    }
}

/// The place of the first of some bytes, sought eight at a time. The last few of `text` may be missed.
#[inline(always)]
fn find_any(text: &[u8], wanted: [u8; 4]) -> Option<usize> {
    const ONES: u64 = 0x0101_0101_0101_0101;
    text.as_chunks()
        .0
        .iter()
        .enumerate()
        .find_map(|(k, chunk)| {
            // The lowest byte of a word that is 0 is the lowest to borrow.
            let zeros = |byte: &u8| {
                let word = u64::from_le_bytes(*chunk) ^ (ONES * u64::from(*byte));
                word.wrapping_sub(ONES) & !word & (0x80 * ONES)
            };
            let found = wanted.iter().map(zeros).fold(0, |all, zeros| all | zeros);
            (found != 0).then(|| 8 * k + found.trailing_zeros() as usize / 8)
        })
}

/// The place of the first quote that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + text[from..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        from = at + 2;
    }
}

#[inline]
fn tidy(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'-' | b'0'..=b'9', .., b'0'..=b'9'] => cell,
        _ => cell.trim().trim_matches(['"', '\u{feff}']).trim(),
    }
}
