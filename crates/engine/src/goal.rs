//! A claim as premises and a conclusion, stated for free symbols or at a point.

use knotary_algebra::{Failure, RatFunc, Rational};
use knotary_notation::{Expr, Function, Kind};
use knotary_prove::{Logic, Negate, Signs};

use crate::engine::Engine;
use crate::evaluator::{Env, Evaluator, Purpose};
use crate::example::Example;
use crate::need::{general, plain, unsupported};
use crate::outline::Symbols;
use crate::question::{Form, Question, Range};
use crate::relation::within;
use crate::statement::{Gap, Statement, Truth, compare};

/// What is to be shown at each point that meets the premises.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    Holds(&'a Expr),
    /// The printed and the derived formula are equal.
    Equal(&'a Expr, &'a Expr),
    /// Their ratio is the one at a reference point. With no such point, both are zero.
    Ratio(&'a Expr, &'a Expr, Option<&'a Example>),
    /// Their ratio is this number.
    Multiple(&'a Expr, &'a Expr, &'a Rational),
    /// The printed decimal is the derived formula, rounded or cut off.
    Rounds(&'a Expr, &'a Expr),
    Within(&'a Range, &'a Expr),
}

/// A question, with an outermost `implies` or `forall` taken apart.
#[derive(Clone)]
pub(crate) struct Task<'a> {
    pub goal: Goal<'a>,
    pub with: &'a [(String, Expr)],
    pub assume: Vec<&'a Expr>,
    /// The symbols that the claim speaks of, before `with`.
    pub used: Symbols,
    /// The symbols that are left after it.
    pub free: Symbols,
}

/// A task's exact content.
#[derive(Clone)]
pub(crate) struct Stated {
    pub ranges: Statement,
    pub assumed: Truth,
    pub conclusion: Truth,
    /// The printed and the derived value in general, where the claim has them.
    pub sides: Option<[RatFunc; 2]>,
    /// Those of the assumptions, then those of the conclusion.
    pub gaps: Vec<Gap>,
    /// How many of the gaps are the assumptions'.
    pub assumed_gaps: usize,
}

impl Stated {
    /// What is true exactly at the counterexamples.
    pub fn broken(&self) -> Statement {
        Logic::and([&self.ranges, &self.assumed.holds, &self.conclusion.fails].map(Clone::clone))
    }

    /// That the ranges and the assumptions are met, and every term of the conclusion has a value.
    pub fn premise(&self) -> Statement {
        let gaps = self.gaps[self.assumed_gaps..]
            .iter()
            .filter(|gap| !gap.bound);
        let given = [self.ranges.clone(), self.assumed.holds.clone()];
        Logic::and(given.into_iter().chain(gaps.map(|gap| gap.at.negated())))
    }
}

impl<'a> Task<'a> {
    pub fn new(engine: &Engine, question: &'a Question) -> Result<Self, Failure> {
        let mut assume: Vec<_> = question.assume.iter().collect();
        let goal = match &question.form {
            Form::Equals { printed, derived } => Goal::Equal(printed, derived),
            Form::Proportional { printed, derived } => Goal::Ratio(printed, derived, None),
            Form::Approximates { printed, derived } => Goal::Rounds(printed, derived),
            Form::Range { printed, of } => Goal::Within(printed, of),
            Form::Holds(relation) => Goal::Holds(unwrap(engine, question, relation, &mut assume)?),
        };
        let mut task = Self {
            goal,
            with: &question.with,
            assume,
            used: Symbols::new(),
            free: Symbols::new(),
        };
        for expr in task.formulas() {
            task.used.extend(engine.free_symbols(expr)?);
        }
        task.free = task.after_with(engine, &task.used)?;
        Ok(task)
    }

