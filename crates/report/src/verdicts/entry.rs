//! What is said about one claim, in no particular format.

use std::collections::HashSet;
use std::ops::Range;

use knotary_claims::{
    Cause, Claim, Comparison, Decision, Formula, Grade, Outcome, Paper, Part, Statement, Verdict,
};
use knotary_notation::{Expr, Kind, Names};

use super::counted;
use super::labels::labelled;

/// The longest derived formula or value that is shown outside an explanation, in bytes.
const LONGEST: usize = 700;
/// The most rows of a table that are shown outside an explanation.
const ROWS: usize = 24;

/// A formula to show. Text without a tree is what the parser can read back, or else plain words.
#[derive(Clone)]
pub(super) struct Math<'a> {
    pub text: String,
    pub expr: Option<&'a Expr>,
    /// The bytes of `text` that a repair changes.
    pub marks: &'a [Range<usize>],
}

#[derive(Clone)]
pub(super) enum Inline<'a> {
    Words(String),
    /// Text to be shown as it was typed.
    Code(String),
    Math(Math<'a>),
}

/// Whether a marked change is what was wrong, or what is right.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Printed,
    Repaired,
    Neither,
}

/// A line with a label. An empty label continues the row before.
pub(super) struct Row<'a> {
    pub label: &'static str,
    pub side: Side,
    pub content: Vec<Inline<'a>>,
}

/// The parts of a claim: cells, intervals or knots.
pub(super) struct Grid {
    pub head: [&'static str; 3],
    /// Each row's cells, and its verdict.
    pub rows: Vec<([String; 3], Verdict)>,
    /// What was left out.
    pub rest: Option<String>,
}

pub(super) struct Entry<'a> {
    pub outcome: &'a Outcome,
    /// The place in the paper, or else the id.
    pub place: &'a str,
    /// The verdict, and how to weigh it.
    pub remarks: Vec<String>,
    /// What is claimed, and what is right.
    pub rows: Vec<Row<'a>>,
    pub grid: Option<Grid>,
    /// Corrections and comments.
    pub afterwords: Vec<Row<'a>>,
    /// Headings, each with lines that keep their indentation.
    pub arguments: Vec<(String, &'a [String])>,
}

pub(super) fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Proved => "proved",
        Verdict::Refuted => "refuted",
        Verdict::Undecided => "undecided",
    }
}

fn words<'a>(text: impl Into<String>) -> Inline<'a> {
    Inline::Words(text.into())
}

fn math<'a>(text: impl Into<String>) -> Inline<'a> {
    Inline::Math(Math {
        text: text.into(),
        expr: None,
        marks: &[],
    })
}

fn marked<'a>(formula: &'a Formula, marks: &'a [Range<usize>]) -> Inline<'a> {
    Inline::Math(Math {
        text: formula.text.clone(),
        expr: Some(&formula.expr),
        marks,
    })
}

fn written(formula: &Formula) -> Inline<'_> {
    marked(formula, &[])
}

/// A sentence of ours, in which backquotes enclose code.
pub(super) fn sentence<'a>(text: &str) -> Vec<Inline<'a>> {
    let part = |(index, part): (usize, &str)| {
        if index % 2 == 1 {
            Inline::Code(part.to_owned())
        } else {
            words(part)
        }
    };
    if text.matches('`').count() % 2 == 1 {
        vec![words(text)]
    } else {
        text.split('`').enumerate().map(part).collect()
    }
}

fn listed<'a>(
    items: impl IntoIterator<Item = Vec<Inline<'a>>>,
    separator: &str,
) -> Vec<Inline<'a>> {
    items
        .into_iter()
        .collect::<Vec<_>>()
        .join(&words(separator))
}

/// Rows under construction. A row with nothing in it is left out.
#[derive(Default)]
struct Rows<'a>(Vec<Row<'a>>);

impl<'a> Rows<'a> {
    fn add(&mut self, label: &'static str, content: Vec<Inline<'a>>) {
        self.add_side(label, Side::Neither, content);
    }

    fn add_side(&mut self, label: &'static str, side: Side, content: Vec<Inline<'a>>) {
        if !content.is_empty() {
            self.0.push(Row {
                label,
                side,
                content,
            });
        }
    }

