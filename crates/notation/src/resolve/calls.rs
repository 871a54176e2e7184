//! Calls of the paper's functions.

use std::ops::Range;

use super::resolver::{Meaning, Read, Resolver};
use super::store::{Target, Trace};
use super::variables::subs;
use crate::{Construct, Doubt, Error, Expr, Kind};

/// The name in `u`, `u''` or `\frac{du}{dt}`.
pub(super) fn function_in(head: &Expr) -> &Expr {
    match &head.kind {
        Kind::Written(Construct::Prime | Construct::Derivative | Construct::Partial, parts) => {
            function_in(&parts[0])
        }
        _ => head,
    }
}

impl Resolver<'_> {
    /// Does `work` as if in the text of `target`.
    pub(super) fn inside<T>(
        &mut self,
        target: &Target,
        span: &Range<usize>,
        work: impl FnOnce(&mut Self) -> Read<T>,
    ) -> Read<T> {
        let context = std::mem::replace(&mut self.context, target.context.clone());
        let (locals, trace) = (
            std::mem::take(&mut self.locals),
            std::mem::take(&mut self.trace),
        );
        let result = work(self);
        let inner: Trace = std::mem::replace(&mut self.trace, trace);
        (self.context, self.locals) = (context, locals);
        self.absorb(target, &inner, span)?;
        result
    }

    /// The function that `head` names or differentiates, and the names of its arguments.
    pub(super) fn function(&mut self, head: &Expr) -> Read<(Target, Vec<Expr>)> {
        let name = function_in(head);
        let text = name.as_name().unwrap_or_default();
        let Meaning::Definition(target) = self.meaning(text, &name.span)? else {
            let message = format!("`{text}` is a symbol here, and no function");
            return Err(Error::new(name.span.clone(), message));
        };
        let arguments = self.arguments_of(&target, &head.span);
        Ok((target, arguments))
    }

    pub(super) fn arguments_of(&self, target: &Target, span: &Range<usize>) -> Vec<Expr> {
        // `T_0 = 1` takes the arguments of `T_n(x)`.
        let family = crate::index::Indexed::of(&target.name, false).frame;
        let relatives = self.names.family(&family).iter().map(|(key, _)| key);
        let mut keys = std::iter::once(&target.key).chain(relatives);
        let names = keys.find_map(|key| self.names.functions.get(key));
        let name = |name: &String| Expr::at(span.clone(), Kind::Name(name.clone()));
        names.into_iter().flatten().map(name).collect()
    }

    /// A function or a derivative of it, at its own arguments. The context is the function's.
    pub(super) fn head(&mut self, head: &Expr, target: &Target, arguments: &[Expr]) -> Read {
        let inner = |parts: &[Expr], this: &mut Resolver| this.head(&parts[0], target, arguments);
        match &head.kind {
            Kind::Written(Construct::Prime, parts) => {
                let [argument] = arguments else {
                    let message = format!(
                        "`{}` has several arguments, so a prime does not say by which to differentiate",
                        target.name
                    );
                    return Err(Error::new(head.span.clone(), message)
                        .help(r"write \frac{\partial F}{\partial x}"));
                };
                self.derivative(argument, parts[1].clone(), false, &|this| {
                    inner(parts, this)
                })
            }
            Kind::Written(_, parts) => self.leibniz(head, &|this| inner(parts, this)),
            _ => {
                let context = self.context.clone();
                self.definition(
                    &Target {
                        context,
                        ..target.clone()
                    },
                    &head.span,
                )
            }
        }
    }

    /// `head` with its orders resolved, as they belong to the place of the call.
    pub(super) fn with_orders(&mut self, head: &Expr) -> Read {
        let Kind::Written(construct, parts) = &head.kind else {
            return Ok(head.clone());
        };
        let mut parts = parts.clone();
        parts[0] = self.with_orders(&parts[0])?;
        let first = if *construct == Construct::Prime { 1 } else { 2 };
        for order in parts.iter_mut().skip(first).step_by(2) {
            *order = self.order(order)?;
        }
        Ok(Expr::at(
            head.span.clone(),
            Kind::Written(*construct, parts),
        ))
    }

    pub(super) fn apply(&mut self, head: &Expr, points: &[Expr], span: &Range<usize>) -> Read {
        if let [point] = points
            && let Kind::Written(side @ (Construct::FromLeft | Construct::FromRight), point) =
                &point.kind
        {
            return self.one_sided(head, &point[0], *side == Construct::FromLeft, span);
        }
        let (target, arguments) = self.function(head)?;
        let values = points
            .iter()
            .map(|point| self.expr(point))
            .collect::<Read<_>>()?;
        self.call(head, &target, &arguments, values, span)
    }

    /// `head` at these values of its arguments.
    pub(super) fn call(
        &mut self,
        head: &Expr,
        target: &Target,
        arguments: &[Expr],
        values: Vec<Expr>,
        span: &Range<usize>,
    ) -> Read {
        if arguments.len() != values.len() {
            let (name, count) = (&target.name, arguments.len());
            let plural = if count == 1 { "" } else { "s" };
            let message = format!(
                "`{name}` takes {count} argument{plural}, but is given {}",
                values.len()
            );
            return Err(Error::new(span.clone(), message));
        }
        let head = self.with_orders(head)?;
        self.inside(target, span, |this| {
            let variables: Vec<_> = arguments
                .iter()
                .map(|name| this.variable(name))
                .collect::<Read<_>>()?;
            let mut is_own = true;
            let mut pairs = Vec::new();
            for (variable, value) in variables.iter().zip(values) {
                is_own &= this.unbound(variable, span)?.as_name() == value.ungrouped().as_name();
                pairs.push((variable, value));
            }
            if is_own {
                return this.head(&head, target, arguments);
            }
            let body = this.under(&variables, span, &|this| {
                this.head(&head, target, arguments)
            })?;
            let body = this.doubt_tie(target, &variables, body, span)?;
            let pairs = pairs
                .into_iter()
                .flat_map(|(variable, value)| [this.bound(variable), value]);
            let call = subs(body.clone(), pairs.collect());
            this.check_indexed_argument(target, arguments, &body, span)?;
            Ok(call)
        })
    }

    /// In p(θ) = θ + x only θ is the argument, though the x that defines it may be meant to follow.
    fn doubt_tie(
        &mut self,
        function: &Target,
        variables: &[Meaning],
        body: Expr,
        span: &Range<usize>,
    ) -> Read {
        let [Meaning::Definition(variable)] = variables else {
            return Ok(body);
        };
        let Some((x, Some(untied))) = self.untied(&variable.name, &body, span)? else {
            return Ok(body);
        };
        let switch = format!("{x}({})", variable.name);
        if self.is_on(&switch) {
            return Ok(untied);
        }
        self.trace.doubts.insert(Doubt {
            text: format!("{}({})", function.key, variable.name),
            taken: format!("a function with {x} held fixed"),
            other: format!("one in which {x} moves with {}", variable.name),
            switch,
            is_faint: false,
        });
        Ok(body)
    }

    /// The key `f(x_i)` may have been meant as a name, which `f(x_{i+1})` shifts.
    fn check_indexed_argument(
        &mut self,
        target: &Target,
        arguments: &[Expr],
        body: &Expr,
        span: &Range<usize>,
    ) -> Read<()> {
        for argument in arguments
            .iter()
            .filter(|name| name.as_name().is_some_and(|name| name.contains('_')))
        {
            if let Meaning::Symbol(symbol) = self.variable(argument)?
                && self.library.templates.contains_key(&target.key)
                && !self.store.depends(body, &symbol)
            {
                let message = format!(
                    "`{}` does not depend on its argument `{symbol}`, so it has no other values",
                    target.name
                );
                return Err(Error::new(span.clone(), message)
                    .help("for a value at each knot, declare the whole under [symbols]"));
            }
        }
        Ok(())
    }
}
