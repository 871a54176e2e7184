//! Holds a point against the claim as it was written.
//!
//! A witness counts only if both evaluators, given its numbers, find the claim false there. Neither
//! the symbolic derivation nor the prover's view of it has any part in that.

use knotary_algebra::{Failure, RatFunc, Rational, Var, budget};
use knotary_notation::{Expr, Function, Kind};

use crate::engine::Engine;
use crate::evaluator::{Env, Evaluator, Purpose};
use crate::example::{Constant, Example};
use crate::goal::{Goal, Task};
use crate::need::unsupported;
use crate::question::{Decision, Verdict};
use crate::trial::Finding;

/// Longer values are shown as decimals.
const MAX_EXACT_LENGTH: usize = 40;
const MAX_VALUES: usize = 6;
const NO_VALUE: &str = "undefined";
const BLIND_TRIES: u32 = 48;
/// Tries that end at a limit, of steps or of precision, before the rest are given up.
const COSTLY_TRIES: u32 = 6;

impl Evaluator<'_> {
    /// Whether the claim is true at a point; `None` if the point does not meet the premises, or is
    /// left out.
    pub(crate) fn test(&mut self, task: &Task, example: &Example) -> Result<Option<bool>, Failure> {
        let point = self.point(example);
        let stated = self.state(task, &point)?;
        if !self.truth(&stated.ranges)? || !self.truth(&stated.assumed.holds)? {
            return Ok(None);
        }
        if self.truth(&stated.conclusion.fails)? {
            return self.confirm(task, &point).map(|()| Some(false));
        }
        let is_total = stated.gaps.len() == stated.assumed_gaps;
        Ok((is_total || self.truth(&stated.conclusion.holds)?).then_some(true))
    }

    /// Has the evaluator at a point confirm that the claim is false there.
    pub(crate) fn confirm(&mut self, task: &Task, point: &Env) -> Result<(), Failure> {
        match self.finding(task, point) {
            Finding::Conclusion(Ok(false)) => Ok(()),
            _ => unsupported(
                "it seems false at a point, but evaluating it there step by step does not confirm that",
            ),
        }
    }

    /// A value for a reader: exact, or a decimal after `≈` if that would be long.
    pub(crate) fn brief(&self, value: &RatFunc) -> String {
        let exact = self.show(value);
        match self.forms.decimal(value, 10) {
            Ok(decimal) if exact.len() > MAX_EXACT_LENGTH => format!("≈ {decimal}"),
            _ => exact,
        }
    }

    pub(crate) fn coordinates(&self, example: &Example) -> Vec<(String, String)> {
        let named = |(var, value): &(Var, Constant)| {
            let name = self.forms.name(*var, &|var| self.engine.name(var));
            (name.clone(), value.display(&name))
        };
        example.iter().map(named).collect()
    }

    pub(crate) fn place(&self, example: &Example) -> String {
        let each: Vec<_> = self
            .coordinates(example)
            .iter()
            .map(|(name, value)| format!("{name} = {value}"))
            .collect();
        each.join(", ")
    }

    /// The verdict for a point at which the claim has been found false.
    pub(crate) fn refutation(
        &mut self,
        task: &Task,
        example: &Example,
    ) -> Result<Decision, Failure> {
        let mut values = Vec::new();
        let mut decision = Decision::new(Verdict::Refuted, "");
        let somewhere = !example.is_empty();
        if let Goal::Holds(relation) = task.goal {
            let point = self.point(example);
            let env = self.replacements(task.with, &task.used, &point)?;
            self.parts(relation, &env, &mut values)?;
            decision.reason = match (&relation.ungrouped().kind, &values[..]) {
                (Kind::Iff(..), [(_, left), ..]) if left == "true" => {
                    "the left side can hold without the right".into()
                }
                (Kind::Iff(..), _) => "the right side can hold without the left".into(),
                _ if !somewhere => "the relation is false".into(),
                _ if task.assume.is_empty() => "the relation fails at a point of the ranges".into(),
                _ => "the relation fails at a point that meets every assumption".into(),
            };
        } else {
            let [p, d] = self.sides_at(task, example)?;
            let labelled = [
                ("printed".to_owned(), self.brief(&p)),
                ("derived".to_owned(), self.brief(&d)),
            ];
            decision.reason = match task.goal {
                Goal::Within(_, of) => {
                    values.push((of.written().to_string(), self.brief(&d)));
                    "a value lies outside the printed range".into()
                }
                Goal::Rounds(printed, _) => {
                    values.extend(labelled.into_iter().skip(1).filter(|_| somewhere));
                    let digits = printed
                        .as_decimal()
                        .map_or(0, |text| significant_digits(&text));
                    format!(
                        "the exact value is {}, which is not {printed} when rounded or cut off",
                        self.forms.decimal(&d, digits.max(4) + 3)?
                    )
                }
                Goal::Ratio(.., reference) => {
                    values.extend(labelled);
                    match reference {
                        Some(reference) => {
                            let [p0, d0] = self.sides_at(task, reference)?;
                            let ratio = self.forms.lower_powers(p0 * self.forms.recip(&d0)?);
                            format!(
                                "the ratio is not constant: it is {} at {}, but not here",
                                self.brief(&ratio),
                                self.place(reference)
                            )
                        }
                        None => "one side is zero where the other is not".into(),
                    }
                }
                _ => {
                    values.extend(labelled);
                    "the printed and the derived form differ".into()
                }
            };
        }
        values.truncate(MAX_VALUES);
        Ok(Decision {
            counterexample: self.coordinates(example),
            values,
            ..decision
        })
    }

    /// The values of the compared formulas, or the truth of the parts that are no comparisons.
    fn parts(
        &mut self,
        relation: &Expr,
        env: &Env,
        values: &mut Vec<(String, String)>,
    ) -> Result<(), Failure> {
        let kind = &relation.ungrouped().kind;
        for part in relation.ungrouped().children() {
            let entry = match kind {
                _ if values.len() >= MAX_VALUES => break,
                Kind::Compare(..) if part.as_decimal().is_none() => {
                    let value = self.general_value(part, env);
                    (
                        part.written().to_string(),
                        value.map_or(NO_VALUE.into(), |value| self.brief(&value)),
                    )
                }
                Kind::Iff(..) | Kind::Implies(..) | Kind::And(_) | Kind::Or(_) | Kind::Not(_) => {
                    let (relation, _) =
                        self.with_gaps(|this| this.relation(part, env, Purpose::Conclusion))?;
                    // What has no truth value takes no part in the failure.
                    let truth = self.truth(&relation.holds)?;
                    if !truth && !self.truth(&relation.fails)? {
                        continue;
                    }
                    let is_comparison = matches!(
                        part.ungrouped().kind,
                        Kind::Compare(..) | Kind::And(_) | Kind::Or(_)
                    );
                    match kind {
                        Kind::And(_) if truth => continue,
                        Kind::And(_) | Kind::Or(_) | Kind::Not(_) if is_comparison => {
                            self.parts(part, env, values)?;
                            continue;
                        }
                        _ => (part.to_string(), truth.to_string()),
                    }
                }
                Kind::Call(Function::Subs, arguments) => {
                    let inner = self.substitutions(arguments, env)?;
                    return self.parts(&arguments[0], &inner, values);
                }
                _ => continue,
            };
            if entry.0 != entry.1 && !values.contains(&entry) {
                values.push(entry);
            }
        }
        Ok(())
    }
}

