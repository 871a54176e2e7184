//! What the data's shapes force: straight pieces, and fixed slopes.

use knotary_algebra::Rational;

use super::estimate::EndRule;
use super::given::{Given, must_be_straight};
use super::work::{Pin, Work, own_secant};
use crate::curve::Anchor;
use crate::error::{Result, bad_data, invalid};
use crate::number::field::{all_true, is_finite, is_zero, sign};
use crate::{Ends, Real, Smoothness};

impl<T: Real> Work<T> {
    /// Marks the straight pieces, and fixes every slope that does not come from the C2 system.
    pub(super) fn plan(&mut self, given: &Given, ends: Option<&Ends>) -> Result<()> {
        let (last, from_values) = (
            self.curve.intervals(),
            self.curve.scheme.uses_values_alone(),
        );
        if matches!(given, Given::All(_)) {
            self.smoothness = self.smoothness.min(Smoothness::C1);
        }
        self.is_coupled = self.smoothness == Smoothness::C2 && !from_values;
        if ends == Some(&Ends::Natural) && !self.is_coupled {
            return invalid("natural ends need slopes from the C2 system");
        }
        self.is_periodic = ends == Some(&Ends::Periodic);
        let knots = &self.curve.knots;
        if self.is_periodic && knots.exact_y(0) != knots.exact_y(last) {
            return bad_data(
                &[0, last],
                "periodic ends need the first and the last y to be equal",
            );
        }
        if from_values {
            self.curve.knots.store_bends();
            (0..last).for_each(|k| self.pin(k, Pin::Given, Anchor::Right, T::int(0)));
            if self.is_periodic {
                let first = self.curve.knots.secants[0].clone();
                self.pin(0, Pin::Given, Anchor::Zero, first);
            }
        } else {
            self.mark_straight(given);
            if self.may_force_a_slope() {
                (usize::from(!self.is_periodic)..last).for_each(|k| self.pin_if_forced(k));
            }
        }
        if last == 1 && given.iter().next().is_none() {
            self.curve.straight[0] = true;
        }
        for (k, slope) in given.iter() {
            self.pin_given(k, slope)?;
        }
        for (k, i) in [(0, 0), (last, last - 1)] {
            match ends {
                _ if self.pins[k] != Pin::Free || self.is_periodic => {}
                _ if self.curve.straight[i] => self.pin(k, Pin::Straight, own_secant(k), T::int(0)),
                Some(Ends::Natural) => {}
                Some(Ends::Cubic) => self.estimate_end(k, EndRule::Cubic),
                Some(Ends::Parabola) => self.estimate_end(k, EndRule::Parabola),
                _ if !self.is_coupled => self.estimate_end(k, EndRule::Parabola),
                _ if self.wanted.monotone || !self.fences.is_empty() => {
                    self.estimate_end(k, EndRule::Wary)
                }
                _ => self.estimate_end(k, EndRule::Cubic),
            }
        }
        if !self.is_coupled {
            self.estimate_inner();
        }
        Ok(())
    }

    #[inline]
    pub(super) fn pin(&mut self, k: usize, pin: Pin, anchor: Anchor, offset: T) {
        let last = self.curve.intervals();
        if self.is_periodic && (k == 0 || k == last) {
            let twin = last - k;
            (
                self.pins[twin],
                self.curve.anchors[twin],
                self.curve.offsets[twin],
            ) = (pin, anchor, offset.clone());
        }
        (self.pins[k], self.curve.anchors[k], self.curve.offsets[k]) = (pin, anchor, offset);
    }

    /// The side of a fence that point `k` lies on, or 0.
    #[inline]
    fn touched(&self, k: usize) -> i8 {
        let mut fences = self.fences.iter();
        fences
            .find(|fence| is_zero(&self.curve.knots.height(k, fence)))
            .map_or(0, |fence| fence.side)
    }

    fn mark_straight(&mut self, given: &Given) {
        let (knots, wanted) = (&self.curve.knots, self.wanted);
        if wanted.bend == 0 && all_true(knots.secants.iter().map(|secant| !is_zero(secant))) {
            return;
        }
        let rests = |k: usize| self.touched(k) != 0 && given.at(k).is_none_or(Rational::is_zero);
        let is_straight = |i: usize| {
            is_zero(&knots.secants[i]) && (wanted.monotone || rests(i) && rests(i + 1))
                || wanted.bend != 0 && must_be_straight(knots, given, i)
        };
        self.curve.straight = (0..knots.intervals()).map(is_straight).collect();
    }

    /// Whether any piece is straight, or the data may turn or touch a fence anywhere.
    fn may_force_a_slope(&self) -> bool {
        let (secants, zero) = (&self.curve.knots.secants, T::int(0));
        let rises = secants[0] > zero;
        !self.fences.is_empty()
            || !all_true(self.curve.straight.iter().map(|straight| !straight))
            || !all_true(secants.iter().map(|secant| (*secant > zero) == rises))
    }

    #[inline]
    fn pin_if_forced(&mut self, k: usize) {
        let (knots, wanted) = (&self.curve.knots, self.wanted);
        let before = self.left_of(k);
        let (left, right) = (sign(&knots.secants[before]), sign(&knots.secants[k]));
        let turns = wanted.monotone && left * right < 0 || self.touched(k) != 0;
        let (pin, anchor) = match (self.curve.straight[before], self.curve.straight[k]) {
            (false, false) if !turns => return,
            (false, false) => (Pin::Extremum, Anchor::Zero),
            (true, true) if left == 0 && right == 0 => (Pin::Flat, Anchor::Zero),
            (true, true) if is_zero(&knots.bend(k)) => (Pin::Straight, Anchor::Right),
            (true, true) => (Pin::Corner, Anchor::Zero),
            (true, false) if left == 0 => (Pin::Flat, Anchor::Zero),
            (false, true) if right == 0 => (Pin::Flat, Anchor::Zero),
            _ if turns => (Pin::Corner, Anchor::Zero),
            (true, false) => (Pin::Straight, Anchor::Left),
            (false, true) => (Pin::Straight, Anchor::Right),
        };
        self.pin(k, pin, anchor, T::int(0));
    }

    /// Holds a given slope as its distance from the nearest anchor, so that rounding cannot carry it
    /// past a secant or past 0.
    fn pin_given(&mut self, k: usize, slope: &Rational) -> Result<()> {
        let knots = &self.curve.knots;
        let toward = sign(slope) * self.touched(k);
        if toward < 0 && k < knots.intervals() || toward > 0 && k > 0 {
            return bad_data(
                &[k],
                "the point lies on a bound, and its slope leads past it",
            );
        }
        let mut choices = vec![(Anchor::Zero, slope.clone())];
        if self.wanted.bend != 0 {
            choices.extend((k > 0).then(|| (Anchor::Left, slope - knots.exact_secant(k - 1))));
            choices.extend(
                (k < knots.intervals()).then(|| (Anchor::Right, slope - knots.exact_secant(k))),
            );
        }
        let (anchor, offset) = choices
            .into_iter()
            .min_by_key(|choice| choice.1.abs())
            .expect("one choice");
        let offset = knots.to_slope(&offset);
        if !is_finite(&offset) {
            return bad_data(
                &[k],
                "the slope is too large for floating point, beside these data",
            );
        }
        self.pin(k, Pin::Given, anchor, offset);
        Ok(())
    }
}
