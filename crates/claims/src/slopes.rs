//! Finds the slopes of a curve.

use std::cmp::Ordering;

use knotary_algebra::{Rational, Var};
use knotary_engine::build::{self, minus, over, plus, times};
use knotary_notation::Expr;

use crate::context::Context;
use crate::curve::{Curve, Slopes, Spline};
use crate::scheme::Scheme;

/// The second derivative at one end of a piece: `constant + weights · (the piece's two slopes)`.
pub(crate) struct Bend {
    pub constant: Rational,
    pub weights: [Rational; 2],
}

impl<'a> Context<'a> {
    pub fn spline(&self, name: &str) -> Result<&Spline<'a>, String> {
        let (index, _, curve) = self
            .paper
            .curves
            .get_full(name)
            .ok_or_else(|| format!("there is no curve {name}"))?;
        let solved = self.splines[index]
            .get_or_init(|| self.bounded(|| Spline::new(self, self.scheme()?, curve)));
        solved
            .as_ref()
            .map_err(|why| format!("on the curve {name}, {why}"))
    }
}

impl<'a> Spline<'a> {
    pub fn new(context: &Context, scheme: &'a Scheme, curve: &'a Curve) -> Result<Self, String> {
        context.check_rising(&curve.x)?;
        let mut spline = Self {
            curve,
            scheme,
            slopes: Vec::new(),
        };
        let knots = 0..curve.x.len();
        let last = curve.x.len() - 1;
        spline.slopes = match &curve.slopes {
            Slopes::Free => Vec::new(),
            Slopes::Given(slopes) => slopes.clone(),
            Slopes::Forward => knots.map(|k| curve.chord(k.min(last - 1))).collect(),
            Slopes::Mean => knots.map(|k| spline.mean(k)).collect(),
            Slopes::LimitedMean => knots
                .map(|k| spline.limited_mean(context, k))
                .collect::<Result<_, _>>()?,
            Slopes::C2 => spline
                .solve_c2(context)?
                .iter()
                .map(build::rational)
                .collect(),
        };
        if let Some([left, right]) = &curve.ends {
            spline.slopes[0] = left.clone();
            spline.slopes[last] = right.clone();
        }
        Ok(spline)
    }

    /// The three-point formula, in the order of operations in which papers print it.
    fn mean(&self, knot: usize) -> Expr {
        let (curve, last) = (self.curve, self.intervals());
        let span = |a: usize, b: usize| plus(curve.step(a), curve.step(b));
        let at_end = |near: usize, far: usize| {
            let change = times(minus(curve.chord(near), curve.chord(far)), curve.step(near));
            plus(curve.chord(near), over(change, span(near, far)))
        };
        match knot {
            _ if last == 1 => curve.chord(0),
            0 => at_end(0, 1),
            k if k == last => at_end(k - 1, k - 2),
            k => over(
                plus(
                    times(curve.step(k), curve.chord(k - 1)),
                    times(curve.step(k - 1), curve.chord(k)),
                ),
                span(k, k - 1),
            ),
        }
    }

    fn limited_mean(&self, context: &Context, knot: usize) -> Result<Expr, String> {
        let mean = self.mean(knot);
        let before = context.sign(&self.curve.chord(knot.max(1) - 1))?;
        let after = context.sign(&self.curve.chord(knot.min(self.intervals() - 1)))?;
        let is_end = knot == 0 || knot == self.intervals();
        let is_zero = before == Ordering::Equal
            || after == Ordering::Equal
            || (is_end && context.sign(&mean)? != before);
        Ok(if is_zero { Expr::integer(0) } else { mean })
    }

    /// The second derivative at the two ends of a piece, as linear functions of its slopes.
    pub fn bends(&self, context: &Context, interval: usize) -> Result<[Bend; 2], String> {
        let names = self
            .scheme
            .slopes
            .as_ref()
            .ok_or("the C2 system needs a scheme that takes both slopes")?;
        let vars = names.each_ref().map(|name| context.var(name));
        let mut with = self.on(interval);
        with.retain(|(name, _)| !names.contains(name));
        let bend = |end: i64| {
            let at_end = self
                .scheme
                .at_share(self.derivative(interval, 2), &end.into());
            let function = context
                .engine
                .rational_function(&at_end, &with)
                .map_err(|why| format!("the C2 system needs rational data: {why}"))?;
            let weight = |var: Var| function.derivative(var).constant().cloned();
            let is_closed = function.vars().iter().all(|var| vars.contains(var));
            match (
                is_closed,
                weight(vars[0]),
                weight(vars[1]),
                function.evaluate(&|_| Rational::from(0)),
            ) {
                (true, Some(left), Some(right), Some(constant)) => Ok(Bend {
                    constant,
                    weights: [left, right],
                }),
                (false, ..) => Err("the C2 system needs a value for every parameter".to_owned()),
                _ => Err("the C2 system is not linear in the slopes".to_owned()),
            }
        };
        Ok([bend(0)?, bend(1)?])
    }

    /// Solves the tridiagonal system that the definition gives, exactly.
    fn solve_c2(&self, context: &Context) -> Result<Vec<Rational>, String> {
        let [first, last] = self
            .curve
            .ends
            .as_ref()
            .ok_or("the C2 system needs end slopes")?;
        let bends: Vec<[Bend; 2]> = (0..self.intervals())
            .map(|k| self.bends(context, k))
            .collect::<Result<_, _>>()?;
        // Each slope is `offset - factor * (the next slope)`.
        let mut steps = vec![(context.rational(first)?, Rational::from(0))];
        for pair in bends.windows(2) {
            let (left, right) = (&pair[0][1], &pair[1][0]);
            let (offset, factor) = &steps[steps.len() - 1];
            let pivot = &left.weights[1] - &right.weights[0] - &left.weights[0] * factor;
            if pivot.is_zero() {
                return Err("the C2 system has a zero pivot".to_owned());
            }
            let rest = &right.constant - &left.constant - &left.weights[0] * offset;
            steps.push((rest / &pivot, -&right.weights[1] / &pivot));
        }
        let mut slopes = vec![context.rational(last)?];
        for (offset, factor) in steps.iter().rev() {
            slopes.push(offset - factor * &slopes[slopes.len() - 1]);
        }
        slopes.reverse();
        Ok(slopes)
    }
}
