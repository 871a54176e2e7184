//! Syntax trees, typeset or laid out for the conversion to SymPy.

use knotary_notation::{Expr, Glossary, Kind};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::waiting::value_error;

#[pyclass(frozen, module = "knotary._core")]
pub(crate) struct Tree {
    expr: Expr,
    /// The definitions that it uses, at any depth.
    definitions: Vec<(String, Expr)>,
}

impl Tree {
    /// A tree whose names all stand for themselves.
    pub(crate) fn bare(expr: Expr) -> Self {
        Self {
            expr,
            definitions: Vec::new(),
        }
    }

    /// A tree whose names mean what the glossary, which has read it, says.
    pub(crate) fn within(glossary: &Glossary, expr: Expr) -> Self {
        let mut unused: std::collections::HashMap<_, _> = glossary.definitions().collect();
        let (mut wanted, mut definitions) = (expr.names(), Vec::new());
        while let Some(name) = wanted.pop() {
            if let Some(body) = unused.remove(name) {
                wanted.extend(body.names());
                definitions.push((name.to_owned(), body.clone()));
            }
        }
        Self { expr, definitions }
    }
}

/// A node as an operator, its operands, and what the operator needs besides.
fn node<'py>(py: Python<'py>, expr: &Expr) -> PyResult<Bound<'py, PyAny>> {
    let marks = |items: &[(bool, Expr)], [plain, marked]: [&str; 2]| {
        let mark = |item: &(bool, Expr)| if item.0 { marked } else { plain }.to_owned();
        items.iter().map(mark).collect()
    };
    let (operator, details): (&str, Vec<String>) = match &expr.kind {
        Kind::Group(inner) => return node(py, inner),
        Kind::Number(digits) => ("number", vec![digits.clone()]),
        Kind::Name(name) => ("name", vec![name.clone()]),
        Kind::Sum(terms) => ("sum", marks(terms, ["+", "-"])),
        Kind::Product(factors) => ("product", marks(factors, ["*", "/"])),
        Kind::Compare(_, rest) => {
            let signs = rest.iter().map(|link| link.0.sign().to_owned());
            ("compare", signs.collect())
        }
        Kind::Call(function, _) => (function.name(), Vec::new()),
        Kind::Pi => ("pi", Vec::new()),
        Kind::Infinity => ("inf", Vec::new()),
        Kind::Power(..) => ("power", Vec::new()),
        Kind::Not(_) => ("not", Vec::new()),
        Kind::And(_) => ("and", Vec::new()),
        Kind::Or(_) => ("or", Vec::new()),
        Kind::Implies(..) => ("implies", Vec::new()),
        Kind::Iff(..) => ("iff", Vec::new()),
        _ => return Err(value_error(format!("`{expr}` has no form in SymPy"))),
    };
    let operands = expr.children().into_iter().map(|child| node(py, child));
    (operator, operands.collect::<PyResult<Vec<_>>>()?, details).into_bound_py_any(py)
}

type Nodes<'py> = (Bound<'py, PyAny>, Vec<(String, Bound<'py, PyAny>)>);

#[pymethods]
impl Tree {
    fn latex(&self) -> String {
        self.expr.to_latex()
    }

    fn mathml(&self) -> String {
        self.expr.to_mathml(&[])
    }

    fn nodes<'py>(&self, py: Python<'py>) -> PyResult<Nodes<'py>> {
        let named = |(name, body): &(String, Expr)| Ok((name.clone(), node(py, body)?));
        let definitions = self.definitions.iter().map(named);
        Ok((node(py, &self.expr)?, definitions.collect::<PyResult<_>>()?))
    }
}
