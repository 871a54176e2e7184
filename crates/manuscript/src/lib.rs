//! Reads a manuscript in LaTeX or Markdown, and checks its formulas against its own definitions.
//!
//! A failed equation alone accuses nobody, since it may be a condition, a special case or another
//! author's. A statement is refuted only if a small edit makes it true, if it is a computed number
//! whose data were read, or if it is a theorem whose hypotheses were.
//!
//! ```
//! use knotary_claims::{Options, Verdict};
//! use knotary_manuscript::Manuscript;
//!
//! let text = r"Let $u(t) = 3t^2 - 2t^3$. Then $u'(t) = 6t(1 + t)$ and $u(1) = 1$.";
//! let review = Manuscript::read("note.md", text.as_bytes())?.check(&Options::default());
//! assert_eq!(review.outcomes[0].repairs[0].printed.text, "6t(1 - t)");
//! assert_eq!(review.outcomes[1].decision.verdict, Verdict::Proved);
//! # Ok::<(), knotary_manuscript::Error>(())
//! ```

mod display;
mod document;
mod draft;
mod judge;
pub mod limits;
mod name;
mod prose;
mod question;
mod reading;
mod review;
mod source;
mod text;

use std::path::Path;

use knotary_claims::Options;

pub use review::{Excerpt, Fix, Ground, Review, Statement, Status};
pub use source::{Error, Place};

/// It is reserved, not used.
const STACK_BYTES: usize = 256 << 20;

/// A manuscript that has been read, but not yet checked.
#[derive(Clone, Debug)]
pub struct Manuscript {
    sources: source::Sources,
    document: document::Document,
}

impl Manuscript {
    /// Whether a file's name is that of a manuscript, or of a document that can be converted to one.
    pub fn is_named(path: &Path) -> bool {
        let endings = [
            "tex", "ltx", "latex", "md", "markdown", "mmd", "txt", "pdf", "docx", "doc", "odt",
            "rtf",
        ];
        path.extension().is_some_and(|own| {
            endings
                .iter()
                .any(|ending| own.eq_ignore_ascii_case(ending))
        })
    }

    /// Whether a file is a manuscript, and no claim file. A claim file may have any name, so its text
    /// has the last word.
    pub fn recognises(path: &Path, bytes: &[u8]) -> bool {
        let text = source::decode("", bytes).unwrap_or_default();
        let is_key = |line: &str| {
            line.replace([' ', '\t', '"', '\''], "")
                .starts_with("format=")
        };
        let is_latex = text.lines().any(|line| line.starts_with(r"\documentclass"));
        let is_toml = text.lines().any(is_key) && !text.contains("```") && !is_latex;
        let has_no_name = path.extension().is_none();
        (Self::is_named(path) || (has_no_name && is_latex)) && !is_toml
    }

    /// Reads a file, and those that it includes from its own folder and the folders below.
    ///
    /// # Errors
    /// If the file cannot be read, is no text, or is past [`limits::BYTES`].
    pub fn open(path: &Path) -> Result<Self, Error> {
        let name = path.to_string_lossy();
        let bytes = source::read(path)
            .map_err(|error| Error::new(&name, format!("cannot read it: {error}"), None))?;
        Self::new(&name, &bytes, path.parent())
    }

    /// Reads a text, and touches no file. The ending of `name` tells LaTeX from Markdown.
    ///
    /// # Errors
    /// If it is no text, or is past [`limits::BYTES`].
    pub fn read(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        Self::new(name, bytes, None)
    }

    fn new(name: &str, bytes: &[u8], folder: Option<&Path>) -> Result<Self, Error> {
        let mut sources = source::Sources::default();
        let document = document::read(name, &source::decode(name, bytes)?, folder, &mut sources);
        Ok(Self { sources, document })
    }

    /// Checks every statement that can be read. Of the options, the budget and `explain` count.
    ///
    /// Called from within a pool of `rayon`, it works in that pool, whose threads then need deep stacks.
    pub fn check(&self, options: &Options) -> Review {
        let work = || {
            let reading = reading::Reading::new(prose::read(&self.document.tokens, &self.sources));
            let judge = judge::judge(&reading, &self.sources, options);
            review::review(&self.sources, &self.document, &reading, judge)
        };
        // A thread that waits for the engine takes up further statements, so its stack must be deep.
        let deep = || {
            rayon::ThreadPoolBuilder::new()
                .stack_size(STACK_BYTES)
                .build()
                .ok()
        };
        match rayon::current_thread_index().is_none().then(deep).flatten() {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}
