//! Checks a paper's claims.

use knotary_engine::{DEFAULT_BUDGET, Decision, Question, Verdict};
use rayon::prelude::*;

use crate::claim::Claim;
use crate::context::Context;
use crate::expand::{Job, Work};
use crate::faults::{self, Failing};
use crate::outcome::{FloatError, Outcome, Part};
use crate::paper::Paper;

/// How many parts a reason names before it counts the rest.
const NAMED_PARTS: usize = 12;

/// How to check a paper.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The steps of exact work that one claim, or one row of a claim, may take.
    pub budget: u64,
    /// Whether to record each derivation and argument.
    pub explain: bool,
    /// Whether to search for repairs of refuted formulas.
    pub repairs: bool,
    /// Whether to evaluate each claim in `f64` too.
    pub float: bool,
    /// The id of the one claim to check.
    pub only: Option<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            budget: DEFAULT_BUDGET,
            explain: false,
            repairs: true,
            float: true,
            only: None,
        }
    }
}

impl Paper {
    /// Decides the claims, in parallel. The outcomes are in the file's order, and the same on every
    /// machine.
    pub fn check(&self, options: &Options) -> Vec<Outcome> {
        self.check_with(options, &|_| {})
    }

    /// Like [`check`](Self::check), and calls `progress` as each claim is decided, in any order. What a
    /// claim follows from is not yet known then.
    pub fn check_with(
        &self,
        options: &Options,
        progress: &(dyn Fn(&Outcome) + Sync),
    ) -> Vec<Outcome> {
        crate::pool::install(|| {
            let context = Context::new(self, options.budget);
            let is_wanted = |claim: &&Claim| options.only.as_ref().is_none_or(|id| *id == claim.id);
            let claims = self.claims.par_iter().with_max_len(1);
            let mut outcomes: Vec<Outcome> = (claims.clone().filter(is_wanted))
                .map(|claim| first_check(&context, claim, options))
                .inspect(|outcome| progress(outcome))
                .collect();
            if let ([only], Some(_)) = (outcomes.as_slice(), &options.only)
                && only.decision.verdict == Verdict::Refuted
            {
                let plain = options.bare(options.repairs);
                let one = |claim: &Claim| match is_wanted(&claim) {
                    true => Some(only.clone()),
                    false => faults::may_be_cause(claim, &only.claim)
                        .then(|| first_check(&context, claim, &plain)),
                };
                outcomes = claims.filter_map(one).collect();
            }
            faults::trace(&context, &mut outcomes, &|context, claim, repairs| {
                check_reading(
                    context,
                    claim,
                    &options.bare(repairs && options.repairs),
                    false,
                )
            });
            outcomes.retain(|outcome| is_wanted(&&outcome.claim));
            outcomes
        })
    }
}

impl Options {
    /// These for a verdict alone, or one with its repairs.
    fn bare(&self, repairs: bool) -> Self {
        Self {
            explain: false,
            repairs,
            float: false,
            ..self.clone()
        }
    }
}

/// Some formulas are repaired later, when it is known what they follow from.
fn first_check(context: &Context, claim: &Claim, options: &Options) -> Outcome {
    let repairs = options.repairs && !faults::repair_waits(context.paper, claim);
    let options = Options {
        repairs,
        ..options.clone()
    };
    check(context, claim, &options)
}

fn check(context: &Context, claim: &Claim, options: &Options) -> Outcome {
    let mut outcome = check_reading(context, claim, options, true);
    let corrections = claim.corrections.par_iter();
    outcome.corrections = corrections
        .map(|correction| check(context, correction, options))
        .collect();
    let bare = options.bare(false);
    crate::doubts::reconsider(&mut outcome, |other| {
        check_reading(context, other, &bare, false).decision.verdict
    });
    outcome
}

/// A counterexample must meet even those standing assumptions that a proof seldom needs.
fn check_reading(context: &Context, claim: &Claim, options: &Options, is_shown: bool) -> Outcome {
    let outcome = check_jobs(context, claim, options, is_shown);
    if claim.remote.is_empty() || outcome.decision.verdict != Verdict::Refuted {
        return outcome;
    }
    let mut narrowed = claim.clone();
    narrowed.assume.append(&mut narrowed.remote);
    check_jobs(context, &narrowed, options, is_shown)
}

