//! The commands, one to a file. Each has `Args`, whose comments are its help, and `run`.

mod accuracy;
mod check;
mod completions;
mod condition;
mod control;
mod derive;
mod draft;
mod eval;
mod explain;
mod export;
mod fit;
mod new;
mod report;
mod reproduce;

use crate::Status;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Check(check::Args),
    Explain(explain::Args),
    Report(report::Args),
    Reproduce(reproduce::Args),
    Draft(draft::Args),
    New(new::Args),
    Derive(derive::Args),
    Condition(condition::Args),
    Export(export::Args),
    Fit(Box<fit::Args>),
    Eval(eval::Args),
    Control(control::Args),
    Accuracy(accuracy::Args),
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn run(self) -> miette::Result<Status> {
        match self {
            Self::Check(args) => check::run(&args),
            Self::Explain(args) => explain::run(&args),
            Self::Report(args) => report::run(&args),
            Self::Reproduce(args) => reproduce::run(&args),
            Self::Draft(args) => draft::run(&args),
            Self::New(args) => new::run(&args),
            Self::Derive(args) => derive::run(&args),
            Self::Condition(args) => condition::run(&args),
            Self::Export(args) => export::run(&args),
            Self::Fit(args) => fit::run(&args),
            Self::Eval(args) => eval::run(&args),
            Self::Control(args) => control::run(&args),
            Self::Accuracy(args) => accuracy::run(&args),
            Self::Completions(args) => completions::run(&args),
        }
    }
}
