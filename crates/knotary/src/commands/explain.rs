//! `knotary explain`.

use std::path::PathBuf;

use knotary_claims::{Claim, Paper};
use knotary_report::{Checked, Detail};
use miette::miette;

use crate::checking::{self, Effort, Format};
use crate::input::Input;
use crate::{Status, input};

/// How many ids are offered for one that is not found.
const OFFERED: usize = 5;

/// Show one claim's derivation, and the argument for its verdict
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  knotary explain karim-2014 eq-4
  knotary explain karim-2014 'Theorem 3' --format markdown

`knotary check --all` lists the ids. The exit status is that of `knotary check`.")]
pub(crate) struct Args {
    /// A manuscript, a claim file or a built-in paper; - is standard input
    #[arg(value_name = "FILE|PAPER")]
    paper: PathBuf,
    /// A claim's id, or a place in the paper for every claim at that place, or a manuscript's line
    #[arg(value_name = "ID|PLACE")]
    claim: String,
    /// How to write the explanation
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    effort: Effort,
}

pub(crate) fn run(args: &Args) -> miette::Result<Status> {
    let mut options = args.effort.options();
    options.explain = true;
    let checked = match input::either(&args.paper)? {
        Input::Claims(mut paper) => {
            paper.claims = chosen(&paper, &args.claim)?;
            checking::check(vec![Input::Claims(paper)], &options)
        }
        Input::Manuscript(manuscript) => {
            let mut review = manuscript.check(&options);
            input::warn(&review.paper);
            let line = args.claim.trim_start_matches("line-").parse().ok();
            let mut claims = review.paper.claims.clone();
            claims.retain(|claim| Some(claim.line) == line);
            if claims.is_empty() {
                claims = chosen(&review.paper, &args.claim)?;
            }
            review
                .outcomes
                .retain(|outcome| claims.iter().any(|claim| claim.id == outcome.claim.id));
            vec![Checked::new(review.paper, review.outcomes)]
        }
    };
    args.format.print(&checked, Detail::Argument)?;
    Ok(checking::status(&checked))
}

fn chosen(paper: &Paper, wanted: &str) -> miette::Result<Vec<Claim>> {
    let is_named = |claim: &&Claim| {
        claim.id == wanted
            || claim
                .corrections
                .iter()
                .any(|correction| correction.id == wanted)
    };
    if let Some(claim) = paper.claims.iter().find(is_named) {
        return Ok(vec![claim.clone()]);
    }
    let is_there = |at: &str| {
        at.split(", ")
            .chain([at])
            .any(|place| place.eq_ignore_ascii_case(wanted))
    };
    let there: Vec<Claim> = paper
        .claims
        .iter()
        .filter(|claim| claim.at.as_deref().is_some_and(is_there))
        .cloned()
        .collect();
    if !there.is_empty() {
        return Ok(there);
    }
    let mut ids: Vec<&str> = paper.claims.iter().map(|claim| claim.id.as_str()).collect();
    ids.sort_by_cached_key(|id| (!id.starts_with(wanted), strsim::osa_distance(id, wanted)));
    ids.truncate(OFFERED);
    let help = if ids.is_empty() {
        "it has no claims at all".to_owned()
    } else {
        format!("the nearest ids are {}", ids.join(", "))
    };
    Err(miette!(
        help = help,
        "{} has no claim `{wanted}`",
        paper.name
    ))
}
