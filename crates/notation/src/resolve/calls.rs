//! Calls, derivatives, and the operators that bind a variable.
//!
//! A variable may be a definition, as θ = (x − x_i)/h_i is. It is then *freed*: a symbol stands
//! for it, in the formula and in all definitions behind that.

use std::ops::Range;

use super::resolver::{Meaning, Read, Resolver};
use super::store::{Target, Trace};
use crate::error::excerpt;
use crate::parser::mentions;
use crate::shorthand::{over, sum};
use crate::{Construct, Doubt, Error, Expr, Function, Kind};

/// Names that a paper is likely to use for a variable.
const VARIABLES: [&str; 6] = ["x", "t", "theta", "tau", "s", "z"];
/// The most variables at which a defined name is tried as a function.
const TRIED: usize = 4;
/// The highest order of a derivative that is taken one step at a time.
const CHAINED: usize = 8;

type Body<'b> = &'b dyn Fn(&mut Resolver) -> Read;

pub(super) fn subs(body: Expr, pairs: Vec<Expr>) -> Expr {
    if pairs.is_empty() {
        return body;
    }
    Expr::call(Function::Subs, [vec![body], pairs].concat())
}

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
    fn variable(&mut self, variable: &Expr) -> Read<Meaning> {
        let name = variable.as_name().unwrap_or_default();
        self.locals.push((name.to_owned(), None));
        let meaning = self.meaning(name, &variable.span);
        self.locals.pop();
        meaning
    }

    /// The symbol that stands for a variable while it is bound.
    fn bound(&mut self, variable: &Meaning) -> Expr {
        match variable {
            Meaning::Symbol(name) => Expr::name(name),
            Meaning::Definition(target) => self.freed(&target.name),
        }
    }

    /// The value of a variable where it is not bound.
    fn unbound(&mut self, variable: &Meaning, span: &Range<usize>) -> Read {
        match variable {
            Meaning::Symbol(name) => Ok(Expr::name(name)),
            Meaning::Definition(target) => self.definition(target, span),
        }
    }

    /// A definition as it is defined, even if it is freed here.
    fn as_defined(&mut self, name: &str, span: &Range<usize>) -> Read {
        let switches = std::mem::take(&mut self.context.switches);
        let defined = self.expr(&Expr::at(span.clone(), Kind::Name(name.to_owned())));
        self.context.switches = switches;
        defined
    }

    /// The freed definitions that depend on a symbol, each with its value.
    fn moving_with(&mut self, symbol: &str, span: &Range<usize>) -> Read<Vec<(String, Expr)>> {
        let mut moving = Vec::new();
        for name in self.context.switches.clone() {
            if self.names.role(&name).is_some() {
                let defined = self.as_defined(&name, span)?;
                moving.extend(
                    self.store
                        .depends(&defined, symbol)
                        .then_some((name, defined)),
                );
            }
        }
        Ok(moving)
    }

    /// Resolves `body` where these variables are bound.
    fn under(&mut self, variables: &[Meaning], span: &Range<usize>, body: Body) -> Read {
        let (outer, locals) = (self.context.switches.clone(), self.locals.len());
        for variable in variables {
            if let Meaning::Symbol(symbol) = variable {
                for (name, _) in self.moving_with(symbol, span)? {
                    self.context.switches.remove(&name);
                }
                self.locals.push((symbol.clone(), None));
            }
        }
        for variable in variables {
            if let Meaning::Definition(target) = variable {
                self.context.switches.insert(target.name.clone());
            }
        }
        let result = body(self);
        self.trace.switches.retain(|switch| outer.contains(switch));
        self.context.switches = outer;
        self.locals.truncate(locals);
        result
    }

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
    fn head(&mut self, head: &Expr, target: &Target, arguments: &[Expr]) -> Read {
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
    fn with_orders(&mut self, head: &Expr) -> Read {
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
            let pairs = pairs
                .into_iter()
                .flat_map(|(variable, value)| [this.bound(variable), value]);
            let call = subs(body.clone(), pairs.collect());
            this.check_indexed_argument(target, arguments, &body, span)?;
            Ok(call)
        })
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

    /// The symbol of which a defined variable is a function, as θ is of x.
    fn underlying(&self, defined: &Expr) -> Option<String> {
        let free = self.store.free(defined);
        let names = || free.iter().map(|id| self.store.symbol(*id));
        let tests: [&dyn Fn(&&str) -> bool; 2] =
            [&|name| self.names.arguments.contains(*name), &|name| {
                VARIABLES.contains(name)
            }];
        let chosen = tests.iter().find_map(|test| names().find(test));
        chosen
            .or(names().next().filter(|_| free.len() == 1))
            .map(str::to_owned)
    }

    /// The derivative of `body`. If it `is_total`, what a defined variable rests on moves with it.
    fn derivative(&mut self, variable: &Expr, order: Expr, is_total: bool, body: Body) -> Read {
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

    fn tied(variable: &str, other: &str, span: &Range<usize>) -> Error {
        let message = format!(
            "this is ambiguous: `{variable}` is defined by `{other}`, on which the formula depends as well"
        );
        Error::new(span.clone(), message).help(format!(
            "write the formula in `{variable}` alone, or take `{other}` as the variable"
        ))
    }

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

    /// `body` where `variables` are bound. It must not also use what a freed one is defined by.
    fn bound_body(&mut self, variables: &[Meaning], body: &Expr, span: &Range<usize>) -> Read {
        let body = self.under(variables, span, &|this| this.expr(body))?;
        for variable in variables {
            let Meaning::Definition(target) = variable else {
                continue;
            };
            let defined = self.as_defined(&target.name, span)?;
            let (own, free) = (self.store.free(&defined), self.store.free(&body));
            let shared = own.first().filter(|_| own.is_subset(&free));
            let tie = self
                .underlying(&defined)
                .filter(|x| self.store.depends(&body, x));
            if let Some(other) = tie.or(shared.map(|id| self.store.symbol(*id).to_owned())) {
                return Err(Self::tied(&target.name, &other, span));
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

    /// A defined name before a bracket is a factor, though it may have been meant as a function.
    pub(super) fn product(&mut self, factors: &[(bool, Expr)]) -> Read {
        let mut resolved = Vec::new();
        let mut rest = factors;
        while let [(divides, factor), after @ ..] = rest {
            let call = match after.first() {
                Some((false, next)) => self.doubted_call(factor, next)?,
                _ => None,
            };
            rest = &after[usize::from(call.is_some())..];
            resolved.push((*divides, call.map_or_else(|| self.expr(factor), Ok)?));
        }
        Ok(Kind::Product(resolved).into())
    }

    /// Records that `left` and `right` may be a call, and gives that call if it is supposed.
    fn doubted_call(&mut self, left: &Expr, right: &Expr) -> Read<Option<Expr>> {
        let split = |factor: &'_ Expr| match &factor.kind {
            Kind::Power(base, exponent) => ((**base).clone(), Some((**exponent).clone())),
            _ => (factor.clone(), None),
        };
        let end = match &right.kind {
            Kind::Power(base, _) => base.span.end,
            _ => right.span.end,
        };
        let span = left.span.start..end;
        let Some((source, _)) = self.text.as_ref().filter(|text| text.1.contains(&span)) else {
            return Ok(None);
        };
        let text = excerpt(source.get(span.clone()).unwrap_or_default());
        let ((name, early), (bracket, late)) = (split(left), split(right));
        let defined = self.expr(&name)?;
        let (Some(key), true) = (
            name.as_name(),
            self.store
                .definitions
                .contains_key(defined.as_name().unwrap_or_default()),
        ) else {
            return Ok(None);
        };
        // A variable is no function, as in θ(1 − θ).
        let is_variable =
            |name: &str| VARIABLES[..4].contains(&name) || self.names.arguments.contains(name);
        if bracket.names().contains(&key) && is_variable(key) {
            return Ok(None);
        }
        let inner = bracket
            .names()
            .into_iter()
            .filter(|name| !is_variable(name));
        let is_long = bracket.ungrouped().as_name().is_none();
        let defined_inside: Vec<_> = inner.filter(|_| is_long).map(Expr::name).collect();
        let is_variable = is_variable(key);
        for variable in self.likely_variables(&name, &defined, &bracket)? {
            let switch = format!("{key}({variable})");
            if self.is_on(&switch) {
                let at = Expr::at(span.clone(), Kind::Name(variable));
                let call = Expr::call(Function::Subs, vec![name, at, bracket]);
                let raise =
                    |base: Expr, exponent: Expr| Kind::Power(base.into(), exponent.into()).into();
                return self
                    .expr(&early.into_iter().chain(late).fold(call, raise))
                    .map(Some);
            }
            // In q(N − P), with P a function of the same variable, a factor is far likelier.
            let is_function = |name: &Expr| {
                let instance = name
                    .as_name()
                    .and_then(|name| self.store.definitions.get(name));
                instance.is_some() && self.store.depends(name, &variable)
            };
            let is_set_apart = left.span.end < right.span.start && defined_inside.len() > 1;
            let is_faint = is_set_apart
                || (is_variable && !bracket.names().is_empty())
                || defined_inside.iter().any(is_function);
            self.trace.doubts.insert(Doubt {
                text: text.clone(),
                taken: "a product".to_owned(),
                other: format!(
                    "`{key}` at {variable} = {}",
                    excerpt(&bracket.ungrouped().to_string())
                ),
                switch,
                is_faint,
            });
        }
        Ok(None)
    }

    /// The variables of which a defined name might be a function, with `bracket` for its argument.
    fn likely_variables(
        &mut self,
        name: &Expr,
        defined: &Expr,
        bracket: &Expr,
    ) -> Read<Vec<String>> {
        let mut likely = Vec::new();
        let candidates = VARIABLES
            .into_iter()
            .chain(self.names.arguments.iter().map(String::as_str));
        for variable in candidates.filter(|variable| self.library.templates.contains_key(*variable))
        {
            let meaning = self.variable(&Expr::name(variable))?;
            let freed = self.bound(&meaning);
            let body = self.under(&[meaning], &name.span, &|this| this.expr(name))?;
            if body.kind != freed.kind
                && self
                    .store
                    .depends(&body, freed.as_name().unwrap_or_default())
            {
                likely.push(variable.to_owned());
            }
        }
        let free = self.store.free(defined);
        let symbols = free
            .iter()
            .filter_map(|id| self.store.symbols.get_index(*id));
        let symbols: Vec<_> = symbols.filter(|(name, _)| !name.contains('[')).collect();
        let is_likely = |(name, key): &&(&String, &Option<String>)| {
            VARIABLES.contains(&name.as_str())
                || self.names.arguments.contains(*name)
                || key.as_ref().and_then(|key| self.library.ends.get(key)) == Some(&2)
        };
        likely.extend(
            symbols
                .iter()
                .filter(is_likely)
                .map(|(name, _)| (*name).clone()),
        );
        // Nobody writes a number in brackets for a factor.
        if likely.is_empty() && (symbols.len() == 1 || bracket.names().is_empty()) {
            likely.extend(symbols.iter().map(|(name, _)| (*name).clone()));
        }
        likely.dedup();
        likely.truncate(TRIED);
        Ok(likely)
    }
}
