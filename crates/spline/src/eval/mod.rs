//! Values, derivatives, integrals and inverses of a curve.

mod calculus;
pub(crate) mod cell;
pub(crate) mod derived;
mod float;
mod lookup;
mod point;
mod solve;
