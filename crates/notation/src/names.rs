//! The declared names, and the names that their indices give.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use crate::index::{Indexed, Linear, Slot};
use crate::rewrite::Macros;
use crate::{Error, Expr, Function, Kind};

/// Letters that may always stand for a fixed index, as in `x_n`.
const LAST_INDICES: [&str; 4] = ["n", "N", "m", "M"];
/// Letters that may do so once a key has them in a subscript.
const INDEX_LETTERS: &str = "ijklpqrIJKL";

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A free symbol. Only a symbol can be differentiated by, replaced or quantified.
    Symbol,
    /// A defined formula.
    Formula,
    /// A defined relation.
    Relation,
}

/// The names that formulas may use. All reading starts here.
#[derive(Clone, Debug, Default)]
pub struct Names {
    roles: BTreeMap<String, Role>,
    /// The declared names by their frames, in the order of declaration.
    families: HashMap<String, Vec<(String, Indexed)>>,
    /// The letters that the keys have in their scripts.
    script_letters: BTreeSet<String>,
    /// The letters over which a key stands for a family of names.
    pub(crate) indices: Vec<String>,
    /// The names of each function's arguments.
    pub(crate) functions: HashMap<String, Vec<String>>,
    /// The names of all arguments.
    pub(crate) arguments: BTreeSet<String>,
    /// The most characters in a name such as `Delta x`, which is no single word.
    pub(crate) longest_printed: usize,
    pub(crate) macros: Macros,
}

/// The key that a name comes from.
pub(crate) struct Found<'a> {
    pub key: &'a str,
    /// The canonical name.
    pub name: String,
    /// The value of each letter in the key's scripts.
    pub values: Vec<(String, Linear)>,
}

impl Names {
    /// No names at all.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a name, given in its [canonical spelling](canonical_name), or changes its role.
    pub fn declare(&mut self, name: impl Into<String>, role: Role) {
        let name = name.into();
        if self.roles.insert(name.clone(), role).is_some() {
            return;
        }
        for (number, reading) in Indexed::readings(&name).into_iter().enumerate() {
            if number == 0 {
                self.script_letters
                    .extend(reading.letters().map(str::to_owned));
            }
            if !reading.slots.is_empty() {
                let family = self.families.entry(reading.frame.clone()).or_default();
                family.push((name.clone(), reading));
            }
        }
    }

    /// What a name in canonical spelling stands for, if it is declared.
    pub fn role(&self, name: &str) -> Option<Role> {
        self.spelled_out(name).or_else(|| {
            let found = (!self.indices.is_empty()).then(|| self.find(name, &mut |_| None))??;
            self.spelled_out(found.key)
        })
    }

    /// The role of a name that is a key itself.
    pub(crate) fn spelled_out(&self, name: &str) -> Option<Role> {
        self.roles.get(name).copied()
    }

    pub(crate) fn is_index(&self, letter: &str) -> bool {
        self.indices.iter().any(|index| index == letter)
    }

    /// Whether a letter may stand in the subscript of a name that no key spells out.
    pub(crate) fn may_index(&self, letter: &str) -> bool {
        self.is_index(letter)
            || LAST_INDICES.contains(&letter)
            || (letter.len() == 1
                && INDEX_LETTERS.contains(letter)
                && self.script_letters.contains(letter))
    }

    pub(crate) fn family(&self, frame: &str) -> &[(String, Indexed)] {
        self.families.get(frame).map_or(&[], Vec::as_slice)
    }

