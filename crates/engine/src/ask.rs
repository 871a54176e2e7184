//! What callers ask of the engine: a verdict, or a formula's value.

use std::borrow::Cow;

use knotary_algebra::budget::{self, Exhausted};
use knotary_algebra::{Failure, Forms, Interval, RatFunc, Rational, Var};
use knotary_notation::Expr;
use knotary_prove::{Logic, Negate};

use crate::cross_check::{self, FloatCheck};
use crate::double::Double;
use crate::engine::Engine;
use crate::evaluator::{Env, Evaluator};
use crate::goal::Task;
use crate::judge;
use crate::point::{Frame, Lack, Walk};
use crate::question::{Decision, Form, Question, Verdict};
use crate::search::Search;
use crate::witness::point_in_ranges;

/// The points that are drawn for each one that is asked for.
const DRAWS: usize = 40;

impl Engine<'_> {
    /// The verdict, with its argument if `explain` is set.
    pub fn decide(&self, question: &Question, explain: bool) -> Decision {
        self.decide_with(&mut Evaluator::new(self), question, explain)
            .unwrap_or_else(|limit| self.stopped(limit))
    }

    /// The verdict, and how the claim fares in `f64`.
    pub fn decide_and_measure(
        &self,
        question: &Question,
        explain: bool,
    ) -> (Decision, Option<FloatCheck>) {
        let mut evaluator = Evaluator::new(self);
        match self.decide_with(&mut evaluator, question, explain) {
            Ok(decision) => (
                decision,
                cross_check::measure(evaluator, &self.as_meant(question)),
            ),
            Err(limit) => (self.stopped(limit), None),
        }
    }

    /// The question with `assume` and `with` put inside the binders that they can only be meant for.
    pub fn as_meant<'q>(&self, question: &'q Question) -> Cow<'q, Question> {
        match budget::run_apart(self.budget, || self.joined(question)) {
            Ok(Ok(Some(joined))) if joined.is_meant => Cow::Owned(joined.question),
            _ => Cow::Borrowed(question),
        }
    }

    /// Whether the claim is shown to leave out no value of a symbol while it keeps others: no divisor
    /// of its conclusion that depends on the symbol is zero where the premises are met.
    pub fn is_whole_along(&self, question: &Question, symbol: &str) -> bool {
        let work = || {
            let mut evaluator = Evaluator::new(self);
            let task = Task::new(self, question).ok()?;
            let stated = evaluator.state(&task, &Env::new()).ok()?;
            let along = task
                .after_with(self, &self.var(symbol).into_iter().collect())
                .ok()?;
            let (moving, fixed): (Vec<_>, Vec<_>) = stated.gaps[stated.assumed_gaps..]
                .iter()
                .filter(|gap| gap.excused)
                .partition(|gap| along.iter().any(|var| evaluator.moves(&gap.at, *var)));
            let given = [stated.ranges.clone(), stated.assumed.holds.clone()];
            let given = Logic::and(
                given
                    .into_iter()
                    .chain(fixed.iter().map(|gap| gap.at.negated())),
            );
            Some(moving.iter().all(|gap| {
                // Most denominators keep their sign without the assumptions, which is quicker to show.
                evaluator.is_outside_ranges(gap)
                    || matches!(
                        evaluator.search(&Logic::and([given.clone(), gap.at.clone()])),
                        Ok(Search::Impossible(_))
                    )
            }))
        };
        budget::run_apart(self.budget, work) == Ok(Some(true))
    }

    /// Up to `count` seeded points that meet the ranges and the assumptions of a question.
    pub fn points(
        &self,
        question: &Question,
        count: usize,
        seed: u64,
    ) -> Vec<Vec<(Var, Rational)>> {
        let mut points = Vec::new();
        let _ = budget::run_apart(self.budget, || {
            let (mut evaluator, mut random) =
                (Evaluator::new(self), fastrand::Rng::with_seed(seed));
            let task = Task::new(self, question).ok()?;
            for draw in 0..count * DRAWS {
                let reach = if draw < count { 2 } else { 1 << (draw % 8) };
                let mut size =
                    |random: &mut fastrand::Rng| Rational::ratio(random.i64(1..1009 * reach), 1009);
                let example = point_in_ranges(&mut evaluator, &task, &mut random, &mut size)?;
                let point = evaluator.point(&example);
                if evaluator.meets_premises(&task, &point) {
                    points.push(
                        example
                            .iter()
                            .filter_map(|(var, x)| Some((*var, x.as_rational()?.clone())))
                            .collect(),
                    );
                }
                (points.len() < count).then_some(())?;
            }
            Some(())
        });
        points
    }

    /// What the evaluator at a point makes of a relation, with numbers for all its free symbols.
    /// `None` if it finds no truth value.
    pub fn truth_at(&self, relation: &Expr, with: &[(String, Expr)]) -> Option<bool> {
        let question = Question {
            form: Form::Holds(relation.clone()),
            with: with.to_vec(),
            assume: Vec::new(),
        };
        let work = || {
            let (task, point) = (Task::new(self, &question).ok()?, Env::new());
            let mut evaluator = Evaluator::new(self);
            let (mut walk, frame) = evaluator.walk(&task, &point);
            walk.truth(relation, &frame).ok()
        };
        budget::run_apart(self.budget, work).ok().flatten()
    }

    /// A constant evaluated from left to right in double precision, by operations that give the same
    /// bits on every machine.
    pub fn in_f64(&self, expr: &Expr) -> Result<f64, String> {
        self.free_symbols(expr).map_err(|why| why.to_string())?;
        let value = Walk::new(self, Double::Portable).number(expr, &Frame::new(self, [], &[]));
        value.map_err(|lack| match lack {
            Lack::Unknown(why) => why,
            _ => "it has no value".into(),
        })
    }

    /// An evaluator that a limit has stopped must not be used again.
    fn decide_with(
        &self,
        evaluator: &mut Evaluator,
        question: &Question,
        explain: bool,
    ) -> Result<Decision, Exhausted> {
        let run = |evaluator: &mut Evaluator, question| {
            budget::run_apart(self.budget, || judge::judge(evaluator, question, explain))
        };
        let joined = match budget::run_apart(self.budget, || self.joined(question))? {
            Ok(Some(joined)) => joined,
            Ok(None) => return run(evaluator, question),
            Err(why) => return Ok(Decision::new(Verdict::Undecided, why.to_string())),
        };
        let [apart, together] = [question, &joined.question].map(|question| {
            run(&mut Evaluator::new(self), question).unwrap_or_else(|limit| self.stopped(limit))
        });
        Ok(joined.settle(apart, together))
    }

    fn stopped(&self, limit: Exhausted) -> Decision {
        Decision::new(Verdict::Undecided, self.limit_text(limit))
    }

    /// Evaluates a formula within a budget of its own, and hands the result to `finish`.
    fn with_value<T>(
        &self,
        expr: &Expr,
        with: &[(String, Expr)],
        finish: impl FnOnce(&Evaluator, RatFunc) -> Result<T, Failure>,
    ) -> Result<T, String> {
        let work = || {
            let mut evaluator = Evaluator::new(self);
            let used = self.free_symbols(expr)?;
            let env = evaluator.replacements(with, &used, &Env::new())?;
            let value = evaluator.general_value(expr, &env)?;
            finish(&evaluator, value)
        };
        budget::run_apart(self.budget, work)
            .map_err(|limit| self.limit_text(limit))?
            .map_err(|why| why.to_string())
    }

    /// A formula as a rational function of the scope's symbols.
    pub fn rational_function(
        &self,
        expr: &Expr,
        with: &[(String, Expr)],
    ) -> Result<RatFunc, String> {
        self.with_value(expr, with, |evaluator, value| {
            match evaluator.forms.atoms_in(value.vars()).is_empty() {
                true => Ok(value),
                false => Err(Failure::Unsupported("it is not a rational function".into())),
            }
        })
    }

    /// Formulas as closed forms over one family of atoms.
    pub fn closed_forms(&self, formulas: &[Expr]) -> Result<(Forms, Vec<RatFunc>), String> {
        let work = || {
            let mut evaluator = Evaluator::new(self);
            let value = |expr| {
                self.free_symbols(expr)
                    .and_then(|_| evaluator.general_value(expr, &Env::new()))
            };
            let values = formulas.iter().map(value).collect::<Result<_, _>>();
            values.map(|values| (evaluator.forms, values))
        };
        budget::run_apart(self.budget, work)
            .map_err(|limit| self.limit_text(limit))?
            .map_err(|why| why.to_string())
    }

    /// An enclosure of a constant, whose width is at most 2^-`bits` of its value.
    pub fn enclose(
        &self,
        expr: &Expr,
        with: &[(String, Expr)],
        bits: u32,
    ) -> Result<Interval, String> {
        self.with_value(expr, with, |evaluator, value| match value.constant() {
            Some(exact) => Ok(exact.clone().into()),
            None => evaluator.forms.enclose_closely(&value, bits),
        })
    }
}
