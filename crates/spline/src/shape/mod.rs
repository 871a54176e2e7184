//! Shapes, and the tests that certify them.

mod bounds;
pub(crate) mod check;
mod conditions;
pub(crate) mod kinds;
