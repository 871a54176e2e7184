//! The search for a proof or an example. Nothing here is trusted.
//!
//! It simplifies a case by moves that lose nothing ([`forced`]), turns assumptions into slack
//! variables ([`slack`]) until the signs of coefficients decide, and attacks what is left
//! ([`endgame`]). Rounds of growing effort try more alternatives, each within a share of the budget.

pub(crate) mod analytic;
mod complete;
mod endgame;
mod forced;
mod pattern_search;
mod reshape;
mod rough;
mod sample;
mod shrink;
mod slack;
mod wander;

use std::collections::{HashMap, HashSet};

use knotary_algebra::{Point, Poly, Rational, budget};

use crate::checker::{Case, Certificate, Step, holds_at};
use crate::{Formula, Signs};
pub use shrink::shrink;

/// The longest chain of steps, which bounds the recursion.
const MAX_DEPTH: u32 = 400;

pub(crate) enum Found {
    Proof(Certificate),
    Example(Point),
    Unknown,
}

impl Found {
    fn or_else(self, other: impl FnOnce() -> Self) -> Self {
        if matches!(self, Self::Unknown) {
            other()
        } else {
            self
        }
    }
}

/// How much a branch may still try.
#[derive(Clone, Copy)]
struct Effort {
    /// Departures from the most promising move.
    detours: usize,
    /// Subdivisions, and other moves that may lose a proof.
    gambles: u32,
    /// Whether the coefficients in one variable have yet to be tried one by one.
    peel: bool,
    /// Whether homogenising, and doing without some hypotheses, have yet to be tried.
    homogenise: bool,
    focus: bool,
    /// Whether the corners of a box may be tried.
    corners: bool,
    depth: u32,
}

struct Search {
    random: fastrand::Rng,
    /// Tries at an example in each endgame.
    samples: u32,
    /// Steps for each use of the complete method.
    cell_steps: u64,
    proved: HashMap<Case, Certificate>,
    /// The steps that were too few for the complete method.
    too_hard: HashMap<Case, u64>,
    unfactorable: HashSet<Poly>,
}

/// Steps, detours, gambles, samples, and steps of the complete method.
const ROUNDS: [(u64, usize, u32, u32, u64); 5] = [
    (1_000_000, 0, 0, 2, 10_000),
    (3_000_000, 1, 2, 6, 100_000),
    (10_000_000, 2, 4, 20, 1_000_000),
    (40_000_000, 3, 6, 60, 8_000_000),
    (u64::MAX, 5, 9, 200, 100_000_000),
];

const GLANCE: u64 = 20_000;

pub(crate) fn search(formula: &Formula) -> Found {
    search_in_rounds(formula, ROUNDS.len())
}

pub(crate) fn search_in_rounds(formula: &Formula, rounds: usize) -> Found {
    let case = Case::new(formula);
    let mut search = Search {
        random: fastrand::Rng::with_seed(1),
        samples: 0,
        cell_steps: 0,
        proved: HashMap::new(),
        too_hard: HashMap::new(),
        unfactorable: HashSet::new(),
    };
    // Many false claims fail at the plainest of points.
    let mut found = match case.clash {
        Some(_) => Found::Unknown,
        None => search.share(GLANCE, |search| search.sample(&case, 3)),
    };
    for (round, &(steps, detours, gambles, samples, cell_steps)) in
        ROUNDS.iter().enumerate().take(rounds)
    {
        if !matches!(found, Found::Unknown) {
            break;
        }
        (search.samples, search.cell_steps) = (samples, cell_steps);
        let effort = Effort {
            detours,
            gambles,
            peel: true,
            homogenise: round > 0,
            focus: round > 0,
            corners: round > 1,
            depth: MAX_DEPTH,
        };
        // With two variables the complete method is sure to end, and is given all that it needs.
        let sure = round >= 2
            && case.free_vars().len() + Formula::And(case.open.clone()).bound_vars().len() <= 2;
        found = found
            .or_else(|| search.share(steps, |search| search.solve(&case, effort)))
            .or_else(|| {
                search.share(if round == 0 { steps } else { 0 }, |search| {
                    search.take(&case, Step::Bounds, effort)
                })
            })
            .or_else(|| search.share(steps / 4, |search| search.sample(&case, 4 * samples)))
            .or_else(|| search.share(steps / 4, |search| search.pattern_search(&case, samples)))
            .or_else(|| search.complete(&case, if sure { u64::MAX } else { 2 * cell_steps }));
    }
    match found {
        Found::Example(point) => Found::Example(filled(point, formula.free_vars())),
        other => other,
    }
}

