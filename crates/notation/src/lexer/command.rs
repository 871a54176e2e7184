//! LaTeX commands.

use super::word::{ACCENTS, FONTS};
use super::{Awaited, Bracket, Lexer, Tok};
use crate::alphabet::greek_command;
use crate::error::excerpt;
use crate::{Error, Function, Names, Relation, limits};

/// Commands that print nothing that matters.
const LAYOUT: [&str; 14] = [
    "displaystyle",
    "textstyle",
    "scriptstyle",
    "nonumber",
    "notag",
    "limits",
    "nolimits",
    "rm",
    "it",
    "thinspace",
    "enspace",
    "allowbreak",
    "hfill",
    "middle",
];
/// Commands that print nothing that matters, and nor does their argument.
const LAYOUT_WITH_ARGUMENT: [&str; 6] =
    ["tag", "label", "hspace", "phantom", "hphantom", "vphantom"];
/// Environments that only lay out one formula.
const DISPLAYS: [&str; 12] = [
    "equation",
    "split",
    "aligned",
    "align",
    "gathered",
    "gather",
    "multline",
    "multlined",
    "eqnarray",
    "displaymath",
    "math",
    "array",
];
/// Offered when a command is unknown.
const COMMON: [&str; 14] = [
    "frac", "dfrac", "sqrt", "left", "right", "cdot", "times", "infty", "alpha", "beta", "gamma",
    "delta", "Delta", "theta",
];

fn token(command: &str) -> Option<Tok> {
    Some(match command {
        "cdot" | "times" | "ast" | "cdotp" | "centerdot" => Tok::Times,
        "div" => Tok::Divide,
        "frac" | "dfrac" | "tfrac" | "cfrac" | "nicefrac" => Tok::Frac,
        "sqrt" => Tok::Sqrt,
        "infty" => Tok::Infinity,
        "lt" => Tok::Relation(Relation::Less),
        "gt" => Tok::Relation(Relation::Greater),
        "le" | "leq" | "leqslant" | "leqq" => Tok::Relation(Relation::LessOrEqual),
        "ge" | "geq" | "geqslant" | "geqq" => Tok::Relation(Relation::GreaterOrEqual),
        "ne" | "neq" => Tok::Relation(Relation::NotEqual),
        "in" => Tok::In,
        "neg" | "lnot" => Tok::Not,
        "land" | "wedge" => Tok::And,
        "lor" | "vee" => Tok::Or,
        "implies" | "Rightarrow" | "Longrightarrow" => Tok::Implies,
        "iff" | "Leftrightarrow" | "Longleftrightarrow" => Tok::Iff,
        "{" | "lbrace" => Tok::Open(Bracket::Curly),
        "}" | "rbrace" => Tok::Close(Bracket::Curly),
        "lbrack" => Tok::Open(Bracket::Square),
        "rbrack" => Tok::Close(Bracket::Square),
        "lvert" => Tok::Open(Bracket::Bar),
        "rvert" => Tok::Close(Bracket::Bar),
        "vert" | "mid" => Tok::Bar,
        "min" | "max" | "exp" | "sin" | "cos" | "arctan" | "log" | "ln" | "forall" | "exists" => {
            Tok::Function(Function::named(command)?)
        }
        _ => return None,
    })
}

/// For a command that sizes a bracket, the token that it makes of a `|`.
fn sizing(command: &str) -> Option<Tok> {
    let side = ["bigg", "Bigg", "big", "Big"]
        .iter()
        .find_map(|size| command.strip_prefix(size));
    match side.unwrap_or(command) {
        "left" | "mleft" => Some(Tok::Open(Bracket::Bar)),
        "right" | "mright" => Some(Tok::Close(Bracket::Bar)),
        "l" if side.is_some() => Some(Tok::Open(Bracket::Bar)),
        "r" if side.is_some() => Some(Tok::Close(Bracket::Bar)),
        "" | "m" if side.is_some() => Some(Tok::Bar),
        _ => None,
    }
}

fn starts_name(command: &str) -> bool {
    greek_command(command).is_some()
        || FONTS.contains(&command)
        || ACCENTS.iter().any(|(accent, _)| *accent == command)
}

fn is_known(command: &str) -> bool {
    token(command).is_some()
        || sizing(command).is_some()
        || starts_name(command)
        || LAYOUT.contains(&command)
        || LAYOUT_WITH_ARGUMENT.contains(&command)
        || matches!(command, "begin" | "end" | "tan" | "tbinom")
}

