//! Finds the smallest edit that makes a refuted formula or equation true.
//!
//! Edits are filtered by their values at a few points, which is cheap and proves nothing. Each
//! survivor is written out as text, read again, and offered only if the engine proves it.
//!
//! This crate is internal to knotary, and its items may change in any release. Use `knotary-claims`.

mod candidates;
mod case;
mod change;
mod circuit;
mod difference;
mod digits;
mod draft;
mod equations;
mod inside;
mod reader;
mod rewrite;
mod sample;
mod scalar;
mod search;
mod solve;
mod theorem;
mod wording;

use knotary_engine::{Engine, Form, Formula, Question, Scope};
use knotary_notation::{Expr, Glossary};

use case::Case;
pub use difference::{Difference, Term};
pub use draft::Repair;
use reader::Reader;
pub use theorem::Theorem;

/// The repairs of `printed`, the best first. If no small edit mends it, also how it differs.
///
/// `glossary` is what it was read with. Under `holds`, either side of an equation may be edited.
pub fn search(
    engine: &Engine,
    scope: &Scope,
    mut glossary: Glossary,
    question: &Question,
    printed: &Formula,
) -> (Vec<Repair>, Option<Difference>) {
    let tree = printed.expr.written();
    let grown = candidates::with_neighbours(scope, &mut glossary, tree);
    let wider = grown.as_ref().map(|grown| engine.over(grown));
    let reader = Reader {
        engine: wider.as_ref().unwrap_or(engine),
        scope: grown.as_ref().unwrap_or(scope),
        glossary: glossary.into(),
        overruns: None.into(),
    };
    let (sides, assume): (Vec<(Vec<usize>, Expr)>, _) = match &question.form {
        Form::Equals { derived, .. }
        | Form::Proportional { derived, .. }
        | Form::Approximates { derived, .. } => {
            (vec![(Vec::new(), derived.clone())], question.assume.clone())
        }
        Form::Holds(_) => equations::suspects(&reader, question, tree),
        _ => return (Vec::new(), None),
    };
    let with = match sides.is_empty() {
        true => Vec::new(),
        false => equations::fixed(&reader, &question.with, &assume),
    };
    let (mut ranked, mut difference) = (Vec::new(), None);
    for (path, derived) in sides {
        let side = case::descend(tree, &path);
        let Some((side, resolved)) = side.and_then(|side| Some((side, reader.number(side)?)))
        else {
            continue;
        };
        let case = Case {
            reader: &reader,
            question,
            text: &printed.text,
            path: &path,
            printed: side,
            resolved,
            derived,
            with: &with,
        };
        // Once one slip mends one side, only single slips of the other can match it.
        let is_mended = ranked
            .iter()
            .any(|(_, repair): &case::Ranked| repair.slips == 1);
        match digits::drafts(&case) {
            Some(drafts) => ranked.extend(case.proved(drafts)),
            None => {
                ranked.extend(search::repairs(&case, is_mended));
                if ranked.iter().all(|(_, repair)| repair.slips == 0) && difference.is_none() {
                    difference = difference::of(&case);
                }
            }
        }
    }
    let repairs = case::best(ranked);
    let is_mended = repairs.first().is_some_and(|repair| repair.slips > 0);
    (repairs, difference.filter(|_| !is_mended))
}
