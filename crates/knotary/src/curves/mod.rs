//! What the commands that work with curves share: their data, their scheme and their numbers.

pub(crate) mod picture;
pub(crate) mod query;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use knotary_algebra::{Algebraic, Rational, budget};
use knotary_spline::{Error, Scheme};
use miette::{Report, Result, miette};

use crate::data::{self, Data, name_lines};
use crate::{input, output};

/// The steps of exact work that one command may take: some tens of seconds.
const BUDGET: u64 = 2_000_000_000;
/// The longest number on the command line, in binary digits.
const MAX_BITS: u64 = 4000;

/// Reads a file, or standard input for `-`, up to one byte past `limit`. Gives its name too.
pub(crate) fn read_bytes(path: &Path, limit: usize) -> Result<(String, Vec<u8>)> {
    let is_input = path == Path::new("-");
    let name = if is_input {
        "standard input".into()
    } else {
        path.display().to_string()
    };
    let mut bytes = Vec::new();
    let mut read = |source: &mut dyn Read| source.take(limit as u64 + 1).read_to_end(&mut bytes);
    let done = if is_input {
        read(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| read(&mut file))
    };
    done.map_err(|error| miette!("cannot read {name}: {error}"))?;
    Ok((name, bytes))
}

/// Where the points of a curve came from.
pub(crate) struct Source {
    pub name: String,
    pub lines: Vec<usize>,
}

impl Source {
    /// Reads a data file, and tells the user of the reader's choices.
    pub fn read(path: &Path, options: &data::Options) -> Result<(Self, Data)> {
        let (name, bytes) = read_bytes(path, data::MAX_BYTES)?;
        let mut data = Data::read(&bytes, options).map_err(|error| {
            miette!(
                "{name}{} {error}",
                if error.lines.is_empty() { ':' } else { ',' }
            )
        })?;
        data.notes
            .iter()
            .for_each(|note| output::note(&format!("note: {note}")));
        Ok((
            Self {
                name,
                lines: std::mem::take(&mut data.lines),
            },
            data,
        ))
    }

    pub fn name_points(&self, points: &[usize]) -> String {
        name_lines(
            &points
                .iter()
                .map(|&point| self.lines[point])
                .collect::<Vec<_>>(),
        )
    }

    /// The library's error, with lines of the file for its points.
    pub fn explain(&self, error: Error) -> Report {
        let at = |points: &[usize]| format!("{}, {}", self.name, self.name_points(points));
        match error {
            Error::Data { points, cause } if cause.contains("floating point") => {
                miette!(
                    help = "--exact has no such limit",
                    "{}: {cause}",
                    at(&points)
                )
            }
            Error::Data { points, cause } => miette!("{}: {cause}", at(&points)),
            Error::ShapeAbsent {
                shape,
                points,
                cause,
            } => miette!("{}: the data are not {shape}: {cause}", at(&points)),
            Error::ShapeLost { shape, interval } => miette!(
                help = format!(
                    "the default scheme, {}, can keep any shape that the data have",
                    Scheme::default()
                ),
                "{}: found no parameters that keep the curve {shape} between these points",
                at(&[interval, interval + 1])
            ),
            other => plainly(other),
        }
    }
}

pub(crate) fn plainly(error: Error) -> Report {
    miette!("{error}")
}

/// A built-in scheme, or else the scheme of a claim file.
pub(crate) fn scheme(argument: &str) -> Result<Scheme> {
    let path = Path::new(argument);
    match argument.parse() {
        Ok(scheme) => Ok(scheme),
        Err(_) if path.exists() => input::paper(path)?
            .scheme()
            .map_err(|error| miette!("{argument}: {error}")),
        Err(error) => Err(miette!(
            help = "a scheme may also be a claim file with a [scheme] table",
            "{error}"
        )),
    }
}

/// A decimal or a fraction on the command line.
pub(crate) fn number(text: &str) -> std::result::Result<Rational, String> {
    let value: Rational = text
        .trim()
        .replace('−', "-")
        .parse()
        .map_err(|error| format!("{error}"))?;
    if value.numer().bits().max(value.denom().bits()) > MAX_BITS {
        return Err("the number passes the limit of about 1,200 digits".into());
    }
    Ok(value)
}

/// `NAME=VALUE`.
pub(crate) fn assignment(text: &str) -> std::result::Result<(String, Rational), String> {
    let (name, value) = text
        .split_once('=')
        .ok_or("write NAME=VALUE, such as alpha=1.5")?;
    Ok((name.trim().into(), number(value)?))
}

/// The values given for a scheme's parameters, and for the free coefficients U and W of Liu's.
pub(crate) struct Settings {
    pub values: Vec<Option<Rational>>,
    pub liu_u: Option<Rational>,
    pub liu_w: Option<Rational>,
}

impl Settings {
    pub fn new(scheme: &Scheme, assignments: &[(String, Rational)]) -> Result<Self> {
        let mut settings = Self {
            values: vec![None; scheme.parameters().len()],
            liu_u: None,
            liu_w: None,
        };
        for (name, value) in assignments {
            let slot = match name.as_str() {
                "U" if *scheme == Scheme::Liu => &mut settings.liu_u,
                "W" if *scheme == Scheme::Liu => &mut settings.liu_w,
                _ => &mut settings.values[scheme.parameter(name).map_err(plainly)?],
            };
            if slot.replace(value.clone()).is_some() {
                return Err(miette!("the parameter `{name}` is given twice"));
            }
        }
        Ok(settings)
    }

    /// Each parameter's value, or its default.
    pub fn filled(&self, scheme: &Scheme) -> Vec<Rational> {
        self.values
            .iter()
            .zip(scheme.defaults())
            .map(|(value, default)| value.clone().unwrap_or(default))
            .collect()
    }
}

/// Such as "alpha = 2, gamma = 1/3", for the parameters that have a value.
pub(crate) fn list_parameters(scheme: &Scheme, values: &[Option<Rational>]) -> String {
    let named = scheme
        .parameters()
        .iter()
        .zip(values)
        .filter_map(|(p, value)| Some(format!("{} = {}", p.name, value.as_ref()?)));
    named.collect::<Vec<_>>().join(", ")
}

/// Runs exact work within the budget.
pub(crate) fn bounded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    budget::run(BUDGET, work)
        .map_err(|limit| miette!("the exact arithmetic is too large: {limit}"))?
}

/// The shortest digits that read back to the same `f64`.
pub(crate) struct Short(pub f64);

impl std::fmt::Display for Short {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let value = self.0;
        if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
            write!(f, "{value}")
        } else {
            write!(f, "{value:e}")
        }
    }
}

/// An exact number, with its decimal beside it unless it is whole.
pub(crate) fn with_decimal(value: &Algebraic, variable: &str) -> String {
    let (exact, decimal) = (value.display(variable), value.to_decimal(10));
    match value.as_rational() {
        Some(value) if value.is_integer() => exact,
        Some(value) if decimal.parse().as_ref() == Ok(value) => format!("{exact} = {decimal}"),
        _ => format!("{exact} ≈ {decimal}"),
    }
}
