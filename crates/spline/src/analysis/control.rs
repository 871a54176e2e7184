//! Local control: choosing a parameter so that a piece meets a condition at one point.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Bound::{self, Excluded, Included, Unbounded};

use knotary_algebra::{Algebraic, Interval, Poly, RatFunc, Rational, UPoly, Var};

use crate::error::{Result, invalid};
use crate::number::signs::{between, gaps, roots_within};
use crate::schemes::piece::evaluate;
use crate::{Field, Parameter, Piece, Scheme, Span, slopes};

/// What a curve is to do at a point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Target {
    /// Take this value.
    Value(Rational),
    /// Have this slope.
    Slope(Rational),
    /// Change between convex and concave. A second derivative that only touches 0 does not count.
    Inflection,
    /// Have a positive second derivative.
    Convex,
    /// Have a negative second derivative.
    Concave,
}

impl Target {
    /// The order of the derivative that the target is about.
    pub fn order(&self) -> u32 {
        match self {
            Self::Value(_) => 0,
            Self::Slope(_) => 1,
            Self::Inflection | Self::Convex | Self::Concave => 2,
        }
    }

    /// The number that this derivative is compared with, and how it must compare.
    pub fn comparison(&self) -> (Rational, Ordering) {
        match self {
            Self::Value(level) | Self::Slope(level) => (level.clone(), Ordering::Equal),
            Self::Inflection => (Rational::ZERO, Ordering::Equal),
            Self::Convex => (Rational::ZERO, Ordering::Greater),
            Self::Concave => (Rational::ZERO, Ordering::Less),
        }
    }
}

/// An interval of real numbers with exact ends, or a single number.
#[derive(Clone, Debug, PartialEq)]
pub struct Stretch {
    /// The lower end.
    pub from: Bound<Algebraic>,
    /// The upper end.
    pub to: Bound<Algebraic>,
}

fn end(bound: &Bound<Algebraic>) -> Option<&Algebraic> {
    match bound {
        Included(value) | Excluded(value) => Some(value),
        Unbounded => None,
    }
}

impl Stretch {
    fn point(value: Algebraic) -> Self {
        Self {
            from: Included(value.clone()),
            to: Included(value),
        }
    }

    fn open(from: Option<Algebraic>, to: Option<Algebraic>) -> Self {
        Self {
            from: from.map_or(Unbounded, Excluded),
            to: to.map_or(Unbounded, Excluded),
        }
    }

    /// The number, if there is only one.
    pub fn single(&self) -> Option<&Algebraic> {
        end(&self.from).filter(|from| Some(*from) == end(&self.to))
    }

    /// A member: the only one, or else a simple fraction inside.
    pub fn example(&self) -> Algebraic {
        self.single()
            .cloned()
            .unwrap_or_else(|| between(end(&self.from), end(&self.to)).into())
    }

    /// This in interval notation, with each number written by `number`.
    pub fn display(&self, number: impl Fn(&Algebraic) -> String) -> String {
        if let Some(value) = self.single() {
            return number(value);
        }
        let open = if matches!(self.from, Included(_)) {
            '['
        } else {
            '('
        };
        let close = if matches!(self.to, Included(_)) {
            ']'
        } else {
            ')'
        };
        let (from, to) = (
            end(&self.from).map_or("-inf".into(), &number),
            end(&self.to).map_or("inf".into(), &number),
        );
        format!("{open}{from}, {to}{close}")
    }
}

impl fmt::Display for Stretch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.display(Algebraic::to_string))
    }
}

/// The same set as rising stretches that do not touch.
fn union(mut stretches: Vec<Stretch>) -> Vec<Stretch> {
    let lower = |s: &Stretch| (end(&s.from).cloned(), matches!(s.from, Excluded(_)));
    let upper = |s: &Stretch| {
        (
            s.to == Unbounded,
            end(&s.to).cloned(),
            matches!(s.to, Included(_)),
        )
    };
    stretches.sort_by_cached_key(lower);
    let mut merged: Vec<Stretch> = Vec::new();
    for next in stretches {
        let touches = |last: &Stretch| match (&last.to, &next.from) {
            (Excluded(a), Excluded(b)) => b < a,
            (a, b) => end(a).zip(end(b)).is_none_or(|(a, b)| b <= a),
        };
        match merged.last_mut() {
            Some(last) if touches(last) => {
                if upper(&next) > upper(last) {
                    last.to = next.to;
                }
            }
            _ => merged.push(next),
        }
    }
    merged
}

