//! Builds the tree from tokens, by recursive descent. This file holds relations and intervals.

mod arithmetic;
mod calls;
mod cases;
mod doubts;
mod lists;
mod operand;
mod operators;
mod state;

use std::ops::Range;

use crate::error::excerpt;
use crate::lexer::{self, Bracket, Tok};
use crate::{Bound, Construct, Error, Expr, Interval, Kind, Names, Relation, Warning};

pub(crate) use lists::{assertion, assumption, definition, expression};
pub(crate) use operators::mentions;
pub(crate) use state::Parser;
use state::{Read, Second};

/// What a text was read as.
pub(crate) struct Reading<T> {
    pub value: T,
    pub warnings: Vec<Warning>,
    pub seconds: Vec<Second>,
    /// Each name and the round bracket straight after it, where they were read as a product.
    pub adjacent: Vec<Range<usize>>,
}

/// A way to read a whole text.
pub(crate) type Rule<T = Expr> = fn(&mut Parser) -> Read<T>;

impl<'a> Parser<'a> {
    /// Reads all of `source` by `rule`. The `letters` need no declaration.
    pub(crate) fn read<T>(
        source: &'a str,
        names: &'a Names,
        letters: &[String],
        rule: Rule<T>,
    ) -> Read<Reading<T>> {
        let lexer::Lexed {
            tokens,
            warnings,
            letters,
        } = lexer::tokens(source, names, letters)?;
        let latex = source.contains(['\\', '$']);
        let mut parser = Self {
            source,
            tokens,
            next: 0,
            depth: 0,
            in_list: false,
            latex,
            within_bars: false,
            seen_bars: false,
            warnings,
            names,
            letters,
            in_integrand: false,
            measure: None,
            in_point: false,
            seconds: Vec::new(),
            adjacent: Vec::new(),
        };
        let value = rule(&mut parser)?;
        if *parser.peek() != Tok::End {
            return Err(parser.unexpected());
        }
        parser.warnings.sort_by_key(|warning| warning.span.start);
        Ok(Reading {
            value,
            seconds: parser.seconds,
            adjacent: parser.adjacent,
            warnings: parser.warnings,
        })
    }

    /// The error for a token that cannot follow a complete formula.
    fn unexpected(&self) -> Error {
        let text = excerpt(self.text(self.span()));
        let error = Error::new(self.span(), format!("`{text}` is not expected here"));
        match self.peek() {
            Tok::Close(_) => Error::new(self.span(), format!("this `{text}` closes no bracket")),
            Tok::Comma
                if matches!(self.token(1).tok, Tok::Number(_))
                    && self.token(1).span.start == self.span().end =>
            {
                error.help("write decimals with a point, and no marks between thousands")
            }
            Tok::Comma => error.help("give one formula at a time, and join relations with `and`"),
            Tok::Stop => {
                error.help("write a product with `*`, and leave out the equation's number")
            }
            Tok::Implies | Tok::Iff => error.help("add brackets to show which part is meant"),
            Tok::If => error.help("put a condition under `assume`"),
            Tok::Differential(false) => self.names.undeclared("d", self.span()),
            _ => error,
        }
    }

    /// A whole formula or relation, which `rule` reads.
    fn whole(&mut self, rule: fn(&mut Self) -> Read) -> Read {
        // A continued line of a display starts with `=`.
        self.eat(&Tok::Relation(Relation::Equal));
        if *self.peek() == Tok::End {
            return Err(Error::new(0..self.source.len(), "the formula is empty"));
        }
        let mut expr = rule(self)?;
        self.fold_power_of_ten(&mut expr);
        Ok(expr)
    }

    fn statement(&mut self) -> Read {
        let start = self.span().start;
        let left = self.implication()?;
        if let infix @ (Tok::Over | Tok::Choose) = self.peek().clone() {
            self.bump();
            let right = self.sum()?;
            let kind = match infix {
                Tok::Over => Kind::Product(vec![(false, left), (true, right)]),
                _ => Kind::Written(Construct::Binomial, vec![left, right]),
            };
            return Ok(Expr::at(self.since(start), kind));
        }
        if !self.eat(&Tok::Iff) {
            return Ok(left);
        }
        let right = self.implication()?;
        Ok(Expr::at(
            self.since(start),
            Kind::Iff(left.into(), right.into()),
        ))
    }

    fn implication(&mut self) -> Read {
        let start = self.span().start;
        let left = self.disjunction()?;
        if !self.eat(&Tok::Implies) {
            return Ok(left);
        }
        let right = self.disjunction()?;
        Ok(Expr::at(
            self.since(start),
            Kind::Implies(left.into(), right.into()),
        ))
    }

