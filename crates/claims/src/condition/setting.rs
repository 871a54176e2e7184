//! A claim as one question about some listed symbols.

use knotary_engine::build::{compare, rational};
use knotary_engine::{Engine, ExactCondition, Form, Question, Range, Scope, Verdict};
use knotary_notation::{Expr, Kind, Names, Relation, Role};

use crate::claim::{Claim, Statement};
use crate::context::Context;
use crate::expand::{Job, Work, shape_relation};
use crate::paper::Paper;

/// The points at which a condition is held against the claim, and the steps for each.
const TRIALS: usize = 6;
const TRIAL_STEPS: u64 = 1_000_000;

/// A claim as one question, over a scope in which each listed name is a symbol.
pub(super) struct Setting {
    pub scope: Scope,
    pub symbols: Vec<String>,
    /// Without the assumptions that name only the listed symbols.
    pub question: Question,
    /// Those assumptions.
    pub own: Vec<Expr>,
    pub budget: u64,
}

impl Paper {
    fn claim_named(&self, id: &str) -> Result<&Claim, String> {
        let all = || {
            self.claims
                .iter()
                .flat_map(|claim| [claim].into_iter().chain(&claim.corrections))
        };
        all().find(|claim| claim.id == id).ok_or_else(|| {
            let nearest = all().min_by_key(|claim| strsim::osa_distance(&claim.id, id));
            format!(
                "it has no claim `{id}`{}",
                nearest.map_or(String::new(), |claim| format!(
                    "; the nearest id is {}",
                    claim.id
                ))
            )
        })
    }
}

fn question(context: &Context, claim: &Claim) -> Result<Question, String> {
    let several = || {
        format!(
            "`{}` is decided on the rows of a table or a curve, so it has no one condition",
            claim.id
        )
    };
    if claim.curve.is_some() || claim.table.is_some() {
        return Err(several());
    }
    if let Statement::Shape(shape) = claim.statement {
        return shape_relation(context, claim, shape);
    }
    match &context.expand(claim)?[..] {
        [
            Job {
                task: Work::Ask(question),
                ..
            },
        ] => Ok(question.clone()),
        _ => Err("only a relation, a shape or an identity has a condition".into()),
    }
}

impl Setting {
    pub fn new(
        context: &Context,
        id: &str,
        on: &[impl AsRef<str>],
        budget: u64,
    ) -> Result<Self, String> {
        let paper = context.paper;
        let (mut question, mut scope) = (
            question(context, paper.claim_named(id)?)?,
            paper.scope.clone(),
        );
        let (mut symbols, mut meanings) = (Vec::new(), Vec::new());
        for text in on {
            let text = text.as_ref().trim();
            let name = paper
                .glossary
                .name(text)
                .map_err(|_| format!("`{text}` is not the name of a symbol"))?;
            if let Some(meaning) = scope.definitions.shift_remove(&name) {
                scope.symbols.insert(name.clone(), Range::default());
                meanings.push(compare(Expr::name(&name), Relation::Equal, meaning));
            } else if !scope.symbols.contains_key(&name) {
                return Err(format!("`{text}` is not declared"));
            }
            symbols.extend((!symbols.contains(&name)).then_some(name));
        }
        if symbols.is_empty() {
            return Err("no symbol is listed".into());
        }
        let engine = Engine::new(&scope, budget);
        let assumptions = std::mem::take(&mut question.assume).into_iter();
        let (own, others): (Vec<_>, Vec<_>) =
            assumptions.partition(|a| engine.names_only(&question, a, &symbols));
        question.assume = [others, meanings].concat();
        Ok(Self {
            scope,
            symbols,
            question,
            own,
            budget,
        })
    }

    pub fn read(&self, text: &str) -> Result<Expr, String> {
        let mut names = Names::new();
        self.scope
            .symbols
            .keys()
            .for_each(|symbol| names.declare(symbol, Role::Symbol));
        let read = names
            .relation(text)
            .map_err(|error| format!("the condition cannot be written down: {error}"))?;
        Ok(read.value)
    }

    /// The condition where some assumptions are granted, held against the claim at a few points.
    pub fn under(&self, granted: &[Expr]) -> Result<ExactCondition, String> {
        let mut question = self.question.clone();
        question.assume.extend_from_slice(granted);
        let found = Engine::new(&self.scope, self.budget).condition(&question, &self.symbols)?;
        let (relation, engine) = (
            self.read(&found.text)?,
            Engine::new(&self.scope, TRIAL_STEPS),
        );
        let all = self
            .symbols
            .iter()
            .map(|name| compare(Expr::name(name), Relation::Equal, Expr::name(name)));
        let anywhere = Question {
            form: Form::Holds(Kind::And(all.collect()).into()),
            with: question.with.clone(),
            assume: granted.to_vec(),
        };
        for point in engine.points(&anywhere, TRIALS, 11) {
            let values: Vec<_> = point
                .iter()
                .map(|(var, value)| (engine.name(*var), rational(value)))
                .collect();
            let mut there = question.clone();
            there.assume.extend(
                values
                    .iter()
                    .map(|(name, value)| compare(Expr::name(name), Relation::Equal, value.clone())),
            );
            let contrary = match engine.truth_at(&relation, &values) {
                Some(true) => Verdict::Refuted,
                Some(false) => Verdict::Proved,
                None => continue,
            };
            if engine.decide(&there, false).verdict == contrary {
                return Err(
                    "a condition was found, but the claim does not bear it out at a sample point"
                        .into(),
                );
            }
        }
        Ok(found)
    }
}
