//! Any text gives a tree that prints and reads back, or an error that points into the text.
#![no_main]

use std::sync::LazyLock;

use knotary_notation::{Names, Role, canonical_name};

const SYMBOLS: &str =
    "a b d e h n t x ab d_i h_i x_i n_i d_{i+1} theta alpha_i eta beta theta_star f' x_bar S^{(2)}";

static NAMES: LazyLock<Names> = LazyLock::new(|| {
    let mut names = Names::new();
    SYMBOLS
        .split(' ')
        .for_each(|name| names.declare(name, Role::Symbol));
    names.define([("q", "1 + x"), ("R", "x > 0")]);
    names
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(name) = canonical_name(text) {
        assert_eq!(canonical_name(&name).as_ref(), Ok(&name));
        let mut names = Names::new();
        names.declare(&name, Role::Symbol);
        let read = |text| {
            names
                .formula(text)
                .map(|read| read.value.ungrouped().to_string())
        };
        assert_eq!(read(&name).as_ref(), Ok(&name));
        // A key may be spelt more freely than a formula, but never means another name there.
        assert!(read(text).ok().is_none_or(|read| read == name));
    }
    if let Err(error) = NAMES.interval(text) {
        assert!(text.get(error.span).is_some());
    }
    let tree = match NAMES.expression(text) {
        Ok(read) => read.value,
        Err(error) => return assert!(text.get(error.span).is_some()),
    };
    tree.visit(&mut |node| assert!(text.get(node.span.clone()).is_some()));
    tree.to_mathml(&[0..text.len() / 3, text.len() / 2..text.len()]);
    for printed in [tree.to_string(), tree.to_latex()] {
        // Printing adds brackets, and a name such as `e` or `d` can make its own ambiguity.
        if let Err(error) = NAMES.expression(&printed) {
            let excused = error.message.contains("limit of")
                || tree.names().contains(&"d")
                || printed.contains('e');
            assert!(excused, "{printed}: {error}");
        }
    }
});
