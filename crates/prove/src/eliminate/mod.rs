//! Quantifier elimination: the exact condition on some variables under which a formula cannot be true.
//!
//! A variable that runs over an interval, in one polynomial of degree four or less, goes by a condition
//! that is settled once for general coefficients. One of degree two or less goes by virtual
//! substitution. With few variables, the cylindrical decomposition describes the result, or finds it.

mod describe;
mod simplify;
mod templates;

use std::collections::BTreeSet;

use knotary_algebra::{Poly, Var, budget};

use crate::checker::{Decomposition, substitution};
use crate::logic::take;
use crate::{Condition, Formula, Negate, Signs};
use simplify::{Simplifier, size};

/// A condition on coefficients is left in terms of their names if its terms times its variables would
/// come to more.
const MAX_WRITTEN: usize = 48;
const WRITING_STEPS: u64 = 400_000;
/// The steps for finding a shorter description of a region that is already known.
const POLISHING_STEPS: u64 = 3_000_000;
/// The most variables in which the decomposition is asked to describe a region.
const MOST_DESCRIBED: usize = 4;

/// A formula without quantifiers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Region {
    /// The formula.
    pub formula: Formula,
    /// Variables that stand for polynomials, each in the kept variables and those before it.
    pub abbreviations: Vec<(Var, Poly)>,
}

/// Where no values of the other variables meet `formula`, as a condition on those that are `kept`. It
/// is exact wherever `given` holds, which speaks of those alone. `None` if the degrees are too high.
pub fn eliminate(formula: &Formula, kept: &BTreeSet<Var>, given: &Formula) -> Option<Region> {
    let mut next = Formula::And(vec![formula.clone(), given.clone()]).unused();
    let formula = formula.with_fresh_bindings(&mut next);
    let mut eliminator = Eliminator {
        simplifier: Simplifier::default(),
        abbreviations: Vec::new(),
        next,
    };
    let (others, context) = (&formula.free_vars() - kept, [given.clone()]);
    let found = budget::run(budget::left() / 4 * 3, || {
        let open = eliminator.unquantified(&formula, &context)?;
        let broken = eliminator.exists(&others, &open, &context)?;
        Some(eliminator.simplifier.simplify(&broken.negated(), &context))
    });
    let described = |formula: &Formula, most: usize| {
        let (given, vars) = bearing_on(formula, given);
        let mut order = Vec::from_iter(vars);
        order.sort_by_key(|&var| {
            std::cmp::Reverse(formula.polys().map(|poly| poly.degree(var)).max())
        });
        (order.len() <= most).then(|| describe::describe(formula, &given, &order))?
    };
    let formula = match found {
        Ok(Some(known)) if known.free_vars().is_subset(kept) && known.leaves().len() > 1 => {
            let polished = budget::run(POLISHING_STEPS, || described(&known, 3))
                .ok()
                .flatten();
            polished
                .filter(|short| size(short) < size(&known))
                .unwrap_or(known)
        }
        Ok(Some(known)) => known,
        _ => {
            let plain = eliminator.simplifier.simplify(&formula, &context);
            let closed = (&plain.free_vars() - kept)
                .into_iter()
                .rev()
                .fold(plain, |body, var| Formula::Exists(var, body.into()));
            described(&closed.negated(), MOST_DESCRIBED)?
        }
    };
    let formula = eliminator.through_names(&formula, &context);
    Some(Region {
        abbreviations: eliminator.used_in(&formula),
        formula,
    })
}

/// The conjuncts of `given` that speak only of a formula's free variables, and those variables.
fn bearing_on(formula: &Formula, given: &Formula) -> (Formula, BTreeSet<Var>) {
    let vars = formula.free_vars();
    let own = given
        .conjuncts()
        .iter()
        .filter(|fact| fact.free_vars().is_subset(&vars) && fact.bound_vars().is_empty());
    (Formula::and(own.cloned()), vars)
}

/// The values of `axis` at which a region in it and `other` has a corner or turns back, roughly.
pub fn landmarks(formula: &Formula, axis: Var, other: Var) -> Vec<f64> {
    let is_plane = |leaf: &Condition| {
        leaf.factors
            .iter()
            .flat_map(|f| f.0.vars())
            .all(|var| var == axis || var == other)
    };
    let leaves = formula.leaves().into_iter().filter(|leaf| is_plane(leaf));
    let plane = Formula::And(leaves.map(|leaf| Formula::Leaf(leaf.clone())).collect());
    let value = |cut| {
        let mut point = knotary_algebra::Point::default();
        point.push(axis, cut);
        point.enclose(&Poly::var(axis), 30).midpoint().to_f64()
    };
    Decomposition::cuts(&plane, &[axis, other])
        .into_iter()
        .map(value)
        .collect()
}

