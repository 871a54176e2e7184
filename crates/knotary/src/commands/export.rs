//! `knotary export`.

use std::path::PathBuf;

use knotary_claims::Target;

use crate::checking::Effort;
use crate::{Status, input, output};

/// Write a file's claims as a script for an SMT solver or for SymPy, for a second opinion
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  knotary export --to smtlib karim-2014 | z3 -in -t:5000
  knotary export --to sympy mine.toml --output mine.py && python3 mine.py")]
pub(crate) struct Args {
    /// A claim file or a built-in paper; - is standard input
    #[arg(value_name = "FILE|PAPER")]
    paper: PathBuf,
    /// The tool to write for
    #[arg(long, value_enum)]
    to: Tool,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    effort: Effort,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Tool {
    Smtlib,
    Sympy,
}

pub(crate) fn run(args: &Args) -> miette::Result<Status> {
    let target = match args.to {
        Tool::Smtlib => Target::SmtLib,
        Tool::Sympy => Target::SymPy,
    };
    let script = input::paper(&args.paper)?.export(target, &args.effort.options());
    match &args.output {
        Some(file) => output::write_file(file, &script)?,
        None => output::print(&script)?,
    }
    Ok(Status::Success)
}
