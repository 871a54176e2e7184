//! Verdicts as text, Markdown, JSON and HTML, and curves as SVG.

mod characters;
mod figures;
mod plot;
mod verdicts;

pub use figures::{Drawn, counterexample_svg, figure, figures};
pub use plot::Plot;
pub use verdicts::{Checked, Detail, Report};
