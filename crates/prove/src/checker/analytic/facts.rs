//! A conjunction of statements about closed forms.

use std::collections::{BTreeMap, BTreeSet};

use knotary_algebra::{Atom, Failure, Forms, RatFunc, Var, budget};

use crate::{Comparison, Logic, Negate, Signs};

pub(crate) type Statement = Logic<Comparison>;

/// That a form has one of some signs, with its constant factor taken out.
pub(crate) fn is(value: &RatFunc, signs: Signs) -> Statement {
    let signs = match value.constant() {
        Some(number) => return Signs::from(number.sign()).within(signs).into(),
        None if signs == Signs::NONE => return false.into(),
        None => signs * value.scale().sign().into(),
    };
    let value = value * RatFunc::from(value.scale().recip());
    Logic::Leaf(Comparison { value, signs })
}

/// What must hold for a form to have a value. Each has a value if those before it hold.
pub(crate) fn domain(forms: &Forms, value: &RatFunc) -> Vec<Statement> {
    let mut needs = Vec::new();
    let divisors = |value: &RatFunc, needs: &mut Vec<Statement>| {
        let factors = value.denominator().iter();
        needs.extend(factors.map(|f| is(&f.0.clone().into(), Signs::NOT_ZERO)));
    };
    for var in forms.atoms_in(value.vars()) {
        let atom = forms.atom(var).expect("an atom");
        atom.arguments()
            .iter()
            .for_each(|a| divisors(a, &mut needs));
        match atom {
            Atom::Radical(order, a) if order % 2 == 0 => needs.push(is(a, Signs::NOT_NEGATIVE)),
            Atom::Log(a) => needs.push(is(a, Signs::POSITIVE)),
            _ => {}
        }
    }
    divisors(value, &mut needs);
    needs
}

/// The symbols that are free in a statement.
pub(crate) fn symbols(forms: &Forms, statement: &Statement) -> BTreeSet<Var> {
    match statement {
        Logic::Leaf(leaf) => forms.symbols(&leaf.value).into_iter().collect(),
        Logic::And(parts) | Logic::Or(parts) => {
            parts.iter().flat_map(|p| symbols(forms, p)).collect()
        }
        Logic::Forall(var, body) | Logic::Exists(var, body) => symbols(forms, body)
            .into_iter()
            .filter(|v| v != var)
            .collect(),
    }
}

/// The statement with `by` for a free symbol, unless that would be captured or cannot be worked out.
pub(crate) fn substituted(
    forms: &mut Forms,
    statement: &Statement,
    symbol: Var,
    by: &RatFunc,
) -> Option<Statement> {
    let mut each = |parts: &[Statement]| {
        parts
            .iter()
            .map(|part| substituted(forms, part, symbol, by))
            .collect::<Option<Vec<_>>>()
    };
    Some(match statement {
        Logic::And(parts) => Logic::and(each(parts)?),
        Logic::Or(parts) => Logic::or(each(parts)?),
        Logic::Leaf(leaf) if !forms.symbols(&leaf.value).contains(&symbol) => statement.clone(),
        Logic::Leaf(leaf) => match forms.substitute(&leaf.value, symbol, by) {
            Ok(value) => is(&value, leaf.signs),
            Err(Failure::Undefined(_)) => false.into(),
            Err(_) => return None,
        },
        Logic::Forall(var, _) | Logic::Exists(var, _) if *var == symbol => statement.clone(),
        Logic::Forall(var, _) | Logic::Exists(var, _) if forms.symbols(by).contains(var) => {
            return None;
        }
        Logic::Forall(var, body) => {
            Logic::Forall(*var, substituted(forms, body, symbol, by)?.into())
        }
        Logic::Exists(var, body) => {
            Logic::Exists(*var, substituted(forms, body, symbol, by)?.into())
        }
    })
}

/// The constant term and the slope of a form that is linear in a symbol.
pub(crate) fn linear(forms: &Forms, value: &RatFunc, symbol: Var) -> Option<[RatFunc; 2]> {
    let fits = value.numerator().degree(symbol) == 1 && forms.is_rational_in(value, symbol);
    fits.then(|| value.coefficients(symbol)?.try_into().ok())?
}

/// The signs that a form has wherever it has a value, as far as that is plain.
fn plain_signs(forms: &Forms, value: &RatFunc) -> Signs {
    let is_positive = |var| matches!(forms.atom(var), Some(Atom::Exp(_) | Atom::Pi));
    let mut polys = value
        .denominator()
        .iter()
        .map(|f| &f.0)
        .chain([value.numerator()]);
    if polys.all(|p| {
        p.terms().iter().all(|t| t.1.sign().is_gt()) && p.vars().into_iter().all(is_positive)
    }) {
        value.scale().sign().into()
    } else if forms.symbols(value).is_empty() {
        forms.sign(value).map_or(Signs::ANY, Signs::from)
    } else if forms.is_zero(value) {
        Signs::ZERO
    } else {
        Signs::ANY
    }
}

/// Statements that hold together. With each comparison comes what it needs to have a value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Facts {
    pub list: Vec<Statement>,
    /// A fact that the others contradict.
    pub clash: Option<Statement>,
}

impl Facts {
    pub fn of(forms: &Forms, facts: impl IntoIterator<Item = Statement>) -> Self {
        Self::default().with(forms, facts)
    }