struct Eliminator {
    simplifier: Simplifier,
    abbreviations: Vec<(Var, Poly)>,
    next: Var,
}

/// A bound on a variable: `above / below`, with `below` positive, and whether it is reached.
#[derive(Clone)]
struct End {
    above: Poly,
    below: Poly,
    closed: bool,
}

impl Eliminator {
    fn unquantified(&mut self, formula: &Formula, context: &[Formula]) -> Option<Formula> {
        let mut each = |parts: &[Formula]| {
            parts
                .iter()
                .map(|part| self.unquantified(part, context))
                .collect::<Option<Vec<_>>>()
        };
        Some(match formula {
            Formula::Leaf(_) => formula.clone(),
            Formula::And(parts) => Formula::and(each(parts)?),
            Formula::Or(parts) => Formula::or(each(parts)?),
            Formula::Forall(..) => self.unquantified(&formula.negated(), context)?.negated(),
            Formula::Exists(..) => {
                let (mut vars, mut body) = (BTreeSet::new(), formula);
                while let Formula::Exists(var, inner) = body {
                    vars.insert(*var);
                    body = inner;
                }
                let body = self.unquantified(body, context)?;
                self.exists(&vars, &body, context)?
            }
        })
    }

    /// That some values of the variables meet a formula without quantifiers.
    fn exists(
        &mut self,
        vars: &BTreeSet<Var>,
        formula: &Formula,
        context: &[Formula],
    ) -> Option<Formula> {
        let hides = |this: &Self, var: &Var| {
            this.abbreviations.iter().any(|a| {
                a.0 == *var && !BTreeSet::from_iter(this.written_out(&a.1).vars()).is_disjoint(vars)
            })
        };
        let formula = match formula.free_vars().iter().any(|var| hides(self, var)) {
            true => formula.map_polys(&|poly| self.written_out(poly)),
            false => formula.clone(),
        };
        // A linear equation is solved at once, since the prover would solve it for each question.
        let equations = formula.conjuncts().iter().filter_map(|part| match part {
            Formula::Leaf(leaf) if leaf.signs == Signs::ZERO => Some(
                leaf.factors
                    .iter()
                    .max_by_key(|f| f.0.terms().len())?
                    .0
                    .clone(),
            ),
            _ => None,
        });
        let slopes = equations.flat_map(|poly| {
            vars.iter().filter_map(move |&var| {
                Some((var, <[Poly; 2]>::try_from(poly.coefficients(var)).ok()?))
            })
        });
        let solvable = slopes
            .filter(|(_, [_, slope])| slope.terms().len() == 1)
            .min_by_key(|(_, [_, slope])| slope.vars().len());
        if let Some(solved) = solvable.and_then(|(var, _)| substitution::exists(var, &formula)) {
            return self.exists(vars, &solved, context);
        }
        let formula = self.simplifier.simplify(&formula, context);
        let (inside, outside): (Vec<_>, Vec<_>) = formula
            .conjuncts()
            .iter()
            .cloned()
            .partition(|part| !part.free_vars().is_disjoint(vars));
        if inside.is_empty() {
            return Some(formula);
        }
        let (context, whole) = ([context, &outside].concat(), Formula::and(inside.clone()));
        let mut order = Vec::from_iter(vars & &whole.free_vars());
        order.sort_by_cached_key(|&var| {
            let is_solved = inside.iter().any(|part| matches!(part, Formula::Leaf(l) if l.signs == Signs::ZERO && Poly::product(&l.factors).degree(var) == 1));
            let degrees: Vec<_> = whole.polys().map(|poly| poly.degree(var)).filter(|degree| *degree > 0).collect();
            (!is_solved, degrees.iter().max().copied(), degrees.len())
        });
        let alternatives = inside.iter().enumerate().find_map(|(at, part)| match part {
            Formula::Or(alternatives) => Some((at, alternatives)),
            _ => None,
        });
        let found = if let Some((at, alternatives)) = alternatives {
            let case = |one: &Formula| {
                let mut parts = inside.clone();
                parts[at] = one.clone();
                self.exists(vars, &Formula::and(parts), &context)
            };
            Formula::or(alternatives.iter().map(case).collect::<Option<Vec<_>>>()?)
        } else {
            let rest = self.without_one(&order, &whole, &context)?;
            self.exists(vars, &rest, &context)?
        };
        Some(Formula::and(outside.into_iter().chain([found])))
    }

