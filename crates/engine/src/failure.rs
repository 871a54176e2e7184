//! A claim's failure as one statement, for outside solvers.

use knotary_algebra::{Failure, Forms, Rational};
use knotary_prove::{Comparison, Logic, Negate};

use crate::engine::Engine;
use crate::evaluate::{Env, Evaluator};
use crate::goal::{Goal, Task};
use crate::need::{Need, unsupported};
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
        if stated
            .owed
            .iter()
            .chain(&stated.domain)
            .any(|need| matches!(need, Need::Regular(_) | Need::Throughout(_)))
        {
            return unsupported(
                "its value at kinks and degenerate limits is no part of the statement",
            );
        }
        let broken = Logic::and([stated.premise(), stated.conclusion.negated()]);
        Ok(match (task.goal, &stated.sides) {
            (Goal::Within(range, _), Some([_, value])) => {
                Logic::or([broken, self.attainment(task, &stated, range, value)?.missed])
            }
            _ => broken,
        })
    }
}
