//! Properties of fits to data whose steps and slopes span many orders of magnitude.

use std::cmp::Ordering;

use knotary_algebra::{Algebraic, RatFunc, Rational, UPoly, Var};
use knotary_spline::{Cause, Curve, Ends, Fit, Fitter, Real, Scheme, Shape, Smoothness};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::exact;

type Data = (Vec<f64>, Vec<f64>);

fn config(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |n| n.parse().unwrap());
    Config {
        cases,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..Config::default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Rising,
    RisingWithFlats,
    Convex,
    Valley,
    ConvexWithRuns,
    Positive,
    Any,
}

const KINDS: [Kind; 7] = [
    Kind::Rising,
    Kind::RisingWithFlats,
    Kind::Convex,
    Kind::Valley,
    Kind::ConvexWithRuns,
    Kind::Positive,
    Kind::Any,
];

/// Steps and increments over up to `decades` orders of magnitude, mirrored and scaled at random.
fn data(kinds: &'static [Kind], decades: f64, most: usize) -> impl Strategy<Value = Data> {
    let draws = prop::collection::vec((0.0..1.0, 0.0..1.0, 0..4), 2..most);
    let scale = || prop::sample::select(vec![1.0, 1.0, 1.0, 2f64.powi(-800), 2f64.powi(800)]);
    let options = (
        prop::sample::select(kinds),
        0.0..decades,
        any::<bool>(),
        scale(),
        scale(),
    );
    (draws, options).prop_map(|(draws, (kind, decades, flips, x_scale, y_scale))| {
        let size = |share: f64| 10f64.powf((share - 0.5) * decades);
        let (mut x, mut y) = (
            vec![0.0],
            vec![if kind == Kind::Positive { 1.0 } else { 0.0 }],
        );
        let mut slope = if kind == Kind::Convex {
            0.0
        } else {
            -size(0.9).ceil()
        };
        for (step, change, choice) in draws {
            let (mut step, change, last) = (size(step), size(change), y[y.len() - 1]);
            if kind == Kind::ConvexWithRuns {
                step = step.clamp(1.0, 1e4).round();
            }
            x.push(f64::max(
                x[x.len() - 1] + step,
                x[x.len() - 1] * (1.0 + 1e-15),
            ));
            y.push(match kind {
                Kind::RisingWithFlats | Kind::Any if choice == 0 => last,
                Kind::Rising | Kind::RisingWithFlats => f64::max(last + change, last.next_up()),
                Kind::Convex | Kind::Valley => {
                    slope += change;
                    last + slope * step
                }
                Kind::ConvexWithRuns => {
                    slope += if choice < 2 {
                        0.0
                    } else {
                        change.min(1e6).ceil()
                    };
                    last + slope * step
                }
                Kind::Positive => change,
                Kind::Any => change * f64::from(choice - 2),
            });
        }
        let y_scale = if flips { -y_scale } else { y_scale };
        (
            x.iter().map(|x| x * x_scale).collect(),
            y.iter().map(|y| y * y_scale).collect(),
        )
    })
}

/// Whether a derivative takes a given sign on an interval, by root isolation alone.
fn takes_sign<T: Real>(curve: &Curve<T>, i: usize, order: u32, sign: Ordering) -> bool {
    let (piece, t) = (curve.piece(i), RatFunc::var(Var(0)));
    let s = RatFunc::from(1) - &t;
    let poly = |c: &[Rational]| {
        let term = |(k, c_k): (usize, &Rational)| {
            RatFunc::from(c_k.clone()) * s.pow((c.len() - 1 - k) as u32) * t.pow(k as u32)
        };
        RatFunc::sum(&c.iter().enumerate().map(term).collect::<Vec<_>>())
    };
    let first = RatFunc::from(piece.denominator()[0].clone());
    let (mut above, below) = (
        poly(piece.numerator()) / &first,
        poly(piece.denominator()) / &first,
    );
    for k in 1..=order {
        above = above.derivative(Var(0)) * &below
            - above * below.derivative(Var(0)) * RatFunc::from(i64::from(k));
    }
    let above = UPoly::from_poly(&above.fraction().0, Var(0)).unwrap();
    let ends = [0, 1].map(|end| Algebraic::from(Rational::from(end)));
    let roots = above
        .real_roots()
        .into_iter()
        .filter(|root| ends[0] < *root && *root < ends[1]);
    let cuts: Vec<_> = [ends[0].clone()]
        .into_iter()
        .chain(roots)
        .chain([ends[1].clone()])
        .collect();
    cuts.windows(2).any(|pair| {
        let [a, b] = [&pair[0], &pair[1]]
            .map(|cut| cut.enclose(if cuts.len() > 2 { 400 } else { 1 }).midpoint());
        above.sign_at(&a.midpoint(&b)) == sign
    })
}

