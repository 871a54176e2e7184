//! The options of a fit.

use knotary_algebra::Rational;

use super::given::{self, Given};
use super::work::Work;
use crate::error::{Result, invalid};
use crate::knots::{Knots, Typed};
use crate::shape::kinds::Wanted;
use crate::{Curve, Decimals, Ends, Error, Fit, Real, Scheme, Shape, Smoothness};

/// Fits curves that keep the shape of their data.
///
/// By default it keeps every shape that the data have, with a C2 curve of
/// [`Scheme::AbbasMonotone`]. That is the cubic spline where the data are smooth, and is stiffened
/// where they would make it break a shape. While the data keep their shapes, it is continuous in them.
///
/// ```
/// use knotary_spline::{Fitter, Shape, Smoothness};
///
/// let fit = Fitter::new().fit(vec![0.0, 1.0, 2.0, 3.0], vec![1.0, 1.1, 9.0, 9.2])?;
/// assert_eq!(fit.curve.shapes(), [Shape::Positive, Shape::Increasing]);
/// assert_eq!((fit.smoothness, fit.joints.len()), (Smoothness::C2, 0));
/// assert!(fit.curve.value(2.5)? < 9.2);
/// # Ok::<(), knotary_spline::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Fitter {
    scheme: Scheme,
    shapes: Option<Vec<Shape>>,
    smoothness: Smoothness,
    ends: Option<Ends>,
    slopes: Option<Vec<Rational>>,
    parameters: Vec<(String, Rational)>,
    bounds: [Option<Rational>; 2],
    skips_missing: bool,
    /// An option that was given a number that is not finite.
    unusable: Option<&'static str>,
}

impl Default for Fitter {
    fn default() -> Self {
        let (scheme, smoothness) = (Scheme::default(), Smoothness::C2);
        Self {
            scheme,
            shapes: None,
            smoothness,
            ends: None,
            slopes: None,
            parameters: Vec::new(),
            bounds: [None, None],
            skips_missing: false,
            unusable: None,
        }
    }
}

impl Fitter {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses another scheme.
    pub fn scheme(self, scheme: Scheme) -> Self {
        Self { scheme, ..self }
    }

    /// Keeps just these shapes, or none. Fitting fails if the data lack one, or if it cannot be kept.
    pub fn shapes(self, shapes: &[Shape]) -> Self {
        Self {
            shapes: Some(shapes.to_vec()),
            ..self
        }
    }

    /// Aims for C2, or else for C1 with slopes from the nearest points, which is local and faster.
    pub fn smoothness(self, smoothness: Smoothness) -> Self {
        Self { smoothness, ..self }
    }

    /// Chooses the end conditions.
    pub fn ends(self, ends: Ends) -> Self {
        Self {
            ends: Some(ends),
            ..self
        }
    }

    /// Gives the slope at every knot. The curve is then C1, and the slopes count as data.
    pub fn slopes(self, slopes: Vec<Rational>) -> Self {
        Self {
            slopes: Some(slopes),
            ..self
        }
    }

    /// Sets a parameter on every interval. The one by which the scheme keeps a shape (γ, w, Edeo's u
    /// or δ) starts from this value, and changes only where it must.
    pub fn parameter(mut self, name: &str, value: Rational) -> Self {
        self.parameters.push((name.into(), value));
        self
    }

    /// Keeps the curve from passing a lower and an upper bound, which the points may touch. It holds
    /// beside any shapes, and is certified as they are.
    ///
    /// ```
    /// let (x, y) = ([0.0, 1.0, 2.0, 3.0], [0.1, 0.95, 0.99, 0.3]);
    /// let fitter = knotary_spline::Fitter::new().shapes(&[]);
    /// assert!(fitter.fit_slices(&x, &y)?.curve.value(1.6)? > 1.0);
    /// assert!(fitter.bounds_f64(0.0, 1.0).fit_slices(&x, &y)?.curve.value(1.6)? < 1.0);
    /// # Ok::<(), knotary_spline::Error>(())
    /// ```
    pub fn bounds(self, low: Option<Rational>, high: Option<Rational>) -> Self {
        Self {
            bounds: [low, high],
            ..self
        }
    }

