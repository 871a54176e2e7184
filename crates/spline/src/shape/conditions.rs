//! Sufficient conditions for the shapes of a cubic/quadratic piece, tested with a margin for rounding.

use crate::number::field::{abs, is_zero, max, min, quotient, sign, signed};
use crate::schemes::weights::Weights;
use crate::shape::kinds::Wanted;
use crate::{Curve, Real, Shape};

/// `large ≥ small`, with room for an underflow on the way to either.
#[inline(always)]
fn exceeds<T: Real>(large: T, small: T) -> bool {
    match large.as_f64() {
        Some(large) => large >= small.to_f64() + 1e-298,
        None => large >= small,
    }
}

impl<T: Real> Curve<T> {
    /// The first wanted shape for which interval `i` fails a sufficient condition.
    ///
    /// Each condition makes every Bernstein coefficient of the numerator of S, S′ or S″ of one sign.
    /// It is tested on bounds of the exact quantities, so a pass is a proof.
    #[inline(always)]
    pub(crate) fn doubt(&self, i: usize, wanted: Wanted) -> Option<Shape> {
        let (weights, zero) = (self.weights(i), T::int(0));
        let short = T::int(1) - T::margin();
        if wanted.monotone {
            if !weights.keeps_monotone(&self.knots.secants[i], &[self.slope(i), self.slope(i + 1)])
            {
                return Some(Shape::Monotone);
            }
        } else if wanted.sign != 0 {
            let [a, b] = weights.reaches();
            let holds = |k: usize, inward: i8, reach: T| {
                let [low, _] = self.slope(k).bounds(wanted.sign * inward);
                let height = abs(&self.knots.y[k]) * &self.knots.scales[1] * &short;
                let is_normal = self.knots.y[k].as_f64().is_none_or(f64::is_normal);
                low >= zero
                    || is_normal
                        && exceeds(height.clone(), zero.clone())
                        && exceeds(height / self.knots.step(i), -low * reach)
            };
            if !(holds(i, 1, a) && holds(i + 1, -1, b)) {
                return Some(wanted.sign_shape());
            }
        }
        if wanted.bend != 0 {
            let ([low_a, high_a], [low_b, high_b]) = (
                self.left_gap(i).bounds(wanted.bend),
                self.right_gap(i).bounds(wanted.bend),
            );
            let passes = exceeds(low_a.clone(), zero.clone())
                && exceeds(low_b.clone(), zero)
                && exceeds(low_a, high_b * (weights.beta / &weights.rho))
                && exceeds(low_b, high_a * (weights.alpha / &weights.rho));
            if !passes {
                return Some(wanted.bend_shape());
            }
        }
        None
    }

    /// A ρ with which interval `i` keeps the wanted shapes at its present slopes, if their signs
    /// allow one. These are the corrected rules of [`Rule`](crate::Rule), on bounds.
    #[inline(always)]
    pub(crate) fn enough_tension(&self, i: usize, wanted: Wanted) -> Option<T> {
        let (weights, secant) = (self.weights(i), &self.knots.secants[i]);
        let Weights {
            alpha,
            mut rho,
            beta,
        } = weights.clone();
        if wanted.monotone {
            rho = (!is_zero(secant))
                .then(|| weights.monotone_rho(secant, &[self.slope(i), self.slope(i + 1)]))?;
        } else if wanted.sign != 0 {
            for (k, inward, weight) in [(i, 1, &alpha), (i + 1, -1, &beta)] {
                let [low, _] = self.slope(k).bounds(wanted.sign * inward);
                if sign(&low) < 0 {
                    let height = abs(&self.knots.y[k]) * &self.knots.scales[1] / self.knots.step(i);
                    rho = max(rho, quotient(-low, &height)? * weight);
                }
            }
        }
        if wanted.bend != 0 {
            let ([low_a, high_a], [low_b, high_b]) = (
                self.left_gap(i).bounds(wanted.bend),
                self.right_gap(i).bounds(wanted.bend),
            );
            rho = max(
                rho,
                max(
                    quotient(high_b, &low_a)? * beta,
                    quotient(high_a, &low_b)? * alpha,
                ),
            );
        }
        Some(weights.with_margin(rho))
    }

    /// Roughly by what factor ρ falls short on interval `i`, whatever the signs of its slopes.
    pub(crate) fn shortfall(&self, i: usize, wanted: Wanted) -> f64 {
        let (knots, w) = (&self.knots, self.weights(i));
        let ratio =
            |pull: T, room: T| quotient(abs(&pull), &abs(&room)).map_or(0.0, |r| r.to_f64());
        let mut need: f64 = 0.0;
        for k in [i, i + 1] {
            let slope = self.slope(k).value();
            if wanted.monotone {
                need = need.max(ratio(slope, knots.secants[i].clone()));
            } else if sign(&signed(
                if k == i { wanted.sign } else { -wanted.sign },
                slope.clone(),
            )) < 0
                && wanted.sign != 0
            {
                need = need.max(ratio(
                    slope * knots.step(i),
                    knots.y[k].clone() * &knots.scales[1],
                ));
            }
        }
        if wanted.bend != 0 {
            let (a, b) = (self.left_gap(i).value(), self.right_gap(i).value());
            let room = |k: usize, gap: &T| {
                if k == 0 || k == self.intervals() {
                    gap.clone()
                } else {
                    knots.bends[k].clone()
                }
            };
            need = need
                .max(ratio(a.clone(), room(i + 1, &b)))
                .max(ratio(b, room(i, &a)));
        }
        need * (min(w.alpha, w.beta) / w.rho).to_f64()
    }
}
