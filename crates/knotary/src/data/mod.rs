//! Data files, as people save them.

mod axis;
mod cells;
mod columns;
mod dates;
mod error;
mod kinds;
mod layout;
mod numbers;
mod options;
mod series;
#[cfg(test)]
mod tests;
mod text;
mod totals;
mod values;

pub use axis::Axis;
pub use error::name_lines;
pub use options::Options;
pub use series::{Data, Series};
pub use text::MAX_BYTES;
