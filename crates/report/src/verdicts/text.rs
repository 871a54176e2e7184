//! Text for a terminal.

mod diagnostics;

use anstyle::{AnsiColor, Style};
use knotary_claims::Verdict;
use unicode_width::UnicodeWidthChar;

use super::entry::{Entry, Grid, Inline, Row, Side, statement};
use super::section::{NOTES, note_heading};
use super::{Checked, Detail, Report, harmless};

/// The columns taken by a row's label.
const LABEL: usize = 12;
/// The fewest columns that are left for wrapped text.
const NARROWEST: usize = 24;

const PLAIN: Style = Style::new();
const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();
const GONE: Style = AnsiColor::Red.on_default().bold().underline();
const NEW: Style = AnsiColor::Green.on_default().bold().underline();

/// Characters and their styles. Runs of spaces in what is pushed become one.
#[derive(Clone, Default)]
struct Line(Vec<(char, Style)>);

impl Line {
    fn of(text: &str, style: Style) -> Self {
        Self::default().and(text, style)
    }

    fn and(mut self, text: &str, style: Style) -> Self {
        text.chars().for_each(|c| self.push(c, style));
        self
    }

    fn push(&mut self, c: char, style: Style) {
        let c = harmless(c);
        if c != ' ' || self.0.last().is_some_and(|last| last.0 != ' ') {
            self.0.push((c, style));
        }
    }

    fn inlines(mut self, content: &[Inline], side: Side) -> Self {
        for inline in content {
            match inline {
                Inline::Words(text) => self = self.and(text, PLAIN),
                Inline::Code(text) => self = self.and(&format!("`{text}`"), PLAIN),
                Inline::Math(math) => {
                    for (at, c) in math.text.trim_end().char_indices() {
                        let changed =
                            !c.is_whitespace() && math.marks.iter().any(|mark| mark.contains(&at));
                        self.push(
                            c,
                            if !changed {
                                PLAIN
                            } else if side == Side::Printed {
                                GONE
                            } else {
                                NEW
                            },
                        );
                    }
                }
            }
        }
        self
    }

    fn width(&self) -> usize {
        self.0.iter().map(|(c, _)| columns(*c)).sum()
    }

    fn padded(mut self, width: usize) -> Self {
        self.0.resize(
            self.0.len() + width.saturating_sub(self.width()),
            (' ', PLAIN),
        );
        self
    }

    fn then(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }
}

fn columns(c: char) -> usize {
    c.width().unwrap_or(0)
}

fn sign(verdict: Verdict) -> (&'static str, Style) {
    match verdict {
        Verdict::Proved => ("✓", AnsiColor::Green.on_default()),
        Verdict::Refuted => ("✗", AnsiColor::Red.on_default()),
        Verdict::Undecided => ("?", AnsiColor::Yellow.on_default()),
    }
}

fn indent(width: usize) -> Line {
    Line::default().padded(width)
}

struct Page<'a> {
    report: &'a Report<'a>,
    text: String,
}

pub(super) fn write(report: &Report) -> String {
    let mut page = Page {
        report,
        text: String::new(),
    };
    for checked in report.papers {
        page.paper(checked);
    }
    if report.papers.len() > 1 && matches!(report.detail, Detail::Findings | Detail::All) {
        page.gap();
        let width = report
            .papers
            .iter()
            .map(|checked| Line::of(&checked.paper.name, BOLD).width())
            .max()
            .unwrap_or(0);
        for checked in report.papers {
            page.write(
                Line::of(&checked.paper.name, BOLD).padded(width + 2),
                Line::of(&summary(checked), PLAIN),
            );
        }
    }
    page.text
}

/// The counts, and how many claims give the exit status 1.
fn summary(checked: &Checked) -> String {
    if checked.manuscript.is_some() {
        return checked.extent();
    }
    match checked.surprises() {
        0 => checked.summary(),
        count => format!(
            "{}; {count} not as expected.",
            checked.summary().trim_end_matches('.')
        ),
    }
}

