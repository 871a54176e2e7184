//! A piecewise rational curve through data points.

use knotary_algebra::Rational;

use crate::error::{Result, bad_data, invalid};
use crate::eval::cell::Caches;
use crate::knots::{Fence, Knots};
use crate::number::field::{exact, is_finite};
use crate::number::sum::Sum;
use crate::schemes::weights::Weights;
use crate::shape::kinds::Wanted;
use crate::{Field, Piece, Real, Scheme, Shape, Span};

/// What a curve does outside its data. No shape is certified there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "json",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Extrapolation {
    /// Evaluation fails with [`Error::Outside`](crate::Error::Outside).
    #[default]
    Error,
    /// The curve stays at its end value.
    Constant,
    /// The curve follows its end tangent.
    Linear,
    /// The curve repeats, with the range of its data for a period.
    Periodic,
}

/// The exact number from which a knot's slope is measured.
///
/// A convex curve's slope must lie between two secants that may differ only in their last digit, and
/// beside a straight run must equal a secant that `f64` cannot hold. An offset from the exact secant
/// can say both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "json",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
pub(crate) enum Anchor {
    Zero,
    /// The secant of the interval to the left.
    Left,
    /// The secant of the interval to the right.
    Right,
}

/// One parameter's value on each interval.
#[derive(Clone, Debug)]
pub(crate) struct Column<T> {
    pub start: T,
    /// Empty while every interval has `start`.
    pub each: Vec<T>,
}

impl<T: Clone> Column<T> {
    pub fn uniform(start: T) -> Self {
        Self {
            start,
            each: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn get(&self, i: usize) -> &T {
        self.each.get(i).unwrap_or(&self.start)
    }

    /// The value on each of `count` intervals, to be changed.
    #[inline(always)]
    pub fn spread(&mut self, count: usize) -> &mut [T] {
        if self.each.is_empty() {
            self.each = vec![self.start.clone(); count];
        }
        &mut self.each
    }
}

/// A curve through data points: a scheme, a slope at each knot and parameters on each interval.
///
/// A [`Fitter`](crate::Fitter) chooses slopes and parameters that keep the data's shape;
/// [`Curve::new`] takes them as given. Whatever its number type, a curve stands for one exact curve,
/// made of its [`piece`](Self::piece)s. [`check`](Self::check) and the certified
/// [`shapes`](Self::shapes) speak of that curve, and evaluation rounds its values.
///
/// ```
/// use knotary_spline::{Curve, Rational, Scheme, Shape};
///
/// let all = |values: &[i64]| values.iter().map(|v| Rational::from(*v)).collect::<Vec<_>>();
/// let curve = Curve::new(Scheme::Karim, all(&[0, 1]), all(&[3, 6]), all(&[-1, 2]), &[all(&[2, 1, 1])])?;
/// assert_eq!(curve.value(Rational::ratio(1, 2))?, Rational::ratio(65, 16));
/// assert_eq!(curve.inflections()[0].to_decimal(7), "0.6991443");
/// assert!(curve.check(Shape::Positive).is_empty());
/// # Ok::<(), knotary_spline::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Curve<T = f64> {
    pub(crate) scheme: Scheme,
    pub(crate) knots: Knots<T>,
    /// The slope at a knot is its anchor plus its offset, in the knots' units.
    pub(crate) anchors: Vec<Anchor>,
    pub(crate) offsets: Vec<T>,
    /// The intervals on which the curve is the chord, whatever the slopes at their knots.
    pub(crate) straight: Vec<bool>,
    pub(crate) columns: Vec<Column<T>>,
    /// Whether every piece has the form that [`crate::schemes::weights`] describes.
    pub(crate) is_quadratic: bool,
    pub(crate) shapes: Vec<Shape>,
    pub(crate) kept: Wanted,
    /// The certified bounds.
    pub(crate) fences: Vec<Fence<T>>,
    pub(crate) extrapolation: Extrapolation,
    pub(crate) x_unit: Option<String>,
    pub(crate) caches: Caches,
}

impl<T: Real> Curve<T> {
    /// The curve with a given slope at each knot. `x` must rise.
    ///
    /// `parameters` holds one list for each interval, or one for all, or none for the defaults.
    pub fn new(
        scheme: Scheme,
        x: Vec<T>,
        y: Vec<T>,
        slopes: Vec<T>,
        parameters: &[Vec<T>],
    ) -> Result<Self> {
        let mut curve = Self::blank(scheme, Knots::new(x, y, None, None)?);
        if slopes.len() != curve.offsets.len() {
            return invalid(format!(
                "there are {} points and {} slopes",
                curve.offsets.len(),
                slopes.len()
            ));
        }
        for (i, slope) in slopes.iter().enumerate() {
            let offset = slope
                .exact()
                .map(|slope| curve.knots.to_slope(&slope))
                .filter(is_finite);
            let Some(offset) = offset else {
                return bad_data(&[i], "the slope is not finite in the data's units");
            };
            curve.offsets[i] = offset;
        }
        curve.set_parameters(parameters)?;
        curve.reject_poles()?;
        Ok(curve)
    }

