//! One rule at a time.

use knotary_claims::{Options, Outcome, Verdict};
use knotary_manuscript::{Manuscript, Status};

use crate::{lines, review};

const CUBIC: &str = "Let $g(t) = a(1-t)^2 + 2bt(1-t) + ct^2$ for $0 \\le t \\le 1$.\n\n";
/// One sign from the derivative of that.
const SLIP: &str = "$g'(t) = 2(b-a)(1-t) - 2(c-b)t$";

fn refuted(text: &str) -> Vec<usize> {
    lines(
        &review("note.tex", &format!("{CUBIC}{text}")),
        Verdict::Refuted,
    )
}

#[test]
fn a_near_miss_is_refuted_only_where_it_is_asserted() {
    assert_eq!(refuted(&format!("Its slope is {SLIP}.")), [3]);
    for sentence in [
        "In \\cite{other} the slope is SLIP.",
        "One might expect SLIP.",
        "It is not true that SLIP.",
        "Some books print SLIP. That is wrong.",
        "% Its slope is SLIP.",
        "\\begin{verbatim} SLIP \\end{verbatim}",
        "\\iffalse SLIP \\fi",
        "\\begin{exercise} Decide: SLIP. \\end{exercise}",
        "% knotary: skip\nIts slope is SLIP.",
    ] {
        assert_eq!(
            refuted(&sentence.replace("SLIP", SLIP)),
            [0; 0],
            "{sentence}"
        );
    }
}

#[test]
fn a_special_case_ends_where_the_text_ends_it() {
    let text = format!(
        "{CUBIC}When $a = c$, we have $g(1-t) = g(t)$.\nIn that case $g'(1) = 2(a-b)$.\nIn general $g'(1) = 2(a-b)$."
    );
    let review = review("note.tex", &text);
    assert_eq!(lines(&review, Verdict::Proved), [3, 4]);
    assert_eq!(lines(&review, Verdict::Refuted), [0; 0]);
}

#[test]
fn a_later_section_may_use_a_letter_anew() {
    let text = r"\section{One} Let $u(t) = A_0 + A_1 t^2$, where $A_0 = p + q$ and $A_1 = p - q$.
        \section{Two} Then $u'(t) = A_0 t$, where $A_0 = 2p - 2q$.";
    let review = review("note.tex", text);
    assert_eq!(lines(&review, Verdict::Proved), [2]);
    let draft = knotary_claims::Paper::load("draft.toml", review.draft.as_bytes()).unwrap();
    assert_eq!(
        draft.check(&Options::default())[0].decision.verdict,
        Verdict::Proved
    );
}

#[test]
fn directives_settle_what_the_rules_leave_open() {
    let verdicts = |text: &str| {
        let outcomes = review("note.tex", &format!("{CUBIC}{text}")).outcomes;
        outcomes
            .iter()
            .map(|outcome: &Outcome| (outcome.decision.verdict, outcome.as_expected()))
            .collect::<Vec<_>>()
    };
    let (proved, refuted) = ((Verdict::Proved, true), (Verdict::Refuted, false));
    assert_eq!(verdicts("So $g(t) = 7 + t^5$."), []);
    assert_eq!(
        verdicts("% knotary: claim\nSo $g(t) = 7 + t^5$."),
        [refuted]
    );
    assert_eq!(
        verdicts("% knotary: expect refuted\nSo $g(t) = 7 + t^5$."),
        [(Verdict::Refuted, true)]
    );
    assert_eq!(
        verdicts("% knotary: with a = 0, b = 0, c = 1\nSo $g(t) = t^2$."),
        [proved]
    );
    assert_eq!(
        verdicts("% knotary: assume a, b, c > 0\n% knotary: claim g(t) > 0\nIt is positive."),
        [proved]
    );
    assert_eq!(
        verdicts("% knotary: define k = a + c\nSo $g(0) + g(1) = k$."),
        [proved]
    );
    assert_eq!(
        verdicts("% knotary: define\nSo $g(t) = t^3 + t$. Thus $g'(t) = 3t^2 + 1$."),
        [proved]
    );
}

#[test]
fn a_directive_that_cannot_be_read_gives_a_warning() {
    let review = review(
        "note.md",
        "<!-- knotary: asume a > 0 -->\n$1 + 1 = 2$\n<!-- knotary: claim -->",
    );
    assert!(
        review.paper.warnings[0].starts_with("note.md:1: this directive is passed over: `asume`")
    );
    assert_eq!(
        review.paper.warnings[1],
        "note.md:3: no statement follows this directive"
    );
}

#[test]
fn what_cannot_be_read_stops_nothing_else() {
    let review = review(
        "note.tex",
        "\\def\\loop{\\loop x}\n$y = \\loop$\n\n$M = \\begin{pmatrix} 1 & 2 \\end{pmatrix}$\n\n$(a+b)^2 = a^2 + 2ab + b^2$",
    );
    assert_eq!(lines(&review, Verdict::Proved), [6]);
    assert!(matches!(review.statements[1].status, Status::Skipped(_)));
    assert!(review.paper.warnings[0].starts_with("note.tex:2: "));
}

#[test]
fn only_files_in_the_manuscripts_folder_are_included() {
    let root = tempfile::tempdir().unwrap();
    let main = root.path().join("paper/main.tex");
    std::fs::create_dir(root.path().join("paper")).unwrap();
    std::fs::write(root.path().join("outside.tex"), "$1 + 1 = 2$").unwrap();
    std::fs::write(&main, "\\input{../outside}\n\\input{main}\n\\input{absent}").unwrap();
    let review = Manuscript::open(&main).unwrap().check(&Options::default());
    assert!(review.statements.is_empty());
    for (warning, cause) in review.paper.warnings.iter().zip([
        "outside the manuscript's folder",
        "includes itself",
        "no such file",
    ]) {
        assert!(warning.ends_with(cause), "{warning}");
    }
    assert_eq!(review.paper.warnings.len(), 3);
}

#[test]
fn other_formats_are_told_how_to_convert() {
    let advice = |bytes: &[u8]| {
        Manuscript::read("paper", bytes)
            .unwrap_err()
            .advice()
            .unwrap()
            .to_owned()
    };
    assert!(advice(b"%PDF-1.7").contains("Marker"));
    assert!(advice(b"PK\x03\x04").contains("pandoc"));
}

#[test]
fn a_later_choice_of_slopes_does_not_define_the_data() {
    let text = r"Given knots $t_k$ with data $y_k$ and slopes $s_k$, put $m_k = y_{k+1} - y_k$.
        Define $g(t) = y_k + s_k t + (m_k - s_k) t^2$. Then $g(1) = y_{k+1}$.
        So the pieces join.
        A popular choice of slopes is the mean, \[ s_k = \frac{m_{k-1} + m_k}{2}. \]";
    let draft = review("note.tex", text).draft;
    let symbols = draft.split("[define]").next().unwrap();
    assert!(symbols.contains("s_k"), "{draft}");
}
