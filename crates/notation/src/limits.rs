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