    fn disjunction(&mut self) -> Read {
        self.joined(&Tok::Or, Kind::Or, |parser| {
            parser.joined(&Tok::And, Kind::And, Self::negation)
        })
    }

    fn joined(
        &mut self,
        by: &Tok,
        kind: fn(Vec<Expr>) -> Kind,
        item: fn(&mut Self) -> Read,
    ) -> Read {
        let start = self.span().start;
        let first = item(self)?;
        if self.peek() != by {
            return Ok(first);
        }
        let mut items = vec![first];
        while self.eat(by) {
            self.room(items.len())?;
            items.push(item(self)?);
        }
        Ok(Expr::at(self.since(start), kind(items)))
    }

    fn negation(&mut self) -> Read {
        let start = self.span().start;
        if !self.eat(&Tok::Not) {
            return self.comparison();
        }
        let inner = self.nested(Self::negation)?;
        Ok(Expr::at(self.since(start), Kind::Not(inner.into())))
    }

    fn comparison(&mut self) -> Read {
        let start = self.span().start;
        let first = self.sum()?;
        self.skip_cell_before_relation();
        match self.listed_subjects(&first)? {
            Some(all) => Ok(all),
            None => self.compared(start, first),
        }
    }

    /// Reads what `first` is compared with, if anything.
    fn compared(&mut self, start: usize, first: Expr) -> Read {
        if self.eat(&Tok::In) {
            return self.membership(start, first);
        }
        if self.eat(&Tok::NotIn) {
            let member = self.membership(start, first)?;
            return Ok(Expr::at(self.since(start), Kind::Not(member.into())));
        }
        let mut rest = Vec::new();
        while let Tok::Relation(relation) = *self.peek() {
            self.room(rest.len())?;
            self.bump();
            rest.push((relation, self.sum()?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        Ok(Expr::at(
            self.since(start),
            Kind::Compare(first.into(), rest),
        ))
    }

    /// Reads `x ∈ [a, b)` as `a <= x < b`.
    fn membership(&mut self, start: usize, member: Expr) -> Read {
        if self.eat(&Tok::Reals(true)) {
            let positive = vec![(Relation::Greater, Expr::integer(0))];
            return Ok(Expr::at(
                self.since(start),
                Kind::Compare(member.into(), positive),
            ));
        }
        let Interval { lower, upper } = self.nested(Self::interval)?;
        let below = |end: &Bound| {
            if end.closed {
                Relation::LessOrEqual
            } else {
                Relation::Less
            }
        };
        let upper = upper.map(|end| (below(&end), end.value));
        let kind = match (lower, upper) {
            (Some(end), upper) => {
                let rest = std::iter::once((below(&end), member))
                    .chain(upper)
                    .collect();
                Kind::Compare(end.value.into(), rest)
            }
            (None, Some(upper)) => Kind::Compare(member.into(), vec![upper]),
            (None, None) => {
                return Err(Error::new(
                    self.since(start),
                    "this is true of every number",
                ));
            }
        };
        Ok(Expr::at(self.since(start), kind))
    }

    pub(crate) fn no_interval(span: Range<usize>) -> Error {
        Error::new(span, "this is not a range")
            .help("write `real`, or an interval such as `[0, 1]` or `(0, inf)`")
    }

    pub(crate) fn interval(&mut self) -> Read<Interval> {
        let start = self.span().start;
        if let Tok::Reals(is_positive) = *self.peek() {
            self.bump();
            let (value, closed) = (Expr::integer(0), false);
            let lower = is_positive.then_some(Bound { value, closed });
            return Ok(Interval { lower, upper: None });
        }
        let malformed = |parser: &Self| Self::no_interval(start..parser.span().end);
        let closed = self.eat(&Tok::Open(Bracket::Square));
        if !closed && !self.eat(&Tok::Open(Bracket::Round)) {
            return Err(malformed(self));
        }
        let lower = bound(self.sum()?, closed, true)?;
        if !self.eat(&Tok::Comma) {
            return Err(malformed(self));
        }
        let value = self.sum()?;
        let closed = self.eat(&Tok::Close(Bracket::Square));
        if !closed && !self.eat(&Tok::Close(Bracket::Round)) {
            return Err(malformed(self));
        }
        Ok(Interval {
            lower,
            upper: bound(value, closed, false)?,
        })
    }
}

fn bound(value: Expr, closed: bool, lower: bool) -> Read<Option<Bound>> {
    match value.as_infinity() {
        None => Ok(Some(Bound { value, closed })),
        Some(negative) if negative != lower => {
            Err(Error::new(value.span, "this interval is empty"))
        }
        Some(_) if closed => Err(Error::new(
            value.span,
            "an infinite end cannot belong to the interval",
        )
        .help("give it a round bracket")),
        Some(_) => Ok(None),
    }
}
