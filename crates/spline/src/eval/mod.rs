//! Values, derivatives, integrals and inverses of a curve.

mod calculus;
pub(crate) mod cell;
mod float;
mod lookup;
mod point;
