//! A manuscript as a row of words, formulas and marks of structure, whatever its markup.

mod flatten;
mod latex;
mod markdown;
mod table;
mod words;

use std::path::Path;

use crate::source::Sources;
use crate::text::{Span, Text};
pub(crate) use table::Table;

/// Stands in a text for a `knotary:` comment. Its origin is what follows the colon.
pub(crate) const DIRECTIVE: char = '\u{e000}';

#[derive(Clone, Debug)]
pub(crate) enum Token {
    /// In lower case, and whether it was typed with a capital.
    Word(String, bool),
    /// Punctuation, or a sign outside a formula.
    Mark(char),
    Math(Math),
    /// A citation of other work.
    Citation,
    /// A label or a number of an equation or a table.
    Reference(String),
    /// The end of a paragraph.
    Break,
    /// The next item of a list.
    Item,
    /// A heading. A major one starts a section, and a minor one a part of it.
    Heading {
        is_major: bool,
    },
    /// The start of a theorem or the like, its name as printed, and where it stands.
    Open(Block, String, usize),
    Close,
    Table(Table),
    Directive(Span),
}

#[derive(Clone, Debug)]
pub(crate) struct Math {
    pub text: Text,
    pub is_display: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Block {
    Theorem,
    Proof,
    Example,
    Definition,
    /// A remark, a case, or a table with its caption.
    Aside,
    /// An exercise or a conjecture, which asserts nothing.
    Question,
}

impl Block {
    /// The block that a word or an environment's name starts.
    fn named(word: &str) -> Option<Self> {
        Some(match word.to_lowercase().trim_end_matches('*') {
            "theorem" | "thm" | "theo" | "lemma" | "lem" | "proposition" | "prop" | "corollary"
            | "cor" | "coro" | "claim" | "fact" => Self::Theorem,
            "proof" | "pf" | "ieeeproof" => Self::Proof,
            "example" | "exmp" | "exa" | "ex" => Self::Example,
            "definition" | "defn" | "dfn" | "def" | "defi" | "notation" => Self::Definition,
            "remark" | "rem" | "rmk" | "note" | "case" | "property" | "observation" => Self::Aside,
            "exercise" | "conjecture" | "question" | "problem" => Self::Question,
            _ => return None,
        })
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Document {
    pub title: Option<String>,
    pub tokens: Vec<Token>,
    pub warnings: Vec<String>,
    /// Whether it is Markdown, as a converter may have written it.
    pub is_markdown: bool,
}

/// Reads the file `name`. Files that it includes are looked for in `folder`.
pub(crate) fn read(
    name: &str,
    text: &str,
    folder: Option<&Path>,
    sources: &mut Sources,
) -> Document {
    let extension = Path::new(name)
        .extension()
        .map(|ending| ending.to_string_lossy().to_lowercase());
    let is_latex = match extension.as_deref() {
        Some("tex" | "ltx" | "latex") => true,
        Some("md" | "markdown" | "mmd") => false,
        _ => [r"\documentclass", r"\begin{document}", r"\section{"]
            .iter()
            .any(|sign| text.contains(sign)),
    };
    let typed = sources.add(name, text);
    let flat = flatten::flatten(&typed, is_latex, folder, sources);
    let mut document = match is_latex {
        true => latex::read(&flat.text),
        false => markdown::read(&flat.text),
    };
    document.warnings = flat.warnings;
    document
}
