//! Formulas in a paper's notation, cut and joined at random.

use knotary_notation::{Glossary, Kind};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const TEXTS: [&str; 10] = [
    r"S''(x_i^-) = \frac{d^2}{d\theta^2} p_{i-1}(1-t) + q(1/2)",
    r"\left.\frac{\partial F}{\partial x}\right|_{x=a} + dS/dx + S^{(2)}(x_i+0)",
    r"\sum_{k=0}^{3} \binom{3}{k} T_k(t) f_{i+k} + \prod_{j=0,j\ne 1}^2 j! \prod_{j=0}^1 t",
    r"\int_0^1 \frac{\tb\,d\theta}{2} + \lim_{t\to 0^+} \max_{0\le s\le 1} \av{s}{t} + q",
    r"\begin{cases} \Delta x & \text{if $t \le a$} \\ y^{(k)} & \text{otherwise} \end{cases}",
    r"0 < a, t < 1, {h_i \over 2} > Df(x_0) \quad \forall x\in[0,1]",
    r"Sqrt[2] Subscript[f, 1 + i] \[Theta] + 1/2 x[i] + D[x^3, {x, 2}]",
    "∑_(k=0)^3▒〖k^2 〗 + ∫_0^1▒〖x ⅆx〗 + {█(a&t<0@t&t≥0)┤ + (3¦2) + p_i^' (θ)",
    r"e^2x/2 + 1.5×10−3 + x^2_i h^a_i + (S(x) q)' + tan^2 x + |a|_(a=1)",
    r"\underset{t\in[0,1]}{\min} \left\{\begin{array}{ll} a & a>0 \end{array}\right., i=1,\dots,n",
];

fn glossary() -> Glossary {
    let mut glossary = Glossary::new();
    glossary.macros(r"\def\tb{(1-\theta)} \newcommand{\av}[2]{\frac{#2+#1}{2}}");
    glossary.index("i").unwrap();
    for key in [
        "a",
        "t",
        "x",
        "x_i",
        "f_i",
        r"\Delta x",
        "y^{(k)}",
        "Df(x_0)",
    ] {
        glossary.symbol(key).unwrap();
    }
    let definitions = "h_i = x_{i+1} - x_i; theta = (x - x_i)/h_i; p_i(theta) = theta^2 f_i; \
        S(x) = p_i(theta); F(x, s) = x s; q = 1 + t; T_0(t) = 1; T_k(t) = t T_{k-1}(t)";
    for (key, text) in definitions
        .split(';')
        .filter_map(|line| line.split_once('='))
    {
        glossary.define(key, text).unwrap();
    }
    glossary.assume("h_i > 0").unwrap();
    glossary
}

/// The start of one text, then a stretch of another, then the rest of the first or a little less.
fn spliced() -> impl Strategy<Value = String> {
    let text =
        || prop::sample::select(&TEXTS[..]).prop_map(|text| text.chars().collect::<Vec<_>>());
    (
        text(),
        text(),
        0..200_usize,
        0..200_usize,
        0..14_usize,
        0..8_usize,
    )
        .prop_map(|(mut host, guest, at, from, length, gone)| {
            let at = at % host.len();
            let stretch = guest.iter().skip(from % guest.len()).take(length);
            host.splice(at..host.len().min(at + gone), stretch.copied());
            host.into_iter().collect()
        })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_splice_gives_the_core_or_a_place(text in spliced()) {
        thread_local!(static GLOSSARY: std::cell::RefCell<Glossary> = glossary().into());
        let (read, mentions) = GLOSSARY.with_borrow_mut(|glossary| (glossary.expression(&text), glossary.mentions(&text)));
        let mut spans: Vec<_> = mentions.into_iter().map(|mention| mention.span).collect();
        match read {
            Err(error) => spans.push(error.span),
            Ok(read) => {
                read.value.visit(&mut |node| assert!(!matches!(node.kind, Kind::Written(..))));
                read.value.written().visit(&mut |node| spans.push(node.span.clone()));
                prop_assert!(read.value.to_mathml(&spans[..1]).starts_with("<math"));
                prop_assert!(!read.value.to_latex().is_empty());
            }
        }
        prop_assert!(spans.into_iter().all(|span| text.get(span).is_some()));
    }
}
