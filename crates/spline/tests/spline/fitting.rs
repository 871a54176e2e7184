//! Fits to data of the kinds that trip interpolation libraries.

use knotary_algebra::Rational;
use knotary_spline::{
    Cause, Curve, Ends, Error, Fit, Fitter, Rule, Scheme, Shape, Smoothness, slopes,
};

use crate::wild::audit;
use crate::{number, numbers};

fn fit_with(fitter: Fitter, x: &str, y: &str) -> Fit {
    let fit = fitter.fit_fractions(numbers(x), numbers(y)).unwrap();
    audit(&fit);
    fit
}

fn fit(x: &str, y: &str) -> Fit {
    fit_with(Fitter::new(), x, y)
}

fn joints(fit: &Fit) -> Vec<(usize, Smoothness, Cause)> {
    fit.joints
        .iter()
        .map(|joint| (joint.knot, joint.smoothness, joint.cause))
        .collect()
}

fn largest_error(f: fn(f64) -> f64, from: f64, to: f64, intervals: i32) -> f64 {
    let grid = |n: i32| (0..=n).map(move |k| from + (to - from) * f64::from(k) / f64::from(n));
    let curve = Fitter::new()
        .fit(grid(intervals).collect(), grid(intervals).map(f).collect())
        .unwrap()
        .curve;
    grid(50 * intervals)
        .map(|x| (curve.value(x).unwrap() - f(x)).abs())
        .fold(0.0, f64::max)
}

#[test]
fn smooth_data_get_fourth_order() {
    let error = largest_error(f64::exp, -1.5, 1.5, 40);
    assert!(error < 7.8e-6, "{error}");
    assert!(error / largest_error(f64::exp, -1.5, 1.5, 80) > 14.0);
    assert!(largest_error(f64::sin, 0.0, std::f64::consts::TAU, 40) < 3e-5);
}

#[test]
fn classic_data_sets_in_f64_and_exactly() {
    // Akima, J. ACM 17 (1970); RPN 14 of Fritsch and Carlson, SIAM J. Numer. Anal. 17 (1980).
    let akima = (
        "0 2 3 5 6 8 9 11 12 14 15",
        "10 10 10 10 10 10 10.5 15 50 60 85",
        1,
    );
    let rpn = (
        "7.99 8.09 8.19 8.7 9.2 10 12 15 20",
        "0 2.76429e-5 4.37498e-2 0.169183 0.469428 0.943740 0.998636 0.999919 0.999994",
        0,
    );
    for (x, y, lower) in [akima, rpn] {
        let (rounded, exact) = (
            fit(x, y),
            Fitter::new().fit(numbers(x), numbers(y)).unwrap(),
        );
        assert!(rounded.curve.shapes().contains(&Shape::Increasing));
        assert_eq!(
            (rounded.joints.len(), &rounded.joints),
            (lower, &exact.joints)
        );
        for x in (64..120).map(|k| Rational::ratio(k, 8)) {
            let (value, truth) = (
                rounded.curve.value(x.to_f64()).unwrap(),
                exact.curve.value(x).unwrap().to_f64(),
            );
            assert!((value / truth - 1.0).abs() < 1e-12, "{value} for {truth}");
        }
    }
}

#[test]
fn a_level_run_is_exactly_level() {
    let fit = fit("0 2 3 3.5 7 8", "-1 2.7 2.7 2.7 2.7 3");
    assert_eq!(
        joints(&fit),
        [
            (1, Smoothness::C1, Cause::Flat),
            (4, Smoothness::C1, Cause::Flat)
        ]
    );
    for x in [2.0, 2.1, 3.3, 6.99] {
        assert_eq!(
            [0, 1, 2].map(|order| fit.curve.derivative(x, order).unwrap()),
            [2.7, 0.0, 0.0]
        );
    }
}

#[test]
fn two_points_give_the_line_in_every_scheme() {
    for scheme in Scheme::BUILT_IN {
        let curve = fit_with(Fitter::new().scheme(scheme.clone()), "1 5", "7 -1").curve;
        assert_eq!(
            [0, 1, 2].map(|order| curve.derivative(2.0, order).unwrap()),
            [5.0, -2.0, 0.0]
        );
    }
}

#[test]
fn three_points_give_the_parabola() {
    let fit: Fit<Rational> = Fitter::new()
        .fit(numbers("1 2 5"), numbers("1 4 25"))
        .unwrap();
    assert_eq!(fit.curve.value(number("7/2")).unwrap(), number("49/4"));
}

