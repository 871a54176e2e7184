//! Each kind of step is accepted where it is right, and leaves a way out where it is damaged.

use std::cell::RefCell;

use knotary_algebra::{Approach, Atom, Forms, RatFunc, Rational, Var, budget};

use super::{Cover, Facts, Law, Proof, Rename, Shape, Statement, Step, is, relax};
use crate::search::analytic::search;
use crate::{Answer, Logic, Signs, decide};

const X: Var = Var(0);
const Y: Var = Var(1);

thread_local! {
    static FORMS: RefCell<Forms> = Forms::new(3).into();
}

fn of(function: fn(RatFunc) -> Atom, argument: RatFunc) -> RatFunc {
    FORMS.with_borrow_mut(|forms| forms.apply(function(argument)).unwrap())
}

fn x() -> RatFunc {
    RatFunc::var(X)
}

fn y() -> RatFunc {
    RatFunc::var(Y)
}

fn n(value: i64) -> RatFunc {
    value.into()
}

fn pi() -> RatFunc {
    of(|_| Atom::Pi, n(0))
}

fn positive(value: RatFunc) -> Statement {
    is(&value, Signs::POSITIVE)
}

fn weakly(value: RatFunc) -> Statement {
    is(&value, Signs::NOT_NEGATIVE)
}

#[derive(Debug, PartialEq)]
enum Fate {
    Refused,
    /// Each case that it leaves is proved impossible.
    Closes,
    /// A case that it leaves has an example.
    Leaks,
}

use Fate::{Closes, Leaks, Refused};

/// What becomes of a step on the last of some facts.
fn fate(facts: &[Statement], step: impl FnOnce(usize) -> Step) -> Fate {
    let facts = FORMS.with_borrow(|forms| Facts::of(forms, facts.to_vec()));
    let step = step(facts.list.len().saturating_sub(1));
    FORMS.with_borrow_mut(|forms| {
        let Some(cases) = step.apply(forms, &facts) else {
            return Refused;
        };
        let mut found = cases
            .iter()
            .map(|case| budget::run(20_000_000, || search(forms, case, 0)).unwrap());
        match found.find_map(Result::err) {
            None => Closes,
            Some(example) => example.map(|_| Leaks).expect("a proof or an example"),
        }
    })
}

#[test]
fn clash() {
    let below = |bound| [positive(n(bound) - of(Atom::Exp, x()))];
    assert_eq!(fate(&below(0), |_| Step::Clash), Closes);
    assert_eq!(fate(&below(1), |_| Step::Clash), Refused);
}

#[test]
fn algebra_on_the_circle_keeps_the_point_without_a_tangent() {
    let (sine, cosine) = (of(Atom::Sin, x()), of(Atom::Cos, x()));
    let beyond = |signs| [is(&(&cosine + sine.pow(2) + n(1)), signs)];
    let certificate = FORMS.with_borrow_mut(|forms| {
        let facts = Facts::of(forms, beyond(Signs::NEGATIVE));
        decide(&relax(forms, &facts).unwrap().formula)
    });
    let Answer::Impossible(certificate) = certificate else {
        panic!("{certificate:?}")
    };
    assert_eq!(
        fate(&beyond(Signs::NEGATIVE), |_| Step::Algebra(
            certificate.clone()
        )),
        Closes
    );
    assert_eq!(
        fate(&beyond(Signs::NOT_POSITIVE), |_| Step::Algebra(certificate)),
        Refused
    );
}

#[test]
fn boxes() {
    let above = |bound: RatFunc| {
        [
            weakly(x()),
            weakly(n(1) - x()),
            positive(of(Atom::Exp, x()) - bound),
        ]
    };
    assert_eq!(fate(&above(n(3)), |_| Step::Boxes(Cover::Out)), Closes);
    assert_eq!(
        fate(&above(n(27) / n(10)), |_| Step::Boxes(Cover::Out)),
        Refused
    );
    // A cut outside the range leaves all of it to one piece.
    let cut = Cover::Cut(X, Rational::from(-1), Box::new([Cover::Out, Cover::Out]));
    assert_eq!(fate(&above(n(2)), |_| Step::Boxes(cut)), Refused);
    assert_eq!(
        fate(&above(n(3))[2..], |_| Step::Boxes(Cover::Out)),
        Refused
    );
}

