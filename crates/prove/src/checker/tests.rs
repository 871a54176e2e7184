use knotary_algebra::{Poly, Rational, Var};

use super::{Case, Certificate, Change, Decomposition, Step};
use crate::{Answer, Formula, Signs, decide};

fn vars() -> [Poly; 4] {
    [0, 1, 2, 3].map(|k| Poly::var(Var(k)))
}

/// That a Hermite cubic with slopes up to `bound` times the chord's falls somewhere.
fn falls(bound: i64) -> Formula {
    let [t, a, b, chord] = vars();
    let (s, n) = (Poly::from(1) - &t, Poly::from);
    let slope = &a * s.pow(2) + (n(6) * &chord - n(2) * (&a + &b)) * &t * &s + &b * t.pow(2);
    let given = [t, s, n(bound) * &chord - &a, n(bound) * chord - &b, a, b];
    let given = given
        .iter()
        .map(|poly| Formula::sign(poly, Signs::NOT_NEGATIVE));
    Formula::and(given.chain([Formula::sign(&slope, Signs::NEGATIVE)]))
}

fn proof() -> Certificate {
    match decide(&falls(3)) {
        Answer::Impossible(proof) => proof,
        other => panic!("{other:?}"),
    }
}

/// The certificate with one node changed, for each node that `damage` changes.
fn damaged(proof: &Certificate, damage: &dyn Fn(&mut Certificate)) -> Vec<Certificate> {
    let mut own = proof.clone();
    damage(&mut own);
    let mut all = Vec::from_iter((own != *proof).then_some(own));
    for (at, branch) in proof.branches.iter().enumerate() {
        for branch in damaged(branch, damage) {
            all.push(proof.clone());
            all.last_mut().unwrap().branches[at] = branch;
        }
    }
    all
}

#[test]
fn a_certificate_fits_no_false_theorem() {
    assert!(proof().refutes(&falls(3)));
    assert!(!proof().refutes(&falls(4)));
}

#[test]
fn a_damaged_certificate_is_rejected() {
    let damages: [&dyn Fn(&mut Certificate); 4] = [
        &|node| drop(node.branches.pop()),
        &|node| {
            *node = Certificate {
                step: Step::Clash,
                branches: Vec::new(),
            }
        },
        &|node| {
            if let Step::Split(_, parts) = &mut node.step {
                parts.pop();
                node.branches.pop();
            }
        },
        &|node| match &mut node.step {
            Step::Change(change) => change.coefficient.push((2.into(), 1)),
            Step::Factor(products) => products.values_mut().for_each(|p| p.push(((-1).into(), 1))),
            _ => {}
        },
    ];
    for damage in damages {
        let all = damaged(&proof(), damage);
        assert!(!all.is_empty());
        assert!(all.iter().all(|proof| !proof.refutes(&falls(3))));
    }
}

fn random_poly(random: &mut fastrand::Rng) -> Poly {
    let [x, y, ..] = vars();
    let monomials = [1.into(), x.clone(), y.clone(), &x * &y, x.pow(2), y.pow(2)];
    Poly::sum(
        (0..random.usize(1..4))
            .map(|_| monomials[random.usize(..6)].scale(&random.i64(-2..=2).into())),
    )
}

fn random_signs(random: &mut fastrand::Rng) -> Signs {
    Signs::EACH
        .into_iter()
        .filter(|_| random.bool())
        .fold(Signs::NONE, |all, sign| all | sign)
}

