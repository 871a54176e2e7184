//! Repairs of a refuted theorem: an edit of one hypothesis, one more hypothesis, or one of each.
//!
//! A candidate must shut out each known point at which the conclusion fails, and let in a fair share of
//! the others. Those points are evaluated in `f64`, which proves nothing. A survivor is offered only if
//! it is proved, and each counterexample to one joins the points.

mod edits;
mod points;

use knotary_algebra::Rational;
use knotary_engine::{Decision, Engine, Form, Formula, Probe, Question, Scope, Verdict};
use knotary_notation::{Expr, Kind};

use crate::draft::{Draft, Repair, insert, quoted};
use edits::{Edit, Reader};
use points::Point;

/// How many candidates the engine is asked about.
const PROOFS: usize = 6;
/// A repair lets in at least one point for so many at which the theorem as printed applies and is true.
const SHARE: usize = 5;
const FEWEST_POINTS: usize = 12;
/// A longer theorem has too many edits to try.
const MAX_TEXT: usize = 1200;

/// A refuted theorem, and the means to try others.
pub struct Theorem<'a> {
    /// The engine of its file.
    pub engine: &'a Engine<'a>,
    /// The names of its file.
    pub scope: &'a Scope,
    /// The question that was refuted. Its first assumptions are the `hypotheses`.
    pub question: &'a Question,
    /// The hypotheses, as printed.
    pub hypotheses: &'a [Formula],
    /// The relation that it states, if that is printed.
    pub relation: Option<&'a Formula>,
    /// Reads a relation or a formula in the file's notation.
    pub read: Reader<'a>,
    /// Decides the claim with one relation for all its hypotheses, or else for the relation itself.
    pub decide: &'a dyn Fn(Formula, bool) -> Decision,
}

/// A change, and the points that meet what it writes.
struct Candidate {
    /// The hypothesis that it replaces.
    replaces: Option<usize>,
    edit: Edit,
    probe: Probe,
}

struct Search<'a> {
    theorem: &'a Theorem<'a>,
    /// The hypotheses joined by `and`, or the whole relation if they stand before its `implies`.
    text: String,
    is_whole: bool,
    hypotheses: Vec<Expr>,
    points: Vec<Point>,
    proofs: usize,
}

fn conjuncts(relation: &Expr) -> Vec<Expr> {
    match &relation.kind {
        Kind::And(parts) => parts.clone(),
        _ => vec![relation.clone()],
    }
}

impl Theorem<'_> {
    /// The smallest repair that is found and proved. `refutation` gives the search its first point.
    pub fn repair(&self, refutation: &Decision) -> Option<Repair> {
        let (mut search, free) = Search::new(self, refutation)?;
        let (scope, hypotheses) = (self.scope, search.hypotheses.clone());
        let all = Vec::from_iter(&hypotheses);
        let names = edits::names(scope, &all, free);
        let mut changes = Vec::new();
        for (at, hypothesis) in hypotheses.iter().enumerate() {
            let own = edits::edits(scope, &search.text, hypothesis, &names, self.read);
            changes.extend(own.into_iter().map(|edit| (Some(at), edit)));
        }
        let signs: Vec<_> = edits::signs(scope, &all, &names)
            .into_iter()
            .map(|added| search.added(added))
            .collect();
        let (likely, unlikely): (Vec<_>, Vec<_>) =
            changes.into_iter().partition(|change| change.1.cost <= 2);
        let (mut likely, signs) = (search.candidates(likely), search.candidates(signs));
        let edited = likely.len();
        likely.extend(signs);
        let (edited, signs) = likely.split_at(edited);
        search
            .best(likely.iter().map(|one| vec![one]).collect())
            .or_else(|| {
                let bounds = edits::bounds(&names)
                    .into_iter()
                    .map(|added| search.added(added));
                let others = search.candidates(unlikely.into_iter().chain(bounds).collect());
                let pairs = edited
                    .iter()
                    .flat_map(|edit| signs.iter().map(move |sign| vec![edit, sign]));
                search.best(others.iter().map(|one| vec![one]).chain(pairs).collect())
            })
    }

    fn probe(&self, relation: Expr, assume: &[Expr]) -> Option<Probe> {
        self.engine.probe(&Question {
            form: Form::Holds(relation),
            with: self.question.with.clone(),
            assume: assume.to_vec(),
        })
    }

    /// The values of a counterexample, if they are fractions.
    fn point(&self, refutation: &Decision) -> Option<Vec<f64>> {
        let mut x = vec![0.0; self.scope.symbols.len()];
        for (name, value) in &refutation.counterexample {
            let near = || {
                Some(
                    self.engine
                        .enclose(&(self.read)(value)?, &[], 60)
                        .ok()?
                        .midpoint(),
                )
            };
            x[self.scope.symbols.get_index_of(name)?] =
                value.parse::<Rational>().ok().or_else(near)?.to_f64();
        }
        Some(x)
    }
}