/// Finds LaTeX that went through a double-quoted string, where `\t` of `\theta` became a tab.
pub(super) fn reject_escapes(source: &str, names: &Names) -> Result<(), Error> {
    for (at, control) in source.char_indices().filter(|(_, c)| c.is_ascii_control()) {
        let letter = match control {
            '\x08' => 'b',
            '\t' => 't',
            '\n' => 'n',
            '\x0c' => 'f',
            '\r' => 'r',
            '\x1b' => 'e',
            _ => continue,
        };
        let after = &source[at + 1..];
        let tail = &after[..after
            .find(|c: char| !c.is_ascii_alphabetic())
            .unwrap_or(after.len())];
        let command = format!("{letter}{tail}");
        let declared = |stem: &str| {
            names
                .iter()
                .any(|(name, _)| name.split('_').next() == Some(stem))
        };
        // A line of a long formula may well start with `u`, which is all that is left of `\nu`.
        let damaged = matches!(letter, 'b' | 'f' | 'e')
            || (is_known(&command) && (declared(&command) || !declared(tail)));
        if damaged {
            let message = format!(
                "`\\{letter}` of `\\{}` was turned into a control character, as happens between double quotes",
                excerpt(&command)
            );
            return Err(Error::new(at..at + 1 + tail.len(), message)
                .help(r"put LaTeX in single quotes: '\frac{\theta}{2}'"));
        }
    }
    Ok(())
}

impl<'a> Lexer<'a> {
    /// Passes a backslash and the command's name, and gives the name.
    pub(super) fn command_name(&mut self) -> Option<&'a str> {
        if !self.eat('\\') {
            return None;
        }
        let (start, rest) = (self.at, self.rest());
        self.at += rest
            .find(|c: char| !c.is_ascii_alphabetic())
            .unwrap_or(rest.len());
        if self.at == start {
            self.bump();
        }
        Some(&self.source[start..self.at])
    }

    /// Passes a short argument in braces, and gives what it holds.
    pub(super) fn braced(&mut self) -> Option<&'a str> {
        self.attempt(|lexer| {
            lexer.blanks();
            let inside = lexer.rest().strip_prefix('{')?;
            let mut depth = 0;
            let (end, _) = inside
                .char_indices()
                .take(4 * limits::NAME)
                .find(|(_, c)| {
                    depth += i32::from(*c == '{') - i32::from(*c == '}');
                    depth < 0
                })?;
            lexer.at += end + 2;
            Some(&inside[..end])
        })
    }

    pub(super) fn command(&mut self) -> Result<(), Error> {
        let start = self.at;
        let command = self.command_name().unwrap_or_default();
        if let Some(tok) = token(command) {
            return self.command_token(start, tok);
        }
        if let Some(bar) = sizing(command) {
            return self.sized_bracket(start, bar);
        }
        match command {
            "," | ";" | ":" | "!" | " " | "\n" | "\r" | "\t" | ">" | "(" | ")" | "[" | "]" => {}
            "quad" | "qquad" | "cr" | "newline" => self.apart = true,
            "\\" => {
                self.apart = true;
                self.row_spacing();
            }
            "begin" | "end" => {
                let name = self.braced().unwrap_or_default().trim_end_matches('*');
                if !DISPLAYS.contains(&name) {
                    let message = format!("the environment `{}` is not one formula", excerpt(name));
                    return Err(Error::new(start..self.at, message)
                        .help("write one claim for each case or entry"));
                }
                if command == "begin" && name == "array" {
                    self.braced();
                }
            }
            "binom" | "dbinom" | "tbinom" => self.binomial(start)?,
            "tan" if self.inverse() => self.push(start, Tok::Function(Function::Atan)),
            _ if LAYOUT.contains(&command) => {}
            _ if LAYOUT_WITH_ARGUMENT.contains(&command) => {
                self.eat('*');
                self.braced();
            }
            _ if starts_name(command) => {
                let blank = FONTS.contains(&command)
                    && self.braced().is_some_and(|text| text.trim().is_empty());
                if !blank {
                    self.at = start;
                    self.names_here()?;
                }
            }
            _ => return Err(unknown(command, start..self.at)),
        }
        Ok(())
    }

    fn command_token(&mut self, start: usize, tok: Tok) -> Result<(), Error> {
        let depth = self.braces;
        match tok {
            Tok::Frac => self.awaited.push(Awaited {
                depth,
                arguments: 2,
            }),
            Tok::Sqrt => self.awaited.push(Awaited {
                depth,
                arguments: 1,
            }),
            _ => {}
        }
        let has_index = tok == Tok::Sqrt && self.rest().trim_start().starts_with('[');
        self.push(start, tok);
        if has_index {
            self.blanks();
            let open = self.at;
            self.bump();
            let index = self.eat_while(|c| c.is_ascii_digit() || c == ' ').trim();
            if !self.eat(']') || !matches!(index, "2" | "3" | "4") {
                return Err(Error::new(
                    open..self.at,
                    "only square, cube and fourth roots are known",
                ));
            }
            self.push(open, Tok::Open(Bracket::Square));
            self.push(open, Tok::Number(index.to_owned()));
        }
        Ok(())
    }

    /// Reads the bracket after `\left`, `\bigl` and the like, as one token with the command.
    fn sized_bracket(&mut self, start: usize, bar: Tok) -> Result<(), Error> {
        self.blanks();
        let tok = match self.command_name() {
            Some(command) => token(command),
            None => {
                let c = self.peek();
                self.bump();
                match c {
                    Some('.') => return Ok(()),
                    Some('{') => Some(Tok::Open(Bracket::Curly)),
                    Some('}') => Some(Tok::Close(Bracket::Curly)),
                    Some(c @ ('(' | ')' | '[' | ']' | '|' | '/')) => self.sign(c, start)?,
                    _ => None,
                }
            }
        };
        match tok {
            Some(Tok::Bar) => self.push(start, bar),
            Some(tok @ (Tok::Open(_) | Tok::Close(_) | Tok::Divide)) => self.push(start, tok),
            _ => {
                return Err(Error::new(start..self.at, "a bracket is needed here")
                    .help(r"the brackets are ( ), [ ], \{ \} and | |"));
            }
        }
        Ok(())
    }

    /// Reads the arguments of `\binom{3}{1}`, and pushes its value in brackets.
    fn binomial(&mut self, start: usize) -> Result<(), Error> {
        let mut number = || {
            self.braced()?
                .trim()
                .parse()
                .ok()
                .filter(|n: &u128| *n <= 100)
        };
        let Some((n, k)) = number().zip(number()).filter(|(n, k)| k <= n) else {
            return Err(Error::new(
                start..self.at,
                "a binomial coefficient needs two whole numbers in braces, k ≤ n ≤ 100",
            )
            .help(r"write \binom{3}{1}"));
        };
        let value = (1..=k).fold(1, |value, j| value * (n + 1 - j) / j);
        for tok in [
            Tok::Open(Bracket::Round),
            Tok::Number(value.to_string()),
            Tok::Close(Bracket::Round),
        ] {
            self.push(start, tok);
        }
        Ok(())
    }

    /// Passes the `[2pt]` of `\\[2pt]`.
    fn row_spacing(&mut self) {
        self.attempt(|lexer| {
            lexer.eat('[').then_some(())?;
            lexer.eat_while(|c| c.is_ascii_digit() || matches!(c, '.' | '-'));
            ["pt]", "mm]", "cm]", "em]", "ex]"]
                .into_iter()
                .find(|unit| lexer.eat_str(unit))
        });
    }

    /// Passes the `^{-1}` of `\tan^{-1}`.
    pub(super) fn inverse(&mut self) -> bool {
        self.attempt(|lexer| {
            lexer.blanks();
            let found = lexer.eat_str("⁻¹")
                || lexer.eat_str("^-1")
                || (lexer.eat('^') && lexer.braced()?.replace(' ', "").replace('−', "-") == "-1");
            found.then_some(())
        })
        .is_some()
    }
}

