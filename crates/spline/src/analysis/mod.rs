//! Exact questions about a scheme: its error, and its control at a point.

pub(crate) mod accuracy;
pub(crate) mod control;
