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
//! [`Derived`] has a curve's derivatives, antiderivatives and roots.
//! Each [`Scheme`] is written once, over any [`Field`], and a [`CustomScheme`] adds one at run time.
//! [`Control`] finds the parameters with which a piece meets a condition at a point, and
//! [`Accuracy`] gives a scheme's order and error constants. To follow a paper step by step, use
//! [`slopes`], a [`Rule`] and [`Curve::new`], and [`check`](Curve::check) the result.
//!
//! This crate is all that a user needs: it re-exports [`Rational`] and the other exact types in its
//! signatures, and [`Fitter`] takes `f64` and slices too.
//!
//! | Feature | Gives |
//! |---|---|
//! | `json`, a default | `Curve::to_json` and `Curve::from_json` |
//! | `simd`, a default | The widest vector instructions, chosen at run time. Results are the same without |
//! | `transcendental`, a default | Enclosures of exp, log, sin and their kin on [`Interval`] |
//! | `gmp` | GMP's integers, and the number type `Mpfr` |

mod analysis;
mod curve;
mod error;
mod eval;
mod fit;
mod knots;
mod number;
#[cfg(feature = "json")]
mod saved;
mod schemes;
mod shape;
pub mod slopes;
mod vector;

pub use analysis::accuracy::Accuracy;
pub use analysis::control::{Control, Stretch, Target};
pub use curve::{Curve, Extrapolation};
pub use error::Error;
pub use eval::derived::Derived;
pub use fit::fitter::Fitter;
pub use fit::terms::{Cause, Ends, Fit, Joint, Smoothness};
pub use knotary_algebra::{Algebraic, Int, Interval, ParseRationalError, RatFunc, Rational, Var};
pub use number::decimals::Decimals;
pub use number::field::{Field, Real};
#[cfg(feature = "gmp")]
pub use number::mpfr::Mpfr;
pub use schemes::custom::{CustomScheme, Roles};
pub use schemes::parameter::Parameter;
pub use schemes::piece::{Piece, Span};
pub use schemes::rules::Rule;
pub use schemes::scheme::Scheme;
pub use shape::check::Violation;
pub use shape::kinds::Shape;
