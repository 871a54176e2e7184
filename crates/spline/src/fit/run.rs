//! The course of a fit.

use super::given::Given;
use super::work::{Pin, Work};
use crate::error::{Result, invalid};
use crate::knots::Knots;
use crate::number::field::{abs, all_true, is_finite, max, min};
use crate::schemes::rules::liu_next;
use crate::shape::kinds::Wanted;
use crate::{Curve, Ends, Fit, Joint, Real, Scheme, Shape, Smoothness};

/// The curve with the slopes of its C2 system, if it has one and that has a solution.
pub(crate) fn solve_only<T: Real>(curve: Curve<T>, ends: &Ends) -> Result<Option<Curve<T>>> {
    let given = Given::at_ends(Some(ends), curve.x().len());
    let is_set = vec![true; curve.columns.len()];
    let mut work = Work::new(curve, Wanted::default(), Smoothness::C2, is_set);
    work.plan(&given, Some(ends))?;
    if !work.is_coupled {
        return Ok(None);
    }
    work.solve(0..work.pins.len());
    let fit = work.finish(Vec::new(), Vec::new())?;
    Ok(fit.joints.is_empty().then_some(fit.curve))
}

impl<T: Real> Work<T> {
    /// `guide` gives the same fit in `f64`, planned but not yet run.
    pub(super) fn run(&mut self, guide: impl FnOnce(&Self) -> Option<Work<f64>>) -> Result<()> {
        if !self.is_coupled {
            return self.run_locally();
        }
        if !self.has_closed_forms() {
            self.solve(0..self.pins.len());
        } else if let Some(mut guide) = guide(self).filter(Work::has_closed_forms) {
            guide.stiffen(0);
            self.follow(&guide);
        } else {
            self.stiffen(0);
        }
        self.mend()
    }

    /// With every slope fixed, each interval settles its own parameters.
    fn run_locally(&mut self) -> Result<()> {
        let follows_recurrence =
            self.curve.scheme == Scheme::Liu && self.smoothness == Smoothness::C2;
        let mut i = self.sweep();
        while i < self.curve.intervals() {
            if follows_recurrence && i > 0 && self.follow_recurrence(i) {
                i += 1;
                continue;
            }
            match self.fault(i) {
                // The slope at its left knot has changed, which the interval before shares.
                Some(fault) if !self.settle(i) => {
                    self.relax(i, fault)?;
                    let is_at_seam = self.is_periodic && i + 1 == self.curve.intervals();
                    i = if is_at_seam { 0 } else { i.saturating_sub(1) };
                }
                _ => i += 1,
            }
        }
        Ok(())
    }

    /// Takes δ from Liu's recurrence if it is positive and keeps the shapes.
    fn follow_recurrence(&mut self, i: usize) -> bool {
        let (knots, before) = (&self.curve.knots, self.curve.columns[0].get(i - 1));
        let steps = [knots.step(i - 1), knots.step(i)];
        let next = liu_next(
            before,
            steps.each_ref(),
            [&knots.secants[i - 1], &knots.secants[i]],
        );
        next.is_some_and(|delta| self.attempt(i, 0, delta))
    }

    /// Tests, adjusts and solves again until a solution of the whole system passes everywhere. With closed
    /// forms the first test passes, except at the limits of floating point.
    ///
    /// This ends, because an interval that fails too often has its slopes fixed.
    fn mend(&mut self) -> Result<()> {
        let all = 0..self.pins.len();
        let mut stale = vec![all.clone()];
        loop {
            let mut failed = Vec::new();
            for knots in &stale {
                for i in self.intervals_beside(knots) {
                    if !self.meet_targets(i) || self.fault(i).is_some() {
                        failed.push(i);
                    }
                }
            }
            if failed.is_empty() && stale[0] == all {
                return Ok(());
            }
            failed.iter().try_for_each(|i| self.respond(*i))?;
            stale = self.windows(&failed);
            stale.iter().for_each(|knots| self.solve(knots.clone()));
        }
    }

    /// Hands over the curve, with its measured smoothness.
    pub(super) fn finish(mut self, shapes: Vec<Shape>, lost: Vec<Shape>) -> Result<Fit<T>> {
        let finite = |values: &[T]| all_true(values.iter().map(is_finite));
        if !finite(&self.curve.offsets)
            || !self.curve.columns.iter().all(|column| finite(&column.each))
        {
            return invalid("the slopes pass the range of floating point");
        }
        self.curve.reject_poles()?;
        self.targets = Vec::new();
        let (joints, near_corners) = (self.joints(), self.near_corners());
        (self.curve.kept, self.curve.shapes) = (self.wanted, shapes);
        Ok(Fit {
            curve: self.curve,
            smoothness: self.smoothness,
            joints,
            near_corners,
            skipped: Vec::new(),
            lost,
        })
    }

    /// The knots of a convex or concave curve at which |S″| is over 10 times the growth of the secant divided
    /// by the shorter step, and over 3 times the largest such quotient. A cubic's is at most 6 times.
    fn near_corners(&mut self) -> Vec<usize> {
        if self.wanted.bend == 0 || !self.curve.is_quadratic {
            return Vec::new();
        }
        let plain = |knots: &Knots<T>, k: usize| {
            (abs(&knots.bends[k]) / min(knots.step(k - 1), knots.step(k))).to_f64()
        };
        let inner = 1..self.curve.intervals();
        let largest = inner
            .clone()
            .map(|k| plain(&self.curve.knots, k))
            .fold(0.0, f64::max);
        let is_sharp = |k: &usize| {
            let ([_, left], [right, _]) = (self.end_values(k - 1), self.end_values(*k));
            let knots = &self.curve.knots;
            let half = max(
                abs(&left.value) / knots.step(k - 1),
                abs(&right.value) / knots.step(*k),
            );
            self.pins[*k] != Pin::Corner
                && 2.0 * half.to_f64() > f64::max(10.0 * plain(knots, *k), 3.0 * largest)
        };
        inner.filter(is_sharp).collect()
    }

    /// The knots at which the curve is less smooth than elsewhere.
    fn joints(&mut self) -> Vec<Joint> {
        let mut joints = Vec::new();
        if self.smoothness != Smoothness::C2 && !self.pins.contains(&Pin::Corner) {
            return joints;
        }
        let first = usize::from(!self.is_periodic);
        let mut before = self.end_values(self.left_of(first));
        for knot in first..self.curve.intervals() {
            let pin = self.pins[knot];
            let mut smoothness = if pin == Pin::Corner {
                Smoothness::C0
            } else {
                self.smoothness
            };
            if self.smoothness == Smoothness::C2 {
                let after = self.end_values(knot);
                if !self.agree(knot, &before[1], &after[0]) {
                    smoothness = smoothness.min(Smoothness::C1);
                }
                before = after;
            }
            if smoothness < self.smoothness {
                joints.push(Joint {
                    knot,
                    smoothness,
                    cause: pin.cause(),
                });
            }
        }
        joints
    }
}
