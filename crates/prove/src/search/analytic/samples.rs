//! Points that meet the algebraic facts, at which signs are guessed.

use std::cell::RefCell;
use std::rc::Rc;

use knotary_algebra::{Atom, Forms, Point, RatFunc, Rational, Taylor, Var, budget};

use super::super::sample::draw;
use super::{Analyst, Values};
use crate::checker::analytic::{Facts, Statement};
use crate::{Formula, Logic, Signs, lower};

const BITS: u32 = 192;
/// The spread of each draw. A wider one would make exponentials too long.
const SPREADS: [u32; 6] = [1, 2, 2, 2, 2, 2];

#[derive(Clone)]
pub(super) struct Samples(Rc<Vec<(Values, RefCell<Taylor>)>>);

/// The sign at a sample, where there is a value. One that is too small to tell is taken for zero.
fn sign(forms: &Forms, taylor: &RefCell<Taylor>, value: &RatFunc) -> Option<Signs> {
    let of = |poly| {
        let values = taylor.borrow_mut().of(forms, poly)?;
        Some(values[0].sign().map_or(Signs::ZERO, Signs::from))
    };
    let above = of(value.numerator())? * value.scale().sign().into();
    value
        .denominator()
        .iter()
        .try_fold(above, |product, (factor, power)| {
            Some(product * of(factor).filter(|sign| sign.is_strict())?.pow(*power))
        })
}

fn holds(forms: &Forms, taylor: &RefCell<Taylor>, statement: &Statement) -> bool {
    match statement {
        Logic::Leaf(leaf) => {
            sign(forms, taylor, &leaf.value).is_some_and(|sign| sign.within(leaf.signs))
        }
        Logic::And(parts) => parts.iter().all(|part| holds(forms, taylor, part)),
        Logic::Or(parts) => parts.iter().any(|part| holds(forms, taylor, part)),
        Logic::Forall(..) | Logic::Exists(..) => false,
    }
}

impl Samples {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn points(&self) -> impl Iterator<Item = &Values> {
        self.0.iter().map(|sample| &sample.0)
    }

    /// The signs that a form has at the samples.
    pub fn signs(&self, forms: &Forms, value: &RatFunc) -> Signs {
        let each = self
            .0
            .iter()
            .filter_map(|sample| sign(forms, &sample.1, value));
        each.fold(Signs::NONE, |all, sign| all | sign)
    }

    /// A sample at which all the statements seem true.
    pub fn meeting(&self, forms: &Forms, statements: &[Statement]) -> Option<Values> {
        let mut fitting = self
            .0
            .iter()
            .filter(|sample| statements.iter().all(|s| holds(forms, &sample.1, s)));
        fitting.next().map(|sample| sample.0.clone())
    }
}

/// The formula with a close fraction for each constant that is only bounded.
pub(super) fn with_fractions(forms: &Forms, formula: &Formula) -> Formula {
    let mut point = Point::default();
    for var in formula
        .free_vars()
        .into_iter()
        .filter(|&var| forms.coordinate(var).is_none())
    {
        if let Some(near) = forms.enclose(&RatFunc::var(var), 112) {
            point.push(var, near.rounded(112).lower().clone().into());
        }
    }
    formula.at(&point)
}

