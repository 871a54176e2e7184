//! Curves as JSON.

use std::ops::Bound;

use knotary_algebra::{Rational, budget};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;

use crate::curve::{Anchor, Column};
use crate::error::{Result, invalid};
use crate::knots::{Knots, Typed};
use crate::number::field::{exact, is_finite};
use crate::schemes::custom::{MAX_DEGREE, Term, substitute, symbols};
use crate::schemes::piece::{SlopeUse, evaluate};
use crate::{
    Curve, CustomScheme, Decimals, Error, Extrapolation, Parameter, Real, Roles, Scheme, Shape,
};

const FORMAT: u32 = 1;
/// The steps of exact work allowed for reading a saved scheme.
const SCHEME_BUDGET: u64 = 50_000_000;

#[derive(Deserialize)]
struct Version {
    format: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Saved {
    format: u32,
    scheme: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    definition: Option<Definition>,
    shapes: Vec<Shape>,
    x: Vec<Number>,
    y: Vec<Number>,
    units: [i32; 2],
    anchors: Vec<Anchor>,
    offsets: Vec<Number>,
    straight: Vec<usize>,
    /// One list for each interval, or one for all.
    parameters: Vec<Vec<Number>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    bounds: Option<[Option<Number>; 2]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    extrapolation: Option<Extrapolation>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    x_unit: Option<String>,
}

/// A JSON number stands for the nearest `f64`, and a string for the exact decimal or fraction.
#[derive(Serialize)]
#[serde(untagged)]
enum Number {
    Float(f64),
    Exact(String),
}

impl<'de> Deserialize<'de> for Number {
    /// By way of the JSON text, which reads alike under any features that others give `serde_json`.
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let text = <&RawValue>::deserialize(deserializer)?.get();
        match text.parse() {
            Ok(value) if f64::is_finite(value) => Ok(Self::Float(value)),
            _ => serde_json::from_str(text).map(Self::Exact).map_err(|_| {
                D::Error::custom("a number is neither a finite JSON number nor a string")
            }),
        }
    }
}

impl Number {
    fn of<T: Real>(value: &T) -> Self {
        value
            .as_f64()
            .map_or_else(|| Self::fraction(&exact(value)), Self::Float)
    }

    fn fraction(value: &Rational) -> Self {
        let decimal = value.to_decimal(40);
        Self::Exact(if decimal.parse().as_ref() == Ok(value) {
            decimal
        } else {
            value.to_string()
        })
    }

    fn exact(&self) -> Result<Rational> {
        match self {
            Self::Float(value) => Ok(exact(value)),
            Self::Exact(text) => text
                .parse()
                .map_err(|error| Error::Invalid(format!("a saved number is unusable: {error}"))),
        }
    }

    fn exact_all(numbers: &[Self]) -> Result<Decimals> {
        let mut list = Decimals::new();
        for number in numbers {
            if !matches!(number, Self::Exact(text) if list.push_text(text)) {
                list.push(number.exact()?);
            }
        }
        Ok(list)
    }

    fn read<T: Real>(&self) -> Result<T> {
        let value = if let Self::Float(value) = self {
            T::from_f64(*value)
        } else {
            T::nearest(&self.exact()?)
        };
        if is_finite(&value) {
            Ok(value)
        } else {
            invalid("a saved number is too large for floating point")
        }
    }
}

/// A scheme given at run time. Its coefficients are lists of [`Term`]s.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Definition {
    parameters: Vec<SavedParameter>,
    numerator: Vec<Vec<(Number, Vec<u32>)>>,
    denominator: Vec<Vec<(Number, Vec<u32>)>>,
    /// Whether d1, in a formula without d0, is the slope of the next chord. If this is left out, it is
    /// so exactly when the piece starts along its chord and ends with that slope.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    next_slope: Option<bool>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedParameter {
    name: String,
    range: String,
    default: Number,
}

