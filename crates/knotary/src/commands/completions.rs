//! `knotary completions`.

use clap::CommandFactory;

use crate::{Cli, Status, output};

/// Print a script that completes knotary's commands in a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  knotary completions bash > ~/.local/share/bash-completion/completions/knotary
  knotary completions fish > ~/.config/fish/completions/knotary.fish")]
pub(crate) struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub(crate) fn run(args: &Args) -> miette::Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "knotary", &mut script);
    output::to_stdout(|out| out.write_all(&script))?;
    Ok(Status::Success)
}
