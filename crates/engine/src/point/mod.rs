//! The evaluator at a point, over any kind of number.
//!
//! It follows the manual's page on what a claim means, step by step, and shares no simplification with
//! the symbolic evaluator. Derivatives come from Taylor arithmetic. What needs a whole function, such
//! as a limit or a root, it asks of its [`Arithmetic`].

mod arithmetic;
mod jet;
mod walk;

pub use arithmetic::{Arithmetic, Found, Lack};
pub use walk::{Frame, Walk};