fn random_step(random: &mut fastrand::Rng, case: &Case) -> Step {
    let known: Vec<_> = Formula::And(case.facts()).polys().cloned().collect();
    let poly = |random: &mut fastrand::Rng| {
        random
            .choice(&known)
            .filter(|_| random.bool())
            .cloned()
            .unwrap_or_else(|| random_poly(random))
    };
    let var = Var(random.u16(..2));
    match random.u32(..11) {
        0 => Step::Cases(random.usize(..2)),
        1 => Step::Split(
            poly(random),
            vec![random_signs(random), random_signs(random)],
        ),
        2 => Step::Derive(vec![
            vec![(poly(random), 1), (poly(random), random.u32(..3))],
            vec![(poly(random), 1)],
        ]),
        3 => Step::Scale(var, [0, 1].map(|k| (Var(k), random.i64(-1..=1))).into()),
        4 => Step::Cells(vec![var, Var(1 - var.0)]),
        5 | 6 => Step::Bounds,
        7 => Step::Project(var),
        _ => {
            let (above, below) = (
                poly(random),
                if random.bool() {
                    1.into()
                } else {
                    poly(random)
                },
            );
            let equation = Change::equation(case, &above, &below);
            let coefficient = equation
                .and_then(|e| e.1.coefficients(var).pop())
                .map(|c| (c, 1));
            Step::Change(Change {
                var,
                above,
                below,
                coefficient: coefficient.into_iter().collect(),
            })
        }
    }
}

/// Whatever step is put to a case with a planted solution, it is refused or a solution is left.
#[test]
fn no_step_loses_a_solution() {
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(8), 0);
    for _ in 0..4000 {
        let point = [(); 2].map(|()| Rational::ratio(random.i64(-2..=2), random.i64(1..=2)));
        let fact = |random: &mut fastrand::Rng| {
            let factors = vec![
                (random_poly(random), 1),
                (random_poly(random), random.u32(..3)),
            ];
            let sign = Poly::product(&factors)
                .evaluate(&|var| point[usize::from(var.0)].clone())
                .sign();
            let noise = Formula::sign(&random_poly(random), random_signs(random));
            let planted = Formula::product(factors, random_signs(random) | sign.into());
            if random.u32(..4) == 0 {
                Formula::or([noise, planted])
            } else {
                planted
            }
        };
        let case = Case::of((0..4).map(|_| fact(&mut random)).collect(), Var(2));
        assert!(case.clash.is_none(), "{case:?}");
        let step = random_step(&mut random, &case);
        let is_solvable = |next: &Case| {
            next.clash.is_none()
                && Decomposition::find(next, &Vec::from_iter(next.free_vars()))
                    .unwrap()
                    .is_some()
        };
        if let Some(cases) = step.apply(&case) {
            accepted += 1;
            assert!(cases.iter().any(is_solvable), "{step:?} on {case:?}");
        }
    }
    assert!(accepted > 500, "{accepted}");
}

fn is(poly: Poly, signs: Signs) -> Formula {
    Formula::sign(&poly, signs)
}

fn n(value: i64) -> Poly {
    value.into()
}

/// Whether a step is valid, and the decomposition finds no solution in any case that it leaves.
fn closes(step: &Step, facts: &[Formula]) -> bool {
    let is_empty = |case: &Case| {
        case.clash.is_some()
            || Decomposition::find(case, &Vec::from_iter(case.free_vars()))
                .unwrap()
                .is_none()
    };
    let case = Case::new(&Formula::And(facts.to_vec()));
    step.apply(&case)
        .is_some_and(|cases| cases.iter().all(is_empty))
}

fn is_valid(step: &Step, facts: &[Formula]) -> bool {
    step.apply(&Case::new(&Formula::And(facts.to_vec())))
        .is_some()
}

/// That a point of the unit disc has x + y above `bound`.
fn disc(bound: i64) -> [Formula; 2] {
    let [x, y, ..] = vars();
    [
        is(x.pow(2) + y.pow(2) - n(1), Signs::NOT_POSITIVE),
        is(x + y - n(bound), Signs::POSITIVE),
    ]
}

#[test]
fn clash_needs_a_contradiction() {
    let [x, y, ..] = vars();
    let facts = |signs| [is(x.clone(), Signs::POSITIVE), is(&x + y.pow(2), signs)];
    assert!(closes(&Step::Clash, &facts(Signs::NOT_POSITIVE)));
    assert!(!is_valid(&Step::Clash, &facts(Signs::NOT_NEGATIVE)));
}

