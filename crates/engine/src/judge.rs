//! Reaches a verdict.
//!
//! Proved takes four things: no point meets the premises and breaks the conclusion; the claim is in
//! doubt at no such point; there is such a point; and the evaluator at a point raises no objection.
//! Refuted takes one point, which [`Evaluator::test`] has held against the claim as written.

use knotary_algebra::budget::{self, Exhausted};
use knotary_algebra::{Failure, RatFunc, Rational};
use knotary_prove::{Logic, Negate, Signs};

use crate::evaluator::{Env, Evaluator};
use crate::example::Example;
use crate::goal::{Goal, Stated, Task, decimal, roundings};
use crate::need::{Cause, unsupported};
use crate::question::{Decision, Question, Verdict};
use crate::search::{Proof, Search, Sighting};
use crate::statement::{Gap, Statement, compare};
use crate::witness::{blind_search, point_in_ranges};

/// The most kinds of left-out points that a reason names, and the longest.
const NAMED: usize = 3;
const NAMED_LENGTH: usize = 120;

pub(crate) struct Judge<'a, 'e> {
    pub evaluator: &'a mut Evaluator<'e>,
    pub explain: bool,
    pub argument: Vec<String>,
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
    if let (Ok(stated), Verdict::Proved) = (&stated, decision.verdict) {
        decision.left_out = judge.evaluator.left_out(stated);
        if !decision.left_out.is_empty() {
            decision.reason += &leaving_out(&decision.left_out);
        }
    }
    if decision.verdict == Verdict::Refuted && !decision.counterexample.is_empty() {
        judge.say(|| "The counterexample was put into the claim as written, in exact arithmetic: it meets the ranges and assumptions, and the claim is false there.".into());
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
        match self.evaluator.search(statement)? {
            Search::Unknown(limit) if limit != Exhausted::Steps => unsupported(limit.to_string()),
            found => Ok(found),
        }
    }

    pub fn gave_up<T>(&self) -> Result<T, Failure> {
        unsupported(format!(
            "no proof and no counterexample was found: {}",
            self.evaluator.engine.limit_text(Exhausted::Steps)
        ))
    }

