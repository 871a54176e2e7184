//! The definitions and symbols behind some formulas.

use std::collections::BTreeSet;

use knotary_notation::{Expr, Glossary};

use super::model::{Entry, Swaps};
use super::writing::{Aliases, own_aliases};
use crate::limits;
use crate::name::Name;
use crate::reading::Reading;
use crate::text::excerpt;

#[derive(Clone)]
pub(super) struct Frame<'a> {
    reading: &'a Reading,
    swaps: &'a Swaps,
    at: usize,
    pub entries: Vec<Entry>,
    pub symbols: BTreeSet<Name>,
    glossary: Glossary,
}

impl<'a> Frame<'a> {
    pub fn new(reading: &'a Reading, swaps: &'a Swaps, at: usize) -> Self {
        let mut glossary = Glossary::new();
        reading
            .lexicon
            .indices
            .iter()
            .for_each(|index| _ = glossary.index(index));
        Self {
            reading,
            swaps,
            at,
            entries: Vec::new(),
            symbols: BTreeSet::new(),
            glossary,
        }
    }

    /// Brings in all that a text needs.
    fn gather(&mut self, text: &str) -> Result<(), String> {
        let Reading {
            lexicon,
            definitions,
            ..
        } = self.reading;
        let (known, mut open) = (
            self.entries.len(),
            vec![(text.to_owned(), self.at, Vec::new())],
        );
        while let Some((text, at, own)) = open.pop() {
            for used in lexicon.uses(&text) {
                let (name, behind) = (&used.name, self.reading.behind(&text, &used, at));
                let is_function = lexicon.is_call(&text, &used)
                    || (lexicon.called.contains(&name.family())
                        && !used.arguments.is_empty()
                        && !definitions.at_knots.contains(&name.family())
                        && !self.reading.variables.contains(name)
                        && name.slots.is_empty());
                if behind.is_empty() && (is_function || used.is_derivative) {
                    return Err(format!(
                        "the function `{}` has no definition that could be read",
                        name.latex()
                    ));
                }
                let is_letter = name.is_bare()
                    && (own.contains(&name.stem) || lexicon.indices.contains(&name.stem));
                if behind.is_empty() && !is_letter {
                    self.declare(name);
                }
                for id in behind {
                    if self.entries.iter().any(|entry| entry.id == id) {
                        continue;
                    }
                    let swapped = self.swaps.definitions.get(&id);
                    let definition = swapped.unwrap_or(&definitions.all[id]).clone();
                    let at = if self.swaps.follows {
                        self.at
                    } else {
                        definition.statement
                    };
                    let arguments: Vec<String> =
                        definition.key.arguments.iter().map(Name::latex).collect();
                    let letters = definition
                        .key
                        .name
                        .slots
                        .iter()
                        .map(|slot| slot.letter.clone())
                        .collect();
                    open.push((
                        format!("{} + {}", &*definition.body, arguments.join(" + ")),
                        at,
                        letters,
                    ));
                    self.entries.push(Entry { id, definition, at });
                }
            }
            if self.entries.len() > limits::DEFINITIONS {
                return Err(format!(
                    "it is past the limit of {} definitions behind one statement",
                    limits::DEFINITIONS
                ));
            }
        }
        let aliases: Aliases = own_aliases(self.reading, &self.entries, self.at);
        for entry in &self.entries[known..] {
            let (key, body) = aliases.definition(self.reading, entry);
            self.glossary
                .define(&key, &body)
                .map_err(|error| error.message)?;
        }
        Ok(())
    }

    fn declare(&mut self, name: &Name) {
        let Reading {
            lexicon,
            definitions,
            prose,
            ..
        } = self.reading;
        let is_defined = definitions
            .meaning(prose, &name.family(), self.at)
            .is_some_and(|meaning| {
                definitions.meanings[meaning].members.iter().any(|id| {
                    definitions.all[*id]
                        .key
                        .name
                        .running(&lexicon.indices)
                        .is_some()
                })
            });
        let generic = lexicon
            .generic
            .get(&name.family())
            .filter(|generic| !is_defined && generic.slots.len() == name.slots.len());
        let is_given = |generic: &&Name| {
            generic.slots.iter().zip(&name.slots).all(|(own, slot)| {
                own == slot
                    || (lexicon.indices.contains(&own.letter)
                        && (slot.letter.is_empty() || "ijklnNmM".contains(&slot.letter)))
            })
        };
        let key = generic.filter(is_given).unwrap_or(name);
        if self.symbols.insert(key.clone()) {
            self.glossary.symbol(&key.text()).ok();
        }
    }

    /// Reads a formula or a relation, and gives it with the symbols on which it depends. If that fails,
    /// nothing has changed.
    pub fn read(&mut self, text: &str) -> Result<(Expr, BTreeSet<Name>), String> {
        let before = self.clone();
        let read = self.gather(text).and_then(|()| {
            let expr = self
                .glossary
                .expression(text)
                .map_err(|error| match error.within() {
                    Some(_) => format!("it cannot be read: {}", error.message),
                    None => format!(
                        "it cannot be read at `{}`: {}",
                        excerpt(text.get(error.span).unwrap_or(text)),
                        error.message
                    ),
                })?;
            let free = self
                .glossary
                .free_symbols(&expr.value)
                .into_iter()
                .map(Name::parse)
                .collect();
            Ok((expr.value, free))
        });
        if read.is_err() {
            *self = before;
        }
        read
    }
}
