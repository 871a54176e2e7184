//! When a polynomial of degree four or less keeps its sign on the positive numbers.
//!
//! The cubic's condition is Schmidt and Hess's (1988), and the quartic's follows Ulrich and Watson's
//! (1994), here without radicals and with coefficients that may be zero. The tests hold each against
//! the decomposition or against isolated roots.

use knotary_algebra::Poly;

use crate::{Formula, Signs};

/// Gives a polynomial a name, or hands it back.
pub(super) type Namer<'a> = &'a mut dyn FnMut(Poly) -> Poly;

fn n(value: i64) -> Poly {
    value.into()
}

fn all(coefficients: &[&Poly], signs: Signs) -> Formula {
    Formula::and(coefficients.iter().map(|c| Formula::sign(c, signs)))
}

/// The negated discriminant of a cubic.
fn cubic([d, c, b, a]: [&Poly; 4]) -> Poly {
    n(4) * (a * c.pow(3) + d * b.pow(3)) + n(27) * (a * d).pow(2)
        - n(18) * a * b * c * d
        - (b * c).pow(2)
}

struct Quartic {
    /// 27 times the discriminant.
    discriminant: Poly,
    /// b √e + d √a > 0: where there are two real roots, they are negative.
    leans_left: Formula,
    /// Not four real roots, of which one is simple.
    bowl: Formula,
    /// It is the square of a quadratic without real roots.
    square: Formula,
}

fn quartic([e, d, c, b, a]: [&Poly; 5], name: Namer) -> Quartic {
    let i = name(n(12) * a * e - n(3) * b * d + c.pow(2));
    let j = name(
        n(72) * a * c * e + n(9) * b * c * d
            - n(27) * (a * d.pow(2) + b.pow(2) * e)
            - n(2) * c.pow(3),
    );
    let p = name(n(8) * a * c - n(3) * b.pow(2));
    let (tilt, depth) = (
        b.pow(2) * e - a * d.pow(2),
        n(16) * a.pow(2) * &i - p.pow(2),
    );
    let skew = b.pow(3) + n(8) * a.pow(2) * d - n(4) * a * b * c;
    Quartic {
        discriminant: n(4) * i.pow(3) - j.pow(2),
        leans_left: Formula::or([
            all(&[b, d], Signs::POSITIVE),
            all(&[b, &tilt], Signs::POSITIVE),
            all(&[d, &-&tilt], Signs::POSITIVE),
        ]),
        bowl: Formula::or([&p, &depth].map(|poly| Formula::sign(poly, Signs::NOT_NEGATIVE))),
        square: Formula::and([
            all(&[&depth, &skew], Signs::ZERO),
            Formula::sign(&p, Signs::POSITIVE),
        ]),
    }
}

/// That the polynomial with these coefficients, lowest first, is nowhere negative for z > 0.
pub(super) fn not_negative(coefficients: &[&Poly], name: Namer) -> Option<Formula> {
    let (is, weak) = (Formula::sign, Signs::NOT_NEGATIVE);
    let either = |a, b| Formula::or([is(a, Signs::POSITIVE), is(b, Signs::POSITIVE)]);
    let inner = match *coefficients {
        [] => return Some(true.into()),
        [_] | [_, _] => true.into(),
        [c, b, a] => Formula::or([is(b, weak), is(&(n(4) * a * c - b.pow(2)), weak)]),
        [d, c, b, a] => Formula::or([
            all(&[b, c], weak),
            Formula::and([either(a, b), either(d, c), is(&cubic([d, c, b, a]), weak)]),
        ]),
        [e, d, c, b, a] => {
            let Quartic {
                discriminant,
                leans_left,
                bowl,
                ..
            } = quartic([e, d, c, b, a], name);
            Formula::or([
                all(&[b, c, d], weak),
                Formula::and([leans_left, is(&discriminant, Signs::NOT_POSITIVE)]),
                Formula::and([is(a, Signs::POSITIVE), bowl, is(&discriminant, weak)]),
                Formula::and([
                    all(&[a, b], Signs::ZERO),
                    all(&[c, &(n(4) * c * e - d.pow(2))], weak),
                ]),
            ])
        }
        _ => return None,
    };
    Some(Formula::and([
        all(
            &[coefficients[0], coefficients[coefficients.len() - 1]],
            weak,
        ),
        inner,
    ]))
}

/// That it is positive for all z > 0. Where an end is `closed`, so is the coefficient at that end.
pub(super) fn positive(coefficients: &[&Poly], closed: [bool; 2], name: Namer) -> Option<Formula> {
    let (is, weak, strict) = (Formula::sign, Signs::NOT_NEGATIVE, Signs::POSITIVE);
    let inner = match *coefficients {
        [] => return Some(false.into()),
        [_] | [_, _] => true.into(),
        [c, b, a] => Formula::or([is(b, weak), is(&(n(4) * a * c - b.pow(2)), strict)]),
        [d, c, b, a] => Formula::or([all(&[b, c], weak), is(&cubic([d, c, b, a]), strict)]),
        [e, d, c, b, a] => {
            let Quartic {
                discriminant,
                leans_left,
                bowl,
                square,
            } = quartic([e, d, c, b, a], name);
            let touching = Formula::and([is(&discriminant, Signs::ZERO), leans_left.clone()]);
            Formula::or([
                all(&[b, c, d], weak),
                Formula::and([leans_left, is(&discriminant, Signs::NEGATIVE)]),
                Formula::and([bowl, Formula::or([is(&discriminant, strict), touching])]),
                square,
            ])
        }
        _ => return None,
    };
    let last = coefficients.len() - 1;
    let ends = [
        (coefficients[0], &coefficients[1..], [false, closed[1]]),
        (
            coefficients[last],
            &coefficients[..last],
            [closed[0], false],
        ),
    ];
    let mut cases = vec![Formula::and([all(&[ends[0].0, ends[1].0], strict), inner])];
    for ((end, rest, still), closed) in ends.into_iter().zip(closed) {
        if !closed && is(end, Signs::ZERO).truth() != Some(false) {
            cases.push(Formula::and([
                is(end, Signs::ZERO),
                positive(rest, still, name)?,
            ]));
        }
    }
    Some(Formula::or(cases))
}

