//! The indices in a name, such as the `i+1` and `k-1` of `N_{i+1,k-1}`.

use std::collections::BTreeMap;
use std::fmt;

use crate::alphabet::greek_letter;
use crate::spelling::ENDINGS;

/// A sum of whole multiples of letters, and a multiple of ½: `i+k+1`, `2n`, `i-1/2`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Linear {
    /// No multiple is zero.
    letters: BTreeMap<String, i64>,
    halves: i64,
}

impl Linear {
    pub fn whole(value: i64) -> Self {
        Self {
            letters: BTreeMap::new(),
            halves: value.saturating_mul(2),
        }
    }

    pub fn letter(letter: &str) -> Self {
        Self {
            letters: [(letter.to_owned(), 1)].into(),
            halves: 0,
        }
    }

    pub fn parse(text: &str) -> Option<Self> {
        let mut sum = Self::default();
        let mut rest = text;
        while !rest.is_empty() {
            let sign = if rest.starts_with('-') { -1 } else { 1 };
            rest = rest.strip_prefix(['+', '-']).unwrap_or(rest);
            let (term, after) = rest.split_at(rest.find(['+', '-']).unwrap_or(rest.len()));
            let (digits, tail) = term.split_at(
                term.find(|c: char| !c.is_ascii_digit())
                    .unwrap_or(term.len()),
            );
            if digits.len() > 1 && digits.starts_with('0') {
                return None;
            }
            let count = || digits.parse::<i32>().ok().map(i64::from);
            let term = match tail {
                "" => Self::whole(count()?),
                "/2" => Self {
                    halves: count()?,
                    ..Self::default()
                },
                _ if !is_letter(tail) => return None,
                _ if digits.is_empty() => Self::letter(tail),
                _ => Self::default().plus(count()?, &Self::letter(tail)),
            };
            (sum, rest) = (sum.plus(sign, &term), after);
        }
        (!text.is_empty()).then_some(sum)
    }

    /// This, plus `times` the other.
    pub fn plus(mut self, times: i64, other: &Self) -> Self {
        for (letter, multiple) in &other.letters {
            let own = self.letters.entry(letter.clone()).or_default();
            *own = own.saturating_add(times.saturating_mul(*multiple));
        }
        self.letters.retain(|_, multiple| *multiple != 0);
        self.halves = self
            .halves
            .saturating_add(times.saturating_mul(other.halves));
        self
    }

    /// Its letters, and the rest in halves.
    pub fn split(&self) -> (Self, i64) {
        let letters = self.letters.clone();
        (Self { letters, halves: 0 }, self.halves)
    }

    pub fn is_small(&self) -> bool {
        let mut numbers = self.letters.values().chain([&self.halves]);
        numbers.all(|number| number.unsigned_abs() < 1 << 32)
    }

    pub fn shifted(&self, by: i64) -> Self {
        self.clone().plus(by, &Self::whole(1))
    }

    pub fn as_whole(&self) -> Option<i64> {
        self.constant().filter(|_| self.letters.is_empty())
    }

    /// The part without letters, if it is whole.
    pub fn constant(&self) -> Option<i64> {
        (self.halves % 2 == 0).then_some(self.halves / 2)
    }

    /// For `i`, `i+1` or `i-1/2`: the letter.
    pub fn as_shift(&self) -> Option<&str> {
        match self.letters.first_key_value() {
            Some((letter, 1)) if self.letters.len() == 1 => Some(letter),
            _ => None,
        }
    }

    /// The value that its one letter needs for this to be `value`.
    pub fn solved(&self, value: &Self) -> Option<(&str, Self)> {
        let letter = self.as_shift()?;
        let solution = value.clone().plus(-1, self).plus(1, &Self::letter(letter));
        solution.constant().map(|_| (letter, solution))
    }

    pub fn terms(&self) -> impl Iterator<Item = (&str, i64)> {
        self.letters
            .iter()
            .map(|(letter, multiple)| (letter.as_str(), *multiple))
    }

    /// This with values for some letters, all at once.
    pub fn substituted(&self, value: &mut impl FnMut(&str) -> Option<Self>) -> Self {
        let constant = Self {
            halves: self.halves,
            ..Self::default()
        };
        self.terms().fold(constant, |sum, (letter, multiple)| {
            let value = value(letter).unwrap_or_else(|| Self::letter(letter));
            sum.plus(multiple, &value)
        })
    }
}

impl fmt::Display for Linear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut terms: Vec<_> = self.terms().collect();
        terms.sort_by_key(|(_, multiple)| *multiple < 0);
        let mut text = String::new();
        for (letter, multiple) in terms {
            text += &match multiple {
                1 => format!("+{letter}"),
                -1 => format!("-{letter}"),
                _ => format!("{multiple:+}{letter}"),
            };
        }
        match self.constant() {
            Some(0) if !text.is_empty() => {}
            Some(whole) => text += &format!("{whole:+}"),
            None => text += &format!("{:+}/2", self.halves),
        }
        f.write_str(text.strip_prefix('+').unwrap_or(&text))
    }
}

