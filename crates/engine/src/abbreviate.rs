//! A derived formula in the paper's own abbreviations, such as a chord's slope.

use knotary_algebra::{RatFunc, Var};
use knotary_notation::Expr;

use crate::engine::Engine;
use crate::evaluator::{Env, Evaluator};
use crate::need::general;

/// Longer definitions are formulas in their own right.
const MAX_TERMS: usize = 4;
/// The most definitions that are tried.
const MAX_TRIED: usize = 32;

impl Engine<'_> {
    /// A rational function in terms of those of `names` that are short definitions. Each is solved for one
    /// symbol, where that takes the symbol out of the formula for good and shortens it.
    pub fn abbreviated(
        &self,
        value: &RatFunc,
        names: &[&str],
        with: &[(String, Expr)],
    ) -> Option<String> {
        let first = self.scope.symbols.len();
        let is_rational =
            |value: &RatFunc| value.vars().iter().all(|var| usize::from(var.0) < first);
        let mut scratch = Evaluator::new(self);
        let replaced = with.iter().filter_map(|pair| self.var(&pair.0)).collect();
        let env = scratch.replacements(with, &replaced, &Env::new()).ok()?;
        if !is_rational(value)
            || env
                .values()
                .any(|value| !general(value).is_ok_and(|value| value.constant().is_some()))
        {
            return None;
        }
        let definitions = names
            .iter()
            .filter(|name| self.scope.definitions.contains_key(**name));
        let (mut best, mut names): (_, Vec<&str>) = (value.clone(), Vec::new());
        let size = |value: &RatFunc| value.numerator().terms().len();
        for &name in definitions.take(MAX_TRIED) {
            let is_short = |value: &RatFunc| size(value) <= MAX_TERMS && is_rational(value);
            let Some(meaning) = scratch
                .general_value(&Expr::name(name), &env)
                .ok()
                .filter(is_short)
            else {
                continue;
            };
            let own = RatFunc::var(Var(u16::try_from(first + names.len()).ok()?));
            let rewritten = |symbol: Var| {
                let [rest, slope] = <[RatFunc; 2]>::try_from(meaning.coefficients(symbol)?).ok()?;
                // Dividing by a sum could bring in a pole.
                (size(&slope) == 1).then(|| best.substitute(symbol, &((&own - rest) / slope)))?
            };
            let shortest = meaning
                .vars()
                .into_iter()
                .filter_map(rewritten)
                .filter(|new| new.denominator().len() <= best.denominator().len())
                .min_by_key(size);
            if let Some(shorter) = shortest.filter(|new| size(new) < size(&best)) {
                best = shorter;
                names.push(name);
            }
        }
        let name = |var: Var| {
            usize::from(var.0)
                .checked_sub(first)
                .map_or_else(|| self.name(var), |at| names[at].to_owned())
        };
        (!names.is_empty()).then(|| best.display(&name))
    }
}
