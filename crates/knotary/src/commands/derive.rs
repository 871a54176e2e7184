//! `knotary derive`.

use std::path::PathBuf;

use crate::{Status, input, output};

/// Derive a scheme's bases, derivatives, C2 equation and shape conditions from its definition
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  knotary derive karim-2014
  knotary derive mine.toml --format latex > formulas.tex

Only the file's [scheme] table and its symbols' ranges are used. `knotary new` writes an example.")]
pub(crate) struct Args {
    /// A claim file or a built-in paper; - is standard input
    #[arg(value_name = "FILE|PAPER")]
    paper: PathBuf,
    /// How to write the formulas
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Latex,
}

pub(crate) fn run(args: &Args) -> miette::Result<Status> {
    let derivation = input::paper(&args.paper)?.derive()?;
    output::print(&match args.format {
        Format::Text => derivation.to_text(),
        Format::Latex => derivation.to_latex(),
    })?;
    Ok(Status::Success)
}
