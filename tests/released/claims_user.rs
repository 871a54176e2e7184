//! A compatibility check for knotary-claims: it must build and pass, unchanged, on later releases.

use std::sync::atomic::{AtomicUsize, Ordering};

use knotary_claims::{
    Bounds, Citation, Claim, Comparison, Coverage, Decision, Derivation, Difference, Figure,
    FindingKind, FloatError, Formula, LoadError, Note, NoteKind, Options, Outcome, Paper, Part,
    Point, Printed, Repair, SchemeError, Shape, Statement, Table, Target, Term, Trace, Verdict,
};
use knotary_notation::{Expr, Kind, Names, Role};

const FILE: &str = r#"
format = 1
title = "A rational cubic"

[paper]
authors = ["First author"]
year = 2020
contents = { "Eq." = "1-2" }

[symbols]
theta = "[0, 1]"
h = "(0, inf)"
f0 = "real"
f1 = "real"
d0 = "real"
d1 = "real"
r = "(0, inf)"

[define]
p = "f0 (1-θ)^3 + (r f0 + h d0) θ (1-θ)^2 + (r f1 - h d1) θ^2 (1-θ) + f1 θ^3"
q = "1 + (r - 3) θ (1-θ)"

[scheme]
numerator = "p"
denominator = "q"
variable = "theta"
step = "h"
values = ["f0", "f1"]
slopes = ["d0", "d1"]
parameters = ["r"]

[table.data]
columns = '''
x  0  1  2
y  0  1  1
d  4  0  0
'''

[curve.cubic]
data = "data"
parameters = { r = 3 }

[[claim]]
id = "slip"
at = "Eq. (1)"
printed = "(r - 3) (1 + 2θ)"
equals = "diff(q, θ)"
expect = "refuted"
correction = "(r - 3) (1 - 2θ)"

[[claim]]
id = "far"
printed = "13 + 7 r θ - 11 r θ^2 - 3 θ + 29 θ^2"
equals = "q"
expect = "refuted"

[[claim]]
id = "rises"
curve = "cubic"
shape = "increasing"
expect = "refuted"
wrong = "1"

[[claim]]
id = "range"
with = { r = 7 }
printed = "[1, 2]"
range_of = "q"

[[note]]
kind = "label"
text = "The text cites (3) for (2)."

[[figure]]
id = "figure-1"
caption = "The cubic"
curves = ["cubic"]
shape = "increasing"
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paper = Paper::load("cubic.toml", FILE.as_bytes())?;
    model(&paper);
    outcomes(&paper);
    computed(&paper)?;
    let error: LoadError = Paper::load("bad.toml", b"format = 1").unwrap_err();
    assert!(error.to_string().contains("title"));
    let mut names = Names::new();
    names.declare("theta", Role::Symbol);
    let read: Expr = names.formula("1 − θ²")?.value;
    assert!(matches!(read.kind, Kind::Sum(_)) && read.to_string() == "1 - theta^2");
    println!("ok");
    Ok(())
}

fn model(paper: &Paper) {
    let citation: &Citation = &paper.citation;
    assert_eq!(citation.to_string(), "First author (2020)");
    assert_eq!(
        (&*paper.name, &*paper.title),
        ("cubic.toml", "A rational cubic")
    );
    assert_eq!(paper.symbols[0], ("theta".to_owned(), "[0, 1]".to_owned()));
    let (name, formula): &(String, Formula) = &paper.definitions[1];
    assert_eq!((&**name, &*formula.text), ("q", "1 + (r - 3) θ (1-θ)"));
    assert_eq!(formula.expr.names(), ["r", "theta"]);
    let table: &Table = paper.table("data").unwrap();
    assert_eq!(
        (table.columns.len(), table.rows.len(), paper.tables.len()),
        (3, 3, 1)
    );
    assert_eq!(table.column("d").unwrap()[0].unwrap().text, "4");
    let note: &Note = &paper.notes[0];
    assert_eq!(
        (note.kind, note.kind.name(), note.conversion),
        (NoteKind::Label, "label", false)
    );
    let claim: &Claim = &paper.claims[0];
    assert_eq!(
        (claim.at.as_deref(), claim.kind),
        (Some("Eq. (1)"), FindingKind::Formula)
    );
    assert_eq!(
        (claim.expect, claim.corrections.len(), claim.added),
        (Verdict::Refuted, 1, false)
    );
    assert_eq!(claim.printed().unwrap().text, claim.printed_text());
    assert!(matches!(
        claim.statement,
        Statement::Compares(Printed::Formula(_), Comparison::Equals, _)
    ));
    assert!(matches!(
        paper.claims[2].statement,
        Statement::Shape(Shape::Increasing)
    ));
    let Statement::Range(bounds, _) = &paper.claims[3].statement else {
        panic!("no range")
    };
    let bounds: &Bounds = bounds;
    assert_eq!(
        (&*bounds.text, &*paper.claims[3].with[0].0),
        ("[1, 2]", "r")
    );
    let coverage: Vec<Coverage> = paper.coverage();
    assert_eq!(
        coverage
            .iter()
            .map(Coverage::is_covered)
            .collect::<Vec<_>>(),
        [true, false]
    );
    assert!(paper.warnings.is_empty());
}