    /// The formulas and relations of the goal.
    pub fn subjects(&self) -> Vec<&'a Expr> {
        match self.goal {
            Goal::Holds(relation) => vec![relation],
            Goal::Equal(printed, derived)
            | Goal::Ratio(printed, derived, _)
            | Goal::Multiple(printed, derived, _)
            | Goal::Rounds(printed, derived) => vec![printed, derived],
            Goal::Within(range, of) => range
                .lower
                .iter()
                .chain(&range.upper)
                .map(|end| &end.value)
                .chain([of])
                .collect(),
        }
    }

    pub fn formulas(&self) -> Vec<&'a Expr> {
        self.subjects()
            .into_iter()
            .chain(self.assume.iter().copied())
            .collect()
    }

    /// What some symbols have become after `with`.
    pub fn after_with(&self, engine: &Engine, symbols: &Symbols) -> Result<Symbols, Failure> {
        let mut after = Symbols::new();
        for &var in symbols {
            match self
                .with
                .iter()
                .rfind(|pair| engine.var(&pair.0) == Some(var))
            {
                Some((_, value)) => after.extend(engine.free_symbols(value)?),
                None => after.extend([var]),
            }
        }
        Ok(after)
    }
}

/// Frees the symbols of an outermost `forall`, so that a counterexample gives their values, and makes
/// the condition of an outermost `implies` an assumption.
fn unwrap<'a>(
    engine: &Engine,
    question: &Question,
    relation: &'a Expr,
    assume: &mut Vec<&'a Expr>,
) -> Result<&'a Expr, Failure> {
    match &relation.ungrouped().kind {
        Kind::Implies(condition, conclusion) => {
            assume.push(condition);
            unwrap(engine, question, conclusion, assume)
        }
        Kind::Call(Function::Forall, arguments) => {
            let Some((body, symbols)) = arguments.split_last() else {
                return Ok(relation);
            };
            let mut taken: Symbols = question
                .with
                .iter()
                .filter_map(|pair| engine.var(&pair.0))
                .collect();
            for expr in assume
                .iter()
                .copied()
                .chain(question.with.iter().map(|pair| &pair.1))
            {
                taken.extend(engine.free_symbols(expr)?);
            }
            let is_apart = |symbol| engine.bound(symbol).is_ok_and(|var| !taken.contains(&var));
            if symbols.iter().all(is_apart) {
                unwrap(engine, question, body, assume)
            } else {
                Ok(relation)
            }
        }
        _ => Ok(relation),
    }
}

/// A printed decimal's value, and the unit of its last digit.
pub(crate) fn decimal(printed: &Expr) -> Result<(Rational, Rational), Failure> {
    let read = |text: String| {
        let lower = text.to_ascii_lowercase();
        let (mantissa, exponent) = lower.split_once('e').unwrap_or((&lower, "0"));
        let places = mantissa.split_once('.').map_or(0, |parts| parts.1.len());
        Some((
            text.parse().ok()?,
            Rational::from(10).pow(exponent.parse::<i32>().ok()? - places as i32),
        ))
    };
    printed
        .as_decimal()
        .and_then(read)
        .map_or_else(|| unsupported(format!("{printed} is not a decimal")), Ok)
}

/// That a value rounds to the printed decimal, and that it does so when cut off.
pub(crate) fn roundings(printed: &Expr, value: &RatFunc) -> Result<[Statement; 2], Failure> {
    let (shown, unit) = decimal(printed)?;
    let from = |offset: Rational, signs| compare(value - RatFunc::from(&shown + offset), signs);
    let half = &unit * Rational::ratio(1, 2);
    let rounded = Logic::and([
        from(-&half, Signs::NOT_NEGATIVE),
        from(half, Signs::NOT_POSITIVE),
    ]);
    // A zero that is printed with a minus sign is cut off from a negative value only.
    let minus = printed
        .as_decimal()
        .is_some_and(|text| text.starts_with('-'));
    let above = if minus {
        from(Rational::ZERO, Signs::NOT_POSITIVE)
    } else {
        from(unit.clone(), Signs::NEGATIVE)
    };
    let below = if shown.sign().is_gt() {
        from(Rational::ZERO, Signs::NOT_NEGATIVE)
    } else {
        from(-unit, Signs::POSITIVE)
    };
    Ok([rounded, Logic::and([below, above])])
}

