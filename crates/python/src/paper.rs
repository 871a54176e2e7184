//! Claim files and manuscripts, and the work that is done on them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use knotary_claims::{Derivation, Options, Paper};
use knotary_manuscript::Manuscript;
use knotary_notation::{Expr, Kind, Names, Relation, Role};
use knotary_report::{Checked, Report};
use knotary_spline::Scheme;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::formula::Tree;
use crate::notebook;
use crate::waiting::{elsewhere, value_error};

pyo3::create_exception!(
    knotary,
    LoadError,
    PyValueError,
    "A claim file or manuscript cannot be used. The message names the file, the line and the cause."
);

#[pyclass(frozen, module = "knotary._core")]
pub(crate) struct Document(Input);

#[derive(Clone)]
enum Input {
    Claims(Arc<Paper>),
    Manuscript(Arc<Manuscript>),
}

#[pyclass(frozen, module = "knotary._core")]
pub(crate) struct Verdicts(Arc<Checked>);

/// A line of a derivation: its text and LaTeX, its tree, and its remark.
type Line = (Option<[String; 2]>, Option<Tree>, String);

fn options(budget: Option<u64>) -> Options {
    let mut options = Options::default();
    options.budget = budget.unwrap_or(options.budget);
    options
}

fn unusable(error: &impl std::fmt::Display, advice: Option<&str>) -> PyErr {
    LoadError::new_err(match advice {
        Some(advice) => format!("{error}\n{advice}"),
        None => error.to_string(),
    })
}

/// The manuscript's verdicts. Its statements lean on one another, so all are checked even for one.
fn review(manuscript: &Manuscript, options: &Options) -> Checked {
    let mut review = manuscript.check(options);
    let Some(id) = &options.only else {
        return review.into();
    };
    review.outcomes.retain(|outcome| outcome.claim.id == *id);
    Checked::new(review.paper, review.outcomes)
}

impl Document {
    fn paper(&self) -> PyResult<Arc<Paper>> {
        match &self.0 {
            Input::Claims(paper) => Ok(paper.clone()),
            Input::Manuscript(_) => Err(LoadError::new_err(
                "this needs a claim file, not a manuscript; `knotary draft` writes one from it",
            )),
        }
    }

    pub(crate) fn scheme(&self, py: Python<'_>) -> PyResult<Scheme> {
        let paper = self.paper()?;
        elsewhere(py, move || paper.scheme().map_err(value_error))?
    }
}

#[pymethods]
impl Document {
    /// With the `path` of its file, a manuscript may include others.
    #[new]
    fn load(py: Python<'_>, name: String, bytes: &[u8], path: Option<PathBuf>) -> PyResult<Self> {
        let bytes = bytes.to_vec();
        elsewhere(py, move || {
            if !Manuscript::recognises(Path::new(&name), &bytes) {
                let paper =
                    Paper::load(&name, &bytes).map_err(|own| unusable(&own, own.advice()))?;
                return Ok(Self(Input::Claims(paper.into())));
            }
            let read = match path {
                Some(path) if path.is_file() => Manuscript::open(&path),
                _ => Manuscript::read(&name, &bytes),
            };
            let manuscript = read.map_err(|own| unusable(&own, own.advice()))?;
            Ok(Self(Input::Manuscript(manuscript.into())))
        })?
    }

    fn check(
        &self,
        py: Python<'_>,
        budget: Option<u64>,
        only: Option<String>,
        explain: bool,
    ) -> PyResult<Verdicts> {
        let (input, mut options) = (self.0.clone(), options(budget));
        (options.only, options.explain) = (only, explain);
        elsewhere(py, move || {
            let checked = match input {
                Input::Claims(paper) => Checked::new(Paper::clone(&paper), paper.check(&options)),
                Input::Manuscript(manuscript) => review(&manuscript, &options),
            };
            match options.only {
                Some(id) if checked.outcomes.is_empty() => {
                    let ids: Vec<_> = checked.paper.claims.iter().map(|own| &*own.id).collect();
                    let ids = ids.join(", ");
                    Err(value_error(format!(
                        "there is no claim `{id}`; the ids are {ids}"
                    )))
                }
                _ => Ok(Verdicts(checked.into())),
            }
        })?
    }

