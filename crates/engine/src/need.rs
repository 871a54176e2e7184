//! What must be so for a formula to have a value.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use knotary_algebra::{Failure, RatFunc};
use knotary_prove::{Logic, Signs};

use crate::statement::{Statement, compare};

/// What is the matter where a [`Need`] is not met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cause {
    /// Nothing: another piece of the formula applies.
    Branch,
    Division,
    SquareRoot,
    Logarithm,
    /// The derivatives from the left and from the right differ.
    Kink,
    /// A root is differentiated at zero, where the rule for it says nothing.
    Cusp,
    /// No row of `cases` applies.
    NoRow,
    /// The formula may have another value than the one found, or none.
    Other(&'static str),
}

impl Cause {
    pub fn sentence(self) -> &'static str {
        match self {
            Self::Branch => "another piece applies",
            Self::Division => "it divides by zero",
            Self::SquareRoot => "it takes the square root of a negative number",
            Self::Logarithm => "it takes the logarithm of a number that is not positive",
            Self::Kink => "it takes a derivative at a kink or a jump",
            Self::Cusp => "it takes a derivative where a root is not smooth",
            Self::NoRow => "no row of its cases applies",
            Self::Other(sentence) => sentence,
        }
    }

    pub fn failure(self) -> Failure {
        match self {
            Self::Cusp | Self::Other(_) => Failure::Unsupported(self.sentence().into()),
            _ => Failure::Undefined(self.sentence().into()),
        }
    }

    /// The cause of a failure, if it is one that leaves a formula without a value.
    pub fn of(failure: &Failure) -> Option<Self> {
        let all = [
            Self::Division,
            Self::SquareRoot,
            Self::Logarithm,
            Self::Kink,
            Self::NoRow,
        ];
        all.into_iter()
            .find(|cause| matches!(failure, Failure::Undefined(why) if why == cause.sentence()))
    }

    pub fn is_unreal(self) -> bool {
        matches!(self, Self::SquareRoot | Self::Logarithm)
    }
}

/// What must be so for a formula to have the value found for it. Its test has a value wherever the
/// needs before it are met.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Need {
    pub cause: Cause,
    pub test: Statement,
}

impl Need {
    pub fn new(cause: Cause, value: RatFunc, signs: Signs) -> Self {
        let test = compare(value, signs);
        Self { cause, test }
    }
}

/// A formula's value in one of its cases, with the needs met on the way to it, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Piece<T = RatFunc> {
    pub needs: Vec<Need>,
    pub value: Result<T, Failure>,
}

impl Hash for Piece {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.as_ref().ok().hash(state);
    }
}

/// All the pieces of a formula: the leaves of a tree of [`Cause::Branch`] tests, from left to right.
pub(crate) type Pieces = Arc<[Piece]>;

/// A value that needs nothing.
pub(crate) fn plain(value: RatFunc) -> Pieces {
    let (needs, value) = (Vec::new(), Ok(value));
    [Piece { needs, value }].into()
}

/// The value in general: that of the first piece, if every other lies where something is zero.
pub(crate) fn general(pieces: &[Piece]) -> Result<RatFunc, Failure> {
    let is_open = |need: &Need| {
        need.cause != Cause::Branch
            || matches!(&need.test, Logic::Leaf(test) if test.signs == Signs::NOT_ZERO)
    };
    match pieces.first() {
        Some(first) if first.needs.iter().all(is_open) => first.value.clone(),
        _ => unsupported("it is given piece by piece"),
    }
}

pub(crate) fn unsupported<T>(why: impl Into<String>) -> Result<T, Failure> {
    Err(Failure::Unsupported(why.into()))
}
