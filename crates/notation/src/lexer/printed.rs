//! Names that are more than a word: `\Delta x`, `y^{(k+1)}`, `f^d_i`, `Df(x_0)`, `f[x_0,x_1]`.

use std::collections::BTreeSet;

use super::state::Lexer;
use super::token::Tok;
use super::word::{ACCENTS, FONTS};
use crate::alphabet::{self, greek_letter, is_blank};
use crate::index::Indexed;
use crate::spelling::ENDINGS;

/// A name that the text may start with.
pub(super) struct Prefix {
    pub name: String,
    pub end: usize,
    /// The name without its last superscript, if that might be an exponent.
    pub base: Option<String>,
}

/// A letter with its marks and scripts.
#[derive(Default)]
struct Unit {
    stem: String,
    subscript: String,
    ending: String,
    primes: usize,
    superscript: String,
}

impl Unit {
    fn spelling(&self, with_superscript: bool) -> String {
        let mut text = self.stem.clone();
        match self.subscript.len() {
            0 => {}
            1 => text += &format!("_{}", self.subscript),
            _ => text += &format!("_{{{}}}", self.subscript),
        }
        text += &self.ending;
        text += &"'".repeat(self.primes);
        if with_superscript && !self.superscript.is_empty() {
            text += &format!("^{{{}}}", self.superscript);
        }
        text
    }
}

