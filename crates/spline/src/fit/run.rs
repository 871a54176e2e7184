//! The course of a fit.

use std::ops::Range;

use super::given::Given;
use super::work::{Pin, Work};
use crate::error::{Result, invalid};
use crate::number::field::{all_true, is_finite};
use crate::schemes::rules::liu_next;
use crate::shape::kinds::Wanted;
use crate::{Curve, Ends, Fit, Joint, Real, Scheme, Shape, Smoothness};

/// After a change, the slopes are solved again this many knots to either side. The whole system is
/// solved once more at the end.
const WINDOW: usize = 6;

/// The curve with the slopes of its C2 system, if it has one and that has a solution.
pub(crate) fn solve_only<T: Real>(curve: Curve<T>, ends: &Ends) -> Result<Option<Curve<T>>> {
    let given = Given::at_ends(Some(ends), curve.x().len());
    let mut work = Work::new(curve, Wanted::default(), Smoothness::C2, Vec::new());
    work.plan(&given, Some(ends))?;
    if !work.is_coupled {
        return Ok(None);
    }
    work.solve(0..work.pins.len());
    let fit = work.finish(Vec::new(), Vec::new())?;
    Ok(fit.joints.is_empty().then_some(fit.curve))
}

impl<T: Real> Work<T> {
    pub(super) fn run(&mut self) -> Result<()> {
        if !self.is_coupled {
            return self.run_locally();
        }
        self.run_coupled()?;
        if self.aim_at_extrema() {
            self.run_coupled()?;
        }
        Ok(())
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
                Some(shape) if !self.settle(i) => {
                    i = self.relax(i, shape).map(|()| i.saturating_sub(1))?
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

    /// Solves, tests and adjusts until a solution of the whole system passes everywhere.
    ///
    /// This ends, because an interval that fails too often has its slopes fixed.
    fn run_coupled(&mut self) -> Result<()> {
        let all = 0..self.pins.len();
        let mut stale = vec![all.clone()];
        loop {
            let mut failed = Vec::new();
            for knots in &stale {
                self.solve(knots.clone());
                for i in knots.start.saturating_sub(1)..knots.end.min(all.end - 1) {
                    if !self.meet_targets(i) {
                        failed.push((i, None));
                    } else if let Some(shape) = self.fault(i) {
                        failed.push((i, Some(shape)));
                    }
                }
            }
            if failed.is_empty() && stale[0] == all {
                return Ok(());
            }
            stale.clear();
            for (i, shape) in failed {
                self.respond(i, shape)?;
                let window: Range<usize> = i.saturating_sub(WINDOW)..(i + 2 + WINDOW).min(all.end);
                match stale.last_mut() {
                    Some(last) if window.start <= last.end => last.end = window.end,
                    _ => stale.push(window),
                }
            }
            if stale.is_empty() {
                stale.push(all.clone());
            }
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
        let joints = self.joints();
        (self.curve.kept, self.curve.shapes) = (self.wanted, shapes);
        Ok(Fit {
            curve: self.curve,
            smoothness: self.smoothness,
            joints,
            lost,
        })
    }

    /// The knots at which the curve is less smooth than elsewhere.
    fn joints(&mut self) -> Vec<Joint> {
        let mut joints = Vec::new();
        if self.smoothness != Smoothness::C2 && !self.pins.contains(&Pin::Corner) {
            return joints;
        }
        let mut before = self.end_values(0);
        for knot in 1..self.curve.intervals() {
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
