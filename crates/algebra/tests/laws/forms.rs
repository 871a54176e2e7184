use knotary_algebra::{Atom, Failure, Forms, RatFunc, Rational, Var};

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
