//! LaTeX commands.

use super::operator;
use super::state::{Awaited, Lexer};
use super::token::{Bracket, Tok};
use super::word::{ACCENTS, FONTS};
use crate::alphabet::greek_command;
use crate::error::excerpt;
use crate::{Error, Function, Names, Relation, limits, shorthand};

/// Commands that print nothing that matters.
const LAYOUT: [&str; 19] = [
    "boxed",
    "ensuremath",
    "substack",
    "xspace",
    "smash",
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
        "equiv" | "coloneqq" | "triangleq" => Tok::Relation(Relation::Equal),
        "in" => Tok::In,
        "notin" => Tok::NotIn,
        "to" | "rightarrow" | "longrightarrow" => Tok::To(None),
        "uparrow" | "nearrow" => Tok::To(Some(true)),
        "downarrow" | "searrow" => Tok::To(Some(false)),
        "over" => Tok::Over,
        "choose" => Tok::Choose,
        "partial" => Tok::Differential(true),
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
        _ => Tok::Named(shorthand::named(command)?),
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
        || matches!(command, "begin" | "end" | "tbinom")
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
        if let Some(operator) = operator::named(command)
            && (token(command).is_none() || self.at_subscript())
        {
            return self.scripted(start, Tok::Operator(operator));
        }
        if command == "tan" && self.inverse() {
            self.push(start, Tok::Function(Function::Atan));
            return Ok(());
        }
        if let Some(tok) = token(command) {
            return self.command_token(start, tok);
        }
        if let Some(bar) = sizing(command) {
            return self.sized_bracket(start, bar);
        }
        match command {
            "," | ";" | ":" | "!" | " " | "\n" | "\r" | "\t" | ">" | "(" | ")" | "[" | "]" => {}
            "\\" | "cr" if self.in_rows() => {
                self.row_spacing();
                self.push(start, Tok::Row);
            }
            "quad" | "qquad" | "cr" | "newline" => self.apart = true,
            "\\" => {
                self.apart = true;
                self.row_spacing();
            }
            "begin" | "end" => self.environment(start, command == "begin")?,
            "binom" | "dbinom" | "tbinom" => self.binomial(start)?,
            "not" if self.eat_str(r"\in") => self.push(start, Tok::NotIn),
            "not" if self.eat('=') => self.push(start, Tok::Relation(Relation::NotEqual)),
            "mathbb" if self.eat_str("{R}") || self.eat_str(" R") => self.reals(start),
            _ if LAYOUT.contains(&command) => {}
            _ if LAYOUT_WITH_ARGUMENT.contains(&command) => {
                self.eat('*');
                self.braced();
            }
            _ if FONTS.contains(&command) && self.such_that() => self.push(start, Tok::And),
            _ if FONTS.contains(&command) && self.words()? => {}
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

    fn environment(&mut self, start: usize, begins: bool) -> Result<(), Error> {
        let name = self.braced().unwrap_or_default().trim_end_matches('*');
        let has_cases = operator::CASES.contains(&name);
        if !begins && self.rows.pop() == Some(true) {
            if !has_cases {
                self.eat_while(|c| c == '}' || c.is_whitespace());
            }
            self.push(start, Tok::Close(Bracket::Cases));
        } else if begins && has_cases {
            self.rows.push(true);
            self.push(start, Tok::Open(Bracket::Cases));
        } else if !DISPLAYS.contains(&name) {
            let message = format!("the environment `{}` is not one formula", excerpt(name));
            return Err(Error::new(start..self.at, message).help("write one claim for each entry"));
        } else if begins {
            self.rows.push(false);
            if name == "array" {
                self.braced();
            }
        }
        Ok(())
    }

    fn command_token(&mut self, start: usize, tok: Tok) -> Result<(), Error> {
        let depth = self.braces;
        match tok {
            Tok::Bar | Tok::Close(Bracket::Bar) if self.at_subscript() => {
                return self.evaluation(start, false);
            }
            Tok::Frac | Tok::Binom => self.awaited.push(Awaited {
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
                    Some('.') => {
                        if bar == Tok::Open(Bracket::Bar) {
                            self.blank_brackets
                                .push((self.tokens.len(), start..self.at));
                        }
                        return Ok(());
                    }
                    Some('{') => Some(Tok::Open(Bracket::Curly)),
                    Some('}') => Some(Tok::Close(Bracket::Curly)),
                    Some(c @ ('(' | ')' | '[' | ']' | '|' | '/')) => self.sign(c, start)?,
                    _ => None,
                }
            }
        };
        match tok {
            Some(Tok::Bar | Tok::Close(Bracket::Bar)) if self.at_subscript() => {
                self.evaluation(start, bar == Tok::Close(Bracket::Bar))?;
            }
            Some(Tok::Open(Bracket::Curly)) if self.grid_of_cases() => {
                self.rows.push(true);
                self.push(start, Tok::Open(Bracket::Cases));
            }
            Some(Tok::Bar) => self.push(start, bar),
            Some(tok @ (Tok::Open(_) | Tok::Close(_) | Tok::Divide)) => self.push(start, tok),
            _ => {
                return Err(Error::new(start..self.at, "a bracket is needed here")
                    .help(r"the brackets are ( ), [ ], \{ \} and | |"));
            }
        }
        Ok(())
    }

    /// Reads the arguments of `\binom{3}{1}`, and pushes its value in brackets. Others are left
    /// to the parser.
    fn binomial(&mut self, start: usize) -> Result<(), Error> {
        let numbers = self.attempt(|lexer| {
            let mut number = || lexer.braced()?.trim().parse().ok();
            number()
                .zip(number())
                .filter(|(n, k): &(u128, u128)| k <= n && *n <= 100)
        });
        let Some((n, k)) = numbers else {
            return self.command_token(start, Tok::Binom);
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
        "dots" | "cdots" | "ldots" => error.help(r"write the terms out, or use \sum"),
        "prime" => error.help("a prime must follow a function, or a bracket that holds one"),
        "|" | "Vert" | "lVert" => error.help("for a norm, write maximum(abs(e), x, a, b)"),
        _ if command.len() > limits::NAME => error,
        _ => match COMMON.iter().find(|known| command.starts_with(**known)) {
            Some(known) => error.help(format!("is a space missing after `\\{known}`?")),
            None => match COMMON
                .iter()
                .find(|known| strsim::osa_distance(known, command) == 1)
            {
                Some(known) => error.help(format!("did you mean `\\{known}`?")),
                None => error.help("if it is the paper's own, paste its definition into `macros`"),
            },
        },
    }
}
