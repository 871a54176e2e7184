//! Special cases, an example's numbers and ranges, and how far each reaches.

use std::collections::BTreeSet;
use std::ops::Range;

use super::definitions::{Definition, Definitions, passage_end};
use super::lexicon::Lexicon;
use crate::display::{Chain, Sign, has_dots, tuple};
use crate::document::Block;
use crate::name::{Family, Name, Slot};
use crate::prose::{Mood, Prose, Sentence, vocabulary as words};
use crate::text::{Span, Text, decimal};

/// How many sentences a special case may linger after the text has stopped speaking of it.
const LINGERS: usize = 5;

/// The end of a range, and whether it belongs to it.
pub(crate) type End = Option<(String, bool)>;

#[derive(Clone, Debug)]
pub(crate) enum Given {
    /// A symbol's value.
    Value(Name, String),
    /// Equal steps between the knots, of this length if one is given.
    Spacing(Option<String>),
    /// An equation that is solved for no symbol.
    Equation,
    /// An inequality. If it bounds one name, that name; and if by numbers, the two ends.
    Bound(Option<Name>, Option<[End; 2]>),
}

#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub given: Given,
    /// As a relation, or in words.
    pub text: String,
    pub span: Span,
    /// The statement that makes it, or the first one of its sentence.
    pub statement: usize,
    pub sentence: usize,
    /// The statements for which the text says that it holds.
    pub firm: Range<usize>,
    /// Up to this statement it may well still hold.
    pub near: usize,
    pub is_number: bool,
    /// Whether it is a range that holds throughout.
    pub is_standing: bool,
    /// The first sentence of the table of data that gives it.
    pub table: Option<usize>,
    /// The families of the symbols that it restricts.
    pub families: BTreeSet<Family>,
}

const EQUAL_STEPS: &str = "equal steps";

impl Setting {
    /// Whether words alone make it, and no statement.
    pub fn is_worded(&self) -> bool {
        self.text == EQUAL_STEPS
    }
}

pub(super) struct Finder<'a> {
    pub prose: &'a Prose,
    pub lexicon: &'a Lexicon,
    pub definitions: &'a Definitions,
    pub settings: Vec<Setting>,
}