impl<'a> Search<'a> {
    /// With the names of the symbols that a hypothesis may speak of.
    fn new(theorem: &'a Theorem<'a>, refutation: &Decision) -> Option<(Self, Vec<String>)> {
        let Form::Holds(relation) = &theorem.question.form else {
            return None;
        };
        refutation.counterexample.first()?;
        let (text, is_whole, hypotheses, conclusion) = match (theorem.relation, theorem.hypotheses)
        {
            (
                Some(Formula {
                    text,
                    expr:
                        Expr {
                            kind: Kind::Implies(given, conclusion),
                            ..
                        },
                    ..
                }),
                [],
            ) => (text.clone(), true, conjuncts(given), (**conclusion).clone()),
            (_, []) => (String::new(), false, Vec::new(), relation.clone()),
            (_, all) => {
                let is_loose = |expr: &Expr| {
                    matches!(expr.kind, Kind::Or(_) | Kind::Implies(..) | Kind::Iff(..))
                };
                let part = |one: &Formula| {
                    if is_loose(&one.expr) {
                        format!("({})", one.text.trim())
                    } else {
                        one.text.trim().into()
                    }
                };
                let text = all.iter().map(part).collect::<Vec<_>>().join(" and ");
                (
                    text.clone(),
                    false,
                    conjuncts(&(theorem.read)(&text)?),
                    relation.clone(),
                )
            }
        };
        // An identity, or an equivalence, is not mended by restricting it.
        let is_equation = matches!(&conclusion.kind, Kind::Compare(_, rest) if rest.iter().all(|link| link.0 == knotary_notation::Relation::Equal));
        if text.len() > MAX_TEXT
            || hypotheses.is_empty() && is_equation
            || matches!(conclusion.kind, Kind::Iff(..))
        {
            return None;
        }
        let claim = theorem.probe(
            conclusion,
            theorem.question.assume.get(theorem.hypotheses.len()..)?,
        )?;
        let probes = hypotheses
            .iter()
            .map(|one| theorem.probe(one.clone(), &[]))
            .collect::<Option<Vec<_>>>()?;
        let mut free: Vec<_> = probes
            .iter()
            .flat_map(|probe| &probe.symbols)
            .map(|s| (usize::from(s.0.0), s.1))
            .collect();
        let mut local = Vec::new();
        for &(var, range) in &claim.symbols {
            let own = (usize::from(var.0), range);
            let is_local = range.iter().all(|end| end.is_finite()) && !free.contains(&own);
            if is_local { &mut local } else { &mut free }.push(own);
        }
        free.sort_by_key(|own| own.0);
        free.dedup();
        let start = theorem.point(refutation)?;
        let mut points = vec![Point {
            x: start.clone(),
            breaks: None,
            is_good: false,
        }];
        points.extend(points::walk(&claim, &probes, &free, &local, &start));
        let names = free
            .iter()
            .filter_map(|own| Some(theorem.scope.symbols.get_index(own.0)?.0.clone()))
            .collect();
        let good = points.iter().filter(|point| point.is_good).count();
        // With no local variable and no hypothesis, the best one to add would be the conclusion itself.
        (good >= FEWEST_POINTS && !(hypotheses.is_empty() && local.is_empty())).then_some((
            Self {
                theorem,
                text,
                is_whole,
                hypotheses,
                points,
                proofs: 0,
            },
            names,
        ))
    }

