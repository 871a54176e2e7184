//! `knotary eval`.

use std::path::PathBuf;

use knotary_spline::{Curve, Real};
use miette::{Result, miette};

use crate::curves::query::{Answer, Query, Subject};
use crate::curves::{self, picture, summary};
use crate::data::Axis;
use crate::{Status, output};

/// The largest saved curve, in bytes.
const MAX_BYTES: usize = 256 << 20;

/// Evaluate a curve saved by `knotary fit --save`
///
/// The curve's shapes are certified again as it is read.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  knotary eval curve.json --at 0.5,1.5
  knotary eval curve.json --integral 0,2
  knotary eval curve.json --exact --at 1/3")]
pub(crate) struct Args {
    /// The saved curve; `-` for standard input
    curve: PathBuf,
    #[command(flatten)]
    query: Query,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let (name, bytes) = curves::read_bytes(&args.curve, MAX_BYTES)?;
    if bytes.len() > MAX_BYTES {
        return Err(miette!(
            "{name}: the file passes the limit of {} MiB",
            MAX_BYTES >> 20
        ));
    }
    let text = encoding_rs::UTF_8.decode(&bytes).0;
    let query = &args.query;
    if query.exact {
        curves::bounded(|| evaluate(query, &name, &text, |subject| query.answer_exactly(subject)))
    } else {
        evaluate(query, &name, &text, |subject| query.answer(subject))
    }
}

fn evaluate<T: Real>(
    query: &Query,
    name: &str,
    text: &str,
    answer: impl Fn(&Subject<T>) -> Result<Answer>,
) -> Result<Status> {
    let curve = curves::bounded(|| {
        Curve::<T>::from_json(text).map_err(|error| {
            match Curve::<knotary_algebra::Rational>::from_json(text) {
                Ok(_) => miette!(
                    help = "use --exact",
                    "{name}: the curve is exact, and does not survive rounding: {error}"
                ),
                Err(_) => miette!("{name}: {error}"),
            }
        })
    })?;
    let curve = query.extend(curve);
    let subject = Subject {
        curves: vec![("y", &curve)],
        axis: curve.x_unit().and_then(Axis::from_label),
    };
    let answer = answer(&subject)?;
    if let Some(path) = &query.plot {
        output::write_file(path, &picture::draw(&subject, &[Vec::new()], name, "x"))?;
    }
    query.write(&answer)?;
    output::note(&format!(
        "{name}: {} points, scheme {}\n{}",
        curve.x().len(),
        curve.scheme(),
        summary::certified(&curve)
    ));
    Ok(Status::Success)
}
