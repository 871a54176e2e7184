//! One self-contained HTML page. The template escapes every value that is not marked safe here.

use knotary_claims::{Paper, Verdict};
use knotary_manuscript::{Statement, Status};
use knotary_notation::{Names, Role};
use minijinja::{Environment, HtmlEscape, Value, context};

use super::entry::{Entry, Inline, Math, Row, Side, sentence, verdict_name};
use super::overview::place;
use super::section::{NOTES, VERDICTS, note_heading, staleness};
use super::{Checked, harmless};

pub(super) fn write(papers: &[Checked]) -> String {
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.set_formatter(|out, state, value| {
        match value.as_str().filter(|_| !value.is_safe()) {
            Some(text) => Ok(out.write_str(&escaped(text))?),
            None => minijinja::escape_formatter(out, state, value),
        }
    });
    let totals = VERDICTS.map(|verdict| {
        context! { name => verdict_name(verdict), count => papers.iter().map(|checked| checked.count(verdict)).sum::<usize>() }
    });
    let page = context! {
        papers => papers.iter().map(paper).collect::<Value>(),
        totals => Value::from_iter(totals),
        notes_heading => NOTES,
        style => Value::from_safe_string(include_str!("report.css").to_owned()),
        version => env!("CARGO_PKG_VERSION"),
    };
    environment
        .render_named_str("report.html", include_str!("report.html"), page)
        .expect("the template is sound")
}

fn paper(checked: &Checked) -> Value {
    let paper = &checked.paper;
    let typesetter = Typesetter::new(paper);
    let is_manuscript = checked.manuscript.is_some();
    let (findings, proved) = Some(checked)
        .filter(|_| !is_manuscript)
        .map(Checked::findings_and_proved)
        .unwrap_or_default();
    let entries = |outcomes: Vec<_>| {
        outcomes
            .into_iter()
            .map(|outcome| typesetter.entry(paper, &Entry::new(paper, outcome, false)))
            .collect::<Value>()
    };
    let notes = paper
        .notes
        .iter()
        .map(|note| context! { heading => note_heading(note), text => note.text });
    let figures = crate::figures(paper).into_iter().map(|figure| {
        context! { at => figure.at, caption => figure.caption, svg => Value::from_safe_string(figure.svg) }
    });
    let faults = checked.faults().into_iter().map(|fault| {
        let outcome = fault.gravest();
        let finding = typesetter.inlines(&sentence(&checked.finding(outcome)));
        context! { id => outcome.claim.id, place => place(outcome), grade => fault.grade.words(), finding }
    });
    let (float, fragile) = checked.floating_point().unzip();
    context! {
        name => paper.name,
        title => paper.title,
        provenance => checked.provenance(),
        summary => if is_manuscript { checked.extent() } else { checked.summary() },
        caution => checked.caution(),
        statements => checked.statements().iter().map(|own| statement(checked, &typesetter, own)).collect::<Value>(),
        overview => typesetter.inlines(&sentence(&checked.overview())),
        faults => faults.collect::<Value>(),
        warnings => paper.warnings,
        findings => entries(findings),
        proved => entries(proved),
        notes => notes.collect::<Value>(),
        figures => figures.collect::<Value>(),
        float,
        fragile,
    }
}

/// One of a manuscript's definitions and statements.
fn statement(checked: &Checked, typesetter: &Typesetter, statement: &Statement) -> Value {
    let (paper, place) = (&checked.paper, &statement.place);
    let outcome = checked.outcome_of(statement);
    let words = match &statement.status {
        Status::Defines(name) => format!("defines {name}"),
        Status::Skipped(why) => format!("skipped: {why}"),
        _ => String::new(),
    };
    context! {
        place => if place.file == paper.name { format!("Line {}", place.line) } else { format!("{}, line {}", place.file, place.line) },
        source => statement.source,
        words => typesetter.inlines(&sentence(&words)),
        heading => outcome.map(super::manuscript::heading),
        claim => outcome.map(|outcome| typesetter.entry(paper, &Entry::new(paper, outcome, false))),
    }
}

fn escaped(text: &str) -> String {
    HtmlEscape(&text.chars().map(harmless).collect::<String>()).to_string()
}

struct Typesetter {
    names: Names,
}

impl Typesetter {
    fn new(paper: &Paper) -> Self {
        let mut names = Names::new();
        paper
            .definitions
            .iter()
            .for_each(|(name, _)| names.declare(name, Role::Formula));
        paper
            .symbols
            .iter()
            .for_each(|(name, _)| names.declare(name, Role::Symbol));
        Self { names }
    }

