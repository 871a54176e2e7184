//! The tables of the errata: counts, names, notes and coverage.

use std::collections::HashSet;

use knotary_claims::{Coverage, Grade, NoteKind, Outcome, Paper, Verdict};
use knotary_report::Checked;

use super::markup::{code, lettered, prose};

fn is_refuted(outcome: &Outcome) -> bool {
    outcome.decision.verdict == Verdict::Refuted
}

fn row(cells: impl IntoIterator<Item = String>) -> String {
    format!(
        "| {} |\n",
        cells.into_iter().collect::<Vec<_>>().join(" | ")
    )
}

pub fn counts(papers: &[Checked]) -> String {
    let figures = |checked: &Checked| -> Vec<usize> {
        let (added, own): (Vec<_>, Vec<_>) = checked
            .outcomes
            .iter()
            .partition(|outcome| outcome.claim.added);
        let refuted = own.iter().filter(|outcome| is_refuted(outcome)).count();
        let faults = checked.faults();
        let graded = |grade: &Grade| faults.iter().filter(|fault| fault.grade == *grade).count();
        let totals = [own.len(), own.len() - refuted, refuted, faults.len()];
        totals
            .into_iter()
            .chain(Grade::ALL.iter().map(graded))
            .chain([added.len()])
            .collect()
    };
    let mut rows: Vec<(String, Vec<usize>)> = (papers.iter())
        .map(|checked| (format!("[{0}](#{0})", checked.paper.name), figures(checked)))
        .collect();
    let total = |column: usize| rows.iter().map(|row| row.1[column]).sum();
    let totals = (0..rows[0].1.len()).map(total).collect();
    rows.push(("All".to_owned(), totals));
    let mut table = "| Paper | Claims | Proved | Refuted | Faults | Change a conclusion | Wrong formula or number | Edge case | Perhaps the conversion | Added |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n".to_owned();
    for (name, figures) in rows {
        table += &row([name]
            .into_iter()
            .chain(figures.iter().map(usize::to_string)));
    }
    table
}

/// The definitions of some names, and of all that those rest on.
pub fn names<'a>(paper: &'a Paper, mut open: Vec<&'a str>) -> Option<String> {
    let mut used = HashSet::new();
    while let Some(name) = open.pop() {
        let name = name.split('[').next().unwrap_or(name);
        let defined = paper
            .definitions
            .iter()
            .find(|(defined, _)| defined == name);
        if let Some((_, body)) = defined.filter(|_| used.insert(name)) {
            open.extend(body.expr.names());
        }
    }
    let rows: String = (paper.definitions.iter())
        .filter(|(name, _)| used.contains(name.as_str()))
        .map(|(name, body)| row([code(&lettered(name)), code(&body.text)]))
        .collect();
    let table =
        format!("### Names in the formulas above\n\n| Name | Definition |\n|---|---|\n{rows}");
    (!rows.is_empty()).then_some(table)
}

/// The notes, but for the one at `notation`, and the readings of the claims that are proved.
pub fn notes(
    Checked {
        paper, outcomes, ..
    }: &Checked,
    notation: &str,
) -> String {
    let mut table = "### Notes and readings\n\nThese are recorded, not computed, and are not counted as faults.\n\n| Place | Kind | Note |\n|---|---|---|\n".to_owned();
    let mut add = |at: &Option<String>, kind: &str, text: &str| {
        table += &row([
            prose(at.as_deref().unwrap_or("")),
            kind.to_owned(),
            prose(text),
        ]);
    };
    for note in paper
        .notes
        .iter()
        .filter(|note| note.at.as_deref() != Some(notation))
    {
        let doubt = match note.conversion && note.kind != NoteKind::Reading {
            true => ", perhaps the conversion's",
            false => "",
        };
        add(
            &note.at,
            &format!("{}{doubt}", note.kind.name()),
            &note.text,
        );
    }
    for Outcome { claim, .. } in outcomes.iter().filter(|outcome| !is_refuted(outcome)) {
        let said = |text: &String| {
            let says = claim.says.iter().map(|says| format!("Proved: {says} "));
            says.chain([text.clone()]).collect::<String>()
        };
        claim
            .reading
            .iter()
            .for_each(|reading| add(&claim.at, "reading", &said(reading)));
        claim
            .note
            .iter()
            .for_each(|note| add(&claim.at, "remark", &said(note)));
    }
    table
}

pub fn coverage(
    Checked {
        paper, outcomes, ..
    }: &Checked,
) -> String {
    let cells = |entry: &Coverage| {
        let claims = entry.claims.iter().map(|index| &outcomes[*index]);
        let (added, own): (Vec<_>, Vec<_>) = claims.partition(|outcome| outcome.claim.added);
        let (refuted, proved): (Vec<_>, Vec<_>) =
            own.into_iter().partition(|outcome| is_refuted(outcome));
        let refuted: Vec<_> = refuted
            .iter()
            .map(|outcome| code(&outcome.claim.id))
            .collect();
        let others = [
            (entry.definition, "definition"),
            (!entry.figures.is_empty(), "drawn"),
            (!entry.notes.is_empty(), "note"),
        ];
        let others: Vec<&str> = others
            .iter()
            .filter(|other| other.0)
            .map(|other| other.1)
            .collect();
        let count = |count: usize| {
            if count == 0 {
                String::new()
            } else {
                count.to_string()
            }
        };
        [
            count(proved.len()),
            refuted.join(", "),
            count(added.len()),
            others.join(", "),
        ]
    };
    let entries = paper.coverage();
    let alike = entries.chunk_by(|a, b| a.kind == b.kind && cells(a) == cells(b));
    let rows = alike.map(|run| {
        let number = |entry: &Coverage| match entry.kind.as_str() {
            "Eq." => format!("({})", entry.number),
            _ => entry.number.clone(),
        };
        let numbers: Vec<_> = run.iter().map(number).collect();
        let part = format!("{} {}", run[0].kind, numbers.join(", "));
        row([part].into_iter().chain(cells(&run[0])))
    });
    format!(
        "### Coverage of {}\n\n| Part | Proved | Refuted | Added by us | Also |\n|---|--:|---|--:|---|\n{}",
        paper.name,
        rows.collect::<String>()
    )
}
