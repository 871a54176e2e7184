//! From bytes to rows of cells.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::numbers::{is_missing, is_number};
use super::{MAX_BYTES, MAX_LINE, MAX_LINES, Result, fail};

/// The layout of a file is judged on this many of its first rows.
pub(super) const SAMPLE: usize = 1000;
/// Stands for any run of spaces and tabs.
pub(super) const SPACES: u8 = b' ';

/// The text, with `\n` ending each line.
pub(super) fn decode(bytes: &[u8]) -> Result<String> {
    if bytes.len() > MAX_BYTES {
        return fail(
            &[],
            format!("the file passes the limit of {} MiB", MAX_BYTES >> 20),
        );
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return fail(
            &[],
            "this is a spreadsheet or an archive, not text; save the sheet as CSV",
        );
    }
    // Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character.
    let zeros = |offset: usize| {
        bytes
            .iter()
            .take(400)
            .skip(offset)
            .step_by(2)
            .filter(|byte| **byte == 0)
            .count()
    };
    let quarter = bytes.len().min(400) / 4;
    let encoding = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if zeros(1) > quarter => UTF_16LE,
        None if zeros(0) > quarter => UTF_16BE,
        None if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        None => WINDOWS_1252,
    };
    let text = encoding.decode(bytes).0;
    if text.contains('\0') {
        return fail(
            &[],
            "this is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV",
        );
    }
    let text = text
        .trim_end_matches('\u{1a}')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let mut filled = 0;
    for (i, line) in text.split('\n').enumerate() {
        filled += usize::from(!line.is_empty());
        if line.len() > MAX_LINE {
            return fail(
                &[i + 1],
                format!("the line passes the limit of {MAX_LINE} bytes"),
            );
        }
        if filled > MAX_LINES || i > 2 * MAX_LINES {
            return fail(
                &[],
                format!("the file passes the limit of {MAX_LINES} lines"),
            );
        }
    }
    if text.trim().is_empty() {
        fail(&[], "the file is empty")
    } else {
        Ok(text)
    }
}

/// The separator that gives the most rows with two numbers, and then leaves the fewest other cells
/// with digits in them.
pub(super) fn separator(text: &str) -> Result<u8> {
    if let Some(&[separator]) = text
        .lines()
        .next()
        .and_then(|line| line.trim_matches('"').strip_prefix("sep="))
        .map(str::as_bytes)
    {
        return Ok(separator);
    }
    let end = text
        .match_indices('\n')
        .take(2 * SAMPLE)
        .map(|(at, _)| at)
        .find(|at| *at > 1 << 20);
    let sample: Vec<_> = text[..end.unwrap_or(text.len())]
        .lines()
        .take(2 * SAMPLE)
        .collect();
    let sample = sample.join("\n");
    let score = |separator: &u8| {
        let text = prepare(sample.clone(), *separator);
        let (mut full, mut broken, mut split) = (0, 0, 0);
        for row in rows(&text, *separator).filter(|row| !row.is_aside()) {
            if row.numbers() >= 2 {
                full += 1;
                broken += row
                    .cells()
                    .filter(|cell| !is_number(cell) && cell.contains(|c: char| c.is_ascii_digit()))
                    .count();
            }
            split += usize::from(row.numbers() == 1 && row.cells.len() > 1);
        }
        (
            full,
            std::cmp::Reverse(broken),
            if full == 0 { split } else { 0 },
        )
    };
    // Of equals, the last is taken.
    let separator = [SPACES, b',', b'|', b';', b'\t']
        .into_iter()
        .max_by_key(score)
        .unwrap_or(b',');
    let quotes = text.bytes().filter(|byte| *byte == b'"').count();
    if quotes % 2 == 1
        && let Some(row) = rows(&prepare(text.into(), separator), separator)
            .find(|row| row.cells.iter().any(|cell| cell.contains('\n')))
    {
        return fail(&[row.line], "a quote is opened and not closed");
    }
    Ok(separator)
}

/// Makes each run of spaces one separator, if spaces are what separates.
pub(super) fn prepare(text: String, separator: u8) -> String {
    if separator != SPACES {
        return text;
    }
    let mut prepared = String::with_capacity(text.len());
    for line in text.lines() {
        for (k, word) in line.split_ascii_whitespace().enumerate() {
            prepared.push_str(if k == 0 { "" } else { " " });
            prepared.push_str(word);
        }
        prepared.push('\n');
    }
    prepared
}

pub(super) struct Row {
    pub line: usize,
    cells: csv::StringRecord,
}

impl Row {
    /// A cell without spaces or quotes round it; empty if the row is shorter.
    pub fn cell(&self, index: usize) -> &str {
        self.cells
            .get(index)
            .unwrap_or("")
            .trim()
            .trim_matches(['"', '\u{feff}'])
            .trim()
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.cells.len()).map(|index| self.cell(index))
    }

    /// The number of cells up to the last that is filled.
    pub fn width(&self) -> usize {
        (0..self.cells.len())
            .rposition(|index| !self.cell(index).is_empty())
            .map_or(0, |last| last + 1)
    }

    pub fn numbers(&self) -> usize {
        self.cells().filter(|cell| is_number(cell)).count()
    }

    /// A spreadsheet's `#N/A` is a cell, not a comment.
    pub fn is_comment(&self) -> bool {
        let first = self.cell(0);
        ["#", "%", "//"].iter().any(|mark| first.starts_with(mark))
            && !(is_missing(first) && self.numbers() > 0)
    }

    /// Whether the row is blank, a comment, a code fence or a rule.
    pub fn is_aside(&self) -> bool {
        let first = self.cell(0);
        if first.starts_with(|c: char| c.is_ascii_digit()) {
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

    /// A comment's words, as a row of names.
    pub fn uncommented(&self) -> Self {
        let words = self
            .cells()
            .map(|cell| cell.trim_start_matches(['#', '%', '/']));
        let mut words: Vec<_> = words.collect();
        if words[0].is_empty() {
            words.remove(0);
        }
        Self {
            line: self.line,
            cells: words.into(),
        }
    }
}

pub(super) fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    // Text that is split at ASCII bytes stays UTF-8, so no record fails.
    reader
        .into_records()
        .map_while(|record| record.ok())
        .map(move |cells| {
            // A record's position is that of any blank lines before it.
            let (byte, line) = cells
                .position()
                .map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
            Row {
                line: line
                    + text.as_bytes()[byte..]
                        .iter()
                        .take_while(|byte| **byte == b'\n')
                        .count(),
                cells,
            }
        })
}
