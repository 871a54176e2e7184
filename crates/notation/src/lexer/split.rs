//! Cuts a word such as `h_id_i` into declared names.

use std::collections::HashMap;
use std::ops::Range;

use super::word::Word;
use super::{Lexer, Tok};
use crate::alphabet::greek_letter;
use crate::{Error, Function};

/// The cuts already found, by everything that they depend on.
pub(super) type Cache = HashMap<(String, Vec<usize>, Vec<usize>, bool), Vec<usize>>;

/// How many partial cuts are tried before a word counts as ambiguous.
const TRIES: usize = 500;

/// Functions that are not built in, whose letters must not be taken for a product.
const FOREIGN: [&str; 18] = [
    "tan", "cot", "sec", "csc", "ln", "log", "sinh", "cosh", "tanh", "asin", "acos", "arcsin",
    "arccos", "sign", "sgn", "sum", "floor", "ceil",
];

/// The token for a word that cannot be declared.
pub(super) fn reserved(word: &str) -> Option<Tok> {
    Some(match word {
        "pi" => Tok::Pi,
        "inf" => Tok::Infinity,
        "not" => Tok::Not,
        "and" => Tok::And,
        "or" => Tok::Or,
        "implies" => Tok::Implies,
        "iff" => Tok::Iff,
        _ => return None,
    })
}

/// Other ways in which papers print a function. They hold only if the word is not declared.
fn printed_function(word: &str, before_bracket: bool, after: &str) -> Option<Function> {
    match word {
        "Max" if before_bracket => Some(Function::Max),
        "Min" if before_bracket => Some(Function::Min),
        "e" if after.starts_with('^') => Some(Function::Exp),
        _ => None,
    }
}

/// Searches for the ways to cut a word. A cut is a list of indices into [`Word::starts`].
struct Search {
    /// `fits[a][b]`: whether the text from start `a` to start `b` is a name.
    fits: Vec<Vec<bool>>,
    /// Whether the text from a start to the end can be cut at all.
    finishes: Vec<bool>,
    found: Vec<Vec<usize>>,
    tries: usize,
}

impl Search {
    fn extend(&mut self, cut: &mut Vec<usize>) {
        let (from, end) = (cut[cut.len() - 1], self.finishes.len() - 1);
        if from == end {
            self.found.push(cut.clone());
        }
        for to in (from + 1..=end).rev() {
            if self.found.len() == 2 || self.tries == 0 {
                return;
            }
            // A declared name wins over its parts.
            let merges = || {
                cut[..cut.len() - 1]
                    .iter()
                    .any(|earlier| self.fits[*earlier][to])
            };
            if self.fits[from][to] && self.finishes[to] && !merges() {
                self.tries -= 1;
                cut.push(to);
                self.extend(cut);
                cut.pop();
            }
        }
    }
}

