//! Closed forms for the cubic/quadratic pieces, on which fast fitting and evaluation rest.
//!
//! With s = 1 − θ, t = θ, A = Δ − d0 and B = d1 − Δ, such a piece is
//!
//! S = s f0 + t f1 − h s t (α s A + β t B)/q, where q = α s² + ρ s t + β t².
//!
//! Hermite's, Edeo's, Karim's and Abbas's monotone pieces all have this form, and so has Abbas's
//! convex piece when u = v. The tests prove each formula here identical to the schemes' definitions.

use crate::curve::Sum;
use crate::number::{abs, is_zero, max, min, quotient, sign, signed};
use crate::shape::Wanted;
use crate::{Curve, Field, Real, Scheme, Shape};

/// The coefficients of q, all positive.
#[derive(Clone, Debug)]
pub(crate) struct Weights<T> {
    pub alpha: T,
    pub rho: T,
    pub beta: T,
}

/// h S″/2 at one end of an interval is `near` times the gap (A or B) at that end, less `far` times
/// the other gap, plus `rest`.
#[derive(Clone, Debug)]
pub(crate) struct EndBend<T> {
    pub near: T,
    pub far: T,
    pub rest: T,
}

impl<T: Field> Weights<T> {
    /// The weights of a scheme that has this form.
    #[inline(always)]
    pub fn of(scheme: &Scheme, parameter: impl Fn(usize) -> T) -> Self {
        let (alpha, beta) = match scheme {
            Scheme::Hermite => (T::int(1), T::int(1)),
            _ => (parameter(0), parameter(1)),
        };
        let rho = match scheme {
            Scheme::Hermite | Scheme::Edeo => alpha.clone() + &beta,
            Scheme::AbbasConvex => parameter(2) - &alpha,
            _ => scheme.slack_weight(&alpha, &beta) + parameter(2),
        };
        Self { alpha, rho, beta }
    }

    /// The weights of the same piece, run from right to left.
    #[inline(always)]
    pub fn mirrored(self) -> Self {
        Self {
            alpha: self.beta,
            rho: self.rho,
            beta: self.alpha,
        }
    }

    #[inline(always)]
    pub fn end_bends(&self) -> [EndBend<T>; 2] {
        let at = |own: &T, other: &T| {
            let inverse = T::int(1) / own;
            EndBend {
                near: self.rho.clone() * &inverse,
                far: inverse * other,
                rest: T::int(0),
            }
        };
        [at(&self.alpha, &self.beta), at(&self.beta, &self.alpha)]
    }

    /// a = α/(ρ + α) and b = β/(ρ + β). The piece's inner control values are f0 + a h d0 and
    /// f1 − b h d1.
    #[inline(always)]
    pub fn reaches(&self) -> [T; 2] {
        let reach = |weight: &T| weight.clone() / (self.rho.clone() + weight);
        [reach(&self.alpha), reach(&self.beta)]
    }

    /// c such that S − f0 = t (c₀ s² + c₁ s t + c₂ t²)/q, from f1 − f0, h d0 and h d1.
    #[inline(always)]
    pub fn rise_coefficients(&self, rise: &T, m0: &T, m1: &T) -> [T; 3] {
        let middle = (self.rho.clone() + &self.beta) * rise - self.beta.clone() * m1;
        [self.alpha.clone() * m0, middle, self.beta.clone() * rise]
    }

    /// αs/q, βt/q and q. Powers of the first two stay in range where powers of q would not.
    fn shares(&self, s: &T, t: &T) -> [T; 3] {
        let (left, right) = (self.alpha.clone() * s, self.beta.clone() * t);
        let q = left.clone() * s + self.rho.clone() * s * t + right.clone() * t;
        [left / &q, right / &q, q]
    }

