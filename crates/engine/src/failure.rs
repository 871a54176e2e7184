//! A claim's failure as one statement, for outside solvers.

use knotary_algebra::{Failure, Forms, Rational};
use knotary_prove::{Comparison, Logic};

use crate::engine::Engine;
use crate::evaluator::{Env, Evaluator};
use crate::goal::{Goal, Task};
use crate::need::{Cause, unsupported};
use crate::question::Question;
use crate::witness::point_in_ranges;

impl Engine<'_> {
    /// What is true exactly at the counterexamples of a claim, and the atoms that it holds.
    pub fn failure(&self, question: &Question) -> Result<(Forms, Logic<Comparison>), String> {
        let mut evaluator = Evaluator::new(self);
        let statement = Task::new(self, question).and_then(|task| evaluator.failure(&task));
        Ok((evaluator.forms, statement.map_err(|why| why.to_string())?))
    }
}

impl Evaluator<'_> {
    fn failure(&mut self, task: &Task) -> Result<Logic<Comparison>, Failure> {
        if let Goal::Ratio(printed, derived, None) = task.goal {
            let mut size = |random: &mut fastrand::Rng| Rational::ratio(random.i64(1..99), 13);
            let reference =
                point_in_ranges(self, task, &mut fastrand::Rng::with_seed(7), &mut size)
                    .unwrap_or_default();
            let sides = self.sides_at(task, &reference)?;
            if self.test(task, &reference)?.is_none()
                || sides.iter().any(|side| self.forms.is_zero(side))
            {
                return unsupported("no point was found at which to take the ratio");
            }
            return self.failure(&Task {
                goal: Goal::Ratio(printed, derived, Some(&reference)),
                ..task.clone()
            });
        }
        let stated = self.state(task, &Env::new())?;
        let is_known = |cause| cause != Cause::Kink;
        if !stated
            .gaps
            .iter()
            .all(|gap| Cause::of(&gap.failure).is_some_and(is_known))
        {
            return unsupported(
                "its value at kinks and degenerate limits is no part of the statement",
            );
        }
        Ok(match task.goal {
            Goal::Within(range, of) => Logic::or([
                stated.broken(),
                self.attainment(task, &stated, range, of)?.missed,
            ]),
            _ => stated.broken(),
        })
    }
}
