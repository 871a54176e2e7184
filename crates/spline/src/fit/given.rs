//! The shapes that the data have, together with any slopes given.

use knotary_algebra::Rational;

use crate::error::Result;
use crate::knots::Knots;
use crate::number::field::{first_false, is_zero, sign, signed};
use crate::{Ends, Error, Real, Shape};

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

    pub fn at(&self, knot: usize) -> Option<&'a Rational> {
        match self {
            Self::All(slopes) => Some(&slopes[knot]),
            Self::Some(slopes) => slopes
                .iter()
                .find(|given| given.0 == knot)
                .map(|given| given.1),
        }
    }

    pub fn iter(&self) -> Box<dyn Iterator<Item = (usize, &'a Rational)> + '_> {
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
pub(super) fn must_be_straight<T: Real>(knots: &Knots<T>, given: &Given, i: usize) -> bool {
    let forces = |k: usize| {
        k > 0 && k < knots.intervals() && is_zero(&knots.bends[k])
            || given
                .at(k)
                .is_some_and(|slope| *slope == knots.exact_secant(i))
    };
    forces(i) || forces(i + 1)
}
