//! Fitting: choosing slopes and parameters that keep the data's shape.

mod adjust;
mod extrema;
mod plan;
mod sweep;
mod system;

use std::fmt;
use std::ops::Range;

use knotary_algebra::Rational;

use crate::error::{Result, invalid};
use crate::knots::{Knots, Typed};
use crate::number::{all_true, is_finite};
use crate::scheme::SlopeUse;
use crate::shape::Wanted;
use crate::tension::EndBend;
use crate::{Curve, Error, Real, Scheme, Shape, slopes};
use plan::{Given, Pin};

/// After a change, the slopes are solved again this many knots to either side. The whole system is
/// solved once more at the end.
const WINDOW: usize = 6;

/// How many derivatives are continuous.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Smoothness {
    /// The curve is continuous.
    C0,
    /// So is its slope.
    C1,
    /// So is its second derivative: exactly in exact arithmetic, and otherwise up to rounding.
    C2,
}

impl fmt::Display for Smoothness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "C{}", *self as u8)
    }
}

/// The conditions at the first and last knot. An estimate that opposes a kept shape is limited.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ends {
    /// The slope of the cubic through the four nearest points. The default for C2.
    Cubic,
    /// The slope of the parabola through the three nearest points. The default for C1.
    Parabola,
    /// A second derivative of 0. Only for C2.
    Natural,
    /// The first and the last slope. One that is `None` is estimated.
    Slopes(Option<Rational>, Option<Rational>),
}

/// Why a curve is less smooth at one knot than elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// A level run ends here.
    Flat,
    /// A straight run of convex or concave data ends here.
    Straight,
    /// The data turn here, or touch 0.
    Extremum,
    /// No parameters were found that keep both the shape and the smoothness.
    Scheme,
}

/// A knot at which a fitted curve is less smooth than elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Joint {
    /// The knot, counted from 0.
    pub knot: usize,
    /// The smoothness there.
    pub smoothness: Smoothness,
    /// The reason.
    pub cause: Cause,
}

/// A fitted curve, and what holds for it besides its certified [`shapes`](Curve::shapes).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit<T = f64> {
    /// The curve.
    pub curve: Curve<T>,
    /// Its smoothness away from the `joints`. It is lower than asked if the slopes were given, or if
    /// the scheme has no C2 system.
    pub smoothness: Smoothness,
    /// The knots at which it is less smooth.
    pub joints: Vec<Joint>,
    /// Shapes of the data that the scheme could not keep. Empty if the shapes were asked for by name.
    pub lost: Vec<Shape>,
}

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
        Ok(plan::shapes_of(&mut knots, &given))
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
            Some(shapes) => plan::require(&mut knots, &given, shapes)?,
            None => plan::shapes_of(&mut knots, &given),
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

/// The curve with the slopes of its C2 system, if it has one and that has a solution.
pub(crate) fn solve_only<T: Real>(curve: Curve<T>, ends: &Ends) -> Result<Option<Curve<T>>> {
    let given = Given::at_ends(Some(ends), curve.x().len());
    let mut work = Work::new(curve, Wanted::default(), Smoothness::C2, Vec::new());
    work.plan(&given, Some(ends))?;
    if !work.is_coupled {
        return Ok(None);
    }
    work.solve(0..work.pins.len());
    let fit = work.finish(Vec::new(), Vec::new())?;
    Ok(fit.joints.is_empty().then_some(fit.curve))
}

/// A fit in progress.
struct Work<T> {
    curve: Curve<T>,
    wanted: Wanted,
    smoothness: Smoothness,
    /// Whether the slopes come from the C2 system.
    is_coupled: bool,
    /// Which parameters the caller chose.
    is_set: Vec<bool>,
    pins: Vec<Pin>,
    /// How often each interval has failed its test.
    failures: Vec<u8>,
    /// S″/2 at each extremum that is being made C2, and 0 elsewhere. Empty until there is one.
    targets: Vec<T>,
    /// The ends' second derivatives on each interval, for a scheme without closed forms.
    known_bends: Vec<Option<[EndBend<T>; 2]>>,
    /// Room for the tridiagonal solver.
    upper: Vec<T>,
}

impl<T: Real> Work<T> {
    fn new(curve: Curve<T>, wanted: Wanted, smoothness: Smoothness, is_set: Vec<bool>) -> Self {
        let most = match curve.scheme.slope_use() {
            SlopeUse::Loose => Smoothness::C0,
            _ if !curve.scheme.is_linear() => Smoothness::C1,
            _ => Smoothness::C2,
        };
        let count = curve.intervals();
        Self {
            wanted,
            smoothness: smoothness.max(Smoothness::C1).min(most),
            is_coupled: false,
            is_set,
            pins: vec![Pin::Free; count + 1],
            failures: vec![0; count],
            targets: Vec::new(),
            known_bends: if curve.is_quadratic {
                Vec::new()
            } else {
                vec![None; count]
            },
            upper: Vec::new(),
            curve,
        }
    }

