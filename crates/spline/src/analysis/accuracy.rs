//! The interpolation error of a scheme, by Peano's theorem.

use std::collections::BinaryHeap;

use knotary_algebra::{Interval, RatFunc, Rational, UPoly, Var};

use crate::error::{Result, invalid};
use crate::number::enclosure::Enclosure;
use crate::number::field::power;
use crate::schemes::piece::{evaluate, multiply};
use crate::{Field, Piece, Scheme, Span};

/// The highest derivative for which a kernel is computed.
const MAX_ORDER: u32 = 12;
/// The most cells into which the search for the largest error may cut [0, 1].
const MAX_CELLS: usize = 100_000;

/// The error analysis of a scheme with fixed parameters.
///
/// It treats one interval, of length 1, with the function's true slopes at its ends. For a scheme
/// from values alone the next knot is at 2. On an interval of length h, a term with the derivative
/// of order n takes the factor hⁿ.
///
/// The error E(f) = f(θ) − S(θ) is linear in f, so Taylor's theorem gives, for any n ≥ 1,
///
/// E(f) = Σ_{k<n} f⁽ᵏ⁾(0) E(xᵏ/k!) + ∫ K(θ, τ) f⁽ⁿ⁾(τ) dτ.
///
/// The sum holds the [`defect`](Self::defect)s and K is the Peano [`kernel`](Self::kernel). The bound
/// |E(f)| ≤ c ‖f⁽ⁿ⁾‖, with c the [`constant`](Self::constant), holds only if the sum vanishes: that
/// is, for n up to the [`order`](Self::order).
///
/// ```
/// use knotary_spline::{Accuracy, Rational, Scheme};
///
/// let hermite = Accuracy::new(&Scheme::Hermite, &[])?;
/// assert_eq!((hermite.degree(), hermite.order()), (Some(3), 4));
/// let c = hermite.constant(3, &Rational::ratio(1, 1_000_000_000))?;
/// assert!(*c.lower() <= Rational::ratio(1, 96) && Rational::ratio(1, 96) <= *c.upper());
/// # Ok::<(), knotary_spline::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Accuracy {
    readings: Vec<Reading>,
}

/// A value or slope of f that the scheme reads, and its weight in S.
#[derive(Clone, Debug)]
struct Reading {
    node: i32,
    is_slope: bool,
    weight: Piece<Rational>,
}

impl Accuracy {
    /// The variable θ of the formulas.
    pub const THETA: Var = Var(0);
    /// The variable τ of the kernel.
    pub const TAU: Var = Var(1);

    /// The analysis of a scheme that is linear in its data.
    pub fn new(scheme: &Scheme, parameters: &[Rational]) -> Result<Self> {
        scheme.admit(parameters)?;
        if !scheme.is_linear() {
            return invalid(format!(
                "{scheme} is not linear in its data, so it has no Peano kernel"
            ));
        }
        let (theta, symbolic, _) = crate::schemes::custom::symbols(0);
        let fixed: Vec<_> = parameters.iter().map(RatFunc::nearest).collect();
        let unit = Span {
            step: 1.into(),
            slopes: symbolic.slopes.clone().map(|d| d * &symbolic.step),
            ..symbolic.clone()
        };

        let reading = |node, is_slope, data: [i64; 4]| {
            let [f0, f1, d0, d1] = data.map(Rational::from);
            let span = Span {
                step: 1.into(),
                values: [f0, f1],
                slopes: [d0, d1],
            };
            Reading {
                node,
                is_slope,
                weight: scheme.piece(&span, parameters),
            }
        };
        let readings = if scheme.uses_values_alone() {
            vec![
                reading(0, false, [1, 0, -1, 0]),
                reading(1, false, [0, 1, 1, -1]),
                reading(2, false, [0, 0, 0, 1]),
            ]
        } else {
            vec![
                reading(0, false, [1, 0, 0, 0]),
                reading(1, false, [0, 1, 0, 0]),
                reading(0, true, [0, 0, 1, 0]),
                reading(1, true, [0, 0, 0, 1]),
            ]
        };
        if readings[0].weight.has_pole() {
            return invalid("with these parameters the denominator vanishes on the interval");
        }
        if scheme.piece(&symbolic, &fixed).value(&theta)
            != scheme.piece(&unit, &fixed).value(&theta)
        {
            return invalid(format!(
                "{scheme} changes with the unit of x, so one interval does not stand for all"
            ));
        }
        Ok(Self { readings })
    }

    /// The highest degree up to which all polynomials are reproduced; `None` if constants are not.
    pub fn degree(&self) -> Option<u32> {
        self.order().checked_sub(1)
    }

    /// The true order: for smooth f the error shrinks like h to this power, and no faster.
    pub fn order(&self) -> u32 {
        // S cannot reproduce a polynomial of higher degree than its numerator has.
        (0..)
            .find(|k| !self.defect(*k).is_zero())
            .expect("an endless range")
    }