    /// Removes one of the variables from a conjunction of conditions.
    fn without_one(
        &mut self,
        order: &[Var],
        whole: &Formula,
        context: &[Formula],
    ) -> Option<Formula> {
        for most in [1, 4] {
            for &var in order
                .iter()
                .filter(|&&var| most > 1 || whole.polys().all(|poly| poly.degree(var) <= 1))
            {
                let found = self.over_interval(var, whole, context);
                if let Some(found) =
                    found.or_else(|| substitution::exists(var, whole).filter(|_| most == 1))
                {
                    return Some(found);
                }
            }
        }
        order
            .iter()
            .find_map(|&var| substitution::exists(var, whole))
    }

    /// For a variable with at most one bound on each side, and one further condition.
    fn over_interval(&mut self, var: Var, whole: &Formula, context: &[Formula]) -> Option<Formula> {
        let (inside, mut outside): (Vec<_>, Vec<_>) = whole
            .conjuncts()
            .iter()
            .cloned()
            .partition(|part| part.free_vars().contains(&var));
        let context = [context, &outside].concat();
        let mut leaves: Vec<_> = inside.iter().flat_map(Formula::leaves).collect();
        leaves.sort_by_key(|leaf| {
            (
                leaf.signs != Signs::NOT_ZERO,
                size(&Formula::Leaf((*leaf).clone())),
            )
        });
        let (mut ends, mut holes, mut main) = ([None, None], Vec::new(), None);
        for leaf in leaves {
            if leaf.signs == Signs::NOT_ZERO {
                holes.extend(leaf.factors.iter().map(|f| &f.0));
            } else if let Some((side, end)) = self
                .bound(var, leaf, &context)
                .filter(|(side, _)| ends[*side].is_none())
            {
                ends[side] = Some(end);
            } else if main.replace(leaf).is_some() {
                return None;
            }
        }
        // Values that fill a stretch are not used up by the zeros of polynomials.
        let signs = main.map_or(Signs::POSITIVE, |leaf| leaf.signs);
        (signs.is_one_sided() && (holes.is_empty() || signs.is_strict())).then_some(())?;
        let mut cases = Vec::new();
        let mut stretch: Vec<_> = holes
            .iter()
            .map(|poly| {
                Formula::or(
                    poly.coefficients(var)
                        .iter()
                        .map(|c| Formula::sign(c, Signs::NOT_ZERO)),
                )
            })
            .collect();
        if let [Some(lower), Some(upper)] = &ends {
            let width = &upper.above * &lower.below - &lower.above * &upper.below;
            stretch.push(Formula::sign(&width, Signs::POSITIVE));
            let there = Formula::and(inside.clone())
                .map_polys(&|poly| poly.substitute(var, &lower.above, &lower.below));
            cases.push(Formula::and([Formula::sign(&width, Signs::ZERO), there]));
        }
        if let Some(leaf) = main {
            let reduced: Vec<_> = leaf
                .factors
                .iter()
                .map(|(poly, power)| (poly.clone(), 2 - power % 2))
                .collect();
            let value = Poly::product(&reduced)
                * Poly::from(if signs.within(Signs::NOT_POSITIVE) {
                    1
                } else {
                    -1
                });
            stretch.push(
                self.keeps_sign(&value, var, &ends, signs.has_zero())?
                    .negated(),
            );
        }
        cases.push(Formula::and(stretch));
        outside.push(Formula::or(cases));
        Some(Formula::and(outside))
    }

    /// The side on which a condition bounds a variable, and the bound.
    fn bound(&mut self, var: Var, leaf: &Condition, context: &[Formula]) -> Option<(usize, End)> {
        let [(poly, 1)] = &leaf.factors[..] else {
            return None;
        };
        let [rest, slope] = <[Poly; 2]>::try_from(poly.coefficients(var))
            .ok()
            .filter(|_| leaf.signs.is_one_sided())?;
        let sign = self.simplifier.sign(context, &slope)?;
        let (above, below) = if sign == Signs::POSITIVE {
            (-rest, slope)
        } else {
            (rest, -slope)
        };
        let side = usize::from((leaf.signs * sign).within(Signs::NOT_POSITIVE));
        Some((
            side,
            End {
                above,
                below,
                closed: leaf.signs.has_zero(),
            },
        ))
    }