/// Gives a value to each variable that has none: no fact restricts those.
fn filled(mut point: Point, vars: impl IntoIterator<Item = knotary_algebra::Var>) -> Point {
    for var in vars {
        if point.get(var).is_none() {
            point.push(var, Rational::ZERO.into());
        }
    }
    point
}

impl Search {
    /// Runs an attempt with at most `steps` steps, and leaves some for the next.
    fn share(&mut self, steps: u64, attempt: impl FnOnce(&mut Self) -> Found) -> Found {
        budget::run(steps.min(budget::left() / 4 * 3), || attempt(self)).unwrap_or(Found::Unknown)
    }

    fn solve(&mut self, case: &Case, effort: Effort) -> Found {
        if case.clash.is_some() {
            return Found::Proof(Certificate {
                step: Step::Clash,
                branches: Vec::new(),
            });
        }
        if effort.depth == 0 {
            return Found::Unknown;
        }
        let mut effort = Effort {
            depth: effort.depth - 1,
            ..effort
        };
        let forced = self.forced(case);
        if effort.homogenise && case.open.is_empty() && !matches!(forced, Some(Step::Factor(_))) {
            effort.homogenise = false;
            if let found @ Found::Proof(_) =
                self.share(budget::left() / 2, |search| search.homogenise(case, effort))
            {
                return found;
            }
        }
        if effort.corners && case.open.is_empty() && !matches!(forced, Some(Step::Factor(_))) {
            match self.corners(case, effort) {
                None => effort.corners = false,
                Some(found) => return found,
            }
        }
        if let Some(step) = forced {
            return self.take(case, step, effort);
        }
        budget::spend(
            case.polys
                .keys()
                .map(|poly| poly.terms().len() as u64)
                .sum(),
        );
        if let Some(proof) = self.proved.get(case) {
            return Found::Proof(proof.clone());
        }
        let found = self.choose(case, effort);
        if let Found::Proof(proof) = &found {
            self.proved.insert(case.clone(), proof.clone());
        }
        found
    }

    fn choose(&mut self, case: &Case, effort: Effort) -> Found {
        if case.polys.is_empty() && case.open.is_empty() {
            return self.sample(case, 1);
        }
        let mut entangled = case
            .polys
            .keys()
            .flat_map(Poly::vars)
            .chain(case.open.iter().flat_map(Formula::free_vars));
        let first = entangled.next();
        if entangled.all(|var| Some(var) == first)
            && Formula::And(case.open.clone()).bound_vars().is_empty()
        {
            return self.complete(case, u64::MAX);
        }
        let moves = slack::moves(case);
        let branching = forced::branching(case);
        if let Some(step) = branching.filter(|_| !moves.first().is_some_and(slack::Move::is_safe)) {
            return self.take(case, step, effort);
        }
        if moves.is_empty() {
            return self.endgame(case, effort);
        }
        let (mut found, mut effort) = (Found::Unknown, effort);
        if effort.peel && !moves[0].is_safe() {
            effort.peel = false;
            found = self.share(budget::left() / 4, |search| search.peel(case, effort));
        }
        if effort.focus && !moves[0].is_safe() {
            effort.focus = false;
            found = found
                .or_else(|| self.share(budget::left() / 4, |search| search.focus(case, effort)));
        }
        for (rank, option) in moves.iter().enumerate().take(2 * effort.detours + 1) {
            let own = Effort {
                detours: effort.detours - rank.div_ceil(2),
                ..effort
            };
            found = found.or_else(|| match effort.detours {
                0 => self.make(case, option, own),
                _ => self.share(u64::MAX, |search| search.make(case, option, own)),
            });
        }
        found.or_else(|| {
            if case.free_vars().len() <= 4 {
                self.complete(case, self.cell_steps)
            } else {
                Found::Unknown
            }
        })
    }

    /// Takes a step and solves each case that it leaves.
    fn take(&mut self, case: &Case, step: Step, effort: Effort) -> Found {
        self.take_then(case, step, true, &mut |search, _, next| {
            search.solve(next, effort)
        })
    }

