//! Writes a goal as a sum of terms that each have the right sign.

use knotary_algebra::{Approach, RatFunc, Var};

use super::{Analyst, inner_symbols};
use crate::Signs;
use crate::checker::analytic::{Facts, Proof, Step, is};

/// How far a degree is raised, in the hope that all Bernstein coefficients come to have one sign.
const RAISINGS: [u32; 3] = [0, 1, 4];

impl Analyst<'_> {
    /// Shows that no term has the sign that the goal asks of the sum, if the samples agree.
    fn by_terms(&mut self, facts: &Facts, at: usize, mut terms: Vec<RatFunc>) -> Option<Proof> {
        let (signs, samples) = (facts.leaf(at)?.signs, self.samples(facts));
        terms.retain(|term| !term.is_zero());
        for term in &terms {
            if let Some(values) = samples.meeting(self.forms, &[is(term, signs & Signs::NOT_ZERO)])
            {
                self.suggest(values);
                return None;
            }
        }
        let first = terms
            .iter()
            .position(|term| samples.meeting(self.forms, &[is(term, signs)]).is_none())?;
        terms.swap(0, first);
        (terms.len() > 1).then(|| self.take(facts, Step::Sum(at, terms)))?
    }

    /// Expands in a symbol that stands in no elementary function, from the ends of its range.
    pub(super) fn by_coefficients(&mut self, facts: &Facts, at: usize) -> Option<Proof> {
        let goal = facts.leaf(at)?;
        let mut outer = self.forms.symbols(&goal.value);
        outer.retain(|&y| self.forms.is_rational_in(&goal.value, y));
        outer.sort_by_key(|&y| goal.value.numerator().degree(y));
        for y in outer {
            let [lower, upper] = self.ends(facts, y);
            let mut stretches: Vec<_> = lower
                .iter()
                .flat_map(|a| upper.iter().map(move |b| (a, Some(b))))
                .collect();
            stretches.extend(lower.iter().chain(&upper).map(|end| (end, None)));
            for (from, to) in stretches.into_iter().take(6) {
                for raising in &RAISINGS[..if to.is_some() && goal.value.numerator().degree(y) > 1 {
                    3
                } else {
                    1
                }] {
                    let terms = expanded(&goal.value, y, from, to, *raising)?;
                    if let Some(proof) = self.attempt(|this| this.by_terms(facts, at, terms)) {
                        return Some(proof);
                    }
                }
            }
            // A strict goal may have no one strict term until the ends are taken apart.
            let is_reached = |end: &&RatFunc| facts.stated(&(RatFunc::var(y) - *end)).has_zero();
            if let Some(end) = lower
                .iter()
                .chain(&upper)
                .find(is_reached)
                .filter(|_| goal.signs.has_zero())
            {
                return self.take(facts, Step::Split(RatFunc::var(y) - end, Signs::NOT_ZERO));
            }
        }
        None
    }

    /// For a function of one symbol plus a function of the others: compares each with the first's limit.
    pub(super) fn separate(&mut self, facts: &Facts, at: usize) -> Option<Proof> {
        let goal = &facts.leaf(at)?.value;
        let inner = inner_symbols(self.forms, goal);
        let x = *inner.first().filter(|_| inner.len() > 1)?;
        let mut own = goal.clone();
        for (var, value) in goal.vars().into_iter().zip(2..) {
            match self.forms.symbols(&RatFunc::var(var))[..] {
                [] => {}
                [only] if only == x => {}
                ref several if several.contains(&x) => return None,
                _ => own = own.substitute(var, &value.into())?,
            }
        }
        if self.forms.symbols(&(goal - &own)).contains(&x) {
            return None;
        }
        let [lower, upper] = facts.bounds(self.forms).remove(&x).unwrap_or_default();
        let ends = [
            lower.map_or(Approach::MinusInfinity, Approach::Above),
            upper.map_or(Approach::Infinity, Approach::Below),
        ];
        ends.iter().find_map(|end| {
            let limit = self
                .forms
                .one_sided_limit(&own, x, end, &mut |_, _| None)
                .ok()?
                .value;
            let first = &own - limit;
            self.attempt(|this| this.by_terms(facts, at, vec![goal - &first, first]))
        })
    }
}

/// The terms of a polynomial in powers of `y - from`, or in the Bernstein basis between two ends.
fn expanded(
    value: &RatFunc,
    y: Var,
    from: &RatFunc,
    to: Option<&RatFunc>,
    raising: u32,
) -> Option<Vec<RatFunc>> {
    let width = to.map_or_else(|| 1.into(), |to| to - from);
    let local = (RatFunc::var(y) - from) * width.recip()?;
    let moved = value.substitute(y, &(from + width * RatFunc::var(y)))?;
    if to.is_none() {
        return Some(
            moved
                .coefficients(y)?
                .iter()
                .zip(0..)
                .map(|(c, k)| c * local.pow(k))
                .collect(),
        );
    }
    let (degree, rest) = (
        moved.numerator().degree(y) + raising,
        RatFunc::from(1) - &local,
    );
    (0..=degree)
        .map(|k| Some(moved.bernstein(y, degree, k)? * local.pow(k) * rest.pow(degree - k)))
        .collect()
}
