//! `knotary fit`.

use std::path::{Path, PathBuf};

use knotary_algebra::Rational;
use knotary_spline::{
    Cause, Curve, Ends, Extrapolation, Fit, Fitter, Joint, Real, Scheme, Shape, Smoothness, slopes,
};
use miette::{Result, miette};

use crate::curves::query::{Answer, Query};
use crate::curves::{self, Settings, Short, Source, picture};
use crate::data::{self, Data};
use crate::{Status, output};

/// The digits of an exact C2 curve grow with each point.
const MAX_EXACT_C2_POINTS: usize = 300;
const MAX_EXACT_POINTS: usize = 100_000;

/// Fit a smooth curve that keeps the shape of the data, and certify it
///
/// The curve goes to standard output as CSV, and what it guarantees to standard error.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  knotary fit data.csv --samples 500 --plot fit.svg
  knotary fit data.csv --shape convex --at 0.5,1.5 --derivative 1
  knotary fit data.csv --scheme karim-2014 --param alpha=2,beta=1/2 --exact
  knotary fit data.csv --save curve.json --inverse 50")]
pub(crate) struct Args {
    /// A table of x and y, and perhaps slopes; `-` for standard input
    data: PathBuf,
    /// The shapes to keep. Data that lack one are an error
    #[arg(long, default_value = "auto", value_delimiter = ',')]
    shape: Vec<Keep>,
    /// The smoothness to aim for
    #[arg(long, default_value = "c2", ignore_case = true)]
    smooth: Smooth,
    /// abbas-2012-monotone, abbas-2012-convex, edeo-2015, karim-2014, liu-2016, hermite, or a claim
    /// file with a [scheme] table
    #[arg(long, value_name = "NAME|FILE", default_value = "abbas-2012-monotone")]
    scheme: String,
    /// The scheme's parameters. The one that keeps the shape starts from its value, and changes
    /// where it must
    #[arg(long, value_name = "NAME=VALUE,…", value_delimiter = ',', value_parser = curves::assignment)]
    param: Vec<(String, Rational)>,
    /// The end conditions: cubic, parabola, natural, or two slopes such as 0,1.5 (either may be
    /// left out) [default: cubic for c2, parabola for c1]
    #[arg(long, value_name = "ENDS", allow_hyphen_values = true, value_parser = ends)]
    ends: Option<Ends>,
    /// Save the curve as JSON, for `knotary eval`
    #[arg(long, value_name = "FILE.json")]
    save: Option<PathBuf>,
    #[command(flatten)]
    query: Query,
    #[command(flatten)]
    reading: data::Options,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Keep {
    /// Every shape that the data have
    Auto,
    /// On each interval, rising, falling or level as the data are
    Monotone,
    /// Above 0, or never below it if some data are 0
    Positive,
    /// The slope never decreases
    Convex,
    /// The slope never increases
    Concave,
    /// No shape
    None,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Smooth {
    /// A continuous slope, from the nearest points alone
    C1,
    /// A continuous second derivative
    C2,
}

fn ends(text: &str) -> std::result::Result<Ends, String> {
    let slope = |text: &str| {
        (!text.trim().is_empty())
            .then(|| curves::number(text))
            .transpose()
    };
    match (text, text.split_once(',')) {
        ("cubic", _) => Ok(Ends::Cubic),
        ("parabola", _) => Ok(Ends::Parabola),
        ("natural", _) => Ok(Ends::Natural),
        (_, Some((first, last))) => Ok(Ends::Slopes(slope(first)?, slope(last)?)),
        _ => Err("write cubic, parabola, natural, or two slopes such as 0,1.5".into()),
    }
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let scheme = curves::scheme(&args.scheme)?;
    let (source, data) = Source::read(&args.data, &args.reading)?;
    let fitter = fitter(args, scheme, &data)?;
    if !args.query.exact {
        return fit(args, &fitter, &source, data, |curve| {
            args.query.answer(curve)
        });
    }
    let is_coupled = args.smooth == Smooth::C2 && data.slopes.is_none();
    if data.x.len()
        > if is_coupled {
            MAX_EXACT_C2_POINTS
        } else {
            MAX_EXACT_POINTS
        }
    {
        return Err(miette!(
            help = "without --exact the shapes are certified all the same",
            "{}: --exact has a limit of {MAX_EXACT_C2_POINTS} points for C2, and of {MAX_EXACT_POINTS} with --smooth c1",
            source.name
        ));
    }
    curves::bounded(|| {
        fit(args, &fitter, &source, data, |curve| {
            args.query.answer_exactly(curve)
        })
    })
}

fn fitter(args: &Args, scheme: Scheme, data: &Data) -> Result<Fitter> {
    let settings = Settings::new(&scheme, &args.param)?;
    let mut fitter = Fitter::new().smoothness(if args.smooth == Smooth::C1 {
        Smoothness::C1
    } else {
        Smoothness::C2
    });
    for (parameter, value) in scheme.parameters().iter().zip(&settings.values) {
        if let Some(value) = value {
            fitter = fitter.parameter(&parameter.name, value.clone());
        }
    }
    if settings.liu_u.is_some() || settings.liu_w.is_some() {
        if args.ends.is_some() {
            return Err(miette!(
                "U and W set the end slopes, so they cannot go with --ends"
            ));
        }
        let (x, y, last, delta) = (
            &data.x,
            &data.y,
            data.x.len() - 1,
            &settings.filled(&scheme)[0],
        );
        let first = settings
            .liu_u
            .filter(|_| !delta.is_zero())
            .map(|u| slopes::liu_first(&u, delta, &(&x[1] - &x[0]), &y[0]));
        fitter = fitter.ends(Ends::Slopes(
            first,
            settings
                .liu_w
                .map(|w| slopes::liu_last(&w, &(&x[last] - &x[last - 1]), &y[last])),
        ));
    } else if let Some(ends) = &args.ends {
        fitter = fitter.ends(ends.clone());
    }
    if let Some(slopes) = &data.slopes {
        fitter = fitter.slopes(slopes.clone());
    }
    if args.shape.len() > 1
        && args
            .shape
            .iter()
            .any(|keep| matches!(keep, Keep::Auto | Keep::None))
    {
        return Err(miette!(
            "--shape auto and --shape none cannot go with other shapes"
        ));
    }
    let shape = |keep: &Keep| match keep {
        Keep::Monotone => Some(Shape::Monotone),
        Keep::Positive if data.y.iter().any(Rational::is_zero) => Some(Shape::NonNegative),
        Keep::Positive => Some(Shape::Positive),
        Keep::Convex => Some(Shape::Convex),
        Keep::Concave => Some(Shape::Concave),
        Keep::Auto | Keep::None => None,
    };
    if args.shape != [Keep::Auto] {
        fitter = fitter.shapes(&args.shape.iter().filter_map(shape).collect::<Vec<_>>());
    }
    Ok(fitter.scheme(scheme))
}

fn fit<T: Real>(
    args: &Args,
    fitter: &Fitter,
    source: &Source,
    data: Data,
    answer: impl Fn(&Curve<T>) -> Result<Answer>,
) -> Result<Status> {
    let Data {
        x,
        y,
        names,
        slopes,
        ..
    } = data;
    let shapes = args
        .query
        .plot
        .as_ref()
        .map(|_| fitter.shapes_of(x.clone(), y.clone()))
        .transpose();
    let shapes = shapes
        .map_err(|error| source.explain(error))?
        .unwrap_or_default();
    let mut fit = fitter
        .fit_fractions::<T>(x, y)
        .map_err(|error| source.explain(error))?;
    fit.curve = fit.curve.with_extrapolation(args.query.extrapolation());
    let answer = answer(&fit.curve)?;

    if let Some(path) = &args.save {
        output::write_file(path, &fit.curve.to_json())?;
    }
    if let Some(path) = &args.query.plot {
        let title = Path::new(&source.name)
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        output::write_file(path, &picture::draw(&fit.curve, &title, &names, &shapes))?;
    }
    args.query.write(&answer)?;
    output::note(&summary(args, source, &fit, slopes.is_some()).join("\n"));
    Ok(Status::Success)
}

fn summary<T: Real>(args: &Args, source: &Source, fit: &Fit<T>, has_slopes: bool) -> Vec<String> {
    let curve = &fit.curve;
    let mut lines = vec![format!(
        "{}: {} points, scheme {}",
        source.name,
        curve.x().len(),
        curve.scheme()
    )];
    lines.push(certified(curve));
    for shape in &fit.lost {
        let place = curve
            .violations(*shape)
            .next()
            .map_or(String::new(), |found| {
                let (from, to) = (found.from.to_decimal(6), found.to.to_decimal(6));
                let lines = source.name_points(&[found.interval, found.interval + 1]);
                format!(
                    "; the curve first breaks it {} ({lines})",
                    if from == to {
                        format!("at x = {from}")
                    } else {
                        format!("from x = {from} to {to}")
                    }
                )
            });
        lines.push(format!("warning: the data are {shape}, but no parameters were found with which this scheme keeps that{place}"));
    }

    let reason = match fit.smoothness {
        Smoothness::C0 => ", since the scheme does not take its slopes",
        Smoothness::C1 if args.smooth == Smooth::C1 => "",
        Smoothness::C1 if has_slopes => ", with the slopes given",
        Smoothness::C1 => {
            ", since the scheme has no linear system for a continuous second derivative"
        }
        _ if args.query.exact => "",
        _ => " (to rounding)",
    };
    let exceptions = match fit.joints.len() {
        0 => String::new(),
        1 => ", except at 1 knot:".into(),
        count => format!(", except at {count} knots:"),
    };
    lines.push(format!(
        "smoothness: {}{reason}{exceptions}",
        fit.smoothness
    ));
    lines.extend(
        fit.joints
            .iter()
            .map(|joint| describe(joint, source, curve)),
    );
    if args.query.extrapolation() != Extrapolation::Error {
        lines.push("nothing is certified outside the data".into());
    }
    lines
}

/// The line that says which shapes a curve is certified to have.
pub(super) fn certified<T: Real>(curve: &Curve<T>) -> String {
    let shapes = curve.shapes();
    let is_line = shapes.contains(&Shape::Convex) && shapes.contains(&Shape::Concave);
    let name = |shape: &Shape| match shape {
        Shape::Increasing => "monotone (never decreasing)".into(),
        Shape::Decreasing => "monotone (never increasing)".into(),
        Shape::Monotone => "monotone on each interval".into(),
        Shape::Concave if is_line => "concave (a straight line)".into(),
        _ => shape.to_string(),
    };
    let names: Vec<String> = shapes.iter().map(name).collect();
    format!(
        "certified: {}",
        if names.is_empty() {
            "through every point, with no shape".into()
        } else {
            names.join(", ")
        }
    )
}

fn describe<T: Real>(joint: &Joint, source: &Source, curve: &Curve<T>) -> String {
    let cause = match (joint.cause, joint.smoothness) {
        (Cause::Straight, Smoothness::C0) => {
            "the shape forces a corner at the end of a straight run"
        }
        (Cause::Straight, _) => "a straight run ends here",
        (Cause::Flat, _) => "a flat run ends here",
        (Cause::Extremum, _) => "the data turn here",
        _ => "no parameters were found that keep the shape and more smoothness",
    };
    let (x, line) = (
        Short(curve.x()[joint.knot].to_f64()),
        source.lines[joint.knot],
    );
    format!("  {} at x = {x} (line {line}): {cause}", joint.smoothness)
}
