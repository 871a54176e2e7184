//! Polynomials in `f64`, for searches whose results are then checked exactly.
//!
//! Those searches use only operations that IEEE 754 rounds correctly, so every machine takes the
//! same path.

use knotary_algebra::{Int, Monomial, Poly, Rational, Var, budget};

/// Each term's coefficient, and the position and exponent of each of its variables.
pub(super) struct Rough(Vec<(f64, Vec<(usize, u32)>)>);

impl Rough {
    /// `vars` rise, and hold all those of `poly`.
    pub fn new(poly: &Poly, vars: &[Var]) -> Self {
        let place = |var| vars.binary_search(&var).expect("a listed variable");
        let term = |(m, c): &(Monomial, Int)| {
            (
                Rational::from(c.clone()).to_f64(),
                m.powers().map(|(var, k)| (place(var), k)).collect(),
            )
        };
        Self(poly.terms().iter().map(term).collect())
    }

    /// The value, and the sum of the sizes of the terms.
    pub fn at(&self, x: &[f64]) -> (f64, f64) {
        budget::spend(1 + self.0.len() as u64 / 3);
        let power =
            |value: f64, &(at, k): &(usize, u32)| (0..k).fold(value, |value, _| value * x[at]);
        let values = self
            .0
            .iter()
            .map(|(c, powers)| powers.iter().fold(*c, power));
        values.fold((0.0, 0.0), |(sum, size), value| {
            (sum + value, size + value.abs())
        })
    }
}
