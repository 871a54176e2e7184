//! What the commands that work with curves share: their data, their scheme and their numbers.

mod numerals;
pub(crate) mod picture;
pub(crate) mod query;
mod settings;
mod source;
pub(crate) mod summary;

pub(crate) use numerals::{number, place, with_decimal};
pub(crate) use settings::{Settings, assignment, bounded, list_parameters, plainly, scheme};
pub(crate) use source::{Source, read_bytes, read_data};
