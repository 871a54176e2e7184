//! Tries a candidate under each reading that the text allows.

use knotary_claims::{Options, Outcome, Verdict};
use rayon::prelude::*;

use super::cases::{self, Support};
use super::variables;
use crate::question::{Asks, Case, Question, Swaps, pose};
use crate::reading::{Candidate, Definition, Form, Reading};
use crate::source::Sources;
use crate::text::{Text, excerpt};

pub(super) const CONDITION: &str = "it reads as a condition or an equation to solve, not as an identity; `knotary: claim` checks it as one";

/// The share of the step budget for a statement that may be no assertion at all.
pub(super) const SHARE: u64 = 12;
/// The same for an inequality outside a theorem, which is never accused.
const SHARE_OF_A_REMARK: u64 = 60;

/// A question, and its answer.
#[derive(Clone, Debug)]
pub(crate) struct Attempt {
    pub question: Question,
    pub outcome: Outcome,
    /// The part of the manuscript that is the question's printed formula, if it is one.
    pub printed: Option<Text>,
    pub(super) case: Case,
    pub(super) swaps: Swaps,
    pub(super) support: Support,
}

#[derive(Clone, Debug)]
pub(crate) enum State {
    /// With the verdict of its outcome.
    Decided(Box<Attempt>),
    /// It is false under each of these readings. That alone accuses nobody.
    Failed(Vec<Attempt>),
    /// It holds, but only with a definition mended.
    Mended(Box<Attempt>, String),
    Skipped(String),
}

impl State {
    pub(super) fn decided(&self, verdict: Verdict) -> Option<&Attempt> {
        match self {
            Self::Decided(attempt) | Self::Mended(attempt, _)
                if attempt.outcome.decision.verdict == verdict =>
            {
                Some(attempt)
            }
            _ => None,
        }
    }

    pub(super) fn failures(&self) -> &[Attempt] {
        match self {
            Self::Failed(attempts) => attempts,
            _ => &[],
        }
    }
}

pub(crate) struct Judge<'a> {
    pub(super) reading: &'a Reading,
    pub(super) sources: &'a Sources,
    pub(super) options: &'a Options,
    /// One for each candidate.
    pub states: Vec<State>,
    /// Definitions with a slip, each with its statement.
    pub slips: Vec<(usize, Attempt)>,
    /// Those definitions, mended.
    pub(super) mends: Swaps,
    /// Equations for a defined name that are no slip and no identity, so they may define it anew.
    pub(super) rivals: Vec<(usize, Definition)>,
}

