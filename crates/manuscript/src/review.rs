//! What checking a manuscript gives: each statement, where it stands, and what came of it.

use std::collections::HashMap;
use std::ops::Range;

use knotary_claims::{FindingKind, Outcome, Paper, Repair, Verdict};

use crate::document::{Block, Document};
use crate::draft::{self, Item};
use crate::judge::{Attempt, Judge, State};
use crate::reading::{Candidate, Form, Reading};
use crate::source::{Place, Sources};
use crate::text::{Span, Text};

/// A manuscript's statements and their verdicts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Review {
    /// The reading as a loaded claim file, with the manuscript's name, title and warnings.
    pub paper: Paper,
    /// The statements that were checked, in order. A claim's `line` is one of the manuscript.
    pub outcomes: Vec<Outcome>,
    /// Every definition and statement, in order.
    pub statements: Vec<Statement>,
    /// The reading as the text of a claim file.
    pub draft: String,
    /// Whether the manuscript is Markdown or plain text, which a converter may have damaged.
    pub may_be_converted: bool,
}

/// A formula of the manuscript with a relation in it, or one link of a chain.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement {
    /// Where it stands.
    pub place: Place,
    /// As typed.
    pub source: String,
    /// What came of it.
    pub status: Status,
    /// The definitions and settings that its verdict rests on.
    pub grounds: Vec<Ground>,
    /// If it is refuted, its lines with the fault marked.
    pub excerpt: Option<Excerpt>,
    /// Its likeliest repair, made in the manuscript.
    pub fix: Option<Fix>,
}

/// What came of a statement.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It defines this name.
    Defines(String),
    /// It has this place among [`Review::outcomes`].
    Checked(usize),
    /// It was not checked, for this reason.
    Skipped(String),
}

/// A definition or a setting that was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ground {
    /// The name that is defined, or the relation that is supposed.
    pub text: String,
    /// Whether it is a definition.
    pub is_definition: bool,
    /// Where it stands, unless it is taken for granted.
    pub place: Option<Place>,
}

/// Whole lines of the manuscript.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The number of the first.
    pub line: usize,
    /// The lines, with `\n` between them.
    pub text: String,
    /// The bytes of `text` that are at fault, or new. An empty range marks where something is missing.
    pub marks: Vec<Range<usize>>,
}

/// A repair as changes to the manuscript.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// Each stretch, and what replaces it.
    pub changes: Vec<(Place, String)>,
    /// The statement's lines with the changes made.
    pub excerpt: Excerpt,
    /// The statement with the changes made.
    pub source: String,
}

/// The changes to the manuscript that make a repair of `printed`.
fn changes(printed: &Text, repair: &Repair) -> Option<Vec<(Span, String)>> {
    let (new, mut removed, mut added) = (
        &repair.printed.text,
        repair.removed.iter().peekable(),
        repair.added.iter().peekable(),
    );
    let (mut old_at, mut new_at) = (0, 0);
    let mut splices: Vec<(Range<usize>, Range<usize>)> = Vec::new();
    while removed.peek().is_some() || added.peek().is_some() {
        let to_next = |part: Option<&&Range<usize>>, at: usize| {
            part.map_or(Some(usize::MAX), |part| part.start.checked_sub(at))
        };
        let kept = to_next(removed.peek(), old_at)?.min(to_next(added.peek(), new_at)?);
        let (mut old, mut fresh) = (old_at + kept..old_at + kept, new_at + kept..new_at + kept);
        old.end = removed
            .next_if(|part| part.start == old.start)
            .map_or(old.end, |part| part.end);
        fresh.end = added
            .next_if(|part| part.start == fresh.start)
            .map_or(fresh.end, |part| part.end);
        (old_at, new_at) = (old.end, fresh.end);
        printed.get(old.clone())?;
        // What a macro wrote is replaced whole.
        while old.start > 0 && fresh.start > 0 && !printed.is_seam(old.start) {
            (old.start, fresh.start) = (old.start - 1, fresh.start - 1);
        }
        while !printed.is_seam(old.end) {
            (old.end, fresh.end) = (old.end + 1, fresh.end + 1);
        }
        match splices.last_mut().filter(|last| old.start < last.0.end) {
            Some(last) => (last.0.end, last.1.end) = (old.end, fresh.end),
            None => splices.push((old, fresh)),
        }
    }
    let changes: Vec<_> = splices
        .into_iter()
        .map(|(old, fresh)| Some((printed.origin(old), new.get(fresh)?.to_owned())))
        .collect::<Option<_>>()?;
    changes
        .windows(2)
        .all(|pair| pair[0].0.end <= pair[1].0.start)
        .then_some(changes)
}

struct Reviewer<'a> {
    sources: &'a Sources,
    reading: &'a Reading,
    /// Each statement with its number in the prose, its span, and what was asked of it.
    found: Vec<(usize, Span, Statement, Option<Attempt>)>,
}