    /// That a polynomial is positive, or else not negative, between two ends that are in order.
    fn keeps_sign(
        &mut self,
        value: &Poly,
        var: Var,
        ends: &[Option<End>; 2],
        strict: bool,
    ) -> Option<Formula> {
        let (z, degree) = (Poly::var(var), value.degree(var) as usize);
        let (above, below, closed) = match ends {
            [Some(a), Some(b)] => (
                &a.above + &b.above * &z,
                &a.below + &b.below * &z,
                [a.closed, b.closed],
            ),
            [Some(a), None] => (&a.above + z, a.below.clone(), [a.closed, false]),
            [None, Some(b)] => (&b.above - z, b.below.clone(), [b.closed, false]),
            [None, None] => {
                let zero = Some(End {
                    above: 0.into(),
                    below: 1.into(),
                    closed: true,
                });
                let halves = [[zero.clone(), None], [None, zero]]
                    .map(|ends| self.keeps_sign(value, var, &ends, strict));
                return halves
                    .into_iter()
                    .collect::<Option<Vec<_>>>()
                    .map(Formula::and);
            }
        };
        let mut coefficients = value.substitute(var, &above, &below).coefficients(var);
        coefficients.resize(degree + 1, 0.into());
        if strict
            && (closed[0] && coefficients[0].is_zero()
                || closed[1] && coefficients[degree].is_zero())
        {
            return Some(false.into());
        }
        while coefficients.pop_if(|c| c.is_zero()).is_some() {}
        coefficients.drain(..coefficients.iter().take_while(|c| c.is_zero()).count());
        // A polynomial in z² keeps its sign if the one in z does.
        while coefficients.len() > 2 && coefficients.iter().skip(1).step_by(2).all(Poly::is_zero) {
            coefficients = coefficients.into_iter().step_by(2).collect();
        }
        let named: Vec<_> = coefficients.into_iter().map(|c| self.name(c)).collect();
        let (named, name) = (Vec::from_iter(&named), &mut |poly| self.name(poly));
        let template = match strict {
            true => templates::positive(&named, closed, name)?,
            false => templates::not_negative(&named, name)?,
        };
        Some(template.map_polys(&|poly| {
            let written = budget::run(WRITING_STEPS, || {
                let whole = self.written_out(poly);
                let factors = whole.factor().1.into_iter();
                let length: usize = factors
                    .map(|f| f.0.terms().len() * f.0.vars().len().max(2))
                    .sum();
                (length <= MAX_WRITTEN || poly.terms().len() == 1).then_some(whole)
            });
            written.ok().flatten().unwrap_or_else(|| poly.clone())
        }))
    }

    /// The abbreviations on which a formula rests.
    fn used_in(&self, formula: &Formula) -> Vec<(Var, Poly)> {
        let (mut used, mut found) = (formula.free_vars(), Vec::new());
        for (var, poly) in self.abbreviations.iter().rev() {
            if used.contains(var) {
                used.extend(poly.vars());
                found.insert(0, (*var, poly.clone()));
            }
        }
        found
    }

    /// The formula with a name for each polynomial that has the sign of one that is in use anyway.
    fn through_names(&mut self, formula: &Formula, context: &[Formula]) -> Formula {
        let mut known = Vec::new();
        for (var, poly) in self.used_in(formula) {
            let whole = budget::run(WRITING_STEPS, || self.written_out(&poly)).unwrap_or(poly);
            let core = whole.primitive().split_monomial().1;
            let sign = whole
                .divide(&core)
                .and_then(|rest| self.simplifier.sign(context, &rest));
            known.extend(sign.map(|sign| {
                (
                    core,
                    Poly::var(var) * Poly::from(if sign == Signs::POSITIVE { 1 } else { -1 }),
                )
            }));
        }
        let named = |poly: &Poly| {
            known
                .iter()
                .find(|pair| pair.0 == *poly)
                .map_or(poly, |pair| &pair.1)
                .clone()
        };
        formula.map_polys(&named).factored()
    }

    fn name(&mut self, poly: Poly) -> Poly {
        if poly.terms().len() < 2 {
            return poly;
        }
        let known = self
            .abbreviations
            .iter()
            .find(|known| known.1 == poly)
            .map(|known| known.0);
        Poly::var(known.unwrap_or_else(|| {
            let var = take(&mut self.next);
            self.abbreviations.push((var, poly));
            var
        }))
    }

    fn written_out(&self, poly: &Poly) -> Poly {
        let each = self.abbreviations.iter().rev();
        each.fold(poly.clone(), |poly, (var, meaning)| {
            poly.substitute(*var, meaning, &1.into())
        })
    }
}