#[test]
fn shape_is_judged_on_the_decimals() {
    let (x, y) = ("1.2 1.4 1.8 2 6 12", "18 16 12 10 2.2 2.23");
    let fit = fit_with(Fitter::new().shapes(&[Shape::Convex]), x, y);
    assert_eq!(joints(&fit), [(3, Smoothness::C1, Cause::Straight)]);
    assert_eq!(
        [1.3, 1.7, 1.9].map(|x| fit.curve.derivative(x, 1).unwrap()),
        [-10.0; 3]
    );
    let round = |text| numbers(text).iter().map(Rational::to_f64).collect();
    assert!(matches!(
        Fitter::new()
            .shapes(&[Shape::Convex])
            .fit(round(x), round(y)),
        Err(Error::ShapeAbsent { .. })
    ));
}

#[test]
fn convexity_in_the_last_digit_is_kept() {
    let fit = fit(
        "0 3 6 9",
        "0 1 2.00000000000000000001 3.00000000000000000004",
    );
    assert_eq!(
        fit.curve.shapes(),
        [Shape::NonNegative, Shape::Increasing, Shape::Convex]
    );
    assert_eq!(joints(&fit), []);
}

#[test]
fn two_straight_runs_meet_in_a_corner() {
    assert_eq!(
        joints(&fit("0 3 6 9 12", "2 1 0 4 8")),
        [(2, Smoothness::C0, Cause::Straight)]
    );
    assert_eq!(
        joints(&fit_with(
            Fitter::new().shapes(&[Shape::Monotone]),
            "0 3 6 9 12",
            "2 1 0 4 8"
        )),
        []
    );
}

#[test]
fn extreme_sizes_do_not_overflow() {
    let curve = fit("0 1 2 3", "-1.7e308 1.6e308 1.7e308 1.79e308").curve;
    assert!(
        (0..30)
            .map(|k| curve.value(f64::from(k) / 10.0).unwrap())
            .is_sorted()
    );
    assert!(curve.value(0.5).unwrap().abs() < 1e308);
    let tail = fit("0 1 2 3 4 5", "1 1e-5 1e-40 1e-150 1e-300 1e-320");
    assert_eq!(joints(&tail), []);
    assert!((1e-320..1e-300).contains(&tail.curve.value(4.5).unwrap()));
}

#[test]
fn scaling_by_a_power_of_two_scales_the_curve() {
    let (x, y) = (vec![0.0, 1.0, 1.5, 4.0, 5.0], vec![0.0, 0.1, 7.0, 7.5, 2.0]);
    let plain = Fitter::new().fit(x.clone(), y.clone()).unwrap().curve;
    let (a, b) = (2f64.powi(-700), 2f64.powi(900));
    let scaled = Fitter::new()
        .fit(
            x.iter().map(|x| x * a).collect(),
            y.iter().map(|y| y * b).collect(),
        )
        .unwrap()
        .curve;
    for x in [0.3, 1.2, 3.9, 4.4] {
        assert_eq!(scaled.value(x * a).unwrap(), plain.value(x).unwrap() * b);
    }
}

#[test]
fn absent_shapes_name_their_points() {
    let points = |shape, y: &str| match Fitter::new()
        .shapes(&[shape])
        .fit(numbers("0 1 2 3"), numbers(y))
    {
        Err(Error::ShapeAbsent { points, .. }) => points,
        other => panic!("{other:?}"),
    };
    assert_eq!(points(Shape::Positive, "1 2 0 4"), [2]);
    assert_eq!(points(Shape::Increasing, "1 2 0 4"), [1, 2]);
    assert_eq!(points(Shape::Convex, "0 1 3 4"), [1, 2, 3]);
}

#[test]
fn unusable_points_are_errors() {
    let error = |x: &[f64], y: &[f64]| {
        Fitter::new()
            .fit(x.to_vec(), y.to_vec())
            .unwrap_err()
            .to_string()
    };
    assert_eq!(error(&[1.0], &[1.0]), "a curve needs at least two points");
    assert_eq!(
        error(&[0.0, 1.0, 1.0], &[0.0; 3]),
        "points 2, 3: x is repeated"
    );
    assert_eq!(
        error(&[0.0, 1.0], &[0.0, f64::NAN]),
        "point 2: a value is not a finite floating-point number"
    );
}