    fn math(&self, math: &Math) -> String {
        let read = || {
            self.names
                .expression(&math.text)
                .ok()
                .map(|read| read.value.to_mathml(&[]))
        };
        let interval = || {
            let interval = self.names.interval(&math.text).ok()?.value;
            let end = |end: Option<knotary_notation::Bound>, infinite: &str| {
                end.map_or((false, infinite.to_owned()), |end| {
                    (end.closed, end.value.to_mathml(&[]))
                })
            };
            let ((from_closed, from), (to_closed, to)) =
                (end(interval.lower, "−∞"), end(interval.upper, "∞"));
            Some(format!(
                "{}{from}, {to}{}",
                if from_closed { '[' } else { '(' },
                if to_closed { ']' } else { ')' }
            ))
        };
        let is_words = math
            .text
            .chars()
            .all(|c| c.is_ascii_alphabetic() || c == ' ')
            && self.names.role(&math.text).is_none();
        match math
            .expr
            .map(|expr| expr.to_mathml(math.marks))
            .or_else(|| read().filter(|_| !is_words))
            .or_else(interval)
        {
            Some(markup) => format!(r#"<span class="math">{markup}</span>"#),
            None => escaped(&math.text),
        }
    }

    fn inlines(&self, content: &[Inline]) -> Value {
        let inline = |inline: &Inline| match inline {
            Inline::Words(text) => escaped(text),
            Inline::Code(text) => format!("<code>{}</code>", escaped(text)),
            Inline::Math(math) => self.math(math),
        };
        Value::from_safe_string(content.iter().map(inline).collect())
    }

    fn rows<'a>(&self, rows: impl IntoIterator<Item = &'a Row<'a>>) -> Value {
        let row = |row: &Row| {
            let side = match row.side {
                Side::Printed => "printed",
                Side::Repaired => "repaired",
                Side::Neither => "plain",
            };
            context! { label => row.label, side, content => self.inlines(&row.content), source => source(row) }
        };
        rows.into_iter().map(row).collect()
    }

    fn entry(&self, paper: &Paper, entry: &Entry) -> Value {
        let (outcome, claim) = (entry.outcome, &entry.outcome.claim);
        // The printed form stands beside its repair, or else beside the derived form.
        let find = |label: &str| entry.rows.iter().position(|row| row.label == label);
        let left = entry.rows.iter().position(|row| row.side == Side::Printed);
        let pair = left.zip(find("repair").or(find("derived")));
        let edit = find("repair").map(|repair| repair + 1);
        let others = entry.rows.iter().enumerate().filter(|(at, _)| {
            pair.is_none_or(|pair| ![Some(pair.0), Some(pair.1), edit].contains(&Some(*at)))
        });
        let (before, after): (Vec<_>, Vec<_>) =
            others.partition(|(at, _)| pair.is_none_or(|pair| *at < pair.0));
        let grid = entry.grid.as_ref().map(|grid| {
            let rows = grid
                .rows
                .iter()
                .map(|(cells, verdict)| context! { cells, verdict => verdict_name(*verdict) });
            context! { head => grid.head, rows => rows.collect::<Value>(), rest => grid.rest }
        });
        let refuted = outcome.decision.verdict == Verdict::Refuted;
        context! {
            id => claim.id,
            place => entry.place,
            verdict => verdict_name(outcome.decision.verdict),
            remarks => entry.remarks,
            surprise => staleness(outcome),
            line => claim.line,
            before => self.rows(before.into_iter().map(|(_, row)| row)),
            pair => self.rows(pair.into_iter().flat_map(|(left, right)| [&entry.rows[left], &entry.rows[right]])),
            edit => edit.map(|edit| self.inlines(&entry.rows[edit].content)),
            after => self.rows(after.into_iter().map(|(_, row)| row)),
            grid,
            afterwords => self.rows(&entry.afterwords),
            curve => refuted.then(|| crate::counterexample_svg(paper, outcome)).flatten().map(Value::from_safe_string),
        }
    }
}

/// The text of a repaired formula as it would be typed, with the change marked.
fn source(row: &Row) -> Option<Value> {
    let (Side::Repaired, [Inline::Math(math)]) = (row.side, row.content.as_slice()) else {
        return None;
    };
    let (mut markup, mut done) = (String::new(), 0);
    for mark in math.marks {
        markup += &format!(
            "{}<ins>{}</ins>",
            escaped(math.text.get(done..mark.start)?),
            escaped(math.text.get(mark.clone())?)
        );
        done = mark.end;
    }
    Some(Value::from_safe_string(
        markup + &escaped(&math.text[done..]),
    ))
}
