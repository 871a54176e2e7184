//! Sums, integrals, limits and cases: their scripts, their words, and the letters that they bind.

use std::collections::BTreeSet;
use std::ops::Range;

use super::state::Lexer;
use super::token::{Bracket, Operator, Tok};
use super::word::FONTS;
use crate::alphabet::{self, is_blank};
use crate::{Error, Function, Names, limits};

/// Environments that hold cases.
pub(super) const CASES: [&str; 4] = ["cases", "dcases", "rcases", "numcases"];
/// Environments that do so between `\left\{` and `\right.`.
const GRIDS: [&str; 5] = ["array", "aligned", "matrix", "split", "gathered"];

/// The operator for a command, or for a word before a subscript.
pub(super) fn named(word: &str) -> Option<Operator> {
    Some(match word {
        "sum" => Operator::Sum,
        "prod" => Operator::Product,
        "int" => Operator::Binder(Function::Integrate),
        "lim" => Operator::Binder(Function::Limit),
        "max" | "sup" => Operator::Binder(Function::Maximum),
        "min" | "inf" => Operator::Binder(Function::Minimum),
        _ => return None,
    })
}

/// The token for a word that goes with a condition.
pub(super) fn keyword(word: &str) -> Option<Tok> {
    match word.to_ascii_lowercase().as_str() {
        "if" | "for" | "when" | "whenever" | "all" => Some(Tok::If),
        "otherwise" | "else" | "elsewhere" => Some(Tok::Otherwise),
        _ => None,
    }
}

/// The letters that an operator of `source` may bind. They need no declaration.
pub(super) fn bound_letters(source: &str, names: &Names) -> BTreeSet<String> {
    let mut letters = BTreeSet::new();
    let mut lexer = Lexer::new(source, names);
    let has_integral = source.contains("int") || source.contains('∫');
    if !has_integral && !source.contains('_') {
        return letters;
    }
    while let Some(c) = lexer.peek() {
        let word = match lexer.command_name() {
            Some(command) => command,
            None if c.is_ascii_alphabetic() => lexer.eat_while(|c| c.is_ascii_alphabetic()),
            None => {
                lexer.bump();
                ""
            }
        };
        let after = lexer.at;
        if has_integral && (word.ends_with('d') || c == 'ⅆ') {
            lexer.eat_while(|c| is_blank(c) || c == '}' || c == '{');
            letters.extend(lexer.letter());
        } else if has_integral && let [.., b'd', letter] = word.as_bytes() {
            letters.insert(char::from(*letter).to_string());
        }
        lexer.at = after;
        if (named(word).is_some_and(|_| word != "int") || "∑∏".contains(c))
            && let Some(script) = lexer.script('_')
        {
            let mut inner = Lexer::new(&source[script], names);
            while inner.peek().is_some() {
                let letter = inner.letter();
                if letter.is_none() && inner.command_name().is_none() {
                    inner.bump();
                }
                letters.extend(letter);
            }
        }
    }
    letters
}

