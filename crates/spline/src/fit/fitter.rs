//! The options of a fit.

use knotary_algebra::Rational;

use super::given::{self, Given};
use super::work::Work;
use crate::error::{Result, invalid};
use crate::knots::{Knots, Typed};
use crate::shape::kinds::Wanted;
use crate::{Curve, Ends, Error, Fit, Real, Scheme, Shape, Smoothness};

/// Fits curves that keep the shape of their data.
///
/// By default it keeps every shape that the data have, with a C2 curve of
/// [`Scheme::AbbasMonotone`]. It starts from the cubic spline, doubles the tension on each interval
/// that fails a shape test, and solves again until all pass.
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

    /// Aims for C2, or else for C1 with arithmetic-mean slopes, which is local and faster.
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

    /// Fits the points. `x` must rise.
    pub fn fit<T: Real>(&self, x: Vec<T>, y: Vec<T>) -> Result<Fit<T>> {
        self.fit_knots(Knots::new(x, y, None, None)?)
    }

    /// Fits points given exactly, such as decimals from a file, in the arithmetic of `T`.
    ///
    /// Shapes are judged and certified on the points as given: (0.1, 0.3), (0.2, 0.6) and (0.3, 0.9)
    /// are collinear, though the nearest `f64` are not.
    pub fn fit_fractions<T: Real>(&self, x: Vec<Rational>, y: Vec<Rational>) -> Result<Fit<T>> {
        self.fit_knots(Knots::from_typed(Typed { x, y }, None)?)
    }

    /// The shapes that the points have, together with any slopes given: those kept by default.
    pub fn shapes_of(&self, x: Vec<Rational>, y: Vec<Rational>) -> Result<Vec<Shape>> {
        let mut knots = Knots::<Rational>::new(x, y, None, None)?;
        let given = self.given(knots.x.len())?;
        Ok(given::shapes_of(&mut knots, &given))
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
        let given = self.given(knots.x.len())?;
        let mut shapes = match &self.shapes {
            Some(shapes) => given::require(&mut knots, &given, shapes)?,
            None => given::shapes_of(&mut knots, &given),
        };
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
        let start: Vec<T> = start.iter().map(T::nearest).collect();

        let mut lost = Vec::new();
        loop {
            let mut curve = Curve::blank(self.scheme.clone(), knots);
            curve.set_parameters(std::slice::from_ref(&start))?;
            let mut work = Work::new(curve, Wanted::of(&shapes), self.smoothness, is_set.clone());
            work.plan(&given, self.ends.as_ref())?;
            match work.run() {
                Ok(()) => return work.finish(shapes, lost),
                Err(Error::ShapeLost { shape, .. }) if self.shapes.is_none() => {
                    lost.extend(shapes.extract_if(.., |kept| kept.order() == shape.order()));
                    knots = work.curve.knots;
                }
                Err(error) => return Err(error),
            }
        }
    }
}
