//! Claims as scripts for outside tools, for a second opinion.
//!
//! Of a file's own text only ids and names reach a script, and those are cut down to letters, digits
//! and a few marks, so no file can put code into one.

mod item;
mod smtlib;
mod sympy;

use rayon::prelude::*;

use crate::context::Context;
use crate::paper::Paper;
use crate::run::Options;
use item::items;

/// A tool to write a script for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// SMT-LIB 2, for Z3 or cvc5. It checks the prover, on formulas that knotary has derived.
    SmtLib,
    /// Python with SymPy. It derives each formula again from the file's definitions.
    SymPy,
}

impl Paper {
    /// A script that puts each claim and correction to another tool, beside knotary's verdict.
    pub fn export(&self, target: Target, options: &Options) -> String {
        crate::pool::install(|| {
            let context = Context::new(self, options.budget);
            let wanted = self
                .claims
                .iter()
                .filter(|claim| options.only.as_ref().is_none_or(|id| *id == claim.id));
            let claims: Vec<_> = wanted
                .flat_map(|claim| std::iter::once(claim).chain(&claim.corrections))
                .collect();
            let items: Vec<_> = claims
                .par_iter()
                .flat_map(|claim| items(&context, claim))
                .collect();
            match target {
                Target::SmtLib => smtlib::script(&context, &items),
                Target::SymPy => sympy::script(&context, &items),
            }
        })
    }
}
