//! Each paper's examples, tables and figures, computed again.
//!
//! The checker works from a paper's claim file. A reproduction takes another road to the same
//! numbers: the spline library, in exact arithmetic and in `f64`. The printed values come from the
//! claim file, and the tests require that both roads find the same faults.
//!
//! ```
//! let reproduction = knotary_reproductions::reproduce("liu-2016")?;
//! assert!(reproduction.text.contains("7.7778"));
//! assert_eq!(reproduction.figures.len(), 5);
//! # Ok::<(), knotary_reproductions::Error>(())
//! ```

#[macro_use]
mod sheet;

mod abbas_convex;
mod abbas_monotone;
mod edeo;
mod errata;
mod karim;
mod liu;
mod tabled;

use knotary_claims::{Options, Paper};
use knotary_report::Drawn;

pub use errata::errata;
use sheet::Sheet;

/// Why a paper cannot be reproduced.
pub type Error = Box<dyn std::error::Error + Send + Sync>;
type Result<T> = std::result::Result<T, Error>;

/// A paper, computed again.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reproduction {
    /// Printed, exact and `f64` values side by side, then the checker's findings, as plain text.
    pub text: String,
    /// The figures.
    pub figures: Vec<Drawn>,
    /// The ids of the claims on which the checker, or the spline library, does not give what the
    /// claim file expects.
    pub surprises: Vec<String>,
}

/// Reproduces the built-in paper with this name.
///
/// # Errors
/// If no paper has that name.
pub fn reproduce(name: &str) -> Result<Reproduction> {
    let recompute = match name {
        "karim-2014" => karim::recompute,
        "edeo-2015" => edeo::recompute,
        "liu-2016" => liu::recompute,
        "abbas-2012-monotone" => abbas_monotone::recompute,
        "abbas-2012-convex" => abbas_convex::recompute,
        _ => return Err(format!("no built-in paper is named `{name}`").into()),
    };
    assemble(&load(name)?, recompute)
}

/// The findings and the figures of any claim file.
///
/// # Errors
/// If a figure cannot be drawn.
pub fn reproduce_file(paper: &Paper) -> Result<Reproduction> {
    assemble(paper, |_| Ok(()))
}

fn load(name: &str) -> Result<Paper> {
    let text = knotary_papers::find(name).ok_or("no such paper")?;
    Ok(Paper::load(name, text.as_bytes())?)
}

fn assemble(paper: &Paper, recompute: fn(&mut Sheet) -> Result<()>) -> Result<Reproduction> {
    let figures = paper
        .figures
        .iter()
        .map(|figure| Ok(knotary_report::figure(paper, figure)?))
        .collect::<Result<_>>()?;
    let mut sheet = Sheet::new(paper);
    recompute(&mut sheet)?;
    sheet.findings(&paper.check(&verdicts_only()));
    let (text, surprises) = sheet.finish();
    Ok(Reproduction {
        text,
        figures,
        surprises,
    })
}

fn verdicts_only() -> Options {
    let mut options = Options::default();
    (options.repairs, options.float) = (false, false);
    options
}