    /// The error for f = xᵏ/k!, as a function of [`THETA`](Self::THETA).
    pub fn defect(&self, k: u32) -> RatFunc {
        let theta = RatFunc::var(Self::THETA);
        let term = |r: &Reading| match k.checked_sub(r.is_slope.into()) {
            Some(k) => {
                r.weight.convert::<RatFunc>().value(&theta) * taylor(&RatFunc::int(r.node), k)
            }
            None => 0.into(),
        };
        self.readings
            .iter()
            .fold(taylor(&theta, k), |error, reading| error - term(reading))
    }

    /// The Peano kernel for the derivative of order `n`, in [`THETA`](Self::THETA) and
    /// [`TAU`](Self::TAU): one formula for 0 < τ < θ, one for θ < τ < 1 and, for a scheme from values
    /// alone, one for 1 < τ < 2.
    ///
    /// For n = 1 the slopes' weights are point masses at the ends, which are not in these formulas.
    pub fn kernel(&self, n: u32) -> Result<Vec<RatFunc>> {
        check_order(n)?;
        let (theta, tau) = (RatFunc::var(Self::THETA), RatFunc::var(Self::TAU));
        let weights: Vec<_> = self
            .readings
            .iter()
            .map(|r| r.weight.convert::<RatFunc>().value(&theta))
            .collect();
        Ok(self
            .parts(n, &theta, &weights)
            .iter()
            .map(|part| horner(&part.2, &tau))
            .collect())
    }

    /// An enclosure, no wider than `tolerance`, of the largest over θ of ∫|K(θ, τ)| dτ for the
    /// derivative of order `n`. For n = 3 this is the papers' c_i.
    ///
    /// The integral is the largest of ∫σ(τ)K dτ over all signs σ. Each of those is smooth in θ, with
    /// a second derivative of size at most some M, so on a cell of width w the integral exceeds its
    /// larger end value by at most M w²/8. Cells are halved, highest bound first.
    pub fn constant(&self, n: u32, tolerance: &Rational) -> Result<Interval> {
        check_order(n)?;
        if tolerance.sign().is_le() {
            return invalid("the tolerance must be positive");
        }
        let bits = (tolerance.denom().bits() + 6)
            .saturating_sub(tolerance.numer().bits())
            .max(8) as u32;
        let weights: Vec<Piece<Enclosure>> =
            self.readings.iter().map(|r| r.weight.convert()).collect();
        let cell = |ends: [Rational; 2], heights: [Rational; 2]| {
            let width = &ends[1] - &ends[0];
            let bend = Rational::from_f64(self.bend(n, &weights, &ends));
            let excess = bend.map(|m| m * &width * &width / Rational::from(8));
            let bound = excess.map(|excess| excess + heights.iter().max().expect("two ends"));
            (bound.is_none(), bound, ends, heights)
        };

        let ends = [Rational::ZERO, Rational::from(1)];
        let at_ends = ends.each_ref().map(|theta| self.integral(n, theta, bits));
        let mut best = at_ends[0].lower().max(at_ends[1].lower()).clone();
        let mut cells = BinaryHeap::from([cell(ends, at_ends.map(|g| g.upper().clone()))]);
        while cells.len() < MAX_CELLS {
            let (_, bound, [from, to], [left, right]) =
                cells.pop().expect("the cells cover [0, 1]");
            match bound {
                Some(bound) if &bound - &best <= *tolerance => {
                    return Ok(Interval::new(best, bound));
                }
                None if (&to - &from).to_f64() < 1e-15 => break,
                _ => {}
            }
            let middle = from.midpoint(&to);
            let height = self.integral(n, &middle, bits);
            best = best.max(height.lower().clone());
            cells.push(cell([from, middle.clone()], [left, height.upper().clone()]));
            cells.push(cell([middle, to], [height.upper().clone(), right]));
        }
        invalid("the parameters differ too much in size for the error constant to be enclosed")
    }

    /// The kernel's stretches of τ, each with its ends and its coefficients of the powers of τ.
    fn parts<T: Field>(&self, n: u32, theta: &T, weights: &[T]) -> Vec<(T, T, Vec<T>)> {
        let add = |sum: &mut Vec<T>, node: &T, exponent: u32, factor: T| {
            let step = |poly: Vec<T>, k: u32| {
                let k = T::int(k as i32);
                multiply(&poly, &[node.clone() / &k, T::int(-1) / &k])
            };
            for (total, term) in sum.iter_mut().zip((1..=exponent).fold(vec![factor], step)) {
                *total = term + &*total;
            }
        };
        let last = self.readings.iter().map(|r| r.node).max().unwrap_or(1);
        let (mut sum, mut parts) = (vec![T::int(0); n as usize], Vec::new());
        for node in (1..=last).rev() {
            for (reading, weight) in self
                .readings
                .iter()
                .zip(weights)
                .filter(|(r, _)| r.node == node)
            {
                if let Some(exponent) = (n - 1).checked_sub(reading.is_slope.into()) {
                    add(&mut sum, &T::int(node), exponent, -weight.clone());
                }
            }
            let from = if node == 1 {
                theta.clone()
            } else {
                T::int(node - 1)
            };
            parts.push((from, T::int(node), sum.clone()));
        }
        add(&mut sum, theta, n - 1, T::int(1));
        parts.push((T::int(0), theta.clone(), sum));
        parts.reverse();
        parts
    }