/// Whether a name is one Latin or Greek letter.
pub(crate) fn is_letter(name: &str) -> bool {
    matches!(name.as_bytes(), [c] if c.is_ascii_alphabetic()) || greek_letter(name).is_some()
}

/// What stands between two commas of a script.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Slot {
    Index(Linear),
    /// Anything else, such as `max` or `+`.
    Label(String),
}

impl Slot {
    pub fn index(&self) -> Option<&Linear> {
        match self {
            Self::Index(index) => Some(index),
            Self::Label(_) => None,
        }
    }
}

/// A canonical name, with the contents of its scripts taken out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Indexed {
    /// Such as `N_{#,#}`. The names of a family have the same frame.
    pub frame: String,
    pub slots: Vec<Slot>,
}

impl Indexed {
    /// The ways to take a name apart. `A_{2i}` may have the index 2i, or the indices 2 and i.
    pub fn readings(name: &str) -> Vec<Self> {
        let (plain, compact) = (Self::of(name, false), Self::of(name, true));
        if plain == compact {
            vec![plain]
        } else {
            vec![plain, compact]
        }
    }

    /// With `compact`, each character of a subscript such as `i0` is an index.
    pub fn of(name: &str, compact: bool) -> Self {
        let mut read = Self::default();
        let mut rest = name;
        while let Some(at) = rest.find(['_', '^']) {
            let ending = ENDINGS.iter().find(|ending| {
                let after = rest[at..].strip_prefix(**ending);
                after.is_some_and(|after| !after.starts_with(char::is_alphanumeric))
            });
            let (before, after) = rest.split_at(at + ending.map_or(1, |ending| ending.len()));
            read.frame += before;
            rest = after;
            if ending.is_some() {
                continue;
            }
            let script;
            (script, rest) = match after.strip_prefix('{') {
                Some(inside) => inside.split_once('}').unwrap_or((inside, "")),
                None => after.split_at(
                    after
                        .find(|c: char| !c.is_ascii_alphanumeric())
                        .unwrap_or(after.len()),
                ),
            };
            read.script(script, compact && before.ends_with('_'));
        }
        read.frame += rest;
        read
    }

    fn script(&mut self, script: &str, compact: bool) {
        let order = script.strip_prefix('(').and_then(|s| s.strip_suffix(')'));
        let inside = order.unwrap_or(script);
        let is_compact = compact
            && (2..=3).contains(&inside.len())
            && inside.bytes().all(|c| c.is_ascii_alphanumeric())
            && !is_letter(inside)
            && !["in", "min", "lim", "lin", "ini"].contains(&inside);
        let parts: Vec<&str> = match is_compact {
            true => (0..inside.len()).map(|at| &inside[at..=at]).collect(),
            false => inside.split(',').collect(),
        };
        let marks = vec!["#"; parts.len()].join(",");
        self.frame += &match order {
            Some(_) => format!("{{({marks})}}"),
            None => format!("{{{marks}}}"),
        };
        self.slots.extend(parts.into_iter().map(|part| {
            Linear::parse(part).map_or_else(|| Slot::Label(part.to_owned()), Slot::Index)
        }));
    }

    pub fn indices(&self) -> impl Iterator<Item = &Linear> {
        self.slots.iter().filter_map(Slot::index)
    }

    pub fn letters(&self) -> impl Iterator<Item = &str> {
        self.indices()
            .flat_map(|index| index.terms().map(|(letter, _)| letter))
    }

    pub fn substituted(&self, value: &mut impl FnMut(&str) -> Option<Linear>) -> Self {
        let slot = |slot: &Slot| match slot {
            Slot::Index(index) => Slot::Index(index.substituted(value)),
            label => label.clone(),
        };
        Self {
            frame: self.frame.clone(),
            slots: self.slots.iter().map(slot).collect(),
        }
    }

    /// The canonical name.
    pub fn name(&self) -> String {
        let is_printed = self.frame.contains([' ', '(', '[', '^']);
        let mut parts = self.frame.split('#');
        let mut name = parts.next().unwrap_or_default().to_owned();
        for (slot, after) in self.slots.iter().zip(parts) {
            let text = match slot {
                Slot::Index(index) => index.to_string(),
                Slot::Label(label) => label.clone(),
            };
            let is_bare = name.ends_with("_{")
                && text.bytes().all(|c| c.is_ascii_alphanumeric())
                && (text.len() == 1 || !is_printed);
            match after.strip_prefix('}').filter(|_| is_bare) {
                Some(after) => {
                    name.pop();
                    name += &(text + after);
                }
                None => name += &(text + after),
            }
        }
        name
    }
}
