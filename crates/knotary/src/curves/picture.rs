//! A curve and its data as a figure.

use knotary_algebra::Rational;
use knotary_report::Plot;
use knotary_spline::{Curve, Real, Shape};

use super::numerals::show_x;
use super::query::Subject;

/// Evenly spaced points on the curve, to which the knots are added.
const SAMPLES: usize = 700;
/// The most data points drawn, and the most stretches marked for one shape.
const MAX_POINTS: usize = 3000;
const MAX_MARKS: usize = 200;

/// The figure. Each curve comes with its data's shapes, and a stretch that breaks one is marked.
pub(crate) fn draw<T: Real>(
    subject: &Subject<T>,
    shapes: &[Vec<Shape>],
    title: &str,
    x_name: &str,
) -> String {
    let (y_name, first) = subject.curves[0];
    // Dates are drawn as the time since the first.
    let (origin, x_name) = match subject.axis {
        Some(axis) => {
            let origin = first.x()[0].to_f64();
            (
                origin,
                format!(
                    "{}s since {}",
                    axis.unit_name(),
                    show_x(origin, subject.axis)
                ),
            )
        }
        None => (0.0, x_name.into()),
    };
    let is_one = subject.curves.len() == 1;
    let mut plot = Plot::new(title).axes(&x_name, if is_one { y_name } else { "y" });
    for ((name, curve), shapes) in subject.curves.iter().zip(shapes) {
        plot = add(
            plot,
            curve,
            if is_one { curve.scheme().name() } else { name },
            shapes,
            origin,
        );
    }
    plot.to_svg()
}

fn add<T: Real>(plot: Plot, curve: &Curve<T>, label: &str, shapes: &[Shape], origin: f64) -> Plot {
    let all = curve
        .x()
        .iter()
        .zip(curve.y())
        .map(|(x, y)| (x.to_f64() - origin, y.to_f64()));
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
        Some((x - origin, curve.value(at).ok()?.to_f64()))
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
    let mut plot = plot.curve(label, line);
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
}

fn opposite(shape: Shape) -> String {
    match shape {
        Shape::NonNegative => "below 0".into(),
        Shape::NonPositive => "above 0".into(),
        _ => format!("not {shape}"),
    }
}