    /// S′, as a sum of terms that all have one sign on a piece that passes the monotone test.
    pub fn slope(&self, s: &T, t: &T, [d0, secant, d1]: [&T; 3]) -> T {
        let ([u, v, q], [a, b]) = (self.shares(s, t), self.reaches());
        let middle = s.clone() * t / q;
        let (w0, w3) = (u * s, v * t);
        let (w1, w2) = (
            middle.clone() * (self.rho.clone() + &self.alpha),
            middle * (self.rho.clone() + &self.beta),
        );
        let (e0, e1) = (a.clone() * d0, b.clone() * d1);
        let centre = (T::int(1) + T::int(3) * a * b) * secant - &e0 - &e1;
        w0.clone() * (w0.clone() * d0 + T::int(2) * &w2 * (secant.clone() - e1))
            + w1.clone() * w2 * centre
            + w3.clone() * (w3 * d1 + T::int(2) * w1 * (secant.clone() - e0))
    }

    /// h S″/2, as a sum of terms that all have one sign on a piece that passes the convex test.
    pub fn bend(&self, s: &T, t: &T, a: &T, b: &T) -> T {
        let [u, v, q] = self.shares(s, t);
        let start = self.rho.clone() * a - self.beta.clone() * b;
        let end = self.rho.clone() * b - self.alpha.clone() * a;
        let left = start * (s.clone() / &q) + T::int(3) * &v * a;
        let right = end * (t.clone() / q) + T::int(3) * &u * b;
        left * &u * u + right * &v * v
    }
}

impl<T: Real> Weights<T> {
    /// Whether the weights and their ratios stay well inside the range of `f64`.
    #[inline(always)]
    pub fn is_moderate(&self) -> bool {
        let Some(rho) = self.rho.as_f64() else {
            return true;
        };
        let fits = |weight: f64| {
            (1e-150..1e100).contains(&weight) & (weight * 1e-100 <= rho) & (rho < weight * 1e280)
        };
        (rho < 1e290) & fits(self.alpha.to_f64()) & fits(self.beta.to_f64())
    }

    /// The monotone part of [`Curve::doubt`].
    #[inline(always)]
    pub fn keeps_monotone(&self, secant: &T, slopes: &[Sum<T>; 2]) -> bool {
        let (direction, zero) = (direction(secant), T::int(0));
        let ([low0, high0], [low1, high1]) =
            (slopes[0].bounds(direction), slopes[1].bounds(direction));
        let is_level = is_zero(secant);
        let ([a, b], secant) = (self.reaches(), abs(secant) * (T::int(1) - T::margin()));
        let (e0, e1) = (high0.clone() * &a, high1.clone() * &b);
        (low0 >= zero)
            & (low1 >= zero)
            & (e0 <= secant)
            & (e1 <= secant)
            & (e0 + e1 <= (T::int(1) + T::int(3) * a * b) * secant)
            & (!is_level | (high0 <= zero) & (high1 <= zero))
    }

    /// The ρ that the corrected monotone rule asks for. It divides by the secant.
    #[inline(always)]
    pub fn monotone_rho(&self, secant: &T, slopes: &[Sum<T>; 2]) -> T {
        let ([_, high0], [_, high1]) = (
            slopes[0].bounds(direction(secant)),
            slopes[1].bounds(direction(secant)),
        );
        high0 / abs(secant) * &self.alpha + high1 / abs(secant) * &self.beta
    }

    /// A little more than both `rho` and the present ρ, so that a test at the limit passes.
    #[inline(always)]
    pub fn with_margin(&self, rho: T) -> T {
        max(self.rho.clone(), rho) * (T::int(1) + T::int(4) * T::margin())
    }
}

/// The sign of a secant, with 1 for 0. It compiles to one vector comparison.
#[inline(always)]
fn direction<T: Real>(secant: &T) -> i8 {
    if *secant < T::int(0) { -1 } else { 1 }
}

/// `large ≥ small`, with room for an underflow on the way to either.
#[inline(always)]
fn exceeds<T: Real>(large: T, small: T) -> bool {
    match large.as_f64() {
        Some(large) => large >= small.to_f64() + 1e-298,
        None => large >= small,
    }
}

