//! Reaches a verdict.
//!
//! Proved takes three things: no point meets the premises and breaks the conclusion; the claim is
//! understood at every such point; and there is such a point. Refuted takes one point, which
//! [`Evaluator::test`] has held against the claim as written.

use knotary_algebra::budget::{self, Exhausted};
use knotary_algebra::{Failure, RatFunc};
use knotary_prove::{
    Answer, Certificate, Example, Formula, Logic, Negate, Signs, decide, lower, shrink,
};

use crate::evaluate::{Env, Evaluator};
use crate::goal::{Goal, Stated, Task, roundings};
use crate::need::{Need, unsupported};
use crate::question::{Decision, Question, Verdict};
use crate::statement::{Statement, compare};
use crate::witness::blind_search;

pub(crate) struct Judge<'a, 'e> {
    pub evaluator: &'a mut Evaluator<'e>,
    pub explain: bool,
    pub argument: Vec<String>,
}

pub(crate) enum Search {
    Impossible(Formula, Certificate),
    /// The formula is true here. With transcendental atoms the statement need not be.
    Example(Formula, Example),
    Unknown,
}

pub(crate) fn judge(evaluator: &mut Evaluator, question: &Question, explain: bool) -> Decision {
    let undecided = |why: Failure| Decision::new(Verdict::Undecided, why.to_string());
    let task = match Task::new(evaluator.engine, question) {
        Ok(task) => task,
        Err(why) => return undecided(why),
    };
    let mut judge = Judge {
        evaluator,
        explain,
        argument: Vec::new(),
    };
    if explain {
        judge.recite(&task);
    }
    let stated = judge.evaluator.state(&task, &Env::new());
    let reached = stated
        .as_ref()
        .map_err(Failure::clone)
        .and_then(|stated| judge.verdict(&task, stated));
    let mut decision = reached
        .or_else(|why| judge.by_trial(&task, why))
        .unwrap_or_else(undecided);
    if let Ok(Stated {
        sides: Some([_, derived]),
        ..
    }) = &stated
        && !matches!(task.goal, Goal::Within(..))
    {
        judge.add_derived(&task, &mut decision, derived);
    }
    if decision.verdict == Verdict::Refuted && !decision.counterexample.is_empty() {
        judge.say(|| "The counterexample was put into the claim as written, in exact arithmetic: it meets the ranges and assumptions, nothing divides by zero, and the claim is false there.".into());
    }
    Decision {
        argument: judge.argument,
        ..decision
    }
}

impl Judge<'_, '_> {
    pub fn say(&mut self, line: impl FnOnce() -> String) {
        if self.explain {
            self.argument.push(line());
        }
    }

    pub fn search(&self, statement: &Statement) -> Result<Search, Failure> {
        // Eliminating radicals may pass a limit where a counterexample by trial is still easy.
        let formula = budget::run(budget::left() / 2, || {
            lower(&self.evaluator.forms, statement)
        })
        .unwrap_or_else(|limit| unsupported(self.evaluator.engine.limit_text(limit)))?;
        Ok(
            match budget::run(budget::left() / 8 * 7, || decide(&formula)) {
                Ok(Answer::Impossible(proof)) => Search::Impossible(formula, proof),
                Ok(Answer::Example(example)) => Search::Example(formula, example),
                _ => Search::Unknown,
            },
        )
    }

    pub fn gave_up<T>(&self) -> Result<T, Failure> {
        unsupported(format!(
            "no proof and no counterexample was found: {}",
            self.evaluator.engine.limit_text(Exhausted::Steps)
        ))
    }

    pub fn cite(&mut self, formula: &Formula, proof: &Certificate) {
        if self.explain {
            let evaluator = &*self.evaluator;
            let lines = || {
                proof.explain(formula, &|var| {
                    evaluator.forms.name(var, &|var| evaluator.engine.name(var))
                })
            };
            self.argument
                .extend(budget::run_apart(evaluator.engine.budget, lines).unwrap_or_default());
        }
    }

    /// The values of the task's symbols. One that the formula does not hold may be anything.
    fn restricted(task: &Task, example: &Example) -> Example {
        let value = |var| {
            example
                .iter()
                .find(|pair| pair.0 == var)
                .map(|pair| pair.1.clone())
        };
        task.free
            .iter()
            .map(|&var| {
                (
                    var,
                    value(var).unwrap_or_else(|| knotary_algebra::Rational::ZERO.into()),
                )
            })
            .collect()
    }

