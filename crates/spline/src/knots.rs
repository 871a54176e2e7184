//! The data points, with their steps and secants.

use knotary_algebra::Rational;

use crate::error::{Result, bad_data, invalid};
use crate::number::field::{
    abs, exact, first_false, is_f64, is_finite, is_zero, max, min, sign, signed,
};
use crate::{Decimals, Error, Real};

/// Steps and secants must lie within 2 to this power, up or down, in the data's units. That leaves
/// room for sums and margins, and keeps underflow far below any margin.
const RANGE: i32 = 900;
/// Data within 2 to this power, up or down, keep their own units.
const ORDINARY: i32 = 100;
const LANES: usize = 64;

/// Points as they were typed, of which `x` and `y` hold only the nearest numbers.
#[derive(Clone, Debug)]
pub(crate) struct Typed {
    pub x: Decimals,
    pub y: Decimals,
}

/// A level that a curve stays above, if `side` is 1, or below, if it is −1.
#[derive(Clone, Debug)]
pub(crate) struct Fence<T> {
    pub side: i8,
    pub level: Rational,
    pub nearest: T,
}

impl<T: Real> Fence<T> {
    pub fn new(side: i8, level: Rational) -> Self {
        Self {
            side,
            nearest: T::nearest(&level),
            level,
        }
    }

    /// The fence of a sign.
    #[inline(always)]
    pub fn at_zero(side: i8) -> Self {
        Self {
            side,
            level: Rational::ZERO,
            nearest: T::int(0),
        }
    }
}

/// Points with rising x.
///
/// Steps and secants are held in units that are powers of two, so that no scale of the data
/// overflows. Each has the sign of the exact quantity, and lies within a few roundings of it.
#[derive(Clone, Debug)]
pub(crate) struct Knots<T> {
    pub x: Vec<T>,
    pub y: Vec<T>,
    pub typed: Option<Typed>,
    /// The binary exponents of the units of x and y.
    pub units: [i32; 2],
    /// The units' reciprocals.
    pub scales: [T; 2],
    /// Kept only for typed points.
    steps: Vec<T>,
    pub secants: Vec<T>,
    /// By how much the secant grows at each knot, and 0 at the ends. Empty until asked for.
    pub bends: Vec<T>,
}

impl<T: Real> Knots<T> {
    pub fn from_typed(typed: Typed, units: Option<[i32; 2]>) -> Result<Self> {
        let round = |values: &Decimals| -> Vec<T> {
            match is_f64::<T>() {
                true => values
                    .nearest()
                    .iter()
                    .map(|value| T::from_f64(*value))
                    .collect(),
                false => (0..values.len())
                    .map(|i| T::nearest(&values.get(i)))
                    .collect(),
            }
        };
        let (x, y) = (round(&typed.x), round(&typed.y));
        if let Some(i) = (0..y.len()).find(|&i| is_zero(&y[i]) && !typed.y.is_double(i)) {
            return bad_data(&[i], "y is too small for floating point");
        }
        let same = |rounded: &[T], values: &Decimals| {
            (0..values.len()).all(|i| match is_f64::<T>() {
                true => values.is_double(i),
                false => rounded[i].exact() == Some(values.get(i)),
            })
        };
        let typed = (!same(&x, &typed.x) || !same(&y, &typed.y)).then_some(typed);
        Self::new(x, y, typed, units)
    }

    pub fn new(
        x: Vec<T>,
        y: Vec<T>,
        typed: Option<Typed>,
        units: Option<[i32; 2]>,
    ) -> Result<Self> {
        validate(&x, &y, typed.as_ref())?;
        let units = units.unwrap_or_else(|| choose_units(&x, &y));
        if units.iter().any(|unit| unit.unsigned_abs() > 1000) {
            return invalid("the units are out of range");
        }
        let scales = units.map(|unit| T::from_f64(2f64.powi(-unit)));
        let mut knots = Self {
            x,
            y,
            typed,
            units,
            scales,
            steps: Vec::new(),
            secants: Vec::new(),
            bends: Vec::new(),
        };
        let count = knots.intervals();
        if knots.typed.is_some() {
            (knots.steps, knots.secants) =
                (0..count).map(|i| knots.typed_step_and_secant(i)).unzip();
        } else {
            let rises = knots
                .y
                .iter()
                .zip(&knots.y[1..])
                .map(|(a, b)| rise(a, b, &knots.scales[1]));
            knots.secants = rises
                .zip(knots.plain_steps())
                .map(|(rise, step)| rise / step)
                .collect();
        }

        let (least, most) = (2f64.powi(-RANGE), 2f64.powi(RANGE));
        let fits = |value: &T| {
            value
                .as_f64()
                .is_none_or(|v| (least <= v.abs()) & (v.abs() <= most))
        };
        let unusable = match &knots.typed {
            Some(typed) => first_false((0..count).map(|i| {
                fits(&knots.step(i))
                    && (fits(&knots.secants[i]) || typed.y.compare(i, i + 1).is_eq())
            })),
            None => {
                let pieces = knots
                    .plain_steps()
                    .zip(&knots.secants)
                    .zip(knots.y.iter().zip(&knots.y[1..]));
                first_false(pieces.map(|((step, secant), (a, b))| {
                    fits(&step) & (fits(secant) & fits(&rise(a, b, &knots.scales[1])) | (a == b))
                }))
            }
        };
        match unusable {
            Some(i) => bad_data(
                &[i, i + 1],
                "the steps or slopes of the data span too many orders of magnitude for floating point",
            ),
            None => Ok(knots),
        }
    }

