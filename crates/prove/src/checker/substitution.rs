//! Weispfenning's virtual substitution: removes a quantifier whose variable is at most quadratic.
//!
//! The values that meet a formula form intervals. If there is one, it reaches down to -inf, starts at a
//! root of a polynomial that may be zero, or starts just after a root of one that may not. The signs at
//! those places are conditions on the coefficients.

use std::collections::BTreeSet;

use knotary_algebra::{Poly, Var};

use crate::{Condition, Formula, Negate, Signs};

/// (`above` + `side` √`radicand`) / `below`, which is a real number where `guard` holds.
struct Root {
    above: Poly,
    side: i64,
    radicand: Poly,
    below: Poly,
    guard: Formula,
}

#[derive(Clone, Copy)]
enum Place<'a> {
    Bottom,
    At(&'a Root),
    After(&'a Root),
}

fn roots(poly: &Poly, var: Var) -> Vec<Root> {
    let (mut c, mut roots) = (poly.coefficients(var), Vec::new());
    c.resize(3, 0.into());
    let is = Formula::sign;
    for side in [1, -1].into_iter().filter(|_| !c[2].is_zero()) {
        let radicand = c[1].pow(2) - (&c[0] * &c[2]).scale(&4.into());
        let guard = Formula::and([
            is(&c[2], Signs::NOT_ZERO),
            is(&radicand, Signs::NOT_NEGATIVE),
        ]);
        roots.push(Root {
            above: -&c[1],
            side,
            radicand,
            below: &c[2] + &c[2],
            guard,
        });
    }
    let guard = Formula::and([is(&c[2], Signs::ZERO), is(&c[1], Signs::NOT_ZERO)]);
    roots.push(Root {
        above: -&c[0],
        side: 0,
        radicand: 0.into(),
        below: c[1].clone(),
        guard,
    });
    roots.retain(|root| root.guard.truth() != Some(false));
    roots
}

fn vanishes(poly: &Poly, var: Var) -> Formula {
    Formula::and(
        poly.coefficients(var)
            .iter()
            .map(|c| Formula::sign(c, Signs::ZERO)),
    )
}

impl Root {
    /// That a polynomial has this one sign here.
    fn gives(&self, poly: &Poly, var: Var, sign: Signs) -> Formula {
        let degree = poly.degree(var);
        let signed = |value: &Poly, signs| {
            Formula::product(
                vec![(value.clone(), 1), (self.below.clone(), degree % 2)],
                signs,
            )
        };
        // Horner's rule for a + b √radicand, times `below` to the degree.
        let (mut a, mut b, mut power) = (Poly::from(0), Poly::from(0), Poly::from(1));
        let side = Poly::from(self.side);
        for (done, coefficient) in poly.coefficients(var).iter().rev().enumerate() {
            if done > 0 {
                power = power * &self.below;
            }
            (a, b) = (
                &a * &self.above + &b * &side * &self.radicand + coefficient * &power,
                b * &self.above + a * &side,
            );
        }
        if b.is_zero() {
            return if sign == Signs::ZERO {
                Formula::sign(&a, sign)
            } else {
                signed(&a, sign)
            };
        }
        let norm = a.pow(2) - b.pow(2) * &self.radicand;
        let norm = |signs| Formula::sign(&norm, signs);
        if sign == Signs::ZERO {
            return Formula::and([
                norm(sign),
                Formula::product(vec![(a, 1), (b, 1)], Signs::NOT_POSITIVE),
            ]);
        }
        Formula::or([
            Formula::and([signed(&a, sign), norm(Signs::POSITIVE)]),
            Formula::and([
                signed(&b, sign),
                Formula::or([signed(&a, sign), norm(Signs::NEGATIVE)]),
            ]),
        ])
    }
}

impl Place<'_> {
    /// That a polynomial has this one sign here.
    fn gives(self, poly: &Poly, var: Var, sign: Signs) -> Formula {
        match self {
            _ if !poly.contains(var) => Formula::sign(poly, sign),
            Self::At(root) => root.gives(poly, var, sign),
            _ if sign == Signs::ZERO => vanishes(poly, var),
            Self::After(root) => {
                let later = self.gives(&poly.derivative(var), var, sign);
                Formula::or([
                    root.gives(poly, var, sign),
                    Formula::and([root.gives(poly, var, Signs::ZERO), later]),
                ])
            }
            Self::Bottom => {
                poly.coefficients(var)
                    .iter()
                    .zip(0..)
                    .fold(false.into(), |lower, (c, k)| {
                        let own = Formula::sign(c, sign * Signs::NEGATIVE.pow(k));
                        Formula::or([own, Formula::and([Formula::sign(c, Signs::ZERO), lower])])
                    })
            }
        }
    }

    /// That a product has one of some signs here.
    fn product(self, factors: &[(Poly, u32)], var: Var, signs: Signs) -> Formula {
        let Some(at) = factors.iter().position(|factor| factor.0.contains(var)) else {
            return Formula::product(factors.to_vec(), signs);
        };
        if signs.members().count() > 1 {
            return self.product(factors, var, !signs).negated();
        }
        let mut others = factors.to_vec();
        let (poly, power) = others.remove(at);
        let case = |sign: Signs| match self.product(&others, var, signs * sign.pow(power)) {
            rest if rest.truth() == Some(false) => rest,
            rest => Formula::and([self.gives(&poly, var, sign), rest]),
        };
        match signs {
            Signs::NONE => false.into(),
            Signs::ZERO => Formula::or([
                self.gives(&poly, var, signs),
                self.product(&others, var, signs),
            ]),
            _ => Formula::or([case(Signs::POSITIVE), case(Signs::NEGATIVE)]),
        }
    }

    fn meets(self, formula: &Formula, var: Var) -> Formula {
        let guard = match self {
            Self::Bottom => true.into(),
            Self::At(root) | Self::After(root) => root.guard.clone(),
        };
        Formula::and([
            guard,
            formula.map(&mut |leaf| self.product(&leaf.factors, var, leaf.signs)),
        ])
    }
}

