//! C2 at an extremum, where the slope must be 0 and so cannot balance the second derivatives.
//!
//! A piece's outer weights can do it instead. With K0 and K1 for h S″/2 at its two ends,
//!
//! α K0 + β B = ρ A and α A + β K1 = ρ B.
//!
//! So each extremum gets a target for S″, a little above that of its sharper side, and the weight
//! next to it follows from these equations. Eliminating that weight leaves the C2 system linear.

use std::ops::Range;

use super::work::{Pin, Work};
use crate::Real;
use crate::number::field::{abs, is_zero, max, min, quotient, shortened, sign, signed};
use crate::schemes::weights::{EndBend, Weights};

impl<T: Real> Work<T> {
    /// Moves the targets near some knots into their bands, and adds the intervals beside those that moved
    /// to `changed`. There are none while every extremum is C2 already, or if the weights are not free.
    pub(super) fn aim_at_extrema(
        &mut self,
        stale: &[Range<usize>],
        round: u32,
        changed: &mut Vec<usize>,
    ) {
        if !self.has_free_weights() {
            return;
        }
        let near = stale
            .iter()
            .flat_map(|knots| knots.start.saturating_sub(1)..self.pins.len().min(knots.end + 1));
        let extrema: Vec<usize> = near.filter(|k| self.pins[*k] == Pin::Extremum).collect();
        if self.targets.is_empty() {
            if extrema.is_empty()
                || changed.is_empty() && extrema.iter().all(|k| self.is_smooth_at(*k))
            {
                return;
            }
            self.targets = vec![T::int(0); self.pins.len()];
        }
        let moved: Vec<_> = extrema
            .into_iter()
            .filter_map(|k| Some((k, self.better_target(k, round)?)))
            .collect();
        for (k, target) in moved {
            self.targets[k] = target;
            changed.extend([self.left_of(k), self.right_of(k)]);
        }
        changed.sort();
        changed.dedup();
    }

    /// The target at knot `k`, moved into a band above the S″/2 that its sharper side would have without
    /// one. `None` if it lies there.
    ///
    /// The band widens from round to round. It begins at that value where the two sides agree, as they do
    /// for smooth data, and shrinks to it as one side flattens, so that the extremum fades without a jump.
    fn better_target(&self, k: usize, round: u32) -> Option<T> {
        let knots = &self.curve.knots;
        let unaided = |i: usize, end: usize| {
            let mut weights = self.curve.weights(i);
            let stiffness = weights.stiffness(end);
            if !is_zero(&self.targets[i + 1 - end]) {
                weights = self.weights_in_force(i);
            }
            let secant = &knots.secants[i];
            let preferred = signed(sign(secant), self.preferred_slope(i, end, &weights));
            max(preferred, abs(secant) / T::int(1024)) * stiffness / knots.step(i)
        };
        let (left, right) = (unaided(self.left_of(k), 1), unaided(self.right_of(k), 0));
        let sharper = max(left.clone(), right.clone());
        let (ratio, round) = (quotient(min(left, right), &sharper)?, T::int(round as i32));
        let hair = T::from_f64(1e-11);
        let least = (min(T::int(1) - &ratio, ratio.clone()) / T::int(8) + &hair) / &round;
        let most = (ratio / T::int(8) + hair) * round;
        let [least, most] = [least, most].map(|excess| (T::int(1) + excess) * &sharper);
        let size = abs(&self.targets[k]);
        let target = signed(
            sign(&knots.secants[self.right_of(k)]),
            shortened(&min(max(size.clone(), least.clone()), most.clone())),
        );
        ((size < least || size > most) && target != self.targets[k]).then_some(target)
    }

    /// The weights of interval `i`, with those beside a target as they will be.
    pub(super) fn weights_in_force(&self, i: usize) -> Weights<T> {
        self.weights_for_targets(i)
            .unwrap_or_else(|| self.curve.weights(i))
    }

