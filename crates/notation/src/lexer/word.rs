//! A run of letters with its subscript and marks, brought to canonical spelling.

use std::ops::Range;

use super::state::Lexer;
use super::token::{Bracket, Tok};
use crate::alphabet::{self, greek_command, greek_name, is_blank, is_letter};
use crate::{Error, Names, Warning, limits};

/// Commands that change only the font of their argument.
pub(super) const FONTS: [&str; 9] = [
    "mathrm",
    "mathit",
    "text",
    "textrm",
    "textit",
    "operatorname",
    "mbox",
    "mathnormal",
    "mathop",
];
/// Accents, and the ending that each gives a name.
pub(super) const ACCENTS: [(&str, &str); 10] = [
    ("bar", "_bar"),
    ("overline", "_bar"),
    ("hat", "_hat"),
    ("widehat", "_hat"),
    ("tilde", "_tilde"),
    ("widetilde", "_tilde"),
    ("mathbf", "_bf"),
    ("boldsymbol", "_bf"),
    ("bm", "_bf"),
    ("mathcal", "_cal"),
];

/// One name, or several with nothing between them.
#[derive(Default)]
pub(super) struct Word {
    pub text: String,
    /// Where a name may start: a place in `text`, and the same place in the source.
    pub starts: Vec<(usize, usize)>,
    /// The places in `text` of the letters that were written in Greek.
    pub greek: Vec<usize>,
    pub span: Range<usize>,
    /// Marks that belong to the last name, after its subscript.
    accent: &'static str,
    star: bool,
    primes: usize,
    /// The place of the `2` in `θ^{*2}`.
    pub exponent: Option<Range<usize>>,
}

impl Word {
    fn letter(&mut self, at: usize, spelling: &str) {
        if !self.text.ends_with('_') {
            self.starts.push((self.text.len(), at));
        }
        if spelling.len() > 1 {
            self.greek.push(self.text.len());
        }
        self.text += spelling;
    }

    fn subscript(&mut self, subscript: &str) {
        if subscript
            .bytes()
            .all(|c| c.is_ascii_alphanumeric() || c == b'_')
        {
            self.text += &format!("_{subscript}");
        } else {
            self.text += &format!("_{{{subscript}}}");
        }
    }

    fn marks(&self) -> String {
        format!(
            "{}{}{}",
            self.accent,
            if self.star { "_star" } else { "" },
            "'".repeat(self.primes)
        )
    }
}

