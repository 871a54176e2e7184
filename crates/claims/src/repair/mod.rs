//! Finds the smallest edit that makes a refuted formula true.
//!
//! Edits are filtered by their values at a few points, which is cheap and proves nothing. Each
//! survivor is written out as text, read again, and offered only if the engine proves it.

mod change;
mod circuit;
mod difference;
mod digits;
mod draft;
mod field;
mod rewrite;
mod sample;
mod search;
mod solve;
mod wording;

use std::ops::Range;

use knotary_notation::{Expr, Names, Role};

use crate::claim::Formula;
use crate::engine::{Engine, Form, Question, Scope, Verdict};
use draft::Draft;

pub use difference::{Difference, Term};

/// How many repairs of one formula are offered.
const OFFERED: usize = 3;
/// How many survivors of the filter the engine is asked about.
const PROOFS: usize = 6;
/// A repair is offered beside the best one only if it costs at most this much more.
const MARGIN: u32 = 1;

/// A proved change to a refuted formula or number.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The text as printed, with the change made. LaTeX stays LaTeX.
    pub printed: Formula,
    /// The slip, in words.
    pub edit: String,
    /// How many slips it mends: 1 or 2. It is 0 if a whole term or number had to be replaced.
    pub slips: usize,
    /// The bytes of the text as printed that went.
    pub removed: Vec<Range<usize>>,
    /// The bytes of [`Repair::printed`] that came.
    pub added: Vec<Range<usize>>,
}

/// A refuted question, and the means to try other texts in it.
struct Case<'a> {
    engine: &'a Engine<'a>,
    scope: &'a Scope,
    names: Names,
    question: &'a Question,
    printed: &'a Formula,
    derived: &'a Expr,
}

/// The repairs of `printed`, the best first. If no small edit mends it, also how it differs.
pub(crate) fn search(
    engine: &Engine,
    scope: &Scope,
    question: &Question,
    printed: &Formula,
) -> (Vec<Repair>, Option<Difference>) {
    let (Form::Equals { derived, .. }
    | Form::Proportional { derived, .. }
    | Form::Approximates { derived, .. }) = &question.form
    else {
        return (Vec::new(), None);
    };
    let mut names = Names::new();
    for symbol in scope.symbols.keys() {
        names.declare(symbol, Role::Symbol);
    }
    for definition in scope.definitions.keys() {
        names.declare(definition, Role::Formula);
    }
    let case = Case {
        engine,
        scope,
        names,
        question,
        printed,
        derived,
    };
    if let Some(drafts) = digits::drafts(&case) {
        return (case.proved(drafts), None);
    }
    let repairs = search::repairs(&case);
    let mended = repairs.first().is_some_and(|repair| repair.slips > 0);
    (repairs, if mended { None } else { difference::of(&case) })
}

impl Case<'_> {
    fn proportional(&self) -> bool {
        matches!(self.question.form, Form::Proportional { .. })
    }

    /// The cheapest of `drafts` that the engine proves.
    fn proved(&self, mut drafts: Vec<Draft>) -> Vec<Repair> {
        drafts.sort_by_key(|draft| (draft.cost, draft.distance()));
        let mut seen = Vec::new();
        let mut repairs = Vec::new();
        let mut best = None;
        for draft in drafts {
            let too_dear =
                best.is_some_and(|best| draft.cost > best + MARGIN || draft.slips() != 1);
            if too_dear || repairs.len() == OFFERED || seen.len() == PROOFS {
                break;
            }
            let Ok(read) = self.names.formula(&draft.text) else {
                continue;
            };
            let reading = read.value.to_string();
            if seen.contains(&reading) {
                continue;
            }
            seen.push(reading);
            let mut question = self.question.clone();
            if let Form::Equals { printed, .. }
            | Form::Proportional { printed, .. }
            | Form::Approximates { printed, .. } = &mut question.form
            {
                printed.clone_from(&read.value);
            }
            if self.engine.decide(&question, false).verdict == Verdict::Proved {
                best.get_or_insert(draft.cost);
                repairs.push(draft.into_repair(read.value));
            }
        }
        repairs
    }
}
