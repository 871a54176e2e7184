//! Point control: one parameter of one piece is changed so that the curve meets a target.

use knotary_spline::{Control, Curve, Rational, Stretch, Target};
use pyo3::prelude::*;

use crate::waiting::value_error;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Request {
    at: f64,
    /// `value`, `slope`, `inflection`, `convex` or `concave`.
    target: String,
    level: f64,
    vary: Option<String>,
}

fn exactly(number: f64) -> PyResult<Rational> {
    Rational::from_f64(number).ok_or_else(|| value_error(format!("{number} is not finite")))
}

impl Request {
    fn target(&self) -> PyResult<Target> {
        Ok(match self.target.as_str() {
            "value" => Target::Value(exactly(self.level)?),
            "slope" => Target::Slope(exactly(self.level)?),
            "inflection" => Target::Inflection,
            "convex" => Target::Convex,
            "concave" => Target::Concave,
            other => return Err(value_error(format!("there is no target `{other}`"))),
        })
    }
}

/// The curve that meets the target and keeps the most shapes, with the interval that changed.
///
/// The last parameter, which in most schemes is the tension, is tried first.
pub(crate) fn steer(curve: &Curve, request: &Request) -> PyResult<(Curve, usize)> {
    let (at, target, scheme) = (exactly(request.at)?, request.target()?, curve.scheme());
    let inside = curve.clone().with_extrapolation(Default::default());
    inside.value(request.at).map_err(value_error)?;
    let i = curve.x()[1..curve.intervals()].partition_point(|knot| *knot <= request.at);
    let span = curve.span(i);
    let theta = ((at - curve.exact_x(i)) / &span.step).clamp(Rational::ZERO, Rational::ONE);
    let control = Control::new(scheme, &span, &theta).map_err(value_error)?;
    let now = curve.parameters(i);
    let free = match &request.vary {
        Some(name) => vec![scheme.parameter(name).map_err(value_error)?],
        None => (0..now.len()).rev().collect(),
    };
    let (mut found, mut reaches) = (Vec::new(), Vec::new());
    for k in free {
        let mut held: Vec<_> = now.iter().map(|value| Rational::from_f64(*value)).collect();
        let own = held[k].take().map(Into::into);
        for stretch in control.solve(&target, &held).map_err(value_error)? {
            let mut row = now.clone();
            if !own.as_ref().is_some_and(|own| holds(&stretch, own)) {
                row[k] = stretch.example().to_f64();
            }
            // Rounding may carry a solution out of the parameter's range.
            found.extend(inside.clone().with_parameters(i, row));
        }
        let reach = control.reach(target.order(), &held).map_err(value_error)?;
        let decimals = |stretch: &Stretch| stretch.display(|end| end.to_decimal(10));
        let reach: Vec<_> = reach.iter().map(decimals).collect();
        let name = &scheme.parameters()[k].name;
        reaches.extend((!reach.is_empty()).then(|| format!("{name} gives {}", reach.join(" or "))));
    }
    let kept = |curve: &Curve| curve.shapes().len() + curve.bounds().iter().flatten().count();
    let best = found.into_iter().rev().max_by_key(kept);
    best.map(|curve| (curve, i)).ok_or_else(|| {
        let quantity = format!("S{}({})", "'".repeat(target.order() as usize), request.at);
        value_error(match &reaches[..] {
            [] => format!("the target is out of reach: no parameter of {scheme} moves {quantity}"),
            _ => format!(
                "the target is out of reach: for {quantity}, {}",
                reaches.join(", ")
            ),
        })
    })
}

fn holds(stretch: &Stretch, value: &knotary_spline::Algebraic) -> bool {
    std::ops::RangeBounds::contains(&(stretch.from.as_ref(), stretch.to.as_ref()), &value)
}