    /// A point that meets the premises as written, at which the claim has the truth value sought.
    fn confirmed(
        &self,
        task: &Task,
        formula: &Formula,
        example: &Example,
        sought: impl Fn(bool) -> bool,
    ) -> Result<Option<Example>, Failure> {
        for candidate in [&shrink(formula, example), example] {
            let candidate = Self::restricted(task, candidate);
            match Evaluator::new(self.evaluator.engine).test(task, &candidate) {
                Ok(Some(truth)) if sought(truth) => return Ok(Some(candidate)),
                Err(why) if task.free.is_empty() => return Err(why),
                _ => {}
            }
        }
        // A counterexample is sought by trial in any case, once the prover has failed.
        Ok(sought(true)
            .then(|| blind_search(self.evaluator.engine, task, sought))
            .flatten())
    }

    /// The last resort for a claim that the prover cannot take: a counterexample by trial.
    fn by_trial(&mut self, task: &Task, why: Failure) -> Result<Decision, Failure> {
        let testable = matches!(
            task.goal,
            Goal::Holds(_) | Goal::Equal(..) | Goal::Within(..)
        );
        match testable
            .then(|| blind_search(self.evaluator.engine, task, |truth| !truth))
            .flatten()
        {
            Some(example) => Evaluator::new(self.evaluator.engine).refutation(task, &example),
            None if matches!(why, Failure::Undefined(_)) => {
                unsupported(format!("the claim has no value: {why}"))
            }
            None => Err(why),
        }
    }

    fn verdict(&mut self, task: &Task, stated: &Stated) -> Result<Decision, Failure> {
        match (task.goal, &stated.sides) {
            (Goal::Equal(..), Some([printed, derived]))
                if self.evaluator.forms.is_zero(&(printed - derived)) =>
            {
                if let Some(example) = self.irregular_point(task, stated)? {
                    return self.evaluator.refutation(task, &example);
                }
                self.say(|| {
                    "Over a common denominator, the numerator of printed - derived is zero.".into()
                });
                self.inhabited(task, stated)?;
                Ok(Decision::new(
                    Verdict::Proved,
                    "the printed and the derived form are identical",
                ))
            }
            (Goal::Ratio(..), Some(sides)) => self.ratio(task, stated, sides),
            (Goal::Rounds(printed, _), Some([_, derived])) => {
                self.rounding(task, stated, printed, derived)
            }
            (Goal::Within(range, _), Some([_, value])) => self.range(task, stated, range, value),
            _ => self.throughout(task, stated),
        }
    }

    /// Decides the conclusion at all points that meet the premises.
    pub fn throughout(&mut self, task: &Task, stated: &Stated) -> Result<Decision, Failure> {
        let (formula, proof) =
            match self.search(&Logic::and([stated.premise(), stated.conclusion.negated()]))? {
                Search::Impossible(formula, proof) => (formula, proof),
                Search::Unknown => return self.gave_up(),
                Search::Example(formula, example) => {
                    let exact = task.free.is_empty() && formula.truth().is_some();
                    let example = if exact {
                        Some(example)
                    } else {
                        self.confirmed(task, &formula, &example, |truth| !truth)?
                    };
                    return match example {
                        Some(example) => self.evaluator.refutation(task, &example),
                        None => Err(self.unconfirmed(task, stated)),
                    };
                }
            };
        if let Some(example) = self.understood(task, stated)? {
            return self.evaluator.refutation(task, &example);
        }
        self.inhabited(task, stated)?;
        let reason = if formula.truth().is_some() {
            self.say(|| "Evaluated exactly, each comparison comes out as the claim needs.".into());
            "exact evaluation shows it".into()
        } else {
            self.say(|| "The proof is by contradiction.".into());
            self.cite(&formula, &proof);
            format!(
                "a certificate of {} step{} was checked",
                proof.steps(),
                if proof.steps() == 1 { "" } else { "s" }
            )
        };
        Ok(Decision::new(Verdict::Proved, reason))
    }

    /// Why the prover's example is no counterexample.
    fn unconfirmed(&mut self, task: &Task, stated: &Stated) -> Failure {
        let leaves = stated.conclusion.leaves();
        if let Some(Err(why @ Failure::Unresolved(_))) = leaves
            .first()
            .map(|leaf| self.evaluator.forms.sign(&leaf.value))
        {
            return why;
        }
        let mut size =
            |random: &mut fastrand::Rng| knotary_algebra::Rational::ratio(random.i64(2..30), 7);
        let sample = crate::witness::point_in_ranges(
            self.evaluator,
            task,
            &mut fastrand::Rng::with_seed(4),
            &mut size,
        );
        match sample.map(|example| self.evaluator.test(task, &example)) {
            Some(Err(Failure::Unresolved(digits))) => Failure::Unsupported(format!(
                "the two sides agree to {digits} digits at a sample point, but no exact argument shows that they are equal"
            )),
            _ => Failure::Unsupported("no counterexample was found, and a proof needs more of exp, sin, cos or atan than their bounds, or a value where the claim has none".into()),
        }
    }