#[cfg(test)]
mod tests {
    use knotary_algebra::{Rational, UPoly, Var};

    use super::*;
    use crate::Negate;

    /// Whether it is nowhere negative for z > 0, and whether it is positive there.
    fn by_roots(coefficients: &[i64]) -> (bool, bool) {
        let poly = UPoly::from_i64(coefficients);
        let mut roots = poly.real_roots();
        roots.retain(|root| *root > Rational::ZERO.into());
        let near = Rational::power_of_two(-30);
        let mut places = vec![near.clone()];
        places.extend(roots.iter().map(|root| root.enclose(60).upper() + &near));
        let weak = places.iter().all(|z| poly.sign_at(z).is_ge());
        (
            weak,
            weak && roots.is_empty() && poly.sign_at(&near).is_gt(),
        )
    }

    fn check(numbers: &[i64]) {
        let polys: Vec<_> = numbers.iter().map(|c| n(*c)).collect();
        let (coefficients, (weak, strict)) = (Vec::from_iter(&polys), by_roots(numbers));
        assert_eq!(
            not_negative(&coefficients, &mut |p| p).unwrap().truth(),
            Some(weak),
            "{numbers:?}"
        );
        for closed in [[false, false], [true, false], [false, true], [true, true]] {
            let ends =
                (!closed[0] || numbers[0] > 0) && (!closed[1] || numbers[numbers.len() - 1] > 0);
            assert_eq!(
                positive(&coefficients, closed, &mut |p| p).unwrap().truth(),
                Some(strict && ends),
                "{numbers:?} {closed:?}"
            );
        }
    }

    #[test]
    fn each_template_agrees_with_the_roots_for_all_small_coefficients() {
        for count in 1..=5 {
            for code in 0..6_i64.pow(count) {
                let digit = |k| [-4, -1, 0, 1, 2, 6][(code / 6_i64.pow(k) % 6) as usize];
                check(&(0..count).map(digit).collect::<Vec<_>>());
            }
        }
    }

    #[test]
    fn and_for_every_pattern_of_repeated_roots() {
        let linear = [
            [0, 1],
            [1, 0],
            [1, 1],
            [-1, 1],
            [2, 1],
            [-2, 1],
            [1, 3],
            [-1, 3],
        ];
        let pairs = linear
            .iter()
            .flat_map(|a| linear.map(|b| [a[0] * b[0], a[0] * b[1] + a[1] * b[0], a[1] * b[1]]));
        let quadratics: Vec<_> = pairs
            .chain([[1, 0, 1], [1, 1, 1], [1, -1, 1], [7, -5, 1], [1, 5, 7]])
            .collect();
        for (p, q) in quadratics
            .iter()
            .flat_map(|p| quadratics.iter().map(move |q| (p, q)))
        {
            let term = |k: usize| {
                (0..3)
                    .filter_map(|j| Some(p[j] * q.get(k.checked_sub(j)?)?))
                    .sum()
            };
            check(&[0, 1, 2, 3, 4].map(term));
        }
    }

    #[test]
    fn the_decomposition_shows_those_of_lower_degree_to_be_exact() {
        let [z, a, b, c, d] = [0, 1, 2, 3, 4].map(|k| Poly::var(Var(k)));

        for coefficients in [vec![&a, &b, &c], vec![&a, &b, &c, &d]] {
            let value = Poly::from_coefficients(
                Var(0),
                &coefficients
                    .iter()
                    .map(|c| (*c).clone())
                    .collect::<Vec<_>>(),
            );
            let templates = [
                not_negative(&coefficients, &mut |p| p),
                positive(&coefficients, [false; 2], &mut |p| p),
            ];
            for (template, failing) in templates
                .into_iter()
                .flatten()
                .zip([Signs::NEGATIVE, Signs::NOT_POSITIVE])
            {
                let fails = Formula::and([
                    Formula::sign(&z, Signs::POSITIVE),
                    Formula::sign(&value, failing),
                ]);
                let fails = Formula::Exists(Var(0), fails.into());
                let differ = Formula::or([
                    Formula::and([template.clone(), fails.clone()]),
                    Formula::and([template.negated(), fails.negated()]),
                ]);
                let order = Vec::from_iter(differ.free_vars());
                let (_, cells) =
                    crate::checker::Decomposition::survey(&differ, &true.into(), &order, &[]);
                assert!(cells.len() > 20 && cells.iter().all(|cell| !cell.1));
            }
        }
    }
}
