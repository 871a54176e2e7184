//! The reading of a whole manuscript as one claim file.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use knotary_claims::{Outcome, Paper, Verdict};
use rayon::prelude::*;

use crate::name::{Family, Name};
use crate::question::writing::{self, Aliases, key, quoted};
use crate::question::{Asks, Case, Question, Swaps, pose};
use crate::reading::{Definition, End, Reading};
use crate::source::{Place, Sources};

pub(crate) enum Item<'a> {
    Claim(&'a Place, &'a Question, &'a Outcome),
    /// A statement as typed, and why it was not checked.
    Skipped(&'a Place, &'a str, &'a str),
}

/// For each definition, a question that needs it, or why it cannot be read.
pub(crate) fn definitions(reading: &Reading) -> Vec<Result<Question, String>> {
    let read = |definition: &Definition| {
        let posed = |text: &str| {
            pose(
                reading,
                definition.statement,
                Asks::Equals,
                [text, ""],
                &Case::default(),
                &Swaps::default(),
            )
        };
        // A recursion or a sum up to n has a meaning only at whole indices.
        let mut whole = definition.key.clone();
        whole
            .name
            .slots
            .iter_mut()
            .filter(|slot| slot.letter.len() == 1)
            .for_each(|slot| {
                *slot = crate::name::Slot {
                    letter: String::new(),
                    offset: 2,
                }
            });
        let mut questions =
            posed(&definition.key.text()).or_else(|why| posed(&whole.text()).map_err(|_| why))?;
        questions
            .pop()
            .ok_or_else(|| "it cannot be read".to_owned())
    };
    reading.definitions.all.par_iter().map(read).collect()
}

fn comment(text: &str) -> String {
    text.replace(|c: char| c.is_control(), " ")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

/// The definitions and symbols of many questions, under names that do not clash.
struct Merger<'a> {
    reading: &'a Reading,
    symbols: BTreeMap<Name, [End; 2]>,
    /// Each key, with its body and its statement.
    definitions: BTreeMap<String, (String, usize)>,
    /// The names that are defined, without their arguments.
    names: BTreeMap<String, String>,
    owners: BTreeMap<Family, usize>,
}

impl Merger<'_> {
    /// Adds a question's definitions, and gives the aliases that they need.
    fn add(&mut self, question: &Question) -> Aliases {
        let (reading, mut aliases) = (self.reading, Aliases::default());
        let head = |key: &str| key.split('(').next().unwrap_or_default().to_owned();
        for _ in 0..crate::limits::DEFINITIONS {
            let clashes = |entry: &&crate::question::Entry| {
                let ((key, body), (name, meaning)) = (
                    aliases.definition(reading, entry),
                    (&entry.definition.key.name, entry.definition.meaning),
                );
                let is_taken = self.symbols.keys().any(|symbol| {
                    symbol.family() == name.family()
                        && (symbol == name || name.running(&reading.lexicon.indices).is_some())
                }) || *self.owners.get(&name.family()).unwrap_or(&meaning)
                    != meaning;
                (is_taken && !aliases.0.contains_key(&meaning))
                    || self
                        .names
                        .get(&head(&key))
                        .is_some_and(|old| *old != key || self.definitions[old].0 != body)
            };
            let mut own = BTreeMap::new();
            let is_second = |entry: &&crate::question::Entry| {
                !aliases.0.contains_key(&entry.definition.meaning)
                    && *own
                        .entry(entry.definition.key.name.family())
                        .or_insert(entry.definition.meaning)
                        != entry.definition.meaning
            };
            let Some(entry) = question
                .entries
                .iter()
                .rfind(clashes)
                .or(question.entries.iter().find(is_second))
            else {
                break;
            };
            let count = reading.definitions.meanings.len();
            aliases
                .0
                .entry(entry.definition.meaning)
                .and_modify(|number| *number += count)
                .or_insert(entry.definition.meaning + 1);
        }
        for entry in &question.entries {
            let (key, body) = aliases.definition(reading, entry);
            if !aliases.0.contains_key(&entry.definition.meaning) {
                self.owners
                    .insert(entry.definition.key.name.family(), entry.definition.meaning);
            }
            self.names.insert(head(&key), key.clone());
            self.definitions
                .entry(key)
                .or_insert((body, entry.definition.statement));
        }
        aliases
    }
}

fn claim(
    reading: &Reading,
    question: &Question,
    outcome: &Outcome,
    aliases: &Aliases,
    shared: &BTreeMap<Name, [End; 2]>,
) -> String {
    let mut question = question.clone();
    for (name, [lower, upper]) in question
        .symbols
        .iter()
        .filter(|(name, ends)| shared[*name] != **ends)
    {
        let sign = |closed: &bool| if *closed { "<=" } else { "<" };
        question.assume.extend(
            lower
                .iter()
                .map(|(end, closed)| format!("{end} {} {}", sign(closed), name.latex())),
        );
        question.assume.extend(
            upper
                .iter()
                .map(|(end, closed)| format!("{} {} {end}", name.latex(), sign(closed))),
        );
    }
    let mut text = format!("[[claim]]\nid = {}\n", quoted(&outcome.claim.id));
    for (key, value) in [("at", &outcome.claim.at), ("note", &outcome.claim.note)] {
        value
            .iter()
            .for_each(|value| _ = writeln!(text, "{key} = {}", quoted(value)));
    }
    text += &writing::claim(reading, &question, aliases);
    text + match outcome.claim.expect {
        Verdict::Proved => "",
        Verdict::Refuted => "expect = 'refuted'\n",
        Verdict::Undecided => "expect = 'undecided'\n",
    }
}

