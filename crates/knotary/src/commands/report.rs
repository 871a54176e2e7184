//! `knotary report`.

use std::path::PathBuf;

use knotary_report::Report;

use crate::checking::{self, Effort};
use crate::{Status, input, output};

/// Write the verdicts as one HTML page that works offline
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  knotary report mine.toml --out review  Writes review/index.html
  knotary report --out errata            The five built-in papers

The exit status is that of `knotary check`. The page is written for status 0 and 1 alike.")]
pub(crate) struct Args {
    /// Manuscripts, claim files or built-in papers; - is standard input [default: all built-in papers]
    #[arg(value_name = "FILE|PAPER")]
    papers: Vec<PathBuf>,
    /// The folder for index.html; it is made if need be
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    effort: Effort,
}

pub(crate) fn run(args: &Args) -> miette::Result<Status> {
    let papers = input::papers(&args.papers)?;
    output::make_folder(&args.out)?;
    let checked = checking::check(papers, &args.effort.options());
    let page = args.out.join("index.html");
    output::write_file(&page, &Report::new(&checked).to_html())?;
    output::note(&format!("wrote {}", page.display()));
    let status = checking::status(&checked);
    if status == Status::Unexpected {
        output::note(
            if checked.iter().all(|paper| paper.statements().is_empty()) {
                "not every verdict is as the claim file expects"
            } else {
                "not every statement holds"
            },
        );
    }
    Ok(status)
}
