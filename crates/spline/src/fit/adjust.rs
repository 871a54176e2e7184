//! What to change when an interval fails its shape test.

use knotary_algebra::Rational;

use super::work::{Pin, Work};
use crate::error::{Result, bad_data};
use crate::number::field::{exact, is_finite, max, min, sign, signed};
use crate::{Error, Real, Rule, Scheme, Shape, Span};

/// How often an interval's tension is raised before its slopes are fixed instead.
const MAX_FAILURES: u8 = 60;
/// The same for a scheme that has no tension, whose parameters are searched afresh each time.
const MAX_SEARCHES: u8 = 4;
/// The powers of 2 by which a search multiplies and divides a parameter's distance from its lower end.
const LADDER: [i64; 14] = [1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 24, 32, 48, 64];

/// What an interval is not proved to keep.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    Shape(Shape),
    Bounds,
}

impl<T: Real> Work<T> {
    /// Whether the closed forms of [`crate::schemes::weights`] say how to keep every shape.
    #[inline]
    pub(super) fn has_closed_forms(&self) -> bool {
        self.curve.is_quadratic && self.curve.scheme.tension().is_some()
    }

    /// The first wanted shape or bound that is not proved on interval `i`.
    #[inline(always)]
    pub(super) fn fault(&self, i: usize) -> Option<Fault> {
        let curve = &self.curve;
        let shape = match curve.straight[i] {
            false if self.has_closed_forms() => curve.doubt(i, self.wanted),
            true if self.has_closed_forms() => None,
            _ => self.exact_fault(i),
        };
        let is_within = |fence| self.is_sound(i) && curve.keeps_to(i, fence);
        match shape {
            Some(shape) => Some(Fault::Shape(shape)),
            None if self.wanted.monotone || curve.fences.iter().all(is_within) => None,
            None => Some(Fault::Bounds),
        }
    }

    fn is_sound(&self, i: usize) -> bool {
        self.curve.offsets[i..i + 2].iter().all(is_finite) && !self.curve.has_pole(i)
    }

    #[cold]
    fn exact_fault(&self, i: usize) -> Option<Shape> {
        let (curve, wanted) = (&self.curve, self.wanted);
        let kinds = [
            wanted.monotone.then_some(Shape::Monotone),
            (wanted.sign != 0 && !wanted.monotone).then(|| wanted.sign_shape()),
            (wanted.bend != 0).then(|| wanted.bend_shape()),
        ];
        let is_sound = self.is_sound(i);
        // A scheme that does not take its slopes may have corners. The one on the left is this interval's.
        let turns_wrongly = |shape| !self.is_coupled && curve.corner_against(i, shape).is_some();
        kinds
            .into_iter()
            .flatten()
            .find(|&shape| !is_sound || !curve.keeps(i, shape) || turns_wrongly(shape))
    }

    /// Answers a failure of interval `i` while the slopes are coupled.
    pub(super) fn respond(&mut self, i: usize) -> Result<()> {
        self.failures[i] = self.failures[i].saturating_add(1);
        let limit = if self.curve.scheme.tension().is_some() {
            MAX_FAILURES
        } else {
            MAX_SEARCHES
        };
        let has_patience = self.failures[i] <= limit;
        if self.has_target(i) {
            self.double_targets(i);
            if !(has_patience && self.tighten(i)) {
                self.drop_targets(i);
                self.reset(i);
                self.failures[i] = 0;
            }
        } else if self.pins[i..i + 2].contains(&Pin::Free) {
            if !(has_patience && self.tighten(i)) {
                self.estimate(i);
                self.estimate(i + 1);
                self.reset(i);
            }
        } else if let Some(fault) = self.fault(i)
            && !self.settle(i)
        {
            self.relax(i, fault)?;
        }
        Ok(())
    }

    /// The last resort: moves the estimated slopes of interval `i` toward its chord.
    pub(super) fn relax(&mut self, i: usize, fault: Fault) -> Result<()> {
        let movable: Vec<_> = (i..i + 2)
            .filter(|&k| self.pins[k] == Pin::Estimate)
            .collect();
        if movable.is_empty() {
            return match fault {
                Fault::Shape(shape) => Err(Error::ShapeLost { shape, interval: i }),
                Fault::Bounds => bad_data(
                    &[i, i + 1],
                    "found no parameters that keep the curve within its bounds between them",
                ),
            };
        }
        movable.into_iter().for_each(|k| self.be_cautious(k));
        self.reset(i);
        Ok(())
    }

    #[inline(always)]
    fn set(&mut self, i: usize, k: usize, value: T) {
        self.curve.set_parameter(k, i, value);
        if let Some(known) = self.known_bends.get_mut(i) {
            *known = None;
        }
    }

    fn reset(&mut self, i: usize) {
        for k in 0..self.curve.columns.len() {
            self.set(i, k, self.curve.columns[k].start.clone());
        }
    }