    fn added(&self, (relation, cost): (String, u32)) -> (Option<usize>, Edit) {
        let words = format!("the hypothesis {} is missing", quoted(&relation));
        let splice = match self.hypotheses.last() {
            Some(last) => insert(last.span.end, format!(" and {relation}")),
            None => insert(0, relation),
        };
        (
            None,
            Edit {
                splice,
                words,
                cost,
            },
        )
    }

    fn candidates(&self, changes: Vec<(Option<usize>, Edit)>) -> Vec<Candidate> {
        let candidate = |(replaces, edit): (Option<usize>, Edit)| {
            let (span, new) = &edit.splice;
            let text = match replaces.map(|at| self.hypotheses[at].span.clone()) {
                Some(own) => format!(
                    "{}{new}{}",
                    self.text.get(own.start..span.start)?,
                    self.text.get(span.end..own.end)?
                ),
                None => new.trim_start_matches(" and ").to_owned(),
            };
            let probe = self.theorem.probe((self.theorem.read)(&text)?, &[])?;
            Some(Candidate {
                replaces,
                edit,
                probe,
            })
        };
        changes.into_iter().filter_map(candidate).collect()
    }

    /// How many points the changed hypotheses let in, unless one is bad or they are too few.
    fn room(&self, changes: &[&Candidate]) -> Option<usize> {
        let is_in = |point: &&Point| {
            (point.breaks.is_none() || changes.iter().any(|change| change.replaces == point.breaks))
                && changes
                    .iter()
                    .all(|change| change.probe.truth(&point.x) == Some(true))
        };
        let (good, mut bad) = (
            self.points.iter().filter(|p| p.is_good),
            self.points.iter().filter(|p| !p.is_good),
        );
        bad.find(is_in).is_none().then_some(())?;
        let (room, before) = (
            good.clone().filter(is_in).count(),
            good.filter(|point| point.breaks.is_none()).count(),
        );
        (room >= FEWEST_POINTS && room * SHARE >= before).then_some(room)
    }

    /// The first option that is proved, by the cost of its changes and then by the room that it leaves.
    fn best(&mut self, options: Vec<Vec<&Candidate>>) -> Option<Repair> {
        let cost =
            |option: &[&Candidate]| option.iter().map(|change| change.edit.cost).sum::<u32>();
        let mut options: Vec<_> = options
            .into_iter()
            .filter_map(|option| Some((self.room(&option)?, option)))
            .collect();
        let most = options.iter().map(|option| option.0).max()?;
        // A dearer change is preferred to one that gives up much of what it keeps.
        options.sort_by_key(|(room, option)| {
            (3 * room < 2 * most, cost(option), std::cmp::Reverse(*room))
        });
        for (_, option) in options {
            if self.proofs == PROOFS || self.room(&option).is_none() {
                continue;
            }
            self.proofs += 1;
            // The added hypothesis goes in first, since it stands after the edited one.
            let mut edits = option.iter().rev().map(|change| &change.edit);
            let draft = edits.try_fold(Draft::new(&self.text), |draft, edit| {
                draft.edited(
                    std::slice::from_ref(&edit.splice),
                    edit.words.clone(),
                    edit.cost,
                )
            });
            let Some((expr, draft)) =
                draft.and_then(|draft| Some(((self.theorem.read)(&draft.text)?, draft)))
            else {
                continue;
            };
            let decision =
                (self.theorem.decide)(Formula::new(&draft.text, expr.clone()), self.is_whole);
            match decision.verdict {
                Verdict::Proved => {
                    let mut repair = draft.into_repair(expr);
                    repair.removed.retain(|_| self.is_whole);
                    return Some(repair);
                }
                Verdict::Refuted => {
                    let breaks = option.iter().find_map(|change| change.replaces);
                    let point = self.theorem.point(&decision).map(|x| Point {
                        x,
                        breaks,
                        is_good: false,
                    });
                    let point = point.map(|point| self.placed(point));
                    self.points.splice(0..0, point);
                }
                Verdict::Undecided => {}
            }
        }
        None
    }

    /// A counterexample to an edited hypothesis may meet the printed one too.
    fn placed(&self, mut point: Point) -> Point {
        let probe = point
            .breaks
            .and_then(|at| self.theorem.probe(self.hypotheses[at].clone(), &[]));
        point.breaks = point
            .breaks
            .filter(|_| probe.is_none_or(|probe| probe.truth(&point.x) != Some(true)));
        point
    }
}