impl Lexer<'_> {
    /// Passes `_` or `^` and what it takes, and gives the place of that without its brackets.
    fn script(&mut self, sign: char) -> Option<Range<usize>> {
        self.attempt(|lexer| {
            lexer.blanks();
            let _ = lexer.eat_str(r"\limits") || lexer.eat_str(r"\nolimits");
            lexer.blanks();
            lexer.eat(sign).then(|| lexer.blanks())?;
            let start = lexer.at;
            if let Some(inside) = lexer.braced() {
                return Some(start + 1..start + 1 + inside.len());
            }
            if lexer.eat('(') {
                let (from, mut depth) = (lexer.at, 1);
                while depth > 0 {
                    let (c, end) = (lexer.peek()?, lexer.at);
                    lexer.bump();
                    depth += i32::from(c == '(') - i32::from(c == ')');
                    if depth == 0 {
                        return Some(from..end);
                    }
                }
            }
            match lexer.command_name() {
                Some("frac" | "tfrac" | "dfrac") => {
                    for _ in 0..2 {
                        if lexer.braced().is_none() && lexer.command_name().is_none() {
                            lexer.bump();
                        }
                    }
                }
                Some(_) => {}
                None if lexer.source.contains('\\') => lexer.bump(),
                None => {
                    lexer.eat('-');
                    if lexer.eat_while(|c| c.is_ascii_digit()).is_empty() {
                        lexer.bump();
                    }
                }
            }
            Some(start..lexer.at)
        })
    }

    pub(super) fn at_subscript(&mut self) -> bool {
        let start = self.at;
        let found = self.script('_').is_some();
        self.at = start;
        found
    }

    /// Whether a subscript such as `_{x=a}` follows.
    pub(super) fn braced_equation(&mut self) -> bool {
        let start = self.at;
        let script = self.script('_');
        self.at = start;
        script.is_some_and(|script| self.source[script].contains('='))
    }

    /// Pushes the tokens of a stretch that has been passed.
    fn push_stretch(&mut self, stretch: Range<usize>) -> Result<(), Error> {
        if self.depth == limits::NESTING {
            let limit = limits::NESTING;
            return Err(Error::past_limit(stretch, limit, "levels of nesting"));
        }
        let mut inner = Lexer::new(&self.source[..stretch.end], self.names);
        (inner.at, inner.depth, inner.is_open) = (stretch.start, self.depth + 1, self.is_open);
        inner.letters = std::mem::take(&mut self.letters);
        inner.rows = vec![true];
        inner.apart = std::mem::take(&mut self.apart);
        let read = inner.run();
        self.letters = inner.letters;
        self.tokens.append(&mut inner.tokens);
        self.warnings.append(&mut inner.warnings);
        read
    }

    /// Pushes `tok`, then its scripts: the lower one first, and each in braces.
    pub(super) fn scripted(&mut self, start: usize, tok: Tok) -> Result<(), Error> {
        self.push(start, tok);
        let upper = self.script('^');
        let lower = self.script('_');
        let upper = upper.or_else(|| self.script('^'));
        for (sign, script) in [(Tok::Under, lower), (Tok::Caret, upper)] {
            let Some(script) = script else { continue };
            self.push_at(script.start..script.start, sign);
            self.push_at(script.start..script.start, Tok::Open(Bracket::Brace));
            self.push_stretch(script.clone())?;
            self.push_at(script.end..self.at, Tok::Close(Bracket::Brace));
        }
        Ok(())
    }

    /// Reads an operator that is spelt as a word, as in `lim_(x→0)`, if one stands here.
    pub(super) fn operator_word(&mut self) -> Result<bool, Error> {
        let start = self.at;
        let found = self.attempt(|lexer| {
            let word = match lexer.command_name() {
                Some(font) if FONTS.contains(&font) => {
                    lexer.eat('*');
                    lexer.braced()?.trim().trim_start_matches('\\')
                }
                Some(_) => return None,
                None => lexer.eat_while(|c| c.is_ascii_alphabetic()),
            };
            let is_declared = |(name, _): (&str, _)| name.split('_').next() == Some(word);
            named(word).filter(|_| lexer.at_subscript() && !lexer.names.iter().any(is_declared))
        });
        match found {
            Some(operator) => self.scripted(start, Tok::Operator(operator)).map(|()| true),
            None => Ok(false),
        }
    }

    /// Reads the braces of `\text{if $x<0$}`, if they hold words of a condition.
    pub(super) fn words(&mut self) -> Result<bool, Error> {
        let stretch = self.attempt(|lexer| {
            let text = lexer.braced()?;
            let mut words = text.split(|c: char| !c.is_ascii_alphabetic());
            let first = words.find(|word| !word.is_empty())?;
            let is_more = text.trim() != first && matches!(first, "and" | "or");
            (is_more || (keyword(first).is_some() && lexer.names.role(first).is_none()))
                .then(|| lexer.at - 1 - text.len()..lexer.at - 1)
        });
        match stretch {
            Some(stretch) => self.push_stretch(stretch).map(|()| true),
            None => Ok(false),
        }
    }

    /// Passes the braces of `\text{ such that }`.
    pub(super) fn such_that(&mut self) -> bool {
        let words = |lexer: &mut Self| lexer.braced().filter(|text| text.trim() == "such that");
        self.attempt(words).is_some()
    }

    /// After `\left\{`: passes the start of a grid of cases, if one follows.
    pub(super) fn grid_of_cases(&mut self) -> bool {
        let found = self.attempt(|lexer| {
            lexer.eat_while(|c| is_blank(c) || c == '{');
            (lexer.command_name()? == "begin").then_some(())?;
            let name = lexer.braced().filter(|name| GRIDS.contains(name))?;
            if name == "array" {
                lexer.braced();
            }
            let (_, after) = lexer.rest().split_once(&format!("\\end{{{name}}}"))?;
            let after = after.trim_start_matches(|c| is_blank(c) || c == '}');
            let after = after.strip_prefix(r"\right.")?;
            (!after.contains(r"\left.")).then_some(())
        });
        found.is_some()
    }

    /// Reads a `|` that a subscript follows. A `\left.` before it starts what it acts on.
    pub(super) fn evaluation(&mut self, start: usize, is_right: bool) -> Result<(), Error> {
        let Some((index, span)) = self.blank_brackets.pop_if(|_| is_right) else {
            return self.scripted(start, Tok::At);
        };
        let (tok, apart) = (Tok::Open(Bracket::Evaluated), false);
        self.tokens
            .insert(index, super::token::Token { tok, span, apart });
        self.scripted(start, Tok::Close(Bracket::Evaluated))
    }

    /// Pushes the real numbers, or the positive ones if a raised `+` follows.
    pub(super) fn reals(&mut self, start: usize) {
        let plus = self.attempt(|lexer| {
            let script = lexer.script('^')?;
            (lexer.source[script].trim() == "+").then_some(())
        });
        let raised = self.peek().and_then(alphabet::raised) == Some('+');
        if raised {
            self.bump();
        }
        self.push(start, Tok::Reals(plus.is_some() || raised));
    }
}
