//! Verdicts for people and for programs.

mod entry;
mod html;
mod json;
mod labels;
mod manuscript;
mod markdown;
mod overview;
mod sarif;
mod section;
mod text;

use crate::characters::harmless;
use knotary_claims::{Outcome, Paper};

/// A paper, and the outcomes of checking it. A manuscript's review converts into one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The claim file.
    pub paper: Paper,
    /// What [`Paper::check`] gave.
    pub outcomes: Vec<Outcome>,
    manuscript: Option<manuscript::Manuscript>,
}

impl Checked {
    /// Pairs a paper with its outcomes.
    pub fn new(paper: Paper, outcomes: Vec<Outcome>) -> Self {
        Self {
            paper,
            outcomes,
            manuscript: None,
        }
    }

    /// Whether every verdict is the one that the file expects.
    pub fn as_expected(&self) -> bool {
        self.outcomes.iter().all(Outcome::as_expected)
    }
}

/// How much a [`Report`] says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// Findings in full, worst first. Claims that are proved as expected are only counted.
    #[default]
    Findings,
    /// The same, and a line for each proved claim.
    All,
    /// Each claim with its definitions and argument, and no summary.
    Argument,
    /// Each paper's overview, and a line for each fault.
    Brief,
}

/// The verdicts on some papers, to be written as text, Markdown, JSON or HTML.
///
/// In every format, what a claim file says stays text: it cannot add markup or steer a terminal.
///
/// ```
/// use knotary_claims::{Options, Paper};
/// use knotary_report::{Checked, Report};
///
/// let file = r#"
///     format = 1
///     title = "Binomials"
///     symbols = { x = "real" }
///     claim = [{ id = "square", printed = "x^2 - 2x + 1", equals = "(x + 1)^2" }]
/// "#;
/// let paper = Paper::load("binomials.toml", file.as_bytes())?;
/// let outcomes = paper.check(&Options::default());
/// let text = Report::new(&[Checked::new(paper, outcomes)]).to_text();
/// assert!(text.contains("x^2 + 2x + 1"));
/// # Ok::<(), knotary_claims::LoadError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    papers: &'a [Checked],
    detail: Detail,
    colour: bool,
    width: Option<usize>,
}

impl<'a> Report<'a> {
    /// A report of the findings, without colour and with lines of any length.
    pub fn new(papers: &'a [Checked]) -> Self {
        Self {
            papers,
            detail: Detail::Findings,
            colour: false,
            width: None,
        }
    }

    /// Sets how much text and Markdown say. JSON and HTML always hold every claim.
    #[must_use]
    pub fn detail(self, detail: Detail) -> Self {
        Self { detail, ..self }
    }

    /// Sets whether text is coloured for a terminal.
    #[must_use]
    pub fn colour(self, colour: bool) -> Self {
        Self { colour, ..self }
    }

    /// Sets the number of columns at which text is wrapped.
    #[must_use]
    pub fn width(self, width: Option<usize>) -> Self {
        Self { width, ..self }
    }

    /// Text for a terminal.
    pub fn to_text(&self) -> String {
        text::write(self)
    }

    /// GitHub-flavoured Markdown.
    pub fn to_markdown(&self) -> String {
        markdown::write(self)
    }

    /// JSON, format 1.
    pub fn to_json(&self) -> String {
        json::write(self.papers)
    }

    /// SARIF 2.1.0, for the annotations of a pull request.
    pub fn to_sarif(&self) -> String {
        sarif::write(self.papers)
    }

    /// One HTML page that needs no other file, no script and no network.
    pub fn to_html(&self) -> String {
        html::write(self.papers)
    }
}

/// `1 claim`, `2 claims`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
