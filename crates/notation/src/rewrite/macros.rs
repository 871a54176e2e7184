//! A paper's own LaTeX commands.

use std::collections::HashMap;
use std::ops::Range;

use super::traced::{Mark, Traced, hull, marks};
use crate::error::excerpt;
use crate::{Error, Warning, limits};

#[derive(Clone, Debug, Default)]
pub(crate) struct Macros(HashMap<String, Macro>);

#[derive(Clone, Debug)]
struct Macro {
    arguments: usize,
    /// What the first argument is if it is left out. Only then may it be.
    default: Option<String>,
    body: String,
}

/// The text that is still to be read, with its next character last.
struct Input(Vec<Mark>);

fn text(marks: &[Mark]) -> String {
    marks.iter().map(|mark| mark.0).collect()
}

impl Input {
    fn new(source: &str) -> Self {
        Self(marks(source).into_iter().rev().collect())
    }

    fn peek(&self) -> Option<char> {
        self.0.last().map(|mark| mark.0)
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.0.pop_if(|mark| mark.0 == wanted).is_some()
    }

    fn blanks(&mut self) {
        while self.0.pop_if(|mark| mark.0.is_whitespace()).is_some() {}
    }

    /// Passes one character or one command.
    fn token(&mut self) -> Vec<Mark> {
        let mut token = Vec::from_iter(self.0.pop());
        if token.first().is_some_and(|mark| mark.0 == '\\') {
            while let Some(letter) = self.0.pop_if(|mark| mark.0.is_ascii_alphabetic()) {
                token.push(letter);
            }
            if token.len() == 1 {
                token.extend(self.0.pop());
            }
        }
        token
    }

    /// Passes all up to and with `close`, outside any braces.
    fn through(&mut self, close: char) -> Option<Vec<Mark>> {
        let mut passed = self.token();
        let mut depth = 0;
        loop {
            let token = self.token();
            let c = token.first()?.0;
            passed.extend(token);
            if c == close && depth == 0 {
                return Some(passed);
            }
            depth += i32::from(c == '{') - i32::from(c == '}');
        }
    }

    /// Passes an argument. It gives what that holds, and where it ends.
    fn argument(&mut self) -> Option<(Vec<Mark>, Range<usize>)> {
        self.blanks();
        match self.peek()? {
            '{' => self.through('}').map(inside),
            '}' => None,
            _ => {
                let token = self.token();
                let span = hull(token.iter().map(|mark| &mark.1));
                Some((token, span))
            }
        }
    }

    fn optional(&mut self) -> Option<(Vec<Mark>, Range<usize>)> {
        self.blanks();
        (self.peek()? == '[').then(|| self.through(']').map(inside))?
    }
}

fn inside(enclosed: Vec<Mark>) -> (Vec<Mark>, Range<usize>) {
    let span = hull(enclosed.iter().map(|mark| &mark.1));
    (enclosed[1..enclosed.len() - 1].to_vec(), span)
}

/// `source` with blanks in place of its comments.
fn uncommented(source: &str) -> String {
    let (mut escaped, mut comment) = (false, false);
    let visible = |c: char| {
        comment = c != '\n' && (comment || (c == '%' && !escaped));
        escaped = c == '\\' && !escaped;
        if comment {
            " ".repeat(c.len_utf8())
        } else {
            c.to_string()
        }
    };
    source.chars().map(visible).collect()
}

impl Macros {
    /// Reads definitions of commands. It warns of each stretch that is none.
    pub fn define(&mut self, source: &str) -> Vec<Warning> {
        let mut input = Input::new(&uncommented(source));
        let mut warnings = Vec::new();
        let mut was_lost = false;
        loop {
            input.blanks();
            let token = input.token();
            if token.is_empty() {
                return warnings;
            }
            let command = text(&token);
            let read = definition(&command, &mut input);
            if read.is_none() && !was_lost {
                let span = hull(token.iter().map(|mark| &mark.1));
                let line = source[span.start..].lines().next().unwrap_or_default();
                let message = format!("`{}` defines no macro, and is passed over", excerpt(line));
                warnings.push(Warning { message, span });
            }
            was_lost = read.is_none();
            if let Some((name, new)) = read
                && !(command == r"\providecommand" && self.0.contains_key(&name))
            {
                self.0.insert(name, new);
            }
        }
    }

