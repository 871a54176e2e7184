//! Habits of print that a claim file would have to spell out.

use std::collections::BTreeSet;

use super::lexicon::Lexicon;
use crate::name::{Family, Name};
use crate::text::{Text, after_blanks, after_group, group, token, tokens};

/// Functions that are printed without brackets.
const BARE: [&str; 8] = [
    r"\sin", r"\cos", r"\tan", r"\sinh", r"\cosh", r"\tanh", r"\coth", r"\cot",
];

pub(super) fn spelled_out(side: &Text) -> Text {
    let side = bracketed(&parted(unrestricted(side).as_ref().unwrap_or(side)));
    // `x_{i+}` is `x_i^+`.
    let sided = ["+})", "-})", r"+}\right)", r"-}\right)"]
        .into_iter()
        .flat_map(|end| side.match_indices(end));
    let is_subscript = |at: &usize| {
        side[..*at]
            .rfind('{')
            .is_some_and(|open| open + 1 < *at && side[..open].ends_with('_'))
    };
    let mut places: Vec<usize> = sided.map(|(at, _)| at).filter(is_subscript).collect();
    places.sort_unstable();
    side.spliced(places.into_iter().map(|at| (at..at, "}^{".to_owned())))
}

/// `P(t)|_{[a, b]}` without its restriction.
fn unrestricted(side: &Text) -> Option<Text> {
    let bar = side.rfind("|_")?;
    let inside = group(side, bar + 2, '{')
        .filter(|inside| inside.end + 1 == side.len() && !side[inside.clone()].contains('='))?;
    let head = ["\\Big", "\\big", "\\bigg", "\\Bigg", "\\right"]
        .iter()
        .fold(side[..bar].trim_end(), |head, size| {
            head.trim_end_matches(size)
        });
    let start = if head.starts_with(r"\left.") { 6 } else { 0 };
    (!inside.is_empty()).then(|| side.part(start..head.len().max(start)).tidied())
}

/// `w_k s` for `w_ks`: without braces, TeX takes one character for a script.
fn parted(side: &Text) -> Text {
    let runs_on = |(at, _): &(usize, &str)| {
        let script = token(&side[at + 1..]);
        script.chars().all(char::is_alphanumeric)
            && side[at + 1 + script.len()..].starts_with(char::is_alphabetic)
    };
    let scripts = tokens(side)
        .filter(|(_, token)| matches!(*token, "_" | "^"))
        .filter(runs_on);
    let ends = scripts.map(|(at, _)| at + 1 + token(&side[at + 1..]).len());
    side.spliced(ends.map(|end| (end..end, " ".to_owned())))
}

/// The place after a letter and its subscript.
fn after_letter(text: &str, at: usize) -> Option<usize> {
    let start = after_blanks(text, at);
    let letter = token(&text[start..]);
    let is_greek = letter.strip_prefix('\\').is_some_and(|name| {
        knotary_notation::name_to_unicode(name) != name || ["pi", "varphi"].contains(&name)
    });
    (is_greek || letter.chars().all(char::is_alphabetic) && !letter.is_empty()).then_some(())?;
    let end = start + letter.len();
    Some(match text[end..].strip_prefix('_') {
        Some(script) if script.starts_with('{') => after_group(text, end + 1, '{'),
        Some(script) => end + 1 + token(script).len(),
        None => end,
    })
}

/// `\sin(2t)` for `\sin 2t`, and `\sin(t)(1 - t)` for `\sin t (1 - t)`.
fn bracketed(side: &Text) -> Text {
    let brackets = |(at, function): (usize, &str)| {
        let mut start = at + function.len();
        if let Some(power) = side[start..].strip_prefix('^') {
            start = if power.starts_with('{') {
                after_group(side, start + 1, '{')
            } else {
                start + 1 + token(power).len()
            };
        }
        start = after_blanks(side, start);
        let digits = side[start..].bytes().take_while(u8::is_ascii_digit).count();
        let mut end = after_letter(side, start + digits)?;
        if side[..end].ends_with(r"\pi") {
            end = after_letter(side, end).unwrap_or(end);
        }
        let is_open =
            after_letter(side, end).is_some() || side[end..].trim_start().starts_with(['^', '/']);
        (!is_open).then(|| [(start..start, "(".to_owned()), (end..end, ")".to_owned())])
    };
    side.spliced(
        tokens(side)
            .filter(|(_, token)| BARE.contains(token))
            .filter_map(brackets)
            .flatten(),
    )
}

/// Gives a sum a letter of its own, if it runs over the index of the intervals and the local variable
/// stands in it. Only names that are `numbered` elsewhere, as A_0 to A_3, follow the new letter.
pub(super) fn own_letter(
    side: &Text,
    lexicon: &Lexicon,
    numbered: &BTreeSet<Family>,
    locals: &[Name],
) -> Option<Text> {
    let lower = group(side, side.find(r"\sum_")? + 5, '{')?;
    let letter = side[lower.clone()].split('=').next()?.trim();
    lexicon.indices.first().filter(|index| *index == letter)?;
    let mut depth = 0;
    let end = tokens(&side[lower.end + 1..]).find(|(_, token)| {
        depth += i32::from(*token == "{") - i32::from(*token == "}");
        depth < 0
    });
    let term = lower.end + 1..end.map_or(side.len(), |(at, _)| lower.end + 1 + at);
    let uses = lexicon.uses(&side[term.clone()]);
    uses.iter()
        .any(|used| locals.contains(&used.name))
        .then_some(())?;
    let fresh = ["k", "j", "l", "m"].into_iter().find(|fresh| {
        tokens(side).all(|(_, token)| token != *fresh)
            && lexicon.indices.iter().all(|index| index != fresh)
    })?;
    let stays = |at: usize| {
        uses.iter().any(|used| {
            !used.name.slots.is_empty()
                && !numbered.contains(&used.name.family())
                && side[term.start + used.span.start..]
                    .find('^')
                    .map_or(used.span.clone(), |power| {
                        used.span.start..used.span.end.min(used.span.start + power)
                    })
                    .contains(&at.wrapping_sub(term.start))
        })
    };
    let places = tokens(side).filter(|(at, token)| {
        *token == letter && (lower.start..term.end).contains(at) && !stays(*at)
    });
    Some(side.spliced(places.map(|(at, _)| (at..at + 1, fresh.to_owned()))))
}