impl Definition {
    fn of(custom: &CustomScheme) -> Self {
        let terms = |sum: &Vec<Term>| {
            sum.iter()
                .map(|(c, powers)| (Number::fraction(c), powers.clone()))
                .collect()
        };
        let parameter = |p: &Parameter| SavedParameter {
            name: p.name.clone(),
            range: p.range_text(),
            default: Number::fraction(&p.default),
        };
        Self {
            parameters: custom.parameters.iter().map(parameter).collect(),
            numerator: custom.numerator.iter().map(terms).collect(),
            denominator: custom.denominator.iter().map(terms).collect(),
            next_slope: match custom.slope_use {
                SlopeUse::LooseForward => Some(true),
                SlopeUse::Loose if custom.holds_slopes() == [false, true] => Some(false),
                _ => None,
            },
        }
    }

    fn read(&self, name: &str) -> Result<Scheme> {
        let parameters = self
            .parameters
            .iter()
            .take(100)
            .map(SavedParameter::read)
            .collect::<Result<Vec<_>>>()?;
        let (theta, span, variables) = symbols(parameters.len());
        let term = |(coefficient, powers): &(Number, Vec<u32>)| {
            if powers.len() != 5 + parameters.len()
                || powers.iter().any(|power| *power > MAX_DEGREE)
            {
                return invalid("a term of the saved scheme has unusable powers");
            }
            Ok((coefficient.exact()?, powers.clone()))
        };
        let formula = |sums: &[Vec<(Number, Vec<u32>)>]| {
            let sums = sums
                .iter()
                .map(|sum| sum.iter().map(term).collect())
                .collect::<Result<Vec<_>>>()?;
            Ok(evaluate(&substitute(&sums, &span, &variables), &theta))
        };
        let build = || {
            let (above, below) = (formula(&self.numerator)?, formula(&self.denominator)?);
            let mut roles = Roles::standard(&parameters);
            let with_slopes = CustomScheme::new(name, &above, &below, &roles)?;
            if with_slopes.holds_slopes()[0] || self.next_slope == Some(false) {
                return Ok(with_slopes);
            }
            roles.slopes[0] = None;
            let from_values = CustomScheme::new(name, &above, &below, &roles)?;
            let is_meant = self.next_slope.is_some() || from_values.slope_use == SlopeUse::Forward;
            Ok::<_, Error>(if is_meant { from_values } else { with_slopes })
        };
        let built = budget::run(SCHEME_BUDGET, build)
            .map_err(|limit| Error::Invalid(format!("the saved scheme is too large: {limit}")))?;
        Ok(built?.into())
    }
}

impl SavedParameter {
    fn read(&self) -> Result<Parameter> {
        let end = |text: &str, is_closed: bool| match text.trim() {
            "inf" | "-inf" => Some(Bound::Unbounded),
            text => text.parse().ok().map(if is_closed {
                Bound::Included
            } else {
                Bound::Excluded
            }),
        };
        let ends = || {
            let (lower, upper) = self
                .range
                .strip_prefix(['[', '('])?
                .strip_suffix([']', ')'])?
                .split_once(',')?;
            end(lower, self.range.starts_with('[')).zip(end(upper, self.range.ends_with(']')))
        };
        let Some((lower, upper)) = ends() else {
            return invalid("a saved parameter's range is not an interval");
        };
        Ok(Parameter::new(&self.name, lower, upper).with_default(self.default.exact()?))
    }
}

impl<T: Real> Curve<T> {
    /// The curve as JSON, from which [`from_json`](Self::from_json) gives it back bit for bit.
    ///
    /// ```
    /// use knotary_spline::{Curve, Fitter};
    ///
    /// let curve = Fitter::new().fit(vec![0.0, 1.0, 2.0], vec![0.0, 0.1, 5.0])?.curve;
    /// let loaded: Curve = Curve::from_json(&curve.to_json())?;
    /// assert_eq!(loaded.value(1.3)?, curve.value(1.3)?);
    /// # Ok::<(), knotary_spline::Error>(())
    /// ```
    pub fn to_json(&self) -> String {
        let (knots, all) = (&self.knots, |values: &[T]| {
            values.iter().map(Number::of).collect::<Vec<_>>()
        });
        let [x, y] = match &knots.typed {
            Some(typed) => [&typed.x, &typed.y]
                .map(|values| values.to_vec().iter().map(Number::fraction).collect()),
            None => [all(&knots.x), all(&knots.y)],
        };
        let is_uniform = |column: &Column<T>| column.each.windows(2).all(|pair| pair[0] == pair[1]);
        let rows = if self.columns.iter().all(is_uniform) {
            1
        } else {
            self.intervals()
        };
        let saved = Saved {
            format: FORMAT,
            scheme: self.scheme.name().into(),
            definition: if let Scheme::Custom(custom) = &self.scheme {
                Some(Definition::of(custom))
            } else {
                None
            },
            shapes: self.shapes.clone(),
            x,
            y,
            units: knots.units,
            anchors: self.anchors.clone(),
            offsets: all(&self.offsets),
            straight: (0..self.intervals())
                .filter(|&i| self.straight[i])
                .collect(),
            parameters: (0..rows).map(|i| all(&self.parameters(i))).collect(),
            bounds: (!self.fences.is_empty())
                .then(|| self.bounds().map(|bound| bound.map(Number::fraction))),
            extrapolation: Some(self.extrapolation).filter(|rule| *rule != Extrapolation::Error),
            x_unit: self.x_unit.clone(),
        };
        serde_json::to_string(&saved).expect("plain data") + "\n"
    }

