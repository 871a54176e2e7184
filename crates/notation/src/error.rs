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
    pub(crate) detail: Box<Detail>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Detail {
    /// The definition that is at fault, and the place in its text unless the whole is.
    pub within: Option<(String, Option<Range<usize>>)>,
    /// Whether whole numbers for the indices might mend it.
    pub is_generic: bool,
    /// The two texts that an ambiguous span may stand for.
    pub readings: Option<[String; 2]>,
}

impl Error {
    pub(crate) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            span,
            help: None,
            detail: Box::default(),
        }
    }

    /// If the fault lies in a definition that the text uses: its name, and the place in its text
    /// unless the whole definition is at fault.
    pub fn within(&self) -> Option<(&str, Option<Range<usize>>)> {
        let (name, span) = self.detail.within.as_ref()?;
        Some((name, span.clone()))
    }

    /// Marks a fault that whole numbers for the indices might mend.
    pub(crate) fn generic(mut self) -> Self {
        self.detail.is_generic = true;
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// The text at `span` can be read in two ways.
    pub(crate) fn ambiguous(source: &str, span: Range<usize>, one: &str, other: &str) -> Self {
        let text = excerpt(&source[span.clone()]);
        let readings = [one, other].map(str::to_owned);
        let (one, other) = (excerpt(one), excerpt(other));
        let mut error = Self::new(
            span,
            format!("`{text}` is ambiguous: it may mean `{one}` or `{other}`"),
        )
        .help("write the one that the paper means");
        error.detail.readings = Some(readings);
        error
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
    /// Other readings that it, or a definition behind it, may have.
    pub doubts: Vec<Doubt>,
}

impl<T> Parsed<T> {
    pub(crate) fn new(value: T, warnings: Vec<Warning>) -> Self {
        Self {
            value,
            warnings,
            doubts: Vec::new(),
        }
    }
}

/// A second reading of a text that is read all the same. [`Glossary::suppose`] takes it up.
///
/// [`Glossary::suppose`]: crate::Glossary::suppose
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Doubt {
    /// The text in doubt.
    pub text: String,
    /// The reading taken.
    pub taken: String,
    /// The other reading.
    pub other: String,
    /// Doubts with the same switch are taken up together.
    pub switch: String,
    /// Whether the other reading is too unlikely to warn of.
    pub is_faint: bool,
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
