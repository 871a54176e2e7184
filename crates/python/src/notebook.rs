//! The report's page, cut down to fragments that leave the rest of a notebook alone.
//!
//! The page escapes all of a user's text, so the tags that are looked for here are its own.

use knotary_report::{Checked, Report};

fn between<'a>(page: &'a str, open: &str, close: &str) -> Option<&'a str> {
    let start = page.find(open)?;
    page.get(start..page.rfind(close)? + close.len())
}

/// The page's style, confined to elements of the class `knotary`.
pub(crate) fn style() -> String {
    let page = Report::new(&[]).to_html();
    let rules = between(&page, "<style>", "</style>").unwrap_or_default();
    let rules = rules
        .trim_start_matches("<style>")
        .trim_end_matches("</style>");
    let rules = rules.replace(":root {", "& {").replace("body {", "& {");
    // The notebook, not the system, says whether it is dark, and gives the frame.
    let frame = "& { color-scheme: inherit; margin: 0; padding: 0.3rem 0.8rem; } \
        h2 { margin-top: 0.3rem; } td, th { text-align: left; } dt, dd { float: none; width: auto; }";
    format!("<style>.knotary {{ {rules} {frame} }}</style>")
}

pub(crate) fn paper(checked: &Checked) -> String {
    let page = Report::new(std::slice::from_ref(checked)).to_html();
    let section = between(&page, "<section class=\"paper\"", "</section>");
    section.unwrap_or_default().to_owned()
}

/// The only claim of a paper.
pub(crate) fn claim(checked: &Checked) -> String {
    let section = paper(checked);
    let finding = between(&section, "<article class=\"claim\"", "</article>");
    let proved = || between(&section, "<details class=\"claim\"", "</details>");
    let entry = finding.or_else(proved).unwrap_or_default();
    entry.replacen(
        "<details class=\"claim\"",
        "<details open class=\"claim\"",
        1,
    )
}
