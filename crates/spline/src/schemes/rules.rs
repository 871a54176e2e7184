//! The papers' rules for keeping a shape, as printed and as corrected.

use std::str::FromStr;

use crate::number::field::{max, min, quotient, sign};
use crate::{Error, Real, Scheme, Shape, Span};

/// A rule that gives one parameter of a scheme from an interval's data and the other parameters.
///
/// The printed rules are here to reproduce the papers: **they do not keep their shape**, Liu's
/// excepted. Each corrected rule is proved by a claim in its paper's file.
///
/// ```
/// use knotary_spline::{Rule, Span};
///
/// let span = Span { step: 1.0, values: [7.0, 8.0], slopes: [4.0, 4.0] };
/// let printed: Rule = "abbas-2012-monotone-printed".parse()?;
/// assert_eq!(printed.bound(&span, &[1.0, 1.0, 0.0]), Some(1.0));
/// assert_eq!(Rule::AbbasMonotone.bound(&span, &[1.0, 1.0, 0.0]), Some(6.0));
/// # Ok::<(), knotary_spline::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// `edeo-2015-positive-printed`: Theorem 1, for u.
    EdeoPositivePrinted,
    /// `edeo-2015-positive`: its second bound, given 2 f0 + h d0 > 0.
    EdeoPositive,
    /// `edeo-2015-monotone-printed`: Theorem 2, for u.
    EdeoMonotonePrinted,
    /// `edeo-2015-monotone`: twice its bound, given 0 ≤ d0 < 2Δ and d1 ≥ 0.
    EdeoMonotone,
    /// `edeo-2015-convex-printed`: Theorem 3, for u, to which the paper adds any m > 0.
    EdeoConvexPrinted,
    /// `edeo-2015-convex`: the same number, given d0 < Δ < d1. Here u must equal it.
    EdeoConvex,
    /// `liu-2016-monotone`: Theorem 2, for δ, which must also be at most 2.
    LiuMonotone,
    /// `abbas-2012-monotone-printed`: Eq. (13), for γ.
    AbbasMonotonePrinted,
    /// `abbas-2012-monotone`: γ ≥ (α d0 + β d1)/Δ − α − β, given Δ > 0 and d0, d1 ≥ 0.
    AbbasMonotone,
    /// `abbas-2012-convex-printed`: Eq. (4.1), for w.
    AbbasConvexPrinted,
    /// `abbas-2012-convex`: w ≥ (v d1 − u d0)/min(Δ − d0, d1 − Δ), given d0 < Δ < d1 and
    /// Δ(v − u) ≥ 0.
    AbbasConvex,
}

impl Rule {
    /// Every rule.
    pub const ALL: &[Self] = &[
        Self::EdeoPositivePrinted,
        Self::EdeoPositive,
        Self::EdeoMonotonePrinted,
        Self::EdeoMonotone,
        Self::EdeoConvexPrinted,
        Self::EdeoConvex,
        Self::LiuMonotone,
        Self::AbbasMonotonePrinted,
        Self::AbbasMonotone,
        Self::AbbasConvexPrinted,
        Self::AbbasConvex,
    ];

    fn facts(self) -> (&'static str, Scheme, Shape, usize) {
        use {Scheme::*, Shape::*};
        match self {
            Self::EdeoPositivePrinted => ("edeo-2015-positive-printed", Edeo, Positive, 0),
            Self::EdeoPositive => ("edeo-2015-positive", Edeo, Positive, 0),
            Self::EdeoMonotonePrinted => ("edeo-2015-monotone-printed", Edeo, Increasing, 0),
            Self::EdeoMonotone => ("edeo-2015-monotone", Edeo, Increasing, 0),
            Self::EdeoConvexPrinted => ("edeo-2015-convex-printed", Edeo, Convex, 0),
            Self::EdeoConvex => ("edeo-2015-convex", Edeo, Convex, 0),
            Self::LiuMonotone => ("liu-2016-monotone", Liu, Increasing, 0),
            Self::AbbasMonotonePrinted => {
                ("abbas-2012-monotone-printed", AbbasMonotone, Increasing, 2)
            }
            Self::AbbasMonotone => ("abbas-2012-monotone", AbbasMonotone, Increasing, 2),
            Self::AbbasConvexPrinted => ("abbas-2012-convex-printed", AbbasConvex, Convex, 2),
            Self::AbbasConvex => ("abbas-2012-convex", AbbasConvex, Convex, 2),
        }
    }

