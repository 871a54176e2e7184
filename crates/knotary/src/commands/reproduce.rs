//! `knotary reproduce`.

use std::path::PathBuf;

use miette::miette;

use crate::{Status, input, output};

/// Compute a paper's examples and tables again, and draw its figures
///
/// Printed, exact and f64 values stand side by side, and those that differ are flagged. A claim
/// file of your own gets its findings and its figures.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  knotary reproduce karim-2014
  knotary reproduce abbas-2012-convex --out convex")]
pub(crate) struct Args {
    /// A built-in paper, or a claim file
    #[arg(value_name = "PAPER")]
    paper: PathBuf,

    /// Also write the text, and each figure as SVG, into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> miette::Result<Status> {
    let name = args.paper.to_string_lossy();
    let reproduction = if knotary_papers::find(&name).is_some() && !args.paper.is_file() {
        knotary_reproductions::reproduce(&name)
    } else {
        knotary_reproductions::reproduce_file(&input::paper(&args.paper)?)
    };
    let reproduction = reproduction.map_err(|error| miette!("{error}"))?;
    if let Some(folder) = &args.out {
        output::make_folder(folder)?;
        output::write_file(&folder.join("reproduction.txt"), &reproduction.text)?;
        for figure in &reproduction.figures {
            output::write_file(&folder.join(format!("{}.svg", figure.id)), &figure.svg)?;
        }
    }
    output::print(&reproduction.text)?;
    if let Some(folder) = &args.out {
        let count = reproduction.figures.len();
        let figures = if count == 1 { "figure" } else { "figures" };
        output::note(&format!(
            "wrote reproduction.txt and {count} {figures} to {}",
            folder.display()
        ));
    }
    if reproduction.surprises.is_empty() {
        return Ok(Status::Success);
    }
    output::note(&format!(
        "not as the claim file expects: {}",
        reproduction.surprises.join(", ")
    ));
    Ok(Status::Unexpected)
}
