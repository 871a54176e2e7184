//! Puts a statement as a question, under a choice of settings.

use std::collections::{BTreeMap, BTreeSet};

use super::frame::Frame;
use super::model::{Asks, Question, Swaps};
use crate::limits;
use crate::name::{Name, Slot};
use crate::reading::{Given, Reading};
use crate::text::decimal;

/// Signs that an equation may hold only within the ranges of its symbols.
const BRANCHING: [&str; 12] = [
    "|", "vert", "sqrt", "max", "min", "cases", "array", "sgn", "log", r"\ln", "lim", "_+",
];
/// How many values may be given in terms of one another.
const DEPTH: usize = 4;

/// The settings under which a statement is read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Case {
    /// Of two for one name, the later one counts.
    pub settings: Vec<usize>,
    /// Whether knots without a value are 0, 1, 2 and so on.
    pub unit_knots: bool,
    /// Further relations to assume.
    pub assume: Vec<String>,
    /// Whether a symbol that the statement names keeps a number that an earlier sentence gave it.
    pub fills_all: bool,
}

#[derive(Clone)]
struct Poser<'a> {
    reading: &'a Reading,
    case: &'a Case,
    frame: Frame<'a>,
    question: Question,
    /// The names that the statement itself spells out.
    named: BTreeSet<Name>,
    /// The value of the index, in an example.
    instance: Option<i64>,
}

/// The questions that a statement may be: one, or one for each interval of an example.
pub(crate) fn pose(
    reading: &Reading,
    at: usize,
    asks: Asks,
    [printed, derived]: [&str; 2],
    case: &Case,
    swaps: &Swaps,
) -> Result<Vec<Question>, String> {
    let mut frame = Frame::new(reading, swaps, at);
    let mut free = BTreeSet::new();
    let mut is_decimal = false;
    for text in [derived, printed]
        .into_iter()
        .filter(|text| !text.is_empty())
    {
        let (expr, symbols) = frame.read(text)?;
        is_decimal = expr
            .as_decimal()
            .is_some_and(|digits| digits.contains(['.', 'e']) || asks == Asks::Approximates);
        free.extend(symbols);
    }
    if asks == Asks::Approximates && !is_decimal {
        return Err("it is an approximation by something other than a decimal".to_owned());
    }
    let both = format!("{derived} + {printed}");
    let uses = reading.lexicon.uses(&both);
    let question = Question {
        at,
        asks,
        printed: printed.to_owned(),
        derived: derived.to_owned(),
        free,
        ..Question::default()
    };
    let poser = Poser {
        reading,
        case,
        frame,
        question,
        named: uses.into_iter().map(|used| used.name).collect(),
        instance: None,
    };
    let mut questions = Vec::new();
    for instance in poser.instances(&both) {
        let mut question = Poser {
            instance,
            ..poser.clone()
        }
        .finish()?;
        if asks != Asks::Holds {
            question.asks = if is_decimal && question.free.is_empty() {
                Asks::Approximates
            } else {
                Asks::Equals
            };
        }
        questions.push(question);
    }
    let fewest = questions.iter().map(|question| question.free.len()).min();
    questions.retain(|question| Some(question.free.len()) == fewest);
    Ok(questions)
}

