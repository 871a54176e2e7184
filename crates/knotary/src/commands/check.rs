//! `knotary check`.

use std::path::PathBuf;

use knotary_report::Detail;

use crate::checking::{self, Effort, Format};
use crate::{Status, input};

/// Derive a paper's claims again, and show which are wrong and how to mend them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  knotary check paper.tex                A manuscript in LaTeX or Markdown, as it stands
  knotary check --brief                  The five built-in papers, a line for each fault
  knotary check karim-2014 --all         One of them, with its proved claims listed
  knotary check mine.toml --format json  Your own claim file, for a script

Exit status: 0 every verdict is as the file expects, 1 one is not, 2 the input cannot be used.
In a manuscript, only a refuted statement gives 1, unless a directive expects otherwise.")]
pub(crate) struct Args {
    /// Manuscripts, claim files or built-in papers; - is standard input [default: all built-in papers]
    #[arg(value_name = "FILE|PAPER")]
    papers: Vec<PathBuf>,
    /// How to write the verdicts
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// List the proved claims too; for a manuscript, also its definitions and what was skipped
    #[arg(long, short)]
    all: bool,
    /// Give only each paper's summary, and one line for each fault, worst first
    #[arg(long, short, conflicts_with = "all")]
    brief: bool,
    #[command(flatten)]
    effort: Effort,
}

pub(crate) fn run(args: &Args) -> miette::Result<Status> {
    let checked = checking::check(input::papers(&args.papers)?, &args.effort.options());
    let detail = match (args.brief, args.all) {
        (true, _) => Detail::Brief,
        (_, true) => Detail::All,
        _ => Detail::Findings,
    };
    args.format.print(&checked, detail)?;
    Ok(checking::status(&checked))
}
