//! What must be so for a formula to have a value.

use knotary_algebra::{Failure, RatFunc};
use knotary_prove::Signs;

use crate::statement::{Statement, compare, copy};

/// What must be so for a formula to have the value found for it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Need {
    /// This is not zero, or else the formula divides by zero.
    Divisor(RatFunc),
    /// This is not negative, or else the formula has no real value.
    Radicand(RatFunc),
    /// This is not zero, or else a derivative or a limit may have another value than the one found.
    Regular(RatFunc),
    /// Needs of the last two kinds, for all values of a bound symbol.
    Throughout(Statement),
}

/// A result and its needs.
pub(crate) type Known<T> = (T, Vec<Need>);

impl Need {
    pub(crate) fn statement(&self) -> Statement {
        match self {
            Self::Divisor(value) | Self::Regular(value) => compare(value.clone(), Signs::NOT_ZERO),
            Self::Radicand(value) => compare(value.clone(), Signs::NOT_NEGATIVE),
            Self::Throughout(statement) => copy(statement),
        }
    }
}

pub(crate) fn unsupported<T>(why: impl Into<String>) -> Result<T, Failure> {
    Err(Failure::Unsupported(why.into()))
}
