//! What a claim gets besides its own keys: standing assumptions, and its other readings.

use knotary_engine::Formula;
use knotary_notation::{Doubt, Expr, Kind};

use super::entry::Entries;
use super::limits;
use super::loader::Loader;
use super::source::{Result, excerpt};
use crate::claim::{Claim, Comparison, OtherReading, Statement};

/// With up to this many doubts, each choice among them is tried. Beyond that, one and all.
const COMBINED: usize = 3;

/// The sets of doubts that are taken up together.
fn choices(doubts: &[Doubt]) -> Vec<Vec<Doubt>> {
    let mut switches: Vec<&str> = doubts.iter().map(|doubt| doubt.switch.as_str()).collect();
    switches.sort_unstable();
    switches.dedup();
    switches.truncate(limits::LIST);
    let count = switches.len();
    let masks: Vec<usize> = match count {
        ..=COMBINED => (1..1 << count).collect(),
        _ => (0..count)
            .map(|at| 1 << at)
            .chain([(1 << count) - 1])
            .collect(),
    };
    let chosen = |mask: usize| {
        let is_on = |doubt: &&Doubt| {
            let at = switches.iter().position(|switch| *switch == doubt.switch);
            at.is_some_and(|at| mask >> at & 1 == 1)
        };
        doubts.iter().filter(is_on).cloned().collect()
    };
    masks.into_iter().map(chosen).collect()
}

/// Whether `printed` is the whole of `S = …`, where only its right side belongs.
fn repeats_derived(claim: &Claim) -> bool {
    let (Some(printed), Statement::Compares(_, Comparison::Equals, derived)) =
        (claim.printed(), &claim.statement)
    else {
        return false;
    };
    let derived = derived.expr.written().to_string();
    matches!(&printed.expr.written().kind, Kind::Compare(left, _) if left.to_string() == derived)
}

impl Loader<'_> {
    /// Reads a claim, and each other reading that its texts may have.
    pub(super) fn claim(&mut self, id: String, fields: &Entries) -> Result<Claim> {
        let indices = self.given_indices(fields)?;
        self.doubts.clear();
        let mut claim = self.reading(id, fields, &[], &indices)?;
        if let Some(printed) = fields.get("printed").filter(|_| repeats_derived(&claim)) {
            return Err(printed
                .fault("an equation stands for its left side less its right, but `equals` is that left side")
                .help("give what follows the `=` alone, or put the equation under `holds`"));
        }
        let mut doubts = std::mem::take(&mut self.doubts);
        if claim.uses_scheme() {
            doubts.extend(self.scheme_doubts.iter().cloned());
        }
        doubts.sort();
        doubts.dedup();
        for doubt in doubts
            .iter()
            .filter(|doubt| !doubt.is_faint)
            .take(limits::LIST)
        {
            let Doubt {
                text, taken, other, ..
            } = doubt;
            let id = excerpt(&claim.id);
            let message =
                format!("in the claim `{id}`, `{text}` is read as {taken}, not as {other}");
            self.warn(fields.span.start, &message);
        }
        let (warnings, parts) = (self.paper.warnings.len(), self.parts);
        for doubts in choices(&doubts) {
            // A reading that cannot be resolved was not meant.
            if let Ok(other) = self.reading(claim.id.clone(), fields, &doubts, &indices) {
                claim.others.push(OtherReading {
                    doubts,
                    claim: other,
                });
            }
            self.paper.warnings.truncate(warnings);
            self.parts = parts;
        }
        Ok(claim)
    }

    fn reading(
        &mut self,
        id: String,
        fields: &Entries,
        doubts: &[Doubt],
        indices: &[(String, i64)],
    ) -> Result<Claim> {
        self.glossary.suppose(doubts, indices);
        let read = self.claim_as_read(id, fields).map(|mut claim| {
            claim.indices = indices.to_vec();
            self.add_standing(&mut claim);
            claim
        });
        self.glossary.suppose(&[], &[]);
        read
    }

    /// The entries of `with` that give an index a whole number.
    fn given_indices(&self, fields: &Entries) -> Result<Vec<(String, i64)>> {
        let mut given = Vec::new();
        for entry in fields.entries_of("with", limits::SYMBOLS)? {
            let Some(letter) = self.index(entry.key) else {
                continue;
            };
            let value = entry.text()?.trim().parse::<i16>().map_err(|_| {
                entry.fault(format!(
                    "`{letter}` is an index, so it takes a whole number"
                ))
            })?;
            given.push((letter, value.into()));
        }
        Ok(given)
    }

    fn add_standing(&mut self, claim: &mut Claim) {
        let mut about: Vec<&Expr> = Vec::new();
        match &claim.statement {
            Statement::Compares(_, _, formula) | Statement::Holds(formula) => {
                about.push(&formula.expr)
            }
            Statement::Range(bounds, formula) => {
                let ends = [&bounds.range.lower, &bounds.range.upper];
                about.extend(ends.into_iter().flatten().map(|end| &end.value));
                about.push(&formula.expr);
            }
            Statement::Shape(_) if claim.uses_scheme() => {
                let scheme = self.paper.scheme.iter();
                about.extend(scheme.flat_map(|scheme| [&scheme.numerator, &scheme.denominator]));
            }
            _ => return,
        }
        let replacements = claim.with.iter().map(|(_, value)| value);
        let formulas = claim
            .printed()
            .into_iter()
            .chain(&claim.assume)
            .chain(replacements);
        about.extend(formulas.map(|formula| &formula.expr));
        for assumed in self.glossary.standing(&about) {
            let list = if assumed.is_remote {
                &mut claim.remote
            } else {
                &mut claim.assume
            };
            list.push(Formula::new(assumed.text, assumed.relation));
        }
    }
}
