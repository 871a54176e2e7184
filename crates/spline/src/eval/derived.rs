//! Derivatives and antiderivatives of a curve, as functions of their own.

use std::sync::Arc;

use crate::error::{Result, invalid};
use crate::{Curve, Extrapolation};

/// The highest order of a derivative or an antiderivative.
const MAX_ORDER: usize = 32;
/// A batch with a point outside the data is evaluated again in parts of this length.
const PART: usize = 1024;

/// A curve, or one of its derivatives or antiderivatives, as a function in `f64`.
///
/// Derivatives are taken piece by piece, so a jump at a knot adds nothing. An antiderivative is
/// continuous, and 0 at the first knot. Each call names its own [`Extrapolation`], under which the
/// *curve* is continued: the antiderivative of an end tangent is a parabola. Only `Periodic` repeats
/// the function itself. Where there is no value the result is NaN, not an error.
///
/// ```
/// use knotary_spline::{Derived, Extrapolation::Linear, Fitter};
///
/// let square = Derived::new(Fitter::new().fit(vec![0.0, 1.0, 3.0], vec![0.0, 1.0, 9.0])?.curve);
/// assert_eq!(square.derivative(1)?.value(2.0, Linear), 4.0);
/// assert!((square.antiderivative(1)?.value(3.0, Linear) - 9.0).abs() < 1e-14);
/// assert_eq!(square.solve(15.0, Linear, false), [4.0..=4.0]);
/// # Ok::<(), knotary_spline::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Derived {
    pub(super) curve: Arc<Curve>,
    /// The curve is differentiated this many times, and then integrated.
    pub(super) order: u32,
    /// The first, second, … antiderivative of that, at each knot.
    pub(super) integrals: Vec<Arc<[f64]>>,
}

impl Derived {
    /// The curve itself.
    pub fn new(curve: Curve) -> Self {
        Self {
            curve: Arc::new(curve.with_extrapolation(Extrapolation::Error)),
            order: 0,
            integrals: Vec::new(),
        }
    }

    /// The curve from which this is derived.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// How many times the curve was differentiated, and how many times that was then integrated.
    pub fn orders(&self) -> (u32, u32) {
        (self.order, self.integrals.len() as u32)
    }

    /// The derivative of an order up to 32.
    pub fn derivative(&self, order: u32) -> Result<Self> {
        let undone = self.integrals.len().min(order as usize);
        let order = self.order.saturating_add(order - undone as u32);
        if order as usize > MAX_ORDER {
            return invalid(format!("a derivative's order is at most {MAX_ORDER}"));
        }
        Ok(Self {
            curve: self.curve.clone(),
            order,
            integrals: self.integrals[..self.integrals.len() - undone].to_vec(),
        })
    }

    /// The antiderivative of an order up to 32.
    pub fn antiderivative(&self, order: u32) -> Result<Self> {
        if order as usize > MAX_ORDER - self.integrals.len() {
            return invalid(format!("an antiderivative's order is at most {MAX_ORDER}"));
        }
        let mut result = self.clone();
        for _ in 0..order {
            let mut sum = 0.0;
            let sums = (1..).zip(&self.curve.x()[1..]).map(|(k, x)| {
                sum += result.integral_on(k - 1, *x, result.integrals.len());
                sum
            });
            let sums = [0.0].into_iter().chain(sums).collect();
            result.integrals.push(sums);
        }
        Ok(result)
    }

    /// The value at `x`. At a knot it is that from the right, and at the last knot that from the left;
    /// under `Periodic` the last knot is the first.
    pub fn value(&self, x: f64, outside: Extrapolation) -> f64 {
        self.value_near(&mut 0, x, outside)
    }

    /// Writes the [`value`](Self::value) at each of `points` to `values`.
    ///
    /// # Panics
    /// If the two differ in length.
    pub fn values(&self, points: &[f64], values: &mut [f64], outside: Extrapolation) {
        assert_eq!(points.len(), values.len(), "one value for each point");
        let mut interval = 0;
        let mut one = |x: f64| self.value_near(&mut interval, x, outside);
        if self.orders() != (0, 0) {
            return points.iter().zip(values).for_each(|(x, y)| *y = one(*x));
        }
        if outside != Extrapolation::Periodic && self.curve.values(points, values).is_ok() {
            return;
        }
        let ([first, last], x) = (self.ends(), self.curve.x());
        let is_inside = |x: &f64| (first..last).contains(x);
        let tails = [0, 1].map(|side| self.tail(side, outside));
        let (filler, mut inside) = (x[0].midpoint(x[1]), Vec::new());
        for (points, values) in points.chunks(PART).zip(values.chunks_mut(PART)) {
            inside.clear();
            inside.extend(
                points
                    .iter()
                    .map(|x| if is_inside(x) { x } else { &filler }),
            );
            self.curve
                .values(&inside, values)
                .expect("points within the data");
            for (&x, value) in points.iter().zip(values).filter(|(x, _)| !is_inside(x)) {
                *value = match &tails {
                    [Some(tail), _] if x < first => taylor(tail.iter().copied(), x - first),
                    [_, Some(tail)] if x > last => taylor(tail.iter().copied(), x - last),
                    _ => one(x),
                };
            }
        }
    }

