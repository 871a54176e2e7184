//! What is asked of a curve, and the CSV that answers.

use std::io::{self, Write};
use std::path::PathBuf;

use knotary_algebra::Rational;
use knotary_spline::{Curve, Error, Extrapolation, Real};
use miette::{Report, Result, miette};

use super::numerals::{Short, number, place, show_x};
use crate::data::Axis;
use crate::output;

const DEFAULT_SAMPLES: u32 = 101;
const MAX_EXACT_SAMPLES: usize = 100_000;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Outside {
    /// Stop with an error
    Error,
    /// Stay at the end value
    Constant,
    /// Follow the end tangent
    #[value(alias = "line")]
    Linear,
    /// Repeat the curve
    Periodic,
}

#[derive(clap::Args)]
#[command(next_help_heading = "What to write")]
#[command(group = clap::ArgGroup::new("points").multiple(false))]
pub(crate) struct Query {
    /// Evaluate at N evenly spaced points, from the first x to the last [default: 101]
    #[arg(long, value_name = "N", group = "points", value_parser = clap::value_parser!(u32).range(2..=10_000_000))]
    samples: Option<u32>,
    /// Evaluate at these points, in this order: numbers, or dates or times if x is such
    #[arg(
        long,
        value_name = "X,X,…",
        group = "points",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    at: Vec<String>,
    /// Write the derivative of order K in the column y. At a knot it is that from the right
    #[arg(long, value_name = "K", default_value_t = 0, value_parser = clap::value_parser!(u32).range(..=12))]
    derivative: u32,
    /// Find the x at which a monotone curve takes each of these values
    #[arg(long, value_name = "Y,Y,…", group = "points", conflicts_with_all = ["derivative", "exact"], value_delimiter = ',', allow_hyphen_values = true, value_parser = number)]
    inverse: Vec<Rational>,
    /// Integrate from A to B
    #[arg(long, value_name = "A,B", group = "points", conflicts_with_all = ["derivative", "exact"], allow_hyphen_values = true, value_parser = pair)]
    integral: Option<[String; 2]>,
    /// Find the points at which the second derivative changes sign
    #[arg(long, group = "points")]
    inflections: bool,
    /// What the curve does outside the data [default: error, or what was saved with the curve]
    #[arg(long, value_name = "HOW")]
    extrapolate: Option<Outside>,
    /// Work in exact arithmetic, and write fractions
    #[arg(long)]
    pub exact: bool,
    /// Write the CSV to a file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Draw the curve and the data, with any broken shape of the data marked
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
}

fn pair(text: &str) -> std::result::Result<[String; 2], String> {
    let (a, b) = text
        .split_once(',')
        .ok_or("write two numbers, such as 0,2.5")?;
    Ok([a.into(), b.into()])
}

/// The curves that are asked about, one for each column of y.
pub(crate) struct Subject<'a, T> {
    pub curves: Vec<(&'a str, &'a Curve<T>)>,
    pub axis: Option<Axis>,
}

impl<T> Subject<'_, T> {
    /// A column of the answer for each curve. With only one, it has the plain `name`.
    fn columns(&self, name: &str, answer: impl Fn(&Curve<T>) -> Result<Cells>) -> Result<Answer> {
        let column = |(own, curve): &(&str, &Curve<T>)| match self.curves.len() {
            1 => Ok((name.to_owned(), answer(curve)?)),
            _ => Ok((
                (*own).to_owned(),
                answer(curve).map_err(|error| about(own, &error))?,
            )),
        };
        self.curves.iter().map(column).collect()
    }

    fn only_curve(&self) -> Result<&Curve<T>> {
        match self.curves[..] {
            [(_, curve)] => Ok(curve),
            _ => Err(miette!("--inflections takes one column of y at a time")),
        }
    }

    fn x_cells(&self, x: Vec<f64>) -> Cells {
        match self.axis {
            Some(axis) => Cells::Text(axis.show(&x)),
            None => Cells::Numbers(x),
        }
    }
}

/// An error about one of several columns.
fn about(name: &str, error: &Report) -> Report {
    match error.help() {
        Some(help) => miette!(help = help.to_string(), "column `{name}`: {error}"),
        None => miette!("column `{name}`: {error}"),
    }
}

pub(crate) enum Cells {
    Numbers(Vec<f64>),
    /// Already as CSV.
    Text(Vec<String>),
}

/// A whole answer, as named columns of one length. Nothing is written until it is known.
pub(crate) type Answer = Vec<(String, Cells)>;

