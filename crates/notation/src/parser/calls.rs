//! Calls of the paper's functions, and derivatives.

use super::state::{Parser, Read};
use crate::lexer::{Bracket, Tok};
use crate::{Construct, Error, Expr, Kind};

impl Parser<'_> {
    fn names_function(&self, name: &str) -> bool {
        self.names.is_function(name, &self.letters) || self.names.piece_of(name).is_some()
    }

    /// Whether this is a function or a derivative of one, and has no arguments yet.
    pub(super) fn is_function(&self, expr: &Expr) -> bool {
        match &expr.kind {
            Kind::Name(name) => self.names_function(name),
            Kind::Written(Construct::Prime, parts) => self.is_function(&parts[0]),
            _ => false,
        }
    }

    /// Whether a bracket follows that may hold arguments. SymPy prints `u{\left(t \right)}`.
    pub(super) fn at_arguments(&self) -> bool {
        let at = usize::from(*self.peek() == Tok::Open(Bracket::Brace));
        let is_open = matches!(
            self.token(at).tok,
            Tok::Open(Bracket::Round | Bracket::Square)
        );
        is_open && !self.token(0).apart
    }

    /// Whether the bracket that follows holds one name or number, or has a comma.
    fn at_plain_arguments(&self) -> bool {
        let (mut depth, mut length) = (0, 0);
        for token in &self.tokens[self.next..] {
            match token.tok {
                Tok::Open(_) => depth += 1,
                Tok::Close(_) if depth == 1 => break,
                Tok::Close(_) => depth -= 1,
                Tok::Comma if depth == 1 => return true,
                _ => length += 1,
            }
        }
        length == 1
    }

    /// Reads any primes, arguments and `!` after an operand.
    pub(super) fn postfix(&mut self, mut operand: Expr) -> Read {
        let start = operand.span.start;
        for _ in 0..2 {
            if let Some(order) = self.order(&operand)? {
                let kind = Kind::Written(Construct::Prime, vec![operand, order]);
                operand = Expr::at(self.since(start), kind);
            }
            if self.is_function(&operand) && self.at_arguments() {
                operand = self.applied(operand)?;
            }
        }
        if self.eat(&Tok::Factorial) {
            let kind = Kind::Written(Construct::Factorial, vec![operand]);
            operand = Expr::at(self.since(start), kind);
        }
        Ok(operand)
    }

    /// Reads primes, or the `^{(3)}` of a function.
    fn order(&mut self, operand: &Expr) -> Read<Option<Expr>> {
        let start = self.span().start;
        let mut count = 0;
        while let Tok::Primes(primes) = *self.peek() {
            count += primes;
            self.bump();
        }
        if count > 0 {
            let order = Kind::Number(count.to_string());
            return Ok(Some(Expr::at(self.since(start), order)));
        }
        let opens = |at: usize| match self.token(at).tok {
            Tok::Open(bracket) => Some(bracket),
            _ => None,
        };
        if *self.peek() != Tok::Caret
            || !matches!(opens(1), Some(Bracket::Brace | Bracket::Round))
            || opens(2) != Some(Bracket::Round)
            || !self.is_function(operand)
        {
            return Ok(None);
        }
        let before = self.next;
        self.bump();
        let Kind::Group(order) = self.enclosed(Self::sum)?.kind else {
            self.next = before;
            return Ok(None);
        };
        self.eat(&Tok::LateSubscript);
        Ok(Some(*order))
    }

    fn applied(&mut self, head: Expr) -> Read {
        let start = head.span.start;
        if *self.peek() == Tok::Open(Bracket::Square) && !self.at_plain_arguments() {
            self.doubt_call(&head);
        }
        let points = |parser: &mut Self| {
            parser.enclosed(|parser| {
                let mut parts = vec![head, parser.point()?];
                while parser.eat(&Tok::Comma) || parser.eat(&Tok::Stop) {
                    parser.room(parts.len())?;
                    parts.push(parser.point()?);
                }
                Ok(parts)
            })
        };
        let parts = match self.peek() {
            Tok::Open(Bracket::Brace) => self.enclosed(points)?,
            _ => points(self)?,
        };
        Ok(Expr::at(
            self.since(start),
            Kind::Written(Construct::Apply, parts),
        ))
    }

    /// Reads the arguments of `u^2(t)`.
    pub(super) fn power_of_call(&mut self, head: Expr, exponent: Expr) -> Read {
        let start = head.span.start;
        let is_inverse = exponent.as_decimal().is_some_and(|n| n == "-1");
        if is_inverse || matches!(exponent.kind, Kind::Group(_)) {
            let message = "this is ambiguous: it may be a power, an inverse or a derivative";
            return Err(Error::new(self.since(start), message)
                .help("write a power as u(t)^2, and a derivative as u^{(2)}(t)"));
        }
        if !self.at_plain_arguments() {
            self.doubt_call(&head);
        }
        let call = self.applied(head)?;
        Ok(self.raised(start, call.kind, Some(exponent)))
    }

    /// If `^-`, `^{+}` or a bare sign ends a point here: whether it is a minus, and its tokens.
    pub(super) fn side_mark(&self) -> Option<(bool, usize)> {
        if !self.in_point {
            return None;
        }
        let is = |at: usize, tok: Tok| usize::from(self.token(at).tok == tok);
        let caret = is(0, Tok::Caret);
        let brace = caret * is(1, Tok::Open(Bracket::Brace));
        let sign = &self.token(caret + brace).tok;
        let mut end = caret + brace + 1;
        if !matches!(sign, Tok::Plus | Tok::Minus) || brace > is(end, Tok::Close(Bracket::Brace)) {
            return None;
        }
        end += brace;
        end += is(end, Tok::LateSubscript);
        end += (1 - caret) * is(end, Tok::Number("0".to_owned()));
        matches!(self.token(end).tok, Tok::Close(_) | Tok::Comma)
            .then_some((*sign == Tok::Minus, end))
    }

    /// Reads an argument or the target of a limit, which may name a side.
    pub(super) fn point(&mut self) -> Read {
        let outer = std::mem::replace(&mut self.in_point, true);
        let mut point = self.sum()?;
        if let Some((is_left, length)) = self.side_mark() {
            self.next += length;
            point = self.sided(point, is_left);
        }
        self.in_point = outer;
        Ok(point)
    }

    pub(super) fn sided(&self, point: Expr, is_left: bool) -> Expr {
        let side = if is_left {
            Construct::FromLeft
        } else {
            Construct::FromRight
        };
        Expr::at(
            self.since(point.span.start),
            Kind::Written(side, vec![point]),
        )
    }

    /// If a token may be the `d` of a derivative: whether it is a `∂`.
    fn differential(&self, ahead: usize) -> Option<bool> {
        match &self.token(ahead).tok {
            Tok::Differential(is_partial) => Some(*is_partial),
            Tok::Name(name) if name == "d" => Some(false),
            _ => None,
        }
    }

    /// Reads `\frac{d^2 u}{dt^2}`, `\frac{d}{dt} …` or `du/dt`, if one stands here.
    pub(super) fn leibniz(&mut self) -> Read<Option<Expr>> {
        let is_fraction = *self.peek() == Tok::Frac;
        let is_braced = self.token(usize::from(is_fraction)).tok == Tok::Open(Bracket::Brace);
        let first = usize::from(is_fraction) + usize::from(is_braced);
        let Some(is_partial) = self.differential(first) else {
            return Ok(None);
        };
        let Some(is_bare) = self.shape_of_derivative(first, is_fraction, is_braced) else {
            return Ok(None);
        };
        let start = self.span().start;
        self.next += first + 1;
        let total = self.derivative_order()?;
        let body = match is_bare {
            true => None,
            false if is_braced => Some(self.nested(|parser| parser.factors(false))?),
            false => Some(self.nested(Self::power)?),
        };
        if is_fraction && is_braced {
            self.expect(&Tok::Close(Bracket::Brace))?;
        }
        let by = if is_fraction {
            self.enclosed(Self::variables)?
        } else {
            self.bump();
            let variables = match self.peek() {
                Tok::Open(_) => self.enclosed(Self::variables)?,
                _ => self.variables()?,
            };
            if is_braced {
                self.expect(&Tok::Close(Bracket::Brace))?;
            }
            variables
        };
        self.check_orders(start, &total, &by)?;
        let is_head = body.as_ref().is_some_and(|body| self.is_function(body));
        let body = match body {
            Some(body) => body,
            None => {
                let body = self.nested(|parser| parser.factors(false))?;
                self.doubt_reach(start, &body, 1);
                body
            }
        };
        let construct = if is_partial {
            Construct::Partial
        } else {
            Construct::Derivative
        };
        let parts = std::iter::once(body).chain(by).collect();
        let derivative = Expr::at(self.since(start), Kind::Written(construct, parts));
        if is_head && self.at_arguments() {
            if self.at_plain_arguments() {
                return self.applied(derivative).map(Some);
            }
            let message = "this is ambiguous: the bracket may hold a point or a factor";
            return Err(Error::new(start..self.span().end, message)
                .help(r"write u'(…) for a point, or \cdot before a factor"));
        }
        Ok(Some(derivative))
    }

    fn expect(&mut self, tok: &Tok) -> Read<()> {
        self.eat(tok).then_some(()).ok_or_else(|| self.unexpected())
    }

    /// If the tokens from the `d` at `first` are a derivative: whether that `d` stands alone.
    fn shape_of_derivative(
        &self,
        first: usize,
        is_fraction: bool,
        is_braced: bool,
    ) -> Option<bool> {
        let mut at = first + 1;
        if self.token(at).tok == Tok::Caret {
            at += 1;
            at = self.after_group(at)?;
        }
        let body = at;
        let end = match is_fraction {
            true if !is_braced => body,
            _ => loop {
                match self.token(at).tok {
                    Tok::Close(_) if is_fraction => break at,
                    Tok::Divide | Tok::Over if !is_fraction => break at,
                    Tok::Close(_) | Tok::End | Tok::Plus | Tok::Minus => return None,
                    _ if at > body + 3 && !is_fraction => return None,
                    _ => at = self.after_group(at)?,
                }
            },
        };
        let mut below = end + usize::from(is_braced || !is_fraction);
        below += usize::from(matches!(self.token(below).tok, Tok::Open(_)));
        self.differential(below)?;
        if !matches!(self.token(below + 1).tok, Tok::Name(_)) {
            return None;
        }
        // Where `d` is a name, `\frac{d a}{d b}` may be a quotient, and `d/(d x)` is one.
        let is_plain = matches!(self.token(first).tok, Tok::Differential(_))
            || match &self.token(body).tok {
                Tok::Name(name) => self.names_function(name),
                _ => body == end && is_fraction,
            };
        is_plain.then_some(body == end)
    }

    /// The place after the token that is `ahead`, or after the brackets that it opens.
    pub(super) fn after_group(&self, ahead: usize) -> Option<usize> {
        let mut depth = 0;
        let rest = self.tokens.get(self.next + ahead..)?;
        let length = rest.iter().position(|token| {
            depth += i32::from(matches!(token.tok, Tok::Open(_)));
            depth -= i32::from(matches!(token.tok, Tok::Close(_)));
            depth <= 0
        })?;
        Some(ahead + length + 1)
    }

    fn derivative_order(&mut self) -> Read {
        if !self.eat(&Tok::Caret) {
            return Ok(Expr::integer(1));
        }
        let order = self.argument()?;
        self.eat(&Tok::LateSubscript);
        Ok(order)
    }

    /// Reads `dx^2` or `\partial x \partial y`, and gives each variable and its order.
    fn variables(&mut self) -> Read<Vec<Expr>> {
        let mut parts = Vec::new();
        while self.differential(0).is_some()
            && matches!(self.token(1).tok, Tok::Name(_))
            && (parts.is_empty() || !self.in_integrand)
        {
            self.room(100 * parts.len())?;
            self.bump();
            parts.push(self.name()?);
            parts.push(self.derivative_order()?);
        }
        Ok(parts)
    }

    /// Reads the name of a variable.
    pub(super) fn name(&mut self) -> Read {
        let Tok::Name(name) = self.peek().clone() else {
            return Err(Error::new(
                self.span(),
                "the name of a variable is needed here",
            ));
        };
        let name = Expr::at(self.span(), Kind::Name(name));
        self.bump();
        Ok(name)
    }

    fn check_orders(&self, start: usize, total: &Expr, by: &[Expr]) -> Read<()> {
        let whole = |order: &Expr| order.as_decimal()?.parse::<u32>().ok().map(u64::from);
        let agree = match by {
            [_, order] => order.to_string() == total.to_string(),
            _ => {
                let sum: Option<u64> = by.iter().skip(1).step_by(2).map(whole).sum();
                sum.is_some() && sum == whole(total)
            }
        };
        agree.then_some(()).ok_or_else(|| {
            Error::new(
                self.since(start),
                "the orders above and below the line differ",
            )
            .help(r"write \frac{d^2 u}{dt^2}")
        })
    }
}
