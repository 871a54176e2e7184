//! Slopes from the nearest points. Each is continuous in the data.

use super::work::{Pin, Work, own_secant};
use crate::Real;
use crate::curve::Anchor;
use crate::number::field::{abs, all_true, is_finite, max, min, quotient, sign, signed};

/// The polynomial through the nearest points that gives an end slope.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum EndRule {
    Parabola,
    Cubic,
    /// The cubic, fading into the parabola where it bends much less than that, or the other way.
    Wary,
}

impl<T: Real> Work<T> {
    /// [`estimate`](Self::estimate) at each inner knot. The plainest case has a loop without branches.
    pub(super) fn estimate_inner(&mut self) {
        let (knots, last) = (&self.curve.knots, self.curve.intervals());
        let is_plain = self.wanted.monotone
            && self.wanted.bend == 0
            && knots.typed.is_none()
            && !self.is_periodic;
        if !is_plain || !all_true(self.pins[1..last].iter().map(|pin| *pin == Pin::Free)) {
            return (0..last).for_each(|k| self.estimate(k));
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
            *slope = within_twice(after * left + before * right, left, right);
        }
        self.pins[1..last].fill(Pin::Estimate);
    }

    /// Fixes a free slope at that of the parabola through the nearest points, limited so that little or no
    /// tension is needed.
    #[inline(always)]
    pub(super) fn estimate(&mut self, k: usize) {
        if self.pins[k] != Pin::Free {
            return;
        }
        if !self.is_inner(k) {
            return self.estimate_end(k, EndRule::Parabola);
        }
        let (anchor, offset) = self.local_slope(k);
        self.pin(k, Pin::Estimate, anchor, offset);
    }

    /// Gives each free knot a first slope, and leaves it free.
    pub(super) fn guess_slopes(&mut self) {
        for k in 0..self.pins.len() {
            if self.pins[k] == Pin::Free {
                (self.curve.anchors[k], self.curve.offsets[k]) = match self.wanted.bend {
                    _ if self.is_inner(k) => self.local_slope(k),
                    0 => (Anchor::Zero, self.curve.knots.secants[k.max(1) - 1].clone()),
                    _ => (own_secant(k), T::int(0)),
                };
            }
        }
    }

    /// The parabola's slope at an inner knot, limited for the shapes and the fences.
    #[inline(always)]
    fn local_slope(&self, k: usize) -> (Anchor, T) {
        let knots = &self.curve.knots;
        if self.wanted.bend == 0 {
            let (mean, [left, right]) = self.mean_slope(k);
            return match self.wanted.monotone {
                true => (Anchor::Zero, within_twice(mean, left, right)),
                false => (Anchor::Zero, self.held_back(k, mean)),
            };
        }
        let ([before, after], [left, right]) = (self.parabolas_shares(k), self.greatest_shares(k));
        let [before, after] = if left.clone() + &right < T::int(1) && sign(&left) + sign(&right) > 0
        {
            shares(left, right)
        } else if left < before {
            [left.clone(), T::int(1) - left]
        } else if right < after {
            [T::int(1) - &right, right]
        } else {
            [before, after]
        };
        if before <= after {
            (Anchor::Left, before * &knots.bends[k])
        } else {
            (Anchor::Right, -after * &knots.bends[k])
        }
    }

    /// The parabola's slope at an inner knot, and the secants on its two sides.
    #[inline(always)]
    fn mean_slope(&self, k: usize) -> (T, [&T; 2]) {
        let (knots, [i, j]) = (&self.curve.knots, [self.left_of(k), self.right_of(k)]);
        let ([before, after], [left, right]) = (
            shares(knots.step(i), knots.step(j)),
            [&knots.secants[i], &knots.secants[j]],
        );
        (after * left + before * right, [left, right])
    }

    /// The most of the bend at knot `k` that the gaps on its left and right should take: twice the other gap
    /// of their piece, as a cubic needs to be convex.
    fn greatest_shares(&self, k: usize) -> [T; 2] {
        let bend = abs(&self.curve.knots.bends[k]);
        [(k - 1, k - 1), (k + 1, k)].map(|(far, i)| {
            quotient(T::int(2) * self.gap_at(far, i), &bend)
                .map_or(T::int(1), |most| min(most, T::int(1)))
        })
    }

    /// The shares that they take for the parabola. On a monotone curve a gap is at most twice its secant, so
    /// that the slope tends to 0 as the knot becomes an extremum.
    fn parabolas_shares(&self, k: usize) -> [T; 2] {
        let knots = &self.curve.knots;
        let [before, after] = shares(knots.step(k - 1), knots.step(k));
        let most = |i: usize| quotient(T::int(2) * abs(&knots.secants[i]), &abs(&knots.bends[k]));
        match [most(k - 1), most(k)] {
            [Some(most), _] if self.wanted.monotone && most < before => {
                [most.clone(), T::int(1) - most]
            }
            [_, Some(most)] if self.wanted.monotone && most < after => [T::int(1) - &most, most],
            _ => [before, after],
        }
    }

    /// The size of the slope that a monotone piece must reckon with at its `end`, the inner knot `k`, before
    /// it has any tension: the parabola's, unless the other side is so flat that it will hold it back.
    #[inline(always)]
    pub(super) fn feared_slope(&self, k: usize, end: usize) -> T {
        let (mean, secants) = self.mean_slope(k);
        min(abs(&mean), T::int(4) * abs(secants[end]))
    }

