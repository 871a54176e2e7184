//! Reproduces `edeo-2015`.

mod shared;

fn main() -> std::process::ExitCode {
    shared::main("edeo-2015")
}