    /// [`bounds`](Self::bounds) in `f64`, where an infinity stands for none.
    pub fn bounds_f64(mut self, low: f64, high: f64) -> Self {
        let low = (low != f64::NEG_INFINITY).then(|| self.exactly(low, "a bound"));
        let high = (high != f64::INFINITY).then(|| self.exactly(high, "a bound"));
        self.bounds(low, high)
    }

    /// [`parameter`](Self::parameter) in `f64`.
    pub fn parameter_f64(mut self, name: &str, value: f64) -> Self {
        let value = self.exactly(value, "a parameter");
        self.parameter(name, value)
    }

    /// [`slopes`](Self::slopes) in `f64`.
    pub fn slopes_f64(mut self, slopes: &[f64]) -> Self {
        let slopes = slopes
            .iter()
            .map(|slope| self.exactly(*slope, "a slope"))
            .collect();
        self.slopes(slopes)
    }

    /// [`Ends::Slopes`] in `f64`.
    pub fn end_slopes_f64(mut self, first: Option<f64>, last: Option<f64>) -> Self {
        let [first, last] = [first, last].map(|slope| Some(self.exactly(slope?, "an end slope")));
        self.ends(Ends::Slopes(first, last))
    }

    fn exactly(&mut self, value: f64, role: &'static str) -> Rational {
        Rational::from_f64(value).unwrap_or_else(|| {
            self.unusable = Some(role);
            Rational::ZERO
        })
    }

    /// Leaves out each point whose x or y is NaN, and lists it as [`skipped`](Fit::skipped). An error still
    /// counts the points as they were given.
    pub fn skip_missing(self) -> Self {
        Self {
            skips_missing: true,
            ..self
        }
    }

    /// Fits the points. `x` must rise.
    pub fn fit<T: Real>(&self, x: Vec<T>, y: Vec<T>) -> Result<Fit<T>> {
        if !self.skips_missing || x.len() != y.len() {
            return self.fit_knots(Knots::new(x, y, None, None)?);
        }
        self.given(x.len())?;
        let is_number = |value: &T| value.partial_cmp(value).is_some();
        let (kept, skipped): (Vec<_>, Vec<_>) =
            (0..x.len()).partition(|&k| is_number(&x[k]) && is_number(&y[k]));
        fn pick<V: Clone>(values: &[V], kept: &[usize]) -> Vec<V> {
            kept.iter().map(|&k| values[k].clone()).collect()
        }
        let fitter = Self {
            slopes: self.slopes.as_ref().map(|slopes| pick(slopes, &kept)),
            skips_missing: false,
            ..self.clone()
        };
        match fitter.fit(pick(&x, &kept), pick(&y, &kept)) {
            Ok(fit) => Ok(Fit { skipped, ..fit }),
            Err(mut error) => {
                match &mut error {
                    Error::Data { points, .. } | Error::ShapeAbsent { points, .. } => {
                        *points = pick(&kept, points)
                    }
                    Error::ShapeLost { interval, .. } => *interval = kept[*interval],
                    _ => {}
                }
                Err(error)
            }
        }
    }

    /// Fits borrowed points.
    pub fn fit_slices<T: Real>(&self, x: &[T], y: &[T]) -> Result<Fit<T>> {
        self.fit(x.to_vec(), y.to_vec())
    }

    /// Fits a curve to each of several columns of y, over one x. Each keeps its own shapes.
    ///
    /// ```
    /// let columns = [[0.0, 1.0, 4.0], [5.0, f64::NAN, 1.0]];
    /// let fits = knotary_spline::Fitter::new().skip_missing().fit_columns(&[0.0, 1.0, 2.0], &columns)?;
    /// assert_eq!((fits[0].curve.value(1.5)?, fits[1].curve.value(1.5)?), (2.25, 2.0));
    /// assert_eq!(fits[1].skipped, [1]);
    /// # Ok::<(), knotary_spline::Error>(())
    /// ```
    pub fn fit_columns<T: Real>(
        &self,
        x: &[T],
        columns: &[impl AsRef<[T]>],
    ) -> Result<Vec<Fit<T>>> {
        columns
            .iter()
            .map(|y| self.fit_slices(x, y.as_ref()))
            .collect()
    }

