//! One interval of a curve: a quotient of two polynomials.

use knotary_algebra::{Rational, UPoly};

use crate::Field;
use crate::number::field::power;
use crate::number::signs::roots_within;

/// The data of one interval.
#[derive(Clone, Debug, PartialEq)]
pub struct Span<T> {
    /// The interval's length, h.
    pub step: T,
    /// The values at its left and right end.
    pub values: [T; 2],
    /// The slopes at its left and right end.
    pub slopes: [T; 2],
}

impl<T: Field> Span<T> {
    /// The slope of the chord, Δ.
    pub fn secant(&self) -> T {
        (self.values[1].clone() - &self.values[0]) / &self.step
    }

    pub(crate) fn map<U>(&self, convert: impl Fn(&T) -> U) -> Span<U> {
        Span {
            step: convert(&self.step),
            values: self.values.each_ref().map(&convert),
            slopes: self.slopes.each_ref().map(&convert),
        }
    }
}

/// How a scheme uses the slopes of a [`Span`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SlopeUse {
    /// It takes both.
    Both,
    /// It works from values alone, and its slope at a knot is that of the next chord.
    Forward,
    /// It works from values alone, and reads the slope of the next chord, but its pieces need not meet
    /// smoothly.
    LooseForward,
    /// It does not match them, so its pieces need not meet smoothly.
    Loose,
}

/// A curve on one interval, as p(θ)/q(θ) with θ from 0 to 1.
///
/// A polynomial of degree n is held as its coefficients of (1−θ)^(n−k) θ^k, as the papers print it.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece<T> {
    pub(crate) step: T,
    pub(crate) numerator: Vec<T>,
    pub(crate) denominator: Vec<T>,
}

impl<T: Field> Piece<T> {
    pub(crate) fn chord(span: &Span<T>) -> Self {
        Self {
            step: span.step.clone(),
            numerator: span.values.to_vec(),
            denominator: vec![T::int(1)],
        }
    }

    /// The coefficients of p.
    pub fn numerator(&self) -> &[T] {
        &self.numerator
    }

    /// The coefficients of q.
    pub fn denominator(&self) -> &[T] {
        &self.denominator
    }

    /// The value at θ.
    ///
    /// # Panics
    /// In exact arithmetic, where q vanishes.
    pub fn value(&self, theta: &T) -> T {
        self.derivative(theta, 0)
    }

    /// A derivative with respect to x, at θ.
    ///
    /// # Panics
    /// In exact arithmetic, where q vanishes.
    pub fn derivative(&self, theta: &T, order: u32) -> T {
        let below =
            power(&evaluate(&self.denominator, theta), order + 1) * power(&self.step, order);
        evaluate(&self.derivative_numerator(order), theta) / below
    }

    /// The polynomial N such that the derivative of order k is N/(h^k q^(k+1)).
    pub(crate) fn derivative_numerator(&self, order: u32) -> Vec<T> {
        let slope = differentiate(&self.denominator);
        (1..=order).fold(self.numerator.clone(), |above, k| {
            let mut next = multiply(&differentiate(&above), &self.denominator);
            let correction = multiply(&above, &slope);
            next.resize(next.len().max(correction.len()), T::int(0));
            for (sum, term) in next.iter_mut().zip(correction) {
                *sum = sum.clone() - term * T::int(k as i32);
            }
            next
        })
    }
}

impl Piece<Rational> {
    pub(crate) fn convert<T: Field>(&self) -> Piece<T> {
        let all = |values: &[Rational]| values.iter().map(T::nearest).collect();
        Piece {
            step: T::nearest(&self.step),
            numerator: all(&self.numerator),
            denominator: all(&self.denominator),
        }
    }

    /// The coefficients of p − `level` q.
    pub(crate) fn numerator_less(&self, level: &Rational) -> Vec<Rational> {
        let (mut above, mut below) = (self.numerator.clone(), self.denominator.clone());
        while above.len() != below.len() {
            let shorter = if above.len() < below.len() {
                &mut above
            } else {
                &mut below
            };
            *shorter = raise_degree(shorter);
        }
        above
            .iter()
            .zip(&below)
            .map(|(p, q)| p - q * level)
            .collect()
    }

    /// Whether q vanishes anywhere on the closed interval.
    pub(crate) fn has_pole(&self) -> bool {
        let q = &self.denominator;
        let (Some(first), Some(last)) = (q.first(), q.last()) else {
            return true;
        };
        if first.is_zero() || last.sign() != first.sign() {
            return true;
        }
        let (zero, one) = (Rational::ZERO, Rational::from(1));
        q.iter().any(|c| c.sign() == first.sign().reverse())
            && !roots_within(&on_interval(q, &zero, &one), Some(&zero), Some(&one)).is_empty()
    }
}

/// The sum of c_k (1−θ)^(n−k) θ^k.
pub(crate) fn evaluate<T: Field>(coefficients: &[T], theta: &T) -> T {
    evaluate_at(coefficients, &(T::int(1) - theta), theta)
}

/// The sum of c_k s^(n−k) t^k.
pub(crate) fn evaluate_at<T: Field>(coefficients: &[T], s: &T, t: &T) -> T {
    let (mut sum, mut power) = (T::int(0), T::int(1));
    for c in coefficients {
        sum = sum * s + power.clone() * c;
        power = power * t;
    }
    sum
}

/// The product, in this basis and in the basis of powers alike. An empty list is 0.
pub(crate) fn multiply<T: Field>(a: &[T], b: &[T]) -> Vec<T> {
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    let mut product = vec![T::int(0); a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate() {
        for (j, y) in b.iter().enumerate() {
            product[i + j] = x.clone() * y + &product[i + j];
        }
    }
    product
}

/// The same polynomial, in the basis of the next degree.
pub(crate) fn raise_degree(c: &[Rational]) -> Vec<Rational> {
    multiply(c, &[Rational::ONE, Rational::ONE])
}

fn differentiate<T: Field>(c: &[T]) -> Vec<T> {
    let n = c.len() as i32 - 1;
    (0..)
        .zip(c.windows(2))
        .map(|(k, w)| T::int(k + 1) * &w[1] - T::int(n - k) * &w[0])
        .collect()
}

/// A positive multiple of the polynomial, in the variable that runs from `from` to `to`.
pub(crate) fn on_interval(coefficients: &[Rational], from: &Rational, to: &Rational) -> UPoly {
    let (s, t) = ([to.clone(), Rational::from(-1)], [-from, Rational::from(1)]);
    let (mut sum, mut power) = (Vec::new(), vec![Rational::from(1)]);
    for c in coefficients {
        sum = multiply(&sum, &s);
        sum.resize(power.len(), Rational::ZERO);
        for (total, term) in sum.iter_mut().zip(&power) {
            *total = term * c + &*total;
        }
        power = multiply(&power, &t);
    }
    UPoly::from_rationals(&sum)
}
