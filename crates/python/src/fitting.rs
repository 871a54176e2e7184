//! The options of a fit, from Python's spellings to a [`Fitter`].

use knotary_spline::{Cause, Ends, Error, Fit, Fitter, Scheme, Shape, Smoothness};
use numpy::{PyArrayMethods, PyReadonlyArrayDyn};
use pyo3::prelude::*;

use crate::curves::{Curves, FEW_KNOTS};
use crate::paper::Document;
use crate::waiting::{on_curves, value_error};

const SHAPES: [Shape; 9] = [
    Shape::Positive,
    Shape::NonNegative,
    Shape::Negative,
    Shape::NonPositive,
    Shape::Increasing,
    Shape::Decreasing,
    Shape::Monotone,
    Shape::Convex,
    Shape::Concave,
];

#[derive(FromPyObject)]
enum SchemeChoice<'py> {
    Name(String),
    File(Bound<'py, Document>),
}

#[derive(FromPyObject)]
enum EndChoice {
    Name(String),
    Slopes(Option<f64>, Option<f64>),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options<'py> {
    shape: Option<Vec<String>>,
    smooth: String,
    scheme: Option<SchemeChoice<'py>>,
    parameters: Vec<(String, f64)>,
    ends: Option<EndChoice>,
    bounds: (f64, f64),
    skip_missing: bool,
}

/// The shapes to keep.
enum Keep {
    /// Those of the data, unless that costs the continuous slope which PCHIP promises.
    Smoothly,
    All,
    Named(Vec<Shape>),
}

/// The smoothness, the knots that have less with the reason, and the shapes that were lost.
type Summary = (String, Vec<(f64, String, &'static str)>, Vec<String>);

fn unknown(option: &str, given: &str, known: &str) -> PyErr {
    value_error(format!("`{option}` cannot be {given:?}: choose {known}"))
}

impl Options<'_> {
    fn scheme(&self) -> PyResult<Scheme> {
        match &self.scheme {
            None => Ok(Scheme::default()),
            Some(SchemeChoice::Name(name)) => name.parse().map_err(value_error),
            Some(SchemeChoice::File(file)) => file.get().scheme(file.py()),
        }
    }

    fn fitter(&self, scheme: Scheme) -> PyResult<Fitter> {
        let mut fitter = Fitter::new().scheme(scheme);
        fitter = fitter.bounds_f64(self.bounds.0, self.bounds.1);
        fitter = fitter.smoothness(match self.smooth.as_str() {
            "c1" | "C1" => Smoothness::C1,
            "c2" | "C2" => Smoothness::C2,
            other => return Err(unknown("smooth", other, "c1 or c2")),
        });
        for (name, value) in &self.parameters {
            fitter = fitter.parameter_f64(name, *value);
        }
        if self.skip_missing {
            fitter = fitter.skip_missing();
        }
        Ok(match &self.ends {
            None => fitter,
            Some(EndChoice::Slopes(first, last)) => fitter.end_slopes_f64(*first, *last),
            Some(EndChoice::Name(name)) => fitter.ends(match name.as_str() {
                "cubic" => Ends::Cubic,
                "parabola" => Ends::Parabola,
                "natural" => Ends::Natural,
                "periodic" => Ends::Periodic,
                other => {
                    let known = "cubic, parabola, natural, periodic, or a pair of slopes";
                    return Err(unknown("ends", other, known));
                }
            }),
        })
    }

    fn keep(&self) -> PyResult<Keep> {
        let shape = |name: &String| {
            let found = SHAPES.iter().find(|shape| shape.to_string() == *name);
            found.copied().ok_or_else(|| {
                let names = SHAPES.map(|shape| shape.to_string()).join(", ");
                unknown(
                    "shape",
                    name,
                    &format!("auto alone, none alone, or from {names}"),
                )
            })
        };
        Ok(match self.shape.as_deref() {
            None => Keep::Smoothly,
            Some([name]) if name == "auto" => Keep::All,
            Some([name]) if name == "none" => Keep::Named(Vec::new()),
            Some(names) => Keep::Named(names.iter().map(shape).collect::<PyResult<_>>()?),
        })
    }
}

fn fit_column(fitter: Fitter, keep: &Keep, x: &[f64], y: &[f64]) -> Result<Fit, Error> {
    if let Keep::Named(shapes) = keep {
        // As for `knotary fit`, positive data may touch 0.
        let meant = |shape: &Shape| match shape {
            Shape::Positive if y.contains(&0.0) => Shape::NonNegative,
            _ => *shape,
        };
        let shapes: Vec<_> = shapes.iter().map(meant).collect();
        return fitter.shapes(&shapes).fit_slices(x, y);
    }
    let fit = fitter.fit_slices(x, y)?;
    let has_corner = (fit.joints.iter()).any(|joint| joint.smoothness == Smoothness::C0);
    if matches!(keep, Keep::All) || !has_corner {
        return Ok(fit);
    }
    let mut shapes = fit.curve.shapes().to_vec();
    shapes.retain(|shape| shape.order() < 2);
    Ok(fitter.shapes(&shapes).fit_slices(x, y).unwrap_or(fit))
}

fn summary(fit: &Fit) -> Summary {
    let joints = fit.joints.iter().map(|joint| {
        let cause = match joint.cause {
            Cause::Flat => "flat",
            Cause::Straight => "straight",
            Cause::Extremum => "extremum",
            _ => "scheme",
        };
        (
            fit.curve.x()[joint.knot],
            joint.smoothness.to_string(),
            cause,
        )
    });
    let lost = fit.lost.iter().map(Shape::to_string).collect();
    (fit.smoothness.to_string(), joints.collect(), lost)
}

/// The library's error, with points counted from 0 as Python counts them.
fn explain(error: &Error) -> String {
    match error {
        Error::Data { points, cause } => format!("at the indices {points:?}: {cause}"),
        Error::ShapeAbsent {
            shape,
            points,
            cause,
        } => format!("the data are not {shape} at the indices {points:?}: {cause}"),
        Error::ShapeLost { shape, interval } => format!(
            "found no parameters that keep the curve {shape} between the indices {interval} and {}",
            interval + 1
        ),
        other => other.to_string(),
    }
}

#[pyfunction]
pub(crate) fn scheme_names() -> Vec<&'static str> {
    Scheme::BUILT_IN.iter().map(Scheme::name).collect()
}

