//! Takes a canonical name apart for typesetting.

use crate::alphabet::greek_letter;

/// What accents, fonts and a star add to a canonical name.
pub(crate) const ENDINGS: [&str; 6] = ["_bar", "_hat", "_tilde", "_bf", "_cal", "_star"];

/// The parts of a name such as `theta_{i+1}_star`.
pub(crate) struct Spelling<'a> {
    pub stem: &'a str,
    /// Empty if there is none.
    pub subscript: &'a str,
    /// `bar`, `hat`, `tilde`, `bf` or `cal`.
    pub accent: Option<&'static str>,
    pub star: bool,
    pub primes: usize,
    /// The `(2)` of `S^{(2)}` or the `+` of `p^{+}`, or empty.
    pub order: &'a str,
}

impl<'a> Spelling<'a> {
    pub(crate) fn of(name: &'a str) -> Self {
        let (name, order) = name.split_once('^').unwrap_or((name, ""));
        let unprimed = name.trim_end_matches('\'');
        let unstarred = unprimed.strip_suffix("_star");
        let rest = unstarred.unwrap_or(unprimed);
        let accented = ["bar", "hat", "tilde", "bf", "cal"]
            .into_iter()
            .find_map(|accent| Some((rest.strip_suffix(accent)?.strip_suffix('_')?, accent)));
        let rest = accented.map_or(rest, |(rest, _)| rest);
        let (stem, subscript) = rest.split_once('_').unwrap_or((rest, ""));
        Self {
            stem,
            subscript: subscript.trim_matches(['{', '}']),
            accent: accented.map(|(_, accent)| accent),
            star: unstarred.is_some(),
            primes: name.len() - unprimed.len(),
            order: order.trim_matches(['{', '}']),
        }
    }

    pub(crate) fn has_superscript(&self) -> bool {
        self.star || self.primes > 0 || !self.order.is_empty()
    }
}

/// `word`, as a Greek letter if it names one.
pub(crate) fn letters(word: &str) -> String {
    greek_letter(word).map_or_else(|| word.to_owned(), String::from)
}

/// A canonical name with its Greek letter, for labels: `alpha_i` gives `α_i`.
pub fn name_to_unicode(name: &str) -> String {
    let stem = Spelling::of(parts(name).first().unwrap_or(&name)).stem;
    if stem == "varphi" {
        name.to_owned()
    } else {
        letters(stem) + &name[stem.len()..]
    }
}

/// A canonical name in LaTeX that reads back as the same name: `alpha_i` gives `\alpha_{i}`.
pub fn name_to_latex(name: &str) -> String {
    let part = |part: &str| match part {
        " " => r"\,".to_owned(),
        _ if part.starts_with(char::is_alphabetic) => word_to_latex(part),
        _ => part.to_owned(),
    };
    parts(name).into_iter().map(part).collect()
}

/// A name such as `Delta x` or `f(x_0)` as its words, and the signs and digits between them.
pub(crate) fn parts(name: &str) -> Vec<&str> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in name.char_indices() {
        depth += i32::from(c == '{') - i32::from(c == '}');
        if depth == 0 && " ()[],;+-/".contains(c) {
            parts.extend([&name[start..at], &name[at..=at]]);
            start = at + 1;
        }
    }
    parts.push(&name[start..]);
    parts.retain(|part| !part.is_empty());
    parts
}

fn word_to_latex(name: &str) -> String {
    let spelling = Spelling::of(name);
    let command = |word: &str| greek_letter(word).map(|_| format!("\\{word}"));
    let mut latex = match command(spelling.stem) {
        Some(command) => command,
        None if spelling.stem.len() == 1 => spelling.stem.to_owned(),
        None => format!("\\mathit{{{}}}", spelling.stem),
    };
    if let Some(accent) = spelling.accent {
        let font = if matches!(accent, "bf" | "cal") {
            "math"
        } else {
            ""
        };
        latex = format!("\\{font}{accent}{{{latex}}}");
    }
    if !spelling.subscript.is_empty() {
        latex += &format!(
            "_{{{}}}",
            command(spelling.subscript)
                .as_deref()
                .unwrap_or(spelling.subscript)
        );
    }
    latex += &"'".repeat(spelling.primes);
    if spelling.star {
        latex += "^{*}";
    }
    if !spelling.order.is_empty() {
        latex += &format!("^{{{}}}", spelling.order);
    }
    latex
}
