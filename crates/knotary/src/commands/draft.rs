//! `knotary draft`.

use std::path::PathBuf;

use crate::checking::Effort;
use crate::{Status, input, output};

/// Write the reading of a manuscript as a claim file, to edit by hand
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  knotary draft paper.tex > paper.toml
  knotary check paper.toml

Statements that were skipped stand in it as comments, each with the reason.")]
pub(crate) struct Args {
    /// A manuscript in LaTeX or Markdown; - is standard input
    #[arg(value_name = "FILE")]
    manuscript: PathBuf,
    #[command(flatten)]
    effort: Effort,
}

pub(crate) fn run(args: &Args) -> miette::Result<Status> {
    let review = input::manuscript(&args.manuscript)?.check(&args.effort.options());
    input::warn(&review.paper);
    output::print(&review.draft)?;
    Ok(Status::Success)
}
