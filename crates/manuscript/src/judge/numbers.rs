//! When a computed number, or an example's closed form, is wrong.
//!
//! A number has no near miss. The evidence is that the example's data were read rightly.

use knotary_claims::Verdict;

use super::cases::Support;
use super::evidence::is_rounded;
use super::trial::{Attempt, CONDITION, Judge};
use crate::document::Block;
use crate::prose::{Mood, vocabulary as words};
use crate::question::Question;
use crate::reading::{Candidate, Form, Given};
use crate::text::decimal;

/// Whether a number is off by no more than rounding along the way may explain.
fn is_within_rounding(candidate: &Candidate, attempt: &Attempt) -> bool {
    let question = &attempt.question;
    let places = candidate
        .right
        .split_once('.')
        .map(|(_, places)| places.bytes().take_while(u8::is_ascii_digit).count());
    let exact = attempt
        .outcome
        .decision
        .decimal
        .as_deref()
        .and_then(|exact| decimal(exact.trim_start_matches(['≈', ' ']).trim_end_matches('…')));
    if let (Some(places), Some(printed), Some(exact)) = (places, decimal(&candidate.right), exact) {
        let error = (printed - exact).abs();
        let inputs = question
            .with
            .iter()
            .map(|(_, value)| value.as_str())
            .chain(question.entries.iter().map(|entry| &*entry.definition.body));
        let is_blurred =
            inputs.chain([&*candidate.left]).any(is_rounded) && error < 0.02 * exact.abs();
        if error < 1.6 * 10f64.powi(-(places.min(300) as i32))
            || error < 1e-13 * exact.abs()
            || is_blurred
        {
            return true;
        }
    }
    false
}

