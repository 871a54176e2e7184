//! The largest claim file that is read. Past a limit, loading stops with an error that names it.

/// Bytes in the file.
pub const FILE_BYTES: usize = 4 << 20;
/// Symbols.
pub const SYMBOLS: usize = 1_000;
/// Definitions, claims or notes.
pub const ITEMS: usize = 10_000;
/// Tables or curves.
pub const TABLES: usize = 1_000;
/// Operations and names within one another, counted through definitions.
pub const DEPTH: usize = 5_000;
/// Rows of a table, and knots of a curve.
pub const ROWS: usize = 1_000;
/// Columns of a table.
pub const COLUMNS: usize = 100;
/// Corrections of one claim, and curves in one figure.
pub const LIST: usize = 20;
/// Figures.
pub const FIGURES: usize = 200;
/// Claims, their rows and intervals, and the intervals that figures draw, all told.
pub const PARTS: usize = 50_000;
