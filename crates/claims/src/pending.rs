//! Stands in for the engine until it lands. Then: delete this file, and replace `crate::pending` by `crate::engine`.
use crate::engine::{Decision, Question, Scope, Verdict};
use knotary_algebra::{Interval, RatFunc};
use knotary_notation::Expr;
pub(crate) const DEFAULT_BUDGET: u64 = 100_000_000;
pub(crate) struct Engine<'a>(#[allow(dead_code)] &'a Scope);
pub(crate) struct FloatCheck {
    pub largest_error: f64,
    pub fragile: bool,
    pub detail: String,
}
impl<'a> Engine<'a> {
    pub fn new(scope: &'a Scope, _: u64) -> Self {
        Self(scope)
    }
    pub fn decide(&self, _: &Question, _: bool) -> Decision {
        Decision::new(Verdict::Undecided, "no engine")
    }
    pub fn rational_function(&self, _: &Expr, _: &[(String, Expr)]) -> Result<RatFunc, String> {
        Err("no engine".into())
    }
    pub fn enclose(&self, _: &Expr, _: &[(String, Expr)], _: u32) -> Result<Interval, String> {
        Err("no engine".into())
    }
    pub fn show(&self, _: &RatFunc) -> String {
        String::new()
    }
    pub fn float_check(&self, _: &Question) -> Option<FloatCheck> {
        None
    }
}