    /// The integral from `from` to `to`.
    pub fn integral(&self, from: f64, to: f64, outside: Extrapolation) -> f64 {
        if from.is_nan() || to.is_nan() {
            return f64::NAN;
        }
        if to < from {
            return -self.integral(to, from, outside);
        }
        let [first, last] = self.ends();
        if outside == Extrapolation::Periodic && (from < first || to > last) {
            let [a, b] = [from, to].map(|x| self.wrapped(x));
            let turns = (((to - b) - (from - a)) / (last - first)).round();
            let within = |a, b| self.integral(a, b, Extrapolation::Error);
            return turns * within(first, last) + within(a, b);
        }
        let beyond = |side: usize, [a, b]: [f64; 2]| {
            let Some(tail) = self.tail(side, outside) else {
                return f64::NAN;
            };
            // Measured from the nearer end of the stretch, so that nothing large is subtracted.
            let (near, far, sign) = if side == 0 { (b, a, -1.0) } else { (a, b, 1.0) };
            let shifted = |k| taylor(tail[k..].iter().copied(), near - [first, last][side]);
            let terms = [0.0].into_iter().chain((0..tail.len()).map(shifted));
            sign * taylor(terms.collect::<Vec<_>>().into_iter(), far - near)
        };
        let mut sum = self.integral_within(from.clamp(first, last), to.clamp(first, last));
        if from < first {
            sum += beyond(0, [from, to.min(first)]);
        }
        if to > last {
            sum += beyond(1, [from.max(last), to]);
        }
        sum
    }

    fn integral_within(&self, from: f64, to: f64) -> f64 {
        if self.orders() == (0, 0) {
            return self.curve.integral(from, to).unwrap_or(f64::NAN);
        }
        let (x, times) = (self.curve.x(), self.integrals.len());
        let [first, last] = [from, to].map(|end| self.curve.interval_of(&end));
        let up_to = |i: usize| self.integral_on(i, to.min(x[i + 1]), times);
        (first..=last).map(up_to).sum::<f64>() - self.integral_on(first, from, times)
    }

    pub(super) fn ends(&self) -> [f64; 2] {
        [self.curve.x()[0], self.curve.x()[self.curve.intervals()]]
    }

    fn wrapped(&self, x: f64) -> f64 {
        let [first, last] = self.ends();
        if (first..last).contains(&x) {
            return x;
        }
        (first + (x - first).rem_euclid(last - first)).clamp(first, last)
    }

    /// The value, for a point that is likely to lie in `interval`, which then becomes the point's own.
    fn value_near(&self, interval: &mut usize, x: f64, outside: Extrapolation) -> f64 {
        let ([first, last], knots) = (self.ends(), self.curve.x());
        let x = match outside {
            Extrapolation::Periodic => self.wrapped(x),
            _ => x,
        };
        if x.is_nan() {
            return x;
        }
        if x < first || x > last {
            let side = usize::from(x > last);
            let at = |tail: Vec<f64>| taylor(tail.into_iter(), x - [first, last][side]);
            return self.tail(side, outside).map_or(f64::NAN, at);
        }
        if !(knots[*interval]..knots[*interval + 1]).contains(&x) {
            *interval = self.curve.interval_of(&x);
        }
        self.value_on(*interval, x, self.integrals.len())
    }

    /// The value and the derivatives at the left or the right end of the polynomial that continues there.
    pub(super) fn tail(&self, side: usize, outside: Extrapolation) -> Option<Vec<f64>> {
        let terms = match outside {
            Extrapolation::Constant => 1,
            Extrapolation::Linear => 2,
            Extrapolation::Error | Extrapolation::Periodic => return None,
        };
        let knot = side * self.curve.intervals();
        let own = |order| (self.curve).evaluate_rounded(knot - side, self.ends()[side], order);
        let integrals = self.integrals.iter().rev().map(|values| values[knot]);
        Some(integrals.chain((self.order..terms).map(own)).collect())
    }

    /// On interval `i`, the value at `x` of the function that has only `times` of the integrations.
    pub(super) fn value_on(&self, i: usize, x: f64, times: usize) -> f64 {
        match times.checked_sub(1) {
            None => self.curve.evaluate_rounded(i, x, self.order),
            Some(fewer) => self.integrals[fewer][i] + self.integral_on(i, x, fewer),
        }
    }

    /// The integral of that function from knot `i` to `x`.
    ///
    /// Integrations first undo the differentiations, which leaves a Taylor polynomial to subtract. Only
    /// those that remain need quadrature.
    fn integral_on(&self, i: usize, x: f64, times: usize) -> f64 {
        let (curve, knot) = (&*self.curve, self.curve.x()[i]);
        let net = self.order as i32 - times as i32 - 1;
        let at_knot = |order: i32| {
            u32::try_from(order).map_or(0.0, |order| curve.evaluate_rounded(i, knot, order))
        };
        let main = match u32::try_from(net) {
            Ok(order) => curve.evaluate_rounded(i, x, order) - at_knot(net),
            Err(_) => curve.repeated_integral(i, x, net.unsigned_abs()),
        };
        let term = |k: usize| match k {
            0 => 0.0,
            _ => self.integrals[times - k][i] - at_knot(net + k as i32),
        };
        main + taylor((0..times + 1).map(term), x - knot)
    }
}

/// The sum of c_k u^k/k!. Terms that are 0 stay so where u is infinite.
fn taylor(terms: impl DoubleEndedIterator<Item = f64> + ExactSizeIterator, u: f64) -> f64 {
    terms.enumerate().rev().fold(0.0, |sum, (k, term)| {
        if sum == 0.0 {
            term
        } else {
            term + sum * u / (k + 1) as f64
        }
    })
}
