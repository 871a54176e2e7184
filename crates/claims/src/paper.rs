//! A loaded claim file.

use std::collections::HashSet;

use indexmap::IndexMap;
use knotary_engine::{Formula, Scope};
use knotary_notation::Expr;

use crate::claim::{Claim, Shape};
use crate::curve::Curve;
use crate::scheme::Scheme;
use crate::table::{Role, Table};

/// A claim file: a paper's definitions, and what the paper states about them.
///
/// ```
/// use knotary_claims::{Options, Paper, Verdict};
///
/// let file = r#"
///     format = 1
///     title = "Binomials"
///     symbols = { x = "real" }
///
///     [[claim]]
///     id = "square"
///     printed = "x^2 + x + 1"
///     equals = "(x + 1)^2"
/// "#;
/// let paper = Paper::load("binomials.toml", file.as_bytes())?;
/// let outcomes = paper.check(&Options::default());
/// assert_eq!(outcomes[0].decision.verdict, Verdict::Refuted);
/// # Ok::<(), knotary_claims::LoadError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Paper {
    /// The file name, or the name of a built-in paper, as given to [`Paper::load`].
    pub name: String,
    /// The paper's title.
    pub title: String,
    /// Who wrote it and where it appeared.
    pub citation: Citation,
    /// What holds and what does not, in the words of the file's writer.
    pub summary: Option<String>,
    /// Each symbol, with its range as written. Those that indices give come last.
    pub symbols: Vec<(String, String)>,
    /// Each definition, as written.
    pub definitions: Vec<(String, Formula)>,
    /// The printed tables and data sets.
    pub tables: Vec<Table>,
    /// The claims, in the file's order.
    pub claims: Vec<Claim>,
    /// Remarks that no computation backs.
    pub notes: Vec<Note>,
    /// The figures.
    pub figures: Vec<Figure>,
    /// Input that was read, but perhaps not as its writer meant. Each names its file and line.
    pub warnings: Vec<String>,
    pub(crate) scope: Scope,
    /// What the formulas were read with. All names that it has brought about are in `scope`.
    pub(crate) glossary: knotary_notation::Glossary,
    pub(crate) scheme: Option<Scheme>,
    pub(crate) curves: IndexMap<String, Curve>,
    /// The numbered things of the paper: a word such as `Table`, and its numbers.
    pub(crate) contents: Vec<(String, Vec<String>)>,
}

/// Bibliographic data. Every part is optional.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Citation {
    /// The authors, in order.
    pub authors: Vec<String>,
    /// The journal or proceedings, with volume and pages.
    pub journal: Option<String>,
    /// The year of publication.
    pub year: Option<u32>,
    /// The digital object identifier.
    pub doi: Option<String>,
    /// What the claims were copied from, such as a text conversion.
    pub source: Option<String>,
}

impl std::fmt::Display for Citation {
    /// One line, empty if nothing is known.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut who = self.authors.join(", ");
        if let Some(year) = self.year {
            who = format!("{who} ({year})").trim_start().to_owned();
        }
        let doi = self.doi.as_ref().map(|doi| format!("doi:{doi}"));
        let who = Some(who).filter(|who| !who.is_empty());
        let parts: Vec<String> = [who, self.journal.clone(), doi]
            .into_iter()
            .flatten()
            .collect();
        f.write_str(&parts.join(". "))
    }
}

/// A remark about the paper that is recorded, not computed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The place in the paper.
    pub at: Option<String>,
    /// What sort of remark it is.
    pub kind: NoteKind,
    /// The remark.
    pub text: String,
    /// Whether the conversion of the paper to text may be the cause.
    pub conversion: bool,
}

/// The sorts of [`Note`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum NoteKind {
    /// A step or a hypothesis that the paper leaves out.
    Gap,
    /// A wrong label, index or cross-reference.
    Label,
    /// How garbled or ambiguous text was read.
    Reading,
    /// Anything else. It reports no fault.
    Remark,
}

impl NoteKind {
    /// The word that a claim file uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gap => "gap",
            Self::Label => "label",
            Self::Reading => "reading",
            Self::Remark => "remark",
        }
    }
}

/// The description of a figure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Figure {
    /// A unique name of letters, digits, `-` and `_`, fit for a file name.
    pub id: String,
    /// The place in the paper.
    pub at: Option<String>,
    /// What it shows.
    pub caption: String,
    pub(crate) curves: Vec<String>,
    /// The order of the derivative that is drawn.
    pub derivative: u32,
    /// The shape whose violations are marked.
    pub(crate) shape: Option<Shape>,
    /// The labels of the two axes.
    pub axes: [String; 2],
}

impl Paper {
    /// The table with this key under `[table]`.
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.iter().find(|table| table.name == name)
    }

    /// What the formulas were read with, so that the Python package can read more.
    #[doc(hidden)]
    pub fn glossary(&self) -> &knotary_notation::Glossary {
        &self.glossary
    }

    /// The scheme's symbol for this role at an interval's left end, or else the plain name.
    pub(crate) fn column_for(&self, role: Role) -> &str {
        let symbol = self.scheme.as_ref().and_then(|scheme| match role {
            Role::Knot => scheme.knot.as_ref(),
            Role::Value => Some(&scheme.values[0]),
            Role::Slope => scheme.slopes.as_ref().map(|slopes| &slopes[0]),
        });
        symbol.map_or(role.plain_name(), String::as_str)
    }

    pub(crate) fn plays(&self, column: &str, role: Role) -> bool {
        column == self.column_for(role) || column == role.plain_name()
    }

    /// A table's knots and values, if it has both in full.
    pub(crate) fn data_points(&self, table: &Table) -> Option<[Vec<Expr>; 2]> {
        let column = |role| -> Option<Vec<Expr>> {
            let name = table.columns.iter().find(|name| self.plays(name, role))?;
            table
                .column(name)?
                .into_iter()
                .map(|cell| Some(cell?.expr.clone()))
                .collect()
        };
        Some([column(Role::Knot)?, column(Role::Value)?])
    }
}

/// The names that some formulas use, directly or through definitions.
pub(crate) fn names_behind<'a>(
    scope: &'a Scope,
    formulas: impl IntoIterator<Item = &'a Expr>,
) -> HashSet<&'a str> {
    let mut open: Vec<&Expr> = formulas.into_iter().collect();
    let mut seen = HashSet::new();
    while let Some(expr) = open.pop() {
        let fresh = expr.names().into_iter().filter(|name| seen.insert(*name));
        open.extend(fresh.filter_map(|name| scope.definitions.get(name)));
    }
    seen
}
