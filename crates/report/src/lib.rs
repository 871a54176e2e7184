//! Verdicts as text, Markdown, JSON and HTML, and curves as SVG.

mod plot;
mod verdicts;

pub use plot::Plot;
pub use verdicts::{Checked, Detail, Report};