    /// The derivation as text, as LaTeX, and by sections.
    #[expect(clippy::type_complexity)]
    fn derive(&self, py: Python<'_>) -> PyResult<(String, String, Vec<(String, Vec<Line>)>)> {
        let paper = self.paper()?;
        elsewhere(py, move || {
            let derivation = paper.derive().map_err(value_error)?;
            let sections = sections(&derivation);
            Ok((derivation.to_text(), derivation.to_latex(), sections))
        })?
    }

    /// The condition as JSON.
    fn condition(
        &self,
        py: Python<'_>,
        id: String,
        on: Vec<String>,
        budget: Option<u64>,
    ) -> PyResult<String> {
        let paper = self.paper()?;
        let found = elsewhere(py, move || paper.condition(&id, &on, &options(budget)))?;
        Ok(knotary_report::condition_json(&found.map_err(value_error)?))
    }

    /// Reads a formula or a relation in the paper's notation, where `local` names are symbols too.
    fn read(&self, py: Python<'_>, text: String, local: Vec<String>) -> PyResult<Tree> {
        let paper = self.paper()?;
        elsewhere(py, move || {
            let mut glossary = paper.glossary().clone();
            let no_formula = |error| value_error(format!("`{text}` is no formula: {error}"));
            for name in &local {
                glossary.symbol(name).map_err(no_formula)?;
            }
            let expr = glossary.expression(&text).map_err(no_formula)?.value;
            Ok(Tree::within(&glossary, expr))
        })?
    }
}

/// Gives each line that can have one a tree of its whole formula, in which no name is expanded.
fn sections(derivation: &Derivation) -> Vec<(String, Vec<Line>)> {
    let lines = || derivation.sections().iter().flat_map(|own| &own.lines);
    let mut names = Names::new();
    let used = lines().flat_map(|line| &line.expr).flat_map(Expr::names);
    used.chain(["S"])
        .for_each(|name| names.declare(name, Role::Symbol));
    let read = |text: &str| names.expression(text).ok().map(|read| read.value);
    let whole = |text: &str, tail: &Option<Expr>| {
        let Some(tail) = tail else { return read(text) };
        let Some(head) = text.strip_suffix(&format!(" = {tail}")) else {
            return Some(tail.clone());
        };
        // A head such as S'(0) is a label, not a formula.
        let head = (!head.starts_with("S"))
            .then(|| read(head))
            .flatten()
            .unwrap_or_else(|| Expr::name(head));
        Some(Kind::Compare(Box::new(head), vec![(Relation::Equal, tail.clone())]).into())
    };
    let sections = derivation.sections().iter().map(|section| {
        let lines = section.lines.iter().map(|line| {
            let expr = line
                .formula
                .as_ref()
                .and_then(|[text, _]| whole(text, &line.expr));
            (
                line.formula.clone(),
                expr.map(Tree::bare),
                line.remark.clone(),
            )
        });
        (section.title.clone(), lines.collect())
    });
    sections.collect()
}

#[pymethods]
impl Verdicts {
    /// What was checked, as a claim file in whose notation the results are written.
    fn document(&self) -> Document {
        Document(Input::Claims(self.0.paper.clone().into()))
    }

    /// The report as `json`, `text`, `markdown` or `html`, or as a `fragment` for a notebook.
    fn write(&self, py: Python<'_>, format: String) -> PyResult<String> {
        let checked = self.0.clone();
        elsewhere(py, move || {
            let report = Report::new(std::slice::from_ref(&checked));
            match format.as_str() {
                "json" => report.to_json(),
                "markdown" => report.to_markdown(),
                "html" => report.to_html(),
                "fragment" => notebook::paper(&checked),
                _ => report.to_text(),
            }
        })
    }

    /// One claim as a fragment for a notebook. The `path` leads through claims and their corrections.
    fn claim_html(&self, py: Python<'_>, path: Vec<usize>) -> PyResult<String> {
        let checked = self.0.clone();
        elsewhere(py, move || {
            let (first, rest) = path.split_first()?;
            let outcome = (rest.iter()).try_fold(checked.outcomes.get(*first)?, |outcome, k| {
                outcome.corrections.get(*k)
            })?;
            let mut paper = checked.paper.clone();
            paper.figures.clear();
            Some(notebook::claim(&Checked::new(paper, vec![outcome.clone()])))
        })?
        .ok_or_else(|| value_error("there is no such claim"))
    }
}
