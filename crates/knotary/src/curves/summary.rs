//! What a fit guarantees, in words.

use knotary_spline::{Cause, Curve, Fit, Joint, Real, Shape, Smoothness};

use super::numerals::show_x;
use super::source::Source;

/// The most places that one line names.
const MAX_PLACES: usize = 5;

/// The line that says which shapes and bounds a curve is certified to have.
pub(crate) fn certified<T: Real>(curve: &Curve<T>) -> String {
    let shapes = curve.shapes();
    let is_line = shapes.contains(&Shape::Convex) && shapes.contains(&Shape::Concave);
    let name = |shape: &Shape| match shape {
        Shape::Increasing => "monotone (never decreasing)".into(),
        Shape::Decreasing => "monotone (never increasing)".into(),
        Shape::Monotone => "monotone on each interval".into(),
        Shape::Concave if is_line => "concave (a straight line)".into(),
        _ => shape.to_string(),
    };
    let mut names: Vec<String> = shapes.iter().map(name).collect();
    names.extend(
        match curve
            .bounds()
            .map(|bound| bound.map(|bound| bound.to_decimal(17)))
        {
            [Some(low), Some(high)] => Some(format!("within the bounds [{low}, {high}]")),
            [Some(low), None] => Some(format!("never below the bound {low}")),
            [None, Some(high)] => Some(format!("never above the bound {high}")),
            [None, None] => None,
        },
    );
    if names.is_empty() {
        names.push("through every point, with no shape".into());
    }
    format!("certified: {}", names.join(", "))
}

/// A warning for each shape of the data that the scheme could not keep.
pub(crate) fn lost_shapes<T: Real>(fit: &Fit<T>, source: &Source) -> Vec<String> {
    let warning = |shape: &Shape| {
        let place = fit
            .curve
            .violations(*shape)
            .next()
            .map_or(String::new(), |found| {
                let [from, to] = [found.from, found.to].map(|x| match source.axis {
                    Some(_) => show_x(x.to_f64(), source.axis),
                    None => x.to_decimal(6),
                });
                let stretch = if from == to {
                    format!("at x = {from}")
                } else {
                    format!("from x = {from} to {to}")
                };
                let lines = source.name_points(&[found.interval, found.interval + 1]);
                format!("; the curve first breaks it {stretch} ({lines})")
            });
        format!(
            "warning: the data are {shape}, but no parameters were found with which this scheme keeps that{place}"
        )
    };
    fit.lost.iter().map(warning).collect()
}

/// The smoothness, with the `reason` for it, and then each knot that has less.
pub(crate) fn smoothness<T: Real>(fit: &Fit<T>, reason: &str, source: &Source) -> Vec<String> {
    let exceptions = match fit.joints.len() {
        0 => String::new(),
        1 => ", except at 1 knot:".into(),
        count => format!(", except at {count} knots:"),
    };
    let describe = |joint: &Joint| {
        let cause = match (joint.cause, joint.smoothness) {
            (Cause::Straight, Smoothness::C0) => {
                "the shape forces a corner at the end of a straight run"
            }
            (Cause::Straight, _) => "a straight run ends here",
            (Cause::Flat, _) => "a flat run ends here",
            (Cause::Extremum, _) => "the data turn here",
            _ => "no parameters were found that keep the shape and more smoothness",
        };
        let x = show_x(fit.curve.x()[joint.knot].to_f64(), source.axis);
        format!(
            "  {} at x = {x} (line {}): {cause}",
            joint.smoothness, source.lines[joint.knot]
        )
    };
    let mut lines = vec![format!(
        "smoothness: {}{reason}{exceptions}",
        fit.smoothness
    )];
    lines.extend(fit.joints.iter().map(describe));
    lines
}

/// What keeping a convexity that nobody asked for has cost, if anything.
pub(crate) fn cost_of_convexity<T: Real>(fit: &Fit<T>, source: &Source) -> Option<String> {
    let shape = fit.curve.shapes().iter().find(|shape| shape.order() == 2)?;
    let corners: Vec<_> = fit
        .joints
        .iter()
        .filter(|joint| joint.smoothness == Smoothness::C0)
        .map(|joint| joint.knot)
        .collect();
    let name = |(noun, knots): (&str, &[usize])| {
        let places = knots
            .iter()
            .take(MAX_PLACES)
            .map(|k| show_x(fit.curve.x()[*k].to_f64(), source.axis));
        let places = places.collect::<Vec<_>>().join(", ");
        match knots.len() {
            0 => None,
            1 => Some(format!("the {noun} at x = {places}")),
            2..=MAX_PLACES => Some(format!("the {noun}s at x = {places}")),
            count => Some(format!("{count} {noun}s, the first at x = {places}")),
        }
    };
    let kinds = [("corner", &corners[..]), ("near-corner", &fit.near_corners)];
    let costs: Vec<_> = kinds.into_iter().filter_map(name).collect();
    let quality = if *shape == Shape::Convex {
        "convexity"
    } else {
        "concavity (downward convexity)"
    };
    (!costs.is_empty()).then(|| {
        format!(
            "warning: {quality} is the cause of {}. If the data are {shape} only by chance or by rounding, --shape monotone avoids that",
            costs.join(" and ")
        )
    })
}
