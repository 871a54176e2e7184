//! Why a data file cannot be used, and the words to say it.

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

pub(super) type Result<T> = std::result::Result<T, Error>;

pub(super) fn fail<T>(lines: &[usize], cause: impl Into<String>) -> Result<T> {
    Err(Error {
        lines: lines.to_vec(),
        cause: cause.into(),
    })
}

/// Such as "lines 3, 4 and 5".
pub fn name_lines(lines: &[usize]) -> String {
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
pub(super) fn quote(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!(
        "`{}{}`",
        start.replace(['\n', '\t'], " "),
        if start.len() < text.len() { "…" } else { "" }
    )
}

/// The same for a list that may be long.
pub(super) fn name_some_lines(lines: &[usize]) -> String {
    const MOST: usize = 20;
    if lines.len() <= MOST {
        return name_lines(lines);
    }
    let first: Vec<_> = lines[..MOST].iter().map(usize::to_string).collect();
    format!("lines {} and {} more", first.join(", "), lines.len() - MOST)
}