impl Query {
    /// The curve with the rule that was asked for outside its data.
    pub fn extend<T: Real>(&self, curve: Curve<T>) -> Curve<T> {
        match self.extrapolate {
            None => curve,
            Some(Outside::Error) => curve.with_extrapolation(Extrapolation::Error),
            Some(Outside::Constant) => curve.with_extrapolation(Extrapolation::Constant),
            Some(Outside::Linear) => curve.with_extrapolation(Extrapolation::Linear),
            Some(Outside::Periodic) => curve.with_extrapolation(Extrapolation::Periodic),
        }
    }

    /// The first sample, the distance to the next, and their number. They span what all the curves share.
    fn grid<T: Real>(&self, subject: &Subject<T>) -> Result<(Rational, Rational, u32)> {
        let curves = || subject.curves.iter().map(|(_, curve)| curve);
        let first = curves().map(|curve| curve.exact_x(0)).max();
        let last = curves().map(|curve| curve.exact_x(curve.intervals())).min();
        let (first, last) = first
            .zip(last)
            .filter(|(first, last)| first < last)
            .ok_or_else(|| miette!("the columns of y share no range of x"))?;
        let count = self.samples.unwrap_or(DEFAULT_SAMPLES);
        let step = (last - &first) / Rational::from(i64::from(count) - 1);
        Ok((first, step, count))
    }

    fn places(&self, axis: Option<Axis>) -> Result<Vec<Rational>> {
        self.at
            .iter()
            .map(|text| place("--at", text, axis))
            .collect()
    }

    pub fn answer(&self, subject: &Subject<f64>) -> Result<Answer> {
        let axis = subject.axis;
        if let Some([from, to]) = &self.integral {
            let (from, to) = (
                place("--integral", from, axis)?.to_f64(),
                place("--integral", to, axis)?.to_f64(),
            );
            let mut answer = vec![
                ("from".into(), subject.x_cells(vec![from])),
                ("to".into(), subject.x_cells(vec![to])),
            ];
            answer.extend(
                subject.columns("integral", |curve| match curve.integral(from, to) {
                    Ok(integral) if integral.is_finite() => Ok(Cells::Numbers(vec![integral])),
                    Ok(_) => Err(miette!("the integral is too large for floating point")),
                    Err(error) => Err(explain(error, axis)),
                })?,
            );
            return Ok(answer);
        }
        if !self.inverse.is_empty() {
            let y: Vec<f64> = self.inverse.iter().map(Rational::to_f64).collect();
            let mut answer = subject.columns("x", |curve| {
                let x = y.iter().map(|y| {
                    curve
                        .inverse(*y)
                        .map_err(|error| miette!("no inverse: {error}"))
                });
                Ok(subject.x_cells(x.collect::<Result<_>>()?))
            })?;
            answer.push(("y".into(), Cells::Numbers(y)));
            return Ok(answer);
        }
        let x: Vec<f64> = if self.inflections {
            subject
                .only_curve()?
                .inflections()
                .iter()
                .map(|x| x.to_f64())
                .collect()
        } else if self.at.is_empty() {
            rounded_grid(self.grid(subject)?)
        } else {
            self.places(axis)?.iter().map(Rational::to_f64).collect()
        };
        let mut answer = subject.columns("y", |curve| self.values(curve, &x, axis))?;
        answer.insert(0, ("x".into(), subject.x_cells(x)));
        Ok(answer)
    }

    fn values(&self, curve: &Curve<f64>, x: &[f64], axis: Option<Axis>) -> Result<Cells> {
        let mut y = vec![0.0; x.len()];
        match self.derivative {
            0 => curve.values(x, &mut y),
            order => x
                .iter()
                .zip(&mut y)
                .try_for_each(|(x, y)| curve.derivative(*x, order).map(|value| *y = value)),
        }
        .map_err(|error| explain(error, axis))?;
        match y.iter().position(|y| !y.is_finite()) {
            Some(k) => Err(miette!(
                help = "--exact has no such limit",
                "the result at x = {} is too large for floating point",
                show_x(x[k], axis)
            )),
            None => Ok(Cells::Numbers(y)),
        }
    }

