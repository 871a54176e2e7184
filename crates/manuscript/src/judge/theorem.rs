//! Theorems: a counterexample counts only if every hypothesis was read.

use std::ops::Range;

use knotary_claims::{FindingKind, Verdict};

use super::cases;
use super::cases::Support;
use super::trial::{Attempt, Judge, State};
use crate::document::Block;
use crate::name::Name;
use crate::prose::{Mood, Sentence, vocabulary as words};
use crate::question::{Asks, Case};
use crate::reading::{Candidate, Definition, Form, Given};

/// A shape in words: the order of the derivative, and whether that is at least zero.
fn shape(word: &str) -> Option<(usize, bool)> {
    Some(match word {
        "positive" | "positivity" | "nonnegative" | "nonnegativity" => (0, true),
        "monotone" | "monotonic" | "monotonicity" | "increasing" | "nondecreasing" => (1, true),
        "decreasing" | "nonincreasing" => (1, false),
        "convex" | "convexity" => (2, true),
        "concave" | "concavity" => (2, false),
        _ => return None,
    })
}

impl Judge<'_> {
    /// The sentences of the theorem in which a statement stands.
    fn theorem(&self, at: usize) -> Option<(&[Sentence], Range<usize>)> {
        let prose = &self.reading.prose;
        let block = prose
            .sentence_of(at)
            .block
            .as_ref()
            .filter(|block| block.kind == Block::Theorem)?;
        let count = prose.sentences[block.start..]
            .iter()
            .take_while(|sentence| sentence.block.as_ref() == Some(block))
            .count();
        let sentences = &prose.sentences[block.start..block.start + count];
        Some((
            sentences,
            sentences[0].statements.start..sentences[count - 1].statements.end,
        ))
    }

    /// The function that is the spline, and the two ends of its interval.
    fn piece(&self, at: usize) -> Option<(&Definition, [String; 2])> {
        let reading = self.reading;
        let (lexicon, all) = (&reading.lexicon, &reading.definitions.all);
        let is_piece = |(_, definition): &(usize, &Definition)| {
            let free = reading.closure(&definition.body, definition.statement).1;
            let has_data = free.iter().any(|name| {
                !lexicon.is_knot(name)
                    && name
                        .running(&lexicon.indices)
                        .is_some_and(|slot| slot.offset > 0)
            });
            let is_current =
                reading
                    .definitions
                    .meaning(&reading.prose, &definition.key.name.family(), at)
                    == Some(definition.meaning);
            definition.key.arguments.len() == 1
                && definition.side != usize::MAX
                && has_data
                && is_current
        };
        let pieces: Vec<(usize, &Definition)> = all.iter().enumerate().filter(is_piece).collect();
        let is_part = |id: usize| {
            pieces.iter().any(|(_, other)| {
                reading
                    .closure(&other.body, other.statement)
                    .0
                    .contains(&id)
            })
        };
        let wholes: Vec<&Definition> = pieces
            .iter()
            .filter(|(id, _)| !is_part(*id))
            .map(|(_, definition)| *definition)
            .collect();
        let (_, statements) = self.theorem(at)?;
        let named = statements
            .filter_map(|at| lexicon.key(&reading.prose.statements[at].chain.sides[0]))
            .find_map(|key| {
                wholes
                    .iter()
                    .find(|whole| whole.key.name.stem == key.name.stem)
            });
        let is_global =
            |whole: &&&Definition| whole.key.arguments.first() == lexicon.variable.as_ref();
        let globals: Vec<&&Definition> = wholes.iter().filter(is_global).collect();
        let only = globals.first().copied().filter(|first| {
            globals
                .iter()
                .all(|other| other.key.name.stem == first.key.name.stem)
        });
        let piece = *named
            .or(only)
            .or(wholes.first().filter(|_| wholes.len() == 1))?;
        let is_unit = reading.settings.iter().any(|setting| matches!(&setting.given, Given::Bound(Some(name), Some([Some((from, _)), Some((to, _))])) if *name == piece.key.arguments[0] && setting.is_standing && from == "0" && to == "1"));
        let ends = if is_global(&&piece) {
            lexicon.ends()?
        } else {
            is_unit.then(|| ["0", "1"].map(str::to_owned))?
        };
        Some((piece, ends))
    }

    /// What data of a shape, and slopes that suit them, say of the piece.
    fn shaped_data(&self, at: usize, (order, is_up): (usize, bool)) -> Option<Vec<String>> {
        let (piece, [left, right]) = self.piece(at)?;
        let (name, sign) = (piece.key.name.latex(), if is_up { ">" } else { "<" });
        let chord = format!("({name}({right}) - {name}({left}))/({right} - {left})");
        Some(match order {
            0 => vec![
                format!("{name}({left}) > 0"),
                format!("{name}({right}) > 0"),
            ],
            1 => vec![
                format!("{name}({right}) {sign} {name}({left})"),
                format!("{name}'({left}) {sign}= 0"),
                format!("{name}'({right}) {sign}= 0"),
            ],
            _ => vec![
                format!("{name}'({right}) {sign} {chord}"),
                format!("{chord} {sign} {name}'({left})"),
            ],
        })
    }

    /// The shapes that a theorem's words name, each with whether it is said of the data alone.
    fn shapes(&self, sentences: &[Sentence]) -> Vec<((usize, bool), bool)> {
        let mut shapes = Vec::new();
        for sentence in sentences {
            for (at, word) in sentence.words.iter().enumerate() {
                let near = &sentence.words[at.saturating_sub(3)..sentence.words.len().min(at + 3)];
                let next = sentence.words.get(at + 1).map_or("", String::as_str);
                let is_other = near.iter().any(|word| {
                    [
                        "parameter",
                        "parameters",
                        "weight",
                        "weights",
                        "denominator",
                        "numbers",
                        "basis",
                    ]
                    .contains(&word.as_str())
                }) && !word.ends_with("ity");
                let is_of_data = next == "data" || !sentence.moods[at].asserts();
                let is_adverb = shape(next).is_some() && word.starts_with("mono");
                shapes.extend(
                    shape(word)
                        .filter(|_| !is_other && !is_adverb)
                        .map(|shape| (shape, is_of_data)),
                );
            }
        }
        shapes
    }

    /// A theorem's own hypotheses, with those of the equations that it refers to.
    fn hypotheses(&self, at: usize, mut case: Case) -> Case {
        let (prose, settings) = (&self.reading.prose, &self.reading.settings);
        let Some((sentences, own)) = self.theorem(at) else {
            return case;
        };
        let labels: Vec<&String> = sentences
            .iter()
            .flat_map(|sentence| &sentence.references)
            .map(|(label, _)| label)
            .collect();
        let is_cited = |id: &usize| {
            prose
                .statements
                .get(settings[*id].statement)
                .is_some_and(|statement| {
                    statement
                        .chain
                        .label
                        .as_ref()
                        .is_some_and(|label| labels.contains(&label))
                })
        };
        let is_own = |id: &usize| {
            own.contains(&settings[*id].statement)
                && (settings[*id].statement != at
                    || !case.settings.contains(id)
                        && !self.reading.candidates.iter().any(|candidate| {
                            candidate.statement == at && candidate.form != Form::Shape
                        }))
        };
        let more: Vec<usize> = (0..settings.len())
            .filter(is_cited)
            .chain((0..settings.len()).filter(is_own))
            .collect();
        case.settings.retain(|id| !more.contains(id));
        case.settings.extend(more);
        case
    }

    /// Tries a theorem that names its conclusion in words.
    pub(super) fn shape(&self, candidate: &Candidate) -> State {
        let at = candidate.statement;
        let skip = |why: &str| {
            State::Skipped(format!(
                "the theorem {why}; `knotary: claim` with a formula states it"
            ))
        };
        let shapes = self
            .theorem(at)
            .map_or(Vec::new(), |(sentences, _)| self.shapes(sentences));
        let mut concluded: Vec<(usize, bool)> = shapes
            .iter()
            .filter(|(_, is_of_data)| !is_of_data)
            .map(|(shape, _)| *shape)
            .collect();
        concluded.dedup();
        let [(order, is_up)] = concluded[..] else {
            return skip("concludes no formula, and no one shape");
        };
        let Some((piece, [left, right])) = self.piece(at) else {
            return skip("speaks of a shape, but it is not clear of which function");
        };
        let variable = piece.key.arguments[0].latex();
        let relation = format!(
            "{}{}({variable}) {} 0",
            piece.key.name.latex(),
            "'".repeat(order),
            if is_up { r"\ge" } else { r"\le" }
        );
        let mut case = self.hypotheses(
            at,
            cases::cases(self.reading, candidate, true).swap_remove(2).0,
        );
        case.assume
            .push(format!(r"{left} \le {variable} \le {right}"));
        case.assume
            .extend(self.shaped_data(at, (order, is_up)).unwrap_or_default());
        let swaps = self.swaps(at);
        let attempt = self.attempts(
            at,
            Asks::Holds,
            [&relation, ""],
            (&case, Support::Near),
            &swaps[swaps.len().min(2) - 1],
            &mut Vec::new(),
        );
        match attempt.map(|mut attempts| attempts.pop()) {
            Ok(Some(attempt)) if attempt.outcome.decision.verdict == Verdict::Refuted => {
                State::Failed(vec![attempt])
            }
            Ok(Some(_))
                if self.theorem(at).is_some_and(|(sentences, _)| {
                    sentences.iter().any(|sentence| {
                        sentence.says("only")
                            || sentence.says("necessary")
                            || sentence.says("strictly")
                    })
                }) =>
            {
                skip(
                    "says more than that its conditions give the shape, and that part was not refuted",
                )
            }
            Ok(Some(attempt)) => State::Decided(attempt.into()),
            Ok(None) => skip("cannot be read"),
            Err(why) => State::Skipped(why),
        }
    }

    /// Why a theorem may have a hypothesis that was not read.
    fn unread(&self, at: usize, case: &Case) -> Option<String> {
        let reading = self.reading;
        let (sentences, own) = self.theorem(at)?;
        let is_harmless = |word: &&String| {
            words::HARMLESS.has(word)
                || word.chars().count() < 2
                || word.chars().all(|c| !c.is_alphabetic())
        };
        if let Some(word) = sentences
            .iter()
            .flat_map(|sentence| &sentence.words)
            .find(|word| !is_harmless(word))
        {
            return Some(format!("the word \"{word}\" may state a hypothesis"));
        }
        let is_set = |other: usize| {
            case.settings
                .iter()
                .any(|id| reading.settings[*id].statement == other)
        };
        let is_defining = |other: usize| {
            reading
                .definitions
                .all
                .iter()
                .any(|definition| definition.statement == other)
        };
        let is_lost = |other: &usize| {
            !is_set(*other)
                && (reading.passed.iter().any(|(passed, _)| passed == other)
                    || !reading.prose.statements[*other].mood.asserts()
                        && reading.candidates.iter().any(|candidate| {
                            candidate.statement == *other && candidate.form != Form::Shape
                        }))
        };
        let is_class = |other: &usize| {
            reading.prose.statements[*other]
                .chain
                .text()
                .contains(r"\in \begin")
        };
        if let Some(other) = own
            .filter(|other| *other != at)
            .find(|other| is_lost(other) || is_class(other))
        {
            return Some(format!(
                "the hypothesis on {} was not read",
                self.cite(other)
            ));
        }
        let is_understood = |(label, mood): &&(String, Mood)| {
            let mut labelled = (0..reading.prose.statements.len())
                .filter(|other| {
                    reading.prose.statements[*other].chain.label.as_ref() == Some(label)
                        && !reading.prose.statements[*other].chain.signs.is_empty()
                })
                .peekable();
            let is_scheme = |other: usize| {
                is_defining(other)
                    || reading
                        .lexicon
                        .key(&reading.prose.statements[other].chain.sides[0])
                        .is_some_and(|key| !key.arguments.is_empty())
            };
            let is_known = labelled.peek().is_some();
            (is_known || mood.asserts())
                && labelled
                    .all(|other| is_set(other) || is_scheme(other) || has_listing(reading, other))
        };
        let label = sentences
            .iter()
            .flat_map(|sentence| &sentence.references)
            .find(|reference| !is_understood(reference));
        label.map(|(label, _)| format!("what it takes from ({label}) was not read"))
    }

    /// Why the definitions behind a theorem may not have been read rightly.
    fn misread(&self, failed: &Attempt) -> Option<String> {
        let (reading, at) = (self.reading, failed.question.at);
        // If most identities fail too, a definition was missed or misread.
        let shares = |attempt: &Attempt| {
            attempt.question.asks != Asks::Holds
                && attempt.question.entries.iter().any(|entry| {
                    !entry.definition.key.arguments.is_empty() && failed.question.uses(entry.id)
                })
        };
        let identities = || {
            reading
                .candidates
                .iter()
                .zip(&self.states)
                .filter(|(other, _)| {
                    self.is_asserted(other) && !reading.lexicon.uses(&other.right).is_empty()
                })
        };
        let failing = identities()
            .filter(|(_, state)| state.failures().first().is_some_and(shares))
            .count();
        if failing > 2
            && failing
                > 2 * identities()
                    .filter(|(_, state)| state.decided(Verdict::Proved).is_some_and(shares))
                    .count()
        {
            return Some(String::from(
                "most identities with its definitions fail too, so those may be misread",
            ));
        }
        let lengths = failed
            .question
            .entries
            .iter()
            .filter(|entry| reading.variables.contains(&entry.definition.key.name));
        if let Some(step) = lengths
            .flat_map(|entry| reading.closure(&entry.definition.body, at).1)
            .find(|name| !reading.lexicon.is_knot(name) && !reading.variables.contains(name))
        {
            return Some(format!("nothing ties `{}` to the knots", step.latex()));
        }
        None
    }

    /// What the text supposes before a theorem, and may still take for granted in it.
    fn granted(
        &self,
        at: usize,
        (sentences, own): (&[Sentence], Range<usize>),
        case: &Case,
    ) -> Vec<usize> {
        let reading = self.reading;
        let (settings, section) = (&reading.settings, sentences[0].section);
        let is_granted = |id: &usize| {
            let (setting, there) = (
                &settings[*id],
                &reading.prose.sentences[settings[*id].sentence],
            );
            let is_lasting = [
                "suppose",
                "assume",
                "assumed",
                "let",
                "throughout",
                "always",
            ]
            .iter()
            .any(|word| there.says(word))
                && there.block.is_none();
            let is_range = matches!(&setting.given, Given::Bound(name, _) if name.as_ref().is_none_or(|name| !reading.variables.contains(name)));
            let is_meant = setting.is_worded()
                || reading
                    .prose
                    .statements
                    .get(setting.statement)
                    .is_some_and(|statement| {
                        statement.mood == Mood::Chosen
                            || (statement.mood != Mood::Demanded
                                && matches!(setting.given, Given::Bound(Some(_), _)))
                    });
            setting.statement < own.start
                && is_lasting
                && is_meant
                && (is_range || matches!(setting.given, Given::Spacing(_)))
                && (there.part == sentences[0].part
                    || setting.firm.contains(&at)
                    || (there.section < section && there.section <= 2)
                    || reading
                        .prose
                        .sentences
                        .iter()
                        .find(|first| first.section == section)
                        .is_some_and(|first| first.part == there.part))
                && !case.settings.contains(id)
        };
        (0..settings.len()).filter(is_granted).collect()
    }

    /// Refutes a theorem again, with all that the text may take for granted.
    pub(super) fn counterexample(
        &self,
        candidate: &Candidate,
        failed: &Attempt,
    ) -> Result<Attempt, String> {
        let (reading, at) = (self.reading, candidate.statement);
        let skip = |why: &str| {
            format!(
                "it does not follow from the hypotheses that were read, but {why}; `knotary: claim` checks it all the same, and `knotary: assume` adds a hypothesis"
            )
        };
        let (sentences, own) = self
            .theorem(at)
            .ok_or_else(|| skip("it stands in no theorem"))?;
        let mut case = self.hypotheses(at, failed.case.clone());
        if let Some(why) = self.unread(at, &case) {
            return Err(skip(&why));
        }
        if let Some(why) = self.misread(failed) {
            return Err(skip(&why));
        }
        let settings = &reading.settings;
        let granted = self.granted(at, (sentences, own), &case);
        case.settings.splice(0..0, granted);
        for (shape, _) in self
            .shapes(sentences)
            .into_iter()
            .filter(|_| candidate.form != Form::Shape)
        {
            case.assume
                .extend(self.shaped_data(at, shape).unwrap_or_default());
        }
        let is_hypothesis = |id: &&usize| {
            !settings[**id].is_standing
                && !matches!(&settings[**id].given, Given::Bound(Some(name), _) if reading.variables.contains(name))
        };
        let restricted: Vec<_> = case
            .settings
            .iter()
            .filter(is_hypothesis)
            .flat_map(|id| &settings[*id].families)
            .collect();
        let is_bounded = |name: &Name| {
            failed.question.symbols.iter().any(|(key, ends)| {
                key.family() == name.family() && ends.iter().any(Option::is_some)
            })
        };
        let is_loose = |name: &&Name| {
            !reading.lexicon.is_knot(name)
                && !reading.variables.contains(name)
                && !restricted.contains(&&name.family())
        };
        for name in failed.question.free.iter().filter(is_loose) {
            let is_chosen = settings.iter().any(|setting| setting.statement < at && !setting.is_number && matches!(&setting.given, Given::Value(other, _) if other.family() == name.family()));
            let is_solved_for = reading.definitions.at_knots.contains(&name.family())
                && reading.prose.statements.iter().any(|statement| {
                    statement.mood == Mood::Demanded
                        && statement.chain.is_equation()
                        && statement.chain.text().contains("''")
                });
            if is_chosen
                || (is_solved_for
                    && sentences.iter().any(|sentence| {
                        sentence.says("c")
                            || sentence
                                .statements
                                .clone()
                                .any(|at| reading.prose.statements[at].chain.text().contains("C^"))
                    }))
            {
                return Err(skip(&format!(
                    "the text may fix `{}` elsewhere",
                    name.latex()
                )));
            }
            case.assume
                .extend((!is_bounded(name)).then(|| format!("{} > 0", name.latex())));
        }
        let is_ranged = |variable: &Name| {
            failed
                .question
                .assume
                .iter()
                .any(|text| reading.closure(text, at).1.contains(variable))
        };
        if let Some(variable) = failed
            .question
            .free
            .iter()
            .find(|name| reading.variables.contains(name) && !is_ranged(name))
        {
            return Err(skip(&format!(
                "the range of `{}` was not found",
                variable.latex()
            )));
        }
        // A theorem that fails only where two sides are equal is left in peace.
        let weak = failed
            .question
            .printed
            .replace(" < ", r" \le ")
            .replace(" > ", r" \ge ");
        let attempts = self.attempts(
            at,
            Asks::Holds,
            [&weak, ""],
            (&case, Support::Near),
            &failed.swaps,
            &mut Vec::new(),
        )?;
        let mut attempt = attempts
            .into_iter()
            .next()
            .filter(|attempt| attempt.outcome.decision.verdict == Verdict::Refuted)
            .ok_or_else(|| skip("it may rest on what the text takes for granted"))?;
        attempt.outcome.claim.kind = FindingKind::Theorem;
        Ok(attempt)
    }
}

/// Whether a statement only says over which numbers an index runs.
fn has_listing(reading: &crate::reading::Reading, at: usize) -> bool {
    crate::display::has_dots(&reading.prose.statements[at].chain.text())
}