impl<T: Real> Curve<T> {
    pub(crate) fn has_quadratic_form(&self) -> bool {
        let qualifies = |i: usize| {
            let w = self.weights(i);
            (self.scheme != Scheme::AbbasConvex || w.alpha == w.beta && w.rho >= w.alpha)
                && w.is_moderate()
        };
        let distinct = if self.columns.iter().all(|column| column.each.is_empty()) {
            1
        } else {
            self.intervals()
        };
        !matches!(self.scheme, Scheme::Liu | Scheme::Custom(_)) && (0..distinct).all(qualifies)
    }

    #[inline(always)]
    pub(crate) fn weights(&self, i: usize) -> Weights<T> {
        Weights::of(&self.scheme, |k| self.columns[k].get(i).clone())
    }

    /// The first wanted shape for which interval `i` fails a sufficient condition.
    ///
    /// Each condition makes every Bernstein coefficient of the numerator of S, S′ or S″ of one sign.
    /// It is tested on bounds of the exact quantities, so a pass is a proof.
    #[inline(always)]
    pub(crate) fn doubt(&self, i: usize, wanted: Wanted) -> Option<Shape> {
        let (weights, zero) = (self.weights(i), T::int(0));
        let short = T::int(1) - T::margin();
        if wanted.monotone {
            if !weights.keeps_monotone(&self.knots.secants[i], &[self.slope(i), self.slope(i + 1)])
            {
                return Some(Shape::Monotone);
            }
        } else if wanted.sign != 0 {
            let [a, b] = weights.reaches();
            let holds = |k: usize, inward: i8, reach: T| {
                let [low, _] = self.slope(k).bounds(wanted.sign * inward);
                let height = abs(&self.knots.y[k]) * &self.knots.scales[1] * &short;
                let is_normal = self.knots.y[k].as_f64().is_none_or(f64::is_normal);
                low >= zero
                    || is_normal
                        && exceeds(height.clone(), zero.clone())
                        && exceeds(height / self.knots.step(i), -low * reach)
            };
            if !(holds(i, 1, a) && holds(i + 1, -1, b)) {
                return Some(wanted.sign_shape());
            }
        }
        if wanted.bend != 0 {
            let ([low_a, high_a], [low_b, high_b]) = (
                self.left_gap(i).bounds(wanted.bend),
                self.right_gap(i).bounds(wanted.bend),
            );
            let passes = exceeds(low_a.clone(), zero.clone())
                && exceeds(low_b.clone(), zero)
                && exceeds(low_a, high_b * (weights.beta / &weights.rho))
                && exceeds(low_b, high_a * (weights.alpha / &weights.rho));
            if !passes {
                return Some(wanted.bend_shape());
            }
        }
        None
    }

    /// A ρ with which interval `i` keeps the wanted shapes at its present slopes, if their signs
    /// allow one. These are the corrected rules of [`Rule`](crate::Rule), on bounds.
    #[inline(always)]
    pub(crate) fn enough_tension(&self, i: usize, wanted: Wanted) -> Option<T> {
        let (weights, secant) = (self.weights(i), &self.knots.secants[i]);
        let Weights {
            alpha,
            mut rho,
            beta,
        } = weights.clone();
        if wanted.monotone {
            rho = (!is_zero(secant))
                .then(|| weights.monotone_rho(secant, &[self.slope(i), self.slope(i + 1)]))?;
        } else if wanted.sign != 0 {
            for (k, inward, weight) in [(i, 1, &alpha), (i + 1, -1, &beta)] {
                let [low, _] = self.slope(k).bounds(wanted.sign * inward);
                if sign(&low) < 0 {
                    let height = abs(&self.knots.y[k]) * &self.knots.scales[1] / self.knots.step(i);
                    rho = max(rho, quotient(-low, &height)? * weight);
                }
            }
        }
        if wanted.bend != 0 {
            let ([low_a, high_a], [low_b, high_b]) = (
                self.left_gap(i).bounds(wanted.bend),
                self.right_gap(i).bounds(wanted.bend),
            );
            rho = max(
                rho,
                max(
                    quotient(high_b, &low_a)? * beta,
                    quotient(high_a, &low_b)? * alpha,
                ),
            );
        }
        Some(weights.with_margin(rho))
    }