    /// `source` with all macros expanded, unless it has none.
    pub fn expand(&self, source: &str) -> Result<Option<Traced>, Error> {
        if self.0.is_empty() || !source.contains('\\') {
            return Ok(None);
        }
        let mut input = Input::new(source);
        // The result is LaTeX, even if no command is left in it.
        let mut output = vec![('$', 0..0)];
        let (mut expansions, mut written) = (0, 0);
        while input.peek().is_some() {
            let token = input.token();
            let name = text(&token);
            let Some(definition) = self.0.get(&name) else {
                output.extend(token);
                continue;
            };
            let call = hull(token.iter().map(|mark| &mark.1));
            let body = definition.expanded(&name, call.clone(), &mut input)?;
            (expansions, written) = (expansions + 1, written + body.len());
            if expansions > limits::EXPANSIONS || written > limits::LENGTH {
                let error = match written > limits::LENGTH {
                    true => Error::past_limit(call, limits::LENGTH, "bytes that macros write"),
                    false => Error::past_limit(call, limits::EXPANSIONS, "macros in a formula"),
                };
                return Err(error.help(format!("does `{}` use itself?", excerpt(&name))));
            }
            input.0.extend(body.into_iter().rev());
        }
        Ok((expansions > 0).then(|| Traced::new(output)))
    }
}

impl Macro {
    fn expanded(
        &self,
        name: &str,
        mut call: Range<usize>,
        input: &mut Input,
    ) -> Result<Vec<Mark>, Error> {
        let mut arguments = Vec::new();
        for number in 0..self.arguments {
            let given = match self.default.as_ref().filter(|_| number == 0) {
                Some(default) => input.optional().or_else(|| {
                    let marks = default.chars().map(|c| (c, call.clone()));
                    Some((marks.collect(), call.clone()))
                }),
                None => input.argument(),
            };
            let Some((argument, span)) = given else {
                let (name, count) = (excerpt(name), self.arguments);
                let plural = if count == 1 { "" } else { "s" };
                let message = format!("`{name}` needs {count} argument{plural} in braces");
                return Err(Error::new(call, message));
            };
            call = hull([&call, &span]);
            arguments.push(argument);
        }
        let mut body: Vec<Mark> = Vec::new();
        // A command must not run into the letters after it.
        let keep_apart = |body: &mut Vec<Mark>, next: Option<char>| {
            let last = body.last().filter(|mark| mark.0.is_alphanumeric());
            if let Some(end) = last.map(|mark| mark.1.end)
                && next.is_some_and(char::is_alphanumeric)
            {
                body.push((' ', end..end));
            }
        };
        let mut chars = self.body.chars().peekable();
        while let Some(c) = chars.next().filter(|_| body.len() <= limits::LENGTH) {
            let number = chars.peek().and_then(|next| next.to_digit(10));
            let argument = number
                .filter(|_| c == '#')
                .and_then(|number| arguments.get((number as usize).checked_sub(1)?));
            let Some(argument) = argument else {
                body.push((c, call.clone()));
                continue;
            };
            chars.next();
            keep_apart(&mut body, argument.first().map(|mark| mark.0));
            body.extend_from_slice(argument);
            keep_apart(&mut body, chars.peek().copied());
        }
        keep_apart(&mut body, input.peek());
        Ok(body)
    }
}

/// Reads the rest of a definition that starts with `command`.
fn definition(command: &str, input: &mut Input) -> Option<(String, Macro)> {
    let kinds = [
        r"\newcommand",
        r"\renewcommand",
        r"\providecommand",
        r"\DeclareRobustCommand",
        r"\def",
        r"\gdef",
        r"\let",
        r"\DeclareMathOperator",
        r"\DeclarePairedDelimiter",
    ];
    kinds.contains(&command).then(|| input.eat('*'))?;
    let next = |input: &mut Input| Some(text(&input.argument()?.0));
    let name = next(input)?.trim().to_owned();
    name.starts_with('\\').then(|| input.blanks())?;
    let (mut arguments, mut default) = (0, None);
    let body = match command {
        r"\def" | r"\gdef" => {
            while input.eat('#') {
                arguments += 1;
                input
                    .eat(char::from_digit(arguments as u32, 10)?)
                    .then_some(())?;
            }
            (input.peek()? == '{').then(|| next(input))??
        }
        r"\let" => {
            input.eat('=');
            next(input)?
        }
        r"\DeclareMathOperator" => format!("\\operatorname{{{}}}", next(input)?),
        r"\DeclarePairedDelimiter" => {
            arguments = 1;
            format!("\\left{} #1\\right{}", next(input)?, next(input)?)
        }
        _ => {
            if let Some((count, _)) = input.optional() {
                arguments = text(&count).trim().parse().ok().filter(|n| *n <= 9)?;
                default = input.optional().map(|(default, _)| text(&default));
            }
            next(input)?
        }
    };
    let body = body.trim();
    let bare = body.strip_prefix(r"\ensuremath").and_then(|rest| {
        Input::new(rest)
            .argument()
            .filter(|(_, span)| span.end == rest.len())
    });
    let body = bare.map_or(body.to_owned(), |(inside, _)| text(&inside));
    Some((
        name,
        Macro {
            arguments,
            default,
            body,
        },
    ))
}
