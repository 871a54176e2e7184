//! Cuts a word such as `h_id_i` into declared names.

use std::ops::Range;

use super::operator;
use super::state::{Lexer, Reach};
use super::token::Tok;
use super::word::Word;
use crate::alphabet::greek_letter;
use crate::index::is_letter;
use crate::spelling::ENDINGS;
use crate::{Error, Function, shorthand};

/// How many partial cuts are tried before a word counts as ambiguous.
const TRIES: usize = 500;

/// Functions that are not built in, whose letters must not be taken for a product.
const FOREIGN: [&str; 5] = ["sum", "floor", "ceil", "erf", "mod"];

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
        self.meaning(name, false, self.reach())
            .ok_or_else(|| self.names.undeclared(name, span))
    }

    fn reach(&self) -> Reach {
        if self.is_open {
            Reach::Any
        } else {
            Reach::Local
        }
    }

    /// Whether a name is a function's argument, an index, or a letter that an operator binds.
    pub(super) fn is_local(&self, name: &str) -> bool {
        self.letters.contains(name)
            || self.names.arguments.contains(name)
            || self.names.is_index(name)
    }

    /// What `text` stands for. A function wins over a declared name only before a bracket, and
    /// `log` and `cases` never do.
    fn meaning(&self, text: &str, before_bracket: bool, reach: Reach) -> Option<Tok> {
        let function = Function::named(text).filter(|_| before_bracket);
        let yields = matches!(function, Some(Function::Log | Function::Cases));
        let name = || Some(Tok::Name(text.to_owned()));
        match function {
            Some(function) if !yields => return Some(Tok::Function(function)),
            _ if text == "pi" => return Some(Tok::Pi),
            _ if self.names.role(text).is_some() || self.names.arguments.contains(text) => {
                return name();
            }
            _ => {}
        }
        let stem = text.trim_end_matches('\'');
        let is_function = |name: &str| {
            self.names.is_function(name, &self.letters)
                || (reach > Reach::Declared && self.names.piece_of(name).is_some())
        };
        // `S''` is a derivative of `S'`, if that is defined as a function.
        if let Some(end) = (stem.len()..text.len()).rfind(|end| is_function(&text[..*end]))
            && !self.names.may_know(text, &self.letters)
        {
            return Some(Tok::Primed(text[..end].to_owned(), text.len() - end));
        }
        if reach == Reach::Declared {
            return None;
        }
        if text == "d" && self.has_differentials {
            return Some(Tok::Differential(false));
        }
        if self.is_local(text) || is_function(text) || self.names.may_know(text, &self.letters) {
            return name();
        }
        let named = shorthand::named(text)
            .filter(|_| before_bracket)
            .map(Tok::Named);
        let letter = stem.split(['_', '^']).next().unwrap_or_default();
        let is_letter = is_letter(letter.trim_end_matches(|c: char| c.is_ascii_digit()))
            && stem.matches('_').count()
                <= 1 + usize::from(ENDINGS.iter().any(|end| stem.ends_with(end)));
        (function.map(Tok::Function).or(named))
            .or_else(|| (reach == Reach::Any && is_letter).then(|| Tok::Name(stem.to_owned())))
    }

    /// The token for a word that is one thing, though its letters might be names.
    fn whole(&self, word: &Word, before_bracket: bool, after: &str) -> Result<Option<Tok>, Error> {
        let text = word.text.as_str();
        let written = &self.source[word.span.clone()];
        if text == "d"
            && self.has_differentials
            && written.starts_with(['\\', '{'])
            && !written.contains("mathit")
        {
            return Ok(Some(Tok::Differential(false)));
        }
        // `ln` may be l times n, and `sech` as much.
        let is_product = text
            .chars()
            .all(|c| self.names.role(&c.to_string()).is_some());
        let is_long = text.len() > 2 || before_bracket || !is_product;
        let whole = reserved(text)
            .or_else(|| self.meaning(text, before_bracket, Reach::Declared))
            .or_else(|| Function::named(text).filter(|_| is_long).map(Tok::Function))
            .or_else(|| shorthand::named(text).map(Tok::Named))
            .or_else(|| (text == "binomial").then_some(Tok::Binomial))
            .or_else(|| operator::keyword(text).filter(|_| self.in_rows() || !is_product))
            .or_else(|| printed_function(text, before_bracket, after).map(Tok::Function));
        if whole.is_some() {
            return Ok(whole);
        }
        if FOREIGN.contains(&text) && (!is_product || text != "erf" && text != "mod") {
            return Err(Error::new(word.span.clone(), format!("the function `{text}` is not known"))
                .help(r"there are sqrt, cbrt, abs, sgn, min, max, exp, log, the trigonometric and hyperbolic functions, and \sum"));
        }
        if self.is_open && written.starts_with('\\') && word.starts.len() == 1 {
            let name = || Tok::Name(text.trim_end_matches('\'').to_owned());
            return Ok(self
                .meaning(text, before_bracket, Reach::Local)
                .or_else(|| Some(name())));
        }
        if text.len() > 2 && greek_letter(text).is_some() {
            return self.declared(text, word.span.clone()).map(Some);
        }
        Ok(None)
    }

    pub(super) fn push_names(&mut self, word: &Word) -> Result<(), Error> {
        let after = self.rest().trim_start_matches(crate::alphabet::is_blank);
        let before_bracket = ["(", "[", "{", r"\{", r"\left"]
            .iter()
            .any(|open| after.starts_with(open));
        let text = word.text.as_str();
        if !misjoined(word, 0..text.len())
            && let Some(tok) = self.whole(word, before_bracket, after)?
        {
            self.push_at(word.span.clone(), tok);
            return Ok(());
        }
        let mut places = word.starts.clone();
        places.push((text.len(), word.span.end));
        let key = (
            word.text.clone(),
            places.iter().map(|place| place.0).collect(),
            word.greek.clone(),
            before_bracket,
        );
        let (cut, reach) = match self.splits.get(&key) {
            Some(known) => known.clone(),
            None => self.cut(word, &places, before_bracket, Reach::Declared)?,
        };
        for pair in cut.windows(2) {
            let (from, to) = (places[pair[0]], places[pair[1]]);
            let is_last = to.0 == text.len();
            if let Some(tok) = self.meaning(&text[from.0..to.0], before_bracket && is_last, reach) {
                self.push_at(from.1..to.1, tok);
            }
        }
        self.splits.insert(key, (cut, reach));
        Ok(())
    }

    fn cut(
        &self,
        word: &Word,
        places: &[(usize, usize)],
        before_bracket: bool,
        reach: Reach,
    ) -> Result<(Vec<usize>, Reach), Error> {
        let end = places.len() - 1;
        let piece = |from: usize, to: usize| &word.text[places[from].0..places[to].0];
        let fits = |from: usize, to: usize| {
            from < to
                && self
                    .meaning(piece(from, to), before_bracket && to == end, reach)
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
        if !finishes[0] && reach < self.reach() {
            let wider = if reach == Reach::Declared {
                Reach::Local
            } else {
                Reach::Any
            };
            return self.cut(word, places, before_bracket, wider);
        }
        if !finishes[0] {
            // A Greek letter is a name of its own, so the fault can be narrowed down to one.
            let alone = (0..end)
                .find(|&at| word.greek.contains(&places[at].0) && !fits[at].contains(&true));
            return Err(match alone {
                Some(at) => self
                    .names
                    .undeclared(piece(at, at + 1), places[at].1..places[at + 1].1),
                None => self.names.undeclared(&word.text, word.span.clone()),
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
            [cut] if search.tries > 0 => Ok((cut.clone(), reach)),
            [cut, ..] if self.is_open => Ok((cut.clone(), reach)),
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