    fn run(&mut self) -> Result<()> {
        if !self.is_coupled {
            return self.run_locally();
        }
        self.run_coupled()?;
        if self.aim_at_extrema() {
            self.run_coupled()?;
        }
        Ok(())
    }

    /// With every slope fixed, each interval settles its own parameters.
    fn run_locally(&mut self) -> Result<()> {
        let follows_recurrence =
            self.curve.scheme == Scheme::Liu && self.smoothness == Smoothness::C2;
        let mut i = self.sweep();
        while i < self.curve.intervals() {
            if follows_recurrence && i > 0 && self.follow_recurrence(i) {
                i += 1;
                continue;
            }
            match self.fault(i) {
                // The slope at its left knot has changed, which the interval before shares.
                Some(shape) if !self.settle(i) => {
                    i = self.relax(i, shape).map(|()| i.saturating_sub(1))?
                }
                _ => i += 1,
            }
        }
        Ok(())
    }

    /// Takes δ from Liu's recurrence if it is positive and keeps the shapes.
    fn follow_recurrence(&mut self, i: usize) -> bool {
        let (knots, before) = (&self.curve.knots, self.curve.columns[0].get(i - 1));
        let steps = [knots.step(i - 1), knots.step(i)];
        let next = slopes::liu_next(
            before,
            steps.each_ref(),
            [&knots.secants[i - 1], &knots.secants[i]],
        );
        next.is_some_and(|delta| self.attempt(i, 0, delta))
    }

    /// Solves, tests and adjusts until a solution of the whole system passes everywhere.
    ///
    /// This ends, because an interval that fails too often has its slopes fixed.
    fn run_coupled(&mut self) -> Result<()> {
        let all = 0..self.pins.len();
        let mut stale = vec![all.clone()];
        loop {
            let mut failed = Vec::new();
            for knots in &stale {
                self.solve(knots.clone());
                for i in knots.start.saturating_sub(1)..knots.end.min(all.end - 1) {
                    if !self.meet_targets(i) {
                        failed.push((i, None));
                    } else if let Some(shape) = self.fault(i) {
                        failed.push((i, Some(shape)));
                    }
                }
            }
            if failed.is_empty() && stale[0] == all {
                return Ok(());
            }
            stale.clear();
            for (i, shape) in failed {
                self.respond(i, shape)?;
                let window: Range<usize> = i.saturating_sub(WINDOW)..(i + 2 + WINDOW).min(all.end);
                match stale.last_mut() {
                    Some(last) if window.start <= last.end => last.end = window.end,
                    _ => stale.push(window),
                }
            }
            if stale.is_empty() {
                stale.push(all.clone());
            }
        }
    }

    /// Hands over the curve, with its measured smoothness.
    fn finish(mut self, shapes: Vec<Shape>, lost: Vec<Shape>) -> Result<Fit<T>> {
        let finite = |values: &[T]| all_true(values.iter().map(is_finite));
        if !finite(&self.curve.offsets)
            || !self.curve.columns.iter().all(|column| finite(&column.each))
        {
            return invalid("the slopes pass the range of floating point");
        }
        self.curve.reject_poles()?;
        self.targets = Vec::new();
        let joints = self.joints();
        (self.curve.kept, self.curve.shapes) = (self.wanted, shapes);
        Ok(Fit {
            curve: self.curve,
            smoothness: self.smoothness,
            joints,
            lost,
        })
    }

    /// The knots at which the curve is less smooth than elsewhere.
    fn joints(&mut self) -> Vec<Joint> {
        let mut joints = Vec::new();
        if self.smoothness != Smoothness::C2 && !self.pins.contains(&Pin::Corner) {
            return joints;
        }
        let mut before = self.end_values(0);
        for knot in 1..self.curve.intervals() {
            let pin = self.pins[knot];
            let mut smoothness = if pin == Pin::Corner {
                Smoothness::C0
            } else {
                self.smoothness
            };
            if self.smoothness == Smoothness::C2 {
                let after = self.end_values(knot);
                if !self.agree(knot, &before[1], &after[0]) {
                    smoothness = smoothness.min(Smoothness::C1);
                }
                before = after;
            }
            if smoothness < self.smoothness {
                joints.push(Joint {
                    knot,
                    smoothness,
                    cause: pin.cause(),
                });
            }
        }
        joints
    }
}
