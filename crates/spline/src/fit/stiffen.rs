//! Tensions that are continuous in the data, for the cubic/quadratic schemes.
//!
//! A piece's stiffness is ρ/α at its left end and ρ/β at its right. Each shape asks for a least
//! stiffness at each end, given the slopes. So a C2 fit starts from local slopes, and then in turn raises
//! each stiffness to what the slopes ask for, with some room to spare, and solves for the slopes again.
//!
//! Every round is a continuous map. The room asked for shrinks from round to round, so a round that
//! changes nothing is followed by none that would: it makes no jump when the rounds end.

use std::ops::Range;

use super::work::{Pin, Work};
use crate::knots::Fence;
use crate::number::field::{abs, is_zero, max, min, quotient, shortened, sign, signed};
use crate::schemes::weights::Weights;
use crate::{Real, Scheme};

/// After this many rounds, what still fails is left to the general method.
pub(super) const MAX_ROUNDS: u32 = 60;

/// The factor by which a round overstates the slopes. A parabola beside its extremum allows 3/2.
fn ease<T: Real>(round: u32) -> T {
    T::int(1) + T::int(2) / T::int(6 + 3 * round as i32)
}

impl<T: Real> Work<T> {
    /// Runs the rounds from `first` on. Round 0 takes local slopes, which do not ring as a spline's do.
    /// The slopes are then those of the whole system.
    pub(super) fn stiffen(&mut self, first: u32) {
        let all = 0..self.pins.len();
        if first == 0 {
            self.guess_slopes();
            self.stiffen_once(std::slice::from_ref(&all), 0);
        }
        let mut stale = vec![all.clone()];
        for round in first.max(1)..MAX_ROUNDS {
            stale.iter().for_each(|knots| self.solve(knots.clone()));
            let mut changed = self.stiffen_once(&stale, round);
            self.aim_at_extrema(&stale, round, &mut changed);
            if changed.is_empty() && stale[0] == all {
                return;
            }
            stale = self.windows(&changed);
        }
        self.solve(all);
    }

    /// Raises the stiffnesses beside some knots, all at once, and lists the intervals that changed.
    fn stiffen_once(&mut self, stale: &[Range<usize>], round: u32) -> Vec<usize> {
        let (ease, mut raised) = (ease(round), Vec::new());
        for knots in stale {
            for i in self.intervals_beside(knots) {
                raised.extend(
                    self.stiffer(i, &ease, round == 0)
                        .map(|weights| (i, weights)),
                );
            }
        }
        raised
            .into_iter()
            .filter_map(|(i, weights)| self.set_weights(i, weights).then_some(i))
            .collect()
    }

    /// Gives interval `i`, whose slopes are fixed, little more than the least tension that its test asks for.
    pub(super) fn stiffen_alone(&mut self, i: usize) -> bool {
        let ease = T::int(1) + T::int(8) * T::margin();
        self.stiffer(i, &ease, false)
            .is_some_and(|weights| self.set_weights(i, weights))
            && self.fault(i).is_none()
    }

    /// The weights that interval `i` needs, if its own will not do.
    #[inline(always)]
    fn stiffer(&self, i: usize, ease: &T, is_guess: bool) -> Option<Weights<T>> {
        if self.curve.straight[i] {
            return None;
        }
        let (old, wanted) = (self.curve.weights(i), self.wanted);
        let mut needs = [T::int(0), T::int(0)];
        // In the C2 system, a convex piece whose end slopes have one sign is monotone with room to spare.
        let mut slopes = None;
        if wanted.monotone && (wanted.bend == 0 || !self.is_coupled) {
            let secant = &self.curve.knots.secants[i];
            let unit = quotient(ease.clone(), &abs(secant))?;
            let ratio = |end: usize| {
                let size = match is_guess && self.is_free_inside(i + end) {
                    true => self.feared_slope(i + end, end),
                    false => self.curve.slope(i + end).bounds(sign(secant))[1].clone(),
                };
                max(size * &unit, T::int(0))
            };
            let ratios = [ratio(0), ratio(1)];
            if wanted.bend == 0 && old.admits(&ratios) {
                return None;
            }
            needs = ratios.clone().map(|ratio| ratio - T::int(1));
            slopes = Some(ratios);
        }
        let mut new = old.clone();
        for (end, mut need) in needs.into_iter().enumerate() {
            let weight = if end == 0 {
                &mut new.alpha
            } else {
                &mut new.beta
            };
            if wanted.bend != 0 {
                need = max(need, self.need_for_bend(i, end, ease, is_guess));
            }
            let for_fences = self.need_for_fences(i, end, ease, is_guess);
            if !self.fences.is_empty()
                && wanted.bend == 0
                && self.has_free_weights()
                && self.is_free_inside(i + end)
            {
                if let Some(stiffness) = self.rebalance(i, end, for_fences, ease, is_guess) {
                    *weight = old.rho.clone() / stiffness;
                }
                continue;
            }
            let need = max(need, for_fences);
            if need.clone() * &*weight > new.rho {
                match self.has_free_weights() {
                    true => *weight = old.rho.clone() / need,
                    false => new.rho = need * &*weight,
                }
            }
        }
        if let Some(ratios) = slopes {
            new.rho = new.monotone_rho(&ratios);
        }
        (new.rho > old.rho || new.alpha != old.alpha || new.beta != old.beta).then_some(new)
    }

