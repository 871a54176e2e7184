//! The points at which edits are tried, and the values of names there.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::HashMap;

use knotary_algebra::{Poly, RatFunc, Rational, Var, budget};
use knotary_engine::build::{rational, subs};
use knotary_engine::point::{Arithmetic, Found, Frame, Lack, Walk};
use knotary_engine::{End, Engine};
use knotary_notation::{Expr, Function, Kind};

use crate::case::Case;
use crate::scalar::{Residue, Scalar};

/// Edits are looked up by the first point, and confirmed at the others.
pub(crate) const POINTS: usize = 3;
/// A value at each point.
pub(crate) type Values<F> = [F; POINTS];

/// The precision asked of the engine for an `f64`.
const BITS: u32 = 70;
/// The steps that one value of one formula may take.
const STEPS: u64 = 200_000;

/// Evaluates what the search treats as leaves: numbers, names and calculus.
pub(crate) struct Sampler<'a, F> {
    evaluate: Evaluate<'a, F>,
    known: RefCell<HashMap<String, Option<Values<F>>>>,
}

type Evaluate<'a, F> = Box<dyn Fn(&Expr) -> Option<Values<F>> + 'a>;

pub(crate) fn at_each_point<T: Copy>(value: impl Fn(usize) -> Option<T>) -> Option<[T; POINTS]> {
    Some([value(0)?, value(1)?, value(2)?])
}

impl<'a, F: Scalar> Sampler<'a, F> {
    pub(crate) fn new(evaluate: impl Fn(&Expr) -> Option<Values<F>> + 'a) -> Self {
        Self {
            evaluate: Box::new(evaluate),
            known: RefCell::default(),
        }
    }

    /// The values of a part of a written tree.
    pub(crate) fn values(&self, expr: &Expr) -> Option<Values<F>> {
        let key = match &expr.kind {
            Kind::Number(text) | Kind::Name(text) => text,
            _ => &expr.to_string(),
        };
        if let Some(known) = self.known.borrow().get(key) {
            return *known;
        }
        let values = match &expr.kind {
            Kind::Number(digits) => digits
                .parse()
                .ok()
                .and_then(|value| F::exact(&value))
                .map(|value| [value; POINTS]),
            _ => (self.evaluate)(expr),
        };
        self.known.borrow_mut().insert(key.clone(), values);
        values
    }
}

/// Residues, for the evaluator at a point. They have no order, and no roots that it could use.
struct Modular;

impl Arithmetic for Modular {
    /// `None` for a fraction whose denominator the prime divides.
    type Number = Option<Residue>;

    fn rational(&mut self, value: &Rational) -> Self::Number {
        Residue::exact(value)
    }

    fn pi(&mut self) -> Found<Self::Number> {
        Err(Lack::Unreal)
    }

    fn add(&mut self, a: &Self::Number, b: &Self::Number) -> Self::Number {
        Some((*a)?.plus((*b)?))
    }

    fn negate(&mut self, a: &Self::Number) -> Self::Number {
        a.map(Residue::negated)
    }

    fn multiply(&mut self, a: &Self::Number, b: &Self::Number) -> Self::Number {
        Some((*a)?.times((*b)?))
    }

    fn divide(&mut self, a: &Self::Number, b: &Self::Number) -> Found<Self::Number> {
        let quotient = a.zip(*b).and_then(|(a, b)| a.over(b));
        quotient.map(Some).ok_or(Lack::Division)
    }

    fn sign(&mut self, _: &Self::Number) -> Found<Ordering> {
        Lack::unknown("a residue has no sign")
    }

    fn fraction(&mut self, a: &Self::Number) -> Option<Rational> {
        (*a)?.as_whole().map(|whole| Rational::ratio(whole, 1))
    }

    fn root(&mut self, a: &Self::Number, order: u32) -> Found<Self::Number> {
        if order == 1 {
            Ok(*a)
        } else {
            Err(Lack::Unreal)
        }
    }

    fn elementary(&mut self, _: Function, _: &Self::Number) -> Found<Self::Number> {
        Err(Lack::Unreal)
    }

    fn by_algebra(&mut self, _: &Expr) -> Found<Self::Number> {
        Lack::unknown("this needs a whole function")
    }
}

/// A symbol's value at each point.
fn coordinates(var: Var) -> Values<Residue> {
    let mut random = fastrand::Rng::with_seed(var.0.into());
    [(); POINTS].map(|()| Residue::whole(random.i64(..)))
}

