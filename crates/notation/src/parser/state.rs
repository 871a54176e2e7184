//! Where the parser stands among the tokens, and what it has noted.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::lexer::{Tok, Token};
use crate::{Error, Expr, Names, Warning, limits};

/// A second reading of a stretch of text.
#[derive(Clone, Debug)]
pub(crate) struct Second {
    pub span: Range<usize>,
    /// The reading that was taken, with brackets that show it.
    pub taken: String,
    /// The changes to the text that give the other reading.
    pub splices: Vec<(Range<usize>, String)>,
}

pub(super) type Read<T = Expr> = Result<T, Error>;

pub(crate) struct Parser<'a> {
    pub(super) source: &'a str,
    pub(super) tokens: Vec<Token>,
    pub(super) next: usize,
    pub(super) depth: usize,
    /// Whether a comma divides the arguments of a function.
    pub(super) in_list: bool,
    /// Whether the text holds LaTeX, which reads `t^23` and `{a + b}` in its own way.
    pub(super) latex: bool,
    /// Whether a `|` after an operand closes an absolute value.
    pub(super) within_bars: bool,
    /// Whether some `| … |` has been read.
    pub(super) seen_bars: bool,
    pub(super) warnings: Vec<Warning>,
    pub(super) names: &'a Names,
    /// The letters that need no declaration.
    pub(super) letters: BTreeSet<String>,
    /// Whether a `d` before a name ends an integrand.
    pub(super) in_integrand: bool,
    /// The variable of the integral, once the numerator of a fraction has given it.
    pub(super) measure: Option<Expr>,
    /// Whether a sign may end a point, as in `S(x_i-)`.
    pub(super) in_point: bool,
    pub(super) seconds: Vec<Second>,
    pub(super) adjacent: Vec<Range<usize>>,
}

impl<'a> Parser<'a> {
    pub(super) fn token(&self, ahead: usize) -> &Token {
        &self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    pub(super) fn peek(&self) -> &Tok {
        &self.token(0).tok
    }

    pub(super) fn span(&self) -> Range<usize> {
        self.token(0).span.clone()
    }

    /// From `start` to the end of the last token passed.
    pub(super) fn since(&self, start: usize) -> Range<usize> {
        start
            ..self
                .next
                .checked_sub(1)
                .map_or(start, |last| self.tokens[last].span.end.max(start))
    }

    pub(super) fn text(&self, span: Range<usize>) -> &'a str {
        &self.source[span]
    }

    pub(super) fn bump(&mut self) {
        self.next = (self.next + 1).min(self.tokens.len() - 1);
    }

    pub(super) fn eat(&mut self, wanted: &Tok) -> bool {
        let found = self.peek() == wanted;
        if found {
            self.bump();
        }
        found
    }

    /// Runs `rule` one level deeper. Every recursion passes through here.
    pub(super) fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth == limits::NESTING {
            return Err(Error::past_limit(
                self.span(),
                limits::NESTING,
                "levels of nesting",
            ));
        }
        self.depth += 1;
        let read = rule(self);
        self.depth -= 1;
        read
    }

    /// Fails if a list of `count` items has no room for another.
    pub(super) fn room(&self, count: usize) -> Read<()> {
        if count < limits::TERMS {
            return Ok(());
        }
        Err(Error::past_limit(
            self.span(),
            limits::TERMS,
            "terms in a row",
        ))
    }
}
