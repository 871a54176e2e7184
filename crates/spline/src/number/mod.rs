//! Number types, and the signs of polynomials.

pub(crate) mod decimals;
pub(crate) mod enclosure;
pub(crate) mod field;
#[cfg(feature = "gmp")]
pub(crate) mod mpfr;
pub(crate) mod signs;
pub(crate) mod sum;
