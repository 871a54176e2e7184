//! The search: every single edit, and then pairs.
//!
//! Running the formula backwards gives the value that each node would need. The last edit of a
//! repair is then looked up, not tried, so pairs cost little more than single edits.

use knotary_notation::Expr;

use crate::case::{Case, Ranked};
use crate::change::{Candidate, Change, Editor};
use crate::circuit::{Circuit, Effect, How, Op};
use crate::draft::Draft;
use crate::rewrite::{self, rewrites};
use crate::sample::{self, POINTS, Sampler, Settings, Values};
use crate::scalar::Scalar;
use crate::wording::Writer;
use crate::{difference, inside, solve};

/// The nodes visited in search of pairs, summed over the first edits tried.
const PAIR_VISITS: usize = 120_000;
/// How many visits of each node it is worth to list the changes of a rewritten text.
const SITE_VISITS: usize = 12;
/// The most edits that are written out, of those that pass the filter at one stage.
const WRITTEN: usize = 12;
/// How many sets of points are tried for one at which both sides have a value.
const SEEDS: u64 = 6;
/// A constant or a side of an equation with fewer nodes could be made into anything by two edits.
const FEWEST_FOR_PAIRS: usize = 10;

/// The repairs of one side. With `only_singles`, none that take more than one slip.
pub(crate) fn repairs(case: &Case, only_singles: bool) -> Vec<Ranked> {
    let names = case.candidates();
    let modular = |expr: &Expr| sample::residues(case, expr);
    run(case, &names, &modular, difference::scales, only_singles)
        .or_else(|| {
            let more: Vec<Expr> = names
                .iter()
                .filter_map(|name| case.reader.core(&Expr::name(name)))
                .collect();
            let symbols = case.free_symbols(&more);
            (0..SEEDS).find_map(|seed| {
                let settings = Settings::new(case, &symbols, seed)?;
                run(
                    case,
                    &names,
                    &|expr| settings.values(case, expr),
                    |_| Vec::new(),
                    only_singles,
                )
            })
        })
        .unwrap_or_default()
}

/// `None` if the two sides have no `values` in these numbers, or agree at all of the points.
fn run<F: Scalar>(
    case: &Case,
    names: &[String],
    values: &dyn Fn(&Expr) -> Option<Values<F>>,
    scales: fn(&Case) -> Vec<knotary_algebra::Rational>,
    only_singles: bool,
) -> Option<Vec<Ranked>> {
    let sampler = &Sampler::new(|written: &Expr| values(&case.reader.core(written)?));
    let circuit = Circuit::new(case.printed, sampler)?;
    let target = values(&case.derived)?;
    let candidates = Candidate::sampled(names, sampler);
    let mut goals = vec![target[0]];
    if case.proportional() {
        goals.extend(
            scales(case)
                .iter()
                .filter_map(F::exact)
                .filter(|scale| *scale != F::ONE)
                .map(|scale| scale.times(target[0])),
        );
    }
    let search = Search {
        case,
        sampler,
        candidates: &candidates,
        target,
        goals,
    };
    if search.is_right(&circuit) && target[0] != target[1] {
        return None;
    }
    let start = Site::new(Draft::new(case.text), circuit, &candidates);
    Some(search.cheapest(&start, names, only_singles))
}

/// A text that is being edited, with its one-node changes ready to be looked up.
struct Site<'a, F> {
    draft: Draft,
    editor: Editor<'a, F>,
    /// For each node, its changes, their effects at the first point, and whether they divide.
    local: Vec<Vec<(Change, Effect<F>, bool)>>,
}

