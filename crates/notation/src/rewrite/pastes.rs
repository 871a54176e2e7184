//! Text from Word, Mathematica and Maple, and the range of an index that follows a formula.

use std::ops::Range;

use super::traced::Traced;
use crate::alphabet::greek_letter;
use crate::limits;

/// Signs that only Word's linear format has.
const WORD_SIGNS: [char; 8] = ['〖', '▒', '├', '┤', '┬', '¦', '█', '\u{2061}'];
/// Signs, and what they are read as.
const SIGNS: [(&str, &str); 16] = [
    ("▒", " "),
    ("├", ""),
    ("┤", ""),
    ("┬", "_"),
    ("^'", "'"),
    ("^′", "'"),
    ("√(3&", "∛("),
    ("&&", " and "),
    ("||", " or "),
    ("<>", "≠"),
    ("*^", "e"),
    (r"\[Infinity]", "∞"),
    (r"\[LessEqual]", "≤"),
    (r"\[GreaterEqual]", "≥"),
    (r"\[NotEqual]", "≠"),
    (r"\[CurlyPhi]", " varphi "),
];
/// Words of Mathematica and Maple.
const WORDS: [(&str, &str); 23] = [
    ("Sqrt", "sqrt"),
    ("CubeRoot", "cbrt"),
    ("Abs", "abs"),
    ("Exp", "exp"),
    ("Log", "log"),
    ("Sin", "sin"),
    ("Cos", "cos"),
    ("Tan", "tan"),
    ("Cot", "cot"),
    ("Sec", "sec"),
    ("Csc", "csc"),
    ("Sinh", "sinh"),
    ("Cosh", "cosh"),
    ("Tanh", "tanh"),
    ("Coth", "coth"),
    ("ArcTan", "atan"),
    ("ArcSin", "arcsin"),
    ("ArcCos", "arccos"),
    ("Sign", "sgn"),
    ("Binomial", "binomial"),
    ("Pi", "π"),
    ("Infinity", "∞"),
    ("infinity", "∞"),
];

struct Translator<'a> {
    text: &'a str,
    is_name: &'a dyn Fn(&str) -> bool,
    is_mathematica: bool,
    is_word: bool,
    splices: Vec<(Range<usize>, String)>,
}

/// `text` in our own spelling, unless that changes nothing.
pub(crate) fn translated(text: &str, is_name: &dyn Fn(&str) -> bool) -> Option<Traced> {
    let calls = WORDS.iter().map(|(word, _)| *word).chain(["Subscript"]);
    let mut translator = Translator {
        text,
        is_name,
        is_mathematica: calls
            .into_iter()
            .any(|word| text.contains(&format!("{word}[")))
            || text
                .match_indices(r"\[")
                .any(|(at, _)| named_letter(&text[at..]).is_some()),
        is_word: text.contains(WORD_SIGNS),
        splices: Vec::new(),
    };
    translator.splices.extend(index_range(text));
    let mut at = 0;
    while let Some(c) = text[at..].chars().next() {
        at += translator.step(at, c);
    }
    (!translator.splices.is_empty()).then(|| Traced::spliced(text, translator.splices))
}

/// The letter for `\[Theta]` or `\[CapitalDelta]`, and the length of that.
fn named_letter(text: &str) -> Option<(char, usize)> {
    let inside = text.strip_prefix(r"\[")?;
    let name = &inside[..inside.bytes().take(20).position(|c| c == b']')?];
    let letter = match name.strip_prefix("Capital") {
        Some(capital) => greek_letter(capital),
        None if name.starts_with(char::is_uppercase) => {
            greek_letter(&name.trim_start_matches("Curly").to_lowercase())
        }
        None => None,
    };
    Some((letter?, name.len() + 3))
}

/// The removal of a closing `, \quad i = 1, \dots, n-1`.
fn index_range(text: &str) -> Option<(Range<usize>, String)> {
    let dots = ["dots", "…", "⋯", "..."];
    let dots = dots.iter().filter_map(|dots| text.rfind(dots)).max()?;
    let signs = ["=", r"\in", "∈"];
    let sign = signs
        .iter()
        .filter_map(|sign| text[..dots].rfind(sign))
        .max()?;
    let before = text[..sign].trim_end_matches([' ', '&']);
    let mut rest = before.strip_suffix(|c: char| "ijklmnr".contains(c))?;
    let letter = rest.len();
    let fillers = [
        r"\quad", r"\qquad", r"\forall", r"\text{", r"\mbox{", "for all", "for", r"\,", r"\;",
        r"\ ", r"\\", ",", ";", "(", "&", "~", "∀", " ", "\n",
    ];
    loop {
        let closes_words = rest.trim_end_matches(['}', ' ']);
        if closes_words.ends_with("for") || closes_words.ends_with("for all") {
            rest = closes_words;
        }
        match fillers.iter().find_map(|filler| rest.strip_suffix(filler)) {
            Some(shorter) => rest = shorter,
            None => break,
        }
    }
    let end = text[dots..]
        .find(r"\end")
        .map_or(text.len(), |end| dots + end);
    let is_list = !text[sign + 1..end].contains(['=', '_', '^', '<', '>']);
    let is_apart = !text[rest.len()..letter].trim_matches([' ', '(']).is_empty();
    (is_list && is_apart).then(|| (rest.len()..end, String::new()))
}

