//! Reproduces `karim-2014`.

mod shared;

fn main() -> std::process::ExitCode {
    shared::main("karim-2014")
}
