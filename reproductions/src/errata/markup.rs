//! Text and formulas as Markdown.

const GREEK: [(&str, &str); 9] = [
    ("alpha", "α"),
    ("beta", "β"),
    ("gamma", "γ"),
    ("delta", "δ"),
    ("Delta", "Δ"),
    ("theta", "θ"),
    ("omega", "ω"),
    ("rho", "ρ"),
    ("tau", "τ"),
];

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub fn code(text: &str) -> String {
    format!("`{}`", one_line(text))
}

/// A canonical name, in the letters of the formulas.
pub fn lettered(name: &str) -> String {
    let stem = name.split('_').next().unwrap_or(name);
    let letter = GREEK.iter().find(|(spelled, _)| *spelled == stem);
    letter.map_or(name.to_owned(), |(_, letter)| {
        name.replacen(stem, letter, 1).replace("_star", "^*")
    })
}

/// Text that Markdown shows as it stands. An underscore after a letter and before another is safe.
pub fn prose(text: &str) -> String {
    let escaped = |words: &str| {
        words
            .replace('*', r"\*")
            .replace('|', r"\|")
            .replace('<', r"\<")
            .replace(r"\< ", "< ")
            .replace("_{", r"\_{")
    };
    let text = one_line(text);
    let parts = (0..).zip(text.split('`'));
    let parts = parts.map(|(at, part)| {
        if at % 2 == 0 {
            escaped(part)
        } else {
            code(part)
        }
    });
    parts.collect()
}
