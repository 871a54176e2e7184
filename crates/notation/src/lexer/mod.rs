//! Turns text into tokens. Layout is dropped here, and runs of letters become declared names.

mod command;
mod key;
mod operator;
mod printed;
mod split;
mod state;
mod token;
mod word;

use std::collections::BTreeSet;
use std::ops::Range;

use crate::alphabet::{self, is_letter};
use crate::{Error, Function, Names, Relation, Warning, limits};

pub(crate) use key::{key, lone_name};
use state::Lexer;
pub(crate) use token::{Bracket, Operator, Tok, Token};

/// The tokens of a text, the last of which is [`Tok::End`].
pub(crate) struct Lexed {
    pub tokens: Vec<Token>,
    pub warnings: Vec<Warning>,
    /// The letters that needed no declaration.
    pub letters: BTreeSet<String>,
}

/// The tokens of whatever can be read in `source`, whether or not its names are declared, and the
/// letters that its operators bind.
pub(crate) fn open_tokens(source: &str, names: &Names) -> (Vec<Token>, BTreeSet<String>) {
    let mut lexer = Lexer::new(source, names);
    lexer.is_open = true;
    lexer.letters = operator::bound_letters(source, names);
    let mut failed_at = None;
    while source.len() <= limits::LENGTH && lexer.run().is_err() {
        if failed_at.is_some_and(|at| at >= lexer.at) {
            lexer.at = failed_at.unwrap_or(0).min(lexer.end);
            lexer.bump();
        }
        failed_at = Some(lexer.at);
    }
    (lexer.tokens, lexer.letters)
}

/// The tokens of `source`, in which `letters` need no declaration.
pub(crate) fn tokens(source: &str, names: &Names, letters: &[String]) -> Result<Lexed, Error> {
    if source.len() > limits::LENGTH {
        return Err(Error::past_limit(
            0..0,
            limits::LENGTH,
            "bytes in a formula",
        ));
    }
    command::reject_escapes(source, names)?;
    let mut lexer = Lexer::new(source, names);
    lexer.letters = operator::bound_letters(source, names);
    lexer.letters.extend(letters.iter().cloned());
    lexer.run()?;
    // An equation's number may follow its full stop.
    if let [.., stop, open, number, close] = lexer.tokens.as_slice()
        && matches!(
            [&stop.tok, &open.tok, &number.tok, &close.tok],
            [
                Tok::Stop,
                Tok::Open(Bracket::Round),
                Tok::Number(_),
                Tok::Close(Bracket::Round)
            ]
        )
        && stop.span.end < open.span.start
    {
        lexer.tokens.truncate(lexer.tokens.len() - 3);
    }
    while matches!(lexer.last(), Some(Tok::Comma | Tok::Stop)) {
        lexer.tokens.pop();
    }
    let end = lexer.tokens.last().map_or(0, |token| token.span.end);
    lexer.push_at(end..end, Tok::End);
    Ok(Lexed {
        tokens: lexer.tokens,
        warnings: lexer.warnings,
        letters: lexer.letters,
    })
}

