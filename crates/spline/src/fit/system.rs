//! The tridiagonal system that makes the second derivative continuous.

use std::ops::Range;

use knotary_algebra::Rational;

use super::work::{Pin, Work, own_secant};
use crate::curve::Anchor;
use crate::number::field::{abs, is_finite, is_zero, quotient};
use crate::number::sum::Sum;
use crate::schemes::weights::EndBend;
use crate::{Real, Span};

/// h S″/2 at one end of an interval, and the size of the terms that it is the sum of.
pub(super) struct EndValue<T> {
    pub value: T,
    size: T,
}

impl<T: Real> Work<T> {
    /// How the second derivative at each end of interval `i` depends on its slopes.
    #[inline(always)]
    fn end_bends(&mut self, i: usize) -> [EndBend<T>; 2] {
        if self.curve.straight[i] {
            return [flat(), flat()];
        }
        if !self.curve.is_quadratic {
            return self.derive_end_bends(i);
        }
        let bends = self.curve.weights(i).end_bends();
        if self.targets.is_empty() {
            bends
        } else {
            self.with_targets(i, bends)
        }
    }

    /// The same for any scheme that is linear in its slopes, from three exact pieces.
    #[cold]
    fn derive_end_bends(&mut self, i: usize) -> [EndBend<T>; 2] {
        let curve = &self.curve;
        let derive = || {
            let knots = &curve.knots;
            let (step, secant) = (
                knots.exact_x(i + 1) - knots.exact_x(i),
                knots.exact_secant(i),
            );
            let bends = |a: i64, b: i64| {
                let slopes = [&secant - Rational::from(a), &secant + Rational::from(b)];
                let span = Span {
                    step: step.clone(),
                    values: [knots.exact_y(i), knots.exact_y(i + 1)],
                    slopes,
                };
                let piece = curve.piece_in(i, &span);
                let (above, q) = (piece.derivative_numerator(2), &piece.denominator);
                let end = |above: Option<&Rational>, q: &Rational| match above {
                    Some(above) if !q.is_zero() => above / (q.pow(3) * &step * Rational::from(2)),
                    _ => Rational::ZERO,
                };
                [
                    end(above.first(), &q[0]),
                    end(above.last(), &q[q.len() - 1]),
                ]
            };
            let (rest, by_gap) = (bends(0, 0), [bends(1, 0), bends(0, 1)]);
            [0, 1].map(|end| EndBend {
                near: T::nearest(&(&by_gap[end][end] - &rest[end])),
                far: T::nearest(&(&rest[end] - &by_gap[1 - end][end])),
                rest: knots.to_slope(&rest[end]),
            })
        };
        self.known_bends[i].get_or_insert_with(derive).clone()
    }

    #[inline(always)]
    pub(super) fn end_values(&mut self, i: usize) -> [EndValue<T>; 2] {
        let [start, end] = self.end_bends(i);
        let (a, b) = (self.curve.left_gap(i), self.curve.right_gap(i));
        let hidden = if self.curve.is_quadratic {
            T::int(0)
        } else {
            abs(&self.curve.knots.secants[i])
        };
        let value = |bend: EndBend<T>, near: &Sum<T>, far: &Sum<T>| EndValue {
            size: abs(&bend.near) * (near.size() + &hidden)
                + abs(&bend.far) * far.size()
                + abs(&bend.rest),
            value: bend.near * near.value() - bend.far * far.value() + bend.rest,
        };
        [value(start, &a, &b), value(end, &b, &a)]
    }

    /// Whether the second derivatives on the two sides of knot `k` agree: exactly, or in `f64` to
    /// 2⁻⁴⁰ of the terms that they are sums of.
    #[inline]
    pub(super) fn agree(&self, k: usize, left: &EndValue<T>, right: &EndValue<T>) -> bool {
        let (to_left, to_right) = self.inverse_steps(k);
        let jump = to_left.clone() * &left.value - to_right.clone() * &right.value;
        is_finite(&jump)
            && abs(&jump)
                <= (to_left * &left.size + to_right * &right.size) * T::margin() * T::int(16)
    }

    pub(super) fn is_smooth_at(&mut self, k: usize) -> bool {
        let ([_, left], [right, _]) = (
            self.end_values(self.left_of(k)),
            self.end_values(self.right_of(k)),
        );
        self.agree(k, &left, &right)
    }

    /// Factors in proportion to 1/h on each side of an inner knot, with sum 1.
    #[inline(always)]
    fn inverse_steps(&self, k: usize) -> (T, T) {
        let (before, after) = (
            self.curve.knots.step(self.left_of(k)),
            self.curve.knots.step(self.right_of(k)),
        );
        let inverse = T::int(1) / (before.clone() + &after);
        (after * &inverse, before * inverse)
    }

    /// Measures each free slope from the secant that it will lie nearer to.
    fn choose_anchors(&mut self, knots: Range<usize>) {
        for k in knots {
            if self.pins[k] != Pin::Free {
                continue;
            }
            self.curve.anchors[k] = if k == 0 || k == self.curve.intervals() {
                own_secant(k)
            } else {
                let (([_, left], [right, _]), shares) = (
                    (self.end_bends(k - 1), self.end_bends(k)),
                    self.inverse_steps(k),
                );
                if left.near * shares.0 >= right.near * shares.1 {
                    Anchor::Left
                } else {
                    Anchor::Right
                }
            };
        }
    }

