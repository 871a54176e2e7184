//! The files that curves come from.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use knotary_spline::{Error, Scheme};
use miette::{Report, Result, miette};

use crate::data::{self, Axis, Data, Series, name_lines};
use crate::output;

/// Reads a file, or standard input for `-`, up to one byte past `limit`. Gives its name too.
pub(crate) fn read_bytes(path: &Path, limit: usize) -> Result<(String, Vec<u8>)> {
    let is_input = path == Path::new("-");
    let name = if is_input {
        "standard input".into()
    } else {
        path.display().to_string()
    };
    let size = fs::metadata(path).map_or(0, |file| file.len().min(limit as u64));
    let mut bytes = Vec::with_capacity(size as usize + 1);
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
    pub axis: Option<Axis>,
}

/// Reads a data file, and tells the user of the reader's choices. Each series gets a source.
pub(crate) fn read_data(path: &Path, options: &data::Options) -> Result<(Vec<Source>, Data)> {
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
    let (is_one, axis) = (data.series.len() == 1, data.axis);
    let source = |series: &mut Series| Source {
        name: if is_one {
            name.clone()
        } else {
            format!("{name}, column `{}`", series.name)
        },
        lines: std::mem::take(&mut series.lines),
        axis,
    };
    Ok((data.series.iter_mut().map(source).collect(), data))
}

impl Source {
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
            other => miette!("{other}"),
        }
    }
}