    /// Roughly by what factor ρ falls short on interval `i`, whatever the signs of its slopes.
    pub(crate) fn shortfall(&self, i: usize, wanted: Wanted) -> f64 {
        let (knots, w) = (&self.knots, self.weights(i));
        let ratio =
            |pull: T, room: T| quotient(abs(&pull), &abs(&room)).map_or(0.0, |r| r.to_f64());
        let mut need: f64 = 0.0;
        for k in [i, i + 1] {
            let slope = self.slope(k).value();
            if wanted.monotone {
                need = need.max(ratio(slope, knots.secants[i].clone()));
            } else if sign(&signed(
                if k == i { wanted.sign } else { -wanted.sign },
                slope.clone(),
            )) < 0
                && wanted.sign != 0
            {
                need = need.max(ratio(
                    slope * knots.step(i),
                    knots.y[k].clone() * &knots.scales[1],
                ));
            }
        }
        if wanted.bend != 0 {
            let (a, b) = (self.left_gap(i).value(), self.right_gap(i).value());
            let room = |k: usize, gap: &T| {
                if k == 0 || k == self.intervals() {
                    gap.clone()
                } else {
                    knots.bends[k].clone()
                }
            };
            need = need
                .max(ratio(a.clone(), room(i + 1, &b)))
                .max(ratio(b, room(i, &a)));
        }
        need * (min(w.alpha, w.beta) / w.rho).to_f64()
    }
}

#[cfg(test)]
mod tests {
    use knotary_algebra::RatFunc;

    use super::*;
    use crate::custom::symbols;
    use crate::piece::evaluate;

    #[test]
    fn closed_forms_are_the_schemes() {
        for scheme in [
            Scheme::Hermite,
            Scheme::Karim,
            Scheme::Edeo,
            Scheme::AbbasMonotone,
            Scheme::AbbasConvex,
        ] {
            let (t, span, mut parameters) = symbols(scheme.parameters().len());
            if scheme == Scheme::AbbasConvex {
                parameters[1] = parameters[0].clone();
            }
            let piece = scheme.piece(&span, &parameters);
            let w = Weights::of(&scheme, |k| parameters[k].clone());
            let (s, h, secant) = (RatFunc::int(1) - &t, &span.step, span.secant());
            let ([f0, f1], [d0, d1]) = (&span.values, &span.slopes);
            let (a, b) = (&secant - d0, d1 - &secant);
            let half_bend = |at: &RatFunc| piece.derivative(at, 2) * h / RatFunc::int(2);

            let rise = w.rise_coefficients(&(f1 - f0), &(h * d0), &(h * d1));
            let q = evaluate(&[w.alpha.clone(), w.rho.clone(), w.beta.clone()], &t);
            assert_eq!(
                f0 + &t * evaluate(&rise, &t) / q,
                piece.value(&t),
                "{scheme}"
            );
            assert_eq!(
                w.slope(&s, &t, [d0, &secant, d1]),
                piece.derivative(&t, 1),
                "{scheme}"
            );
            assert_eq!(w.bend(&s, &t, &a, &b), half_bend(&t), "{scheme}");
            let [start, end] = w.end_bends();
            assert_eq!(
                start.near * &a - start.far * &b,
                half_bend(&0.into()),
                "{scheme}"
            );
            assert_eq!(end.near * b - end.far * a, half_bend(&1.into()), "{scheme}");
        }
    }
}
