//! The engine, from claim files to verdicts.

mod conditions;
mod derive;
mod export;
mod faults;
mod known;
mod layout;
mod limits;
mod other_variables;
mod planted;
mod schemes;

use knotary_claims::{Options, Outcome, Paper};

fn load(text: &str) -> Paper {
    Paper::load("test.toml", text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn built_in(name: &str) -> Paper {
    load(knotary_papers::find(name).unwrap())
}

/// A file over real x, y and z, positive a, and t in [0, 1].
fn file(rest: &str) -> Paper {
    let symbols = "x = 'real'\ny = 'real'\nz = 'real'\na = '(0, inf)'\nt = '[0, 1]'";
    load(&format!(
        "format = 1\ntitle = 'Test'\n[symbols]\n{symbols}\n{rest}"
    ))
}

fn without_repairs() -> Options {
    let mut options = Options::default();
    options.repairs = false;
    options
}

fn outcome(claim: &str) -> Outcome {
    file(&format!("[[claim]]\nid = 'c'\n{claim}"))
        .check(&without_repairs())
        .remove(0)
}
