//! The commonest C1 fit, of monotone data, in loops without branches.
//!
//! It gives the same curve as [`Work::run_locally`], several intervals at a time.

use super::work::Work;
use crate::Real;
use crate::curve::Anchor;
use crate::number::field::all_true;
use crate::number::sum::Sum;
use crate::schemes::weights::Weights;

/// The intervals that are settled together.
const BLOCK: usize = 256;

impl<T: Real> Work<T> {
    /// Settles the tension of the intervals from the first on, and gives the number that then pass their
    /// test. It may stop at any point, and leave the rest to the general method.
    pub(super) fn sweep(&mut self) -> usize {
        let (curve, wanted) = (&self.curve, self.wanted);
        let applies = self.has_closed_forms()
            && wanted.monotone
            && wanted.bend == 0
            && curve.offsets[0].as_f64().is_some()
            && curve.columns.iter().all(|column| column.each.is_empty())
            && all_true(curve.anchors.iter().map(|anchor| *anchor == Anchor::Zero));
        if applies {
            pulp::Arch::new().dispatch(Sweep(self))
        } else {
            0
        }
    }
}

struct Sweep<'a, T>(&'a mut Work<T>);

impl<T: Real> pulp::WithSimd for Sweep<'_, T> {
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> usize {
        let curve = &mut self.0.curve;
        let (count, weights, start) = (
            curve.intervals(),
            curve.weights(0),
            curve.columns[2].start.clone(),
        );
        // ρ is the tension plus a term that the other parameters fix.
        let slack = Weights::of(&curve.scheme, |k| {
            if k == 2 {
                T::int(0)
            } else {
                curve.columns[k].start.clone()
            }
        })
        .rho;
        let mut tensions = vec![start.clone(); BLOCK];
        for from in (0..count).step_by(BLOCK) {
            let to = count.min(from + BLOCK);
            let pieces = curve.knots.secants[from..to]
                .iter()
                .zip(&curve.offsets[from..to])
                .zip(&curve.offsets[from + 1..=to]);
            let (mut all_pass, mut all_slack) = (true, true);
            for (((secant, d0), d1), tension) in pieces.zip(&mut tensions) {
                let slopes = [Sum(T::int(0), d0.clone()), Sum(T::int(0), d1.clone())];
                let passes = weights.keeps_monotone(secant, &slopes);
                let enough = weights.with_margin(weights.monotone_rho(secant, &slopes))
                    - &weights.rho
                    + &start;
                let tense = Weights {
                    rho: slack.clone() + &enough,
                    ..weights.clone()
                };
                all_pass &= passes
                    | (enough >= T::int(0))
                        & tense.is_moderate()
                        & tense.keeps_monotone(secant, &slopes);
                all_slack &= passes;
                *tension = if passes { start.clone() } else { enough };
            }
            if !all_pass {
                return from;
            }
            if !all_slack {
                curve.columns[2].spread(count)[from..to].clone_from_slice(&tensions[..to - from]);
            }
        }
        count
    }
}
