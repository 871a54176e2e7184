//! Offers a refuted theorem to the search for repairs.

use std::cell::{OnceCell, RefCell};

use knotary_engine::{Decision, Formula, Question, Verdict};
use knotary_repair::{Repair, Theorem};

use crate::claim::{Claim, Statement};
use crate::context::Context;
use crate::expand::{Job, Work};

/// Each candidate gets this part of a claim's budget. A theorem that needs more is not a small repair.
const SHARE: u64 = 12;

/// Other hypotheses under which a claim is proved, whose one `question` has been refuted.
pub(crate) fn repair(
    context: &Context,
    claim: &Claim,
    question: &Question,
    refutation: &Decision,
    budget: u64,
) -> Option<Repair> {
    let relation = match &claim.statement {
        Statement::Holds(relation) => Some(relation),
        Statement::Shape(_) => None,
        _ => return None,
    };
    let (paper, glossary, brief) = (context.paper, OnceCell::new(), OnceCell::new());
    let read = |text: &str| {
        let glossary = glossary.get_or_init(|| RefCell::new(paper.glossary.clone()));
        Some(glossary.borrow_mut().expression(text).ok()?.value)
    };
    let decide = |text: Formula, is_whole: bool| {
        let (context, mut claim) = (
            brief.get_or_init(|| Context::new(paper, budget / SHARE)),
            claim.clone(),
        );
        match is_whole {
            true => claim.statement = Statement::Holds(text),
            false => claim.assume = vec![text],
        }
        match context.expand(&claim).as_deref() {
            Ok(
                [
                    Job {
                        task: Work::Ask(question),
                        ..
                    },
                ],
            ) => context.engine.decide(question, false),
            _ => Decision::new(Verdict::Undecided, ""),
        }
    };
    let theorem = Theorem {
        engine: &context.engine,
        scope: &paper.scope,
        question,
        hypotheses: &claim.assume,
        relation,
        read: &read,
        decide: &decide,
    };
    theorem.repair(refutation)
}
