//! Symbols and definitions.

use std::collections::HashMap;

use knotary_engine::{End, Formula, Range};
use knotary_notation::{Bound, Expr, Glossary, Interval, Kind};

use super::entry::{Entries, Entry};
use super::limits;
use super::loader::Loader;
use super::source::{Fault, Result};
use crate::claim::Bounds;

impl Loader<'_> {
    pub(super) fn scope(&mut self, file: &Entries) -> Result<()> {
        for field in file.list("macros", limits::ITEMS)? {
            let warnings = self.glossary.macros(field.text()?);
            self.warn_of(field, 0, &warnings);
        }
        for field in file.list("indices", limits::LIST)? {
            let declared = self.glossary.index(field.text()?);
            declared.map_err(|error| Fault::of(field.span(), error))?;
        }
        let symbols = file.entries_of("symbols", limits::SYMBOLS)?;
        let mut definitions = file.entries_of("define", limits::ITEMS)?;
        for claim in file.list("claim", limits::ITEMS)? {
            definitions.extend(claim.definition()?);
        }
        let mut names = self.declare(&symbols, &definitions)?;
        let defined = names.split_off(symbols.len());
        for (name, field) in names.into_iter().zip(symbols) {
            self.range(name, field)?;
        }
        let fields: HashMap<&str, Entry> = defined
            .iter()
            .map(String::as_str)
            .zip(definitions)
            .collect();
        for name in &defined {
            self.definition(name, &fields)?;
        }
        self.check_depth(&fields)?;
        for field in file.list("assume", limits::ROWS)? {
            self.read(field, Glossary::assume)?;
        }
        self.paper.scope.adopt(&self.glossary);
        Ok(())
    }

    /// Declares the keys, and gives their canonical names.
    fn declare(&mut self, symbols: &[Entry], definitions: &[Entry]) -> Result<Vec<String>> {
        let mut lines = HashMap::new();
        let mut names = Vec::new();
        for (at, field) in symbols.iter().chain(definitions).enumerate() {
            let name = match at < symbols.len() {
                true => self.glossary.symbol(field.key),
                false => self.glossary.define(field.key, field.text()?),
            };
            let name = name.map_err(|error| Fault::of(field.key_span(), error))?;
            let line = self.source.line(field.key_span().start);
            if let Some(line) = lines.insert(name.clone(), line) {
                let message = format!("`{name}` is declared twice: here, and on line {line}");
                return Err(Fault::new(field.key_span(), message));
            }
            names.push(name);
        }
        Ok(names)
    }

    fn range(&mut self, name: String, field: Entry) -> Result<()> {
        let interval = self.parse(field, 0..field.text()?.len(), Glossary::interval)?;
        let ends = [&interval.lower, &interval.upper];
        if let Some(used) = ends
            .into_iter()
            .flatten()
            .find_map(|end| end.value.names().first().copied())
        {
            let message =
                format!("the ends of a symbol's range must be numbers, but this one uses `{used}`");
            return Err(field
                .fault(message)
                .help("state it under `assume`, in the claim or at the top of the file"));
        }
        self.glossary.restrict(&name, &interval);
        self.paper
            .symbols
            .push((name.clone(), field.text()?.to_owned()));
        self.paper.scope.symbols.insert(name, range(interval));
        Ok(())
    }

    fn definition(&mut self, name: &str, fields: &HashMap<&str, Entry>) -> Result<()> {
        let field = fields[name];
        let read = self.glossary.definition(name).map_err(|error| {
            let span = match error.within() {
                Some((other, Some(span))) => self.place(fields[other], &span),
                Some((other, None)) => fields[other].key_span(),
                None => self.place(field, &error.span),
            };
            Fault::of(span, error)
        })?;
        self.warn_of(field, 0, &read.warnings);
        if self.glossary.is_resolved(name) {
            self.paper
                .scope
                .definitions
                .insert(name.to_owned(), read.value.clone());
        }
        let formula = Formula::new(field.text()?, read.value);
        self.paper.definitions.push((name.to_owned(), formula));
        Ok(())
    }

    pub(super) fn bounds(&mut self, field: Entry) -> Result<Bounds> {
        let text = field.text()?;
        Ok(Bounds {
            text: text.to_owned(),
            range: range(self.parse(field, 0..text.len(), Glossary::interval)?),
        })
    }

    /// Refuses chains of definitions that are too deep to evaluate.
    fn check_depth(&self, fields: &HashMap<&str, Entry>) -> Result<()> {
        let mut depths = HashMap::new();
        for (name, expr) in self.glossary.definitions() {
            let depth = depth(expr, &depths);
            if let Some(field) = fields.get(name).filter(|_| depth > limits::DEPTH) {
                let of = "levels of nesting, counted through definitions";
                return Err(Fault::past_limit(field.key_span(), limits::DEPTH, of));
            }
            depths.insert(name, depth);
        }
        Ok(())
    }
}

fn range(interval: Interval) -> Range {
    let end = |bound: Bound| End {
        value: bound.value,
        closed: bound.closed,
    };
    Range {
        lower: interval.lower.map(end),
        upper: interval.upper.map(end),
    }
}

/// The height of a tree, given those of the definitions that it uses.
fn depth(expr: &Expr, definitions: &HashMap<&str, usize>) -> usize {
    1 + match &expr.kind {
        Kind::Name(name) => definitions.get(name.as_str()).copied().unwrap_or(0),
        _ => expr
            .children()
            .into_iter()
            .map(|child| depth(child, definitions))
            .max()
            .unwrap_or(0),
    }
}
