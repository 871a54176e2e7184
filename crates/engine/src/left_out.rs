//! Names the points that a proof leaves out.

use knotary_algebra::{RatFunc, budget};
use knotary_prove::{Logic, Negate, Signs};

use crate::evaluator::Evaluator;
use crate::goal::Stated;
use crate::need::Cause;
use crate::search::Search;
use crate::statement::{Gap, Statement, compare, conjuncts};

/// The steps for showing that a gap leaves nothing out. If that fails, it is named.
const STEPS: u64 = 400_000;

impl Evaluator<'_> {
    /// A relation for each gap on which the claim's truth may hang somewhere in its ranges.
    pub fn left_out(&self, stated: &Stated) -> Vec<String> {
        let mut relations = indexmap::IndexSet::new();
        for gap in stated.gaps.iter().filter(|gap| gap.excused) {
            let place = match &gap.need {
                Some(need) if Cause::of(&gap.failure) != Some(Cause::Kink) => need.negated(),
                _ => merged(&gap.at),
            };
            if self.is_impossible(stated, gap) {
                continue;
            }
            let named = budget::run_apart(STEPS, || match &place {
                Logic::Leaf(zero) if zero.signs == Signs::ZERO => {
                    let factors = zero.value.numerator().factor().1.into_iter();
                    factors
                        .map(|factor| self.describe(&compare(factor.0.into(), Signs::ZERO)))
                        .collect()
                }
                _ => vec![self.describe(&place)],
            });
            relations.extend(named.unwrap_or_else(|_| vec!["a divisor is zero".into()]));
        }
        relations.into_iter().collect()
    }

    fn is_impossible(&self, stated: &Stated, gap: &Gap) -> bool {
        let cannot = |statement: &dyn Fn() -> Statement| {
            let found = budget::run_apart(STEPS, || self.search(&statement()));
            matches!(found, Ok(Ok(Search::Impossible(_))))
        };
        let there = || {
            Logic::and([
                stated.ranges.clone(),
                gap.at.clone(),
                stated.assumed.fails.negated(),
            ])
        };
        let hangs = || {
            Logic::and([
                there(),
                Logic::or([stated.assumed.open(), stated.conclusion.open()]),
            ])
        };
        self.is_outside_ranges(gap)
            || cannot(&there)
            || gap.shielded && !gap.bound && cannot(&hangs)
    }

    /// Whether the ranges alone rule out a gap. Many claims of a paper have the same divisors, so the
    /// answer is kept for all.
    pub fn is_outside_ranges(&self, gap: &Gap) -> bool {
        if !matches!(&gap.at, Logic::Leaf(leaf) if leaf.value.vars().iter().all(|var| self.forms.atom(*var).is_none()))
        {
            return false;
        }
        let known = self
            .engine
            .ruled_out
            .lock()
            .ok()
            .and_then(|known| known.get(&gap.at).copied());
        known.unwrap_or_else(|| {
            let alone = || Evaluator::new(self.engine).is_ruled_out(&gap.at, STEPS);
            let found = budget::run_apart(2 * STEPS, alone) == Ok(true);
            if let Ok(mut known) = self.engine.ruled_out.lock() {
                known.insert(gap.at.clone(), found);
            }
            found
        })
    }

    /// A statement as a relation in words and formulas.
    pub fn describe(&self, statement: &Statement) -> String {
        let each = |parts: &[Statement], word: &str| {
            let part = |part: &Statement| match part {
                Logic::Leaf(_) => self.describe(part),
                _ => format!("({})", self.describe(part)),
            };
            parts.iter().map(part).collect::<Vec<_>>().join(word)
        };
        let name = |var| self.forms.name(var, &|var| self.engine.name(var));
        match statement {
            Logic::Leaf(leaf) => format!("{} {} 0", self.show(&leaf.value), leaf.signs.symbol()),
            _ if statement.truth().is_some() => "one part has no value".into(),
            Logic::And(parts) => each(parts, " and "),
            Logic::Or(parts) => each(parts, " or "),
            Logic::Forall(var, body) => format!("forall({}, {})", name(*var), self.describe(body)),
            Logic::Exists(var, body) => format!("exists({}, {})", name(*var), self.describe(body)),
        }
    }
}

/// A conjunction with one comparison for each form.
fn merged(statement: &Statement) -> Statement {
    let mut signs = indexmap::IndexMap::new();
    let mut others = Vec::new();
    for part in conjuncts(statement) {
        match part {
            Logic::Leaf(leaf) => {
                let scale = leaf.value.scale();
                let known = signs
                    .entry(&leaf.value / RatFunc::from(scale.clone()))
                    .or_insert(Signs::ANY);
                *known = *known & (leaf.signs * Signs::from(scale.sign()));
            }
            other => others.push(other.clone()),
        }
    }
    Logic::and(
        signs
            .into_iter()
            .map(|(value, signs)| compare(value, signs))
            .chain(others),
    )
}