    /// Sets a parameter unless the value is out of its range, and returns the old value.
    #[inline(always)]
    fn replace(&mut self, i: usize, k: usize, value: T) -> Option<T> {
        let is_admitted = if self.has_closed_forms() {
            sign(&value) >= 0 && is_finite(&value)
        } else {
            value
                .exact()
                .is_some_and(|value| self.curve.scheme.parameters()[k].admit(&value).is_ok())
        };
        let old = self.curve.columns[k].get(i).clone();
        if is_admitted {
            self.set(i, k, value);
            if !self.curve.is_quadratic || self.curve.weights(i).is_moderate() {
                return Some(old);
            }
            self.set(i, k, old);
        }
        None
    }

    /// Sets a parameter if interval `i` then passes its test.
    #[inline]
    pub(super) fn attempt(&mut self, i: usize, k: usize, value: T) -> bool {
        let Some(old) = self.replace(i, k, value) else {
            return false;
        };
        let passes = self.fault(i).is_none();
        if !passes {
            self.set(i, k, old);
        }
        passes
    }

    /// Raises the tension of interval `i`, or searches its parameters if it has none.
    fn tighten(&mut self, i: usize) -> bool {
        let Some(k) = self.curve.scheme.tension() else {
            return self.settle(i);
        };
        let tension = self.curve.columns[k].get(i).clone();
        let growth = if self.has_closed_forms() {
            // With α = β = 1 the quantity that grows is Gregory's r = γ + 3. What is left to this method
            // may lack hundreds of doublings, so each failure doubles it once more than the last.
            let weights = self.curve.weights(i);
            (weights.rho + min(weights.alpha, weights.beta))
                * T::from_f64(2f64.powi(self.failures[i].into()) - 1.0)
        } else {
            max(tension.clone(), T::int(1))
        };
        self.replace(i, k, tension + growth).is_some()
    }

    /// Finds parameters with which interval `i` passes at its present slopes.
    #[inline]
    pub(super) fn settle(&mut self, i: usize) -> bool {
        if self.has_closed_forms() {
            self.stiffen_alone(i)
        } else {
            self.search(i)
        }
    }

    /// Tries the scheme's corrected rules, and then a ladder of values for each parameter that may
    /// change. Every candidate is tested exactly.
    #[cold]
    fn search(&mut self, i: usize) -> bool {
        if self.curve.straight[i] || !self.curve.offsets[i..i + 2].iter().all(is_finite) {
            return false;
        }
        let scheme = self.curve.scheme.clone();
        let present: Vec<Rational> = self.curve.parameters(i).iter().map(exact).collect();
        let mut candidates: Vec<(usize, Rational)> = Vec::new();

        // The rules are for positive, rising and convex data. The others are their mirror images.
        let (span, direction) = (self.curve.span(i), sign(&self.curve.knots.secants[i]));
        for rule in Rule::ALL
            .iter()
            .filter(|rule| !rule.is_printed() && rule.scheme() == scheme)
        {
            let side = [
                self.wanted.sign,
                direction * i8::from(self.wanted.monotone),
                self.wanted.bend,
            ][rule.shape().order() as usize];
            let flip = |pair: &[Rational; 2]| pair.clone().map(|value| signed(side, value));
            let span = Span {
                step: span.step.clone(),
                values: flip(&span.values),
                slopes: flip(&span.slopes),
            };
            if let Some(bound) = rule.bound(&span, &present).filter(|_| side != 0) {
                candidates.extend(
                    [bound.clone(), bound * Rational::ratio(17, 16)]
                        .map(|value| (rule.parameter(), value)),
                );
            }
        }
        let movable: Vec<usize> = match (&scheme, scheme.tension()) {
            (_, Some(k)) => vec![k],
            (Scheme::Edeo | Scheme::Liu, _) => vec![0],
            _ => (0..present.len()).filter(|&k| !self.is_set[k]).collect(),
        };
        for exponent in LADDER.into_iter().flat_map(|e| [e, -e]) {
            for &k in &movable {
                let factor = Rational::power_of_two(exponent);
                let value = match scheme.parameters()[k].ends() {
                    [Some(low), Some(high)] => {
                        low + (high - low) * &factor / (&factor + Rational::from(1))
                    }
                    [Some(low), None] if present[k] != *low => low + (&present[k] - low) * factor,
                    [Some(low), None] => low + factor,
                    [None, Some(high)] => high - factor,
                    [None, None] => {
                        &present[k]
                            + signed(
                                exponent.signum() as i8,
                                Rational::power_of_two(exponent.abs() - 1),
                            )
                    }
                };
                candidates.push((k, value));
            }
        }
        candidates
            .into_iter()
            .any(|(k, value)| self.attempt(i, k, T::nearest(&value)))
    }
}
