//! A manuscript's files, and places in them.

use std::fmt;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::limits;
use crate::text::{Span, Text};

/// Why a manuscript cannot be read at all.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
#[error("{file}: {cause}")]
pub struct Error {
    file: String,
    cause: String,
    #[help]
    advice: Option<String>,
}

impl Error {
    pub(crate) fn new(file: &str, cause: impl Into<String>, advice: Option<&str>) -> Self {
        Self {
            file: file.replace(char::is_control, "?"),
            cause: cause.into(),
            advice: advice.map(str::to_owned),
        }
    }

    /// What to do about it.
    pub fn advice(&self) -> Option<&str> {
        self.advice.as_deref()
    }
}

/// A stretch of a manuscript. It displays as `file:line:column`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The manuscript's name, or the path of a file that it includes.
    pub file: String,
    /// The line on which it starts, from 1.
    pub line: usize,
    /// The character of that line at which it starts, from 1.
    pub column: usize,
    /// The line on which it ends.
    pub end_line: usize,
    /// The character after its end.
    pub end_column: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Reads a file, as far as the limit and one byte more.
pub(crate) fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?
        .take(limits::BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A file as text, with `\n` between its lines.
pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<String, Error> {
    let refuse = |cause: &str, advice: &str| Err(Error::new(name, cause, Some(advice)));
    let marked = match bytes {
        [b'%', b'P', b'D', b'F', b'-', ..] => {
            return refuse(
                "this is a PDF, whose formulas are only pictures of formulas",
                "ask for the LaTeX source, or convert it to Markdown with a tool that writes formulas as LaTeX, such as Marker (`marker_single paper.pdf`), Nougat or Mathpix",
            );
        }
        [b'P', b'K', 3, 4, ..]
        | [0xd0, 0xcf, 0x11, 0xe0, ..]
        | [b'{', b'\\', b'r', b't', b'f', ..] => {
            return refuse(
                "this is a word processor's file, or an archive",
                "save it as .docx and convert that with `pandoc paper.docx -o paper.md`; unpack an archive",
            );
        }
        [1..=127, 0, _, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, _, ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(bytes).map(|(encoding, _)| encoding),
    };
    if bytes.len() > limits::BYTES {
        let cause = format!(
            "this is past the limit of {} bytes in a manuscript",
            limits::BYTES
        );
        return refuse(&cause, "check its chapters one by one");
    }
    let lossy = String::from_utf8_lossy(bytes);
    let is_legacy =
        lossy.contains('\u{fffd}') && lossy.chars().all(|c| c.is_ascii() || c == '\u{fffd}');
    let text = match marked {
        Some(encoding) => encoding.decode(bytes).0,
        None if is_legacy => WINDOWS_1252.decode(bytes).0,
        None => lossy,
    };
    if text.contains('\0') {
        return refuse(
            "this is not a text file",
            "a manuscript is LaTeX or Markdown, in UTF-8",
        );
    }
    Ok(text
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

/// All files of a manuscript, one after the other.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    text: String,
    /// Each file's name, and its first line among all.
    files: Vec<(String, usize)>,
    line_starts: Vec<usize>,
}

impl Sources {
    pub fn add(&mut self, name: &str, text: &str) -> Text {
        let start = self.text.len();
        self.files.push((name.to_owned(), self.line_starts.len()));
        self.line_starts.push(start);
        self.line_starts
            .extend(text.match_indices('\n').map(|(at, _)| start + at + 1));
        self.text += text;
        self.text.push('\n');
        Text::typed(text, start)
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    pub fn count(&self) -> usize {
        self.files.len()
    }

    pub fn name(&self) -> &str {
        &self.files[0].0
    }

    pub fn get(&self, span: Span) -> &str {
        self.text.get(span).unwrap_or_default()
    }

    fn line(&self, at: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= at) - 1
    }

    /// The whole lines on which a stretch stands.
    pub fn lines(&self, span: &Span) -> Span {
        let next = self.line_starts.get(self.line(span.end) + 1);
        self.line_starts[self.line(span.start)]..next.unwrap_or(&self.text.len()) - 1
    }

    pub fn place(&self, span: &Span) -> Place {
        let file = self
            .files
            .partition_point(|(_, first)| *first <= self.line(span.start));
        let (name, first) = &self.files[file - 1];
        let point = |at: usize| {
            let line = self.line(at);
            (
                line + 1 - first,
                self.get(self.line_starts[line]..at).chars().count() + 1,
            )
        };
        let ((line, column), (end_line, end_column)) =
            (point(span.start), point(span.end.max(span.start)));
        Place {
            file: name.clone(),
            line,
            column,
            end_line,
            end_column,
        }
    }

    /// `line 12`, with the file's name if it is an included one.
    pub fn cite(&self, span: &Span) -> String {
        let place = self.place(span);
        match place.file == self.name() {
            true => format!("line {}", place.line),
            false => format!("line {} of {}", place.line, place.file),
        }
    }

    pub fn warning(&self, span: &Span, message: &str) -> String {
        let place = self.place(span);
        format!("{}:{}: {message}", place.file, place.line)
    }
}