    /// K0 and K1 on interval `i`, where they are prescribed.
    #[inline]
    fn prescribed(&self, i: usize) -> [Option<T>; 2] {
        let at = |k: usize| self.targets.get(k).filter(|target| !is_zero(*target));
        [i, i + 1].map(|k| at(k).map(|target| self.curve.knots.step(i) * target))
    }

    pub(super) fn has_target(&self, i: usize) -> bool {
        self.prescribed(i).iter().any(Option::is_some)
    }

    /// The ends' second derivatives, with the weight next to a target eliminated.
    pub(super) fn with_targets(&self, i: usize, [start, end]: [EndBend<T>; 2]) -> [EndBend<T>; 2] {
        let eliminate = |bend: EndBend<T>, gap: T, target: Option<T>| match target
            .and_then(|k| quotient(gap, &k))
        {
            Some(ratio) => EndBend {
                near: bend.near.clone() + &ratio,
                far: bend.near * ratio,
                rest: bend.rest,
            },
            None => bend,
        };
        let [k0, k1] = self.prescribed(i);
        [
            eliminate(start, self.curve.right_gap(i).value(), k1),
            eliminate(end, self.curve.left_gap(i).value(), k0),
        ]
    }

    /// The weights with which interval `i` meets its targets, if they are positive.
    fn weights_for_targets(&self, i: usize) -> Option<Weights<T>> {
        let Weights { alpha, rho, beta } = self.curve.weights(i);
        let (a, b) = (
            self.curve.left_gap(i).value(),
            self.curve.right_gap(i).value(),
        );
        let per = |k: &T| Some((quotient(a.clone(), k)?, quotient(b.clone(), k)?));
        let (alpha, beta) = match self.prescribed(i) {
            [Some(k0), Some(k1)] => {
                let ((a0, b0), (a1, b1)) = (per(&k0)?, per(&k1)?);
                let factor = quotient(rho.clone(), &(T::int(1) - a1.clone() * &b0))?;
                (
                    factor.clone() * (a0.clone() - b0 * &b1),
                    factor * (b1 - a1 * a0),
                )
            }
            [Some(k0), None] => per(&k0).map(|(a, b)| (a * &rho - b * &beta, beta))?,
            [None, Some(k1)] => per(&k1).map(|(a, b)| (alpha.clone(), b * &rho - a * alpha))?,
            [None, None] => (alpha, beta),
        };
        let weights = Weights { alpha, rho, beta };
        (sign(&weights.alpha) > 0 && sign(&weights.beta) > 0 && weights.is_moderate())
            .then_some(weights)
    }

    /// Gives interval `i` the weights that meet its targets, if the scheme has them.
    #[inline]
    pub(super) fn meet_targets(&mut self, i: usize) -> bool {
        if self.targets.is_empty() || !self.has_target(i) {
            return true;
        }
        let Some(Weights { alpha, rho, beta }) = self.weights_for_targets(i) else {
            return false;
        };
        let gamma = rho - self.curve.scheme.slack_weight(&alpha, &beta);
        if sign(&gamma) < 0 {
            return false;
        }
        for (k, value) in [alpha, beta, gamma].into_iter().enumerate() {
            self.curve.set_parameter(k, i, value);
        }
        true
    }

    pub(super) fn double_targets(&mut self, i: usize) {
        self.scale_targets(i, T::int(2));
    }

    /// Gives up C2 at the extrema that bound interval `i`.
    pub(super) fn drop_targets(&mut self, i: usize) {
        self.scale_targets(i, T::int(0));
    }

    fn scale_targets(&mut self, i: usize, factor: T) {
        let last = self.curve.intervals();
        for k in [i, i + 1] {
            self.targets[k] = shortened(&(self.targets[k].clone() * &factor));
            if self.is_periodic && k % last == 0 {
                self.targets[last - k] = self.targets[k].clone();
            }
        }
    }
}
