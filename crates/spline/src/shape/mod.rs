//! Shapes, and the tests that certify them.

pub(crate) mod check;
mod conditions;
pub(crate) mod kinds;
