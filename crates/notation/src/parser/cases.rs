//! Formulas that are given in rows, each with its condition.

use super::state::{Parser, Read};
use crate::lexer::{Bracket, Tok};
use crate::{Error, Expr, Function, Kind};

impl Parser<'_> {
    pub(super) fn enclosed_cases(&mut self) -> Read {
        let start = self.span().start;
        let parts = self.enclosed(Self::rows)?;
        Ok(Expr::at(
            self.since(start),
            Kind::Call(Function::Cases, parts),
        ))
    }

    /// Passes what only lays out a row.
    fn row_layout(&mut self) {
        while matches!(self.peek(), Tok::Cell | Tok::Comma | Tok::Stop) {
            self.bump();
        }
    }

    /// A condition may be aligned on its sign.
    pub(super) fn skip_cell_before_relation(&mut self) {
        if *self.peek() == Tok::Cell && matches!(self.token(1).tok, Tok::Relation(_) | Tok::In) {
            self.bump();
        }
    }

    fn rows(&mut self) -> Read<Vec<Expr>> {
        let mut parts = Vec::new();
        let close = Tok::Close(Bracket::Cases);
        loop {
            self.row_layout();
            if *self.peek() == close && !parts.is_empty() {
                return Ok(parts);
            }
            self.room(parts.len())?;
            if parts.len() % 2 == 1 {
                return Err(Error::new(
                    self.span(),
                    "no row can follow the one with `otherwise`",
                ));
            }
            let value = self.sum()?;
            self.row_layout();
            while self.eat(&Tok::If) {
                self.row_layout();
            }
            if matches!(self.peek(), Tok::Row | Tok::Close(_) | Tok::Relation(_)) {
                return Err(
                    Error::new(value.span, "this row needs a value, then its condition")
                        .help(r"write a & x \le c \\ b & \text{otherwise}"),
                );
            }
            if !self.eat(&Tok::Otherwise) {
                parts.push(self.conditions()?);
            }
            parts.push(value);
            self.row_layout();
            if !self.eat(&Tok::Row) {
                return Ok(parts);
            }
        }
    }
}
