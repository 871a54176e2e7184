//! The state of a fit in progress.

use std::ops::Range;

use crate::curve::Anchor;
use crate::knots::Fence;
use crate::schemes::piece::SlopeUse;
use crate::schemes::weights::EndBend;
use crate::shape::kinds::Wanted;
use crate::{Cause, Curve, Real, Smoothness};

/// After a change, the slopes are solved again up to this many knots to either side. Its effect at least
/// halves at each knot, so what is left out is near rounding. The whole is solved once more at the end.
const WINDOW: usize = 40;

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

/// A fit in progress.
pub(super) struct Work<T> {
    pub curve: Curve<T>,
    pub wanted: Wanted,
    /// The bounds and the sign that are to be kept, unless monotone pieces keep them anyway.
    pub fences: Vec<Fence<T>>,
    /// Whether the first and the last knot are one, the seam.
    pub is_periodic: bool,
    pub smoothness: Smoothness,
    /// Whether the slopes come from the C2 system.
    pub is_coupled: bool,
    /// Which parameters the caller chose.
    pub is_set: Vec<bool>,
    pub pins: Vec<Pin>,
    /// How often each interval has failed its test.
    pub failures: Vec<u8>,
    /// S″/2 at each extremum that is being made C2, and 0 elsewhere. Empty until there is one.
    pub targets: Vec<T>,
    /// The ends' second derivatives on each interval, for a scheme without closed forms.
    pub known_bends: Vec<Option<[EndBend<T>; 2]>>,
    /// Room for the tridiagonal solver.
    pub upper: Vec<T>,
}

impl<T: Real> Work<T> {
    pub fn new(curve: Curve<T>, wanted: Wanted, smoothness: Smoothness, is_set: Vec<bool>) -> Self {
        let most = match curve.scheme.slope_use() {
            SlopeUse::Loose | SlopeUse::LooseForward => Smoothness::C0,
            _ if !curve.scheme.is_linear() => Smoothness::C1,
            _ => Smoothness::C2,
        };
        let count = curve.intervals();
        let mut fences = curve.fences.clone();
        fences.extend((wanted.sign != 0).then(|| Fence::at_zero(wanted.sign)));
        fences.retain(|_| !wanted.monotone);
        Self {
            wanted,
            fences,
            is_periodic: false,
            smoothness: smoothness.max(Smoothness::C1).min(most),
            is_coupled: false,
            is_set,
            pins: vec![Pin::Free; count + 1],
            failures: vec![0; count],
            targets: Vec::new(),
            known_bends: if curve.is_quadratic {
                Vec::new()
            } else {
                vec![None; count]
            },
            upper: Vec::new(),
            curve,
        }
    }

    /// Whether knot `k` has an interval on each side.
    #[inline(always)]
    pub fn is_inner(&self, k: usize) -> bool {
        self.is_periodic || k > 0 && k < self.curve.intervals()
    }

    /// The interval that ends at an inner knot.
    #[inline(always)]
    pub fn left_of(&self, k: usize) -> usize {
        if k == 0 {
            self.curve.intervals() - 1
        } else {
            k - 1
        }
    }

    /// The interval that begins at an inner knot.
    #[inline(always)]
    pub fn right_of(&self, k: usize) -> usize {
        if k == self.curve.intervals() { 0 } else { k }
    }

    pub fn intervals_beside(&self, knots: &Range<usize>) -> Range<usize> {
        knots.start.saturating_sub(1)..knots.end.min(self.curve.intervals())
    }

    /// Whether α and β may change, so that each end of a piece has a stiffness of its own.
    #[inline(always)]
    pub fn has_free_weights(&self) -> bool {
        self.is_coupled
            && self.curve.is_quadratic
            && self.curve.scheme.is_tensioned()
            && !self.is_set[0]
            && !self.is_set[1]
    }

    /// The knots whose slopes are to be solved again after some intervals, given in order, have changed.
    /// With none, that is all of them.
    pub fn windows(&self, changed: &[usize]) -> Vec<Range<usize>> {
        let (count, mut windows) = (self.pins.len(), Vec::<Range<usize>>::new());
        let is_free = |k: usize| self.pins[k] == Pin::Free;
        for &i in changed.iter().filter(|_| !self.is_periodic) {
            let done = windows.last().map_or(0, |last| last.end);
            let (mut start, mut end) = (i, done.max(i + 2));
            while start > done && i - start < WINDOW && is_free(start) {
                start -= 1;
            }
            while end < count && end - i < WINDOW + 2 && is_free(end - 1) {
                end += 1;
            }
            match windows.last_mut() {
                Some(last) if start <= done => last.end = end,
                _ => windows.push(start..end),
            }
        }
        // Solving most of them costs as much as solving all, which may spare the last time.
        if windows.is_empty() || 4 * windows.iter().map(Range::len).sum::<usize>() > 3 * count {
            windows.clear();
            windows.push(0..count);
        }
        windows
    }
}

/// The anchor of an end knot's only interval.
pub(super) fn own_secant(k: usize) -> Anchor {
    if k == 0 { Anchor::Right } else { Anchor::Left }
}
