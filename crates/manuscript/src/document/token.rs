//! What a document is made of.

use crate::text::{Span, Text};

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
    pub(super) fn named(word: &str) -> Option<Self> {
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

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    /// Each cell is its formula, or else its text.
    pub rows: Vec<Vec<Text>>,
    pub span: Span,
}
