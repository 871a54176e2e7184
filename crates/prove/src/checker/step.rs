//! The rules of proof.

use std::collections::BTreeMap;

use knotary_algebra::{Poly, Rational, Var};

use super::{Case, Decomposition, bounds, substitution};
use crate::logic::take;
use crate::{Formula, Signs};

/// A product of powers.
pub(crate) type Product = Vec<(Poly, u32)>;

/// One step of a proof by contradiction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// The facts already clash.
    Clash,
    /// One case for each alternative of this open fact.
    Cases(usize),
    /// One case for each set of signs, which together cover those that the polynomial can have.
    Split(Poly, Vec<Signs>),
    /// Writes polynomials as products.
    Factor(BTreeMap<Poly, Product>),
    /// Eliminates a variable.
    Change(Change),
    /// A sum of products has the sign that their signs give it.
    Derive(Vec<Product>),
    /// Forgets the facts at these places.
    Forget(Vec<usize>),
    /// All facts are homogeneous under these weights, so this positive variable may be taken as 1.
    Scale(Var, BTreeMap<Var, i64>),
    /// This open fact holds for all values, so for this one.
    Instantiate(usize, Rational),
    /// Narrowing the variables' ranges by one fact after another leaves a fact no room.
    Bounds,
    /// The innermost quantifiers of this open fact go by virtual substitution.
    Unquantify(usize),
    /// So does this free variable.
    Project(Var),
    /// No cell of the cylindrical decomposition in this order of the variables meets the facts.
    Cells(Vec<Var>),
}

/// Names `above / below` as a new variable, and solves that for `var`. If `above` is known to be
/// zero there is no new variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub var: Var,
    pub above: Poly,
    pub below: Poly,
    /// The factors of the coefficient of `var`, which show that it is not zero.
    pub coefficient: Product,
}

impl Change {
    /// The new variable's signs, and the equation that defines it.
    pub fn equation(case: &Case, above: &Poly, below: &Poly) -> Option<(Signs, Poly)> {
        let divisor = Some(case.sign_of(below)).filter(|signs| signs.is_strict())?;
        let signs = case.sign_of(above) * divisor;
        let name = if signs == Signs::ZERO {
            0.into()
        } else {
            Poly::var(case.next)
        };
        Some((signs, above - name * below))
    }

    /// The case with the new variable's sign, and `var` as a quotient with a positive denominator.
    pub fn solve(&self, case: &Case) -> Option<(Case, Poly, Poly)> {
        let is_new = |poly: &Poly| poly.vars().last().is_some_and(|&var| var >= case.next);
        let bound = Formula::And(case.open.clone()).bound_vars();
        let is_bound = |poly: &Poly| poly.vars().iter().any(|var| bound.contains(var));
        if self.var >= case.next
            || [&self.above, &self.below]
                .into_iter()
                .any(|p| is_new(p) || is_bound(p))
        {
            return None;
        }
        let (signs, equation) = Self::equation(case, &self.above, &self.below)?;
        let mut named = case.clone();
        if signs != Signs::ZERO {
            let name = take(&mut named.next);
            named.vars.insert(name, signs);
        }
        let [rest, coefficient] = <[Poly; 2]>::try_from(equation.coefficients(self.var)).ok()?;
        if Poly::product(&self.coefficient) != coefficient {
            return None;
        }
        match named.sign_of_product(&self.coefficient) {
            Signs::POSITIVE => Some((named, -rest, coefficient)),
            Signs::NEGATIVE => Some((named, rest, -coefficient)),
            _ => None,
        }
    }
}

