//! What callers ask of the engine: a verdict, or a formula's value.

use knotary_algebra::budget::{self, Exhausted};
use knotary_algebra::{Failure, Interval, RatFunc};
use knotary_notation::Expr;

use crate::cross_check::{self, FloatCheck};
use crate::engine::Engine;
use crate::evaluate::{Env, Evaluator};
use crate::judge;
use crate::question::{Decision, Question, Verdict};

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
            Ok(decision) => (decision, cross_check::measure(evaluator, question)),
            Err(limit) => (self.stopped(limit), None),
        }
    }

    /// An evaluator that a limit has stopped must not be used again.
    fn decide_with(
        &self,
        evaluator: &mut Evaluator,
        question: &Question,
        explain: bool,
    ) -> Result<Decision, Exhausted> {
        budget::run_apart(self.budget, || judge::judge(evaluator, question, explain))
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
            let value = evaluator.value(expr, &env)?;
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
