//! An equation that the text derives from a condition, as a C² system from equal second derivatives.

use knotary_claims::Verdict;

use super::evidence::{LONG, size};
use super::trial::{Attempt, Judge};
use crate::question::{Asks, Case, Question};
use crate::reading::{Candidate, Form};

impl Judge<'_> {
    /// The condition on a function's values that stands just before a candidate.
    fn premise(&self, number: usize) -> Option<&Candidate> {
        let (reading, at) = (self.reading, self.reading.candidates[number].statement);
        let is_near = |other: &usize| {
            let statement = reading.candidates[*other].statement;
            reading.prose.statements[statement].sentence + 2
                >= reading.prose.statements[at].sentence
                && reading.prose.sentence_of(statement).part == reading.prose.sentence_of(at).part
        };
        let is_condition = |other: &usize| {
            let candidate = &reading.candidates[*other];
            let is_value = reading
                .lexicon
                .uses(&candidate.left)
                .first()
                .is_some_and(|used| {
                    !used.arguments.is_empty()
                        && !reading.behind(&candidate.left, used, at).is_empty()
                });
            let is_short = size(&reading.lexicon, &candidate.right) <= 3;
            candidate.statement < at
                && candidate.form == Form::Equal
                && is_value
                && is_short
                && !self.states[*other].failures().is_empty()
        };
        (0..number)
            .rev()
            .take_while(is_near)
            .find(is_condition)
            .map(|other| &reading.candidates[other])
    }

    /// For a long equation after a condition: a slip in it, or that it does follow.
    pub(super) fn consequence(
        &self,
        number: usize,
        failed: &Attempt,
    ) -> Option<Result<Attempt, String>> {
        let (lexicon, candidate) = (&self.reading.lexicon, &self.reading.candidates[number]);
        let is_long = size(lexicon, &candidate.left) + size(lexicon, &candidate.right) >= LONG;
        (candidate.form == Form::Equal && is_long && candidate.earlier.is_empty()).then_some(())?;
        let is_call = |text: &str| {
            lexicon
                .uses(text)
                .iter()
                .any(|used| lexicon.is_call(text, used))
        };
        (!is_call(&candidate.left) && !is_call(&candidate.right)).then_some(())?;
        let premise = self.premise(number)?;
        let sentence =
            |candidate: &Candidate| self.reading.prose.statements[candidate.statement].sentence;
        (sentence(premise) == sentence(candidate) || !self.is_restricted(candidate.statement))
            .then_some(())?;
        let mut case: Case = super::cases::cases(self.reading, candidate, false)
            .swap_remove(2)
            .0;
        case.assume
            .push(format!("{} = {}", &*premise.left, &*premise.right));
        let texts = [&*candidate.right, &*candidate.left];
        let attempt = self
            .attempts(
                candidate.statement,
                Asks::Equals,
                texts,
                (&case, failed.support),
                &failed.swaps,
                &mut Vec::new(),
            )
            .ok()?
            .pop()?;
        let line = self.cite(premise.statement);
        match attempt.outcome.decision.verdict {
            Verdict::Proved => {
                return Some(Err(format!(
                    "it is a condition, not an identity; it does follow from the one on {line}"
                )));
            }
            Verdict::Undecided => return None,
            Verdict::Refuted => {}
        }
        let swapped = Question {
            printed: attempt.question.derived.clone(),
            derived: attempt.question.printed.clone(),
            ..attempt.question.clone()
        };
        let sides = [
            (attempt.question.clone(), &candidate.right),
            (swapped, &candidate.left),
        ];
        let mut slips = sides
            .into_iter()
            .filter(|(_, side)| size(lexicon, side) > 2)
            .map(|(question, side)| {
                let mut slip = self.repaired(&Attempt {
                    question,
                    printed: Some(side.clone()),
                    ..attempt.clone()
                });
                slip.outcome.repairs.retain(|repair| {
                    repair.slips == 1
                        && size(lexicon, side).abs_diff(size(lexicon, &repair.printed.text)) <= 1
                });
                slip
            });
        let slip = slips.find(|slip| !slip.outcome.repairs.is_empty())?;
        Some(Ok(self.explained(
            slip,
            &format!("once it is mended, it follows from the condition on {line}"),
        )))
    }
}
