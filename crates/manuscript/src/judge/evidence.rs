//! What it takes to call a failed equation a fault.

use std::ops::Range;

use knotary_claims::{Repair, Verdict};

use super::cases::Support;
use super::trial::{Attempt, CONDITION, Judge, State};
use crate::prose::{Mood, vocabulary as words};
use crate::question::Question;
use crate::reading::{Candidate, Form, Given, Lexicon};
use crate::text::{Text, tokens};

const FAR_OFF: &str = "it is no identity, and no small edit makes it one, so it may be a condition or a special case; `knotary: claim` checks it as it stands, and `knotary: assume` adds a hypothesis";
/// A formula of this many names and numbers is no near miss by chance.
pub(super) const LONG: usize = 10;

/// How many names and numbers a text has.
pub(super) fn size(lexicon: &Lexicon, text: &str) -> usize {
    let uses = lexicon.uses(text);
    let is_digit = |at: usize| {
        text.as_bytes()[at].is_ascii_digit() && !uses.iter().any(|used| used.span.contains(&at))
    };
    uses.len()
        + (0..text.len())
            .filter(|at| is_digit(*at) && (*at == 0 || !is_digit(at - 1)))
            .count()
}

/// How many names a repair takes out or brings in.
fn names_changed(lexicon: &Lexicon, printed: &str, repair: &Repair) -> usize {
    let touched = |text: &str, parts: &[Range<usize>]| {
        lexicon
            .uses(text)
            .iter()
            .filter(|used| {
                parts
                    .iter()
                    .any(|part| part.start < used.span.end && used.span.start < part.end)
            })
            .count()
    };
    touched(printed, &repair.removed).max(touched(&repair.printed.text, &repair.added))
}

fn letters(text: &str) -> Vec<&str> {
    let is_layout = |token: &&str| {
        matches!(
            *token,
            " " | "{" | "}" | r"\left" | r"\right" | "(" | ")" | "[" | "]"
        )
    };
    let mut letters: Vec<&str> = tokens(text)
        .map(|(_, token)| token)
        .filter(|token| !is_layout(token))
        .collect();
    letters.sort_unstable();
    letters
}

/// Whether a text has a decimal that looks rounded.
pub(super) fn is_rounded(text: &str) -> bool {
    text.split('.').skip(1).any(|rest| {
        let digits =
            rest[..rest.bytes().take_while(u8::is_ascii_digit).count()].trim_end_matches('0');
        digits.len() > 1 && !digits.ends_with("25") && !digits.ends_with("75") && digits != "05"
    })
}

