//! The largest manuscript that is read.

/// Bytes in a manuscript, with all the files that it includes. Past this, reading stops with an error.
pub const BYTES: usize = 4 << 20;
/// Files that `\input` and `\include` bring in. Further ones are passed over with a warning.
pub const FILES: usize = 200;
/// Files that include one another.
pub const NESTING: usize = 16;
/// Formulas with a relation in them. The rest of the manuscript is passed over with a warning.
pub const STATEMENTS: usize = 3_000;
/// Bytes in one formula or table. A longer one is skipped.
pub const FORMULA: usize = 20_000;
/// Definitions behind one statement. With more, it is skipped.
pub const DEFINITIONS: usize = 200;
/// Readings that are tried for one statement.
pub const READINGS: usize = 12;
