//! What the loader takes, and what it says of the rest.

use knotary_claims::{LoadError, Paper, Verdict};
use proptest::prelude::*;

use crate::{check, load};

const HEAD: &str = "format = 1\ntitle = \"θ\"\nsymbols = { x = \"real\", theta = \"[0, 1]\" }\n";
const CLAIM: &str = "[[claim]]\nid = \"a\"\nprinted = '''\n2θ\n+ x'''\nequals = \"x + 2*theta\"\n";

fn error(body: &str) -> LoadError {
    Paper::load("test.toml", format!("{HEAD}{body}").as_bytes()).expect_err(body)
}

#[test]
fn encodings_and_line_ends_give_the_same_paper() {
    let text = format!("{HEAD}{CLAIM}");
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let (marked, windows) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    for bytes in [
        marked.clone().into_bytes(),
        windows.clone().into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&windows, u16::to_le_bytes),
    ] {
        let paper = Paper::load("test.toml", &bytes).unwrap();
        assert_eq!((paper.title.as_str(), paper.claims[0].line), ("θ", 4));
        assert_eq!(paper.claims[0].printed_text(), "2θ\n+ x");
        assert!(paper.warnings.is_empty());
    }
}

#[test]
fn a_legacy_code_page_is_read_with_a_warning_and_damage_is_refused() {
    let paper = Paper::load("old.toml", b"format = 1\ntitle = \"B\xe9zier\"\n").unwrap();
    assert_eq!(paper.title, "Bézier");
    assert!(paper.warnings[0].starts_with("old.toml:2: "));
    let damaged =
        Paper::load("old.toml", b"format = 1\ntitle = \"\xce\xb8\"\n# \xe9\n").unwrap_err();
    assert_eq!(damaged.position(), (3, 3));
    assert!(
        Paper::load("a.pdf", b"%PDF-1.7")
            .unwrap_err()
            .message()
            .contains("PDF")
    );
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let claim = |keys: &str| format!("[[claim]]\nid = \"a\"\n{keys}");
    let table = "[table.t]\nrows = '''\nx y\n0 1\n1 2'''\n";
    for (body, line, column, cause) in [
        ("titel = 1".to_owned(), 4, 1, "unknown key `titel`"),
        (
            claim("holds = \"x > 0\"\nexpected = \"refuted\""),
            7,
            1,
            "unknown key `expected`",
        ),
        (
            claim("holds = \"x > 0\"\nexpect = \"true\""),
            7,
            10,
            "`expect` cannot be `true`",
        ),
        (format!("{CLAIM}{CLAIM}"), 11, 6, "duplicate id `a`: line 5"),
        (claim(""), 4, 1, "states nothing"),
        (claim("equals = \"x\""), 6, 1, "needs `printed`"),
        (
            claim("printed = \"x\"\nequals = \"x\"\nholds = \"x > 0\""),
            8,
            1,
            "cannot stand together",
        ),
        (
            claim("printed = \"1/3\"\napproximates = \"1/3\""),
            6,
            11,
            "not a decimal",
        ),
        (
            claim("holds = \"x > 0\"\nwith = { y = 1 }"),
            7,
            10,
            "`y` is not declared",
        ),
        (
            claim("holds = \"x > 0\"\nwith = { theta = 1, 'θ' = 0 }"),
            7,
            21,
            "replaced twice",
        ),
        (claim("holds = \"x > 0\"\nwrong = 1"), 7, 9, "needs `expect"),
        (claim("shape = \"convex\""), 6, 1, "needs a [scheme]"),
        (
            claim("holds = \"x > 0\"\ncurve = \"c\""),
            7,
            9,
            "no [curve.c]",
        ),
        (
            claim("holds = \"x > 0\"\ncorrection = \"x > z\""),
            7,
            19,
            "`z`",
        ),
        // The place is found through escapes, wide characters and joined lines.
        (claim(r#"holds = "\u03b8 + θ\n + z > 0""#), 6, 25, "`z`"),
        (
            claim("holds = \"\"\"\nx + \\\n    z > 0\"\"\""),
            8,
            5,
            "`z`",
        ),
        (
            "[define]\na = \"b\"\nb = \"c + 1\"\nc = \"a\"".to_owned(),
            5,
            1,
            "cycle: a → b → c → a",
        ),
        ("[define]\na = \"a\"".to_owned(), 5, 1, "cycle: a → a"),
        ("[define]\n'θ' = \"1\"".to_owned(), 5, 1, "declared twice"),
        (
            "[table.t]\nrows = '''\nx y\n0 1\n1'''".to_owned(),
            8,
            1,
            "has 1 cells, but the first has 2",
        ),
        ("[table.t]\nrows = '''\nx y\n0 1,5'''".to_owned(), 7, 4, ""),
        (
            "[table.t]\nrows = '''\n0 1\n1 2'''".to_owned(),
            6,
            1,
            "column's name",
        ),
        (
            format!(
                "{table}{}",
                claim("table = \"t\"\nholds = \"x > 0\"\nrows = \"2-3\"")
            ),
            13,
            8,
            "from 1 to 2",
        ),
    ] {
        let error = error(&body);
        assert!(error.message().contains(cause), "{error}");
        assert_eq!(error.position(), (line, column), "{error}");
    }
}

#[test]
fn only_format_1_is_read() {
    for (text, cause) in [
        ("", "`format` is missing"),
        ("format = 2\nnew = 1", "format 2 is not known"),
        ("format = 1", "`title` is missing"),
    ] {
        let error = Paper::load("test.toml", text.as_bytes()).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn latex_in_double_quotes_gets_advice() {
    for formula in [
        r"\frac{x}{2}",
        r"\theta",
        r"\alpha",
        r"\sqrt{x}",
        r"x \cdot x",
        r"\left(x\right)",
        r"\xi",
        r"\upsilon",
        r"x\,x",
        r"\beta",
        r"\eta",
        r"\nu",
        r"\rho",
        r"x\ x",
        r"\{x\}",
    ] {
        let error = error(&format!("[define]\na = \"{formula}\""));
        assert!(
            error
                .advice()
                .is_some_and(|advice| advice.contains("single quotes")),
            "{formula}: {error}"
        );
        assert_eq!(error.position().0, 5);
    }
}

#[test]
fn pasted_tables_read_like_typed_ones() {
    for body in [
        "x d_{i+1}\n0 -1.50\n2 -",
        "| x | d_{i+1} |\n|--:|---|\n| 0 | -1.50 |\n| 2 | |",
        "\\hline\n$x$ & $d_{i+1}$ \\\\ \\hline\n0 & -1.50 \\\\\n2 & — \\\\",
    ] {
        let paper = load(&format!("{HEAD}[table.t]\nrows = '''\n{body}'''"));
        let cells = paper.tables[0].column("d_{i+1}").unwrap();
        assert_eq!(
            cells
                .iter()
                .map(|cell| cell.map(|cell| cell.text.as_str()))
                .collect::<Vec<_>>(),
            [Some("-1.50"), None]
        );
    }
}

#[test]
fn a_long_chain_of_definitions_is_evaluated_or_refused() {
    let chain = |length: usize| {
        let links: String = (1..=length)
            .rev()
            .map(|k| format!("a_{k} = \"a_{} + 1\"\n", k - 1))
            .collect();
        format!(
            "[define]\n{links}a_0 = \"x\"\n[[claim]]\nid = \"a\"\nprinted = \"x + {length}\"\nequals = \"a_{length}\""
        )
    };
    let paper = load(&format!("{HEAD}{}", chain(2_400)));
    assert_eq!(
        paper.check(&Default::default())[0].decision.verdict,
        Verdict::Proved
    );
    assert!(error(&chain(9_000)).message().contains("limit of 5000"));
    assert!(error(&chain(11_000)).message().contains("limit of 10000"));
    assert!(
        error(&"#".repeat(5 << 20))
            .message()
            .contains("limit of 4194304 bytes")
    );
}

#[test]
fn a_bare_number_keeps_its_digits() {
    let paper = load(&format!(
        "{HEAD}[[claim]]\nid = 1\nprinted = 0.3300\napproximates = \"1/3\""
    ));
    assert_eq!(paper.claims[0].printed_text(), "0.3300");
    assert_eq!(check(&paper)[0].decision.verdict, Verdict::Refuted);
}

#[test]
fn coverage_follows_the_places_named() {
    let contents = "[paper.contents]\n'Eq.' = \"2.1-2.5, 3a\"\nTable = \"1-2\"\n";
    let notes = "[[note]]\nat = \"Table 2 (b), Equations (2.1) to (2.3) and 3a; after Eq. (2.4)\"\ntext = \"t\"";
    let coverage = load(&format!("{HEAD}{contents}{notes}")).coverage();
    let missing: Vec<_> = coverage
        .iter()
        .filter(|entry| !entry.is_covered())
        .map(|entry| entry.number.as_str())
        .collect();
    assert_eq!(missing, ["2.4", "2.5", "1"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_file_loads_or_is_refused_at_one_of_its_lines(edits in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>(), 0..40usize), 1..4)) {
        let mut bytes = crate::forms::manual().into_bytes();
        for (place, byte, dropped) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..(start + dropped).min(bytes.len()), [byte]);
        }
        match Paper::load("test.toml", &bytes) {
            Ok(paper) => prop_assert_eq!(check(&paper).len(), paper.claims.len()),
            Err(error) => prop_assert!(error.position().0 <= 1 + bytes.iter().filter(|byte| b"\r\n".contains(byte)).count()),
        }
    }
}
