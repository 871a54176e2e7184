//! A claim file's scheme, for the spline library.

use crate::expand::Context;
use crate::paper::Paper;
use crate::engine::DEFAULT_BUDGET;

/// Why a claim file's scheme cannot be run, or a figure drawn. It names the file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
#[error("{file}: {cause}")]
pub struct SchemeError {
    file: String,
    cause: String,
}

impl Paper {
    /// Runs bounded exact work on a deep stack.
    pub(crate) fn compute<T: Send>(
        &self,
        work: impl FnOnce(&Context) -> Result<T, String> + Send,
    ) -> Result<T, SchemeError> {
        crate::pool::install(|| {
            let context = Context::new(self, DEFAULT_BUDGET);
            context
                .bounded(|| work(&context))
                .map_err(|cause| SchemeError {
                    file: self.name.clone(),
                    cause,
                })
        })
    }
}
