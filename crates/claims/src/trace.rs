//! Curves as points to draw.

use std::cmp::Ordering;

use knotary_algebra::{RatFunc, Rational, UPoly, Var};
use knotary_engine::Verdict;
use knotary_engine::build::{self, With, subs};
use knotary_notation::{Expr, Names, Relation};

use crate::claim::{Shape, Statement};
use crate::context::{Context, SchemeError};
use crate::outcome::Outcome;
use crate::paper::{Figure, Paper};

/// Points on a whole curve, and the fewest on one piece.
const SAMPLES: usize = 240;
const FEWEST: usize = 24;

/// A point to draw.
pub type Point = (f64, f64);

/// A curve, or one of its derivatives, ready to draw.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trace {
    /// Its name in a legend.
    pub label: String,
    /// Points along it, from left to right.
    pub points: Vec<Point>,
    /// The data that it interpolates. Empty for a derivative.
    pub data: Vec<Point>,
    /// The shape that it should have.
    pub shape: Option<Shape>,
    /// The stretches on which it lacks that shape. Their ends are found exactly, not by sampling.
    pub violations: Vec<Vec<Point>>,
    /// The point at which a counterexample shows a claim to fail.
    pub witness: Option<Point>,
}

impl Paper {
    /// The curves of one of the [`figures`](Self::figures).
    ///
    /// # Errors
    /// If a curve cannot be solved, or a parameter has no value.
    pub fn traces(&self, figure: &Figure) -> Result<Vec<Trace>, SchemeError> {
        self.compute(|context| {
            figure
                .curves
                .iter()
                .map(|name| curve(context, name, &[], figure.derivative, figure.shape))
                .collect()
        })
    }

    /// The curve on which a claim of this paper fails: the claim's own, or the scheme's piece at the
    /// counterexample. `None` unless a refuted claim about shape, or a relation, has such a curve.
    pub fn counterexample_trace(&self, outcome: &Outcome) -> Option<Trace> {
        let (claim, found) = (&outcome.claim, &outcome.decision.counterexample);
        let shape = match claim.statement {
            _ if outcome.decision.verdict != Verdict::Refuted => return None,
            Statement::Shape(shape) => Some(shape),
            Statement::Holds(_) => None,
            _ => return None,
        };
        let scheme = self.scheme.as_ref()?;
        let traced = self.compute(|context| {
            let read = |(name, value): &(String, String)| {
                Some((name.clone(), Names::new().formula(value).ok()?.value))
            };
            let mut values: With = found
                .iter()
                .map(read)
                .collect::<Option<_>>()
                .ok_or("no exact witness")?;
            let mut own = claim.replacements();
            let mut place = None;
            for list in [&mut values, &mut own] {
                place = list
                    .iter()
                    .position(|(name, _)| *name == scheme.variable)
                    .map(|k| list.remove(k).1)
                    .or(place.take());
            }
            if let Some(name) = &claim.curve {
                // Assumptions may confine the claim to a stretch, so only a witness is marked then.
                let whole = claim.assume.is_empty() && claim.only.is_none();
                let spline = context.spline(name)?;
                if !own.is_empty() || (shape.is_none() && spline.intervals() > 1) {
                    return Err(String::new());
                }
                let mut trace = curve(context, name, &values, 0, shape.filter(|_| whole))?;
                if let Some(place) = place.filter(|_| spline.intervals() == 1) {
                    let piece = Piece::new(
                        context,
                        spline.piece(),
                        &[spline.on(0), values],
                        [trace.data[0].0, trace.data[1].0],
                    )?;
                    let share = near(context, &subs(scheme.share(place), &spline.on(0)))?;
                    trace.witness = Some(piece.point(&piece.derivative(0), share.to_f64())?);
                }
                return Ok(trace);
            }
            if claim.table.is_some()
                || !scheme
                    .values
                    .iter()
                    .any(|name| values.iter().any(|value| value.0 == *name))
            {
                return Err(String::new());
            }
            // A step or a value that the witness leaves out has no bearing on the claim.
            let spare = scheme
                .step_symbol()
                .map(|name| (name.clone(), Expr::integer(1)));
            let zeros = scheme
                .values
                .iter()
                .chain(&scheme.knot)
                .map(|name| (name.clone(), Expr::integer(0)));
            let spare: With = spare.into_iter().chain(zeros).collect();
            let layers = [own, values, spare];
            let step = replaced(scheme.step(), &layers);
            let piece = Piece::new(
                context,
                scheme.piece(),
                &layers,
                [0.0, near(context, &step)?.to_f64()],
            )?;
            let mut trace = Trace {
                label: "the counterexample".to_owned(),
                shape,
                ..Trace::default()
            };
            piece.add_to(&mut trace, 0, SAMPLES)?;
            trace.data = vec![trace.points[0], trace.points[trace.points.len() - 1]];
            trace.witness = place
                .map(|place| near(context, &replaced(scheme.share(place), &layers)))
                .map(|share| piece.point(&piece.derivative(0), share?.to_f64()))
                .transpose()?;
            Ok(trace)
        });
        traced.ok()
    }
}

