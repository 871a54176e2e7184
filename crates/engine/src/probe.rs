//! A claim in `f64`, for searches and pictures that evaluate it at many points. It decides nothing.

use knotary_algebra::{Atom, Poly, RatFunc, Rational, Var, budget};
use knotary_prove::{Logic, Signs};

use crate::engine::Engine;
use crate::evaluator::{Env, Evaluator};
use crate::goal::Task;
use crate::question::Question;
use crate::statement::Statement;

/// A sum this small against its terms is taken for zero.
const NOISE: f64 = 1e-13;

/// Each term's coefficient, and its variables with their powers.
struct Sum(Vec<(f64, Vec<(usize, i32)>)>);

/// A number, times powers of sums.
struct Quotient(f64, Vec<(Sum, i32)>);

type Test = Logic<(Quotient, Signs)>;

/// A question that has been made ready for evaluation at points.
pub struct Probe {
    /// The symbols that a point must give, each with the ends of its range.
    pub symbols: Vec<(Var, [f64; 2])>,
    atoms: Vec<(Var, Atom, Vec<Quotient>)>,
    constants: Vec<(Var, f64)>,
    width: usize,
    premises: Test,
    holds: Test,
    fails: Test,
}

impl Quotient {
    fn new(value: &RatFunc) -> Self {
        let sum = |poly: &Poly| {
            let terms = poly.terms().iter().map(|(monomial, c)| {
                let powers = monomial
                    .powers()
                    .map(|(var, k)| (usize::from(var.0), k as i32));
                (Rational::from(c.clone()).to_f64(), powers.collect())
            });
            Sum(terms.collect())
        };
        let below = value
            .denominator()
            .iter()
            .map(|(factor, k)| (sum(factor), -(*k as i32)));
        Self(
            value.scale().to_f64(),
            below.chain([(sum(value.numerator()), 1)]).collect(),
        )
    }

    fn at(&self, x: &[f64]) -> f64 {
        let factor = |(sum, power): &(Sum, i32)| {
            let (mut total, mut size) = (0.0, 0.0);
            for (c, powers) in &sum.0 {
                let term = powers.iter().fold(*c, |term, &(at, k)| {
                    (0..k).fold(term, |term, _| term * x[at])
                });
                (total, size) = (total + term, size + f64::abs(term));
            }
            let total = if f64::abs(total) <= NOISE * size {
                0.0
            } else {
                total
            };
            (0..power.abs()).fold(1.0, |product, _| {
                if *power < 0 {
                    product / total
                } else {
                    product * total
                }
            })
        };
        self.1.iter().map(factor).product::<f64>() * self.0
    }
}

fn passes(test: &Test, x: &[f64]) -> bool {
    match test {
        Logic::Leaf((value, signs)) => {
            let value = Some(value.at(x)).filter(|value| value.is_finite());
            value
                .and_then(|value| value.partial_cmp(&0.0))
                .is_some_and(|sign| Signs::from(sign).within(*signs))
        }
        Logic::And(parts) => parts.iter().all(|part| passes(part, x)),
        Logic::Or(parts) => parts.iter().any(|part| passes(part, x)),
        Logic::Forall(..) | Logic::Exists(..) => false,
    }
}

impl Probe {
    /// The truth of the conclusion at a point, which has a place for each declared symbol. `None` if the
    /// point does not meet the premises, or the conclusion has no value there.
    pub fn truth(&self, point: &[f64]) -> Option<bool> {
        let mut x = std::borrow::Cow::Borrowed(point);
        if self.width > point.len() {
            let x = x.to_mut();
            x.resize(self.width, f64::NAN);
            self.constants
                .iter()
                .for_each(|(var, value)| x[usize::from(var.0)] = *value);
            for (var, atom, arguments) in &self.atoms {
                let a = arguments[0].at(x);
                x[usize::from(var.0)] = match atom {
                    _ if !a.is_finite() => f64::NAN,
                    Atom::Radical(2, _) => a.sqrt(),
                    Atom::Radical(order, _) => a.abs().powf(1.0 / f64::from(*order)).copysign(a),
                    Atom::Abs(_) => a.abs(),
                    Atom::Max(..) => a.max(arguments[1].at(x)),
                    Atom::Min(..) => a.min(arguments[1].at(x)),
                    Atom::Exp(_) => a.exp(),
                    Atom::Log(_) => a.ln(),
                    Atom::Sin(_) => a.sin(),
                    Atom::Cos(_) => a.cos(),
                    Atom::Atan(_) => a.atan(),
                    _ => f64::NAN,
                };
            }
        }
        passes(&self.premises, &x).then_some(())?;
        if passes(&self.fails, &x) {
            Some(false)
        } else {
            passes(&self.holds, &x).then_some(true)
        }
    }
}

impl Engine<'_> {
    /// `None` if a quantifier other than an outermost `forall` is in the way.
    pub fn probe(&self, question: &Question) -> Option<Probe> {
        let work = || {
            let (mut evaluator, task) = (Evaluator::new(self), Task::new(self, question).ok()?);
            let stated = evaluator.state(&task, &Env::new()).ok()?;
            let premises = Logic::and([stated.ranges, stated.assumed.holds]);
            let parts = [premises, stated.conclusion.holds, stated.conclusion.fails];
            parts
                .iter()
                .all(|part| part.bound_vars().is_empty())
                .then_some(())?;
            let vars = parts
                .iter()
                .flat_map(Statement::leaves)
                .flat_map(|leaf| leaf.value.vars());
            let (mut atoms, mut constants, mut width) = (Vec::new(), Vec::new(), 0);
            for var in evaluator.forms.atoms_in(vars.collect()) {
                let (own, atom) = (RatFunc::var(var), evaluator.forms.atom(var)?);
                width = usize::from(var.0) + 1;
                match evaluator.is_constant(&own) {
                    true => constants.push((var, evaluator.rounded(&own)?)),
                    false => atoms.push((
                        var,
                        atom.clone(),
                        atom.arguments().into_iter().map(Quotient::new).collect(),
                    )),
                }
            }
            let mut symbols = Vec::new();
            for &var in &task.free {
                let (range, mut ends) = (
                    &self.scope.symbols[usize::from(var.0)],
                    [f64::NEG_INFINITY, f64::INFINITY],
                );
                for (end, own) in ends.iter_mut().zip([&range.lower, &range.upper]) {
                    if let Some(own) = own {
                        let value = evaluator.general_value(&own.value, &Env::new()).ok()?;
                        *end = evaluator.rounded(&value)?;
                    }
                }
                symbols.push((var, ends));
            }
            let [premises, holds, fails] = parts.map(|part| {
                part.map(&mut |leaf| Logic::Leaf((Quotient::new(&leaf.value), leaf.signs)))
            });
            Some(Probe {
                symbols,
                atoms,
                constants,
                width,
                premises,
                holds,
                fails,
            })
        };
        budget::run_apart(self.budget, work).ok().flatten()
    }
}
