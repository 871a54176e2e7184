//! Examples: points that are completed, and held against the statement as it was first given.

use std::collections::BTreeSet;

use knotary_algebra::{RatFunc, Var, budget};

use super::super::{Found, search_in_rounds, shrink};
use super::samples::with_fractions;
use super::{Analyst, Chain, Values, inner_symbols, search};
use crate::checker::analytic::{Facts, Proof, Step, is, linear, relax, substituted, symbols};
use crate::{Logic, Negate, Signs, lower, to_point};

/// The most searches that enclose one another, for quantifiers.
const MAX_NESTING: u32 = 3;
/// The most points that are completed by an algebraic search.
const MOST_TRIES: usize = 48;
const COMPLETING_STEPS: u64 = 600_000;

impl Analyst<'_> {
    /// For facts without elementary functions of a symbol.
    pub(super) fn algebraic(&mut self, facts: &Facts) -> Option<Proof> {
        let formula = relax(self.forms, facts)?.formula;
        let steps = self.algebra_steps.saturating_mul(4);
        match self.share(steps, |_| Some(super::super::search(&formula)))? {
            Found::Proof(certificate) => return Some(Step::Algebra(certificate).into()),
            Found::Example(point) => {
                let values = self.values(facts, &point, true)?;
                self.suggest(values);
            }
            Found::Unknown => {}
        }
        None
    }

    fn at(&mut self, facts: &Facts, values: &Values) -> Option<Facts> {
        let mut statement = Logic::and(facts.list.clone());
        for (symbol, value) in values {
            statement = substituted(self.forms, &statement, *symbol, value)?;
        }
        Some(Facts::of(self.forms, [statement])).filter(|rest| rest.clash.is_none())
    }

    fn inner(&self) -> BTreeSet<Var> {
        let leaves = self.root.list.iter().flat_map(|fact| fact.leaves());
        &leaves
            .flat_map(|leaf| inner_symbols(self.forms, &leaf.value))
            .collect()
            & &self.root.symbols(self.forms)
    }

    /// Tries a point of the current case, whose symbols may be new or few, as an example of the root.
    pub(super) fn suggest(&mut self, mut values: Values) {
        self.share(budget::left() / 2, |this| {
            let root = this.root.clone();
            let typical = this
                .samples(&root)
                .points()
                .next()
                .cloned()
                .unwrap_or_default();
            let usual = |var| typical.get(&var).cloned().unwrap_or_else(|| 1.into());
            for (symbol, mut form) in this.replaced.clone().into_iter().rev() {
                for var in this.forms.symbols(&form) {
                    form = this
                        .forms
                        .substitute(&form, var, values.entry(var).or_insert_with(|| usual(var)))
                        .ok()?;
                }
                values.insert(symbol, form);
            }
            let own = |var| (var, values.get(&var).cloned().unwrap_or_else(|| usual(var)));
            let values: Values = root.symbols(this.forms).into_iter().map(own).collect();
            this.verify(&values).or_else(|| this.complete(values))
        });
    }

    /// Keeps a point as the witness if the root is true there.
    fn verify(&mut self, values: &Values) -> Option<()> {
        let root = self.root.clone();
        let mut statement = Logic::and(root.list);
        for (symbol, value) in values {
            statement = substituted(self.forms, &statement, *symbol, value)?;
        }
        let contrary = Facts::of(self.forms, [statement.negated()]);
        if contrary.clash.is_none() {
            (self.nesting < MAX_NESTING && !statement.bound_vars().is_empty()).then_some(())?;
            let proof = search(self.forms, &contrary, self.nesting + 1).ok()?;
            proof.closes(self.forms, &contrary).then_some(())?;
        }
        self.witness = Some(values.clone());
        Some(())
    }

    /// Holds the symbols within elementary functions, and looks for values of the others.
    fn complete(&mut self, all: Values) -> Option<()> {
        let (inner, root) = (self.inner(), self.root.clone());
        let mut values = all.clone();
        values.retain(|var, _| inner.contains(var));
        let is_new =
            self.tried.len() < MOST_TRIES && self.tried.insert(values.values().cloned().collect());
        (is_new && values.len() < all.len()).then_some(())?;
        let rest = self.at(&root, &values)?;
        let formula = lower(self.forms, &Logic::and(rest.list.clone())).ok()?;
        let formula = with_fractions(self.forms, &formula);
        let Ok(Found::Example(point)) =
            budget::run(COMPLETING_STEPS, || search_in_rounds(&formula, 2))
        else {
            return None;
        };
        let example = formula
            .free_vars()
            .into_iter()
            .map(|var| Some((var, point.algebraic(var)?)));
        let simple = to_point(&shrink(&formula, &example.collect::<Option<_>>()?));
        [simple, point].iter().find_map(|point| {
            let mut all = all.clone();
            all.extend(self.values(&rest, point, true)?);
            self.verify(&all)
        })
    }

    /// Looks for an example where no part of a proof has pointed to one.
    pub(super) fn hunt(&mut self) -> Option<()> {
        let (inner, root) = (self.inner(), self.root.clone());
        let mut points: Vec<_> = self.samples(&root).points().cloned().collect();
        for values in points.iter().take(12) {
            self.suggest(values.clone());
        }
        if points.first()?.len() < 2 {
            return None;
        }
        // Where substitution makes the facts algebraic, its example has the right outer values.
        if let Some(mut outer) = self.attempt(|this| this.relaxed_example(&root)) {
            outer.retain(|var, _| !inner.contains(var));
            let mut values = points[0].clone();
            values.extend(outer);
            points.insert(0, values);
        }
        for (values, &free) in points
            .iter()
            .take(8)
            .flat_map(|p| inner.iter().map(move |var| (p, var)))
        {
            let held = values.iter().filter(|pair| *pair.0 != free);
            let line = root.with(
                self.forms,
                held.map(|(var, value)| is(&(RatFunc::var(*var) - value), Signs::ZERO)),
            );
            self.share(budget::left() / 4, |this| this.solve(&line));
        }
        None
    }

    fn relaxed_example(&mut self, facts: &Facts) -> Option<Values> {
        let facts = self.laws(facts, 0).facts;
        let formula = relax(self.forms, &facts)?.formula;
        match budget::run(4 * COMPLETING_STEPS, || search_in_rounds(&formula, 2)) {
            Ok(Found::Example(point)) => self.values(&facts, &point, false),
            _ => None,
        }
    }

    /// Uses a universal fact where it fails, or else at the ends and the middle of its symbol's range.
    pub(super) fn instantiate(&mut self, facts: &Facts, at: usize) -> Option<Proof> {
        if let Some(proof) = self.attempt(|this| this.take(facts, Step::Angle(at))) {
            return Some(proof);
        }
        let fact = facts.list[at].clone();
        let Logic::Forall(var, body) = &fact else {
            return None;
        };
        let bound = fact.bound_vars();
        let is_free =
            |value: &RatFunc| self.forms.symbols(value).iter().all(|s| !bound.contains(s));
        let ends = body
            .leaves()
            .into_iter()
            .filter_map(|leaf| linear(self.forms, &leaf.value, *var));
        let ends = ends.filter(|[_, slope]| self.forms.sign(slope).is_ok_and(|sign| sign.is_ne()));
        let mut values: Vec<_> = ends
            .map(|[rest, slope]| -rest / slope)
            .filter(is_free)
            .take(4)
            .collect();
        if let [a, b] = &values[..] {
            values.push((a + b) / RatFunc::from(2));
        }
        let failure = self
            .attempt(|this| this.failure(facts, at))
            .and_then(|found| found.get(var).cloned());
        let options = failure.into_iter().map(|value| vec![value]).chain([values]);
        options
            .filter(|values| !values.is_empty())
            .find_map(|values| {
                self.attempt(|this| {
                    let mut chain = Chain::new(facts);
                    for value in values {
                        if chain.facts.clash.is_none() {
                            this.extend(&mut chain, Step::Instance(at, value), Self::solve)?;
                        }
                    }
                    if chain.facts.clash.is_none() {
                        let others = (0..chain.facts.list.len())
                            .filter(|other| *other != at)
                            .collect();
                        this.extend(&mut chain, Step::Keep(others), Self::solve)?;
                    }
                    let last = this.solve(&chain.facts)?;
                    Some(chain.closed_by(last))
                })
            })
    }

    /// Values of the bound symbols at which a universal fact fails, for typical values of the free ones.
    fn failure(&mut self, facts: &Facts, at: usize) -> Option<Values> {
        (self.nesting < MAX_NESTING).then_some(())?;
        let (mut contrary, typical) = (
            facts.list[at].negated(),
            self.samples(facts).points().next().cloned(),
        );
        for symbol in symbols(self.forms, &contrary) {
            contrary = substituted(
                self.forms,
                &contrary,
                symbol,
                typical.as_ref()?.get(&symbol)?,
            )?;
        }
        let contrary = Facts::of(self.forms, [contrary]);
        search(self.forms, &contrary, self.nesting + 1).err()?
    }
}