impl Judge<'_> {
    /// Gives some candidates new states, all at once.
    pub(super) fn revise(&mut self, state: impl Fn(&Self, usize) -> Option<State> + Sync) {
        let new: Vec<Option<State>> = (0..self.states.len())
            .into_par_iter()
            .with_max_len(1)
            .map(|number| state(self, number))
            .collect();
        for (old, new) in self.states.iter_mut().zip(new) {
            if let Some(new) = new {
                *old = new;
            }
        }
    }

    pub(super) fn cite(&self, statement: usize) -> String {
        self.sources
            .cite(&self.reading.prose.statements[statement].chain.span())
    }

    pub(super) fn ask(&self, question: &Question, repairs: bool) -> Result<Outcome, String> {
        let at = question.at;
        let is_sure = self.reading.prose.statements[at].directed.insists()
            || self
                .reading
                .prose
                .sentence_of(at)
                .is_in(crate::document::Block::Theorem);
        let share = match question.asks {
            _ if is_sure => 2,
            Asks::Holds => SHARE_OF_A_REMARK,
            _ => SHARE,
        };
        self.ask_within(question, repairs, share)
    }

    pub(super) fn ask_within(
        &self,
        question: &Question,
        repairs: bool,
        share: u64,
    ) -> Result<Outcome, String> {
        let mut options = self.options.clone();
        (options.repairs, options.float, options.only) = (repairs, false, None);
        options.budget = (options.budget / share).max(1);
        question.ask(self.reading, &options)
    }

    /// The answers for two formulas in one case: one for each interval that may be meant.
    pub(super) fn attempts(
        &self,
        at: usize,
        asks: Asks,
        texts: [&str; 2],
        (case, support): (&Case, Support),
        swaps: &Swaps,
        asked: &mut Vec<Question>,
    ) -> Result<Vec<Attempt>, String> {
        let mut attempts = Vec::new();
        for question in pose(self.reading, at, asks, texts, case, swaps)? {
            if !asked.iter().any(|old| old.repeats(&question)) {
                let outcome = self.ask(&question, false)?;
                asked.push(question.clone());
                attempts.push(Attempt {
                    question,
                    outcome,
                    printed: None,
                    case: case.clone(),
                    swaps: swaps.clone(),
                    support,
                });
            }
        }
        Ok(attempts)
    }

    /// The mended definitions, and with them the rivals that may be in force.
    pub(super) fn swaps(&self, at: usize) -> Vec<Swaps> {
        let prose = &self.reading.prose;
        let mut rivalled = self.mends.clone();
        for (id, rival) in &self.rivals {
            // A list of coefficients may follow the formula that uses it.
            let is_appended = rival.key.arguments.is_empty()
                && prose.statements[rival.statement].sentence <= prose.statements[at].sentence + 1;
            let is_before = rival.statement < at || (is_appended && rival.statement != at);
            if is_before
                && (prose.statements[rival.statement].doubt.is_none()
                    || prose.sentence_of(rival.statement).part == prose.sentence_of(at).part)
            {
                rivalled.definitions.insert(*id, rival.clone());
            }
        }
        let mut all = vec![
            self.mends.clone(),
            rivalled.clone(),
            Swaps {
                follows: true,
                ..rivalled
            },
        ];
        let is_renewed = self.reading.definitions.meanings.iter().any(|meaning| {
            self.reading
                .definitions
                .meanings
                .iter()
                .filter(|other| other.family == meaning.family)
                .count()
                > 1
        });
        all.truncate(if is_renewed {
            3
        } else if self.rivals.is_empty() {
            1
        } else {
            2
        });
        all
    }

    pub(super) fn try_out(&self, candidate: &Candidate) -> State {
        let at = candidate.statement;
        let asks = match candidate.form {
            Form::Shape => return self.shape(candidate),
            Form::Holds | Form::Range => Asks::Holds,
            Form::Rounded => Asks::Approximates,
            Form::Equal | Form::Instance => Asks::Equals,
        };
        let cases = cases::cases(self.reading, candidate, self.is_asserted(candidate));
        let own = [candidate.right.to_string(), candidate.left.to_string()];
        let mut readings: Vec<([String; 2], Swaps, Option<Support>)> = self
            .swaps(at)
            .into_iter()
            .map(|swaps| (own.clone(), swaps, None))
            .collect();
        let others = variables::exchanged(self.reading, candidate, &readings[readings.len() - 1].1);
        readings.extend(others.into_iter().map(|(texts, swaps, is_called_for)| {
            (
                texts,
                swaps,
                Some(if is_called_for {
                    Support::Near
                } else {
                    Support::Excuse
                }),
            )
        }));
        // After a slip, a chain may find its way back.
        readings.extend(candidate.earlier.iter().rev().take(2).map(|side| {
            (
                [own[0].clone(), side.to_string()],
                self.mends.clone(),
                Some(Support::Stated),
            )
        }));
        let (mut asked, mut failed, mut open, mut unread, mut excuse) =
            (Vec::new(), Vec::new(), None, None, None);
        for (number, (texts, swaps, most)) in readings.iter().enumerate() {
            for (case, support) in cases.iter().filter(|(_, support)| {
                *support != Support::Excuse || (number == 0 && asks != Asks::Holds)
            }) {
                let support = most.map_or(*support, |most| most.max(*support));
                if (support == Support::Excuse && (excuse.is_some() || failed.is_empty()))
                    || (asks == Asks::Holds && open.is_some() && support > Support::Near)
                {
                    continue;
                }
                let attempts = self.attempts(
                    at,
                    asks,
                    [&texts[0], &texts[1]],
                    (case, support),
                    swaps,
                    &mut asked,
                );
                let is_own = most.is_none() && support != Support::Excuse;
                for mut attempt in attempts.unwrap_or_else(|why| {
                    unread = unread
                        .take()
                        .or((number == 0 && support <= Support::Near).then_some(why));
                    Vec::new()
                }) {
                    attempt.printed = (texts[0] == own[0]).then(|| candidate.right.clone());
                    match attempt.outcome.decision.verdict {
                        Verdict::Proved if support == Support::Excuse => {
                            excuse = Some(self.excuse(&attempt))
                        }
                        Verdict::Proved => return State::Decided(attempt.into()),
                        Verdict::Refuted
                            if is_own
                                || (unread.is_some()
                                    && support != Support::Excuse
                                    && texts[0] == own[0]
                                    && failed.is_empty()
                                    && asked.len() == 1) =>
                        {
                            failed.push(attempt)
                        }
                        Verdict::Undecided if is_own && support <= Support::Near => {
                            open = Some(attempt)
                        }
                        _ => {}
                    }
                }
            }
        }
        match (excuse, open, unread) {
            (Some(why), ..) => State::Skipped(why),
            (_, Some(attempt), _) if self.is_asserted(candidate) => State::Decided(attempt.into()),
            (_, Some(_), _) => State::Skipped(CONDITION.to_owned()),
            (.., Some(why))
                if failed.is_empty() || asked.iter().any(|question| question.derived == own[1]) =>
            {
                State::Skipped(why)
            }
            _ if failed.is_empty() => State::Skipped("it cannot be read".to_owned()),
            _ => State::Failed(failed),
        }
    }

    pub(super) fn excuse(&self, attempt: &Attempt) -> String {
        let last = attempt
            .case
            .settings
            .iter()
            .rfind(|id| attempt.question.settings.contains(id));
        match last.map(|id| &self.reading.settings[*id]).filter(|_| attempt.swaps.definitions.len() == self.mends.definitions.len()) {
            Some(setting) => format!(
                "it holds with `{}`, as on {}, but the text does not say that this is still meant; `knotary: assume` says so",
                excerpt(&setting.text),
                self.sources.cite(&setting.span)
            ),
            None => "it holds if its functions are taken in the other variable, but not as they are defined".to_owned(),
        }
    }

    /// An equation for a defined name that is neither true nor a near miss may define it anew.
    pub(super) fn find_rivals(&mut self) {
        let reading = self.reading;
        let rival = |(number, candidate): (usize, &Candidate)| {
            let key = reading
                .lexicon
                .key(&candidate.left)
                .filter(|_| candidate.form == Form::Equal && candidate.earlier.is_empty())?;
            let used = reading.lexicon.uses(&candidate.left).into_iter().next()?;
            let id = *reading
                .behind(&candidate.left, &used, candidate.statement)
                .first()?;
            let old = &reading.definitions.all[id];
            let is_same = key.arguments.len() == old.key.arguments.len()
                && key
                    .arguments
                    .iter()
                    .all(|name| name.is_bare() || old.key.arguments.contains(name));
            let is_general = key.name == old.key.name || key.name.slots.is_empty();
            let is_special = |setting: &crate::reading::Setting| {
                setting.firm.contains(&candidate.statement)
                    && !matches!(setting.given, crate::reading::Given::Bound(..))
            };
            let is_stated = !reading.settings.iter().any(is_special)
                && reading.prose.statements[candidate.statement].mood
                    != crate::prose::Mood::Demanded;
            let is_open = !self.states[number].failures().is_empty()
                && !reading.lexicon.uses(&candidate.right).is_empty();
            (is_same
                && is_general
                && is_stated
                && is_open
                && self.accuse(number).decided(Verdict::Refuted).is_none())
            .then_some(())?;
            let key = crate::reading::Key {
                name: old.key.name.clone(),
                ..key
            };
            Some((
                id,
                Definition {
                    statement: candidate.statement,
                    key,
                    body: candidate.right.clone(),
                    ..old.clone()
                },
            ))
        };
        self.rivals = reading
            .candidates
            .par_iter()
            .enumerate()
            .filter_map(rival)
            .collect();
        self.revise(|judge, number| {
            let first = judge.states[number].failures().first()?;
            judge
                .rivals
                .iter()
                .any(|(id, _)| first.question.uses(*id))
                .then(|| judge.try_out(&reading.candidates[number]))
        });
    }
}
