//! What a reader is shown of a claim's derivation. None of it bears on the verdict.

use knotary_algebra::{RatFunc, budget};

use crate::evaluator::{Env, Evaluator};
use crate::goal::{Goal, Task};
use crate::judge::Judge;
use crate::need::general;
use crate::outline;
use crate::question::{Decision, Verdict};
use crate::relation::compared;

/// Derived forms with more terms are not written out.
const MAX_SHOWN_TERMS: usize = 2000;
const DECIMAL_DIGITS: usize = 12;

impl Judge<'_, '_> {
    fn list(&mut self, heading: &str, lines: Vec<String>) {
        self.argument
            .extend((!lines.is_empty()).then(|| format!("{heading}:")));
        self.argument
            .extend(lines.iter().map(|line| format!("  {line}")));
    }

    /// Lists the definitions, and what the claim's formulas come to, which the argument starts from.
    pub fn recite(&mut self, task: &Task) {
        let engine = self.evaluator.engine;
        let definitions = outline::definitions_behind(engine.scope, &task.formulas());
        self.list(
            "The definitions used",
            definitions
                .map(|(name, body)| format!("{name} := {body}"))
                .collect(),
        );
        let mut formulas = Vec::new();
        match task.goal {
            Goal::Holds(relation) => formulas.extend(compared(relation)),
            Goal::Within(_, of) => formulas.push(of),
            _ => {}
        }
        formulas.extend(
            task.assume
                .iter()
                .flat_map(|assumption| compared(assumption)),
        );
        let _ = budget::run_apart(engine.budget / 4, || {
            let mut evaluator = Evaluator::new(engine);
            let env = evaluator
                .replacements(task.with, &task.used, &Env::new())
                .ok()?;
            let mut lines: Vec<_> = env
                .iter()
                .filter_map(|(var, value)| {
                    Some(format!(
                        "{} = {}",
                        engine.name(*var),
                        evaluator.brief(&general(value).ok()?)
                    ))
                })
                .collect();
            for formula in formulas {
                let is_short =
                    |value: &RatFunc| value.numerator().terms().len() <= MAX_SHOWN_TERMS / 10;
                let Some(value) = evaluator.general_value(formula, &env).ok().filter(is_short)
                else {
                    continue;
                };
                let is_derived = formula
                    .names()
                    .iter()
                    .any(|name| engine.var(name).is_none());
                let line = format!("{formula} = {}", evaluator.brief(&value));
                lines.extend((is_derived && !lines.contains(&line)).then_some(line));
            }
            self.list("By the definitions", lines);
            Some(())
        });
    }

    /// Showing a form is no part of deciding it, so it cannot spend the claim's budget.
    pub fn add_derived(&mut self, task: &Task, decision: &mut Decision, derived: &RatFunc) {
        let evaluator = &*self.evaluator;
        let _ = budget::run_apart(evaluator.engine.budget / 4, || {
            if evaluator.is_constant(derived) {
                decision.decimal = evaluator.forms.decimal(derived, DECIMAL_DIGITS).ok();
            }
            if derived.numerator().terms().len() <= MAX_SHOWN_TERMS {
                let plain = decision.derived.insert(evaluator.show(derived));
                if decision.verdict == Verdict::Refuted || self.explain {
                    decision.abbreviated = evaluator
                        .engine
                        .abbreviated(derived, &task.subjects()[0].names(), task.with)
                        .filter(|short| short.len() < plain.len());
                }
            }
        });
    }
}
