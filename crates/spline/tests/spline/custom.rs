//! Schemes given at run time.

use knotary_algebra::{RatFunc, Rational, Var};
use knotary_spline::{
    Accuracy, Control, Curve, CustomScheme, Fit, Fitter, Parameter, Roles, Scheme, Smoothness,
    Span, Target,
};

use crate::wild::audit;
use crate::{number, numbers};

/// A scheme from a formula in θ, a span and one parameter r.
fn custom(
    formula: impl Fn(&RatFunc, &Span<RatFunc>, &RatFunc) -> RatFunc,
) -> Result<Scheme, knotary_spline::Error> {
    let var = |k| RatFunc::var(Var(k));
    let span = Span {
        step: var(9),
        values: [var(1), var(2)],
        slopes: [var(3), var(4)],
    };
    let mut roles = Roles::new(Var(5), [Var(1), Var(2)]);
    (roles.step, roles.slopes) = (Some(Var(9)), [Some(Var(3)), Some(Var(4))]);
    roles
        .parameters
        .push((Var(0), Parameter::positive("r").with_default(3.into())));
    CustomScheme::new("mine", &formula(&var(5), &span, &var(0)), &1.into(), &roles)
        .map(Scheme::from)
}

/// Gregory's rational cubic with tension r.
fn gregory() -> Scheme {
    custom(|t, span, r| {
        Scheme::AbbasConvex
            .piece(span, &[1.into(), 1.into(), r.clone()])
            .value(t)
    })
    .unwrap()
}

fn fit(scheme: Scheme, y: &str) -> Fit {
    let fit = Fitter::new()
        .scheme(scheme)
        .fit_fractions(numbers("0 1 2.5 3 7"), numbers(y))
        .unwrap();
    audit(&fit);
    fit
}

#[test]
fn a_tension_scheme_is_fitted_controlled_analysed_and_saved() {
    let fit = fit(gregory(), "0.1 0.4 30 30.01 31");
    assert_eq!(
        (fit.smoothness, fit.joints.len(), fit.lost.len()),
        (Smoothness::C2, 0, 0)
    );
    let loaded = Curve::<f64>::from_json(&fit.curve.to_json()).unwrap();
    assert_eq!(
        (loaded.scheme(), loaded.value(2.7)),
        (&gregory(), fit.curve.value(2.7))
    );

    assert_eq!(
        [3, 4].map(|r| Accuracy::new(&gregory(), &[Rational::from(r)])
            .unwrap()
            .order()),
        [4, 2]
    );
    let span = Span {
        step: 1.into(),
        values: [0.into(), 1.into()],
        slopes: [0.into(), 2.into()],
    };
    let control = Control::new(&gregory(), &span, &number("1/2")).unwrap();
    assert_eq!(
        control
            .solve(&Target::Value(number("1/4")), &[None])
            .unwrap()[0]
            .to_string(),
        "3"
    );
}

#[test]
fn a_scheme_that_is_not_linear_gets_c1() {
    // Gregory and Delbourgo's rational quadratic, which is 0/0 on a level interval.
    let scheme = custom(|t, span, _| {
        let (secant, both) = (span.secant(), t * (RatFunc::from(1) - t));
        let below =
            &secant + (&span.slopes[0] + &span.slopes[1] - RatFunc::from(2) * &secant) * &both;
        &span.values[0] + &secant * &span.step * (&secant * t * t + &span.slopes[0] * both) / below
    });
    let fit = fit(scheme.clone().unwrap(), "9 1 1 0.9 -40");
    assert_eq!((fit.smoothness, fit.lost.len()), (Smoothness::C1, 0));
    assert!(Accuracy::new(&scheme.unwrap(), &[3.into()]).is_err());
}

#[test]
fn a_scheme_that_ignores_its_slopes_gets_c0() {
    let scheme =
        custom(|t, span, _| &span.values[0] + (&span.values[1] - &span.values[0]) * t * t).unwrap();
    let fit = fit(scheme, "0 1 4 6 30");
    assert_eq!(
        (fit.smoothness, &fit.lost[..]),
        (Smoothness::C0, &[knotary_spline::Shape::Convex][..])
    );
}

