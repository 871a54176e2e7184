//! Finds and reads claim files.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use knotary_claims::Paper;
use miette::{Result, miette};

use crate::output;

/// How much of a file is read. It is past the loader's limit, which the loader then reports.
const MOST_BYTES: u64 = 64 << 20;

/// Loads a claim file, the built-in paper of that name, or standard input for `-`.
///
/// A file wins over a built-in paper. Warnings go to standard error.
pub(crate) fn paper(argument: &Path) -> Result<Paper> {
    let name = argument.to_string_lossy();
    let built_in = knotary_papers::find(&name).filter(|_| !argument.is_file());
    match built_in {
        Some(text) => load(&name, text.as_bytes()),
        None if name == "-" => load(
            "standard input",
            &read(io::stdin()).map_err(|error| unreadable(&name, &error))?,
        ),
        None => load(
            &name,
            &File::open(argument)
                .and_then(read)
                .map_err(|error| unreadable(&name, &error))?,
        ),
    }
}

/// Loads each argument as [`paper`] does, or every built-in paper if there is none.
pub(crate) fn papers(arguments: &[PathBuf]) -> Result<Vec<Paper>> {
    if arguments.is_empty() {
        return knotary_papers::ALL
            .iter()
            .map(|(name, text)| load(name, text.as_bytes()))
            .collect();
    }
    arguments.iter().map(|argument| paper(argument)).collect()
}

fn load(name: &str, bytes: &[u8]) -> Result<Paper> {
    let paper = Paper::load(name, bytes)?;
    for warning in &paper.warnings {
        output::note(&format!("warning: {warning}"));
    }
    Ok(paper)
}

fn read(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MOST_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn unreadable(name: &str, error: &io::Error) -> miette::Report {
    if error.kind() != ErrorKind::NotFound {
        return miette!("cannot read {name}: {error}");
    }
    let built_in: Vec<&str> = knotary_papers::ALL.iter().map(|(name, _)| *name).collect();
    miette!(
        help = format!("the built-in papers are {}", built_in.join(", ")),
        "there is no file or built-in paper `{name}`"
    )
}
