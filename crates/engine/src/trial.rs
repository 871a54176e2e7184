//! Holds a claim against the evaluator at a point: at a witness, and where proofs go wrong.

use indexmap::IndexSet;
use knotary_algebra::{Poly, RatFunc, Rational, UPoly, Var, budget};

use crate::evaluator::{Env, Evaluator};
use crate::exact::{Exact, Exactly};
use crate::example::Example;
use crate::goal::{Goal, Stated, Task, roundings};
use crate::need::general;
use crate::point::{Arithmetic, Found, Frame, Lack, Walk};

/// The most points at which a proof is tried, and the steps for all of them.
const MAX_POINTS: usize = 12;
const STEPS: u64 = 600_000;
/// The highest degree in which a delicate place is solved for.
const MAX_DEGREE: u32 = 4;

/// How a claim fares at a point.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    /// The point is outside the ranges, or an assumption is not true there.
    Outside,
    Conclusion(Found<bool>),
}

impl Evaluator<'_> {
    /// What the evaluator at a point makes of a claim. `point` gives each free symbol a constant.
    pub fn finding(&mut self, task: &Task, point: &Env) -> Finding {
        let reference = match task.goal {
            Goal::Ratio(.., Some(reference)) => self.point(reference),
            _ => Env::new(),
        };
        let sides = |this: &mut Self, point| -> Found<Vec<Exact>> {
            let (mut walk, frame) = this.walk(task, point);
            task.subjects()
                .into_iter()
                .map(|side| walk.number(side, &frame))
                .collect()
        };
        if !self.meets_premises(task, point) {
            return Finding::Outside;
        }
        let mut conclusion = || {
            if let Goal::Holds(_) | Goal::Within(..) = task.goal {
                let (mut walk, frame) = self.walk(task, point);
                return match task.goal {
                    Goal::Within(range, of) => walk
                        .number(of, &frame)
                        .and_then(|value| walk.is_within(&value, range, &frame)),
                    _ => walk.truth(task.subjects()[0], &frame),
                };
            }
            let here = sides(self, point)?;
            let [p, d] = [&here[0], &here[1]].map(Exact::form);
            let zeros = match task.goal {
                Goal::Rounds(printed, _) => {
                    let [rounded, cut] = roundings(printed, &d)?;
                    return Ok(self.truth(&rounded)? || self.truth(&cut)?);
                }
                Goal::Multiple(.., ratio) => vec![p - d * RatFunc::from(ratio.clone())],
                Goal::Ratio(.., None) => vec![p, d],
                Goal::Ratio(..) => {
                    let there = sides(self, &reference)?;
                    vec![p * there[1].form() - d * there[0].form()]
                }
                _ => vec![p - d],
            };
            let is_zero =
                |all, value| Ok(all && self.forms.sign(&self.forms.lower_powers(value))?.is_eq());
            zeros.into_iter().try_fold(true, is_zero)
        };
        Finding::Conclusion(conclusion())
    }

    /// Whether a point lies in the ranges, with every assumption true there.
    pub fn meets_premises(&mut self, task: &Task, point: &Env) -> bool {
        let symbols = &self.engine.scope.symbols;
        let (mut walk, frame) = self.walk(task, point);
        coordinates(point).all(|(var, value)| {
            walk.is_within(&value, &symbols[usize::from(var.0)], &frame) == Ok(true)
        }) && task
            .assume
            .iter()
            .all(|assumption| walk.truth(assumption, &frame) == Ok(true))
    }
}

impl<'e> Evaluator<'e> {
    pub fn walk<'a, 't>(
        &'a mut self,
        task: &Task<'t>,
        point: &'a Env,
    ) -> (
        Walk<'t, Exactly<'a, 'e>>,
        std::rc::Rc<Frame<'t, <Exactly<'a, 'e> as Arithmetic>::Number>>,
    )
    where
        'e: 't,
    {
        let engine = self.engine;
        let frame = Frame::new(engine, coordinates(point), task.with);
        (
            Walk::new(
                engine,
                Exactly {
                    evaluator: self,
                    point,
                },
            ),
            frame,
        )
    }