    /// The key for a name, once the letters in its scripts have been given a `value`.
    pub(crate) fn find(
        &self,
        name: &str,
        value: &mut impl FnMut(&str) -> Option<Linear>,
    ) -> Option<Found<'_>> {
        let mut readings = Indexed::readings(name);
        let declared = self.roles.get_key_value(name).map(|(key, _)| key.as_str());
        // The letters of `x_max` are no indices, and those of `A_{2i}` are two if a key says so.
        if let [_, compact] = readings.as_slice() {
            if !compact
                .letters()
                .all(|letter| self.may_index(letter) || value(letter).is_some())
            {
                readings.pop();
            } else if compact.letters().next().is_some() && !self.family(&compact.frame).is_empty()
            {
                readings.reverse();
            }
        }
        readings.iter().find_map(|reading| {
            let wanted = reading.substituted(value);
            let family = self.family(&wanted.frame);
            let spelled = declared.filter(|_| wanted == *reading).or_else(|| {
                let (key, _) = family.iter().find(|(_, key)| *key == wanted)?;
                Some(key)
            });
            if let Some(key) = spelled {
                let own = |letter: &str| (letter.to_owned(), Linear::letter(letter));
                return Some(Found {
                    key,
                    name: key.to_owned(),
                    values: wanted.letters().map(own).collect(),
                });
            }
            let (_, key, values) = family
                .iter()
                .filter_map(|(key, pattern)| {
                    let values = self.fit(key, pattern, &wanted)?;
                    Some((self.distance(pattern, &wanted, &values), key, values))
                })
                .min_by_key(|(distance, ..)| *distance)?;
            Some(Found {
                key,
                name: wanted.name(),
                values,
            })
        })
    }

    /// The values of a key's letters that make it the `wanted` name.
    ///
    /// A letter that is no declared index takes only whole numbers, and only in a definition.
    fn fit(&self, key: &str, pattern: &Indexed, wanted: &Indexed) -> Option<Vec<(String, Linear)>> {
        let mut values: Vec<(String, Linear)> = Vec::new();
        for (own, slot) in pattern.slots.iter().zip(&wanted.slots) {
            let solved = own.index().zip(slot.index());
            let Some((letter, value)) = solved.and_then(|(own, index)| own.solved(index)) else {
                (own == slot).then_some(())?;
                continue;
            };
            let fits = match self.is_index(letter) {
                _ if own == slot => true,
                true => value.terms().all(|(letter, _)| self.may_index(letter)),
                false => value.as_whole().is_some() && self.roles[key] != Role::Symbol,
            };
            let clashes = |(other, old): &(String, Linear)| other == letter && *old != value;
            if !fits || values.iter().any(clashes) {
                return None;
            }
            values.push((letter.to_owned(), value));
        }
        Some(values)
    }

    /// Orders the keys that fit a name: `N_{i,0}` goes before `N_{i,k}`, and `f_i` before `f_{i+1}`.
    fn distance(
        &self,
        pattern: &Indexed,
        wanted: &Indexed,
        values: &[(String, Linear)],
    ) -> [usize; 4] {
        let undeclared = values.iter().filter(|(letter, _)| !self.is_index(letter));
        let foreign = |letter: &&str| wanted.letters().all(|other| other != *letter);
        let shifted = |index: &&Linear| index.as_shift().is_some() && index.constant() != Some(0);
        [
            values.len(),
            undeclared.count(),
            pattern.letters().filter(foreign).count(),
            pattern.indices().filter(shifted).count(),
        ]
    }

    /// The keys that a name may come from when its `running` letters have values.
    fn possible_keys<'a>(
        &'a self,
        name: &str,
        running: &'a BTreeSet<String>,
    ) -> impl Iterator<Item = &'a str> + use<'a> {
        let runs = move |letter: &str| running.contains(letter) || self.is_index(letter);
        Indexed::readings(name).into_iter().flat_map(move |name| {
            let may_be = move |(own, slot): (&Slot, &Slot)| {
                own == slot
                    || own.index().zip(slot.index()).is_some_and(|(own, index)| {
                        let mut letters = index.terms().map(|(letter, _)| letter);
                        letters.all(|letter| runs(letter) || self.may_index(letter))
                            && (own.as_shift().is_some()
                                || index.terms().any(|(letter, _)| runs(letter)))
                    })
            };
            let varies = name.letters().any(runs);
            let family = self.family(&name.frame).iter();
            family
                .filter(move |(_, key)| varies && key.slots.iter().zip(&name.slots).all(may_be))
                .map(|(key, _)| key.as_str())
        })
    }

    /// Whether a name has a meaning, at least for some values of the `running` letters.
    pub(crate) fn may_know(&self, name: &str, running: &BTreeSet<String>) -> bool {
        self.find(name, &mut |_| None).is_some()
            || self.possible_keys(name, running).next().is_some()
    }

    /// Whether a bracket after this name holds arguments.
    pub(crate) fn is_function(&self, name: &str, running: &BTreeSet<String>) -> bool {
        if self.functions.is_empty() {
            return false;
        }
        let is_function = |key: &str| self.functions.contains_key(key);
        let found = self.find(name, &mut |_| None).map(|found| found.key);
        match found {
            Some(key) if is_function(key) => true,
            Some(key) if self.roles[key] == Role::Symbol => false,
            // `T_0 = 1` is one of the functions `T_n(x)`.
            Some(_) => Indexed::readings(name).iter().any(|name| {
                let mut family = self.family(&name.frame).iter();
                family.any(|(key, pattern)| {
                    is_function(key) && self.fit(key, pattern, name).is_some()
                })
            }),
            None => self.possible_keys(name, running).any(is_function),
        }
    }

    /// The function `S_i`, for a name `S` that is not declared itself.
    pub(crate) fn piece_of(&self, name: &str) -> Option<&str> {
        if self.roles.contains_key(name) || self.arguments.contains(name) {
            return None;
        }
        self.indices.iter().find_map(|index| {
            let (key, _) = self.functions.get_key_value(&format!("{name}_{index}"))?;
            Some(key.as_str())
        })
    }

    pub(crate) fn undeclared(&self, name: &str, span: Range<usize>) -> Error {
        let error = Error::new(span, format!("`{name}` is not declared"));
        let stem = name.trim_end_matches('\'');
        let indexed = Indexed::of(name, false);
        let relative = self.family(&indexed.frame).iter().find_map(|(_, key)| {
            let is_shift = indexed
                .letters()
                .all(|letter| key.letters().any(|own| own == letter));
            let mut letters = key.indices().filter_map(Linear::as_shift);
            letters.find(|letter| is_shift && !self.is_index(letter))
        });
        error.help(match (self.nearest(name), relative) {
            _ if name == "e" => "for the exponential, write exp(x)".to_owned(),
            _ if matches!(name, "frac" | "left" | "right" | "cdot" | "times") => {
                format!("write `\\{name}` with one backslash, between single quotes")
            }
            _ if stem != name && self.role(stem).is_some() => {
                format!("for a derivative, define `{stem}` with its argument, as in \"{stem}(x)\"; or declare the name")
            }
            (Some(near), Some(letter)) => format!(
                "did you mean `{near}`? With `indices = [\"{letter}\"]` at the top of the file, one key declares its neighbours too"
            ),
            (Some(near), None) => format!("did you mean `{near}`?"),
            _ => "declare it under [symbols] or [define]".to_owned(),
        })
    }

    /// Every name and its role, in alphabetical order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Role)> {
        self.roles.iter().map(|(name, role)| (name.as_str(), *role))
    }

    /// Whether `expr` is true or false, and not a number.
    pub fn is_relation(&self, expr: &Expr) -> bool {
        let head = expr.head();
        head.is_logical()
            || matches!(&head.kind, Kind::Name(name) if self.role(name) == Some(Role::Relation))
    }

    /// The declared name or function that `name` is most likely a slip for.
    pub fn nearest(&self, name: &str) -> Option<&str> {
        let bare = |text: &str| text.replace(['_', '{', '}'], "").to_lowercase();
        let stem = |text: &str| {
            text.split(|c: char| !c.is_ascii_alphabetic())
                .next()
                .map(str::len)
        };
        let (wanted, wanted_stem) = (bare(name), stem(name).map(|end| &name[..end]));
        let functions = Function::all().map(Function::name);
        self.roles
            .keys()
            .map(String::as_str)
            .chain(functions.map(|function| -> &str { function }))
            .filter_map(|known| {
                let distance = strsim::osa_distance(&wanted, &bare(known));
                let same_stem = stem(known).map(|end| &known[..end]) == wanted_stem;
                let near = same_stem || distance <= (wanted.len() + 1) / 3;
                near.then(|| {
                    (
                        (distance, !same_stem, strsim::osa_distance(name, known)),
                        known,
                    )
                })
            })
            .min()
            .map(|(_, known)| known)
    }
}
