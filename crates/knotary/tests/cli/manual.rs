//! Follows pages of the manual as a reader would.
//!
//! A block such as ```` ```toml name.toml ```` is appended to that file, and a `diff` block is applied
//! to it. In a `console` block each `$ knotary …` is run, and its output must hold the lines shown
//! after it, in order. A line `...` stands for any others. `$ echo $?` shows the exit status, which
//! otherwise must be 0.

use std::fs;

use crate::session::Session;

fn page(name: &str) -> String {
    let path = format!("{}/../../docs/{name}", env!("CARGO_MANIFEST_DIR"));
    fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

fn follow(name: &str) -> Session {
    let text = page(name);
    let session = Session::new();
    fs::create_dir(session.path("docs")).unwrap();
    session.write("docs/sample.tex", page("sample.tex"));
    let mut commands = 0;
    for block in text.split("```").skip(1).step_by(2) {
        let (info, body) = block.split_once('\n').unwrap();
        let old = |file| fs::read_to_string(session.path(file)).unwrap_or_default();
        match info.split_once(' ') {
            Some(("diff", file)) => {
                let side = |sign| {
                    body.lines()
                        .filter_map(|line| line.strip_prefix(sign))
                        .collect::<Vec<_>>()
                        .join("\n")
                };
                assert!(old(file).contains(&side('-')), "{body}");
                session.write(file, old(file).replacen(&side('-'), &side('+'), 1));
            }
            Some((_, file)) => {
                session.write(file, old(file) + body);
            }
            None if info == "console" => commands += run(&session, body),
            None => {}
        }
    }
    assert!(commands > 0);
    session
}

/// Runs the commands of a block, and gives their number.
fn run(session: &Session, block: &str) -> usize {
    let steps: Vec<&str> = block.split("$ knotary ").skip(1).collect();
    for step in &steps {
        let (step, status) = step.split_once("$ echo $?\n").unwrap_or((step, "0"));
        let (arguments, shown) = step.split_once('\n').unwrap();
        let ran = session.run(arguments);
        let output = format!("\n{}{}", ran.err, ran.out);
        assert_eq!(
            ran.status.to_string(),
            status.trim(),
            "knotary {arguments}{output}"
        );
        let mut rest = output.as_str();
        for stretch in shown.split("...\n").filter(|stretch| !stretch.is_empty()) {
            let at = rest
                .find(&format!("\n{stretch}"))
                .unwrap_or_else(|| panic!("knotary {arguments} lacks\n{stretch}\nin{output}"));
            rest = &rest[at + stretch.len()..];
        }
    }
    steps.len()
}

#[test]
fn tutorial() {
    assert!(
        follow("tutorial.md")
            .read("review/index.html")
            .contains("<math")
    );
}

#[test]
fn readme() {
    follow("../README.md");
}

#[test]
fn the_readmes_figure_is_fresh() {
    let session = Session::new();
    assert_eq!(session.run("reproduce edeo-2015 --out .").status, 0);
    assert!(
        session.read("figure-6.svg") == page("edeo-2015-figure-6.svg"),
        "copy figure-6.svg from `knotary reproduce edeo-2015 --out DIR`"
    );
}

#[test]
fn manuscripts() {
    follow("manuscripts.md");
}

#[test]
fn repairs() {
    follow("repairs.md");
}

#[test]
fn conditions() {
    let svg = follow("conditions.md").read("region.svg");
    assert!(svg.contains("<polygon") && svg.contains("own condition"));
}

#[test]
fn fitting() {
    follow("fitting.md");
}

#[test]
fn schemes() {
    follow("schemes.md");
}

#[test]
fn findings() {
    follow("findings.md");
}

#[test]
fn the_readmes_counts_are_those_of_the_errata() {
    let errata = page("errata.md");
    let totals = errata.lines().find_map(|line| line.strip_prefix("| All |"));
    let n: Vec<_> = totals.unwrap().split('|').map(str::trim).collect();
    let readme = page("../README.md");
    let readme = readme.split_whitespace().collect::<Vec<_>>().join(" ");
    for words in [
        format!("Of {} claims in the five papers, {} are proved", n[0], n[1]),
        format!(
            "other {} come to {} faults, of which {} change",
            n[2], n[3], n[4]
        ),
    ] {
        assert!(readme.contains(&words), "{words}");
    }
}
