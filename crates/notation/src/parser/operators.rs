//! Sums, products, integrals, limits, extrema and values at a point.

use super::state::{Parser, Read};
use crate::lexer::{Bracket, Operator, Tok};
use crate::{Construct, Error, Expr, Function, Kind, Relation};

impl Parser<'_> {
    pub(super) fn operator(&mut self, operator: Operator) -> Read {
        let start = self.span().start;
        self.bump();
        let (construct, parts) = match operator {
            Operator::Sum => (Construct::Sum, self.series(start, false)?),
            Operator::Product => (Construct::Product, self.series(start, true)?),
            Operator::Binder(function) => {
                let parts = match function {
                    Function::Integrate => self.integral(start)?,
                    Function::Limit => self.limit(start)?,
                    _ => self.extremum(start)?,
                };
                (Construct::Operator(function), parts)
            }
        };
        Ok(Expr::at(self.since(start), Kind::Written(construct, parts)))
    }

    /// Reads the script that `sign` starts, which the operator at `start` cannot do without.
    fn script<T>(
        &mut self,
        start: usize,
        sign: &Tok,
        usage: &str,
        rule: impl FnOnce(&mut Self) -> Read<Option<T>>,
    ) -> Read<T> {
        let lacking = |parser: &Self| {
            Error::new(
                parser.since(start),
                "the range of this operator cannot be read",
            )
            .help(format!("write {usage}"))
        };
        if !self.eat(sign) {
            return Err(lacking(self));
        }
        self.enclosed(|parser| rule(parser)?.ok_or_else(|| lacking(parser)))
    }

    /// Reads relations with commas or line breaks between them, and perhaps braces around them.
    fn script_relations(&mut self) -> Read<Vec<Expr>> {
        if *self.peek() == Tok::Open(Bracket::Brace) {
            return self.enclosed(Self::script_relations);
        }
        self.in_list = true;
        let mut relations = vec![self.comparison()?];
        while self.eat(&Tok::Comma) || self.eat(&Tok::Row) {
            self.room(relations.len())?;
            relations.push(self.comparison()?);
        }
        Ok(relations)
    }

    fn series(&mut self, start: usize, is_product: bool) -> Read<Vec<Expr>> {
        let usage = r"\sum_{k=0}^{3} or \sum_{0 \le k \le 3}";
        let (mut range, conditions) = self.script(start, &Tok::Under, usage, |parser| {
            let mut relations = parser.script_relations()?;
            let first = relations.remove(0);
            let range = match &first.kind {
                Kind::Compare(index, rest) if index.as_name().is_some() && rest.len() == 1 => {
                    (rest[0].0 == Relation::Equal).then(|| vec![*index.clone(), rest[0].1.clone()])
                }
                _ => between(&first, true),
            };
            Ok(range.map(|range| (range, relations)))
        })?;
        if range.len() == 2 {
            range.push(self.script(start, &Tok::Caret, usage, |parser| parser.sum().map(Some))?);
        }
        let term = self.factors(true)?;
        if let (true, Kind::Product(factors)) = (is_product, &term.kind) {
            let runs = |(_, factor): &(bool, Expr)| mentions(factor, &range[0]);
            let count = factors.iter().rposition(runs).map_or(1, |last| last + 1);
            let is_own = |(_, factor): &(bool, Expr)| {
                matches!(factor.kind, Kind::Written(Construct::Product, _))
            };
            // In `\prod_j a_j \prod_j b_j` the second product is no factor of the first.
            if factors.get(count).is_some_and(is_own) {
                let end = factors[count - 1].1.span.end;
                while self.next > 0 && self.tokens[self.next - 1].span.start >= end {
                    self.next -= 1;
                }
                let term = Kind::Product(factors[..count].to_vec());
                let term = Expr::at(factors[0].1.span.start..end, term);
                return Ok([vec![term], range, conditions].concat());
            }
            self.doubt_reach(start, &term, count);
        }
        Ok([vec![term], range, conditions].concat())
    }

    fn integral(&mut self, start: usize) -> Read<Vec<Expr>> {
        let usage = r"\int_a^b f(x)\,dx";
        let end = |parser: &mut Self| parser.sum().map(Some);
        let from = self.script(start, &Tok::Under, usage, end)?;
        let to = self.script(start, &Tok::Caret, usage, end)?;
        let outer = (
            std::mem::replace(&mut self.in_integrand, true),
            self.measure.take(),
        );
        let mut variable = self.take_measure()?;
        let body = match variable {
            Some(_) if !self.at_factor() => Expr::integer(1),
            Some(_) => self.factors(false)?,
            // An equation editor puts the `dx` within the braces of the integrand.
            None if self.at_braced_measure() => {
                let (body, measure) = self.numerator()?;
                variable = measure;
                body
            }
            None => self.sum()?,
        };
        variable = variable.or(self.measure.take());
        if variable.is_none() {
            variable = self.take_measure()?;
        }
        (self.in_integrand, self.measure) = outer;
        let variable = variable.ok_or_else(|| {
            Error::new(self.since(start), "this integral lacks its `dx`")
                .help(format!("write {usage}"))
        })?;
        Ok(vec![body, variable, from, to])
    }

    /// Whether the `dx` of an integral stands here.
    pub(super) fn at_measure(&self) -> bool {
        if !self.in_integrand || !matches!(self.token(1).tok, Tok::Name(_)) {
            return false;
        }
        match self.peek() {
            Tok::Differential(false) => self.token(2).tok != Tok::Divide,
            // Where `d` is a name too, only `dx` without a space and after the last factor is meant.
            Tok::Name(name) if name == "d" => {
                self.span().end == self.token(1).span.start
                    && match &self.token(2).tok {
                        Tok::Name(next) => next == "d",
                        next => !matches!(next, Tok::Caret | Tok::Open(_) | Tok::Times),
                    }
            }
            _ => false,
        }
    }

    fn at_braced_measure(&self) -> bool {
        let is_braced = *self.peek() == Tok::Open(Bracket::Brace);
        let last = self.after_group(0).and_then(|after| after.checked_sub(3));
        is_braced && last.is_some_and(|at| self.token(at).tok == Tok::Differential(false))
    }

    fn take_measure(&mut self) -> Read<Option<Expr>> {
        if !self.at_measure() {
            return Ok(None);
        }
        self.bump();
        self.name().map(Some)
    }

    /// Reads a numerator, and the variable of `\int \frac{dx}{…}` if it ends in one.
    pub(super) fn numerator(&mut self) -> Read<(Expr, Option<Expr>)> {
        if !self.in_integrand || *self.peek() != Tok::Open(Bracket::Brace) {
            return Ok((self.argument()?, None));
        }
        self.enclosed(|parser| {
            parser.in_integrand = true;
            let above = match parser.at_measure() {
                true => Expr::at(parser.span(), Kind::Number("1".to_owned())),
                false => parser.statement()?,
            };
            Ok((above, parser.take_measure()?))
        })
    }

    fn limit(&mut self, start: usize) -> Read<Vec<Expr>> {
        let [variable, target] = self.script(start, &Tok::Under, r"\lim_{x \to a}", |parser| {
            let variable = parser.name()?;
            let Tok::To(side) = *parser.peek() else {
                return Ok(None);
            };
            parser.bump();
            let target = match side {
                Some(is_left) => parser.sum().map(|point| parser.sided(point, is_left))?,
                None => parser.point()?,
            };
            Ok(Some([variable, target]))
        })?;
        Ok(vec![self.factors(false)?, variable, target])
    }

    fn extremum(&mut self, start: usize) -> Read<Vec<Expr>> {
        let usage = r"\max_{0 \le t \le 1} or \max_{t \in [0, 1]}, with both ends included";
        let range = self.script(start, &Tok::Under, usage, |parser| {
            Ok(between(&parser.comparison()?, false))
        })?;
        Ok([vec![self.factors(false)?], range].concat())
    }

    /// Reads the `_{x=a}` after the bar that closes `body`.
    pub(super) fn evaluated(&mut self, start: usize, body: Expr) -> Read {
        let pairs = self.script(start, &Tok::Under, "…|_{x=a}", |parser| {
            let pair = |relation: Expr| match relation.kind {
                Kind::Compare(name, rest) if name.as_name().is_some() => match rest.as_slice() {
                    [(Relation::Equal, value)] => Some(vec![*name, value.clone()]),
                    _ => None,
                },
                _ => None,
            };
            let pairs: Option<Vec<_>> = parser.script_relations()?.into_iter().map(pair).collect();
            Ok(pairs.map(|pairs| pairs.concat()))
        })?;
        if *self.peek() == Tok::Caret {
            return Err(
                Error::new(self.since(start), "a bar with two ends cannot be read")
                    .help("write the difference of the two values"),
            );
        }
        let kind = Kind::Written(
            Construct::Operator(Function::Subs),
            [vec![body], pairs].concat(),
        );
        Ok(Expr::at(self.since(start), kind))
    }
}