impl Analyst<'_> {
    pub(super) fn samples(&mut self, facts: &Facts) -> Samples {
        let context = self
            .context(facts)
            .into_iter()
            .map(|at| facts.list[at].clone());
        let key = (
            context
                .filter(|fact| fact.bound_vars().is_empty())
                .collect(),
            facts.symbols(self.forms),
        );
        if let Some(known) = self.samples.get(&key) {
            return known.clone();
        }
        let (mut points, mut random) = (Vec::new(), fastrand::Rng::with_seed(9));
        let formula = lower(self.forms, &Logic::and(key.0.clone())).unwrap_or_else(|_| true.into());
        let formula = with_fractions(self.forms, &formula);
        let mut order = Vec::from_iter(&key.1 | &formula.free_vars());
        let count = if key.1.len() == 1 { 16 } else { 32 };
        for (attempt, spread) in [0]
            .into_iter()
            .chain(SPREADS.into_iter().cycle())
            .take(count)
            .enumerate()
        {
            let drawn = budget::run(100_000, || draw(&formula, &order, spread, &mut random));
            random.shuffle(&mut order);
            let values = drawn
                .ok()
                .flatten()
                .and_then(|point| self.values(facts, &point, false));
            points.extend(values.filter(|values| !points.contains(values)));
            if attempt == 11 && points.is_empty() {
                break;
            }
        }
        // Many false claims fail at the end of a range alone.
        let typical = points.first().cloned();
        for (symbol, ends) in facts
            .bounds(self.forms)
            .into_iter()
            .filter(|_| key.1.len() <= 3)
        {
            for (end, mut values) in ends
                .into_iter()
                .flatten()
                .filter_map(|end| Some((end, typical.clone()?)))
            {
                values.insert(symbol, end);
                points.extend((!points.contains(&values)).then_some(values));
            }
        }
        let size = |value: &RatFunc| {
            let scale = value.scale();
            scale.numer().bits() + scale.denom().bits() + u64::from(scale.sign().is_lt())
        };
        if let Some(later) = points.get_mut(1..) {
            later.sort_by_key(|values| values.values().map(size).sum::<u64>());
        }
        let sample = |values: Values| {
            let cell = values
                .iter()
                .map(|(var, value)| Some((*var, self.forms.enclose(value, BITS)?)));
            let taylor = Taylor::values(&cell.collect::<Option<_>>()?, BITS).into();
            key.0
                .iter()
                .all(|fact| holds(self.forms, &taylor, fact))
                .then_some((values, taylor))
        };
        let samples = Samples(Rc::new(points.into_iter().filter_map(sample).collect()));
        self.samples.insert(key, samples.clone());
        samples
    }

    /// The values that a point gives to the facts' symbols. One that is very near an end of its range, or
    /// a simple multiple of π, is taken to be that.
    pub(super) fn values(
        &mut self,
        facts: &Facts,
        point: &Point,
        irrational: bool,
    ) -> Option<Values> {
        let (mut values, bounds) = (Values::new(), facts.bounds(self.forms));
        for var in facts
            .symbols(self.forms)
            .into_iter()
            .filter(|&var| point.get(var).is_some())
        {
            let value = match point.get(var)?.rational() {
                Some(value) if value.denom().bits() > 40 => {
                    let ends = bounds.get(&var).into_iter().flatten().flatten().cloned();
                    let mut near: Vec<_> = ends.collect();
                    near.extend(self.multiple_of_pi(&value, &Rational::power_of_two(-60)));
                    let is_near = |form: &RatFunc| {
                        let gap = self
                            .forms
                            .enclose(&(form - RatFunc::from(value.clone())), 96);
                        gap.is_some_and(|gap| *gap.abs().upper() < Rational::power_of_two(-70))
                    };
                    near.into_iter()
                        .find(is_near)
                        .unwrap_or_else(|| value.into())
                }
                Some(value) => value.into(),
                None if irrational => self.number(point, var)?,
                None => return None,
            };
            values.insert(var, value);
        }
        Some(values)
    }

    fn number(&mut self, point: &Point, var: Var) -> Option<RatFunc> {
        Some(self.forms.number(&point.algebraic(var)?, var))
    }

    /// The simplest multiple of π within about `reach` of a number, if its angle is cut into few parts.
    pub(super) fn multiple_of_pi(&mut self, near: &Rational, reach: &Rational) -> Option<RatFunc> {
        let pi = self.forms.apply(Atom::Pi).ok()?;
        let size = self.forms.enclose(&pi, 96)?.rounded(96).lower().clone();
        let [lower, upper] = [near - reach, near + reach].map(|end| end / &size);
        let multiple = Rational::simplest_between(Some(&lower), Some(&upper));
        (multiple.denom().to_i64()? <= 24).then(|| pi * RatFunc::from(multiple))
    }
}
