//! Reads edited texts in the paper's notation, which may bring about names that its scope lacks.

use std::cell::{Cell, RefCell};

use knotary_engine::build::minus;
use knotary_engine::{Engine, Scope};
use knotary_notation::{Expr, Glossary, Kind};

/// The steps that one of many texts may take to be evaluated.
const SPARING_STEPS: u64 = 300_000;
/// How many of them may run out of steps before the others are given up.
const OVERRUNS: usize = 20;

pub(crate) struct Reader<'a> {
    pub engine: &'a Engine<'a>,
    pub scope: &'a Scope,
    pub glossary: RefCell<Glossary>,
    /// While many texts are being tried, how many more may run out of steps.
    pub overruns: Cell<Option<usize>>,
}

impl Reader<'_> {
    /// A text's tree as it is written.
    pub fn written(&self, text: &str) -> Option<Expr> {
        self.glossary.borrow_mut().written(text).ok()
    }

    /// A part of a written tree, in the core.
    pub fn core(&self, written: &Expr) -> Option<Expr> {
        self.glossary.borrow_mut().part(written).ok()
    }

    /// The same, with an equation as its left side less its right.
    pub fn number(&self, written: &Expr) -> Option<Expr> {
        match (&written.kind, written.children().as_slice()) {
            (Kind::Compare(..), [left, right]) => Some(minus(self.core(left)?, self.core(right)?)),
            _ => self.core(written),
        }
    }

    /// Does `work`, in which each formula gets only a few steps.
    pub fn sparingly<T>(&self, work: impl FnOnce() -> T) -> T {
        self.overruns.set(Some(OVERRUNS));
        let result = work();
        self.overruns.set(None);
        result
    }

    /// What an engine finds for `expr` by exact algebra, which may be dear.
    pub fn derive<T>(
        &self,
        expr: &Expr,
        work: impl FnOnce(&Engine) -> Result<T, String>,
    ) -> Option<T> {
        self.with_engine(expr, |engine, scope| match self.overruns.get() {
            None => work(engine).ok(),
            Some(0) => None,
            Some(left) => {
                let result = work(&Engine::new(scope, SPARING_STEPS));
                if result.as_ref().is_err_and(|why| why.contains("limit of")) {
                    self.overruns.set(Some(left - 1));
                }
                result.ok()
            }
        })
    }

    /// Does `work` with an engine that knows every name in `expr`.
    pub fn with_engine<T>(&self, expr: &Expr, work: impl FnOnce(&Engine, &Scope) -> T) -> T {
        if knows(self.scope, expr) {
            return work(self.engine, self.scope);
        }
        let mut grown = self.scope.clone();
        grown.adopt(&self.glossary.borrow());
        work(&self.engine.over(&grown), &grown)
    }
}

pub(crate) fn knows(scope: &Scope, expr: &Expr) -> bool {
    let is_known =
        |name: &str| scope.symbols.contains_key(name) || scope.definitions.contains_key(name);
    expr.names().into_iter().all(is_known)
}
