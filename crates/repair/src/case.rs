//! A refuted question, in which other texts are tried.

use knotary_engine::{Form, Question, Verdict};
use knotary_notation::{Expr, Kind};

use crate::draft::{Draft, Repair};
use crate::reader::Reader;

/// How many repairs of one formula are offered.
const OFFERED: usize = 3;
/// How many survivors of the filter the engine is asked about.
const PROOFS: usize = 6;
/// A repair is offered beside the best one only if it costs at most this much more.
const MARGIN: u32 = 1;

/// One side of a refuted question, and the means to try other texts in it.
pub(crate) struct Case<'a> {
    pub reader: &'a Reader<'a>,
    pub question: &'a Question,
    /// The whole text.
    pub text: &'a str,
    /// The way down to `printed` in the text's tree. Empty unless it is one side of an equation.
    pub path: &'a [usize],
    /// What is edited, as it is written.
    pub printed: &'a Expr,
    /// The same in the core.
    pub resolved: Expr,
    /// What it should be, in the core.
    pub derived: Expr,
    /// The question's `with`, and what its assumptions fix.
    pub with: &'a [(String, Expr)],
}

/// A repair, and how unlikely its slips are.
pub(crate) type Ranked = (u32, Repair);

pub(crate) fn descend<'e>(tree: &'e Expr, path: &[usize]) -> Option<&'e Expr> {
    path.iter()
        .try_fold(tree, |node, at| node.children().get(*at).copied())
}

/// Whether some equation in a tree has the same text on both sides.
fn is_idle(tree: &Expr) -> bool {
    let mut found = false;
    tree.visit(&mut |node| {
        if let Kind::Compare(..) = node.kind {
            let sides: Vec<_> = node
                .children()
                .iter()
                .map(|side| side.ungrouped().to_string())
                .collect();
            found |= sides.windows(2).any(|pair| pair[0] == pair[1]);
        }
    });
    found
}

/// The best of these repairs, and those that are about as likely.
pub(crate) fn best(mut ranked: Vec<Ranked>) -> Vec<Repair> {
    ranked.sort_by_key(|(cost, repair)| (repair.slips == 0, *cost));
    let least = ranked.first().map_or(0, |(cost, _)| *cost);
    let is_offered = |(at, (cost, repair)): &(usize, Ranked)| {
        *at == 0 || (*cost <= least + MARGIN && repair.slips == 1)
    };
    let offered = ranked.into_iter().enumerate().filter(is_offered);
    offered
        .map(|(_, (_, repair))| repair)
        .take(OFFERED)
        .collect()
}

impl Case<'_> {
    pub fn proportional(&self) -> bool {
        matches!(self.question.form, Form::Proportional { .. })
    }

    /// What stands in the place of `printed` in an edited text.
    pub fn side(&self, text: &str) -> Option<Expr> {
        let tree = self.reader.written(text)?;
        match self.path {
            [] => Some(tree),
            path => descend(&tree, path).cloned(),
        }
    }

    /// The cheapest of `drafts` that the engine proves.
    pub fn proved(&self, mut drafts: Vec<Draft>) -> Vec<Ranked> {
        drafts.sort_by_key(|draft| (draft.cost, draft.distance()));
        let mut seen = Vec::new();
        let mut repairs: Vec<Ranked> = Vec::new();
        for draft in drafts {
            let too_dear = |(best, _): &Ranked| draft.cost > best + MARGIN || draft.slips() != 1;
            if repairs.first().is_some_and(too_dear)
                || repairs.len() == OFFERED
                || seen.len() == PROOFS
            {
                break;
            }
            let Some((question, read)) = self.asked(&draft.text) else {
                continue;
            };
            let reading = read.to_string();
            if seen.contains(&reading) {
                continue;
            }
            seen.push(reading);
            let verdict = self
                .reader
                .with_engine(&read, |engine, _| engine.decide(&question, false).verdict);
            if verdict == Verdict::Proved {
                repairs.push((draft.cost, draft.into_repair(read)));
            }
        }
        repairs
    }

    /// The question with an edited text in it, and what that was read as.
    fn asked(&self, text: &str) -> Option<(Question, Expr)> {
        let mut question = self.question.clone();
        let mut glossary = self.reader.glossary.borrow_mut();
        let (place, read) = match &mut question.form {
            Form::Holds(relation) => (relation, glossary.relation(text)),
            Form::Equals { printed, .. }
            | Form::Proportional { printed, .. }
            | Form::Approximates { printed, .. } => (printed, glossary.equation(text)),
            _ => return None,
        };
        let read = read
            .ok()
            .filter(|read| !is_idle(read.value.written()))?
            .value;
        place.clone_from(&read);
        Some((question, read))
    }
}