    fn add_text(&mut self, label: &'static str, text: Option<&String>) {
        self.add(label, text.map(words).into_iter().collect());
    }
}

impl<'a> Entry<'a> {
    /// With `explain`, nothing is shortened, and the definitions and argument are there.
    pub(super) fn new(paper: &'a Paper, outcome: &'a Outcome, explain: bool) -> Self {
        let (claim, decision) = (&outcome.claim, &outcome.decision);
        let mut rows = Rows::default();
        let is_refuted = decision.verdict == Verdict::Refuted;
        rows.add_text("says", claim.says.as_ref());
        rows.add_text("finding", claim.finding.as_ref().filter(|_| is_refuted));
        let supported = claim.supports.iter().cloned().map(Inline::Code);
        rows.add("supports", supported.collect());
        if let Some(cause) = outcome.follows_from.as_ref().filter(|_| is_refuted) {
            rows.add("cause", sentence(&caused(paper, cause)));
        }
        if explain {
            context(paper, outcome, &mut rows);
        }
        rows.add("with", settings(claim));
        rows.add(
            "assuming",
            listed(
                claim.assume.iter().map(|relation| vec![written(relation)]),
                "; ",
            ),
        );
        let removed = outcome
            .repairs
            .first()
            .map_or(&[][..], |repair| &repair.removed);
        let label = if claim.added
            || matches!(claim.statement, Statement::Holds(_))
            || claim.printed().is_none()
        {
            "claim"
        } else {
            "printed"
        };
        rows.add_side(label, Side::Printed, statement(claim, removed));
        if !explain {
            rows.add("where", named_relations(paper, claim));
        }
        for (index, repair) in outcome.repairs.iter().enumerate() {
            rows.add_side(
                if index == 0 { "repair" } else { "or" },
                Side::Repaired,
                vec![marked(&repair.printed, &repair.added)],
            );
            rows.add("", sentence(&repair.edit));
        }
        if explain && let Statement::Compares(_, comparison, derived) = &claim.statement {
            rows.add(
                "against",
                vec![
                    written(derived),
                    words(", by "),
                    Inline::Code(comparison.key().to_owned()),
                ],
            );
        }
        if outcome.parts.is_empty() {
            rows.add("derived", derived(outcome, explain));
            difference(outcome, explain, &mut rows);
        }
        rows.add("witness", witness(claim, decision, explain));
        let evident = decision.verdict == Verdict::Refuted
            && (!outcome.repairs.is_empty() || !decision.values.is_empty());
        if explain || !evident || !outcome.parts.is_empty() {
            rows.add(
                if decision.verdict == Verdict::Undecided {
                    "reason"
                } else {
                    "because"
                },
                sentence(&decision.reason),
            );
        }
        Self {
            outcome,
            place: claim.at.as_deref().unwrap_or(&claim.id),
            remarks: remarks(outcome),
            rows: rows.0,
            grid: grid(claim, &outcome.parts, explain),
            afterwords: afterwords(outcome),
            arguments: if explain {
                arguments(outcome)
            } else {
                Vec::new()
            },
        }
    }
}

/// The claim that another follows from, and what shows that.
fn caused(paper: &Paper, cause: &Cause) -> String {
    let claim = paper.claims.iter().find(|claim| claim.id == cause.id);
    let place = claim.and_then(|claim| claim.at.as_ref());
    let place = place.map_or(String::new(), |at| format!("{at}, "));
    let proof = cause.proof.as_deref();
    let proof = proof.unwrap_or("the claim file counts the two as one fault, without a proof");
    format!("{place}`{}`: {proof}", cause.id)
}

