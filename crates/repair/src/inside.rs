//! Slips inside calls, sums, derivatives and macros, which have no one value at a point.
//!
//! The edits are listed and written on a circuit with made-up values, which only tell whether a
//! text reads as its edit meant. Each such text is then evaluated as a whole.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use knotary_notation::{Construct, Expr, Kind};

use crate::case::Case;
use crate::change::{Candidate, Editor};
use crate::circuit::{Circuit, Op};
use crate::draft::{Draft, Splice, insert, quoted, remove};
use crate::rewrite::rewrites;
use crate::sample::{Sampler, at_each_point};
use crate::scalar::{Residue, Scalar};
use crate::wording::Writer;

/// The most texts that are tried for one formula.
const TRIED: usize = 1_500;
/// The most bytes of them.
const READING: usize = 200_000;

/// The texts that come of one slip inside, the likeliest first, up to a cost.
pub(crate) fn drafts(case: &Case, names: &[String], ceiling: u32) -> Vec<Draft> {
    let sampler = Sampler::new(|expr: &Expr| {
        at_each_point(|point| {
            let mut hasher = DefaultHasher::new();
            (point, expr.to_string()).hash(&mut hasher);
            Some(Residue::whole(hasher.finish() as i64))
        })
    });
    let Some(circuit) = Circuit::opened(case.printed, &sampler) else {
        return Vec::new();
    };
    let candidates = Candidate::sampled(names, &sampler);
    let editor = Editor {
        circuit,
        candidates: &candidates,
    };
    let (nodes, start) = (&editor.circuit.nodes, Draft::new(case.text));
    let is_inside = |node: usize| {
        let mut above = std::iter::successors(nodes[node].parent, |node| nodes[*node].parent);
        above.any(|above| nodes[above].op == Op::Applied)
    };
    let applied: Vec<_> = nodes
        .iter()
        .filter(|node| node.op == Op::Applied)
        .map(|node| &node.span)
        .collect();
    let is_within = |(span, _): &Splice| {
        applied
            .iter()
            .any(|whole| whole.start < span.start && span.end <= whole.end)
    };
    let mut drafts = marks(case, &start);
    let structural = rewrites(&editor.circuit, case.text).into_iter();
    drafts.extend(
        structural
            .filter(|rewrite| rewrite.splices.iter().any(is_within))
            .filter_map(|rewrite| start.edited(&rewrite.splices, rewrite.words, rewrite.cost)),
    );
    let room = TRIED.min(READING / case.text.len().max(1));
    let mut changes = [
        editor.local_changes(),
        editor.wide_changes(),
        editor.unit_changes(),
    ]
    .concat();
    changes.retain(|change| change.cost <= ceiling && is_inside(change.node));
    changes.sort_by_key(|change| change.cost);
    let writer = Writer {
        editor: &editor,
        text: case.text,
    };
    drafts.extend(changes.iter().take(room).filter_map(|change| {
        let read = |text: &str| Circuit::opened(&case.side(text)?, &sampler);
        Some(writer.write(&start, change, read)?.0)
    }));
    drafts.retain(|draft| draft.cost <= ceiling);
    drafts.sort_by_key(|draft| draft.cost);
    drafts.truncate(room);
    drafts
}

/// Slips in what is no node of its own: primes, sides, and the scripts of a primed name.
fn marks(case: &Case, start: &Draft) -> Vec<Draft> {
    let mut drafts = Vec::new();
    case.printed.visit(&mut |node| {
        let Some(text) = case.text.get(node.span.clone()) else {
            return;
        };
        let (kind, edits) = match &node.kind {
            Kind::Written(Construct::Prime, parts) if parts[0].span == node.span => {
                let subscripts = subscripts(text)
                    .into_iter()
                    .map(|edit| ("wrong subscript", edit));
                (
                    "",
                    primes(text)
                        .into_iter()
                        .map(|edit| ("wrong derivative", edit))
                        .chain(subscripts)
                        .collect(),
                )
            }
            Kind::Written(Construct::Prime, _) => (
                "wrong derivative",
                primes(text).into_iter().map(|edit| ("", edit)).collect(),
            ),
            Kind::Written(Construct::Apply, parts) if matches!(parts[0].kind, Kind::Name(_)) => {
                let end = parts[0].span.end.saturating_sub(node.span.start);
                ("wrong derivative", vec![("", insert(end, "'"))])
            }
            Kind::Written(Construct::FromLeft | Construct::FromRight, _) => {
                let sign = text.char_indices().rfind(|(_, c)| "+-−".contains(*c));
                let flip = |(at, c): (usize, char)| {
                    (
                        "",
                        (
                            at..at + c.len_utf8(),
                            if c == '+' { "-" } else { "+" }.to_owned(),
                        ),
                    )
                };
                ("wrong side", sign.map(flip).into_iter().collect())
            }
            Kind::Group(inner) if inner.span == node.span && text.contains("binom") => (
                "wrong number",
                numbers(text)
                    .into_iter()
                    .map(|edit| ("", edit))
                    .collect::<Vec<_>>(),
            ),
            _ => return,
        };
        for (own, (span, new)) in edits {
            let (Some(before), Some(after)) = (text.get(..span.start), text.get(span.end..)) else {
                continue;
            };
            let words = format!(
                "{kind}{own}: {} should be {}",
                quoted(text),
                quoted(&format!("{before}{new}{after}"))
            );
            let splice = (
                node.span.start + span.start..node.span.start + span.end,
                new,
            );
            drafts.extend(start.edited(&[splice], words, 11));
        }
    });
    drafts
}

/// One prime more, and one less.
fn primes(text: &str) -> Vec<Splice> {
    let last = ["'", "′", r"\prime"]
        .into_iter()
        .find_map(|prime| Some((text.rfind(prime)?, prime)));
    let edits = last.map(|(at, prime)| {
        [
            insert(at + prime.len(), prime),
            remove(at..at + prime.len()),
        ]
    });
    edits.into_iter().flatten().collect()
}

/// Each number one more, and one less.
fn numbers(text: &str) -> Vec<Splice> {
    let digits = text.match_indices(|c: char| c.is_ascii_digit());
    let near = |(at, digit): (usize, &str)| {
        let value = digit.parse::<i32>().unwrap_or(0);
        [value + 1, value - 1].map(|new| (at..at + 1, new.max(0).to_string()))
    };
    digits.flat_map(near).collect()
}

/// A subscript such as `i` or `i+1` with each other small shift.
fn subscripts(text: &str) -> Vec<Splice> {
    let Some(start) = text.find('_').map(|at| at + 1) else {
        return Vec::new();
    };
    let rest = &text[start..];
    let span: Range<usize> = start
        ..start
            + rest
                .find('}')
                .filter(|_| rest.starts_with('{'))
                .map_or(1, |end| end + 1);
    let Some(letter) = text
        .get(span.clone())
        .and_then(|old| old.chars().find(char::is_ascii_alphabetic))
    else {
        return numbers(text);
    };
    let shifts = [
        format!("{letter}"),
        format!("{{{letter}-1}}"),
        format!("{{{letter}+1}}"),
    ];
    shifts.map(|new| (span.clone(), new)).into()
}
