//! A scope, with what all questions over it share.

use crate::statement::Statement;
use std::collections::HashMap;
use std::sync::{Mutex, OnceLock};

use knotary_algebra::budget::Exhausted;
use knotary_algebra::{Failure, RatFunc, Var};
use knotary_notation::{Expr, Kind};

use crate::need::Pieces;
use crate::outline::{self, MAX_HEIGHT, Outline, Symbols, outline};
use crate::question::Scope;

/// The steps that one claim may take, unless more are asked for: a second or two of work.
pub const DEFAULT_BUDGET: u64 = 60_000_000;

type Derivation = Result<Pieces, Exhausted>;

/// Decides questions over one scope, from any number of threads.
pub struct Engine<'a> {
    pub(crate) scope: &'a Scope,
    pub(crate) budget: u64,
    pub(crate) outlines: Vec<Outline>,
    /// Each rational definition with all its symbols free, derived by whoever first needs it.
    pub(crate) shared: Vec<OnceLock<Derivation>>,
    /// Whether the ranges alone rule out a polynomial's sign, for those that have been asked about.
    pub(crate) ruled_out: Mutex<HashMap<Statement, bool>>,
}

impl<'a> Engine<'a> {
    /// An engine that gives each question `budget` steps.
    pub fn new(scope: &'a Scope, budget: u64) -> Self {
        let shared = scope.definitions.iter().map(|_| OnceLock::new()).collect();
        Self {
            scope,
            budget,
            outlines: outline::of_definitions(scope),
            shared,
            ruled_out: Mutex::default(),
        }
    }

    /// An engine with the same budget over another scope.
    pub fn over<'b>(&self, scope: &'b Scope) -> Engine<'b> {
        Engine::new(scope, self.budget)
    }

    /// An engine that knows what this one has derived, and gives a question only one part in `share`
    /// of its budget.
    pub fn hurried(&self, share: u64) -> Self {
        let ruled_out = self.ruled_out.lock().map(|known| known.clone());
        Self {
            scope: self.scope,
            budget: self.budget / share,
            outlines: self.outlines.clone(),
            shared: self.shared.clone(),
            ruled_out: ruled_out.unwrap_or_default().into(),
        }
    }

    pub(crate) fn limit_text(&self, limit: Exhausted) -> String {
        match limit {
            Exhausted::Steps => format!(
                "the limit of {} steps was reached; --budget raises it",
                self.budget
            ),
            other => other.to_string(),
        }
    }

    /// A rational function of the scope's symbols, factored.
    pub fn show(&self, value: &RatFunc) -> String {
        value.display(&|var| self.name(var))
    }

    /// The name of a symbol.
    pub fn name(&self, var: Var) -> String {
        self.scope
            .symbols
            .get_index(var.0.into())
            .map_or_else(|| format!("σ{}", var.0), |symbol| symbol.0.clone())
    }

    pub(crate) fn var(&self, name: &str) -> Option<Var> {
        self.scope
            .symbols
            .get_index_of(name)
            .and_then(|index| index.try_into().ok())
            .map(Var)
    }
}

impl Engine<'_> {
    /// The symbols that a formula may depend on. It fails for one that is too deep to evaluate.
    pub(crate) fn free_symbols(&self, expr: &Expr) -> Result<Symbols, Failure> {
        Ok(self.outline(expr)?.free)
    }

    /// The names of the symbols that a formula may depend on.
    pub fn symbols_of(&self, expr: &Expr) -> Vec<String> {
        let symbols = self.free_symbols(expr).unwrap_or_default();
        symbols.into_iter().map(|var| self.name(var)).collect()
    }

    /// Whether a formula may be given piece by piece, or have a kink.
    pub fn may_branch(&self, expr: &Expr) -> bool {
        self.outline(expr).map_or(true, |outline| outline.branching)
    }

    pub(crate) fn outline(&self, expr: &Expr) -> Result<Outline, Failure> {
        let outline = outline(self.scope, &self.outlines, expr);
        if outline.height > MAX_HEIGHT {
            return Err(Failure::Unsupported(format!(
                "its definitions pass the nesting limit of {MAX_HEIGHT} levels"
            )));
        }
        Ok(outline)
    }

    /// The symbol that an argument names.
    pub(crate) fn bound(&self, argument: &Expr) -> Result<Var, Failure> {
        let var = match &argument.ungrouped().kind {
            Kind::Name(name) => self.var(name),
            _ => None,
        };
        var.ok_or_else(|| Failure::Unsupported(format!("{argument} is not a symbol")))
    }
}
