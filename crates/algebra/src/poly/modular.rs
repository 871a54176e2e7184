//! Images of polynomials modulo a prime, which show cheaply that a gcd is small.

use super::{Poly, Var};
use crate::budget;

const PRIME: u64 = (1 << 61) - 1;

fn times(a: u64, b: u64) -> u64 {
    let wide = u128::from(a) * u128::from(b);
    plus(wide as u64 & PRIME, (wide >> 61) as u64)
}

fn plus(a: u64, b: u64) -> u64 {
    let sum = a + b;
    if sum >= PRIME { sum - PRIME } else { sum }
}

/// A fixed, scattered value for each variable.
fn sample(var: Var) -> u64 {
    let mixed = (u64::from(var.0) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) % PRIME
}

/// The coefficients in `var`, lowest first, with samples for the other variables.
fn image(poly: &Poly, var: Var) -> Vec<u64> {
    let mut image = vec![0; poly.degree(var) as usize + 1];
    for (monomial, coefficient) in poly.terms() {
        let mut value = coefficient.residue(PRIME);
        for (other, exponent) in monomial.powers().filter(|p| p.0 != var) {
            budget::spend(u64::from(exponent) / 8);
            let base = sample(other);
            value = (0..exponent).fold(value, |value, _| times(value, base));
        }
        let slot = &mut image[monomial.degree(var) as usize];
        *slot = plus(*slot, value);
    }
    budget::spend(poly.terms().len() as u64);
    image
}

/// A bound on the degree in `var` of the gcd of two non-zero polynomials. It is nearly always exact.
pub(super) fn gcd_degree_bound(a: &Poly, b: &Poly, var: Var) -> u32 {
    let (mut a, mut b) = (image(a, var), image(b, var));
    if a.last() == Some(&0) || b.last() == Some(&0) {
        // The gcd's image may have lost degree too.
        return a.len().min(b.len()) as u32 - 1;
    }
    budget::spend((a.len() * b.len()) as u64 / 4);
    while let Some(&lead) = b.last() {
        while a.len() >= b.len() {
            let (top, shift) = (a[a.len() - 1], a.len() - b.len());
            for (k, slot) in a.iter_mut().enumerate() {
                let below = k.checked_sub(shift).map_or(0, |j| times(top, b[j]));
                *slot = plus(
                    times(*slot, lead),
                    if below == 0 { 0 } else { PRIME - below },
                );
            }
            while a.pop_if(|c| *c == 0).is_some() {}
        }
        std::mem::swap(&mut a, &mut b);
    }
    a.len() as u32 - 1
}
