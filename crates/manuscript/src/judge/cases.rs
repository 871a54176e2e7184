//! The readings under which a statement is tried, the plainest first.

use std::collections::BTreeSet;

use crate::document::Block;
use crate::limits;
use crate::question::Case;
use crate::reading::{Candidate, Form, Given, Reading};

/// How well the text supports a reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Support {
    /// The text says so, or no setting is needed.
    Stated,
    /// It was set a little earlier, and nothing has taken it back.
    Near,
    /// Numbers from an earlier example or from a table elsewhere fill the gaps.
    Borrowed,
    /// The text does not support it. If the statement holds so, it is neither proved nor accused.
    Excuse,
}

pub(super) fn cases(
    reading: &Reading,
    candidate: &Candidate,
    is_asserted: bool,
) -> Vec<(Case, Support)> {
    let (at, settings) = (candidate.statement, &reading.settings);
    let (statement, sentence) = (&reading.prose.statements[at], reading.prose.sentence_of(at));
    let those = |test: &dyn Fn(usize) -> bool| -> Vec<usize> {
        (0..settings.len()).filter(|id| test(*id)).collect()
    };
    let is_earlier = |id: usize| {
        settings[id].statement < at
            || (settings[id].statement == at
                && (statement.directed.insists() || settings[id].is_worded()))
    };
    let is_firm = |id: usize| settings[id].firm.contains(&at);
    // A theorem or an inequality is about all values, whatever was chosen before it.
    let is_general = sentence.is_in(Block::Theorem)
        || (matches!(candidate.form, Form::Holds | Form::Shape) && !sentence.is_in(Block::Example));
    // So is a formula in the general data, and a condition is not proved by the choice that meets it.
    let uses = [&candidate.left, &candidate.right]
        .map(|side| reading.lexicon.uses(side))
        .concat();
    let running = || {
        uses.iter()
            .filter(|used| {
                used.arguments.is_empty() || !reading.lexicon.called.contains(&used.name.family())
            })
            .filter(|used| used.name.running(&reading.lexicon.indices).is_some())
    };
    let is_worked = sentence.is_in(Block::Example) || sentence.table.is_some();
    let names_data = sentence.table.is_none()
        && running().any(|used| {
            reading.definitions.at_knots.contains(&used.name.family())
                && !reading.lexicon.is_knot(&used.name)
        });
    let is_symbolic = names_data
        || (!is_worked
            && running().any(|used| !reading.closure(&used.name.latex(), at).0.is_empty()));
    let is_datum = |id: usize| {
        settings[id].is_number
            && matches!(&settings[id].given, Given::Value(name, _) if name.slots.first().is_some_and(|slot| slot.letter.is_empty()))
    };
    let fits = |id: usize| {
        let is_alien =
            (names_data && is_datum(id)) || (is_symbolic && settings[id].table.is_some());
        !is_alien && (is_asserted || settings[id].is_number)
    };
    let lingers = |id: usize| {
        at < settings[id].near
            && fits(id)
            && (!is_general
                || matches!(settings[id].given, Given::Bound(..))
                || (!settings[id].is_number && !sentence.is_in(Block::Theorem)))
    };
    let is_near = |id: usize| is_earlier(id) && (is_firm(id) || lingers(id));
    let is_later = |id: usize| is_firm(id) && settings[id].statement > at;
    // What follows the statement in its sentence, the nearest last.
    let mut later = those(&|id| {
        is_later(id)
            && is_asserted
            && (!reading.prose.statements[settings[id].statement]
                .mood
                .asserts()
                || matches!(settings[id].given, Given::Bound(..))
                || settings[id].is_worded())
    });
    later.reverse();
    let ordered = |earlier: Vec<usize>| {
        let (own, older): (Vec<usize>, Vec<usize>) = earlier
            .into_iter()
            .partition(|id| settings[*id].sentence == statement.sentence);
        [older, later.clone(), own].concat()
    };
    let case = |settings: Vec<usize>| Case {
        settings,
        ..Case::default()
    };
    let (firm, near) = (
        ordered(those(&|id| is_earlier(id) && is_firm(id))),
        ordered(those(&is_near)),
    );
    let mut cases = vec![
        (Case::default(), Support::Stated),
        (case(firm.clone()), Support::Stated),
        (case(near.clone()), Support::Near),
    ];
    if !later.is_empty() {
        cases.push((
            case([those(&is_near), later.clone()].concat()),
            Support::Near,
        ));
        cases.push((case(those(&is_near)), Support::Near));
    }
    let is_numeric = is_worked
        || reading.lexicon.uses(&candidate.right).is_empty()
        || near.iter().any(|id| is_datum(*id));
    if is_numeric && !is_general && !is_symbolic {
        let inherited = those(&|id| {
            is_earlier(id)
                && settings[id].is_number
                && !is_near(id)
                && settings[id].table.is_none()
                && reading.prose.sentences[settings[id].sentence]
                    .table
                    .is_none()
        });
        let tables: BTreeSet<usize> = settings
            .iter()
            .filter_map(|setting| setting.table)
            .collect();
        let mut tables = Vec::from_iter(tables);
        tables.sort_by_key(|table| table.abs_diff(statement.sentence));
        let data = tables
            .into_iter()
            .take(3)
            .map(|table| those(&|id| settings[id].table == Some(table)));
        let own: Vec<usize> = near
            .iter()
            .copied()
            .filter(|id| settings[*id].table.is_none())
            .collect();
        let borrowed = [[inherited.clone(), near.clone()].concat()]
            .into_iter()
            .chain(data.map(|data| [inherited.clone(), data, own.clone()].concat()));
        for settings in borrowed {
            cases.push((case(settings.clone()), Support::Borrowed));
            cases.push((
                Case {
                    unit_knots: true,
                    ..case(settings)
                },
                Support::Borrowed,
            ));
        }
    }
    if !statement.directed.insists() && is_asserted {
        cases.extend(
            excuses(reading, at, &firm, &near)
                .into_iter()
                .map(|case| (case, Support::Excuse)),
        );
    }
    cases
}

