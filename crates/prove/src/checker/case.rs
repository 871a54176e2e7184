//! A conjunction of facts, kept simplified by what the signs of coefficients show.

use std::collections::{BTreeMap, BTreeSet};

use knotary_algebra::{Int, Monomial, Poly, Var, budget};

use crate::logic::take;
use crate::{Condition, Formula, Signs};

/// Facts that hold together.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Case {
    /// The signs of variables.
    pub vars: BTreeMap<Var, Signs>,
    /// The signs of other polynomials: primitive, with a positive lead and no monomial factor.
    pub polys: BTreeMap<Poly, Signs>,
    /// Products, disjunctions and universal statements.
    pub open: Vec<Formula>,
    /// No variable from this one on occurs.
    pub next: Var,
    /// A fact that the others contradict.
    pub clash: Option<Formula>,
}

impl Case {
    pub fn new(formula: &Formula) -> Self {
        let mut next = formula.unused();
        let formula = formula.with_fresh_bindings(&mut next);
        Self::of(vec![formula], next)
    }

    pub fn of(facts: Vec<Formula>, next: Var) -> Self {
        let (vars, polys) = (BTreeMap::new(), BTreeMap::new());
        Self {
            vars,
            polys,
            open: Vec::new(),
            next,
            clash: None,
        }
        .with(facts)
    }

    /// All facts: those on variables, then those on polynomials, then the open ones.
    pub fn facts(&self) -> Vec<Formula> {
        let vars = self
            .vars
            .iter()
            .map(|(var, signs)| Formula::sign(&Poly::var(*var), *signs));
        let polys = self
            .polys
            .iter()
            .map(|(poly, signs)| Formula::sign(poly, *signs));
        vars.chain(polys).chain(self.open.iter().cloned()).collect()
    }

    pub fn free_vars(&self) -> BTreeSet<Var> {
        let inner = self
            .polys
            .keys()
            .flat_map(Poly::vars)
            .chain(self.open.iter().flat_map(Formula::free_vars));
        self.vars.keys().copied().chain(inner).collect()
    }

    /// This case with more facts, simplified until nothing more is learnt.
    pub fn with(mut self, mut facts: Vec<Formula>) -> Self {
        let mut inspected_with = self.vars.clone();
        while self.clash.is_none() {
            let before = (self.vars.clone(), self.polys.clone());
            budget::spend(10 + (before.0.len() + before.1.len()) as u64);
            if self.vars != inspected_with {
                inspected_with = self.vars.clone();
                let polys = std::mem::take(&mut self.polys);
                facts.extend(
                    polys
                        .iter()
                        .map(|(poly, signs)| Formula::sign(poly, *signs)),
                );
            }
            facts.append(&mut self.open);
            facts.drain(..).for_each(|fact| self.absorb(fact));
            if self.vars == before.0 && self.polys == before.1 {
                break;
            }
        }
        self
    }

    fn absorb(&mut self, fact: Formula) {
        if self.clash.is_some() {
            return;
        }
        if let Formula::And(parts) = fact {
            return parts.into_iter().for_each(|part| self.absorb(part));
        }
        match fact.map(&mut |leaf| self.simplified(leaf)) {
            Formula::Or(parts) if parts.is_empty() => self.clash = Some(fact),
            Formula::And(parts) => parts.into_iter().for_each(|part| self.absorb(part)),
            Formula::Exists(var, body) => {
                let witness = take(&mut self.next);
                self.absorb(body.renamed(var, witness));
            }
            Formula::Leaf(Condition { factors, signs }) if matches!(factors[..], [(_, 1)]) => {
                let poly = &factors[0].0;
                let signs = signs & self.sign_of_factor(poly);
                match poly.terms() {
                    [_] => self.vars.insert(poly.vars()[0], signs),
                    _ => self.polys.insert(poly.clone(), signs),
                };
            }
            other => {
                if let Formula::Leaf(leaf) = &other
                    && !leaf.signs.has_zero()
                {
                    leaf.factors
                        .iter()
                        .for_each(|f| self.absorb(Formula::sign(&f.0, Signs::NOT_ZERO)));
                    if leaf.signs == Signs::NOT_ZERO {
                        return;
                    }
                }
                if !self.open.contains(&other) {
                    self.open.push(other);
                }
            }
        }
    }