fn remarks(outcome: &Outcome) -> Vec<String> {
    let (claim, verdict) = (&outcome.claim, outcome.decision.verdict);
    let refuted = verdict == Verdict::Refuted;
    let mut remarks = vec![if refuted {
        format!("refuted {}", claim.kind.name())
    } else {
        verdict_name(verdict).to_owned()
    }];
    let grade = outcome.grade().filter(|_| !claim.added);
    let stands_out = |grade: &Grade| matches!(grade, Grade::Conclusion | Grade::Edge);
    remarks.extend(
        grade
            .filter(stands_out)
            .map(|grade| grade.words().to_owned()),
    );
    remarks.extend(
        (claim.conversion && verdict != Verdict::Proved || grade == Some(Grade::Conversion))
            .then(|| "the text conversion may be the cause".to_owned()),
    );
    remarks.extend(
        claim
            .added
            .then(|| "added, not stated in the paper".to_owned()),
    );
    remarks
}

fn is_equation(printed: &Formula) -> bool {
    matches!(printed.expr.written().kind, Kind::Compare(..))
}

/// The paper's side of a claim.
pub(super) fn statement<'a>(claim: &'a Claim, marks: &'a [Range<usize>]) -> Vec<Inline<'a>> {
    match (&claim.statement, claim.printed()) {
        (Statement::Range(bounds, of), _) => vec![
            written(of),
            words(" ranges over "),
            math(bounds.text.trim()),
        ],
        (Statement::Compares(_, Comparison::ProportionalTo, _), Some(printed))
            if !is_equation(printed) =>
        {
            vec![marked(printed, marks), words(" = 0")]
        }
        (_, Some(printed)) => vec![marked(printed, marks)],
        (_, None) => vec![words(claim.printed_text())],
    }
}

/// The curve, table and values on which a claim is decided.
fn settings(claim: &Claim) -> Vec<Inline<'_>> {
    let named = claim.printed().is_some()
        || matches!(
            claim.statement,
            Statement::Range(..) | Statement::Compares(..)
        );
    let sources = [("the curve ", &claim.curve), ("the table ", &claim.table)];
    let sources = sources.into_iter().filter_map(|(kind, name)| {
        Some(vec![
            words(kind),
            Inline::Code(name.clone().filter(|_| named)?),
        ])
    });
    let values = claim
        .with
        .iter()
        .map(|(name, value)| vec![math(name), words(" = "), written(value)]);
    listed(sources.chain(values), ", ")
}

/// The meaning of each relation that a claim calls by name.
fn named_relations<'a>(paper: &'a Paper, claim: &Claim) -> Vec<Inline<'a>> {
    let used: Vec<&str> = claim
        .printed()
        .into_iter()
        .chain(&claim.assume)
        .flat_map(|formula| formula.expr.names())
        .collect();
    let is_named = |(name, body): &&(String, Formula)| {
        used.contains(&name.as_str()) && Names::new().is_relation(&body.expr)
    };
    listed(
        paper
            .definitions
            .iter()
            .filter(is_named)
            .map(|(name, body)| vec![math(name), words(" means "), written(body)]),
        "; ",
    )
}

/// The symbols and definitions that a claim rests on, in the file's order.
fn context<'a>(paper: &'a Paper, outcome: &'a Outcome, rows: &mut Rows<'a>) {
    let claim = &outcome.claim;
    let mut open: Vec<&Formula> = claim.printed().into_iter().chain(&claim.assume).collect();
    open.extend(claim.with.iter().map(|(_, value)| value));
    if let Statement::Compares(.., derived) | Statement::Range(_, derived) = &claim.statement {
        open.push(derived);
    }
    let mut used = HashSet::new();
    while let Some(formula) = open.pop() {
        for name in formula
            .expr
            .names()
            .into_iter()
            .filter(|name| used.insert(*name))
        {
            open.extend(
                paper
                    .definitions
                    .iter()
                    .find(|(defined, _)| defined == name)
                    .map(|(_, body)| body),
            );
        }
    }
    let free = |name: &String| {
        used.contains(name.as_str()) && claim.with.iter().all(|(replaced, _)| replaced != name)
    };
    let range = |(name, range): &'a (String, String)| match range.trim() {
        "real" => vec![math(name), words(" real")],
        range => vec![math(name), words(" in "), math(range)],
    };
    rows.add(
        "symbols",
        listed(
            paper
                .symbols
                .iter()
                .filter(|(name, _)| free(name))
                .map(range),
            ", ",
        ),
    );
    // An argument starts from the definitions itself.
    if !outcome.decision.argument.is_empty() {
        return;
    }
    for (index, (name, body)) in paper
        .definitions
        .iter()
        .filter(|(name, _)| used.contains(name.as_str()))
        .enumerate()
    {
        rows.add(
            if index == 0 { "defined" } else { "" },
            vec![math(name), words(" = "), written(body)],
        );
    }
}

