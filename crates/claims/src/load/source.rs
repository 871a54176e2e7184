//! The text of a claim file, and errors that point into it.

use std::fmt;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::limits;

/// Lines longer than this, in bytes, are not shown under an error.
const SHOWN_LINE: usize = 2_000;

/// Why a claim file cannot be used. It displays as `file:line:column: cause`.
#[derive(Debug)]
pub struct LoadError(Box<Details>);

#[derive(Debug)]
struct Details {
    name: String,
    message: String,
    help: Option<String>,
    line: usize,
    column: usize,
    shown: Option<(miette::NamedSource<String>, Range<usize>)>,
}

impl LoadError {
    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to write instead.
    pub fn advice(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The line and the column, both from 1. Columns count characters.
    pub fn position(&self) -> (usize, usize) {
        (self.0.line, self.0.column)
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details {
            name,
            line,
            column,
            message,
            ..
        } = &*self.0;
        write!(f, "{name}:{line}:{column}: {message}")
    }
}

impl std::error::Error for LoadError {}

impl miette::Diagnostic for LoadError {
    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(self.0.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        Some(&self.0.shown.as_ref()?.0)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = miette::LabeledSpan> + '_>> {
        let span = self.0.shown.as_ref()?.1.clone();
        Some(Box::new(std::iter::once(miette::LabeledSpan::at(
            span, "here",
        ))))
    }
}

/// A fault at a place in the decoded file.
#[derive(Debug)]
pub(super) struct Fault {
    pub span: Range<usize>,
    pub message: String,
    pub help: Option<String>,
}

pub(super) type Result<T> = std::result::Result<T, Fault>;

impl Fault {
    pub fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self {
            span,
            message: message.into(),
            help: None,
        }
    }

    /// An error of the notation, at this place in the file.
    pub fn of(span: Range<usize>, error: knotary_notation::Error) -> Self {
        Self {
            span,
            message: error.message,
            help: error.help,
        }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    pub fn past_limit(span: Range<usize>, limit: usize, of: &str) -> Self {
        Self::new(span, format!("this is past the limit of {limit} {of}"))
    }

    /// Suggests the nearest of `known` to `word`, or lists them.
    pub fn among<'a>(self, word: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known: Vec<&str> = known.into_iter().collect();
        let word = excerpt(word).to_lowercase();
        let distance = |name: &&&str| strsim::osa_distance(&word, &excerpt(name).to_lowercase());
        match known.iter().min_by_key(distance) {
            Some(near) if distance(&near) <= word.len().div_ceil(3) => {
                self.help(format!("did you mean `{}`?", excerpt(near)))
            }
            Some(_) if known.len() <= 40 => {
                self.help(format!("the choices are: {}", known.join(", ")))
            }
            _ => self,
        }
    }
}

/// The start of a user's word, for a message.
pub(super) fn excerpt(text: &str) -> String {
    let mut start: String = text.chars().take(60).collect();
    if start.len() < text.len() {
        start.push('…');
    }
    start
}

/// A claim file as UTF-8, with `\n` between its lines.
pub(super) struct Source {
    name: String,
    pub text: String,
    line_starts: Vec<usize>,
    /// Where the first character stands that was not UTF-8 and was read as Windows-1252.
    pub guessed: Option<usize>,
}

impl Source {
    pub fn decode(name: &str, bytes: &[u8]) -> std::result::Result<Self, LoadError> {
        let refuse = |before: &str, fault: Fault| {
            let source = Self::new(name, before, None);
            let end = source.text.len();
            Err(source.error(Fault {
                span: end..end,
                ..fault
            }))
        };
        if bytes.len() > limits::FILE_BYTES {
            return refuse(
                "",
                Fault::past_limit(0..0, limits::FILE_BYTES, "bytes in a claim file"),
            );
        }
        let not_text = |what: &str| {
            Fault::new(0..0, format!("this is {what}"))
                .help("a claim file is TOML: save it as plain text, in UTF-8")
        };
        let (encoding, start) = match (Encoding::for_bom(bytes), bytes) {
            (_, [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]) => {
                return refuse("", not_text("UTF-32"));
            }
            (_, [b'%', b'P', b'D', b'F', ..]) => return refuse("", not_text("a PDF")),
            (Some(marked), _) => marked,
            (None, [1..=127, 0, _, 0, ..]) => (UTF_16LE, 0),
            (None, [0, 1..=127, 0, _, ..]) => (UTF_16BE, 0),
            (None, _) if bytes.contains(&0) => return refuse("", not_text("not a text file")),
            (None, _) => (UTF_8, 0),
        };
        let (text, damaged) = encoding.decode_without_bom_handling(&bytes[start..]);
        if !damaged {
            return Ok(Self::new(name, &text, None));
        }
        let good = &text[..text.find('\u{fffd}').unwrap_or(0)];
        // A file that is UTF-8 in part is damaged, not in a legacy code page.
        let partly_utf8 = text.chars().any(|c| !c.is_ascii() && c != '\u{fffd}');
        if encoding != UTF_8 || start > 0 || partly_utf8 {
            let fault = Fault::new(0..0, format!("this is not valid {}", encoding.name()));
            return refuse(good, fault.help("save the file again, in UTF-8"));
        }
        let guessed = Self::new(name, good, None).text.len();
        Ok(Self::new(
            name,
            &WINDOWS_1252.decode_without_bom_handling(bytes).0,
            Some(guessed),
        ))
    }

