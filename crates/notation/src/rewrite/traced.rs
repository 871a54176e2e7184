//! A text that remembers where it came from.

use std::ops::Range;

/// A character, and the bytes of the text as typed that it stands for.
pub(super) type Mark = (char, Range<usize>);

/// A text that was made from another.
pub(crate) struct Traced {
    pub text: String,
    /// The origin of each byte.
    origins: Vec<Range<usize>>,
}

pub(super) fn marks(text: &str) -> Vec<Mark> {
    let mark = |(at, c): (usize, char)| (c, at..at + c.len_utf8());
    text.char_indices().map(mark).collect()
}

/// The shortest stretch that holds all of these.
pub(super) fn hull<'a>(spans: impl IntoIterator<Item = &'a Range<usize>>) -> Range<usize> {
    let spans = spans.into_iter().cloned();
    spans
        .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
        .unwrap_or(0..0)
}

impl Traced {
    pub(super) fn new(marks: impl IntoIterator<Item = Mark>) -> Self {
        let (mut text, mut origins) = (String::new(), Vec::new());
        for (c, origin) in marks {
            text.push(c);
            origins.resize(text.len(), origin);
        }
        Self { text, origins }
    }

    /// `text` with parts replaced. A part that overlaps an earlier one is left as it is.
    pub fn spliced(text: &str, mut splices: Vec<(Range<usize>, String)>) -> Self {
        splices.sort_by_key(|(span, _)| (span.start, span.end));
        let mut splices = splices.into_iter().peekable();
        let (mut result, mut done) = (Vec::new(), 0);
        for (c, origin) in marks(text)
            .into_iter()
            .chain([(' ', text.len()..text.len())])
        {
            while let Some((span, new)) = splices.next_if(|(span, _)| span.start <= origin.start) {
                if span.start >= done {
                    result.extend(new.chars().map(|c| (c, span.clone())));
                    done = span.end;
                }
            }
            if origin.start >= done && !origin.is_empty() {
                result.push((c, origin));
            }
        }
        Self::new(result)
    }

    /// Where a stretch of this text came from.
    pub fn origin(&self, span: &Range<usize>) -> Range<usize> {
        match self.origins.get(span.clone()) {
            Some([]) | None => {
                let before = span.start.min(self.origins.len()).checked_sub(1);
                let at = before.map_or(0, |before| self.origins[before].end);
                at..at
            }
            Some(origins) => hull(origins),
        }
    }
}
