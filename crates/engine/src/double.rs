//! A formula's value in `f64`, operation by operation as it is written.

use std::collections::{BTreeMap, HashMap};

use knotary_algebra::{Poly, RatFunc, Rational, UPoly, Var, budget};
use knotary_notation::{Expr, Function, Kind};

use crate::binder::infinite_side;
use crate::evaluate::{Env, Evaluator};
use crate::jet::Jet;

/// The highest order of derivative that is followed.
const MAX_ORDER: f64 = 12.0;

/// The positive nodes and the weights of Gauss's rule with 8 points, which is exact to degree 15.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_27),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_48),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_26),
];

/// Values for symbols, and the definitions found with them.
#[derive(Default)]
pub(crate) struct Frame<'a> {
    pub values: BTreeMap<Var, Jet>,
    /// The same values exactly, where they are known: polynomials for `root` come from them.
    pub exact: Option<&'a Env>,
    level: u32,
    known: HashMap<usize, Jet>,
}

impl Frame<'_> {
    fn with(&self, values: impl IntoIterator<Item = (Var, Jet)>) -> Frame<'static> {
        budget::spend(4 + self.values.len() as u64);
        let values = self.values.clone().into_iter().chain(values).collect();
        Frame {
            values,
            exact: None,
            level: self.level + 1,
            known: HashMap::new(),
        }
    }
}

