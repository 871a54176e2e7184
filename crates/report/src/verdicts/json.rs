//! JSON, format 1. Fields may be added to it, but none may go or change its meaning.

use std::ops::Range;

use knotary_claims::{Decision, Outcome, Repair, Verdict};
use knotary_manuscript::Statement;
use serde_json::{Map, Value, json};

use super::Checked;

pub(super) fn write(papers: &[Checked]) -> String {
    format!(
        "{:#}\n",
        json!({ "format": 1, "papers": papers.iter().map(paper).collect::<Value>() })
    )
}

fn paper(checked: &Checked) -> Value {
    let (paper, citation) = (&checked.paper, &checked.paper.citation);
    let notes = paper.notes.iter().map(|note| json!({ "at": note.at, "kind": note.kind, "text": note.text, "conversion": note.conversion }));
    let added = checked.counts(true);
    let faults = checked.faults().into_iter().map(|fault| {
        let ids: Vec<_> = fault.claims().map(|outcome| &outcome.claim.id).collect();
        json!({ "grade": fault.grade, "finding": checked.finding(fault.gravest()), "claims": ids })
    });
    let mut written = json!({
        "name": paper.name,
        "title": paper.title,
        "citation": {
            "authors": citation.authors,
            "journal": citation.journal,
            "year": citation.year,
            "doi": citation.doi,
            "source": citation.source,
        },
        "summary": {
            "proved": checked.count(Verdict::Proved),
            "refuted": checked.count(Verdict::Refuted),
            "undecided": checked.count(Verdict::Undecided),
            "unexpected": checked.surprises(),
            "added": { "proved": added[0], "refuted": added[1], "undecided": added[2] },
        },
        "overview": checked.overview(),
        "faults": faults.collect::<Value>(),
        "claims": checked.outcomes.iter().map(claim).collect::<Value>(),
        "notes": notes.collect::<Value>(),
        "warnings": paper.warnings,
    });
    if checked.manuscript.is_some() {
        add_places(checked, &mut written);
    }
    written
}

/// What a manuscript has beyond a claim file: where each statement stands, and those that were skipped.
fn add_places(checked: &Checked, paper: &mut Value) {
    let place = |statement: &Statement| {
        let place = &statement.place;
        json!({ "file": place.file, "line": place.line, "column": place.column, "end_line": place.end_line, "source": statement.source })
    };
    for (number, (statement, _)) in checked.decided().enumerate() {
        let repaired = json!({ "repaired_source": statement.fix.as_ref().map(|fix| &fix.source) });
        paper["claims"][number] =
            merged([paper["claims"][number].take(), place(statement), repaired]);
    }
    let skipped = checked
        .skipped()
        .map(|(statement, why)| merged([place(statement), json!({ "reason": why })]));
    paper["skipped"] = skipped.collect();
    paper["summary"]["skipped"] = checked.skipped().count().into();
}

fn merged<const N: usize>(objects: [Value; N]) -> Value {
    let fields = objects.into_iter().flat_map(|object| match object {
        Value::Object(fields) => fields,
        _ => Map::new(),
    });
    Value::Object(fields.collect())
}

fn claim(outcome: &Outcome) -> Value {
    let stated = &outcome.claim;
    let parts = outcome.parts.iter().map(|part| {
        let place = json!({ "number": part.number, "label": part.label, "printed": part.printed });
        merged([place, decision(&part.decision)])
    });
    let difference = outcome.difference.as_ref().map(|difference| {
        let terms = difference.terms.iter().map(|term| json!({ "monomial": term.monomial, "printed": term.printed, "derived": term.derived }));
        json!({ "missing": difference.missing, "terms": terms.collect::<Value>() })
    });
    let float = outcome.float.as_ref().map(|float| json!({ "largest_error": float.largest_error, "fragile": float.fragile, "detail": float.detail }));
    let cause =
        (outcome.follows_from.as_ref()).filter(|_| outcome.decision.verdict == Verdict::Refuted);
    merged([
        json!({
            "id": stated.id,
            "at": stated.at,
            "line": stated.line,
            "kind": stated.kind,
            "says": stated.says,
            "printed": stated.printed_text(),
            "expected": stated.expect,
            "as_expected": outcome.as_expected(),
        }),
        decision(&outcome.decision),
        json!({
            "repairs": outcome.repairs.iter().map(repair).collect::<Value>(),
            "difference": difference,
            "parts": parts.collect::<Value>(),
            "corrections": outcome.corrections.iter().map(claim).collect::<Value>(),
            "float": float,
            "reading": stated.reading,
            "note": stated.note,
            "conversion": stated.conversion,
            "added": stated.added,
            "grade": outcome.grade(),
            "follows_from": cause.map(|cause| &cause.id),
            "follows_because": cause.and_then(|cause| cause.proof.as_ref()),
        }),
    ])
}

fn decision(decision: &Decision) -> Value {
    let object = |pairs: &[(String, String)]| pairs.iter().cloned().collect::<Value>();
    json!({
        "verdict": decision.verdict,
        "reason": decision.reason,
        "derived": decision.derived,
        "decimal": decision.decimal,
        "counterexample": (decision.verdict == Verdict::Refuted).then(|| object(&decision.counterexample)),
        "values": object(&decision.values),
        "left_out": decision.left_out,
        "argument": decision.argument,
    })
}

fn repair(repair: &Repair) -> Value {
    let spans = |spans: &[Range<usize>]| {
        spans
            .iter()
            .map(|span| [span.start, span.end])
            .collect::<Vec<_>>()
    };
    json!({
        "printed": repair.printed.text,
        "edit": repair.edit,
        "slips": repair.slips,
        "removed": spans(&repair.removed),
        "added": spans(&repair.added),
    })
}
