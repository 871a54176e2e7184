//! The curves of one `Spline`, one for each column of y.

use std::sync::Arc;

use knotary_spline::{Curve, Derived, Error, Extrapolation, Scheme};
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArrayDyn, PyReadwriteArrayDyn};
use pyo3::prelude::*;

use crate::steer::{self, Request};
use crate::waiting::{Pulse, on_curves, value_error};

/// So many knots in all are not worth a thread for work in floating point, or with a thousandth as many
/// for exact work.
pub(crate) const FEW_KNOTS: usize = 100_000;
/// So many values are not worth releasing the GIL, if each is quick.
const FEW_VALUES: usize = 2048;
const RULES: [(&str, Extrapolation); 4] = [
    ("error", Extrapolation::Error),
    ("linear", Extrapolation::Linear),
    ("constant", Extrapolation::Constant),
    ("periodic", Extrapolation::Periodic),
];

type Array<'py> = Bound<'py, PyArray1<f64>>;

#[pyclass(frozen, module = "knotary._core")]
pub(crate) struct Curves(Arc<[Derived]>);

fn rule(name: &str) -> PyResult<Extrapolation> {
    let found = RULES.iter().find(|rule| rule.0 == name);
    found
        .map(|rule| rule.1)
        .ok_or_else(|| value_error(format!("there is no extrapolation `{name}`")))
}

/// Whether a function is evaluated in floating point throughout.
fn is_quick(column: &Derived) -> bool {
    let is_quadratic = matches!(
        column.curve().scheme(),
        Scheme::AbbasMonotone | Scheme::Karim | Scheme::Hermite
    );
    is_quadratic && column.orders().0 <= 2
}

impl Curves {
    pub(crate) fn of(curves: impl IntoIterator<Item = Curve>) -> Self {
        Self(curves.into_iter().map(Derived::new).collect())
    }

    /// Gives each column to `work`, which may use exact arithmetic if it says so.
    fn each<T: Send + 'static>(
        &self,
        py: Python<'_>,
        is_exact: bool,
        work: impl Fn(&Derived) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<Vec<T>> {
        let knots: usize = self.0.iter().map(|own| own.curve().x().len()).sum();
        let is_exact = is_exact || !self.0.iter().all(is_quick);
        let is_long = knots
            > if is_exact {
                FEW_KNOTS / 1000
            } else {
                FEW_KNOTS
            };
        let columns = self.0.clone();
        on_curves(py, is_long, move || {
            let results = columns.iter().map(work);
            results.collect::<Result<_, _>>().map_err(value_error)
        })
    }

    fn only(&self) -> PyResult<&Derived> {
        match &*self.0 {
            [column] => Ok(column),
            _ => Err(value_error("this needs a spline with one-dimensional y")),
        }
    }
}

/// Fills the rows of `values`, one for each point, in parts between which `pause` is called.
fn fill(
    columns: &[Derived],
    points: &[f64],
    values: &mut [f64],
    outside: Extrapolation,
    mut pause: impl FnMut() -> PyResult<()>,
) -> PyResult<()> {
    let (width, mut part) = (columns.len(), Vec::new());
    let length = match columns {
        [column] if is_quick(column) => 1 << 15,
        _ if columns.iter().all(is_quick) => 1 << 10,
        _ => 1 << 5,
    };
    for (points, rows) in points
        .chunks(length)
        .zip(values.chunks_mut(length * width.max(1)))
    {
        for (k, column) in columns.iter().enumerate() {
            if width == 1 {
                column.values(points, rows, outside);
            } else {
                part.resize(points.len(), 0.0);
                column.values(points, &mut part, outside);
                let slots = rows[k..].iter_mut().step_by(width);
                slots.zip(&part).for_each(|(slot, value)| *slot = *value);
            }
            pause()?;
        }
    }
    Ok(())
}

#[pymethods]
impl Curves {
    /// Reads saved curves, and proves their shapes again. Gives the first one's extrapolation too.
    #[staticmethod]
    fn from_json(py: Python<'_>, texts: Vec<String>) -> PyResult<(Self, &'static str)> {
        let is_long = texts.iter().map(String::len).sum::<usize>() > FEW_KNOTS / 10;
        let curves: Vec<Curve> = on_curves(py, is_long, move || {
            let read = |text: &String| Curve::from_json(text).map_err(value_error);
            texts.iter().map(read).collect()
        })?;
        let own = curves.first().map(Curve::extrapolation);
        let named = RULES.iter().find(|rule| Some(rule.1) == own);
        Ok((Self::of(curves), named.unwrap_or(&RULES[0]).0))
    }

    fn to_json(&self, py: Python<'_>, outside: &str) -> PyResult<Vec<String>> {
        let outside = rule(outside)?;
        self.each(py, false, move |column| {
            Ok(column.curve().clone().with_extrapolation(outside).to_json())
        })
    }

