//! Which shifts of the standing assumptions bear on a claim.

use std::collections::{BTreeMap, BTreeSet};

use super::instances::run;
use super::store::{Context, Library, Store, Symbols};
use crate::index::{Indexed, Linear};
use crate::text::Text;
use crate::{Expr, Kind, Names};

/// The most shifts of one assumption that a claim gets.
const SHIFTS: usize = 200;
/// Letters that stand for a point among the knots, as x does among the x_i.
const POINTS: [&str; 5] = ["x", "t", "u", "s", "z"];

pub(crate) struct Standing<'a> {
    pub names: &'a Names,
    pub library: &'a Library,
    pub store: &'a mut Store,
    pub context: &'a Context,
    pub assumptions: &'a [Text],
}

/// An assumption at some values of its indices.
pub(crate) struct Shift {
    /// Its place among the assumptions.
    pub number: usize,
    pub is_shifted: bool,
    pub relation: Expr,
    free: Symbols,
    /// Whether its indices stay between the least and the greatest of the claim's.
    is_inside: bool,
}

/// The least and the greatest value of an index, by its letters.
type Hull = BTreeMap<Linear, (i64, i64)>;

fn widen(hull: &mut Hull, index: &Linear) {
    let (letters, halves) = index.split();
    let ends = hull.entry(letters).or_insert((halves, halves));
    *ends = (ends.0.min(halves), ends.1.max(halves));
}