fn shortened<'a>(formula: &str, explain: bool) -> Inline<'a> {
    if explain || formula.len() <= LONGEST {
        return math(formula);
    }
    words(format!(
        "a formula of {} characters, which knotary explain shows",
        formula.len()
    ))
}

fn derived<'a>(outcome: &Outcome, explain: bool) -> Vec<Inline<'a>> {
    let decision = &outcome.decision;
    let mut content: Vec<Inline> = decision
        .abbreviated
        .as_ref()
        .or(decision.derived.as_ref())
        .into_iter()
        .map(|derived| shortened(derived, explain))
        .collect();
    if matches!(
        outcome.claim.statement,
        Statement::Compares(_, Comparison::ProportionalTo, _)
    ) && !content.is_empty()
    {
        content.push(words(" = 0"));
    } else if let Some(decimal) = decision
        .decimal
        .as_ref()
        .filter(|decimal| decision.derived.as_ref() != Some(decimal))
    {
        content.extend([
            words(if content.is_empty() { "≈ " } else { " ≈ " }),
            math(decimal),
        ]);
    }
    content
}

fn difference<'a>(outcome: &'a Outcome, explain: bool, rows: &mut Rows<'a>) {
    let Some(difference) = outcome
        .difference
        .as_ref()
        .filter(|_| outcome.repairs.is_empty() || explain)
    else {
        return;
    };
    let constant = outcome.decision.counterexample.is_empty();
    let room = outcome
        .decision
        .derived
        .as_ref()
        .map_or(0, String::len)
        .min(LONGEST);
    if (explain || difference.missing.len() <= room) && !constant {
        rows.add(
            "differs",
            vec![words("derived − printed = "), math(&difference.missing)],
        );
    }
    for term in &difference.terms {
        let subject = match term.monomial.as_str() {
            "1" => vec![words("the constant term")],
            monomial => vec![words("the coefficient of "), math(monomial)],
        };
        let rest = [
            words(" is "),
            math(&term.printed),
            words(" but should be "),
            math(&term.derived),
        ];
        rows.add(
            if rows
                .0
                .last()
                .is_some_and(|row| ["differs", ""].contains(&row.label))
            {
                ""
            } else {
                "differs"
            },
            [subject, rest.into()].concat(),
        );
    }
}

fn witness<'a>(claim: &Claim, decision: &Decision, explain: bool) -> Vec<Inline<'a>> {
    let equation = |(name, value): &(String, String)| {
        vec![math(name), words(" = "), shortened(value, explain)]
    };
    let point = listed(decision.counterexample.iter().map(equation), ", ");
    let values = listed(labelled(claim, decision).iter().map(equation), ", ");
    match (point.is_empty(), values.is_empty()) {
        // The two sides of a constant are in the rows above.
        (true, _) if decision.derived.is_some() && !explain => Vec::new(),
        (true, _) => values,
        (false, true) => point,
        (false, false) => [point, vec![words(" gives ")], values].concat(),
    }
}