impl Evaluator<'_> {
    /// `None` for what has no counterpart in `f64`.
    pub(crate) fn double(&mut self, expr: &Expr, frame: &mut Frame) -> Option<Jet> {
        budget::spend(1);
        Some(match &expr.kind {
            Kind::Number(digits) => Jet::Real(digits.parse().ok()?),
            Kind::Pi => Jet::Real(std::f64::consts::PI),
            Kind::Name(name) => match self.engine.scope.definitions.get_full(name) {
                None => frame.values.get(&self.engine.var(name)?)?.clone(),
                Some((index, ..)) if frame.known.contains_key(&index) => {
                    frame.known[&index].clone()
                }
                Some((index, _, definition)) => {
                    let value = self.double(definition, frame)?;
                    frame.known.insert(index, value.clone());
                    value
                }
            },
            Kind::Group(inner) => self.double(inner, frame)?,
            Kind::Sum(terms) => terms
                .iter()
                .try_fold(Jet::Real(0.0), |sum, (minus, term)| {
                    let term = self.double(term, frame)?;
                    Some(sum.plus(&if *minus { term.scaled(-1.0) } else { term }))
                })?,
            Kind::Product(factors) => {
                factors
                    .iter()
                    .try_fold(Jet::Real(1.0), |product, (divides, factor)| {
                        let factor = self.double(factor, frame)?;
                        Some(if *divides {
                            product.over(&factor)
                        } else {
                            product.times(&factor)
                        })
                    })?
            }
            Kind::Power(base, exponent) => {
                let (base, exponent) = (
                    self.double(base, frame)?,
                    self.double(exponent, frame)?.real(),
                );
                let order = (1..=12).find(|&n| (exponent * f64::from(n)).fract() == 0.0)?;
                let root = if order == 1 { base } else { base.root(order) };
                let power = root.powi((exponent.abs() * f64::from(order)) as u32);
                if exponent < 0.0 {
                    Jet::Real(1.0).over(&power)
                } else {
                    power
                }
            }
            Kind::Call(function, arguments) if function.binds(1, arguments.len()) => {
                self.double_binder(expr, *function, arguments, frame)?
            }
            Kind::Call(function, arguments) => {
                let mut values = arguments
                    .iter()
                    .map(|a| self.double(a, frame))
                    .collect::<Option<Vec<_>>>()?
                    .into_iter();
                let by_size = |a: &Jet, b: &Jet| a.real().total_cmp(&b.real());
                match function {
                    Function::Min => values.min_by(by_size)?,
                    Function::Max => values.max_by(by_size)?,
                    Function::Abs => values.next().map(|x| x.scaled(x.real().signum()))?,
                    Function::Sqrt => values.next()?.root(2),
                    Function::Cbrt => values.next()?.root(3),
                    Function::Exp => values.next()?.exp(),
                    Function::Sin => values.next()?.sin(),
                    Function::Cos => values.next()?.cos(),
                    Function::Atan => values.next()?.atan(),
                    _ => return None,
                }
            }
            _ => return None,
        })
    }

    fn double_binder(
        &mut self,
        whole: &Expr,
        function: Function,
        arguments: &[Expr],
        frame: &mut Frame,
    ) -> Option<Jet> {
        let (body, x, level) = (
            &arguments[0],
            self.engine.bound(&arguments[1]).ok()?,
            frame.level + 1,
        );
        let mut count = |this: &mut Self, at: usize| {
            let count = arguments
                .get(at)
                .map_or(Some(1.0), |a| Some(this.double(a, frame)?.real()))?;
            (0.0..=MAX_ORDER).contains(&count).then_some(count as usize)
        };
        Some(match function {
            Function::Diff => {
                let order = count(self, 2)?;
                let moved = frame
                    .values
                    .get(&x)
                    .unwrap_or(&Jet::Real(0.0))
                    .perturbed(level, order);
                let series = self.double(body, &mut frame.with([(x, moved)]))?;
                series
                    .coefficient(level, order)
                    .scaled((1..=order).product::<usize>() as f64)
            }
            Function::Bernstein => {
                let (n, k) = (count(self, 2)?, count(self, 3)?);
                // With x = t/(1 + t), it is the coefficient of t^k in (1 + t)^n e(x).
                let t = Jet::Real(0.0).perturbed(level, k);
                let shifted = t.plus(&Jet::Real(1.0));
                let series = self.double(body, &mut frame.with([(x, t.over(&shifted))]))?;
                series.times(&shifted.powi(n as u32)).coefficient(level, k)
            }
            Function::Subs => {
                let pair = |pair: &[Expr]| {
                    Some((
                        self.engine.bound(&pair[0]).ok()?,
                        self.double(&pair[1], frame)?,
                    ))
                };
                let values: Vec<_> = arguments[1..]
                    .chunks_exact(2)
                    .map(pair)
                    .collect::<Option<_>>()?;
                self.double(body, &mut frame.with(values))?
            }
            Function::Integrate => {
                let (a, b) = (
                    self.double(&arguments[2], frame)?,
                    self.double(&arguments[3], frame)?,
                );
                let (middle, half) = (a.plus(&b).scaled(0.5), b.plus(&a.scaled(-1.0)).scaled(0.5));
                let mut sum = Jet::Real(0.0);
                for (node, weight) in GAUSS
                    .into_iter()
                    .flat_map(|(node, weight)| [(node, weight), (-node, weight)])
                {
                    sum = sum.plus(
                        &self
                            .double(
                                body,
                                &mut frame.with([(x, middle.plus(&half.scaled(node)))]),
                            )?
                            .scaled(weight),
                    );
                }
                sum.times(&half)
            }
            _ => {
                let exact = frame.exact?;
                let numeric = (function != Function::Limit)
                    .then(|| self.by_roots(function, arguments, frame, exact))
                    .flatten();
                Jet::Real(numeric.or_else(|| {
                    let value = self.value(whole, exact).ok()?;
                    self.rounded(&value)
                })?)
            }
        })
    }

    /// The exact value of a constant, rounded.
    pub(crate) fn rounded(&self, value: &RatFunc) -> Option<f64> {
        match value.constant() {
            Some(exact) => Some(exact.to_f64()),
            None => Some(
                self.forms
                    .enclose_closely(value, 60)
                    .ok()?
                    .midpoint()
                    .to_f64(),
            ),
        }
    }

    /// A zero or an extreme value of a rational function, whose polynomials are solved in `f64`.
    fn by_roots(
        &mut self,
        function: Function,
        arguments: &[Expr],
        frame: &mut Frame,
        exact: &Env,
    ) -> Option<f64> {
        let ((value, _), x) = self.function_of(arguments, exact).ok()?;
        let mut end = |at: usize| match infinite_side(&arguments[at]) {
            Some(negative) => Some(if negative {
                f64::NEG_INFINITY
            } else {
                f64::INFINITY
            }),
            None => Some(self.double(&arguments[at], frame)?.real()),
        };
        let (a, b) = (end(2)?, end(3)?);
        let zeros = |value: &RatFunc| {
            Some(
                real_zeros(&coefficients(value.numerator(), x)?)
                    .into_iter()
                    .filter(|z| a < *z && *z < b),
            )
        };
        if function == Function::Root {
            return zeros(&value)?.next();
        }
        let (above, below) = value.fraction();
        let (above, below) = (coefficients(&above, x)?, coefficients(&below, x)?);
        let values = zeros(&value.derivative(x))?
            .chain([a, b])
            .map(|z| horner(&above, z) / horner(&below, z));
        values.reduce(if function == Function::Maximum {
            f64::max
        } else {
            f64::min
        })
    }
}

