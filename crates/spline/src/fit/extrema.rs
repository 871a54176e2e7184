//! C2 at an extremum, where the slope must be 0 and so cannot balance the second derivatives.
//!
//! A piece's outer weights can do it instead. With K0 and K1 for h S″/2 at its two ends,
//!
//! α K0 + β B = ρ A and α A + β K1 = ρ B.
//!
//! So each extremum gets a target for S″, a little above that of its sharper side, and the weight
//! next to it follows from these equations. Eliminating that weight leaves the C2 system linear.

use super::work::{Pin, Work};
use crate::Real;
use crate::number::field::{abs, is_finite, is_zero, max, quotient, sign, signed};
use crate::schemes::weights::{EndBend, Weights};

impl<T: Real> Work<T> {
    /// Sets the targets, unless every extremum is C2 already or the weights are not free.
    pub(super) fn aim_at_extrema(&mut self) -> bool {
        let is_free = self.curve.is_quadratic
            && self.curve.scheme.is_tensioned()
            && !self.is_set[0]
            && !self.is_set[1];
        if !is_free || !self.pins.contains(&Pin::Extremum) {
            return false;
        }
        let (mut targets, mut is_needed) = (vec![T::int(0); self.pins.len()], false);
        for (k, target) in targets.iter_mut().enumerate() {
            if self.pins[k] == Pin::Extremum {
                let ([_, left], [right, _]) = (self.end_values(k - 1), self.end_values(k));
                is_needed |= !self.agree(k, &left, &right);
                let knots = &self.curve.knots;
                let (left, right) = (
                    abs(&left.value) / knots.step(k - 1),
                    abs(&right.value) / knots.step(k),
                );
                let size = abs(&(left.clone() - &right)) / T::int(8) + max(left, right);
                *target = signed(sign(&knots.secants[k]), shortened(&size));
            }
        }
        if is_needed {
            self.targets = targets;
            self.failures.fill(0);
        }
        is_needed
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

    /// Raises the targets of interval `i`: just enough if only γ came out negative, in which case this
    /// returns true, and otherwise twofold.
    pub(super) fn raise_targets(&mut self, i: usize, only_gamma: bool) -> bool {
        let excess = self
            .weights_for_targets(i)
            .filter(|_| only_gamma)
            .map(|w| (self.curve.scheme.slack_weight(&w.alpha, &w.beta) / w.rho).to_f64() - 1.0);
        let patience = 2f64.powi(i32::from(self.failures[i]) + 1);
        let factor = excess.map_or(2.0, |excess| (1.0 + patience * excess.max(1e-12)).min(2.0));
        for target in self.targets.iter_mut().skip(i).take(2) {
            *target = shortened(&(target.clone() * T::from_f64(factor)));
        }
        excess.is_some()
    }

    /// Gives up C2 at the extrema that bound interval `i`.
    pub(super) fn drop_targets(&mut self, i: usize) {
        self.targets
            .iter_mut()
            .skip(i)
            .take(2)
            .for_each(|target| *target = T::int(0));
    }
}

/// A number near `x` that is short in exact arithmetic, or 0 if `x` has overflowed.
fn shortened<T: Real>(x: &T) -> T {
    match x.to_f64() {
        near if near.is_normal() => T::from_f64(near),
        _ if x.as_f64().is_none() && is_finite(x) => x.clone(),
        _ => T::int(0),
    }
}
