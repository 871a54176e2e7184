//! A curve and its data as a figure.

use knotary_algebra::Rational;
use knotary_report::Plot;
use knotary_spline::{Curve, Real, Shape};

/// Evenly spaced points on the curve, to which the knots are added.
const SAMPLES: usize = 700;
/// The most data points drawn, and the most stretches marked for one shape.
const MAX_POINTS: usize = 3000;
const MAX_MARKS: usize = 200;

/// The figure, with each stretch marked on which the curve breaks one of `shapes`.
pub(crate) fn draw<T: Real>(
    curve: &Curve<T>,
    title: &str,
    axes: &[String; 2],
    shapes: &[Shape],
) -> String {
    let all = curve
        .x()
        .iter()
        .zip(curve.y())
        .map(|(x, y)| (x.to_f64(), y.to_f64()));
    let stride = curve.x().len().div_ceil(MAX_POINTS);
    let data: Vec<_> = all.step_by(stride).collect();
    let (first, last) = (&curve.x()[0], &curve.x()[curve.intervals()]);
    let point = |x: f64| {
        let at = T::nearest(&Rational::from_f64(x)?);
        let at = if at < *first {
            first.clone()
        } else if at > *last {
            last.clone()
        } else {
            at
        };
        Some((x, curve.value(at).ok()?.to_f64()))
    };
    let spaced = |from: f64, to: f64, count: usize| {
        (0..=count)
            .map(move |k| k as f64 / count as f64)
            .map(move |t| from * (1.0 - t) + to * t)
    };

    let mut line: Vec<_> = spaced(first.to_f64(), last.to_f64(), SAMPLES)
        .filter_map(point)
        .chain(data.iter().copied())
        .collect();
    line.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut plot = Plot::new(title)
        .axes(&axes[0], &axes[1])
        .curve(curve.scheme().name(), line);
    for shape in shapes
        .iter()
        .filter(|shape| !curve.shapes().contains(shape))
    {
        for found in curve.violations(*shape).take(MAX_MARKS) {
            plot = plot.violation(
                &opposite(*shape),
                spaced(found.from.to_f64(), found.to.to_f64(), 30).filter_map(point),
            );
        }
    }
    plot.points(
        &if stride > 1 {
            format!("data, one point in {stride}")
        } else {
            "data".into()
        },
        data,
    )
    .to_svg()
}

fn opposite(shape: Shape) -> String {
    match shape {
        Shape::NonNegative => "below 0".into(),
        Shape::NonPositive => "above 0".into(),
        _ => format!("not {shape}"),
    }
}
