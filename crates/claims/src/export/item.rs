//! The claims and names that a script holds.

use knotary_engine::{Decision, Question, Verdict};

use crate::claim::Claim;
use crate::context::Context;
use crate::expand::Work;

/// A claim or one of its parts, with knotary's verdict.
pub(super) struct Item {
    pub label: String,
    /// `None` for what is not decided by the engine, such as an error constant.
    pub question: Option<Question>,
    pub decision: Decision,
}

impl Item {
    pub fn verdict(&self) -> &'static str {
        match self.decision.verdict {
            Verdict::Proved => "proved",
            Verdict::Refuted => "refuted",
            Verdict::Undecided => "undecided",
        }
    }
}

pub(super) fn items(context: &Context, claim: &Claim) -> Vec<Item> {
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
            Work::Ask(question) => Item {
                label,
                decision: context.engine.decide(&question, false),
                question: Some(context.engine.as_meant(&question).into_owned()),
            },
            Work::Done(decision) => Item {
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
pub(super) fn identifier(name: &str, number: usize) -> String {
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