/// A point of one interval at which a scheme is to be controlled. All answers are exact.
///
/// In the formulas that it returns, parameter k is `Var(k)`.
///
/// ```
/// use knotary_spline::{Control, Rational, Scheme, Span, Target};
///
/// let n = Rational::from;
/// let span = Span { step: n(1), values: [n(3), n(6)], slopes: [n(-1), n(2)] };
/// let control = Control::new(&Scheme::Karim, &span, &Rational::ratio(1, 2))?;
/// // With α = 2 and β = 1, and γ free:
/// let parameters = [Some(n(2)), Some(n(1)), None];
/// assert_eq!(control.reach(0, &parameters)?[0].to_string(), "[4, 9/2)");
/// let target = Target::Value(Rational::ratio(17, 4));
/// assert_eq!(control.solve(&target, &parameters)?[0].to_string(), "7");
/// # Ok::<(), knotary_spline::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Control {
    scheme: Scheme,
    span: Span<Rational>,
    theta: Rational,
    liu_u: Option<Rational>,
}

impl Control {
    /// Control at the local coordinate `theta`, from 0 to 1, of an interval.
    pub fn new(scheme: &Scheme, span: &Span<Rational>, theta: &Rational) -> Result<Self> {
        if span.step.sign().is_le() || theta.sign().is_lt() || *theta > Rational::from(1) {
            return invalid("the point to control must lie in an interval of positive length");
        }
        Ok(Self {
            scheme: scheme.clone(),
            span: span.clone(),
            theta: theta.clone(),
            liu_u: None,
        })
    }

    /// For [`Scheme::Liu`] on the first interval: holds the coefficient U fixed, in place of the
    /// left slope, which then changes with δ. Other schemes ignore it.
    #[must_use]
    pub fn with_liu_u(self, u: Rational) -> Self {
        Self {
            liu_u: (self.scheme == Scheme::Liu).then_some(u),
            ..self
        }
    }

    /// The piece, with a variable for each parameter that is `None`.
    pub fn piece(&self, parameters: &[Option<Rational>]) -> Result<Piece<RatFunc>> {
        let mut filled = self.scheme.defaults();
        filled.resize(parameters.len(), Rational::ZERO);
        filled
            .iter_mut()
            .zip(parameters)
            .for_each(|(slot, value)| *slot = value.clone().unwrap_or(slot.clone()));
        self.scheme.admit(&filled)?;
        let symbol = |(k, value): (u16, &Option<Rational>)| {
            value
                .as_ref()
                .map_or(RatFunc::var(Var(k)), RatFunc::nearest)
        };
        let parameters: Vec<_> = (0..).zip(parameters).map(symbol).collect();
        let piece = self.piece_with(&parameters);
        if evaluate(&piece.denominator, &RatFunc::nearest(&self.theta)).is_zero() {
            return invalid("with these data and parameters the denominator vanishes at the point");
        }
        Ok(piece)
    }

    fn piece_with<T: Field>(&self, parameters: &[T]) -> Piece<T> {
        let mut span = self.span.map(T::nearest);
        if let Some(u) = &self.liu_u {
            span.slopes[0] =
                slopes::liu_first(&T::nearest(u), &parameters[0], &span.step, &span.values[0]);
        }
        self.scheme.piece(&span, parameters)
    }

    /// The derivative of the given order at the point, as a function of the parameters that are
    /// `None`.
    pub fn formula(&self, order: u32, parameters: &[Option<Rational>]) -> Result<RatFunc> {
        Ok(self
            .piece(parameters)?
            .derivative(&RatFunc::nearest(&self.theta), order))
    }

