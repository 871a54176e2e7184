//! `check`, `explain`, `report`, `new` and `completions`.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::session::Session;

/// One of each thing that a report can hold.
const SAMPLER: &str = include_str!("sampler.toml");

fn with_file(text: &str) -> Session {
    let session = Session::new();
    session.write("paper.toml", text);
    session
}

fn with_claim(claim: &str) -> Session {
    with_file(&format!(
        "format = 1\ntitle = 'T'\nsymbols = {{ x = 'real', theta = '[0, 1]' }}\n[[claim]]\nid = 'c'\n{claim}\n"
    ))
}

fn claims(session: &Session, paper: &str) -> Vec<Value> {
    let ran = session.run(&format!("check {paper} --format json"));
    let mut report: Value = serde_json::from_str(&ran.out).unwrap_or_else(|_| panic!("{ran:?}"));
    assert_eq!(report["format"], 1);
    serde_json::from_value(report["papers"][0]["claims"].take()).unwrap()
}

#[test]
fn text_and_markdown() {
    let session = with_file(SAMPLER);
    // Which witness is found, and the size of a rounding error, are no matter of layout.
    let layout = |arguments| {
        let kept = |line: &str| {
            let marks = ["witness", "Witness", "fails at", "relative error"].into_iter();
            let cut = marks
                .filter_map(|mark| Some(line.find(mark)? + mark.len()))
                .next();
            cut.map_or(format!("{line}\n"), |end| format!("{} …\n", &line[..end]))
        };
        session
            .run(arguments)
            .out
            .lines()
            .map(kept)
            .collect::<String>()
    };
    insta::assert_snapshot!("text", layout("check paper.toml --all"));
    insta::assert_snapshot!("markdown", layout("check paper.toml --format markdown"));
}

#[test]
fn json_formulas_read_back() {
    let claim = claims(
        &with_claim("printed = '\\theta^2 - 2x'\nequals = 'theta^2 + 2*x'"),
        "paper.toml",
    )
    .remove(0);
    assert_eq!(
        [&claim["id"], &claim["verdict"], &claim["expected"]],
        [&json!("c"), &json!("refuted"), &json!("proved")]
    );
    assert_eq!(claim["repairs"][0]["printed"], r"\theta^2 + 2x");
    assert_ne!(claim["counterexample"]["x"].as_str().unwrap(), "0");
    let again = format!(
        "printed = '{}'\nequals = '{}'",
        claim["repairs"][0]["printed"].as_str().unwrap(),
        claim["derived"].as_str().unwrap()
    );
    assert_eq!(with_claim(&again).run("check paper.toml").status, 0);
}

