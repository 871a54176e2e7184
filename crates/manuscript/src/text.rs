//! Text that remembers where it was typed, and TeX's way of cutting it up.

use std::ops::Range;

/// Bytes of the manuscript, counted through all its files.
pub(crate) type Span = Range<usize>;

/// A text that was made from the manuscript by leaving parts out and expanding macros.
#[derive(Clone, Debug, Default)]
pub(crate) struct Text {
    text: String,
    /// What each byte stands for.
    origins: Vec<[u32; 2]>,
}

impl std::ops::Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl Text {
    /// A text as typed, which starts at byte `start` of the manuscript.
    pub fn typed(text: &str, start: usize) -> Self {
        let mut typed = Self::default();
        for (at, c) in text.char_indices() {
            typed.push(
                c.encode_utf8(&mut [0; 4]),
                start + at..start + at + c.len_utf8(),
            );
        }
        typed
    }

    /// A text of ours that stands for `origin` as a whole.
    pub fn made(text: &str, origin: Span) -> Self {
        let mut made = Self::default();
        made.push(text, origin);
        made
    }

    pub fn push(&mut self, text: &str, origin: Span) {
        self.text += text;
        self.origins
            .resize(self.text.len(), [origin.start as u32, origin.end as u32]);
    }

    /// Adds a text that stands for nothing.
    pub fn insert(&mut self, text: &str) {
        let end = self.origins.last().map_or(0, |origin| origin[1] as usize);
        self.push(text, end..end);
    }

    pub fn append(&mut self, other: &Self, part: Range<usize>) {
        self.text += &other.text[part.clone()];
        self.origins.extend_from_slice(&other.origins[part]);
    }

    /// Adds another text after a space.
    pub fn join(&mut self, other: &Self) {
        self.insert(" ");
        self.append(other, 0..other.len());
    }

    pub fn part(&self, part: Range<usize>) -> Self {
        let mut text = Self::default();
        text.append(self, part);
        text
    }

    /// With parts replaced. They must be in order; one that overlaps an earlier one is left out.
    pub fn spliced(&self, splices: impl IntoIterator<Item = (Range<usize>, String)>) -> Self {
        let (mut text, mut done) = (Self::default(), 0);
        for (part, new) in splices {
            if part.start >= done {
                text.append(self, done..part.start);
                text.push(&new, self.origin(part.clone()));
                done = part.end;
            }
        }
        text.append(self, done..self.len());
        text
    }

    /// Without blanks at its ends, and with one space for each run of them inside.
    pub fn tidied(&self) -> Self {
        let mut tidy = Self::default();
        for (at, c) in self.trim_end().char_indices() {
            if !c.is_whitespace() {
                tidy.append(self, at..at + c.len_utf8());
            } else if !tidy.is_empty() && !tidy.ends_with(' ') {
                tidy.push(" ", self.origin(at..at + 1));
            }
        }
        tidy
    }

    /// The bytes of the manuscript that a part stands for.
    pub fn origin(&self, part: Range<usize>) -> Span {
        let origins = self.origins.get(part.clone()).unwrap_or_default();
        let typed = || origins.iter().filter(|origin| origin[0] < origin[1]);
        let start = typed().map(|origin| origin[0]).min();
        let end = typed().map(|origin| origin[1]).max();
        let point = match part.start.min(self.origins.len()).checked_sub(1) {
            Some(before) => self.origins[before][1],
            None => self.origins.first().map_or(0, |origin| origin[0]),
        };
        start.unwrap_or(point) as usize..end.unwrap_or(point) as usize
    }

    pub fn span(&self) -> Span {
        self.origin(0..self.len())
    }

    /// Whether the text can be cut here without cutting what one macro wrote.
    pub fn is_seam(&self, at: usize) -> bool {
        let before = self.origins[..at]
            .iter()
            .rfind(|origin| origin[0] < origin[1]);
        let after = self.origins[at..]
            .iter()
            .find(|origin| origin[0] < origin[1]);
        before
            .zip(after)
            .is_none_or(|(before, after)| before[1] <= after[0])
    }
}

/// Like [`Text::spliced`], for a text whose origin does not matter.
pub(crate) fn spliced(
    text: &str,
    splices: impl IntoIterator<Item = (Range<usize>, String)>,
) -> String {
    Text::made(text, 0..0).spliced(splices).text
}

/// The character or the command that `text` starts with.
pub(crate) fn token(text: &str) -> &str {
    let first = |text: &str| text.chars().next().map_or(0, char::len_utf8);
    let Some(name) = text.strip_prefix('\\') else {
        return &text[..first(text)];
    };
    match name.bytes().take_while(u8::is_ascii_alphabetic).count() {
        0 => &text[..1 + first(name)],
        letters => &text[..1 + letters],
    }
}

/// Each character or command, with its place.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let next = token(&text[at..]);
        at += next.len();
        (!next.is_empty()).then_some((at - next.len(), next))
    })
}

/// The first place from `at` on that holds no blank.
pub(crate) fn after_blanks(text: &str, at: usize) -> usize {
    text.len() - text[at..].trim_start().len()
}

/// What stands in the braces or brackets that open at `at`, or after blanks there.
pub(crate) fn group(text: &str, at: usize, open: char) -> Option<Range<usize>> {
    let start = after_blanks(text, at);
    text[start..].starts_with(open).then_some(())?;
    let mut depth = 0;
    let inside = tokens(&text[start + 1..]).take_while(|(at, _)| *at < crate::limits::FORMULA);
    for (at, token) in inside {
        match (token, open) {
            ("}", '{') | ("]", '[') | (")", '(') if depth == 0 => {
                return Some(start + 1..start + 1 + at);
            }
            ("{", _) | ("(", '(') => depth += 1,
            ("}", _) | (")", '(') => depth -= 1,
            _ => {}
        }
    }
    None
}

/// The place after a group that may open at `at`.
pub(crate) fn after_group(text: &str, at: usize, open: char) -> usize {
    group(text, at, open).map_or(at, |inside| inside.end + 1)
}

/// The place of the `\end` of an environment that is open at `at`, and the place after it.
pub(crate) fn environment_end(text: &str, at: usize, name: &str) -> Option<(usize, usize)> {
    let mut depth = 0;
    let near = tokens(&text[at..]).take_while(|(offset, _)| *offset < 5 * crate::limits::FORMULA);
    for (offset, token) in near.filter(|(_, token)| matches!(*token, r"\begin" | r"\end")) {
        let Some(inside) = group(text, at + offset + token.len(), '{') else {
            continue;
        };
        match (text[inside.clone()].trim() == name, token) {
            (true, r"\end") if depth == 0 => return Some((at + offset, inside.end + 1)),
            (true, r"\end") => depth -= 1,
            (true, _) => depth += 1,
            _ => {}
        }
    }
    None
}

/// Whether a text is one number in digits, with or without a sign.
pub(crate) fn decimal(text: &str) -> Option<f64> {
    let plain = text.replace('−', "-").replace([' ', '{', '}'], "");
    let is_digits = plain
        .chars()
        .all(|c| c.is_ascii_digit() || "+-.e".contains(c));
    plain.parse().ok().filter(|_| is_digits)
}

/// `text`, shortened to fit in a sentence.
pub(crate) fn excerpt(text: &str) -> String {
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    match words.char_indices().nth(70) {
        Some((end, _)) => format!("{}…", &words[..end]),
        None => words,
    }
}
