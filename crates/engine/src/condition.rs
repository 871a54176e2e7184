//! The condition on some symbols under which a claim holds for all values of the others.

use std::collections::{BTreeMap, BTreeSet};

use knotary_algebra::{Failure, Forms, Poly, RatFunc, Var, budget};
use knotary_notation::Expr;
use knotary_prove::{
    Condition, End, Formula, Logic, Negate, Region, Signs, eliminate, is_analytic, landmarks,
    lower, solution_set, without_angle,
};

use crate::engine::Engine;
use crate::evaluator::{Env, Evaluator, Purpose};
use crate::goal::{Goal, Stated, Task};
use crate::need::{Cause, unsupported};
use crate::question::Question;
use crate::search::Search;
use crate::statement::{Statement, compare};

/// The steps for what only improves the look of a condition.
const DRESSING: u64 = 2_000_000;
/// A longer condition is also given through names.
const MAX_UNNAMED: usize = 240;
/// A longer polynomial is not parted over the two sides of its comparison.
const MAX_PARTED: usize = 12;

/// A necessary and sufficient condition, as text that the parser reads.
#[derive(Clone, Debug, PartialEq)]
pub struct ExactCondition {
    /// In the listed symbols alone.
    pub text: String,
    /// Its truth, if that is the same everywhere.
    pub truth: Option<bool>,
    /// The same through names for its long parts.
    pub short: String,
    /// Those names, each with its formula in the symbols and the names before it.
    pub abbreviations: Vec<(String, String)>,
    /// For two symbols, the values of each at which the region has a corner or turns back.
    pub landmarks: [Vec<f64>; 2],
}

impl Engine<'_> {
    /// Whether a relation of a question speaks of no symbols but these.
    pub fn names_only(&self, question: &Question, relation: &Expr, symbols: &[String]) -> bool {
        let own = Question {
            form: crate::Form::Holds(Expr::integer(0)),
            with: question.with.clone(),
            assume: vec![relation.clone()],
        };
        Task::new(self, &own).is_ok_and(|task| {
            task.free
                .iter()
                .all(|var| symbols.contains(&self.name(*var)))
        })
    }

    /// The condition on the symbols `on`. It is exact within their ranges, where the assumptions that
    /// name only them are met.
    pub fn condition(&self, question: &Question, on: &[String]) -> Result<ExactCondition, String> {
        let work = || Evaluator::new(self).condition(&self.as_meant(question), on);
        budget::run_apart(self.budget, work)
            .map_err(|limit| self.limit_text(limit))?
            .map_err(|why| why.to_string())
    }
}

/// The statement with each bound symbol that stands only in an angle or an exponent made algebraic.
fn rationalised(forms: &mut Forms, statement: &Statement) -> Statement {
    match statement {
        Logic::Leaf(_) => statement.clone(),
        Logic::And(parts) => Logic::and(parts.iter().map(|part| rationalised(forms, part))),
        Logic::Or(parts) => Logic::or(parts.iter().map(|part| rationalised(forms, part))),
        Logic::Forall(..) => rationalised(forms, &statement.negated()).negated(),
        Logic::Exists(var, body) => {
            let body = rationalised(forms, body);
            Logic::Exists(
                *var,
                without_angle(forms, *var, &body).unwrap_or(body).into(),
            )
        }
    }
}

