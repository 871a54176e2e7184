//! A refuted question, in which other texts are tried.

use knotary_engine::{Engine, Form, Formula, Question, Scope, Verdict};
use knotary_notation::{Expr, Names};

use crate::draft::{Draft, Repair};

/// How many repairs of one formula are offered.
const OFFERED: usize = 3;
/// How many survivors of the filter the engine is asked about.
const PROOFS: usize = 6;
/// A repair is offered beside the best one only if it costs at most this much more.
const MARGIN: u32 = 1;

/// A refuted question, and the means to try other texts in it.
pub(crate) struct Case<'a> {
    pub engine: &'a Engine<'a>,
    pub scope: &'a Scope,
    pub names: Names,
    pub question: &'a Question,
    pub printed: &'a Formula,
    pub derived: &'a Expr,
}

impl Case<'_> {
    pub fn proportional(&self) -> bool {
        matches!(self.question.form, Form::Proportional { .. })
    }

    /// The cheapest of `drafts` that the engine proves.
    pub fn proved(&self, mut drafts: Vec<Draft>) -> Vec<Repair> {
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
