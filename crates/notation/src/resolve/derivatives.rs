//! Derivatives as papers write them, through the chain rule.

use super::calls::function_in;
use super::resolver::{Meaning, Read, Resolver};
use super::variables::{Body, subs};
use crate::shorthand::{over, sum};
use crate::{Construct, Error, Expr, Function, Kind};

/// The highest order of a derivative that is taken one step at a time.
const CHAINED: usize = 8;

impl Resolver<'_> {
    pub(super) fn primed(&mut self, whole: &Expr, parts: &[Expr]) -> Read {
        let span = &whole.span;
        if let Some(name) = function_in(whole).as_name()
            && self.names.is_function(
                name,
                &self
                    .locals
                    .iter()
                    .map(|local| local.0.clone())
                    .chain(self.own.clone())
                    .collect(),
            )
        {
            let (target, arguments) = self.function(whole)?;
            let head = self.with_orders(whole)?;
            return self.inside(&target, span, |this| this.head(&head, &target, &arguments));
        }
        // A bracket is differentiated by the one argument of the functions in it.
        let mut found = Vec::new();
        self.arguments_within(&parts[0], &mut found);
        found.dedup();
        let [Some(name)] = found.as_slice() else {
            let message = "this prime does not say by which variable to differentiate";
            return Err(Error::new(span.clone(), message).help(
                r#"write \frac{d}{dx}(…), or define a function with its argument, as in "u(t)""#,
            ));
        };
        let order = self.order(&parts[1])?;
        let variable = Expr::at(span.clone(), Kind::Name(name.clone()));
        self.derivative(&variable, order, false, &|this| this.expr(&parts[0]))
    }

    /// The argument of each function in `expr`, if it is a name.
    fn arguments_within(&self, expr: &Expr, found: &mut Vec<Option<String>>) {
        match &expr.kind {
            Kind::Written(Construct::Apply, parts) => {
                found.extend(
                    parts[1..]
                        .iter()
                        .map(|part| part.as_name().map(str::to_owned)),
                );
            }
            Kind::Name(name) => {
                let key = self.names.find(name, &mut |_| None).map(|found| found.key);
                let arguments = key.and_then(|key| self.names.functions.get(key));
                found.extend(arguments.into_iter().flatten().cloned().map(Some));
            }
            _ => expr
                .children()
                .into_iter()
                .for_each(|child| self.arguments_within(child, found)),
        }
    }

    /// `\frac{d^2}{dx dy}` of `body`.
    pub(super) fn leibniz(&mut self, whole: &Expr, body: Body) -> Read {
        let Kind::Written(construct, parts) = &whole.kind else {
            return body(self);
        };
        let is_total = *construct == Construct::Derivative;
        let derivative = self.repeated(&parts[1..], is_total, body)?;
        if let [operand, variable, _] = parts.as_slice()
            && self.is_unrelated(operand, variable, &derivative, is_total)
        {
            let message = format!("as it is defined, this does not depend on `{variable}`");
            return Err(Error::new(operand.span.clone(), message).help(
                "define how it does, or write diff(e, x) if the derivative is meant to be 0",
            ));
        }
        Ok(derivative)
    }

    /// Whether a derivative is 0 only because nothing says how `operand` depends on the variable.
    fn is_unrelated(
        &self,
        operand: &Expr,
        variable: &Expr,
        derivative: &Expr,
        is_total: bool,
    ) -> bool {
        let mut diff = derivative;
        if let Kind::Call(Function::Subs, parts) = &diff.kind {
            diff = &parts[0];
        }
        let Kind::Call(Function::Diff, parts) = &diff.kind else {
            return false;
        };
        let (mut arguments, name) = (Vec::new(), variable.as_name().unwrap_or_default());
        self.arguments_within(operand, &mut arguments);
        let is_symbol = parts[0]
            .as_name()
            .is_some_and(|name| self.store.symbols.contains_key(name));
        let may_be_known =
            is_symbol || (is_total && !self.library.templates.is_empty() && !self.has_values());
        may_be_known
            && !self.store.free(&parts[0]).is_empty()
            && !self
                .store
                .depends(&parts[0], parts[1].as_name().unwrap_or_default())
            && !arguments.contains(&Some(name.to_owned()))
            && !operand.names().contains(&name)
    }

    fn repeated(&mut self, by: &[Expr], is_total: bool, body: Body) -> Read {
        let [variable, order, rest @ ..] = by else {
            return body(self);
        };
        let order = self.order(order)?;
        self.derivative(variable, order, is_total, &|this| {
            this.repeated(rest, is_total, body)
        })
    }

    /// The derivative of `body`. If it `is_total`, what a defined variable rests on moves with it.
    pub(super) fn derivative(
        &mut self,
        variable: &Expr,
        order: Expr,
        is_total: bool,
        body: Body,
    ) -> Read {
        let span = &variable.span;
        let diff = |body, by, order| Expr::call(Function::Diff, vec![body, by, order]);
        let variable = self.variable(variable)?;
        let by = self.bound(&variable);
        let target = match &variable {
            Meaning::Definition(target) => target,
            Meaning::Symbol(symbol) => {
                self.locals.push((symbol.clone(), None));
                let body = body(self);
                self.locals.pop();
                let (mut body, mut outer) = (body?, Vec::new());
                // The chain rule: a freed θ moves by as much as its definition does.
                for (name, defined) in self.moving_with(symbol, span)? {
                    let (freed, start) = (
                        self.freed(&name),
                        self.symbol(&format!("{name}[start]"), None),
                    );
                    if self
                        .store
                        .depends(&body, freed.as_name().unwrap_or_default())
                    {
                        let moved = sum(
                            freed.clone(),
                            false,
                            sum(defined.clone(), true, start.clone()),
                        );
                        body = subs(body, vec![freed, moved]);
                        outer.extend([start, defined]);
                    }
                }
                return Ok(subs(diff(body, by, order), outer));
            }
        };
        let inner = self.under(std::slice::from_ref(&variable), span, body)?;
        let defined = self.as_defined(&target.name, span)?;
        let underlying = self
            .underlying(&defined)
            .filter(|x| is_total && self.store.depends(&inner, x));
        let Some(x) = underlying else {
            let value = self.unbound(&variable, span)?;
            let pairs = if value.kind == by.kind {
                Vec::new()
            } else {
                vec![by.clone(), value]
            };
            return Ok(subs(diff(inner, by, order), pairs));
        };
        let count = order.as_decimal().and_then(|count| count.parse().ok());
        let Some(count) = count
            .filter(|count| *count <= CHAINED && !self.context.switches.contains(&target.name))
        else {
            return Err(Self::tied(&target.name, &x, span));
        };
        let by_x = |body| diff(body, Expr::name(&x), Expr::integer(1));
        Ok((0..count).fold(body(self)?, |body, _| {
            over(by_x(body), by_x(defined.clone()))
        }))
    }
}
