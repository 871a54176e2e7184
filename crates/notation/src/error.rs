//! What reading reports.

use std::ops::Range;

/// Why a text could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    /// The cause, without a full stop.
    pub message: String,
    /// Where it lies in the text, in bytes.
    pub span: Range<usize>,
    /// What to write instead.
    pub help: Option<String>,
}

impl Error {
    pub(crate) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            span,
            help: None,
        }
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// The text at `span` can be read in two ways.
    pub(crate) fn ambiguous(source: &str, span: Range<usize>, one: &str, other: &str) -> Self {
        let text = excerpt(&source[span.clone()]);
        let (one, other) = (excerpt(one), excerpt(other));
        Self::new(
            span,
            format!("`{text}` is ambiguous: it may mean `{one}` or `{other}`"),
        )
        .help("write the one that the paper means")
    }

    pub(crate) fn past_limit(span: Range<usize>, limit: usize, of: &str) -> Self {
        Self::new(span, format!("this is past the limit of {limit} {of}"))
    }
}

/// A reading that the writer may not have meant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The reading taken, without a full stop.
    pub message: String,
    /// Where it lies in the text, in bytes.
    pub span: Range<usize>,
}

/// What was read, and any doubts about it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// The formula, relation or interval.
    pub value: T,
    /// Readings to tell the writer about.
    pub warnings: Vec<Warning>,
}

/// `text` on one line, with its middle left out if it is too long for a message.
pub(crate) fn excerpt(text: &str) -> String {
    const END: usize = 40;
    let chars: Vec<char> = text
        .chars()
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    if chars.len() <= 2 * END {
        return chars.into_iter().collect();
    }
    chars[..END]
        .iter()
        .chain(&['…'])
        .chain(&chars[chars.len() - END..])
        .collect()
}