#[test]
fn given_slopes_are_taken_and_count_as_data() {
    let steep = fit_with(Fitter::new().slopes(numbers("4 4 4")), "0 1 2", "0 7 8");
    assert_eq!(
        (steep.smoothness, steep.curve.shapes()),
        (Smoothness::C1, &[Shape::NonNegative, Shape::Increasing][..])
    );
    assert_eq!(steep.curve.derivative(1.0, 1).unwrap(), 4.0);
    let dipping = Fitter::new().slopes(numbers("-1 2"));
    assert_eq!(
        fit_with(dipping.clone(), "0 1", "3 6").curve.shapes(),
        [Shape::Positive]
    );
    assert!(
        dipping
            .shapes(&[Shape::Monotone])
            .fit(numbers("0 1"), numbers("3 6"))
            .is_err()
    );
    let clamped = fit_with(
        Fitter::new().ends(Ends::Slopes(Some(number("0.1")), None)),
        "0 1 2 3",
        "0 0.1 1 5",
    );
    assert_eq!(joints(&clamped), [(1, Smoothness::C1, Cause::Straight)]);
}

#[test]
fn a_scheme_that_cannot_keep_a_shape_says_so() {
    let (fitter, x, y) = (
        Fitter::new().scheme(Scheme::Liu),
        "0 1 2 3",
        "1 2.1 3.3 4.6",
    );
    let fit = fit_with(fitter.clone(), x, y);
    assert_eq!(
        (fit.curve.shapes(), &fit.lost[..]),
        (
            &[Shape::Positive, Shape::Increasing][..],
            &[Shape::Convex][..]
        )
    );
    assert_eq!((fit.smoothness, joints(&fit)), (Smoothness::C2, vec![]));
    assert!(matches!(
        fitter.shapes(&[Shape::Convex]).fit(numbers(x), numbers(y)),
        Err(Error::ShapeLost { .. })
    ));
}

#[test]
fn the_c2_system_makes_every_linear_scheme_c2() {
    let (x, y) = (numbers("0 1 3 3.5 6"), numbers("1 4 2 2.5 9"));
    for scheme in Scheme::BUILT_IN
        .iter()
        .filter(|scheme| !scheme.uses_values_alone())
    {
        let parameters = [numbers("2 1/3 5")[..scheme.parameters().len()].to_vec()];
        let slopes = slopes::c2(scheme, &x, &y, &parameters, &Ends::Natural).unwrap();
        let rounded = |values: &[Rational]| values.iter().map(Rational::to_f64).collect::<Vec<_>>();
        let near = slopes::c2(
            scheme,
            &rounded(&x),
            &rounded(&y),
            &[rounded(&parameters[0])],
            &Ends::Natural,
        )
        .unwrap();
        assert!(
            near.iter()
                .zip(&slopes)
                .all(|(a, b)| (a - b.to_f64()).abs() < 1e-10)
        );
        let curve = Curve::new(scheme.clone(), x.clone(), y.clone(), slopes, &parameters).unwrap();
        let bend = |i: usize, end: i64| curve.piece(i).derivative(&end.into(), 2);
        assert!(
            bend(0, 0).is_zero()
                && bend(3, 1).is_zero()
                && (1..4).all(|k| bend(k - 1, 1) == bend(k, 0)),
            "{scheme}"
        );
    }
}

#[test]
fn each_printed_rule_fails_where_its_correction_holds() {
    let cases = [
        (
            Rule::AbbasMonotonePrinted,
            Some(Rule::AbbasMonotone),
            "7 8",
            "4 4",
            "1 1 0",
            "1/2",
        ),
        (
            Rule::AbbasConvexPrinted,
            Some(Rule::AbbasConvex),
            "2 0",
            "-5 -1",
            "1 1 0",
            "1",
        ),
        (
            Rule::EdeoMonotonePrinted,
            Some(Rule::EdeoMonotone),
            "0 1",
            "0 5",
            "0 1",
            "1/2",
        ),
        (
            Rule::EdeoConvexPrinted,
            Some(Rule::EdeoConvex),
            "0 5",
            "2 6",
            "0 1",
            "2/3",
        ),
        (Rule::EdeoPositivePrinted, None, "1 1", "-9 0", "0 1", "6/7"),
    ];
    for (printed, corrected, y, slopes, others, margin) in cases {
        let violations = |rule: Rule, margin: &str| {
            let curve = |rows: &[Vec<Rational>]| {
                Curve::new(
                    rule.scheme(),
                    numbers("0 1"),
                    numbers(y),
                    numbers(slopes),
                    rows,
                )
                .unwrap()
            };
            let mut parameters = numbers(others);
            parameters[rule.parameter()] =
                rule.bound(&curve(&[]).span(0), &parameters).unwrap() + number(margin);
            curve(&[parameters]).check(rule.shape())
        };
        let (_, value) = violations(printed, margin)[0].witness.clone().unwrap();
        assert!(value.sign().is_lt(), "{printed:?}");
        assert!(
            corrected.is_none_or(|rule| violations(rule, "0").is_empty()),
            "{corrected:?}"
        );
    }
}

