//! Manuscripts that were cut and spliced at random.

use knotary_claims::{Options, Paper};
use knotary_manuscript::Manuscript;

const SPLINTERS: [&str; 24] = [
    "$",
    "$$",
    "{",
    "}",
    "(",
    ")",
    r"\\",
    "&",
    "=",
    "\n\n",
    "%",
    "θ",
    r"\begin{cases}",
    r"\end{align}",
    r"\left\{",
    r"\right.",
    r"\text{ if }",
    "_",
    "^",
    "'",
    "|",
    r"\",
    "% knotary: claim\n",
    r"\def\a{\a}",
];

/// `KNOTARY_DAMAGE` sets how many are tried.
#[test]
fn any_text_is_read_and_its_draft_loads() {
    let names = [
        "tension.tex",
        "linear.md",
        "bezier.tex",
        "bspline.md",
        "trigonometric.tex",
        "cubic.tex",
        "converted.txt",
    ];
    let count = std::env::var("KNOTARY_DAMAGE").map_or(70, |count| count.parse().unwrap());
    let mut options = Options::default();
    options.budget = 1;
    for seed in 0..count {
        let mut random = fastrand::Rng::with_seed(seed);
        let name = names[seed as usize % names.len()];
        let whole: Vec<char> = std::fs::read_to_string(crate::path(name))
            .unwrap()
            .chars()
            .collect();
        let start = random.usize(..whole.len());
        let mut text = whole[start..whole.len().min(start + 700)].to_vec();
        for _ in 0..random.usize(..12) {
            let at = random.usize(..=text.len());
            let splinter = if random.bool() {
                SPLINTERS[random.usize(..SPLINTERS.len())]
            } else {
                ""
            };
            text.splice(at..text.len().min(at + random.usize(..4)), splinter.chars());
        }
        let text = String::from_iter(text);
        let review = std::panic::catch_unwind(|| {
            Manuscript::read(name, text.as_bytes())
                .unwrap()
                .check(&options)
        });
        let review = review.unwrap_or_else(|_| panic!("seed {seed}:\n{text}"));
        assert!(
            review
                .statements
                .iter()
                .all(|statement| (1..=text.lines().count() + 1).contains(&statement.place.line))
        );
        assert!(
            Paper::load("draft.toml", review.draft.as_bytes()).is_ok(),
            "seed {seed}:\n{}",
            review.draft
        );
    }
}
