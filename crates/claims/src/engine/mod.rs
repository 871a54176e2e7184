//! Decides one question at a time.

mod question;

pub use question::{Decision, Verdict};
pub(crate) use question::{End, Form, Question, Range, Scope};
