//! Claims in which one letter may mean two things: a symbol that a binder runs over, and one that
//! `assume` or `with` speaks of.
//!
//! Read to the letter, they are two symbols. Read together, an assumption restricts the quantifier,
//! and a replacement reaches inside the binder.

use knotary_algebra::{Failure, Var, budget};
use knotary_notation::{Expr, Function, Kind};

use crate::build;
use crate::engine::Engine;
use crate::outline::Symbols;
use crate::question::{Decision, Form, Question, Verdict};

/// A question read so that each letter means one thing.
pub(crate) struct Joined {
    pub question: Question,
    /// The letters in doubt.
    names: String,
    /// Whether the claim has no other use for them, so that only this reading makes sense of it.
    pub is_meant: bool,
    /// Whether its counterexample gives the bound symbols their values.
    has_better_witness: bool,
}

struct Joiner<'a> {
    engine: &'a Engine<'a>,
    /// The assumptions on quantified symbols, each with those symbols.
    assume: Vec<(&'a Expr, Symbols)>,
    /// The replacements, each with the symbols of its value.
    with: Vec<(Var, &'a (String, Expr), Symbols)>,
    /// The symbols that the claim has outside its binders.
    free: Symbols,
    /// The bound symbols that anything above may bear on, and those that it did.
    watched: Symbols,
    joined: Symbols,
}

impl Engine<'_> {
    /// The other reading of a question, if it has one.
    pub(crate) fn joined(&self, question: &Question) -> Result<Option<Joined>, Failure> {
        if question.assume.is_empty() && question.with.is_empty() {
            return Ok(None);
        }
        let (mut free, mut quantified, mut swept) =
            (Symbols::new(), Symbols::new(), Symbols::new());
        for expr in question.form.formulas() {
            let outline = self.outline(expr)?;
            free.extend(outline.free);
            quantified.extend(outline.quantified);
            swept.extend(outline.swept);
        }
        if swept.is_empty() {
            return Ok(None);
        }
        let (mut with, mut assume, mut watched) = (Vec::new(), Vec::new(), Symbols::new());
        for pair in &question.with {
            let Some(var) = self.var(&pair.0) else {
                continue;
            };
            let within = self.free_symbols(&pair.1)?;
            watched.extend(
                within
                    .intersection(&swept)
                    .chain(quantified.take(&var).as_ref()),
            );
            with.push((var, pair, within));
        }
        for assumption in &question.assume {
            let about = &self.free_symbols(assumption)? & &quantified;
            watched.extend(&about);
            assume.push((assumption, about));
        }
        let mut joiner = Joiner {
            engine: self,
            assume,
            with,
            free,
            watched,
            joined: Symbols::new(),
        };
        let mut outermost = Symbols::new();
        if let Form::Holds(relation) = &question.form
            && let Kind::Call(Function::Forall, arguments) = &relation.ungrouped().kind
        {
            outermost.extend(
                arguments[..arguments.len() - 1]
                    .iter()
                    .filter_map(|symbol| self.bound(symbol).ok()),
            );
        }
        let assumptions = question.assume.len();
        let mut question = question.clone();
        for expr in question.form.formulas_mut() {
            joiner.join(expr, &Symbols::new(), &Symbols::new())?;
        }
        // An assumption that some value must be able to meet stays outside as well.
        let is_kept = |(_, about): &&(_, Symbols)| {
            about.is_empty() || !about.is_subset(&outermost) || !about.is_disjoint(&joiner.free)
        };
        question.assume = joiner
            .assume
            .iter()
            .filter(is_kept)
            .map(|kept| kept.0.clone())
            .collect();
        let names: Vec<_> = joiner.joined.iter().map(|var| self.name(*var)).collect();
        Ok((!names.is_empty()).then(|| Joined {
            has_better_witness: question.assume.len() < assumptions,
            question,
            names: names.join(", "),
            is_meant: joiner.joined.is_disjoint(&joiner.free)
                && joiner
                    .with
                    .iter()
                    .all(|pair| !joiner.joined.contains(&pair.0)),
        }))
    }
}

