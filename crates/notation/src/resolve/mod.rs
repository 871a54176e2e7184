//! Resolves a paper's notation into the core: indices, calls, derivatives, sums and shorthands.
//!
//! A definition is a template. Each use of it with other indices, or with one of the definitions
//! behind it taken as a variable, is an *instance*: a plain definition under a name of its own.

mod binders;
mod calls;
mod derivatives;
mod doubts;
mod instances;
mod pieces;
mod resolver;
mod series;
mod standing;
mod store;
mod variables;

pub(crate) use instances::run;
pub(crate) use standing::Standing;
pub(crate) use store::{Context, Library, Store, Template};
