//! What went wrong in a refuted claim, as changes that can be made in another.

use std::collections::HashSet;

use knotary_engine::{Formula, Scope, Verdict};
use knotary_notation::{Expr, Kind};

use super::edit::{Edit, is_same, stem};
use crate::claim::{Claim, Comparison, Printed, Statement};
use crate::outcome::Outcome;
use crate::paper::names_behind;

/// A claim, and the definitions that it rests on, with changes made in them.
#[derive(Clone)]
pub(super) struct Variant {
    pub claim: Claim,
    pub definitions: Vec<(String, Expr)>,
}

impl Variant {
    pub fn of(claim: &Claim) -> Self {
        let mut claim = claim.clone();
        (claim.corrections, claim.others) = (Vec::new(), Vec::new());
        Self {
            claim,
            definitions: Vec::new(),
        }
    }

    /// The scope with the new definitions, unless one would then rest on itself.
    pub fn scope(&self, scope: &Scope) -> Option<Scope> {
        let mut scope = scope.clone();
        scope.definitions.extend(self.definitions.iter().cloned());
        let is_circular =
            |(name, body): &(String, Expr)| names_behind(&scope, [body]).contains(name.as_str());
        (!self.definitions.iter().any(is_circular)).then_some(scope)
    }
}

/// The side of a claim that an edit is meant for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    /// What the paper prints, and its assumptions.
    Printed,
    Derived,
}

impl Claim {
    /// A relation has both sides in one formula.
    pub(super) fn side(&self, side: Side) -> Vec<&Expr> {
        let formulas: Vec<&Formula> = match (side, &self.statement) {
            (Side::Printed, _) => self.printed().into_iter().chain(&self.assume).collect(),
            (
                Side::Derived,
                Statement::Compares(.., one) | Statement::Range(_, one) | Statement::Holds(one),
            ) => vec![one],
            (Side::Derived, _) => Vec::new(),
        };
        formulas.into_iter().map(|formula| &formula.expr).collect()
    }

    fn side_mut(&mut self, side: Side) -> Vec<&mut Expr> {
        let own = match (side, &mut self.statement) {
            (_, Statement::Holds(one))
            | (Side::Printed, Statement::Compares(Printed::Formula(one), ..))
            | (Side::Printed, Statement::ErrorConstant(Printed::Formula(one)))
            | (Side::Derived, Statement::Compares(.., one) | Statement::Range(_, one)) => Some(one),
            _ => None,
        };
        let assumed = self.assume.iter_mut().filter(|_| side == Side::Printed);
        let formulas = own.into_iter().chain(assumed);
        formulas.map(|formula| &mut formula.expr).collect()
    }

    fn replaces(&self, (name, value): &(String, Formula)) -> bool {
        let mut own = self.with.iter();
        own.any(|(other, own)| other == name && is_same(&own.expr, &value.expr))
    }

    fn assumes(&self, relation: &Formula) -> bool {
        let mut own = self.assume.iter();
        own.any(|own| is_same(&own.expr, &relation.expr))
    }

    /// Whether it speaks of the other claim's case, or of a special case of that.
    fn is_within(&self, other: &Self) -> bool {
        other.with.iter().all(|pair| self.replaces(pair))
            && other.assume.iter().all(|relation| self.assumes(relation))
            && (other.curve.is_none() || other.curve == self.curve)
            && other.table.is_none()
    }

    fn has_setting_of(&self, other: &Self) -> bool {
        self.is_within(other) && other.is_within(self)
    }

    fn has_statement_of(&self, other: &Self) -> bool {
        let derived = |claim: &'_ Self| claim.side(Side::Derived).first().copied().cloned();
        self.printed_text() == other.printed_text() && derived(self) == derived(other)
            || matches!((&self.statement, &other.statement), (Statement::Shape(a), Statement::Shape(b)) if a == b)
    }
}

/// An edit, with the definitions that it changes.
pub(super) struct Change {
    edit: Edit,
    side: Side,
    /// Whether it is made in a claim's own formulas.
    is_inline: bool,
    definitions: Vec<(String, Expr)>,
}

impl Change {
    fn inline(edit: Edit, side: Side) -> Self {
        Self {
            is_inline: edit.is_telling(),
            edit,
            side,
            definitions: Vec::new(),
        }
    }

    /// Also of the definition that the old formula names, or whose whole body it is.
    fn throughout(edit: Edit, side: Side, defines: Option<&str>, scope: &Scope) -> Self {
        let named = match &edit.old.kind {
            Kind::Name(name) if scope.definitions.contains_key(name) => Some(name.as_str()),
            _ => None,
        };
        let (defines, body) = match named {
            Some(name) => (named, Edit::new(&scope.definitions[name], &edit.new)),
            None => (defines, edit.clone()),
        };
        let source = |name: &str, own: &Expr| {
            defines == Some(name) || (body.is_telling() && is_same(own, &body.old))
        };
        let stems: HashSet<&str> = (scope.definitions.iter())
            .filter(|(name, own)| source(name, own))
            .map(|(name, _)| stem(name))
            .collect();
        let definitions = (scope.definitions.iter())
            .filter(|(name, _)| stems.contains(stem(name)))
            .filter_map(|(name, own)| Some((name.clone(), body.whole(own)?)))
            .collect();
        Self {
            definitions,
            ..Self::inline(edit, side)
        }
    }

