//! Authors write S(θ) for S(x), and take a prime by either.

use crate::question::Swaps;
use crate::reading::{Candidate, Reading};
use crate::text::{decimal, spliced};

/// The two sides with each function read in the other variable, and whether the statement itself calls
/// for that, by using a variable other than the function's own.
pub(super) fn exchanged(
    reading: &Reading,
    candidate: &Candidate,
    swaps: &Swaps,
) -> Vec<([String; 2], Swaps, bool)> {
    let (lexicon, definitions, at) = (
        &reading.lexicon,
        &reading.definitions.all,
        candidate.statement,
    );
    let is_local = |name: &&crate::name::Name| {
        definitions
            .iter()
            .any(|definition| definition.key.name == **name)
    };
    let (Some(global), Some(local)) = (&lexicon.variable, reading.variables.iter().find(is_local))
    else {
        return Vec::new();
    };
    let reading_in = |variable: &crate::name::Name| {
        let (mut swaps, mut is_called_for, mut is_changed) = (swaps.clone(), false, false);
        let texts = [&candidate.right, &candidate.left].map(|text| {
            let mut splices = Vec::new();
            for used in lexicon.uses(text) {
                let (Some(id), [argument]) = (
                    reading.behind(text, &used, at).first().copied(),
                    used.arguments.as_slice(),
                ) else {
                    continue;
                };
                let mut definition = swaps
                    .definitions
                    .get(&id)
                    .unwrap_or(&definitions[id])
                    .clone();
                let [own] = definitions[id].key.arguments.as_slice() else {
                    continue;
                };
                let written = lexicon.name(&text[argument.clone()]);
                let is_variable = written
                    .as_ref()
                    .is_some_and(|name| name == global || name == local);
                let is_knot = lexicon
                    .uses(&text[argument.clone()])
                    .iter()
                    .any(|used| lexicon.is_knot(&used.name));
                let is_number = decimal(&text[argument.clone()]).is_some()
                    || lexicon.uses(&text[argument.clone()]).is_empty();
                // S'(x) is by x, if S was defined so.
                if (own != global && own != local)
                    || (own == global && (is_knot || written.as_ref() == Some(global)))
                {
                    continue;
                }
                is_called_for |= (is_variable && written.as_ref() != Some(own))
                    || is_knot
                    || (is_number && own == global);
                is_changed |=
                    own != variable || (is_variable && written.as_ref() != Some(variable));
                splices.extend(is_variable.then(|| (argument.clone(), variable.latex())));
                if own != variable {
                    definition.key.arguments = vec![variable.clone()];
                    swaps.definitions.insert(id, definition);
                }
            }
            spliced(text, splices)
        });
        is_changed.then_some((texts, swaps, is_called_for))
    };
    [global, local].into_iter().filter_map(reading_in).collect()
}
