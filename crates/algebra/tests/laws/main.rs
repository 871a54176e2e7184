//! Seeded property tests of the algebra.

mod forms;
mod numbers;
mod polynomials;
mod roots;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2014),
        failure_persistence: None,
        ..Config::default()
    }
}
