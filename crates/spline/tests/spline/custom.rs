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
