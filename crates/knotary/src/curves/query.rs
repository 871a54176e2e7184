//! What is asked of a curve, and the CSV that answers.

use std::io::{self, Write};
use std::path::PathBuf;

use knotary_algebra::Rational;
use knotary_spline::{Curve, Error, Extrapolation, Real};
use miette::{Report, Result, miette};

use super::{Short, number};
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
}

#[derive(clap::Args)]
#[command(next_help_heading = "What to write")]
#[command(group = clap::ArgGroup::new("points").multiple(false))]
pub(crate) struct Query {
    /// Evaluate at N evenly spaced points, from the first x to the last [default: 101]
    #[arg(long, value_name = "N", group = "points", value_parser = clap::value_parser!(u32).range(2..=10_000_000))]
    samples: Option<u32>,
    /// Evaluate at these points, in this order
    #[arg(long, value_name = "X,X,…", group = "points", value_delimiter = ',', allow_hyphen_values = true, value_parser = number)]
    at: Vec<Rational>,
    /// Write the derivative of order K in the column y. At a knot it is that from the right
    #[arg(long, value_name = "K", default_value_t = 0, value_parser = clap::value_parser!(u32).range(..=12))]
    derivative: u32,
    /// Find the x at which a monotone curve takes each of these values
    #[arg(long, value_name = "Y,Y,…", group = "points", conflicts_with_all = ["derivative", "exact"], value_delimiter = ',', allow_hyphen_values = true, value_parser = number)]
    inverse: Vec<Rational>,
    /// Integrate from A to B
    #[arg(long, value_name = "A,B", group = "points", conflicts_with_all = ["derivative", "exact"], allow_hyphen_values = true, value_parser = pair)]
    integral: Option<(Rational, Rational)>,
    /// Find the points at which the second derivative changes sign
    #[arg(long, group = "points")]
    inflections: bool,
    /// What the curve does outside the data
    #[arg(long, value_name = "HOW", default_value = "error")]
    extrapolate: Outside,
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

fn pair(text: &str) -> std::result::Result<(Rational, Rational), String> {
    let (a, b) = text
        .split_once(',')
        .ok_or("write two numbers, such as 0,2.5")?;
    Ok((number(a)?, number(b)?))
}

/// A whole answer. Nothing is written until it is known.
pub(crate) enum Answer {
    Points(Vec<f64>, Vec<f64>),
    /// A header and rows, already as CSV.
    Text(String),
}

impl Query {
    pub fn extrapolation(&self) -> Extrapolation {
        match self.extrapolate {
            Outside::Error => Extrapolation::Error,
            Outside::Constant => Extrapolation::Constant,
            Outside::Linear => Extrapolation::Linear,
        }
    }

    /// The first sample, the distance to the next, and their number.
    fn grid<T: Real>(&self, curve: &Curve<T>) -> (Rational, Rational, u32) {
        let (first, count) = (curve.exact_x(0), self.samples.unwrap_or(DEFAULT_SAMPLES));
        let step =
            (curve.exact_x(curve.intervals()) - &first) / Rational::from(i64::from(count) - 1);
        (first, step, count)
    }

    pub fn answer(&self, curve: &Curve<f64>) -> Result<Answer> {
        if let Some((from, to)) = &self.integral {
            let (from, to) = (from.to_f64(), to.to_f64());
            let integral = curve.integral(from, to).map_err(explain)?;
            if !integral.is_finite() {
                return Err(miette!("the integral is too large for floating point"));
            }
            return Ok(Answer::Text(format!(
                "from,to,integral\n{},{},{}\n",
                Short(from),
                Short(to),
                Short(integral)
            )));
        }
        if !self.inverse.is_empty() {
            let y: Vec<f64> = self.inverse.iter().map(Rational::to_f64).collect();
            let x = y
                .iter()
                .map(|y| curve.inverse(*y))
                .collect::<std::result::Result<_, _>>();
            return Ok(Answer::Points(
                x.map_err(|error| miette!("no inverse: {error}"))?,
                y,
            ));
        }
        let x: Vec<f64> = if self.inflections {
            curve.inflections().iter().map(|x| x.to_f64()).collect()
        } else if self.at.is_empty() {
            rounded_grid(self.grid(curve))
        } else {
            self.at.iter().map(Rational::to_f64).collect()
        };
        let mut y = vec![0.0; x.len()];
        match self.derivative {
            0 => curve.values(&x, &mut y),
            order => x
                .iter()
                .zip(&mut y)
                .try_for_each(|(x, y)| curve.derivative(*x, order).map(|value| *y = value)),
        }
        .map_err(explain)?;
        match y.iter().position(|y| !y.is_finite()) {
            Some(k) => Err(miette!(
                help = "--exact has no such limit",
                "the result at x = {} is too large for floating point",
                Short(x[k])
            )),
            None => Ok(Answer::Points(x, y)),
        }
    }

    pub fn answer_exactly(&self, curve: &Curve<Rational>) -> Result<Answer> {
        if self.inflections {
            let rows = curve
                .inflections()
                .into_iter()
                .map(|x| format!("\"{x}\",{}\n", x.to_decimal(17)));
            return Ok(Answer::Text(
                rows.fold("x,decimal\n".into(), |all: String, row| all + &row),
            ));
        }
        if self
            .samples
            .is_some_and(|samples| samples as usize > MAX_EXACT_SAMPLES)
        {
            return Err(miette!(
                "--exact has a limit of {MAX_EXACT_SAMPLES} samples"
            ));
        }
        let mut text = String::from("x,y\n");
        let (first, step, count) = self.grid(curve);
        let samples = (0..count)
            .filter(|_| self.at.is_empty())
            .map(|k| &step * Rational::from(i64::from(k)) + &first);
        for x in samples.chain(self.at.iter().cloned()) {
            text += &format!(
                "{x},{}\n",
                curve
                    .derivative(x.clone(), self.derivative)
                    .map_err(explain)?
            );
        }
        Ok(Answer::Text(text))
    }

    pub fn write(&self, answer: &Answer) -> Result<()> {
        let write = |out: &mut dyn Write| -> io::Result<()> {
            match answer {
                Answer::Text(text) => out.write_all(text.as_bytes()),
                Answer::Points(x, y) => {
                    writeln!(out, "x,y")?;
                    x.iter()
                        .zip(y)
                        .try_for_each(|(x, y)| writeln!(out, "{},{}", Short(*x), Short(*y)))
                }
            }
        };
        match self.output.as_ref().filter(|path| path.as_os_str() != "-") {
            Some(path) => output::to_file(path, write),
            None => output::to_stdout(write),
        }
    }
}

fn explain(error: Error) -> Report {
    match error {
        Error::Outside { .. } => miette!(
            help = "--extrapolate constant or --extrapolate linear continues the curve",
            "x = {error}"
        ),
        _ => miette!("{error}"),
    }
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
