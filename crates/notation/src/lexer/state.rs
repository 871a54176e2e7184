//! Where the lexer stands in a text, and what it has found.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::token::{Tok, Token};
use crate::alphabet::{is_blank, usual};
use crate::{Error, Names, Warning};

/// The cuts already found, by everything that they depend on.
pub(super) type Cuts = HashMap<(String, Vec<usize>, Vec<usize>, bool), (Vec<usize>, Reach)>;

/// Which names a cut may use. The next is tried only if the one before gives no cut.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// Those that are declared, or that indices declare.
    Declared,
    /// Also bound letters, names that follow them, the `d` of `dx`, and functions such as `tan`.
    Local,
    /// Also any single letter.
    Any,
}

/// A LaTeX command whose arguments are still to come.
pub(super) struct Awaited {
    /// How many braces were open at the command.
    pub depth: usize,
    pub arguments: u8,
}

pub(super) struct Lexer<'a> {
    pub source: &'a str,
    pub names: &'a Names,
    pub at: usize,
    pub tokens: Vec<Token>,
    pub warnings: Vec<Warning>,
    pub apart: bool,
    pub braces: usize,
    pub awaited: Vec<Awaited>,
    /// Nothing from here on is visible to [`Lexer::rest`].
    pub end: usize,
    /// The subscript of `h^2_i`, while the exponent is being read.
    pub late_subscript: Option<Range<usize>>,
    pub splits: Cuts,
    /// Letters that need no declaration: those that an operator binds, or the key has.
    pub letters: BTreeSet<String>,
    /// For each open environment, whether it holds cases.
    pub rows: Vec<bool>,
    /// Each `\left.` that is still open: the number of tokens before it, and its place.
    pub blank_brackets: Vec<(usize, Range<usize>)>,
    /// Scripts of operators within one another.
    pub depth: usize,
    /// Whether any letter is taken for a name.
    pub is_open: bool,
    /// Whether the text has a fraction or an integral, where `d` may be a differential.
    pub has_differentials: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a str, names: &'a Names) -> Self {
        Self {
            source,
            names,
            at: 0,
            tokens: Vec::new(),
            warnings: Vec::new(),
            apart: false,
            braces: 0,
            awaited: Vec::new(),
            end: source.len(),
            late_subscript: None,
            splits: Cuts::new(),
            letters: BTreeSet::new(),
            rows: Vec::new(),
            blank_brackets: Vec::new(),
            depth: 0,
            is_open: false,
            has_differentials: false,
        }
    }

    pub fn run(&mut self) -> Result<(), Error> {
        let signs = ["frac", "int", "∫", "/", r"\over"];
        self.has_differentials =
            self.depth == 0 && signs.iter().any(|sign| self.source.contains(sign));
        while self.step()? {}
        Ok(())
    }

    pub fn in_rows(&self) -> bool {
        self.rows.last() == Some(&true)
    }

    pub fn rest(&self) -> &'a str {
        &self.source[self.at..self.end]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next().map(usual)
    }

    pub fn bump(&mut self) {
        self.at += self.rest().chars().next().map_or(0, char::len_utf8);
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        if found {
            self.bump();
        }
        found
    }

    pub fn eat_str(&mut self, wanted: &str) -> bool {
        let found = self.rest().starts_with(wanted);
        if found {
            self.at += wanted.len();
        }
        found
    }

    pub fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let start = self.at;
        while self.peek().is_some_and(&wanted) {
            self.bump();
        }
        &self.source[start..self.at]
    }

    pub fn blanks(&mut self) {
        self.eat_while(is_blank);
    }

    /// Runs `read`, and goes back to where it started if it finds nothing.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let found = read(self);
        if found.is_none() {
            self.at = start;
        }
        found
    }

    pub fn last(&self) -> Option<&Tok> {
        self.tokens.last().map(|token| &token.tok)
    }

    pub fn push(&mut self, start: usize, tok: Tok) {
        self.push_at(start..self.at, tok);
    }

    pub fn push_at(&mut self, span: Range<usize>, tok: Tok) {
        self.tokens.push(Token {
            tok,
            span,
            apart: std::mem::take(&mut self.apart),
        });
    }
}