/// Checks all that a fit says of itself, against its exact pieces.
pub fn audit<T: Real>(fit: &Fit<T>) {
    let curve = &fit.curve;
    let (zero, one) = (Rational::ZERO, Rational::from(1));
    for i in 0..curve.intervals() {
        let span = curve.span(i);
        assert_eq!(
            [curve.piece(i).value(&zero), curve.piece(i).value(&one)],
            span.values
        );
        for &shape in curve.shapes() {
            let forbidden: &[Ordering] = match (shape, span.secant().sign()) {
                (Shape::Positive, _) => &[Ordering::Less, Ordering::Equal],
                (Shape::Negative, _) => &[Ordering::Greater, Ordering::Equal],
                (Shape::Monotone, Ordering::Equal) => &[Ordering::Less, Ordering::Greater],
                (Shape::NonNegative | Shape::Increasing | Shape::Convex, _)
                | (Shape::Monotone, Ordering::Greater) => &[Ordering::Less],
                _ => &[Ordering::Greater],
            };
            for sign in forbidden {
                assert!(
                    !takes_sign(curve, i, shape.order(), *sign),
                    "not {shape} on interval {i}"
                );
            }
        }
    }
    for k in 1..curve.intervals() {
        let said = fit
            .joints
            .iter()
            .find(|joint| joint.knot == k)
            .map_or(fit.smoothness, |joint| joint.smoothness);
        let (left, right) = (curve.piece(k - 1), curve.piece(k));
        let jump = |order| right.derivative(&zero, order) - left.derivative(&one, order);
        assert!(!curve.shapes().contains(&Shape::Convex) || jump(1) >= zero);
        assert!(!curve.shapes().contains(&Shape::Concave) || jump(1) <= zero);
        if fit.smoothness > Smoothness::C0 {
            assert_eq!(
                jump(1).is_zero(),
                said > Smoothness::C0,
                "slope at knot {k}"
            );
        }
        if said == Smoothness::C2 {
            // The stated bound: 1e-11 of the terms that S″ is a sum of.
            let terms = |i: usize, end: usize| {
                let (span, piece) = (curve.span(i), curve.piece(i));
                let q = piece.denominator();
                let tension = q.iter().fold(zero.clone(), |sum, c| sum + c.abs())
                    / q[end * (q.len() - 1)].abs();
                (span.secant().abs() + span.slopes[0].abs() + span.slopes[1].abs())
                    * (tension + Rational::from(2))
                    / span.step
            };
            let allowed = (terms(k - 1, 1) + terms(k, 0))
                * T::margin().exact().unwrap()
                * Rational::from(175);
            assert!(jump(2).abs() <= allowed, "second derivative at knot {k}");
        }
    }
}

fn audit_values(curve: &Curve) {
    let (x, y) = (curve.x(), curve.y());
    let is_monotone = curve.shapes().iter().any(|shape| shape.order() == 1);
    let mut points = Vec::new();
    for i in 0..curve.intervals() {
        let (span, piece) = (curve.span(i), curve.piece(i));
        let reach = if is_monotone {
            Rational::ZERO
        } else {
            (span.slopes[0].abs() + span.slopes[1].abs()) * &span.step
        };
        let allowed = (exact(y[i].abs().max(y[i + 1].abs())) + reach) * exact(16.0 * f64::EPSILON)
            + exact(5e-324);
        let inner = [1e-9, 0.3, 0.5, 1.0 - 1e-9].map(|t| x[i] + t * (x[i + 1] - x[i]));
        for at in inner
            .into_iter()
            .chain([x[i].next_up(), x[i + 1].next_down()])
        {
            let value = curve.value(at).unwrap();
            let truth = piece.value(&((exact(at) - exact(x[i])) / &span.step));
            assert!(
                (exact(value) - &truth).abs() <= allowed,
                "{value} for {} at {at}",
                truth.to_f64()
            );
            assert!(!is_monotone || (y[i].min(y[i + 1])..=y[i].max(y[i + 1])).contains(&value));
            points.push(at);
        }
    }
    for (x, y) in x.iter().zip(y) {
        assert_eq!(curve.value(*x).unwrap().to_bits(), y.to_bits());
    }
    points.extend(x);
    let points = points.repeat(8);
    let mut values = vec![0.0; points.len()];
    curve.values(&points, &mut values).unwrap();
    for (at, value) in points.iter().zip(values) {
        assert_eq!(value.to_bits(), curve.value(*at).unwrap().to_bits());
    }
}

