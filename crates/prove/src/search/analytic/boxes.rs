//! Covers a bounded range by pieces, and cuts the tail off an unbounded one.

use knotary_algebra::{Interval, RatFunc, Rational, Var};

use super::{Analyst, Chain, Values};
use crate::Signs;
use crate::checker::analytic::{Cell, Cover, Facts, Proof, Scan, Step};

/// How often one symbol's range may be halved, on a line and in a box, for each unit of reach.
const MOST_HALVINGS: [u32; 2] = [14, 4];
/// After so many pieces that stay open, no more examples are sought.
const MOST_OPEN: u32 = 3;
/// Where a tail may start.
const TAILS: [i64; 3] = [8, 64, 512];

struct Covering {
    scan: Scan,
    /// The ends of a line's range.
    ends: Vec<RatFunc>,
    /// Constants that have been looked at, and whether a fact has a zero there.
    touches: Vec<(RatFunc, bool)>,
    open: u32,
}

fn simplest(range: &Interval) -> Rational {
    match range.width().is_zero() {
        true => range.lower().clone(),
        false => Rational::simplest_between(Some(range.lower()), Some(range.upper())),
    }
}

impl Analyst<'_> {
    pub(super) fn boxes(&mut self, facts: &Facts) -> Option<Proof> {
        let (mut chain, symbols) = (Chain::new(facts), facts.symbols(self.forms));
        for (&symbol, side) in symbols.iter().flat_map(|s| [(s, 0), (s, 1)]) {
            let is_bounded = chain
                .facts
                .bounds(self.forms)
                .get(&symbol)
                .is_some_and(|ends| ends[side].is_some());
            if !is_bounded {
                self.confine(&mut chain, symbol, side)?;
            }
        }
        let (scan, cell) = Scan::new(self.forms, &chain.facts)?;
        let ends = chain
            .facts
            .bounds(self.forms)
            .into_values()
            .flatten()
            .flatten()
            .collect();
        let mut covering = Covering {
            scan,
            ends,
            touches: Vec::new(),
            open: 0,
        };
        let steps = self.algebra_steps * if cell.len() > 1 { 8 } else { 64 };
        let cover = self.share(steps, |this| {
            let truth = covering.scan.truth(this.forms, &cell);
            this.cover(&mut covering, &cell, truth, 0)
        })?;
        Some(chain.closed_by(Step::Boxes(cover).into()))
    }

    /// Bounds a symbol by a constant on one side, if the algebraic facts imply such a bound.
    fn confine(&mut self, chain: &mut Chain, symbol: Var, side: usize) -> Option<()> {
        let outward = RatFunc::var(symbol) * RatFunc::from(2 * side as i64 - 1);
        let samples = self.samples(&chain.facts);
        [0, 1, 4, 16].into_iter().find_map(|bound| {
            let excess = &outward - RatFunc::from(bound);
            samples
                .signs(self.forms, &excess)
                .within(Signs::NOT_POSITIVE)
                .then_some(())?;
            self.extend(
                chain,
                Step::Split(excess, Signs::NOT_POSITIVE),
                Self::plainly,
            )
        })
    }

    fn cover(
        &mut self,
        covering: &mut Covering,
        cell: &Cell,
        truth: Option<bool>,
        depth: u32,
    ) -> Option<Cover> {
        if self.witness.is_some() || covering.open >= MOST_OPEN {
            return None;
        }
        if truth == Some(false) {
            return Some(Cover::Out);
        }
        let point: Cell = cell
            .iter()
            .map(|(var, range)| (*var, simplest(range).into()))
            .collect();
        let is_due = cell.len() > 1 && depth.is_multiple_of(2 * cell.len() as u32);
        if truth == Some(true) || is_due && covering.scan.truth(self.forms, &point) == Some(true) {
            covering.open = MOST_OPEN;
            self.suggest(
                point
                    .into_iter()
                    .map(|(var, x)| (var, x.lower().clone().into()))
                    .collect(),
            );
            return None;
        }
        let (&symbol, range) = cell.iter().nth(depth as usize % cell.len().max(1))?;
        if cell.len() == 1 {
            for at in self.touches(covering, symbol, range) {
                match covering.scan.around(self.forms, cell, &at) {
                    Some([Some(false), Some(false), Some(false)]) => return Some(Cover::Touch(at)),
                    Some([_, Some(true), _]) => {
                        covering.open = MOST_OPEN;
                        self.suggest(Values::from([(symbol, at)]));
                        return None;
                    }
                    _ => {}
                }
            }
        }
        if depth >= MOST_HALVINGS[usize::from(cell.len() > 1)] * self.reach * cell.len() as u32 {
            covering.open += 1;
            return None;
        }
        let middle = range.midpoint();
        let halves = Scan::halves(cell, symbol, &middle)?;
        let truths = halves
            .each_ref()
            .map(|half| covering.scan.truth(self.forms, half));
        // An example comes before a piece that may never close, and a small one before a large one.
        let mut order = [0, 1];
        order.sort_by_key(|&at| (truths[at] != Some(true), (at == 0) == middle.sign().is_le()));
        let mut covers = [None, None];
        for at in order {
            covers[at] = self.cover(covering, &halves[at], truths[at], depth + 1);
        }
        let [lower, upper] = covers;
        Some(Cover::Cut(symbol, middle, Box::new([lower?, upper?])))
    }

    /// Simple constants in or beside a piece at which a fact has a zero.
    fn touches(&mut self, covering: &mut Covering, symbol: Var, range: &Interval) -> Vec<RatFunc> {
        let (middle, reach) = (range.midpoint(), range.width());
        if reach.is_zero() {
            return covering.ends.clone();
        }
        let near = Interval::new(&middle - &reach, &middle + &reach);
        let mut options = covering.ends.clone();
        options.extend(
            Some(simplest(&near))
                .filter(|x| x.denom().bits() <= 10)
                .map(RatFunc::from),
        );
        options.extend(self.multiple_of_pi(&middle, &reach));
        let mut found = Vec::new();
        for at in options {
            let is_near = |x: Interval| near.lower() <= x.lower() && x.upper() <= near.upper();
            let known = covering
                .touches
                .iter()
                .find(|known| known.0 == at)
                .map(|known| known.1);
            if known == Some(false)
                || found.contains(&at)
                || !self.forms.enclose(&at, 64).is_some_and(is_near)
            {
                continue;
            }
            if known.is_none() {
                let touches = covering.scan.touches(self.forms, symbol, &at);
                covering.touches.push((at.clone(), touches));
            }
            found.extend(covering.touches.contains(&(at.clone(), true)).then_some(at));
        }
        found
    }

    /// The one symbol, the direction in which it is unbounded, and where its tail could start next.
    fn tail(&self, facts: &Facts) -> Option<(RatFunc, Option<i64>)> {
        let [symbol] = Vec::from_iter(facts.symbols(self.forms))[..] else {
            return None;
        };
        let (direction, start) = match facts.bounds(self.forms).remove(&symbol).unwrap_or_default()
        {
            [lower, None] => (RatFunc::from(1), lower),
            [None, upper] => (RatFunc::from(-1), upper),
            _ => return None,
        };
        let is_beyond = |bound: &i64| {
            let gap = start
                .as_ref()
                .map(|start| RatFunc::from(*bound) - start * &direction);
            gap.is_none_or(|gap| self.forms.sign(&gap).is_ok_and(|sign| sign.is_gt()))
        };
        Some((
            RatFunc::var(symbol) * &direction,
            TAILS.into_iter().find(is_beyond),
        ))
    }

    /// Whether the facts are about one symbol, whose range starts far out.
    pub(super) fn is_tail(&self, facts: &Facts) -> bool {
        self.tail(facts)
            .is_some_and(|tail| tail.1 != Some(TAILS[0]))
    }

    pub(super) fn cut_tail(&mut self, facts: &Facts) -> Option<Proof> {
        let (outward, start) = self.tail(facts)?;
        self.take_all(
            facts,
            Step::Split(outward - RatFunc::from(start?), Signs::POSITIVE),
        )
    }
}