fn coefficients(poly: &Poly, x: Var) -> Option<Vec<f64>> {
    let rounded = |c: &knotary_algebra::Int| {
        Some(Rational::from(c.clone()).to_f64()).filter(|c| c.is_finite())
    };
    UPoly::from_poly(poly, x)?
        .coefficients()
        .iter()
        .map(rounded)
        .collect()
}

fn horner(coefficients: &[f64], x: f64) -> f64 {
    coefficients
        .iter()
        .rev()
        .fold(0.0, |value, c| value * x + c)
}

/// The zeros at which a polynomial changes sign, rising. Those of its derivative bracket them.
fn real_zeros(coefficients: &[f64]) -> Vec<f64> {
    budget::spend(10 * coefficients.len().pow(2) as u64);
    let Some((lead, _)) = coefficients
        .split_last()
        .filter(|parts| !parts.1.is_empty())
    else {
        return Vec::new();
    };
    if let [c, b, a] = *coefficients {
        return roots::find_roots_quadratic(a, b, c).as_ref().to_vec();
    }
    let bound = 1.0
        + coefficients
            .iter()
            .fold(0.0, |largest, c| (c / lead).abs().max(largest));
    let derivative: Vec<_> = coefficients
        .iter()
        .zip(0..)
        .skip(1)
        .map(|(c, k)| c * f64::from(k))
        .collect();
    let fence = [vec![-bound], real_zeros(&derivative), vec![bound]].concat();
    let polish = |pair: &[f64]| {
        roots::find_root_brent(
            pair[0],
            pair[1],
            |x| horner(coefficients, x),
            &mut LastPlace,
        )
        .ok()
    };
    fence.windows(2).filter_map(polish).collect()
}

/// Converges to the last place, whatever the scale.
struct LastPlace;

impl roots::Convergency<f64> for LastPlace {
    fn is_root_found(&mut self, y: f64) -> bool {
        y == 0.0
    }
    fn is_converged(&mut self, a: f64, b: f64) -> bool {
        (a - b).abs() <= 2.0 * f64::EPSILON * a.abs().max(b.abs())
    }
    fn is_iteration_limit_reached(&mut self, iteration: usize) -> bool {
        iteration >= 400
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zeros_agree_with_exact_isolation() {
        let mut random = fastrand::Rng::with_seed(5);
        for degree in (1..=7).cycle().take(140) {
            let integers: Vec<_> = (0..=degree)
                .map(|_| random.i64(1..1000) * if random.bool() { 1 } else { -1 })
                .collect();
            let exact = UPoly::from_i64(&integers).real_roots();
            let found = real_zeros(&integers.iter().map(|&c| c as f64).collect::<Vec<_>>());
            assert_eq!(found.len(), exact.len(), "{integers:?}");
            for (found, exact) in found.iter().zip(&exact) {
                // Random roots are well apart, so few digits are lost.
                assert!((found / exact.to_f64() - 1.0).abs() < 1e-12, "{integers:?}");
            }
        }
    }
}
