//! `knotary fit`.

use std::path::{Path, PathBuf};

use knotary_algebra::Rational;
use knotary_spline::{Ends, Extrapolation, Fit, Fitter, Real, Scheme, Shape, Smoothness, slopes};
use miette::{Result, miette};

use crate::curves::query::{Answer, Query, Subject};
use crate::curves::{self, Settings, Source, picture, summary};
use crate::data::{self, Data, Series};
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
  knotary fit data.csv --y-column red,green --skip-missing --bounds 0,255
  knotary fit data.csv --save curve.json --inverse 50")]
pub(crate) struct Args {
    /// A table of x and y, and perhaps slopes; `-` for standard input
    data: PathBuf,
    /// The shapes to keep. Data that lack one are an error
    #[arg(long, default_value = "auto", value_delimiter = ',')]
    shape: Vec<Keep>,
    /// Never pass these values, such as 0,1 (either may be left out)
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = two_numbers)]
    bounds: Option<[Option<Rational>; 2]>,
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
    /// The end conditions: cubic, parabola, natural, periodic, or two slopes such as 0,1.5 (either may
    /// be left out) [default: for c2 cubic, unless that would hook; for c1 parabola]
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

fn two_numbers(text: &str) -> std::result::Result<[Option<Rational>; 2], String> {
    let (first, second) = text
        .split_once(',')
        .ok_or("write two numbers, such as 0,1, or leave one out")?;
    let [first, second] = [first, second].map(|text| {
        (!text.trim().is_empty())
            .then(|| curves::number(text))
            .transpose()
    });
    Ok([first?, second?])
}

fn ends(text: &str) -> std::result::Result<Ends, String> {
    match text {
        "cubic" => Ok(Ends::Cubic),
        "parabola" => Ok(Ends::Parabola),
        "natural" => Ok(Ends::Natural),
        "periodic" => Ok(Ends::Periodic),
        _ if text.contains(',') => two_numbers(text).map(|[first, last]| Ends::Slopes(first, last)),
        _ => Err("write cubic, parabola, natural, periodic, or two slopes such as 0,1.5".into()),
    }
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let scheme = curves::scheme(&args.scheme)?;
    let (sources, data) = curves::read_data(&args.data, &args.reading)?;
    if args.save.is_some() && sources.len() > 1 {
        return Err(miette!("--save takes one column of y at a time"));
    }
    if !args.query.exact {
        return fit(args, &scheme, &sources, data, |subject| {
            args.query.answer(subject)
        });
    }
    for (series, source) in data.series.iter().zip(&sources) {
        let is_coupled = args.smooth == Smooth::C2 && series.slopes.is_none();
        let most = if is_coupled {
            MAX_EXACT_C2_POINTS
        } else {
            MAX_EXACT_POINTS
        };
        if series.x.len() > most {
            return Err(miette!(
                help = "without --exact the shapes are certified all the same",
                "{}: --exact has a limit of {MAX_EXACT_C2_POINTS} points for C2, and of {MAX_EXACT_POINTS} with --smooth c1",
                source.name
            ));
        }
    }
    curves::bounded(|| {
        fit(args, &scheme, &sources, data, |subject| {
            args.query.answer_exactly(subject)
        })
    })
}

fn fitter(args: &Args, scheme: Scheme, data: &Series) -> Result<Fitter> {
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
            .map(|u| slopes::liu_first(&u, delta, &(x.get(1) - x.get(0)), &y.get(0)));
        fitter = fitter.ends(Ends::Slopes(
            first,
            settings
                .liu_w
                .map(|w| slopes::liu_last(&w, &(x.get(last) - x.get(last - 1)), &y.get(last))),
        ));
    } else if let Some(ends) = &args.ends {
        fitter = fitter.ends(ends.clone());
    }
    if let Some(slopes) = &data.slopes {
        fitter = fitter.slopes(slopes.clone());
    }
    if let Some([low, high]) = args.bounds.clone() {
        fitter = fitter.bounds(low, high);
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
        Keep::Positive if data.y.nearest().contains(&0.0) => Some(Shape::NonNegative),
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
    scheme: &Scheme,
    sources: &[Source],
    data: Data,
    answer: impl Fn(&Subject<T>) -> Result<Answer>,
) -> Result<Status> {
    let (mut fitted, mut shapes, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    for (series, source) in data.series.into_iter().zip(sources) {
        let fitter = fitter(args, scheme.clone(), &series)?;
        let explain = |error| source.explain(error);
        let Series {
            name, x, y, slopes, ..
        } = series;
        let needs_shapes = args.query.plot.is_some() && args.shape != [Keep::Auto];
        let own = needs_shapes
            .then(|| fitter.shapes_of(x.to_vec(), y.to_vec()))
            .transpose()
            .map_err(explain)?;
        let mut fit = fitter.fit_decimals::<T>(x, y).map_err(explain)?;
        fit.curve = args.query.extend(fit.curve);
        if let Some(axis) = data.axis {
            fit.curve = fit.curve.with_x_unit(&axis.label());
        }
        lines.extend(describe(args, source, &fit, slopes.is_some()));
        shapes.push(own.unwrap_or(fit.lost));
        fitted.push((name, fit.curve));
    }
    let subject = Subject {
        curves: fitted
            .iter()
            .map(|(name, curve)| (name.as_str(), curve))
            .collect(),
        axis: data.axis,
    };
    let answer = answer(&subject)?;

    let curve = &fitted[0].1;
    if let Some(path) = &args.save {
        output::write_file(path, &curve.to_json())?;
    }
    if let Some(path) = &args.query.plot {
        let title = match args
            .data
            .file_name()
            .filter(|_| args.data != Path::new("-"))
        {
            Some(name) => name.to_string_lossy(),
            None => "standard input".into(),
        };
        output::write_file(
            path,
            &picture::draw(&subject, &shapes, &title, &data.x_name),
        )?;
    }
    args.query.write(&answer)?;
    if curve.extrapolation() != Extrapolation::Error {
        lines.push("nothing is certified outside the data".into());
    }
    output::note(&lines.join("\n"));
    Ok(Status::Success)
}

fn describe<T: Real>(args: &Args, source: &Source, fit: &Fit<T>, has_slopes: bool) -> Vec<String> {
    let curve = &fit.curve;
    let ends = if args.ends == Some(Ends::Periodic) {
        ", periodic ends"
    } else {
        ""
    };
    let mut lines = vec![
        format!(
            "{}: {} points, scheme {}{ends}",
            source.name,
            curve.x().len(),
            curve.scheme()
        ),
        summary::certified(curve),
    ];
    lines.extend(summary::lost_shapes(fit, source));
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
    lines.extend(summary::smoothness(fit, reason, source));
    if args.shape == [Keep::Auto] {
        lines.extend(summary::cost_of_convexity(fit, source));
    }
    lines
}