/// The values of a tree of the core at random residues, if it is a rational function.
pub(crate) fn residues(case: &Case, expr: &Expr) -> Option<Values<Residue>> {
    case.reader.with_engine(expr, |engine, scope| {
        let walked = at_each_point(|point| {
            let vars = (0..scope.symbols.len() as u16).map(Var);
            let work = || {
                let frame = Frame::new(
                    engine,
                    vars.map(|var| (var, Some(coordinates(var)[point]))),
                    case.with,
                );
                Walk::new(engine, Modular).number(expr, &frame).ok()?
            };
            budget::run_apart(STEPS, work).ok()?
        });
        walked.or_else(|| {
            let function = case
                .reader
                .derive(expr, |engine| engine.rational_function(expr, case.with))?;
            at_each_point(|point| residue_of(&function, point))
        })
    })
}

fn residue_of(function: &RatFunc, point: usize) -> Option<Residue> {
    let value = |poly: &Poly| {
        poly.terms()
            .iter()
            .try_fold(Residue::ZERO, |sum, (monomial, coefficient)| {
                let coefficient = Residue::exact(&coefficient.clone().into())?;
                let term = monomial
                    .powers()
                    .try_fold(coefficient, |term, (var, exponent)| {
                        Some(term.times(coordinates(var)[point].raised(exponent.into())))
                    })?;
                Some(sum.plus(term))
            })
    };
    let above = Residue::exact(function.scale())?.times(value(function.numerator())?);
    function
        .denominator()
        .iter()
        .try_fold(above, |all, (factor, power)| {
            all.over(value(factor)?.raised((*power).into()))
        })
}

/// Values for all symbols at each point, for formulas that are no rational functions.
pub(crate) struct Settings([Vec<(String, Expr)>; POINTS]);

/// A seeded number in the middle of a range.
fn draw(
    engine: &Engine,
    ends: [&Option<End>; 2],
    random: &mut fastrand::Rng,
    seed: u64,
) -> Option<Rational> {
    let end = |end: &Option<End>| match end {
        Some(end) => engine
            .enclose(&end.value, &[], BITS)
            .ok()
            .map(|value| Some(value.midpoint().to_f64())),
        None => Some(None),
    };
    let share = 0.1 + 0.8 * random.f64();
    let value = match (end(ends[0])?, end(ends[1])?) {
        (Some(lower), Some(upper)) => lower + share * (upper - lower),
        (Some(lower), None) => lower + 3.0 * share,
        (None, Some(upper)) => upper - 3.0 * share,
        (None, None) if seed == 0 || random.bool() => 3.0 * share,
        (None, None) => -3.0 * share,
    };
    Rational::from_f64(value)?.to_decimal(7).parse().ok()
}

impl Settings {
    /// Random points of the symbols' ranges, which meet the assumptions if such are easily found.
    pub fn new(case: &Case, symbols: &[&str], seed: u64) -> Option<Self> {
        let (engine, scope) = (case.reader.engine, case.reader.scope);
        let mut random = fastrand::Rng::with_seed(seed);
        let mut points = [(); POINTS].map(|()| Vec::new());
        for symbol in symbols {
            let range = &scope.symbols[*symbol];
            for point in &mut points {
                let value = draw(engine, [&range.lower, &range.upper], &mut random, seed)?;
                point.push(((*symbol).to_owned(), rational(&value)));
            }
        }
        if !case.question.assume.is_empty() {
            for (point, met) in points
                .iter_mut()
                .zip(engine.points(case.question, POINTS, seed))
            {
                for (symbol, value) in point {
                    let given = met.iter().find(|(var, _)| engine.name(*var) == *symbol);
                    *value = given.map_or(value.clone(), |(_, given)| rational(given));
                }
            }
        }
        Some(Self(points.map(|point| {
            let replaced = case
                .with
                .iter()
                .map(|(symbol, value)| (symbol.clone(), subs(value.clone(), &point)));
            let mut with: Vec<_> = replaced.collect();
            with.extend(
                point
                    .into_iter()
                    .filter(|(symbol, _)| case.with.iter().all(|(other, _)| other != symbol)),
            );
            with
        })))
    }

    /// The values of a tree of the core.
    pub fn values(&self, case: &Case, expr: &Expr) -> Option<Values<f64>> {
        let at = |point: usize| {
            let enclosure = case
                .reader
                .derive(expr, |engine| engine.enclose(expr, &self.0[point], BITS))?;
            f64::exact(&enclosure.midpoint())
        };
        match self.0[0] == self.0[1] {
            true => Some([at(0)?; POINTS]),
            false => at_each_point(at),
        }
    }
}
