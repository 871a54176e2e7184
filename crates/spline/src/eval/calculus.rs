//! Integrals and inverses, in `f64`.

use crate::error::{Result, invalid};
use crate::eval::point::outside;
use crate::{Curve, Extrapolation, Shape};

/// The positive nodes of the eight-point Gauss–Legendre rule on [−1, 1], with their weights.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_47),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_26),
];

impl Curve<f64> {
    /// The integral from `from` to `to`, by adaptive Gauss–Legendre quadrature on each interval.
    ///
    /// ```
    /// let curve = knotary_spline::Fitter::new().fit(vec![0.0, 1.0, 3.0], vec![0.0, 1.0, 9.0])?.curve;
    /// assert!((curve.integral(0.0, 3.0)? - 9.0).abs() < 1e-14);
    /// # Ok::<(), knotary_spline::Error>(())
    /// ```
    pub fn integral(&self, from: f64, to: f64) -> Result<f64> {
        if to < from {
            return self.integral(to, from).map(|integral| -integral);
        }
        self.value(from)?;
        self.value(to)?;
        let (x, last) = (self.x(), self.intervals());
        if self.extrapolation == Extrapolation::Periodic && (from < x[0] || to > x[last]) {
            let ((first_turn, from), (last_turn, to)) = (self.wrap(&from), self.wrap(&to));
            let whole = (last_turn - first_turn).to_f64() * self.integral(x[0], x[last])?;
            return Ok(whole + self.integral(from, to)?);
        }
        let (mut sum, mut lost) = (0.0, 0.0);
        let mut add = |term: f64| {
            let next: f64 = sum + term;
            lost += if f64::abs(sum) >= term.abs() {
                sum - next + term
            } else {
                term - next + sum
            };
            sum = next;
        };
        // Outside the data the curve is a line.
        for (a, b) in [(from, to.min(x[0])), (from.max(x[last]), to)] {
            if a < b {
                add((b - a) * self.value(a)?.midpoint(self.value(b)?));
            }
        }
        for i in self.interval_of(&from)..=self.interval_of(&to) {
            let (a, b, step) = (from.max(x[i]), to.min(x[i + 1]), x[i + 1] - x[i]);
            if a < b {
                add((b - a) * adaptive_mean(self.local(i), [a, b].map(|end| (end - x[i]) / step)));
            }
        }
        Ok(if sum.is_finite() { sum + lost } else { sum })
    }

    /// The integral from knot `i` to `to`, taken `times` times over, by Cauchy's formula.
    pub(crate) fn repeated_integral(&self, i: usize, to: f64, times: u32) -> f64 {
        let (from, step) = (self.x()[i], self.x()[i + 1] - self.x()[i]);
        if to == from {
            return 0.0;
        }
        let (f, end) = (self.local(i), (to - from) / step);
        if times == 1 {
            return (to - from) * adaptive_mean(f, [0.0, end]);
        }
        let weighted = |t: f64| f(t * end) * (1.0 - t).powi(times as i32 - 1);
        let first = (to - from) * adaptive_mean(weighted, [0.0, 1.0]);
        (1..times).fold(first, |product, k| product * (to - from) / f64::from(k))
    }

    /// The least x at which the curve takes the value `y`. At a knot's value that is the knot, exactly.
    ///
    /// The curve must be certified increasing or decreasing.
    pub fn inverse(&self, y: f64) -> Result<f64> {
        let Some(shape) = self
            .shapes()
            .iter()
            .find(|shape| matches!(shape, Shape::Increasing | Shape::Decreasing))
        else {
            return invalid(
                "only a curve that is certified increasing or decreasing has an inverse",
            );
        };
        let (sign, x, values) = (f64::from(shape.sign()), self.x(), self.y());
        let (first, last) = (values[0], values[self.intervals()]);
        if !(sign * first..=sign * last).contains(&(sign * y)) {
            return Err(outside(&y, &first.min(last), &first.max(last)));
        }
        let k = values.partition_point(|value| sign * value < sign * y);
        if values[k] == y {
            return Ok(x[k]);
        }
        // Bisect the floating-point numbers themselves, in the order of their bits.
        let flip = |bits: i64| if bits < 0 { bits ^ i64::MAX } else { bits };
        let number = |rank: i64| f64::from_bits(flip(rank) as u64);
        let miss = |rank: i64| sign * (self.evaluate_rounded(k - 1, number(rank), 0) - y);
        let (mut low, mut high) = (flip(x[k - 1].to_bits() as i64), flip(x[k].to_bits() as i64));
        while low + 1 < high {
            let middle = low.midpoint(high);
            *(if miss(middle) < 0.0 {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        Ok(number(if -miss(low) < miss(high) { low } else { high }))
    }
}

/// The mean of `f` between two ends, to the last digits of its size on [0, 1].
fn adaptive_mean(f: impl Fn(f64) -> f64, ends: [f64; 2]) -> f64 {
    let size = (0..=4)
        .map(|k| f(f64::from(k) / 4.0).abs())
        .fold(0.0, f64::max);
    mean(&f, ends, gauss(&f, ends), 8.0 * f64::EPSILON * size, 48)
}

/// The mean of `f` between two ends, by one Gauss–Legendre rule.
fn gauss(f: &impl Fn(f64) -> f64, [a, b]: [f64; 2]) -> f64 {
    let (middle, half) = (a.midpoint(b), (b - a) / 2.0);
    GAUSS
        .iter()
        .map(|(node, weight)| weight * f(middle - half * node).midpoint(f(middle + half * node)))
        .sum()
}

/// Improves the `estimate` of a mean. Each half counts for half, so it may be twice as far off.
fn mean(
    f: &impl Fn(f64) -> f64,
    [a, b]: [f64; 2],
    estimate: f64,
    tolerance: f64,
    depth: u32,
) -> f64 {
    let halves = [[a, a.midpoint(b)], [a.midpoint(b), b]].map(|ends| (ends, gauss(f, ends)));
    let better = halves[0].1.midpoint(halves[1].1);
    if depth == 0
        || !better.is_finite()
        || (better - estimate).abs() <= tolerance.max(f64::MIN_POSITIVE)
    {
        return better;
    }
    let [left, right] =
        halves.map(|(ends, estimate)| mean(f, ends, estimate, 2.0 * tolerance, depth - 1));
    left.midpoint(right)
}
