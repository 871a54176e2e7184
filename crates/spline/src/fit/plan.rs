//! What the data's shapes force: straight pieces, and fixed slopes.

use knotary_algebra::Rational;

use super::{Cause, Ends, Smoothness, Work};
use crate::curve::Anchor;
use crate::error::{Result, bad_data, invalid};
use crate::knots::Knots;
use crate::number::{abs, all_true, first_false, is_finite, is_zero, max, min, sign, signed};
use crate::{Error, Real, Shape};

/// What fixes the slope at a knot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pin {
    /// Nothing: it comes from the C2 system.
    Free,
    /// It is estimated from the nearest points.
    Estimate,
    /// It is estimated, and held close to the chords.
    Cautious,
    /// The caller, or a scheme from values alone.
    Given,
    Flat,
    Straight,
    Extremum,
    /// A straight run forces a corner. The slope is that of the curved side, if there is one.
    Corner,
}

impl Pin {
    pub fn cause(self) -> Cause {
        match self {
            Self::Flat => Cause::Flat,
            Self::Straight | Self::Corner => Cause::Straight,
            Self::Extremum => Cause::Extremum,
            Self::Free | Self::Estimate | Self::Cautious | Self::Given => Cause::Scheme,
        }
    }
}

/// The slopes that the caller gave.
pub(super) enum Given<'a> {
    All(&'a [Rational]),
    Some(Vec<(usize, &'a Rational)>),
}

impl<'a> Given<'a> {
    pub fn at_ends(ends: Option<&'a Ends>, count: usize) -> Self {
        let Some(Ends::Slopes(first, last)) = ends else {
            return Self::Some(Vec::new());
        };
        let ends = [(0, first), (count - 1, last)];
        Self::Some(
            ends.into_iter()
                .filter_map(|(k, slope)| Some((k, slope.as_ref()?)))
                .collect(),
        )
    }

    fn at(&self, knot: usize) -> Option<&'a Rational> {
        match self {
            Self::All(slopes) => Some(&slopes[knot]),
            Self::Some(slopes) => slopes
                .iter()
                .find(|given| given.0 == knot)
                .map(|given| given.1),
        }
    }

    fn iter(&self) -> Box<dyn Iterator<Item = (usize, &'a Rational)> + '_> {
        match self {
            Self::All(slopes) => Box::new(slopes.iter().enumerate()),
            Self::Some(slopes) => Box::new(slopes.iter().copied()),
        }
    }
}

/// The strongest shape of each kind that the data have.
pub(super) fn shapes_of<T: Real>(knots: &mut Knots<T>, given: &Given) -> Vec<Shape> {
    use Shape::*;
    let kinds: [&[Shape]; 3] = [
        &[Positive, Negative, NonNegative, NonPositive],
        &[Increasing, Decreasing, Monotone],
        &[Convex, Concave],
    ];
    let mut shapes: Vec<_> = kinds
        .iter()
        .filter_map(|kind| {
            kind.iter()
                .copied()
                .find(|shape| objection(knots, given, *shape).is_none())
        })
        .collect();
    if shapes.contains(&Convex) && objection(knots, given, Concave).is_none() {
        shapes.push(Concave);
    }
    shapes
}

/// The shapes asked for, if the data have them. `Monotone` becomes a direction where there is one.
pub(super) fn require<T: Real>(
    knots: &mut Knots<T>,
    given: &Given,
    shapes: &[Shape],
) -> Result<Vec<Shape>> {
    let strongest = |&shape: &Shape| {
        if let Some((points, cause)) = objection(knots, given, shape) {
            return Err(Error::ShapeAbsent {
                shape,
                points,
                cause,
            });
        }
        let directions = if shape == Shape::Monotone {
            &[Shape::Increasing, Shape::Decreasing][..]
        } else {
            &[]
        };
        Ok(directions
            .iter()
            .copied()
            .find(|direction| objection(knots, given, *direction).is_none())
            .unwrap_or(shape))
    };
    shapes.iter().map(strongest).collect()
}

/// The first points that rule out a curve of this shape, and how.
fn objection<T: Real>(
    knots: &mut Knots<T>,
    given: &Given,
    shape: Shape,
) -> Option<(Vec<usize>, &'static str)> {
    let (wanted, last) = (shape.sign(), knots.intervals());
    let pick = |up, down| if wanted > 0 { up } else { down };
    let opposes = |value: &T| signed(wanted, value.clone()) < T::int(0);
    let found = match shape.order() {
        0 => first_false(
            knots
                .y
                .iter()
                .map(|y| !(opposes(y) | shape.is_strict() & is_zero(y))),
        )
        .map(|i| {
            (
                vec![i],
                if is_zero(&knots.y[i]) {
                    "y is 0"
                } else {
                    pick("y is negative", "y is positive")
                },
            )
        }),
        1 if wanted == 0 => None,
        1 => first_false(knots.secants.iter().map(|secant| !opposes(secant)))
            .map(|i| (vec![i, i + 1], pick("y falls", "y rises"))),
        _ => {
            let mut bends = vec![T::int(0)];
            bends.extend(
                (1..last)
                    .map(|i| knots.bend(i))
                    .take_while(|bend| sign(bend) != -wanted),
            );
            let i = bends.len();
            if i == last {
                bends.push(T::int(0));
                knots.bends = bends;
            }
            let cause = pick(
                "the middle point lies above the chord of the other two",
                "the middle point lies below the chord of the other two",
            );
            (i < last).then(|| (vec![i - 1, i, i + 1], cause))
        }
    };
    // A given slope is judged against the interval on each side. `inward` is 1 at a left end.
    let conflicts = |k: usize, slope: &Rational, i: usize, inward: i8| match shape.order() {
        0 => is_zero(&knots.y[k]) && sign(slope) * inward == -wanted,
        1 => !slope.is_zero() && sign(slope) != sign(&knots.secants[i]),
        _ => {
            let gap = sign(&(knots.exact_secant(i) - slope)) * inward;
            gap == -wanted || gap != 0 && must_be_straight(knots, given, i)
        }
    };
    found.or_else(|| {
        let sides = |(k, slope): (usize, _)| {
            [
                (k > 0).then(|| (k, slope, k - 1, -1)),
                (k < last).then_some((k, slope, k, 1)),
            ]
        };
        let (_, _, i, _) = given
            .iter()
            .flat_map(sides)
            .flatten()
            .find(|&(k, slope, i, inward)| conflicts(k, slope, i, inward))?;
        Some((vec![i, i + 1], "a given slope rules it out"))
    })
}

/// Whether every convex or concave curve is the chord on interval `i`.
fn must_be_straight<T: Real>(knots: &Knots<T>, given: &Given, i: usize) -> bool {
    let forces = |k: usize| {
        k > 0 && k < knots.intervals() && is_zero(&knots.bends[k])
            || given
                .at(k)
                .is_some_and(|slope| *slope == knots.exact_secant(i))
    };
    forces(i) || forces(i + 1)
}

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

/// The anchor of an end knot's only interval.
pub(super) fn own_secant(k: usize) -> Anchor {
    if k == 0 { Anchor::Right } else { Anchor::Left }
}
