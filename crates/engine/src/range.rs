//! The claim that a formula takes exactly the values of an interval.

use knotary_algebra::{Failure, RatFunc, Var, budget};
use knotary_notation::Expr;
use knotary_prove::{End, Logic, Negate, Signs, lower, solution_set};

use crate::evaluator::{Env, Evaluator, Purpose};
use crate::goal::{Stated, Task};
use crate::judge::Judge;
use crate::need::{plain, unsupported};
use crate::outline::Symbols;
use crate::question::{Decision, Range, Verdict};
use crate::relation::within;
use crate::search::Search;
use crate::statement::{Statement, some};

/// What a counterexample calls the value that is never taken.
const VALUE: &str = "value";

/// Statements about a value, which the variable `y` stands for.
pub(crate) struct Attainment {
    y: Var,
    /// The formula takes it.
    taken: Statement,
    /// It is in the printed range, and the formula does not take it.
    pub missed: Statement,
}

impl Evaluator<'_> {
    /// Symbols in the range's ends are held fixed, and the others vary.
    pub(crate) fn attainment(
        &mut self,
        task: &Task,
        stated: &Stated,
        range: &Range,
        of: &Expr,
    ) -> Result<Attainment, Failure> {
        let mut in_ends = Symbols::new();
        for end in range.lower.iter().chain(&range.upper) {
            in_ends.extend(self.engine.free_symbols(&end.value)?);
        }
        let fixed = task.after_with(self.engine, &in_ends)?;
        let varying: Vec<Var> = task.free.difference(&fixed).copied().collect();
        let y = self
            .forms
            .fresh(task.free.first().copied().unwrap_or(Var(0)));
        let env = self.replacements(task.with, &task.used, &Env::new())?;
        let (value, own) = (self.pieces_of(of, &env), plain(RatFunc::var(y)));
        let (equal, _) =
            self.with_gaps(|this| Ok(this.link(&value, Signs::ZERO, &own, Purpose::Conclusion)))?;
        let given = [stated.ranges.clone(), stated.assumed.holds.clone()];
        let taken = some(&varying, Logic::and(given.into_iter().chain([equal.holds])));
        let inside = |this: &mut Self| within(range, &RatFunc::var(y), |end| this.value(end, &env));
        let (inside, _) = self.with_gaps(|this| Ok(this.atomic(Purpose::Conclusion, inside)))?;
        let missed = Logic::and([
            inside.holds,
            some(&varying, stated.premise()),
            taken.negated(),
        ]);
        Ok(Attainment { y, taken, missed })
    }
}

impl Judge<'_, '_> {
    pub(crate) fn range(
        &mut self,
        task: &Task,
        stated: &Stated,
        range: &Range,
        of: &Expr,
    ) -> Result<Decision, Failure> {
        let Attainment { y, taken, missed } = self.evaluator.attainment(task, stated, range, of)?;
        self.say(|| "First, no value lies outside the range.".into());
        let mut decision = self.throughout(task, stated)?;
        if decision.verdict == Verdict::Proved {
            self.say(|| "Second, every value of the range is taken.".into());
            decision = self.all_taken(&missed, y)?;
        }
        decision.derived = budget::run(budget::left() / 4, || self.true_range(&taken, y))
            .ok()
            .flatten();
        Ok(decision)
    }

    /// `missed` says that `y` is in the range and is never taken.
    fn all_taken(&mut self, missed: &Statement, y: Var) -> Result<Decision, Failure> {
        let found = match self.search(missed)? {
            Search::Unknown(_) => return self.gave_up(),
            Search::Example(found) => found,
            Search::Impossible(proofs) => {
                self.cite(&proofs);
                return Ok(Decision::new(
                    Verdict::Proved,
                    "it stays within the range, and takes each of its values",
                ));
            }
        };
        let is_symbol = |var| var == y || self.evaluator.forms.atom(var).is_none();
        if !found.is_exact {
            return unsupported(
                "it stays within the range, but whether it takes each value hangs on a transcendental constant",
            );
        }
        let mut example = found.simplest();
        example.retain(|pair| is_symbol(pair.0));
        let mut decision = Decision::new(Verdict::Refuted, "");
        decision.counterexample = self.evaluator.coordinates(&example);
        let missing = match example.iter().position(|pair| pair.0 == y) {
            Some(at) => decision.counterexample.remove(at).1,
            None => "0".into(),
        };
        decision.reason =
            format!("the value {missing} is in the printed range, and is never taken");
        decision.counterexample.push((VALUE.into(), missing));
        Ok(decision)
    }

    fn true_range(&self, taken: &Statement, y: Var) -> Option<String> {
        let formula = lower(&self.evaluator.forms, taken)
            .ok()
            .filter(|f| f.free_vars().iter().all(|&var| var == y))?;
        let name = self
            .evaluator
            .forms
            .name(y, &|var| self.evaluator.engine.name(var));
        let end = |end: &End, infinite: &str| {
            end.as_ref()
                .map_or(infinite.into(), |end| end.0.display(&name))
        };
        let is_closed = |end: &End| end.as_ref().is_some_and(|end| end.1);
        let interval = |(lower, upper): &(End, End)| {
            let (open, close) = (
                if is_closed(lower) { '[' } else { '(' },
                if is_closed(upper) { ']' } else { ')' },
            );
            format!("{open}{}, {}{close}", end(lower, "-inf"), end(upper, "inf"))
        };
        Some(
            solution_set(&formula, y)?
                .iter()
                .map(interval)
                .collect::<Vec<_>>()
                .join(" ∪ "),
        )
    }
}
