//! Tests of the spline library through its public interface.

mod accuracy;
mod continuity;
mod control;
mod custom;
mod evaluation;
mod fitting;
mod pchip;
mod wild;

use knotary_algebra::Rational;

fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

/// Decimals or fractions, separated by spaces.
fn numbers(text: &str) -> Vec<Rational> {
    text.split_whitespace().map(number).collect()
}

fn exact(value: f64) -> Rational {
    Rational::from_f64(value).unwrap()
}