impl Poser<'_> {
    fn values(&self) -> impl DoubleEndedIterator<Item = (usize, &Name, &str)> {
        self.case
            .settings
            .iter()
            .filter_map(|id| match &self.reading.settings[*id].given {
                Given::Value(name, value) => Some((*id, name, value.as_str())),
                _ => None,
            })
    }

    /// The intervals of an example on which the statement may be meant.
    fn instances(&self, text: &str) -> Vec<Option<i64>> {
        let lexicon = &self.reading.lexicon;
        let mut found = BTreeSet::new();
        for symbol in &self.question.free {
            let Some(slot) = symbol
                .running(&lexicon.indices)
                .filter(|_| symbol.slots.len() == 1)
            else {
                continue;
            };
            let members = self.values().filter(|(_, name, _)| {
                name.family() == symbol.family() && name.slots[0].letter.is_empty()
            });
            found.extend(members.map(|(_, name, _)| name.slots[0].offset - slot.offset));
        }
        let knot = |index: i64| {
            let wanted = lexicon.knot.as_ref()?.indexed("", index);
            let given = self
                .values()
                .rfind(|(_, name, _)| **name == wanted)
                .and_then(|(.., value)| decimal(value));
            given.or(self
                .case
                .unit_knots
                .then_some((index - lexicon.first) as f64))
        };
        let mut points = Vec::new();
        for used in lexicon.uses(text) {
            let behind = self.reading.behind(text, &used, self.question.at);
            let own = behind
                .first()
                .and_then(|id| self.reading.definitions.all[*id].key.arguments.first());
            if let Some(point) = used
                .arguments
                .first()
                .filter(|_| own.is_some() && own == lexicon.variable.as_ref())
            {
                let point = &text[point.clone()];
                let set = self.values().rfind(|(id, name, _)| {
                    Some(*name) == own && self.is_own(*id) && lexicon.name(point).as_ref() == own
                });
                points.extend(decimal(set.map_or(point, |(.., value)| value)));
            }
        }
        let holds = |index: &i64, point: &f64| {
            knot(*index).is_none_or(|left| left <= *point)
                && knot(index + 1).is_none_or(|right| *point <= right)
        };
        found.retain(|index| points.iter().all(|point| holds(index, point)));
        match found.is_empty() {
            true => vec![None],
            false => found
                .into_iter()
                .take(3 * limits::READINGS)
                .map(Some)
                .collect(),
        }
    }

    /// Whether a setting stands in the statement's own sentence.
    fn is_own(&self, setting: usize) -> bool {
        self.reading.settings[setting].sentence
            == self.reading.prose.statements[self.question.at].sentence
    }

    fn instantiated(&self, name: &Name) -> Name {
        let letters = &self.reading.lexicon.indices;
        self.instance.map_or(name.clone(), |offset| {
            name.at(
                letters,
                &Slot {
                    letter: String::new(),
                    offset,
                },
            )
        })
    }

    /// What the text sets a symbol to, and the setting that does.
    fn given(&self, symbol: &Name) -> Option<(Option<usize>, String)> {
        let Reading {
            lexicon,
            definitions,
            settings,
            variables,
            ..
        } = self.reading;
        let instance = self.instantiated(symbol);
        let is_on_both_sides = || {
            [&self.question.printed, &self.question.derived]
                .iter()
                .all(|side| lexicon.uses(side).iter().any(|used| used.name == *symbol))
        };
        let is_spared = |id: usize| {
            let is_general =
                instance != *symbol || symbol.slots.iter().all(|slot| !slot.letter.is_empty());
            let is_firm = settings[id].firm.contains(&self.question.at)
                && !variables.contains(symbol)
                && instance == *symbol
                && !self
                    .reading
                    .prose
                    .sentence_of(self.question.at)
                    .is_in(crate::document::Block::Example);
            settings[id].is_number
                && !self.is_own(id)
                && (variables.contains(symbol)
                    || (is_general
                        && self.named.contains(symbol)
                        && !is_firm
                        && (!self.case.fills_all || is_on_both_sides())))
        };
        let value = self
            .values()
            .rev()
            .filter(|(id, ..)| !is_spared(*id))
            .find_map(|(id, name, value)| {
                if name == symbol || *name == instance {
                    return Some((Some(id), value.to_owned()));
                }
                let (own, [slot]) = (name.running(&lexicon.indices)?, symbol.slots.as_slice())
                else {
                    return None;
                };
                let names_index = lexicon
                    .uses(value)
                    .iter()
                    .any(|used| used.name.is_bare() && used.name.stem == own.letter);
                let is_general = names_index
                    || !definitions.at_knots.contains(&name.family())
                    || lexicon.uses(value).len() > 1;
                let is_step = lexicon
                    .name(value)
                    .is_some_and(|other| other.family() == name.family());
                let by = Slot {
                    letter: slot.letter.clone(),
                    offset: slot.offset - own.offset,
                };
                let shifted = if is_step {
                    value.to_owned()
                } else {
                    lexicon.shifted(value, std::slice::from_ref(&own.letter), &by)
                };
                (name.family() == symbol.family()
                    && name.slots.len() == 1
                    && is_general
                    && lexicon.name(&shifted).as_ref() != Some(symbol))
                .then_some((Some(id), shifted))
            });
        value.or_else(|| self.spaced(symbol, &instance))
    }

    /// The value that equal steps give a knot, or a step that is a symbol.
    fn spaced(&self, symbol: &Name, instance: &Name) -> Option<(Option<usize>, String)> {
        let lexicon = &self.reading.lexicon;
        let spacing = self.case.settings.iter().rev().find_map(|id| {
            match &self.reading.settings[*id].given {
                Given::Spacing(step) => Some((*id, step.clone())),
                _ => None,
            }
        });
        let is_step = symbol.stem == "h" && symbol.family().0 == "h";
        if is_step && self.case.unit_knots {
            return Some((None, "1".to_owned()));
        }
        let [Slot { letter, offset }] = instance.slots.as_slice() else {
            return None;
        };
        if is_step {
            return spacing
                .filter(|_| *offset != 0)
                .map(|(id, _)| (Some(id), instance.indexed(letter, 0).latex()));
        }
        lexicon.is_knot(symbol).then_some(())?;
        let start = if letter.is_empty() { lexicon.first } else { 0 };
        let knot = |offset: i64| instance.indexed(letter, start + offset).latex();
        match (spacing, offset - start) {
            (Some((id, Some(step))), steps) if steps != 0 => {
                Some((Some(id), format!("{} + ({steps})({step})", knot(0))))
            }
            (_, steps) if self.case.unit_knots => Some((None, steps.to_string())),
            (Some((id, None)), steps) if !(0..=1).contains(&steps) => Some((
                Some(id),
                format!("{} + ({steps})({} - {})", knot(0), knot(1), knot(0)),
            )),
            _ => None,
        }
    }

    /// A symbol's value in terms of symbols that have none, and those symbols.
    fn value(
        &mut self,
        symbol: &Name,
        depth: usize,
    ) -> Result<Option<(String, BTreeSet<Name>)>, String> {
        let Some((setting, text)) = self.given(symbol).filter(|_| depth < DEPTH) else {
            return Ok(None);
        };
        let (_, inner) = self.frame.read(&text).map_err(|why| {
            format!(
                "the value of `{}` is not known, since {why}",
                symbol.latex()
            )
        })?;
        self.question.settings.extend(setting);
        self.question.has_unit_knots |= setting.is_none();
        let (mut pairs, mut free) = (String::new(), BTreeSet::new());
        for name in inner {
            match self.value(&name, depth + 1)? {
                Some(value) if self.reading.lexicon.name(&text).as_ref() == Some(&name) => {
                    return Ok(Some(value));
                }
                Some((value, symbols)) => {
                    pairs += &format!(", {}, {value}", name.latex());
                    free.extend(symbols);
                }
                None => _ = free.insert(name),
            }
        }
        Ok(Some((
            if pairs.is_empty() {
                text
            } else {
                format!("subs({text}{pairs})")
            },
            free,
        )))
    }

    /// The relations that bear on the question, and all symbols that they and it use.
    fn relations(&mut self) -> Result<BTreeSet<Name>, String> {
        let Reading {
            lexicon,
            settings,
            variables,
            ..
        } = self.reading;
        let bodies = self
            .frame
            .entries
            .iter()
            .map(|entry| &*entry.definition.body)
            .chain([self.question.printed.as_str(), &self.question.derived]);
        let is_branching = bodies
            .into_iter()
            .any(|text| BRANCHING.iter().any(|sign| text.contains(sign)))
            || self.question.asks == Asks::Holds;
        let mut symbols = self.question.free.clone();
        for text in &self.case.assume {
            symbols.extend(self.frame.read(text)?.1);
            self.question.assume.push(text.clone());
            self.question.granted.push(text.clone());
        }
        let is_moving = |id: usize| matches!(&settings[id].given, Given::Bound(Some(name), _) if variables.contains(name));
        let has_own_range =
            self.case.settings.iter().any(|id| {
                is_moving(*id) && settings[*id].text.matches(['<', '>', '\\']).count() > 1
            });
        let standing = (0..settings.len()).filter(|id| {
            settings[*id].is_standing
                && is_moving(*id)
                && !has_own_range
                && !self.case.settings.contains(id)
        });
        let ids: Vec<usize> = standing.chain(self.case.settings.iter().copied()).collect();
        let mut shiftable = Vec::new();
        // Twice, since one relation may bring in the symbols of another.
        for id in ids.iter().chain(&ids).copied() {
            let setting = &settings[id];
            let bears = match &setting.given {
                Given::Bound(..) if is_moving(id) => {
                    is_branching
                        && symbols.iter().any(|symbol| {
                            variables.contains(symbol)
                                && setting.families.contains(&symbol.family())
                                && self.given(symbol).is_none()
                        })
                }
                Given::Bound(..) if !is_branching || setting.is_standing => false,
                Given::Bound(..) | Given::Equation => symbols
                    .iter()
                    .any(|symbol| setting.families.contains(&symbol.family())),
                _ => false,
            };
            if !bears || self.question.settings.contains(&id) {
                continue;
            }
            let follows_one = settings.iter().any(|other| {
                other.statement + 1 == setting.statement && other.sentence == setting.sentence
            });
            if follows_one
                && setting.firm.contains(&self.question.at)
                && !setting.is_standing
                && self
                    .reading
                    .prose
                    .lead(setting.statement)
                    .last()
                    .is_some_and(|word| word == "or")
                && !self.reading.prose.statements[setting.statement]
                    .mood
                    .asserts()
            {
                return Err(
                    "its hypotheses are alternatives; `knotary: assume` states one".to_owned(),
                );
            }
            let (_, free) = self.frame.read(&setting.text).map_err(|why| {
                format!(
                    "it may rest on `{}`, and {why}",
                    crate::text::excerpt(&setting.text)
                )
            })?;
            symbols.extend(free);
            self.question.settings.insert(id);
            self.question.assume.push(setting.text.clone());
            shiftable.extend(
                (matches!(setting.given, Given::Bound(..)) && !is_moving(id)).then_some(id),
            );
        }
        for (id, offset) in shiftable.into_iter().flat_map(|id| [(id, -1), (id, 1)]) {
            let Some(letter) = lexicon.indices.first() else {
                break;
            };
            let text = lexicon.shifted(
                &settings[id].text,
                std::slice::from_ref(letter),
                &Slot {
                    letter: letter.clone(),
                    offset,
                },
            );
            let is_new = lexicon
                .uses(&text)
                .iter()
                .any(|used| used.name.running(&lexicon.indices).is_some())
                && !self.question.assume.contains(&text);
            if is_new
                && self
                    .frame
                    .read(&text)
                    .is_ok_and(|(_, free)| free.is_subset(&symbols))
            {
                self.question.assume.push(text);
            }
        }
        Ok(symbols)
    }

    fn finish(mut self) -> Result<Question, String> {
        let symbols = self.relations()?;
        let own = std::mem::take(&mut self.question.free);
        let has_numbered = self
            .question
            .settings
            .iter()
            .any(|id| matches!(self.reading.settings[*id].given, Given::Equation));
        for symbol in symbols {
            let instance = self.instantiated(&symbol);
            let renamed = (has_numbered && instance != symbol)
                .then(|| (instance.latex(), BTreeSet::from([instance])));
            let value = self.value(&symbol, 0)?.or(renamed);
            if own.contains(&symbol) {
                self.question.free.extend(
                    value
                        .as_ref()
                        .map_or(BTreeSet::from([symbol.clone()]), |value| value.1.clone()),
                );
            }
            self.question
                .with
                .extend(value.map(|(text, _)| (symbol, text)));
        }
        let settings = &self.reading.settings;
        let mut symbols = BTreeMap::new();
        for key in &self.frame.symbols {
            let bounds = |id: &usize| matches!(&settings[*id].given, Given::Bound(Some(name), Some(_)) if name.family() == key.family() && (name == key || name.running(&self.reading.lexicon.indices).is_some()));
            let is_overridden = self.question.settings.iter().any(|id| {
                bounds(id)
                    && settings[*id].firm.contains(&self.question.at)
                    && matches!(&settings[*id].given, Given::Bound(_, Some([Some(_), _])))
            });
            let standing = (0..settings.len()).find(|id| {
                settings[*id].is_standing
                    && bounds(id)
                    && !is_overridden
                    && !self.reading.variables.contains(key)
            });
            let ends = standing.and_then(|id| match &settings[id].given {
                Given::Bound(_, ends) => ends.clone(),
                _ => None,
            });
            symbols.insert(key.clone(), ends.unwrap_or_default());
        }
        Ok(Question {
            symbols,
            entries: self.frame.entries,
            ..self.question
        })
    }
}