impl Standing<'_> {
    /// The shifts that restrict these symbols. Unless the choice `is_wide`, it leaves out those that
    /// reach beyond the claim's indices, where a nearer shift has the same symbols of the claim.
    pub fn shifts(&mut self, own: &Symbols, is_wide: bool) -> Vec<Shift> {
        let first = self.all(own);
        let is_needed = |shift: &&Shift| {
            let covers = |symbol: &usize| {
                let mut others = first.iter().filter(|other| other.number == shift.number);
                others.any(|other| other.is_inside && other.free.contains(symbol))
            };
            shift.is_inside
                || shift
                    .free
                    .intersection(own)
                    .any(|symbol| is_wide || !covers(symbol))
        };
        let mut reach = own.clone();
        let mut needed = BTreeSet::new();
        for shift in first.iter().filter(is_needed) {
            reach.extend(&shift.free);
            needed.insert(shift.relation.to_string());
        }
        let mut shifts = self.all(&reach);
        shifts.retain(|shift| shift.is_inside || needed.contains(&shift.relation.to_string()));
        self.drop_idle(&mut shifts, own);
        shifts
    }

    fn resolved(&mut self, number: usize, context: &Context) -> Option<(Expr, BTreeSet<String>)> {
        let text = &self.assumptions[number];
        let read = run(self.names, self.library, self.store, context, |resolver| {
            resolver.whole(text)
        });
        read.ok().map(|(relation, trace)| (relation, trace.letters))
    }

    fn indexed(&self, symbols: &Symbols) -> Vec<Indexed> {
        let readings = |id: &usize| {
            let mut readings = Indexed::readings(self.store.symbol(*id));
            readings.retain(|name| name.letters().all(|letter| self.names.may_index(letter)));
            readings
        };
        symbols.iter().flat_map(readings).collect()
    }

    /// Whether it places a variable among the knots, as `x_i \le x \le x_{i+1}` does. That is said
    /// of one interval, and cannot hold for all.
    fn is_local(&self, free: &Symbols) -> bool {
        let names: Vec<&str> = free.iter().map(|id| self.store.symbol(*id)).collect();
        names.iter().any(|name| {
            let has_knots = names
                .iter()
                .any(|other| other.starts_with(&format!("{name}_")));
            (self.names.arguments.contains(*name) && !name.contains('_'))
                || (POINTS.contains(name) && has_knots)
        })
    }

    /// Each shift of each assumption that has an index in common with `symbols`, or lies between.
    fn all(&mut self, symbols: &Symbols) -> Vec<Shift> {
        let wanted = self.indexed(symbols);
        let mut hull = Hull::new();
        wanted
            .iter()
            .flat_map(Indexed::indices)
            .for_each(|index| widen(&mut hull, index));
        let mut shifts = Vec::new();
        for number in 0..self.assumptions.len() {
            let Some((relation, mut letters)) = self.resolved(number, &Context::default()) else {
                continue;
            };
            let free = self.store.free(&relation);
            if self.is_local(&free) {
                letters.clear();
            }
            let own = self.indexed(&free);
            let mut choices = vec![(self.context.clone(), true)];
            for letter in &letters {
                let values = self.values(letter, &own, &wanted, &hull);
                let choose = |(context, was_inside): &(Context, bool),
                              (value, is_inside): &(Linear, bool)| {
                    let mut context = context.clone();
                    context.indices.insert(letter.clone(), value.clone());
                    context
                        .indices
                        .retain(|letter, value| *value != Linear::letter(letter));
                    (context, *was_inside && *is_inside)
                };
                let all = choices
                    .iter()
                    .flat_map(|choice| values.iter().map(|value| choose(choice, value)));
                choices = all.take(SHIFTS).collect();
            }
            for (context, is_inside) in choices {
                if let Some((relation, _)) = self.resolved(number, &context) {
                    let (free, is_shifted) = (
                        self.store.free(&relation),
                        letters
                            .iter()
                            .any(|letter| context.indices.contains_key(letter)),
                    );
                    shifts.push(Shift {
                        number,
                        is_shifted,
                        relation,
                        free,
                        is_inside,
                    });
                }
            }
        }
        shifts
    }

    /// The values of `letter` that bring one of `own` to one of `wanted`, and those between them.
    fn values(
        &self,
        letter: &str,
        own: &[Indexed],
        wanted: &[Indexed],
        hull: &Hull,
    ) -> Vec<(Linear, bool)> {
        let follows = |index: &&Linear| index.as_shift() == Some(letter);
        let mut solutions = Hull::new();
        for own in own {
            for wanted in wanted.iter().filter(|wanted| wanted.frame == own.frame) {
                for (own, wanted) in own.slots.iter().zip(&wanted.slots) {
                    let pair = own.index().filter(follows).zip(wanted.index());
                    if let Some((_, value)) = pair.and_then(|(own, wanted)| own.solved(wanted)) {
                        widen(&mut solutions, &value);
                    }
                }
            }
        }
        let plain = self.context.indices.get(letter).cloned();
        let plain = plain.unwrap_or_else(|| Linear::letter(letter));
        widen(&mut solutions, &plain);
        let values = solutions.into_iter().flat_map(|(letters, (least, most))| {
            (least / 2..=most / 2)
                .take(SHIFTS)
                .map(move |by| letters.shifted(by))
        });
        let judged = |value: Linear| {
            let mut indices = own.iter().flat_map(Indexed::indices).filter(follows);
            let is_inside = indices.all(|index| {
                let (letters, halves) = index.substituted(&mut |_| Some(value.clone())).split();
                hull.get(&letters)
                    .is_some_and(|(least, most)| (*least..=*most).contains(&halves))
            });
            let is_alone = value == plain && !hull.contains_key(&plain.split().0);
            (value, is_inside || is_alone)
        };
        values.map(judged).collect()
    }

    /// Drops what other symbols can always meet, and what no chain of symbols ties to the claim.
    fn drop_idle(&self, shifts: &mut Vec<Shift>, own: &Symbols) {
        loop {
            let mut uses = BTreeMap::<usize, usize>::new();
            for symbol in shifts.iter().flat_map(|shift| shift.free.difference(own)) {
                *uses.entry(*symbol).or_default() += 1;
            }
            let count = shifts.len();
            shifts.retain(|shift| {
                let mut spare = shift
                    .free
                    .iter()
                    .filter(|symbol| uses.get(symbol) == Some(&1));
                !spare.any(|symbol| self.can_meet(&shift.relation, *symbol))
            });
            if shifts.len() == count {
                break;
            }
        }
        let mut tied = own.clone();
        while let Some(shift) = shifts
            .iter()
            .find(|shift| !shift.free.is_disjoint(&tied) && !shift.free.is_subset(&tied))
        {
            tied.extend(&shift.free);
        }
        shifts.retain(|shift| shift.free.is_subset(&tied));
    }

    /// Whether some real value of `symbol` makes the relation true, whatever the others are.
    fn can_meet(&self, relation: &Expr, symbol: usize) -> bool {
        let key = self.store.symbols[symbol].as_ref();
        key.is_some_and(|key| self.library.ends.get(key) == Some(&0))
            && matches!(&relation.kind, Kind::Compare(_, rest) if rest.len() == 1)
            && self.is_onto(relation, symbol, 8)
    }

    /// Whether `symbol` stands once, under nothing but sums, divisions and numbers for factors.
    fn is_onto(&self, expr: &Expr, symbol: usize, depth: usize) -> bool {
        let children = expr.children();
        let mut holders = children
            .iter()
            .enumerate()
            .filter(|(_, child)| self.store.free(child).contains(&symbol));
        let (at, holder) = match (&expr.kind, holders.next(), holders.next()) {
            (Kind::Name(name), ..) => {
                let instance = self.store.definitions.get(name);
                return instance.is_none_or(|instance| {
                    depth > 0 && self.is_onto(&instance.expr, symbol, depth - 1)
                });
            }
            (_, Some(only), None) => only,
            _ => return false,
        };
        let is_scale = |(other, (divides, factor)): (usize, &(bool, Expr))| {
            let is_number = factor
                .as_decimal()
                .is_some_and(|n| n.parse::<f64>().is_ok_and(|n| n != 0.0));
            if other == at {
                !divides
            } else {
                *divides || is_number
            }
        };
        let passes = match &expr.kind {
            Kind::Compare(..) | Kind::Group(_) | Kind::Sum(_) => true,
            Kind::Product(factors) => factors.iter().enumerate().all(is_scale),
            _ => false,
        };
        passes && self.is_onto(holder, symbol, depth)
    }
}
