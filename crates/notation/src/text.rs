//! From a text as typed to its tree as written: macros, pastes, and then the parser.

use std::collections::HashSet;
use std::ops::Range;

use crate::error::excerpt;
use crate::parser::{Parser, Reading, Rule};
use crate::rewrite::{Traced, translated};
use crate::{Doubt, Error, Expr, Interval, Names, Warning, fingerprint, limits};

/// The switch of every doubt that brackets would have settled.
pub(crate) const BRACKETS: &str = "regrouped";
/// The most ambiguities of one text whose readings are compared.
const COMPARED: usize = 4;

/// A text and its tree. Every span points into the text as typed.
#[derive(Clone, Debug)]
pub(crate) struct Text<T = Expr> {
    pub source: String,
    pub tree: T,
    pub warnings: Vec<Warning>,
    /// The tree if all of `doubts` are taken up.
    pub other: Option<T>,
    pub doubts: Vec<Doubt>,
    /// Each name and the round bracket straight after it, where they were read as a product.
    pub adjacent: HashSet<Range<usize>>,
}

type Place<'a> = &'a dyn Fn(&Range<usize>) -> Range<usize>;

/// What a whole text is read as.
pub(crate) trait Tree: Sized {
    fn placed(&self, place: Place) -> Self;
    fn is_same(&self, other: &Self) -> bool;
}

impl Tree for Expr {
    fn placed(&self, place: Place) -> Self {
        self.moved(&place)
    }

    fn is_same(&self, other: &Self) -> bool {
        fingerprint::agree(self, other)
    }
}

impl Tree for Interval {
    fn placed(&self, place: Place) -> Self {
        let mut placed = self.clone();
        for end in [&mut placed.lower, &mut placed.upper].into_iter().flatten() {
            end.value = end.value.placed(place);
        }
        placed
    }

    fn is_same(&self, _: &Self) -> bool {
        false
    }
}

/// Reads texts by one rule.
pub(crate) struct Reader<'a, T> {
    pub names: &'a Names,
    /// Letters that need no declaration.
    pub letters: &'a [String],
    pub rule: Rule<T>,
}

impl<T: Tree> Reader<'_, T> {
    pub fn read(&self, source: &str) -> Result<Text<T>, Error> {
        if source.len() > limits::LENGTH {
            return Err(Error::past_limit(
                0..0,
                limits::LENGTH,
                "bytes in a formula",
            ));
        }
        let mut text = match self.names.macros.expand(source)? {
            Some(expanded) => through(&expanded, self.pasted(&expanded.text)),
            None => self.pasted(source),
        }?;
        source.clone_into(&mut text.source);
        Ok(text)
    }

    /// A text is translated from another program's spelling only if it makes no sense in ours.
    fn pasted(&self, source: &str) -> Result<Text<T>, Error> {
        let own = self.unambiguous(source, COMPARED);
        if own.is_ok() && !source.contains('[') {
            return own;
        }
        let letters = self.letters.iter().cloned().collect();
        let is_name = |text: &str| {
            crate::lexer::lone_name(text).is_ok_and(|name| {
                self.names.may_know(&name, &letters) || self.names.arguments.contains(&name)
            })
        };
        let Some(translation) = translated(source, &is_name) else {
            return own;
        };
        match (
            own,
            through(&translation, self.unambiguous(&translation.text, COMPARED)),
        ) {
            // `x[0]` may be a product, or Maple's subscript.
            (Ok(mut own), Ok(other)) if self.names.indices.is_empty() && own.other.is_none() => {
                own.doubt(source, "a product", &translation.text);
                own.other = Some(other.tree);
                Ok(own)
            }
            (Ok(own), Err(_)) => Ok(own),
            (Ok(own), _) if self.names.indices.is_empty() => Ok(own),
            (_, other) => other,
        }
    }

    /// Two readings that are equal are not ambiguous.
    fn unambiguous(&self, source: &str, tries: usize) -> Result<Text<T>, Error> {
        let error = match Parser::read(source, self.names, self.letters, self.rule) {
            Ok(reading) => return Ok(self.with_doubts(source, reading)),
            Err(error) => error,
        };
        let read = |reading: &String| {
            let spliced = Traced::spliced(source, vec![(error.span.clone(), reading.clone())]);
            through(
                &spliced,
                self.unambiguous(&spliced.text, tries.checked_sub(1)?),
            )
            .ok()
        };
        let agreed = error.detail.readings.as_ref().and_then(|[one, other]| {
            let one = read(one)?;
            one.tree.is_same(&read(other)?.tree).then_some(one)
        });
        agreed.ok_or(error)
    }

    fn with_doubts(&self, source: &str, reading: Reading<T>) -> Text<T> {
        let mut text = Text::of("", reading.value);
        text.warnings = reading.warnings;
        text.adjacent.extend(reading.adjacent);
        if reading.seconds.is_empty() {
            return text;
        }
        let splices = reading
            .seconds
            .iter()
            .flat_map(|second| second.splices.clone());
        let spliced = Traced::spliced(source, splices.collect());
        let Ok(other) = Parser::read(&spliced.text, self.names, self.letters, self.rule) else {
            return text;
        };
        let other = other.value.placed(&|span| spliced.origin(span));
        if other.is_same(&text.tree) {
            return text;
        }
        for second in reading.seconds {
            let start = second.span.start;
            let inside = |(span, new): (Range<usize>, _)| {
                (
                    span.start.saturating_sub(start)..span.end.saturating_sub(start),
                    new,
                )
            };
            let part = source.get(second.span.clone()).unwrap_or_default();
            let other = Traced::spliced(part, second.splices.into_iter().map(inside).collect());
            text.doubt(part, &second.taken, &other.text);
        }
        text.other = Some(other);
        text
    }
}

impl<T> Text<T> {
    /// A text about which there is no doubt.
    pub fn of(source: &str, tree: T) -> Self {
        Self {
            source: source.to_owned(),
            tree,
            warnings: Vec::new(),
            other: None,
            doubts: Vec::new(),
            adjacent: HashSet::new(),
        }
    }

    fn doubt(&mut self, text: &str, taken: &str, other: &str) {
        let quoted = |text: &str| match text.starts_with("a ") && !text.contains('(') {
            true => text.to_owned(),
            false => format!("`{}`", excerpt(text.trim_start_matches('$'))),
        };
        self.doubts.push(Doubt {
            text: excerpt(text.trim_start_matches('$')),
            taken: quoted(taken),
            other: quoted(other),
            switch: BRACKETS.to_owned(),
            is_faint: false,
        });
    }
}

/// The result of reading `traced`, with its spans in the text that this was made from.
fn through<T: Tree>(traced: &Traced, read: Result<Text<T>, Error>) -> Result<Text<T>, Error> {
    let place = |span: &Range<usize>| traced.origin(span);
    let mut text = read.map_err(|mut error| {
        error.span = place(&error.span);
        error
    })?;
    text.tree = text.tree.placed(&place);
    text.other = text.other.map(|other| other.placed(&place));
    text.adjacent = text.adjacent.iter().map(place).collect();
    for warning in &mut text.warnings {
        warning.span = place(&warning.span);
    }
    Ok(text)
}
