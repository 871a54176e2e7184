//! GitHub-flavoured Markdown.

use knotary_claims::Verdict;

use super::entry::{Entry, Grid, Inline, Row, sentence, statement};
use super::manuscript::{finding, heading, is_finding};
use super::section::{NOTES, note_heading, staleness};
use super::{Checked, Detail, Report, harmless};

/// `text` as Markdown that shows just that text, within a line.
fn inline(text: &str) -> String {
    let text: String = text.chars().map(harmless).collect();
    let (mut markdown, mut done) = (String::new(), 0);
    for (at, c) in text.char_indices() {
        if at < done {
            continue;
        }
        if let Some(address) = address(&text, at) {
            markdown += &match address.starts_with("www.") {
                true => format!("[{}](<http://{address}>)", code(address)),
                false => format!("<{address}>"),
            };
            done = at + address.len();
            continue;
        }
        match c {
            '<' => markdown += "&lt;",
            '>' => markdown += "&gt;",
            '&' => markdown += "&amp;",
            ' ' if markdown.ends_with(' ') => {}
            _ if r"\`*_[]#|~$".contains(c) => markdown.extend(['\\', c]),
            _ => markdown.push(c),
        }
    }
    markdown
}

/// The web address that starts at `at`, if escaping would change it. A reader of Markdown makes a link
/// of a bare address, with any backslashes in it.
fn address(text: &str, at: usize) -> Option<&str> {
    let rest = &text[at..];
    if !["http://", "https://", "www."]
        .iter()
        .any(|start| rest.starts_with(start))
        || text[..at].ends_with(char::is_alphanumeric)
    {
        return None;
    }
    let end = rest.find(|c: char| c.is_whitespace() || "<>|`\"\\".contains(c));
    let mut address = &rest[..end.unwrap_or(rest.len())];
    // What ends the sentence, or closes a bracket around the address, is no part of it.
    let mut unopened = address
        .matches([')', ']'])
        .count()
        .saturating_sub(address.matches(['(', '[']).count());
    while let Some(last) = address.chars().next_back() {
        match last {
            ')' | ']' if unopened > 0 => unopened -= 1,
            '.' | ',' | ';' | ':' | '!' | '?' | '\'' => {}
            _ => break,
        }
        address = &address[..address.len() - 1];
    }
    address
        .contains(['_', '*', '[', ']', '#', '~', '$', '&'])
        .then_some(address)
}

/// The same, where it may start a block, and so must not look like a list or a rule.
fn escaped(text: &str) -> String {
    let mut markdown = inline(text).trim().to_owned();
    let after_digits = markdown.trim_start_matches(|c: char| c.is_ascii_digit());
    let at = markdown.len() - after_digits.len();
    let marks: &[&str] = if at == 0 {
        &["- ", "+ ", "--", "=="]
    } else {
        &[". ", ") "]
    };
    if marks.iter().any(|mark| after_digits.starts_with(mark)) {
        markdown.insert(at, '\\');
    }
    markdown
}

/// More backquotes than `text` has in a row, and at least `least`.
fn fence(text: &str, least: usize) -> String {
    "`".repeat(least.max(text.split(|c| c != '`').map(str::len).max().unwrap_or(0) + 1))
}

fn code(text: &str) -> String {
    let text: String = text
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .chars()
        .map(harmless)
        .collect();
    let (fence, pad) = (
        fence(&text, 1),
        if text.contains('`') || text.is_empty() {
            " "
        } else {
            ""
        },
    );
    format!("{fence}{pad}{text}{pad}{fence}")
}

fn inlines(content: &[Inline]) -> String {
    let mut markdown = String::new();
    let mut rest = content;
    while let [first, after @ ..] = rest {
        let (text, left) = match (first, after) {
            (Inline::Math(left), [Inline::Words(sign), Inline::Math(right), after @ ..])
                if sign == " = " =>
            {
                (code(&format!("{} = {}", left.text, right.text)), after)
            }
            (Inline::Math(math), _) => (code(&math.text), after),
            (Inline::Code(text), _) => (code(text), after),
            (Inline::Words(text), []) if markdown.is_empty() => (escaped(text), after),
            (Inline::Words(text), _) if markdown.is_empty() && !text.trim().is_empty() => {
                let gap = if text.ends_with(char::is_whitespace) {
                    " "
                } else {
                    ""
                };
                (escaped(text) + gap, after)
            }
            (Inline::Words(text), _) => (inline(text), after),
        };
        markdown += &text;
        rest = left;
    }
    markdown
}

