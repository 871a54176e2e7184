//! Double precision for the evaluator at a point.

use std::cmp::Ordering;

use knotary_algebra::{RatFunc, Rational};
use knotary_notation::{Expr, Function};

use crate::evaluator::{Env, Evaluator};
use crate::point::{Arithmetic, Found, Lack};

/// The largest denominator that an exponent is taken to have.
const MAX_ROOT: i64 = 12;

/// IEEE 754 arithmetic, in which a division by zero gives a value too.
pub(crate) enum Double<'a, 'e> {
    /// Only the operations that are rounded correctly, so that every machine gives the same bits.
    Portable,
    /// All operations. What needs a whole function is found exactly at this point, and rounded.
    Full {
        evaluator: &'a mut Evaluator<'e>,
        point: &'a Env,
        /// Whether derivatives are worked out in `f64`.
        derivatives: bool,
    },
}

impl Double<'_, '_> {
    fn beyond_portable(&self) -> Found<()> {
        match self {
            Self::Portable => Lack::unknown(
                "`in_f64` takes only + - * /, whole powers, sqrt, abs, min, max, cases and subs",
            ),
            Self::Full { .. } => Ok(()),
        }
    }
}

impl Arithmetic for Double<'_, '_> {
    type Number = f64;

    fn rational(&mut self, value: &Rational) -> f64 {
        value.to_f64()
    }

    fn decimal(&mut self, digits: &str) -> Found<f64> {
        digits
            .parse()
            .or_else(|_| Lack::unknown(format!("{digits} is not a number")))
    }

    fn pi(&mut self) -> Found<f64> {
        Ok(std::f64::consts::PI)
    }

    fn add(&mut self, a: &f64, b: &f64) -> f64 {
        a + b
    }

    fn negate(&mut self, a: &f64) -> f64 {
        -a
    }

    fn multiply(&mut self, a: &f64, b: &f64) -> f64 {
        a * b
    }

    fn divide(&mut self, a: &f64, b: &f64) -> Found<f64> {
        Ok(a / b)
    }

    fn sign(&mut self, a: &f64) -> Found<Ordering> {
        a.partial_cmp(&0.0)
            .map_or_else(|| Lack::unknown("double precision gives NaN"), Ok)
    }

    fn fraction(&mut self, a: &f64) -> Option<Rational> {
        let order = (1..=MAX_ROOT).find(|&n| (a * n as f64).fract() == 0.0)?;
        Some(Rational::from_f64(a * order as f64)? / Rational::from(order))
    }

    fn root(&mut self, a: &f64, order: u32) -> Found<f64> {
        if order == 2 {
            return Ok(a.sqrt());
        }
        self.beyond_portable()?;
        Ok(match order {
            3 => a.cbrt(),
            _ if order % 2 == 1 => a.abs().powf(1.0 / f64::from(order)).copysign(*a),
            _ => a.powf(1.0 / f64::from(order)),
        })
    }

    fn elementary(&mut self, function: Function, a: &f64) -> Found<f64> {
        self.beyond_portable()?;
        Ok(match function {
            Function::Exp => a.exp(),
            Function::Log => a.ln(),
            Function::Sin => a.sin(),
            Function::Cos => a.cos(),
            Function::Atan => a.atan(),
            _ => return Lack::unknown(format!("{} does not give a number", function.name())),
        })
    }

    fn by_algebra(&mut self, expr: &Expr) -> Found<f64> {
        let Self::Full {
            evaluator, point, ..
        } = self
        else {
            return self.beyond_portable().map(|()| f64::NAN);
        };
        let value = evaluator.constant_value(expr, point)?;
        evaluator
            .rounded(&value)
            .map_or_else(|| Lack::unknown("no enclosure is found"), Ok)
    }

    fn follows_derivatives(&self) -> bool {
        matches!(
            self,
            Self::Full {
                derivatives: true,
                ..
            }
        )
    }
}

impl Evaluator<'_> {
    /// The exact value of a constant, rounded.
    pub fn rounded(&self, value: &RatFunc) -> Option<f64> {
        match value.constant() {
            Some(exact) => Some(exact.to_f64()),
            None => Some(
                self.forms
                    .enclose_closely(value, 60)
                    .ok()?
                    .midpoint()
                    .to_f64(),
            ),
        }
    }
}
