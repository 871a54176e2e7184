use knotary_algebra::budget::{self, Exhausted};
use knotary_algebra::{Monomial, Poly, RatFunc, Rational, Var};
use proptest::prelude::*;

const X: Var = Var(0);

fn poly() -> impl Strategy<Value = Poly> {
    let term = ([0..3u32, 0..3, 0..2], -5..6i64).prop_map(|(powers, c)| {
        let each = (0..).zip(powers).map(|(v, k)| Monomial::power(Var(v), k));
        (each.fold(Monomial::default(), |m, n| m.times(&n)), c.into())
    });
    prop::collection::vec(term, 1..5).prop_map(Poly::from_terms)
}

fn non_zero() -> impl Strategy<Value = Poly> {
    poly().prop_filter("zero", |p| !p.is_zero())
}

fn function() -> impl Strategy<Value = RatFunc> {
    (poly(), non_zero()).prop_map(|(p, q)| RatFunc::from(p) / RatFunc::from(q))
}

fn point(var: Var) -> Rational {
    Rational::ratio(17 + 29 * i64::from(var.0), 101)
}

proptest! {
    #![proptest_config(crate::seeded(128))]

    #[test]
    fn polynomials_form_a_ring(a in poly(), b in non_zero(), c in poly()) {
        prop_assert_eq!(&a * (&b + &c), &a * &b + &a * &c);
        prop_assert_eq!((&a * &b) * &c, &a * (&c * &b));
        prop_assert_eq!((&a * &b).divide(&b), Some(a.clone()));
        prop_assert_eq!((&a * &b).evaluate(&point), a.evaluate(&point) * b.evaluate(&point));
    }

    #[test]
    fn gcd_finds_a_planted_factor(a in non_zero(), b in non_zero(), c in non_zero()) {
        let (a, b) = (a * &c, b * &c);
        let gcd = a.gcd(&b);
        prop_assert!(gcd.divide(&c).is_some());
        prop_assert!(a.divide(&gcd).unwrap().gcd(&b.divide(&gcd).unwrap()).is_one());
    }

    #[test]
    fn factors_multiply_back(a in non_zero(), b in non_zero(), c in non_zero()) {
        let product = a * b.pow(2) * c;
        let (content, factors) = product.factor();
        prop_assert_eq!(Poly::product(&factors).scale(&content), product);
        for (k, (f, _)) in factors.iter().enumerate() {
            prop_assert!(f.vars().iter().all(|&v| f.gcd(&f.derivative(v)).is_constant()));
            prop_assert!(factors[..k].iter().all(|g| f.gcd(&g.0).is_one()));
        }
    }

    #[test]
    fn a_resultant_is_the_product_over_the_roots(f in non_zero(), r in prop::collection::vec(-4..5i64, 1..5)) {
        prop_assume!(f.contains(X));
        let roots: Vec<_> = r.iter().map(|&r| Poly::from(r) + Poly::var(Var(1))).collect();
        let monic = roots.iter().fold(Poly::from(1), |p, r| p * (Poly::var(X) - r));
        let product = roots.iter().fold(Poly::from(1), |p, r| p * f.substitute(X, r, &1.into()));
        let resultant = monic.resultant(&f, X);
        prop_assert!(resultant == product || resultant == -product);
    }

    #[test]
    fn rational_functions_form_a_field(a in function(), b in function(), c in function()) {
        prop_assert_eq!(&a * (&b + &c), &a * &b + &a * &c);
        prop_assert_eq!((&a + &b) - &b, a.clone());
        if !b.is_zero() {
            prop_assert_eq!(&a / &b * &b, a);
        }
    }

    #[test]
    fn derivatives_obey_the_product_and_chain_rules(a in function(), b in function()) {
        prop_assert_eq!((&a * &b).derivative(X), a.derivative(X) * &b + &a * b.derivative(X));
        if let Some(composed) = a.substitute(X, &b) {
            let outer = a.derivative(X).substitute(X, &b).unwrap();
            prop_assert_eq!(composed.derivative(X), outer * b.derivative(X));
        }
    }

    #[test]
    fn integrals_and_bernstein_coefficients_invert(p in poly(), n in 2..6u32) {
        let (f, x) = (RatFunc::from(p) / RatFunc::var(Var(1)), RatFunc::var(X));
        prop_assert_eq!(f.integral(X).unwrap().derivative(X), f.clone());
        let term = |k| f.bernstein(X, n, k).unwrap() * x.pow(k) * (RatFunc::from(1) - &x).pow(n - k);
        prop_assert_eq!(RatFunc::sum(&(0..=n).map(term).collect::<Vec<_>>()), f);
    }

    #[test]
    fn exact_values_agree_with_f64(p in poly()) {
        let term = |(m, c): &(Monomial, knotary_algebra::Int)| {
            m.powers().fold(c.to_i64().unwrap() as f64, |t, (v, k)| t * point(v).to_f64().powi(k as i32))
        };
        // At most four terms, each below 5 and a few roundings deep.
        prop_assert!((p.terms().iter().map(term).sum::<f64>() - p.evaluate(&point).to_f64()).abs() < 1e-14);
    }
}

#[test]
fn limits_stop_the_work_and_name_themselves() {
    let x = Poly::var(X) + Poly::from(1);
    assert_eq!(budget::run(1000, || x.pow(500)), Err(Exhausted::Steps));
    assert_eq!(
        budget::run(1000, || x.pow(1_000_000)),
        Err(Exhausted::Degree)
    );
    assert_eq!(
        budget::run(1000, || Poly::from(9).pow(387_420_489)),
        Err(Exhausted::Digits)
    );
}