    pub fn cite(&mut self, proofs: &[Proof]) {
        let evaluator = &*self.evaluator;
        for proof in proofs.iter().filter(|_| self.explain) {
            let name = |var| evaluator.engine.name(var);
            let lines = budget::run_apart(evaluator.engine.budget, || {
                proof.explain(&evaluator.forms, &name)
            });
            self.argument.extend(lines.unwrap_or_default());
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
            .map(|&var| (var, value(var).unwrap_or_else(|| Rational::ZERO.into())))
            .collect()
    }

    /// A point that meets the premises as written, at which the claim has the truth value sought.
    fn confirmed(
        &self,
        task: &Task,
        found: &Sighting,
        sought: impl Fn(bool) -> bool,
    ) -> Result<Option<Example>, Failure> {
        for candidate in [&found.simplest(), &found.example] {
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
        let is_everywhere = |gap: &&Gap| !gap.shielded && gap.at.truth() == Some(true);
        if let Some(gap) = stated.gaps.iter().find(is_everywhere) {
            return Err(gap.failure.clone());
        }
        match task.goal {
            Goal::Ratio(..) => self.ratio(task, stated),
            Goal::Rounds(printed, _) => self.rounding(task, stated, printed),
            Goal::Within(range, of) => self.range(task, stated, range, of),
            _ => self.throughout(task, stated),
        }
    }

    /// Decides the conclusion at all points that meet the premises.
    pub fn throughout(&mut self, task: &Task, stated: &Stated) -> Result<Decision, Failure> {
        let is_identical = matches!(task.goal, Goal::Equal(..) | Goal::Multiple(..))
            && stated.conclusion.fails.truth() == Some(false);
        let found = match is_identical {
            true => Search::Impossible(Vec::new()),
            false => self.search(&stated.broken())?,
        };
        let proofs = match found {
            Search::Impossible(proofs) => proofs,
            Search::Unknown(_) => return self.gave_up(),
            Search::Example(found) if task.free.is_empty() && found.is_exact => {
                self.evaluator.confirm(task, &Env::new())?;
                return self.evaluator.refutation(task, &Example::new());
            }
            Search::Example(found) => {
                return match self.confirmed(task, &found, |truth| !truth)? {
                    Some(example) => self.evaluator.refutation(task, &example),
                    None => Err(self.unconfirmed(task, stated)),
                };
            }
        };
        if let Some(example) = self.understood(task, stated)? {
            return self.evaluator.refutation(task, &example);
        }
        let start = self.inhabited(task, stated)?;
        if let Some(example) = self.evaluator.objection(task, stated, &start) {
            let place = self.evaluator.place(&example);
            return unsupported(format!(
                "a proof was found, but evaluating the claim step by step does not bear it out{}{place}",
                if place.is_empty() { "" } else { " at " }
            ));
        }
        let reason = if is_identical {
            self.say(|| {
                "Over a common denominator, the numerator of printed - derived is zero.".into()
            });
            "the printed and the derived form are identical".into()
        } else if proofs.iter().all(Proof::is_evident) {
            self.say(|| "Evaluated exactly, each comparison comes out as the claim needs.".into());
            "exact evaluation shows it".into()
        } else {
            self.say(|| "The proof is by contradiction.".into());
            self.cite(&proofs);
            let steps: usize = proofs.iter().map(Proof::steps).sum();
            format!(
                "a certificate of {steps} step{} was checked",
                if steps == 1 { "" } else { "s" }
            )
        };
        Ok(Decision::new(Verdict::Proved, reason))
    }

    /// Why the prover's example is no counterexample.
    fn unconfirmed(&mut self, task: &Task, stated: &Stated) -> Failure {
        let leaves = stated.conclusion.fails.leaves();
        if let Some(Err(why @ Failure::Unresolved(_))) = leaves
            .last()
            .map(|leaf| self.evaluator.forms.sign(&leaf.value))
        {
            return why;
        }
        let mut size = |random: &mut fastrand::Rng| Rational::ratio(random.i64(2..30), 7);
        let sample = point_in_ranges(
            self.evaluator,
            task,
            &mut fastrand::Rng::with_seed(4),
            &mut size,
        );
        match sample.map(|example| self.evaluator.test(task, &example)) {
            Some(Err(Failure::Unresolved(digits))) => Failure::Unsupported(format!(
                "the two sides agree to {digits} digits at a sample point, but no exact argument shows that they are equal"
            )),
            _ => Failure::Unsupported("no counterexample was found, and a proof needs more of a transcendental constant than its bounds, or a value where the claim has none".into()),
        }
    }

    /// Shows that the claim's truth hangs on no gap that is not excused, such as a square root that is
    /// not real. A point where it does may turn out to be a counterexample, which is returned.
    fn understood(&mut self, task: &Task, stated: &Stated) -> Result<Option<Example>, Failure> {
        for (at, gap) in stated.gaps.iter().enumerate().filter(|gap| !gap.1.excused) {
            let (given, hangs) = if at < stated.assumed_gaps {
                (
                    stated.assumed.fails.negated(),
                    Logic::and([
                        stated.assumed.holds.negated(),
                        stated.conclusion.holds.negated(),
                    ]),
                )
            } else if gap.shielded {
                (
                    stated.assumed.holds.clone(),
                    stated.conclusion.holds.negated(),
                )
            } else {
                (stated.assumed.holds.clone(), true.into())
            };
            let there = Logic::and([stated.ranges.clone(), given, gap.at.clone()]);
            let mut found = self.search(&there);
            if !matches!(found, Ok(Search::Impossible(_))) && hangs.truth() != Some(true) {
                found = self.search(&Logic::and([there, hangs]));
            }
            let place = match found? {
                Search::Impossible(_) => continue,
                Search::Unknown(_) => " somewhere, for all that could be shown".into(),
                Search::Example(found) => {
                    if let Some(example) = self.confirmed(task, &found, |truth| !truth)? {
                        return Ok(Some(example));
                    }
                    let mut example = found.simplest();
                    example.retain(|pair| self.evaluator.forms.atom(pair.0).is_none());
                    if example.is_empty() {
                        String::new()
                    } else {
                        format!(" at {}", self.evaluator.place(&example))
                    }
                }
            };
            if gap.need.is_none() && place.is_empty() {
                return Err(gap.failure.clone());
            }
            let what = match (Cause::of(&gap.failure), &gap.need) {
                (Some(Cause::SquareRoot), Some(Logic::Leaf(test))) => {
                    format!(
                        "the square root of {} is not real",
                        self.evaluator.show(&test.value)
                    )
                }
                _ => gap.failure.to_string(),
            };
            return unsupported(format!(
                "it is true wherever its value is known, but {what}{place}; an assumption can exclude that"
            ));
        }
        Ok(None)
    }

    /// A point that meets the premises, and at which the claim has a truth value.
    fn inhabited(&mut self, task: &Task, stated: &Stated) -> Result<Example, Failure> {
        if let Some(example) = self.plain_inhabitant(task, stated) {
            return Ok(example);
        }
        let mut found = self.search(&stated.premise())?;
        if !matches!(found, Search::Example(..)) && stated.gaps.iter().any(|gap| gap.shielded) {
            let parts = [
                &stated.ranges,
                &stated.assumed.holds,
                &stated.conclusion.holds,
            ];
            found = self.search(&Logic::and(parts.map(Clone::clone)))?;
        }
        let example = match found {
            Search::Impossible(_) => {
                let alone = Logic::and([stated.ranges.clone(), stated.assumed.holds.clone()]);
                return unsupported(match self.search(&alone)? {
                    Search::Impossible(_) if !task.assume.is_empty() => {
                        "the assumptions contradict each other or the ranges, so the claim says nothing"
                    }
                    _ if task.assume.is_empty() => {
                        "the claim has a value at no point of the ranges"
                    }
                    _ => "the claim has a value at no point that meets the assumptions",
                });
            }
            Search::Example(found) if found.is_exact => {
                let example = if self.explain {
                    found.simplest()
                } else {
                    found.example
                };
                Some(Self::restricted(task, &example))
            }
            Search::Example(found) => self.confirmed(task, &found, |_| true)?,
            Search::Unknown(_) => blind_search(self.evaluator.engine, task, |truth| truth),
        };
        let Some(example) = example else {
            return unsupported(
                "it is true wherever the assumptions are, but no point was found that meets them",
            );
        };
        if self.explain && !task.assume.is_empty() && !example.is_empty() {
            let place = self.evaluator.place(&example);
            self.argument.push(format!(
                "The assumptions can be met, for example at {place}."
            ));
        }
        Ok(example)
    }

    /// A box with an interior is not covered by the zeros of finitely many polynomials.
    fn plain_inhabitant(&mut self, task: &Task, stated: &Stated) -> Option<Example> {
        let evaluator = &mut *self.evaluator;
        let is_thin = |gap: &Gap| {
            let zeros = evaluator.polynomial_part(&gap.at);
            zeros.leaves().iter().any(|leaf| leaf.signs == Signs::ZERO)
        };
        let is_box = stated.assumed.holds.truth() == Some(true) && stated.gaps.iter().all(is_thin);
        if !is_box || !task.free.iter().all(|var| evaluator.has_interior(*var)) {
            return None;
        }
        let mut size =
            |random: &mut fastrand::Rng| Rational::ratio(random.i64(1..12), random.i64(1..4));
        point_in_ranges(evaluator, task, &mut fastrand::Rng::with_seed(2), &mut size)
    }

    fn ratio(&mut self, task: &Task, stated: &Stated) -> Result<Decision, Failure> {
        let Goal::Ratio(p, d, _) = task.goal else {
            return self.gave_up();
        };
        let decide = |this: &mut Self, goal: Goal, ratio: &RatFunc| {
            let task = Task {
                goal,
                ..task.clone()
            };
            let stated = this.evaluator.state(&task, &Env::new())?;
            let mut decision = this.throughout(&task, &stated)?;
            if decision.verdict == Verdict::Proved {
                let ratio = this.evaluator.brief(ratio);
                this.say(|| format!("So printed / derived is the constant {ratio}."));
                decision.reason = format!("the printed form is {ratio} times the derived one");
            }
            Ok::<_, Failure>(decision)
        };
        let mut apart = vec![stated.broken()];
        if let Some([printed, derived]) = &stated.sides {
            let forms = &self.evaluator.forms;
            let ratio = forms
                .recip(derived)
                .map(|reciprocal| forms.lower_powers(printed * reciprocal));
            if let Ok(ratio) = ratio
                && let Some(number) = ratio.constant().filter(|number| !number.is_zero())
                && self.is_somewhere_nonzero(task, stated, derived)
                && let Ok(decision) = decide(self, Goal::Multiple(p, d, number), &ratio)
                && decision.verdict == Verdict::Proved
            {
                return Ok(decision);
            }
            let sides = [printed, derived].map(|side| compare(side.clone(), Signs::NOT_ZERO));
            apart.insert(0, Logic::and(sides.into_iter().chain([stated.broken()])));
        }
        // A point at which neither side is zero is the best to compare with.
        let mut reference = Err(Failure::Unsupported(
            "both sides are zero, so they have no ratio".into(),
        ));
        for statement in apart {
            reference = match self.search(&statement)? {
                Search::Impossible(_) => continue,
                Search::Unknown(_) => Ok(None),
                Search::Example(found) => self.confirmed(task, &found, |both_zero| !both_zero),
            };
            break;
        }
        let Some(reference) = reference? else {
            return self.gave_up();
        };
        let [p0, d0] = self.evaluator.sides_at(task, &reference)?;
        if self.evaluator.forms.sign(&p0)?.is_eq() || self.evaluator.forms.sign(&d0)?.is_eq() {
            return self.evaluator.refutation(task, &reference);
        }
        let ratio = self.evaluator.forms.lower_powers(p0 / d0);
        decide(self, Goal::Ratio(p, d, Some(&reference)), &ratio)
    }

    /// Whether the sides of a ratio do not both vanish throughout the premises.
    fn is_somewhere_nonzero(&mut self, task: &Task, stated: &Stated, derived: &RatFunc) -> bool {
        if !self.evaluator.has_atoms(derived) && self.plain_inhabitant(task, stated).is_some() {
            return true;
        }
        match self.search(&stated.broken()) {
            Ok(Search::Example(found)) if found.is_exact => true,
            Ok(Search::Example(found)) => {
                matches!(
                    self.confirmed(task, &found, |both_zero| !both_zero),
                    Ok(Some(_))
                )
            }
            _ => false,
        }
    }

    fn rounding(
        &mut self,
        task: &Task,
        stated: &Stated,
        printed: &knotary_notation::Expr,
    ) -> Result<Decision, Failure> {
        let Some([_, derived]) = &stated.sides else {
            return match task.assume.is_empty() {
                true => unsupported("the value depends on symbols that `with` does not replace"),
                false => self.throughout(task, stated),
            };
        };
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
            .is_zero(&(derived - RatFunc::from(decimal(printed)?.0)));
        let reason = match self.search(&Logic::and([stated.premise(), rounded.negated()]))? {
            _ if is_exact => "it is the exact value",
            Search::Impossible(..) => "it is the exact value, rounded",
            _ if symbols.is_empty() => "it is the exact value, cut off",
            _ => "it is the exact value, cut off or rounded",
        };
        Ok(Decision::new(Verdict::Proved, reason))
    }
}

/// The end of a reason that names the points left out.
fn leaving_out(relations: &[String]) -> String {
    let short = relations
        .iter()
        .filter(|relation| relation.len() <= NAMED_LENGTH);
    let mut named: Vec<_> = short.take(NAMED).map(String::as_str).collect();
    if named.len() < relations.len() {
        named.push(if named.is_empty() {
            "a divisor is zero"
        } else {
            "another divisor is zero"
        });
    }
    format!(
        "; it leaves out the points where {}, at which a term has no value",
        named.join(" or ")
    )
}
