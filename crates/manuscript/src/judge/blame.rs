//! A slip in a definition, found through the statements that it breaks.

use knotary_claims::Verdict;
use rayon::prelude::*;

use super::cases::Support;
use super::edits;
use super::evidence::size;
use super::trial::{Attempt, Judge, State};
use crate::prose::Mood;
use crate::question::{Asks, Case, Swaps, pose};
use crate::reading::{Definition, Form};
use crate::text::Text;

/// Stands for a definition while it is solved for.
const UNKNOWN: &str = r"\mathit{Unknown}";
/// How many slips in definitions are looked for.
const ROUNDS: usize = 4;
/// How many definitions are suspected in each round, and how many edits are tried one by one.
const SUSPECTS: usize = 16;
const EDITS: usize = 400;

/// A definition, and the candidates that fail or hold with it.
struct Suspect {
    id: usize,
    failing: Vec<usize>,
    holding: Vec<usize>,
}

/// New bodies for some definitions, and the candidates that hold with them.
struct Mend {
    slips: Vec<(usize, Attempt, String)>,
    mended: Vec<usize>,
}

impl Judge<'_> {
    /// The attempt that stands for a failed candidate that could bear witness against a definition.
    fn witness(&self, number: usize) -> Option<&Attempt> {
        let candidate = &self.reading.candidates[number];
        let attempt = self.states[number]
            .failures()
            .iter()
            .rfind(|attempt| attempt.support == Support::Stated && !attempt.swaps.follows)?;
        let is_equation = matches!(candidate.form, Form::Equal | Form::Instance | Form::Rounded);
        let statement = &self.reading.prose.statements[candidate.statement];
        let is_meant = self.is_asserted(candidate)
            || (statement.mood == Mood::Demanded && self.proved_beside(candidate.statement) > 1);
        let is_rivalled = self.rivals.iter().any(|(id, rival)| {
            attempt.question.uses(*id) && rival.statement <= candidate.statement
        });
        (is_equation
            && is_meant
            && !is_rivalled
            && self
                .immunity(candidate.statement, &attempt.question)
                .is_none())
        .then_some(attempt)
    }

    fn suspects(&self) -> Vec<Suspect> {
        let numbers = || 0..self.states.len();
        let suspect = |id: usize| Suspect {
            id,
            failing: numbers()
                .filter(|number| {
                    self.witness(*number)
                        .is_some_and(|attempt| attempt.question.uses(id))
                })
                .collect(),
            holding: numbers()
                .filter(|number| {
                    self.states[*number]
                        .decided(Verdict::Proved)
                        .is_some_and(|attempt| attempt.question.uses(id))
                })
                .collect(),
        };
        let all = &self.reading.definitions.all;
        let is_open = |id: &usize| {
            !self.mends.definitions.contains_key(id)
                && all[*id].side != usize::MAX
                && size(&self.reading.lexicon, &all[*id].body) > 1
                && self.reading.prose.statements[all[*id].statement]
                    .directed
                    .skip
                    .is_none()
        };
        let mut suspects: Vec<Suspect> = (0..all.len()).filter(is_open).map(suspect).collect();
        suspects.retain(|suspect| {
            !suspect.failing.is_empty() && suspect.holding.len() <= 2 * suspect.failing.len() + 2
        });
        suspects.sort_by_key(|suspect| {
            (
                suspect.holding.len() * 8 / suspect.failing.len(),
                std::cmp::Reverse(suspect.id),
            )
        });
        suspects.truncate(SUSPECTS);
        suspects
    }

    fn with_bodies(&self, bodies: &[(usize, &str)]) -> Swaps {
        let mut swaps = self.mends.clone();
        for (id, body) in bodies {
            let old = &self.reading.definitions.all[*id];
            swaps.definitions.insert(
                *id,
                Definition {
                    body: Text::made(body, old.body.span()),
                    ..old.clone()
                },
            );
        }
        swaps
    }

    fn holds_with(&self, attempt: &Attempt, swaps: &Swaps) -> bool {
        let (old, mut swaps) = (&attempt.question, swaps.clone());
        for (id, own) in &attempt.swaps.definitions {
            let body = swaps
                .definitions
                .get(id)
                .map_or(own.body.clone(), |new| new.body.clone());
            swaps.definitions.insert(
                *id,
                Definition {
                    body,
                    ..own.clone()
                },
            );
        }
        let questions = pose(
            self.reading,
            old.at,
            old.asks,
            [&old.printed, &old.derived],
            &attempt.case,
            &swaps,
        )
        .unwrap_or_default();
        questions.iter().any(|question| {
            self.ask(question, false)
                .is_ok_and(|outcome| outcome.decision.verdict == Verdict::Proved)
        })
    }

    /// The candidates that new bodies mend, unless they break one that holds.
    fn mended(&self, suspect: &Suspect, bodies: &[(usize, &str)]) -> Option<Vec<usize>> {
        let (reading, swaps) = (self.reading, self.with_bodies(bodies));
        // Much holds of a definition that has lost its variable.
        let variables = |id: usize, body: &str| {
            let free = reading
                .closure(body, reading.definitions.all[id].statement)
                .1;
            free.into_iter()
                .filter(|name| reading.variables.contains(name))
                .count()
        };
        bodies
            .iter()
            .all(|(id, body)| {
                variables(*id, body) >= variables(*id, &reading.definitions.all[*id].body)
            })
            .then_some(())?;
        let is_mended = |number: &usize| {
            self.witness(*number)
                .is_some_and(|attempt| self.holds_with(attempt, &swaps))
        };
        let mended: Vec<usize> = suspect.failing.iter().copied().filter(is_mended).collect();
        (3 * mended.len() >= suspect.failing.len()).then_some(())?;
        let proofs = suspect
            .holding
            .iter()
            .filter_map(|number| self.states[*number].decided(Verdict::Proved));
        let broken = proofs
            .filter(|proof| !self.holds_with(proof, &swaps))
            .take(2)
            .count();
        // A slip may have been copied once.
        (broken < 2 && mended.len() > 3 * broken).then_some(mended)
    }

    /// A definition's body set against what it should be, with a search for repairs.
    fn against(
        &self,
        id: usize,
        at: usize,
        wanted: &str,
        case: &Case,
        swaps: &Swaps,
    ) -> Option<Attempt> {
        let body = &self.reading.definitions.all[id].body;
        let question = pose(self.reading, at, Asks::Equals, [body, wanted], case, swaps)
            .ok()?
            .pop()?;
        let outcome = self
            .ask_within(&question, true, 3 * super::trial::SHARE)
            .ok()?;
        Some(Attempt {
            question,
            outcome,
            printed: Some(body.clone()),
            case: case.clone(),
            swaps: swaps.clone(),
            support: Support::Stated,
        })
    }

    /// Bodies that are one or two slips from what a failed statement needs the definition to be.
    fn solved(&self, id: usize, attempt: &Attempt) -> Vec<String> {
        let (question, definition) = (&attempt.question, &self.reading.definitions.all[id]);
        let at = |value: i32| {
            format!(
                "subs(({}) - ({}), {UNKNOWN}, {value})",
                question.derived, question.printed
            )
        };
        let is_restated =
            self.reading.lexicon.key(&question.derived).as_ref() == Some(&definition.key);
        let is_divisor = question
            .entries
            .iter()
            .map(|entry| &*entry.definition.body)
            .chain([question.printed.as_str()])
            .any(|text| text.contains("frac") || text.contains('/'));
        let (a, b, c) = (at(1), at(2), at(3));
        // The root of a linear function from two values, and of a quotient of linear ones from three.
        let linear = format!("1 - {a}/({b} - {a})");
        let quotient = format!("(4*{a}*{c} - {b}*{c} - 3*{a}*{b})/(2*{a}*{c} - {b}*{c} - {a}*{b})");
        let mut wanted = vec![if is_restated {
            question.printed.clone()
        } else {
            linear
        }];
        wanted.extend(
            (is_divisor && !is_restated && !definition.key.arguments.is_empty())
                .then_some(quotient),
        );
        let swaps = if is_restated {
            self.mends.clone()
        } else {
            self.with_bodies(&[(id, UNKNOWN)])
        };
        let repairs = wanted
            .iter()
            .filter_map(|wanted| self.against(id, question.at, wanted, &attempt.case, &swaps))
            .map(|attempt| attempt.outcome.repairs);
        let most = if size(&self.reading.lexicon, &definition.body) >= 12 {
            2
        } else {
            1
        };
        let mut small = repairs.map(|repairs| {
            repairs
                .into_iter()
                .filter(|repair| (1..=most).contains(&repair.slips))
                .map(|repair| repair.printed.text)
                .collect::<Vec<_>>()
        });
        small.find(|bodies| !bodies.is_empty()).unwrap_or_default()
    }

    fn mend(&self, suspect: &Suspect, body: &str) -> Option<Mend> {
        let mended = self.mended(suspect, &[(suspect.id, body)])?;
        let at = self.reading.definitions.all[suspect.id].statement;
        let slip = self
            .against(suspect.id, at, body, &Case::default(), &self.mends)
            .filter(|slip| slip.outcome.decision.verdict == Verdict::Refuted)?;
        Some(Mend {
            slips: vec![(suspect.id, slip, body.to_owned())],
            mended,
        })
    }

    fn mend_by_solving(&self, suspect: &Suspect) -> Option<Mend> {
        let witnesses = suspect
            .failing
            .iter()
            .filter_map(|number| self.witness(*number));
        let is_function = !self.reading.definitions.all[suspect.id]
            .key
            .arguments
            .is_empty();
        let is_plain = |attempt: &&Attempt| {
            !is_function
                || !self
                    .reading
                    .lexicon
                    .uses(&attempt.question.derived)
                    .iter()
                    .any(|used| used.is_derivative)
        };
        let general = witnesses.filter(is_plain).filter(|attempt| {
            attempt.question.asks == Asks::Equals
                && (!is_function
                    || attempt
                        .question
                        .free
                        .iter()
                        .any(|name| self.reading.variables.contains(name)))
        });
        let bodies = general
            .take(2)
            .flat_map(|attempt| self.solved(suspect.id, attempt));
        bodies
            .filter_map(|body| self.mend(suspect, &body))
            .reduce(|best, other| {
                if other.mended.len() > best.mended.len() {
                    other
                } else {
                    best
                }
            })
    }

    fn mend_by_trying(&self, suspect: &Suspect) -> Option<Mend> {
        let (lexicon, all) = (&self.reading.lexicon, &self.reading.definitions.all);
        let step = all.iter().find(|definition| {
            lexicon
                .difference(&definition.body)
                .is_some_and(|name| lexicon.is_knot(&name))
        });
        let mut witnesses: Vec<&Attempt> = suspect
            .failing
            .iter()
            .filter_map(|number| self.witness(*number))
            .collect();
        witnesses.sort_by_key(|attempt| attempt.question.printed.len());
        let edits = edits::edits(
            lexicon,
            &all[suspect.id].body,
            step.map(|step| &step.key.name),
        );
        let probe = witnesses
            .iter()
            .find(|attempt| attempt.question.free.len() > 1)
            .or(witnesses.first())?;
        let helps =
            |body: &&String| self.holds_with(probe, &self.with_bodies(&[(suspect.id, body)]));
        let mends = edits
            .par_iter()
            .take(EDITS)
            .with_max_len(4)
            .filter(helps)
            .filter_map(|body| self.mend(suspect, body));
        mends.find_first(|mend| {
            mend.mended.len() > 1 && 2 * mend.mended.len() > suspect.failing.len()
        })
    }

    /// Several slips in a list of coefficients. Each multiplies a higher power of the variable than the
    /// one before, so a limit at the left end gives them one after the other.
    fn mend_coefficients(&self, suspect: &Suspect) -> Option<Mend> {
        let (reading, all) = (self.reading, &self.reading.definitions.all);
        let family = &reading.definitions.meanings[all[suspect.id].meaning].members;
        (family.len() > 2 && family[0] == suspect.id && all[suspect.id].key.arguments.is_empty())
            .then_some(())?;
        let question = &suspect
            .failing
            .iter()
            .filter_map(|number| self.witness(*number))
            .find(|attempt| {
                attempt.question.settings.is_empty()
                    && attempt
                        .question
                        .free
                        .iter()
                        .any(|name| reading.variables.contains(name))
                    && family.iter().all(|id| attempt.question.uses(*id))
            })?
            .question;
        let variable = question
            .free
            .iter()
            .find(|name| reading.variables.contains(name))?;
        let start = reading
            .lexicon
            .ends()
            .filter(|_| reading.lexicon.variable.as_ref() == Some(variable))
            .map_or("0".to_owned(), |[left, _]| left);
        let at = |value: i32| {
            format!(
                "subs(({}) - ({}), {UNKNOWN}, {value})",
                question.derived, question.printed
            )
        };
        let wanted = format!(
            "limit({}/({} - {}), {}, {start})",
            at(0),
            at(0),
            at(1),
            variable.latex()
        );
        let (mut bodies, mut slips) = (Vec::<(usize, String)>::new(), Vec::new());
        for id in family {
            // A later coefficient may be written in terms of this one, and must keep its value meanwhile.
            let mut swapped: Vec<(usize, &str)> = bodies
                .iter()
                .map(|(id, body)| (*id, body.as_str()))
                .collect();
            swapped.push((*id, UNKNOWN));
            let found = pose(
                reading,
                question.at,
                Asks::Equals,
                ["0", &wanted],
                &Case::default(),
                &self.with_bodies(&swapped),
            )
            .ok()?
            .pop()?;
            let decision = self.ask(&found, false).ok()?.decision;
            let right = if decision.verdict == Verdict::Proved {
                "0".to_owned()
            } else {
                decision.derived?
            };
            let slip = self.against(*id, question.at, &right, &Case::default(), &self.mends)?;
            if slip.outcome.decision.verdict == Verdict::Refuted {
                let body = slip
                    .outcome
                    .repairs
                    .first()
                    .map_or(right, |repair| repair.printed.text.clone());
                slips.push((*id, slip, body.clone()));
                bodies.push((*id, body));
            }
        }
        let is_small = |(_, slip, _): &&(usize, Attempt, String)| {
            slip.outcome
                .repairs
                .first()
                .is_some_and(|repair| repair.slips > 0)
        };
        let far = slips.len() - slips.iter().filter(is_small).count();
        (!slips.is_empty() && 2 * far < family.len() && slips.len() < family.len()).then_some(())?;
        let bodies: Vec<(usize, &str)> = bodies
            .iter()
            .map(|(id, body)| (*id, body.as_str()))
            .collect();
        Some(Mend {
            mended: self.mended(suspect, &bodies)?,
            slips,
        })
    }

    /// With one statement against one definition, the slip may be in either.
    fn is_convincing(&self, mend: &Mend) -> bool {
        let [number] = mend.mended[..] else {
            return true;
        };
        let (candidate, (id, slip, _)) = (&self.reading.candidates[number], &mend.slips[0]);
        let definition = &self.reading.definitions.all[*id];
        let weight = |attempt: &Attempt| {
            attempt
                .outcome
                .repairs
                .first()
                .map_or(usize::MAX, |repair| {
                    100 * repair.slips
                        + repair
                            .added
                            .iter()
                            .chain(&repair.removed)
                            .map(|part| part.len())
                            .sum::<usize>()
                })
        };
        let is_part = self
            .reading
            .closure(&candidate.right, candidate.statement)
            .0
            .contains(id)
            || self.reading.lexicon.key(&candidate.left).is_none();
        match self.accuse(number).decided(Verdict::Refuted) {
            Some(own) if self.reading.lexicon.uses(&candidate.right).is_empty() => {
                is_part
                    && own.question.settings.is_empty()
                    && self.reading.lexicon.uses(&candidate.left).len() > 3
                    && weight(slip) < usize::MAX
            }
            Some(own) => {
                is_part
                    && (weight(slip) < weight(own)
                        || (weight(slip) == weight(own)
                            && definition.statement > candidate.statement))
            }
            None => {
                let is_long = size(&self.reading.lexicon, &candidate.right)
                    + size(&self.reading.lexicon, &candidate.left)
                    > 5
                    || candidate.left.contains(r"\sum");
                let is_apart = !self.reading.prose.statements[candidate.statement].follows_demand
                    || definition.statement > candidate.statement;
                (is_part && is_long && is_apart && self.is_asserted(candidate))
                    || self.proved_beside(candidate.statement) > 1
                    || mend.slips.len() > 1
            }
        }
    }

    /// Looks for slips in definitions: by solving for them, or else by the slower trial of edits.
    pub(super) fn blame(&mut self, by_trial: bool) {
        for _ in 0..ROUNDS {
            let suspects = self.suspects();
            let best = |mends: Vec<Mend>| {
                mends
                    .into_iter()
                    .filter(|mend| self.is_convincing(mend))
                    .reduce(|best, other| {
                        if other.mended.len() > best.mended.len() {
                            other
                        } else {
                            best
                        }
                    })
            };
            let each = |mend: &(dyn Fn(&Suspect) -> Option<Mend> + Sync)| {
                best(
                    suspects
                        .par_iter()
                        .with_max_len(1)
                        .filter_map(mend)
                        .collect(),
                )
            };
            let is_deep = |suspect: &&Suspect| {
                suspect.failing.len() > 1 && suspect.failing.len() >= suspect.holding.len()
            };
            let mend = match by_trial {
                false => each(&|suspect| self.mend_by_solving(suspect))
                    .or_else(|| each(&|suspect| self.mend_coefficients(suspect))),
                true => {
                    let mut deep: Vec<&Suspect> = suspects.iter().filter(is_deep).collect();
                    deep.sort_by_key(|suspect| {
                        (
                            suspect.holding.len() * 2 / suspect.failing.len(),
                            self.reading.definitions.all[suspect.id].body.len(),
                        )
                    });
                    deep.into_iter()
                        .take(6)
                        .find_map(|suspect| self.mend_by_trying(suspect))
                }
            };
            let Some(mend) = mend else { return };
            self.adopt(mend);
        }
    }

    fn adopt(&mut self, Mend { slips, mended }: Mend) {
        let reading = self.reading;
        let mut lines: Vec<String> = mended
            .iter()
            .map(|number| self.cite(reading.candidates[*number].statement))
            .collect();
        lines.dedup();
        let note = match lines.as_slice() {
            [line] => format!(
                "the statement on {line} fails with this definition, and holds once it is mended"
            ),
            _ => format!(
                "{} statements fail with this definition, and hold once it is mended: {}",
                mended.len(),
                lines.join(", ")
            ),
        };
        let ids: Vec<usize> = slips.iter().map(|slip| slip.0).collect();
        let cause = self.cite(reading.definitions.all[ids[0]].statement);
        for (id, slip, body) in slips {
            self.mends = self.with_bodies(&[(id, &body)]);
            self.slips.push((
                reading.definitions.all[id].statement,
                self.explained(slip, &note),
            ));
        }
        self.revise(|judge, number| {
            let failed = judge.states[number]
                .failures()
                .first()
                .or(judge.states[number].decided(Verdict::Undecided))?;
            ids.iter().any(|id| failed.question.uses(*id)).then(|| {
                match judge.try_out(&reading.candidates[number]) {
                    State::Decided(attempt)
                        if attempt.outcome.decision.verdict == Verdict::Proved =>
                    {
                        State::Mended(
                            attempt,
                            format!("it holds once the slip on {cause} is mended"),
                        )
                    }
                    state => state,
                }
            })
        });
    }
}