    /// All values of the one parameter that is `None` with which the target is met. Those with
    /// which the denominator vanishes anywhere on the interval give no curve, and are left out.
    pub fn solve(&self, target: &Target, parameters: &[Option<Rational>]) -> Result<Vec<Stretch>> {
        let (var, _) = self.unknown(parameters)?;
        let (level, wanted) = target.comparison();
        let (above, below) = univariate(
            &(self.formula(target.order(), parameters)? - RatFunc::from(level)),
            var,
        );
        let mut higher = Vec::new();
        if *target == Target::Inflection {
            if self.theta.is_zero() || self.theta == Rational::from(1) {
                return invalid("an inflection can be placed only strictly between two knots");
            }
            // The second derivative changes sign if the first one above it that is not 0 is odd. Its
            // numerator's degree bounds how far that can be.
            let bend = self.piece(parameters)?.derivative_numerator(2);
            let bend = Piece {
                step: RatFunc::int(1),
                numerator: bend,
                denominator: vec![RatFunc::int(1)],
            };
            let theta = RatFunc::nearest(&self.theta);
            higher.extend(
                (1..bend.numerator.len() as u32)
                    .map(|k| univariate(&bend.derivative(&theta, k), var).0),
            );
        }
        let meets = |value: &Algebraic| {
            let (top, bottom) = (value.sign_of(&above), value.sign_of(&below));
            let turns = || {
                higher
                    .iter()
                    .position(|poly| value.sign_of(poly).is_ne())
                    .is_some_and(|k| k % 2 == 0)
            };
            bottom.is_ne()
                && (if bottom.is_lt() { top.reverse() } else { top }) == wanted
                && (*target != Target::Inflection || turns())
        };
        let mut cuts = vec![&below, &above];
        if vanishes(&above) {
            cuts.extend(higher.iter().find(|poly| !vanishes(poly)));
        }
        let mut cells = self.sound_cells(parameters, &cuts)?;
        cells.retain(|cell| meets(&cell.example()));
        Ok(union(cells))
    }

    /// All values that the derivative of the given order takes at the point, as the one parameter
    /// that is `None` runs through its range, less the values that give the piece a pole.
    pub fn reach(&self, order: u32, parameters: &[Option<Rational>]) -> Result<Vec<Stretch>> {
        let (var, _) = self.unknown(parameters)?;
        let function = self.formula(order, parameters)?;
        if let Some(value) = function.constant() {
            let cells = self.sound_cells(parameters, &[])?;
            let point = cells.first().map(|_| Stretch::point(value.clone().into()));
            return Ok(point.into_iter().collect());
        }
        let (above, below) = univariate(&function, var);
        let slope = function.derivative(var);
        let limit = |end: Option<&Algebraic>| match end {
            Some(x) => image(&above, &below, x),
            None if above.degree() > below.degree() => None,
            None if above.degree() < below.degree() => Some(Rational::ZERO.into()),
            None => Some(
                Rational::new(
                    above.coefficients()[above.degree()].clone(),
                    below.coefficients()[below.degree()].clone(),
                )
                .into(),
            ),
        };
        let mut images = Vec::new();
        for cell in self.sound_cells(parameters, &[&below, &univariate(&slope, var).0])? {
            let (from, to) = (end(&cell.from), end(&cell.to));
            if cell.single().is_some() {
                images.extend(limit(from).map(Stretch::point));
                continue;
            }
            let inside = between(from, to);
            let rises = slope
                .evaluate(&|_| inside.clone())
                .is_some_and(|slope| slope.sign().is_gt());
            images.push(if rises {
                Stretch::open(limit(from), limit(to))
            } else {
                Stretch::open(limit(to), limit(from))
            });
        }
        Ok(union(images))
    }

    fn unknown(&self, parameters: &[Option<Rational>]) -> Result<(Var, &Parameter)> {
        let mut free = (0..)
            .zip(self.scheme.parameters())
            .zip(parameters)
            .filter(|(_, value)| value.is_none());
        match (free.next(), free.next()) {
            (Some(((k, parameter), _)), None) => Ok((Var(k), parameter)),
            _ => invalid("exactly one parameter must be left free"),
        }
    }

    /// The [`cells`] of the free parameter's range on which the piece has no pole.
    ///
    /// A zero of the denominator enters or leaves the interval only through one of its ends, or where
    /// it meets another zero. So the range is also cut where that happens.
    fn sound_cells(
        &self,
        parameters: &[Option<Rational>],
        cuts: &[&UPoly],
    ) -> Result<Vec<Stretch>> {
        let (var, parameter) = self.unknown(parameters)?;
        if !matches!(self.scheme, Scheme::Custom(_)) {
            return Ok(cells(parameter, cuts));
        }
        let theta = Var(var.0 + 1);
        let below = evaluate(&self.piece(parameters)?.denominator, &RatFunc::var(theta));
        let factors = below.numerator().factor().1;
        let below = factors
            .iter()
            .fold(Poly::from(1), |all, (factor, _)| all * factor);
        let mut critical = vec![below.at(theta, &0.into()), below.at(theta, &1.into())];
        if below.degree(theta) > 1 {
            critical.push(below.resultant(&below.derivative(theta), theta));
        }
        let critical: Vec<_> = critical
            .iter()
            .filter_map(|poly| UPoly::from_poly(poly, var))
            .collect();
        let cuts: Vec<_> = critical.iter().chain(cuts.iter().copied()).collect();
        let has_pole = |value: &Algebraic| match value.as_rational() {
            Some(value) => {
                let fill = |given: &Option<Rational>| given.as_ref().unwrap_or(value).clone();
                self.piece_with(&parameters.iter().map(fill).collect::<Vec<_>>())
                    .has_pole()
            }
            None => may_vanish(&below, [var, theta], value),
        };
        let mut cells = cells(parameter, &cuts);
        cells.retain(|cell| !has_pole(&cell.example()));
        Ok(cells)
    }
}

