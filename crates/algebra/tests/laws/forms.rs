use knotary_algebra::{Atom, Failure, Forms, Interval, RatFunc, Rational, Taylor, Var};

const X: Var = Var(0);

fn x() -> RatFunc {
    RatFunc::var(X)
}

fn n(value: i64) -> RatFunc {
    value.into()
}

#[test]
fn a_logarithm_has_its_value_and_its_slope() {
    let mut forms = Forms::new(1);
    let mut decimal = |a: RatFunc| {
        let value = forms.apply(Atom::Log(a))?;
        forms.decimal(&value, 20)
    };
    // From mpmath.
    assert_eq!(decimal(n(2)).unwrap(), "0.69314718055994530942");
    assert_eq!(decimal(n(1) / n(1000)).unwrap(), "-6.9077552789821370521");
    assert_eq!(decimal(n(1)).unwrap(), "0");
    assert!(matches!(decimal(n(0)), Err(Failure::Undefined(_))));
    assert!(matches!(decimal(n(-3)), Err(Failure::Undefined(_))));
    let value = forms.apply(Atom::Log(x().pow(2) + n(1))).unwrap();
    let slope = forms.derivative(&value, X, &mut Vec::new()).unwrap();
    assert!(slope == n(2) * x() / (x().pow(2) + n(1)));
}

#[test]
fn a_maximum_does_not_pass_over_a_pole_inside_an_atom() {
    let pole = n(1) / (n(3) * x() - n(1));
    let atoms = [
        Atom::Atan(pole.clone()),
        Atom::Exp(pole.clone()),
        Atom::Log(pole.pow(2)),
        Atom::Log(n(1) / pole.pow(2)),
        Atom::Min(pole.clone(), n(1)),
        Atom::Radical(3, pole),
    ];
    for atom in atoms {
        let mut forms = Forms::new(1);
        let value = forms.apply(atom).unwrap();
        let across = forms.maximum(&value, X, [&n(0), &n(1)]);
        assert!(matches!(across, Err(Failure::Undefined(_))), "{across:?}");
        let half = Rational::ratio(1, 2).into();
        assert!(forms.maximum(&value, X, [&half, &n(1)]).is_ok());
    }
}

/// Builds forms in `Var(0)` and `Var(1)`.
struct Builder(std::cell::RefCell<Forms>);

impl Builder {
    fn new() -> Self {
        Self(Forms::new(2).into())
    }

    fn of(&self, function: fn(RatFunc) -> Atom) -> impl Fn(RatFunc) -> RatFunc {
        move |a| self.0.borrow_mut().apply(function(a)).unwrap()
    }
}

#[test]
fn the_addition_formulas_are_known_and_near_misses_are_not() {
    let b = Builder::new();
    let [sin, cos, exp, log, atan] =
        [Atom::Sin, Atom::Cos, Atom::Exp, Atom::Log, Atom::Atan].map(|f| b.of(f));
    let (y, pi) = (|| RatFunc::var(Var(1)), b.of(|_| Atom::Pi)(n(0)));
    let sqrt = b.of(|a| Atom::Radical(2, a));
    let pairs = [
        (sin(x()).pow(2) + cos(x()).pow(2), n(1)),
        (exp(x()) * exp(-x()), n(1)),
        (sin(n(3) * x()), n(3) * sin(x()) - n(4) * sin(x()).pow(3)),
        (cos(x() / n(2)).pow(2) * n(2), n(1) + cos(x())),
        (cos(x() - y()), cos(x()) * cos(y()) + sin(x()) * sin(y())),
        (
            sin(&pi * (n(1) - x() / y()) / n(2)),
            cos(&pi * x() / y() / n(2)),
        ),
        (
            n(2) * sin(x() + &pi / n(3)),
            sin(x()) + sqrt(n(3)) * cos(x()),
        ),
        (
            exp(y() * (n(1) - x())) * exp(x() * y() / n(3)).pow(3),
            exp(y()),
        ),
        (exp(x() + exp(y())) * exp(x()), exp(n(2) * x() + exp(y()))),
        (
            log(n(12) * x() * y()),
            log(n(3) * x()) + log(y()) + n(2) * log(n(2)),
        ),
        (log(n(1) + exp(x())), x() + log(n(1) + exp(-x()))),
        (exp(n(2) * log(x()) + y()), x().pow(2) * exp(y())),
        (n(2) * log(sqrt(x())), log(x())),
        (atan(-x()), -atan(x())),
    ];
    let forms = b.0.borrow();
    for (at, (left, right)) in pairs.iter().enumerate() {
        assert!(forms.is_zero(&(left - right)), "{at}");
        assert!(!forms.is_zero(&(left + right)), "{at}");
        assert!(
            !forms.is_zero(&(left - right * RatFunc::from(Rational::ratio(999, 1000)))),
            "{at}"
        );
    }
}

#[test]
fn machins_formula_holds_and_its_neighbours_do_not() {
    let b = Builder::new();
    let (atan, pi) = (b.of(Atom::Atan), b.of(|_| Atom::Pi)(n(0)));
    let machin = |k| n(4) * atan(n(1) / n(5)) - atan(n(1) / n(k)) - &pi / n(4);
    let [right, wrong, turned] = [machin(239), machin(240), machin(239) + &pi];
    let forms = b.0.borrow();
    assert!(forms.sign(&right).unwrap().is_eq());
    assert!(forms.sign(&wrong).unwrap().is_gt());
    assert!(forms.sign(&turned).unwrap().is_gt());
}