    /// The same points in `f64`, if they are in another type and need no units there.
    pub fn in_f64(&self) -> Option<Knots<f64>> {
        if is_f64::<T>() {
            return None;
        }
        let [x, y] = [Self::exact_x, Self::exact_y]
            .map(|get| (0..self.x.len()).map(|k| get(self, k)).collect());
        let mut knots = Knots::from_typed(Typed { x, y }, None)
            .ok()
            .filter(|knots| knots.units == self.units)?;
        if !self.bends.is_empty() {
            knots.store_bends();
        }
        Some(knots)
    }

    /// The typed points, if floating point can round their differences correctly.
    #[inline(always)]
    fn decimals(&self) -> Option<&Typed> {
        self.typed
            .as_ref()
            .filter(|_| is_f64::<T>() && self.units == [0, 0])
    }

    #[inline]
    fn typed_step_and_secant(&self, i: usize) -> (T, T) {
        match self
            .decimals()
            .and_then(|typed| Decimals::step_and_secant(&typed.x, &typed.y, i))
        {
            Some([step, secant]) => (T::from_f64(step), T::from_f64(secant)),
            None => {
                let step = (self.exact_x(i + 1) - self.exact_x(i)) * exact(&self.scales[0]);
                (T::nearest(&step), self.to_slope(&self.exact_secant(i)))
            }
        }
    }

    /// How far point `k` lies on its side of a fence, in units: exact in sign, and a little less in size.
    #[inline]
    pub fn height(&self, k: usize, fence: &Fence<T>) -> T {
        let (y, level) = (&self.y[k], &fence.nearest);
        let (height, doubt) = (
            signed(fence.side, y.clone() - level),
            (abs(y) + abs(level)) * T::margin(),
        );
        if abs(&height) > T::int(2) * &doubt && height.as_f64().is_none_or(f64::is_normal) {
            return (height - doubt) * &self.scales[1];
        }
        if is_zero(y) && fence.level.is_zero() {
            return T::int(0);
        }
        let height = signed(fence.side, self.exact_y(k) - &fence.level) * exact(&self.scales[1]);
        match T::nearest(&height) * (T::int(1) - T::margin()) {
            // No test passes on so little, as each asks for more.
            near if is_zero(&near) => T::from_f64(f64::from_bits(1) * f64::from(sign(&height))),
            near => near,
        }
    }

    #[inline(always)]
    pub fn intervals(&self) -> usize {
        self.x.len() - 1
    }

    #[inline(always)]
    pub fn step(&self, i: usize) -> T {
        match self.steps.get(i) {
            Some(step) => step.clone(),
            None => (self.x[i + 1].clone() - &self.x[i]) * &self.scales[0],
        }
    }

    /// Each [`step`](Self::step) of points that were not typed.
    #[inline(always)]
    pub fn plain_steps(&self) -> impl Iterator<Item = T> + Clone {
        let scale = self.scales[0].clone();
        self.x
            .iter()
            .zip(&self.x[1..])
            .map(move |(a, b)| (b.clone() - a) * &scale)
    }

    /// The difference of two neighbouring `y`, in units.
    #[inline(always)]
    pub fn rise(&self, i: usize) -> T {
        rise(&self.y[i], &self.y[i + 1], &self.scales[1])
    }

    pub fn exact_x(&self, i: usize) -> Rational {
        self.typed
            .as_ref()
            .map_or_else(|| exact(&self.x[i]), |typed| typed.x.get(i))
    }

    pub fn exact_y(&self, i: usize) -> Rational {
        self.typed
            .as_ref()
            .map_or_else(|| exact(&self.y[i]), |typed| typed.y.get(i))
    }

    pub fn exact_secant(&self, i: usize) -> Rational {
        (self.exact_y(i + 1) - self.exact_y(i)) / (self.exact_x(i + 1) - self.exact_x(i))
    }

    /// The true size of a slope of 1 in units.
    pub fn slope_unit(&self) -> Rational {
        Rational::power_of_two((self.units[1] - self.units[0]).into())
    }

    /// A true slope, in units.
    pub fn to_slope(&self, slope: &Rational) -> T {
        if self.units[0] == self.units[1] {
            T::nearest(slope)
        } else {
            T::nearest(&(slope / self.slope_unit()))
        }
    }