impl Step {
    /// The cases that the step leaves, or `None` if it is not valid here.
    pub fn apply(&self, case: &Case) -> Option<Vec<Case>> {
        let rewritten = |case: &Case, rewrite: &dyn Fn(&Formula) -> Formula| {
            Some(vec![Case::of(
                case.facts().iter().map(rewrite).collect(),
                case.next,
            )])
        };
        let adding = |fact| case.clone().with(vec![fact]);
        // A new fact must not speak of a bound variable, or of one that is yet to be named.
        let is_free = |poly: &Poly| {
            let bound = Formula::And(case.open.clone()).bound_vars();
            poly.vars()
                .iter()
                .all(|var| *var < case.next && !bound.contains(var))
        };
        match self {
            Self::Clash => case.clash.as_ref().map(|_| Vec::new()),
            Self::Cases(at) => {
                let Formula::Or(alternatives) = case.open.get(*at)? else {
                    return None;
                };
                let mut rest = case.clone();
                rest.open.remove(*at);
                Some(
                    alternatives
                        .iter()
                        .map(|one| rest.clone().with(vec![one.clone()]))
                        .collect(),
                )
            }
            Self::Split(poly, parts) => {
                let covered = parts.iter().fold(Signs::NONE, |all, part| all | *part);
                (is_free(poly) && case.sign_of(poly).within(covered)).then(|| {
                    parts
                        .iter()
                        .map(|part| adding(Formula::sign(poly, *part)))
                        .collect()
                })
            }
            Self::Factor(products) => {
                if products
                    .iter()
                    .any(|(poly, factors)| Poly::product(factors) != *poly)
                {
                    return None;
                }
                let expand = |(poly, power): &(Poly, u32)| match products.get(poly) {
                    Some(factors) => factors
                        .iter()
                        .map(|(f, k)| (f.clone(), k * power))
                        .collect(),
                    None => vec![(poly.clone(), *power)],
                };
                rewritten(case, &|fact| {
                    fact.map(&mut |leaf| {
                        Formula::product(leaf.factors.iter().flat_map(expand).collect(), leaf.signs)
                    })
                })
            }
            Self::Change(change) => {
                let (named, above, below) = change.solve(case)?;
                rewritten(&named, &|fact| {
                    fact.map_polys(&|poly| poly.substitute(change.var, &above, &below))
                })
            }
            Self::Derive(terms) => {
                let signs = terms
                    .iter()
                    .fold(Signs::ZERO, |sum, term| sum + case.sign_of_product(term));
                let sum = Poly::sum(terms.iter().map(|term| Poly::product(term)));
                is_free(&sum).then(|| vec![adding(Formula::sign(&sum, signs))])
            }
            Self::Forget(places) => {
                let kept = case
                    .facts()
                    .into_iter()
                    .enumerate()
                    .filter(|fact| !places.contains(&fact.0));
                Some(vec![Case::of(kept.map(|fact| fact.1).collect(), case.next)])
            }
            Self::Scale(var, weights) => {
                let weight = |var| i128::from(weights.get(&var).copied().unwrap_or(0));
                let homogeneous = |poly: &Poly| {
                    let each = poly
                        .terms()
                        .iter()
                        .map(|t| t.0.powers().map(|(v, k)| weight(v) * i128::from(k)).sum());
                    each.collect::<Vec<i128>>()
                        .windows(2)
                        .all(|pair| pair[0] == pair[1])
                };
                let movable = weight(*var) != 0 && case.sign_of_var(*var) == Signs::POSITIVE;
                if !movable || !Formula::And(case.facts()).polys().all(homogeneous) {
                    return None;
                }
                rewritten(case, &|fact| {
                    fact.map_polys(&|poly| poly.at(*var, &Rational::ONE))
                })
            }
            Self::Instantiate(at, value) => {
                let Formula::Forall(var, body) = case.open.get(*at)? else {
                    return None;
                };
                Some(vec![adding(body.map_polys(&|poly| poly.at(*var, value)))])
            }
            Self::Bounds => bounds::rule_out(case).then(Vec::new),
            Self::Unquantify(at) => {
                let fact = substitution::innermost(case.open.get(*at)?)?;
                let mut rest = case.clone();
                rest.open.remove(*at);
                Some(vec![rest.with(vec![fact])])
            }
            Self::Project(var) => {
                let (inside, mut facts): (Vec<_>, Vec<_>) = case
                    .facts()
                    .into_iter()
                    .partition(|fact| fact.free_vars().contains(var));
                facts.push(substitution::exists(*var, &Formula::and(inside))?.factored());
                Some(vec![Case::of(facts, case.next)])
            }
            Self::Cells(order) => Decomposition::find(case, order)?.is_none().then(Vec::new),
        }
    }
}
