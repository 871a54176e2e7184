//! `knotary._core`, the native part of the Python package. Its types are in `knotary/_core.pyi`.
#![cfg(feature = "bindings")]

mod curves;
mod fitting;
mod formula;
mod notebook;
mod paper;
mod steer;
mod waiting;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use pyo3::prelude::*;

/// Runs the command line, and gives its exit status.
#[pyfunction]
fn run(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    let code = py.detach(|| knotary::run(arguments));
    // Python's exit does not flush Rust's buffer. With the stream closed there is nobody to tell.
    std::io::stdout().flush().ok();
    (0..u8::MAX)
        .find(|status| ExitCode::from(*status) == code)
        .unwrap_or(u8::MAX)
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add(
        "PAPERS",
        std::collections::BTreeMap::from_iter(knotary_papers::ALL.iter().copied()),
    )?;
    module.add("STYLE", notebook::style())?;
    module.add("LoadError", module.py().get_type::<paper::LoadError>())?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(fitting::fit, module)?)?;
    module.add_function(wrap_pyfunction!(fitting::scheme_names, module)?)?;
    module.add_class::<curves::Curves>()?;
    module.add_class::<formula::Tree>()?;
    module.add_class::<paper::Document>()?;
    module.add_class::<paper::Verdicts>()
}