fn unknown(command: &str, span: std::ops::Range<usize>) -> Error {
    let error = Error::new(
        span,
        format!("the LaTeX command `\\{}` is not known", excerpt(command)),
    );
    match command {
        "pm" | "mp" => error.help("write one claim for each sign"),
        "approx" | "simeq" => {
            error.help("put the decimal in `printed` and the exact value in `approximates`")
        }
        "sum" | "prod" | "dots" | "cdots" | "ldots" => error.help("write the terms out"),
        "int" => error.help("write integrate(e, x, a, b)"),
        "lim" => error.help("write limit(e, x, v)"),
        "partial" | "prime" => error.help("write a derivative as diff(e, x)"),
        "over" => error.help(r"write \frac{a}{b}"),
        "tan" => error.help("write sin(x)/cos(x)"),
        "|" | "Vert" | "lVert" => error.help("for a norm, write maximum(abs(e), x, a, b)"),
        _ if command.len() > limits::NAME => error,
        _ => match COMMON.iter().find(|known| command.starts_with(**known)) {
            Some(known) => error.help(format!("is a space missing after `\\{known}`?")),
            None => match COMMON
                .iter()
                .find(|known| strsim::osa_distance(known, command) == 1)
            {
                Some(known) => error.help(format!("did you mean `\\{known}`?")),
                None => error,
            },
        },
    }
}
