//! What the data's shapes force: straight pieces, and fixed slopes.

use knotary_algebra::Rational;

use super::given::{Given, must_be_straight};
use super::work::{Pin, Work, own_secant};
use crate::curve::Anchor;
use crate::error::{Result, bad_data, invalid};
use crate::number::field::{abs, all_true, is_finite, is_zero, max, min, sign, signed};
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
        if from_values {
            self.curve.knots.store_bends();
            (0..last).for_each(|k| self.pin(k, Pin::Given, Anchor::Right, T::int(0)));
        } else {
            self.mark_straight(given);
            if self.may_force_a_slope() {
                (1..last).for_each(|k| self.pin_if_forced(k));
            }
        }
        if last == 1 && given.iter().next().is_none() {
            self.curve.straight[0] = true;
        }
        for (k, slope) in given.iter() {
            self.pin_given(k, slope)?;
        }
        if !self.is_coupled {
            self.estimate_inner();
        }
        for (k, i) in [(0, 0), (last, last - 1)] {
            match ends {
                _ if self.pins[k] != Pin::Free => {}
                _ if self.curve.straight[i] => self.pin(k, Pin::Straight, own_secant(k), T::int(0)),
                Some(Ends::Natural) => {}
                Some(Ends::Parabola) => self.estimate_end(k, false),
                Some(Ends::Cubic) => self.estimate_end(k, true),
                _ => self.estimate_end(k, self.is_coupled),
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn pin(&mut self, k: usize, pin: Pin, anchor: Anchor, offset: T) {
        (self.pins[k], self.curve.anchors[k], self.curve.offsets[k]) = (pin, anchor, offset);
    }

    fn mark_straight(&mut self, given: &Given) {
        let (knots, wanted) = (&self.curve.knots, self.wanted);
        if wanted.bend == 0 && all_true(knots.secants.iter().map(|secant| !is_zero(secant))) {
            return;
        }
        let rests = |k: usize| is_zero(&knots.y[k]) && given.at(k).is_none_or(Rational::is_zero);
        for (i, straight) in self.curve.straight.iter_mut().enumerate() {
            *straight = wanted.monotone && is_zero(&knots.secants[i])
                || wanted.sign != 0 && rests(i) && rests(i + 1)
                || wanted.bend != 0 && must_be_straight(knots, given, i);
        }
    }

    /// Whether any piece is straight, or the data turn or touch 0 anywhere.
    fn may_force_a_slope(&self) -> bool {
        let (knots, zero) = (&self.curve.knots, T::int(0));
        let rises = knots.secants[0] > zero;
        let inner = knots.secants.iter().zip(&knots.y).skip(1);
        !all_true(self.curve.straight.iter().map(|straight| !straight))
            || !all_true(inner.map(|(secant, y)| ((*secant > zero) == rises) & !is_zero(y)))
    }

    #[inline]
    fn pin_if_forced(&mut self, k: usize) {
        let (knots, wanted) = (&self.curve.knots, self.wanted);
        let (left, right) = (sign(&knots.secants[k - 1]), sign(&knots.secants[k]));
        let turns = wanted.monotone && left * right < 0 || wanted.sign != 0 && is_zero(&knots.y[k]);
        let (pin, anchor) = match (self.curve.straight[k - 1], self.curve.straight[k]) {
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

    /// [`estimate`](Self::estimate) at each inner knot. The plainest case has a loop without branches.
    fn estimate_inner(&mut self) {
        let (knots, last) = (&self.curve.knots, self.curve.intervals());
        let all_free = all_true(self.pins[1..last].iter().map(|pin| *pin == Pin::Free));
        if self.wanted.bend != 0 || knots.typed.is_some() || !all_free {
            return (1..last).for_each(|k| self.estimate(k));
        }
        let steps = knots.plain_steps();
        let sides = steps
            .clone()
            .zip(steps.skip(1))
            .zip(knots.secants.iter().zip(&knots.secants[1..]));
        for (slope, ((before, after), (left, right))) in
            self.curve.offsets[1..last].iter_mut().zip(sides)
        {
            let [before, after] = shares(before, after);
            *slope = after * left + before * right;
        }
        self.pins[1..last].fill(Pin::Estimate);
    }

    /// Fixes a free slope at the arithmetic mean, which lies between the two secants.
    #[inline(always)]
    pub(super) fn estimate(&mut self, k: usize) {
        let knots = &self.curve.knots;
        if self.pins[k] != Pin::Free {
            return;
        }
        if k == 0 || k == knots.intervals() {
            return self.estimate_end(k, false);
        }
        let [before, after] = shares(knots.step(k - 1), knots.step(k));
        let (anchor, offset) = match self.wanted.bend {
            0 => (
                Anchor::Zero,
                after * &knots.secants[k - 1] + before * &knots.secants[k],
            ),
            _ if before <= after => (Anchor::Left, before * &knots.bends[k]),
            _ => (Anchor::Right, -after * &knots.bends[k]),
        };
        self.pin(k, Pin::Estimate, anchor, offset);
    }

    /// Fixes an end slope by the parabola or the cubic through the nearest points.
    fn estimate_end(&mut self, k: usize, cubic: bool) {
        let (knots, wanted) = (&self.curve.knots, self.wanted);
        let (count, inward) = (knots.intervals(), if k == 0 { 1 } else { -1 });
        // The j-th interval from this end, and the growth of the secant on the way in to it.
        let interval = |j: usize| if k == 0 { j } else { count - 1 - j };
        let growth = |j: usize| signed(inward, knots.bend(if k == 0 { j } else { count - j }));
        let (step, secant) = (
            |j| knots.step(interval(j)),
            knots.secants[interval(0)].clone(),
        );

        let mut gap = if count > 1 {
            growth(1) * (step(0) / (step(0) + step(1)))
        } else {
            T::int(0)
        };
        if cubic && count > 2 {
            let share = (step(0) + step(1)) / (step(0) + step(1) + step(2));
            let finer = gap.clone() * (T::int(1) + &share)
                - growth(2) * (step(0) / (step(1) + step(2))) * share;
            if wanted.bend != 0 && is_finite(&finer) {
                let side = sign(&gap);
                gap = signed(
                    side,
                    max(
                        abs(&gap) / T::int(4),
                        min(signed(side, finer), abs(&gap) * T::int(4)),
                    ),
                );
            } else if is_finite(&finer) {
                gap = finer;
            }
        }
        let slope = secant.clone() - &gap;
        let opposes = wanted.monotone && sign(&slope) != sign(&secant)
            || wanted.sign != 0 && is_zero(&knots.y[k]) && sign(&slope) * inward != wanted.sign;
        // A slope that is 0 but for rounding has no certain sign.
        let vanishes = abs(&slope) <= abs(&secant) * T::int(8) * T::margin();
        let (anchor, offset) = if opposes || vanishes {
            (Anchor::Zero, T::int(0))
        } else if wanted.bend != 0 {
            (own_secant(k), -gap)
        } else if wanted.monotone && abs(&slope) > T::int(3) * abs(&secant) {
            (Anchor::Zero, T::int(3) * secant)
        } else {
            (Anchor::Zero, slope)
        };
        self.pin(k, Pin::Estimate, anchor, offset);
    }

    /// Moves an estimated slope to where even a cubic stays monotone, or keeps its sign.
    pub(super) fn be_cautious(&mut self, k: usize) {
        let (knots, wanted) = (&self.curve.knots, self.wanted);
        let (left, right) = (
            &knots.secants[k.max(1) - 1],
            &knots.secants[k.min(knots.intervals() - 1)],
        );
        let is_end = k == 0 || k == knots.intervals();
        let (anchor, offset) = match (wanted.monotone, wanted.bend) {
            (false, 0) => (Anchor::Zero, T::int(0)),
            (true, 0) if is_end => (Anchor::Zero, left.clone()),
            (true, 0) => {
                let (least, most) = (min(abs(left), abs(right)), max(abs(left), abs(right)));
                (
                    Anchor::Zero,
                    signed(sign(left), min(least * T::int(3) / T::int(2), most)),
                )
            }
            // At an end, the gap that makes the piece a parabola.
            _ if k == 0 => (Anchor::Right, -self.curve.right_gap(0).value()),
            _ if is_end => (Anchor::Left, self.curve.left_gap(k - 1).value()),
            (monotone, bend) => {
                let room = abs(&knots.bends[k]);
                let gap = signed(
                    bend,
                    if monotone {
                        min(room, min(abs(left), abs(right)))
                    } else {
                        room
                    },
                ) / T::int(2);
                if abs(left) <= abs(right) {
                    (Anchor::Left, gap)
                } else {
                    (Anchor::Right, -gap)
                }
            }
        };
        self.pin(k, Pin::Cautious, anchor, offset);
        if wanted.monotone
            && sign(&self.curve.slope(k).value()) != sign(&self.curve.knots.secants[k.max(1) - 1])
        {
            self.pin(k, Pin::Cautious, Anchor::Zero, T::int(0));
        }
    }
}

/// Two steps as shares of their sum.
#[inline(always)]
fn shares<T: Real>(before: T, after: T) -> [T; 2] {
    let inverse = T::int(1) / (before.clone() + &after);
    [before * &inverse, after * inverse]
}