impl Evaluator<'_> {
    fn condition(&mut self, question: &Question, on: &[String]) -> Result<ExactCondition, Failure> {
        let (engine, task) = (self.engine, Task::new(self.engine, question)?);
        if !matches!(task.goal, Goal::Holds(_) | Goal::Equal(..)) {
            return unsupported("only a relation, a shape or an identity has a condition");
        }
        let listed: Vec<_> = on.iter().filter_map(|name| engine.var(name)).collect();
        let mut spoken = BTreeSet::new();
        for formula in question.form.formulas().into_iter().chain(&question.assume) {
            spoken.extend(task.after_with(engine, &engine.free_symbols(formula)?)?);
        }
        if let Some(var) = listed.iter().find(|var| !spoken.contains(var)) {
            return unsupported(format!(
                "{} is no free symbol of the claim: it does not occur, is bound, or is replaced by `with`",
                engine.name(*var)
            ));
        }
        let stated = self.state(&task, &Env::new())?;
        let mut broken = Logic::or([stated.broken(), self.unreal(&stated)?]);
        let mut given = listed
            .iter()
            .map(|var| self.declared_range(*var))
            .collect::<Result<Vec<_>, _>>()?;
        let env = self.replacements(task.with, &task.used, &Env::new())?;
        for assumption in question
            .assume
            .iter()
            .filter(|a| engine.names_only(question, a, on))
        {
            given.push(self.relation(assumption, &env, Purpose::Assumption)?.holds);
        }
        if is_analytic(&self.forms, &broken) {
            broken = rationalised(&mut self.forms, &broken);
            for &var in task.free.iter().filter(|var| !listed.contains(var)) {
                broken = without_angle(&mut self.forms, var, &broken).unwrap_or(broken);
            }
        }
        let broken = lower(&self.forms, &broken)?;
        // An atom of the listed symbols alone is one more of them, with what is known of it.
        let mut kept = BTreeSet::from_iter(listed.iter().copied());
        for var in broken.free_vars() {
            let own = RatFunc::var(var);
            if self.has_atoms(&own)
                && self
                    .forms
                    .symbols(&own)
                    .iter()
                    .all(|symbol| listed.contains(symbol))
            {
                kept.insert(var);
                given.push(Logic::or(
                    [Signs::POSITIVE, Signs::NOT_POSITIVE].map(|signs| compare(own.clone(), signs)),
                ));
            } else if self.forms.is_transcendental(var) {
                return unsupported(format!(
                    "it hangs on {}, which no substitution makes algebraic",
                    self.show(&own)
                ));
            }
        }
        let given = lower(&self.forms, &Logic::and(given))?;
        let Some(region) = eliminate(&broken, &kept, &given) else {
            return unsupported(
                "no condition is found: the other symbols have too high a degree, and too many symbols are listed",
            );
        };
        Ok(self.written(&region, &given, &listed))
    }

    /// Where the claim's truth hangs on a term that is not real. It does not hold there.
    fn unreal(&mut self, stated: &Stated) -> Result<Statement, Failure> {
        let mut places = Vec::new();
        for gap in stated.gaps.iter().filter(|gap| !gap.excused) {
            let open = [
                stated.assumed.fails.negated(),
                stated.conclusion.holds.negated(),
            ];
            let there = Logic::and(
                [stated.ranges.clone(), gap.at.clone()]
                    .into_iter()
                    .chain(open),
            );
            if !matches!(
                budget::run(budget::left() / 8, || self.search(&there)),
                Ok(Ok(Search::Impossible(_)))
            ) {
                match Cause::of(&gap.failure) {
                    Some(cause) if cause.is_unreal() => places.push(there),
                    _ => return Err(gap.failure.clone()),
                }
            }
        }
        Ok(Logic::or(places))
    }

    fn written(&self, region: &Region, given: &Formula, listed: &[Var]) -> ExactCondition {
        let own = |var| self.forms.name(var, &|var| self.engine.name(var));
        let scope = self.engine.scope;
        let is_new = |name: &String| {
            !scope.symbols.contains_key(name) && !scope.definitions.contains_key(name)
        };
        let mut free_names = (1..).map(|k| format!("K_{k}")).filter(is_new);
        let (mut names, mut meanings, mut abbreviations) =
            (BTreeMap::new(), BTreeMap::new(), Vec::new());
        let through = |known: &BTreeMap<Var, String>, var| {
            known.get(&var).cloned().unwrap_or_else(|| own(var))
        };
        for (var, poly) in &region.abbreviations {
            let (value, name) = (
                RatFunc::from(poly.clone()),
                free_names.next().unwrap_or_default(),
            );
            abbreviations.push((name.clone(), value.display(&|var| through(&names, var))));
            names.insert(*var, name);
            meanings.insert(
                *var,
                format!("({})", value.display(&|var| through(&meanings, var))),
            );
        }
        let interval = match Vec::from_iter(region.formula.free_vars())[..] {
            [only] if listed.contains(&only) => budget::run_apart(DRESSING, || {
                intervals(&region.formula, given, only, &own(only))
            })
            .ok()
            .flatten(),
            _ => None,
        };
        let [text, short] = [&meanings, &names].map(|known| {
            interval
                .clone()
                .unwrap_or_else(|| relation(&region.formula, &|var| through(known, var)))
        });
        let short = if text.len() <= MAX_UNNAMED {
            abbreviations.clear();
            text.clone()
        } else {
            short
        };
        let marks = |axis, other| {
            let whole = Logic::And(vec![region.formula.clone(), given.clone()]);
            budget::run_apart(DRESSING, || landmarks(&whole, axis, other)).unwrap_or_default()
        };
        let landmarks = match *listed {
            [x, y] => [marks(x, y), marks(y, x)],
            _ => Default::default(),
        };
        ExactCondition {
            text,
            truth: region.formula.truth(),
            short,
            abbreviations,
            landmarks,
        }
    }
}

