//! The keys that declare names and functions.

use super::split;
use super::state::Lexer;
use crate::alphabet::{greek_letter, is_blank};
use crate::error::excerpt;
use crate::{Error, Names, limits};

/// The canonical spelling of a text that is one name.
pub(crate) fn lone_name(text: &str) -> Result<String, Error> {
    let names = Names::new();
    super::command::reject_escapes(text, &names)?;
    let not_a_name = || not_a_name(text);
    let mut lexer = Lexer::new(text, &names);
    lexer.eat_while(|c| c == '$' || is_blank(c));
    let mut word = lexer.word().map_err(|_| not_a_name())?;
    word.text.extend(lexer.order());
    lexer.eat_while(|c| c == '$' || is_blank(c));
    if lexer.at < text.len() || lexer.late_subscript.is_some() || word.exponent.is_some() {
        return Err(not_a_name());
    }
    if split::reserved(&word.text).is_some() {
        return Err(
            Error::new(0..text.len(), format!("`{}` is a reserved word", word.text))
                .help("choose another name"),
        );
    }
    Ok(word.text)
}

fn not_a_name(text: &str) -> Error {
    Error::new(0..text.len(), format!("`{}` is not a name", excerpt(text)))
        .help("a name starts with a letter and may have a subscript: `h`, `theta`, `d_{i+1}`")
}

/// The canonical name in a key. If it `may_take` arguments and lists some, also their names.
pub(crate) fn key(text: &str, may_take: bool) -> Result<(String, Vec<String>), Error> {
    let error = match lone_name(text) {
        Ok(name) => return Ok((name, Vec::new())),
        Err(error) => error,
    };
    if text.len() > 4 * limits::NAME || text.contains(char::is_control) {
        return Err(error);
    }
    let bare = text.trim_matches(|c| c == '$' || is_blank(c));
    if let Some((name, arguments)) = function(bare).filter(|_| may_take) {
        let repeats = |(at, argument)| arguments[..at].contains(argument) || *argument == name;
        if arguments.iter().enumerate().any(repeats) {
            let message = format!("`{}` has one name twice", excerpt(text));
            return Err(Error::new(0..text.len(), message));
        }
        return Ok((name, arguments));
    }
    let name = printed_name(bare).ok_or(error)?;
    // `a b` is a product, and `h^2` a square.
    let stem = name.split([' ', '_', '^']).next().unwrap_or_default();
    let is_product = !name.contains(['(', '[', '^', '_']) && greek_letter(stem).is_none();
    let exponent = name
        .rsplit_once("^{")
        .and_then(|(_, rest)| rest.strip_suffix('}'));
    let is_power = exponent.is_some_and(|n| n.parse::<i32>().is_ok_and(|n| n != 0 && n != 1));
    if is_product || is_power {
        return Err(not_a_name(text));
    }
    Ok((name, Vec::new()))
}

fn printed_name(text: &str) -> Option<String> {
    let names = Names::new();
    let whole = Lexer::new(text, &names).prefixes(limits::NAME).pop()?;
    let is_one = whole.end == text.trim_end().len() && whole.name.len() <= limits::NAME;
    (is_one && whole.name.contains([' ', '(', '[', '^'])).then_some(whole.name)
}

/// The parts of `F(x, y)`.
fn function(text: &str) -> Option<(String, Vec<String>)> {
    let (head, list) = text.strip_suffix(')')?.rsplit_once('(')?;
    let head = head
        .trim_end()
        .trim_end_matches(r"\left")
        .trim_end_matches(r"\!");
    let list = list.trim_end().trim_end_matches(r"\right");
    let mut depth = 0;
    let arguments = list.split(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0 && matches!(c, ',' | ';')
    });
    let name = |text: &str| {
        let text = text.trim().trim_start_matches(r"\,");
        lone_name(text).ok().or_else(|| printed_name(text))
    };
    Some((name(head)?, arguments.map(name).collect::<Option<_>>()?))
}