fn table_row(cells: impl IntoIterator<Item = String>) -> String {
    format!(
        "| {} |\n",
        cells.into_iter().collect::<Vec<_>>().join(" | ")
    )
}

pub(super) fn write(report: &Report) -> String {
    let mut blocks = Vec::new();
    if report.papers.len() > 1 {
        let mut table = "| Paper | Proved | Refuted | Undecided | Faults | Added claims |\n|---|--:|--:|--:|--:|--:|\n".to_owned();
        for checked in report.papers {
            let rest = [checked.faults().len(), checked.counts(true).iter().sum()];
            let counts = checked.counts(false).into_iter().chain(rest);
            let cells = counts.map(|count| count.to_string());
            table += &table_row([escaped(&checked.paper.name)].into_iter().chain(cells));
        }
        blocks.push(table);
    }
    for checked in report.papers {
        paper(checked, report.detail, &mut blocks);
    }
    blocks
        .iter()
        .map(|block| format!("{}\n", block.trim()))
        .collect::<Vec<_>>()
        .join("\n")
}

fn paper(checked: &Checked, detail: Detail, blocks: &mut Vec<String>) {
    let paper = &checked.paper;
    blocks.push(format!("# {}", escaped(&paper.title)));
    blocks.extend(checked.provenance().iter().map(|line| escaped(line)));
    if detail == Detail::Argument {
        checked
            .outcomes
            .iter()
            .for_each(|outcome| entry(&Entry::new(paper, outcome, true), blocks));
        return;
    }
    if checked.manuscript.is_some() {
        return manuscript(checked, detail, blocks);
    }
    blocks.push(format!("{}: **{}**", code(&paper.name), checked.summary()));
    let overview = checked.overview();
    blocks.extend((!overview.is_empty()).then(|| inlines(&sentence(&overview))));
    if detail == Detail::Brief {
        let items = checked.briefs().into_iter().map(|brief| {
            let (place, finding) = (escaped(brief.place), inlines(&sentence(&brief.finding)));
            format!(
                "- **{place}** ({}): {finding} {}\n",
                brief.label,
                code(&brief.ids)
            )
        });
        return blocks.extend(Some(items.collect::<String>()).filter(|list| !list.is_empty()));
    }
    let (findings, proved) = checked.findings_and_proved();
    findings
        .into_iter()
        .for_each(|outcome| entry(&Entry::new(paper, outcome, false), blocks));
    if detail == Detail::All && !proved.is_empty() {
        let items = proved.iter().map(|outcome| {
            let claim = &outcome.claim;
            let stated = claim
                .says
                .as_ref()
                .map_or_else(|| inlines(&statement(claim, &[])), |says| escaped(says));
            let at = claim
                .at
                .as_ref()
                .map_or(String::new(), |at| format!(", {}", escaped(at)));
            format!(
                "- {}{at}: {stated} ({})\n",
                code(&claim.id),
                escaped(&outcome.decision.reason)
            )
        });
        blocks.extend(["## Proved".to_owned(), items.collect()]);
    }
    if !paper.notes.is_empty() {
        let items = paper.notes.iter().map(|note| {
            format!(
                "- {}\n",
                escaped(&format!("{}: {}", note_heading(note), note.text))
            )
        });
        blocks.extend([format!("## {NOTES}"), items.collect()]);
    }
    if let Some((summary, fragile)) = checked.floating_point() {
        blocks.extend(["## Floating point".to_owned(), escaped(&summary)]);
        blocks.extend((!fragile.is_empty()).then(|| {
            fragile
                .iter()
                .map(|line| format!("- {}\n", escaped(line)))
                .collect()
        }));
    }
}