impl Reviewer<'_> {
    fn add(&mut self, at: usize, span: Span, status: Status, attempt: Option<Attempt>) {
        let span = if self.sources.place(&(span.end..span.end)).file
            == self.sources.place(&(span.start..span.start)).file
            && span.start <= span.end
        {
            span
        } else {
            span.start..span.start
        };
        let mut statement = Statement {
            place: self.sources.place(&span),
            source: self.sources.get(span.clone()).to_owned(),
            status,
            grounds: Vec::new(),
            excerpt: None,
            fix: None,
        };
        if let Some(attempt) = &attempt {
            statement.grounds = self.grounds(attempt);
            if attempt.outcome.decision.verdict == Verdict::Refuted {
                self.mark(&span, attempt, &mut statement);
            }
        }
        self.found.push((at, span, statement, attempt));
    }

    fn grounds(&self, attempt: &Attempt) -> Vec<Ground> {
        let (question, statements) = (&attempt.question, &self.reading.prose.statements);
        let mut entries: Vec<_> = question
            .entries
            .iter()
            .map(|entry| &entry.definition)
            .filter(|definition| definition.side != usize::MAX)
            .collect();
        entries.sort_by_key(|definition| definition.statement);
        let place = |span: &Span| Some(self.sources.place(&(span.start..span.start)));
        let definitions = entries.into_iter().map(|definition| Ground {
            text: definition.key.plain(),
            is_definition: true,
            place: place(&statements[definition.statement].chain.span()),
        });
        let settings = question
            .settings
            .iter()
            .map(|id| &self.reading.settings[*id]);
        let stated = settings.map(|setting| Ground {
            text: setting.text.clone(),
            is_definition: false,
            place: place(&setting.span),
        });
        let granted = question
            .granted
            .iter()
            .cloned()
            .chain(question.has_unit_knots.then(|| "knots 0, 1, …".to_owned()));
        definitions
            .chain(stated)
            .chain(granted.map(|text| Ground {
                text,
                is_definition: false,
                place: None,
            }))
            .collect()
    }

    fn mark(&self, span: &Span, attempt: &Attempt, statement: &mut Statement) {
        let lines = self.sources.lines(span);
        let (line, text) = (
            statement.place.line,
            self.sources.get(lines.clone()).to_owned(),
        );
        let changes = attempt
            .printed
            .as_ref()
            .zip(attempt.outcome.repairs.first())
            .and_then(|(printed, repair)| changes(printed, repair));
        let changes = changes
            .filter(|changes| {
                changes
                    .iter()
                    .all(|(part, _)| span.start <= part.start && part.end <= span.end)
            })
            .unwrap_or_default();
        let within = |part: &Span| part.start - lines.start..part.end - lines.start;
        let mut marks: Vec<_> = changes.iter().map(|(part, _)| within(part)).collect();
        if marks.is_empty() {
            marks.push(within(span));
        } else {
            let (mut mended, mut added, mut done) = (String::new(), Vec::new(), lines.start);
            for (part, new) in &changes {
                mended += self.sources.get(done..part.start);
                added.push(mended.len()..mended.len() + new.len());
                mended += new;
                done = part.end;
            }
            let source =
                mended[span.start - lines.start..].to_owned() + self.sources.get(done..span.end);
            let excerpt = Excerpt {
                line,
                text: mended + self.sources.get(done..lines.end),
                marks: added,
            };
            let changes = changes
                .into_iter()
                .map(|(part, new)| (self.sources.place(&part), new))
                .collect();
            statement.fix = Some(Fix {
                changes,
                excerpt,
                source,
            });
        }
        statement.excerpt = Some(Excerpt { line, text, marks });
    }

    fn span(&self, candidate: &Candidate) -> Span {
        let prose = &self.reading.prose;
        let (left, right) = (candidate.left.span(), candidate.right.span());
        match candidate.form {
            Form::Shape => {
                let start = prose
                    .sentence_of(candidate.statement)
                    .block
                    .as_ref()
                    .map_or(left.start, |block| block.at);
                start..prose.statements[candidate.statement].chain.span().end
            }
            _ if candidate.left.is_empty() => right,
            // A later link starts on the line of its right side.
            _ if !candidate.earlier.is_empty()
                && self.sources.get(left.end..right.start).contains('\n') =>
            {
                right
            }
            _ => left.start.min(right.start)..right.end.max(left.end),
        }
    }

    /// The place in the paper: an equation's number or label, or a theorem's name.
    fn label(&self, at: usize, is_theorem: bool) -> Option<String> {
        let prose = &self.reading.prose;
        let equation = prose.statements[at]
            .chain
            .label
            .as_ref()
            .filter(|_| !is_theorem)
            .map(
                |label| match label.starts_with(|c: char| c.is_ascii_digit()) {
                    true => format!("Eq. ({label})"),
                    false => label.clone(),
                },
            );
        equation.or(prose
            .sentence_of(at)
            .block
            .as_ref()
            .map(|block| block.name.clone()))
    }

    /// Gives an outcome its place in the manuscript.
    fn placed(&self, at: usize, statement: &Statement, attempt: &Attempt, id: String) -> Outcome {
        let mut outcome = attempt.outcome.clone();
        let (claim, prose) = (&mut outcome.claim, &self.reading.prose);
        let (verdict, sentence) = (outcome.decision.verdict, prose.sentence_of(at));
        let is_relation = attempt.question.derived.is_empty();
        let is_theorem = sentence.is_in(Block::Theorem) && is_relation;
        (claim.id, claim.line, claim.at) = (id, statement.place.line, self.label(at, is_theorem));
        claim.kind = match self
            .reading
            .lexicon
            .uses(&attempt.question.printed)
            .is_empty()
        {
            _ if is_theorem => FindingKind::Theorem,
            _ if sentence.table.is_some() => FindingKind::Table,
            true => FindingKind::Number,
            false if is_relation => FindingKind::Statement,
            false => FindingKind::Formula,
        };
        let unasked = if verdict == Verdict::Undecided {
            verdict
        } else {
            Verdict::Proved
        };
        claim.expect = prose.statements[at].directed.expect.unwrap_or(unasked);
        let ground = |ground: &Ground| match &ground.place {
            Some(place) => format!("{} (line {})", ground.text, place.line),
            None => ground.text.clone(),
        };
        let grounds: Vec<String> = statement.grounds.iter().map(ground).collect();
        claim.reading = Some(grounds.join("; ")).filter(|reading| !reading.is_empty());
        outcome
    }
}

