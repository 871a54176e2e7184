//! The variables that calls, derivatives and operators bind.
//!
//! A variable may be a definition, as θ = (x − x_i)/h_i is. It is then *freed*: a symbol stands
//! for it, in the formula and in all definitions behind that.

use std::ops::Range;

use super::resolver::{Meaning, Read, Resolver};
use crate::shorthand::{over, sum};
use crate::{Error, Expr, Function, Kind};

/// Names that a paper is likely to use for a variable. The first four are seldom anything else.
pub(super) const VARIABLES: [&str; 6] = ["x", "t", "theta", "tau", "s", "z"];
/// The most definitions that are passed to see that a formula is linear.
const DEPTH: usize = 8;

pub(super) type Body<'b> = &'b dyn Fn(&mut Resolver) -> Read;

pub(super) fn subs(body: Expr, pairs: Vec<Expr>) -> Expr {
    if pairs.is_empty() {
        return body;
    }
    Expr::call(Function::Subs, [vec![body], pairs].concat())
}

impl Resolver<'_> {
    pub(super) fn variable(&mut self, variable: &Expr) -> Read<Meaning> {
        let name = variable.as_name().unwrap_or_default();
        self.locals.push((name.to_owned(), None));
        let meaning = self.meaning(name, &variable.span);
        self.locals.pop();
        meaning
    }

    /// The symbol that stands for a variable while it is bound.
    pub(super) fn bound(&mut self, variable: &Meaning) -> Expr {
        match variable {
            Meaning::Symbol(name) => Expr::name(name),
            Meaning::Definition(target) => self.freed(&target.name),
        }
    }

    /// The value of a variable where it is not bound.
    pub(super) fn unbound(&mut self, variable: &Meaning, span: &Range<usize>) -> Read {
        match variable {
            Meaning::Symbol(name) => Ok(Expr::name(name)),
            Meaning::Definition(target) => self.definition(target, span),
        }
    }

    /// A definition as it is defined, even if it is freed here.
    pub(super) fn as_defined(&mut self, name: &str, span: &Range<usize>) -> Read {
        let switches = std::mem::take(&mut self.context.switches);
        let defined = self.expr(&Expr::at(span.clone(), Kind::Name(name.to_owned())));
        self.context.switches = switches;
        defined
    }

    /// The freed definitions that depend on a symbol, each with its value.
    pub(super) fn moving_with(
        &mut self,
        symbol: &str,
        span: &Range<usize>,
    ) -> Read<Vec<(String, Expr)>> {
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
    pub(super) fn under(&mut self, variables: &[Meaning], span: &Range<usize>, body: Body) -> Read {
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

    /// The symbol of which a defined variable is a function, as θ is of x.
    pub(super) fn underlying(&self, defined: &Expr) -> Option<String> {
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

    pub(super) fn tied(variable: &str, other: &str, span: &Range<usize>) -> Error {
        let message = format!(
            "this is ambiguous: `{variable}` is defined by `{other}`, on which the formula depends as well"
        );
        Error::new(span.clone(), message).help(format!(
            "write the formula in `{variable}` alone, or take `{other}` as the variable"
        ))
    }

    /// If `body` uses the x by which a freed θ is defined: that x, and `body` in θ alone if θ is
    /// linear in it.
    pub(super) fn untied(
        &mut self,
        name: &str,
        body: &Expr,
        span: &Range<usize>,
    ) -> Read<Option<(String, Option<Expr>)>> {
        let defined = self.as_defined(name, span)?;
        let Some(x) = self
            .underlying(&defined)
            .filter(|x| self.store.depends(body, x))
        else {
            return Ok(None);
        };
        let at = |value| subs(defined.clone(), vec![Expr::name(&x), Expr::integer(value)]);
        let inverse = over(sum(self.freed(name), true, at(0)), sum(at(1), true, at(0)));
        let untied = subs(body.clone(), vec![Expr::name(&x), inverse]);
        let is_linear = self.is_linear(&defined, &x, DEPTH);
        Ok(Some((x, is_linear.then_some(untied))))
    }

    fn is_linear(&self, expr: &Expr, x: &str, depth: usize) -> bool {
        let holds = |part: &Expr| self.store.depends(part, x);
        match &expr.kind {
            _ if !holds(expr) => true,
            Kind::Name(name) => {
                let instance = self.store.definitions.get(name);
                instance.is_none_or(|instance| {
                    depth > 0 && self.is_linear(&instance.expr, x, depth - 1)
                })
            }
            Kind::Group(_) | Kind::Sum(_) => expr
                .children()
                .iter()
                .all(|part| self.is_linear(part, x, depth)),
            Kind::Product(factors) => {
                let mut holders = factors.iter().filter(|(_, factor)| holds(factor));
                matches!((holders.next(), holders.next()), (Some((false, only)), None) if self.is_linear(only, x, depth))
            }
            _ => false,
        }
    }
}