    /// The stiffness at one end of interval `i` that keeps S″ of the wanted sign at the other.
    ///
    /// That holds at a free knot if the loads from its two sides, each a far gap over the stiffness there,
    /// add up to less than the growth of the secant. Either side may take half, or what the other leaves.
    fn need_for_bend(&self, i: usize, end: usize, ease: &T, is_guess: bool) -> T {
        let (curve, bend, far) = (&self.curve, self.wanted.bend, i + 1 - end);
        let gap = |i: usize, end: usize| {
            if end == 0 {
                curve.left_gap(i)
            } else {
                curve.right_gap(i)
            }
            .bounds(bend)
        };
        let room = if self.pins[far] != Pin::Free && !self.is_inner(far) {
            // Smooth data may inflect at their very end, so there is next to no room to spare there.
            let ease = if is_guess {
                T::int(1) / T::int(2)
            } else {
                T::int(1) + (ease.clone() - T::int(1)) / T::int(1024)
            };
            gap(i, 1 - end)[0].clone() / ease
        } else if self.pins[far] != Pin::Free {
            gap(i, 1 - end)[0].clone() / ease
        } else if self.is_inner(far) {
            let beyond = if end == 0 { far } else { far - 1 };
            let load = gap(beyond, 1 - end)[1].clone() / curve.weights(beyond).stiffness(1 - end);
            let whole = abs(&curve.knots.bends[far]) / ease;
            whole.clone() - min(max(load, T::int(0)), whole / T::int(2))
        } else {
            return T::int(0);
        };
        if sign(&room) <= 0 {
            return T::int(0);
        }
        if !is_guess || !self.is_free_inside(i + end) {
            return gap(i, end)[1].clone() / room;
        }
        // A short neighbour that is free to bend pushes more of the bend this way, so the gap that will
        // result is also held to a few times the room.
        let (other, knots) = (self.across(i, end), &curve.knots);
        let weight = curve.weights(other).stiffness(1 - end) * (knots.step(i) / knots.step(other));
        let yielded = abs(&knots.bends[i + end]) / (T::int(3) * &room) - T::int(1);
        let (feared, part) = self.feared_gap(i + end, end);
        max(feared / room, weight * yielded * part)
    }

    /// The new stiffness at one end of interval `i`, which has a `need` of its own for the fences.
    ///
    /// Only the ratio of the two stiffnesses at a knot moves its slope. So what one side has gained is taken
    /// back before the other stiffens, lest small numbers on a flat side reshape a steep one.
    fn rebalance(&self, i: usize, end: usize, need: T, ease: &T, is_guess: bool) -> Option<T> {
        let other = self.across(i, end);
        let (own, theirs) = (
            self.curve.weights(i).stiffness(end),
            self.curve.weights(other).stiffness(1 - end),
        );
        let least = self.curve.columns[2].start.clone() + T::int(2);
        if need > own {
            return Some(need * (least / theirs)).filter(|new| *new > own);
        }
        let their_need = self.need_for_fences(other, 1 - end, ease, is_guess);
        (their_need > theirs && own > least).then(|| max(least, own * (theirs / their_need)))
    }

    /// The interval on the other side of an inner knot, which is at one end of interval `i`.
    fn across(&self, i: usize, end: usize) -> usize {
        if end == 0 {
            self.left_of(i)
        } else {
            self.right_of(i + 1)
        }
    }

