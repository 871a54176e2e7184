//! The names that a text uses, and those beside them.

use std::ops::Range;

use crate::Glossary;
use crate::index::{Indexed, Slot};
use crate::lexer::{self, Bracket, Tok};

/// A name that a text uses.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mention {
    /// Its canonical spelling, without the primes of a derivative.
    pub name: String,
    /// Where it stands in the text, in bytes.
    pub span: Range<usize>,
    /// Whether a key or an index declares it.
    pub declared: bool,
    /// Whether a round bracket follows it.
    pub before_bracket: bool,
}

impl Glossary {
    /// The names that differ from this one by 1 in an index.
    pub fn neighbours(&self, name: &str) -> Vec<String> {
        let mut found = Vec::new();
        for reading in Indexed::readings(name) {
            for at in 0..reading.slots.len() {
                for by in [-1, 1] {
                    let mut other = reading.clone();
                    let Some(index) = other.slots[at].index() else {
                        continue;
                    };
                    other.slots[at] = Slot::Index(index.shifted(by));
                    let known = self.names.find(&other.name(), &mut |_| None);
                    // `A_{k+1}` has a meaning in a sum over k.
                    let runs = || !other.letters().all(|letter| self.names.may_index(letter));
                    let running = (self.names.role(name).is_none() && runs()).then(|| other.name());
                    found.extend(known.map(|known| known.name).or(running));
                }
            }
        }
        found
    }

    /// The names in any text, whether or not they are declared. A run of letters that makes no
    /// declared names is cut into single letters, each with its scripts.
    pub fn mentions(&self, source: &str) -> Vec<Mention> {
        let expanded = self.names.macros.expand(source).ok().flatten();
        let text = expanded.as_ref().map_or(source, |expanded| &expanded.text);
        let (tokens, bound) = lexer::open_tokens(text, &self.names);
        let mention = |(at, token): (usize, &lexer::Token)| {
            let (Tok::Name(name) | Tok::Primed(name, _)) = &token.tok else {
                return None;
            };
            let declared = self.names.may_know(name, &bound) || self.names.piece_of(name).is_some();
            let span = token.span.clone();
            (declared || !bound.contains(name)).then(|| Mention {
                name: name.clone(),
                span: expanded
                    .as_ref()
                    .map_or(span.clone(), |expanded| expanded.origin(&span)),
                declared,
                before_bracket: tokens
                    .get(at + 1)
                    .is_some_and(|next| next.tok == Tok::Open(Bracket::Round)),
            })
        };
        tokens.iter().enumerate().filter_map(mention).collect()
    }
}