    /// A point at which the evaluator at a point contradicts a proof. It is sought from `start`, a
    /// point that meets the premises, by moving one symbol to an end of its range, to where a divisor,
    /// a test or an assumption is zero, and to either side of that.
    pub fn objection(&mut self, task: &Task, stated: &Stated, start: &Example) -> Option<Example> {
        let tried = budget::run_apart(STEPS, || {
            // A constant's roots and extrema are worth keeping.
            let mut trial = self.clone();
            let points = trial.delicate_points(task, stated, start);
            if !task.free.is_empty() {
                trial = Evaluator::new(self.engine);
            }
            let may_be_unreal = stated
                .gaps
                .iter()
                .any(|gap| gap.excused && Lack::from(gap.failure.clone()) == Lack::Unreal);
            points.into_iter().find(|example| {
                let point = trial.point(example);
                match trial.finding(task, &point) {
                    Finding::Conclusion(Ok(truth)) => !truth,
                    Finding::Conclusion(Err(Lack::Unreal)) => {
                        !may_be_unreal && stated.gaps.iter().all(|gap| !gap.excused)
                    }
                    _ => false,
                }
            })
        });
        tried.ok().flatten()
    }

    fn delicate_points(&mut self, task: &Task, stated: &Stated, start: &Example) -> Vec<Example> {
        let base: Vec<_> = start
            .iter()
            .map(|(var, value)| (*var, value.near()))
            .collect();
        // Each with whether the claim may change across it.
        let mut places: Vec<(RatFunc, bool)> = Vec::new();
        let guards: Vec<_> = self
            .guards
            .iter()
            .map(|guard| guard.value.clone())
            .collect();
        let conclusion = stated.conclusion.fails.leaves();
        let premises = stated.assumed.holds.leaves();
        let vars = conclusion
            .iter()
            .chain(&premises)
            .flat_map(|leaf| leaf.value.vars())
            .collect();
        let kinks = self
            .forms
            .atoms_in(vars)
            .into_iter()
            .filter_map(|var| self.forms.atom(var)?.branches());
        places.extend(
            guards
                .into_iter()
                .chain(kinks.map(|[test, ..]| test))
                .map(|value| (value, true)),
        );
        places.extend(
            stated
                .ranges
                .leaves()
                .into_iter()
                .chain(premises)
                .filter(|leaf| knotary_prove::Signs::ZERO.within(leaf.signs))
                .map(|leaf| (leaf.value.clone(), false)),
        );
        let (mut exact, mut beside) = (IndexSet::new(), IndexSet::new());
        for (value, has_sides) in places.iter().take(4 * MAX_POINTS) {
            let poly = value.numerator();
            if !poly.vars().iter().all(|var| task.free.contains(var)) {
                continue;
            }
            let in_range = |this: &mut Self, var: Var, x: &Rational| {
                this.within_own_range(var, &x.clone().into())
                    .is_ok_and(|range| this.truth(&range) == Ok(true))
            };
            for var in poly
                .vars()
                .into_iter()
                .rev()
                .filter(|var| poly.degree(*var) <= MAX_DEGREE)
            {
                let mut zeros = zeros(poly, var, &base);
                zeros.retain(|zero| in_range(self, var, zero));
                for zero in &zeros {
                    exact.insert((var, zero.clone()));
                    let sides = [-1, 1].map(|side| (var, zero + Rational::ratio(side, 64)));
                    beside.extend(sides.into_iter().filter(|_| *has_sides));
                }
                if !zeros.is_empty() {
                    break;
                }
            }
        }
        let moved = |(var, value): (Var, Rational)| -> Example {
            let own = |(other, old): &(Var, Rational)| {
                (
                    *other,
                    if *other == var {
                        value.clone()
                    } else {
                        old.clone()
                    }
                    .into(),
                )
            };
            base.iter().map(own).collect()
        };
        let moves = exact
            .into_iter()
            .chain(beside)
            .filter(|change| !base.contains(change));
        [start.clone()]
            .into_iter()
            .chain(moves.map(moved))
            .take(MAX_POINTS)
            .collect()
    }
}

fn coordinates(point: &Env) -> impl Iterator<Item = (Var, Exact)> {
    point
        .iter()
        .filter_map(|(var, value)| Some((*var, general(value).ok()?.into())))
}

/// The rational values of one symbol at which a polynomial is zero, with the others as in `base`.
fn zeros(poly: &Poly, var: Var, base: &[(Var, Rational)]) -> Vec<Rational> {
    let others = base.iter().filter(|other| other.0 != var);
    let line = others.fold(poly.clone(), |poly, (other, value)| poly.at(*other, value));
    let line = UPoly::from_poly(&line, var).filter(|_| !line.is_constant());
    let roots = line.map(|line| line.real_roots()).unwrap_or_default();
    roots
        .iter()
        .filter_map(|root| root.as_rational().cloned())
        .collect()
}