    /// The same for the gap of a convex piece: all of the bend that the other side will not take. With it
    /// comes the part, from 0 to 1, of its share by the steps that the other side will take.
    pub(super) fn feared_gap(&self, k: usize, end: usize) -> (T, T) {
        let knots = &self.curve.knots;
        let other = min(
            self.parabolas_shares(k)[end].clone(),
            self.greatest_shares(k)[end].clone(),
        );
        let part = min(
            other.clone() / &shares(knots.step(k - 1), knots.step(k))[end],
            T::int(1),
        );
        ((T::int(1) - other) * abs(&knots.bends[k]), part)
    }

    /// The size of the gap between the slope at knot `k` and the secant of interval `i` beside it: that of
    /// the parabola, at an inner knot whose slope is estimated.
    fn gap_at(&self, k: usize, i: usize) -> T {
        let knots = &self.curve.knots;
        if self.is_inner(k) && matches!(self.pins[k], Pin::Free | Pin::Estimate) {
            return abs(&knots.bends[k]) * &self.parabolas_shares(k)[usize::from(k == i)];
        }
        abs(&if k == i {
            self.curve.left_gap(i)
        } else {
            self.curve.right_gap(i)
        }
        .value())
    }

    /// A slope at knot `k`, limited so that cubics on either side keep to the fences.
    #[inline]
    fn held_back(&self, k: usize, mut slope: T) -> T {
        let knots = &self.curve.knots;
        for fence in &self.fences {
            let descends = sign(&slope) * fence.side < 0;
            if self.is_inner(k) || descends == (k == 0) {
                let step = knots.step(if descends {
                    self.right_of(k)
                } else {
                    self.left_of(k)
                });
                let most = knots.height(k, fence) / step * (T::int(9) / T::int(4));
                slope = signed(sign(&slope), min(abs(&slope), most));
            }
        }
        slope
    }

    /// Fixes an end slope, limited where it opposes a kept shape.
    pub(super) fn estimate_end(&mut self, k: usize, rule: EndRule) {
        let (wanted, gap) = (self.wanted, self.end_gap(k, rule));
        let secant = self.curve.knots.secants[k.max(1) - 1].clone();
        let slope = secant.clone() - &gap;
        let held = self.held_back(k, slope.clone());
        // A slope that is 0 but for rounding has no certain sign.
        let vanishes = abs(&slope) <= abs(&secant) * T::int(8) * T::margin();
        let most = (T::int(3) - T::int(12) * T::margin()) * &secant;
        let (anchor, offset) = if vanishes || wanted.monotone && sign(&slope) != sign(&secant) {
            (Anchor::Zero, T::int(0))
        } else if wanted.bend != 0 && held == slope {
            (own_secant(k), -gap)
        } else if wanted.monotone && abs(&slope) > abs(&most) {
            (Anchor::Zero, most)
        } else {
            (Anchor::Zero, held)
        };
        self.pin(k, Pin::Estimate, anchor, offset);
    }

    /// The secant beside an end knot, less the slope that a rule gives there.
    fn end_gap(&self, k: usize, rule: EndRule) -> T {
        let knots = &self.curve.knots;
        let (count, inward) = (knots.intervals(), if k == 0 { 1 } else { -1 });
        if count == 1 {
            return T::int(0);
        }
        // The j-th step from this end, and the growth of the secant on the way in to it.
        let step = |j: usize| knots.step(if k == 0 { j } else { count - 1 - j });
        let growth = |j: usize| signed(inward, knots.bend(if k == 0 { j } else { count - j }));
        let parabola = growth(1) * (step(0) / (step(0) + step(1)));
        if rule == EndRule::Parabola || count == 2 {
            return parabola;
        }
        let share = (step(0) + step(1)) / (step(0) + step(1) + step(2));
        let cubic = parabola.clone() * (T::int(1) + &share)
            - growth(2) * (step(0) / (step(1) + step(2))) * share;
        if !is_finite(&cubic) {
            return parabola;
        }
        if rule == EndRule::Cubic && self.wanted.bend == 0 {
            return cubic;
        }
        // Across a long end step the cubic would magnify every error in its points.
        let trust = min(
            T::int(3) * (step(1) + step(2)) / (T::int(2) * step(0)),
            T::int(1),
        );
        let cubic = parabola.clone() + (cubic - &parabola) * &trust * trust;
        // With an inflection at the very end, the cubic's gap is h₀/(2h₀ + h₁) of the parabola's. Much less
        // is taken for a sign that the cubic is swayed by its farthest point.
        let (side, size) = (sign(&parabola), abs(&parabola));
        let least =
            size.clone() * (step(0) / (T::int(2) * step(0) + step(1))) * T::int(3) / T::int(4);
        let cubic = signed(side, cubic);
        let faded = min(T::int(2) * least - &cubic, size.clone());
        signed(side, min(max(cubic, faded), size * T::int(4)))
    }

    /// Moves an estimated slope to where even a cubic stays monotone, or keeps its sign.
    pub(super) fn be_cautious(&mut self, k: usize) {
        let (knots, wanted) = (&self.curve.knots, self.wanted);
        let is_end = !self.is_inner(k);
        let (left, right) = (
            &knots.secants[if is_end {
                k.max(1) - 1
            } else {
                self.left_of(k)
            }],
            &knots.secants[if is_end {
                k.max(1) - 1
            } else {
                self.right_of(k)
            }],
        );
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

/// `slope`, limited to twice the lesser of two secants of its sign, as by Steffen (1990). A cubic then
/// passes the monotone test, margin included.
#[inline(always)]
fn within_twice<T: Real>(slope: T, left: &T, right: &T) -> T {
    let most = min(abs(left), abs(right)) * (T::int(2) - T::int(8) * T::margin());
    min(max(slope, -most.clone()), most)
}
