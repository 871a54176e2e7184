//! The search for an argument about elementary functions, or for an example. Nothing here is trusted.
//!
//! Sample points show which fact is likely to be false by itself. That fact is taken apart ([`goal`])
//! until substitution makes it algebraic ([`laws`]), or Taylor bounds settle it ([`boxes`]). Each point
//! at which a part fails is tried as an example of the whole ([`witness`]).

mod boxes;
mod goal;
mod laws;
mod parts;
mod samples;
mod witness;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use knotary_algebra::{Forms, RatFunc, Var, budget};

use super::Found;
use crate::checker::analytic::{Facts, Proof, Statement, Step, linear, relax, symbols};
use crate::{Logic, Signs};
use samples::Samples;

/// Constants for some symbols.
pub(crate) type Values = BTreeMap<Var, RatFunc>;

/// The longest chain of steps.
const MAX_DEPTH: u32 = 120;
/// The steps for a side condition that follows from the algebraic facts.
const PLAIN_STEPS: u64 = 300_000;
const GLANCE: u64 = 100_000;
/// In each round: the steps of one algebraic search, and the reach of derivatives and of halving.
const ROUNDS: [(u64, u32); 2] = [(400_000, 3), (5_000_000, 8)];

struct Analyst<'a> {
    forms: &'a mut Forms,
    root: Facts,
    /// How many searches enclose this one.
    nesting: u32,
    witness: Option<Values>,
    /// The symbols that have been replaced on the way from the root, each with its form.
    replaced: Vec<(Var, RatFunc)>,
    depth: u32,
    algebra_steps: u64,
    reach: u32,
    /// How many more derivatives may be taken in a row.
    derivatives: u32,
    samples: HashMap<(Vec<Statement>, BTreeSet<Var>), Samples>,
    /// What became of each case in this round.
    met: HashMap<Facts, Option<Proof>>,
    tried: HashSet<Vec<RatFunc>>,
}

/// A proof that the facts hold together nowhere, or else perhaps a point at which they do.
pub(crate) fn search(
    forms: &mut Forms,
    facts: &Facts,
    nesting: u32,
) -> Result<Proof, Option<Values>> {
    let mut analyst = Analyst {
        forms,
        root: facts.clone(),
        nesting,
        witness: None,
        replaced: Vec::new(),
        depth: 0,
        algebra_steps: 0,
        reach: 0,
        derivatives: 0,
        samples: HashMap::new(),
        met: HashMap::new(),
        tried: HashSet::new(),
    };
    // That a divisor such as sinh(p) is not zero is asked often, and needs no samples.
    if let Some(proof) = analyst.share(GLANCE, |analyst| analyst.by_signs(facts)) {
        return Ok(proof);
    }
    for (round, limits) in ROUNDS.into_iter().enumerate() {
        (analyst.algebra_steps, analyst.reach) = limits;
        analyst.derivatives = analyst.reach;
        let share = budget::left() / 4 * if round == 0 { 3 } else { 4 };
        if let Some(proof) = analyst.share(share, |analyst| analyst.solve(facts)) {
            return Ok(proof);
        }
        if round == 0 {
            analyst.share(budget::left() / 3, |analyst| analyst.hunt());
        }
        analyst.met.retain(|_, proof| proof.is_some());
    }
    Err(analyst.witness)
}

/// The elementary functions within a form that depend on a symbol.
fn moving(forms: &Forms, value: &RatFunc) -> Vec<Var> {
    let mut atoms = forms.atoms_in(value.vars());
    atoms.retain(|&var| {
        forms.is_transcendental(var) && !forms.symbols(&RatFunc::var(var)).is_empty()
    });
    atoms
}

pub(crate) fn is_analytic(forms: &Forms, statement: &Statement) -> bool {
    statement
        .leaves()
        .iter()
        .any(|leaf| !moving(forms, &leaf.value).is_empty())
}

/// The symbols that stand inside an elementary function.
fn inner_symbols(forms: &Forms, value: &RatFunc) -> BTreeSet<Var> {
    moving(forms, value)
        .into_iter()
        .flat_map(|var| forms.symbols(&RatFunc::var(var)))
        .collect()
}

/// Steps that each leave one case open, the last, with the proofs of their other cases.
struct Chain {
    facts: Facts,
    links: Vec<Proof>,
}

impl Chain {
    fn new(facts: &Facts) -> Self {
        Self {
            facts: facts.clone(),
            links: Vec::new(),
        }
    }