#[test]
fn a_touch_must_be_exact_and_on_the_right_side() {
    let touch = |low: i64, slope: RatFunc, signs| {
        let excess = is(&(of(Atom::Sin, x()) - slope * x()), signs);
        fate(&[weakly(x() - n(low)), weakly(n(1) - x()), excess], |_| {
            Step::Boxes(Cover::Touch(n(0)))
        })
    };
    assert_eq!(touch(0, n(1), Signs::POSITIVE), Closes);
    assert_eq!(touch(0, n(1), Signs::NOT_NEGATIVE), Refused);
    assert_eq!(touch(-1, n(1), Signs::POSITIVE), Refused);
    assert_eq!(
        touch(
            0,
            n(1) - RatFunc::from(Rational::power_of_two(-200)),
            Signs::POSITIVE
        ),
        Refused
    );
}

#[test]
fn cases_keep_and_weaken() {
    let sine = of(Atom::Sin, x());
    let either = |bound| {
        [Logic::or([
            positive(&sine - n(1)),
            positive(n(bound) - &sine),
        ])]
    };
    assert_eq!(fate(&either(-1), Step::Cases), Closes);
    assert_eq!(fate(&either(0), Step::Cases), Leaks);
    let facts = [positive(y()), is(&(&sine - n(2)), Signs::ZERO)];
    assert_eq!(fate(&facts, Step::Cases), Refused);
    assert_eq!(fate(&facts, |at| Step::Keep(vec![at])), Closes);
    assert_eq!(fate(&facts, |_| Step::Keep(vec![0])), Leaks);
    assert_eq!(
        fate(&facts, |at| Step::Weaken(at, Signs::NOT_NEGATIVE)),
        Closes
    );
    assert_eq!(
        fate(&facts, |at| Step::Weaken(at, Signs::POSITIVE)),
        Refused
    );
}

#[test]
fn a_split_keeps_the_points_where_its_form_has_no_value() {
    let (split, low) = (
        |_| Step::Split(of(Atom::Log, x()), Signs::POSITIVE),
        n(1) - of(Atom::Exp, x()),
    );
    assert_eq!(fate(&[positive(x()), positive(low.clone())], split), Closes);
    assert_eq!(fate(&[positive(low)], split), Leaks);
}

#[test]
fn unfold() {
    let size = of(Atom::Abs, of(Atom::Sin, x()));
    let (var, other) = (size.vars()[0], of(Atom::Sin, x()).vars()[0]);
    assert_eq!(
        fate(&[positive(&size - n(1))], |_| Step::Unfold(var)),
        Closes
    );
    assert_eq!(
        fate(&[positive(&size - of(Atom::Sin, x()))], |_| Step::Unfold(
            var
        )),
        Leaks
    );
    assert_eq!(
        fate(&[positive(size - n(1))], |_| Step::Unfold(other)),
        Refused
    );
}

#[test]
fn dividing_keeps_the_zeros_of_the_divisor() {
    let product = y().pow(2) * (of(Atom::Sin, x()) - n(2));
    assert_eq!(
        fate(&[positive(product.clone())], |at| Step::Divide(at, y(), 2)),
        Closes
    );
    assert_eq!(
        fate(&[weakly(product.clone())], |at| Step::Divide(at, y(), 2)),
        Leaks
    );
    assert_eq!(
        fate(&[weakly(product.clone())], |at| Step::Divide(at, y(), -1)),
        Leaks
    );
    assert_eq!(
        fate(&[positive(product)], |at| Step::Divide(at, n(0), 1)),
        Refused
    );
}

#[test]
fn terms_must_add_up() {
    let [a, b] = [x(), y()].map(|angle| n(1) - of(Atom::Cos, angle));
    let sum = |signs, terms: Vec<RatFunc>| {
        let facts = [is(&(&a + &b), signs)];
        let scale = RatFunc::from((&a + &b).scale().recip());
        fate(&facts, |at| {
            Step::Sum(at, terms.iter().map(|term| term * &scale).collect())
        })
    };
    assert_eq!(sum(Signs::NEGATIVE, vec![a.clone(), b.clone()]), Closes);
    assert_eq!(sum(Signs::NOT_POSITIVE, vec![a.clone(), b.clone()]), Leaks);
    assert_eq!(sum(Signs::NEGATIVE, vec![a.clone(), a.clone()]), Refused);
    assert_eq!(sum(Signs::ZERO, vec![a.clone(), b.clone()]), Refused);
}