pub(crate) fn review(
    sources: &Sources,
    document: &Document,
    reading: &Reading,
    judge: Judge,
) -> Review {
    let mut reviewer = Reviewer {
        sources,
        reading,
        found: Vec::new(),
    };
    let whole = |at: usize| reading.prose.statements[at].chain.span();
    let definitions = draft::definitions(reading);
    for (definition, read) in reading
        .definitions
        .all
        .iter()
        .zip(&definitions)
        .filter(|(definition, _)| definition.side != usize::MAX)
    {
        let status = match read {
            Ok(_) => Status::Defines(definition.key.plain()),
            Err(why) => Status::Skipped(format!(
                "it defines `{}`, but {why}",
                definition.key.plain()
            )),
        };
        reviewer.add(
            definition.statement,
            whole(definition.statement),
            status,
            None,
        );
    }
    for (at, slip) in judge.slips {
        reviewer.add(at, whole(at), Status::Checked(0), Some(slip));
    }
    for (candidate, state) in reading.candidates.iter().zip(judge.states) {
        let (status, attempt) = match state {
            State::Decided(attempt) => (Status::Checked(0), Some(*attempt)),
            State::Skipped(why) | State::Mended(_, why) => (Status::Skipped(why), None),
            State::Failed(_) => (
                Status::Skipped("it does not hold as it was read".to_owned()),
                None,
            ),
        };
        reviewer.add(
            candidate.statement,
            reviewer.span(candidate),
            status,
            attempt,
        );
    }
    for (at, why) in &reading.passed {
        reviewer.add(*at, whole(*at), Status::Skipped(why.clone()), None);
    }
    let mut found = std::mem::take(&mut reviewer.found);
    found.sort_by_key(|(at, ..)| *at);
    let mut warnings = [document.warnings.as_slice(), &reading.prose.warnings].concat();
    let (mut outcomes, mut counts) = (Vec::new(), HashMap::new());
    for (at, span, statement, attempt) in &mut found {
        if let Some(attempt) = attempt {
            let count = *counts
                .entry(statement.place.line)
                .and_modify(|count| *count += 1)
                .or_insert(1);
            let id = format!(
                "line-{}{}",
                statement.place.line,
                if count > 1 {
                    format!("-{count}")
                } else {
                    String::new()
                }
            );
            statement.status = Status::Checked(outcomes.len());
            outcomes.push(reviewer.placed(*at, statement, attempt, id));
        } else if let (Status::Skipped(why), true) = (
            &statement.status,
            reading.prose.statements[*at].directed.insists(),
        ) {
            warnings.push(sources.warning(
                span,
                &format!("a directive asks for this statement, but {why}"),
            ));
        }
    }
    let title = document
        .title
        .clone()
        .filter(|title| !title.is_empty())
        .unwrap_or_else(|| sources.name().to_owned());
    let items =
        found.iter().filter_map(
            |(_, _, statement, attempt)| match (&statement.status, attempt) {
                (Status::Checked(number), Some(attempt)) => Some(Item::Claim(
                    &statement.place,
                    &attempt.question,
                    &outcomes[*number],
                )),
                (Status::Skipped(why), _) => {
                    Some(Item::Skipped(&statement.place, &statement.source, why))
                }
                _ => None,
            },
        );
    let (draft, mut paper) = draft::write(
        reading,
        sources,
        &title,
        definitions.iter().flatten(),
        &items.collect::<Vec<_>>(),
    );
    (paper.warnings, paper.claims) = (
        warnings,
        outcomes
            .iter()
            .map(|outcome| outcome.claim.clone())
            .collect(),
    );
    let statements = found
        .into_iter()
        .map(|(_, _, statement, _)| statement)
        .collect();
    Review {
        paper,
        outcomes,
        statements,
        draft,
        may_be_converted: document.is_markdown,
    }
}
