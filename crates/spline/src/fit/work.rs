//! The state of a fit in progress.

use crate::curve::Anchor;
use crate::schemes::piece::SlopeUse;
use crate::schemes::weights::EndBend;
use crate::shape::kinds::Wanted;
use crate::{Cause, Curve, Real, Smoothness};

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
        Self {
            wanted,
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
}

/// The anchor of an end knot's only interval.
pub(super) fn own_secant(k: usize) -> Anchor {
    if k == 0 { Anchor::Right } else { Anchor::Left }
}