/// Whether `poly`, with an irrational `value` for `var`, has a zero in `theta` from 0 to 1. A value
/// within about 2⁻²⁵⁶ of 0 counts as a zero.
fn may_vanish(poly: &Poly, [var, theta]: [Var; 2], value: &Algebraic) -> bool {
    let eliminated = if poly.contains(var) {
        value.polynomial().to_poly(var).resultant(poly, var)
    } else {
        poly.clone()
    };
    let mut places = [0, 1]
        .map(|end| Algebraic::from(Rational::from(end)))
        .to_vec();
    if let Some(zeros) = UPoly::from_poly(&eliminated, theta).filter(|poly| !vanishes(poly)) {
        places.extend(roots_within(&zeros, Some(&0.into()), Some(&1.into())));
    }
    places.iter().any(|place| {
        let near = |which: Var| if which == var { value } else { place }.enclose(256);
        Interval::of_poly(poly, &near, 512)
            .sign()
            .is_none_or(Ordering::is_eq)
    })
}

fn vanishes(poly: &UPoly) -> bool {
    poly.coefficients().is_empty()
}

fn univariate(function: &RatFunc, var: Var) -> (UPoly, UPoly) {
    let (above, below) = function.fraction();
    let convert = |poly: &Poly| UPoly::from_poly(poly, var).expect("one parameter is free");
    (convert(&above), convert(&below))
}

/// A parameter's range, cut into points and open intervals at the roots of some polynomials.
fn cells(parameter: &Parameter, polys: &[&UPoly]) -> Vec<Stretch> {
    let x = Var(0);
    let product = polys
        .iter()
        .filter(|poly| !vanishes(poly))
        .fold(Poly::from(1), |all, poly| all * poly.to_poly(x));
    let product = UPoly::from_poly(&product, x).expect("one variable");
    let mut cells = Vec::new();
    for bound in [&parameter.range.0, &parameter.range.1] {
        if let Included(value) = bound {
            cells.push(Stretch::point(value.clone().into()));
        }
    }
    let [from, to] = parameter.ends();
    if from.is_none() || from != to {
        for (k, gap) in gaps(&product, from, to).into_iter().enumerate() {
            cells.extend(gap.from.clone().filter(|_| k > 0).map(Stretch::point));
            cells.push(Stretch::open(gap.from, gap.to));
        }
    }
    cells
}

/// `above / below` at `x`, unless that is a pole. The two have no common root.
fn image(above: &UPoly, below: &UPoly, x: &Algebraic) -> Option<Algebraic> {
    let (var, y) = (Var(0), Var(1));
    if x.sign_of(below).is_eq() {
        return None;
    }
    let (above, below) = (above.to_poly(var), below.to_poly(var));
    if let Some(x) = x.as_rational() {
        return Some((above.evaluate(&|_| x.clone()) / below.evaluate(&|_| x.clone())).into());
    }
    let relation = x
        .polynomial()
        .to_poly(var)
        .resultant(&(&above - &below * Poly::var(y)), var);
    let mut candidates = UPoly::from_poly(&relation, y)
        .expect("the variable is eliminated")
        .real_roots();
    let mut bits = 32;
    while candidates.len() > 1 {
        let at = |poly: &Poly| Interval::of_poly(poly, &|_| x.enclose(bits), 2 * bits);
        if let Some(inverse) = at(&below).recip() {
            let value = at(&above) * inverse;
            candidates.retain(|c| {
                *c >= value.lower().clone().into() && *c <= value.upper().clone().into()
            });
        }
        bits *= 2;
    }
    candidates.pop()
}
