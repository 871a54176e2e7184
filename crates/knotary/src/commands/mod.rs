//! The commands, one to a file. Each has `Args`, whose comments are its help, and `run`.

mod completions;

use crate::Status;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn run(self) -> miette::Result<Status> {
        match self {
            Self::Completions(args) => completions::run(&args),
        }
    }
}