/// The name and the two ends of `a \le x \le b`. A `<` is allowed between whole numbers.
fn between(relation: &Expr, is_whole: bool) -> Option<Vec<Expr>> {
    let Kind::Compare(from, rest) = &relation.kind else {
        return None;
    };
    let [(above, name), (below, to)] = rest.as_slice() else {
        return None;
    };
    name.as_name()?;
    let end = |relation: &Relation, end: &Expr, minus: bool| match relation {
        Relation::LessOrEqual => Some(end.clone()),
        Relation::Less if is_whole => {
            Some(crate::shorthand::sum(end.clone(), minus, Expr::integer(1)))
        }
        _ => None,
    };
    Some(vec![
        name.clone(),
        end(above, from, false)?,
        end(below, to, true)?,
    ])
}

/// Whether `expr` uses an index, as a number or in a subscript, that it does not bind itself.
pub(crate) fn mentions(expr: &Expr, index: &Expr) -> bool {
    match (&expr.kind, index.as_name()) {
        (Kind::Name(name), Some(letter)) => {
            let readings = crate::index::Indexed::readings(name);
            name == letter
                || readings
                    .iter()
                    .any(|name| name.letters().any(|other| other == letter))
        }
        (Kind::Written(Construct::Sum | Construct::Product, parts), _)
            if parts[1].kind == index.kind =>
        {
            parts[2..4].iter().any(|end| mentions(end, index))
        }
        _ => expr
            .children()
            .into_iter()
            .any(|child| mentions(child, index)),
    }
}