fn curve(
    context: &Context,
    name: &str,
    free: &[(String, Expr)],
    order: u32,
    shape: Option<Shape>,
) -> Result<Trace, String> {
    let spline = context.spline(name)?;
    let floats = |values: &[Expr]| {
        values
            .iter()
            .map(|value| Ok(near(context, value)?.to_f64()))
            .collect::<Result<Vec<f64>, String>>()
    };
    let (x, y) = (floats(&spline.curve.x)?, floats(&spline.curve.y)?);
    let mut trace = Trace {
        label: spline.curve.label.clone(),
        shape,
        ..Trace::default()
    };
    for k in 0..spline.intervals() {
        let share = (x[k + 1] - x[k]) / (x[x.len() - 1] - x[0]);
        let piece = Piece::new(
            context,
            spline.piece(),
            &[spline.on(k), free.to_vec()],
            [x[k], x[k + 1]],
        );
        let samples = ((share * SAMPLES as f64) as usize).clamp(FEWEST, SAMPLES);
        piece
            .and_then(|piece| piece.add_to(&mut trace, order, samples))
            .map_err(|why| format!("the curve {name} cannot be drawn: {why}"))?;
    }
    if order == 0 {
        trace.data = x.into_iter().zip(y).collect();
    }
    Ok(trace)
}

/// A constant: exactly if it is rational, and otherwise far more closely than can be drawn.
fn near(context: &Context, expr: &Expr) -> Result<Rational, String> {
    context.rational(expr).or_else(|_| {
        Ok(context
            .engine
            .enclose(expr, &[], 80)?
            .rounded(72)
            .lower()
            .clone())
    })
}

fn replaced(expr: Expr, layers: &[With]) -> Expr {
    layers.iter().fold(expr, |inner, with| subs(inner, with))
}

/// One piece, in the share of its interval alone, for which the scheme's variable stands.
struct Piece<'a, 'p> {
    context: &'a Context<'p>,
    formula: Formula,
    variable: (&'a str, Var),
    ends: [f64; 2],
}

enum Formula {
    Rational(RatFunc),
    /// Such as an exponential, which is drawn by enclosures and has no shape marked.
    Other(Expr),
}

impl<'a, 'p> Piece<'a, 'p> {
    /// `layers` replace symbols one after another.
    fn new(
        context: &'a Context<'p>,
        piece: Expr,
        layers: &[With],
        ends: [f64; 2],
    ) -> Result<Self, String> {
        let scheme = context.scheme()?;
        let (name, piece) = (scheme.variable.as_str(), scheme.by_share(piece));
        let var = context.var(name);
        let number = |(symbol, _): &(String, Expr)| {
            let value = near(context, &replaced(Expr::name(symbol), layers)).ok()?;
            Some((symbol.clone(), build::rational(&value)))
        };
        let mut with: With = layers.iter().flatten().filter_map(number).collect();
        with.sort_by(|a, b| a.0.cmp(&b.0));
        with.dedup_by(|a, b| a.0 == b.0);
        let formula = match context.engine.rational_function(&piece, &with) {
            Ok(function) => match function.vars().into_iter().find(|other| *other != var) {
                Some(free) => {
                    return Err(format!("{} has no value", context.engine.name(free)));
                }
                None => Formula::Rational(function),
            },
            Err(_) => Formula::Other(subs(piece, &with)),
        };
        Ok(Self {
            context,
            formula,
            variable: (name, var),
            ends,
        })
    }

