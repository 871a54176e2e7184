//! What the five binaries do.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use knotary_reproductions::{Error, reproduce};

/// Compute a paper's examples and tables again, beside the printed values
#[derive(Parser)]
struct Args {
    /// Also draw the figures, as SVG files in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn main(paper: &str) -> ExitCode {
    run(paper, &Args::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn run(paper: &str, args: &Args) -> Result<ExitCode, Error> {
    let reproduction = reproduce(paper)?;
    if let Some(folder) = &args.out {
        for figure in &reproduction.figures {
            let path = folder.join(format!("{}.svg", figure.id));
            write(folder, &path, &figure.svg)
                .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        }
    }
    match std::io::stdout().write_all(reproduction.text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ if reproduction.surprises.is_empty() => Ok(ExitCode::SUCCESS),
        _ => {
            eprintln!(
                "not as the claim file expects: {}",
                reproduction.surprises.join(", ")
            );
            Ok(ExitCode::FAILURE)
        }
    }
}

/// Writes a file whole or not at all.
fn write(folder: &Path, path: &Path, text: &str) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)?;
    let partial = path.with_extension("part");
    std::fs::write(&partial, text)
        .and_then(|()| std::fs::rename(&partial, path))
        .inspect_err(|_| _ = std::fs::remove_file(&partial))
}
