//! Reproduces `liu-2016`.

mod shared;

fn main() -> std::process::ExitCode {
    shared::main("liu-2016")
}