impl Translator<'_> {
    fn replace(&mut self, span: Range<usize>, new: &str) -> usize {
        self.splices.push((span.clone(), new.to_owned()));
        span.len()
    }

    /// The parts between the bracket at `open` and its partner, as `separator` divides them.
    fn parts(&self, open: usize, separator: char) -> Option<Vec<Range<usize>>> {
        let mut chars = self.text[open..].char_indices().take(20 * limits::NAME);
        let (_, first) = chars.next().filter(|(_, c)| "([{〖".contains(*c))?;
        let (mut parts, mut start, mut depth) = (Vec::new(), open + first.len_utf8(), 0);
        for (at, c) in chars {
            depth += i32::from("([{〖".contains(c)) - i32::from(")]}〗".contains(c));
            if depth < 0 || (depth == 0 && c == separator) {
                parts.push(start..open + at);
                start = open + at + c.len_utf8();
            }
            if depth < 0 {
                return Some(parts);
            }
        }
        None
    }

    /// Replaces what stands before, between and after the `parts` of a call that begins at `start`.
    fn frame(&mut self, start: usize, parts: &[Range<usize>], frame: &[&str]) {
        let mut from = start;
        for (part, new) in parts.iter().zip(frame) {
            self.replace(from..part.start, new);
            from = part.end;
        }
        let close = self.text[from..].chars().next().map_or(0, char::len_utf8);
        self.replace(from..from + close, frame[frame.len() - 1]);
    }

    /// Translates what starts at a byte, and gives the length to pass.
    fn step(&mut self, at: usize, c: char) -> usize {
        let rest = &self.text[at..];
        let is_latex = || self.text.contains('\\') && !self.is_mathematica;
        if let Some((old, new)) = SIGNS.iter().find(|(old, _)| rest.starts_with(old))
            && !(*old == "&&" && is_latex())
            && (!matches!(*old, "||" | "*^") || self.is_mathematica || self.text.contains("&&"))
        {
            return self.replace(at..at + old.len(), new);
        }
        if let Some((letter, length)) = named_letter(rest) {
            return self.replace(at..at + length, &letter.to_string());
        }
        if c.is_ascii_alphabetic() || c == '\\' {
            let length = 1 + rest[1..]
                .bytes()
                .take_while(u8::is_ascii_alphabetic)
                .count();
            self.word(at..at + length);
            return length;
        }
        match c {
            '〖' => _ = self.invisible_brackets(at),
            '{' if rest[1..].starts_with(['█', '■']) => _ = self.word_cases(at),
            '(' if self.is_word => {
                if let Some(parts) = self.parts(at, '¦').filter(|parts| parts.len() == 2) {
                    self.frame(at, &parts, &[" binomial(", ",", ")"]);
                }
            }
            '/' if self.is_word || self.is_mathematica => self.divisor(at + 1),
            '_' if rest.starts_with("__") => return self.replace(at..at + 2, "_"),
            _ => {}
        }
        c.len_utf8()
    }

    fn word(&mut self, span: Range<usize>) -> Option<()> {
        let (word, at) = (&self.text[span.clone()], span.start);
        let parts = self.parts(span.end, ',').unwrap_or_default();
        if word == r"\underset" {
            let braced = |open: usize| {
                self.text.get(open..)?.starts_with('{').then_some(())?;
                self.parts(open, '\0')?
                    .pop()
                    .filter(|part| self.text[part.end..].starts_with('}'))
            };
            let sign = braced(braced(span.end)?.end + 1)?;
            self.replace(span, &format!("{}_", &self.text[sign.clone()]));
            self.replace(sign.start - 1..sign.end + 1, " ");
            return None;
        }
        let is_square = self.text[span.end..].starts_with('[');
        if let (true, Some(last)) = (is_square, parts.last()) {
            let subscript = &self.text[span.end + 1..last.end];
            if (self.is_name)(&format!("{word}_{{{subscript}}}")) {
                let whole = span.end + 1..last.end;
                self.frame(span.end, &[whole], &["_{", "}"]);
                return None;
            }
        }
        if (self.is_name)(word) {
            return None;
        }
        match (word, parts.as_slice()) {
            ("Subscript", [name, first, ..]) => {
                let subscript = first.start..parts[parts.len() - 1].end;
                self.frame(at, &[name.clone(), subscript], &[" ", "_{", "}"]);
            }
            ("Power", [_, _]) => self.frame(at, &parts, &["((", ")^(", "))"]),
            ("Rational", [_, _]) => self.frame(at, &parts, &["((", ")/(", "))"]),
            ("D" | "diff", [body, by]) if is_square || self.text[by.clone()].contains('$') => {
                self.frame(at, &[body.clone(), by.clone()], &["diff(", ",", ")"]);
                self.unwrap_range(by, "$");
            }
            ("Integrate" | "int", [body, over]) => {
                self.frame(at, &[body.clone(), over.clone()], &["integrate(", ",", ")"]);
                self.unwrap_range(over, "=");
                self.unwrap_range(over, "..");
            }
            ("Limit" | "limit", [body, to]) => {
                self.frame(at, &[body.clone(), to.clone()], &["limit(", ",", ")"]);
                self.unwrap_range(to, if is_square { "->" } else { "=" });
            }
            ("piecewise", [_, _, ..]) => _ = self.replace(span, "cases"),
            ("E", _) if self.text[span.end..].starts_with('^') && !(self.is_name)("e") => {
                self.replace(span, "e");
            }
            ("E", _) if self.is_mathematica => _ = self.replace(span, "exp(1)"),
            _ => {
                let (_, new) = WORDS.iter().find(|(old, _)| *old == word)?;
                self.replace(span, new);
            }
        }
        None
    }

    /// Makes arguments of `{x, a, b}`, or of a part that `sign` divides, such as `x = a`.
    fn unwrap_range(&mut self, part: &Range<usize>, sign: &str) {
        for (old, new) in [("{", ""), ("}", ""), (sign, ",")] {
            if let Some(at) = self.text[part.clone()].find(old) {
                self.replace(part.start + at..part.start + at + old.len(), new);
            }
        }
    }

    /// Word's `〖 〗`, which group and do not print.
    fn invisible_brackets(&mut self, at: usize) -> Option<()> {
        let parts = self.parts(at, '\0')?;
        let inside = self.text[parts[0].clone()].trim();
        let is_whole = (self.is_name)(inside)
            || self.text[parts[0].end..].starts_with("〗_")
            || ["sin", "cos", "tan", "sinh", "cosh"].contains(&inside);
        let is_integrand = self.text[..at].ends_with('▒')
            && inside
                .chars()
                .rev()
                .nth(1)
                .is_some_and(|c| matches!(c, 'd' | 'ⅆ'));
        let first = self.parts(parts[0].start, '\0');
        let is_bracketed = first.is_some_and(|first| first[0].end + 1 == parts[0].end);
        let frame = if is_whole || is_bracketed || is_integrand {
            [" ", ""]
        } else {
            ["(", ")"]
        };
        self.frame(at, &parts, &frame);
        Some(())
    }

    /// Word's `{█(a & x < 0 @ b & x ≥ 0)┤`.
    fn word_cases(&mut self, at: usize) -> Option<()> {
        let rows = self.parts(at + "{█".len(), '@')?;
        let mut frame = vec![r"\\"; rows.len()];
        frame[0] = r"\begin{cases}";
        frame.push(r"\end{cases}");
        self.frame(at, &rows, &frame);
        Some(())
    }

    /// In both programs a space ends a divisor. In Word, all before that space belongs to it.
    fn divisor(&mut self, start: usize) {
        let mut depth = 0;
        let mut chars = self.text[start..].char_indices().take(20 * limits::NAME);
        let length = chars.find_map(|(at, c)| {
            depth += i32::from("([{〖".contains(c)) - i32::from(")]}〗".contains(c));
            (depth < 0 || (depth == 0 && " +-−*/=<>≤≥≠,&@".contains(c))).then_some(at)
        });
        let end = length.map_or(self.text.len(), |length| start + length);
        let divisor = &self.text[start..end];
        if divisor.is_empty() || divisor.ends_with('^') || divisor.starts_with(['d', '∂', 'ⅆ'])
        {
            return;
        }
        if self.is_word {
            self.replace(start..start, "(");
            self.replace(end..end, ")");
        }
        let after = self.text[end..].trim_start();
        if after.starts_with(|c: char| c.is_alphanumeric() || "(\\√〖∑∫".contains(c)) {
            self.replace(end..end, "*");
        }
    }
}
