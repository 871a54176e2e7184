//! The worked examples of Karim and Kong (2014) and of Liu, Xiao, Liu and Jiang (2016).

use knotary_algebra::Rational;
use knotary_spline::{Control, Scheme, Span, Stretch, Target};

use crate::{number, numbers};

fn control(scheme: Scheme, data: &str, theta: &str) -> Control {
    let [f0, f1, d0, d1] = numbers(data).try_into().unwrap();
    Control::new(
        &scheme,
        &Span {
            step: 1.into(),
            values: [f0, f1],
            slopes: [d0, d1],
        },
        &number(theta),
    )
    .unwrap()
}

/// Values, with `?` for the free parameter.
fn given(text: &str) -> Vec<Option<Rational>> {
    text.split(' ').map(|word| word.parse().ok()).collect()
}

fn show(set: Result<Vec<Stretch>, knotary_spline::Error>) -> String {
    set.unwrap()
        .iter()
        .map(Stretch::to_string)
        .collect::<Vec<_>>()
        .join(" or ")
}

#[test]
fn karim_value_control() {
    let middle = control(Scheme::Karim, "3 6 -1 2", "1/2");
    let cases = [
        ("4", "1.5 0.5 ?", "2"),
        ("4", "2 0.5 ?", "3"),
        ("3.8", "2 0.5 ?", "6/7"),
        ("3.8", "1.5 0.5 ?", "3/7"),
        ("4.2", "1.5 1 ?", "17/6"),
        ("4.5", "2 1 ?", ""),
    ];
    for (value, parameters, gamma) in cases {
        assert_eq!(
            show(middle.solve(&Target::Value(number(value)), &given(parameters))),
            gamma
        );
    }
    for (parameters, range) in [
        ("? 1 1", "(23/6, 19/4)"),
        ("2 1 ?", "[4, 9/2)"),
        ("2 ? 1", "(19/6, 23/5)"),
    ] {
        assert_eq!(show(middle.reach(0, &given(parameters))), range);
    }
}

#[test]
fn karim_inflection_and_convexity_control() {
    let found = control(Scheme::Karim, "3 6 -1 2", "0.6")
        .solve(&Target::Inflection, &given("? 0.5 1"))
        .unwrap();
    assert_eq!(
        found
            .iter()
            .map(|s| s.single().unwrap().to_decimal(7))
            .collect::<Vec<_>>(),
        ["0.4925226"]
    );
    let late = control(Scheme::Karim, "3 6 -1 2", "0.75");
    assert_eq!(
        show(late.solve(&Target::Convex, &given("0.3 0.1 ?"))),
        "(37/50, inf)"
    );
    assert_eq!(
        show(late.solve(&Target::Concave, &given("0.3 0.1 ?"))),
        "[0, 37/50)"
    );
}

#[test]
fn a_line_has_no_inflection_but_a_symmetric_step_always_has() {
    let solve = |data| {
        show(
            control(Scheme::AbbasMonotone, data, "1/2").solve(&Target::Inflection, &given("1 1 ?")),
        )
    };
    assert_eq!(
        (solve("0 1 1 1"), solve("0 1 0 0")),
        (String::new(), "[0, inf)".into())
    );
}

#[test]
fn liu_examples() {
    let solve =
        |data, theta, target| show(control(Scheme::Liu, data, theta).solve(&target, &[None]));
    let line = "1 2.5 1.5 1.5";
    assert_eq!(solve(line, "0.4", Target::Value(number("1.6"))), "1");
    assert_eq!(solve(line, "0.4", Target::Value(number("413/275"))), "2");
    assert_eq!(
        solve(line, "0.5", Target::Slope(number("1.4"))),
        "(8 - sqrt(15))/7 or (8 + sqrt(15))/7"
    );
    assert_eq!(solve(line, "0.5", Target::Slope(number("1.5"))), "1");
    // W = 13 stands for the last slope 2·4 − 13.
    let last = "2 4 2 -5";
    assert_eq!(solve(last, "0.5", Target::Value(number("3.5"))), "7/4");
    assert_eq!(solve(last, "0.5", Target::Slope(number("8"))), "");
    assert_eq!(
        show(control(Scheme::Liu, last, "0.5").reach(1, &[None])),
        "(0, 11/2]"
    );
}

#[test]
fn an_irrational_end_of_a_range_is_reached_and_not_passed() {
    let point = control(Scheme::Karim, "3 6 -1 2", "0.6");
    let range = point.reach(2, &given("? 0.5 1")).unwrap();
    let std::ops::Bound::Included(end) = &range[0].to else {
        panic!("{range:?}")
    };
    let second = point.formula(2, &given("? 0.5 1")).unwrap();
    let sampled = (1..400)
        .map(|k| {
            second
                .evaluate(&|_| Rational::ratio(k, 4))
                .unwrap()
                .to_f64()
        })
        .fold(f64::MIN, f64::max);
    assert!(
        end.as_rational().is_none() && (0.0..1e-3).contains(&(end.to_f64() - sampled)),
        "{end} against {sampled}"
    );
}