    /// Shows that square roots are real, and derivatives and limits regular, throughout the premises.
    /// A point where one is not may turn out to be a counterexample, which is returned.
    fn understood(&mut self, task: &Task, stated: &Stated) -> Result<Option<Example>, Failure> {
        let trusted = stated
            .assumptions
            .iter()
            .filter(|a| a.1)
            .map(|a| a.0.clone());
        let given = Logic::and(
            [stated.ranges.clone()]
                .into_iter()
                .chain(trusted)
                .chain(stated.domain.iter().map(Need::statement)),
        );
        for need in &stated.owed {
            let found =
                match self.search(&Logic::and([given.clone(), need.statement().negated()]))? {
                    Search::Impossible(..) => continue,
                    Search::Example(formula, example) => {
                        if let Some(example) =
                            self.confirmed(task, &formula, &example, |truth| !truth)?
                        {
                            return Ok(Some(example));
                        }
                        let mut example = shrink(&formula, &example);
                        example.retain(|pair| self.evaluator.forms.atom(pair.0).is_none());
                        if example.is_empty() {
                            String::new()
                        } else {
                            format!(" at {}", self.evaluator.place(&example))
                        }
                    }
                    Search::Unknown => " somewhere, for all that could be shown".into(),
                };
            let what = match need {
                Need::Radicand(value) => format!("the square root of {} is not real", self.evaluator.show(value)),
                Need::Regular(value) => format!("a derivative or a limit is not known where {} is zero, as it is", self.evaluator.show(value)),
                _ => "under forall or exists a square root is not real, or a derivative or a limit not known,".into(),
            };
            return unsupported(format!(
                "it is true wherever it has a value, but {what}{found}; an assumption can exclude that"
            ));
        }
        Ok(None)
    }

    /// Looks for a counterexample to an identity where a limit or a derivative may have another value
    /// than its formula gives.
    fn irregular_point(
        &mut self,
        task: &Task,
        stated: &Stated,
    ) -> Result<Option<Example>, Failure> {
        let is_regular = |need: &&Need| matches!(need, Need::Regular(_));
        let needs = || stated.domain.iter().chain(&stated.owed);
        for need in needs().filter(is_regular) {
            let others = needs()
                .filter(|other| !is_regular(other))
                .map(Need::statement);
            let assumptions = stated.assumptions.iter().map(|a| a.0.clone());
            let there = Logic::and(
                [stated.ranges.clone(), need.statement().negated()]
                    .into_iter()
                    .chain(others)
                    .chain(assumptions),
            );
            let found = budget::run(budget::left() / 32, || self.search(&there));
            if let Ok(Ok(Search::Example(formula, example))) = found
                && let Some(example) = self.confirmed(task, &formula, &example, |truth| !truth)?
            {
                return Ok(Some(example));
            }
        }
        Ok(None)
    }

    /// Shows that some point meets the premises.
    fn inhabited(&mut self, task: &Task, stated: &Stated) -> Result<(), Failure> {
        if self.is_plainly_inhabited(task, stated) {
            return Ok(());
        }
        let example = match self.search(&stated.premise())? {
            Search::Impossible(..) if task.assume.is_empty() => {
                return unsupported("the claim has a value at no point of the ranges");
            }
            Search::Impossible(..) => {
                return unsupported(
                    "the assumptions contradict each other or the ranges, so the claim says nothing",
                );
            }
            Search::Example(formula, example) => {
                let is_exact = |var| {
                    self.evaluator.forms.atom(var).is_none()
                        || self.evaluator.forms.coordinate(var).is_some()
                };
                if formula.free_vars().into_iter().all(is_exact) {
                    Some(Self::restricted(
                        task,
                        &if self.explain {
                            shrink(&formula, &example)
                        } else {
                            example
                        },
                    ))
                } else {
                    self.confirmed(task, &formula, &example, |_| true)?
                }
            }
            Search::Unknown => None,
        };
        let Some(example) = example else {
            return unsupported(
                "it is true wherever the assumptions are, but no point was found that meets them",
            );
        };
        if self.explain && !task.assume.is_empty() && !example.is_empty() {
            self.argument.push(format!(
                "The assumptions can be met, for example at {}.",
                self.evaluator.place(&example)
            ));
        }
        Ok(())
    }