/// Fits a curve to each row of `y`, with the same row of any `slopes`.
#[pyfunction]
pub(crate) fn fit(
    py: Python<'_>,
    x: PyReadonlyArrayDyn<'_, f64>,
    y: PyReadonlyArrayDyn<'_, f64>,
    slopes: Option<PyReadonlyArrayDyn<'_, f64>>,
    options: Options<'_>,
) -> PyResult<(Curves, Vec<Summary>)> {
    let (x, y, scheme) = (x.to_vec()?, y.to_vec()?, options.scheme()?);
    let slopes = slopes.map(|slopes| slopes.to_vec()).transpose()?;
    if x.is_empty() || slopes.as_ref().is_some_and(|own| own.len() != y.len()) {
        return Err(value_error("the arrays do not match"));
    }
    let is_long = y.len() > FEW_KNOTS || scheme != Scheme::default();
    let (fitter, keep) = (options.fitter(scheme)?, options.keep()?);
    on_curves(py, is_long, move || {
        let column = |(k, own): (usize, &[f64])| {
            // So that an interrupt is noticed between columns.
            knotary_algebra::budget::spend(own.len() as u64);
            let fitter = match &slopes {
                Some(slopes) => fitter
                    .clone()
                    .slopes_f64(&slopes[k * x.len()..][..own.len()]),
                None => fitter.clone(),
            };
            fit_column(fitter, &keep, &x, own).map_err(|error| match y.len() > x.len() {
                true => value_error(format!("in curve {k} of `y`, {}", explain(&error))),
                false => value_error(explain(&error)),
            })
        };
        let fits = y.chunks(x.len()).enumerate().map(column);
        let fits: Vec<Fit> = fits.collect::<PyResult<_>>()?;
        let summaries = fits.iter().map(summary).collect();
        Ok((Curves::of(fits.into_iter().map(|fit| fit.curve)), summaries))
    })
}