/// A manuscript's findings in the order of its lines, and how much of it was checked.
fn manuscript(checked: &Checked, detail: Detail, blocks: &mut Vec<String>) {
    blocks.extend(
        [checked.extent().as_str()]
            .into_iter()
            .chain(checked.caution())
            .map(escaped),
    );
    let mut list = String::new();
    for (statement, outcome) in checked.decided() {
        let place = format!("{}: {}", statement.place, heading(outcome));
        match (is_finding(outcome), detail) {
            (true, Detail::Brief) => {
                list += &format!(
                    "- {}: {}\n",
                    escaped(&place),
                    inlines(&sentence(finding(outcome)))
                )
            }
            (true, _) => {
                let entry = Entry::new(&checked.paper, outcome, false);
                blocks.extend([
                    format!("## {}", escaped(&place)),
                    rows(&entry.rows) + &rows(&entry.afterwords),
                ]);
            }
            (false, Detail::All) => {
                list += &format!("- {}: {}\n", escaped(&place), code(&statement.source))
            }
            (false, _) => {}
        }
    }
    if detail == Detail::All {
        blocks.push("## Other statements".to_owned());
        for (statement, why) in checked.skipped() {
            let place = escaped(&statement.place.to_string());
            list += &format!(
                "- {place}: skipped: {}: {}\n",
                code(&statement.source),
                inlines(&sentence(why))
            );
        }
    }
    blocks.extend(Some(list).filter(|list| !list.is_empty()));
}

fn entry(entry: &Entry, blocks: &mut Vec<String>) {
    let claim = &entry.outcome.claim;
    let id = if claim.at.is_some() {
        format!(" ({})", code(&claim.id))
    } else {
        String::new()
    };
    blocks.push(format!(
        "## {}: {}{id}",
        escaped(entry.place),
        entry.remarks.join("; ")
    ));
    blocks.extend(staleness(entry.outcome).map(|surprise| {
        format!(
            "**Unexpected**, line {}: {}.",
            claim.line,
            escaped(&surprise)
        )
    }));
    match &entry.grid {
        Some(parts) => blocks.extend([rows(&entry.rows), grid(parts), rows(&entry.afterwords)]),
        None => blocks.push(rows(&entry.rows) + &rows(&entry.afterwords)),
    }
    blocks.pop_if(|block| block.is_empty());
    for (heading, lines) in &entry.arguments {
        let text: String = lines
            .iter()
            .flat_map(|line| line.chars().map(harmless).chain(['\n']))
            .collect();
        let fence = fence(&text, 3);
        blocks.extend([
            format!("### {}", escaped(heading)),
            format!("{fence}text\n{text}{fence}"),
        ]);
    }
}

fn rows(rows: &[Row]) -> String {
    let row = |row: &Row| match row.label {
        "" => format!("  - {}\n", inlines(&row.content)),
        label => format!(
            "- **{}{}:** {}\n",
            label[..1].to_uppercase(),
            &label[1..],
            inlines(&row.content)
        ),
    };
    rows.iter().map(row).collect()
}

fn grid(grid: &Grid) -> String {
    let mut table = table_row(grid.head.map(str::to_owned)) + "|---|---|---|\n";
    for (cells, verdict) in &grid.rows {
        let mut cells = cells.each_ref().map(|cell| escaped(cell.trim()));
        if *verdict != Verdict::Proved {
            cells[1] = format!(
                "**{}** {}",
                cells[1],
                if *verdict == Verdict::Refuted {
                    "✗"
                } else {
                    "?"
                }
            );
        }
        table += &table_row(cells);
    }
    table
        + &grid
            .rest
            .as_ref()
            .map_or(String::new(), |rest| format!("\n{rest}."))
}

#[cfg(test)]
mod tests {
    use super::inline;

    #[test]
    fn an_address_stays_whole() {
        assert_eq!(
            inline("f_i (see https://example.org/a_(b)?c=1&d=2#e), or www.example.org/~a_b."),
            "f\\_i (see <https://example.org/a_(b)?c=1&d=2#e>), or [`www.example.org/~a_b`](<http://www.example.org/~a_b>)."
        );
        assert_eq!(
            inline("https://a.org/b_c<i>|"),
            "<https://a.org/b_c>&lt;i&gt;\\|"
        );
    }
}
