//! What a question holds.

use std::collections::{BTreeMap, BTreeSet};

use crate::name::Name;
use crate::reading::{Definition, End};

/// What a question asks of its two formulas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Asks {
    #[default]
    Equals,
    Approximates,
    /// The printed one is a relation, and there is no other.
    Holds,
}

/// Other definitions than the manuscript's own.
#[derive(Clone, Debug, Default)]
pub(crate) struct Swaps {
    /// What stands in place of each of these definitions.
    pub definitions: BTreeMap<usize, Definition>,
    /// Whether earlier definitions follow the later meanings of the names in them.
    pub follows: bool,
}

/// A definition that a question needs.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub id: usize,
    pub definition: Definition,
    /// The statement at which the names in it are looked up.
    pub at: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Question {
    pub at: usize,
    pub asks: Asks,
    pub printed: String,
    pub derived: String,
    pub entries: Vec<Entry>,
    /// The keys of the symbols, with their ranges.
    pub symbols: BTreeMap<Name, [End; 2]>,
    pub with: Vec<(Name, String)>,
    pub assume: Vec<String>,
    /// Those of them that no statement of the text gives.
    pub granted: Vec<String>,
    /// The settings that went into it.
    pub settings: BTreeSet<usize>,
    /// Whether knots that the text does not give were taken to be 0, 1, 2 and so on.
    pub has_unit_knots: bool,
    /// The symbols on which the formulas still depend.
    pub free: BTreeSet<Name>,
}

impl Question {
    /// Whether two questions ask the same.
    pub fn repeats(&self, other: &Self) -> bool {
        let bodies = |question: &Self| -> Vec<String> {
            question
                .entries
                .iter()
                .map(|entry| entry.definition.key.text() + &entry.definition.body)
                .collect()
        };
        (
            &self.printed,
            &self.derived,
            &self.with,
            &self.assume,
            &self.symbols,
        ) == (
            &other.printed,
            &other.derived,
            &other.with,
            &other.assume,
            &other.symbols,
        ) && bodies(self) == bodies(other)
    }

    pub fn uses(&self, definition: usize) -> bool {
        self.entries.iter().any(|entry| entry.id == definition)
    }
}
