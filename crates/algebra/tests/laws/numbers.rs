use knotary_algebra::{Int, Interval, Rational};
use proptest::prelude::*;

/// Integers of up to six words, often at the edge of one.
fn int() -> impl Strategy<Value = Int> {
    let word = prop_oneof![any::<i64>(), -3..4i64, Just(i64::MIN), Just(i64::MAX)];
    prop::collection::vec(word, 1..7).prop_map(|words| {
        words
            .into_iter()
            .fold(Int::ZERO, |n, w| n.shl(64) + Int::from(w))
    })
}

fn rational() -> impl Strategy<Value = Rational> {
    (int(), int()).prop_map(|(n, d)| Rational::new(n, d.abs() + Int::ONE))
}

fn exact(text: &str) -> Rational {
    text.parse().unwrap()
}

proptest! {
    #![proptest_config(crate::seeded(256))]

    #[test]
    fn gcd_agrees_with_euclid(a in int(), b in int(), c in int()) {
        let (a, b) = (a * &c, b * c);
        let (mut x, mut y) = (a.abs(), b.abs());
        while !y.is_zero() {
            (x, y) = (y.clone(), x % y);
        }
        prop_assert_eq!(a.gcd(&b), x);
    }

    #[test]
    fn rationals_form_an_ordered_field(a in rational(), b in rational(), c in rational()) {
        prop_assert_eq!(&a * (&b + &c), &a * &b + &a * &c);
        prop_assert_eq!((&a + &b) - &b, a.clone());
        prop_assert_eq!(a.cmp(&b), (&a - &b).sign());
        if !b.is_zero() {
            prop_assert_eq!(&a / &b * &b, a.clone());
        }
        prop_assert_eq!(exact(&a.to_string()), a);
    }

    #[test]
    fn rounding_agrees_with_the_hardware(a in prop::num::f64::NORMAL | prop::num::f64::SUBNORMAL,
                                         b in prop::num::f64::NORMAL) {
        let (x, y) = (Rational::from_f64(a).unwrap(), Rational::from_f64(b).unwrap());
        prop_assert_eq!(x.to_f64(), a);
        prop_assert_eq!((&x * &y).to_f64(), a * b);
        prop_assert_eq!((&x / &y).to_f64(), a / b);
        prop_assert_eq!(x.to_decimal(17).parse::<f64>().unwrap(), a);
    }

    #[test]
    fn nothing_simpler_lies_between(n in -200..200i64, d in 1..50i64, gap in 1..400i64) {
        let lower = Rational::ratio(n, d);
        let upper = &lower + Rational::ratio(1, gap);
        let found = Rational::simplest_between(Some(&lower), Some(&upper));
        prop_assert!(lower < found && found < upper);
        for q in 1..found.denom().to_i64().unwrap() {
            let next = Rational::new((&lower * Rational::from(q)).floor() + Int::ONE, q.into());
            prop_assert!(next >= upper);
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(24))]

    #[test]
    fn enclosures_are_true_and_tight(n in -3000..3000i64) {
        let (x, float) = (Interval::from(Rational::ratio(n, 100)), n as f64 / 100.0);
        let (exp, sin, cos) = (x.exp(100).unwrap(), x.sin(100).unwrap(), x.cos(100).unwrap());
        let cases = [(&exp, float.exp()), (&sin, float.sin()), (&cos, float.cos()),
                     (&x.atan(100).unwrap(), float.atan()), (&x.root(3, 100).unwrap(), float.cbrt())];
        for (enclosure, expected) in cases {
            // Rounding the argument to f64 moves exp by up to 30 units in the last place.
            let size = expected.abs().max(1.0);
            prop_assert!((enclosure.midpoint().to_f64() - expected).abs() < 1e-14 * size);
            prop_assert!(enclosure.width().to_f64() < 1e-29 * size);
        }
        for one in [sin.pow(2) + cos.pow(2), exp * (-x).exp(100).unwrap()] {
            prop_assert!(*one.lower() <= Rational::ONE && Rational::ONE <= *one.upper());
        }
    }
}

#[test]
fn pi_has_its_published_digits() {
    let pi = Interval::pi(200).unwrap();
    assert!(exact("3.14159265358979323846264338327950288419716939937510") < *pi.lower());
    assert!(*pi.upper() < exact("3.14159265358979323846264338327950288419716939937511"));
}

#[test]
fn decimals_keep_the_zeros_that_count() {
    let cases = [
        ("1/4", "0.25"),
        ("-2/3", "-0.6667"),
        ("0.99999", "1.000"),
        ("12000", "12000"),
        ("123456.7", "1.235e5"),
        ("1e-30", "1e-30"),
        ("0.064001", "0.06400"),
    ];
    for (value, expected) in cases {
        assert_eq!(exact(value).to_decimal(4), expected);
    }
    for bad in ["", ".", "1e", "--1", "1/0", "1e999999999", "1_0", "NaN"] {
        assert!(bad.parse::<Rational>().is_err(), "{bad}");
    }
}
