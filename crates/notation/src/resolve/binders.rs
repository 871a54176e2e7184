//! Integrals, limits, extrema, and the functions of the core that bind a variable.

use std::ops::Range;

use super::resolver::{Meaning, Read, Resolver};
use super::variables::subs;
use crate::parser::mentions;
use crate::shorthand::{over, sum};
use crate::{Construct, Error, Expr, Function, Kind};

impl Resolver<'_> {
    /// `\int`, `\lim`, `\max`, `\min` or `|_{x=a}`.
    pub(super) fn operator(
        &mut self,
        function: Function,
        parts: &[Expr],
        span: &Range<usize>,
    ) -> Read {
        let letter = parts[1].as_name().unwrap_or_default();
        let mut is_index = self.names.is_index(letter);
        parts[0].visit(&mut |node| {
            is_index |=
                node.as_name().is_some_and(|name| name != letter) && mentions(node, &parts[1]);
        });
        if is_index && matches!(function, Function::Maximum | Function::Minimum) {
            let terms = self.terms(parts, span)?;
            if terms.is_empty() {
                return Err(Error::new(span.clone(), "this range is empty"));
            }
            let choice = if function == Function::Maximum {
                Function::Max
            } else {
                Function::Min
            };
            return Ok(Expr::call(choice, terms));
        }
        if is_index && self.names.role(letter).is_none() {
            let message = format!(
                "`{letter}` is an index here, which only a sum, a product or an extremum runs over"
            );
            return Err(Error::new(parts[1].span.clone(), message));
        }
        let Kind::Written(side @ (Construct::FromLeft | Construct::FromRight), point) =
            &parts[2].kind
        else {
            return self.binder(function, parts, span);
        };
        if let Kind::Written(Construct::Apply, call) = &parts[0].kind
            && let [head, argument] = call.as_slice()
            && argument.kind == parts[1].kind
        {
            return self.one_sided(head, &point[0], *side == Construct::FromLeft, span);
        }
        let point = self.expr(&point[0])?;
        self.approach(point, *side == Construct::FromLeft, |this, near| {
            let variable = this.variable(&parts[1])?;
            let body = this.bound_body(std::slice::from_ref(&variable), &parts[0], span)?;
            Ok(subs(body, vec![this.bound(&variable), near]))
        })
    }

    /// The limit of a formula at a point that nears `point` from one side.
    pub(super) fn approach(
        &mut self,
        point: Expr,
        is_left: bool,
        at: impl FnOnce(&mut Self, Expr) -> Read,
    ) -> Read {
        let far = self.symbol("w[far]", None);
        let near = sum(point, is_left, over(Expr::integer(1), far.clone()));
        Ok(Expr::call(
            Function::Limit,
            vec![at(self, near)?, far, Kind::Infinity.into()],
        ))
    }

    /// `body` where `variables` are bound. What a freed one is defined by moves with it.
    fn bound_body(&mut self, variables: &[Meaning], body: &Expr, span: &Range<usize>) -> Read {
        let mut body = self.under(variables, span, &|this| this.expr(body))?;
        for variable in variables {
            let Meaning::Definition(target) = variable else {
                continue;
            };
            if let Some((x, untied)) = self.untied(&target.name, &body, span)? {
                body = untied.ok_or_else(|| Self::tied(&target.name, &x, span))?;
                continue;
            }
            let defined = self.as_defined(&target.name, span)?;
            let (own, free) = (self.store.free(&defined), self.store.free(&body));
            if let Some(other) = own.first().filter(|_| own.is_subset(&free)) {
                return Err(Self::tied(&target.name, self.store.symbol(*other), span));
            }
        }
        Ok(body)
    }

    /// A function of the core that binds its second argument.
    pub(super) fn binder(
        &mut self,
        function: Function,
        parts: &[Expr],
        span: &Range<usize>,
    ) -> Read {
        if function == Function::Diff {
            let order = parts.get(2).map(|order| self.number(order)).transpose()?;
            let is_first = order.is_none();
            let order = order.unwrap_or(Expr::integer(1));
            let mut derivative =
                self.derivative(&parts[1], order, true, &|this| this.expr(&parts[0]))?;
            if let Kind::Call(Function::Diff, resolved) = &mut derivative.kind {
                resolved[1].span = parts[1].span.clone();
                resolved.truncate(if is_first { 2 } else { 3 });
            }
            return Ok(derivative);
        }
        let (mut variables, mut resolved) = (Vec::new(), Vec::new());
        for (at, part) in parts.iter().enumerate().skip(1) {
            if function.binds(at, parts.len()) {
                let variable = self.variable(part)?;
                resolved.push(Expr::at(part.span.clone(), self.bound(&variable).kind));
                variables.push(variable);
            } else {
                resolved.push(self.expr(part)?);
            }
        }
        resolved.insert(0, self.bound_body(&variables, &parts[0], span)?);
        Ok(Expr::call(function, resolved))
    }
}