    /// Fits points given exactly, such as decimals from a file, in the arithmetic of `T`.
    ///
    /// Shapes are judged and certified on the points as given: (0.1, 0.3), (0.2, 0.6) and (0.3, 0.9)
    /// are collinear, though the nearest `f64` are not.
    pub fn fit_fractions<T: Real>(&self, x: Vec<Rational>, y: Vec<Rational>) -> Result<Fit<T>> {
        self.fit_decimals(x.into_iter().collect(), y.into_iter().collect())
    }

    /// The same as [`fit_fractions`](Self::fit_fractions), and much faster for long columns of decimals.
    pub fn fit_decimals<T: Real>(&self, x: Decimals, y: Decimals) -> Result<Fit<T>> {
        self.fit_knots(Knots::from_typed(Typed { x, y }, None)?)
    }

    /// The shapes that the points have, together with any slopes given: those kept by default.
    pub fn shapes_of(&self, x: Vec<Rational>, y: Vec<Rational>) -> Result<Vec<Shape>> {
        let mut knots = Knots::<Rational>::new(x, y, None, None)?;
        let given = self.given(knots.x.len())?;
        Ok(self.default_shapes(&mut knots, &given))
    }

    fn is_periodic(&self) -> bool {
        self.ends == Some(Ends::Periodic)
    }

    fn default_shapes<T: Real>(&self, knots: &mut Knots<T>, given: &Given) -> Vec<Shape> {
        let mut shapes = given::shapes_of(knots, given);
        shapes.retain(|shape| shape.order() < 2 || !self.is_periodic());
        shapes
    }

    fn given(&self, count: usize) -> Result<Given<'_>> {
        match (&self.slopes, &self.ends) {
            (Some(slopes), _) if slopes.len() != count => invalid(format!(
                "there are {count} points and {} slopes",
                slopes.len()
            )),
            (Some(_), _) if self.scheme.uses_values_alone() => invalid(format!(
                "{} works from values alone, and takes no slopes",
                self.scheme
            )),
            (Some(_), Some(_)) => {
                invalid("with a slope at every knot there are no end conditions to choose")
            }
            (Some(slopes), None) => Ok(Given::All(slopes)),
            (None, ends) => Ok(Given::at_ends(ends.as_ref(), count)),
        }
    }

    fn fit_knots<T: Real>(&self, mut knots: Knots<T>) -> Result<Fit<T>> {
        if let Some(role) = self.unusable {
            return invalid(format!("{role} is not a finite number"));
        }
        let given = self.given(knots.x.len())?;
        let mut shapes = match &self.shapes {
            Some(shapes) if self.is_periodic() && shapes.iter().any(|shape| shape.order() == 2) => {
                return invalid("a curve with periodic ends cannot be kept convex or concave");
            }
            Some(shapes) => given::require(&mut knots, &given, shapes)?,
            None => self.default_shapes(&mut knots, &given),
        };
        let mut lost = Vec::new();
        loop {
            let mut work = self.plan(knots, &given, &shapes)?;
            let guide =
                |work: &Work<T>| self.plan(work.curve.knots.in_f64()?, &given, &shapes).ok();
            match work.run(guide) {
                Ok(()) => return work.finish(shapes, lost),
                Err(Error::ShapeLost { shape, .. }) if self.shapes.is_none() => {
                    lost.extend(shapes.extract_if(.., |kept| kept.order() == shape.order()));
                    knots = work.curve.knots;
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// A fit that is ready to run.
    fn plan<T: Real>(&self, knots: Knots<T>, given: &Given, shapes: &[Shape]) -> Result<Work<T>> {
        let (mut start, mut is_set) = (
            self.scheme.defaults(),
            vec![false; self.scheme.parameters().len()],
        );
        for (name, value) in &self.parameters {
            let k = self.scheme.parameter(name)?;
            (start[k], is_set[k]) = (value.clone(), true);
        }
        if self.scheme == Scheme::AbbasConvex && !is_set[2] {
            // With u = v this is the cubic, as it is for the defaults.
            start[2] = (&start[0] + &start[1]) * Rational::ratio(3, 2);
        }
        self.scheme.admit(&start)?;
        let mut curve = Curve::blank(self.scheme.clone(), knots);
        curve.set_parameters(&[start.iter().map(T::nearest).collect()])?;
        curve.fences = curve.fences_around_points(self.bounds.clone())?;
        let mut work = Work::new(curve, Wanted::of(shapes), self.smoothness, is_set);
        work.plan(given, self.ends.as_ref())?;
        Ok(work)
    }
}