    pub fn answer_exactly(&self, subject: &Subject<Rational>) -> Result<Answer> {
        if self.inflections {
            let found = subject.only_curve()?.inflections();
            let exact = Cells::Text(found.iter().map(|x| format!("\"{x}\"")).collect());
            let rounded = match subject.axis {
                Some(_) => (
                    "date".into(),
                    subject.x_cells(found.iter().map(|x| x.to_f64()).collect()),
                ),
                None => (
                    "decimal".into(),
                    Cells::Text(found.iter().map(|x| x.to_decimal(17)).collect()),
                ),
            };
            return Ok(vec![("x".into(), exact), rounded]);
        }
        if self
            .samples
            .is_some_and(|samples| samples as usize > MAX_EXACT_SAMPLES)
        {
            return Err(miette!(
                "--exact has a limit of {MAX_EXACT_SAMPLES} samples"
            ));
        }
        let mut x = self.places(subject.axis)?;
        if x.is_empty() {
            let (first, step, count) = self.grid(subject)?;
            x.extend((0..count).map(|k| &step * Rational::from(i64::from(k)) + &first));
        }
        let mut answer = subject.columns("y", |curve| {
            let y = x
                .iter()
                .map(|x| Ok(curve.derivative(x.clone(), self.derivative)?.to_string()));
            y.collect::<std::result::Result<_, _>>()
                .map(Cells::Text)
                .map_err(|error| explain(error, subject.axis))
        })?;
        let x = match subject.axis {
            Some(_) => subject.x_cells(x.iter().map(Rational::to_f64).collect()),
            None => Cells::Text(x.iter().map(Rational::to_string).collect()),
        };
        answer.insert(0, ("x".into(), x));
        Ok(answer)
    }

    pub fn write(&self, answer: &Answer) -> Result<()> {
        let write = |out: &mut dyn Write| -> io::Result<()> {
            let names: Vec<_> = answer.iter().map(|(name, _)| as_text(name)).collect();
            writeln!(out, "{}", names.join(","))?;
            let count = match &answer[0].1 {
                Cells::Numbers(cells) => cells.len(),
                Cells::Text(cells) => cells.len(),
            };
            for row in 0..count {
                for (k, (_, cells)) in answer.iter().enumerate() {
                    let end = if k + 1 == answer.len() { '\n' } else { ',' };
                    match cells {
                        Cells::Numbers(cells) => write!(out, "{}{end}", Short(cells[row]))?,
                        Cells::Text(cells) => write!(out, "{}{end}", cells[row])?,
                    }
                }
            }
            Ok(())
        };
        match self.output.as_ref().filter(|path| path.as_os_str() != "-") {
            Some(path) => output::to_file(path, write),
            None => output::to_stdout(write),
        }
    }
}

/// A user's name for a column, as a cell that a spreadsheet or a terminal will take for text.
fn as_text(name: &str) -> String {
    let guard = if name.starts_with(['=', '+', '-', '@']) {
        "'"
    } else {
        ""
    };
    let name = name.replace(char::is_control, " ");
    match name.contains([',', ';', '"']) {
        true => format!("\"{guard}{}\"", name.replace('"', "\"\"")),
        false => format!("{guard}{name}"),
    }
}

fn explain(error: Error, axis: Option<Axis>) -> Report {
    let Error::Outside { value, from, to } = error else {
        return miette!("{error}");
    };
    let [value, from, to] = [value, from, to].map(|text| match (axis, text.parse()) {
        (Some(_), Ok(x)) => show_x(x, axis),
        _ => text,
    });
    miette!(
        help = "--extrapolate constant or --extrapolate linear continues the curve",
        "x = {}",
        Error::Outside { value, from, to }
    )
}

/// The `f64` nearest to each exact sample, so that one that falls on a knot as typed is that knot.
fn rounded_grid((first, step, count): (Rational, Rational, u32)) -> Vec<f64> {
    let split = |value: &Rational| {
        let high = value.to_f64();
        (
            high,
            Rational::from_f64(high).map_or(f64::NAN, |high| (value - high).to_f64()),
        )
    };
    let ((start, start_low), (stride, stride_low)) = (split(&first), split(&step));
    // Sums of two `f64` nearly always settle the rounding, at a fraction of the cost of exact work.
    let sample = |k: u32| {
        let factor = f64::from(k);
        let (product, sum) = (factor * stride, start + factor * stride);
        let part = sum - start;
        let lost = (start - (sum - part)) + (product - part) + factor.mul_add(stride, -product);
        let low = lost + start_low + factor * stride_low;
        let doubt = (start.abs() + product.abs()) * 1e-30 + 1e-300;
        let near = sum + (low - doubt);
        if near == sum + (low + doubt) {
            near
        } else {
            (&step * Rational::from(i64::from(k)) + &first).to_f64()
        }
    };
    (0..count).map(sample).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_are_correctly_rounded() {
        for (first, step) in [
            ("-0.3", "0.001"),
            ("1/7", "1/3000"),
            ("-1.7e308", "3.4e305"),
            ("0", "1e-322"),
        ] {
            let [first, step] = [first, step].map(|text| text.parse::<Rational>().unwrap());
            let exact: Vec<_> = (0..1000)
                .map(|k| (&step * Rational::from(k) + &first).to_f64())
                .collect();
            assert_eq!(rounded_grid((first, step, 1000)), exact);
        }
    }
}
