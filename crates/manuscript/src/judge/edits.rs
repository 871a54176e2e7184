//! The likeliest slips in a definition, for when no statement says what it should be.
//!
//! The search for repairs needs the right value to work back from. A definition that the text uses only
//! through its derivatives has none, so these edits are tried one by one.

use std::ops::Range;

use crate::name::{Name, Slot};
use crate::reading::Lexicon;
use crate::text::{spliced, tokens};

pub(super) fn edits(lexicon: &Lexicon, body: &str, step: Option<&Name>) -> Vec<String> {
    let uses = lexicon.uses(body);
    let mut splices: Vec<(Range<usize>, String)> = Vec::new();
    let is_in_name = |at: usize| uses.iter().any(|used| used.span.contains(&at));
    for (at, token) in tokens(body).filter(|(at, _)| !is_in_name(*at)) {
        let part = at..at + token.len();
        match token {
            "+" => splices.push((part, "-".to_owned())),
            "-" => splices.push((part, "+".to_owned())),
            _ => {
                let digit = token.parse::<u8>().ok();
                let near = digit
                    .into_iter()
                    .flat_map(|digit| [digit + 1, digit.saturating_sub(1), 2 * digit, digit / 2]);
                splices.extend(
                    near.filter(|new| (1..10).contains(new) && Some(*new) != digit)
                        .map(|new| (part.clone(), new.to_string())),
                );
            }
        }
    }
    for used in uses
        .iter()
        .filter(|used| !used.name.slots.is_empty() && !used.is_derivative)
    {
        let shifts = used
            .name
            .running(&lexicon.indices)
            .into_iter()
            .flat_map(|slot| {
                [1, -1].map(|offset| {
                    used.name.at(
                        &lexicon.indices,
                        &Slot {
                            letter: slot.letter.clone(),
                            offset,
                        },
                    )
                })
            });
        let others = uses
            .iter()
            .map(|other| other.name.clone())
            .filter(|other| other.slots == used.name.slots && *other != used.name);
        let names = shifts
            .chain(others)
            .map(|name| format!("{} ", name.latex()));
        let scaled = step.map(|step| format!("{} {}", step.latex(), &body[used.span.clone()]));
        let doubled = format!(" (2 {})", &body[used.span.clone()]);
        splices.extend(
            names
                .chain(scaled)
                .chain([doubled, " 1 ".to_owned()])
                .map(|new| (used.span.clone(), new)),
        );
    }
    let mut edits: Vec<String> = Vec::new();
    for edit in splices.into_iter().map(|splice| spliced(body, [splice])) {
        if !edits.contains(&edit) {
            edits.push(edit);
        }
    }
    edits
}
