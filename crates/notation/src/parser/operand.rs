//! Numbers, names, brackets, fractions and calls.

use std::ops::Range;

use super::{Parser, Read};
use crate::error::excerpt;
use crate::lexer::{Bracket, Tok};
use crate::{Error, Expr, Function, Kind};

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Read {
        let span = self.span();
        let kind = match self.peek().clone() {
            Tok::Number(digits) => Kind::Number(digits),
            Tok::Name(name) => Kind::Name(name),
            Tok::Pi => Kind::Pi,
            Tok::Infinity => Kind::Infinity,
            Tok::Fraction(above, below) => {
                let number = |value: u8| Expr::at(span.clone(), Kind::Number(value.to_string()));
                Kind::Product(vec![(false, number(above)), (true, number(below))])
            }
            Tok::Open(Bracket::Brace) => return self.braces(),
            Tok::Open(Bracket::Bar) | Tok::Bar => {
                let inner = self.enclosed(Self::statement)?;
                return Ok(Expr::at(
                    self.since(span.start),
                    Kind::Call(Function::Abs, vec![inner]),
                ));
            }
            Tok::Open(_) => {
                let inner = self.enclosed(Self::statement)?;
                return Ok(Expr::at(self.since(span.start), Kind::Group(inner.into())));
            }
            Tok::Frac => return self.fraction(),
            Tok::Sqrt => return self.latex_root(),
            Tok::Radical(function) | Tok::Function(function) => return self.call(function),
            Tok::End => {
                let last = self.tokens[self.next.saturating_sub(1)].span.clone();
                let message = format!(
                    "something is missing after `{}`",
                    excerpt(self.text(last.clone()))
                );
                return Err(Error::new(last, message));
            }
            _ => {
                let message = format!(
                    "something is missing before `{}`",
                    excerpt(self.text(span.clone()))
                );
                return Err(Error::new(span, message));
            }
        };
        self.bump();
        Ok(Expr::at(span, kind))
    }

    /// Reads an opening bracket, then by `rule`, then the closing bracket.
    fn enclosed<T>(&mut self, rule: fn(&mut Self) -> Read<T>) -> Read<T> {
        let open = self.span();
        let close = match self.peek() {
            Tok::Open(bracket) => Tok::Close(*bracket),
            _ => Tok::Bar,
        };
        let outer = std::mem::replace(&mut self.within_bars, close == Tok::Bar);
        let inner = self.nested(|parser| {
            parser.bump();
            rule(parser)
        })?;
        self.within_bars = outer;
        self.seen_bars |= close == Tok::Bar;
        if self.eat(&close) {
            Ok(inner)
        } else {
            Err(self.unclosed(open))
        }
    }

    fn unclosed(&self, open: Range<usize>) -> Error {
        let text = excerpt(self.text(open.clone()));
        match self.peek() {
            Tok::End => Error::new(open, format!("this `{text}` is never closed")),
            Tok::Close(_) => {
                let other = excerpt(self.text(self.span()));
                Error::new(open, format!("this `{text}` is not closed before `{other}`"))
            }
            Tok::Comma if self.next > 0 && !matches!(self.tokens[self.next - 1].tok, Tok::Number(_)) => self
                .unexpected()
                .help("only a function takes a list; for a definition's value at a point, write subs(e, x, v)"),
            _ => self.unexpected(),
        }
    }

    /// Reads `{ … }`: a bracket in plain text, but invisible in LaTeX.
    fn braces(&mut self) -> Read {
        let start = self.span().start;
        let before = self
            .next
            .checked_sub(1)
            .map(|at| self.tokens[at].tok.clone());
        let inner = self.enclosed(Self::statement)?;
        let span = self.since(start);
        if !self.latex {
            return Ok(Expr::at(span, Kind::Group(inner.into())));
        }
        let text = self.text(inner.span.clone());
        let opens = matches!(
            before,
            None | Some(
                Tok::Open(_)
                    | Tok::Bar
                    | Tok::Plus
                    | Tok::Comma
                    | Tok::Relation(_)
                    | Tok::And
                    | Tok::Or
            )
        );
        let raised = *self.peek() == Tok::Caret;
        let changes_value = match &inner.kind {
            Kind::Sum(_) => {
                !opens
                    || raised
                    || self.at_factor()
                    || matches!(self.peek(), Tok::Times | Tok::Divide)
            }
            Kind::Product(factors) => {
                let fraction = factors.len() == 2 && factors[1].0 && !text.contains('/');
                !fraction && (raised || before == Some(Tok::Divide))
            }
            _ => false,
        };
        if changes_value {
            return Err(
                Error::ambiguous(self.source, span, &format!("({text})"), text)
                    .help(r"LaTeX does not print { }: write ( ) or \{ \} for brackets"),
            );
        }
        Ok(Expr::at(span, inner.kind))
    }

    /// Reads a LaTeX argument: braces, or the single character that the lexer cut off.
    pub(super) fn argument(&mut self) -> Read {
        if *self.peek() == Tok::Open(Bracket::Brace) {
            self.enclosed(Self::statement)
        } else {
            self.nested(Self::operand)
        }
    }

    fn fraction(&mut self) -> Read {
        let start = self.span().start;
        self.bump();
        let (above, below) = (self.argument()?, self.argument()?);
        let span = self.since(start);
        if starts_with_d(&above) && starts_with_d(&below) && matches!(below.kind, Kind::Product(_))
        {
            return Err(Error::new(
                span,
                "this is ambiguous: it may be a derivative or a quotient",
            )
            .help("write diff(e, x), or a quotient with `/`"));
        }
        Ok(Expr::at(
            span,
            Kind::Product(vec![(false, above), (true, below)]),
        ))
    }

    fn latex_root(&mut self) -> Read {
        let start = self.span().start;
        self.bump();
        let mut index = Tok::End;
        if self.eat(&Tok::Open(Bracket::Square)) {
            index = self.peek().clone();
            self.bump();
        }
        let inner = self.argument()?;
        let root = |function, inner| Expr::at(self.since(start), Kind::Call(function, vec![inner]));
        Ok(match index {
            Tok::Number(index) if index == "3" => root(Function::Cbrt, inner),
            Tok::Number(index) if index == "4" => root(Function::Sqrt, root(Function::Sqrt, inner)),
            _ => root(Function::Sqrt, inner),
        })
    }

    fn call(&mut self, function: Function) -> Read {
        let name = self.span();
        let start = name.start;
        self.bump();
        let mut exponent = None;
        if matches!(function, Function::Sin | Function::Cos) && *self.peek() == Tok::Caret {
            let power = self.exponent(start)?;
            if !matches!(power.kind, Kind::Number(_)) {
                return Err(Error::new(
                    self.since(start),
                    "this is ambiguous: it may be an inverse or a power",
                )
                .help(format!("for a power, write {}(x)^n", function.name())));
            }
            exponent = Some(power);
        }
        let arguments = match self.peek() {
            Tok::Caret if function == Function::Exp && !self.text(name.clone()).contains("exp") => {
                vec![self.exponent(start)?]
            }
            Tok::Open(Bracket::Brace)
                if self.latex
                    && matches!(self.token(1).tok, Tok::Open(_))
                    && matches!(function, Function::Min | Function::Max) =>
            {
                self.enclosed(|parser| parser.enclosed(Self::list))?
            }
            Tok::Open(bracket) if *bracket != Bracket::Bar => self.enclosed(Self::list)?,
            _ => vec![self.bare_argument(function, name)?],
        };
        let call = Expr::at(self.since(start), Kind::Call(function, arguments));
        Ok(match exponent {
            Some(exponent) => {
                Expr::at(self.since(start), Kind::Power(call.into(), exponent.into()))
            }
            None => call,
        })
    }

    fn list(&mut self) -> Read<Vec<Expr>> {
        let mut items = vec![self.statement()?];
        while self.eat(&Tok::Comma) {
            self.room(items.len())?;
            items.push(self.statement()?);
        }
        Ok(items)
    }

    /// Reads the argument of `\cos\theta` or `√2`, if it is plain where it ends.
    fn bare_argument(&mut self, function: Function, name: Range<usize>) -> Read {
        use Function::{Atan, Cbrt, Cos, Exp, Log, Sin, Sqrt};
        if !matches!(function, Sin | Cos | Atan | Exp | Log | Sqrt | Cbrt) || !self.at_factor() {
            return Err(Error::new(
                name,
                format!("`{}` needs its arguments in brackets", function.name()),
            )
            .help(format!("write {}", function.usage())));
        }
        let radical = matches!(function, Sqrt | Cbrt);
        let inner = self.nested(if radical { Self::operand } else { Self::power })?;
        let runs_on = match self.peek() {
            Tok::Function(_) | Tok::Radical(_) => false,
            Tok::Caret => true,
            Tok::Divide => !radical,
            _ => self.at_factor(),
        };
        if !runs_on {
            return Ok(inner);
        }
        let end = self
            .token(usize::from(matches!(self.peek(), Tok::Caret | Tok::Divide)))
            .span
            .end
            .max(inner.span.end);
        let (first, rest) = (
            self.text(inner.span.clone()),
            self.text(inner.span.end..end),
        );
        let one = format!("{}({first}{rest})", function.name());
        let other = format!("{}({first}){rest}", function.name());
        Err(Error::ambiguous(self.source, name.start..end, &one, &other))
    }
}

/// Whether this could be the `d`, `dy` or `d^2y` of a derivative.
fn starts_with_d(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Name(name) => name == "d",
        Kind::Power(base, _) => starts_with_d(base),
        Kind::Product(factors) => factors.len() == 2 && starts_with_d(&factors[0].1),
        _ => false,
    }
}
