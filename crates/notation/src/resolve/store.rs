//! What resolving works from, and what it has made.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use indexmap::IndexMap;

use crate::index::Linear;
use crate::text::Text;
use crate::{Doubt, Error, Expr, Function, Kind, Names};

/// A definition as it was given.
#[derive(Clone, Debug)]
pub(crate) struct Template {
    pub source: String,
    /// Its tree, once all names are known.
    pub text: Option<Arc<Result<Text, Error>>>,
}

/// All that is given, besides the names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Library {
    pub templates: IndexMap<String, Template>,
    /// For each symbol whose range is known, how many ends that has.
    pub ends: BTreeMap<String, usize>,
}

/// What a formula is resolved under.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Context {
    /// The indices that do not stand for themselves.
    pub indices: BTreeMap<String, Linear>,
    /// The definitions that are taken as variables, and the doubts that are taken up.
    pub switches: BTreeSet<String>,
}

/// The parts of its context on which a result hangs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub letters: BTreeSet<String>,
    /// Only those that were on.
    pub switches: BTreeSet<String>,
    pub doubts: BTreeSet<Doubt>,
}

/// A use of a template.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Target {
    pub key: String,
    /// The name with its indices filled in.
    pub name: String,
    /// The letters that the name gives values to. The others come from where it is used.
    pub own: Vec<String>,
    pub context: Context,
}

/// A definition in the core.
#[derive(Debug)]
pub(crate) struct Instance {
    pub name: String,
    pub expr: Expr,
    pub trace: Trace,
    pub free: Symbols,
}

/// Symbols, by their places in [`Store::symbols`].
pub(crate) type Symbols = BTreeSet<usize>;

/// The symbols and definitions that have been needed so far, each after those that it uses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    /// Each with the key that declares it. One without a key is only ever bound.
    pub symbols: IndexMap<String, Option<String>>,
    pub definitions: IndexMap<String, Arc<Instance>>,
    pub known: IndexMap<Target, Result<Arc<Instance>, Error>>,
    /// The operations that have been written out.
    pub written_out: usize,
}

impl Store {
    pub fn symbol(&self, id: usize) -> &str {
        self.symbols.get_index(id).map_or("", |(name, _)| name)
    }

    pub fn depends(&self, expr: &Expr, symbol: &str) -> bool {
        let id = self.symbols.get_index_of(symbol);
        id.is_some_and(|id| self.free(expr).contains(&id))
    }

    /// The symbols on which a tree of the core depends, and those that it quantifies.
    pub fn free(&self, expr: &Expr) -> Symbols {
        let all = |parts: &[&Expr]| parts.iter().flat_map(|part| self.free(part)).collect();
        match &expr.kind {
            Kind::Name(name) => match self.definitions.get(name) {
                Some(instance) => instance.free.clone(),
                None => self.symbols.get_index_of(name).into_iter().collect(),
            },
            Kind::Call(Function::Subs, parts) => {
                let mut free = self.free(&parts[0]);
                let mut values = Vec::new();
                for pair in parts[1..].chunks_exact(2) {
                    if self.free(&pair[0]).iter().any(|id| free.remove(id)) {
                        values.push(&pair[1]);
                    }
                }
                free.extend::<Symbols>(all(&values));
                free
            }
            Kind::Call(Function::Diff | Function::Forall | Function::Exists, _) => {
                all(&expr.children())
            }
            Kind::Call(function, parts) if function.binds(1, parts.len()) => {
                let mut free = &self.free(&parts[0]) - &self.free(&parts[1]);
                free.extend::<Symbols>(all(&expr.children()[2..]));
                free
            }
            _ => all(&expr.children()),
        }
    }

    /// Refuses a symbol that is free in `core`, though it is declared only where it is bound.
    pub fn check_declared(
        &self,
        names: &Names,
        core: &Expr,
        written: &Expr,
        is_allowed: &dyn Fn(&str) -> bool,
    ) -> Result<(), Error> {
        if self.symbols.values().all(Option::is_some) {
            return Ok(());
        }
        let is_loose = |id: &usize| self.symbols[*id].is_none() && !is_allowed(self.symbol(*id));
        let Some(name) = self
            .free(core)
            .into_iter()
            .find(is_loose)
            .map(|id| self.symbol(id))
        else {
            return Ok(());
        };
        let mut span = written.span.clone();
        written.visit(&mut |node| {
            if node.as_name() == Some(name) {
                span = node.span.clone();
            }
        });
        let error = names.undeclared(name, span);
        Err(match () {
            () if names.arguments.contains(name) => error.help("an argument is local to its function: declare it under [symbols] too, or give the function a value"),
            () if names.is_index(name) => error.help(format!("to use an index as a number, declare it under [symbols] too, or give the claim `with = {{ {name} = 2 }}`")),
            () => error,
        })
    }

    /// Calls `visitor` on each node of `expr` and of the definitions behind it.
    pub fn visit<'a>(&'a self, expr: &'a Expr, visitor: &mut impl FnMut(&'a Expr)) {
        let (mut open, mut seen) = (vec![expr], BTreeSet::new());
        while let Some(expr) = open.pop() {
            expr.visit(&mut |node| {
                visitor(node);
                let used = node.as_name().and_then(|name| self.definitions.get(name));
                open.extend(
                    used.filter(|used| seen.insert(&used.name))
                        .map(|used| &used.expr),
                );
            });
        }
    }
}