/// A witness that `is_shown` to a reader is made as plain as it can be.
fn check_jobs(context: &Context, claim: &Claim, options: &Options, is_shown: bool) -> Outcome {
    let mut outcome = Outcome {
        claim: claim.clone(),
        decision: Decision::new(Verdict::Undecided, ""),
        parts: Vec::new(),
        corrections: Vec::new(),
        float: None,
        repairs: Vec::new(),
        difference: None,
        follows_from: None,
        fails_at_edges: false,
    };
    let jobs = match context.expand(claim) {
        Ok(jobs) => jobs,
        Err(why) => {
            outcome.decision.reason = why;
            return outcome;
        }
    };
    let results: Vec<(Decision, Option<FloatError>)> = jobs
        .par_iter()
        .map(|job| decide(context, job, options))
        .collect();
    let (mut decisions, floats): (Vec<_>, Vec<_>) = results.into_iter().unzip();
    if is_shown {
        outcome.fails_at_edges = examine(context, &jobs, &mut decisions) == Failing::AtEdges;
    }
    outcome.float = floats.into_iter().flatten().max_by(|a, b| {
        a.fragile
            .cmp(&b.fragile)
            .then(a.largest_error.total_cmp(&b.largest_error))
    });
    if let [Job { label, task, .. }] = jobs.as_slice()
        && label.is_empty()
    {
        outcome.decision = decisions.remove(0);
        if let Work::Ask(question) = task
            && options.repairs
            && outcome.decision.verdict == Verdict::Refuted
        {
            repair(context, question, &mut outcome);
            let (claim, refutation) = (&outcome.claim, &outcome.decision);
            let mended =
                crate::theorem::repair(context, claim, question, refutation, options.budget);
            outcome.repairs.extend(mended);
        }
    } else {
        let part = |(job, decision): (Job, _)| Part {
            number: job.number,
            label: job.label,
            printed: job.printed,
            decision,
        };
        outcome.parts = jobs.into_iter().zip(decisions).map(part).collect();
        outcome.decision = combine(&outcome.parts);
    }
    outcome
}

/// Improves the witnesses of a claim's parts, and tells where the claim fails.
fn examine(context: &Context, jobs: &[Job], decisions: &mut [Decision]) -> Failing {
    let refuted = (jobs.par_iter().zip(decisions))
        .filter(|(_, decision)| decision.verdict == Verdict::Refuted);
    let each = refuted.map(|(job, decision)| match &job.task {
        Work::Ask(question) => faults::examine(context, question, decision),
        Work::Done(_) => Failing::Broadly,
    });
    each.max().unwrap_or(Failing::Broadly)
}

fn decide(context: &Context, job: &Job, options: &Options) -> (Decision, Option<FloatError>) {
    match &job.task {
        Work::Done(decision) => (decision.clone(), None),
        Work::Ask(question) => {
            let (decision, float) = match options.float {
                true => context.engine.decide_and_measure(question, options.explain),
                false => (context.engine.decide(question, options.explain), None),
            };
            (
                decision,
                float.map(|float| FloatError {
                    largest_error: float.largest_error,
                    fragile: float.fragile,
                    detail: float.detail,
                }),
            )
        }
    }
}

fn repair(context: &Context, question: &Question, outcome: &mut Outcome) {
    if let Some(printed) = outcome.claim.printed() {
        let mut glossary = context.paper.glossary.clone();
        glossary.suppose(&[], &outcome.claim.indices);
        (outcome.repairs, outcome.difference) = knotary_repair::search(
            &context.engine,
            &context.paper.scope,
            glossary,
            question,
            printed,
        );
    }
}

/// Refuted if a part is, with the first such part's witness; proved if all are.
fn combine(parts: &[Part]) -> Decision {
    let those = |verdict| {
        parts
            .iter()
            .filter(move |part| part.decision.verdict == verdict)
            .collect::<Vec<_>>()
    };
    let (refuted, undecided) = (those(Verdict::Refuted), those(Verdict::Undecided));
    let mut decision = match (refuted.first().or(undecided.first()), parts) {
        (None, [only]) => Decision::new(
            Verdict::Proved,
            format!("{}: {}", only.label, only.decision.reason),
        ),
        (None, _) => Decision::new(
            Verdict::Proved,
            format!("each of its {} parts is proved", parts.len()),
        ),
        (Some(first), _) => {
            let mut reason = format!("{}: {}", first.label, first.decision.reason);
            if refuted.len() > 1 {
                let mut numbers: Vec<String> =
                    refuted.iter().map(|part| part.number.to_string()).collect();
                numbers.dedup();
                let listed = if (2..=NAMED_PARTS).contains(&numbers.len()) {
                    format!(" ({})", numbers.join(", "))
                } else {
                    String::new()
                };
                reason = format!(
                    "{} of its {} parts fail{listed}; {reason}",
                    refuted.len(),
                    parts.len()
                );
            }
            let mut decision = Decision::new(first.decision.verdict, reason);
            decision.counterexample = first.decision.counterexample.clone();
            decision.values = first.decision.values.clone();
            decision
        }
    };
    if decision.verdict == Verdict::Proved {
        let each = |part: &Part| -> Vec<_> {
            part.decision
                .left_out
                .iter()
                .map(|relation| format!("{}: {relation}", part.label))
                .collect()
        };
        decision.left_out = parts.iter().flat_map(each).collect();
        if let (Some(first), 2..) = (decision.left_out.first(), parts.len()) {
            decision.reason +=
                &format!("; some leave out points at which a term has no value ({first})");
        }
    }
    for part in parts
        .iter()
        .filter(|part| !part.decision.argument.is_empty())
    {
        decision.argument.push(format!("{}:", part.label));
        decision.argument.extend(
            part.decision
                .argument
                .iter()
                .map(|line| format!("  {line}")),
        );
    }
    decision
}
