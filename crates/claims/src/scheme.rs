//! A scheme as its file describes it.

use knotary_algebra::Rational;
use knotary_engine::build::{self, minus, over, plus, times};
use knotary_notation::Expr;

/// One piece of a spline, and the roles of its symbols. Names are canonical and declared.
#[derive(Clone, Debug)]
pub(crate) struct Scheme {
    pub at: Option<String>,
    pub numerator: Expr,
    pub denominator: Expr,
    /// The local variable, which runs evenly from one of `ends` to the other.
    pub variable: String,
    pub ends: [Expr; 2],
    /// The interval's length. Without one, the piece is taken to have length 1.
    pub step: Option<String>,
    /// The interval's left end.
    pub knot: Option<String>,
    pub values: [String; 2],
    pub slopes: Option<[String; 2]>,
    /// In place of `slopes`, for a scheme from values alone: the slope of the next chord.
    pub next_slope: Option<String>,
    pub parameters: Vec<String>,
}

impl Scheme {
    pub(crate) fn piece(&self) -> Expr {
        over(self.numerator.clone(), self.denominator.clone())
    }

    /// Whether the variable runs over [0, 1].
    pub fn is_unit(&self) -> bool {
        let ends = self
            .ends
            .each_ref()
            .map(|end| end.as_decimal()?.parse::<f64>().ok());
        ends == [Some(0.0), Some(1.0)]
    }

    /// The variable's value at this share of the interval.
    pub fn place(&self, share: &Rational) -> Expr {
        self.place_at(build::rational(share))
    }

    pub fn place_at(&self, share: Expr) -> Expr {
        let [a, b] = self.ends.clone();
        if self.is_unit() {
            share
        } else {
            plus(a.clone(), times(share, minus(b, a)))
        }
    }

    /// The derivative of this order by x, on an interval of length `step`.
    pub fn derivative(&self, piece: Expr, step: &Expr, order: u32) -> Expr {
        let [a, b] = self.ends.clone();
        let unit = if self.is_unit() {
            step.clone()
        } else {
            over(step.clone(), minus(b, a))
        };
        build::derivative(piece, &self.variable, &unit, order)
    }

    /// The symbols for the slopes at the two ends, then those for the second derivatives.
    pub fn derivative_data(&self) -> impl Iterator<Item = &[String; 2]> {
        self.slopes.iter()
    }

    pub(crate) fn right_slope(&self) -> Option<&String> {
        self.slopes
            .as_ref()
            .map(|slopes| &slopes[1])
            .or(self.next_slope.as_ref())
    }
}
