//! The code that runs is the code that was proved.

use knotary_algebra::{RatFunc, Var};

use knotary_spline::{Scheme, Span};

fn var(k: u16) -> RatFunc {
    RatFunc::var(Var(k))
}

/// An interval's data as the variables 1 to 5. Variable 0 is left for θ.
fn span() -> Span<RatFunc> {
    Span {
        step: var(1),
        values: [var(2), var(3)],
        slopes: [var(4), var(5)],
    }
}

#[test]
fn each_scheme_is_its_paper_files_definition() {
    let span = span();
    for (name, _) in knotary_papers::ALL {
        let defined = crate::built_in(name).scheme().unwrap();
        let written: Scheme = name.parse().unwrap();
        assert_eq!(
            defined.parameters().len(),
            written.parameters().len(),
            "{name}"
        );
        for (k, parameter) in written.parameters().iter().enumerate() {
            assert_eq!(defined.parameter(&parameter.name), Ok(k), "{name}");
            assert_eq!(defined.parameters()[k].range, parameter.range, "{name}");
        }
        let parameters: Vec<_> = (6..).take(written.parameters().len()).map(var).collect();
        let [defined, written] =
            [defined, written].map(|scheme| scheme.piece(&span, &parameters).value(&var(0)));
        assert_eq!(defined, written, "{name}");
    }
}

#[test]
fn the_default_parameters_give_hermite() {
    let span = span();
    let (t, s) = (var(0), RatFunc::from(1) - var(0));
    let side = |own: &RatFunc, other: &RatFunc, value: RatFunc, slope: RatFunc| {
        other
            * other
            * ((RatFunc::from(2) * own + RatFunc::from(1)) * value + own * slope * &span.step)
    };
    let hermite = side(&t, &s, var(2), var(4)) + side(&s, &t, var(3), -var(5));
    for scheme in Scheme::BUILT_IN
        .iter()
        .filter(|scheme| **scheme != Scheme::Liu)
    {
        let defaults: Vec<_> = scheme.defaults().into_iter().map(RatFunc::from).collect();
        assert_eq!(
            scheme.piece(&span, &defaults).value(&t),
            hermite,
            "{scheme}"
        );
    }
}
