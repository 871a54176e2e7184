//! Formulas: sign conditions under connectives and quantifiers.

use std::collections::BTreeSet;

use knotary_algebra::{Point, Poly, Var, budget};

use crate::Signs;

/// A statement with its negations pushed into the leaves. Quantifiers range over all real numbers.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Logic<L> {
    /// A leaf.
    Leaf(L),
    /// All hold; true if there are none.
    And(Vec<Self>),
    /// One holds; false if there are none.
    Or(Vec<Self>),
    /// It holds for every value of the variable.
    Forall(Var, Box<Self>),
    /// It holds for some value of the variable.
    Exists(Var, Box<Self>),
}

/// Has a negation.
pub trait Negate {
    /// The negation.
    fn negated(&self) -> Self;
}

/// A product of powers of polynomials has one of some signs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Condition {
    pub(crate) factors: Vec<(Poly, u32)>,
    pub(crate) signs: Signs,
}

impl Condition {
    /// The polynomials, with their powers.
    pub fn factors(&self) -> &[(Poly, u32)] {
        &self.factors
    }

    /// The signs of the product that make the condition true.
    pub fn signs(&self) -> Signs {
        self.signs
    }
}

/// A statement about polynomials.
pub type Formula = Logic<Condition>;

impl Negate for Condition {
    fn negated(&self) -> Self {
        Self {
            factors: self.factors.clone(),
            signs: !self.signs,
        }
    }
}

impl<L: Negate> Negate for Logic<L> {
    fn negated(&self) -> Self {
        budget::spend(2);
        match self {
            Self::Leaf(leaf) => Self::Leaf(leaf.negated()),
            Self::And(parts) => Self::Or(parts.iter().map(Self::negated).collect()),
            Self::Or(parts) => Self::And(parts.iter().map(Self::negated).collect()),
            Self::Forall(var, body) => Self::Exists(*var, body.negated().into()),
            Self::Exists(var, body) => Self::Forall(*var, body.negated().into()),
        }
    }
}

impl<L> From<bool> for Logic<L> {
    fn from(truth: bool) -> Self {
        if truth {
            Self::And(Vec::new())
        } else {
            Self::Or(Vec::new())
        }
    }
}

impl<L> Logic<L> {
    /// The truth value, if this is plainly true or false.
    pub fn truth(&self) -> Option<bool> {
        match self {
            Self::And(parts) if parts.is_empty() => Some(true),
            Self::Or(parts) if parts.is_empty() => Some(false),
            _ => None,
        }
    }

    /// The conjunction, flattened.
    pub fn and(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(true, parts)
    }

    /// The disjunction, flattened.
    pub fn or(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(false, parts)
    }

    fn join(all: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            budget::spend(2);
            match part {
                _ if part.truth() == Some(!all) => return part,
                Self::And(inner) if all => flat.extend(inner),
                Self::Or(inner) if !all => flat.extend(inner),
                other => flat.push(other),
            }
        }
        match flat.len() {
            1 => flat.remove(0),
            _ if all => Self::And(flat),
            _ => Self::Or(flat),
        }
    }

    /// This with a statement for each leaf.
    pub fn map<M>(&self, change: &mut impl FnMut(&L) -> Logic<M>) -> Logic<M> {
        let bind = |body: Logic<M>, quantifier: fn(Var, Box<Logic<M>>) -> Logic<M>, var| {
            if body.truth().is_some() {
                body
            } else {
                quantifier(var, body.into())
            }
        };
        match self {
            Self::Leaf(leaf) => change(leaf),
            Self::And(parts) => Logic::and(parts.iter().map(|part| part.map(change))),
            Self::Or(parts) => Logic::or(parts.iter().map(|part| part.map(change))),
            Self::Forall(var, body) => bind(body.map(change), Logic::Forall, *var),
            Self::Exists(var, body) => bind(body.map(change), Logic::Exists, *var),
        }
    }

    fn visit<'a>(&'a self, look: &mut impl FnMut(&'a Self)) {
        budget::spend(1);
        look(self);
        match self {
            Self::Leaf(_) => {}
            Self::And(parts) | Self::Or(parts) => parts.iter().for_each(|part| part.visit(look)),
            Self::Forall(_, body) | Self::Exists(_, body) => body.visit(look),
        }
    }

    /// The leaves, in order.
    pub fn leaves(&self) -> Vec<&L> {
        let mut leaves = Vec::new();
        self.visit(&mut |node| {
            if let Self::Leaf(leaf) = node {
                leaves.push(leaf);
            }
        });
        leaves
    }

    /// The variables that some quantifier binds.
    pub fn bound_vars(&self) -> BTreeSet<Var> {
        let mut bound = BTreeSet::new();
        self.visit(&mut |node| {
            if let Self::Forall(var, _) | Self::Exists(var, _) = node {
                bound.insert(*var);
            }
        });
        bound
    }
}

