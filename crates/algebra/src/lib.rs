//! Exact rationals, polynomials, rational functions, real algebraic numbers and enclosures.
//!
//! ```
//! use knotary_algebra::{RatFunc, UPoly, Var};
//!
//! let x = RatFunc::var(Var(0));
//! let one = RatFunc::from(1);
//! let f = (&x * &x - &one) / (&x - &one);
//! assert_eq!(f.display(&|_| "x".into()), "x + 1");
//!
//! let roots = UPoly::from_i64(&[-2, 0, 1]).real_roots();
//! assert_eq!(roots[1].to_string(), "sqrt(2)");
//! ```
//!
//! Integers are `num-bigint`'s, or GMP's under the feature `gmp`. Both give the same results and
//! spend the same [`budget`]. Closed forms and the enclosures of transcendental functions need the
//! default feature `transcendental`.

// Some helpers serve only the closed forms.
#![cfg_attr(not(feature = "transcendental"), allow(dead_code))]

#[macro_use]
mod operators;

mod algebraic;
pub mod budget;
mod display;
mod dyadic;
#[cfg(feature = "transcendental")]
mod forms;
mod int;
mod interval;
mod point;
mod poly;
mod ratfunc;
mod rational;
#[cfg(feature = "transcendental")]
mod transcendental;
mod upoly;

pub use algebraic::Algebraic;
#[cfg(feature = "transcendental")]
pub use forms::{Approach, Atom, Conditional, Failure, Forms, SignHint, Taylor};
pub use int::Int;
pub use interval::Interval;
pub use point::{Coordinate, Point};
pub use poly::{Monomial, Poly, Var};
pub use ratfunc::RatFunc;
pub use rational::{ParseRationalError, Rational};
pub use upoly::UPoly;