    /// A box with an interior is not covered by the zeros of finitely many polynomials.
    fn is_plainly_inhabited(&mut self, task: &Task, stated: &Stated) -> bool {
        let evaluator = &mut *self.evaluator;
        let is_polynomial = |need: &Need| matches!(need, Need::Divisor(value) | Need::Regular(value) if evaluator.forms.atoms_in(value.vars()).is_empty());
        if stated.assumptions.iter().any(|a| a.0.truth() != Some(true))
            || !stated.domain.iter().chain(&stated.owed).all(is_polynomial)
        {
            return false;
        }
        task.free.iter().all(|var| {
            let range = &evaluator.engine.scope.symbols[usize::from(var.0)];
            range
                .lower
                .as_ref()
                .zip(range.upper.as_ref())
                .is_none_or(|(lower, upper)| {
                    let [lower, upper] =
                        [lower, upper].map(|end| evaluator.value(&end.value, &Env::new()));
                    lower
                        .and_then(|lower| evaluator.forms.sign(&(upper? - lower)))
                        .is_ok_and(|sign| sign.is_gt())
                })
        })
    }

    fn ratio(
        &mut self,
        task: &Task,
        stated: &Stated,
        [printed, derived]: &[RatFunc; 2],
    ) -> Result<Decision, Failure> {
        let Goal::Ratio(p, d, _) = task.goal else {
            return self.gave_up();
        };
        let proved = |this: &mut Self, ratio: &RatFunc| {
            let ratio = this.evaluator.brief(ratio);
            this.say(|| format!("So printed / derived is the constant {ratio}."));
            Decision::new(
                Verdict::Proved,
                format!("the printed form is {ratio} times the derived one"),
            )
        };
        let forms = &self.evaluator.forms;
        if let Ok(ratio) = forms
            .recip(derived)
            .map(|reciprocal| forms.lower_powers(printed * reciprocal))
            && forms.sign(&ratio).is_ok_and(|sign| sign.is_ne())
        {
            // Both sides might still vanish throughout the premises.
            let mut apart = stated.clone();
            apart.domain.push(Need::Divisor(derived.clone()));
            self.inhabited(task, &apart)?;
            return Ok(proved(self, &ratio));
        }
        let apart = [printed, derived].map(|side| compare(side.clone(), Signs::NOT_ZERO));
        let reference =
            match self.search(&Logic::and(apart.into_iter().chain([stated.premise()])))? {
                Search::Example(formula, example) => {
                    self.confirmed(task, &formula, &example, |both_zero| !both_zero)?
                }
                Search::Unknown => None,
                Search::Impossible(..) => {
                    let decision = self.throughout(task, stated)?;
                    return if decision.verdict == Verdict::Refuted {
                        Ok(decision)
                    } else {
                        unsupported("both sides are zero, so they have no ratio")
                    };
                }
            };
        let Some(reference) = reference else {
            return self.gave_up();
        };
        let [p0, d0] = self.evaluator.sides_at(task, &reference)?;
        if self.evaluator.forms.sign(&p0)?.is_eq() || self.evaluator.forms.sign(&d0)?.is_eq() {
            return self.evaluator.refutation(task, &reference);
        }
        let task = Task {
            goal: Goal::Ratio(p, d, Some(&reference)),
            ..task.clone()
        };
        let stated = self.evaluator.state(&task, &Env::new())?;
        let decision = self.throughout(&task, &stated)?;
        Ok(if decision.verdict == Verdict::Proved {
            proved(self, &(p0 / d0))
        } else {
            decision
        })
    }

    fn rounding(
        &mut self,
        task: &Task,
        stated: &Stated,
        printed: &knotary_notation::Expr,
        derived: &RatFunc,
    ) -> Result<Decision, Failure> {
        let symbols = self.evaluator.forms.symbols(derived);
        if !symbols.is_empty() && task.assume.is_empty() {
            let names: Vec<_> = symbols
                .into_iter()
                .map(|var| self.evaluator.engine.name(var))
                .collect();
            return unsupported(format!(
                "the value depends on {}, which `with` does not replace",
                names.join(", ")
            ));
        }
        let decision = self.throughout(task, stated)?;
        if decision.verdict != Verdict::Proved {
            return Ok(decision);
        }
        let [rounded, _] = roundings(printed, derived)?;
        let is_exact = self
            .evaluator
            .forms
            .is_zero(&(derived - RatFunc::from(crate::goal::decimal(printed)?.0)));
        let reason = match self.search(&Logic::and([stated.premise(), rounded.negated()]))? {
            _ if is_exact => "it is the exact value",
            Search::Impossible(..) => "it is the exact value, rounded",
            _ if symbols.is_empty() => "it is the exact value, cut off",
            _ => "it is the exact value, cut off or rounded",
        };
        Ok(Decision::new(Verdict::Proved, reason))
    }
}
