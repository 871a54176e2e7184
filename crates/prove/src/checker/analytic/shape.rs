//! The mean value theorem: a function's sign from its limits at ends, and the sign of a derivative.

use knotary_algebra::{Approach, Forms, RatFunc, Var};

use super::{Facts, Statement, domain, is, linear, symbols};
use crate::{Comparison, Logic, Signs};

/// With one end: a function that starts from zero or above and rises is not negative. With two: nor is
/// a concave one that is so at both.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    /// The fact that is to be contradicted.
    pub fact: usize,
    pub symbol: Var,
    /// One end of either side, or the lower and the upper one. The symbol lies strictly within them.
    pub ends: Vec<Approach>,
    /// Where the function is to be positive: the end at which it is. If none, the derivative is strict.
    pub strict_end: Option<usize>,
    /// Signs on which the limits may rely. Each that is used has a case of its own.
    pub hints: Vec<Comparison>,
}

/// The end, if it is finite, and 1 if the symbol lies above it or else -1.
fn side(end: &Approach) -> Option<(Option<&RatFunc>, i64)> {
    Some(match end {
        Approach::Above(at) => (Some(at), 1),
        Approach::Below(at) => (Some(at), -1),
        Approach::MinusInfinity => (None, 1),
        Approach::Infinity => (None, -1),
        _ => return None,
    })
}

impl Shape {
    /// The cases in which a condition fails, then one for each end, and last that of the derivative.
    pub fn cases(&self, forms: &mut Forms, facts: &Facts) -> Option<Vec<Facts>> {
        let (x, leaf) = (self.symbol, facts.leaf(self.fact)?);
        let sides = self.ends.iter().map(side).collect::<Option<Vec<_>>>()?;
        let moves = |at: &RatFunc| forms.symbols(at).contains(&x);
        if !matches!(sides[..], [_] | [(_, 1), (_, -1)])
            || !leaf.signs.is_one_sided()
            || self.strict_end.is_some_and(|at| at >= sides.len())
            || !forms.atoms_in(vec![x]).is_empty()
            || sides.iter().any(|side| side.0.is_some_and(moves))
        {
            return None;
        }
        // The fact says that f is negative, or not positive.
        let f = if leaf.signs.within(Signs::NOT_POSITIVE) {
            leaf.value.clone()
        } else {
            -&leaf.value
        };
        let failing = |is_strict: bool| match is_strict && leaf.signs.has_zero() {
            true => Signs::NOT_POSITIVE,
            false => Signs::NEGATIVE,
        };
        let mut cases = Vec::new();
        let (needs, between) = self.stretch(forms, facts, &sides);
        let mut given = facts.granting(forms, needs, &mut cases);

        let mut kinks = Vec::new();
        let slope = forms.derivative(&f, x, &mut kinks).ok()?;
        let rise = match sides[..] {
            [(_, direction)] => slope * RatFunc::from(direction),
            _ => -forms.derivative(&slope, x, &mut kinks).ok()?,
        };
        let mut smooth = domain(forms, &f);
        smooth.extend(kinks.iter().map(|kink| is(kink, Signs::NOT_ZERO)));
        smooth.extend(domain(forms, &rise));
        let between = Facts::of(forms, between).granting(forms, smooth, &mut cases);

        let mut limits = Vec::new();
        for end in &self.ends {
            let limit = forms
                .one_sided_limit(&f, x, end, &mut |_, value| self.hint(value))
                .ok()?;
            let nonzero = limit.nonzero.iter().map(|value| (value, Signs::NOT_ZERO));
            let signed = limit
                .not_negative
                .iter()
                .map(|value| (value, Signs::NOT_NEGATIVE));
            for (value, signs) in nonzero.chain(signed).chain([(&limit.value, Signs::ANY)]) {
                let needs = [domain(forms, value), vec![is(value, signs)]].concat();
                given = given.granting(forms, needs, &mut cases);
            }
            limits.push(limit.value);
        }
        for (at, limit) in limits.iter().enumerate() {
            let low = is(limit, failing(self.strict_end == Some(at)));
            cases.push(given.without(self.fact).with(forms, [low]));
        }
        cases.push(between.with(forms, [is(&rise, failing(self.strict_end.is_none()))]));
        Some(cases)
    }

    fn hint(&self, value: &RatFunc) -> Option<(std::cmp::Ordering, bool)> {
        let Logic::Leaf(own) = is(value, Signs::POSITIVE) else {
            return None;
        };
        let signs = self
            .hints
            .iter()
            .find(|hint| hint.value == own.value)?
            .signs
            * own.signs;
        let sign = if signs.within(Signs::NOT_NEGATIVE) {
            1
        } else {
            -1
        };
        Some((sign.cmp(&0), !signs.has_zero()))
    }

    /// What must hold at the point of the facts, and what then holds between it and the ends: the facts
    /// without the symbol, and those that are linear in it and hold at the ends, if only weakly.
    fn stretch(
        &self,
        forms: &Forms,
        facts: &Facts,
        sides: &[(Option<&RatFunc>, i64)],
    ) -> (Vec<Statement>, Vec<Statement>) {
        let x = self.symbol;
        let (mut needs, mut between) = (Vec::new(), Vec::new());
        for (at, direction) in sides {
            if let Some(at) = at {
                let within = is(
                    &((RatFunc::var(x) - *at) * RatFunc::from(*direction)),
                    Signs::POSITIVE,
                );
                needs.extend(domain(forms, at));
                needs.push(within.clone());
                between.push(within);
            }
        }
        for (_, fact) in facts
            .list
            .iter()
            .enumerate()
            .filter(|fact| fact.0 != self.fact)
        {
            if !symbols(forms, fact).contains(&x) && fact.bound_vars().is_empty() {
                between.push(fact.clone());
            } else if let Logic::Leaf(leaf) = fact
                && leaf.signs.is_one_sided()
                && let Some([rest, slope]) = linear(forms, &leaf.value, x)
            {
                for (at, direction) in sides {
                    let there = at.map_or_else(
                        || -&slope * RatFunc::from(*direction),
                        |at| &rest + &slope * at,
                    );
                    needs.push(is(&forms.lower_powers(there), leaf.signs | Signs::ZERO));
                }
                between.push(fact.clone());
            }
        }
        (needs, between)
    }
}
