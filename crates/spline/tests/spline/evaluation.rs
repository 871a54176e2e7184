//! Derivatives, integrals, inverses, batches and saved curves.

use knotary_algebra::Rational;
use knotary_spline::{Curve, Error, Extrapolation, Fitter, Scheme, Shape};

use crate::{exact, numbers};

fn steps(scheme: Scheme) -> Curve {
    Fitter::new()
        .scheme(scheme)
        .fit_fractions(numbers("0 1 2.5 3 7"), numbers("0.1 0.4 30 30.0000001 31"))
        .unwrap()
        .curve
}

#[test]
fn derivatives_match_the_exact_curve() {
    for scheme in Scheme::BUILT_IN {
        let curve = steps(scheme.clone());
        let twin = Curve::<Rational>::from_json(&curve.to_json()).unwrap();
        for (x, order) in
            (0..=56).flat_map(|k| (0..4).map(move |order| (f64::from(k) / 8.0, order)))
        {
            let (value, truth) = (
                curve.derivative(x, order).unwrap(),
                twin.derivative(exact(x), order).unwrap().to_f64(),
            );
            assert!(
                (value - truth).abs() <= 1e-11 * truth.abs() + 1e-12,
                "{scheme}: {value} for {truth} at {x}, order {order}"
            );
        }
    }
}

#[test]
fn an_integral_matches_its_closed_form() {
    // With α = β = 1, f = 0, 0 and d = 1, −1 the piece is s t/(1 + γ s t).
    for gamma in [0.5, 40.0, 1e7] {
        let curve = Curve::new(
            Scheme::AbbasMonotone,
            vec![0.0, 1.0],
            vec![0.0, 0.0],
            vec![1.0, -1.0],
            &[vec![1.0, 1.0, gamma]],
        )
        .unwrap();
        let root = f64::sqrt(gamma * (gamma + 4.0));
        let truth = (1.0 - 4.0 / root * f64::asinh(gamma.sqrt() / 2.0)) / gamma;
        assert!(
            (curve.integral(0.0, 1.0).unwrap() / truth - 1.0).abs() < 1e-13,
            "{gamma}"
        );
        assert!(
            (curve.integral(1.0, 0.5).unwrap() / truth + 0.5).abs() < 1e-13,
            "{gamma}"
        );
    }
}

#[test]
fn the_inverse_undoes_the_curve() {
    let curve = steps(Scheme::default());
    assert_eq!(
        [0.1, 30.0, 30.0000001].map(|y| curve.inverse(y).unwrap()),
        [0.0, 2.5, 3.0]
    );
    for y in [0.2, 7.0, 30.00000005, 30.9] {
        assert!((curve.value(curve.inverse(y).unwrap()).unwrap() - y).abs() < 1e-13);
    }
    assert!(matches!(curve.inverse(32.0), Err(Error::Outside { .. })));
    let falling = Fitter::new()
        .fit(vec![-2.0, 2.0], vec![4.0, 0.0])
        .unwrap()
        .curve;
    assert!((falling.inverse(3.0).unwrap() + 1.0).abs() < 1e-15);
}

#[test]
fn outside_the_data_is_an_error_unless_asked() {
    let curve = Fitter::new()
        .fit(vec![1.0, 2.0, 3.0], vec![1.0, 4.0, 9.0])
        .unwrap()
        .curve;
    assert_eq!(
        curve.value(3.5).unwrap_err().to_string(),
        "3.5 is outside the data, which run from 1 to 3"
    );
    assert!(curve.values(&[f64::NAN; 64], &mut [0.0; 64]).is_err());
    assert_eq!(
        curve
            .clone()
            .with_extrapolation(Extrapolation::Constant)
            .value(5.0),
        Ok(9.0)
    );
    let line = curve.with_extrapolation(Extrapolation::Linear);
    assert_eq!(
        (line.value(0.0), line.value(4.0), line.integral(3.0, 4.0)),
        (Ok(-1.0), Ok(15.0), Ok(12.0))
    );
}

#[test]
fn batches_give_the_same_bits_with_and_without_a_table() {
    for count in [50, 70_000] {
        let x: Vec<f64> = (0..count)
            .map(|k| f64::from(k) + f64::from(k % 7) / 8.0)
            .collect();
        let y = x.iter().map(|x| x + (x * 0.9).sin()).collect();
        let curve = Fitter::new().fit(x, y).unwrap().curve;
        let sorted = (0..3000).map(|k| f64::from(k) / 256.0);
        let points: Vec<f64> = sorted
            .chain((0..3000).map(|k| f64::from(k) * 19.37 % f64::from(count - 1)))
            .collect();
        let mut values = vec![0.0; points.len()];
        curve.values(&points, &mut values).unwrap();
        assert!(
            points
                .iter()
                .zip(values)
                .all(|(x, y)| curve.value(*x).unwrap().to_bits() == y.to_bits())
        );
    }
}

#[test]
fn a_saved_curve_is_certified_again() {
    let saved = steps(Scheme::default()).to_json();
    assert_eq!(
        Curve::<f64>::from_json(&saved).unwrap().shapes(),
        [Shape::Positive, Shape::Increasing]
    );
    let error = |text: String| Curve::<f64>::from_json(&text).unwrap_err().to_string();
    assert!(
        error(saved.replace("\"increasing\"", "\"convex\"")).contains("is not convex on interval")
    );
    assert!(error(saved.replace("\"format\":1", "\"format\":2")).contains("has format 2"));
    assert!(error(saved.replace("\"straight\":[]", "\"straight\":[9]")).contains("does not have"));
    assert!(error(saved.replacen("\"zero\"", "\"left\"", 1)).contains("does not have"));
    assert!(error(saved[..40].into()).starts_with("not a saved curve"));
}

#[test]
fn a_saved_curve_keeps_its_extrapolation_and_its_unit() {
    let curve = steps(Scheme::default())
        .with_extrapolation(Extrapolation::Linear)
        .with_x_unit("metres");
    let loaded = Curve::<f64>::from_json(&curve.to_json()).unwrap();
    assert_eq!(
        (loaded.value(9.0).unwrap(), loaded.x_unit()),
        (curve.value(9.0).unwrap(), Some("metres"))
    );
}

#[test]
#[should_panic = "there is no interval 99"]
fn an_interval_that_does_not_exist_has_no_parameters() {
    steps(Scheme::default()).parameters(99);
}
