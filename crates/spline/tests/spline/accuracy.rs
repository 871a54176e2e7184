//! Orders and error constants.

use knotary_algebra::Rational;
use knotary_spline::{Accuracy, Scheme};

use crate::{number, numbers};

fn analysis(scheme: Scheme, parameters: &str) -> Accuracy {
    Accuracy::new(&scheme, &numbers(parameters)).unwrap()
}

#[test]
fn true_orders() {
    let cases = [
        (Scheme::AbbasMonotone, "1 1 0", 4),
        (Scheme::AbbasMonotone, "1 2 0", 3),
        (Scheme::AbbasMonotone, "1 1 1", 2),
        (Scheme::Karim, "2 1 1", 2),
        (Scheme::Edeo, "1 3", 3),
        (Scheme::AbbasConvex, "1 1 4", 2),
        (Scheme::AbbasConvex, "1 2 3", 1),
        (Scheme::Liu, "1", 2),
        (Scheme::Liu, "2", 1),
    ];
    for (scheme, parameters, order) in cases {
        assert_eq!(
            analysis(scheme.clone(), parameters).order(),
            order,
            "{scheme} {parameters}"
        );
    }
    let half_of_square = analysis(Scheme::AbbasMonotone, "1 1 1").defect(2);
    assert_eq!(
        half_of_square.evaluate(&|_| number("1/2")),
        Some(number("-1/40"))
    );
}

#[test]
fn hermite_constants_are_the_classical_ones() {
    let (hermite, tolerance) = (analysis(Scheme::Hermite, ""), number("1e-25"));
    for (n, constant) in [(2, "1/16"), (3, "1/96"), (4, "1/384")] {
        let found = hermite.constant(n, &tolerance).unwrap();
        assert!(
            *found.lower() <= number(constant)
                && number(constant) <= *found.upper()
                && found.width() <= tolerance,
            "{n}"
        );
    }
}

#[test]
fn constants_under_tension() {
    for (parameters, constant) in [
        ("2.5 2.5 1", 0.0135694),
        ("1 0.1 1000", 0.0640605),
        ("1 1 10000", 0.0641238),
    ] {
        let found = analysis(Scheme::AbbasMonotone, parameters)
            .constant(3, &number("1e-8"))
            .unwrap();
        assert!(
            (found.midpoint().to_f64() - constant).abs() < 1e-7,
            "{parameters}: {found:?}"
        );
    }
}

/// A midpoint sum over the kernel's formulas, which shares nothing with the enclosure's search.
#[test]
fn constants_match_a_plain_sum_over_the_kernel() {
    for (scheme, parameters, n) in [
        (Scheme::Liu, "2", 1),
        (Scheme::Liu, "1", 2),
        (Scheme::Edeo, "1 4", 3),
    ] {
        let accuracy = analysis(scheme, parameters);
        let kernel = accuracy.kernel(n).unwrap();
        let integral = |theta: i64| {
            let cell = |k: i64| {
                let at = |var| {
                    if var == Accuracy::THETA {
                        Rational::ratio(theta, 40)
                    } else {
                        Rational::ratio(2 * k + 1, 80)
                    }
                };
                kernel[usize::from(k >= theta) + usize::from(k >= 40)]
                    .evaluate(&at)
                    .unwrap()
                    .to_f64()
                    .abs()
                    / 40.0
            };
            (0..40 * (kernel.len() as i64 - 1)).map(cell).sum::<f64>()
        };
        let sampled = (1..40).map(integral).fold(0.0, f64::max);
        let found = accuracy
            .constant(n, &number("1e-6"))
            .unwrap()
            .midpoint()
            .to_f64();
        assert!(
            (sampled / found - 1.0).abs() < 5e-3,
            "{sampled} against {found}"
        );
    }
}
