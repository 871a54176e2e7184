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
    match random.u32(..8) {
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