#[test]
fn the_sine_is_positive_only_up_to_pi() {
    let law = |_| {
        Step::Law(Law::Sine {
            angle: x(),
            strict: true,
        })
    };
    let facts = |room: Statement| [positive(x()), room, weakly(-of(Atom::Sin, x()))];
    assert_eq!(fate(&facts(positive(pi() - x())), law), Closes);
    assert_eq!(fate(&facts(weakly(pi() - x())), law), Leaks);
}

#[test]
fn each_remainder_has_the_sign_that_its_law_gives() {
    type Function = fn(RatFunc) -> Atom;
    let functions: [(Function, u32); 5] = [
        (Atom::Exp, 0),
        (Atom::Sin, 1),
        (Atom::Cos, 2),
        (Atom::Atan, 0),
        (Atom::Log, 0),
    ];
    FORMS.with_borrow_mut(|forms| {
        for (function, least) in functions {
            for (degree, tenths) in
                (0..8).flat_map(|degree| [-70, -9, -1, 0, 1, 9, 31, 63].map(|t| (degree, t)))
            {
                let a = n(tenths) / n(10);
                let atom = function(if matches!(function(n(1)), Atom::Log(_)) {
                    &a + n(1)
                } else {
                    a.clone()
                });
                let has_value = forms.apply(atom.clone()).is_ok();
                let law = Law::Remainder(atom, degree, a.scale().sign().into()).statement(forms);
                assert_eq!(law.is_some(), degree >= least && has_value);
                assert!(
                    law.is_none_or(|law| Facts::of(forms, [law.0, law.1]) == Facts::default()),
                    "{degree} {tenths}"
                );
            }
        }
    });
}

#[test]
fn inverting_keeps_the_turns_of_the_arctangent() {
    let gap = of(Atom::Atan, x()) + of(Atom::Atan, n(1) / x()) - pi() / n(2);
    let differs = is(&gap, Signs::NOT_ZERO);
    assert_eq!(
        fate(&[positive(x()), differs.clone()], Step::Invert),
        Closes
    );
    assert_eq!(fate(&[differs], Step::Invert), Leaks);
    let logarithms = |k| positive(of(Atom::Log, n(k) * x()) - of(Atom::Log, x().pow(2) + n(1)));
    assert_eq!(fate(&[logarithms(2)], Step::Invert), Closes);
    assert_eq!(fate(&[logarithms(3)], Step::Invert), Leaks);
    assert_eq!(
        fate(&[positive(y() * of(Atom::Log, x()))], Step::Invert),
        Refused
    );
}

fn shape(ends: Vec<Approach>) -> impl FnOnce(usize) -> Step {
    |fact| {
        Step::Shape(Shape {
            fact,
            symbol: X,
            ends,
            strict_end: None,
            hints: Vec::new(),
        })
    }
}

#[test]
fn a_slope_counts_only_from_an_end_and_without_a_pole_between() {
    let from = |end| shape(vec![Approach::Above(n(end))]);
    let excess = weakly(of(Atom::Atan, x()) - x());
    assert_eq!(fate(&[positive(x()), excess.clone()], from(0)), Closes);
    assert_eq!(fate(&[weakly(x()), excess.clone()], from(0)), Leaks);
    assert_eq!(
        fate(&[positive(x() + n(1)), excess.clone()], from(-1)),
        Leaks
    );
    assert_eq!(
        fate(&[positive(x()), excess], shape(vec![Approach::Above(x())])),
        Refused
    );
    // It starts above zero and rises wherever it has a slope, but jumps down at 1.
    let jumping = positive(of(Atom::Atan, n(1) / (x() - n(1))));
    assert_eq!(fate(&[positive(x()), jumping], from(0)), Leaks);
}

