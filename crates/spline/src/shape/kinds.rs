//! The shapes that a curve can have.

use std::fmt;

/// A property of a curve over the whole of its data. Only `Positive` and `Negative` are strict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "json",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum Shape {
    /// S > 0.
    Positive,
    /// S ≥ 0.
    NonNegative,
    /// S < 0.
    Negative,
    /// S ≤ 0.
    NonPositive,
    /// S′ ≥ 0.
    Increasing,
    /// S′ ≤ 0.
    Decreasing,
    /// On each interval the curve rises, falls or stays level as its two points do.
    Monotone,
    /// The slope never decreases.
    Convex,
    /// The slope never increases.
    Concave,
}

impl Shape {
    /// The order of the derivative whose sign the shape is about.
    pub fn order(self) -> u32 {
        match self {
            Self::Positive | Self::NonNegative | Self::Negative | Self::NonPositive => 0,
            Self::Increasing | Self::Decreasing | Self::Monotone => 1,
            Self::Convex | Self::Concave => 2,
        }
    }

    /// That sign; 0 if it follows the data.
    pub(crate) fn sign(self) -> i8 {
        match self {
            Self::Positive | Self::NonNegative | Self::Increasing | Self::Convex => 1,
            Self::Negative | Self::NonPositive | Self::Decreasing | Self::Concave => -1,
            Self::Monotone => 0,
        }
    }

    pub(crate) fn is_strict(self) -> bool {
        matches!(self, Self::Positive | Self::Negative)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Positive => "positive",
            Self::NonNegative => "non-negative",
            Self::Negative => "negative",
            Self::NonPositive => "non-positive",
            Self::Increasing => "increasing",
            Self::Decreasing => "decreasing",
            Self::Monotone => "monotone",
            Self::Convex => "convex",
            Self::Concave => "concave",
        })
    }
}

/// Some shapes of the data, as what they ask of each piece.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wanted {
    pub sign: i8,
    pub strict: bool,
    pub monotone: bool,
    pub bend: i8,
}

impl Wanted {
    pub fn of(shapes: &[Shape]) -> Self {
        let sign = |order| {
            shapes
                .iter()
                .find(|shape| shape.order() == order)
                .map(|shape| shape.sign())
        };
        Self {
            sign: sign(0).unwrap_or(0),
            strict: shapes.iter().any(|shape| shape.is_strict()),
            monotone: sign(1).is_some(),
            bend: sign(2).unwrap_or(0),
        }
    }

    pub fn sign_shape(self) -> Shape {
        match (self.sign > 0, self.strict) {
            (true, true) => Shape::Positive,
            (true, false) => Shape::NonNegative,
            (false, true) => Shape::Negative,
            (false, false) => Shape::NonPositive,
        }
    }

    pub fn bend_shape(self) -> Shape {
        if self.bend > 0 {
            Shape::Convex
        } else {
            Shape::Concave
        }
    }
}