/// Readings that the writer may have had in mind, though the text does not say so.
fn excuses(reading: &Reading, at: usize, firm: &[usize], near: &[usize]) -> Vec<Case> {
    let (settings, here) = (&reading.settings, reading.prose.statements[at].sentence);
    let section = |sentence: usize| reading.prose.sentences[sentence].section;
    let sets = |id: &usize| {
        !matches!(settings[*id].given, Given::Bound(..))
            && settings[*id].statement != at
            && reading.prose.sentences[settings[*id].sentence]
                .table
                .is_none()
    };
    let is_about = |id: &usize| {
        let sentence = settings[*id].sentence;
        sentence <= here + 1
            && (section(sentence) == section(here)
                || matches!(settings[*id].given, Given::Spacing(_))
                || !settings[*id].is_number)
    };
    let sentences: BTreeSet<usize> = (0..settings.len())
        .filter(sets)
        .filter(is_about)
        .map(|id| settings[id].sentence)
        .collect();
    let mut cases = vec![Case {
        settings: near.to_vec(),
        fills_all: true,
        ..Case::default()
    }];
    for sentence in sentences.into_iter().rev().take(limits::READINGS) {
        let own: Vec<usize> = (0..settings.len())
            .filter(sets)
            .filter(|id| settings[*id].sentence == sentence)
            .collect();
        let is_numbers = own.iter().all(|id| settings[*id].is_number);
        // An example's numbers yield only to other numbers of that example.
        let is_foreign = !is_numbers
            || section(sentence) != section(here)
            || reading.prose.sentences[sentence].block.is_some()
                && reading.prose.sentences[sentence].block != reading.prose.sentences[here].block;
        let base = if near.iter().any(|id| settings[*id].is_number) {
            near
        } else {
            firm
        };
        // What the statement's own sentence sets is beyond doubt.
        let (stated, base): (Vec<usize>, Vec<usize>) = base.iter().partition(|id| {
            (settings[**id].sentence == here && sentence != here)
                || (is_foreign && settings[**id].is_number)
        });
        cases.push(Case {
            settings: [base, own, stated].concat(),
            ..Case::default()
        });
    }
    cases
}
