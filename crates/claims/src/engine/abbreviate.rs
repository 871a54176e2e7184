//! A derived formula in the paper's own abbreviations, such as a chord's slope.

use knotary_algebra::{RatFunc, Var};

use super::evaluate::{Env, Evaluator};
use super::goal::Task;
use super::outline::definitions_in;

/// Longer definitions are formulas in their own right.
const MAX_TERMS: usize = 4;
const MAX_ABBREVIATIONS: usize = 8;

/// Solves each short definition that the printed side uses for one symbol, where that takes the
/// symbol out of the formula for good and shortens it.
pub(super) fn abbreviated(evaluator: &Evaluator, task: &Task, derived: &RatFunc) -> Option<String> {
    let engine = evaluator.engine;
    let mut scratch = Evaluator::new(engine);
    let env = scratch
        .replacements(task.with, &task.used, &Env::new())
        .ok()?;
    if !evaluator.forms.atoms_in(derived.vars()).is_empty()
        || env.values().any(|value| value.constant().is_none())
    {
        return None;
    }
    let (mut best, mut names): (_, Vec<&str>) = (derived.clone(), Vec::new());
    let first = engine.scope.symbols.len();
    let size = |value: &RatFunc| value.numerator().terms().len();
    for index in definitions_in(engine.scope, task.subjects()[0])
        .into_iter()
        .take(MAX_ABBREVIATIONS)
    {
        let (name, expr) = engine.scope.definitions.get_index(index)?;
        let is_short = |value: &RatFunc| {
            size(value) <= MAX_TERMS && value.vars().iter().all(|var| usize::from(var.0) < first)
        };
        let Some(meaning) = scratch.value(expr, &env).ok().filter(is_short) else {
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
            .map_or_else(|| engine.name(var), |at| names[at].to_owned())
    };
    (!names.is_empty()).then(|| best.display(&name))
}