impl Lexer<'_> {
    /// Reads a word, and pushes the names that it is made of.
    pub(super) fn names_here(&mut self) -> Result<(), Error> {
        if self.operator_word()? {
            return Ok(());
        }
        let (start, limits) = (self.at, (self.end, self.late_subscript.clone()));
        let word = self.word();
        // A name such as `f^d_i` may start at any letter of the word.
        let starts = word
            .as_ref()
            .map_or(vec![(0, start)], |word| word.starts.clone());
        let visible = std::mem::replace(&mut self.end, limits.0);
        let printed = starts
            .iter()
            .find_map(|(_, at)| Some((*at, self.printed_at(*at)?)));
        if let Some((at, (tok, end))) = printed {
            (self.at, self.late_subscript) = (start, limits.1);
            if at > start {
                self.end = at;
                let before = self.word().and_then(|word| self.push_names(&word));
                self.end = limits.0;
                before?;
            }
            self.at = end;
            self.push(at, tok);
            return Ok(());
        }
        self.end = visible;
        self.push_word(word?)
    }

    fn push_word(&mut self, mut word: Word) -> Result<(), Error> {
        // `S^{(2)}` is a name if it is declared. Otherwise it is left to the parser.
        self.attempt(|lexer| {
            let marked = format!("{}{}", word.text, lexer.order()?);
            word.starts
                .iter()
                .find(|(at, _)| lexer.names.role(&marked[*at..]).is_some())?;
            (word.text, word.span.end) = (marked, lexer.at);
            Some(())
        });
        if word.text == "tan" && self.inverse() {
            self.push(word.span.start, Tok::Function(crate::Function::Atan));
            return Ok(());
        }
        self.push_names(&word)?;
        if let Some(digits) = word.exponent {
            let number = Tok::Number(self.source[digits.clone()].to_owned());
            self.push_at(digits.start..digits.start, Tok::Caret);
            self.push_at(digits.start..digits.start, Tok::Open(Bracket::Brace));
            self.push_at(digits, number);
            self.push(self.at, Tok::Close(Bracket::Brace));
        }
        self.doubt_subscript();
        Ok(())
    }

    /// Warns of `f_i+1` where `f_{i+1}` is a name.
    fn doubt_subscript(&mut self) {
        let Some(token) = self.tokens.last() else {
            return;
        };
        let Tok::Name(name) = &token.tok else { return };
        let Some((stem, subscript)) = name.split_once('_') else {
            return;
        };
        let mut after = self.rest().chars().map(alphabet::usual);
        let (Some(sign @ ('+' | '-')), Some(digit @ '1'..='9')) = (after.next(), after.next())
        else {
            return;
        };
        let other = format!("{stem}_{{{subscript}{sign}{digit}}}");
        let bare = self.source[token.span.clone()].ends_with(subscript);
        if bare && self.names.spelled_out(&other).is_some() {
            let message = format!("read as `{name} {sign} {digit}`, not as the name `{other}`");
            self.warnings.push(Warning {
                message,
                span: token.span.clone(),
            });
        }
    }

    /// Reads the one letter that is a LaTeX argument without braces.
    pub(super) fn one_letter(&mut self) -> Result<(), Error> {
        let start = self.at;
        if self.eat_str(r"\partial") {
            self.push(start, Tok::Differential(true));
            return Ok(());
        }
        let Some(letter) = self.letter() else {
            self.bump();
            return Err(
                Error::new(start..self.at, "an argument in braces is needed here")
                    .help(r"write \frac{a}{b} or \sqrt{a}"),
            );
        };
        let tok = self.declared(&letter, start..self.at)?;
        self.push(start, tok);
        Ok(())
    }

    /// Passes one Latin or Greek letter, and gives its spelling.
    pub(super) fn letter(&mut self) -> Option<String> {
        self.attempt(|lexer| {
            if let Some(command) = lexer.command_name() {
                return greek_command(command).map(str::to_owned);
            }
            let c = lexer.peek().filter(|c| is_letter(*c))?;
            lexer.bump();
            Some(greek_name(c).map_or_else(|| c.to_string(), str::to_owned))
        })
    }

    /// Whether this is the `{d}` of `{d}_{i}` or `{d}'`, as equation editors write it.
    pub(super) fn at_braced_letter(&mut self) -> bool {
        let start = self.at;
        self.bump();
        self.blanks();
        let mut found = self.last() != Some(&Tok::Caret) && self.letter().is_some();
        self.blanks();
        found &= self.eat('}');
        self.blanks();
        found &= self.eat('_') || self.eat('\'');
        self.at = start;
        found
    }

    pub(super) fn word(&mut self) -> Result<Word, Error> {
        let start = self.at;
        let mut word = Word::default();
        let mut braces = 0;
        let mut single = false;
        // Fonts, accents and braces around the letters.
        loop {
            let wrapper = self.attempt(|lexer| {
                let command = lexer.command_name()?;
                let accent = ACCENTS.iter().find(|(known, _)| *known == command);
                accent
                    .map(|(_, ending)| *ending)
                    .or(FONTS.contains(&command).then_some(""))
            });
            if let Some(accent) = wrapper.filter(|accent| !accent.is_empty()) {
                if !word.accent.is_empty() {
                    return Err(Error::new(start..self.at, "a name takes only one accent"));
                }
                word.accent = accent;
            }
            self.blanks();
            let brace = self.eat('{');
            self.blanks();
            if wrapper.is_none() && !brace {
                break;
            }
            braces += usize::from(brace);
            single = !brace;
        }
        let accented = !word.accent.is_empty();
        self.letters(&mut word, single);
        if word.text.is_empty() {
            self.bump();
            return Err(Error::new(start..self.at, "a name is needed here"));
        }
        self.scripts(&mut word)?;
        for _ in 0..braces {
            self.blanks();
            if !self.eat('}') {
                return Err(
                    Error::new(start..self.at, "only one name can stand in these braces")
                        .help("leave out any words that go with the formula"),
                );
            }
            self.scripts(&mut word)?;
        }
        word.span = start..self.at;
        word.starts[0].1 = start;
        if accented || braces > 0 {
            word.starts.truncate(1);
        }
        self.late_subscript(&mut word)?;
        word.text += &word.marks();
        if word.text.len() > limits::NAME {
            return Err(Error::past_limit(
                word.span,
                limits::NAME,
                "characters in a name",
            ));
        }
        Ok(word)
    }

    /// Reads letters, digits and underscores. A command joins the word only as a subscript.
    fn letters(&mut self, word: &mut Word, single: bool) {
        let mut command = false;
        while word.text.len() <= limits::NAME {
            let at = self.at;
            let next = self.peek();
            let joins = word.text.is_empty()
                || word.text.ends_with('_')
                || (next != Some('\\') && (!(single || command) || word.text.contains('_')));
            if joins && let Some(letter) = self.letter() {
                command = next == Some('\\');
                word.letter(at, &letter);
            } else if word.text.is_empty() {
                return;
            } else if let Some(digit) = next.filter(char::is_ascii_digit) {
                self.bump();
                word.text.push(digit);
            } else if !self.underscore() {
                return;
            } else {
                word.text.push('_');
            }
        }
    }

    /// Passes an underscore that a letter or digit follows.
    fn underscore(&mut self) -> bool {
        self.attempt(|lexer| {
            lexer.blanks();
            lexer.eat('_').then(|| lexer.blanks())?;
            let after = lexer.at;
            let follows = lexer.peek()?.is_ascii_digit() || lexer.letter().is_some();
            lexer.at = after;
            follows.then_some(())
        })
        .is_some()
    }

    /// A quick test that spares most names the search for marks.
    fn script_may_follow(&self) -> bool {
        self.rest()
            .trim_start()
            .starts_with(|c: char| !c.is_ascii() || matches!(c, '_' | '^' | '\'' | '~'))
    }

    /// Reads subscripts, primes, stars and combining accents, in any order.
    fn scripts(&mut self, word: &mut Word) -> Result<(), Error> {
        while self.script_may_follow() && word.text.len() + word.primes <= limits::NAME {
            if let Some(accent) = self.accent().filter(|_| word.accent.is_empty()) {
                self.at += accent.0;
                word.accent = accent.1;
            } else if let Some(primes) = self.primes() {
                word.primes += primes;
            } else if !word.star && self.star() {
                word.star = true;
            } else if !word.star
                && let Some(digits) = self.starred_power()
            {
                (word.star, word.exponent) = (true, Some(digits));
            } else if let (start, Some(subscript)) = (self.at, self.subscript()?) {
                if word.text.ends_with('}') {
                    return Err(Error::new(start..self.at, "this is a second subscript")
                        .help("put both in one pair of braces, as in `C_{i+1,0}`"));
                }
                word.subscript(&subscript);
            } else {
                break;
            }
        }
        Ok(())
    }

    /// The length and ending of an accent that stands here, as a combining mark or spelt out.
    fn accent(&self) -> Option<(usize, &'static str)> {
        match self.peek()? {
            '\u{304}' | '\u{305}' => Some((2, "_bar")),
            '\u{302}' => Some((2, "_hat")),
            '\u{303}' => Some((2, "_tilde")),
            _ => ACCENTS
                .iter()
                .map(|(_, ending)| (ending.len(), *ending))
                .find(|(_, ending)| self.rest().starts_with(ending)),
        }
    }

    /// Passes `^x` or `^{x}`, and gives `x` without spaces. Without braces it is a command or `*`.
    fn raised_mark(&mut self) -> Option<String> {
        self.blanks();
        self.eat('^').then(|| self.blanks())?;
        let start = self.at;
        let text = match self.braced() {
            Some(text) => text,
            None => {
                (self.eat('*') || self.command_name().is_some()).then_some(())?;
                &self.source[start..self.at]
            }
        };
        Some(
            text.chars()
                .filter(|c| !is_blank(*c))
                .map(alphabet::usual)
                .collect(),
        )
    }

    pub(super) fn primes(&mut self) -> Option<usize> {
        self.attempt(|lexer| {
            if lexer.eat('\'') {
                return Some(1);
            }
            if lexer.eat('″') {
                return Some(2);
            }
            if lexer.eat('‴') {
                return Some(3);
            }
            let mark = lexer.raised_mark()?.replace(r"\prime", "'");
            (!mark.is_empty() && mark.bytes().all(|c| c == b'\'')).then_some(mark.len())
        })
    }

    pub(super) fn star(&mut self) -> bool {
        self.eat_str("_star")
            || self
                .attempt(|lexer| {
                    lexer
                        .raised_mark()
                        .filter(|mark| matches!(mark.as_str(), "*" | r"\ast" | r"\star"))
                })
                .is_some()
    }

    /// Passes `^{*2}`, and gives the place of its digits.
    fn starred_power(&mut self) -> Option<Range<usize>> {
        self.attempt(|lexer| {
            (lexer.eat_str("^{") && (lexer.eat('*') || lexer.eat_str(r"\ast")))
                .then(|| lexer.blanks())?;
            let start = lexer.at;
            let digits = lexer.eat_while(|c| c.is_ascii_digit()).len();
            ((1..=limits::DIGITS).contains(&digits) && lexer.eat('}'))
                .then_some(start..start + digits)
        })
    }

    /// Passes the `^{(2)}` that marks a derivative.
    pub(super) fn order(&mut self) -> Option<String> {
        self.attempt(|lexer| {
            let raised = lexer.eat_while(|c| alphabet::raised(c).is_some());
            let mark = if raised.is_empty() {
                lexer
                    .raised_mark()?
                    .replace(r"\left", "")
                    .replace(r"\right", "")
            } else {
                raised.chars().filter_map(alphabet::raised).collect()
            };
            let order: u8 = mark.strip_prefix('(')?.strip_suffix(')')?.parse().ok()?;
            Some(format!("^{{({order})}}"))
        })
    }

    /// Passes `_i`, `_{i+1}`, `_(i+1)` or `ᵢ₊₁`, and gives it in canonical spelling.
    pub(super) fn subscript(&mut self) -> Result<Option<String>, Error> {
        let start = self.at;
        let lowered = self.eat_while(|c| alphabet::lowered(c).is_some());
        if !lowered.is_empty() {
            return Ok(Some(
                lowered.chars().filter_map(alphabet::lowered).collect(),
            ));
        }
        if self
            .attempt(|lexer| {
                lexer.blanks();
                lexer.eat('_').then(|| lexer.blanks())
            })
            .is_none()
        {
            return Ok(None);
        }
        if let Some(letter) = self.letter() {
            return Ok(Some(letter));
        }
        let digits = self.eat_while(|c| c.is_ascii_digit());
        let font = self.attempt(|lexer| {
            lexer
                .command_name()
                .filter(|command| FONTS.contains(command) && digits.is_empty())
        });
        let text = if !digits.is_empty() {
            Some(digits)
        } else if font.is_none() && self.eat('(') {
            Some(self.eat_while(|c| c != ')')).filter(|_| self.eat(')'))
        } else {
            self.braced()
        };
        match text.and_then(|text| subscript_spelling(text, self.names)) {
            Some(subscript) => Ok(Some(subscript)),
            None => Err(Error::new(start..self.at, "this subscript cannot be read")
                .help("a subscript holds letters, digits and + - , / as in `d_{i+1}`")),
        }
    }

    /// Takes the subscript of `h^2_i` into the word, and leaves the exponent to be read next.
    fn late_subscript(&mut self, word: &mut Word) -> Result<(), Error> {
        if self.late_subscript.is_some() || !self.script_may_follow() {
            return Ok(());
        }
        let start = self.at;
        let mut letter = None;
        if self.eat_while(|c| alphabet::raised(c).is_some()).is_empty() {
            self.blanks();
            if !self.eat('^') {
                self.at = start;
                return Ok(());
            }
            self.blanks();
            if self.braced().is_none()
                && self.eat_while(|c| c.is_ascii_digit()).is_empty()
                && !(self.eat('+') || self.eat('-'))
            {
                letter = self.letter();
            }
        }
        let from = self.at;
        let subscript = self.subscript()?;
        let to = std::mem::replace(&mut self.at, start);
        let Some(subscript) = subscript else {
            return Ok(());
        };
        // In `x^n_i` the subscript may belong to the exponent.
        if let Some(letter) = letter {
            let stem = word.text.clone();
            let [base, exponent] = [&stem, &letter].map(|text| {
                let mut name = Word {
                    text: text.clone(),
                    ..Word::default()
                };
                name.subscript(&subscript);
                name.text
            });
            let declared = |name: &str| self.names.role(name).is_some() || self.is_local(name);
            if declared(&base) && declared(&letter) && declared(&exponent) && declared(&stem) {
                let (one, other) = (format!("{base}^{letter}"), format!("{stem}^({exponent})"));
                return Err(Error::ambiguous(
                    self.source,
                    word.span.start..to,
                    &one,
                    &other,
                ));
            }
            let follows = self.names.may_know(&base, &self.letters) && !declared(&exponent);
            if !((declared(&base) || follows) && declared(&letter)) {
                return Ok(());
            }
        }
        word.subscript(&subscript);
        self.late_subscript = Some(from..to);
        self.end = from;
        Ok(())
    }
}