/// The polynomials at whose roots the values may start, each with whether the root is among them.
fn starts(formula: &Formula, var: Var) -> BTreeSet<(Poly, bool)> {
    let is_upper_bound = |leaf: &Condition| match &leaf.factors[..] {
        [(poly, 1)] if poly.degree(var) == 1 => {
            poly.coefficients(var)[1].constant().is_some_and(|slope| {
                !leaf.signs.members().any(|s| s == slope.sign().into()) && leaf.signs != Signs::ZERO
            })
        }
        _ => false,
    };
    let leaves = formula
        .leaves()
        .into_iter()
        .filter(|leaf| !is_upper_bound(leaf));
    let factors = leaves.flat_map(|leaf| {
        leaf.factors
            .iter()
            .map(|f| (f.0.primitive(), leaf.signs.has_zero()))
    });
    factors.filter(|start| start.0.contains(var)).collect()
}

/// A formula without `var` that is true exactly where some value of it meets `formula`, which has no
/// quantifier. `None` if a degree is too high.
pub(crate) fn exists(var: Var, formula: &Formula) -> Option<Formula> {
    formula.bound_vars().is_empty().then_some(())?;
    let parts = match formula {
        Formula::Or(parts) => {
            return parts
                .iter()
                .map(|part| exists(var, part))
                .collect::<Option<Vec<_>>>()
                .map(Formula::or);
        }
        Formula::And(parts) => &parts[..],
        leaf => std::slice::from_ref(leaf),
    };
    let (inside, outside): (Vec<_>, Vec<_>) = parts
        .iter()
        .cloned()
        .partition(|part| part.free_vars().contains(&var));
    let equations = inside
        .iter()
        .enumerate()
        .filter_map(|(at, part)| match part {
            Formula::Leaf(leaf) if leaf.signs == Signs::ZERO => {
                Some((at, Poly::product(&leaf.factors)))
            }
            _ => None,
        });
    let equations = equations.filter(|(_, poly)| poly.degree(var) <= 2);
    let mut cases = Vec::new();
    if let Some((at, poly)) = equations.min_by_key(|(_, poly)| {
        (
            poly.degree(var),
            poly.coefficients(var).pop().map(|c| c.vars().len()),
        )
    }) {
        let rest = Formula::and(
            inside
                .iter()
                .enumerate()
                .filter(|part| part.0 != at)
                .map(|part| part.1.clone()),
        );
        cases.extend(
            roots(&poly, var)
                .iter()
                .map(|root| Place::At(root).meets(&rest, var)),
        );
        let always = vanishes(&poly, var);
        if always.truth() != Some(false) {
            cases.push(Formula::and([always, exists(var, &rest)?]));
        }
    } else {
        let whole = Formula::and(inside);
        let mirrored = whole.map_polys(&|poly| poly.substitute(var, &-Poly::var(var), &1.into()));
        let [(whole, starts), _] = {
            let mut both =
                [whole, mirrored].map(|formula| (formula.clone(), starts(&formula, var)));
            both.sort_by_key(|side| side.1.len());
            both
        };
        starts
            .iter()
            .all(|start| start.0.degree(var) <= 2)
            .then_some(())?;
        cases.push(Place::Bottom.meets(&whole, var));
        for (poly, is_closed) in starts {
            for root in roots(&poly, var) {
                let place = if is_closed {
                    Place::At(&root)
                } else {
                    Place::After(&root)
                };
                cases.push(place.meets(&whole, var));
            }
        }
    }
    Some(Formula::and(
        outside.into_iter().chain([Formula::or(cases)]),
    ))
}

/// The formula without its innermost quantifiers. Of like quantifiers in a row, any may be the one to go.
pub(crate) fn innermost(formula: &Formula) -> Option<Formula> {
    let each = |parts: &[Formula]| parts.iter().map(innermost).collect::<Option<Vec<_>>>();
    match formula {
        Formula::Leaf(_) => Some(formula.clone()),
        Formula::And(parts) => each(parts).map(Formula::and),
        Formula::Or(parts) => each(parts).map(Formula::or),
        Formula::Forall(..) => Some(innermost(&formula.negated())?.negated()),
        Formula::Exists(..) => {
            let (mut vars, mut body) = (Vec::new(), formula);
            while let Formula::Exists(var, inner) = body {
                vars.push(*var);
                body = inner;
            }
            let rest = if body.bound_vars().is_empty() {
                let body = body.factored();
                let is_solved = |var| {
                    body.conjuncts().iter().any(|part| matches!(part, Formula::Leaf(leaf) if leaf.signs == Signs::ZERO && Poly::product(&leaf.factors).degree(var) == 1))
                };
                vars.sort_by_cached_key(|&var| {
                    (
                        !is_solved(var),
                        body.polys().map(|poly| poly.degree(var)).max(),
                        starts(&body, var).len(),
                    )
                });
                let (at, rest) = vars
                    .iter()
                    .enumerate()
                    .find_map(|(at, var)| Some((at, exists(*var, &body)?)))?;
                vars.remove(at);
                rest.factored()
            } else {
                innermost(body)?
            };
            let free = rest.free_vars();
            let bind = |body: Formula| {
                vars.iter()
                    .rev()
                    .filter(|var| free.contains(var))
                    .fold(body, |body, var| Formula::Exists(*var, body.into()))
            };
            Some(bind(rest))
        }
    }
}
