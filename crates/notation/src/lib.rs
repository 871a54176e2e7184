//! Reads and writes formulas as papers print them: plain text, Unicode and LaTeX.

mod tree;

pub use tree::{Expr, Function, Kind, Relation};
