//! Shortens a formula by what the prover shows of its parts. Each change rests on a checked certificate.

use std::collections::{BTreeMap, HashMap};

use knotary_algebra::{Poly, budget};

use crate::search::{Found, search_in_rounds};
use crate::{Condition, Formula, Negate, Signs};

/// The steps for one question. One that is not answered changes nothing.
const STEPS: u64 = 150_000;
const PASSES: usize = 3;

#[derive(Default)]
pub(super) struct Simplifier {
    answers: HashMap<Formula, bool>,
}

/// How long a formula is to read.
pub(super) fn size(formula: &Formula) -> usize {
    let term = |poly: &Poly| {
        poly.terms()
            .iter()
            .map(|t| 1 + t.0.powers().count())
            .sum::<usize>()
    };
    formula.polys().map(term).sum::<usize>() + 2 * formula.leaves().len()
}

/// Joins conditions on one product, and takes out a part that all alternatives share.
pub(super) fn tidy(formula: &Formula) -> Formula {
    let (parts, all) = match formula {
        Formula::And(parts) => (parts, true),
        Formula::Or(parts) => (parts, false),
        other => return other.clone(),
    };
    if !all {
        return tidy(&formula.negated()).negated();
    }
    let mut joined: Vec<Formula> = Vec::new();
    for part in Formula::and(parts.iter().map(tidy)).conjuncts() {
        let same = joined.iter_mut().find_map(|known| match (&*known, part) {
            (Formula::Leaf(a), Formula::Leaf(b)) if a.factors == b.factors => {
                let both = Formula::product(a.factors.clone(), a.signs & b.signs);
                Some((known, both))
            }
            _ => (known == part).then(|| (known, part.clone())),
        });
        match same {
            Some((known, both)) => *known = both,
            None => joined.push(part.clone()),
        }
    }
    let alternatives = |part: &Formula| match part {
        Formula::Or(inner) => inner.clone(),
        _ => Vec::new(),
    };
    let mut counts: BTreeMap<Formula, usize> = BTreeMap::new();
    joined
        .iter()
        .flat_map(alternatives)
        .for_each(|one| *counts.entry(one).or_default() += 1);
    let Some((shared, _)) = counts
        .into_iter()
        .filter(|pair| pair.1 > 1)
        .max_by_key(|pair| (pair.1, size(&pair.0)))
    else {
        return Formula::and(joined);
    };
    let (with, mut others): (Vec<_>, Vec<_>) = joined
        .into_iter()
        .partition(|part| alternatives(part).contains(&shared));
    let rests = with
        .iter()
        .map(|part| Formula::or(alternatives(part).into_iter().filter(|one| *one != shared)));
    others.push(Formula::or([shared.clone(), Formula::and(rests)]));
    tidy(&Formula::and(others))
}

impl Simplifier {
    /// Whether a formula is shown to be false wherever the context holds.
    pub fn rules_out(&mut self, context: &[Formula], formula: &Formula) -> bool {
        if let Some(truth) = formula.truth() {
            return !truth;
        }
        let mut linked = formula.free_vars();
        let mut rest: Vec<_> = context
            .iter()
            .flat_map(Formula::conjuncts)
            .map(|fact| (fact, fact.free_vars()))
            .collect();
        let mut parts = vec![formula.clone()];
        while let Some(at) = rest.iter().position(|fact| !fact.1.is_disjoint(&linked)) {
            let (fact, vars) = rest.remove(at);
            linked.extend(vars);
            parts.push(fact.clone());
        }
        *self
            .answers
            .entry(Formula::and(parts))
            .or_insert_with_key(|whole| {
                let found = budget::run(STEPS.min(budget::left() / 64), || {
                    search_in_rounds(whole, 2)
                });
                matches!(found, Ok(Found::Proof(proof)) if proof.refutes(whole))
            })
    }

    /// The one strict sign that a polynomial is shown to have.
    pub fn sign(&mut self, context: &[Formula], poly: &Poly) -> Option<Signs> {
        [Signs::POSITIVE, Signs::NEGATIVE]
            .into_iter()
            .find(|sign| self.rules_out(context, &Formula::sign(poly, !*sign)))
    }

    /// A formula that says the same wherever the context holds.
    pub fn simplify(&mut self, formula: &Formula, context: &[Formula]) -> Formula {
        let mut formula = tidy(&formula.factored());
        for _ in 0..PASSES {
            let shorter = tidy(&self.pass(&formula, &mut context.to_vec()));
            if std::mem::replace(&mut formula, shorter) == formula {
                break;
            }
        }
        formula
    }

    fn pass(&mut self, formula: &Formula, context: &mut Vec<Formula>) -> Formula {
        let mut parts = match formula {
            Formula::Leaf(leaf) => return self.leaf(leaf, context),
            Formula::Or(_) => return self.pass(&formula.negated(), context).negated(),
            Formula::And(parts) => parts.clone(),
            _ => return formula.clone(),
        };
        // Of two parts that imply each other, the longer should go.
        let mut order = Vec::from_iter(0..parts.len());
        order.sort_by_cached_key(|&at| std::cmp::Reverse(size(&parts[at])));
        for at in order {
            let (before, own) = (context.len(), size(&parts[at]));
            let others = parts
                .iter()
                .enumerate()
                .filter(|other| other.0 != at && size(other.1) <= 4 * own + 40);
            context.extend(others.map(|other| other.1.clone()));
            parts[at] = self.pass(&parts[at], context);
            context.truncate(before);
            if parts[at].truth() == Some(false) {
                break;
            }
        }
        Formula::and(parts)
    }

    fn leaf(&mut self, leaf: &Condition, context: &[Formula]) -> Formula {
        let mut factors = Vec::new();
        for (poly, power) in &leaf.factors {
            let (power, is_sign) = (2 - power % 2, leaf.signs.is_one_sided());
            let is_nonzero =
                |this: &mut Self| this.rules_out(context, &Formula::sign(poly, Signs::ZERO));
            if leaf.factors.len() == 1 && power == 1 {
                factors.push((poly.clone(), 1));
            } else if power == 1
                && let Some(sign) = self.sign(context, poly)
            {
                factors.push((if sign == Signs::POSITIVE { 1 } else { -1 }.into(), 1));
            } else if power == 1 && is_sign || !is_nonzero(self) {
                factors.push((poly.clone(), if is_sign { power } else { 1 }));
            }
        }
        // A square, or a factor of an equation, matters only by being zero.
        let (zeros, signed): (Vec<_>, Vec<_>) = factors
            .into_iter()
            .partition(|f| f.1 == 2 || !leaf.signs.is_one_sided());
        let zeros = Formula::or(zeros.iter().map(|f| Formula::sign(&f.0, Signs::ZERO)));
        let signed = Formula::product(signed, leaf.signs);
        let formula = match leaf.signs.has_zero() {
            true => Formula::or([signed, zeros]),
            false => Formula::and([signed, zeros.negated()]),
        };
        formula.map(&mut |leaf| {
            let own = Formula::Leaf(leaf.clone());
            if self.rules_out(context, &own) {
                false.into()
            } else if self.rules_out(context, &own.negated()) {
                true.into()
            } else {
                own
            }
        })
    }
}
