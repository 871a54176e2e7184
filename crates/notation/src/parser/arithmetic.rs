//! Sums, products and powers, and the readings of them that are refused as ambiguous.

use super::state::{Parser, Read};
use crate::lexer::{Bracket, Tok};
use crate::{Error, Expr, Function, Kind, Warning, limits};

impl Parser<'_> {
    /// Passes a sign. True for a minus.
    fn sign(&mut self) -> Option<bool> {
        if self.eat(&Tok::Minus) {
            Some(true)
        } else {
            self.eat(&Tok::Plus).then_some(false)
        }
    }

    pub(super) fn sum(&mut self) -> Read {
        let start = self.span().start;
        let lead = self.sign();
        let first = self.product()?;
        if lead.is_none() && !self.at_term() {
            return Ok(first);
        }
        let mut terms = vec![(lead == Some(true), first)];
        while self.at_term() {
            let at = self.span().start;
            let Some(minus) = self.sign() else { break };
            self.room(terms.len())?;
            // Some journals repeat the sign on the next line.
            if minus && *self.peek() == Tok::Minus && self.token(0).apart {
                return Err(Error::ambiguous(self.source, at..self.span().end, "-", "+"));
            }
            terms.push((minus, self.product()?));
        }
        self.doubt_terms(&terms);
        Ok(Expr::at(self.since(start), Kind::Sum(terms)))
    }

    /// Whether a sign and another term follow.
    fn at_term(&self) -> bool {
        matches!(self.peek(), Tok::Plus | Tok::Minus)
            && self.measure.is_none()
            && self.side_mark().is_none()
    }

    /// Whether the next token starts a factor with no sign before it.
    pub(super) fn at_factor(&self) -> bool {
        match self.peek() {
            Tok::Bar => !self.within_bars,
            _ if self.at_measure() => false,
            Tok::Function(Function::Forall) if !matches!(self.token(1).tok, Tok::Open(_)) => false,
            tok => matches!(
                tok,
                Tok::Number(_)
                    | Tok::Name(_)
                    | Tok::Primed(..)
                    | Tok::Named(_)
                    | Tok::Operator(_)
                    | Tok::Differential(_)
                    | Tok::Binom
                    | Tok::Binomial
                    | Tok::Function(_)
                    | Tok::Pi
                    | Tok::Infinity
                    | Tok::Fraction(..)
                    | Tok::Frac
                    | Tok::Sqrt
                    | Tok::Radical(_)
                    | Tok::Open(_)
            ),
        }
    }

    fn product(&mut self) -> Read {
        let mut product = self.factors(false)?;
        if *self.peek() == Tok::At {
            self.doubt_evaluation(&product);
            self.bump();
            product = self.evaluated(product.span.start, product)?;
        }
        Ok(product)
    }

    /// Reads factors in a row. The term of a sum `is_summand`, and ends before `/ \sum`.
    pub(super) fn factors(&mut self, is_summand: bool) -> Read {
        let start = self.span().start;
        let mut factors = vec![(false, self.factor()?)];
        loop {
            let divides = *self.peek() == Tok::Divide;
            if divides && is_summand && matches!(self.token(1).tok, Tok::Operator(_)) {
                break;
            }
            let factor = if divides || *self.peek() == Tok::Times {
                self.bump();
                self.factor()?
            } else if self.at_factor() {
                self.juxtaposed(start, &factors)?
            } else {
                break;
            };
            self.room(factors.len())?;
            factors.push((divides, factor));
        }
        if factors.len() == 1 {
            return Ok(factors.remove(0).1);
        }
        self.doubt_factors(&factors);
        Ok(Expr::at(self.since(start), Kind::Product(factors)))
    }

    /// Reads a factor that follows `before` with no sign between them.
    fn juxtaposed(&mut self, start: usize, before: &[(bool, Expr)]) -> Read {
        let (divides, last) = &before[before.len() - 1];
        let first = self.token(0).clone();
        if first.apart {
            return Err(Error::new(
                first.span,
                "a sign is missing before this, after the break in the display",
            )
            .help("give one formula at a time, and write `*` if this is a factor"));
        }
        if first.tok == Tok::Bar && self.seen_bars {
            let barred = |factor: &(bool, Expr)| self.text(factor.1.span.clone()).starts_with('|');
            let between = !barred(&before[before.len() - 1]) && before.iter().any(barred);
            if between || matches!(self.token(1).tok, Tok::Plus | Tok::Minus) {
                return Err(
                    Error::new(first.span, "this `|` is ambiguous: it may open or close")
                        .help(r"write abs(…), or \left| … \right|"),
                );
            }
        }
        let after_number = matches!(self.tokens[self.next - 1].tok, Tok::Number(_));
        let factor = self.factor()?;
        let (left, right) = (self.text(last.span.clone()), self.text(factor.span.clone()));
        let pair = self.since(last.span.start);
        if *divides {
            let above = self.text(start..before[before.len() - 2].1.span.end);
            let (one, other) = (
                format!("{above}/({left} {right})"),
                format!("({above}/{left}) {right}"),
            );
            return Err(Error::ambiguous(
                self.source,
                self.since(start),
                &one,
                &other,
            ));
        }
        if matches!(first.tok, Tok::Number(_)) {
            if after_number {
                return Err(Error::new(pair, "two numbers stand side by side")
                    .help("put a sign between them, or join their digits"));
            }
            // Text copied from a PDF loses its superscripts.
            if !self.latex {
                let (one, other) = (format!("{left}*{right}"), format!("{left}^{right}"));
                return Err(Error::ambiguous(self.source, pair, &one, &other));
            }
        }
        if first.tok == Tok::Open(Bracket::Round) && base(last).as_name().is_some() {
            self.adjacent.push(last.span.start..base(&factor).span.end);
        }
        if let (Kind::Name(name), Kind::Group(inner)) = (&last.kind, &base(&factor).kind)
            && matches!(inner.kind, Kind::Name(_) | Kind::Number(_))
        {
            let message = format!(
                "read as the product `{name}*{inner}`; for the value of `{name}` at a point, define it with its argument, as in \"{name}(x)\""
            );
            self.warnings.push(Warning {
                message,
                span: pair,
            });
        }
        Ok(factor)
    }

    /// A power, with any signs before it, as in `a*-b`.
    fn factor(&mut self) -> Read {
        let start = self.span().start;
        if let Some(minus) = self.sign() {
            let inner = self.nested(Self::factor)?;
            return Ok(Expr::at(self.since(start), Kind::Sum(vec![(minus, inner)])));
        }
        match self.mixed_number()? {
            Some(number) => Ok(number),
            None => self.power(),
        }
    }

    pub(super) fn power(&mut self) -> Read {
        let start = self.span().start;
        let base = self.operand()?;
        let mut base = self.postfix(base)?;
        if *self.peek() != Tok::Caret || self.side_mark().is_some() {
            return Ok(base);
        }
        let exponent = self.exponent(start)?;
        if self.eat(&Tok::LateSubscript) {
            base.span = self.since(start);
        }
        if self.is_function(&base) && self.at_arguments() {
            return self.power_of_call(base, exponent);
        }
        Ok(Expr::at(
            self.since(start),
            Kind::Power(base.into(), exponent.into()),
        ))
    }

    /// Reads `^` and what follows, for a base that begins at `start`.
    pub(super) fn exponent(&mut self, start: usize) -> Read {
        let caret = self.span();
        let base = self.text(start..caret.start);
        self.bump();
        if *self.peek() == Tok::Open(Bracket::Brace) {
            let exponent = self.argument()?;
            if let Kind::Group(inner) = &exponent.kind
                && let Kind::Number(order) = &inner.kind
            {
                let (one, other) = (
                    format!("{base}^{order}"),
                    format!("diff({base}, x, {order})"),
                );
                return Err(Error::ambiguous(
                    self.source,
                    self.since(start),
                    &one,
                    &other,
                ));
            }
            if *self.peek() == Tok::Caret {
                return Err(Error::new(
                    self.span().start..self.token(1).span.end,
                    "this is a second exponent",
                )
                .help("add brackets to show which power is meant"));
            }
            return Ok(exponent);
        }
        let from = self.span().start;
        let sign = self.sign();
        let first = self.token(0).clone();
        let text = self.text(first.span.clone());
        let bare_latex =
            self.latex && self.text(caret) == "^" && text.is_ascii() && !text.starts_with('\\');
        // LaTeX raises one character, and plain text a whole number or name.
        let long = match first.tok {
            Tok::Number(_) => text.len() > 1,
            Tok::Name(_) => text.chars().nth(1).is_some_and(|second| second != '_'),
            _ => false,
        };
        if bare_latex && long {
            let sign = self.text(from..first.span.start);
            let one = format!("{base}^{{{sign}{text}}}");
            let other = format!("{base}^{{{sign}{}}}*{}", &text[..1], &text[1..]);
            return Err(Error::ambiguous(
                self.source,
                start..first.span.end,
                &one,
                &other,
            ));
        }
        let next = self.token(1);
        if !self.latex
            && matches!((&first.tok, &next.tok), (Tok::Name(_), Tok::Name(_)))
            && first.span.end == next.span.start
        {
            let (raised, rest) = (
                self.text(from..first.span.end),
                self.text(next.span.clone()),
            );
            let (one, other) = (
                format!("{base}^({raised}*{rest})"),
                format!("{base}^{raised}*{rest}"),
            );
            return Err(Error::ambiguous(
                self.source,
                start..next.span.end,
                &one,
                &other,
            ));
        }
        let exponent = self.nested(|parser| {
            if parser.token(1).tok == Tok::LateSubscript {
                parser.operand()
            } else {
                parser.power()
            }
        })?;
        Ok(match sign {
            Some(minus) => Expr::at(self.since(from), Kind::Sum(vec![(minus, exponent)])),
            None => exponent,
        })
    }

    /// Reads `3\frac{5}{6}` or `3½`, if that stands here.
    fn mixed_number(&mut self) -> Read<Option<Expr>> {
        let whole = |tok: &Tok| match tok {
            Tok::Number(digits) => digits.parse::<u64>().ok(),
            _ => None,
        };
        let argument = |at: usize| match &self.token(at).tok {
            Tok::Open(Bracket::Brace) if self.token(at + 2).tok == Tok::Close(Bracket::Brace) => {
                Some((whole(&self.token(at + 1).tok)?, at + 3))
            }
            tok => Some((whole(tok)?, at + 1)),
        };
        let parts = || match self.token(1).tok {
            Tok::Fraction(above, below) => Some((above.into(), below.into())),
            Tok::Frac => argument(2).and_then(|(above, next)| Some((above, argument(next)?.0))),
            _ => None,
        };
        let Some((units, (above, below))) =
            whole(self.peek()).and_then(|units| Some((units, parts()?)))
        else {
            return Ok(None);
        };
        if self.token(1).apart {
            return Ok(None);
        }
        let start = self.span().start;
        let terms = vec![(false, self.operand()?), (false, self.operand()?)];
        let span = self.since(start);
        if above >= below || *self.peek() == Tok::Caret {
            let (one, other) = (
                format!("({units} + {above}/{below})"),
                format!("{units}*({above}/{below})"),
            );
            return Err(Error::ambiguous(self.source, span, &one, &other));
        }
        let total = u128::from(units) * u128::from(below) + u128::from(above);
        let message = format!(
            "read as the mixed number {units} + {above}/{below} = {total}/{below}, not as a product"
        );
        self.warnings.push(Warning {
            message,
            span: span.clone(),
        });
        Ok(Some(Expr::at(span, Kind::Sum(terms))))
    }

    /// Makes one number of a text that is just `5.6295 \times 10^{13}`, so that it keeps its digits.
    pub(super) fn fold_power_of_ten(&self, whole: &mut Expr) {
        let expr = match &mut whole.kind {
            Kind::Sum(terms) if terms.len() == 1 => &mut terms[0].1,
            _ => whole,
        };
        if let Kind::Product(factors) = &expr.kind
            && let [(false, left), (false, right)] = factors.as_slice()
            && let (Kind::Number(digits), Kind::Power(ten, exponent)) = (&left.kind, &right.kind)
            && !digits.contains('e')
            && (digits.contains('.') || !self.source.contains('*'))
            && matches!(&ten.kind, Kind::Number(ten) if ten == "10")
            && let Some(exponent) = exponent
                .as_decimal()
                .and_then(|text| text.parse::<i32>().ok())
            && exponent.unsigned_abs() <= limits::DECIMAL_EXPONENT
        {
            expr.kind = Kind::Number(format!("{digits}e{exponent}"));
        }
    }
}

fn base(factor: &Expr) -> &Expr {
    match &factor.kind {
        Kind::Power(base, _) => base,
        _ => factor,
    }
}