impl Joiner<'_> {
    /// `quantified` and `hidden` are the symbols that quantifiers, and any binders, bind around `expr`.
    fn join(
        &mut self,
        expr: &mut Expr,
        quantified: &Symbols,
        hidden: &Symbols,
    ) -> Result<(), Failure> {
        budget::spend(50);
        if self.engine.outline(expr)?.swept.is_disjoint(&self.watched) {
            return Ok(());
        }
        let (function, arguments) = match &mut expr.kind {
            Kind::Name(name) => {
                *expr = Kind::Group(self.engine.scope.definitions[&*name].clone().into()).into();
                return self.join(expr, quantified, hidden);
            }
            Kind::Call(function, arguments) if function.binds(1, 3) || function.binds(0, 2) => {
                (*function, arguments)
            }
            _ => {
                return children(expr)
                    .into_iter()
                    .try_for_each(|child| self.join(child, quantified, hidden));
            }
        };
        let (count, is_quantifier) = (arguments.len(), function.binds(0, 2));
        let body = if is_quantifier { count - 1 } else { 0 };
        let mut bound = Symbols::new();
        for at in (0..count).filter(|&at| at != body) {
            match function.binds(at, count) {
                true => drop(bound.insert(self.engine.bound(&arguments[at])?)),
                false => self.join(&mut arguments[at], quantified, hidden)?,
            }
        }
        let quantified = if is_quantifier {
            quantified | &bound
        } else {
            quantified.clone()
        };
        let hidden = if function == Function::Diff {
            hidden.clone()
        } else {
            hidden | &bound
        };
        self.join(&mut arguments[body], &quantified, &hidden)?;
        if matches!(function, Function::Diff | Function::Subs) {
            return Ok(());
        }
        let mut inner = arguments[body].clone();
        for (assumption, about) in &self.assume {
            if is_quantifier && !about.is_disjoint(&bound) && about.is_subset(&quantified) {
                let condition = Expr::from(Kind::Group((*assumption).clone().into()));
                let rest = Expr::from(Kind::Group(inner.into()));
                inner = match function {
                    Function::Forall => Kind::Implies(condition.into(), rest.into()).into(),
                    _ => Kind::And(vec![condition, rest]).into(),
                };
                self.joined.extend(about);
            }
        }
        let used = self.engine.free_symbols(&inner)?;
        let mut with = Vec::new();
        for (var, pair, within) in self.with.iter().filter(|pair| used.contains(&pair.0)) {
            if !hidden.contains(var) && !within.is_disjoint(&bound) {
                self.joined.extend(within & &bound);
                with.push((*pair).clone());
            } else if is_quantifier && bound.contains(var) && !self.free.contains(var) {
                self.joined.insert(*var);
                with.push((*pair).clone());
            }
        }
        arguments[body] = build::subs(inner, &with);
        Ok(())
    }
}

fn children(expr: &mut Expr) -> Vec<&mut Expr> {
    match &mut expr.kind {
        Kind::Group(inner) | Kind::Not(inner) => vec![inner],
        Kind::Sum(items) | Kind::Product(items) => {
            items.iter_mut().map(|item| &mut item.1).collect()
        }
        Kind::Power(a, b) | Kind::Implies(a, b) | Kind::Iff(a, b) => vec![a, b],
        Kind::Call(_, items) | Kind::And(items) | Kind::Or(items) => items.iter_mut().collect(),
        Kind::Compare(first, rest) => [&mut **first]
            .into_iter()
            .chain(rest.iter_mut().map(|item| &mut item.1))
            .collect(),
        _ => Vec::new(),
    }
}

impl Joined {
    /// One decision from those of the two readings. Neither is refuted where the other is proved.
    pub fn settle(&self, apart: Decision, together: Decision) -> Decision {
        let names = &self.names;
        let one =
            format!("the {names} of `assume` and `with` is the one that is bound in the claim");
        let (first, second) = if self.is_meant {
            (&together, &apart)
        } else {
            (&apart, &together)
        };
        match (first.verdict, second.verdict) {
            (Verdict::Refuted, Verdict::Proved) => {
                let word = |decision: &Decision| {
                    if decision.verdict == Verdict::Proved {
                        "proved"
                    } else {
                        "refuted"
                    }
                };
                Decision::new(
                    Verdict::Undecided,
                    format!(
                        "it has two readings: it is {} if {one}, and {} if they are two symbols; give them two names, or put the condition inside",
                        word(&together),
                        word(&apart)
                    ),
                )
            }
            (first, second) if first != second && self.is_meant => Decision {
                reason: format!("{}, where {one}", together.reason),
                ..together
            },
            _ if self.is_meant && self.has_better_witness => together,
            _ => apart,
        }
    }
}