fn grid(claim: &Claim, parts: &[Part], explain: bool) -> Option<Grid> {
    let cells = parts.iter().any(|part| part.printed.is_some());
    let is_proved = |part: &Part| part.decision.verdict == Verdict::Proved;
    if parts.is_empty() || (parts.iter().all(is_proved) && !cells && !explain) {
        return None;
    }
    let row = |part: &Part| {
        let decision = &part.decision;
        let right = decision
            .decimal
            .as_ref()
            .or(decision.derived.as_ref())
            .unwrap_or(&decision.reason);
        let equations = |pairs: &[(String, String)]| {
            pairs
                .iter()
                .map(|(name, value)| format!("{name} = {value}"))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let evidence = match (
            equations(&decision.counterexample),
            equations(&labelled(claim, decision)),
        ) {
            (_, values) if values.is_empty() || (values.len() > LONGEST / 4 && !explain) => {
                decision.reason.clone()
            }
            (point, values) if point.is_empty() => values,
            (point, values) => format!("{point} gives {values}"),
        };
        let row = match &part.printed {
            Some(printed) => [part.label.clone(), printed.clone(), right.clone()],
            None => [
                part.label.clone(),
                verdict_name(decision.verdict).to_owned(),
                evidence,
            ],
        };
        (row, decision.verdict)
    };
    // A short table is shown whole, so that it can be read beside the printed one.
    let whole = explain || (cells && parts.len() <= ROWS);
    let shown = parts.iter().filter(|part| whole || !is_proved(part));
    let rows: Vec<_> = shown
        .take(if whole { parts.len() } else { ROWS })
        .map(row)
        .collect();
    let proved = parts.iter().filter(|part| is_proved(part)).count();
    let rest = match parts.len() - rows.len() {
        0 => None,
        left if left == proved => Some(format!("{} proved", counted(left, "other part"))),
        left => Some(format!(
            "{}, of which {proved} proved",
            counted(left, "other part")
        )),
    };
    Some(Grid {
        head: if cells {
            ["cell", "printed", "computed"]
        } else {
            ["part", "verdict", "evidence"]
        },
        rows,
        rest,
    })
}

fn afterwords(outcome: &Outcome) -> Vec<Row<'_>> {
    let claim = &outcome.claim;
    let mut rows = Rows::default();
    let texts = |with: &[(String, Formula)]| {
        with.iter()
            .map(|(name, value)| format!("{name}={}", value.text))
            .collect::<Vec<_>>()
    };
    for correction in &outcome.corrections {
        let new = &correction.claim;
        let same_setting = new.curve == claim.curve
            && new.table == claim.table
            && texts(&new.with) == texts(&claim.with);
        let same_assumptions = new.assume == claim.assume;
        let is_repair = |printed: &Formula| {
            outcome
                .repairs
                .iter()
                .any(|repair| repair.printed.expr.to_string() == printed.expr.to_string())
        };
        if same_setting
            && same_assumptions
            && correction.as_expected()
            && new.says.is_none()
            && new.printed().is_some_and(is_repair)
        {
            rows.add("correction", vec![words("as repaired above (proved)")]);
            continue;
        }
        let mut content = statement(new, &[]);
        // What was printed may stay, and be true of something else.
        if let Statement::Compares(_, Comparison::Equals, derived) = &new.statement
            && new.printed() == claim.printed()
        {
            content.splice(..0, [written(derived), words(" = ")]);
        }
        if !same_setting && !settings(new).is_empty() {
            content.extend([vec![words(" with ")], settings(new)].concat());
        }
        if !new.assume.is_empty() {
            content.push(words(", assuming "));
            content.extend(listed(
                new.assume.iter().map(|relation| vec![written(relation)]),
                "; ",
            ));
        }
        content.push(words(format!(
            " ({})",
            verdict_name(correction.decision.verdict)
        )));
        let says = new.says.as_ref().filter(|_| new.says != claim.says);
        rows.add_text("correction", says);
        rows.add(if says.is_some() { "" } else { "correction" }, content);
        rows.add_text("", new.note.as_ref().filter(|_| new.note != claim.note));
    }
    rows.add_text("reading", claim.reading.as_ref());
    rows.add_text("note", claim.note.as_ref());
    if let Some(float) = outcome.float.as_ref().filter(|float| float.fragile) {
        rows.add("in f64", vec![words(format!("fragile: {}", float.detail))]);
    }
    rows.0
}

fn arguments(outcome: &Outcome) -> Vec<(String, &[String])> {
    let mut arguments = vec![("Argument".to_owned(), &outcome.decision.argument[..])];
    for (index, correction) in outcome.corrections.iter().enumerate() {
        let which = if outcome.corrections.len() == 1 {
            "the correction".to_owned()
        } else {
            format!("correction {}", index + 1)
        };
        arguments.push((
            format!("Argument for {which}"),
            &correction.decision.argument,
        ));
    }
    arguments.retain(|(_, lines)| !lines.is_empty());
    arguments
}
