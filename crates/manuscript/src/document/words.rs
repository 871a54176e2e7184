//! Running text, and the formulas in it. LaTeX and Markdown agree on these.

use std::ops::Range;

use super::token::{DIRECTIVE, Math, Token};
use crate::limits;
use crate::text::{Text, after_group, environment_end, group, token, tokens};

/// Environments that set a formula apart.
const DISPLAYS: [&str; 14] = [
    "equation",
    "align",
    "alignat",
    "flalign",
    "gather",
    "multline",
    "eqnarray",
    "displaymath",
    "IEEEeqnarray",
    "dmath",
    "math",
    "aligned",
    "split",
    "empheq",
];

/// The formula that starts at `at`, and the place after it.
pub(super) fn math(text: &Text, at: usize) -> Option<(Math, usize)> {
    let rest = &text[at..];
    let found = |inside: Range<usize>, is_display, end| {
        Some((
            Math {
                text: text.part(inside),
                is_display,
            },
            end,
        ))
    };
    if token(rest) == r"\begin" {
        let name = group(text, at + 6, '{')?;
        let kind = text[name.clone()].trim().trim_end_matches('*');
        DISPLAYS.contains(&kind).then_some(())?;
        let (end, after) = environment_end(text, name.end, text[name.clone()].trim())?;
        let start = match kind {
            "alignat" | "IEEEeqnarray" | "empheq" => {
                after_group(text, after_group(text, name.end + 1, '['), '{')
            }
            _ => name.end + 1,
        };
        return found(start.min(end)..end, kind != "math", after);
    }
    if token(rest) == r"\ensuremath" {
        let inside = group(text, at + 11, '{')?;
        return found(inside.clone(), false, inside.end + 1);
    }
    let fences = [
        ("$$", "$$", true),
        ("$", "$", false),
        (r"\[", r"\]", true),
        (r"\(", r"\)", false),
    ];
    let (open, close, is_display) = fences.into_iter().find(|fence| rest.starts_with(fence.0))?;
    let (start, mut depth) = (at + open.len(), 0);
    let mut unbalanced = None;
    for (offset, token) in
        tokens(&text[start..]).take_while(|(offset, _)| *offset < 5 * limits::FORMULA)
    {
        let here = &text[start + offset..];
        depth += i32::from(token == "{") - i32::from(token == "}");
        if here.starts_with(close) {
            unbalanced.get_or_insert(offset);
            if depth <= 0 || is_display {
                unbalanced = Some(offset);
                break;
            }
        } else if token == "\n"
            && here[1..].trim_start_matches([' ', '\t']).starts_with('\n')
            && !is_display
        {
            break;
        }
    }
    let end = start + unbalanced?;
    found(start..end, is_display, end + close.len())
}

/// Whether a text is the number of an equation, such as `4`, `2.1` or `3a`.
pub(super) fn is_label(text: &str) -> bool {
    let digits = text
        .trim_start_matches(|c: char| c.is_ascii_uppercase())
        .trim_end_matches(['a', 'b', 'c', 'd']);
    text.len() <= 7
        && digits.ends_with(|c: char| c.is_ascii_digit())
        && digits.chars().all(|c| c.is_ascii_digit() || c == '.')
}

/// Reads the formula, word or mark at `at`, and gives the place after it.
pub(super) fn step(text: &Text, at: usize, out: &mut Vec<Token>) -> usize {
    if let Some((math, end)) = math(text, at) {
        out.push(Token::Math(math));
        return end;
    }
    let rest = &text[at..];
    let first = token(rest);
    let enclosed = |close: char| {
        rest.char_indices()
            .take(40)
            .find(|(_, c)| *c == close)
            .map(|(end, _)| &rest[1..end])
    };
    let c = first.chars().next().unwrap_or(' ');
    match c {
        '(' | '[' => {
            let inside = enclosed(if c == '(' { ')' } else { ']' }).unwrap_or_default();
            let is_list = inside.starts_with(|c: char| c.is_ascii_digit())
                && inside
                    .chars()
                    .all(|c| c.is_ascii_digit() || ",-– ".contains(c));
            let has_year = inside
                .split([' ', ','])
                .any(|word| word.len() == 4 && matches!(word.parse(), Ok(1800..2100)));
            if has_year || (c == '[' && is_list && !inside.starts_with('0')) {
                out.push(Token::Citation);
            } else if c == '(' && is_label(inside) {
                out.push(Token::Reference(inside.to_owned()));
            } else {
                out.push(Token::Mark(c));
                return at + 1;
            }
            at + inside.len() + 2
        }
        _ if c.is_alphanumeric() => {
            let mut end = 0;
            for (offset, c) in rest.char_indices() {
                let joins = c == '.'
                    && rest[..offset].ends_with(char::is_numeric)
                    && rest[offset + 1..].starts_with(char::is_numeric);
                if !c.is_alphanumeric() && !joins {
                    break;
                }
                end = offset + c.len_utf8();
            }
            let word = rest[..end].to_lowercase();
            for (short, long) in [("i.e.", "ie"), ("e.g.", "eg"), ("w.l.o.g.", "wlog")] {
                if rest.starts_with(short) {
                    out.push(Token::Word(long.to_owned(), false));
                    return at + short.len();
                }
            }
            let abbreviations = [
                "eq", "eqs", "eqn", "fig", "figs", "al", "cf", "resp", "sec", "ref", "refs", "thm",
                "vs", "viz",
            ];
            let stop =
                usize::from(abbreviations.contains(&word.as_str()) && rest[end..].starts_with('.'));
            out.push(match word.as_str() {
                "al" => Token::Citation,
                _ => Token::Word(word, c.is_uppercase()),
            });
            at + end + stop
        }
        DIRECTIVE => {
            out.push(Token::Directive(text.origin(at..at + first.len())));
            at + first.len()
        }
        '□' | '∎' | '■' => {
            out.push(Token::Close);
            at + first.len()
        }
        _ => {
            if ".,;:?!)+/×=".contains(c) {
                out.push(Token::Mark(c));
            }
            at + first.len().max(1)
        }
    }
}

/// A title without its markup.
pub(super) fn plain(text: &str) -> String {
    let kept = tokens(text).map(|(_, token)| match token {
        r"\\" | "~" => " ",
        "{" | "}" | "*" | "#" | "$" => "",
        _ if token.starts_with(['\\', DIRECTIVE]) => "",
        _ => token,
    });
    kept.collect::<String>()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}
