//! The cells of a printed table.

use std::ops::Range;

use super::token::Table;
use super::words;
use crate::text::{Text, after_group, group, token, tokens};

/// The formula in a cell, or the cell without its markup.
fn cell(text: &Text, part: Range<usize>) -> Text {
    let text = text.part(part);
    let (mut kept, mut at, mut formulas) = (Text::default(), 0, Vec::new());
    while at < text.len() {
        let next = at + token(&text[at..]).len();
        at = match (words::math(&text, at), &text[at..next]) {
            (Some((math, end)), _) => {
                kept.join(&math.text);
                formulas.push(math.text);
                end
            }
            (_, r"\cline" | r"\cmidrule" | r"\noalign" | r"\phantom" | r"\rowcolor") => {
                after_group(&text, after_group(&text, next, '('), '{')
            }
            (_, r"\multicolumn") => match group(&text, next, '{') {
                Some(count) if &text[count.clone()] == "1" => {
                    after_group(&text, count.end + 1, '{')
                }
                _ => return Text::default(),
            },
            (
                _,
                r"\hline" | r"\toprule" | r"\midrule" | r"\bottomrule" | r"\textbf" | r"\bf"
                | r"\num" | "*" | "~",
            ) => next,
            _ => {
                kept.append(&text, at..next);
                next
            }
        };
    }
    match formulas.as_slice() {
        [only]
            if !kept
                .replace(&**only, "")
                .contains(|c: char| c.is_ascii_digit()) =>
        {
            only.tidied()
        }
        _ => kept.tidied(),
    }
}

impl Table {
    /// Cuts a part of a text into rows and cells.
    pub(super) fn new(text: &Text, part: Range<usize>, row_end: &str, cell_end: &str) -> Self {
        let (mut rows, mut cells, mut start) = (Vec::new(), Vec::new(), part.start);
        let (mut depth, mut in_math) = (0, false);
        let inside = tokens(&text[part.clone()]).map(|(at, token)| (part.start + at, token));
        for (at, token) in inside.chain([(part.end, row_end)]) {
            depth += i32::from(token == "{") - i32::from(token == "}");
            in_math ^= token == "$";
            if at >= start && (token == row_end || (token == cell_end && depth <= 0 && !in_math)) {
                cells.push(cell(text, start..at));
                start = at + token.len();
            }
            if token == row_end {
                (depth, in_math) = (0, false);
                rows.push(std::mem::take(&mut cells));
                if row_end == r"\\" && start < part.end {
                    start = after_group(text, start, '[').min(part.end);
                }
            }
        }
        let is_rule = |cell: &Text| cell.chars().all(|c| "-: ".contains(c));
        rows.retain(|row| !row.iter().all(is_rule));
        if cell_end == "|" && rows.iter().all(|row| row[0].is_empty()) {
            rows.iter_mut().for_each(|row| _ = row.remove(0));
        }
        Self {
            rows,
            span: text.origin(part),
        }
    }
}
