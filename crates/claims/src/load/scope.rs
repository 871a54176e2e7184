//! Symbols, definitions and the scheme.

use std::collections::{HashMap, HashSet};

use knotary_engine::{End, Range};
use knotary_notation::{Bound, Expr, Kind, Names, Role};

use super::fields::{Field, Fields};
use super::limits;
use super::loader::{Loader, name};
use super::source::{Fault, Result};
use crate::claim::Bounds;
use crate::scheme::Scheme;

impl Loader<'_> {
    pub(super) fn scope(&mut self, file: &Fields) -> Result<()> {
        let symbols = file.entries_of("symbols", limits::SYMBOLS)?;
        let definitions = file.entries_of("define", limits::ITEMS)?;
        let mut lines = HashMap::new();
        let mut declare = |field: &Field| {
            let name = name(field.key, field.key_span())?;
            match lines.insert(name.clone(), self.source.line(field.key_span().start)) {
                Some(line) => Err(Fault::new(
                    field.key_span(),
                    format!("`{name}` is declared twice: here, and on line {line}"),
                )),
                None => Ok(name),
            }
        };
        let symbol_names: Vec<String> = symbols.iter().map(&mut declare).collect::<Result<_>>()?;
        let defined_names: Vec<String> = definitions
            .iter()
            .map(&mut declare)
            .collect::<Result<_>>()?;

        for name in &symbol_names {
            self.names.declare(name, Role::Symbol);
        }
        let texts: Vec<&str> = definitions
            .iter()
            .map(|field| field.text())
            .collect::<Result<_>>()?;
        self.names
            .define(defined_names.iter().map(String::as_str).zip(texts));
        for (name, field) in symbol_names.into_iter().zip(symbols) {
            let bounds = self.bounds(field)?;
            let ends = [&bounds.range.lower, &bounds.range.upper];
            if let Some(used) = ends
                .into_iter()
                .flatten()
                .find_map(|end| end.value.names().first().copied())
            {
                return Err(field
                    .fault(format!(
                        "the ends of a symbol's range must be numbers, but this one uses `{used}`"
                    ))
                    .help("state it in the claim, under `assume`"));
            }
            self.paper.symbols.push((name.clone(), bounds.text));
            self.paper.scope.symbols.insert(name, bounds.range);
        }
        for (name, field) in defined_names.into_iter().zip(&definitions) {
            let formula = self.read(*field, Names::expression)?;
            self.paper
                .scope
                .definitions
                .insert(name.clone(), formula.expr.clone());
            self.paper.definitions.push((name, formula));
        }
        self.check_order(&definitions)
    }

    pub(super) fn bounds(&mut self, field: Field) -> Result<Bounds> {
        let text = field.text()?;
        let interval = self.parse(field, 0..text.len(), Names::interval)?;
        let end = |bound: Bound| End {
            value: bound.value,
            closed: bound.closed,
        };
        let range = Range {
            lower: interval.lower.map(end),
            upper: interval.upper.map(end),
        };
        Ok(Bounds {
            text: text.to_owned(),
            range,
        })
    }

    /// Refuses cycles, and chains too deep to evaluate. It walks with a stack of its own.
    fn check_order(&self, fields: &[Field]) -> Result<()> {
        let definitions = &self.paper.scope.definitions;
        let uses = |index: usize| -> Vec<usize> {
            definitions[index]
                .names()
                .into_iter()
                .filter_map(|name| definitions.get_index_of(name))
                .collect()
        };
        let mut depths: HashMap<&str, usize> = HashMap::new();
        let mut entered = HashSet::new();
        for start in 0..definitions.len() {
            let mut path = Vec::from_iter(entered.insert(start).then(|| (start, uses(start))));
            while let Some((current, waiting)) = path.last_mut() {
                let current = *current;
                let name = |index: usize| {
                    definitions
                        .get_index(index)
                        .map_or("", |entry| entry.0.as_str())
                };
                let Some(next) = waiting.pop() else {
                    let depth = depth(&definitions[current], &depths);
                    if depth > limits::DEPTH {
                        return Err(Fault::past_limit(
                            fields[current].key_span(),
                            limits::DEPTH,
                            "levels of nesting, counted through definitions",
                        ));
                    }
                    depths.insert(name(current), depth);
                    path.pop();
                    continue;
                };
                if entered.insert(next) {
                    path.push((next, uses(next)));
                } else if !depths.contains_key(name(next)) {
                    let mut cycle: Vec<&str> = path
                        .iter()
                        .map(|step| step.0)
                        .skip_while(|step| *step != next)
                        .map(name)
                        .collect();
                    if cycle.len() > 10 {
                        cycle.splice(5..cycle.len() - 4, ["…"]);
                    }
                    let message = format!(
                        "the definitions form a cycle: {} → {}",
                        cycle.join(" → "),
                        name(next)
                    );
                    return Err(Fault::new(fields[next].key_span(), message));
                }
            }
        }
        Ok(())
    }

    pub(super) fn scheme(&mut self, field: Field) -> Result<()> {
        let keys = [
            "at",
            "numerator",
            "denominator",
            "variable",
            "knot",
            "step",
            "values",
            "slopes",
            "next_slope",
            "parameters",
        ];
        let fields = field.table(&keys)?;
        let numerator = self.formula(fields.require("numerator")?)?.expr;
        let denominator = fields
            .get("denominator")
            .map(|field| self.formula(field))
            .transpose()?;
        let mut roles = HashSet::new();
        let mut role = |field: Field| {
            let name = self.symbol(field.text()?, field.span())?;
            if !roles.insert(name.clone()) {
                return Err(field.fault(format!("`{name}` has two roles in the scheme")));
            }
            Ok(name)
        };
        let variable = role(fields.require("variable")?)?;
        let knot = fields.get("knot").map(&mut role).transpose()?;
        let step = fields.get("step").map(&mut role).transpose()?;
        let mut pair = |field: Field| {
            field
                .pair()
                .and_then(|[left, right]| Ok([role(left)?, role(right)?]))
        };
        let values = pair(fields.require("values")?)?;
        let slopes = fields.get("slopes").map(pair).transpose()?;
        fields.one_of(&["slopes", "next_slope"])?;
        let next_slope = fields.get("next_slope").map(&mut role).transpose()?;
        let parameters = fields
            .list("parameters", limits::LIST)?
            .into_iter()
            .map(role)
            .collect::<Result<_>>()?;

        let is = |end: &Option<End>, value: &str| {
            end.as_ref()
                .and_then(|end| end.value.as_decimal()?.parse::<f64>().ok())
                == value.parse().ok()
        };
        let range = &self.paper.scope.symbols[&variable];
        if !is(&range.lower, "0") || !is(&range.upper, "1") {
            return Err(fields.require("variable")?.fault(format!(
                "the scheme's variable `{variable}` must have the range \"[0, 1]\""
            )));
        }
        self.paper.scheme = Some(Scheme {
            at: fields.prose("at")?,
            numerator,
            denominator: denominator.map_or(Expr::integer(1), |formula| formula.expr),
            ends: [0, 1].map(Expr::integer),
            variable,
            step,
            knot,
            values,
            slopes,
            next_slope,
            parameters,
        });
        Ok(())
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