impl Formula {
    /// The polynomial has one of these signs.
    pub fn sign(poly: &Poly, signs: Signs) -> Self {
        Self::product(vec![(poly.clone(), 1)], signs)
    }

    /// The product of the powers has one of these signs. Constants are folded into the signs.
    pub(crate) fn product(mut factors: Vec<(Poly, u32)>, mut signs: Signs) -> Self {
        let mut scale = Signs::POSITIVE;
        factors.retain(|(factor, power)| {
            let value = factor
                .constant()
                .inspect(|c| scale = scale * Signs::from(c.sign()).pow(*power));
            value.is_none() && *power > 0
        });
        if factors.is_empty() || scale == Signs::ZERO {
            return scale.within(signs).into();
        }
        signs = signs * scale;
        if signs == Signs::ANY || signs == Signs::NONE {
            return (signs == Signs::ANY).into();
        }
        Self::Leaf(Condition { factors, signs })
    }

    pub(crate) fn polys(&self) -> impl Iterator<Item = &Poly> {
        self.leaves()
            .into_iter()
            .flat_map(|leaf| &leaf.factors)
            .map(|factor| &factor.0)
    }

    /// The variables that occur outside a quantifier that binds them.
    pub fn free_vars(&self) -> BTreeSet<Var> {
        match self {
            Self::Leaf(leaf) => leaf.factors.iter().flat_map(|f| f.0.vars()).collect(),
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::free_vars).collect(),
            Self::Forall(var, body) | Self::Exists(var, body) => {
                body.free_vars().into_iter().filter(|v| v != var).collect()
            }
        }
    }

    /// This with each polynomial changed.
    pub(crate) fn map_polys(&self, change: &impl Fn(&Poly) -> Poly) -> Self {
        self.map(&mut |leaf| {
            Self::product(
                leaf.factors.iter().map(|(f, k)| (change(f), *k)).collect(),
                leaf.signs,
            )
        })
    }

    /// This with each polynomial written as a product.
    pub(crate) fn factored(&self) -> Self {
        self.map(&mut |leaf| {
            let mut factors = Vec::new();
            for (poly, power) in &leaf.factors {
                let (content, parts) = poly.factor();
                factors.push((content.into(), *power));
                factors.extend(parts.into_iter().map(|(part, k)| (part, k * power)));
            }
            Self::product(factors, leaf.signs)
        })
    }

    /// The parts of a conjunction.
    pub(crate) fn conjuncts(&self) -> &[Self] {
        match self {
            Self::And(parts) => parts,
            other => std::slice::from_ref(other),
        }
    }

    /// What is left to decide at a point that gives values to some of the free variables.
    pub(crate) fn at(&self, point: &Point) -> Self {
        let irrational = point.coordinates().iter().any(|c| c.1.rational().is_none());
        self.map_polys(&|poly| {
            let poly = point.specialize(poly);
            let settled = irrational && poly.vars().iter().all(|&var| point.get(var).is_some());
            if settled {
                (point.sign(&poly) as i64).into()
            } else {
                poly
            }
        })
    }

    /// This with each quantifier binding a new variable from `next` on, inner ones later.
    pub(crate) fn with_fresh_bindings(&self, next: &mut Var) -> Self {
        let mut each = |parts: &[Self]| {
            parts
                .iter()
                .map(|part| part.with_fresh_bindings(next))
                .collect()
        };
        match self {
            Self::Leaf(_) => self.clone(),
            Self::And(parts) => Self::And(each(parts)),
            Self::Or(parts) => Self::Or(each(parts)),
            Self::Forall(var, body) | Self::Exists(var, body) => {
                let own = take(next);
                // Inner bindings go first, so that one which shadows `var` keeps its occurrences.
                let body = body.with_fresh_bindings(next).renamed(*var, own).into();
                if matches!(self, Self::Forall(..)) {
                    Self::Forall(own, body)
                } else {
                    Self::Exists(own, body)
                }
            }
        }
    }

    pub(crate) fn renamed(&self, from: Var, to: Var) -> Self {
        self.map_polys(&|poly| poly.substitute(from, &Poly::var(to), &1.into()))
    }

    /// The first variable past all that occur.
    pub(crate) fn unused(&self) -> Var {
        let all = self.free_vars().into_iter().chain(self.bound_vars());
        let mut last = all.max().unwrap_or(Var(0));
        take(&mut last);
        last
    }
}

/// Hands out the variable `next`, and moves it on.
pub(crate) fn take(next: &mut Var) -> Var {
    let Some(after) = next.0.checked_add(1) else {
        budget::stop(budget::Exhausted::Variables);
    };
    std::mem::replace(next, Var(after))
}
