//! Decides one question at a time.

mod abbreviate;
mod binder;
mod double;
mod evaluate;
mod failure;
mod float;
mod goal;
mod jet;
mod judge;
mod outline;
mod question;
mod range;
mod recital;
mod relation;
mod witness;

use std::sync::OnceLock;

use knotary_algebra::budget::{self, Exhausted};
use knotary_algebra::{Failure, Interval, RatFunc, Var};
use knotary_notation::Expr;

use evaluate::{Env, Evaluator, Known};
use float::FloatCheck;
use outline::Outline;
pub use question::{Decision, Verdict};
pub(crate) use question::{End, Form, Question, Range, Scope};

/// The steps that one claim may take, unless more are asked for: a second or two of work.
pub(crate) const DEFAULT_BUDGET: u64 = 60_000_000;

type Derivation = Result<Result<Known<RatFunc>, Failure>, Exhausted>;

/// Decides questions over one scope, from any number of threads.
pub(crate) struct Engine<'a> {
    scope: &'a Scope,
    budget: u64,
    outlines: Vec<Outline>,
    /// Each rational definition with all its symbols free, derived by whoever first needs it.
    shared: Vec<OnceLock<Derivation>>,
}

impl<'a> Engine<'a> {
    pub fn new(scope: &'a Scope, budget: u64) -> Self {
        let shared = scope.definitions.iter().map(|_| OnceLock::new()).collect();
        Self {
            scope,
            budget,
            outlines: outline::of_definitions(scope),
            shared,
        }
    }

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
            Ok(decision) => (decision, float::measure(evaluator, question)),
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

    fn limit_text(&self, limit: Exhausted) -> String {
        match limit {
            Exhausted::Steps => format!(
                "the limit of {} steps was reached; --budget raises it",
                self.budget
            ),
            other => other.to_string(),
        }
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

    /// A rational function of the scope's symbols, factored.
    pub fn show(&self, value: &RatFunc) -> String {
        value.display(&|var| self.name(var))
    }

    pub fn name(&self, var: Var) -> String {
        self.scope
            .symbols
            .get_index(var.0.into())
            .map_or_else(|| format!("σ{}", var.0), |symbol| symbol.0.clone())
    }

    fn var(&self, name: &str) -> Option<Var> {
        self.scope
            .symbols
            .get_index_of(name)
            .and_then(|index| index.try_into().ok())
            .map(Var)
    }
}
