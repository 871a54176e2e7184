//! Reproduces `abbas-2012-monotone`.

mod shared;

fn main() -> std::process::ExitCode {
    shared::main("abbas-2012-monotone")
}
