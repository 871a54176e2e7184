//! Bounds on a curve's values.

use knotary_algebra::Rational;

use crate::error::{Result, bad_data, invalid};
use crate::knots::Fence;
use crate::number::field::{sign, signed};
use crate::number::signs::gaps;
use crate::schemes::piece::on_interval;
use crate::shape::kinds::Wanted;
use crate::{Curve, Real, Shape};

impl<T: Real> Curve<T> {
    /// Tests that the curve passes neither bound, and makes them its certified [`bounds`](Self::bounds).
    /// Evaluation then respects them to the last digit.
    pub fn certify_bounds(&mut self, low: Option<Rational>, high: Option<Rational>) -> Result<()> {
        let fences = self.fences_around_points([low, high])?;
        let is_out = |i: &usize| !fences.iter().all(|fence| self.keeps_to(*i, fence));
        if let Some(i) = (0..self.intervals()).find(is_out) {
            return bad_data(&[i, i + 1], "the curve passes a bound between them");
        }
        (self.fences, self.caches) = (fences, Default::default());
        Ok(())
    }

    /// The fences at a lower and an upper bound, if no point passes them.
    pub(crate) fn fences_around_points(
        &self,
        bounds: [Option<Rational>; 2],
    ) -> Result<Vec<Fence<T>>> {
        if let [Some(low), Some(high)] = &bounds
            && low > high
        {
            return invalid("the lower bound is above the upper one");
        }
        let fences: Vec<_> = [1, -1]
            .into_iter()
            .zip(bounds)
            .filter_map(|(side, level)| Some(Fence::new(side, level?)))
            .collect();
        for fence in &fences {
            if let Some(k) = (0..self.x().len()).find(|&k| sign(&self.knots.height(k, fence)) < 0) {
                let side = if fence.side > 0 {
                    "below the lower"
                } else {
                    "above the upper"
                };
                return bad_data(
                    &[k],
                    &format!("y is {side} bound, {}", fence.level.to_decimal(17)),
                );
            }
        }
        Ok(fences)
    }

    /// Whether interval `i`, whose points keep to a fence, does so too.
    pub(crate) fn keeps_to(&self, i: usize, fence: &Fence<T>) -> bool {
        let is_monotone = || self.doubt(i, Wanted::of(&[Shape::Monotone])).is_none();
        if self.straight[i] || self.is_quadratic && (self.stays_behind(i, fence) || is_monotone()) {
            return true;
        }
        let piece = self.piece(i);
        let side = fence.side * sign(&piece.denominator[0]);
        let above: Vec<_> = piece
            .numerator_less(&fence.level)
            .into_iter()
            .map(|c| signed(side, c))
            .collect();
        let (zero, one) = (Rational::ZERO, Rational::ONE);
        above.iter().all(|c| c.sign().is_ge())
            || gaps(&on_interval(&above, &zero, &one), Some(&zero), Some(&one))
                .iter()
                .all(|gap| gap.sign.is_ge())
    }
}
