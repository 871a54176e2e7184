//! Describes a set in few variables by the signs of the polynomials of its cylindrical decomposition.

use knotary_algebra::{Poly, Var};

use super::simplify::{size, tidy};
use crate::checker::Decomposition;
use crate::{Formula, Negate, Signs};

/// How often derivatives are added, where signs do not tell true cells from false ones.
const REFINEMENTS: usize = 3;

type Row = Vec<Signs>;

/// A formula without quantifiers that says the same wherever `given` holds. `order` lists the free
/// variables of both.
pub(super) fn describe(formula: &Formula, given: &Formula, order: &[Var]) -> Option<Formula> {
    let mut extra = Vec::new();
    for _ in 0..=REFINEMENTS {
        let (polys, mut cells) = Decomposition::survey(formula, given, order, &extra);
        cells.sort_by_key(|cell| {
            (
                cell.0.iter().filter(|sign| sign.has_zero()).count(),
                cell.clone(),
            )
        });
        cells.dedup();
        let those = |truth| {
            cells
                .iter()
                .filter(|cell| cell.1 == truth)
                .map(|cell| &cell.0)
                .collect::<Vec<_>>()
        };
        let (inside, outside) = (those(true), those(false));
        if inside.iter().all(|row| !outside.contains(row)) {
            let both = [
                cover(&polys, &inside, &outside),
                cover(&polys, &outside, &inside).negated(),
            ];
            return both.iter().map(tidy).min_by_key(size);
        }
        for poly in polys {
            extra.extend(
                order
                    .iter()
                    .rfind(|var| poly.contains(**var))
                    .map(|var| poly.derivative(*var)),
            );
        }
    }
    None
}

fn admits(rule: &[Signs], row: &[Signs]) -> bool {
    knotary_algebra::budget::spend(1 + rule.len() as u64 / 16);
    rule.iter()
        .zip(row)
        .all(|(allowed, sign)| sign.within(*allowed))
}

/// A disjunction of short conjunctions that takes in all rows `inside`, and none `outside`.
fn cover(polys: &[Poly], inside: &[&Row], outside: &[&Row]) -> Formula {
    let mut longest_first = Vec::from_iter(0..polys.len());
    longest_first
        .sort_by_cached_key(|&at| std::cmp::Reverse(size(&Formula::sign(&polys[at], Signs::ZERO))));
    let widened = |row: &Row| {
        let mut rule = row.clone();
        for more in [
            Signs::ZERO,
            Signs::ANY,
            Signs::NOT_NEGATIVE,
            Signs::NOT_POSITIVE,
            Signs::NOT_ZERO,
        ] {
            for &at in &longest_first {
                let old = rule[at];
                rule[at] = old | more;
                if rule[at] != old && outside.iter().any(|row| admits(&rule, row)) {
                    rule[at] = old;
                }
            }
        }
        rule
    };
    let mut options: Vec<Row> = Vec::new();
    for row in inside {
        if !row.contains(&Signs::ZERO) || !options.iter().any(|rule| admits(rule, row)) {
            options.extend(Some(widened(row)).filter(|rule| !options.contains(rule)));
        }
    }
    let written = |rule: &Row| {
        Formula::and(
            polys
                .iter()
                .zip(rule)
                .map(|(poly, signs)| Formula::sign(poly, *signs)),
        )
    };
    options.sort_by_cached_key(|rule| size(&written(rule)));
    for at in (0..options.len()).rev() {
        let rule = options.remove(at);
        if inside
            .iter()
            .any(|row| admits(&rule, row) && !options.iter().any(|other| admits(other, row)))
        {
            options.insert(at, rule);
        }
    }
    Formula::or(options.iter().map(written))
}