impl Finder<'_> {
    pub fn is_defined(&self, text: &str, at: usize) -> bool {
        !self
            .definitions
            .closure(self.prose, self.lexicon, text, at)
            .0
            .is_empty()
    }

    /// Whether a name is the argument of functions.
    pub fn is_variable(&self, name: &Name) -> bool {
        let is_first = |definition: &Definition| definition.key.arguments.first() == Some(name);
        name.is_bare()
            && (self.lexicon.variable.as_ref() == Some(name)
                || self.definitions.all.iter().any(is_first)
                || self.is_local_variable(name))
    }

    fn is_local_variable(&self, name: &Name) -> bool {
        let moves = |body: &str| {
            self.lexicon
                .uses(body)
                .iter()
                .any(|used| Some(&used.name) == self.lexicon.variable.as_ref())
        };
        self.definitions.all.iter().any(|definition| {
            definition.key.name == *name
                && definition.key.arguments.is_empty()
                && moves(&definition.body)
        })
    }

    fn first_statement(&self, from: usize, test: impl Fn(&Sentence) -> bool) -> usize {
        self.prose
            .sentences
            .iter()
            .skip(from)
            .find(|sentence| test(sentence))
            .map_or(usize::MAX, |sentence| sentence.statements.start)
    }

    /// The statements for which something holds that a sentence sets, and up to which it may.
    fn reach(&self, number: usize, mood: Mood, is_datum: bool) -> (Range<usize>, usize) {
        let sentence = &self.prose.sentences[number];
        let Range { start, end } = sentence.statements;
        let section_end = self.first_statement(number, |other| other.section != sentence.section);
        let part_end = self.first_statement(number, |other| other.part != sentence.part);
        let cancelled = self.first_statement(number + 1, |other| {
            words::GENERALISES.among(&other.words).is_some()
        });
        let block_end = self.first_statement(number, |other| other.block != sentence.block);
        let proof_end = self.first_statement(number, |other| {
            other.block != sentence.block && !other.is_in(Block::Proof)
        });
        let carried = self.first_statement(number + 1, |other| {
            let points_back = other.words.windows(2).take(6).any(|pair| {
                matches!(pair[0].as_str(), "this" | "that" | "these")
                    && matches!(
                        pair[1].as_str(),
                        "case" | "choice" | "assumption" | "assumptions" | "values"
                    )
            });
            !points_back
                && !other
                    .words
                    .first()
                    .is_some_and(|word| words::CARRIES_ON.has(word))
        });
        let firm = match words::LASTS.among(&sentence.words) {
            _ if sentence.is_in(Block::Theorem) => proof_end,
            _ if sentence.table.is_some() => end,
            Some("section") => section_end,
            Some(_) if sentence.says("section") => section_end,
            Some(_) => cancelled,
            None if sentence
                .words
                .windows(2)
                .any(|pair| pair == ["now", "on"] || pair == ["what", "follows"]) =>
            {
                cancelled
            }
            None if mood == Mood::Supposed => carried.min(part_end),
            None if start == end => self
                .first_statement(number, |other| other.paragraph != sentence.paragraph)
                .min(cancelled),
            None => passage_end(self.prose, start).min(cancelled),
        };
        let near = match mood {
            _ if sentence.is_in(Block::Theorem) || sentence.is_in(Block::Proof) => proof_end,
            _ if sentence.is_in(Block::Example) => {
                block_end.max(if is_datum { part_end } else { 0 })
            }
            _ if sentence.block.is_some() => block_end,
            Mood::Supposed if !is_datum => self
                .first_statement(number + LINGERS, |_| true)
                .min(part_end)
                .min(cancelled)
                .min(block_end),
            _ => section_end.min(cancelled),
        };
        (start..firm.max(end), near)
    }

    fn blank(&self, sentence: usize, given: Given, text: String, mood: Mood) -> Setting {
        let is_number = matches!(&given, Given::Value(_, value) | Given::Spacing(Some(value)) if self.lexicon.uses(value).is_empty());
        let is_datum = is_number
            && matches!(&given, Given::Value(name, _) if name.slots.first().is_some_and(|slot| slot.letter.is_empty()));
        // What is merely said, and not chosen, holds no longer than a supposition.
        let is_passing = mood != Mood::Chosen
            && !is_datum
            && words::LASTS
                .among(&self.prose.sentences[sentence].words)
                .is_none();
        let (firm, mut near) = self.reach(
            sentence,
            if is_passing { Mood::Supposed } else { mood },
            is_datum,
        );
        let is_point = matches!(given, Given::Equation)
            && text
                .split('=')
                .next()
                .and_then(|name| self.lexicon.name(name))
                .is_some_and(|name| self.is_variable(&name));
        if (is_point || matches!(given, Given::Bound(..)))
            && mood != Mood::Chosen
            && !self.prose.sentences[sentence].says("let")
        {
            near = 0;
        }
        let statement = firm.start.min(self.prose.statements.len() - 1);
        let free = self
            .definitions
            .closure(self.prose, self.lexicon, &text, statement)
            .1;
        let span = self.prose.statements[statement].chain.span();
        let families = free.iter().map(Name::family).collect();
        Setting {
            given,
            text,
            span,
            statement: firm.start,
            sentence,
            firm,
            near,
            is_number,
            is_standing: false,
            table: None,
            families,
        }
    }

    fn push(&mut self, at: usize, given: Given, text: String) -> &mut Setting {
        let statement = &self.prose.statements[at];
        let blank = self.blank(statement.sentence, given, text, statement.mood);
        self.settings.push(Setting {
            statement: at,
            span: statement.chain.span(),
            ..blank
        });
        let last = self.settings.len() - 1;
        &mut self.settings[last]
    }

    pub fn value(&mut self, at: usize, name: Name, value: &str) -> &mut Setting {
        let text = format!("{} = {value}", name.latex());
        self.push(at, Given::Value(name, value.to_owned()), text)
    }

    /// Whether a name is the length of the general interval.
    fn is_step(&self, text: &str, at: usize) -> bool {
        let is_difference = |text: &str| {
            self.lexicon
                .difference(text)
                .is_some_and(|knot| self.lexicon.is_knot(&knot) && !knot.slots[0].letter.is_empty())
        };
        let is_general = self
            .lexicon
            .name(text)
            .is_some_and(|name| name.slots.iter().all(|slot| !slot.letter.is_empty()));
        let behind = self
            .definitions
            .closure(self.prose, self.lexicon, text, at)
            .0;
        is_difference(text)
            || (is_general
                && matches!(behind[..], [id] if is_difference(&self.definitions.all[id].body)))
    }

    /// Takes an equation as setting a case.
    pub fn equation(&mut self, at: usize, chain: &Chain) {
        let mut sides: Vec<&Text> = chain.sides.iter().filter(|side| !has_dots(side)).collect();
        if sides.len() > 1 && self.lexicon.uses(sides[0]).is_empty() {
            sides.reverse();
        }
        let Some((value, names)) = sides.split_last() else {
            return;
        };
        for side in names {
            let text = format!("{} = {}", &***side, &***value);
            let name = self
                .lexicon
                .name(side)
                .filter(|_| !self.is_defined(side, at));
            let list = tuple(value).or(tuple(&Text::made(
                &format!("({})", &***value),
                value.span(),
            )));
            match (name, list) {
                _ if self.is_step(side, at) => {
                    _ = self.push(
                        at,
                        Given::Spacing((!self.is_step(value, at)).then(|| value.to_string())),
                        text,
                    )
                }
                (Some(name), None)
                    if self.lexicon.is_knot(&name)
                        && self
                            .lexicon
                            .uses(value)
                            .iter()
                            .any(|used| used.name.text() == name.slots[0].letter) =>
                {
                    // `x_i = a + ih` gives the first knot, and the step.
                    let at_index = |offset: i64| {
                        self.lexicon.shifted(
                            value,
                            &[name.slots[0].letter.clone()],
                            &Slot {
                                letter: String::new(),
                                offset: offset - name.slots[0].offset,
                            },
                        )
                    };
                    let (first, step) = (
                        at_index(self.lexicon.first),
                        format!("({}) - ({})", at_index(1), at_index(0)),
                    );
                    self.value(at, name.indexed("", self.lexicon.first), &first);
                    self.push(at, Given::Spacing(Some(step)), text);
                }
                (Some(name), Some(items)) => {
                    let family = (name.family().0, true);
                    for (offset, item) in (self.lexicon.first..).zip(
                        items
                            .iter()
                            .filter(|_| self.definitions.used.contains(&family)),
                    ) {
                        self.value(at, name.indexed("", offset), item);
                    }
                }
                (Some(name), None)
                    if !self
                        .definitions
                        .closure(self.prose, self.lexicon, value, at)
                        .1
                        .contains(&name) =>
                {
                    _ = self.value(at, name, value)
                }
                _ => _ = self.push(at, Given::Equation, text),
            }
        }
    }

    /// Takes `f(0) = 1` for a value at a knot, if the scheme has values `f_i`.
    pub fn sample(&mut self, at: usize) -> Option<()> {
        let (statement, knot) = (&self.prose.statements[at], self.lexicon.knot.clone()?);
        let [left, value] = statement.chain.sides.as_slice() else {
            return None;
        };
        let uses = self.lexicon.uses(left);
        let [used] = uses.as_slice() else { return None };
        let point = &left[used
            .arguments
            .first()
            .filter(|_| !used.is_derivative && used.name.is_bare())?
            .clone()];
        decimal(point).and(decimal(value))?;
        (self
            .definitions
            .at_knots
            .contains(&(used.name.stem.clone(), true))
            && !self.is_defined(left, at))
        .then_some(())?;
        let is_knot = |setting: &&Setting| {
            setting.sentence == statement.sentence
                && matches!(&setting.given, Given::Value(name, _) if self.lexicon.is_knot(name))
        };
        let index = self.lexicon.first + self.settings.iter().filter(is_knot).count() as i64;
        self.value(at, knot.indexed("", index), point);
        self.value(at, used.name.indexed("", index), value);
        Some(())
    }

    /// The one name that a chain bounds, and its ends if they are numbers.
    pub fn bounded(&self, chain: &Chain) -> (Option<Name>, Option<[End; 2]>) {
        let is_constant = |text: &str| self.lexicon.uses(text).is_empty();
        let end = |text: &str, closed: bool| {
            (!text.contains("infty") && !text.contains('∞')).then(|| (text.to_owned(), closed))
        };
        if chain.signs == [Sign::In] {
            let interval = &chain.sides[1];
            let ends = tuple(interval).filter(|ends| {
                ends.len() == 2
                    && ends.iter().all(|end| is_constant(end))
                    && !interval.contains(r"\{")
            });
            let ends = ends.map(|ends| {
                [
                    end(
                        &ends[0],
                        interval.trim_start_matches(r"\left").starts_with('['),
                    ),
                    end(&ends[1], interval.ends_with(']')),
                ]
            });
            return (self.lexicon.name(&chain.sides[0]), ends);
        }
        let middle = if chain.sides.len() == 3 || is_constant(&chain.sides[0]) {
            1
        } else {
            0
        };
        let name = self
            .lexicon
            .name(&chain.sides[middle])
            .filter(|_| chain.sides.len() <= 3);
        let mut ends = [None, None];
        for (at, sign) in chain.signs.iter().enumerate() {
            let other = &chain.sides[if at < middle { at } else { at + 1 }];
            if !sign.is_order() || !is_constant(other) {
                return (name, None);
            }
            let is_lower = matches!(sign, Sign::Less | Sign::AtMost) == (at < middle);
            ends[usize::from(!is_lower)] = end(other, matches!(sign, Sign::AtMost | Sign::AtLeast));
        }
        (name, Some(ends))
    }

    /// Takes an inequality as a range, or as a supposition.
    pub fn bound(&mut self, at: usize, chain: &Chain) {
        let (name, ends) = self.bounded(chain);
        let (statement, sentence) = (&self.prose.statements[at], self.prose.sentence_of(at));
        let is_standing = name.as_ref().is_some_and(|name| {
            let first = self.definitions.first_use.get(&name.family()).map_or(at, |first| *first);
            let defined = self.definitions.all.iter().find(|definition| self.lexicon.uses(&definition.body).iter().any(|used| used.name.family() == name.family()));
            let is_early = [Some(first), defined.map(|definition| definition.statement)].iter().flatten().any(|at| self.prose.sentence_of(*at).part == sentence.part);
            let has_one = |setting: &Setting| setting.is_standing && matches!(&setting.given, Given::Bound(Some(other), _) if other.family() == name.family());
            let is_two_sided = chain.signs == [Sign::In] || chain.sides.len() == 3;
            let is_conditional = ["if", "when", "whenever", "case", "provided", "suppose"].iter().any(|word| sentence.words[..statement.word].iter().any(|own| own == word));
            let is_open_text = sentence.block.is_none() || sentence.is_in(Block::Definition);
            match self.is_variable(name) {
                _ if self.settings.iter().any(has_one) || !statement.directed.is_empty() => false,
                true => is_two_sided && !sentence.is_in(Block::Example),
                false => ends.is_some() && is_early && is_open_text && !is_conditional && !self.is_defined(&name.latex(), at),
            }
        });
        let setting = self.push(at, Given::Bound(name, ends), chain.text());
        setting.is_standing = is_standing;
        if !statement.mood.sets()
            && statement.mood != Mood::Named
            && !sentence.is_in(Block::Theorem)
        {
            (setting.firm, setting.near) = (sentence.statements.clone(), 0);
        }
    }

    /// Reads "the weights a and b are positive" and "positive weights a and b".
    pub fn signed(&mut self, at: usize) {
        let (prose, range) = (self.prose, self.prose.sentence_of(at).statements.clone());
        let is_listed = |at: usize| {
            prose.lead(at).iter().all(|word| word == "and")
                && prose.statements[at - 1].chain.signs.is_empty()
                && prose.statements[at].chain.signs.is_empty()
        };
        let first = (range.start + 1..=at)
            .rfind(|at| !is_listed(*at))
            .unwrap_or(range.start);
        let last = (at + 1..range.end)
            .find(|at| !is_listed(*at))
            .unwrap_or(range.end)
            - 1;
        // "a, b > 0", with the comma outside the formulas.
        let next = prose
            .statements
            .get(last + 1)
            .filter(|_| last + 1 < range.end && prose.lead(last + 1).is_empty())
            .map(|next| &next.chain);
        let side = &prose.statements[at].chain.sides[0];
        if let Some(bound) = next.filter(|next| {
            matches!(next.signs[..], [sign] if sign.is_order()) && decimal(&next.sides[1]).is_some()
        }) && let Some((own, other)) = self
            .lexicon
            .name(side)
            .zip(self.lexicon.name(&bound.sides[0]))
            && own.slots == other.slots
        {
            return self.bound(
                at,
                &Chain {
                    sides: vec![side.clone(), bound.sides[1].clone()],
                    ..bound.clone()
                },
            );
        }
        let (lead, trail) = (prose.lead(first), prose.trail(last));
        let before = &lead[lead.len().saturating_sub(4)..];
        let after = if trail
            .first()
            .is_some_and(|word| ["is", "are", "be"].contains(&word.as_str()))
        {
            &trail[..trail.len().min(5)]
        } else {
            &[]
        };
        let has_noun = before.last().is_some_and(|word| {
            words::GIVENS.has(word)
                || ["numbers", "constants", "positive", "nonnegative", "reals"]
                    .contains(&word.as_str())
        });
        let said = [if has_noun { before } else { &[] }, after]
            .concat()
            .join(" ")
            .replace("non negative", "nonnegative");
        let sign = match said
            .split(' ')
            .find(|word| ["positive", "nonnegative", "not"].contains(word))
        {
            Some("positive") => Sign::Greater,
            Some("nonnegative") => Sign::AtLeast,
            _ => return,
        };
        if self.lexicon.name(side).is_some()
            && (!self.is_defined(side, at) || prose.statements[at].mood.sets())
        {
            self.bound(
                at,
                &Chain {
                    sides: vec![side.clone(), Text::made("0", side.span())],
                    signs: vec![sign],
                    ..Chain::default()
                },
            );
        }
    }

    /// Reads "the knots are equally spaced".
    pub fn spacing(&mut self, number: usize) {
        let sentence = &self.prose.sentences[number];
        let said = sentence.words.iter().enumerate().position(|(at, word)| {
            let near = &sentence.words[at.saturating_sub(3)..sentence.words.len().min(at + 4)];
            words::EVEN.has(word)
                && (words::SPACING.among(near).is_some()
                    || word.starts_with("equi")
                    || word == "uniform")
                && !near.iter().any(|word| {
                    ["non", "not", "unequally", "norm", "bound", "convergence"]
                        .contains(&word.as_str())
                })
        });
        if let Some(at) = said.filter(|_| !self.prose.statements.is_empty()) {
            let mood = if sentence.moods[at] == Mood::Chosen {
                Mood::Chosen
            } else {
                Mood::Supposed
            };
            let setting = self.blank(number, Given::Spacing(None), String::new(), mood);
            self.settings.push(Setting {
                text: EQUAL_STEPS.to_owned(),
                ..setting
            });
        }
    }
}
