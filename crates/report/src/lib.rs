//! Verdicts as text, Markdown, JSON and HTML, and curves as SVG.

mod characters;
mod condition;
mod figures;
mod plot;
mod verdicts;

pub use condition::{condition_json, condition_svg, condition_text};
pub use figures::{Drawn, counterexample_svg, figure, figures};
pub use plot::Plot;
pub use verdicts::{Checked, Detail, Report};