#[test]
fn a_bend_counts_only_between_two_ends() {
    let below = |top: RatFunc| {
        [
            positive(x()),
            positive(top - x()),
            positive(-of(Atom::Sin, x())),
        ]
    };
    let between = |top| shape(vec![Approach::Above(n(0)), Approach::Below(top)]);
    assert_eq!(fate(&below(pi()), between(pi())), Closes);
    assert_eq!(fate(&below(n(4)), between(pi())), Leaks);
    assert_eq!(fate(&below(n(2) * pi()), between(n(2) * pi())), Leaks);
    assert_eq!(
        fate(
            &below(pi()),
            shape(vec![Approach::Above(n(0)), Approach::Above(pi())])
        ),
        Refused
    );
}

#[test]
fn solving_keeps_the_zeros_of_the_slope() {
    let facts = |equation: RatFunc, signs| [positive(of(Atom::Sin, x())), is(&equation, signs)];
    assert_eq!(
        fate(&facts(x() - pi(), Signs::ZERO), |at| Step::Solve(at, X)),
        Closes
    );
    assert_eq!(
        fate(&facts(x() * y(), Signs::ZERO), |at| Step::Solve(at, X)),
        Leaks
    );
    assert_eq!(
        fate(&facts(x() - pi(), Signs::NOT_NEGATIVE), |at| Step::Solve(
            at, X
        )),
        Refused
    );
}

#[test]
fn a_new_symbol_must_be_new_and_give_the_old_one_back() {
    let rename = |new: Var, power| {
        Step::Rename(Rename {
            old: X,
            new,
            forth: x() * y(),
            back: RatFunc::var(new) / y().pow(power),
        })
    };
    let low = positive(x() * y() + n(1) - of(Atom::Exp, x() * y()));
    assert_eq!(
        fate(&[positive(y()), low.clone()], |_| rename(Var(2), 1)),
        Closes
    );
    assert_eq!(fate(&[positive(y()), low], |_| rename(Y, 1)), Refused);
    let level = [positive(y() - n(1)), positive(of(Atom::Sin, x()))];
    assert_eq!(fate(&level, |_| rename(Var(2), 2)), Leaks);
    let at_zero = [
        is(&y().pow(2), Signs::NOT_POSITIVE),
        positive(of(Atom::Sin, x())),
    ];
    assert_eq!(fate(&at_zero, |_| rename(Var(2), 1)), Leaks);
}

#[test]
fn instances_and_angles_need_a_universal_fact() {
    let all = |body: Statement| Logic::Forall(X, body.into());
    let above = |signs| {
        [
            is(&(y() - n(1)), signs),
            all(positive(y() + of(Atom::Cos, x()))),
        ]
    };
    assert_eq!(
        fate(&above(Signs::NOT_POSITIVE), |at| Step::Instance(at, pi())),
        Closes
    );
    assert_eq!(fate(&above(Signs::NOT_POSITIVE), Step::Angle), Closes);
    assert_eq!(fate(&above(Signs::POSITIVE), Step::Angle), Leaks);
    assert_eq!(
        fate(&above(Signs::POSITIVE), |at| Step::Instance(at, pi())),
        Leaks
    );
    assert_eq!(
        fate(&[all(positive(x() + of(Atom::Cos, x())))], Step::Angle),
        Refused
    );
    assert_eq!(
        fate(&[positive(of(Atom::Cos, x()))], |at| Step::Instance(
            at,
            pi()
        )),
        Refused
    );
}

#[test]
fn a_proof_needs_a_branch_for_each_case_and_fits_no_other_facts() {
    let below = |k| {
        [
            positive(x()),
            weakly(n(k) * of(Atom::Sin, x()) / n(1000) - x() * (n(2) + of(Atom::Cos, x()))),
        ]
    };
    let [right, wrong] = [3000, 3001].map(below);
    FORMS.with_borrow_mut(|forms| {
        let [right, wrong] = [right, wrong].map(|facts| Facts::of(forms, facts));
        let proof = budget::run(20_000_000, || search(forms, &right, 0))
            .unwrap()
            .unwrap();
        assert!(proof.closes(forms, &right) && !proof.closes(forms, &wrong));
        assert!(!Proof::from(proof.step).closes(forms, &right));
    });
}
