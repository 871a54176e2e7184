//! Any text is read as LaTeX and as Markdown, every place lies in it, and its draft loads.

#![no_main]

use knotary_claims::{Options, Paper};
use knotary_manuscript::Manuscript;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for name in ["fuzz.tex", "fuzz.md"] {
        let Ok(manuscript) = Manuscript::read(name, bytes) else {
            continue;
        };
        let mut options = Options::default();
        options.budget = 200_000;
        let review = manuscript.check(&options);
        for statement in &review.statements {
            assert!((1..=bytes.len() + 1).contains(&statement.place.line));
        }
        Paper::load("draft.toml", review.draft.as_bytes()).expect("the draft loads");
    }
});
