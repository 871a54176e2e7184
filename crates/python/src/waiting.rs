//! Long work, without the GIL and within reach of Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use knotary_algebra::budget::{self, Interrupt};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// Signals are looked for this often. Each look takes the GIL, for which other threads may make it wait.
const PATIENCE: Duration = Duration::from_millis(50);

pub(crate) fn value_error(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// Does `work` on other threads. If a signal's handler raises an exception, that is returned at once,
/// and the threads end at their next exact operation.
pub(crate) fn elsewhere<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (interrupt, (sender, receiver)) = (Interrupt::default(), mpsc::channel());
    let heeded = interrupt.clone();
    std::thread::Builder::new().spawn(move || {
        sender
            .send(knotary_claims::interruptible(&heeded, work))
            .ok()
    })?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Ok(result) => {
                    return result.ok_or_else(|| PyRuntimeError::new_err("cannot start a thread"));
                }
                Err(RecvTimeoutError::Timeout) => signals().inspect_err(|_| interrupt.raise())?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err(
                        "a fault in knotary stopped the work; standard error has the details",
                    ));
                }
            }
        }
    })
}

/// Does work on curves: [`elsewhere`] if it may be long, since threads cost more than a small fit.
pub(crate) fn on_curves<T: Send + 'static>(
    py: Python<'_>,
    is_long: bool,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let metered = || {
        budget::run(u64::MAX, work)
            .map_err(|limit| value_error(format!("the exact arithmetic is too large: {limit}")))?
    };
    if is_long {
        elsewhere(py, metered)?
    } else {
        metered()
    }
}

fn signals() -> PyResult<()> {
    // A daemon thread may outlive the interpreter.
    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))
}

/// For a loop that runs without the GIL on borrowed arrays, and so cannot be left to another thread.
pub(crate) struct Pulse(Instant);

impl Pulse {
    pub(crate) fn new() -> Self {
        Self(Instant::now())
    }

    /// Runs the handlers of any signals, if it is time.
    pub(crate) fn beat(&mut self) -> PyResult<()> {
        if self.0.elapsed() > PATIENCE {
            signals()?;
            self.0 = Instant::now();
        }
        Ok(())
    }
}