    fn new(name: &str, text: &str, guessed: Option<usize>) -> Self {
        let text = text
            .trim_start_matches('\u{feff}')
            .trim_end_matches('\u{1a}');
        let text = text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        Self {
            name: name.to_owned(),
            text,
            line_starts,
            guessed,
        }
    }

    /// The line of a byte, from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= offset)
    }

    /// The text of a line, and nothing for a line that the file lacks.
    pub fn line_text(&self, line: usize) -> &str {
        let start = line
            .checked_sub(1)
            .and_then(|index| self.line_starts.get(index));
        start
            .and_then(|start| self.text[*start..].lines().next())
            .unwrap_or("")
    }

    /// The start of the character that holds this byte.
    pub fn boundary(&self, offset: usize) -> usize {
        (0..=offset.min(self.text.len()))
            .rfind(|at| self.text.is_char_boundary(*at))
            .unwrap_or(0)
    }

    pub fn warning(&self, offset: usize, message: &str) -> String {
        format!("{}:{}: {message}", self.name, self.line(offset))
    }

    pub fn error(&self, fault: Fault) -> LoadError {
        let start = self.boundary(fault.span.start);
        let line = self.line(start);
        let line_start = self.line_starts[line - 1];
        let end = self
            .boundary(fault.span.end)
            .min(line_start + self.line_text(line).len())
            .max(start);
        let is_short = (line - 1..=line + 1).all(|near| self.line_text(near).len() <= SHOWN_LINE);
        let shown = (is_short && !self.text.is_empty()).then(|| {
            (
                miette::NamedSource::new(&self.name, printable(&self.text)),
                start..end,
            )
        });
        LoadError(Box::new(Details {
            name: printable(&self.name),
            message: printable(&fault.message),
            help: fault.help.as_deref().map(printable),
            line,
            column: self.text[line_start..start].chars().count() + 1,
            shown,
        }))
    }

    /// Where byte `offset` of a string's value stands in the file. `literal` spans the string with
    /// its quotes.
    pub fn inside(&self, literal: &Range<usize>, offset: usize) -> usize {
        let raw = &self.text[literal.clone()];
        let mut at = match raw.as_bytes() {
            [b'"', b'"', b'"', b'\n', ..] | [b'\'', b'\'', b'\'', b'\n', ..] => 4,
            [b'"', b'"', b'"', ..] | [b'\'', b'\'', b'\'', ..] => 3,
            [b'"' | b'\'', ..] => 1,
            _ => 0,
        };
        if !raw.starts_with('"') {
            return literal.start + (at + offset).min(raw.len());
        }
        let mut passed = 0;
        while at < raw.len() {
            let (written, meant) = escape(&raw[at..]);
            if passed + meant > offset {
                break;
            }
            at += written;
            passed += meant;
        }
        literal.start + at.min(raw.len())
    }
}

/// The bytes that the first character or escape of a basic string takes, as written and as meant.
fn escape(raw: &str) -> (usize, usize) {
    let coded = |digits: usize| {
        let code = raw
            .get(2..2 + digits)
            .and_then(|hex| u32::from_str_radix(hex, 16).ok());
        (
            2 + digits,
            code.and_then(char::from_u32).map_or(1, char::len_utf8),
        )
    };
    match raw.as_bytes() {
        [b'\\', b'x', ..] => coded(2),
        [b'\\', b'u', ..] => coded(4),
        [b'\\', b'U', ..] => coded(8),
        [b'\\', b' ' | b'\t' | b'\n', ..] => (
            raw.len() - raw[1..].trim_start_matches([' ', '\t', '\n']).len(),
            0,
        ),
        [b'\\', ..] => (2, 1),
        _ => {
            let length = raw.chars().next().map_or(1, char::len_utf8);
            (length, length)
        }
    }
}

/// `text` with each control character replaced by a harmless one of the same length.
fn printable(text: &str) -> String {
    let harmless = |c: char| match c {
        '\n' | '\t' => c,
        _ if !c.is_control() => c,
        _ if c.is_ascii() => '?',
        _ => '¿',
    };
    text.chars().map(harmless).collect()
}