#[test]
fn the_shape_test_sees_a_touch_and_the_shallowest_dip() {
    let curve = |slopes| {
        Curve::new(
            Scheme::Hermite,
            numbers("0 1"),
            numbers("1 1"),
            numbers(slopes),
            &[],
        )
        .unwrap()
    };
    assert!(curve("-4 4").check(Shape::NonNegative).is_empty());
    assert_eq!(
        curve("-4 4").check(Shape::Positive)[0].from.to_string(),
        "1/2"
    );
    let rising = |d: f64| {
        Curve::new(
            Scheme::Hermite,
            vec![0.0, 1.0],
            vec![0.0, 1.0],
            vec![3.0, d],
            &[],
        )
        .unwrap()
    };
    assert!(rising(3.0).check(Shape::Increasing).is_empty());
    assert_eq!(rising(3f64.next_up()).check(Shape::Increasing).len(), 1);
}

/// In `f64` the intervals are tested in blocks, and in exact arithmetic one at a time.
#[test]
fn a_long_c1_fit_agrees_with_the_exact_one() {
    let x: Vec<f64> = (0..700).map(|k| f64::from(4 * k + k % 3)).collect();
    let y: Vec<f64> = (0..700).map(|k| f64::from(k + 100 * (k / 7))).collect();
    let fractions = |values: &[f64]| values.iter().map(|v| Rational::from(*v as i64)).collect();
    let fitter = Fitter::new().smoothness(Smoothness::C1);
    let exact = fitter
        .fit::<Rational>(fractions(&x), fractions(&y))
        .unwrap()
        .curve;
    let rounded = fitter.fit(x, y).unwrap().curve;
    assert!(rounded.check(Shape::Increasing).is_empty());
    for (k, x) in rounded.x().iter().enumerate().skip(1) {
        let truth = exact.value(crate::exact(x - 1.0)).unwrap().to_f64();
        // The limit on a slope in `f64` has a margin of under 1e-12.
        assert!(
            (rounded.value(x - 1.0).unwrap() - truth).abs() <= 1e-12 * truth,
            "before knot {k}"
        );
        assert_eq!(rounded.parameters(k - 1), [1.0, 1.0, 0.0]);
    }
}

#[test]
fn the_default_end_slope_does_not_hook() {
    let (x, y) = (
        "0 0.5 1 2 4 8 12 24",
        "0 8.649 11.912 12.411 8.937 4.038 1.814 0.165",
    );
    let curve = fit(x, y).curve;
    assert!((-0.137..=0.0).contains(&curve.derivative(24.0, 1).unwrap()));
    assert!(curve.inflections().iter().all(|x| x.to_f64() < 8.0));
    let cubic = fit_with(Fitter::new().ends(Ends::Cubic), x, y).curve;
    assert!((cubic.derivative(24.0, 1).unwrap() + 0.375).abs() < 1e-3);
    // An inflection at the very end is no hook.
    for f in [f64::tanh, f64::atan, f64::sinh, f64::sin] {
        let errors = [40, 80].map(|intervals| largest_error(f, 0.0, 1.5, intervals));
        assert!(errors[0] / errors[1] > 14.0, "{errors:?}");
    }
}