impl Page<'_> {
    fn gap(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    /// Writes `body` after `head`, wrapped to stay to the right of it.
    fn write(&mut self, head: Line, body: Line) {
        let margin = head.width();
        let room = self.report.width.map_or(usize::MAX, |width| {
            width.saturating_sub(margin).max(NARROWEST)
        });
        let (mut head, mut rest) = (head, body.0.as_slice());
        loop {
            let mut used = 0;
            let fitting = rest.iter().take_while(|(c, _)| {
                used += columns(*c);
                used <= room
            });
            let mut end = fitting.count();
            if end < rest.len() {
                end = rest[..=end]
                    .iter()
                    .rposition(|(c, _)| *c == ' ')
                    .filter(|space| *space > end / 2)
                    .unwrap_or(end);
            }
            self.emit(&head.then(Line(rest[..end].to_vec())));
            rest = rest[end..]
                .strip_prefix(&[(' ', PLAIN)])
                .unwrap_or(&rest[end..]);
            if rest.is_empty() {
                return;
            }
            head = indent(margin);
        }
    }

    /// Writes one line. Without colour, a change is marked by a second line.
    fn emit(&mut self, line: &Line) {
        for run in line.0.chunk_by(|a, b| a.1 == b.1) {
            let (text, style) = (run.iter().map(|(c, _)| c).collect::<String>(), run[0].1);
            self.text += &if self.report.colour {
                format!("{style}{text}{style:#}")
            } else {
                text
            };
        }
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.text.push('\n');
        let changed = |style: &Style| [GONE, NEW].contains(style);
        if !self.report.colour && line.0.iter().any(|(_, style)| changed(style)) {
            let under: String = line
                .0
                .iter()
                .map(|(c, style)| if changed(style) { "^" } else { " " }.repeat(columns(*c)))
                .collect();
            self.text += under.trim_end();
            self.text.push('\n');
        }
    }

    fn plain(&mut self, margin: usize, text: &str, style: Style) {
        self.write(indent(margin), Line::of(text, style));
    }

    fn paper(&mut self, checked: &Checked) {
        let (paper, detail) = (&checked.paper, self.report.detail);
        if checked.manuscript.is_some() && detail != Detail::Argument {
            return self.manuscript(checked);
        }
        self.gap();
        self.plain(0, &format!("{}: {}", paper.name, paper.title), BOLD);
        if detail == Detail::Argument {
            checked
                .outcomes
                .iter()
                .for_each(|outcome| self.entry(&Entry::new(paper, outcome, true)));
            return;
        }
        checked
            .provenance()
            .iter()
            .for_each(|line| self.plain(0, line, DIM));
        let verdict = if checked.as_expected() {
            Verdict::Proved
        } else {
            Verdict::Refuted
        };
        self.plain(0, &summary(checked), sign(verdict).1.bold());
        let overview = checked.overview();
        if !overview.is_empty() {
            self.plain(0, &overview, PLAIN);
        }
        if detail == Detail::Brief {
            return self.briefs(checked);
        }
        let (findings, proved) = checked.findings_and_proved();
        findings
            .into_iter()
            .for_each(|outcome| self.entry(&Entry::new(paper, outcome, false)));
        if detail == Detail::All && !proved.is_empty() {
            self.gap();
            self.plain(0, "Proved", BOLD);
            for outcome in proved {
                let (claim, (mark, style)) = (&outcome.claim, sign(Verdict::Proved));
                let mut line = Line::of(claim.at.as_deref().unwrap_or_default(), PLAIN)
                    .and(&format!(" [{}] ", claim.id), DIM);
                line = match &claim.says {
                    Some(says) => line.and(says, PLAIN),
                    None => line.inlines(&statement(claim, &[]), Side::Neither),
                };
                self.write(
                    Line::of(mark, style).padded(2),
                    line.and(&format!(" ({})", outcome.decision.reason), DIM),
                );
            }
        }
        if !paper.notes.is_empty() {
            self.gap();
            self.plain(0, NOTES, BOLD);
            for note in &paper.notes {
                self.write(
                    Line::of("- ", PLAIN),
                    Line::of(&note_heading(note), DIM)
                        .and(": ", DIM)
                        .and(&note.text, PLAIN),
                );
            }
        }
        if let Some((summary, fragile)) = checked.floating_point() {
            self.gap();
            self.plain(0, &summary, PLAIN);
            fragile.iter().for_each(|line| {
                self.write(
                    Line::of("! ", sign(Verdict::Undecided).1),
                    Line::of(line, PLAIN),
                )
            });
        }
    }

    fn briefs(&mut self, checked: &Checked) {
        for brief in checked.briefs() {
            let (mark, style) = sign(brief.verdict);
            let head = Line::of(mark, style)
                .padded(2)
                .then(Line::of(brief.label, style).padded(LABEL));
            let body = Line::of(brief.place, BOLD)
                .and(&format!(": {}", brief.finding), PLAIN)
                .and(&format!(" [{}]", brief.ids), DIM);
            self.write(head, body);
        }
    }

    fn entry(&mut self, entry: &Entry) {
        let (outcome, claim) = (entry.outcome, &entry.outcome.claim);
        let (mark, style) = sign(outcome.decision.verdict);
        let mut heading = Line::of(entry.place, BOLD)
            .and(": ", PLAIN)
            .and(&entry.remarks.join("; "), style);
        if claim.at.is_some() {
            heading = heading.and(&format!(" [{}]", claim.id), DIM);
        }
        self.gap();
        self.write(Line::of(mark, style).padded(2), heading);
        if let Some(surprise) = outcome.surprise() {
            let alarm = sign(Verdict::Refuted).1.bold();
            self.write(
                label("unexpected", alarm),
                Line::of(&format!("line {}: {surprise}", claim.line), PLAIN),
            );
        }
        self.rows(&entry.rows);
        entry.grid.iter().for_each(|grid| self.grid(grid));
        self.rows(&entry.afterwords);
        for (heading, lines) in &entry.arguments {
            self.gap();
            self.plain(2, heading, BOLD);
            lines.iter().for_each(|line| {
                self.plain(
                    2 + line.len() - line.trim_start_matches(' ').len(),
                    line,
                    PLAIN,
                )
            });
        }
    }

    fn rows(&mut self, rows: &[Row]) {
        for row in rows {
            self.write(
                label(row.label, DIM),
                Line::default().inlines(&row.content, row.side),
            );
        }
    }

    fn grid(&mut self, grid: &Grid) {
        let head = (grid.head.map(|cell| Line::of(cell, DIM)), Line::default());
        let body = grid.rows.iter().map(|(cells, verdict)| {
            let (mark, style) = sign(*verdict);
            (
                cells.each_ref().map(|cell| Line::of(cell, PLAIN)),
                Line::of(mark, style),
            )
        });
        let rows: Vec<_> = std::iter::once(head).chain(body).collect();
        let widths = [0, 1].map(|column| {
            rows.iter()
                .map(|(cells, _)| cells[column].width() + 2)
                .max()
                .unwrap_or(0)
        });
        for ([first, second, third], mark) in rows {
            let head = indent(LABEL)
                .then(mark.padded(2))
                .then(first.padded(widths[0]))
                .then(second.padded(widths[1]));
            self.write(head, third);
        }
        grid.rest
            .iter()
            .for_each(|rest| self.plain(LABEL + 2, rest, DIM));
    }
}

fn label(text: &str, style: Style) -> Line {
    indent(2).then(Line::of(text, style).padded(LABEL))
}
