//! Changes to a text before it is read. Each character remembers where it was typed.

mod macros;
mod pastes;
mod traced;

pub(crate) use macros::Macros;
pub(crate) use pastes::translated;
pub(crate) use traced::Traced;
