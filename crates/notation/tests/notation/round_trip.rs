use knotary_notation::{Expr, Function, Kind, Relation};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{SYMBOLS, names};

const PRIME: u64 = 4_294_967_291;

fn power(base: u64, exponent: u64) -> u64 {
    (0..32).rev().fold(1, |r, bit| {
        r * r % PRIME * if exponent >> bit & 1 == 1 { base } else { 1 } % PRIME
    })
}

fn hash(text: &str) -> u64 {
    text.bytes()
        .fold(7, |sum, byte| (sum * 1_000_003 + u64::from(byte)) % PRIME)
}

/// A value that only brackets and the grouping of sums and products leave unchanged.
fn fingerprint(expr: &Expr) -> u64 {
    let parts: Vec<u64> = expr.children().into_iter().map(fingerprint).collect();
    let label = match &expr.kind {
        Kind::Group(_) => return parts[0],
        Kind::Sum(terms) => {
            return terms.iter().zip(parts).fold(0, |sum, ((minus, _), x)| {
                (sum + if *minus { PRIME - x } else { x }) % PRIME
            });
        }
        Kind::Product(factors) => {
            let factor = |divides: bool, x| if divides { power(x, PRIME - 2) } else { x };
            return factors.iter().zip(parts).fold(1, |all, ((divides, _), x)| {
                all * factor(*divides, x) % PRIME
            });
        }
        Kind::Number(one) if one == "1" => return 1,
        Kind::Number(text) | Kind::Name(text) => text.clone(),
        Kind::Call(function, _) => function.name().to_owned(),
        Kind::Compare(_, rest) => rest.iter().map(|(relation, _)| relation.sign()).collect(),
        other => format!("{:?}", std::mem::discriminant(other)),
    };
    hash(&format!("{label}{parts:?}"))
}

fn formula() -> impl Strategy<Value = Expr> + Clone {
    let leaf = prop_oneof![
        prop::sample::select(vec!["1", "2", "23", "0.50"])
            .prop_map(|digits| Kind::Number(digits.to_owned())),
        prop::sample::select(SYMBOLS.split_whitespace().collect::<Vec<_>>())
            .prop_map(|name| Kind::Name(name.to_owned())),
        Just(Kind::Pi),
    ];
    leaf.prop_map(Expr::from).prop_recursive(5, 40, 4, |inner| {
        let signed = prop::collection::vec((any::<bool>(), inner.clone()), 1..4);
        let functions = vec![
            Function::Sqrt,
            Function::Cbrt,
            Function::Abs,
            Function::Sin,
            Function::Atan,
        ];
        prop_oneof![
            signed.clone().prop_map(Kind::Sum),
            signed.prop_map(Kind::Product),
            inner.clone().prop_map(|x| Kind::Group(x.into())),
            (inner.clone(), inner.clone()).prop_map(|(x, y)| Kind::Power(x.into(), y.into())),
            (prop::sample::select(functions), inner.clone())
                .prop_map(|(f, x)| Kind::Call(f, vec![x])),
            prop::collection::vec(inner.clone(), 1..3)
                .prop_map(|list| Kind::Call(Function::Max, list)),
            inner.prop_map(|x| Kind::Call(Function::Diff, vec![x, Expr::name("theta")])),
        ]
        .prop_map(Expr::from)
    })
}

fn relation() -> impl Strategy<Value = Expr> {
    let sign = prop::sample::select(vec![
        Relation::Less,
        Relation::GreaterOrEqual,
        Relation::NotEqual,
    ]);
    let chain = (formula(), prop::collection::vec((sign, formula()), 1..3));
    chain
        .prop_map(|(first, rest)| Expr::from(Kind::Compare(first.into(), rest)))
        .prop_recursive(3, 8, 2, |inner| {
            (0..6, inner.clone(), inner).prop_map(|(kind, a, b)| {
                Expr::from(match kind {
                    0 => Kind::Not(a.into()),
                    1 => Kind::And(vec![a, b]),
                    2 => Kind::Or(vec![a, b]),
                    3 => Kind::Implies(a.into(), b.into()),
                    4 => Kind::Iff(a.into(), b.into()),
                    _ => Kind::Call(Function::Exists, vec![Expr::name("x"), a]),
                })
            })
        })
}

const PIECES: &str = r"\frac \sqrt \left \right \theta \bar \text \max \sin \\ { } { } ( ) [ ] | ^ ^ _ _ ' * / - + , . < ∈ 2 23 e h i d θ ² ᵢ ½ √ −";

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn what_is_printed_reads_back(tree in prop_oneof![formula(), relation()]) {
        for text in [tree.to_string(), tree.to_latex()] {
            let read = names().expression(&text).map(|read| fingerprint(&read.value));
            prop_assert_eq!(read, Ok(fingerprint(&tree)), "{}", text);
        }
    }

    #[test]
    fn any_text_gives_a_tree_or_a_place(pieces in prop::collection::vec(prop::sample::select(PIECES.split(' ').collect::<Vec<_>>()), 0..9)) {
        let text = pieces.concat();
        match names().expression(&text) {
            Ok(read) => read.value.visit(&mut |node| assert!(text.get(node.span.clone()).is_some())),
            Err(error) => prop_assert!(text.get(error.span).is_some()),
        }
    }
}

#[test]
fn mathml_marks_a_change_and_escapes_signs() {
    let source = "a - 2*h < b";
    let markup = names()
        .relation(source)
        .unwrap()
        .value
        .to_mathml(&[2..3, 6..7]);
    assert!(
        markup.contains(r#"class="changed">−</mo><mn>2</mn><mrow class="changed"><mi>h</mi>"#),
        "{markup}"
    );
    assert!(markup.contains("&lt;"));
}
