//! Verdicts as text, Markdown, JSON and HTML, and curves as SVG.

mod plot;

pub use plot::Plot;
