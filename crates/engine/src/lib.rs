//! What a formula means, and one question to one decision.
//!
//! This crate is internal to knotary, and its items may change in any release. Use `knotary-claims`.

#![allow(missing_docs)]

mod abbreviate;
mod ask;
mod binder;
pub mod build;
mod condition;
mod cross_check;
mod derivation;
mod double;
mod engine;
mod evaluate;
mod evaluator;
mod exact;
mod example;
mod failure;
mod goal;
mod judge;
mod left_out;
mod locate;
mod need;
mod outline;
pub mod point;
mod probe;
mod question;
mod range;
mod reading;
mod relation;
mod search;
mod statement;
mod trial;
mod witness;

pub use condition::ExactCondition;
pub use cross_check::FloatCheck;
pub use engine::{DEFAULT_BUDGET, Engine};
pub use probe::Probe;
pub use question::{Decision, End, Form, Formula, Question, Range, Scope, Verdict};