fn is_strictly_convex_or_concave((x, y): &Data) -> bool {
    let secant = |i: usize| (exact(y[i + 1]) - exact(y[i])) / (exact(x[i + 1]) - exact(x[i]));
    let bends: Vec<_> = (2..x.len())
        .map(|i| (secant(i - 1) - secant(i - 2)).sign())
        .collect();
    bends.iter().all(|bend| bend.is_ne() && *bend == bends[0])
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn the_default_fit_is_what_it_says((x, y) in data(&KINDS, 16.0, 9)) {
        let fit = Fitter::new().fit(x, y).unwrap();
        prop_assert!(fit.lost.is_empty() && fit.joints.iter().all(|joint| joint.cause != Cause::Scheme), "{:?}", fit.joints);
        audit(&fit);
        audit_values(&fit.curve);
    }

    #[test]
    fn each_shape_is_kept_alone((x, y) in data(&KINDS, 12.0, 7), is_c1: bool, is_natural: bool) {
        let mut fitter = Fitter::new().smoothness(if is_c1 { Smoothness::C1 } else { Smoothness::C2 });
        if is_natural && !is_c1 {
            fitter = fitter.ends(Ends::Natural);
        }
        let shapes = fitter.fit(x.clone(), y.clone()).unwrap().curve.shapes().to_vec();
        for shape in shapes {
            let fit = fitter.clone().shapes(&[shape]).fit(x.clone(), y.clone()).unwrap();
            audit(&fit);
            audit_values(&fit.curve);
        }
    }

    #[test]
    fn every_scheme_is_what_it_says((x, y) in data(&KINDS, 4.0, 6), scheme in prop::sample::select(Scheme::BUILT_IN), is_c1: bool, skews: bool) {
        let mut fitter = Fitter::new().scheme(scheme.clone()).smoothness(if is_c1 { Smoothness::C1 } else { Smoothness::C2 });
        if let Some(parameter) = scheme.parameters().first().filter(|_| skews) {
            fitter = fitter.parameter(&parameter.name, Rational::ratio(3, 10));
        }
        let fit = fitter.fit(x, y).unwrap();
        audit(&fit);
        let loaded = Curve::<f64>::from_json(&fit.curve.to_json()).unwrap();
        prop_assert_eq!(loaded.to_json(), fit.curve.to_json());
    }

    #[test]
    fn an_exact_fit_is_exactly_what_it_says((x, y) in data(&KINDS, 3.0, 6)) {
        let all = |values: Vec<f64>| values.into_iter().map(|v| format!("{v:.3e}").parse().unwrap()).collect::<Vec<Rational>>();
        let (x, y) = (all(x), all(y));
        prop_assume!(x.windows(2).all(|pair| pair[0] < pair[1]));
        audit(&Fitter::new().fit(x.clone(), y.clone()).unwrap());
        audit(&Fitter::new().fit_fractions::<f64>(x, y).unwrap());
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn strictly_monotone_data_get_c2((x, y) in data(&[Kind::Rising], 24.0, 200)) {
        let fit = Fitter::new().shapes(&[Shape::Monotone]).fit(x, y).unwrap();
        prop_assert_eq!((fit.smoothness, fit.joints), (Smoothness::C2, vec![]));
    }

    #[test]
    fn strictly_convex_data_get_c2(data in data(&[Kind::Convex, Kind::Valley], 10.0, 40)) {
        if is_strictly_convex_or_concave(&data) {
            let fit = Fitter::new().fit(data.0.clone(), data.1.clone()).unwrap();
            let shape = *fit.curve.shapes().last().unwrap();
            prop_assert_eq!(shape.order(), 2);
            prop_assert!(fit.joints.iter().all(|joint| joint.cause == Cause::Flat), "{:?}", fit.joints);
            prop_assert_eq!(Fitter::new().shapes(&[shape]).fit(data.0, data.1).unwrap().joints, vec![]);
        }
    }

    #[test]
    fn isolated_extrema_get_c2((x, y) in data(&[Kind::Positive], 10.0, 60)) {
        prop_assert_eq!(Fitter::new().fit(x, y).unwrap().joints, vec![]);
    }
}