    /// The derivative by the scheme's variable, with its order.
    fn derivative(&self, order: u32) -> (Formula, u32) {
        let formula = match &self.formula {
            Formula::Rational(function) => Formula::Rational(
                (0..order).fold(function.clone(), |f, _| f.derivative(self.variable.1)),
            ),
            Formula::Other(expr) => Formula::Other(build::derivative(
                expr.clone(),
                self.variable.0,
                &Expr::integer(1),
                order,
            )),
        };
        (formula, order)
    }

    fn point(&self, (formula, order): &(Formula, u32), theta: f64) -> Result<Point, String> {
        let exact = Rational::from_f64(theta).ok_or("a place is not finite")?;
        let value = match formula {
            Formula::Rational(function) => function
                .evaluate(&|_| exact.clone())
                .map_or(f64::NAN, |value| value.to_f64()),
            Formula::Other(expr) => near(
                self.context,
                &subs(
                    expr.clone(),
                    &[(self.variable.0.to_owned(), build::rational(&exact))],
                ),
            )?
            .to_f64(),
        };
        let step = self.ends[1] - self.ends[0];
        Ok((
            self.ends[0] + theta * step,
            (0..*order).fold(value, |value, _| value / step),
        ))
    }

    fn add_to(&self, trace: &mut Trace, order: u32, samples: usize) -> Result<(), String> {
        let drawn = self.derivative(order);
        let stretch = |[from, to]: [f64; 2], count: usize| -> Result<Vec<Point>, String> {
            // Closer together near the ends, where a rational piece turns fastest.
            let eased =
                |k: usize| (k * k * (3 * count - 2 * k)) as f64 / (count * count * count) as f64;
            (0..=count)
                .map(|k| self.point(&drawn, from + (to - from) * eased(k)))
                .collect()
        };
        trace.points.extend(stretch([0.0, 1.0], samples)?);
        for ends in trace
            .shape
            .map(|shape| self.violations(shape))
            .unwrap_or_default()
        {
            let points = stretch(ends, FEWEST)?;
            match trace.violations.last_mut() {
                Some(last)
                    if last
                        .last()
                        .is_some_and(|end| (end.0 - points[0].0).abs() <= 1e-12 * end.0.abs()) =>
                {
                    last.extend(points)
                }
                _ => trace.violations.push(points),
            }
        }
        Ok(())
    }

    /// The stretches of the variable on which the shape's derivative has the wrong sign.
    fn violations(&self, shape: Shape) -> Vec<[f64; 2]> {
        let (order, relation) = shape.condition();
        let Formula::Rational(function) = self.derivative(order).0 else {
            return Vec::new();
        };
        let (zero, one) = (Rational::from(0), Rational::from(1));
        let factors = std::iter::once(function.numerator())
            .chain(function.denominator().iter().map(|factor| &factor.0));
        let roots = factors
            .filter_map(|poly| UPoly::from_poly(poly, self.variable.1))
            .flat_map(|poly| poly.real_roots());
        let mut cuts: Vec<Rational> = roots
            .map(|root| root.enclose(70).midpoint())
            .filter(|cut| zero < *cut && *cut < one)
            .collect();
        cuts.extend([zero, one]);
        cuts.sort();
        let is_wrong = |sign: Ordering| match relation {
            Relation::Greater => sign.is_le(),
            Relation::Less => sign.is_ge(),
            Relation::LessOrEqual => sign.is_gt(),
            _ => sign.is_lt(),
        };
        let fails = |pair: &&[Rational]| {
            function
                .evaluate(&|_| pair[0].midpoint(&pair[1]))
                .is_some_and(|value| is_wrong(value.sign()))
        };
        cuts.windows(2)
            .filter(fails)
            .map(|pair| [pair[0].to_f64(), pair[1].to_f64()])
            .collect()
    }
}
