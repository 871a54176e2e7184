//! What can go wrong.

use crate::Shape;

/// Why a curve could not be built, fitted, evaluated or analysed.
///
/// Points and intervals are counted from 0 in the fields and from 1 in the messages. Interval `i`
/// runs from point `i` to point `i + 1`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are fewer than two points.
    #[error("a curve needs at least two points")]
    TooFewPoints,
    /// Some points are unusable.
    #[error("{}: {cause}", name_points(points))]
    Data {
        /// The points at fault.
        points: Vec<usize>,
        /// What is wrong with them.
        cause: String,
    },
    /// The data, with any slopes given, do not have a shape that was asked for.
    #[error("the data are not {shape} at {}: {cause}", name_points(points))]
    ShapeAbsent {
        /// The shape.
        shape: Shape,
        /// The first points that break it.
        points: Vec<usize>,
        /// How they break it.
        cause: &'static str,
    },
    /// No parameters were found with which the scheme keeps a shape that was asked for.
    #[error("found no parameters that keep the curve {shape} on interval {}", interval + 1)]
    ShapeLost {
        /// The shape.
        shape: Shape,
        /// Where it is lost.
        interval: usize,
    },
    /// A point lies outside the data, and no [`Extrapolation`](crate::Extrapolation) was chosen.
    #[error("{value} is outside the data, which run from {from} to {to}")]
    Outside {
        /// The point.
        value: String,
        /// The lower end of the data.
        from: String,
        /// Their upper end.
        to: String,
    },
    /// A scheme, a parameter, a saved curve or a request is unusable.
    #[error("{0}")]
    Invalid(String),
}

fn name_points(points: &[usize]) -> String {
    let numbers: Vec<_> = points.iter().map(|i| (i + 1).to_string()).collect();
    format!(
        "point{} {}",
        if points.len() == 1 { "" } else { "s" },
        numbers.join(", ")
    )
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) fn invalid<T>(message: impl Into<String>) -> Result<T> {
    Err(Error::Invalid(message.into()))
}

pub(crate) fn bad_data<T>(points: &[usize], cause: &str) -> Result<T> {
    Err(Error::Data {
        points: points.to_vec(),
        cause: cause.into(),
    })
}
