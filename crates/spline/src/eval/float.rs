//! Evaluation in `f64`.

use crate::Curve;
use crate::error::{Result, invalid};
use crate::eval::cell::{Cell, Rounded, limit};
use crate::eval::lookup::Lookup;
use crate::number::field::exact;
use crate::schemes::weights::Weights;
use crate::vector::Vectorised;

/// Points are taken this many at a time.
const BLOCK: usize = 32;
/// Up to this many intervals keep a ready [`Cell`]. For more, a table would not stay in the
/// processor's cache, and cells are made as they are needed.
const MAX_CELLS: usize = 1 << 16;

impl Curve<f64> {
    /// Writes the value at each of `points` to `values`, as [`value`](Self::value) would.
    ///
    /// The points may come in any order. Neighbours that share an interval are evaluated together,
    /// with the widest vector instructions that the processor has.
    ///
    /// ```
    /// let curve = knotary_spline::Fitter::new().fit(vec![0.0, 1.0, 2.0], vec![0.0, 1.0, 4.0])?.curve;
    /// let mut values = [0.0; 3];
    /// curve.values(&[1.5, 0.0, 2.0], &mut values)?;
    /// assert_eq!(values, [2.25, 0.0, 4.0]);
    /// # Ok::<(), knotary_spline::Error>(())
    /// ```
    pub fn values(&self, points: &[f64], values: &mut [f64]) -> Result<()> {
        if points.len() != values.len() {
            return invalid(format!(
                "there are {} points and room for {} values",
                points.len(),
                values.len()
            ));
        }
        if !self.is_quadratic || points.len() < BLOCK {
            return self.one_by_one(points, values);
        }
        let lookup = self.caches.lookup.get_or_init(|| Lookup::new(self.x()));
        if self.intervals() > MAX_CELLS {
            return Vectorised::dispatch(Batch {
                curve: self,
                lookup,
                cell: |i| self.cell(i),
                points,
                values,
            });
        }
        let cells = self
            .caches
            .cells
            .get_or_init(|| (0..self.intervals()).map(|i| self.cell(i)).collect());
        // A look-up that cannot panic lets the compiler use vector instructions.
        let (cells, first) = (cells.as_slice(), &cells[0]);
        Vectorised::dispatch(Batch {
            curve: self,
            lookup,
            cell: move |i: usize| *cells.get(i).unwrap_or(first),
            points,
            values,
        })
    }

    fn one_by_one(&self, points: &[f64], values: &mut [f64]) -> Result<()> {
        points
            .iter()
            .zip(values)
            .try_for_each(|(x, value)| self.value(*x).map(|y| *value = y))
    }

    /// Evaluates again where a batch's guess gave NaN: at a knot, in a crowded bucket, or outside.
    #[cold]
    fn mend(&self, lookup: &Lookup, points: &[f64], values: &mut [f64]) -> Result<()> {
        let knots = self.x();
        for (&x, value) in points
            .iter()
            .zip(values)
            .filter(|(_, value)| value.is_nan())
        {
            let is_inside = knots[0] <= x && x <= knots[self.intervals()];
            *value = if is_inside {
                self.evaluate_rounded(lookup.interval(knots, x), x, 0)
            } else {
                self.value(x)?
            };
        }
        Ok(())
    }

    #[inline]
    fn unit(&self) -> f64 {
        1.0 / self.knots.scales[1]
    }

    #[inline]
    fn limits(&self, i: usize) -> [f64; 2] {
        let (a, b) = (self.y()[i], self.y()[i + 1]);
        if self.kept.monotone || self.straight[i] {
            return if a < b { [a, b] } else { [b, a] };
        }
        let floor = f64::from_bits(self.kept.strict.into());
        let mut limits = match self.kept.sign {
            1 => [floor, f64::INFINITY],
            -1 => [f64::NEG_INFINITY, -floor],
            _ => [f64::NEG_INFINITY, f64::INFINITY],
        };
        for fence in &self.fences {
            match fence.side {
                1 => limits[0] = limits[0].max(fence.nearest),
                _ => limits[1] = limits[1].min(fence.nearest),
            }
        }
        limits
    }

    #[inline]
    fn cell(&self, i: usize) -> Cell {
        let knots = &self.knots;
        let (mut x, mut y) = ([knots.x[i], knots.x[i + 1]], [knots.y[i], knots.y[i + 1]]);
        let (mut rise, step) = (knots.rise(i), knots.step(i));
        let (mut weights, mut slopes) = (
            Weights {
                alpha: 0.5,
                rho: 1.0,
                beta: 0.5,
            },
            [rise, rise],
        );
        if !self.straight[i] {
            let Weights { alpha, rho, beta } = self.weights(i);
            weights = Weights {
                alpha: alpha / rho,
                rho: 1.0,
                beta: beta / rho,
            };
            slopes = [i, i + 1].map(|k| self.slope(k).value() * step);
        }
        if y[1].abs() < y[0].abs() {
            (x, y, rise) = ([x[1], x[0]], [y[1], y[0]], -rise);
            (weights, slopes) = (weights.mirrored(), [-slopes[1], -slopes[0]]);
        }
        let (base, rise) = (
            y[0] * knots.scales[1],
            weights.rise_coefficients(&rise, &slopes[0], &slopes[1]),
        );
        let size = base.abs() + rise[0].abs() + rise[1].abs() + rise[2].abs();
        Cell {
            x,
            inverse_step: 1.0 / (x[1] - x[0]),
            base: if size < 1e306 { base } else { f64::NAN },
            rise,
            weights: [weights.alpha, weights.beta],
            limits: self.limits(i),
        }
    }

