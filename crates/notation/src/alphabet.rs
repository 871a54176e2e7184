//! The characters of printed mathematics.

/// Greek letters by name. A letter's first entry gives its canonical name.
const GREEK: [(&str, char); 39] = [
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("epsilon", 'ε'),
    ("zeta", 'ζ'),
    ("eta", 'η'),
    ("theta", 'θ'),
    ("iota", 'ι'),
    ("kappa", 'κ'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("nu", 'ν'),
    ("xi", 'ξ'),
    ("pi", 'π'),
    ("rho", 'ρ'),
    ("sigma", 'σ'),
    ("tau", 'τ'),
    ("upsilon", 'υ'),
    ("phi", 'φ'),
    ("chi", 'χ'),
    ("psi", 'ψ'),
    ("omega", 'ω'),
    ("Gamma", 'Γ'),
    ("Delta", 'Δ'),
    ("Theta", 'Θ'),
    ("Lambda", 'Λ'),
    ("Xi", 'Ξ'),
    ("Pi", 'Π'),
    ("Sigma", 'Σ'),
    ("Upsilon", 'Υ'),
    ("Phi", 'Φ'),
    ("Psi", 'Ψ'),
    ("Omega", 'Ω'),
    ("vartheta", 'ϑ'),
    ("varrho", 'ϱ'),
    ("varphi", 'φ'),
    ("ell", 'ℓ'),
    ("nabla", '∇'),
];

/// The letter that has this name.
pub(crate) fn greek_letter(name: &str) -> Option<char> {
    GREEK
        .iter()
        .find(|(known, _)| *known == name)
        .map(|(_, letter)| *letter)
}

/// The name of a letter that is not Latin.
pub(crate) fn greek_name(letter: char) -> Option<&'static str> {
    GREEK
        .iter()
        .find(|(_, known)| *known == letter)
        .map(|(name, _)| *name)
}

/// The name of the letter that a LaTeX command prints.
pub(crate) fn greek_command(command: &str) -> Option<&'static str> {
    let command = match command {
        "varepsilon" => "epsilon",
        "varDelta" => "Delta",
        other => other,
    };
    GREEK
        .iter()
        .map(|(name, _)| *name)
        .find(|name| *name == command)
}

/// One character for all that look the same in print, such as the italic letters of a PDF.
pub(crate) fn usual(c: char) -> char {
    let shifted = |from: u32, to: char| char::from_u32(c as u32 - from + to as u32).unwrap_or(c);
    match c {
        _ if c.is_ascii() => c,
        '−' | '–' | '—' | '‐' | '‑' | '‒' | '－' => '-',
        '＋' => '+',
        '（' => '(',
        '）' => ')',
        '∗' | '⋆' => '*',
        '⋅' | '∙' | '•' | '×' | '⨯' | '\u{2062}' => '·',
        '∕' | '⁄' | '÷' => '/',
        '∣' => '|',
        '′' | '’' => '\'',
        '⩽' | '≦' => '≤',
        '⩾' | '≧' => '≥',
        '⟹' => '⇒',
        '⟺' => '⇔',
        'ℎ' => 'h',
        'ⅇ' => 'e',
        '𝜕' => '∂',
        '≔' | '≡' => '=',
        '\u{b5}' => 'μ',
        '\u{2206}' => 'Δ',
        '\u{2126}' => 'Ω',
        'ϵ' | '\u{1d716}' => 'ε',
        'ϕ' | '\u{1d719}' => 'φ',
        '\u{1d434}'..='\u{1d44d}' => shifted(0x1d434, 'A'),
        '\u{1d44e}'..='\u{1d467}' => shifted(0x1d44e, 'a'),
        '\u{1d6e2}'..='\u{1d6fa}' => shifted(0x1d6e2, '\u{391}'),
        '\u{1d6fc}'..='\u{1d714}' => shifted(0x1d6fc, 'α'),
        _ => c,
    }
}

/// Whether a name can start with this character.
pub(crate) fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic() || (!c.is_ascii() && greek_name(c).is_some())
}

/// Spaces, and marks that print nothing.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '~' | '\u{200b}' | '\u{2060}' | '\u{2061}' | '\u{feff}')
}

const RAISED: (&str, &str) = ("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱʲᵏᵐʳ", "0123456789+-()nijkmr");
const LOWERED: (&str, &str) = (
    "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ",
    "0123456789+-aehijklmnoprstuvx",
);

fn translate(c: char, (from, to): (&str, &str)) -> Option<char> {
    if c.is_ascii() {
        return None;
    }
    from.chars()
        .zip(to.chars())
        .find(|(known, _)| *known == c)
        .map(|(_, plain)| plain)
}

/// The character that `c` is a superscript of.
pub(crate) fn raised(c: char) -> Option<char> {
    translate(c, RAISED)
}

/// The character that `c` is a subscript of.
pub(crate) fn lowered(c: char) -> Option<char> {
    translate(c, LOWERED)
}

/// The numerator and denominator of a character such as `½`.
pub(crate) fn fraction(c: char) -> Option<(u8, u8)> {
    Some(match c {
        '½' => (1, 2),
        '⅓' => (1, 3),
        '⅔' => (2, 3),
        '¼' => (1, 4),
        '¾' => (3, 4),
        '⅕' => (1, 5),
        '⅖' => (2, 5),
        '⅗' => (3, 5),
        '⅘' => (4, 5),
        '⅙' => (1, 6),
        '⅚' => (5, 6),
        '⅛' => (1, 8),
        '⅜' => (3, 8),
        '⅝' => (5, 8),
        '⅞' => (7, 8),
        _ => return None,
    })
}
