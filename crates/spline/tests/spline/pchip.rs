//! The peer that a user would otherwise take.

use knotary_spline::{Curve, Scheme};

/// The monotone cubic of Fritsch and Butland (1984), with the end slopes of Moler's `pchip`.
pub fn pchip(x: &[f64], y: &[f64]) -> Curve {
    let last = x.len() - 1;
    let step = |i: usize| x[i + 1] - x[i];
    let secant = |i: usize| (y[i + 1] - y[i]) / step(i);
    let end = |own: usize, next: usize| {
        let slope =
            secant(own) + (secant(own) - secant(next)) * step(own) / (step(own) + step(next));
        slope.clamp((3.0 * secant(own)).min(0.0), (3.0 * secant(own)).max(0.0))
    };
    let slope = |k: usize| match k {
        0 => end(0, 1),
        _ if k == last => end(last - 1, last - 2),
        _ if secant(k - 1) * secant(k) <= 0.0 => 0.0,
        _ => {
            let (left, right) = (2.0 * step(k) + step(k - 1), step(k) + 2.0 * step(k - 1));
            (left + right) / (left / secant(k - 1) + right / secant(k))
        }
    };
    Curve::new(
        Scheme::Hermite,
        x.to_vec(),
        y.to_vec(),
        (0..=last).map(slope).collect(),
        &[],
    )
    .unwrap()
}