#[test]
fn limits_come_from_series() {
    let b = Builder::new();
    let [sin, cos, exp, log, atan, abs] = [
        Atom::Sin,
        Atom::Cos,
        Atom::Exp,
        Atom::Log,
        Atom::Atan,
        Atom::Abs,
    ]
    .map(|f| b.of(f));
    let (y, pi) = (|| RatFunc::var(Var(1)), b.of(|_| Atom::Pi)(n(0)));
    let sqrt = b.of(|a| Atom::Radical(2, a));
    let sinh = |a: RatFunc| (exp(a.clone()) - exp(-a)) / n(2);
    let zero = Some(n(0));
    let cases = [
        (
            n(2) * x() - sqrt(n(4) * x().pow(2) + n(3) * x() + n(1)),
            None,
            Some(n(-3) / n(4)),
        ),
        (
            (x() - sin(x())) / x().pow(3),
            zero.clone(),
            Some(n(1) / n(6)),
        ),
        (
            (sinh(x() * y()) / sinh(x()) - y()) / x().pow(2),
            zero.clone(),
            Some((y().pow(3) - y()) / n(6)),
        ),
        (x() * log(x()), zero.clone(), Some(n(0))),
        (exp(x() * log(n(1) + y() / x())), None, Some(exp(y()))),
        (x().pow(40) / exp(x()), None, Some(n(0))),
        (x() * (&pi / n(2) - atan(x())), None, Some(n(1))),
        (sin(x()) / x(), None, Some(n(0))),
        (log(n(1) + exp(x())) - x(), None, Some(n(0))),
        (log(x().pow(2) + n(1)) / log(x()), None, Some(n(2))),
        (cos(x()) / (x() - &pi / n(2)), Some(&pi / n(2)), Some(n(-1))),
        (x() * sin(n(1) / x()), zero.clone(), Some(n(0))),
        (sin(x()), None, None),
        (abs(x()) / x(), zero.clone(), None),
        (atan(n(1) / x()), zero.clone(), None),
        (exp(n(1) / x()), zero.clone(), None),
        (log(x()), zero, None),
        (exp(x()) / x().pow(40), None, None),
        (exp(x() * y()), None, None),
    ];
    let mut forms = b.0.borrow_mut();
    for (at, (value, target, right)) in cases.iter().enumerate() {
        let found = forms.limit(value, X, target.as_ref()).map(|pair| pair.0);
        assert_eq!(found.ok(), *right, "{at}");
    }
}

#[test]
fn a_maximum_with_a_symbol_is_the_maximum_at_each_of_its_values() {
    let y = || RatFunc::var(Var(1));
    let functions = [
        y() * x() * (n(1) - x()),
        x() * (y() - x()),
        x().pow(3) - y() * x() + y() * x().pow(2),
        x() * (n(1) - x()) / (n(1) + (y() + n(3)) * x() * (n(1) - x())),
    ];
    for value in functions {
        let mut forms = Forms::new(2);
        let general = forms.maximum_with(&value, X, [&n(0), &n(1)], &[]).unwrap();
        for at in (-7..8).map(|k| n(k) / n(2)) {
            let special = forms.substitute(&value, Var(1), &at).unwrap();
            let right = forms.maximum(&special, X, [&n(0), &n(1)]).unwrap();
            let found = forms.substitute(&general.value, Var(1), &at).unwrap();
            assert!(forms.sign(&(found - right)).unwrap().is_eq());
        }
    }
}

#[test]
fn taylor_coefficients_are_those_of_the_derivatives() {
    let b = Builder::new();
    let inner = (x().pow(3) + n(2)) / (x() + n(3));
    let functions: [fn(RatFunc) -> Atom; 8] = [
        Atom::Sin,
        Atom::Cos,
        Atom::Exp,
        Atom::Log,
        Atom::Atan,
        Atom::Abs,
        |a| Atom::Radical(2, a),
        |a| Atom::Radical(3, -a),
    ];
    let values = functions.map(|f| b.of(f)(inner.clone()).pow(2) * x() + b.of(f)(inner.clone()));
    let mut forms = b.0.borrow_mut();
    let (at, near) = (Rational::ratio(2, 3), Rational::ratio(7, 10));
    for value in values {
        let taylor = |end: &Rational| {
            let cell = [(X, Interval::new(at.clone(), end.clone()))].into();
            Taylor::new(&cell, X, 3, 80)
                .of(&forms, value.numerator())
                .unwrap()
        };
        let (narrow, wide) = (taylor(&at), taylor(&near));
        let mut exact = RatFunc::from(value.numerator().clone());
        for k in 0..4 {
            let there = forms.substitute(&exact, X, &at.clone().into()).unwrap();
            let there = forms.enclose(&there, 200).unwrap().midpoint();
            assert!(
                [&narrow[k], &wide[k]]
                    .iter()
                    .all(|e| *e.lower() <= there && there <= *e.upper())
            );
            assert!(narrow[k].width() < Rational::power_of_two(-60));
            exact = forms.derivative(&exact, X, &mut Vec::new()).unwrap() / n(k as i64 + 1);
        }
    }
}
