//! Claim files and their verdicts.
//!
//! A claim file is TOML: a paper's definitions, then what the paper states. [`Paper::load`] reads
//! one, and [`Paper::check`] gives an [`Outcome`] for each [`Claim`].

mod build;
mod claim;
mod coverage;
mod curve;
mod derive;
mod engine;
mod expand;
mod export;
mod load;
mod outcome;
mod paper;
mod pool;
mod repair;
mod run;
mod scheme;
mod table;
mod trace;

pub use claim::{Bounds, Claim, Comparison, FindingKind, Formula, Printed, Shape, Statement};
pub use coverage::Coverage;
pub use derive::Derivation;
pub use engine::{Decision, Verdict};
pub use export::Target;
pub use load::LoadError;
pub use outcome::{FloatError, Outcome, Part};
pub use paper::{Citation, Figure, Note, NoteKind, Paper};
pub use repair::{Difference, Repair, Term};
pub use run::Options;
pub use scheme::SchemeError;
pub use table::Table;
pub use trace::{Point, Trace};