    /// ∫|K(θ, τ)| dτ to about `bits` binary places.
    fn integral(&self, n: u32, theta: &Rational, bits: u32) -> Interval {
        let below = evaluate(&self.readings[0].weight.denominator, theta);
        let weights: Vec<_> = self
            .readings
            .iter()
            .map(|r| evaluate(&r.weight.numerator, theta) / &below)
            .collect();
        let masses = self
            .readings
            .iter()
            .zip(&weights)
            .filter(|(r, _)| n == 1 && r.is_slope);
        let masses = masses.fold(Rational::ZERO, |sum, (_, weight)| sum + weight.abs());
        let parts = self.parts(n, theta, &weights);
        let sum = parts
            .iter()
            .fold(Interval::from(masses), |sum, (from, to, poly)| {
                sum + area(poly, from, to, bits)
            });
        let size = sum
            .upper()
            .numer()
            .bits()
            .saturating_sub(sum.upper().denom().bits()) as u32;
        sum.rounded(bits + size + 16)
    }

    /// A bound on the second derivative in θ of ∫σ(τ)K dτ on a cell, or NaN.
    fn bend(&self, n: u32, weights: &[Piece<Enclosure>], ends: &[Rational; 2]) -> f64 {
        let theta = Enclosure::around(&ends.each_ref().map(Rational::to_f64));
        let size = |weight: &Piece<Enclosure>, order| {
            Enclosure::point(weight.derivative(&theta, order).magnitude())
        };
        // The term in (θ − τ)₊. For n = 1 it is the moving end of two integrals instead.
        let mut bound = if n == 1 {
            Enclosure::int(0)
        } else {
            taylor(&Enclosure::int(1), n - 2)
        };
        for (reading, weight) in self.readings.iter().zip(weights) {
            bound = bound
                + size(weight, 2)
                    * taylor(
                        &Enclosure::int(reading.node),
                        n - u32::from(reading.is_slope),
                    );
            if n == 1 && !reading.is_slope && reading.node > 0 {
                bound = bound + size(weight, 1) * Enclosure::int(4);
            }
        }
        // A short mantissa keeps the exact arithmetic on the cell's bound cheap.
        let short = f64::from((bound.high as f32).next_up());
        if short.is_finite() { short } else { bound.high }
    }
}

fn check_order(n: u32) -> Result<()> {
    if (1..=MAX_ORDER).contains(&n) {
        return Ok(());
    }
    invalid(format!(
        "a Peano kernel is computed for the derivatives of order 1 to {MAX_ORDER}"
    ))
}

/// xᵏ/k!.
fn taylor<T: Field>(x: &T, k: u32) -> T {
    (1..=k as i32).fold(power(x, k), |term, j| term / T::int(j))
}

fn horner<T: Field>(coefficients: &[T], x: &T) -> T {
    coefficients
        .iter()
        .rev()
        .fold(T::int(0), |sum, c| sum * x + c)
}

/// ∫|p| from `from` to `to`, within [0, 2], to about `bits` binary places.
///
/// The integral is cut near each root. That can only lower it, and a cut within w of its root by at
/// most L w², for L a bound on |p′|.
fn area(poly: &[Rational], from: &Rational, to: &Rational, bits: u32) -> Interval {
    let steepness = (1..)
        .zip(&poly[1..])
        .map(|(k, c)| c.abs() * Rational::from(k << (k - 1)));
    let steepness = Rational::from(
        steepness
            .fold(Rational::ZERO, |sum, term| sum + term)
            .floor(),
    ) + Rational::from(1);
    let places = (bits + steepness.numer().bits() as u32) / 2 + 3;
    let (mut cuts, mut loss) = (vec![from.clone(), to.clone()], Rational::ZERO);
    for root in UPoly::from_rationals(poly).real_roots() {
        let near = root.enclose(places);
        if near.upper() > from && near.lower() < to {
            loss = loss + near.width() * near.width() * &steepness;
            cuts.push(near.lower().max(from).clone());
        }
    }
    cuts.sort();
    let primitive: Vec<_> = (1..)
        .zip(poly)
        .map(|(k, c)| c / Rational::from(k))
        .collect();
    let heights: Vec<_> = cuts.iter().map(|x| horner(&primitive, x) * x).collect();
    let sum = heights.windows(2).fold(Rational::ZERO, |sum, pair| {
        sum + (&pair[1] - &pair[0]).abs()
    });
    Interval::new(sum.clone(), sum + loss)
}
