//! The rules of an argument.

use knotary_algebra::{Forms, RatFunc, Var};

use super::{
    Cover, Facts, Law, Scan, Shape, Statement, domain, is, laws, linear, relax, substituted,
};
use crate::{Certificate, Logic, Negate, Signs};

/// One step. The cases in which a new form has no value come before those that are listed here.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// The facts already clash.
    Clash,
    /// What the facts say of polynomials is impossible.
    Algebra(Certificate),
    /// On each piece of the symbols' box, enclosures show that a fact is false.
    Boxes(Cover),
    /// One case for each alternative of this fact.
    Cases(usize),
    /// The form has other signs than these, or one of these.
    Split(RatFunc, Signs),
    /// Only these facts are used.
    Keep(Vec<usize>),
    /// This `abs`, `max` or `min` is its one branch, or its other.
    Unfold(Var),
    /// This fact is used with more signs.
    Weaken(usize, Signs),
    /// This fact is divided by a power of a form, which is zero, negative or positive.
    Divide(usize, RatFunc, i32),
    /// This fact's form is the sum of these, so one of them has a sign that makes it hold: the first
    /// as the fact says, or another strictly.
    Sum(usize, Vec<RatFunc>),
    /// The law's hypothesis fails, or its conclusion holds.
    Law(Law),
    /// This fact is solved for its logarithms or its arctangents.
    Invert(usize),
    /// A function's sign follows from its ends and a derivative.
    Shape(Shape),
    /// This equation is solved for a symbol in which it is linear.
    Solve(usize, Var),
    /// A new symbol takes the place of an old one.
    Rename(Rename),
    /// This fact holds for all values, so for this one.
    Instance(usize, RatFunc),
    /// This fact holds for all values of a symbol, so for all of an angle's tangent or an exponential.
    Angle(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Rename {
    pub old: Var,
    pub new: Var,
    /// The new symbol in terms of the old one.
    pub forth: RatFunc,
    /// The old symbol in terms of the new one.
    pub back: RatFunc,
}

impl Step {
    /// The cases that the step leaves, or `None` if it is not valid here.
    pub fn apply(&self, forms: &mut Forms, facts: &Facts) -> Option<Vec<Facts>> {
        if facts.clash.is_some() {
            return matches!(self, Self::Clash).then(Vec::new);
        }
        let mut cases = Vec::new();
        let mut valued = |forms: &Forms, values: &[&RatFunc]| {
            let needs = values.iter().flat_map(|value| domain(forms, value));
            facts.granting(forms, needs.collect(), &mut cases)
        };
        let last = match self {
            Self::Clash => return None,
            Self::Algebra(certificate) => {
                return certificate
                    .refutes(&relax(forms, facts)?.formula)
                    .then(Vec::new);
            }
            Self::Boxes(cover) => {
                let (mut scan, cell) = Scan::new(forms, facts)?;
                return scan.is_covered(forms, &cell, cover).then(Vec::new);
            }
            Self::Shape(shape) => return shape.cases(forms, facts),
            Self::Rename(rename) => return rename.cases(forms, facts),
            Self::Cases(at) => {
                let Logic::Or(alternatives) = facts.list.get(*at)? else {
                    return None;
                };
                each(forms, &facts.without(*at), alternatives.clone())
            }
            Self::Split(value, signs) => each(
                forms,
                &valued(forms, &[value]),
                vec![is(value, !*signs), is(value, *signs)],
            ),
            Self::Keep(places) => {
                let kept = places.iter().map(|at| facts.list.get(*at).cloned());
                vec![Facts::of(forms, kept.collect::<Option<Vec<_>>>()?)]
            }
            Self::Unfold(var) => unfolded(forms, &valued(forms, &[&RatFunc::var(*var)]), *var)?,
            Self::Weaken(at, signs) => {
                let leaf = facts.leaf(*at).filter(|leaf| leaf.signs.within(*signs))?;
                each(forms, &facts.without(*at), vec![is(&leaf.value, *signs)])
            }
            Self::Divide(at, by, power) => {
                let (leaf, count) = (facts.leaf(*at)?, power.unsigned_abs());
                let factor = if *power > 0 { by.recip()? } else { by.clone() };
                let quotient = &leaf.value * factor.pow(count);
                let rest = valued(forms, &[by, &quotient]).without(*at);
                let case = |sign: Signs| match sign {
                    Signs::ZERO if *power > 0 => {
                        Logic::and([is(by, sign), leaf.signs.has_zero().into()])
                    }
                    Signs::ZERO => is(by, sign),
                    _ => Logic::and([is(by, sign), is(&quotient, leaf.signs * sign.pow(count))]),
                };
                each(
                    forms,
                    &rest,
                    [Signs::ZERO, Signs::NEGATIVE, Signs::POSITIVE]
                        .map(case)
                        .into(),
                )
            }
            Self::Sum(at, terms) => {
                let (leaf, (first, others)) = (facts.leaf(*at)?, terms.split_first()?);
                (others.is_empty() || leaf.signs.is_one_sided()).then_some(())?;
                forms
                    .is_zero(&(RatFunc::sum(terms) - &leaf.value))
                    .then_some(())?;
                let rest = valued(forms, &Vec::from_iter(terms)).without(*at);
                let others = others
                    .iter()
                    .map(|term| is(term, leaf.signs & Signs::NOT_ZERO));
                each(
                    forms,
                    &rest,
                    [is(first, leaf.signs)].into_iter().chain(others).collect(),
                )
            }
            Self::Law(law) => {
                let (hypothesis, conclusion) = law.statement(forms)?;
                let needs = hypothesis.leaves().into_iter().chain(conclusion.leaves());
                let rest = valued(forms, &needs.map(|leaf| &leaf.value).collect::<Vec<_>>());
                each(forms, &rest, vec![hypothesis.negated(), conclusion])
            }
            Self::Invert(at) => {
                let inverted = laws::invert(forms, facts.leaf(*at)?)?;
                each(forms, &facts.without(*at), vec![inverted])
            }
            Self::Solve(at, symbol) => {
                let leaf = facts.leaf(*at).filter(|leaf| leaf.signs == Signs::ZERO)?;
                let [rest, slope] = linear(forms, &leaf.value, *symbol)?;
                let given = facts.granting(forms, vec![is(&slope, Signs::NOT_ZERO)], &mut cases);
                vec![replaced(forms, &given, *symbol, &(-rest / slope))?]
            }
            Self::Angle(at) => {
                let Logic::Forall(var, body) = facts.list.get(*at)? else {
                    return None;
                };
                let body = super::without_angle(forms, *var, &body.negated())?.negated();
                each(
                    forms,
                    &facts.without(*at),
                    vec![Logic::Forall(*var, body.into())],
                )
            }
            Self::Instance(at, value) => {
                let Logic::Forall(var, body) = facts.list.get(*at)? else {
                    return None;
                };
                let instance = substituted(forms, body, *var, value)?;
                each(forms, &valued(forms, &[value]), vec![instance])
            }
        };
        cases.extend(last);
        Some(cases)
    }
}

fn each(forms: &Forms, facts: &Facts, alternatives: Vec<Statement>) -> Vec<Facts> {
    alternatives
        .into_iter()
        .map(|one| facts.with(forms, [one]))
        .collect()
}

fn replaced(forms: &mut Forms, facts: &Facts, symbol: Var, by: &RatFunc) -> Option<Facts> {
    if facts.clash.is_some() {
        return Some(facts.clone());
    }
    let list = facts
        .list
        .iter()
        .map(|fact| substituted(forms, fact, symbol, by));
    let list = list.collect::<Option<Vec<_>>>()?;
    Some(Facts::of(forms, list))
}

fn unfolded(forms: &mut Forms, facts: &Facts, var: Var) -> Option<Vec<Facts>> {
    let [test, above, below] = forms.atom(var)?.branches()?;
    let bound = Logic::And(facts.list.clone()).bound_vars();
    if facts.clash.is_some()
        || forms
            .symbols(&RatFunc::var(var))
            .iter()
            .any(|s| bound.contains(s))
    {
        return None;
    }
    let mut cases = Vec::new();
    for (signs, branch) in [(Signs::NEGATIVE, below), (Signs::NOT_NEGATIVE, above)] {
        let mut list = vec![is(&test, signs)];
        for fact in &facts.list {
            list.push(fact.map(
                &mut |leaf| match forms.substitute_atom(&leaf.value, var, &branch) {
                    Ok(value) => is(&value, leaf.signs),
                    Err(why) => (!matches!(why, knotary_algebra::Failure::Undefined(_))).into(),
                },
            ));
        }
        cases.push(Facts::of(forms, list));
    }
    Some(cases)
}

impl Rename {
    fn cases(&self, forms: &mut Forms, facts: &Facts) -> Option<Vec<Facts>> {
        let (old, new) = (RatFunc::var(self.old), RatFunc::var(self.new));
        let (forth, back) = (forms.symbols(&self.forth), forms.symbols(&self.back));
        if forms.symbols(&old) != [self.old]
            || forms.symbols(&new) != [self.new]
            || !forms.atoms_in(vec![self.old, self.new]).is_empty()
            || facts.symbols(forms).contains(&self.new)
            || forth.contains(&self.new)
            || back.contains(&self.old)
        {
            return None;
        }
        let mut needs = domain(forms, &self.forth);
        for need in domain(forms, &self.back) {
            needs.push(substituted(forms, &need, self.new, &self.forth)?);
        }
        let round = forms.substitute(&self.back, self.new, &self.forth).ok()?;
        needs.push(is(&(round - old), Signs::ZERO));
        let mut cases = Vec::new();
        let given = facts.granting(forms, needs, &mut cases);
        let again = forms.substitute(&self.forth, self.old, &self.back).ok()?;
        let renamed = replaced(forms, &given, self.old, &self.back)?;
        cases.push(renamed.with(forms, [is(&(again - new), Signs::ZERO)]));
        Some(cases)
    }
}