fn significant_digits(decimal: &str) -> usize {
    let mantissa = decimal.split(['e', 'E']).next().unwrap_or(decimal);
    mantissa
        .chars()
        .filter(char::is_ascii_digit)
        .skip_while(|&digit| digit == '0')
        .count()
}

/// A point of the ranges, with each coordinate placed by a positive number that `size` draws.
pub(crate) fn point_in_ranges(
    evaluator: &mut Evaluator,
    task: &Task,
    random: &mut fastrand::Rng,
    size: &mut dyn FnMut(&mut fastrand::Rng) -> Rational,
) -> Option<Example> {
    let mut coordinate = |&var: &Var| {
        let range = &evaluator.engine.scope.symbols[usize::from(var.0)];
        let mut ends = [None, None];
        for (end, own) in ends.iter_mut().zip([&range.lower, &range.upper]) {
            if let Some(own) = own {
                let value = evaluator.general_value(&own.value, &Env::new()).ok()?;
                *end = Some(evaluator.forms.enclose(&value, 64)?.midpoint());
            }
        }
        let size = size(random);
        let value = match ends {
            [Some(lower), Some(upper)] => (lower + upper * &size) / (size + Rational::ONE),
            [Some(lower), None] => lower + size,
            [None, Some(upper)] => upper - size,
            [None, None] if random.bool() => -size,
            [None, None] => size,
        };
        Some((var, value.into()))
    };
    task.free.iter().map(&mut coordinate).collect()
}

/// Tries simple points until the claim has the truth value sought. This is for claims that the prover
/// cannot take, or sees only in part.
pub(crate) fn blind_search(
    engine: &Engine,
    task: &Task,
    sought: impl Fn(bool) -> bool,
) -> Option<Example> {
    let mut random = fastrand::Rng::with_seed(3);
    let mut costly = 0;
    for attempt in 0..if task.free.is_empty() { 0 } else { BLIND_TRIES } {
        let reach = 1 + i64::from(attempt * attempt / 16);
        let mut size = |random: &mut fastrand::Rng| {
            Rational::ratio(random.i64(1..=reach + 1), random.i64(1..=reach))
        };
        let tested = budget::run(budget::left() / 16, || {
            let mut evaluator = Evaluator::new(engine);
            let example = point_in_ranges(&mut evaluator, task, &mut random, &mut size)?;
            Some((evaluator.test(task, &example), example))
        });
        match tested {
            Ok(Some((Ok(Some(truth)), example))) if sought(truth) => return Some(example),
            Ok(Some((Err(Failure::Unresolved(_)), _))) | Err(_) => costly += 1,
            _ => {}
        }
        if costly == COSTLY_TRIES {
            break;
        }
    }
    None
}
