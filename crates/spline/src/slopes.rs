//! The papers' ways to choose a slope at each knot, for [`Curve::new`].
//!
//! They pay no heed to shape. A [`Fitter`](crate::Fitter) chooses slopes of its own.

use crate::error::{Result, invalid};
use crate::fit::run::solve_only;
use crate::knots::Knots;
use crate::number::field::{is_zero, sign};
pub use crate::schemes::rules::liu_next;
use crate::{Curve, Ends, Field, Real, Scheme};

fn secants<T: Real>(x: &[T], y: &[T]) -> Result<Vec<T>> {
    Knots::new(x.to_vec(), y.to_vec(), None, None)?;
    Ok(x.windows(2)
        .zip(y.windows(2))
        .map(|(x, y)| (y[1].clone() - &y[0]) / (x[1].clone() - &x[0]))
        .collect())
}

/// The slope of the parabola through each point and its neighbours (Abbas, Majid, Awang and Ali
/// 2012, Section 5.1). It is 0 beside a level interval, and at an end where it would oppose the chord.
///
/// ```
/// let slopes = knotary_spline::slopes::arithmetic_mean(&[1.0, 2.0, 4.0], &[1.0, 4.0, 16.0])?;
/// assert_eq!(slopes, [2.0, 4.0, 8.0]);
/// # Ok::<(), knotary_spline::Error>(())
/// ```
pub fn arithmetic_mean<T: Real>(x: &[T], y: &[T]) -> Result<Vec<T>> {
    let secants = secants(x, y)?;
    let last = secants.len() - 1;
    if last == 0 {
        return Ok(vec![secants[0].clone(); 2]);
    }
    let step = |i: usize| x[i + 1].clone() - &x[i];
    let end = |own: usize, next: usize| {
        let slope = (secants[own].clone() - &secants[next]) * step(own) / (step(own) + step(next))
            + &secants[own];
        if sign(&slope) == sign(&secants[own]) {
            slope
        } else {
            T::int(0)
        }
    };
    let inner = |i: usize| {
        if is_zero(&secants[i - 1]) || is_zero(&secants[i]) {
            return T::int(0);
        }
        (step(i) * &secants[i - 1] + step(i - 1) * &secants[i]) / (step(i) + step(i - 1))
    };
    Ok([end(0, 1)]
        .into_iter()
        .chain((1..=last).map(inner))
        .chain([end(last, last - 1)])
        .collect())
}

/// The slope of the next chord at each knot, as Liu's scheme has it, and that of the last chord at
/// the last knot.
pub fn forward<T: Real>(x: &[T], y: &[T]) -> Result<Vec<T>> {
    let mut slopes = secants(x, y)?;
    slopes.push(slopes[slopes.len() - 1].clone());
    Ok(slopes)
}

/// The first slope for which Liu's free coefficient U₀ stands, from δ₀, h₀ and f₀.
pub fn liu_first<T: Field>(u: &T, delta: &T, step: &T, value: &T) -> T {
    (u.clone() / delta - T::int(2) * value) / step
}

/// The last slope for which Liu's free coefficient W stands, from the last step and value.
pub fn liu_last<T: Field>(w: &T, step: &T, value: &T) -> T {
    (T::int(2) * value - w) / step
}

/// The slopes with which a scheme's pieces join with continuous second derivative: the solution of
/// its tridiagonal system. `parameters` are as for [`Curve::new`].
///
/// ```
/// use knotary_spline::{Ends, Rational, Scheme, slopes};
///
/// let all = |values: [i64; 3]| values.map(Rational::from);
/// let slopes = slopes::c2(&Scheme::Hermite, &all([0, 1, 2]), &all([0, 1, 0]), &[], &Ends::Natural)?;
/// assert_eq!(slopes, [Rational::ratio(3, 2), Rational::ZERO, Rational::ratio(-3, 2)]);
/// # Ok::<(), knotary_spline::Error>(())
/// ```
pub fn c2<T: Real>(
    scheme: &Scheme,
    x: &[T],
    y: &[T],
    parameters: &[Vec<T>],
    ends: &Ends,
) -> Result<Vec<T>> {
    let mut curve = Curve::blank(
        scheme.clone(),
        Knots::new(x.to_vec(), y.to_vec(), None, None)?,
    );
    curve.set_parameters(parameters)?;
    let Some(curve) = solve_only(curve, ends)? else {
        return invalid(format!(
            "{scheme} has no solvable C2 system with these parameters"
        ));
    };
    let slope = |k: usize| T::nearest(&curve.span(k.saturating_sub(1)).slopes[k.min(1)]);
    Ok((0..x.len()).map(slope).collect())
}
