//! The numbers in which a formula is evaluated at a point.

use std::cmp::Ordering;

use knotary_algebra::Rational;
use knotary_notation::{Expr, Function};

/// Why a formula has no value at a point, or a relation no truth value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Lack {
    /// It divides by zero.
    Division,
    /// It takes an even root of a negative number, or the logarithm of one that is not positive.
    Unreal,
    /// It has no value for another reason, or none was found.
    Unknown(String),
}

impl Lack {
    pub fn unknown<T>(why: impl Into<String>) -> Found<T> {
        Err(Self::Unknown(why.into()))
    }
}

pub type Found<T> = Result<T, Lack>;

/// A kind of number.
pub trait Arithmetic {
    type Number: Clone;

    fn rational(&mut self, value: &Rational) -> Self::Number;
    fn pi(&mut self) -> Found<Self::Number>;
    fn add(&mut self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn negate(&mut self, a: &Self::Number) -> Self::Number;
    fn multiply(&mut self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn divide(&mut self, a: &Self::Number, b: &Self::Number) -> Found<Self::Number>;
    fn sign(&mut self, a: &Self::Number) -> Found<Ordering>;
    /// The fraction that a number stands for as an exponent or a count.
    fn fraction(&mut self, a: &Self::Number) -> Option<Rational>;
    /// The real root of this order, which is not negative if the order is even.
    fn root(&mut self, a: &Self::Number, order: u32) -> Found<Self::Number>;
    /// `exp`, `log`, `sin`, `cos` or `atan`.
    fn elementary(&mut self, function: Function, a: &Self::Number) -> Found<Self::Number>;
    /// The value at the point of a formula that needs a whole function.
    fn by_algebra(&mut self, expr: &Expr) -> Found<Self::Number>;

    /// The truth at the point of a quantified relation.
    fn by_proof(&mut self, _relation: &Expr) -> Found<bool> {
        Lack::unknown("a quantifier is not decided in these numbers")
    }

    /// Whether derivatives are to come from Taylor arithmetic, where they can.
    fn follows_derivatives(&self) -> bool {
        true
    }

    fn decimal(&mut self, digits: &str) -> Found<Self::Number> {
        match digits.parse::<Rational>() {
            Ok(value) => Ok(self.rational(&value)),
            Err(why) => Lack::unknown(why.to_string()),
        }
    }
}
