//! Curves: a scheme, data, slopes and parameters.

use knotary_engine::build::{With, minus, over, subs};
use knotary_notation::Expr;

use crate::scheme::{Scheme, Step};

/// A curve as its file describes it. The loader has checked the lists' lengths.
#[derive(Clone, Debug)]
pub(crate) struct Curve {
    pub label: String,
    pub x: Vec<Expr>,
    pub y: Vec<Expr>,
    pub slopes: Slopes,
    /// The slopes at the first and last knot, in place of what `slopes` gives there.
    pub ends: Option<[Expr; 2]>,
    /// One for each knot, or none.
    pub second_derivatives: Vec<Expr>,
    /// A parameter that is not here stays free.
    pub parameters: Vec<(String, Setting)>,
    /// A piece to take in place of the scheme's.
    pub formula: Option<Expr>,
}

#[derive(Clone, Debug)]
pub(crate) enum Slopes {
    /// The scheme takes none, or they stay free.
    Free,
    Given(Vec<Expr>),
    /// The slope of the parabola through three neighbouring points.
    Mean,
    /// The same, but zero next to a flat chord, and at an end where it opposes its chord.
    LimitedMean,
    /// The slope of the chord to the right; at the last knot, to the left.
    Forward,
    /// Those that make the second derivative continuous.
    C2,
}

#[derive(Clone, Debug)]
pub(crate) enum Setting {
    /// A value for each interval.
    Each(Vec<Expr>),
    /// A formula in the interval's data and the parameters before it.
    Rule(Expr),
}

/// A curve whose slopes are known.
pub(crate) struct Spline<'a> {
    pub curve: &'a Curve,
    pub scheme: &'a Scheme,
    /// One for each knot, or none.
    pub slopes: Vec<Expr>,
}

impl Curve {
    pub fn step(&self, interval: usize) -> Expr {
        minus(self.x[interval + 1].clone(), self.x[interval].clone())
    }

    pub fn chord(&self, interval: usize) -> Expr {
        chord(&self.x, &self.y, interval)
    }
}

pub(crate) fn chord(x: &[Expr], y: &[Expr], interval: usize) -> Expr {
    let rise = |values: &[Expr]| minus(values[interval + 1].clone(), values[interval].clone());
    over(rise(y), rise(x))
}

impl<'a> Spline<'a> {
    pub fn intervals(&self) -> usize {
        self.curve.x.len() - 1
    }

    pub fn piece(&self) -> Expr {
        self.curve
            .formula
            .clone()
            .unwrap_or_else(|| self.scheme.piece())
    }

    /// The piece's derivative by x on an interval, with no symbol replaced yet.
    pub fn derivative(&self, interval: usize, order: u32) -> Expr {
        self.scheme
            .derivative(self.piece(), &self.curve.step(interval), order)
    }

    /// The values of the symbols that belong to a knot, from 0.
    pub fn at_knot(&self, knot: usize) -> With {
        let (scheme, curve) = (self.scheme, self.curve);
        let slope = scheme
            .slopes
            .as_ref()
            .map(|names| &names[0])
            .zip(self.slopes.get(knot));
        let pairs = [
            scheme.knot.as_ref().zip(curve.x.get(knot)),
            Some((&scheme.values[0], &curve.y[knot])),
            slope,
            scheme
                .second_derivatives
                .as_ref()
                .map(|names| &names[0])
                .zip(curve.second_derivatives.get(knot)),
        ];
        pairs
            .into_iter()
            .flatten()
            .map(|(name, value)| (name.clone(), value.clone()))
            .collect()
    }

    /// The values of the symbols that belong to an interval, from 0.
    pub fn on(&self, interval: usize) -> With {
        let (scheme, curve) = (self.scheme, self.curve);
        let mut with = self.at_knot(interval);
        match &scheme.step {
            Step::One => {}
            Step::Symbol(name) => with.push((name.clone(), curve.step(interval))),
            Step::Defined { right, .. } => {
                with.push((right.clone(), curve.x[interval + 1].clone()))
            }
        }
        let second = scheme
            .second_derivatives
            .as_ref()
            .map(|names| names[1].clone());
        with.extend(second.zip(curve.second_derivatives.get(interval + 1).cloned()));
        with.push((scheme.values[1].clone(), curve.y[interval + 1].clone()));
        with.extend(
            scheme
                .right_slope()
                .cloned()
                .zip(self.slopes.get(interval + 1).cloned()),
        );
        let data = with.clone();
        let written = |setting: &Setting| match setting {
            Setting::Each(values) => values[interval].clone(),
            Setting::Rule(rule) => rule.clone(),
        };
        for (index, (name, setting)) in curve.parameters.iter().enumerate() {
            // One `subs` for each earlier parameter, as written: their full values would double in size.
            let earlier = curve.parameters[..index].iter().rev();
            let value = earlier.fold(written(setting), |inner, (name, setting)| {
                subs(inner, &[(name.clone(), written(setting))])
            });
            with.push((name.clone(), subs(value, &data)));
        }
        with
    }
}
