//! The test of the commonest C1 fit, of monotone data, in loops without branches.

use super::work::Work;
use crate::Real;
use crate::curve::Anchor;
use crate::number::field::all_true;
use crate::number::sum::Sum;
use crate::vector::Vectorised;

/// The intervals that are tested together.
const BLOCK: usize = 256;

impl<T: Real> Work<T> {
    /// A number of intervals, from the first on, that pass their test as they are. It may stop at any
    /// point, and leave the rest to the general method.
    pub(super) fn sweep(&self) -> usize {
        let (curve, wanted) = (&self.curve, self.wanted);
        let applies = self.has_closed_forms()
            && wanted.monotone
            && wanted.bend == 0
            && curve.offsets[0].as_f64().is_some()
            && curve.columns.iter().all(|column| column.each.is_empty())
            && all_true(curve.anchors.iter().map(|anchor| *anchor == Anchor::Zero));
        if applies {
            Vectorised::dispatch(Sweep(self))
        } else {
            0
        }
    }
}

struct Sweep<'a, T>(&'a Work<T>);

impl<T: Real> Vectorised for Sweep<'_, T> {
    type Output = usize;

    #[inline(always)]
    fn run(self) -> usize {
        let curve = &self.0.curve;
        let (count, weights) = (curve.intervals(), curve.weights(0));
        for from in (0..count).step_by(BLOCK) {
            let to = count.min(from + BLOCK);
            let pieces = curve.knots.secants[from..to]
                .iter()
                .zip(&curve.offsets[from..to])
                .zip(&curve.offsets[from + 1..=to]);
            let mut all_pass = true;
            for ((secant, d0), d1) in pieces {
                let slopes = [Sum(T::int(0), d0.clone()), Sum(T::int(0), d1.clone())];
                all_pass &= weights.keeps_monotone(secant, &slopes);
            }
            if !all_pass {
                return from;
            }
        }
        count
    }
}