pub(super) fn subscript_spelling(text: &str, names: &Names) -> Option<String> {
    let mut lexer = Lexer::new(text, names);
    let mut spelling = String::new();
    while let Some(c) = lexer.peek() {
        if let Some(letter) = lexer.letter() {
            spelling += &letter;
        } else if let Some(command) = lexer.command_name() {
            match command {
                "min" | "max" => spelling += command,
                "frac" | "tfrac" | "dfrac" if lexer.eat_str("12") => spelling += "1/2",
                "frac" | "tfrac" | "dfrac" => {
                    let digits = |part: &&str| part.parse::<u8>().is_ok();
                    let (above, below) = (
                        lexer.braced().filter(digits)?,
                        lexer.braced().filter(digits)?,
                    );
                    spelling += &format!("{above}/{below}");
                }
                "," | " " | "!" | ";" | "rm" => {}
                _ if FONTS.contains(&command) => {}
                _ => return None,
            }
        } else {
            lexer.bump();
            if c.is_ascii_digit() || "+-,/_".contains(c) {
                spelling.push(c);
            } else if !is_blank(c) && c != '{' && c != '}' {
                return None;
            }
        }
    }
    let sound = !spelling.is_empty()
        && !spelling.starts_with('_')
        && !spelling.ends_with('_')
        && !spelling.contains("__");
    sound.then_some(spelling)
}