    /// Whether it changes anything of a claim that rests on these names.
    pub fn touches(&self, claim: &Claim, names: &HashSet<&str>) -> bool {
        let mut defined = self.definitions.iter();
        defined.any(|(name, _)| names.contains(name.as_str()))
            || (self.is_inline
                && (claim.side(self.side).iter()).any(|expr| self.edit.within(expr).is_some()))
    }

    pub fn make(&self, variant: &mut Variant) {
        variant.definitions.extend(self.definitions.iter().cloned());
        for expr in variant.claim.side_mut(self.side) {
            if let Some(changed) = self.edit.within(expr).filter(|_| self.is_inline) {
                *expr = changed;
            }
        }
    }
}

/// A refuted claim as the possible cause of others.
pub(super) struct Slip<'a> {
    pub outcome: &'a Outcome,
    /// The right formula for the printed one.
    pub mend: Option<Change>,
    /// Just the part of it that differs.
    pub detail: Option<Change>,
    /// The printed formula for the right one: what the authors went on from.
    carry: Option<Change>,
}

impl<'a> Slip<'a> {
    pub fn new(outcome: &'a Outcome, scope: &Scope) -> Self {
        let claim = &outcome.claim;
        let printed = claim.printed().filter(|_| claim.table.is_none());
        let printed = printed.map(|printed| &printed.expr);
        let derived = match &claim.statement {
            Statement::Compares(_, Comparison::Equals | Comparison::Approximates, derived) => {
                Some(&derived.expr)
            }
            _ => None,
        };
        let corrected = proved_corrections(outcome)
            .filter(|other| other.has_setting_of(claim) && !other.has_statement_of(claim))
            .filter(|other| {
                matches!(other.statement, Statement::Holds(_))
                    == matches!(claim.statement, Statement::Holds(_))
            })
            .find_map(Claim::printed);
        // The repair of a theorem is one of its hypotheses, and not of what it prints.
        let is_formula = matches!(claim.statement, Statement::Compares(..));
        let repaired = outcome.repairs.first().filter(|_| is_formula);
        let repaired = repaired.map(|repair| &repair.printed);
        let is_general = claim.with.is_empty() && claim.curve.is_none();
        let right = corrected.or(repaired).map(|right| &right.expr);
        let right = right.or(derived.filter(|_| is_general));
        let edit = printed.zip(right).map(|(old, new)| Edit::new(old, new));
        let defines = claim.defines.as_deref();
        Self {
            outcome,
            detail: (edit.as_ref().and_then(Edit::narrowed))
                .map(|edit| Change::inline(edit, Side::Printed)),
            mend: edit.map(|edit| Change::throughout(edit, Side::Printed, defines, scope)),
            carry: derived.zip(printed).map(|(old, new)| {
                Change::throughout(Edit::new(old, new), Side::Derived, None, scope)
            }),
        }
    }

    /// The change that carries the slip over to a claim, if that is about the same case.
    pub fn carry(&self, claim: &Claim) -> Option<&Change> {
        let carry = self.carry.as_ref();
        carry.filter(|_| claim.is_within(&self.outcome.claim))
    }

    /// A claim with the hypotheses, or on the curve, that each correction adds to the same statement.
    pub fn settings(&self, claim: &Claim) -> impl Iterator<Item = Variant> {
        let old = &self.outcome.claim;
        let restated = proved_corrections(self.outcome).filter(|new| new.has_statement_of(old));
        restated.map(move |new| {
            let mut variant = Variant::of(claim);
            let own = &mut variant.claim;
            for pair in new.with.iter().filter(|pair| !old.replaces(pair)) {
                own.with.retain(|(name, _)| *name != pair.0);
                own.with.push(pair.clone());
            }
            own.assume
                .retain(|relation| new.assumes(relation) || !old.assumes(relation));
            let added = new.assume.iter().filter(|relation| !old.assumes(relation));
            own.assume.extend(added.cloned());
            if own.curve.is_some() && own.curve == old.curve && own.table.is_none() {
                own.curve = new.curve.clone().or(own.curve.take());
            }
            variant
        })
    }
}

fn proved_corrections(outcome: &Outcome) -> impl Iterator<Item = &Claim> {
    (outcome.corrections.iter())
        .filter(|correction| correction.decision.verdict == Verdict::Proved)
        .map(|correction| &correction.claim)
}