    #[inline]
    fn need_for_fences(&self, i: usize, end: usize, ease: &T, is_guess: bool) -> T {
        let needs = self
            .fences
            .iter()
            .map(|fence| self.need_for_fence(i, end, fence, ease, is_guess));
        needs.fold(T::int(0), max)
    }

    /// The stiffness at one end of interval `i` that keeps it on its side of a fence.
    ///
    /// A free slope is the mean of those that its two sides prefer, weighted by stiffness over step. So the
    /// piece stiffens until the slope has given way to one that a cubic could take.
    fn need_for_fence(
        &self,
        i: usize,
        end: usize,
        fence: &Fence<T>,
        ease: &T,
        is_guess: bool,
    ) -> T {
        let (knots, k) = (&self.curve.knots, i + end);
        let away = if end == 0 { fence.side } else { -fence.side };
        let [slope, _] = self.curve.slope(k).bounds(away);
        let room = knots.height(k, fence) / knots.step(i) / ease;
        let as_it_is = quotient(-slope.clone(), &room).map_or(T::int(0), |ratio| ratio - T::int(1));
        let limit = T::int(3) * &room;
        if !self.is_free_inside(k) || !is_guess && -slope <= limit {
            return as_it_is;
        }
        let side = |i: usize, end: usize| {
            let weights = self.weights_in_force(i);
            let preferred = signed(away, self.preferred_slope(i, end, &weights));
            (preferred + &limit, weights.stiffness(end) / knots.step(i))
        };
        let ((own, _), (pull, weight)) = (side(i, end), side(self.across(i, end), 1 - end));
        quotient(-pull, &max(own, room)).map_or(T::int(0), |ratio| ratio * weight * knots.step(i))
    }

    #[inline(always)]
    fn is_free_inside(&self, k: usize) -> bool {
        self.pins[k] == Pin::Free && self.is_inner(k)
    }

    /// The slope at one end of interval `i` with which S″ would be 0 there.
    pub(super) fn preferred_slope(&self, i: usize, end: usize, weights: &Weights<T>) -> T {
        let excess = if end == 0 {
            -self.curve.right_gap(i).value()
        } else {
            self.curve.left_gap(i).value()
        };
        excess / weights.stiffness(1 - end) + &self.curve.knots.secants[i]
    }

    /// Stores the weights as the scheme's parameters, unless they pass the range of `f64` or change nothing.
    fn set_weights(&mut self, i: usize, mut weights: Weights<T>) -> bool {
        let old = self.curve.weights(i);
        if self.is_coupled && is_zero(&T::margin()) {
            let short = |new: T, old: &T| if new == *old { new } else { shortened(&new) };
            weights = Weights {
                alpha: short(weights.alpha, &old.alpha),
                rho: short(weights.rho, &old.rho),
                beta: short(weights.beta, &old.beta),
            };
        }
        if self.has_free_weights()
            && min(weights.alpha.to_f64(), weights.beta.to_f64()) < 1e-140
            && old.rho.to_f64() < 1e9
        {
            // Only their ratios matter.
            let scale = T::from_f64(2f64.powi(300));
            weights = Weights {
                alpha: weights.alpha * &scale,
                rho: weights.rho * &scale,
                beta: weights.beta * scale,
            };
        }
        if !weights.is_moderate() {
            return false;
        }
        let Weights { alpha, rho, beta } = weights;
        let tension = match &self.curve.scheme {
            Scheme::AbbasConvex => rho + &alpha,
            scheme => max(rho - scheme.slack_weight(&alpha, &beta), T::int(0)),
        };
        let mut is_new = false;
        for (k, value) in [alpha, beta, tension].into_iter().enumerate() {
            is_new |= value != *self.curve.columns[k].get(i);
            self.curve.set_parameter(k, i, value);
        }
        is_new
    }

    /// Takes the weights and targets of the same fit in `f64`, so that few exact solves are needed.
    pub(super) fn follow(&mut self, guide: &Work<f64>) {
        for i in 0..self.curve.intervals() {
            for (k, column) in guide.curve.columns.iter().enumerate() {
                if *column.get(i) != column.start {
                    self.curve.set_parameter(k, i, T::from_f64(*column.get(i)));
                }
            }
        }
        let is_aimed = |(target, pin): (&f64, &Pin)| {
            T::from_f64(if *pin == Pin::Extremum { *target } else { 0.0 })
        };
        self.targets = guide.targets.iter().zip(&self.pins).map(is_aimed).collect();
        self.stiffen(MAX_ROUNDS - 10);
    }
}