impl Lexer<'_> {
    /// The token for a name that must be declared as it stands.
    pub(super) fn declared(&self, name: &str, span: Range<usize>) -> Result<Tok, Error> {
        self.meaning(name, false)
            .ok_or_else(|| self.undeclared(name, span))
    }

    /// What `text` stands for. A function wins over a declared name only before a bracket.
    fn meaning(&self, text: &str, before_bracket: bool) -> Option<Tok> {
        let yields = |function: &Function| {
            matches!(function, Function::Log | Function::Cases) && self.names.role(text).is_some()
        };
        match Function::named(text).filter(|function| before_bracket && !yields(function)) {
            Some(function) => Some(Tok::Function(function)),
            None if text == "pi" => Some(Tok::Pi),
            None => self.names.role(text).map(|_| Tok::Name(text.to_owned())),
        }
    }

    pub(super) fn push_names(&mut self, word: &Word) -> Result<(), Error> {
        let after = self.rest().trim_start();
        let before_bracket = ["(", "[", "{", r"\{", r"\left"]
            .iter()
            .any(|open| after.starts_with(open));
        let text = word.text.as_str();
        if !misjoined(word, 0..text.len()) {
            let whole = reserved(text)
                .or_else(|| self.meaning(text, before_bracket))
                .or_else(|| Function::named(text).map(Tok::Function))
                .or_else(|| printed_function(text, before_bracket, after).map(Tok::Function));
            if let Some(tok) = whole {
                self.push_at(word.span.clone(), tok);
                return Ok(());
            }
            if FOREIGN.contains(&text) && (before_bracket || text.len() > 2) {
                return Err(Error::new(
                    word.span.clone(),
                    format!("the function `{text}` is not known"),
                )
                .help("there are sqrt, cbrt, abs, min, max, exp, sin, cos and atan"));
            }
            if text.len() > 2 && greek_letter(text).is_some() {
                return Err(self.undeclared(text, word.span.clone()));
            }
        }
        let mut places = word.starts.clone();
        places.push((text.len(), word.span.end));
        let key = (
            word.text.clone(),
            places.iter().map(|place| place.0).collect(),
            word.greek.clone(),
            before_bracket,
        );
        let cut = match self.splits.get(&key) {
            Some(cut) => cut.clone(),
            None => self.cut(word, &places, before_bracket)?,
        };
        for pair in cut.windows(2) {
            let (from, to) = (places[pair[0]], places[pair[1]]);
            if let Some(tok) =
                self.meaning(&text[from.0..to.0], before_bracket && to.0 == text.len())
            {
                self.push_at(from.1..to.1, tok);
            }
        }
        self.splits.insert(key, cut);
        Ok(())
    }

    fn cut(
        &self,
        word: &Word,
        places: &[(usize, usize)],
        before_bracket: bool,
    ) -> Result<Vec<usize>, Error> {
        let end = places.len() - 1;
        let piece = |from: usize, to: usize| &word.text[places[from].0..places[to].0];
        let fits = |from: usize, to: usize| {
            from < to
                && self
                    .meaning(piece(from, to), before_bracket && to == end)
                    .is_some()
                && !misjoined(word, places[from].0..places[to].0)
        };
        let fits: Vec<Vec<bool>> = (0..=end)
            .map(|from| (0..=end).map(|to| fits(from, to)).collect())
            .collect();
        let mut finishes = vec![true; end + 1];
        for from in (0..end).rev() {
            finishes[from] = (from + 1..=end).any(|to| fits[from][to] && finishes[to]);
        }
        if !finishes[0] {
            // A Greek letter is a name of its own, so the fault can be narrowed down to one.
            let alone = (0..end)
                .find(|&at| word.greek.contains(&places[at].0) && !fits[at].contains(&true));
            return Err(match alone {
                Some(at) => self.undeclared(piece(at, at + 1), places[at].1..places[at + 1].1),
                None => self.undeclared(&word.text, word.span.clone()),
            });
        }
        let mut search = Search {
            fits,
            finishes,
            found: Vec::new(),
            tries: TRIES,
        };
        search.extend(&mut vec![0]);
        let product = |cut: &[usize]| {
            cut.windows(2)
                .map(|pair| piece(pair[0], pair[1]))
                .collect::<Vec<_>>()
                .join("*")
        };
        match search.found.as_slice() {
            [cut] if search.tries > 0 => Ok(cut.clone()),
            [one, other] => Err(Error::ambiguous(
                self.source,
                word.span.clone(),
                &product(one),
                &product(other),
            )),
            _ => Err(Error::new(
                word.span.clone(),
                "these letters can be cut into names in too many ways",
            )
            .help("put `*` or spaces between the names")),
        }
    }

    fn undeclared(&self, name: &str, span: Range<usize>) -> Error {
        let error = Error::new(span, format!("`{name}` is not declared"));
        let stem = name.trim_end_matches('\'');
        error.help(match self.names.nearest(name) {
            _ if name == "e" => "for the exponential, write exp(x)".to_owned(),
            _ if matches!(name, "frac" | "left" | "right" | "cdot" | "times") => {
                format!("write `\\{name}` with one backslash, between single quotes")
            }
            _ if stem != name && self.names.role(stem).is_some() => {
                format!("write a derivative as diff({stem}, x), or declare the name")
            }
            Some(near) => format!("did you mean `{near}`?"),
            None => "declare it under [symbols] or [define]".to_owned(),
        })
    }
}

/// Whether a Greek letter and its neighbours spell another Greek letter, as `bη` spells `beta`.
fn misjoined(word: &Word, piece: Range<usize>) -> bool {
    let stem = word.text[piece.clone()]
        .split(|c: char| !c.is_ascii_alphabetic())
        .next()
        .unwrap_or_default();
    greek_letter(stem).is_some()
        && word
            .greek
            .iter()
            .any(|at| *at > piece.start && *at < piece.start + stem.len())
}