    /// Solves for the free slopes among `knots`, with all others as they are. For a periodic curve, these
    /// must be all the knots.
    pub(super) fn solve(&mut self, knots: Range<usize>) {
        if !self.is_periodic || self.pins[0] != Pin::Free {
            return self.solve_open(knots);
        }
        // The jump of S″ at the seam is linear in the slope there. One step as if the other slopes stood
        // still gives a second point on that line, and further steps mend the rounding.
        let last = self.curve.intervals();
        let jump_for = |work: &mut Self, slope: &T| {
            work.pin(0, Pin::Estimate, Anchor::Zero, slope.clone());
            work.solve_open(knots.clone());
            let ([_, left], [right, _]) = (work.end_values(last - 1), work.end_values(0));
            let (to_left, to_right) = work.inverse_steps(0);
            (
                to_left * &left.value - to_right * &right.value,
                work.agree(0, &left, &right),
            )
        };
        let (([_, left], [right, _]), (to_left, to_right)) = (
            (self.end_bends(last - 1), self.end_bends(0)),
            self.inverse_steps(0),
        );
        let mut rate = to_left * left.near + to_right * right.near;
        let mut slope = self.curve.offsets[0].clone();
        let (mut jump, mut is_solved) = jump_for(self, &slope);
        for _ in 0..8 {
            let Some(step) =
                quotient(-jump.clone(), &rate).filter(|step| !is_solved && is_finite(step))
            else {
                break;
            };
            slope = slope + &step;
            let before = jump;
            (jump, is_solved) = jump_for(self, &slope);
            rate = quotient(jump.clone() - before, &step).unwrap_or(rate);
        }
        self.pin(0, Pin::Free, Anchor::Zero, slope);
    }

    /// The rows are diagonally dominant, unless a parameter makes ρ small, so there is no pivoting. A
    /// row that cannot be solved is passed over, and its knot is later found not to be C2.
    fn solve_open(&mut self, knots: Range<usize>) {
        if self.wanted.bend != 0 {
            self.choose_anchors(knots.clone());
        }
        let (last, zero) = (self.curve.intervals(), || T::int(0));
        let mut upper = std::mem::take(&mut self.upper);
        upper.clear();
        upper.reserve(knots.len());
        let (mut left, mut carried) = match knots.start.checked_sub(1) {
            Some(k) => (
                self.end_bends(k)[1].clone(),
                (zero(), self.curve.offsets[k].clone()),
            ),
            None => (flat(), (zero(), zero())),
        };
        for k in knots.clone() {
            let [right, next] = if k < last {
                self.end_bends(k)
            } else {
                [flat(), flat()]
            };
            let left = std::mem::replace(&mut left, next);
            carried = match self.pins[k] {
                Pin::Free => self
                    .eliminate(k, left, right, carried)
                    .unwrap_or((zero(), zero())),
                _ => (zero(), self.curve.offsets[k].clone()),
            };
            upper.push(carried.0.clone());
            self.curve.offsets[k] = carried.1.clone();
        }
        let mut after = self
            .curve
            .offsets
            .get(knots.end)
            .cloned()
            .unwrap_or_else(zero);
        for (offset, upper) in self.curve.offsets[knots].iter_mut().zip(&upper).rev() {
            after = offset.clone() - after * upper;
            *offset = after.clone();
        }
        self.upper = upper;
    }

    /// Given e[k−1] = r − u e[k] as `(u, r)`, the same pair for the offset e[k].
    #[inline]
    fn eliminate(
        &self,
        k: usize,
        left: EndBend<T>,
        right: EndBend<T>,
        (u, r): (T, T),
    ) -> Option<(T, T)> {
        let (curve, last) = (&self.curve, self.curve.intervals());
        let is_end = k == 0 || k == last;
        let (to_left, to_right) = if is_end {
            (T::int(1), T::int(1))
        } else {
            self.inverse_steps(k)
        };
        // At a natural end S″ is left a hair to the kept side of 0, so that rounding cannot cross it.
        let lean = if is_end {
            T::int(1) - T::int(16) * T::margin()
        } else {
            T::int(1)
        };
        let (near_left, near_right) = (
            to_left.clone() * left.near * &lean,
            to_right.clone() * right.near * lean,
        );
        let (lower, upper) = (to_left.clone() * left.far, to_right.clone() * right.far);
        let pivot = near_left.clone() + &near_right - u * &lower;
        if is_zero(&pivot) {
            return None;
        }
        // Each product is scaled before it meets a slope, so that a high tension cannot overflow.
        let inverse = T::int(1) / pivot;
        let (lower, upper) = (lower * &inverse, upper * &inverse);
        let mut sum = (to_right * right.rest - to_left * left.rest) * &inverse;
        if k < last {
            sum = sum + near_right * &inverse * curve.left_gap(k).0
                - upper.clone() * curve.right_gap(k).0;
        }
        if k > 0 {
            sum = sum - near_left * inverse * curve.right_gap(k - 1).0
                + lower * (curve.left_gap(k - 1).0 - r);
        }
        (is_finite(&sum) && is_finite(&upper)).then_some((upper, sum))
    }
}

fn flat<T: Real>() -> EndBend<T> {
    EndBend {
        near: T::int(0),
        far: T::int(0),
        rest: T::int(0),
    }
}
