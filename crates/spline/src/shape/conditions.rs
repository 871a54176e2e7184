//! Sufficient conditions for the shapes of a cubic/quadratic piece, tested with a margin for rounding.

use crate::knots::Fence;
use crate::number::field::is_finite;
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
        if wanted.monotone {
            if !weights.keeps_monotone(&self.knots.secants[i], &[self.slope(i), self.slope(i + 1)])
            {
                return Some(Shape::Monotone);
            }
        } else if wanted.sign != 0 && !self.stays_behind(i, &Fence::at_zero(wanted.sign)) {
            return Some(wanted.sign_shape());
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

    /// The sufficient condition for interval `i`, whose points keep to a fence, to do so too.
    #[inline]
    pub(crate) fn stays_behind(&self, i: usize, fence: &Fence<T>) -> bool {
        let [a, b] = self.weights(i).reaches();
        let holds = |k: usize, inward: i8, reach: T| {
            let [low, _] = self.slope(k).bounds(fence.side * inward);
            low >= T::int(0) || {
                let height = self.knots.height(k, fence);
                is_finite(&height)
                    && exceeds(height.clone(), T::int(0))
                    && exceeds(height / self.knots.step(i), -low * reach)
            }
        };
        holds(i, 1, a) && holds(i + 1, -1, b)
    }
}
