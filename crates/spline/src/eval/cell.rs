//! Pieces made ready for evaluation in `f64`.

use std::sync::OnceLock;

use knotary_algebra::Rational;

use crate::Piece;
use crate::eval::lookup::Lookup;
use crate::schemes::piece::{evaluate_at, raise_degree};

/// What evaluation prepares on first use.
#[derive(Clone, Debug, Default)]
pub(crate) struct Caches {
    pub lookup: OnceLock<Lookup>,
    pub cells: OnceLock<Vec<Cell>>,
    pub rounded: OnceLock<Vec<Derivatives>>,
}

/// S and its first three derivatives on one interval, each made when it is first needed.
pub(crate) type Derivatives = [OnceLock<Option<Box<Rounded>>>; 4];

/// A cubic/quadratic piece, ready to evaluate.
///
/// It is measured from the end whose value is smaller in size, so that a curve that falls to 1e-300
/// keeps its digits. No operation is fused, so every instruction set gives the same bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    /// The knot it is measured from, and the other.
    pub x: [f64; 2],
    pub inverse_step: f64,
    /// The value at `x[0]`, in units. NaN if a coefficient has overflowed.
    pub base: f64,
    pub rise: [f64; 3],
    /// α/ρ and β/ρ.
    pub weights: [f64; 2],
    /// The least and the greatest value that the certified shapes allow.
    pub limits: [f64; 2],
}

impl Cell {
    #[inline(always)]
    pub fn at(&self, s: f64, t: f64, unit: f64) -> f64 {
        let above = (self.rise[0] * s + self.rise[1] * t) * s + self.rise[2] * (t * t);
        let below = (self.weights[0] * s + t) * s + self.weights[1] * (t * t);
        limit((self.base + t * (above / below)) * unit, self.limits)
    }

    /// The value strictly between the two knots, and NaN anywhere else. So a batch may guess at the
    /// cell without a branch, and mend the few wrong guesses afterwards.
    #[inline(always)]
    pub fn value(&self, x: f64, unit: f64) -> f64 {
        let (s, t) = (
            (self.x[1] - x) * self.inverse_step,
            (x - self.x[0]) * self.inverse_step,
        );
        // The bits of a positive number are a positive integer. A NaN is carried through anyway.
        let is_inside = (s.to_bits() as i64 > 0) & (t.to_bits() as i64 > 0);
        f64::from_bits(self.at(s, t, unit).to_bits() | if is_inside { 0 } else { u64::MAX })
    }
}

/// The exact curve lies within the limits, so this only ever moves a rounded value toward it.
#[inline(always)]
pub(crate) fn limit(value: f64, [low, high]: [f64; 2]) -> f64 {
    let value = if low > value { low } else { value };
    if high < value { high } else { value }
}

/// A derivative of any other piece as `base + above/below^power`, with the coefficients worked out
/// exactly and then rounded.
#[derive(Clone, Debug)]
pub(crate) struct Rounded {
    base: f64,
    above: Vec<f64>,
    below: Vec<f64>,
    power: i32,
}

impl Rounded {
    /// `None` if a coefficient is of extreme size.
    pub fn new(piece: &Piece<Rational>, base: &Rational, order: u32) -> Option<Self> {
        let mut below = piece.denominator.clone();
        while order == 0 && below.len() < piece.numerator.len() {
            below = raise_degree(&below);
        }
        let above = match order {
            0 => piece.numerator_less(base),
            _ => piece.derivative_numerator(order),
        };
        let power = order as i32 + 1;
        let round = |values: &[Rational], divisor: Rational, range: std::ops::Range<f64>| {
            let fit = |c: &Rational| {
                Some((c / &divisor).to_f64()).filter(|v| c.is_zero() || range.contains(&v.abs()))
            };
            values.iter().map(fit).collect::<Option<Vec<_>>>()
        };
        Some(Self {
            base: if order == 0 { base.to_f64() } else { 0.0 },
            above: round(
                &above,
                below[0].pow(power) * piece.step.pow(power - 1),
                1e-200..1e200,
            )?,
            below: round(&below, below[0].clone(), 1e-25..1e25)?,
            power,
        })
    }

    pub fn at(&self, s: f64, t: f64) -> f64 {
        self.base
            + evaluate_at(&self.above, &s, &t) / evaluate_at(&self.below, &s, &t).powi(self.power)
    }
}