    /// The curve with zero slopes and default parameters.
    pub(crate) fn blank(scheme: Scheme, knots: Knots<T>) -> Self {
        let count = knots.x.len();
        let mut curve = Self {
            columns: scheme
                .parameters()
                .iter()
                .map(|p| Column::uniform(T::nearest(&p.default)))
                .collect(),
            scheme,
            knots,
            anchors: vec![Anchor::Zero; count],
            offsets: vec![T::int(0); count],
            straight: vec![false; count - 1],
            is_quadratic: false,
            shapes: Vec::new(),
            kept: Wanted::default(),
            fences: Vec::new(),
            extrapolation: Extrapolation::Error,
            x_unit: None,
            caches: Caches::default(),
        };
        curve.is_quadratic = curve.has_quadratic_form();
        curve
    }

    pub(crate) fn set_parameters(&mut self, rows: &[Vec<T>]) -> Result<()> {
        if rows.len() > 1 && rows.len() != self.intervals() {
            return invalid(format!(
                "there are {} intervals and {} lists of parameters",
                self.intervals(),
                rows.len()
            ));
        }
        for row in rows {
            match row.iter().map(T::exact).collect::<Option<Vec<_>>>() {
                Some(row) => self.scheme.admit(&row)?,
                None => return invalid("a parameter is not a finite floating-point number"),
            }
        }
        if let Some(first) = rows.first() {
            for (k, column) in self.columns.iter_mut().enumerate() {
                *column = Column::uniform(first[k].clone());
                if rows.iter().any(|row| row[k] != first[k]) {
                    column.each = rows.iter().map(|row| row[k].clone()).collect();
                }
            }
        }
        self.is_quadratic = self.has_quadratic_form();
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn set_parameter(&mut self, k: usize, i: usize, value: T) {
        let column = &mut self.columns[k];
        if !column.each.is_empty() || value != column.start {
            column.spread(self.straight.len())[i] = value;
        }
    }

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

    pub(crate) fn has_pole(&self, i: usize) -> bool {
        matches!(self.scheme, Scheme::Custom(_)) && self.piece(i).has_pole()
    }

    pub(crate) fn reject_poles(&self) -> Result<()> {
        let suspects = if matches!(self.scheme, Scheme::Custom(_)) {
            self.intervals()
        } else {
            0
        };
        match (0..suspects).find(|&i| self.has_pole(i)) {
            Some(i) => bad_data(
                &[i, i + 1],
                "the scheme's denominator vanishes between them",
            ),
            None => Ok(()),
        }
    }

    /// This with other parameters on interval `i`, such as a [`Control`](crate::Control) finds. Of its
    /// certified shapes and bounds, those remain that are proved again.
    pub fn with_parameters(mut self, i: usize, parameters: Vec<T>) -> Result<Self> {
        let mut rows: Vec<_> = (0..self.intervals()).map(|i| self.parameters(i)).collect();
        match rows.get_mut(i) {
            Some(row) => *row = parameters,
            None => return invalid(format!("the curve has no interval {}", i + 1)),
        }
        self.set_parameters(&rows)?;
        self.reject_poles()?;
        let [low, high] = self.bounds().map(|bound| bound.cloned());
        (self.kept, self.fences, self.caches) = Default::default();
        for shape in std::mem::take(&mut self.shapes) {
            self.certify(shape).ok();
        }
        self.certify_bounds(low, high).ok();
        Ok(self)
    }

    /// This with a rule for points outside the data.
    #[must_use]
    pub fn with_extrapolation(self, extrapolation: Extrapolation) -> Self {
        Self {
            extrapolation,
            ..self
        }
    }

    /// The rule for points outside the data.
    pub fn extrapolation(&self) -> Extrapolation {
        self.extrapolation
    }

    /// This with a note of what x counts, such as "days since 1970-01-01", which is saved with it.
    #[must_use]
    pub fn with_x_unit(self, unit: &str) -> Self {
        Self {
            x_unit: Some(unit.into()),
            ..self
        }
    }

    /// What x counts, if that was noted.
    pub fn x_unit(&self) -> Option<&str> {
        self.x_unit.as_deref()
    }

    /// The lower and the upper bound that the curve is certified not to pass.
    pub fn bounds(&self) -> [Option<&Rational>; 2] {
        [1, -1].map(|side| {
            self.fences
                .iter()
                .find(|fence| fence.side == side)
                .map(|fence| &fence.level)
        })
    }

    /// The scheme.
    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    /// The knots, rising.
    pub fn x(&self) -> &[T] {
        &self.knots.x
    }

    /// The values at the knots.
    pub fn y(&self) -> &[T] {
        &self.knots.y
    }

    /// Knot `i` exactly: as it was typed, if the curve was fitted to fractions.
    pub fn exact_x(&self, i: usize) -> Rational {
        self.knots.exact_x(i)
    }

    /// The number of intervals, which is one less than that of knots.
    pub fn intervals(&self) -> usize {
        self.straight.len()
    }

    /// The shapes that the curve is certified to have.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The scheme's parameters on interval `i`.
    ///
    /// # Panics
    /// If there is no such interval, as do [`span`](Self::span) and [`piece`](Self::piece).
    pub fn parameters(&self, i: usize) -> Vec<T> {
        let count = self.intervals();
        assert!(
            i < count,
            "there is no interval {i}: the curve has {count}, counted from 0"
        );
        self.columns
            .iter()
            .map(|column| column.get(i).clone())
            .collect()
    }

    /// The exact data of interval `i`.
    pub fn span(&self, i: usize) -> Span<Rational> {
        let knots = &self.knots;
        let slope = |k: usize| match self.anchors[k] {
            _ if self.straight[i] => knots.exact_secant(i),
            Anchor::Zero => exact(&self.offsets[k]) * knots.slope_unit(),
            Anchor::Left => {
                exact(&self.offsets[k]) * knots.slope_unit() + knots.exact_secant(k - 1)
            }
            Anchor::Right => exact(&self.offsets[k]) * knots.slope_unit() + knots.exact_secant(k),
        };
        Span {
            step: knots.exact_x(i + 1) - knots.exact_x(i),
            values: [knots.exact_y(i), knots.exact_y(i + 1)],
            slopes: [slope(i), slope(i + 1)],
        }
    }

    /// The exact curve on interval `i`.
    pub fn piece(&self, i: usize) -> Piece<Rational> {
        self.piece_in(i, &self.span(i))
    }

    /// The piece of interval `i` for other data, or in another number type.
    pub(crate) fn piece_in<U: Field>(&self, i: usize, span: &Span<U>) -> Piece<U> {
        if self.straight[i] {
            return Piece::chord(span);
        }
        let parameters: Vec<_> = self
            .columns
            .iter()
            .map(|column| U::nearest(&exact(column.get(i))))
            .collect();
        self.scheme.piece(span, &parameters)
    }

    /// The slope at knot `k`, in units, as two terms.
    #[inline(always)]
    pub(crate) fn slope(&self, k: usize) -> Sum<T> {
        let base = match self.anchors[k] {
            Anchor::Zero => T::int(0),
            Anchor::Left => self.knots.secants[k - 1].clone(),
            Anchor::Right => self.knots.secants[k].clone(),
        };
        Sum(base, self.offsets[k].clone())
    }

    /// A = Δ − d0 on interval `i`, in units, as two terms.
    #[inline(always)]
    pub(crate) fn left_gap(&self, i: usize) -> Sum<T> {
        let base = match self.anchors[i] {
            Anchor::Zero => self.knots.secants[i].clone(),
            Anchor::Left => self.knots.bends[i].clone(),
            Anchor::Right => T::int(0),
        };
        Sum(base, -self.offsets[i].clone())
    }

    /// B = d1 − Δ on interval `i`, in units, as two terms.
    #[inline(always)]
    pub(crate) fn right_gap(&self, i: usize) -> Sum<T> {
        let base = match self.anchors[i + 1] {
            Anchor::Zero => -self.knots.secants[i].clone(),
            Anchor::Left => T::int(0),
            Anchor::Right => self.knots.bends[i + 1].clone(),
        };
        Sum(base, self.offsets[i + 1].clone())
    }
}