#[test]
fn periodic_ends_join_like_any_knot() {
    // The seam on a slope, at an extremum, and with a single inner knot.
    for (x, y) in [
        ("0 3 6 9 12", "5 8 6 2 5"),
        ("0 1 2.5 3 7", "9 1 1.1 4 9"),
        ("0 1 3", "0 1 0"),
    ] {
        for (shapes, smoothness) in [
            (&[Shape::Monotone][..], Smoothness::C2),
            (&[Shape::Monotone], Smoothness::C1),
            (&[Shape::NonNegative], Smoothness::C2),
            (&[], Smoothness::C2),
        ] {
            let fitter = Fitter::new()
                .ends(Ends::Periodic)
                .shapes(shapes)
                .smoothness(smoothness);
            let exact: Fit<Rational> = fitter.fit(numbers(x), numbers(y)).unwrap();
            audit(&exact);
            let (curve, last) = (&exact.curve, exact.curve.intervals());
            let rounded = fit_with(fitter, x, y);
            assert!(exact.joints.is_empty() && rounded.joints.is_empty());
            for order in 1..=smoothness as u32 {
                let [first, last] =
                    [0, last].map(|k| curve.derivative(curve.exact_x(k), order).unwrap());
                assert_eq!(first, last, "{y}, {shapes:?}");
                assert!(
                    (rounded.curve.derivative(0.0, order).unwrap() - first.to_f64()).abs() < 1e-8
                );
            }
        }
    }
    let periodic = Fitter::new().ends(Ends::Periodic);
    let flat = fit_with(periodic.clone(), "0 1 2 3", "1 1 5 1");
    assert_eq!(
        joints(&flat),
        [
            (0, Smoothness::C1, Cause::Flat),
            (1, Smoothness::C1, Cause::Flat)
        ]
    );
    let curve = flat
        .curve
        .with_extrapolation(knotary_spline::Extrapolation::Periodic);
    assert_eq!(curve.value(-4.5), curve.value(1.5));
    assert!(
        (curve.integral(-4.5, 4.5).unwrap() - 3.0 * curve.integral(0.0, 3.0).unwrap()).abs()
            < 1e-13
    );
    assert!(
        matches!(periodic.fit(numbers("0 1 2"), numbers("0 1 0.1")), Err(Error::Data { points, .. }) if points == [0, 2])
    );
}

#[test]
fn bounds_are_kept_certified_and_saved() {
    let bounded = |fitter: Fitter| {
        fitter
            .shapes(&[])
            .bounds(Some(number("0.02")), Some(number("0.99")))
    };
    let (x, y) = (
        "0 1 2 3 4 5 6",
        "0.1 0.95 0.99 0.3 0.02 0.02 0.9899999999999999999999",
    );
    for scheme in Scheme::BUILT_IN
        .iter()
        .filter(|scheme| !scheme.uses_values_alone())
    {
        for smoothness in [Smoothness::C1, Smoothness::C2] {
            let curve = fit_with(
                bounded(Fitter::new().scheme(scheme.clone()).smoothness(smoothness)),
                x,
                y,
            )
            .curve;
            let saved = curve.to_json();
            let exact = Curve::<Rational>::from_json(&saved).unwrap();
            assert_eq!(
                exact.bounds(),
                [Some(&number("0.02")), Some(&number("0.99"))]
            );
            for at in (0..=600).map(|k| Rational::ratio(k, 100)) {
                assert!((0.02..=0.99).contains(&curve.value(at.to_f64()).unwrap()));
                assert!(
                    (number("0.02")..=number("0.99")).contains(&exact.value(at).unwrap()),
                    "{scheme}"
                );
            }
        }
    }
    let mut free = fit_with(Fitter::new().shapes(&[]), x, y).curve;
    assert!(free.certify_bounds(None, Some(number("0.99"))).is_err());
    assert!(free.certify_bounds(None, Some(number("2"))).is_ok());
    assert!(Curve::<f64>::from_json(&free.to_json().replace("[null,\"2\"]", "[null,1]")).is_err());
    let error = bounded(Fitter::new())
        .fit(numbers("0 1"), numbers("0.5 1"))
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "point 2: y is above the upper bound, 0.99"
    );
}

#[test]
fn missing_points_are_skipped_on_request() {
    let (x, y) = (
        [0.0, 1.0, f64::NAN, 3.0, 4.0],
        [1.0, f64::NAN, 3.0, 7.0, 5.0],
    );
    assert!(Fitter::new().fit_slices(&x, &y).is_err());
    let fitter = Fitter::new().skip_missing();
    let fit = fitter.fit_slices(&x, &y).unwrap();
    assert_eq!(
        (&fit.skipped[..], fit.curve.x()),
        (&[1, 2][..], &[0.0, 3.0, 4.0][..])
    );
    let error = fitter
        .shapes(&[Shape::Increasing])
        .fit_slices(&x, &y)
        .unwrap_err();
    assert!(matches!(error, Error::ShapeAbsent { points, .. } if points == [3, 4]));
    let error = Fitter::new()
        .parameter_f64("gamma", f64::NAN)
        .fit_slices(&x[..2], &x[..2])
        .unwrap_err();
    assert_eq!(error.to_string(), "a parameter is not a finite number");
}
