//! Finds the refuted claims that fail only through the slip of another.
//!
//! The evidence is always a proof: of the claim with the slip mended, or of its printed side from
//! the slip as printed. A formula that a claim shares with an earlier one is tried unasked. A
//! hypothesis is tried only where the file names the cause, since a narrow one proves too much.

use std::collections::{HashMap, HashSet};

use knotary_engine::{Engine, Verdict};
use rayon::prelude::*;

use super::slip::{Change, Side, Slip, Variant};
use crate::claim::{Claim, Printed, Statement};
use crate::context::Context;
use crate::outcome::{Cause, Outcome};
use crate::paper::{Paper, names_behind};

/// How many of the refuted claims before it are tried as a claim's cause.
const NEAREST: usize = 48;
/// The most proofs that are tried for one claim.
const TRIES: usize = 8;
/// The search for a repair of a formula with more bytes than this is costly.
const LONG: usize = 100;

/// Decides a claim, with a search for repairs if the flag is set.
pub(crate) type Checker<'a> = &'a (dyn Fn(&Context, &Claim, bool) -> Outcome + Sync);

/// Whether `other` must be checked to know what `claim` follows from.
pub(crate) fn may_be_cause(other: &Claim, claim: &Claim) -> bool {
    let is_formula = matches!(
        other.statement,
        Statement::Compares(Printed::Formula(_), ..) | Statement::Holds(_)
    );
    other.defines.is_some()
        || match &claim.follows_from {
            Some(id) => *id == other.id,
            None => is_formula && other.line < claim.line,
        }
}

/// Whether the search for a formula's repair must wait until its cause is known: if it uses a name that
/// another claim defines, or is long, and has a correction and a cause that may make the search needless.
pub(crate) fn repair_waits(paper: &Paper, claim: &Claim) -> bool {
    let (Statement::Compares(..), Some(printed)) = (&claim.statement, claim.printed()) else {
        return false;
    };
    let defined = paper
        .claims
        .iter()
        .filter_map(|other| other.defines.as_deref());
    let mut defined = defined.peekable();
    let uses_another = defined.peek().is_some() && {
        let names = names_behind(&paper.scope, [&printed.expr]);
        defined.any(|name| names.contains(name))
    };
    uses_another || (is_explained(claim) && printed.text.len() > LONG)
}

fn is_explained(claim: &Claim) -> bool {
    claim.follows_from.is_some() && !claim.corrections.is_empty()
}

/// Sets `follows_from`, and finds the repairs that had to wait.
pub(crate) fn trace(context: &Context, outcomes: &mut [Outcome], check: Checker) {
    let is_refuted = |at: &usize| outcomes[*at].decision.verdict == Verdict::Refuted;
    let refuted: Vec<usize> = (0..outcomes.len()).filter(is_refuted).collect();
    let slips: Vec<Slip> = (refuted.par_iter())
        .map(|at| Slip::new(&outcomes[*at], &context.paper.scope))
        .collect();
    let found: Vec<_> = (0..slips.len())
        .into_par_iter()
        .with_max_len(1)
        .map(|at| Inquiry::new(context, &slips, at, check).run())
        .collect();
    let mut links: HashMap<String, String> = HashMap::new();
    for (at, (cause, repaired)) in refuted.into_iter().zip(found) {
        let outcome = &mut outcomes[at];
        if let Some(repaired) = repaired {
            (outcome.repairs, outcome.difference) = (repaired.repairs, repaired.difference);
        }
        outcome.follows_from = cause.filter(|cause| {
            let mut chain = std::iter::successors(Some(&cause.id), |id| links.get(*id));
            chain.all(|id| *id != outcome.claim.id)
        });
        let link = outcome.follows_from.as_ref();
        links.extend(link.map(|cause| (outcome.claim.id.clone(), cause.id.clone())));
    }
}

/// The search for one claim's cause.
struct Inquiry<'a, 'p> {
    context: &'a Context<'p>,
    check: Checker<'a>,
    outcome: &'a Outcome,
    /// The slip that the file names, if that claim is refuted.
    named: Option<&'a Slip<'a>>,
    suspects: Vec<&'a Slip<'a>>,
    names: HashSet<&'a str>,
}

impl<'a, 'p> Inquiry<'a, 'p> {
    fn new(context: &'a Context<'p>, slips: &'a [Slip], at: usize, check: Checker<'a>) -> Self {
        let outcome = slips[at].outcome;
        let claim = &outcome.claim;
        let is_named = |slip: &&Slip| claim.follows_from.as_ref() == Some(&slip.outcome.claim.id);
        let is_suspect = |(other, slip): &(usize, &Slip)| {
            let own = &slip.outcome.claim;
            let is_near = (at.saturating_sub(NEAREST)..at).contains(other);
            *other != at && !own.added && (is_near || own.defines.is_some())
        };
        let formulas = [Side::Printed, Side::Derived].map(|side| claim.side(side));
        Self {
            context,
            check,
            outcome,
            named: slips.iter().find(is_named),
            suspects: (slips.iter().enumerate().filter(is_suspect))
                .map(|(_, slip)| slip)
                .collect(),
            names: names_behind(&context.paper.scope, formulas.concat()),
        }
    }