    pub fn with(&self, forms: &Forms, facts: impl IntoIterator<Item = Statement>) -> Self {
        budget::spend(10 + 4 * self.list.len() as u64);
        let mut this = self.clone();
        facts.into_iter().for_each(|fact| this.absorb(forms, fact));
        // What exists is given its name, if nothing else has that name.
        while let Some(at) = this.list.iter().position(
            |fact| matches!(fact, Logic::Exists(var, _) if !this.symbols(forms).contains(var)),
        ) {
            if let Logic::Exists(_, body) = this.list.remove(at) {
                this.absorb(forms, *body);
            }
        }
        this
    }

    fn absorb(&mut self, forms: &Forms, fact: Statement) {
        let leaf = match &fact {
            _ if self.clash.is_some() => return,
            Logic::And(parts) => return parts.iter().for_each(|p| self.absorb(forms, p.clone())),
            Logic::Leaf(leaf) => leaf,
            _ => {
                let open = fact.bound_vars().is_empty();
                return match fact.map(&mut |leaf| self.settled(forms, leaf, open)) {
                    Logic::Or(parts) if parts.is_empty() => self.clash = Some(fact),
                    rest @ (Logic::And(_) | Logic::Leaf(_)) => self.absorb(forms, rest),
                    rest if self.list.contains(&rest) => {}
                    rest => self.list.push(rest),
                };
            }
        };
        for need in domain(forms, &leaf.value).into_iter().chain([fact.clone()]) {
            for leaf in need.leaves() {
                match self.settled(forms, leaf, true) {
                    Logic::Leaf(new) => match self.find(&new.value) {
                        Some((at, signs)) => self.list[at] = is(&new.value, signs & new.signs),
                        None => self.list.push(Logic::Leaf(new)),
                    },
                    known if known.truth() == Some(true) => {}
                    _ => self.clash = self.clash.take().or(Some(need.clone())),
                }
            }
        }
    }

    /// A comparison, or its truth where it has a value. The facts count only if it is `open` to them.
    fn settled(&self, forms: &Forms, leaf: &Comparison, open: bool) -> Statement {
        let mut known = if open {
            self.stated(&leaf.value)
        } else {
            Signs::ANY
        };
        if known == Signs::ANY {
            known = plain_signs(forms, &leaf.value);
        }
        match known & leaf.signs {
            Signs::NONE => false.into(),
            signs if signs == known => true.into(),
            _ => is(&leaf.value, leaf.signs),
        }
    }

    fn find(&self, value: &RatFunc) -> Option<(usize, Signs)> {
        self.leaves()
            .find(|(_, leaf)| leaf.value == *value)
            .map(|(at, leaf)| (at, leaf.signs))
    }

    /// The signs that the facts give to this very form.
    pub fn stated(&self, value: &RatFunc) -> Signs {
        match is(value, Signs::POSITIVE) {
            Logic::Leaf(leaf) => self
                .find(&leaf.value)
                .map_or(Signs::ANY, |fact| fact.1 * leaf.signs),
            _ => value.scale().sign().into(),
        }
    }

    /// The facts that are comparisons, with their places.
    pub fn leaves(&self) -> impl Iterator<Item = (usize, &Comparison)> {
        (0..self.list.len()).filter_map(|at| Some((at, self.leaf(at)?)))
    }

    pub fn leaf(&self, at: usize) -> Option<&Comparison> {
        match self.list.get(at)? {
            Logic::Leaf(leaf) => Some(leaf),
            _ => None,
        }
    }

    pub fn symbols(&self, forms: &Forms) -> BTreeSet<Var> {
        self.list
            .iter()
            .flat_map(|fact| symbols(forms, fact))
            .collect()
    }

    pub fn without(&self, at: usize) -> Self {
        let mut rest = self.clone();
        rest.list.remove(at);
        rest
    }

    /// Adds a case for each of `needs` that could be the first to fail, and gives the facts with all
    /// of them. Each must have a value wherever the facts and those before it hold.
    pub fn granting(&self, forms: &Forms, needs: Vec<Statement>, cases: &mut Vec<Self>) -> Self {
        needs.into_iter().fold(self.clone(), |facts, need| {
            cases.extend(
                Some(facts.with(forms, [need.negated()])).filter(|case| case.clash.is_none()),
            );
            facts.with(forms, [need])
        })
    }

    /// The tightest constants that single facts put below and above each symbol.
    pub fn bounds(&self, forms: &Forms) -> BTreeMap<Var, [Option<RatFunc>; 2]> {
        let mut bounds: BTreeMap<Var, [Option<RatFunc>; 2]> = BTreeMap::new();
        for (_, leaf) in self.leaves() {
            if let [symbol] = forms.symbols(&leaf.value)[..]
                && let Some([rest, slope]) = linear(forms, &leaf.value, symbol)
                && let Ok(sign) = forms.sign(&slope)
                && sign.is_ne()
            {
                let (end, signs) = (-rest / slope, leaf.signs * sign.into());
                for (slot, side) in bounds
                    .entry(symbol)
                    .or_default()
                    .iter_mut()
                    .zip([Signs::POSITIVE, Signs::NEGATIVE])
                {
                    let tighter =
                        |old: &RatFunc| forms.sign(&(&end - old)).is_ok_and(|s| side == s.into());
                    if signs.within(side | Signs::ZERO) && slot.as_ref().is_none_or(tighter) {
                        *slot = Some(end.clone());
                    }
                }
            }
        }
        bounds
    }
}
