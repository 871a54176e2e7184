//! Any macros, definitions and formula resolve into the core, or give an error that points into a text.
//!
//! The last line is the formula. Before it, a line `key := text` defines, a line that starts with
//! `\def` or `\newcommand` makes macros, and any other is a standing assumption.
#![no_main]

use std::collections::HashSet;

use knotary_notation::{Expr, Glossary, Kind};

const SYMBOLS: [&str; 10] = [
    "a",
    "d",
    "t",
    "x",
    "x_i",
    "f_i",
    "A_0",
    r"\Delta x",
    "y^{(k)}",
    "Df(x_0)",
];
const DEFINITIONS: [(&str, &str); 8] = [
    ("h_i", "x_{i+1} - x_i"),
    ("theta", "(x - x_i)/h_i"),
    ("p_i(theta)", "f_i + theta^2 f_{i+1}"),
    ("S(x)", "p_i(theta)"),
    ("F(x, s)", "x s"),
    ("q", "1 + t"),
    ("T_0(t)", "1"),
    ("T_k(t)", "t T_{k-1}(t)"),
];

fn assert_is_core(glossary: &Glossary, tree: &Expr) {
    let symbols = glossary.symbols().map(|(name, _)| name);
    let known: HashSet<&str> = symbols
        .chain(glossary.definitions().map(|(name, _)| name))
        .collect();
    for tree in glossary.definitions().map(|(_, tree)| tree).chain([tree]) {
        tree.visit(&mut |node| match &node.kind {
            Kind::Name(name) => assert!(known.contains(name.as_str()), "{name}"),
            kind => assert!(!matches!(kind, Kind::Written(..)), "{node}"),
        });
    }
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let mut glossary = Glossary::new();
    glossary.macros(r"\def\tb{(1-\theta)} \newcommand{\av}[2]{\frac{#2+#1}{2}}");
    glossary.index("i").unwrap();
    for key in SYMBOLS {
        glossary.symbol(key).unwrap();
    }
    for (key, text) in DEFINITIONS {
        glossary.define(key, text).unwrap();
    }
    let (head, text) = input.rsplit_once('\n').unwrap_or(("", input));
    let (mut defined, mut assumed) = (Vec::new(), vec!["h_i > 0"]);
    for line in head.lines() {
        if line.starts_with(r"\def") || line.starts_with(r"\newcommand") {
            assert!(
                glossary
                    .macros(line)
                    .into_iter()
                    .all(|warning| line.get(warning.span).is_some())
            );
        } else if let Some((key, text)) = line.split_once(":=") {
            defined.extend(glossary.define(key, text));
        } else {
            assumed.push(line);
        }
    }
    for name in defined {
        drop(glossary.definition(&name));
    }
    for line in assumed {
        drop(glossary.assume(line));
    }
    assert!(
        glossary
            .mentions(text)
            .into_iter()
            .all(|mention| text.get(mention.span).is_some())
    );
    let read = match glossary.expression(text) {
        Ok(read) => read,
        Err(error) => return assert!(text.get(error.span).is_some()),
    };
    assert!(
        read.warnings
            .into_iter()
            .all(|warning| text.get(warning.span).is_some())
    );
    read.value
        .written()
        .visit(&mut |node| assert!(text.get(node.span.clone()).is_some()));
    read.value
        .to_mathml(&[0..text.len() / 3, text.len() / 2..text.len()]);
    read.value.to_latex();
    glossary.standing(&[&read.value]);
    assert_is_core(&glossary, &read.value);
    glossary.suppose(&read.doubts, &[]);
    if let Ok(other) = glossary.expression(text) {
        assert_is_core(&glossary, &other.value);
    }
});
