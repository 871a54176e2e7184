//! Closed forms for the cubic/quadratic pieces, on which fast fitting and evaluation rest.
//!
//! With s = 1 − θ, t = θ, A = Δ − d0 and B = d1 − Δ, such a piece is
//!
//! S = s f0 + t f1 − h s t (α s A + β t B)/q, where q = α s² + ρ s t + β t².
//!
//! Hermite's, Edeo's, Karim's and Abbas's monotone pieces all have this form, and so has Abbas's
//! convex piece when u = v. The tests prove each formula here identical to the schemes' definitions.

use crate::number::field::{abs, is_zero, max};
use crate::number::sum::Sum;
use crate::{Field, Real, Scheme};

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

    /// ρ/α at the left end, which is end 0, and ρ/β at the right.
    #[inline(always)]
    pub fn stiffness(&self, end: usize) -> T {
        self.rho.clone() / if end == 0 { &self.alpha } else { &self.beta }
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
    fn scaled_terms(&self, s: &T, t: &T) -> [T; 3] {
        let (left, right) = (self.alpha.clone() * s, self.beta.clone() * t);
        let q = left.clone() * s + self.rho.clone() * s * t + right.clone() * t;
        [left / &q, right / &q, q]
    }

    /// S′, as a sum of terms that all have one sign on a piece that passes the monotone test.
    pub fn slope(&self, s: &T, t: &T, [d0, secant, d1]: [&T; 3]) -> T {
        let ([u, v, q], [a, b]) = (self.scaled_terms(s, t), self.reaches());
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
        let [u, v, q] = self.scaled_terms(s, t);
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

    /// The monotone part of the sufficient conditions.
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

    /// The same test without a margin, for end slopes of x and y times the secant, neither negative.
    #[inline(always)]
    pub fn admits(&self, [x, y]: &[T; 2]) -> bool {
        let [a, b] = self.reaches();
        let (e0, e1) = (a.clone() * x, b.clone() * y);
        (e0 <= T::int(1)) & (e1 <= T::int(1)) & (e0 + e1 <= T::int(1) + T::int(3) * a * b)
    }

    /// A ρ that [`admits`](Self::admits) such slopes. It is continuous in them, and is the present one
    /// if that will do.
    ///
    /// The first two conditions give it directly. If the third then fails by e, it holds once ρ + α and
    /// ρ + β have grown by the factor 1 + e/(1 − 3ab).
    pub fn monotone_rho(&self, [x, y]: &[T; 2]) -> T {
        let (left, right) = (self.alpha.clone() * x, self.beta.clone() * y);
        let rho = max(
            self.rho.clone(),
            max(left.clone() - &self.alpha, right.clone() - &self.beta),
        );
        let sums = [rho.clone() + &self.alpha, rho.clone() + &self.beta];
        let cross = T::int(3) * (self.alpha.clone() / &sums[0]) * (self.beta.clone() / &sums[1]);
        let excess = left / &sums[0] + right / &sums[1] - T::int(1) - &cross;
        if excess <= T::int(0) || cross >= T::int(1) {
            return rho;
        }
        let [left, right] = sums;
        rho + max(left, right) * excess / (T::int(1) - cross)
    }
}

/// The sign of a secant, with 1 for 0. It compiles to one vector comparison.
#[inline(always)]
fn direction<T: Real>(secant: &T) -> i8 {
    if *secant < T::int(0) { -1 } else { 1 }
}

#[cfg(test)]
mod tests {
    use knotary_algebra::RatFunc;

    use super::*;
    use crate::schemes::custom::symbols;
    use crate::schemes::piece::evaluate;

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