    fn rounded(&self, i: usize, order: u32) -> Option<&Rounded> {
        let table = self
            .caches
            .rounded
            .get_or_init(|| vec![Default::default(); self.intervals()]);
        let make = || {
            let base = self
                .knots
                .exact_y(i + usize::from(self.y()[i + 1].abs() < self.y()[i].abs()));
            Rounded::new(&self.piece(i), &base, order).map(Box::new)
        };
        table[i].get(order as usize)?.get_or_init(make).as_deref()
    }

    /// The value on interval `i`, as a function of the local coordinate.
    pub(crate) fn local(&self, i: usize) -> impl Fn(f64) -> f64 {
        let cell = self
            .is_quadratic
            .then(|| self.cell(i))
            .filter(|cell| !cell.base.is_nan());
        move |t| match &cell {
            Some(cell) if cell.inverse_step > 0.0 => cell.at(1.0 - t, t, self.unit()),
            Some(cell) => cell.at(t, 1.0 - t, self.unit()),
            None => match self.rounded(i, 0) {
                Some(rounded) => rounded.at(1.0 - t, t),
                None => self.piece(i).value(&exact(&t)).to_f64(),
            },
        }
    }

    pub(crate) fn evaluate_rounded(&self, i: usize, x: f64, order: u32) -> f64 {
        let (from, to) = (self.x()[i], self.x()[i + 1]);
        let (s, t) = ((to - x) / (to - from), (x - from) / (to - from));
        let value = match order {
            0 if x == from || x == to => return self.y()[i + usize::from(x == to)],
            0 if self.is_quadratic => self.cell(i).value(x, self.unit()),
            1 | 2 if self.is_quadratic => self.quadratic_derivative(i, s, t, order),
            _ => self
                .rounded(i, order)
                .map_or(f64::NAN, |rounded| rounded.at(s, t)),
        };
        let value = if value.is_finite() || order == 0 && !value.is_nan() {
            value
        } else {
            self.evaluate_exactly(i, &x, order)
        };
        let sign = match order {
            0 => return limit(value, self.limits(i)),
            1 if self.kept.monotone => self.knots.secants[i],
            2 => self.kept.bend.into(),
            _ => 0.0,
        };
        if value == 0.0 || sign != 0.0 && (value < 0.0) != (sign < 0.0) {
            0.0
        } else {
            value
        }
    }

    fn quadratic_derivative(&self, i: usize, s: f64, t: f64, order: u32) -> f64 {
        let (knots, weights) = (&self.knots, self.weights(i));
        let (secant, a, b) = (
            knots.secants[i],
            self.left_gap(i).value(),
            self.right_gap(i).value(),
        );
        let (d0, d1) = (self.slope(i).value(), self.slope(i + 1).value());
        let in_units = match order {
            1 if self.straight[i] => secant,
            _ if self.straight[i] => 0.0,
            1 if t == 0.0 => d0,
            1 if s == 0.0 => d1,
            1 => {
                // Near its chord, the slope is best had as a small correction to the secant.
                let correction = weights.slope(&s, &t, [&-a, &0.0, &b]);
                let slope = if correction.abs() < secant.abs() / 2.0 {
                    secant + correction
                } else {
                    weights.slope(&s, &t, [&d0, &secant, &d1])
                };
                if self.kept.bend == 0 {
                    slope
                } else {
                    limit(slope, [d0.min(d1), d0.max(d1)])
                }
            }
            _ => 2.0 * weights.bend(&s, &t, &a, &b) / knots.step(i),
        };
        let exponent = knots.units[1] - order as i32 * knots.units[0];
        let third = 2f64.powi(exponent / 3);
        in_units * third * third * 2f64.powi(exponent - exponent / 3 * 2)
    }
}

/// One call of [`Curve::values`], compiled once for each instruction set.
struct Batch<'a, F> {
    curve: &'a Curve<f64>,
    lookup: &'a Lookup,
    cell: F,
    points: &'a [f64],
    values: &'a mut [f64],
}

impl<F: Fn(usize) -> Cell> Vectorised for Batch<'_, F> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(self) -> Result<()> {
        let Self {
            curve,
            lookup,
            cell,
            points,
            values,
        } = self;
        let (knots, unit) = (curve.x(), curve.unit());
        let (blocks, last_points) = points.as_chunks::<BLOCK>();
        let (outputs, last_values) = values.as_chunks_mut::<BLOCK>();
        let mut interval = 0;
        for (block, output) in blocks.iter().zip(outputs) {
            let (from, to) = (knots[interval], knots[interval + 1]);
            let holds = |x: f64| (from <= x) & (x <= to);
            if holds(block[0]) & holds(block[BLOCK / 2]) & holds(block[BLOCK - 1]) {
                let cell = cell(interval);
                for (value, x) in output.iter_mut().zip(block) {
                    *value = cell.value(*x, unit);
                }
            } else {
                let guesses = lookup.guess(knots, block);
                for ((value, x), i) in output.iter_mut().zip(block).zip(guesses) {
                    *value = cell(i).value(*x, unit);
                }
                interval = guesses[BLOCK - 1];
            }
            if output.iter().fold(false, |any, value| any | value.is_nan()) {
                curve.mend(lookup, block, output)?;
            }
        }
        curve.one_by_one(last_points, last_values)
    }
}