impl Judge<'_> {
    /// Whether the sentence puts a candidate forward as true.
    pub(super) fn is_asserted(&self, candidate: &Candidate) -> bool {
        let statement = &self.reading.prose.statements[candidate.statement];
        let is_first_link = statement.chain.sides[0].span().start == candidate.left.span().start;
        let is_key = self.reading.lexicon.key(&candidate.left).is_some();
        // Whatever the first link of a chain is, the later ones work out its value.
        let works_out = !is_first_link
            && statement.chain.signs.len() > 1
            && candidate.form != Form::Holds
            && candidate.right.trim() != "0"
            && self.reading.lexicon.key(&candidate.right).is_none()
            && statement.mood != Mood::Supposed;
        statement.directed.insists()
            || statement.mood.asserts()
            || works_out
            || (statement.mood == Mood::Named && !is_key)
    }

    /// How many other statements of its sentence are proved.
    pub(super) fn proved_beside(&self, at: usize) -> usize {
        let sentence = self.reading.prose.sentence_of(at);
        let beside = self
            .reading
            .candidates
            .iter()
            .zip(&self.states)
            .filter(|(other, _)| sentence.statements.contains(&other.statement));
        beside
            .filter(|(_, state)| state.decided(Verdict::Proved).is_some())
            .count()
    }

    /// Why nothing may be held against a statement, whatever comes of it.
    pub(super) fn immunity(&self, at: usize, question: &Question) -> Option<String> {
        let statement = &self.reading.prose.statements[at];
        let shaky = question
            .entries
            .iter()
            .find(|entry| entry.definition.is_shaky);
        match (&statement.doubt, shaky) {
            (Some(doubt), _) => Some(format!(
                "it does not follow from the definitions, but {doubt}; `knotary: claim` checks it all the same"
            )),
            _ if statement.chain.is_damaged => Some(
                "it does not hold as read, but its layout leaves doubt where it starts or ends"
                    .to_owned(),
            ),
            (_, Some(entry)) => Some(format!(
                "it does not hold as read, but the definition on {} may not have been read whole",
                self.cite(entry.definition.statement)
            )),
            _ => None,
        }
    }

    /// The state of a candidate that failed under every reading.
    pub(super) fn accuse(&self, number: usize) -> State {
        let (candidate, failed) = (
            &self.reading.candidates[number],
            self.states[number].failures(),
        );
        let statement = &self.reading.prose.statements[candidate.statement];
        let fullest = failed
            .iter()
            .rfind(|attempt| attempt.support <= Support::Near)
            .unwrap_or(&failed[0]);
        let accused = match (
            candidate.form,
            self.immunity(candidate.statement, &fullest.question),
        ) {
            (Form::Range, _) => {
                Ok(self.explained(fullest.clone(), "its lower end lies above its upper end"))
            }
            _ if statement.directed.insists() => Ok(self
                .near_miss(candidate, failed)
                .unwrap_or_else(|_| self.repaired(fullest))),
            (_, Some(why)) => Err(why),
            (Form::Holds | Form::Shape, _) => self.counterexample(candidate, fullest),
            _ => self.wrong_number(candidate, failed).unwrap_or_else(|| {
                self.near_miss(candidate, failed).or_else(|why| {
                    self.wrong_closed_form(candidate, failed)
                        .map(Ok)
                        .or_else(|| self.consequence(number, fullest))
                        .unwrap_or(Err(why))
                })
            }),
        };
        accused.map_or_else(State::Skipped, |attempt| State::Decided(attempt.into()))
    }

    pub(super) fn explained(&self, mut attempt: Attempt, note: &str) -> Attempt {
        attempt.outcome.claim.note = Some(note.to_owned());
        attempt
    }

    /// The attempt again, with a search for repairs.
    pub(super) fn repaired(&self, attempt: &Attempt) -> Attempt {
        let outcome = self
            .ask(&attempt.question, true)
            .ok()
            .filter(|outcome| outcome.decision.verdict == Verdict::Refuted);
        Attempt {
            outcome: outcome.unwrap_or_else(|| attempt.outcome.clone()),
            ..attempt.clone()
        }
    }

    /// Whether the words near a statement speak of a case that no formula of theirs states.
    pub(super) fn is_restricted(&self, at: usize) -> bool {
        let (prose, here) = (
            &self.reading.prose,
            self.reading.prose.statements[at].sentence,
        );
        let is_read = |number: usize| {
            self.reading.settings.iter().any(|setting| {
                setting.sentence == number && !matches!(setting.given, Given::Bound(..))
            })
        };
        let is_carried = self.reading.settings.iter().any(|setting| {
            setting.firm.contains(&at) && !matches!(setting.given, Given::Bound(..))
        });
        let supposes = |number: usize| {
            let sentence = &prose.sentences[number];
            let is_imperative = ["suppose", "assume", "case", "let", "consider", "take"]
                .iter()
                .any(|word| sentence.says(word));
            let is_wordy = sentence
                .statements
                .clone()
                .all(|at| prose.statements[at].chain.signs.is_empty());
            sentence.part == prose.sentences[here].part
                && is_imperative
                && words::RESTRICTS.among(&sentence.words).is_some()
                && is_wordy
                && !is_read(number)
        };
        let own = &prose.sentences[here].words
            [..(prose.statements[at].word + 8).min(prose.sentences[here].words.len())];
        (words::RESTRICTS.among(own).is_some() && !is_carried)
            || (here.saturating_sub(3)..here).any(supposes)
    }

    /// A name of the statement that neither a definition nor its other side knows.
    fn stranger(&self, candidate: &Candidate, question: &Question) -> Option<String> {
        let (reading, at) = (self.reading, candidate.statement);
        let families = |text: &str| -> Vec<_> {
            reading
                .closure(text, at)
                .1
                .iter()
                .map(crate::name::Name::family)
                .collect()
        };
        let (left, right) = (families(&candidate.left), families(&candidate.right));
        let is_set = |family| {
            question
                .with
                .iter()
                .any(|(name, value)| name.family() == family || families(value).contains(&family))
        };
        let is_known = |name: &crate::name::Name| {
            let family = name.family();
            (left.contains(&family) && right.contains(&family))
                || reading.definitions.used.contains(&family)
                || reading.variables.contains(name)
                || reading.lexicon.is_knot(name)
                || is_set(family)
        };
        question
            .free
            .iter()
            .find(|name| !is_known(name))
            .map(crate::name::Name::latex)
    }

    /// The failed attempt whose repair shows best that an identity was meant.
    pub(super) fn near_miss(
        &self,
        candidate: &Candidate,
        failed: &[Attempt],
    ) -> Result<Attempt, String> {
        let (lexicon, insists) = (
            &self.reading.lexicon,
            self.reading.prose.statements[candidate.statement]
                .directed
                .insists(),
        );
        let is_unnamed = |text: &str| lexicon.uses(text).is_empty();
        if is_rounded(&candidate.right) && !is_unnamed(&candidate.right) && !insists {
            return Err("it is no identity, but its coefficients look rounded".to_owned());
        }
        let mut tried: Vec<&Attempt> = failed
            .iter()
            .filter(|attempt| {
                attempt.support <= Support::Near || self.is_corroborated(&attempt.question)
            })
            .collect();
        tried.retain(|attempt| self.stranger(candidate, &attempt.question).is_none() || insists);
        let mut best: Option<(usize, Attempt)> = None;
        // The most general readings, and the most special ones.
        let general = tried.len().min(2);
        tried[general..].sort_by_key(|attempt| attempt.question.free.len());
        for attempt in tried.iter().take(4) {
            let mut sides = vec![(*attempt).clone()];
            if attempt.question.derived == *candidate.left && size(lexicon, &candidate.left) > 2 {
                let question = Question {
                    printed: attempt.question.derived.clone(),
                    derived: attempt.question.printed.clone(),
                    asks: crate::question::Asks::Equals,
                    ..attempt.question.clone()
                };
                sides.push(Attempt {
                    question,
                    printed: Some(candidate.left.clone()),
                    ..(*attempt).clone()
                });
            }
            for side in sides {
                if best.as_ref().is_some_and(|(slips, _)| *slips == 1)
                    || side
                        .printed
                        .as_ref()
                        .is_some_and(|text| is_unnamed(text) && size(lexicon, text) < 3)
                {
                    continue;
                }
                let mut side = self.repaired(&side);
                let (question, printed) = (
                    side.question.clone(),
                    side.printed.clone().unwrap_or_default(),
                );
                side.outcome.repairs.retain(|repair| {
                    insists || self.is_evidence(candidate, &question, &printed, repair)
                });
                side.outcome
                    .repairs
                    .sort_by_key(|repair| !repair.edit.contains("sign of the whole"));
                let slips = side
                    .outcome
                    .repairs
                    .first()
                    .map(|repair| if repair.slips == 0 { 3 } else { repair.slips });
                if let Some(slips) =
                    slips.filter(|slips| best.as_ref().is_none_or(|best| *slips < best.0))
                {
                    best = Some((slips, side));
                }
            }
        }
        best.map(|(_, attempt)| attempt).ok_or_else(|| {
            match self.stranger(candidate, &failed[0].question) {
                _ if !self.is_asserted(candidate) => CONDITION.to_owned(),
                Some(name) => format!(
                    "nothing says what `{name}` is; `knotary: define` or `knotary: with` does"
                ),
                None => FAR_OFF.to_owned(),
            }
        })
    }

    /// Whether a repair is so small, for a formula of this size in this sentence, that a slip is by far
    /// the likeliest cause.
    fn is_evidence(
        &self,
        candidate: &Candidate,
        question: &Question,
        printed: &Text,
        repair: &Repair,
    ) -> bool {
        let (reading, at) = (self.reading, candidate.statement);
        let (lexicon, statement) = (&reading.lexicon, &reading.prose.statements[at]);
        let (before, after) = (size(lexicon, printed), size(lexicon, &repair.printed.text));
        let names = names_changed(lexicon, printed, repair);
        let is_value = |text: &str| {
            lexicon.uses(text).first().is_some_and(|used| {
                used.span.start < 8
                    && !reading.behind(text, used, at).is_empty()
                    && !used.arguments.is_empty()
                    && text.len() <= used.arguments[used.arguments.len() - 1].end + 8
            })
        };
        let is_trivial = letters(&repair.printed.text) == letters(&question.derived)
            || (is_value(printed) && before <= 3)
            || repair.printed.text.trim() == "0";
        if is_trivial
            || (names > 0 && self.is_restricted(at))
            || before.abs_diff(after) > (before / 3).max(1)
        {
            return false;
        }
        let is_anchored = !reading.closure(&question.derived, at).0.is_empty()
            && (is_value(&question.derived)
                || lexicon.key(&question.derived).is_some()
                || question.derived.contains(r"\int")
                || question.derived.contains(r"\lim"));
        let earlier = reading.prose.sentences[statement.sentence.saturating_sub(1)]
            .statements
            .clone();
        let is_near_demand = statement.follows_demand
            || earlier.into_iter().any(|other| {
                reading.prose.statements[other].mood == Mood::Demanded
                    && reading.prose.statements[other].chain.is_equation()
            });
        let is_linked = statement.chain.signs.len() > 1 && self.is_asserted(candidate);
        let is_clear = self.is_asserted(candidate)
            && (!is_near_demand
                || is_linked
                || (is_anchored
                    && (statement.mood == Mood::Concluded || !statement.follows_demand)));
        let is_restated = lexicon.key(&candidate.left).is_some() && !statement.mood.asserts();
        let said = &reading.prose.sentence_of(at).words[..statement.word];
        let is_rewritten = [
            "as",
            "written",
            "rewritten",
            "form",
            "also",
            "equivalently",
            "becomes",
            "reduces",
        ]
        .iter()
        .any(|word| said.iter().any(|own| own == word));
        if lexicon.key(&candidate.left).is_some()
            && question.settings.is_empty()
            && words::VARIES.among(said).is_some()
            && !is_rewritten
            && !is_linked
        {
            return false;
        }
        let beside = self.proved_beside(at);
        match repair.slips {
            1 if before >= LONG => {
                is_clear
                    || (!is_restated
                        && !statement.mood.sets()
                        && (is_anchored
                            || self.is_asserted(candidate) && !question.entries.is_empty()))
            }
            1 if before >= 3 => {
                (is_clear
                    && (before > 4
                        || is_anchored
                        || beside > 0
                        || is_linked
                        || size(lexicon, &question.derived) >= LONG
                        || !question.entries.is_empty()))
                    || (is_anchored && beside > 1 && !is_restated)
            }
            1 => {
                let family = |text: &str| {
                    lexicon
                        .uses(text)
                        .iter()
                        .map(|used| {
                            (
                                used.name.family(),
                                used.name
                                    .slots
                                    .iter()
                                    .map(|slot| slot.letter.clone())
                                    .collect::<Vec<_>>(),
                            )
                        })
                        .collect::<Vec<_>>()
                };
                let is_subscript = names == 1 && family(printed) == family(&repair.printed.text);
                let is_substantial = is_anchored || size(lexicon, &question.derived) > 3;
                is_substantial
                    && ((is_clear
                        && (beside > 0 || names == 0 || (is_subscript && !printed.contains("_0"))))
                        || (beside > 1 && (is_subscript || names == 0)))
            }
            2 => before >= LONG + 2 && is_clear && names <= before / 4,
            _ => {
                before >= 2 * LONG && is_clear && (is_anchored || is_linked) && names <= before / 6
            }
        }
    }
}