/// A condition on one symbol as intervals, without the ends that go without saying.
fn intervals(formula: &Formula, given: &Formula, var: Var, name: &str) -> Option<String> {
    let given = given.map(
        &mut |leaf| match leaf.factors().iter().all(|f| f.0.vars() == [var]) {
            true => Logic::Leaf(leaf.clone()),
            false => true.into(),
        },
    );
    let whole = solution_set(&given, var)?;
    let (least, most) = (&whole.first()?.0, &whole.last()?.1);
    let sign = |closed| if closed { "<=" } else { "<" };
    let interval = |(lower, upper): &(End, End)| match (
        lower.as_ref().filter(|_| lower != least),
        upper.as_ref().filter(|_| upper != most),
    ) {
        _ if lower == upper && lower.is_some() => format!(
            "{name} = {}",
            lower
                .iter()
                .map(|end| end.0.display(name))
                .collect::<String>()
        ),
        (Some(a), Some(b)) => format!(
            "{} {} {name} {} {}",
            a.0.display(name),
            sign(a.1),
            sign(b.1),
            b.0.display(name)
        ),
        (Some(a), None) => format!(
            "{name} {} {}",
            sign(a.1).replace('<', ">"),
            a.0.display(name)
        ),
        (None, Some(b)) => format!("{name} {} {}", sign(b.1), b.0.display(name)),
        (None, None) => "0 = 0".into(),
    };
    let parts: Vec<_> = solution_set(&Logic::and([given.clone(), formula.clone()]), var)?
        .iter()
        .map(interval)
        .collect();
    Some(parts.join(" or ")).filter(|text| !text.is_empty() && !text.contains("root("))
}

fn relation(formula: &Formula, names: &dyn Fn(Var) -> String) -> String {
    let joined = |parts: &[Formula], word| {
        let part = |part: &Formula| match part {
            Logic::Leaf(leaf) => comparison(leaf, names),
            _ => format!("({})", relation(part, names)),
        };
        let mut parts: Vec<_> = parts
            .iter()
            .map(|own| (own.leaves().len(), part(own)))
            .collect();
        parts.sort_by_key(|part| (part.0, part.1.len() / 12));
        parts
            .into_iter()
            .map(|part| part.1)
            .collect::<Vec<_>>()
            .join(word)
    };
    match (formula, formula.truth()) {
        (_, Some(truth)) => format!("0 = {}", u8::from(!truth)),
        (Logic::And(parts), _) => joined(parts, " and "),
        (Logic::Or(parts), _) => joined(parts, " or "),
        _ => joined(std::slice::from_ref(formula), ""),
    }
}

/// A comparison with zero, or with the negative terms on the other side if that is no longer.
fn comparison(leaf: &Condition, names: &dyn Fn(Var) -> String) -> String {
    let poly = Poly::product(leaf.factors());
    let show = |poly: Poly| RatFunc::from(poly).display(names);
    let sides = |left: Poly, signs: Signs, right: Poly| {
        format!("{} {} {}", show(left), signs.symbol(), show(right))
    };
    let mut options = Vec::new();
    if poly.terms().len() <= MAX_PARTED {
        let (above, below): (Vec<_>, Vec<_>) = poly
            .terms()
            .iter()
            .cloned()
            .partition(|term| term.1.sign().is_gt());
        let (above, below) = (Poly::from_terms(above), -Poly::from_terms(below));
        options.push(
            match below.terms().len() < above.terms().len() && !below.is_constant()
                || above.is_constant()
            {
                true => sides(below, -leaf.signs(), above),
                false => sides(above, leaf.signs(), below),
            },
        );
    }
    options.extend([
        sides(poly.clone(), leaf.signs(), 0.into()),
        sides(-poly, -leaf.signs(), 0.into()),
    ]);
    options
        .into_iter()
        .min_by_key(String::len)
        .unwrap_or_default()
}