    fn closed_by(self, last: Proof) -> Proof {
        self.links.into_iter().rev().fold(last, |inner, mut link| {
            link.branches.push(inner);
            link
        })
    }
}

impl Analyst<'_> {
    /// Runs an attempt with at most `steps` steps, and leaves some for the next.
    fn share<T>(&mut self, steps: u64, attempt: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.witness.is_some() {
            return None;
        }
        let before = (self.replaced.len(), self.depth, self.derivatives);
        let found = budget::run(steps.min(budget::left() / 64 * 63), || attempt(self));
        self.replaced.truncate(before.0);
        (self.depth, self.derivatives) = (before.1, before.2);
        found.ok().flatten()
    }

    /// Runs an attempt whose parts have limits of their own.
    fn attempt<T>(&mut self, attempt: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.share(u64::MAX, attempt)
    }

    fn solve(&mut self, facts: &Facts) -> Option<Proof> {
        if facts.clash.is_some() {
            return Some(Step::Clash.into());
        }
        if self.witness.is_some() || self.depth == MAX_DEPTH {
            return None;
        }
        budget::spend(50 * facts.list.len() as u64);
        if let Some(known) = self.met.get(facts) {
            return known.clone();
        }
        self.met.insert(facts.clone(), None);
        self.depth += 1;
        let proof = self.choose(facts);
        self.depth -= 1;
        self.met.insert(facts.clone(), proof.clone());
        proof
    }

    fn take(&mut self, facts: &Facts, step: Step) -> Option<Proof> {
        let cases = step.apply(self.forms, facts)?;
        let branches = cases
            .iter()
            .map(|case| self.solve(case))
            .collect::<Option<_>>()?;
        Some(Proof { step, branches })
    }

    /// Takes a step whose cases are all part of the claim, so that each may hold an example.
    fn take_all(&mut self, facts: &Facts, step: Step) -> Option<Proof> {
        let cases = step.apply(self.forms, facts)?;
        let branches: Vec<_> = cases
            .iter()
            .map(|case| self.attempt(|this| this.solve(case)))
            .collect();
        Some(Proof {
            step,
            branches: branches.into_iter().collect::<Option<_>>()?,
        })
    }

    /// Takes a step whose last case has `form` in the place of `symbol`.
    fn take_replacing(
        &mut self,
        facts: &Facts,
        step: Step,
        symbol: Var,
        form: RatFunc,
    ) -> Option<Proof> {
        let mut chain = Chain::new(facts);
        self.extend(&mut chain, step, Self::solve)?;
        self.replaced.push((symbol, form));
        let last = self.solve(&chain.facts);
        self.replaced.pop();
        Some(chain.closed_by(last?))
    }

    /// Adds a step to a chain, if `close` proves all its cases but the last.
    fn extend(
        &mut self,
        chain: &mut Chain,
        step: Step,
        close: fn(&mut Self, &Facts) -> Option<Proof>,
    ) -> Option<()> {
        let mut cases = step.apply(self.forms, &chain.facts)?;
        let last = cases.pop()?;
        let branches = cases
            .iter()
            .map(|case| close(self, case))
            .collect::<Option<_>>()?;
        chain.links.push(Proof { step, branches });
        chain.facts = last;
        Some(())
    }

    /// The places of the facts that hold no elementary function of a symbol.
    fn context(&self, facts: &Facts) -> Vec<usize> {
        (0..facts.list.len())
            .filter(|&at| !is_analytic(self.forms, &facts.list[at]))
            .collect()
    }

    fn algebra(&mut self, facts: &Facts, steps: u64) -> Option<Proof> {
        if facts.clash.is_some() {
            return Some(Step::Clash.into());
        }
        self.share(steps, |this| {
            match super::search(&relax(this.forms, facts)?.formula) {
                Found::Proof(certificate) => Some(Step::Algebra(certificate).into()),
                _ => None,
            }
        })
    }

    /// A proof from the algebraic facts alone.
    fn plainly(&mut self, facts: &Facts) -> Option<Proof> {
        let (mut chain, context) = (Chain::new(facts), self.context(facts));
        if facts.clash.is_none() && context.len() < facts.list.len() {
            self.extend(&mut chain, Step::Keep(context), Self::solve)?;
        }
        let last = self.algebra(&chain.facts, PLAIN_STEPS)?;
        Some(chain.closed_by(last))
    }

    fn choose(&mut self, facts: &Facts) -> Option<Proof> {
        if self.context(facts).len() == facts.list.len() {
            return self.algebraic(facts);
        }
        if let Some((at, symbol, form)) = self.equation(facts) {
            return self.take_replacing(facts, Step::Solve(at, symbol), symbol, form);
        }
        let samples = self.samples(facts);
        if samples.is_empty()
            && let Some(proof) = self.plainly(facts)
        {
            return Some(proof);
        }
        if let Some(values) = samples.meeting(self.forms, &facts.list) {
            self.suggest(values);
            return None;
        }
        if let Some(var) = self.foldable(facts) {
            return self.take_all(facts, Step::Unfold(var));
        }
        let mut goals: Vec<_> = facts
            .leaves()
            .filter(|(at, _)| {
                let fact = &facts.list[*at..=*at];
                is_analytic(self.forms, &fact[0]) && samples.meeting(self.forms, fact).is_none()
            })
            .collect();
        goals.sort_by_key(|(_, leaf)| leaf.value.numerator().terms().len());
        let place = |fits: fn(&Statement) -> bool| facts.list.iter().position(fits);
        let (alternatives, universal) = (
            place(|f| matches!(f, Logic::Or(_))),
            place(|f| matches!(f, Logic::Forall(..))),
        );
        for (at, _) in goals {
            let step = Step::Keep(self.bearing_on(facts, at));
            let kept = step.apply(self.forms, facts)?.pop()?;
            let proof = if kept.list.len() < facts.list.len() {
                self.attempt(|this| this.take(facts, step))
            } else if alternatives.is_none() {
                self.attempt(|this| this.alone(facts, at))
            } else {
                None
            };
            if proof.is_some() {
                return proof;
            }
        }
        match (alternatives, universal) {
            (Some(at), _) => self.take_all(facts, Step::Cases(at)),
            (_, Some(at)) => self.instantiate(facts, at),
            _ => self.together(facts),
        }
    }

    /// The places of one fact, and of the algebraic facts that are linked to it through their symbols.
    fn bearing_on(&self, facts: &Facts, goal: usize) -> Vec<usize> {
        let own: Vec<_> = facts
            .list
            .iter()
            .map(|fact| symbols(self.forms, fact))
            .collect();
        let (mut places, mut linked) = (self.context(facts), own[goal].clone());
        while let Some(&at) = places
            .iter()
            .find(|&&at| !own[at].is_disjoint(&linked) && !own[at].is_subset(&linked))
        {
            linked.extend(&own[at]);
        }
        places.retain(|&at| own[at].is_subset(&linked));
        places.push(goal);
        places
    }

    /// An equation that gives a symbol as a form in the others.
    fn equation(&self, facts: &Facts) -> Option<(usize, Var, RatFunc)> {
        let equations = facts.leaves().filter(|(_, leaf)| leaf.signs == Signs::ZERO);
        let options = equations.flat_map(|(at, leaf)| {
            self.forms
                .symbols(&leaf.value)
                .into_iter()
                .filter_map(move |symbol| {
                    let [rest, slope] = linear(self.forms, &leaf.value, symbol)?;
                    let is_safe = self.forms.sign(&slope).is_ok_and(|sign| sign.is_ne())
                        || !facts.stated(&slope).has_zero();
                    is_safe.then(|| (at, symbol, -rest / slope))
                })
        });
        options.min_by_key(|option| option.2.vars().len())
    }

    /// An `abs`, `max` or `min` that stands in the way: one beside an elementary function, or one in
    /// what may be a symbol's range.
    fn foldable(&self, facts: &Facts) -> Option<Var> {
        let telling = facts.leaves().filter(|(at, leaf)| {
            is_analytic(self.forms, &facts.list[*at]) || self.forms.symbols(&leaf.value).len() == 1
        });
        let atoms = telling.flat_map(|(_, leaf)| self.forms.atoms_in(leaf.value.vars()));
        atoms
            .filter(|&var| {
                self.forms
                    .atom(var)
                    .is_some_and(|atom| atom.branches().is_some())
            })
            .min()
    }

    /// For facts of which none is false by itself.
    fn together(&mut self, facts: &Facts) -> Option<Proof> {
        let invertible = facts
            .leaves()
            .map(|leaf| Step::Invert(leaf.0))
            .find(|step| step.apply(self.forms, facts).is_some());
        self.with_laws(facts, 0)
            .or_else(|| self.attempt(|this| this.boxes(facts)))
            .or_else(|| self.attempt(|this| this.take(facts, invertible?)))
            .or_else(|| self.with_laws(facts, 1))
            .or_else(|| self.attempt(|this| this.with_lemmas(facts)))
            .or_else(|| self.cut_tail(facts))
    }
}