impl<'a, F: Scalar> Site<'a, F> {
    fn new(draft: Draft, circuit: Circuit<F>, candidates: &'a [Candidate<'a, F>]) -> Self {
        let mut local = vec![Vec::new(); circuit.nodes.len()];
        let editor = Editor {
            circuit,
            candidates,
        };
        for change in editor.local_changes() {
            local[change.node].extend(
                editor
                    .local_effect(&change, 0)
                    .map(|(effect, divides)| (change, effect, divides)),
            );
        }
        Self {
            draft,
            editor,
            local,
        }
    }

    fn changes(&self) -> Vec<Change> {
        self.local
            .iter()
            .flatten()
            .map(|(change, ..)| *change)
            .chain(self.editor.wide_changes())
            .collect()
    }

    /// The changes that bring the value at the first point to `goal`, once `effects` have acted.
    fn look_up(&self, effects: &[Effect<F>], goal: F, found: &mut Vec<Change>) {
        let circuit = &self.editor.circuit;
        let Some(values) = circuit.after(effects, 0) else {
            return;
        };
        circuit.needs(&values, effects, goal, |node, value, need| {
            let fits = |(_, effect, divides): &&(Change, Effect<F>, bool)| match effect.how {
                How::Set => effect.by.agrees(need),
                How::Add => value.plus(effect.by).agrees(need),
                How::Scale if *divides => need.times(effect.by).agrees(value),
                How::Scale => value.times(effect.by).agrees(need),
            };
            found.extend(
                self.local[node]
                    .iter()
                    .filter(fits)
                    .map(|(change, ..)| *change),
            );
            self.editor
                .solved_changes(node, value, need, |change| found.push(change));
        });
    }
}

struct Search<'a, F> {
    case: &'a Case<'a>,
    sampler: &'a Sampler<'a, F>,
    candidates: &'a [Candidate<'a, F>],
    /// The values of the derived side.
    target: Values<F>,
    /// The values at the first point that are aimed for. An equation has several likely multiples.
    goals: Vec<F>,
}