#[test]
fn cases_needs_a_disjunction() {
    let [x, ..] = vars();
    let far = Formula::or([
        is(&x - n(2), Signs::POSITIVE),
        is(&x + n(2), Signs::NEGATIVE),
    ]);
    let facts = [far, disc(0)[0].clone()];
    assert!(closes(&Step::Cases(0), &facts));
    assert!(!is_valid(&Step::Cases(1), &facts));
}

#[test]
fn a_split_must_cover_every_sign() {
    let split = |low| Step::Split(vars()[0].clone(), vec![Signs::POSITIVE, low]);
    assert!(closes(&split(Signs::NOT_POSITIVE), &disc(2)));
    assert!(!is_valid(&split(Signs::NEGATIVE), &disc(2)));
}

#[test]
fn factors_must_multiply_back() {
    let [x, ..] = vars();
    let square = x.pow(2) - n(2) * &x + n(1);
    let factor = |root| Step::Factor([(square.clone(), vec![(&x - n(root), 2)])].into());
    let facts = [is(square.clone(), Signs::NEGATIVE)];
    assert!(closes(&factor(1), &facts));
    assert!(!is_valid(&factor(2), &facts));
}

#[test]
fn a_change_needs_a_coefficient_of_known_sign() {
    let [x, y, ..] = vars();
    let change = Step::Change(Change {
        var: Var(0),
        above: &x * &y - n(1),
        below: n(1),
        coefficient: vec![(y.clone(), 1)],
    });
    let facts = |signs| {
        [
            is(&x * &y - n(1), Signs::POSITIVE),
            is(&x + n(1), Signs::NEGATIVE),
            is(y.clone(), signs),
        ]
    };
    assert!(closes(&change, &facts(Signs::POSITIVE)));
    assert!(!is_valid(&change, &facts(Signs::NOT_NEGATIVE)));
}

#[test]
fn a_derived_sum_has_only_the_sign_of_its_terms() {
    let [x, y, ..] = vars();
    let clashes = |sign: i64| {
        let case = Case::new(&is(x.pow(2) - n(2) * &x * &y + y.pow(2), Signs::NEGATIVE));
        let step = Step::Derive(vec![vec![
            (&x - &y, 1),
            (n(sign) * (&x - &y), 1),
            (&x + &y, u32::from(sign < 0)),
        ]]);
        step.apply(&case).unwrap()[0].clash.is_some()
    };
    assert!(clashes(1));
    assert!(!clashes(-1));
}

#[test]
fn what_is_forgotten_cannot_be_used() {
    let facts = [
        disc(2).to_vec(),
        vec![is(vars()[2].clone(), Signs::POSITIVE)],
    ]
    .concat();
    assert!(closes(&Step::Forget(vec![0]), &facts));
    assert!(!closes(&Step::Forget(vec![1]), &facts));
}

#[test]
fn scaling_needs_homogeneous_facts() {
    let [x, y, ..] = vars();
    let scale = Step::Scale(Var(0), [(Var(0), 1), (Var(1), 1)].into());
    let facts = |last: Poly| {
        [
            is(x.clone(), Signs::POSITIVE),
            is(x.pow(2) + y.pow(2) - last, Signs::NEGATIVE),
        ]
    };
    assert!(closes(&scale, &facts(&x * &y)));
    assert!(!is_valid(&scale, &facts(x.clone())));
}

