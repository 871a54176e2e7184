//! A claim as premises and a conclusion, stated for free symbols or at a point.

use knotary_algebra::{Failure, RatFunc, Rational, Var};
use knotary_notation::{Expr, Function, Kind};
use knotary_prove::{Example, Logic, Signs};

use crate::engine::Engine;
use crate::evaluate::{Env, Evaluator};
use crate::need::{Need, unsupported};
use crate::outline::Symbols;
use crate::question::{Form, Question, Range};
use crate::statement::{Statement, compare};

/// What is to be shown at each point that meets the premises.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    Holds(&'a Expr),
    /// The printed and the derived formula are equal.
    Equal(&'a Expr, &'a Expr),
    /// Their ratio is the one at a reference point. With no such point, both are zero.
    Ratio(&'a Expr, &'a Expr, Option<&'a Example>),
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
    /// Each with whether it is known to mean what it says wherever nothing divides by zero.
    pub assumptions: Vec<(Statement, bool)>,
    pub conclusion: Statement,
    /// The printed and the derived value, where the claim has them.
    pub sides: Option<[RatFunc; 2]>,
    /// Points that fail these are no part of the claim.
    pub domain: Vec<Need>,
    /// These must be shown to hold, or the claim is not understood everywhere.
    pub owed: Vec<Need>,
}

impl Stated {
    /// All that holds at a point where the claim can be true or false.
    pub fn premise(&self) -> Statement {
        let needs = self.domain.iter().chain(&self.owed).map(Need::statement);
        Logic::and(
            [self.ranges.clone()]
                .into_iter()
                .chain(self.assumptions.iter().map(|a| a.0.clone()))
                .chain(needs),
        )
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
            .map(|(var, value)| (*var, self.forms.number(value, *var)))
            .collect()
    }

    /// States a task with values for some of its free symbols.
    pub(crate) fn state(&mut self, task: &Task, point: &Env) -> Result<Stated, Failure> {
        let own = |var: &Var| {
            point
                .get(var)
                .cloned()
                .unwrap_or_else(|| RatFunc::var(*var))
        };
        let ranges = task
            .free
            .iter()
            .map(|var| self.within_own_range(*var, &own(var)))
            .collect::<Result<Vec<_>, _>>()?;
        let (env, mut needs) =
            self.apart(|this| this.replacements(task.with, &task.used, point))?;
        let (mut assumptions, mut domain) = (Vec::new(), Vec::new());
        for assumption in &task.assume {
            let (statement, own) = self.apart(|this| this.statement(assumption, &env))?;
            // A comparison without a real value is not met. Under `or` and `not` that is less plain.
            let plain = matches!(assumption.ungrouped().kind, Kind::Compare(..));
            let (settled, open): (Vec<_>, Vec<_>) = own.into_iter().partition(|need| {
                matches!(need, Need::Divisor(_)) || plain && matches!(need, Need::Radicand(_))
            });
            assumptions.push((statement, open.is_empty()));
            domain.extend(settled);
            needs.extend(open);
        }
        let ((conclusion, sides), own) = self.apart(|this| this.conclusion(task, &env))?;
        // Functions are the same if they are so off the kinks and poles of either.
        let identity = matches!(task.goal, Goal::Equal(..) | Goal::Ratio(..));
        let excuses = |need: &Need| {
            matches!(need, Need::Divisor(_))
                || identity && task.assume.is_empty() && matches!(need, Need::Regular(_))
        };
        let (settled, owed): (Vec<_>, Vec<_>) = needs.into_iter().chain(own).partition(excuses);
        domain.extend(settled);
        Ok(Stated {
            ranges: Logic::and(ranges),
            assumptions,
            conclusion,
            sides,
            domain,
            owed,
        })
    }

    fn conclusion(
        &mut self,
        task: &Task,
        env: &Env,
    ) -> Result<(Statement, Option<[RatFunc; 2]>), Failure> {
        let (printed, derived) = match task.goal {
            Goal::Holds(relation) => return Ok((self.statement(relation, env)?, None)),
            Goal::Within(range, of) => {
                let value = self.value(of, env)?;
                return Ok((
                    self.within(range, &value, env)?,
                    Some([value.clone(), value]),
                ));
            }
            Goal::Equal(printed, derived)
            | Goal::Ratio(printed, derived, _)
            | Goal::Rounds(printed, derived) => (printed, derived),
        };
        let (p, d) = (self.value(printed, env)?, self.value(derived, env)?);
        let conclusion = match task.goal {
            Goal::Ratio(.., None) => {
                Logic::and([&p, &d].map(|side| compare(side.clone(), Signs::ZERO)))
            }
            Goal::Ratio(.., Some(reference)) => {
                let [p0, d0] = self.sides_at(task, reference)?;
                compare(self.forms.lower_powers(&p * d0 - &d * p0), Signs::ZERO)
            }
            Goal::Rounds(..) => Logic::or(roundings(printed, &d)?),
            _ => compare(self.forms.lower_powers(&p - &d), Signs::ZERO),
        };
        Ok((conclusion, Some([p, d])))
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
            self.value(subjects[0], &env)?,
            self.value(subjects[subjects.len() - 1], &env)?,
        ])
    }
}
