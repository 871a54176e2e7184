//! Finds the smallest edit that makes a refuted formula true.
//!
//! Edits are filtered by their values at a few points, which is cheap and proves nothing. Each
//! survivor is written out as text, read again, and offered only if the engine proves it.
//!
//! This crate is internal to knotary, and its items may change in any release. Use `knotary-claims`.

mod case;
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

use knotary_engine::{Engine, Form, Formula, Question, Scope};
use knotary_notation::{Names, Role};

use case::Case;
pub use difference::{Difference, Term};
pub use draft::Repair;

/// The repairs of `printed`, the best first. If no small edit mends it, also how it differs.
pub fn search(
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