impl Lexer<'_> {
    /// Reads one item. False at the end of the text.
    fn step(&mut self) -> Result<bool, Error> {
        self.blanks();
        let start = self.at;
        let Some(c) = self.peek() else {
            let Some(subscript) = self.late_subscript.take() else {
                return Ok(false);
            };
            (self.at, self.end) = (subscript.end, self.source.len());
            self.push_at(subscript, Tok::LateSubscript);
            return Ok(true);
        };
        if self.argument(c)? {
            return Ok(true);
        }
        if c.is_ascii_digit()
            || (c == '.' && self.rest()[1..].starts_with(|d: char| d.is_ascii_digit()))
        {
            self.number()?;
        } else if is_letter(c) || (c == '{' && self.at_braced_letter()) {
            self.names_here()?;
        } else if matches!(self.last(), Some(Tok::Close(_) | Tok::Primes(_)))
            && let Some(primes) = self.primes()
        {
            self.push(start, Tok::Primes(primes));
        } else if self.scripted_sign(c)? {
            return Ok(true);
        } else if c == '\\' {
            self.command()?;
        } else if alphabet::raised(c).is_some() {
            self.superscript()?;
        } else {
            self.bump();
            if let Some(tok) = self.sign(c, start)? {
                self.push(start, tok);
            }
        }
        Ok(true)
    }

    /// Reads the sign `c` with its scripts, if it takes any.
    fn scripted_sign(&mut self, c: char) -> Result<bool, Error> {
        let start = self.at;
        let upright = [r"{\rm d}", r"{\rm{d}}", r"{\text{d}}", r"{\mathrm{d}}"];
        if self.has_differentials
            && self.names.role("d").is_none()
            && upright.iter().any(|d| self.eat_str(d))
        {
            self.push(start, Tok::Differential(false));
            return Ok(true);
        }
        let is_bracket = matches!(
            self.last(),
            Some(Tok::Close(Bracket::Round | Bracket::Square))
        );
        if c == '_' && is_bracket && self.braced_equation() {
            return self.scripted(start, Tok::At).map(|()| true);
        }
        self.bump();
        let operator = match c {
            '∑' => Operator::Sum,
            '∏' => Operator::Product,
            '∫' => Operator::Binder(Function::Integrate),
            '|' if self.at_subscript() => return self.evaluation(start, false).map(|()| true),
            'ℝ' => {
                self.reals(start);
                return Ok(true);
            }
            _ => {
                self.at = start;
                return Ok(false);
            }
        };
        self.scripted(start, Tok::Operator(operator)).map(|()| true)
    }

    /// Reads the start of an argument of `\frac` or `\sqrt`, if one is due. Without braces, an
    /// argument is one character or one command.
    fn argument(&mut self, c: char) -> Result<bool, Error> {
        let start = self.at;
        let Some(awaited) = self
            .awaited
            .last_mut()
            .filter(|awaited| awaited.depth == self.braces)
        else {
            return Ok(false);
        };
        awaited.arguments -= 1;
        if awaited.arguments == 0 {
            self.awaited.pop();
        }
        if self.eat('{') {
            self.braces += 1;
            self.push(start, Tok::Open(Bracket::Brace));
        } else if c.is_ascii_digit() {
            self.bump();
            self.push(start, Tok::Number(c.to_string()));
        } else {
            self.one_letter()?;
        }
        Ok(true)
    }

    /// The token for the sign `c`, which has just been passed. `None` for layout.
    fn sign(&mut self, c: char, start: usize) -> Result<Option<Tok>, Error> {
        Ok(Some(match c {
            '$' => return Ok(None),
            '&' if self.in_rows() => Tok::Cell,
            '&' => {
                self.apart = true;
                return Ok(None);
            }
            '+' => Tok::Plus,
            '-' if self.depth > 0 && self.eat('>') => Tok::To(None),
            '-' => Tok::Minus,
            '*' if self.eat('*') => Tok::Caret,
            '*' | '·' => Tok::Times,
            '/' => Tok::Divide,
            '^' => Tok::Caret,
            '(' => Tok::Open(Bracket::Round),
            ')' => Tok::Close(Bracket::Round),
            '[' => Tok::Open(Bracket::Square),
            ']' => Tok::Close(Bracket::Square),
            '{' if self.last() != Some(&Tok::Caret) && self.eat('}') => return Ok(None),
            '{' => {
                self.braces += 1;
                Tok::Open(Bracket::Brace)
            }
            '}' => {
                self.braces = self.braces.saturating_sub(1);
                Tok::Close(Bracket::Brace)
            }
            '|' => Tok::Bar,
            ',' => Tok::Comma,
            '.' | ';' => Tok::Stop,
            '<' if self.eat('=') => Tok::Relation(Relation::LessOrEqual),
            '>' if self.eat('=') => Tok::Relation(Relation::GreaterOrEqual),
            '!' if self.eat('=') => Tok::Relation(Relation::NotEqual),
            '!' => Tok::Factorial,
            ':' if self.eat('=') => Tok::Relation(Relation::Equal),
            '=' => {
                self.eat('=');
                Tok::Relation(Relation::Equal)
            }
            '<' => Tok::Relation(Relation::Less),
            '>' => Tok::Relation(Relation::Greater),
            '≤' => Tok::Relation(Relation::LessOrEqual),
            '≥' => Tok::Relation(Relation::GreaterOrEqual),
            '≠' => Tok::Relation(Relation::NotEqual),
            '∈' => Tok::In,
            '∉' => Tok::NotIn,
            '→' => Tok::To(None),
            '∂' => Tok::Differential(true),
            'ⅆ' => Tok::Differential(false),
            '¬' => Tok::Not,
            '∧' => Tok::And,
            '∨' => Tok::Or,
            '⇒' => Tok::Implies,
            '⇔' => Tok::Iff,
            '∀' => Tok::Function(Function::Forall),
            '∃' => Tok::Function(Function::Exists),
            '∞' => Tok::Infinity,
            '√' => Tok::Radical(Function::Sqrt),
            '∛' => Tok::Radical(Function::Cbrt),
            _ => match alphabet::fraction(c) {
                Some((above, below)) => Tok::Fraction(above, below),
                None => return Err(unknown_sign(c, start..self.at)),
            },
        }))
    }

    fn number(&mut self) -> Result<(), Error> {
        let start = self.at;
        let digit = |c: char| c.is_ascii_digit();
        let mut text = self.eat_while(digit).to_owned();
        let decimals = self.attempt(|lexer| {
            lexer
                .eat('.')
                .then(|| lexer.eat_while(digit))
                .filter(|digits| !digits.is_empty())
        });
        if let Some(decimals) = decimals {
            text = format!("{}.{decimals}", if text.is_empty() { "0" } else { &text });
        }
        if text.len() > limits::DIGITS {
            return Err(Error::past_limit(
                start..self.at,
                limits::DIGITS,
                "digits in a number",
            ));
        }
        let exponent = self.attempt(|lexer| {
            let letter = ["e", "E"]
                .into_iter()
                .find(|letter| lexer.eat_str(letter))?;
            let sign = if lexer.eat('-') {
                "-"
            } else if lexer.eat('+') {
                "+"
            } else {
                ""
            };
            Some((letter, sign, lexer.eat_while(digit))).filter(|(.., digits)| !digits.is_empty())
        });
        if let Some((letter, sign, digits)) = exponent {
            let span = start..self.at;
            let name = if sign.is_empty() {
                format!("{letter}{digits}")
            } else {
                letter.to_owned()
            };
            if self.names.role(&name).is_some() {
                let number = format!("{text}*10^({sign}{digits})");
                let product = format!("{text}*{letter}{sign}{digits}");
                return Err(Error::ambiguous(self.source, span, &number, &product));
            }
            let Some(size) = digits
                .parse::<u32>()
                .ok()
                .filter(|size| *size <= limits::DECIMAL_EXPONENT)
            else {
                let limit = limits::DECIMAL_EXPONENT as usize;
                return Err(Error::past_limit(
                    span,
                    limit,
                    "for a number's power of ten",
                ));
            };
            text = format!("{text}e{}{size}", sign.trim_start_matches('+'));
        }
        self.push(start, Tok::Number(text));
        Ok(())
    }

    /// Reads `²` or `⁻¹` as the tokens of `^{2}` or `^{-1}`.
    fn superscript(&mut self) -> Result<(), Error> {
        self.push(self.at, Tok::Caret);
        self.push(self.at, Tok::Open(Bracket::Brace));
        while let Some(c) = self.peek().and_then(alphabet::raised) {
            let start = self.at;
            if c.is_ascii_digit() {
                let run =
                    self.eat_while(|c| alphabet::raised(c).is_some_and(|c| c.is_ascii_digit()));
                let digits: String = run.chars().filter_map(alphabet::raised).collect();
                if digits.len() > limits::DIGITS {
                    return Err(Error::past_limit(
                        start..self.at,
                        limits::DIGITS,
                        "digits in a number",
                    ));
                }
                self.push(start, Tok::Number(digits));
                continue;
            }
            self.bump();
            let tok = match c {
                '+' => Tok::Plus,
                '-' => Tok::Minus,
                '(' => Tok::Open(Bracket::Round),
                ')' => Tok::Close(Bracket::Round),
                _ => self.declared(&c.to_string(), start..self.at)?,
            };
            self.push(start, tok);
        }
        self.push(self.at, Tok::Close(Bracket::Brace));
        Ok(())
    }
}

fn unknown_sign(c: char, span: Range<usize>) -> Error {
    let shown = if c.is_ascii_graphic()
        || c.is_alphanumeric()
        || ('\u{2190}'..='\u{22ff}').contains(&c)
        || c == '±'
    {
        format!("`{c}`")
    } else {
        format!("the character U+{:04X}", c as u32)
    };
    let error = Error::new(span, format!("{shown} has no meaning here"));
    match c {
        '±' | '∓' => error.help("write one claim for each sign"),
        '≈' => error.help("put the decimal in `printed` and the exact value in `approximates`"),
        '\'' => error.help("a prime must follow a function, or a bracket that holds one"),
        '…' | '⋯' => error.help(r"write the terms out, or use \sum"),
        _ if c == '_' || alphabet::lowered(c).is_some() => {
            error.help("a subscript must follow a name")
        }
        _ => error,
    }
}
