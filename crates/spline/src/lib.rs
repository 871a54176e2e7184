//! Rational splines with certified shape.
//!
//! A [`Fitter`] gives a C2 [`Curve`] that keeps the sign, the monotonicity and the convexity of its
//! data. Each shape is proved, not sampled.
//!
//! ```
//! use knotary_spline::{Fitter, Shape};
//!
//! let fit = Fitter::new().fit(vec![0.0, 1.0, 2.0, 3.0, 4.0], vec![0.0, 0.01, 0.02, 5.0, 5.01])?;
//! assert!(fit.curve.shapes().contains(&Shape::Increasing));
//! assert!((0.01..0.02).contains(&fit.curve.value(1.5)?));
//! assert_eq!(fit.curve.inverse(5.0)?, 3.0);
//! # Ok::<(), knotary_spline::Error>(())
//! ```
//!
//! Each [`Scheme`] is written once, over any [`Field`], and a [`CustomScheme`] adds one at run time.
//! [`Control`] finds the parameters with which a piece meets a condition at a point, and
//! [`Accuracy`] gives a scheme's order and error constants. To follow a paper step by step, use
//! [`slopes`], a [`Rule`] and [`Curve::new`], and [`check`](Curve::check) the result.

mod accuracy;
mod bounds;
mod calculus;
mod control;
mod curve;
mod custom;
mod error;
mod fit;
mod kernel;
mod knots;
mod lookup;
#[cfg(feature = "gmp")]
mod mpfr;
mod number;
mod piece;
mod rules;
mod saved;
mod scheme;
mod shape;
mod signs;
pub mod slopes;
mod tension;

pub use accuracy::Accuracy;
pub use control::{Control, Stretch, Target};
pub use curve::{Curve, Extrapolation};
pub use custom::{CustomScheme, Roles};
pub use error::Error;
pub use fit::{Cause, Ends, Fit, Fitter, Joint, Smoothness};
#[cfg(feature = "gmp")]
pub use mpfr::Mpfr;
pub use number::{Field, Real};
pub use piece::{Piece, Span};
pub use rules::Rule;
pub use scheme::{Parameter, Scheme};
pub use shape::{Shape, Violation};