impl Judge<'_> {
    fn proofs(&self) -> impl Iterator<Item = &Question> {
        self.states
            .iter()
            .filter_map(|state| Some(&state.decided(Verdict::Proved)?.question))
    }

    /// Whether each number that a question borrows from elsewhere has proved another statement.
    pub(super) fn is_corroborated(&self, question: &Question) -> bool {
        let (prose, at) = (&self.reading.prose, question.at);
        let is_sound = |id: &usize| {
            let (setting, here) = (&self.reading.settings[*id], prose.sentence_of(at));
            let there = &prose.sentences[setting.sentence];
            let is_same_example = there.part == here.part
                && (there.block == here.block
                    || there.block.is_none() && !here.is_in(Block::Example)
                    || here.table.is_some());
            setting.firm.contains(&at)
                || (is_same_example && setting.statement < at && at < setting.near)
                || self.proofs().any(|proof| proof.settings.contains(id))
        };
        let shares_knots = |proof: &Question| {
            proof.has_unit_knots
                && proof.free.len() <= question.free.len() + 3
                && !proof.settings.is_disjoint(&question.settings)
        };
        question.settings.iter().all(is_sound)
            && (!question.has_unit_knots || self.proofs().any(shares_knots))
    }

    /// Why the numbers that a question uses may not be those that the statement means.
    fn staleness(&self, question: &Question) -> Option<String> {
        let (prose, settings, at) = (&self.reading.prose, &self.reading.settings, question.at);
        let here = prose.statements[at].sentence;
        let is_point = |id: &&usize| matches!(&settings[**id].given, Given::Value(name, _) if self.reading.variables.contains(name));
        let last = question
            .settings
            .iter()
            .filter(|id| !is_point(id))
            .map(|id| settings[*id].statement)
            .filter(|last| *last < at)
            .max();
        let Some(last) = last else {
            let word =
                words::CHANGES.among(&prose.sentences[here].words[..prose.statements[at].word]);
            return word
                .filter(|_| !question.entries.is_empty() && question.settings.is_empty())
                .map(|word| format!("its sentence says \"{word}\""));
        };
        let is_confirmed = |proof: &Question| {
            proof
                .settings
                .iter()
                .filter(|id| !is_point(id))
                .eq(question.settings.iter().filter(|id| !is_point(id)))
        };
        let table = prose.sentences[here].table;
        // A statement that holds with the same numbers shows that they were still in force there.
        let confirmed = self
            .proofs()
            .filter(|proof| {
                is_confirmed(proof)
                    && (proof.at < at
                        || (table.is_some() && prose.sentence_of(proof.at).table == table))
            })
            .map(|proof| proof.at)
            .max();
        let last = confirmed.map_or(last, |confirmed| confirmed.max(last));
        if last > at
            || (table.is_some() && prose.sentence_of(last).table == table && confirmed.is_some())
        {
            return None;
        }
        let from = &prose.statements[last];
        let said = (from.sentence..=here).flat_map(|number| {
            let words = &prose.sentences[number].words;
            &words[if number == from.sentence {
                from.word
            } else {
                0
            }..if number == here {
                (prose.statements[at].word + 6)
                    .min(words.len())
                    .max(from.word * usize::from(number == from.sentence))
            } else {
                words.len()
            }]
        });
        let word = said.into_iter().find(|word| words::CHANGES.has(word));
        let demand = (last + 1..at).find(|other| {
            prose.statements[*other].mood == Mood::Demanded
                && prose.statements[*other].chain.is_equation()
        });
        let demand = demand.map(|other| {
            format!(
                "the condition on {} may have changed them",
                self.cite(other)
            )
        });
        word.map(|word| format!("the text says \"{word}\" after it sets them"))
            .or(demand)
    }

    /// Whether a cell stands in a column that is mostly wrong.
    fn is_column_off(&self, candidate: &Candidate) -> bool {
        let at = candidate.statement;
        let table = self.reading.prose.sentence_of(at).table;
        let column = self
            .reading
            .candidates
            .iter()
            .zip(&self.states)
            .filter(|(other, _)| {
                table.is_some()
                    && self.reading.prose.sentence_of(other.statement).table == table
                    && *other.left == *candidate.left
            });
        let (right, wrong): (Vec<_>, Vec<_>) =
            column.partition(|(_, state)| state.decided(Verdict::Proved).is_some());
        wrong.len() > right.len().max(1)
    }

    /// Whether each function behind a question has helped to prove another statement.
    fn is_tested(&self, question: &Question) -> bool {
        question
            .entries
            .iter()
            .filter(|entry| !entry.definition.key.arguments.is_empty())
            .all(|entry| {
                let same = |own: &crate::question::Entry| {
                    own.definition.meaning == entry.definition.meaning
                        && own
                            .definition
                            .statement
                            .abs_diff(entry.definition.statement)
                            < 12
                };
                self.proofs().any(|proof| {
                    proof.entries.iter().any(same) || proof.at == entry.definition.statement
                })
            })
    }

    /// For a statement that gives a number, the attempt that shows it to be wrong or the reason why
    /// none does. Nothing for any other statement.
    pub(super) fn wrong_number(
        &self,
        candidate: &Candidate,
        failed: &[Attempt],
    ) -> Option<Result<Attempt, String>> {
        self.reading
            .lexicon
            .uses(&candidate.right)
            .is_empty()
            .then_some(())?;
        let closed: Vec<&Attempt> = failed
            .iter()
            .filter(|attempt| {
                attempt.question.free.is_empty() || attempt.outcome.decision.decimal.is_some()
            })
            .collect();
        let at = candidate.statement;
        let statement = &self.reading.prose.statements[at];
        let first = closed.first()?;
        let is_zero = decimal(&candidate.right) == Some(0.0);
        let is_sure = statement.mood == Mood::Concluded
            || self.proved_beside(at) > 0
            || statement.chain.signs.len() > 1;
        let is_equation = !first.question.with.is_empty()
            && !self
                .reading
                .lexicon
                .uses(&candidate.left)
                .iter()
                .any(|used| !self.reading.behind(&candidate.left, used, at).is_empty());
        if !self.is_asserted(candidate)
            || is_equation
            || ((statement.follows_demand || is_zero) && !is_sure)
        {
            return Some(Err(CONDITION.to_owned()));
        }
        // A sum that should come to 1 has its slip on the left.
        if let Some(attempt) = self.near_miss(candidate, failed).ok().filter(|_| {
            first.question.settings.is_empty()
                && decimal(&candidate.right).is_some()
                && candidate.right.len() == 1
        }) {
            return Some(Ok(attempt));
        }
        if !first.question.entries.is_empty()
            && first
                .question
                .entries
                .iter()
                .all(|entry| self.reading.lexicon.uses(&entry.definition.body).is_empty())
        {
            return Some(Err("it gives a name another number than before".to_owned()));
        }
        let skip = |why: String| {
            Some(Err(format!(
                "it is not what the numbers that were read give, but {why}; `knotary: with` sets them"
            )))
        };
        let Some(attempt) = closed
            .iter()
            .find(|attempt| self.is_corroborated(&attempt.question))
        else {
            return skip("nothing confirms that they are meant here".to_owned());
        };
        let question = &attempt.question;
        let is_rival = |other: &&&Attempt| {
            other.case.settings == attempt.case.settings
                && other.case.unit_knots == attempt.case.unit_knots
                && other.swaps.definitions.len() == attempt.swaps.definitions.len()
        };
        if let Some(why) = self.staleness(question) {
            return skip(why);
        }
        let attempt = self.repaired(attempt);
        let digits = candidate
            .right
            .trim_start_matches(['-', '0', '.'])
            .bytes()
            .filter(u8::is_ascii_digit)
            .count();
        let is_slip = attempt
            .outcome
            .repairs
            .first()
            .is_some_and(|repair| repair.slips == 1)
            && digits >= 4;
        let is_tested = self.is_tested(question);
        let is_rivalled = self
            .rivals
            .iter()
            .any(|(id, rival)| question.uses(*id) && rival.statement < at);
        let is_backed = self
            .proofs()
            .any(|proof| !proof.settings.is_disjoint(&question.settings));
        if !is_slip
            && (!is_tested
                || (!is_backed && (is_rivalled || closed.iter().filter(is_rival).count() > 2)))
        {
            return skip("no other statement confirms the reading".to_owned());
        }
        if self.is_column_off(candidate) {
            return skip(
                "most of its column is off too, so the table may be of something else".to_owned(),
            );
        }
        if is_within_rounding(candidate, &attempt) {
            return Some(Err(
                "it is off by no more than rounding along the way may explain".to_owned(),
            ));
        }
        Some(Ok(attempt))
    }

    /// An example's function, written out in numbers, that is not what its own sentence's numbers give.
    pub(super) fn wrong_closed_form(
        &self,
        candidate: &Candidate,
        failed: &[Attempt],
    ) -> Option<Attempt> {
        let (reading, at) = (self.reading, candidate.statement);
        let (settings, here) = (&reading.settings, reading.prose.statements[at].sentence);
        (matches!(candidate.form, Form::Equal | Form::Instance)
            && self.is_asserted(candidate)
            && !is_rounded(&candidate.right))
        .then_some(())?;
        let is_closed = |attempt: &&Attempt| {
            let question = &attempt.question;
            question.free.len() == 1
                && question
                    .free
                    .iter()
                    .all(|name| reading.variables.contains(name))
                && reading.lexicon.key(&candidate.left).is_some()
        };
        let attempt = failed
            .iter()
            .filter(is_closed)
            .find(|attempt| self.is_corroborated(&attempt.question))?;
        let question = &attempt.question;
        // A sentence that sets some parameters and not all may speak of another scheme.
        let is_parameter = |id: &&usize| matches!(&settings[**id].given, Given::Value(name, _) if !reading.definitions.at_knots.contains(&name.family()) && !reading.lexicon.is_knot(name));
        let mut sentences = question
            .settings
            .iter()
            .filter(is_parameter)
            .map(|id| settings[*id].sentence);
        let is_together = sentences
            .next()
            .is_none_or(|first| sentences.all(|other| other == first) && here <= first + 1);
        let is_fresh = is_together
            && !reading.prose.sentences[here.saturating_sub(3)..=here]
                .iter()
                .any(|sentence| sentence.cites);
        let is_backed = self
            .proofs()
            .any(|proof| !proof.settings.is_disjoint(&question.settings));
        let is_sure = is_fresh
            && is_backed
            && attempt.support <= Support::Borrowed
            && self.staleness(question).is_none();
        is_sure.then(|| {
            self.explained(
                self.repaired(attempt),
                "the same data prove other statements of the example",
            )
        })
    }
}
