//! `knotary new`.

use std::path::PathBuf;

use miette::miette;

use crate::{Status, output};

const STARTER: &str = include_str!("starter.toml");

/// Write a commented claim file to start from
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  knotary new mine.toml && knotary check mine.toml
  knotary new | less")]
pub(crate) struct Args {
    /// The file to write; it must not exist yet [default: standard output]
    file: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> miette::Result<Status> {
    let Some(file) = args.file.as_ref().filter(|file| file.as_os_str() != "-") else {
        output::print(STARTER)?;
        return Ok(Status::Success);
    };
    if file.symlink_metadata().is_ok() {
        return Err(miette!(
            help = "choose another name, or remove it first",
            "{} exists already",
            file.display()
        ));
    }
    file.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .map(output::make_folder)
        .transpose()?;
    output::write_file(file, STARTER)?;
    output::note(&format!(
        "wrote {0}; try `knotary check {0}`",
        file.display()
    ));
    Ok(Status::Success)
}
