//! Each binary's output, its figures, and the generated errata.

use assert_cmd::Command;

/// Runs a binary, which fails if the spline library and the checker disagree, and counts its figures.
fn check(name: &str, binary: &str, figures: usize, with_violations: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let run = Command::new(binary)
        .arg("--out")
        .arg(folder.path())
        .assert()
        .success();
    insta::assert_snapshot!(name, std::str::from_utf8(&run.get_output().stdout).unwrap());

    let files: Vec<_> = std::fs::read_dir(folder.path())
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert_eq!(files.len(), figures);
    for path in files {
        let (svg, id) = (
            std::fs::read_to_string(&path).unwrap(),
            path.file_stem().unwrap().to_str().unwrap(),
        );
        assert!(svg.starts_with("<svg") && svg.contains("<polyline"), "{id}");
        let is_marked = ["not positive", "not increasing", "not convex"]
            .iter()
            .any(|label| svg.contains(label));
        assert_eq!(is_marked, with_violations.contains(&id), "{id}");
    }
}

#[test]
fn karim_2014() {
    check("karim-2014", env!("CARGO_BIN_EXE_karim-2014"), 22, &[]);
}

#[test]
fn edeo_2015() {
    check(
        "edeo-2015",
        env!("CARGO_BIN_EXE_edeo-2015"),
        6,
        &["figure-1", "figure-2", "figure-3", "figure-5", "figure-6"],
    );
}

#[test]
fn liu_2016() {
    check("liu-2016", env!("CARGO_BIN_EXE_liu-2016"), 5, &["figure-1"]);
}

#[test]
fn abbas_2012_monotone() {
    check(
        "abbas-2012-monotone",
        env!("CARGO_BIN_EXE_abbas-2012-monotone"),
        6,
        &["figure-1", "figure-4", "figure-6"],
    );
}

#[test]
fn abbas_2012_convex() {
    check(
        "abbas-2012-convex",
        env!("CARGO_BIN_EXE_abbas-2012-convex"),
        4,
        &["figure-1", "figure-2", "figure-3", "figure-4"],
    );
}

#[test]
fn the_errata_are_fresh() {
    let committed =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/errata.md")).unwrap();
    assert!(
        committed.replace("\r\n", "\n") == knotary_reproductions::errata().unwrap(),
        "run: cargo run -p knotary-reproductions --example errata > docs/errata.md"
    );
}
