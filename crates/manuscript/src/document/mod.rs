//! A manuscript as a row of words, formulas and marks of structure, whatever its markup.

mod flatten;
mod latex;
mod markdown;
mod table;
mod token;
mod words;

use std::path::Path;

use crate::source::Sources;
pub(crate) use token::{Block, DIRECTIVE, Document, Math, Table, Token};

/// Reads the file `name`. Files that it includes are looked for in `folder`.
pub(crate) fn read(
    name: &str,
    text: &str,
    folder: Option<&Path>,
    sources: &mut Sources,
) -> Document {
    let extension = Path::new(name)
        .extension()
        .map(|ending| ending.to_string_lossy().to_lowercase());
    let is_latex = match extension.as_deref() {
        Some("tex" | "ltx" | "latex") => true,
        Some("md" | "markdown" | "mmd") => false,
        _ => [r"\documentclass", r"\begin{document}", r"\section{"]
            .iter()
            .any(|sign| text.contains(sign)),
    };
    let typed = sources.add(name, text);
    let flat = flatten::flatten(&typed, is_latex, folder, sources);
    let mut document = match is_latex {
        true => latex::read(&flat.text),
        false => markdown::read(&flat.text),
    };
    document.warnings = flat.warnings;
    document
}
