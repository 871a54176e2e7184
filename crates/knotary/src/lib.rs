//! The `knotary` command line: it checks rational-spline papers, and fits data with their schemes.
//!
//! The work is done by the `knotary-*` libraries. This crate adds files and the terminal.

mod checking;
mod commands;
mod curves;
mod data;
mod input;
mod output;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

/// Exact algebra recurses deeply. Untouched stack costs no memory.
const STACK_BYTES: usize = 256 << 20;
/// The exit status for input that cannot be used.
const UNUSABLE: u8 = 2;

const AFTER_HELP: &str = "\
Examples:
  knotary check paper.tex        Check a manuscript
  knotary check karim-2014       Check a built-in paper
  knotary new mine.toml          Start a claim file of your own
  knotary fit data.csv           Fit a curve that keeps the data's shape

Exit status: 0 all is as expected, 1 something is not, 2 the input cannot be used.";

/// Checks rational-spline papers in exact arithmetic, and fits data with their schemes
#[derive(Parser)]
#[command(name = "knotary", bin_name = "knotary", version, after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

/// How a command with usable input ended. An error is exit status 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    /// Exit status 0.
    Success = 0,
    /// Exit status 1: a verdict or result is not the one asked for.
    Unexpected = 1,
}

/// Runs a command line, whose first item is the program's name, and gives the exit status.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(error) => {
            // With the stream closed there is nobody to tell.
            error.print().ok();
            return ExitCode::from(if error.use_stderr() { UNUSABLE } else { 0 });
        }
    };
    // This fails only if the pool exists already, and then that one serves.
    rayon::ThreadPoolBuilder::new()
        .stack_size(STACK_BYTES)
        .build_global()
        .ok();
    let worker = std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(|| cli.command.run());
    let ended = match worker {
        Ok(worker) => worker
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Err(miette::miette!("cannot start a thread: {error}")),
    };
    match ended {
        Ok(status) => ExitCode::from(status as u8),
        Err(report) => {
            output::error(&report);
            ExitCode::from(UNUSABLE)
        }
    }
}
