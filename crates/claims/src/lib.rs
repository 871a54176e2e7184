//! Claim files and their verdicts.
//!
//! A claim file is TOML: a paper's definitions, then what the paper states. [`Paper::load`] reads
//! one, and [`Paper::check`] gives an [`Outcome`] for each [`Claim`].

mod claim;
mod condition;
mod context;
mod convert;
mod coverage;
mod curve;
mod derive;
mod doubts;
mod expand;
mod export;
mod faults;
mod grade;
mod load;
mod outcome;
mod paper;
mod pool;
mod run;
mod scheme;
mod slopes;
mod table;
mod theorem;
mod trace;

pub use claim::{Bounds, Claim, Comparison, FindingKind, Printed, Shape, Statement};
pub use condition::{Condition, Picture};
pub use context::SchemeError;
pub use coverage::Coverage;
pub use derive::Derivation;
pub use export::Target;
pub use faults::{Fault, faults};
pub use grade::Grade;
pub use knotary_engine::{Decision, Formula, Verdict};
pub use knotary_repair::{Difference, Repair, Term};
pub use load::LoadError;
pub use outcome::{Cause, FloatError, Outcome, Part};
pub use paper::{Citation, Figure, Note, NoteKind, Paper};
pub use run::Options;
pub use table::Table;
pub use trace::{Point, Trace};