#[test]
fn exit_status() {
    for (claim, status) in [
        ("holds = 'x^2 >= 0'", 0),
        ("holds = 'x^2 > 0'", 1),
        ("holds = 'x^2 > 0'\nexpect = 'refuted'", 0),
        ("holds = 'x^2 >= 0'\nexpect = 'refuted'", 1),
        ("holds = 'y > 0'", 2),
    ] {
        let session = with_claim(claim);
        for command in [
            "check paper.toml",
            "explain paper.toml c",
            "report paper.toml --out review",
        ] {
            assert_eq!(session.run(command).status, status, "{command}: {claim}");
        }
        assert_eq!(session.path("review").exists(), status < 2);
    }
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (claim, words) in [
        ("holds = '1 + thetta > 0'", "did you mean `theta`"),
        ("holds = '3x/2θ > 0'", "`3x/(2 θ)` or `(3x/2) θ`"),
        (r#"holds = "\frac{\theta}{2} > 0""#, "single quotes"),
    ] {
        let ran = with_claim(claim).run("check paper.toml");
        assert!(
            ran.out.is_empty() && ran.err.contains("paper.toml:6:") && ran.err.contains(words),
            "{ran:?}"
        );
    }
    for (command, words) in [
        ("check karim", "karim-2014"),
        ("explain karim-2014 eq4", "eq-4"),
        ("check --budget 0", "above 0"),
        ("check .", "cannot read"),
    ] {
        let ran = Session::new().run(command);
        assert!(ran.status == 2 && ran.err.contains(words), "{ran:?}");
    }
}

#[test]
fn a_doubtful_reading_is_a_warning() {
    let ran = with_claim("printed = '3\\frac{5}{6}'\nequals = '23/6'").run("check paper.toml");
    assert!(
        ran.status == 0 && ran.err.contains("warning: paper.toml:6") && ran.err.contains("23/6"),
        "{ran:?}"
    );
}

#[test]
fn the_budget_can_be_raised() {
    let session = with_claim("printed = '(x + theta + 1)^20'\nequals = '((x + theta + 1)^2)^10'");
    let ran = session.run("check paper.toml --budget 100");
    assert!(ran.status == 1 && ran.out.contains("--budget"), "{ran:?}");
    assert_eq!(session.run("check paper.toml --budget 1e8").status, 0);
}

#[test]
fn markup_stays_text() {
    let markup = r"<b>x</b> **y** [z](w) \u001b[31m";
    let session = with_claim(&format!(
        "holds = 'x > 0'\nsays = \"{markup}\"\nat = \"{markup}\"\nnote = \"{markup}\""
    ));
    let text = session.run("check paper.toml").out;
    assert!(
        text.contains("<b>x</b>") && !text.contains('\x1b'),
        "{text}"
    );
    let markdown = session.run("check paper.toml --format markdown").out;
    assert_eq!(
        markdown
            .matches(r"&lt;b&gt;x&lt;/b&gt; \*\*y\*\* \[z\](w)")
            .count(),
        4,
        "{markdown}"
    );
    session.run("report paper.toml --out .");
    let page = session.read("index.html");
    assert!(
        !page.contains("<b>x") && page.matches("&lt;b&gt;x&lt;").count() == 4,
        "{page}"
    );
}

#[test]
fn colour_is_used_only_when_asked_for() {
    let session = with_file(SAMPLER);
    for (variables, coloured) in [
        (&[][..], false),
        (&["CLICOLOR_FORCE"], true),
        (&["CLICOLOR_FORCE", "NO_COLOR"], false),
    ] {
        let output = session
            .command("check paper.toml")
            .envs(variables.iter().map(|name| (name, "1")))
            .output()
            .unwrap();
        assert_eq!(output.stdout.contains(&0x1b), coloured, "{variables:?}");
    }
}

#[test]
fn a_closed_pipe_keeps_the_exit_status() {
    let session = with_claim("holds = 'x > 0'");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = session
        .command("check paper.toml")
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!(
        (output.status.code(), output.stderr.as_slice()),
        (Some(1), &[][..])
    );
}

#[test]
fn explain_shows_the_definitions_and_the_argument() {
    let ran = with_file(SAMPLER).run("explain paper.toml 'Theorem 1'");
    for words in ["theta in [0, 1]", "slope := diff(P, theta)/h", "Argument"] {
        assert!(ran.out.contains(words), "{ran:?}");
    }
}

#[test]
fn the_starter_file_checks_and_is_never_overwritten() {
    let session = Session::new();
    assert_eq!(session.run("new drafts/mine.toml").status, 0);
    assert_eq!(session.run("new").out, session.read("drafts/mine.toml"));
    let ran = session.run("check drafts/mine.toml");
    assert!(
        ran.status == 0 && ran.err.is_empty() && ran.out.contains("4 proved, 1 refuted"),
        "{ran:?}"
    );
    assert_eq!(
        session
            .write("kept.toml", "mine")
            .run("new kept.toml")
            .status,
        2
    );
    assert_eq!(session.read("kept.toml"), "mine");
}

#[test]
fn every_command_has_examples_and_completes() {
    let session = Session::new();
    let (help, script) = (
        session.run("--help").out,
        session.run("completions bash").out,
    );
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(commands.contains(&"check"));
    for command in commands {
        assert!(script.contains(command), "{command}");
        assert!(
            session
                .run(&format!("{command} --help"))
                .out
                .contains(&format!("knotary {command} ")),
            "{command}"
        );
    }
}

/// Karim and Kong's Eq. (37), each coefficient as their LaTeX has it.
#[test]
fn pasted_latex_is_proved() {
    let coefficients = [
        r"2\alpha_{i}^{2} (\gamma_{i} (\Delta_{i} - d_{i}) - \beta_{i} (d_{i+1} - \Delta_{i}) - 2\alpha_{i}\beta_{i} (d_{i} - \Delta_{i})),",
        r"6\alpha_{i}^{2}\beta_{i} (\Delta_{i} - d_{i}),",
        r"6\alpha_{i}\beta_{i}^{2} (d_{i+1} - \Delta_{i}),$$",
        r"2\beta_{i}^{2} [\gamma_{i} (d_{i+1} - \Delta_{i}) - \alpha_{i} (\Delta_{i} - d_{i} - 2\beta_{i} (d_{i+1} - \Delta_{i}))].$$",
    ];
    let paper = knotary_papers::find("karim-2014").unwrap();
    let claim = |(j, latex): (usize, &&str)| {
        format!("[[claim]]\nid = 'c{j}'\nprinted = '{latex}'\nequals = 'C_{{i{j}}}'\n")
    };
    let ran = with_file(
        &(paper.to_owned()
            + &coefficients
                .iter()
                .enumerate()
                .map(claim)
                .collect::<String>()),
    )
    .run("check paper.toml");
    assert!(ran.status == 0 && ran.out.contains("98 claims"), "{ran:?}");
}
