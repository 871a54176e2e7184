//! Claim files and their verdicts.
//!
//! A claim file is TOML: a paper's definitions, then what the paper states. [`Paper::load`] reads
//! one, and [`Paper::check`] gives an [`Outcome`] for each [`Claim`]. A refuted one has a witness,
//! and the likeliest [`Repair`] if a small edit makes it true.
//!
//! ```
//! use knotary_claims::{Options, Paper, Verdict};
//!
//! let file = r#"
//!     format = 1
//!     title = "A cubic Hermite basis function"
//!     symbols = { t = "[0, 1]" }
//!     define = { H = "t^2 (3 - 2t)" }
//!     claim = [
//!         { id = "rises", holds = "diff(H, t) >= 0" },
//!         { id = "slope", printed = "6t (1 + t)", equals = "diff(H, t)" },
//!     ]
//! "#;
//! let paper = Paper::load("hermite.toml", file.as_bytes())?;
//! let [rises, slope] = &paper.check(&Options::default())[..] else { unreachable!() };
//! assert_eq!(rises.decision.verdict, Verdict::Proved);
//! assert_eq!(slope.decision.verdict, Verdict::Refuted);
//! assert_eq!(slope.repairs[0].printed.text, "6t (1 - t)");
//! # Ok::<(), knotary_claims::LoadError>(())
//! ```
//!
//! [`Paper::derive`] gives what follows from a scheme's definition alone. The crate `knotary-report`
//! writes outcomes as text, Markdown, JSON or HTML.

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
pub use knotary_algebra::budget::Interrupt;
pub use knotary_engine::{Decision, Formula, Verdict};
pub use knotary_repair::{Difference, Repair, Term};
pub use load::LoadError;
pub use outcome::{Cause, FloatError, Outcome, Part};
pub use paper::{Citation, Figure, Note, NoteKind, Paper};
pub use pool::interruptible;
pub use run::Options;
pub use table::Table;
pub use trace::{Point, Trace};