    fn orders(&self) -> (u32, u32) {
        self.0.first().map_or((0, 0), Derived::orders)
    }

    /// A negative order gives an antiderivative.
    fn derivative(&self, py: Python<'_>, order: i64) -> PyResult<Self> {
        let size = u32::try_from(order.unsigned_abs()).unwrap_or(u32::MAX);
        let columns = match order {
            0.. => (self.0.iter().map(|column| column.derivative(size)))
                .collect::<Result<_, _>>()
                .map_err(value_error)?,
            _ => self.each(py, false, move |column| column.antiderivative(size))?,
        };
        Ok(Self(columns.into()))
    }

    fn evaluate(
        &self,
        py: Python<'_>,
        points: PyReadonlyArrayDyn<'_, f64>,
        mut values: PyReadwriteArrayDyn<'_, f64>,
        outside: &str,
    ) -> PyResult<()> {
        let (points, values, outside) =
            (points.as_slice()?, values.as_slice_mut()?, rule(outside)?);
        if values.len() != points.len() * self.0.len() {
            return Err(value_error("there must be one row for each point"));
        }
        if values.len() <= FEW_VALUES && self.0.iter().all(is_quick) {
            return fill(&self.0, points, values, outside, || Ok(()));
        }
        let mut pulse = Pulse::new();
        py.detach(|| fill(&self.0, points, values, outside, || pulse.beat()))
    }

    fn value(&self, x: f64, outside: &str) -> PyResult<f64> {
        Ok(self.only()?.value(x, rule(outside)?))
    }

    fn integrate(&self, py: Python<'_>, a: f64, b: f64, outside: &str) -> PyResult<Vec<f64>> {
        let outside = rule(outside)?;
        self.each(py, false, move |column| Ok(column.integral(a, b, outside)))
    }

    /// The roots of each column as SciPy lists them: a whole interval is its start and then NaN.
    fn solve<'py>(
        &self,
        py: Python<'py>,
        level: f64,
        jumps: bool,
        outside: &str,
    ) -> PyResult<Vec<Array<'py>>> {
        let outside = rule(outside)?;
        let columns = self.each(py, true, move |column| {
            let mut listed = Vec::new();
            for found in column.solve(level, outside, jumps) {
                listed.push(*found.start());
                listed.extend((found.start() != found.end()).then_some(f64::NAN));
            }
            Ok(listed)
        })?;
        let array = |roots| PyArray1::from_vec(py, roots);
        Ok(columns.into_iter().map(array).collect())
    }

    fn inverse<'py>(
        &self,
        py: Python<'py>,
        levels: PyReadonlyArray1<'_, f64>,
    ) -> PyResult<Array<'py>> {
        let (column, levels) = (self.only()?, levels.as_slice()?);
        let mut pulse = Pulse::new();
        let one = |level: &f64| {
            pulse.beat()?;
            column.curve().inverse(*level).map_err(value_error)
        };
        let points = py.detach(|| levels.iter().map(one).collect::<PyResult<_>>())?;
        Ok(PyArray1::from_vec(py, points))
    }

    fn inflections(&self, py: Python<'_>) -> PyResult<Vec<Vec<f64>>> {
        self.each(py, true, |column| {
            Ok(Vec::from_iter(
                column.curve().inflections().iter().map(|x| x.to_f64()),
            ))
        })
    }

    fn shapes(&self) -> Vec<Vec<String>> {
        let names = |own: &Derived| own.curve().shapes().iter().map(|s| s.to_string()).collect();
        self.0.iter().map(names).collect()
    }

    fn bounds(&self) -> Vec<[Option<f64>; 2]> {
        let bounds = |own: &Derived| own.curve().bounds().map(|bound| bound.map(|b| b.to_f64()));
        self.0.iter().map(bounds).collect()
    }

    fn scheme(&self) -> Option<&str> {
        Some(self.0.first()?.curve().scheme().name())
    }

    fn knots<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        Ok(PyArray1::from_slice(py, self.only()?.curve().x()))
    }

    fn parameters<'py>(&self, py: Python<'py>) -> PyResult<Vec<(String, Array<'py>)>> {
        let curve = self.only()?.curve();
        let on_each = |k: usize| (0..curve.intervals()).map(move |i| curve.parameters(i)[k]);
        let named = curve.scheme().parameters().iter().enumerate();
        Ok(named
            .map(|(k, own)| (own.name.clone(), PyArray1::from_iter(py, on_each(k))))
            .collect())
    }

    /// The steered curve, and the interval that changed.
    fn control(&self, py: Python<'_>, request: Request) -> PyResult<(Self, usize)> {
        let column = self.only()?.clone();
        let (curve, interval) =
            on_curves(py, true, move || steer::steer(column.curve(), &request))?;
        Ok((Self::of([curve]), interval))
    }
}