#[test]
fn an_instance_needs_a_universal_fact_and_the_right_value() {
    let body = is(vars()[0].pow(2) - n(1), Signs::POSITIVE);
    let clashes = |fact: Formula, value: i64| {
        let cases = Step::Instantiate(0, value.into()).apply(&Case::new(&fact));
        cases.map(|cases| cases[0].clash.is_some())
    };
    let all = Formula::Forall(Var(0), body.clone().into());
    assert_eq!(clashes(all.clone(), 1), Some(true));
    assert_eq!(clashes(all, 2), Some(false));
    assert_eq!(clashes(Formula::Exists(Var(0), body.into()), 1), None);
}

#[test]
fn cells_needs_every_variable_and_no_solution() {
    let both = Step::Cells(vec![Var(0), Var(1)]);
    assert!(closes(&both, &disc(2)));
    assert!(!is_valid(&both, &disc(1)));
    assert!(!is_valid(&Step::Cells(vec![Var(0)]), &disc(2)));
}

#[test]
fn bounds_must_leave_a_fact_no_room() {
    let squares = Poly::sum(vars().map(|x| x.pow(2)));
    let product = vars().iter().fold(n(1), |product, x| product * x);
    let facts = |radius| {
        [
            is(&squares - n(radius), Signs::NEGATIVE),
            is(&product - n(1), Signs::POSITIVE),
        ]
    };
    assert!(closes(&Step::Bounds, &facts(1)));
    assert!(!is_valid(&Step::Bounds, &facts(5)));
}

#[test]
fn virtual_substitution_takes_degree_two_at_most() {
    let [x, y, ..] = vars();
    assert!(closes(&Step::Project(Var(0)), &disc(2)));
    assert!(!closes(&Step::Project(Var(0)), &disc(1)));
    let all = |degree, signs| {
        [
            Formula::Forall(Var(0), is(x.pow(degree) + &y, Signs::POSITIVE).into()),
            is(y.clone(), signs),
        ]
    };
    assert!(closes(&Step::Unquantify(0), &all(2, Signs::NOT_POSITIVE)));
    assert!(!closes(&Step::Unquantify(0), &all(2, Signs::NOT_NEGATIVE)));
    assert!(!is_valid(
        &Step::Unquantify(0),
        &all(4, Signs::NOT_POSITIVE)
    ));
    assert!(!is_valid(
        &Step::Project(Var(1)),
        &all(2, Signs::NOT_NEGATIVE)[..1]
    ));
}

#[test]
fn virtual_substitution_agrees_with_the_decomposition() {
    let mut random = fastrand::Rng::with_seed(9);
    for _ in 0..600 {
        let mut leaf = || {
            let factors = vec![
                (random_poly(&mut random), 1),
                (random_poly(&mut random), random.u32(..5) / 2),
            ];
            Formula::product(factors, random_signs(&mut random))
        };
        let formula = Formula::and([leaf(), Formula::or([leaf(), leaf()])]);
        let Some(without) = super::substitution::exists(Var(0), &formula) else {
            continue;
        };
        let with = Formula::Exists(Var(0), formula.into());
        for y in -4..=4 {
            let mut point = knotary_algebra::Point::default();
            point.push(Var(1), Rational::ratio(y, 2).into());
            assert_eq!(
                super::holds_at(&without, &point),
                super::holds_at(&with, &point),
                "{with:?} at {y}/2"
            );
        }
    }
}

#[test]
fn a_witness_refutes_a_universal_fact_in_many_variables() {
    let [a, b, c, d] = vars();
    let value =
        a.pow(5) * &b - n(3) * b.pow(4) * c.pow(3) + &d * c.pow(5) - (&a * &b).pow(3) * d.pow(3);
    let body = Formula::or([
        is(value - n(90), Signs::NOT_POSITIVE),
        is(a + b + c + d - n(2), Signs::NOT_NEGATIVE),
    ]);
    let all = (0..4)
        .rev()
        .fold(body, |body, k| Formula::Forall(Var(k), body.into()));
    let answer = knotary_algebra::budget::run(2_000_000, || decide(&all));
    assert!(matches!(answer, Ok(Answer::Impossible(proof)) if proof.steps() <= 5));
}