/// The claim file's head and definitions, and the text of each claim.
fn merged(
    reading: &Reading,
    sources: &Sources,
    title: &str,
    definitions: &[&Question],
    claims: &[(&Question, &Outcome)],
) -> (String, Vec<String>) {
    let mut merger = Merger {
        reading,
        symbols: BTreeMap::new(),
        definitions: BTreeMap::new(),
        names: BTreeMap::new(),
        owners: BTreeMap::new(),
    };
    let is_own =
        |name: &Name, question: &Question| question.with.iter().all(|(set, _)| set != name);
    for question in claims
        .iter()
        .map(|claim| claim.0)
        .chain(definitions.iter().copied())
    {
        for (name, ends) in &question.symbols {
            let shared = merger.symbols.entry(name.clone()).or_insert(ends.clone());
            if shared != ends && is_own(name, question) {
                *shared = [None, None];
            }
        }
    }
    let used: BTreeSet<usize> = claims
        .iter()
        .flat_map(|claim| &claim.0.entries)
        .map(|entry| entry.definition.meaning)
        .collect();
    let is_used = |question: &Question| {
        question
            .entries
            .iter()
            .all(|entry| used.contains(&entry.definition.meaning))
    };
    definitions
        .iter()
        .filter(|question| is_used(question))
        .for_each(|question| _ = merger.add(question));
    let aliases: Vec<Aliases> = claims.iter().map(|claim| merger.add(claim.0)).collect();
    definitions
        .iter()
        .filter(|question| !is_used(question))
        .for_each(|question| _ = merger.add(question));
    let mut head = format!(
        "# The reading of {}. Line numbers are the manuscript's.\n",
        comment(sources.name())
    );
    head += &writing::head(reading, title, &merger.symbols);
    let mut lines: Vec<_> = merger.definitions.iter().collect();
    lines.sort_by_key(|(_, (_, statement))| *statement);
    for (name, (body, statement)) in lines {
        _ = writeln!(
            head,
            "{} = {}  # {}",
            key(name),
            quoted(body),
            comment(&sources.cite(&reading.prose.statements[*statement].chain.span()))
        );
    }
    let texts = claims
        .iter()
        .zip(&aliases)
        .map(|((question, outcome), aliases)| {
            claim(reading, question, outcome, aliases, &merger.symbols)
        });
    (head, texts.collect())
}

/// The claim file, and that file loaded. What would keep it from loading is left as a comment.
pub(crate) fn write<'a>(
    reading: &Reading,
    sources: &Sources,
    title: &str,
    definitions: impl Iterator<Item = &'a Question>,
    items: &[Item],
) -> (String, Paper) {
    let definitions: Vec<&Question> = definitions.collect();
    let claims = items.iter().filter_map(|item| match item {
        Item::Claim(_, question, outcome) => Some((*question, *outcome)),
        Item::Skipped(..) => None,
    });
    let claims: Vec<(&Question, &Outcome)> = claims.collect();
    let load = |text: &str| Paper::load(sources.name(), text.as_bytes());
    let tries = [&definitions[..], &[]]
        .into_iter()
        .map(|definitions| merged(reading, sources, title, definitions, &claims));
    let empty = || {
        (
            writing::head(reading, title, &BTreeMap::new()),
            merged(reading, sources, title, &[], &claims).1,
        )
    };
    let (head, texts) = tries
        .into_iter()
        .find(|(head, _)| load(head).is_ok())
        .unwrap_or_else(empty);
    let is_whole = load(&(head.clone() + &texts.concat())).is_ok();
    let (mut file, mut texts) = (head.clone(), texts.into_iter());
    let cite = |place: &Place| {
        if place.file == sources.name() {
            format!("Line {}", place.line)
        } else {
            format!("Line {} of {}", place.line, comment(&place.file))
        }
    };
    for item in items {
        _ = match item {
            Item::Skipped(place, source, why) => writeln!(
                file,
                "\n# {} is not checked: {}\n#   {}",
                cite(place),
                comment(why),
                comment(source)
            ),
            Item::Claim(place, ..) => {
                let text = texts.next().unwrap_or_default();
                match is_whole || load(&format!("{head}{text}")).is_ok() {
                    true => write!(file, "\n# {}\n{text}", cite(place)),
                    false => writeln!(
                        file,
                        "\n# {} cannot stand beside the others:\n# {}",
                        cite(place),
                        text.trim_end().replace('\n', "\n# ")
                    ),
                }
            }
        };
    }
    let paper = load(&file)
        .or_else(|_| load("format = 1\ntitle = ''"))
        .expect("an empty claim file loads");
    (file, paper)
}
