//! Claim files, from their bytes to their verdicts.

mod faults;
mod forms;
mod loading;
mod notation;
mod papers;
mod planted;
mod repairs;

use knotary_claims::{Options, Outcome, Paper};

fn load(text: &str) -> Paper {
    Paper::load("test.toml", text.as_bytes()).unwrap_or_else(|error| panic!("{error}"))
}

fn check(paper: &Paper) -> Vec<Outcome> {
    let mut options = Options::default();
    (options.repairs, options.float) = (false, false);
    paper.check(&options)
}
