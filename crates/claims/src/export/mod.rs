//! Claims as scripts for outside tools, for a second opinion.
//!
//! Of a file's own text only ids and names reach a script, and those are cut down to letters, digits
//! and a few marks, so no file can put code into one.

mod smtlib;
mod sympy;

use rayon::prelude::*;

use crate::claim::Claim;
use crate::engine::{Decision, Question, Verdict};
use crate::expand::{Context, Task};
use crate::paper::Paper;
use crate::run::Options;

/// A tool to write a script for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// SMT-LIB 2, for Z3 or cvc5. It checks the prover, on formulas that knotary has derived.
    SmtLib,
    /// Python with SymPy. It derives each formula again from the file's definitions.
    SymPy,
}

/// A claim or one of its parts, with knotary's verdict.
struct Item {
    label: String,
    /// `None` for what is not decided by the engine, such as an error constant.
    question: Option<Question>,
    decision: Decision,
}

impl Item {
    fn verdict(&self) -> &'static str {
        match self.decision.verdict {
            Verdict::Proved => "proved",
            Verdict::Refuted => "refuted",
            Verdict::Undecided => "undecided",
        }
    }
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

fn items(context: &Context, claim: &Claim) -> Vec<Item> {
    let id = harmless(&claim.id, "-./");
    let jobs = match context.expand(claim) {
        Ok(jobs) => jobs,
        Err(why) => {
            return vec![Item {
                label: id,
                question: None,
                decision: Decision::new(Verdict::Undecided, why),
            }];
        }
    };
    let item = |job: crate::expand::Job| {
        let label = if job.label.is_empty() {
            id.clone()
        } else {
            format!("{id}:{}", job.number)
        };
        match job.task {
            Task::Ask(question) => Item {
                label,
                decision: context.engine.decide(&question, false),
                question: Some(question),
            },
            Task::Done(decision) => Item {
                label,
                question: None,
                decision,
            },
        }
    };
    jobs.into_iter().map(item).collect()
}

/// The text with `_` for everything but ASCII letters, digits and `marks`.
fn harmless(text: &str, marks: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_ascii_alphanumeric() || marks.contains(c) {
                c
            } else {
                '_'
            }
        })
        .collect()
}

/// An identifier that recalls a name. Its number keeps it apart from all others and from keywords.
fn identifier(name: &str, number: usize) -> String {
    let plain = harmless(
        &name
            .replace('+', "p")
            .replace('-', "m")
            .replace(['{', '}'], ""),
        "",
    );
    let start = if plain.starts_with(|c: char| c.is_ascii_alphabetic()) {
        ""
    } else {
        "v"
    };
    format!("{start}{plain}_{number}")
}
