//! The names that an edit may bring in.

use std::collections::HashSet;

use knotary_engine::Scope;
use knotary_notation::{Expr, Glossary, Kind};

use crate::case::Case;
use crate::reader::knows;

/// The most nodes in a definition, written out, that is tried in place of an unrelated name.
const SMALL_DEFINITION: usize = 150;
/// The most names that are tried in an edit.
const CANDIDATES: usize = 64;

/// The letters before a name's subscript or digits.
pub(crate) fn stem(name: &str) -> &str {
    name.split(|c: char| !c.is_ascii_alphabetic())
        .next()
        .unwrap_or(name)
}

/// The scope with the neighbours of the names in `written`, unless it has them all.
pub(crate) fn with_neighbours(
    scope: &Scope,
    glossary: &mut Glossary,
    written: &Expr,
) -> Option<Scope> {
    let neighbours = written
        .names()
        .into_iter()
        .take(CANDIDATES)
        .flat_map(|name| glossary.neighbours(name));
    let neighbours: Vec<Expr> = neighbours.map(Expr::name).collect();
    let resolved: Vec<Expr> = neighbours
        .iter()
        .filter_map(|name| glossary.part(name).ok())
        .collect();
    if resolved.iter().all(|name| knows(scope, name)) {
        return None;
    }
    let mut grown = scope.clone();
    grown.adopt(glossary);
    Some(grown)
}

impl<'a> Case<'a> {
    /// Every name that these use, directly or through definitions.
    fn reached<'e>(&'e self, roots: impl IntoIterator<Item = &'e Expr>) -> HashSet<&'e str> {
        let mut open: Vec<&Expr> = roots.into_iter().collect();
        let mut reached = HashSet::new();
        while let Some(expr) = open.pop() {
            for name in expr.names() {
                if reached.insert(name) {
                    open.extend(self.reader.scope.definitions.get(name));
                }
            }
        }
        reached
    }

    /// The symbols on which either side, or one of `more`, may depend once `with` has been applied.
    pub(crate) fn free_symbols(&self, more: &[Expr]) -> Vec<&'a str> {
        let direct = self.reached([&self.resolved, &self.derived].into_iter().chain(more));
        let replaced = self
            .with
            .iter()
            .filter(|(symbol, _)| direct.contains(symbol.as_str()));
        let brought = self.reached(replaced.map(|(_, value)| value));
        let is_replaced = |symbol: &str| self.with.iter().any(|(name, _)| name == symbol);
        let free = |symbol: &&str| {
            brought.contains(symbol) || (direct.contains(symbol) && !is_replaced(symbol))
        };
        self.reader
            .scope
            .symbols
            .keys()
            .map(String::as_str)
            .filter(free)
            .collect()
    }

    /// Whether `expr`, written out, is free of calculus and fits in `room` nodes.
    fn is_small(&self, expr: &Expr, room: &mut usize) -> bool {
        let Some(left) = room.checked_sub(1) else {
            return false;
        };
        *room = left;
        match &expr.kind {
            Kind::Name(name) => self
                .reader
                .scope
                .definitions
                .get(name)
                .is_none_or(|body| self.is_small(body, room)),
            Kind::Call(function, _) if function.binds(1, 3) => false,
            _ => expr
                .children()
                .into_iter()
                .all(|child| self.is_small(child, room)),
        }
    }

    /// The names that an edit may bring in, the likeliest first.
    pub(crate) fn candidates(&self) -> Vec<String> {
        let (scope, glossary) = (self.reader.scope, self.reader.glossary.borrow());
        let used = self.printed.names();
        let related = |name: &str| used.iter().any(|other| stem(other) == stem(name));
        let free = self.free_symbols(&[]);
        let neighbours: Vec<String> = used
            .iter()
            .flat_map(|name| glossary.neighbours(name))
            .collect();
        // With indices, the scope holds far relatives that other claims have brought about.
        let is_near = |name: &str| {
            glossary.is_key(name)
                || free.contains(&name)
                || neighbours.iter().any(|other| other == name)
        };
        let symbols = scope.symbols.keys().map(String::as_str);
        let mut names = used.clone();
        names.extend(
            symbols.filter(|symbol| is_near(symbol) && (free.contains(symbol) || related(symbol))),
        );
        if !used.is_empty() {
            // To put the derived side itself in place of the printed one would explain nothing.
            let is_derived = |name: &str| matches!(&self.derived.ungrouped().kind, Kind::Name(derived) if derived == name);
            let reached = self.reached([&self.derived]);
            let fits = |(name, body): &(&String, &Expr)| {
                !is_derived(name)
                    && (is_near(name) || reached.contains(name.as_str()))
                    && (related(name) || self.is_small(body, &mut { SMALL_DEFINITION }))
            };
            names.extend(
                scope
                    .definitions
                    .iter()
                    .filter(fits)
                    .map(|(name, _)| name.as_str()),
            );
        }
        names.extend(neighbours.iter().map(String::as_str));
        let mut seen = HashSet::new();
        // A name such as `theta[i-1]` cannot be written.
        names.retain(|name| seen.insert(*name) && (!name.contains('[') || glossary.is_key(name)));
        names
            .into_iter()
            .take(CANDIDATES)
            .map(str::to_owned)
            .collect()
    }
}
