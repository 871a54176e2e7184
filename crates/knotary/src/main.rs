//! The `knotary` command.

fn main() -> std::process::ExitCode {
    knotary::run(std::env::args_os())
}
