//! What a fit is asked for, and what it reports.

use std::fmt;

use knotary_algebra::Rational;

use crate::{Curve, Shape};

/// How many derivatives are continuous.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Smoothness {
    /// The curve is continuous.
    C0,
    /// So is its slope.
    C1,
    /// So is its second derivative: exactly in exact arithmetic, and otherwise up to rounding.
    C2,
}

impl fmt::Display for Smoothness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "C{}", *self as u8)
    }
}

/// The conditions at the first and last knot. An estimate that opposes a kept shape is limited.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ends {
    /// The slope of the cubic through the four nearest points.
    ///
    /// The default for C2 is this where it agrees roughly with the parabola's, and otherwise falls back on
    /// that, so that the curve does not hook against data that flatten out.
    Cubic,
    /// The slope of the parabola through the three nearest points. The default for C1.
    Parabola,
    /// A second derivative of 0. Only for C2.
    Natural,
    /// The first and the last slope. One that is `None` is estimated.
    Slopes(Option<Rational>, Option<Rational>),
    /// The two ends join as the pieces at any other knot do, and a [`Joint`] there is at knot 0. The first
    /// and the last value must be equal.
    Periodic,
}

/// Why a curve is less smooth at one knot than elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// A level run ends here.
    Flat,
    /// A straight run of convex or concave data ends here.
    Straight,
    /// The data turn here, or touch 0 or a bound.
    Extremum,
    /// No parameters were found that keep both the shape and the smoothness.
    Scheme,
}

/// A knot at which a fitted curve is less smooth than elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Joint {
    /// The knot, counted from 0.
    pub knot: usize,
    /// The smoothness there.
    pub smoothness: Smoothness,
    /// The reason.
    pub cause: Cause,
}

/// A fitted curve, and what holds for it besides its certified [`shapes`](Curve::shapes).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit<T = f64> {
    /// The curve.
    pub curve: Curve<T>,
    /// Its smoothness away from the `joints`. It is lower than asked if the slopes were given, or if
    /// the scheme has no C2 system.
    pub smoothness: Smoothness,
    /// The knots at which it is less smooth.
    pub joints: Vec<Joint>,
    /// The knots at which keeping the curve convex or concave makes it turn almost as sharply as at a corner.
    pub near_corners: Vec<usize>,
    /// Shapes of the data that the scheme could not keep. Empty if the shapes were asked for by name.
    pub lost: Vec<Shape>,
    /// The points that were [left out](crate::Fitter::skip_missing), counted from 0.
    pub skipped: Vec<usize>,
}
