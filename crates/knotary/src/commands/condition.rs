//! `knotary condition`.

use std::fmt::Write;
use std::path::PathBuf;

use knotary_claims::{Condition, Picture};
use knotary_report::Plot;
use serde_json::json;

use crate::checking::Effort;
use crate::{Status, input, output};

/// Find the necessary and sufficient condition for a claim
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  knotary condition edeo-2015 theorem-3 --on 'u_i,v_i,d_i,d_{i+1},Delta_i'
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
        output::write_file(path, &plot(&args.claim, picture).to_svg())?;
    }
    let condition = paper.condition(&args.claim, &on, &options)?;
    output::print(&match args.format {
        Format::Text => text(&args.claim, &condition),
        Format::Json => {
            let named = condition
                .abbreviations
                .iter()
                .map(|(name, value)| (name.clone(), json!(value)));
            let whole = json!({
                "condition": condition.relation,
                "on": condition.symbols,
                "given": condition.given,
                "sufficient": condition.sufficient,
                "short": condition.short,
                "abbreviations": serde_json::Map::from_iter(named),
            });
            format!("{whole:#}\n")
        }
    })?;
    Ok(Status::Success)
}

fn text(id: &str, condition: &Condition) -> String {
    let mut text = match condition.given.is_empty() {
        true => String::new(),
        false => format!("Given {},\n", condition.given.join("; ")),
    };
    let symbols = condition.symbols.join(", ");
    let _ = match condition.relation.as_str() {
        "0 = 0" => writeln!(text, "{id} holds for all {symbols}."),
        "0 = 1" => writeln!(text, "{id} holds for no {symbols}."),
        _ => writeln!(text, "{id} holds if and only if\n  {}", condition.short),
    };
    for (at, (name, value)) in condition.abbreviations.iter().enumerate() {
        let _ = writeln!(
            text,
            "{}  {name} = {value}",
            if at == 0 { "where\n" } else { "" }
        );
    }
    if !condition.sufficient.is_empty() {
        let _ = writeln!(
            text,
            "Its own condition is sufficient: {}.",
            condition.sufficient.join("; ")
        );
    }
    text
}

fn plot(id: &str, picture: Picture) -> Plot {
    let ([x, y], [across, up]) = (&picture.axes, picture.window);
    let mut plot = Plot::new(&format!("Where {id} holds"))
        .axes(x, y)
        .window(across, up);
    let joined = |outlines: Vec<Vec<(f64, f64)>>| outlines.join(&(f64::NAN, f64::NAN));
    plot = plot.area("the exact region", joined(picture.exact));
    match picture.assumed.is_empty() {
        true => plot,
        false => plot.dashed("the claim's own condition", joined(picture.assumed)),
    }
}