    /// The cause, and else the claim checked again for its repairs, if they had to wait.
    fn run(&self) -> (Option<Cause>, Option<Outcome>) {
        let claim = &self.outcome.claim;
        let cause = match self.named {
            Some(slip) => Some(self.through_named(slip)),
            None => self
                .through_one(&self.suspects)
                .or_else(|| self.through_all()),
        };
        let is_traced = cause.as_ref().is_some_and(|cause| cause.proof.is_some());
        let is_due = !is_traced && repair_waits(self.context.paper, claim);
        (cause, is_due.then(|| self.repaired()).flatten())
    }

    fn decide(&self, variant: &Variant, repairs: bool) -> Option<Outcome> {
        if variant.definitions.is_empty() {
            return Some((self.check)(self.context, &variant.claim, repairs));
        }
        let scope = variant.scope(&self.context.paper.scope)?;
        let engine: Engine = self.context.engine.over(&scope);
        let context = self.context.with_engine(engine);
        Some((self.check)(&context, &variant.claim, repairs))
    }

    fn proves(&self, variant: &Variant) -> bool {
        let outcome = self.decide(variant, false);
        outcome.is_some_and(|outcome| outcome.decision.verdict == Verdict::Proved)
    }

    fn changed<'c>(&self, changes: impl IntoIterator<Item = &'c Change>) -> Variant {
        let mut variant = Variant::of(&self.outcome.claim);
        for change in changes {
            change.make(&mut variant);
        }
        variant
    }

    fn touches(&self, change: &Change) -> bool {
        change.touches(&self.outcome.claim, &self.names)
    }

    fn through_named(&self, slip: &'a Slip) -> Cause {
        let (claim, id) = (&self.outcome.claim, &slip.outcome.claim.id);
        let is_mended = |correction: &Outcome| {
            correction.claim.mended && correction.decision.verdict == Verdict::Proved
        };
        if self.outcome.corrections.iter().any(is_mended) {
            return Cause::new(
                id,
                Some("a proved correction shows that it fails through that slip"),
            );
        }
        let by_setting = || {
            let mut settings = slip.settings(claim).take(TRIES);
            let proof = "it is proved under the same correction";
            (settings.any(|variant| self.proves(&variant))).then(|| Cause::new(id, Some(proof)))
        };
        let by_all = || self.through_all().filter(|cause| cause.id == *id);
        (self.through_one(&[slip]))
            .or_else(by_setting)
            .or_else(by_all)
            .unwrap_or_else(|| Cause::new(id, None))
    }

    fn through_one(&self, slips: &[&Slip]) -> Option<Cause> {
        let ways = slips.iter().flat_map(|slip| {
            let ways = [
                (slip.mend.as_ref(), "with that formula mended, it is proved"),
                (
                    slip.detail.as_ref(),
                    "with the same slip mended, it is proved",
                ),
                (
                    slip.carry(&self.outcome.claim),
                    "from that formula as printed, it is proved",
                ),
            ];
            let ways = ways.into_iter();
            ways.filter_map(move |(change, proof)| Some((slip, change?, proof)))
        });
        ways.filter(|(_, change, _)| self.touches(change))
            .take(TRIES)
            .find(|(_, change, _)| self.proves(&self.changed([*change])))
            .map(|(slip, _, proof)| Cause::new(&slip.outcome.claim.id, Some(proof)))
    }

    /// The wrong formulas that the claim uses, each with its mend.
    fn ingredients(&self) -> (Vec<&'a Claim>, Vec<&'a Change>) {
        let mends = (self.suspects.iter())
            .filter_map(|slip| Some((&slip.outcome.claim, slip.mend.as_ref()?)));
        let formulas =
            mends.filter(|(claim, _)| matches!(claim.statement, Statement::Compares(..)));
        formulas.filter(|(_, mend)| self.touches(mend)).unzip()
    }

    /// Several slips together. The cause is the named one, or else one that is surely the paper's.
    fn through_all(&self) -> Option<Cause> {
        let (claims, mends) = self.ingredients();
        let named = self.outcome.claim.follows_from.as_ref();
        let cause = (claims.iter().filter(|_| claims.len() > 1))
            .min_by_key(|claim| (named != Some(&claim.id), claim.conversion))?;
        let proof = format!("with {} mended, it is proved", listed(&claims));
        (self.proves(&self.changed(mends))).then(|| Cause::new(&cause.id, Some(&proof)))
    }

    /// Searches for the claim's own slip, with those of its ingredients out of the way.
    fn repaired(&self) -> Option<Outcome> {
        let (mut claims, mends) = self.ingredients();
        claims.retain(|claim| claim.defines.is_some());
        let variant = Variant {
            definitions: self.changed(mends).definitions,
            ..Variant::of(&self.outcome.claim)
        };
        let mut outcome = self.decide(&variant, true)?;
        for repair in outcome.repairs.iter_mut().filter(|_| !claims.is_empty()) {
            repair.edit += &format!(", with {} mended too", listed(&claims));
        }
        Some(outcome)
    }
}

/// The formulas of some claims, by their names if they have any.
fn listed(claims: &[&Claim]) -> String {
    let name = |claim: &&Claim| format!("`{}`", claim.defines.as_ref().unwrap_or(&claim.id));
    let mut names: Vec<String> = claims.iter().map(name).collect();
    let last = names.pop().unwrap_or_default();
    match names.is_empty() {
        true => last,
        false => format!("{} and {last}", names.join(", ")),
    }
}