impl Evaluator<'_> {
    /// The values of an example, as forms.
    pub(crate) fn point(&mut self, example: &Example) -> Env {
        example
            .iter()
            .map(|(var, value)| (*var, plain(value.among(&mut self.forms, *var))))
            .collect()
    }

    /// States a task with values for some of its free symbols.
    pub(crate) fn state(&mut self, task: &Task, point: &Env) -> Result<Stated, Failure> {
        let mut ranges = Vec::new();
        for var in &task.free {
            ranges.push(match point.get(var) {
                Some(value) => self
                    .select(value)
                    .and_then(|value| self.within_own_range(*var, &value))?,
                None => self.declared_range(*var)?,
            });
        }
        self.given.clear();
        self.gaps.clear();
        let env = self.replacements(task.with, &task.used, point)?;
        let mut assumed = Vec::new();
        for assumption in &task.assume {
            assumed.push(self.relation(assumption, &env, Purpose::Assumption)?);
        }
        let (assumed, assumed_gaps) = (Truth::all(assumed), self.gaps.len());
        self.given = self
            .polynomial_part(&assumed.holds)
            .leaves()
            .into_iter()
            .cloned()
            .collect();
        let (conclusion, sides) = self.conclusion(task, &env)?;
        self.given.clear();
        Ok(Stated {
            ranges: Logic::and(ranges),
            assumed,
            conclusion,
            sides,
            gaps: std::mem::take(&mut self.gaps),
            assumed_gaps,
        })
    }

    fn conclusion(
        &mut self,
        task: &Task,
        env: &Env,
    ) -> Result<(Truth, Option<[RatFunc; 2]>), Failure> {
        let subjects = task.subjects();
        if let Goal::Holds(relation) = task.goal {
            return Ok((self.relation(relation, env, Purpose::Conclusion)?, None));
        }
        let derived = self.pieces_of(subjects[subjects.len() - 1], env);
        let (printed, purpose) = match task.goal {
            Goal::Within(..) => (derived.clone(), Purpose::Conclusion),
            Goal::Rounds(printed, _) => (self.pieces_of(printed, env), Purpose::Conclusion),
            _ => (
                self.pieces_of(subjects[0], env),
                Purpose::Identity {
                    assumed: !task.assume.is_empty(),
                },
            ),
        };
        let [p0, d0] = match task.goal {
            Goal::Ratio(.., Some(reference)) => self.sides_at(task, reference)?,
            Goal::Multiple(.., ratio) => [ratio.clone().into(), 1.into()],
            _ => [1.into(), 1.into()],
        };
        let truth = self.atomic(purpose, |this| {
            let (p, d) = (this.select(&printed)?, this.select(&derived)?);
            Ok(match task.goal {
                Goal::Within(range, _) => within(range, &d, |end| this.value(end, env))?,
                Goal::Rounds(printed, _) => Logic::or(roundings(printed, &d)?),
                Goal::Ratio(.., None) => Logic::and([p, d].map(|side| compare(side, Signs::ZERO))),
                _ => this.compared(p * &d0 - d * &p0, Signs::ZERO),
            })
        });
        let sides = general(&printed).ok().zip(general(&derived).ok());
        Ok((truth, sides.map(Into::into)))
    }

    /// The printed and the derived value at a point.
    pub(crate) fn sides_at(
        &mut self,
        task: &Task,
        example: &Example,
    ) -> Result<[RatFunc; 2], Failure> {
        let (point, subjects) = (self.point(example), task.subjects());
        let env = self.replacements(task.with, &task.used, &point)?;
        Ok([
            self.constant_value(subjects[0], &env)?,
            self.constant_value(subjects[subjects.len() - 1], &env)?,
        ])
    }
}
