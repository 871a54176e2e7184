//! The commands on a manuscript.

use serde_json::Value;

use crate::session::Session;

fn sample() -> Session {
    let session = Session::new();
    session.write("my paper.tex", include_str!("../../../../docs/sample.tex"));
    session
}

fn json(session: &Session, arguments: &str) -> Value {
    let ran = session.run(arguments);
    assert_eq!(ran.status, 1, "{ran:?}");
    serde_json::from_str(&ran.out).unwrap()
}

#[test]
fn json_has_lines_and_what_was_skipped() {
    let paper = &json(&sample(), "check 'my paper.tex' --format json")["papers"][0];
    let claims = paper["claims"].as_array().unwrap().iter();
    let refuted = claims.filter(|claim| claim["verdict"] == "refuted");
    assert_eq!(
        refuted.map(|claim| &claim["line"]).collect::<Vec<_>>(),
        [13, 25]
    );
    assert_eq!(paper["skipped"][0]["line"], 17);
    assert!(
        paper["skipped"][0]["reason"]
            .as_str()
            .unwrap()
            .contains("condition")
    );
}

#[test]
fn sarif_has_the_place_and_the_fix() {
    let result = &json(&sample(), "check 'my paper.tex' --format sarif")["runs"][0]["results"][0];
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "my%20paper.tex");
    assert_eq!(place["region"]["startLine"], 13);
    let change = &result["fixes"][0]["artifactChanges"][0]["replacements"][0];
    assert_eq!(change["insertedContent"]["text"], "-");
}

#[test]
fn the_draft_is_checked_alike() {
    let session = sample();
    let draft = session.run("draft 'my paper.tex'");
    assert_eq!(draft.status, 0);
    session.write("draft.txt", draft.out);
    let summary = &json(&session, "check draft.txt --format json")["papers"][0]["summary"];
    assert_eq!(
        (&summary["proved"], &summary["refuted"]),
        (&5.into(), &2.into())
    );
}

#[test]
fn the_report_keeps_order_and_text() {
    let session = Session::new();
    session.write(
        "a.md",
        "$1 + 1 = 2$ and $a<b \\text{ <script> } \\to c$.\n\nSo $2 + 2 = 5$.",
    );
    assert_eq!(session.run("report a.md --out .").status, 1);
    let page = session.read("index.html");
    assert!(page.find("Line 1").unwrap() < page.find("Line 3").unwrap());
    assert!(!page.contains("<script"));
}

#[test]
fn a_pdf_is_refused_with_advice() {
    let ran = Session::new().write("a.pdf", "%PDF-1.7").run("check a.pdf");
    assert_eq!(ran.status, 2);
    assert!(ran.err.contains("Marker"), "{}", ran.err);
}
