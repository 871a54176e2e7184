//! The schemes: the formula of one piece, and its parameters.

pub(crate) mod custom;
pub(crate) mod parameter;
pub(crate) mod piece;
pub(crate) mod rules;
pub(crate) mod scheme;
pub(crate) mod weights;