impl Lexer<'_> {
    /// Every name that the text may start with, the shortest first. It moves on by an unknown way.
    pub(super) fn prefixes(&mut self, longest: usize) -> Vec<Prefix> {
        let mut prefixes = Vec::new();
        let (mut name, mut depth, mut is_plain) = (String::new(), 0, false);
        while name.len() <= longest {
            if let Some(mut unit) = self.unit() {
                let is_greek = greek_letter(&unit.stem).is_some();
                let follows = name.ends_with(|c: char| c.is_alphanumeric() || "}'".contains(c));
                if follows && (is_greek || !is_plain) {
                    name.push(' ');
                }
                loop {
                    if depth == 0 {
                        let is_power =
                            !unit.superscript.is_empty() && !unit.superscript.starts_with('(');
                        prefixes.push(Prefix {
                            name: name.clone() + &unit.spelling(true),
                            end: self.at,
                            base: is_power.then(|| name.clone() + &unit.spelling(false)),
                        });
                    }
                    if unit.primes > longest || self.mark(&mut unit).is_none() {
                        break;
                    }
                }
                let spelling = unit.spelling(true);
                is_plain = !is_greek && spelling == unit.stem;
                name += &spelling;
            } else if let Some(sign) = self.name_sign().filter(|_| !name.is_empty()) {
                if depth == 0 && !"([".contains(sign) {
                    break;
                }
                depth += i32::from("([".contains(sign)) - i32::from(")]".contains(sign));
                name.push(sign);
                is_plain = true;
                if depth == 0 {
                    let (name, end, base) = (name.clone(), self.at, None);
                    prefixes.push(Prefix { name, end, base });
                }
            } else {
                break;
            }
        }
        prefixes
    }

    fn thin_spaces(&mut self) {
        self.blanks();
        while [r"\,", r"\!", r"\;", r"\ "]
            .iter()
            .any(|space| self.eat_str(space))
        {
            self.blanks();
        }
    }

    /// Passes a digit, a bracket, or a sign that may stand within brackets.
    fn name_sign(&mut self) -> Option<char> {
        self.attempt(|lexer| {
            lexer.thin_spaces();
            let _ = lexer.eat_str(r"\left") || lexer.eat_str(r"\right");
            let sign = lexer.peek()?;
            (sign.is_ascii_digit() || "()[],;+-/".contains(sign)).then(|| lexer.bump())?;
            Some(sign)
        })
    }

    /// Passes a letter, with any font, accent or braces around it.
    fn unit(&mut self) -> Option<Unit> {
        self.attempt(|lexer| {
            lexer.thin_spaces();
            let mut unit = Unit::default();
            let wrapper = lexer.attempt(|lexer| {
                let command = lexer.command_name()?;
                let accent = ACCENTS.iter().find(|(known, _)| *known == command);
                accent
                    .map(|(_, ending)| *ending)
                    .or(FONTS.contains(&command).then_some(""))
            });
            unit.ending = wrapper.unwrap_or_default().to_owned();
            lexer.blanks();
            let is_braced = lexer.eat('{');
            lexer.blanks();
            let spelt = lexer.attempt(|lexer| {
                let word = lexer.eat_while(|c| c.is_ascii_alphabetic());
                let is_whole = is_braced && wrapper.is_some() && word.len() > 1;
                (is_whole || greek_letter(word).is_some()).then(|| word.to_owned())
            });
            unit.stem = spelt.or_else(|| lexer.letter())?;
            if is_braced {
                while unit.primes < 9 && lexer.mark(&mut unit).is_some() {}
                lexer.blanks();
                lexer.eat('}').then_some(())?;
            }
            Some(unit)
        })
    }

    /// Passes one more mark or script of a letter.
    fn mark(&mut self, unit: &mut Unit) -> Option<()> {
        if let Some(ending) = ENDINGS
            .iter()
            .find(|ending| self.rest().starts_with(**ending))
        {
            (!unit.ending.contains(ending)).then(|| self.eat_str(ending))?;
            unit.ending += ending;
        } else if let Some(primes) = self.primes() {
            unit.primes += primes;
        } else if !unit.ending.ends_with("_star") && self.star() {
            unit.ending += "_star";
        } else if unit.subscript.is_empty()
            && let Some(subscript) = self.attempt(|lexer| lexer.subscript().ok()?)
        {
            unit.subscript = subscript;
        } else if unit.superscript.is_empty() {
            unit.superscript = self.attempt(Self::label)?;
        } else {
            return None;
        }
        Some(())
    }

    /// Passes a superscript of letters, digits and signs.
    fn label(&mut self) -> Option<String> {
        let raised = self.eat_while(|c| alphabet::raised(c).is_some());
        if !raised.is_empty() {
            return Some(raised.chars().filter_map(alphabet::raised).collect());
        }
        self.blanks();
        self.eat('^').then(|| self.blanks())?;
        let Some(text) = self.braced() else {
            return self.letter().or_else(|| {
                let sign = self
                    .peek()
                    .filter(|c| c.is_ascii_digit() || "+-".contains(*c))?;
                self.bump();
                // This may be the start of `h^-1` or `h^10`.
                let goes_on = self.peek().is_some_and(|c| c.is_ascii_digit());
                (!goes_on).then(|| sign.to_string())
            });
        };
        let text = text.replace(r"\left", "").replace(r"\right", "");
        let text = text.trim_matches(is_blank);
        let inside = text
            .strip_prefix('(')
            .and_then(|text| text.strip_suffix(')'));
        let spelling = super::word::subscript_spelling(inside.unwrap_or(text), self.names)?;
        Some(inside.map_or(spelling.clone(), |_| format!("({spelling})")))
    }

    /// The longest such name that starts at a byte and is declared, and where it ends.
    pub(super) fn printed_at(&mut self, start: usize) -> Option<(Tok, usize)> {
        if self.names.longest_printed == 0 {
            return None;
        }
        let before = std::mem::replace(&mut self.at, start);
        // Its indices may be longer than those of its key.
        let prefixes = self.prefixes(2 * self.names.longest_printed + 8);
        self.at = before;
        let none = BTreeSet::new();
        prefixes.into_iter().rev().find_map(|prefix| {
            let Prefix { name, end, base } = prefix;
            let stem = name.replace('\'', "");
            let primes = name.len() - stem.len();
            if !name.contains([' ', '(', '[', '^']) {
                return None;
            }
            // With both `u_j` and `u_j^n`, the text `u_j^2` is a square.
            let is_power = base.is_some_and(|base| self.names.may_know(&base, &none))
                && Indexed::of(&name, false)
                    .indices()
                    .last()
                    .is_some_and(|index| index.as_whole().is_some_and(|n| n != 0 && n != 1));
            if self.names.spelled_out(&name).is_some()
                || (!is_power && self.names.may_know(&name, &self.letters))
            {
                Some((Tok::Name(name), end))
            } else {
                (primes > 0 && !is_power && self.names.is_function(&stem, &self.letters))
                    .then_some((Tok::Primed(stem, primes), end))
            }
        })
    }
}
