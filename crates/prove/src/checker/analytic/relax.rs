//! What the facts say of polynomials, once their elementary functions are in normal form.
//!
//! An exponential is a positive variable. A sine and a cosine of one angle are rational functions of
//! the tangent of its half, unless the cosine is -1.

use std::collections::{BTreeMap, BTreeSet};

use knotary_algebra::{Atom, Forms, Poly, RatFunc, Rational, Var};

use super::{Facts, Statement, domain, is};
use crate::lower::{STAND_IN, lower_with};
use crate::{Comparison, Formula, Logic, Signs};

/// Larger multiples of an argument would give polynomials of too high a degree.
const MOST_MULTIPLE: u32 = 24;

pub(crate) struct Relaxed {
    /// It is true somewhere if the facts are.
    pub formula: Formula,
    /// The variables that stand for the tangent of half an angle, with that angle.
    pub tangents: BTreeMap<Var, RatFunc>,
}

pub(crate) fn relax(forms: &mut Forms, facts: &Facts) -> Option<Relaxed> {
    let whole = Logic::and(facts.list.iter().map(|fact| usable(forms, facts, fact)));
    let is_moving = |forms: &Forms, var| {
        forms.is_transcendental(var) && !forms.symbols(&RatFunc::var(var)).is_empty()
    };
    let takes_part = |forms: &Forms, leaf: &Comparison| {
        forms
            .atoms_in(leaf.value.vars())
            .into_iter()
            .any(|var| forms.is_transcendental(var))
    };
    let leaves = whole
        .leaves()
        .into_iter()
        .filter(|leaf| takes_part(forms, leaf));
    let values: Vec<_> = leaves.map(|leaf| leaf.value.clone()).collect();
    let normal = forms.normal(&values, MOST_MULTIPLE).ok()?;
    let whole = whole.map(
        &mut |leaf| match values.iter().position(|value| *value == leaf.value) {
            Some(at) => is(&normal[at], leaf.signs),
            None => Logic::Leaf(leaf.clone()),
        },
    );
    let atoms = forms.atoms_in(normal.iter().flat_map(RatFunc::vars).collect());
    let moving: BTreeSet<_> = atoms
        .into_iter()
        .filter(|&var| is_moving(forms, var))
        .collect();
    let mut circles = Vec::new();
    for (&sine, &cosine) in moving
        .iter()
        .flat_map(|s| moving.iter().map(move |c| (s, c)))
    {
        if let (Some(Atom::Sin(a)), Some(Atom::Cos(b))) = (forms.atom(sine), forms.atom(cosine))
            && a == b
        {
            circles.push((sine, cosine, a.clone()));
        }
    }
    let mut formula = lower_with(forms, &whole, &|var, atom| match atom {
        _ if circles.iter().any(|c| c.0 == var || c.1 == var) => Some(true.into()),
        Atom::Exp(_) if moving.contains(&var) => {
            Some(Formula::sign(&Poly::var(STAND_IN), Signs::POSITIVE))
        }
        Atom::Log(_) if moving.contains(&var) => Some(true.into()),
        _ => None,
    })
    .ok()?;
    if !moving.is_empty() && formula.truth().is_none() {
        formula = bearing_on(&formula, moving);
    }
    for (sine, cosine, _) in &circles {
        formula = on_circle(&formula, *sine, *cosine);
    }
    let tangents = circles
        .into_iter()
        .map(|(sine, _, angle)| (sine, angle))
        .collect();
    Some(Relaxed { formula, tangents })
}

/// A fact without the comparisons that the normal form cannot take: those in which a function holds a
/// bound symbol, or may lack a value.
fn usable(forms: &Forms, facts: &Facts, fact: &Statement) -> Statement {
    let bound = fact.bound_vars();
    fact.map(&mut |leaf| {
        let atoms = forms.atoms_in(leaf.value.vars());
        let is_safe = |&var: &Var| {
            let own = RatFunc::var(var);
            forms
                .symbols(&own)
                .iter()
                .all(|symbol| !bound.contains(symbol))
                && facts.with(forms, domain(forms, &own)) == *facts
        };
        let plain = matches!(fact, Logic::Leaf(_))
            || !atoms.iter().any(|&var| forms.is_transcendental(var));
        if plain || atoms.iter().all(is_safe) {
            Logic::Leaf(leaf.clone())
        } else {
            true.into()
        }
    })
}

/// The conjuncts that are linked to some variables through shared ones.
fn bearing_on(formula: &Formula, mut vars: BTreeSet<Var>) -> Formula {
    let Formula::And(parts) = formula else {
        return formula.clone();
    };
    let own: Vec<_> = parts.iter().map(Formula::free_vars).collect();
    while let Some(more) = own
        .iter()
        .find(|own| !own.is_disjoint(&vars) && !own.is_subset(&vars))
    {
        vars.extend(more);
    }
    let linked = parts
        .iter()
        .zip(&own)
        .filter(|part| part.1.is_subset(&vars));
    Formula::and(linked.map(|part| part.0.clone()))
}

/// The formula on the unit circle, with the tangent of the half angle in the place of `sine`.
fn on_circle(formula: &Formula, sine: Var, cosine: Var) -> Formula {
    let (u, one) = (Poly::var(STAND_IN), Poly::from(1));
    let below = &one + u.pow(2);
    let rational = |poly: &Poly| {
        let poly = poly.substitute(cosine, &(&one - u.pow(2)), &below);
        let mut poly = poly.substitute(sine, &(&u + &u), &below);
        while let Some(quotient) = poly.divide(&below).filter(|_| !poly.is_zero()) {
            poly = quotient;
        }
        poly.substitute(STAND_IN, &Poly::var(sine), &one)
    };
    let opposite = |poly: &Poly| poly.at(sine, &Rational::ZERO).at(cosine, &-Rational::ONE);
    Formula::or([formula.map_polys(&rational), formula.map_polys(&opposite)])
}
