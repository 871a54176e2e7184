//! A manuscript's verdicts as a compiler gives them: the place, the source, and the marked repair.

use anstyle::Style;
use knotary_claims::{Outcome, Verdict};
use knotary_manuscript::{Excerpt, Statement, Status};

use super::{BOLD, DIM, GONE, Line, NEW, PLAIN, Page, label, sign};
use crate::verdicts::entry::Entry;
use crate::verdicts::manuscript::{finding, grounds, heading, is_finding};
use crate::verdicts::{Checked, Detail, harmless};

/// The most characters of a source line that are shown, if the terminal's width is not known.
const WIDEST: usize = 110;
/// The most lines of a statement that are shown.
const LINES: usize = 8;

/// Each line of an excerpt with its number, cut down to `room` characters around its first mark.
fn lines(excerpt: &Excerpt, style: Style, room: usize) -> Vec<(usize, Line)> {
    let mut start = 0;
    let line = |(number, text): (usize, &str)| {
        let is_marked = |at: usize| {
            excerpt.marks.iter().any(|mark| {
                mark.contains(&at)
                    || (mark.is_empty() && (at..at + 1).contains(&mark.start.saturating_sub(1)))
            })
        };
        let styled = |(at, c): (usize, char)| {
            (
                harmless(c),
                if is_marked(start + at) && !c.is_whitespace() {
                    style
                } else {
                    PLAIN
                },
            )
        };
        let mut chars: Vec<(char, Style)> = text.char_indices().map(styled).collect();
        start += text.len() + 1;
        let first = chars.iter().position(|(_, own)| *own == style).unwrap_or(0);
        let from = first
            .saturating_sub(room / 2)
            .min(chars.len().saturating_sub(room));
        if chars.len() > from + room {
            chars.splice(from + room - 1.., [('…', DIM)]);
        }
        if from > 0 {
            chars.splice(..=from, [('…', DIM)]);
        }
        (excerpt.line + number, Line(chars))
    };
    excerpt
        .text
        .split('\n')
        .enumerate()
        .map(line)
        .filter(|(_, line)| !line.0.is_empty())
        .collect()
}

impl Page<'_> {
    pub(super) fn manuscript(&mut self, checked: &Checked) {
        let detail = self.report.detail;
        for (statement, outcome) in checked.decided().filter(|(_, outcome)| is_finding(outcome)) {
            if detail == Detail::Brief {
                self.headline(statement, outcome, &format!(": {}", finding(outcome)));
            } else {
                self.diagnostic(checked, statement, outcome);
            }
        }
        if detail == Detail::All {
            self.gap();
            checked
                .statements()
                .iter()
                .for_each(|statement| self.listed(checked, statement));
        }
        self.gap();
        let verdict = if checked.as_expected() {
            Verdict::Proved
        } else {
            Verdict::Refuted
        };
        let name = Line::of(&format!("{}: ", checked.paper.name), BOLD);
        self.write(
            Line::default(),
            name.and(&checked.extent(), sign(verdict).1.bold()),
        );
        checked
            .caution()
            .iter()
            .for_each(|caution| self.plain(0, caution, DIM));
        if detail == Detail::Findings
            && checked.skipped().count() + checked.count(Verdict::Undecided) > 0
        {
            self.plain(0, "`--all` lists what was not checked, and why.", DIM);
        }
    }

    fn headline(&mut self, statement: &Statement, outcome: &Outcome, rest: &str) {
        let place = Line::of(&format!("{}: ", statement.place), BOLD);
        self.write(
            Line::default(),
            place
                .and(&heading(outcome), sign(outcome.decision.verdict).1.bold())
                .and(rest, PLAIN),
        );
    }

    fn excerpt(&mut self, excerpt: &Excerpt, style: Style, gutter: &str) {
        let room = self
            .report
            .width
            .unwrap_or(WIDEST)
            .saturating_sub(9)
            .max(super::NARROWEST);
        let mut lines = lines(excerpt, style, room);
        let is_marked = |line: &Line| line.0.iter().any(|(_, own)| *own == style);
        if (style == NEW || lines.len() > LINES) && lines.iter().any(|(_, line)| is_marked(line)) {
            lines.retain(|(_, line)| is_marked(line));
        }
        for (number, line) in lines.into_iter().take(LINES) {
            let margin = Line(
                format!("{number:>5} {gutter} ")
                    .chars()
                    .map(|c| (c, DIM))
                    .collect(),
            );
            self.emit(&margin.then(line));
        }
    }

    fn diagnostic(&mut self, checked: &Checked, statement: &Statement, outcome: &Outcome) {
        self.gap();
        self.headline(statement, outcome, "");
        statement
            .excerpt
            .iter()
            .for_each(|excerpt| self.excerpt(excerpt, GONE, "|"));
        statement
            .fix
            .iter()
            .for_each(|fix| self.excerpt(&fix.excerpt, NEW, "+"));
        let mut row = |name: &str, text: &str| {
            if !text.is_empty() {
                self.write(label(name, DIM), Line::of(text, PLAIN));
            }
        };
        for (number, repair) in outcome.repairs.iter().enumerate() {
            row(if number == 0 { "repair" } else { "or" }, &repair.edit);
        }
        row(
            "evidence",
            outcome.claim.note.as_deref().unwrap_or_default(),
        );
        let mut entry = Entry::new(&checked.paper, outcome, false);
        let is_mended = statement.fix.is_some();
        entry.rows.retain(|row| {
            row.label == "witness"
                || (!is_mended && ["derived", "because", "reason"].contains(&row.label))
        });
        self.rows(&entry.rows);
        for (name, text) in [
            ("reading", grounds(statement, true)),
            ("given", grounds(statement, false)),
        ] {
            if !text.is_empty() {
                self.write(label(name, DIM), Line::of(&text, PLAIN));
            }
        }
    }

    /// One line for a definition or a statement.
    fn listed(&mut self, checked: &Checked, statement: &Statement) {
        let source: String = statement
            .source
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        let source = match source.char_indices().nth(60) {
            Some((end, _)) => format!("{}…", &source[..end]),
            None => source,
        };
        let (mark, words) = match (&statement.status, checked.outcome_of(statement)) {
            (_, Some(outcome)) if outcome.decision.verdict == Verdict::Undecided => (
                sign(Verdict::Undecided),
                format!("undecided: {}", outcome.decision.reason),
            ),
            (_, Some(outcome)) => {
                let given = Some(grounds(statement, false)).filter(|given| !given.is_empty());
                (
                    sign(outcome.decision.verdict),
                    heading(outcome)
                        + &given
                            .map(|given| format!(", given {given}"))
                            .unwrap_or_default(),
                )
            }
            (Status::Defines(name), _) => (("=", DIM), format!("defines {name}")),
            (Status::Skipped(why), _) => (("-", DIM), format!("skipped: {why}")),
            _ => return,
        };
        let place = Line::of(
            &format!("{}:{}: ", statement.place.file, statement.place.line),
            BOLD,
        );
        self.write(
            Line::of(mark.0, mark.1).padded(2),
            place.and(&source, PLAIN).and(&format!(" [{words}]"), DIM),
        );
    }
}