    /// Takes a step and hands each case that it leaves, with its number, to `then`. Once one stays
    /// open there is no proof, and only a `thorough` search goes on to look for an example.
    fn take_then(
        &mut self,
        case: &Case,
        step: Step,
        thorough: bool,
        then: &mut dyn FnMut(&mut Self, usize, &Case) -> Found,
    ) -> Found {
        let Some(cases) = step.apply(case) else {
            return Found::Unknown;
        };
        let mut branches = Vec::new();
        for (number, next) in cases.iter().enumerate() {
            let found = match next.clash {
                Some(_) => Found::Proof(Certificate {
                    step: Step::Clash,
                    branches: Vec::new(),
                }),
                None => then(self, number, next),
            };
            match found {
                Found::Proof(proof) => branches.push(proof),
                Found::Example(point) => match carry_back(case, &step, point) {
                    Some(point) => return Found::Example(point),
                    None if thorough => {}
                    None => break,
                },
                Found::Unknown if thorough => {}
                Found::Unknown => break,
            }
        }
        if branches.len() == cases.len() {
            Found::Proof(Certificate { step, branches })
        } else {
            Found::Unknown
        }
    }

    /// Forgets the facts on some polynomials, or on those times a monomial, and goes on.
    fn without(
        &mut self,
        case: &Case,
        polys: &[Poly],
        then: &mut dyn FnMut(&mut Self, &Case) -> Found,
    ) -> Found {
        let core = |poly: &Poly| {
            if poly.terms().len() > 1 {
                poly.primitive().split_monomial().1
            } else {
                poly.primitive()
            }
        };
        let cores: Vec<_> = polys.iter().map(core).collect();
        let is_listed = |fact: &Formula| match fact {
            Formula::Leaf(leaf) => {
                let longest = leaf
                    .factors
                    .iter()
                    .map(|f| &f.0)
                    .max_by_key(|f| f.terms().len());
                longest.is_some_and(|f| {
                    cores.contains(f) && (leaf.factors.len() == 1 || f.terms().len() > 1)
                })
            }
            _ => false,
        };
        let places: Vec<_> = case
            .facts()
            .iter()
            .enumerate()
            .filter(|f| is_listed(f.1))
            .map(|f| f.0)
            .collect();
        if places.is_empty() {
            return then(self, case);
        }
        self.take_then(case, Step::Forget(places), false, &mut |search, _, next| {
            then(search, next)
        })
    }
}

/// Turns an example for a case that a step leaves into one for the case before it.
fn carry_back(case: &Case, step: &Step, mut point: Point) -> Option<Point> {
    match step {
        Step::Change(change) => {
            let (_, above, below) = change.solve(case)?;
            point = filled(point, above.vars().into_iter().chain(below.vars()));
            let value = point
                .roots(&(below * Poly::var(change.var) - above), change.var)?
                .pop()?;
            point.push(change.var, value);
        }
        Step::Scale(var, _) => point.push(*var, Rational::ONE.into()),
        Step::Project(var) => {
            point = filled(
                point,
                case.free_vars().into_iter().filter(|other| other != var),
            );
            let cells = sample::allowed(&Formula::and(case.facts()), *var, &point);
            point.push(
                *var,
                cells.into_iter().min_by_key(|cell| cell.is_point)?.sample,
            );
        }
        Step::Forget(_) => {
            let formula = Formula::and(case.facts());
            let whole = filled(point, case.free_vars());
            return if holds_at(&formula, &whole) {
                Some(whole)
            } else {
                sample::mend(&formula, &whole)
            };
        }
        _ => {}
    }
    Some(point)
}

/// The inequalities that say more than the signs of their terms do, each as a polynomial that is
/// positive or not negative, shortest first.
fn inequalities(case: &Case) -> Vec<(Poly, Signs)> {
    let telling = case
        .polys
        .iter()
        .filter(|(poly, signs)| signs.is_one_sided() && case.inspect(poly) == Signs::ANY);
    let upward = |(poly, signs): (&Poly, &Signs)| {
        if signs.within(Signs::NOT_NEGATIVE) {
            (poly.clone(), *signs)
        } else {
            (-poly, -*signs)
        }
    };
    let mut list: Vec<_> = telling.map(upward).collect();
    list.sort_by_key(|fact| fact.0.terms().len());
    list
}
