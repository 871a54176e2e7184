//! Which of a paper's numbered equations, theorems, tables and figures its claim file accounts for.

use std::collections::HashMap;

use crate::paper::Paper;

/// The most numbers in one list.
const LONGEST: usize = 1_000;

/// One numbered thing of a paper, and what in the claim file names it as its place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// Its word under `[paper.contents]`, such as `Eq.` or `Table`.
    pub kind: String,
    /// Its number, such as `4` or `3.12`.
    pub number: String,
    /// Whether it is part of the scheme's definition.
    pub definition: bool,
    /// The claims about it, as indices into [`Paper::claims`].
    pub claims: Vec<usize>,
    /// The notes about it, as indices into [`Paper::notes`].
    pub notes: Vec<usize>,
    /// The figures that draw it, as indices into [`Paper::figures`].
    pub figures: Vec<usize>,
}

impl Coverage {
    /// Whether anything in the file accounts for it.
    pub fn is_covered(&self) -> bool {
        self.definition
            || !(self.claims.is_empty() && self.notes.is_empty() && self.figures.is_empty())
    }
}

impl Paper {
    /// An entry for everything that `[paper.contents]` lists, in its order.
    pub fn coverage(&self) -> Vec<Coverage> {
        let mut entries = Vec::new();
        let mut index = HashMap::new();
        for (kind, numbers) in &self.contents {
            for number in numbers {
                index.insert((stem(kind), number.clone()), entries.len());
                let (kind, number) = (kind.clone(), number.clone());
                entries.push(Coverage {
                    kind,
                    number,
                    definition: false,
                    claims: Vec::new(),
                    notes: Vec::new(),
                    figures: Vec::new(),
                });
            }
        }
        let named = |at: &Option<String>| {
            let places = places(at.as_deref().unwrap_or(""));
            let mut found: Vec<usize> = places
                .iter()
                .filter_map(|place| index.get(place).copied())
                .collect();
            found.sort_unstable();
            found.dedup();
            found
        };
        for entry in self.scheme.iter().flat_map(|scheme| named(&scheme.at)) {
            entries[entry].definition = true;
        }
        for (k, claim) in self.claims.iter().enumerate() {
            named(&claim.at)
                .into_iter()
                .for_each(|entry| entries[entry].claims.push(k));
        }
        for (k, note) in self.notes.iter().enumerate() {
            named(&note.at)
                .into_iter()
                .for_each(|entry| entries[entry].notes.push(k));
        }
        for (k, figure) in self.figures.iter().enumerate() {
            named(&figure.at)
                .into_iter()
                .for_each(|entry| entries[entry].figures.push(k));
        }
        entries
    }
}

/// One spelling for `Eq.`, `Eqs.` and `Equation`, and likewise for other words.
fn stem(word: &str) -> String {
    let word = word.to_lowercase();
    match word.trim_end_matches('.').trim_end_matches('s') {
        "equation" | "eqn" => "eq",
        "figure" => "fig",
        "thm" => "theorem",
        other => other,
    }
    .to_owned()
}

/// The numbers of a list such as `1, 4-6, 3.1-3.18`. `None` if it is malformed or too long.
pub(crate) fn numbers(list: &str) -> Option<Vec<String>> {
    let mut found = Vec::new();
    for item in list.split(',').map(str::trim) {
        match item
            .split_once(['-', '–'])
            .or_else(|| item.split_once(" to "))
        {
            Some((first, last)) => found.extend(between(first.trim(), last.trim())?),
            None if is_number(item) => found.push(item.to_owned()),
            None => return None,
        }
        if found.len() > LONGEST {
            return None;
        }
    }
    Some(found)
}

/// Whether a word is a number such as `4`, `3.12`, `4a` or `A.1`.
fn is_number(word: &str) -> bool {
    word.len() <= 20
        && word.contains(|c: char| c.is_ascii_digit())
        && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '.')
}

/// The numbers from `first` to `last`, which differ in their last part alone.
fn between(first: &str, last: &str) -> Option<Vec<String>> {
    let prefix = first.trim_end_matches(|c: char| c.is_ascii_digit());
    let from: usize = first[prefix.len()..].parse().ok()?;
    let to: usize = last.strip_prefix(prefix)?.parse().ok()?;
    (is_number(first) && to.checked_sub(from)? < LONGEST)
        .then(|| (from..=to).map(|k| format!("{prefix}{k}")).collect())
}

/// The things that a place names: `Theorem 1, Eqs. (8) to (10)`. "After Eq. (4)" is not Eq. (4).
fn places(at: &str) -> Vec<(String, String)> {
    let spaced = at.replace(['-', '–'], " to ");
    let words = spaced.split(|c: char| c.is_whitespace() || ",;()".contains(c));
    let mut found: Vec<(String, String)> = Vec::new();
    let (mut kind, mut previous) = (None, String::new());
    for word in words
        .map(|word| word.trim_end_matches('.'))
        .filter(|word| !word.is_empty())
        .take(LONGEST)
    {
        if is_number(word) {
            let range = found
                .last()
                .filter(|_| previous == "to")
                .and_then(|first| between(&first.1, word));
            let numbers = range.unwrap_or_else(|| vec![word.to_owned()]);
            found.extend(kind.iter().flat_map(|kind: &String| {
                numbers.iter().map(|number| (kind.clone(), number.clone()))
            }));
        } else if word.len() > 1 && !["to", "and"].contains(&word) {
            kind = Some(stem(word)).filter(|_| !["after", "before"].contains(&previous.as_str()));
        }
        previous = word.to_lowercase();
    }
    found
}