    fn simplified(&self, leaf: &Condition) -> Formula {
        let (settled, factors, possible) = self.reduce(&leaf.factors);
        if (settled * possible).within(leaf.signs) {
            return true.into();
        }
        if (settled * possible).within(!leaf.signs) {
            return false.into();
        }
        let signs = leaf.signs * settled;
        match &factors[..] {
            [(poly, 2)] => {
                let fitting = Signs::EACH
                    .into_iter()
                    .filter(|sign| sign.pow(2).within(signs));
                Formula::sign(poly, fitting.fold(Signs::NONE, |all, sign| all | sign))
            }
            _ => Formula::product(factors, signs),
        }
    }

    /// The one sign of the factors that have one; the other factors in normal form, with powers 1
    /// or 2; and the signs that their product can have.
    fn reduce(&self, factors: &[(Poly, u32)]) -> (Signs, Vec<(Poly, u32)>, Signs) {
        let mut settled = Signs::POSITIVE;
        let mut powers: BTreeMap<Poly, u32> = BTreeMap::new();
        for (factor, power) in factors.iter().filter(|f| f.1 > 0) {
            let (content, primitive) = factor.split_content();
            let (monomial, rest) = primitive.split_monomial();
            settled = settled * Signs::from(content.sign()).pow(*power);
            let parts = monomial.powers().map(|(var, k)| (Poly::var(var), k));
            for (part, k) in parts.chain((!rest.is_constant()).then_some((rest, 1))) {
                let total = powers.entry(part).or_insert(0);
                *total = 2 - (*total + k % 2 * (power % 2)) % 2;
            }
        }
        let (mut unsettled, mut possible) = (Vec::new(), Signs::POSITIVE);
        for (poly, power) in powers {
            let signs = self.sign_of_factor(&poly).pow(power);
            if signs.members().count() == 1 {
                settled = settled * signs;
            } else {
                possible = possible * signs;
                unsettled.push((poly, power));
            }
        }
        (settled, unsettled, possible)
    }

    /// The signs that a product can have, as far as the facts plainly show.
    pub fn sign_of_product(&self, factors: &[(Poly, u32)]) -> Signs {
        let (settled, factors, possible) = self.reduce(factors);
        let stated = self.open.iter().filter_map(|fact| match fact {
            Formula::Leaf(leaf) if leaf.factors == factors => Some(leaf.signs),
            _ => None,
        });
        settled * stated.fold(possible, |signs, stated| signs & stated)
    }

    pub fn sign_of(&self, poly: &Poly) -> Signs {
        self.sign_of_product(&[(poly.clone(), 1)])
    }

    fn sign_of_factor(&self, poly: &Poly) -> Signs {
        self.inspect(poly) & self.polys.get(poly).copied().unwrap_or(Signs::ANY)
    }

    /// The signs that a polynomial can have, by those of its terms alone.
    pub fn inspect(&self, poly: &Poly) -> Signs {
        let mut signs = Signs::ZERO;
        for term in poly.terms() {
            budget::spend(1);
            signs = signs + self.sign_of_term(term);
            if signs == Signs::ANY {
                break;
            }
        }
        signs
    }

    pub fn sign_of_term(&self, (monomial, coefficient): &(Monomial, Int)) -> Signs {
        monomial
            .powers()
            .fold(coefficient.sign().into(), |signs, (var, k)| {
                signs * self.sign_of_var(var).pow(k)
            })
    }

    pub fn sign_of_var(&self, var: Var) -> Signs {
        self.vars.get(&var).copied().unwrap_or(Signs::ANY)
    }
}