    /// The name.
    pub fn name(self) -> &'static str {
        self.facts().0
    }

    /// The scheme that it is for.
    pub fn scheme(self) -> Scheme {
        self.facts().1
    }

    /// The shape that it is to keep.
    pub fn shape(self) -> Shape {
        self.facts().2
    }

    /// The place, among the scheme's parameters, of the one that it bounds.
    pub fn parameter(self) -> usize {
        self.facts().3
    }

    /// Whether it is a paper's rule that is known to be false.
    pub fn is_printed(self) -> bool {
        self.name().ends_with("-printed")
    }

    /// The lower bound on the rule's parameter, whose own entry in `parameters` is not read.
    ///
    /// `None` where the rule divides by zero, or the data break its hypotheses.
    ///
    /// # Panics
    /// Unless there is one value for each of the scheme's parameters.
    pub fn bound<T: Real>(self, span: &Span<T>, parameters: &[T]) -> Option<T> {
        let Span {
            step: h,
            values: [f0, f1],
            slopes: [d0, d1],
        } = span;
        let (n, p) = (T::int, |k: usize| parameters[k].clone());
        let secant = quotient(f1.clone() - f0, h)?;
        let (a, b) = (secant.clone() - d0, d1.clone() - &secant);
        let (room, headroom) = (n(2) * f0 + h.clone() * d0, n(2) * &secant - d0);
        let rises = sign(&secant) > 0 && sign(d0) >= 0 && sign(d1) >= 0;
        let applies = match self {
            Self::EdeoPositive => sign(f0) > 0 && sign(f1) > 0 && sign(&room) > 0,
            Self::EdeoMonotone => rises && sign(&headroom) > 0,
            Self::EdeoConvex => sign(&a) > 0 && sign(&b) > 0,
            Self::LiuMonotone => rises && sign(&a) == 0 && n(3) * d1 <= n(5) * &secant,
            Self::AbbasMonotone => rises,
            Self::AbbasConvex => {
                sign(&a) > 0 && sign(&b) > 0 && sign(&secant) * sign(&(p(1) - p(0))) >= 0
            }
            _ => true,
        };
        if !applies {
            return None;
        }
        let edeo_right = || quotient(p(1) * (h.clone() * d1 - n(2) * f1), f1);
        let edeo_rising = || quotient(p(1) * (b.clone() - &secant), &headroom);
        let terms = match self {
            Self::EdeoPositivePrinted => vec![quotient(-p(1) * f0, &room)?, edeo_right()?],
            Self::EdeoPositive => vec![edeo_right()?],
            Self::EdeoMonotonePrinted => vec![edeo_rising()?],
            Self::EdeoMonotone => vec![n(2) * edeo_rising()?],
            Self::EdeoConvexPrinted | Self::EdeoConvex => return quotient(p(1) * b, &a),
            Self::LiuMonotone => vec![d1.clone() / (n(2) * secant)],
            Self::AbbasMonotonePrinted => vec![
                quotient(p(1) * d1, &secant)? - p(0) - n(2) * p(1),
                quotient(p(0) * d0, &secant)? - n(2) * p(0) - p(1),
            ],
            Self::AbbasMonotone => vec![(p(0) * d0 + p(1) * d1) / secant - p(0) - p(1)],
            Self::AbbasConvexPrinted => vec![
                quotient(p(1) * d1, &b)?,
                quotient(p(1) * d1, &a)?,
                quotient(n(2) * p(0) * p(1) * &b, &(p(1) * d1 - p(0) * &secant))?,
                quotient(n(2) * p(0) * p(1) * &a, &(p(1) * &secant - p(0) * d0))?,
                quotient(p(0) * p(1) * (d1.clone() - d0), &((p(0) + p(1)) * secant))?,
            ],
            Self::AbbasConvex => vec![(p(1) * d1 - p(0) * d0) / min(a, b)],
        };
        Some(terms.into_iter().fold(n(0), max))
    }
}

impl FromStr for Rule {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL
            .iter()
            .copied()
            .find(|rule| rule.name() == name)
            .ok_or_else(|| {
                let names: Vec<_> = Self::ALL.iter().map(|rule| rule.name()).collect();
                Error::Invalid(format!(
                    "no rule is named `{name}`; there are {}",
                    names.join(", ")
                ))
            })
    }
}

/// Liu's C2 recurrence (Theorem 1): the δ of an interval, from the δ before it and the steps and
/// secants of the two intervals, left first. `None` if no positive δ gives C2.
///
/// ```
/// // Points on a line keep δ = 1.
/// assert_eq!(knotary_spline::slopes::liu_next(&1.0, [&1.0, &3.0], [&2.0, &2.0]), Some(1.0));
/// ```
pub fn liu_next<T: Real>(delta: &T, steps: [&T; 2], secants: [&T; 2]) -> Option<T> {
    let below = (steps[0].clone() + steps[1]) * secants[1] - delta.clone() * steps[1] * secants[0];
    quotient(steps[0].clone() * secants[1], &below).filter(|next| sign(next) > 0)
}
