//! A printed text with edits made to it, which remembers what is new.

use std::ops::Range;

use knotary_engine::Formula;
use knotary_notation::Expr;

/// A proved change to a refuted formula, number or theorem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The text as printed, with the change made. LaTeX stays LaTeX. For a theorem it is all its
    /// hypotheses, joined by `and`; or its whole relation, if they stand before an `implies`.
    pub printed: Formula,
    /// The slip, in words.
    pub edit: String,
    /// How many slips it mends: 1 or 2. It is 0 if a whole term or number had to be replaced.
    pub slips: usize,
    /// The bytes of the text as printed that went. Empty for hypotheses, which are not one text.
    pub removed: Vec<Range<usize>>,
    /// The bytes of [`Repair::printed`] that came.
    pub added: Vec<Range<usize>>,
}

/// A part of a text, and what replaces it.
pub(crate) type Splice = (Range<usize>, String);

#[derive(Clone)]
pub(crate) struct Draft {
    pub text: String,
    /// For each byte, its place in the text as printed, unless it is new.
    origins: Vec<Option<usize>>,
    printed_length: usize,
    /// Each edit in words, with its place in the text.
    edits: Vec<(usize, String)>,
    /// Whether the edits are small enough to be called slips.
    small: bool,
    pub cost: u32,
}

impl Draft {
    pub(crate) fn new(text: &str) -> Self {
        let origins = (0..text.len()).map(Some).collect();
        Self {
            text: text.to_owned(),
            origins,
            printed_length: text.len(),
            edits: Vec::new(),
            small: true,
            cost: 0,
        }
    }

    /// This text after one more edit. `None` if the splices overlap.
    pub(crate) fn edited(&self, splices: &[Splice], words: String, cost: u32) -> Option<Self> {
        let mut splices: Vec<&Splice> = splices.iter().collect();
        splices.sort_by_key(|(range, _)| (range.start, range.end));
        let (mut text, mut origins, mut done) = (String::new(), Vec::new(), 0);
        for (range, new) in &splices {
            text += self.text.get(done..range.start)?;
            origins.extend_from_slice(&self.origins[done..range.start]);
            text += new;
            origins.resize(text.len(), None);
            done = range.end;
        }
        text += self.text.get(done..)?;
        origins.extend_from_slice(&self.origins[done..]);
        let place = self.origins[..splices.first()?.0.start]
            .iter()
            .rev()
            .find_map(|origin| *origin)
            .unwrap_or(0);
        let edits = self.edits.iter().cloned().chain([(place, words)]).collect();
        Some(Self {
            text,
            origins,
            edits,
            cost: self.cost + cost,
            ..*self
        })
    }

    /// Marks the edit as no slip, but a part written anew.
    pub(crate) fn rewritten(self) -> Self {
        Self {
            small: false,
            ..self
        }
    }

    pub(crate) fn slips(&self) -> usize {
        if self.small { self.edits.len() } else { 0 }
    }

    /// How many bytes went or came.
    pub(crate) fn distance(&self) -> usize {
        self.text.len() + self.printed_length - 2 * self.origins.iter().flatten().count()
    }

    pub(crate) fn into_repair(mut self, expr: Expr) -> Repair {
        let mut kept = vec![false; self.printed_length];
        self.origins
            .iter()
            .flatten()
            .for_each(|origin| kept[*origin] = true);
        let slips = self.slips();
        self.edits.sort();
        let edit = match self.edits.as_slice() {
            [(_, first), (_, second)] if first == second => format!("{first}, in two places"),
            edits => edits
                .iter()
                .map(|(_, words)| words.as_str())
                .collect::<Vec<_>>()
                .join("; "),
        };
        Repair {
            edit,
            slips,
            removed: runs(kept.into_iter().map(|kept| !kept)),
            added: runs(self.origins.iter().map(Option::is_none)),
            printed: Formula::new(self.text, expr),
        }
    }
}

/// The stretches over which `flags` are set.
fn runs(flags: impl Iterator<Item = bool>) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (at, _) in flags.enumerate().filter(|(_, flag)| *flag) {
        match runs.last_mut() {
            Some(run) if run.end == at => run.end += 1,
            _ => runs.push(at..at + 1),
        }
    }
    runs
}

/// The splice that puts `new` before the byte `at`.
pub(crate) fn insert(at: usize, new: impl Into<String>) -> Splice {
    (at..at, new.into())
}

/// The splice that takes `range` out.
pub(crate) fn remove(range: Range<usize>) -> Splice {
    (range, String::new())
}

/// `text` between backquotes, on one line, and shortened if it is long.
pub(crate) fn quoted(text: &str) -> String {
    let line: Vec<char> = text
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .chars()
        .collect();
    let shown = if line.len() > 60 {
        [&line[..28], &['…'], &line[line.len() - 28..]].concat()
    } else {
        line
    };
    format!("`{}`", shown.into_iter().collect::<String>())
}
