use std::cmp::Ordering;

use knotary_algebra::{Algebraic, Point, Poly, Rational, UPoly, Var};
use proptest::prelude::*;

const X: Var = Var(0);
const Y: Var = Var(1);

fn linear(var: Var, root: &Rational) -> Poly {
    Poly::var(var).scale(root.denom()) - Poly::from(root.numer().clone())
}

fn roots(poly: &Poly) -> Vec<Algebraic> {
    UPoly::from_poly(poly, X).unwrap().real_roots()
}

proptest! {
    #![proptest_config(crate::seeded(64))]

    #[test]
    fn planted_roots_are_found(planted in prop::collection::vec((-30..30i64, 1..9i64, 1..3u32), 1..4),
                               gap in 1..30i32, square in 2..50i64) {
        let mut poly = (Poly::var(X).pow(2) - Poly::from(square)) * (Poly::var(X).pow(2) + Poly::from(1));
        let mut expected = roots(&(Poly::var(X).pow(2) - Poly::from(square)));
        for (n, d, power) in planted {
            for root in [Rational::ratio(n, d), Rational::ratio(n, d) + Rational::from(10).pow(-gap)] {
                poly = poly * linear(X, &root).pow(power);
                expected.push(root.into());
            }
        }
        expected.sort();
        expected.dedup();
        let found = roots(&poly);
        prop_assert_eq!(&found, &expected);
        for (a, b) in found.iter().zip(&expected) {
            prop_assert_eq!(a.as_rational(), b.as_rational());
        }
        let root = roots(&(Poly::var(X).pow(2) - Poly::from(square))).pop().unwrap();
        prop_assert_eq!(root.to_f64(), (square as f64).sqrt());
    }

    #[test]
    fn roots_over_a_root_are_found(shifts in prop::collection::btree_set(-6..6i64, 1..4), n in 2..20i64) {
        let (x, y) = (Poly::var(X), Poly::var(Y));
        let mut point = Point::default();
        let cube_root = point.roots(&(x.pow(3) - Poly::from(n)), X).unwrap().remove(0);
        point.push(X, cube_root);
        // The last factor repeats the first root, but only at this point.
        let factor = |k: &i64| &y - &x - Poly::from(*k);
        let twin = factor(shifts.first().unwrap()) + x.pow(3) - Poly::from(n);
        let poly = shifts.iter().fold(twin, |p, k| p * factor(k));
        let found = point.roots(&poly, Y).unwrap();
        prop_assert_eq!(found.len(), shifts.len());
        for (root, k) in found.into_iter().zip(&shifts) {
            point.push(Y, root);
            for other in &shifts {
                prop_assert_eq!(point.sign(&factor(other)), k.cmp(other));
            }
            let plain = point.algebraic(Y).unwrap().to_f64();
            prop_assert!((plain - (n as f64).cbrt() - *k as f64).abs() < 1e-14);
            point.pop();
        }
    }
}

#[test]
fn a_tiny_difference_keeps_its_sign() {
    let x = Poly::var(X);
    let root = roots(&(x.pow(2) - Poly::from(2))).pop().unwrap();
    let near = (x.pow(2) - Poly::from(2)) * Poly::from(10).pow(60) * &x + Poly::from(1);
    assert_eq!(
        root.sign_of(&UPoly::from_poly(&near, X).unwrap()),
        Ordering::Greater
    );
    assert!(*roots(&near).last().unwrap() < root);
}
