//! Reads and writes formulas as papers print them: plain text, Unicode and LaTeX.
//!
//! Reading needs the declared [`Names`], because they decide whether `uv` is one name or two.
//! Text with two plausible readings is an [`Error`] that shows both. A [`Glossary`] knows the
//! definitions too, and reads a paper's own functions, indices and macros.
//!
//! ```
//! use knotary_notation::{Names, Role};
//!
//! let mut names = Names::new();
//! for name in ["theta", "h_i", "d_{i+1}"] {
//!     names.declare(name, Role::Symbol);
//! }
//! let read = names.formula(r"\frac{h_id_{i+1}}{2}(1−θ)²")?.value;
//! assert_eq!(read.to_string(), "h_i*d_{i+1}/2*(1 - theta)^2");
//! assert!(names.formula("3θ/2h_i").is_err());
//! # Ok::<(), knotary_notation::Error>(())
//! ```

mod alphabet;
mod check;
mod error;
mod fingerprint;
mod glossary;
mod index;
mod latex;
mod lexer;
pub mod limits;
mod mathml;
mod mentions;
mod names;
mod parser;
mod plain;
mod read;
mod resolve;
mod rewrite;
mod shorthand;
mod spelling;
mod text;
mod tree;
mod typeset;
mod walk;

pub use error::{Doubt, Error, Parsed, Warning};
pub use glossary::{Assumed, Glossary, Key};
pub use mentions::Mention;
pub use names::{Names, Role};
pub use read::canonical_name;
pub use spelling::{name_to_latex, name_to_unicode};
pub use tree::{Bound, Construct, Expr, Function, Interval, Kind, Relation};