#[test]
fn a_scheme_must_interpolate_and_know_its_symbols() {
    let error = |result: Result<Scheme, knotary_spline::Error>| result.unwrap_err().to_string();
    assert!(
        error(custom(|_, span, _| span.values[0].clone()))
            .contains("does not take the right value")
    );
    assert!(error(custom(|_, _, _| RatFunc::var(Var(20)))).contains("holds a symbol"));
}

/// A scheme in θ = `Var(0)`, h, f0, f1, d0 and d1, in that order, with the real parameter `Var(6)`.
fn with_roles(
    names_left_slope: bool,
    formula: impl Fn(&RatFunc, &Span<RatFunc>, &RatFunc) -> RatFunc,
) -> Scheme {
    let [t, h, f0, f1, d0, d1, r] = [0, 1, 2, 3, 4, 5, 6].map(|k| RatFunc::var(Var(k)));
    let span = Span {
        step: h,
        values: [f0, f1],
        slopes: [d0, d1],
    };
    let mut roles = Roles::new(Var(0), [Var(2), Var(3)]);
    roles.step = Some(Var(1));
    roles.slopes = [names_left_slope.then_some(Var(4)), Some(Var(5))];
    let any = Parameter::new("r", std::ops::Bound::Unbounded, std::ops::Bound::Unbounded);
    roles.parameters.push((Var(6), any));
    CustomScheme::new("mine", &formula(&t, &span, &r), &1.into(), &roles)
        .unwrap()
        .into()
}

#[test]
fn the_roles_say_what_the_right_slope_stands_for() {
    // The chord, less a multiple of h (d1 − Δ).
    let bent = |names_left_slope, weight: fn(&RatFunc) -> RatFunc| {
        with_roles(names_left_slope, |t, span, _| {
            let sag = t * (RatFunc::from(1) - t) * weight(t) * (&span.slopes[1] - span.secant());
            &span.values[0] + (span.secant() * t - sag) * &span.step
        })
    };
    let parabola = bent(false, |_| Rational::ratio(1, 2).into());
    let along_chord = [false, true].map(|names_left_slope| bent(names_left_slope, RatFunc::clone));
    assert_eq!(Accuracy::new(&parabola, &[1.into()]).unwrap().order(), 3);
    let [forward, true_slope] = along_chord;
    for (scheme, from_values) in [(parabola, true), (forward, true), (true_slope, false)] {
        assert_eq!(scheme.uses_values_alone(), from_values);
        let saved = fit(scheme.clone(), "0 1 4 6 30").curve.to_json();
        assert_eq!(Curve::<f64>::from_json(&saved).unwrap().scheme(), &scheme);
    }
}

#[test]
fn control_offers_no_parameter_that_gives_a_pole() {
    let span = Span {
        step: 1.into(),
        values: [0.into(), 1.into()],
        slopes: [1.into(), 3.into()],
    };
    let control = |tension: fn(&RatFunc) -> RatFunc| {
        let scheme = with_roles(true, |t, span, r| {
            Scheme::AbbasConvex
                .piece(span, &[1.into(), 1.into(), tension(r)])
                .value(t)
        });
        Control::new(&scheme, &span, &number("1/4")).unwrap()
    };
    let show =
        |set: Vec<knotary_spline::Stretch>| set.iter().map(|s| s.to_string()).collect::<Vec<_>>();
    // The denominator 1 + (r − 3) θ (1 − θ) has no zero for r > −1, and S(1/4) = 1/4 − 3/(2(3r + 7)).
    let plain = control(RatFunc::clone);
    assert_eq!(show(plain.reach(0, &[None]).unwrap()), ["(-1/8, 1/4)"]);
    assert!(
        plain
            .solve(&Target::Value(5.into()), &[None])
            .unwrap()
            .is_empty()
    );
    for target in [Target::Convex, Target::Concave, Target::Inflection] {
        for stretch in plain.solve(&target, &[None]).unwrap() {
            assert!(stretch.example() > Rational::from(-1).into(), "{stretch}");
        }
    }
    // With the tension (r² − 2)² − 1 there is a pole at r = ±√2 alone.
    let touching = control(|r| (r * r - RatFunc::from(2)).pow(2) - RatFunc::from(1));
    assert!(
        touching
            .solve(&Target::Value(number("-1/8")), &[None])
            .unwrap()
            .is_empty()
    );
}