fn outcomes(paper: &Paper) {
    let done = AtomicUsize::new(0);
    let outcomes: Vec<Outcome> = paper.check_with(&Options::default(), &|_| {
        done.fetch_add(1, Ordering::Relaxed);
    });
    assert_eq!(done.into_inner(), 4);
    assert!(
        outcomes
            .iter()
            .all(|outcome| outcome.as_expected() && outcome.surprise().is_none())
    );
    let decision: &Decision = &outcomes[0].decision;
    let word = match decision.verdict {
        Verdict::Proved => "proved",
        Verdict::Refuted => "refuted",
        Verdict::Undecided => "undecided",
    };
    assert_eq!(
        (word, decision.counterexample.len(), decision.values.len()),
        ("refuted", 2, 2)
    );
    assert!(
        decision.derived.is_some() && decision.decimal.is_none() && decision.argument.is_empty()
    );
    let repair: &Repair = &outcomes[0].repairs[0];
    assert_eq!(
        (&*repair.printed.text, repair.slips),
        ("(r - 3) (1 - 2θ)", 1)
    );
    assert!(!repair.edit.is_empty() && repair.removed.len() == 1 && repair.added.len() == 1);
    assert_eq!(outcomes[0].corrections[0].decision.verdict, Verdict::Proved);
    let float: &FloatError = outcomes[0].float.as_ref().unwrap();
    assert!(float.largest_error.is_finite() && !float.detail.is_empty());
    let difference: &Difference = outcomes[1].difference.as_ref().unwrap();
    assert!(
        difference
            .terms
            .iter()
            .any(|term: &Term| term.monomial == "1" && term.derived == "1")
    );
    let parts: &[Part] = &outcomes[2].parts;
    assert_eq!(
        (parts[1].number, parts[1].decision.verdict),
        (2, Verdict::Proved)
    );
    assert!(paper.counterexample_trace(&outcomes[2]).is_some());

    let mut options = Options::default();
    (options.explain, options.repairs, options.float) = (true, false, false);
    options.budget *= 2;
    options.only = Some("range".into());
    let [only] = &paper.check(&options)[..] else {
        panic!("not one outcome")
    };
    assert!(only.claim.id == "range" && !only.decision.argument.is_empty() && only.float.is_none());
}

fn computed(paper: &Paper) -> Result<(), SchemeError> {
    let figure: &Figure = &paper.figures[0];
    let traces: Vec<Trace> = paper.traces(figure)?;
    let first: Point = traces[0].points[0];
    assert_eq!(
        (first, traces[0].data.len(), traces[0].violations.len()),
        ((0.0, 0.0), 3, 1)
    );
    let derivation: Derivation = paper.derive()?;
    assert!(derivation.to_text().contains("S = p/q") && derivation.to_latex().contains("\\frac"));
    let _: knotary_spline::Scheme = paper.scheme()?;
    assert!(
        paper
            .export(Target::SmtLib, &Options::default())
            .contains("(check-sat")
    );
    assert!(
        paper
            .export(Target::SymPy, &Options::default())
            .contains("sympy")
    );
    Ok(())
}