    /// Reads a saved curve, and certifies each of its shapes again.
    ///
    /// A curve saved in any number type loads exactly as `Curve<Rational>`. An exact curve loaded as
    /// `Curve<f64>` is rounded, and fails to load if that breaks a shape.
    pub fn from_json(text: &str) -> Result<Self> {
        let unreadable = |error| Error::Invalid(format!("not a saved curve: {error}"));
        let Version { format } = serde_json::from_str(text).map_err(unreadable)?;
        if format != FORMAT {
            return invalid(format!(
                "the saved curve has format {format}, and this version reads format {FORMAT}"
            ));
        }
        let saved: Saved = serde_json::from_str(text).map_err(unreadable)?;
        let scheme = saved
            .definition
            .as_ref()
            .map_or_else(|| saved.scheme.parse(), |own| own.read(&saved.scheme))?;
        let read =
            |numbers: &[Number]| numbers.iter().map(Number::read).collect::<Result<Vec<T>>>();
        let is_typed = saved
            .x
            .iter()
            .chain(&saved.y)
            .any(|number| matches!(number, Number::Exact(_)));
        let knots = if is_typed {
            Knots::from_typed(
                Typed {
                    x: Number::exact_all(&saved.x)?,
                    y: Number::exact_all(&saved.y)?,
                },
                Some(saved.units),
            )?
        } else {
            Knots::new(read(&saved.x)?, read(&saved.y)?, None, Some(saved.units))?
        };

        let (mut curve, count) = (Self::blank(scheme, knots), saved.x.len());
        if saved.anchors.len() != count || saved.offsets.len() != count {
            return invalid("the saved curve needs one anchor and one offset for each knot");
        }
        if saved.anchors[0] == Anchor::Left
            || saved.anchors[count - 1] == Anchor::Right
            || saved.straight.iter().any(|&i| i >= count - 1)
        {
            return invalid("the saved curve refers to an interval that it does not have");
        }
        if saved.anchors[1..count - 1]
            .iter()
            .any(|anchor| *anchor != Anchor::Zero)
        {
            curve.knots.store_bends();
        }
        saved
            .straight
            .iter()
            .for_each(|&i| curve.straight[i] = true);
        (curve.offsets, curve.anchors) = (read(&saved.offsets)?, saved.anchors);
        curve.set_parameters(
            &saved
                .parameters
                .iter()
                .map(|row| read(row))
                .collect::<Result<Vec<_>>>()?,
        )?;
        curve.reject_poles()?;
        for shape in saved.shapes {
            if !curve.shapes.contains(&shape) {
                let lie = |found: Box<crate::Violation>| {
                    format!(
                        "the saved curve is not {shape} on interval {}, as it says it is",
                        found.interval + 1
                    )
                };
                curve.certify(shape).map_err(lie).map_err(Error::Invalid)?;
            }
        }
        if let Some(bounds) = &saved.bounds {
            let [low, high] = bounds
                .each_ref()
                .map(|bound| bound.as_ref().map(Number::exact).transpose());
            let lie = |error| {
                Error::Invalid(format!("the saved curve is not within its bounds: {error}"))
            };
            curve.certify_bounds(low?, high?).map_err(lie)?;
        }
        (curve.extrapolation, curve.x_unit) =
            (saved.extrapolation.unwrap_or_default(), saved.x_unit);
        Ok(curve)
    }
}
