//! `knotary condition`.

use std::path::PathBuf;

use knotary_report::{condition_json, condition_svg, condition_text};

use crate::checking::Effort;
use crate::{Status, input, output};

/// Find the necessary and sufficient condition for a claim
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  knotary condition edeo-2015 theorem-2 --on 'u_i,v_i,d_i,d_{i+1},Delta_i'
  knotary condition mine.toml monotone --on a,b --plot region.svg

Within the listed symbols' ranges, and where the assumptions that name only them are met, the
condition is true exactly when the claim holds for all values of the other symbols.")]
pub(crate) struct Args {
    /// A claim file or a built-in paper; - is standard input
    #[arg(value_name = "FILE|PAPER")]
    paper: PathBuf,
    /// The claim's id
    #[arg(value_name = "ID")]
    claim: String,
    /// The symbols that the condition may speak of; a definition such as Delta_i counts as one
    #[arg(long, value_name = "A,B", required = true)]
    on: Vec<String>,
    /// For two symbols, draw the region as SVG, with the claim's own assumptions over it
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// How to write the condition
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    effort: Effort,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// The names in a list. A comma within braces or brackets is part of a name, as in `A_{1,i}`.
fn names(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0_i32;
    let parts = list.split(move |c| {
        depth += i32::from("{([".contains(c)) - i32::from("})]".contains(c));
        c == ',' && depth == 0
    });
    parts.filter(|name| !name.trim().is_empty())
}

pub(crate) fn run(args: &Args) -> miette::Result<Status> {
    let (paper, options) = (input::paper(&args.paper)?, args.effort.options());
    let on: Vec<_> = args.on.iter().flat_map(|list| names(list)).collect();
    if let Some(path) = &args.plot {
        let picture = paper.condition_picture(&args.claim, &on, &options)?;
        output::write_file(path, &condition_svg(&args.claim, &picture))?;
    }
    let condition = paper.condition(&args.claim, &on, &options)?;
    output::print(&match args.format {
        Format::Text => condition_text(&args.claim, &condition),
        Format::Json => condition_json(&condition),
    })?;
    Ok(Status::Success)
}
