//! Questions as the text of a claim file.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::model::{Asks, Entry, Question};
use crate::name::Name;
use crate::reading::{End, Reading};
use crate::text::{spliced, tokens};

/// Commands that dress a letter.
const DRESS: [&str; 9] = [
    "math", "bar", "hat", "tilde", "overline", "wide", "bold", "vec", "bm",
];

/// Other names for some meanings of a letter, since a claim file has one meaning for each.
#[derive(Clone, Debug, Default)]
pub(crate) struct Aliases(pub BTreeMap<usize, usize>);

/// Aliases for the meanings that are no longer in force at a statement.
pub(super) fn own_aliases(reading: &Reading, entries: &[Entry], at: usize) -> Aliases {
    let definitions = &reading.definitions;
    let meanings = entries.iter().map(|entry| entry.definition.meaning);
    let is_past = |meaning: &usize| {
        definitions.meaning(&reading.prose, &definitions.meanings[*meaning].family, at)
            != Some(*meaning)
    };
    Aliases(
        meanings
            .filter(is_past)
            .map(|meaning| (meaning, meaning + 1))
            .collect(),
    )
}

impl Aliases {
    /// A name as typed, with capitals after its letter that tell the alias.
    fn renamed(written: &str, stem: &str, mut number: usize) -> String {
        let mut suffix = String::from("V");
        while number > 0 {
            suffix.push(char::from(b'A' + (number % 26) as u8));
            number /= 26;
        }
        let is_letter = |token: &str| {
            token.ends_with(char::is_alphabetic)
                && !DRESS.iter().any(|dress| {
                    token[1.min(token.len() - 1)..].starts_with(dress) && token.starts_with('\\')
                })
        };
        let letter = tokens(written)
            .filter(|(_, token)| token.is_ascii() || token.chars().all(char::is_alphabetic))
            .find(|(_, token)| !token.is_ascii() || is_letter(token));
        let stem = stem.split(' ').next().unwrap_or_default();
        spliced(
            written,
            letter.map(|(at, token)| (at..at + token.len(), format!("\\mathit{{{stem}{suffix}}}"))),
        )
    }

    pub fn text(&self, reading: &Reading, text: &str, at: usize) -> String {
        if self.0.is_empty() {
            return text.to_owned();
        }
        let splice = |used: crate::reading::Use| {
            let id = *reading.behind(text, &used, at).first()?;
            let number = self.0.get(&reading.definitions.all[id].meaning)?;
            Some((
                used.span.clone(),
                Self::renamed(&text[used.span], &used.name.stem, *number),
            ))
        };
        spliced(
            text,
            reading.lexicon.uses(text).into_iter().filter_map(splice),
        )
    }

    /// The key and the body of a definition.
    pub fn definition(&self, reading: &Reading, entry: &Entry) -> (String, String) {
        let key = &entry.definition.key;
        let mut text = key.name.latex();
        if let Some(number) = self.0.get(&entry.definition.meaning) {
            text = Self::renamed(&text, &key.name.stem, *number);
        }
        let arguments: Vec<String> = key
            .arguments
            .iter()
            .map(|name| self.text(reading, &name.latex(), entry.at))
            .collect();
        if !arguments.is_empty() {
            text += &format!("({})", arguments.join(", "));
        }
        (text, self.text(reading, &entry.definition.body, entry.at))
    }
}

/// A TOML string, in which LaTeX stays as it is.
pub(crate) fn quoted(text: &str) -> String {
    match text {
        _ if text.contains(char::is_control)
            || text.contains("'''")
            || text.ends_with('\'')
            || text.starts_with('\'') =>
        {
            let escaped = text.chars().map(|c| match c {
                '"' | '\\' => format!("\\{c}"),
                _ if c.is_control() => format!("\\u{:04x}", c as u32),
                _ => c.to_string(),
            });
            format!("\"{}\"", escaped.collect::<String>())
        }
        _ if text.contains('\'') => format!("'''{text}'''"),
        _ => format!("'{text}'"),
    }
}

pub(crate) fn key(text: &str) -> String {
    match text {
        _ if text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') => text.to_owned(),
        _ if text.contains('\'') => quoted(&format!("{text}'")).replacen("'\"", "\"", 1),
        _ => quoted(text),
    }
}

pub(crate) fn interval([lower, upper]: &[End; 2]) -> String {
    let left = lower.as_ref().map_or("(-inf".to_owned(), |(end, closed)| {
        format!("{}{end}", if *closed { '[' } else { '(' })
    });
    let right = upper.as_ref().map_or("inf)".to_owned(), |(end, closed)| {
        format!("{end}{}", if *closed { ']' } else { ')' })
    });
    if lower.is_none() && upper.is_none() {
        "real".to_owned()
    } else {
        format!("{left}, {right}")
    }
}

/// The top of a claim file, up to its definitions.
pub(crate) fn head(reading: &Reading, title: &str, symbols: &BTreeMap<Name, [End; 2]>) -> String {
    let lexicon = &reading.lexicon;
    let mut file = format!("format = 1\ntitle = {}\n", quoted(title));
    if !lexicon.indices.is_empty() {
        let indices: Vec<String> = lexicon.indices.iter().map(|index| quoted(index)).collect();
        _ = writeln!(file, "indices = [{}]", indices.join(", "));
    }
    if let Some([left, right]) = lexicon.ends().filter(|_| {
        symbols
            .keys()
            .any(|name| lexicon.is_knot(name) && name.running(&lexicon.indices).is_some())
    }) {
        _ = writeln!(file, "assume = [{}]", quoted(&format!("{left} < {right}")));
    }
    file += "\n[symbols]\n";
    for (name, ends) in symbols {
        _ = writeln!(file, "{} = {}", key(&name.text()), quoted(&interval(ends)));
    }
    file + "\n[define]\n"
}

/// The keys of a claim that say what it asks.
pub(crate) fn claim(reading: &Reading, question: &Question, aliases: &Aliases) -> String {
    let text = |text: &str| quoted(&aliases.text(reading, text, question.at));
    let mut claim = String::new();
    if !question.with.is_empty() {
        let values: Vec<String> = question
            .with
            .iter()
            .map(|(name, value)| format!("{} = {}", key(&name.text()), text(value)))
            .collect();
        _ = writeln!(claim, "with = {{ {} }}", values.join(", "));
    }
    if !question.assume.is_empty() {
        let relations: Vec<String> = question
            .assume
            .iter()
            .map(|relation| text(relation))
            .collect();
        _ = writeln!(claim, "assume = [{}]", relations.join(", "));
    }
    let (printed, derived) = (text(&question.printed), text(&question.derived));
    claim
        + &match question.asks {
            Asks::Equals => format!("printed = {printed}\nequals = {derived}\n"),
            Asks::Approximates => format!("printed = {printed}\napproximates = {derived}\n"),
            Asks::Holds => format!("holds = {printed}\n"),
        }
}

/// A claim file with this one question.
pub(super) fn alone(reading: &Reading, question: &Question) -> String {
    let aliases = own_aliases(reading, &question.entries, question.at);
    let mut file = head(reading, "", &question.symbols);
    for entry in &question.entries {
        let (name, body) = aliases.definition(reading, entry);
        _ = writeln!(file, "{} = {}", key(&name), quoted(&body));
    }
    file + "\n[[claim]]\nid = 'statement'\n" + &claim(reading, question, &aliases)
}
