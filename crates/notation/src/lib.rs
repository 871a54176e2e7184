//! Reads and writes formulas as papers print them: plain text, Unicode and LaTeX.
//!
//! Reading needs the declared [`Names`], because they decide whether `uv` is one name or two.
//! Text with two plausible readings is an [`Error`] that shows both.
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
mod latex;
mod lexer;
pub mod limits;
mod mathml;
mod names;
mod parser;
mod plain;
mod spelling;
mod tree;
mod walk;

pub use error::{Error, Parsed, Warning};
pub use names::{Names, Role, canonical_name};
pub use spelling::{name_to_latex, name_to_unicode};
pub use tree::{Bound, Expr, Function, Interval, Kind, Relation};