impl<F: Scalar> Search<'_, F> {
    /// Goes through the stages, from the cheapest edits on, until one gives a repair.
    fn cheapest(&self, start: &Site<F>, names: &[String], only_singles: bool) -> Vec<Ranked> {
        let mut singles = self.finished(start, self.singles(start));
        let ceiling = singles
            .iter()
            .map(|draft| draft.cost)
            .min()
            .unwrap_or(u32::MAX);
        let rewritten = if ceiling > rewrite::CHEAPEST {
            self.rewritten(start, ceiling)
        } else {
            Vec::new()
        };
        singles.extend(
            rewritten
                .iter()
                .filter(|(_, circuit)| self.is_right(circuit))
                .map(|(draft, _)| draft.clone()),
        );
        let is_right = |draft: &Draft| {
            self.read(&draft.text)
                .is_some_and(|circuit| self.is_right(&circuit))
        };
        if start
            .editor
            .circuit
            .nodes
            .iter()
            .any(|node| node.op == Op::Opaque)
        {
            let ceiling = singles
                .iter()
                .map(|draft| draft.cost)
                .min()
                .unwrap_or(u32::MAX);
            let inside = inside::drafts(self.case, names, ceiling);
            let right = inside.into_iter().filter(is_right).take(WRITTEN);
            self.case.reader.sparingly(|| singles.extend(right));
        }
        let repairs = self.case.proved(singles);
        let nodes = start.editor.circuit.nodes.len();
        let constant = self.target[0] == self.target[1];
        let is_short = (constant || !self.case.path.is_empty()) && nodes < FEWEST_FOR_PAIRS;
        if !repairs.is_empty() || only_singles || (constant && is_short) {
            return repairs;
        }
        // Any part of a constant can be solved for.
        let mut drafts = if constant {
            Vec::new()
        } else {
            solve::drafts(self.case, &is_right)
        };
        if !is_short && drafts.iter().all(|draft| draft.slips() == 0) {
            drafts.extend(self.pairs(start));
            let sites = rewritten
                .into_iter()
                .take(PAIR_VISITS / (SITE_VISITS * nodes));
            let sites = sites.map(|(draft, circuit)| Site::new(draft, circuit, self.candidates));
            drafts.extend(sites.flat_map(|site| self.completed(&site)).take(WRITTEN));
        }
        self.case.proved(drafts)
    }

    /// Whether these are the values of a true formula. They are asked for only while it seems so.
    fn fits(&self, value: impl Fn(usize) -> Option<F>) -> bool {
        if !self.case.proportional() {
            return (0..POINTS)
                .all(|point| value(point).is_some_and(|value| value.agrees(self.target[point])));
        }
        let Some(first) = value(0).filter(|first| !first.agrees(F::ZERO)) else {
            return false;
        };
        (1..POINTS).all(|point| {
            value(point).is_some_and(|value| {
                value
                    .times(self.target[0])
                    .agrees(first.times(self.target[point]))
            })
        })
    }

    fn is_right(&self, circuit: &Circuit<F>) -> bool {
        self.fits(|point| circuit.values[point].last().copied())
    }

    fn read(&self, text: &str) -> Option<Circuit<F>> {
        Circuit::new(&self.case.side(text)?, self.sampler)
    }

    fn write(&self, site: &Site<F>, change: &Change) -> Option<(Draft, Circuit<F>)> {
        let writer = Writer {
            editor: &site.editor,
            text: &site.draft.text,
        };
        writer.write(&site.draft, change, |text| self.read(text))
    }

    /// The texts that differ from this one in structure and in value, at a cost up to `ceiling`.
    fn rewritten(&self, site: &Site<F>, ceiling: u32) -> Vec<(Draft, Circuit<F>)> {
        let circuit = &site.editor.circuit;
        let old = circuit.values[0][circuit.root()];
        let read = rewrites(circuit, &site.draft.text)
            .into_iter()
            .take_while(|rewrite| rewrite.cost <= ceiling)
            .filter_map(|rewrite| {
                let draft = site
                    .draft
                    .edited(&rewrite.splices, rewrite.words, rewrite.cost)?;
                let circuit = self.read(&draft.text)?;
                (!circuit.values[0][circuit.root()].agrees(old)).then_some((draft, circuit))
            });
        read.collect()
    }

    fn looked_up(&self, site: &Site<F>, effects: &[Effect<F>]) -> Vec<Change> {
        let mut found = Vec::new();
        for goal in &self.goals {
            site.look_up(effects, *goal, &mut found);
        }
        found
    }

    /// The changes that may mend the formula on their own.
    fn singles(&self, site: &Site<F>) -> Vec<Change> {
        // Looking up needs to know the multiple, and misses what lies under a sine or a real power.
        [self.looked_up(site, &[]), site.changes()].concat()
    }

    /// The texts that come of those `changes` that make the formula right.
    fn finished(&self, site: &Site<F>, mut changes: Vec<Change>) -> Vec<Draft> {
        changes.retain(|change| self.fits(|point| site.editor.value_after(change, point)));
        changes.sort_by_key(|change| change.cost);
        changes
            .iter()
            .take(WRITTEN)
            .filter_map(|change| Some(self.write(site, change)?.0))
            .collect()
    }

    fn completed(&self, site: &Site<F>) -> Vec<Draft> {
        self.finished(site, self.looked_up(site, &[]))
    }

    fn pairs(&self, site: &Site<F>) -> Vec<Draft> {
        let mut firsts = site.changes();
        firsts.sort_by_key(|change| change.cost);
        firsts.truncate(PAIR_VISITS / (site.editor.circuit.nodes.len() * self.goals.len()));
        let mut promising: Vec<(u32, Change)> = firsts
            .into_iter()
            .filter_map(|first| {
                let seconds = self.looked_up(site, &site.editor.effects(&first, 0)?);
                Some((
                    first.cost + seconds.iter().map(|second| second.cost).min()?,
                    first,
                ))
            })
            .collect();
        promising.sort_by_key(|(cost, _)| *cost);
        let written = promising
            .iter()
            .take(WRITTEN)
            .filter_map(|(_, first)| self.write(site, first));
        written
            .flat_map(|(draft, circuit)| {
                self.completed(&Site::new(draft, circuit, self.candidates))
            })
            .collect()
    }
}
