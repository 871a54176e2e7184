//! A paper with its engine, for exact work on it.

use std::cmp::Ordering;
use std::sync::OnceLock;

use knotary_algebra::{Rational, Var, budget};
use knotary_engine::build::minus;
use knotary_engine::{DEFAULT_BUDGET, Engine};
use knotary_notation::Expr;

use crate::curve::Spline;
use crate::paper::Paper;
use crate::scheme::Scheme;

/// Why a claim file's scheme cannot be run, or a figure drawn. It names the file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
#[error("{file}: {cause}")]
pub struct SchemeError {
    file: String,
    cause: String,
}

impl Paper {
    /// Runs bounded exact work on a deep stack.
    pub(crate) fn compute<T: Send>(
        &self,
        work: impl FnOnce(&Context) -> Result<T, String> + Send,
    ) -> Result<T, SchemeError> {
        crate::pool::install(|| {
            let context = Context::new(self, DEFAULT_BUDGET);
            context
                .bounded(|| work(&context))
                .map_err(|cause| SchemeError {
                    file: self.name.clone(),
                    cause,
                })
        })
    }
}

/// A paper with its engine, and the curves that have been solved so far.
pub(crate) struct Context<'a> {
    pub paper: &'a Paper,
    pub engine: Engine<'a>,
    budget: u64,
    pub splines: Vec<OnceLock<Result<Spline<'a>, String>>>,
    pub spline_scheme: OnceLock<Result<knotary_spline::Scheme, String>>,
}

impl<'a> Context<'a> {
    pub fn new(paper: &'a Paper, budget: u64) -> Self {
        Self::of(paper, Engine::new(&paper.scope, budget), budget)
    }

    /// The same paper, with an engine for which some of its definitions have been changed.
    pub fn with_engine<'b>(&self, engine: Engine<'b>) -> Context<'b>
    where
        'a: 'b,
    {
        Context::of(self.paper, engine, self.budget)
    }

    fn of(paper: &'a Paper, engine: Engine<'a>, budget: u64) -> Self {
        Self {
            paper,
            engine,
            budget,
            splines: paper.curves.keys().map(|_| OnceLock::new()).collect(),
            spline_scheme: OnceLock::new(),
        }
    }

    /// Runs exact work of our own within a budget of its own.
    pub fn bounded<T>(&self, work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
        budget::run_apart(self.budget, work).unwrap_or_else(|limit| match limit {
            budget::Exhausted::Steps => Err(format!("{limit}; raise it with --budget")),
            _ => Err(limit.to_string()),
        })
    }

    pub fn scheme(&self) -> Result<&'a Scheme, String> {
        self.paper
            .scheme
            .as_ref()
            .ok_or_else(|| "the file has no [scheme] table".to_owned())
    }

    /// The variable of a declared symbol.
    pub fn var(&self, symbol: &str) -> Var {
        Var(self
            .paper
            .scope
            .symbols
            .get_index_of(symbol)
            .expect("the loader checks names") as u16)
    }

    pub fn rational(&self, expr: &Expr) -> Result<Rational, String> {
        let function = self.engine.rational_function(expr, &[])?;
        function
            .constant()
            .cloned()
            .ok_or_else(|| format!("{} is not a number", self.engine.show(&function)))
    }

    pub fn sign(&self, expr: &Expr) -> Result<Ordering, String> {
        self.rational(expr).map(|value| value.sign()).or_else(|_| {
            self.engine
                .enclose(expr, &[], 128)?
                .sign()
                .ok_or_else(|| format!("the sign of {expr} is not known"))
        })
    }

    pub fn check_rising(&self, knots: &[Expr]) -> Result<(), String> {
        for (number, pair) in (2..).zip(knots.windows(2)) {
            if self.sign(&minus(pair[1].clone(), pair[0].clone()))?.is_le() {
                return Err(format!(
                    "knot {number} does not lie to the right of the one before it"
                ));
            }
        }
        Ok(())
    }
}
