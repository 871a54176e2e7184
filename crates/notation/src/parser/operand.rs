//! Numbers, names, brackets, fractions and calls.

use std::ops::Range;

use super::state::{Parser, Read};
use crate::error::excerpt;
use crate::lexer::{Bracket, Tok};
use crate::{Construct, Error, Expr, Function, Kind};

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Read {
        let span = self.span();
        if let Some(derivative) = self.leibniz()? {
            return Ok(derivative);
        }
        let kind = match self.peek().clone() {
            Tok::Primed(name, order) => {
                let parts = [Kind::Name(name), Kind::Number(order.to_string())];
                let parts = parts.map(|kind| Expr::at(span.clone(), kind));
                Kind::Written(Construct::Prime, parts.into())
            }
            Tok::Operator(operator) => return self.nested(|parser| parser.operator(operator)),
            Tok::Open(Bracket::Cases) => return self.enclosed_cases(),
            Tok::Open(Bracket::Evaluated) => {
                let inner = self.enclosed(Self::sum)?;
                return self.evaluated(span.start, inner);
            }
            Tok::Binom | Tok::Binomial => return self.binomial(),
            Tok::Named(name) => return self.named(name),
            Tok::Differential(_) => return Err(self.unexpected()),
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
    pub(super) fn enclosed<T>(&mut self, rule: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let open = self.span();
        let close = match self.peek() {
            Tok::Open(bracket) => Tok::Close(*bracket),
            _ => Tok::Bar,
        };
        let outer = std::mem::replace(&mut self.within_bars, close == Tok::Bar);
        let around = (
            self.in_integrand,
            self.in_point,
            self.in_list,
            self.measure.take(),
        );
        (self.in_integrand, self.in_point, self.in_list) = (false, false, false);
        let inner = self.nested(|parser| {
            parser.bump();
            rule(parser)
        })?;
        (self.in_integrand, self.in_point, self.in_list, self.measure) = around;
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
                .help("only a function takes a list; define one with its arguments, as in \"F(x, y)\""),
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
                    | Tok::Cell
                    | Tok::Row
                    | Tok::And
                    | Tok::Or
            )
        );
        let raised = *self.peek() == Tok::Caret;
        let changes_value = match &inner.kind {
            // `{-a}b` is the same with or without its braces.
            Kind::Sum(terms) if terms.len() == 1 && opens && !raised => false,
            Kind::Sum(_) => {
                !opens
                    || raised
                    || self.at_factor()
                    || matches!(self.peek(), Tok::Times | Tok::Divide)
            }
            Kind::Product(factors) => {
                let fraction = factors.len() == 2
                    && factors[1].0
                    && (!text.contains('/') || text.contains(r"\over"));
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
        let (above, measure) = self.numerator()?;
        let below = self.argument()?;
        self.measure = self.measure.take().or(measure);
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
        if matches!(function, Function::Sin | Function::Cos | Function::Log) {
            exponent = self.early_exponent(start, function.name())?;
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
            _ => {
                use Function::{Atan, Cbrt, Cos, Exp, Log, Sin, Sqrt};
                if !matches!(function, Sin | Cos | Atan | Exp | Log | Sqrt | Cbrt) {
                    return Err(needs_brackets(name, function.name(), function.usage()));
                }
                vec![self.bare_argument(function.name(), name)?]
            }
        };
        Ok(self.raised(start, Kind::Call(function, arguments), exponent))
    }

    /// Reads a function such as `tan`.
    fn named(&mut self, function: &'static str) -> Read {
        let name = self.span();
        self.bump();
        let exponent = self.early_exponent(name.start, function)?;
        let argument = match self.peek() {
            Tok::Open(bracket) if *bracket != Bracket::Bar => self.enclosed(Self::statement)?,
            _ => self.bare_argument(function, name.clone())?,
        };
        let call = Kind::Written(Construct::Named(function), vec![argument]);
        Ok(self.raised(name.start, call, exponent))
    }

    /// Reads the exponent of `\sin^2 x`, if there is one.
    fn early_exponent(&mut self, start: usize, function: &str) -> Read<Option<Expr>> {
        if *self.peek() != Tok::Caret {
            return Ok(None);
        }
        let power = self.exponent(start)?;
        if !matches!(power.kind, Kind::Number(_) | Kind::Name(_)) {
            return Err(Error::new(
                self.since(start),
                "this is ambiguous: it may be an inverse or a power",
            )
            .help(format!("for a power, write {function}(x)^n")));
        }
        Ok(Some(power))
    }

    pub(super) fn raised(&self, start: usize, call: Kind, exponent: Option<Expr>) -> Expr {
        let call = Expr::at(self.since(start), call);
        match exponent {
            Some(exponent) => {
                Expr::at(self.since(start), Kind::Power(call.into(), exponent.into()))
            }
            None => call,
        }
    }

    fn binomial(&mut self) -> Read {
        let (name, is_latex) = (self.span(), *self.peek() == Tok::Binom);
        self.bump();
        let parts = match self.peek() {
            _ if is_latex => vec![self.argument()?, self.argument()?],
            Tok::Open(_) => self.enclosed(Self::list)?,
            _ => Vec::new(),
        };
        if parts.len() != 2 {
            return Err(needs_brackets(name, "binomial", "binomial(n, k)"));
        }
        let kind = Kind::Written(Construct::Binomial, parts);
        Ok(Expr::at(self.since(name.start), kind))
    }

    fn list(&mut self) -> Read<Vec<Expr>> {
        self.in_list = true;
        let mut items = vec![self.statement()?];
        while self.eat(&Tok::Comma) {
            self.room(items.len())?;
            items.push(self.statement()?);
        }
        Ok(items)
    }

    /// Reads the argument of `\cos\theta` or `√2`, if it is plain where it ends.
    fn bare_argument(&mut self, function: &str, name: Range<usize>) -> Read {
        if !self.at_factor() {
            return Err(needs_brackets(name, function, &format!("{function}(e)")));
        }
        let radical = matches!(function, "sqrt" | "cbrt");
        let inner = self.nested(if radical { Self::operand } else { Self::power })?;
        let runs_on = match self.peek() {
            Tok::Function(_) | Tok::Named(_) | Tok::Radical(_) => false,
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
        let one = format!("{function}({first}{rest})");
        let other = format!("{function}({first}){rest}");
        Err(Error::ambiguous(self.source, name.start..end, &one, &other))
    }
}

fn needs_brackets(span: Range<usize>, function: &str, usage: &str) -> Error {
    Error::new(
        span,
        format!("`{function}` needs its arguments in brackets"),
    )
    .help(format!("write {usage}"))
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
