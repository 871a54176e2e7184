//! Finds and reads claim files and manuscripts.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use knotary_claims::Paper;
use knotary_manuscript::Manuscript;
use miette::{Result, miette};

use crate::output;

/// How much of a file is read. It is past the loader's limit, which the loader then reports.
const MOST_BYTES: u64 = 64 << 20;

/// What there is to check.
pub(crate) enum Input {
    Claims(Box<Paper>),
    Manuscript(Box<Manuscript>),
}

/// The name and the bytes of a file, the built-in paper of that name, or standard input for `-`.
///
/// A file wins over a built-in paper.
fn contents(argument: &Path) -> Result<(String, Vec<u8>)> {
    let name = argument.to_string_lossy().into_owned();
    let built_in = knotary_papers::find(&name).filter(|_| !argument.is_file());
    let bytes = match built_in {
        Some(text) => Ok(text.into()),
        None if name == "-" => read(io::stdin()),
        None => File::open(argument).and_then(read),
    };
    let bytes = bytes.map_err(|error| unreadable(&name, &error))?;
    Ok((
        if name == "-" {
            "standard input".to_owned()
        } else {
            name
        },
        bytes,
    ))
}

/// Loads a claim file. Warnings go to standard error.
pub(crate) fn paper(argument: &Path) -> Result<Paper> {
    let (name, bytes) = contents(argument)?;
    if Manuscript::recognises(argument, &bytes) {
        return Err(miette!(
            help = "`knotary draft` writes one from it",
            "{name} is a manuscript, and this command needs a claim file"
        ));
    }
    load(&name, &bytes)
}

fn as_manuscript(argument: &Path, name: &str, bytes: &[u8]) -> Result<Manuscript> {
    Ok(if argument.is_file() {
        Manuscript::open(argument)?
    } else {
        Manuscript::read(name, bytes)?
    })
}

/// Reads a manuscript, whatever its name.
pub(crate) fn manuscript(argument: &Path) -> Result<Manuscript> {
    let (name, bytes) = contents(argument)?;
    if Paper::load(&name, &bytes).is_ok() {
        return Err(miette!("{name} is a claim file already"));
    }
    as_manuscript(argument, &name, &bytes)
}

/// Reads a claim file or a manuscript.
pub(crate) fn either(argument: &Path) -> Result<Input> {
    let (name, bytes) = contents(argument)?;
    Ok(match Manuscript::recognises(argument, &bytes) {
        true => Input::Manuscript(as_manuscript(argument, &name, &bytes)?.into()),
        false => Input::Claims(load(&name, &bytes)?.into()),
    })
}

/// Reads each argument as [`either`] does, or every built-in paper if there is none.
pub(crate) fn papers(arguments: &[PathBuf]) -> Result<Vec<Input>> {
    if arguments.is_empty() {
        let papers = knotary_papers::ALL.iter();
        return papers
            .map(|(name, text)| Ok(Input::Claims(load(name, text.as_bytes())?.into())))
            .collect();
    }
    arguments.iter().map(|argument| either(argument)).collect()
}

fn load(name: &str, bytes: &[u8]) -> Result<Paper> {
    let paper = Paper::load(name, bytes)?;
    warn(&paper);
    Ok(paper)
}

pub(crate) fn warn(paper: &Paper) {
    for warning in &paper.warnings {
        output::note(&format!("warning: {warning}"));
    }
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
