//! One pass over one tree.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use super::store::{Context, Instance, Library, Store, Target, Trace};
use crate::index::{Indexed, Linear};
use crate::text::{BRACKETS, Text};
use crate::{Construct, Error, Expr, Function, Kind, Names, Role, limits, shorthand};

pub(super) type Read<T = Expr> = Result<T, Error>;

/// The most doubts that are passed on from one formula.
const DOUBTS: usize = 20;

pub(crate) struct Resolver<'a> {
    pub(super) names: &'a Names,
    pub(super) library: &'a Library,
    pub(crate) store: &'a mut Store,
    pub(crate) context: Context,
    /// The letters that operators bind here, the innermost last. An index has its value.
    pub(super) locals: Vec<(String, Option<Linear>)>,
    /// The letters in the key of the definition that is being resolved.
    pub(super) own: Vec<String>,
    /// The text as typed, and its products that may be calls.
    pub(super) text: Option<(String, HashSet<Range<usize>>)>,
    pub(crate) trace: Trace,
    /// Instances that are needed and not yet made. While there are any, the result is void.
    pub(super) pending: Vec<(Target, Range<usize>)>,
}

/// What a name refers to.
pub(super) enum Meaning {
    Symbol(String),
    Definition(Target),
}

impl Resolver<'_> {
    /// Resolves a whole text, in the reading that the context asks for.
    pub(crate) fn whole(&mut self, text: &Text) -> Read {
        self.text =
            (!text.adjacent.is_empty()).then(|| (text.source.clone(), text.adjacent.clone()));
        self.trace.doubts.extend(text.doubts.iter().cloned());
        match &text.other {
            Some(other) if self.is_on(BRACKETS) => self.expr(other),
            _ => self.expr(&text.tree),
        }
    }

    pub(super) fn is_on(&mut self, switch: &str) -> bool {
        let is_on = self.context.switches.contains(switch);
        if is_on {
            self.trace.switches.insert(switch.to_owned());
        }
        is_on
    }

    pub(super) fn spend(&mut self, operations: usize, span: &Range<usize>) -> Read<()> {
        self.store.written_out += operations;
        if self.store.written_out <= limits::WRITTEN_OUT {
            return Ok(());
        }
        let of = "operations that sums, calls and recursion write out";
        Err(Error::past_limit(span.clone(), limits::WRITTEN_OUT, of))
    }

    /// Whether some index has a value here.
    pub(super) fn has_values(&self) -> bool {
        !self.context.indices.is_empty() || self.locals.iter().any(|local| local.1.is_some())
    }

    pub(super) fn expr(&mut self, expr: &Expr) -> Read {
        let span = &expr.span;
        if self.has_values() || !self.context.switches.is_empty() {
            self.spend(1, span)?;
        }
        let mut resolved = match &expr.kind {
            Kind::Name(name) => self.name(name, span)?,
            Kind::Product(factors) => self.product(factors)?,
            Kind::Power(base, exponent) => {
                Kind::Power(self.expr(base)?.into(), self.number(exponent)?.into()).into()
            }
            Kind::Call(Function::Cases, rows) => self.cases(rows, span)?,
            Kind::Call(function, parts) if function.binds(1, 3) => {
                self.binder(*function, parts, span)?
            }
            Kind::Written(construct, parts) => self.written(expr, *construct, parts)?,
            // A counterexample names the sides as they are written.
            Kind::Compare(..) if !self.has_values() && self.context.switches.is_empty() => {
                return expr.rebuilt(|side| Ok(self.expr(side)?.with_written(side)));
            }
            _ => return expr.rebuilt(|child| self.expr(child)),
        };
        resolved.span = span.clone();
        Ok(resolved)
    }

    fn written(&mut self, whole: &Expr, construct: Construct, parts: &[Expr]) -> Read {
        let span = &whole.span;
        match construct {
            Construct::Apply => self.apply(&parts[0], &parts[1..], span),
            Construct::Prime => self.primed(whole, parts),
            Construct::Derivative | Construct::Partial => {
                self.leibniz(whole, &|this| this.expr(&parts[0]))
            }
            Construct::FromLeft | Construct::FromRight => Err(Error::new(
                span.clone(),
                "a side can be named only for the one argument of a function, or for a limit",
            )),
            Construct::Sum | Construct::Product => self.series(construct, parts, span),
            Construct::Operator(function) => self.operator(function, parts, span),
            Construct::Binomial => self.binomial(&parts[0], &parts[1]),
            Construct::Factorial => self.factorial(&parts[0]),
            Construct::Named(function) => {
                let argument = self.expr(&parts[0])?;
                self.spend(4 * argument.size(), span)?;
                Ok(shorthand::expressed(function, &argument))
            }
        }
    }

    /// The value of a letter, if it is an index that has one here.
    pub(super) fn value_of(&mut self, letter: &str) -> Option<Linear> {
        if let Some((_, value)) = self.locals.iter().rfind(|local| local.0 == letter) {
            return value.clone();
        }
        let value = self.context.indices.get(letter).cloned();
        if value.is_some() || self.names.is_index(letter) {
            self.trace.letters.insert(letter.to_owned());
        }
        value
    }

    /// A symbol that is only ever bound, unless `key` declares it.
    pub(super) fn symbol(&mut self, name: &str, key: Option<&str>) -> Expr {
        if !self.store.symbols.contains_key(name) {
            let key = key.map(str::to_owned);
            self.store.symbols.insert(name.to_owned(), key);
        }
        Expr::name(name)
    }

    /// The symbol that stands for a definition while that is taken as a variable.
    pub(super) fn freed(&mut self, definition: &str) -> Expr {
        self.symbol(&format!("{definition}[free]"), None)
    }

    pub(super) fn meaning(&mut self, name: &str, span: &Range<usize>) -> Read<Meaning> {
        let names = self.names;
        let Some(found) = names.find(name, &mut |letter| self.value_of(letter)) else {
            let is_letter = crate::index::is_letter(name);
            if !is_letter && !names.arguments.contains(name) {
                return Err(self.unknown(name, span));
            }
            self.symbol(name, None);
            return Ok(Meaning::Symbol(name.to_owned()));
        };
        if names.spelled_out(found.key) == Some(Role::Symbol) {
            self.symbol(&found.name, Some(found.key));
            self.check_count(span)?;
            return Ok(Meaning::Symbol(found.name));
        }
        let mut context = self.context.clone();
        for (letter, value) in &found.values {
            if *value == Linear::letter(letter) {
                context.indices.remove(letter);
            } else {
                context.indices.insert(letter.clone(), value.clone());
            }
        }
        Ok(Meaning::Definition(Target {
            key: found.key.to_owned(),
            name: found.name,
            own: found.values.into_iter().map(|(letter, _)| letter).collect(),
            context,
        }))
    }

    pub(super) fn check_count(&self, span: &Range<usize>) -> Read<()> {
        let declared = self.library.ends.len() + self.library.templates.len();
        if self.store.symbols.len() + self.store.known.len() <= declared + limits::INSTANCES {
            return Ok(());
        }
        let of = "names that indices and calls bring about";
        Err(Error::past_limit(span.clone(), limits::INSTANCES, of))
    }

    fn unknown(&mut self, name: &str, span: &Range<usize>) -> Error {
        let written = Indexed::of(name, false);
        let wanted = written.substituted(&mut |letter| self.value_of(letter));
        let name = if wanted == written {
            name.to_owned()
        } else {
            wanted.name()
        };
        let error = self.names.undeclared(&name, span.clone());
        if let Some(piece) = self.names.piece_of(&name) {
            return error.help(format!(
                "write `{piece}`, name a side of a knot, or define \"{name}(x)\" as `{piece}(x)`"
            ));
        }
        // `A_{k+1}` has a meaning for some whole k if `A_1` is declared.
        let is_whole = |key: &Indexed| key.indices().any(|index| index.as_whole().is_some());
        let is_generic = Indexed::readings(&name).iter().any(|wanted| {
            wanted
                .letters()
                .any(|letter| self.own.iter().any(|own| own == letter))
                && self
                    .names
                    .family(&wanted.frame)
                    .iter()
                    .any(|(key, indexed)| {
                        is_whole(indexed) || self.library.templates.contains_key(key)
                    })
        });
        if is_generic { error.generic() } else { error }
    }

    fn name(&mut self, name: &str, span: &Range<usize>) -> Read {
        if let Some(value) = self.value_of(name) {
            return self.linear(&value, span);
        }
        match self.meaning(name, span)? {
            Meaning::Symbol(name) => Ok(Expr::name(name)),
            Meaning::Definition(target) => self.definition(&target, span),
        }
    }

    pub(super) fn definition(&mut self, target: &Target, span: &Range<usize>) -> Read {
        if self.is_on(&target.name) {
            return Ok(self.freed(&target.name));
        }
        let instance = self.instance(target, span)?;
        Ok(Expr::name(
            instance
                .as_ref()
                .map_or(&target.name, |instance| &instance.name),
        ))
    }

    /// `None` if it has yet to be made, or if only its name is known.
    pub(super) fn instance(
        &mut self,
        target: &Target,
        span: &Range<usize>,
    ) -> Read<Option<Arc<Instance>>> {
        if !self.library.templates.contains_key(&target.key) {
            return Ok(None);
        }
        let Some(known) = self.store.known.get(target) else {
            self.pending.push((target.clone(), span.clone()));
            return Ok(None);
        };
        let instance = known.clone().map_err(|mut error| {
            error.span = span.clone();
            error
        })?;
        // A key with a letter that is no declared index gives other names only if it uses that letter.
        let is_idle = |letter: &String| {
            !self.names.is_index(letter)
                && target.context.indices.contains_key(letter)
                && !instance.trace.letters.contains(letter)
        };
        if !target.own.is_empty() && target.name != target.key && target.own.iter().all(is_idle) {
            return Err(self.names.undeclared(&target.name, span.clone()));
        }
        self.absorb(target, &instance.trace, span)?;
        Ok(Some(instance))
    }

    /// Takes over what was traced under the context of `target`.
    pub(super) fn absorb(
        &mut self,
        target: &Target,
        trace: &Trace,
        span: &Range<usize>,
    ) -> Read<()> {
        for letter in trace
            .letters
            .iter()
            .filter(|letter| !target.own.contains(letter))
        {
            let runs = self
                .locals
                .iter()
                .any(|local| local.0 == *letter && local.1.is_some());
            let name = &target.name;
            if runs
                && !self.own.contains(letter)
                && !name.contains('_')
                && !self.names.arguments.contains(name)
            {
                let message = format!(
                    "this is ambiguous: `{name}` depends on `{letter}`, and may or may not follow the sum"
                );
                return Err(Error::new(span.clone(), message).help(format!(
                    "define it as `{name}_{letter}`, or sum over another letter"
                )));
            }
            self.trace.letters.insert(letter.clone());
        }
        self.trace.switches.extend(trace.switches.iter().cloned());
        let room = DOUBTS.saturating_sub(self.trace.doubts.len());
        self.trace
            .doubts
            .extend(trace.doubts.iter().take(room).cloned());
        Ok(())
    }
}