    /// The growth of the secant at an inner knot: exact in sign, and within 2⁻⁴⁶ of its size however
    /// much cancels.
    pub fn bend(&self, i: usize) -> T {
        if let Some(bend) = self.bends.get(i) {
            return bend.clone();
        }
        let (left, right) = (&self.secants[i - 1], &self.secants[i]);
        let bend = right.clone() - left;
        if abs(&bend) * T::int(16) >= abs(left) + abs(right) {
            return bend;
        }
        if let Some(bend) = self.bend_without_rounding(i) {
            return T::from_f64(bend);
        }
        let exact = self.exact_secant(i) - self.exact_secant(i - 1);
        let bend = self.to_slope(&exact);
        let least = 2f64.powi(-1000);
        match bend.as_f64() {
            // A bend below the range of `f64` keeps its sign. No test passes on it, as each asks for more.
            Some(value) if value.abs() < least => {
                T::from_f64(least * f64::from(sign(&exact)) / 1024.0)
            }
            _ => bend,
        }
    }

    /// The bend of short decimals; or Kahan's determinant, for `f64` points whose differences are exact.
    fn bend_without_rounding(&self, i: usize) -> Option<f64> {
        let difference = |values: &[T], k: usize, axis: usize| {
            let (a, b) = (values[k].as_f64()?, values[k + 1].as_f64()?);
            let d = b - a;
            let scaled = d * self.scales[axis].to_f64();
            (b - d == a && a + d == b && (1e-60..1e60).contains(&scaled.abs())).then_some(scaled)
        };
        if self.typed.is_some() {
            return self
                .decimals()
                .and_then(|typed| Decimals::bend(&typed.x, &typed.y, i));
        }
        let (h0, h1) = (difference(&self.x, i - 1, 0)?, difference(&self.x, i, 0)?);
        let (r0, r1) = (difference(&self.y, i - 1, 1)?, difference(&self.y, i, 1)?);
        let product = r0 * h1;
        Some((r1.mul_add(h0, -product) - r0.mul_add(h1, -product)) / (h0 * h1))
    }

    pub fn store_bends(&mut self) {
        if self.bends.is_empty() {
            let inner = |i| {
                if i == 0 || i == self.intervals() {
                    T::int(0)
                } else {
                    self.bend(i)
                }
            };
            self.bends = (0..self.x.len()).map(inner).collect();
        }
    }
}

/// `to - from`, times `scale`, even if the difference alone would overflow.
#[inline(always)]
fn rise<T: Real>(from: &T, to: &T, scale: &T) -> T {
    let rise = to.clone() - from;
    if rise.as_f64().is_none_or(f64::is_finite) {
        rise * scale
    } else {
        to.clone() * scale - from.clone() * scale
    }
}

fn validate<T: Real>(x: &[T], y: &[T], typed: Option<&Typed>) -> Result<()> {
    if x.len() != y.len() {
        return invalid(format!(
            "there are {} values of x and {} of y",
            x.len(),
            y.len()
        ));
    }
    if x.len() < 2 {
        return Err(Error::TooFewPoints);
    }
    if let Some(i) = first_false(x.iter().zip(y).map(|(x, y)| is_finite(x) & is_finite(y))) {
        return bad_data(&[i], "a value is not a finite floating-point number");
    }
    let usable = |step: f64| (f64::MIN_POSITIVE <= step) & step.is_finite();
    let rises = |(a, b): (&T, &T)| (a < b) & (b.clone() - a).as_f64().is_none_or(usable);
    let Some(i) = first_false(x.iter().zip(&x[1..]).map(rises)) else {
        return Ok(());
    };
    let cause = if x[i] < x[i + 1] {
        "the step in x is beyond the range of floating point"
    } else if typed.is_some_and(|typed| typed.x.compare(i, i + 1).is_lt()) {
        "the values of x are too close for floating point to tell apart"
    } else if x[i] == x[i + 1] {
        "x is repeated"
    } else {
        "x must rise"
    };
    bad_data(&[i, i + 1], cause)
}

/// For each axis, the exponent midway between those of the smallest and the largest difference.
fn choose_units<T: Real>(x: &[T], y: &[T]) -> [i32; 2] {
    if x[0].as_f64().is_none() {
        return [0, 0];
    }
    [x, y].map(|values| {
        // Several running extremes, so that no comparison waits for the one before.
        let mut lanes = [[f64::MAX; LANES], [0.0; LANES]];
        for (from, to) in values.chunks(LANES).zip(values[1..].chunks(LANES)) {
            let [least, most] = &mut lanes;
            for (((a, b), least), most) in from.iter().zip(to).zip(least).zip(most) {
                let d = (b.to_f64() - a.to_f64()).abs();
                *least = min(*least, if d > 0.0 { d } else { f64::MAX });
                *most = max(*most, d);
            }
        }
        let (mut least, mut most) = (
            lanes[0].into_iter().fold(f64::MAX, min),
            lanes[1].into_iter().fold(0.0, max),
        );
        if most == 0.0 {
            (least, most) = (values[0].to_f64().abs(), values[0].to_f64().abs());
        }
        let middle = if most == 0.0 {
            0
        } else {
            ((least.log2() + most.min(f64::MAX).log2()) / 2.0) as i32
        };
        if middle.abs() <= ORDINARY && most < 2f64.powi(RANGE / 2) {
            0
        } else {
            middle.clamp(-1000, 1000)
        }
    })
}
