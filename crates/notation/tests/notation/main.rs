//! Tests of reading and printing.

mod reading;
mod refusing;
mod round_trip;
mod spliced;

use knotary_notation::{Names, Role};

const SYMBOLS: &str = "a b h t u v x uv f0 f_0 d_i h_i f_i d_{i+1} f_{i+1} Delta_i C_i0 theta alpha beta \
    eta alpha_i beta_i theta_star f_i' omega_0_bar S^{(2)} xi1_unit";

fn names() -> Names {
    let mut names = Names::new();
    for name in SYMBOLS.split_whitespace() {
        names.declare(name, Role::Symbol);
    }
    names.define([
        ("alias", "(rising)"),
        ("rising", "d_i >= 0"),
        ("q", "1 + theta"),
    ]);
    names
}
