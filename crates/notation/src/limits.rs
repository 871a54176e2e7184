//! The largest formula that is read. Past a limit, reading stops with an error that names it.

/// Bytes in one formula.
pub const LENGTH: usize = 1 << 18;
/// Brackets, exponents, signs and negations within one another.
///
/// A level adds at most a dozen nodes to a branch, so a tree that was read can be walked recursively.
pub const NESTING: usize = 100;
/// Terms in one sum, factors in one product, and items in any other list.
pub const TERMS: usize = 10_000;
/// Digits in one number.
pub const DIGITS: usize = 10_000;
/// The size of the power of ten in a number such as `1e300`.
pub const DECIMAL_EXPONENT: u32 = 1_000;
/// Characters in one name, or in one run of names with nothing between them.
pub const NAME: usize = 100;
/// Macros that are expanded in one formula.
pub const EXPANSIONS: usize = 10_000;
/// Terms of one `\sum`, factors of one `\prod`, and the largest number under `!` or in `\binom`.
pub const SERIES: usize = 1_000;
/// Steps of a recursive definition within one another.
pub const RECURSION: usize = 200;
/// Symbols and definitions that indices and calls bring about, all told.
pub const INSTANCES: usize = 20_000;
/// Operations that sums, calls and recursion write out, all told.
pub const WRITTEN_OUT: usize = 1_000_000;
