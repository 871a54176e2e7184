//! The slips that can be undone on the tree, what each costs, and what each does to values.
//!
//! A cost says how unlikely a slip is. Any one slip costs less than any two.

use knotary_notation::Expr;

use crate::candidates::stem;
use crate::circuit::{Circuit, Effect, How, Op};
use crate::digits;
use crate::sample::{Sampler, Values};
use crate::scalar::Scalar;

/// The most bracketed factors of a formula that are tried elsewhere in it.
const BORROWED: usize = 12;
/// The most factors that are tried in each other's places.
const SWAPPED: usize = 60;
/// A factor or term of up to this many nodes may be a slip in any formula.
const MINOR: usize = 10;
/// The most decimals of a number that is solved for.
const DECIMALS: u32 = 9;

/// A name that an edit may bring in.
pub(crate) struct Candidate<'a, F> {
    pub name: &'a str,
    pub values: Values<F>,
}

impl<'a, F: Scalar> Candidate<'a, F> {
    /// Those of the names that have values.
    pub(crate) fn sampled(names: &'a [String], sampler: &Sampler<F>) -> Vec<Self> {
        let candidate = |name: &'a String| {
            let values = sampler.values(&Expr::name(name))?;
            Some(Self { name, values })
        };
        names.iter().filter_map(candidate).collect()
    }
}

/// Something to write into a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    /// A [`Candidate`].
    Name(usize),
    /// Digits, and how many of them are decimals.
    Number(u64, u32),
    /// A copy of a node.
    Copy(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Negate,
    Replace(Piece),
    Multiply(Piece),
    Divide(Piece),
    /// Adds a term, or with `true` subtracts it.
    Add(bool, Piece),
    /// Gives a power, or any other factor, this exponent.
    Raise(i32),
    DropFactor,
    DropTerm,
    /// Exchanges the node with another.
    Swap(usize),
    /// Replaces the node's name by a [`Candidate`] wherever it stands.
    Rename(usize),
    /// Gives each name that has the node's subscript the subscript of a [`Candidate`].
    Reindex(usize),
    /// Reverses the order in which the names with the node's letters stand.
    Reverse,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    pub node: usize,
    pub action: Action,
    pub cost: u32,
}

/// An action and its cost.
type Offer = (Action, u32);

/// What a formula holds that may be written elsewhere in it.
struct Stock {
    /// For each [`Candidate`], whether it stands in the formula.
    used: Vec<bool>,
    /// Brackets, powers and calls with different values.
    borrowed: Vec<usize>,
}

/// A formula, and what may be written into it.
pub(crate) struct Editor<'a, F> {
    pub circuit: Circuit<F>,
    pub candidates: &'a [Candidate<'a, F>],
}

/// What follows a name's letters.
pub(crate) fn subscript(name: &str) -> &str {
    &name[stem(name).len()..]
}

impl<F: Scalar> Editor<'_, F> {
    pub(crate) fn name_at(&self, node: usize) -> Option<&str> {
        match &self.circuit.nodes[node].op {
            Op::Name(name) => Some(name),
            _ => None,
        }
    }

    fn ids(&self) -> std::ops::Range<usize> {
        0..self.circuit.nodes.len()
    }

    /// Whether a factor may be put to this node. The factors of a product leave that to the product.
    fn takes_factors(&self, node: usize) -> bool {
        let this = &self.circuit.nodes[node];
        let only_a_sign = this.op == Op::Sum && this.children.len() == 1;
        !only_a_sign
            && this.op != Op::Equation
            && self
                .circuit
                .parent(node)
                .is_none_or(|parent| match parent.op {
                    Op::Sum | Op::Equation | Op::Call(_) | Op::Applied => true,
                    Op::Product => this.opposed,
                    Op::Group => {
                        this.op != Op::Sum
                            && !self
                                .circuit
                                .is_under(this.parent.unwrap_or(node), &Op::Product)
                    }
                    _ => false,
                })
    }

    /// The factors of a node that multiply, or the node itself.
    pub(crate) fn factors(&self, node: usize) -> Vec<usize> {
        let this = &self.circuit.nodes[node];
        match this.op {
            Op::Product => {
                let above = this
                    .children
                    .iter()
                    .filter(|child| !self.circuit.nodes[**child].opposed);
                above.flat_map(|child| self.factors(*child)).collect()
            }
            _ => vec![node],
        }
    }

    /// The outermost product of which a node is a factor, or else the node.
    fn whole_product(&self, node: usize) -> usize {
        let outer = |node: &usize| {
            self.circuit.nodes[*node]
                .parent
                .filter(|_| self.circuit.is_under(*node, &Op::Product))
        };
        std::iter::successors(Some(node), outer)
            .last()
            .unwrap_or(node)
    }

    /// How many nodes a node holds, itself among them.
    fn size(&self, node: usize) -> usize {
        let first_child = |node: &usize| self.circuit.nodes[*node].children.first().copied();
        node + 1
            - std::iter::successors(Some(node), first_child)
                .last()
                .unwrap_or(node)
    }

    fn base(&self, node: usize) -> usize {
        match &self.circuit.nodes[node] {
            super::circuit::Node {
                op: Op::Power(..),
                children,
                ..
            } => children[0],
            _ => node,
        }
    }

    fn value(&self, piece: Piece, point: usize) -> Option<F> {
        match piece {
            Piece::Name(index) => Some(self.candidates[index].values[point]),
            Piece::Number(digits, 0) => Some(F::whole(digits as i64)),
            Piece::Number(digits, decimals) => {
                F::whole(digits as i64).over(F::whole(10_i64.pow(decimals)))
            }
            Piece::Copy(node) => Some(self.circuit.values[point][node]),
        }
    }

    /// The changes that touch one node, in the order of the nodes.
    pub(crate) fn local_changes(&self) -> Vec<Change> {
        let stock = self.stock();
        // A name with a fixed value could stand in for any number.
        let is_far_fetched = |new: usize| {
            let values = &self.candidates[new].values;
            values[0] == values[1] && !stock.used[new]
        };
        let mut changes = Vec::new();
        for node in self.ids() {
            let mut offers = self.replacements(node, &stock);
            offers.extend(self.removals(node));
            if self.takes_factors(node) {
                offers.extend(self.new_factors(node, &stock));
            }
            if self.takes_terms(node) {
                let terms =
                    |new| [false, true].map(|minus| (Action::Add(minus, Piece::Name(new)), 17));
                offers.extend((0..self.candidates.len()).flat_map(terms));
            }
            changes.extend(offers.into_iter().map(|(action, cost)| {
                let far_fetched = matches!(
                    action,
                    Action::Replace(Piece::Name(new)) | Action::Multiply(Piece::Name(new)) | Action::Divide(Piece::Name(new))
                        if is_far_fetched(new)
                );
                Change { node, action, cost: cost + 2 * u32::from(far_fetched) }
            }));
        }
        changes
    }

    fn stock(&self) -> Stock {
        let (nodes, values) = (&self.circuit.nodes, &self.circuit.values[0]);
        let is_used = |candidate: &Candidate<F>| {
            self.ids()
                .any(|node| self.name_at(node) == Some(candidate.name))
        };
        let mut borrowed: Vec<usize> = Vec::new();
        for node in self.ids() {
            let is_factor = matches!(
                nodes[node].op,
                Op::Group | Op::Power(..) | Op::Call(_) | Op::Opaque
            );
            if is_factor
                && borrowed.len() < BORROWED
                && borrowed.iter().all(|other| values[*other] != values[node])
            {
                borrowed.push(node);
            }
        }
        Stock {
            used: self.candidates.iter().map(is_used).collect(),
            borrowed,
        }
    }

    /// Another name, number or exponent for a node.
    fn replacements(&self, node: usize, stock: &Stock) -> Vec<Offer> {
        let this = &self.circuit.nodes[node];
        let names = self.candidates.iter().enumerate();
        let by_name = |new, cost| (Action::Replace(Piece::Name(new)), cost);
        let mut offers: Vec<Offer> = match &this.op {
            Op::Name(old) => {
                let cost = |new: usize, name: &str| match stem(name) == stem(old) {
                    true => 10,
                    false if stock.used[new] => 11,
                    false => 13,
                };
                let others = names.filter(|(_, other)| other.name != old);
                others
                    .map(|(new, other)| by_name(new, cost(new, other.name)))
                    .collect()
            }
            Op::Number(_) => {
                let digits = (1..10).filter_map(|digit| self.renumbered(node, digit, 0));
                let digits = digits.map(|change| (change.action, change.cost));
                names
                    .map(|(new, _)| by_name(new, 16))
                    .chain(digits)
                    .collect()
            }
            Op::Power(old, _) => {
                let near = (old - 3..=old + 3)
                    .chain((1..old - 3).take(6))
                    .chain([-old]);
                let offer = |new: i32| {
                    (
                        Action::Raise(new),
                        if new.abs_diff(*old) == 1 { 10 } else { 12 },
                    )
                };
                near.filter(|new| new != old && *new != 0)
                    .map(offer)
                    .collect()
            }
            // A macro such as `\tb` is one sign, like a name.
            Op::Opaque if node != self.circuit.root() => names
                .filter(|(new, _)| stock.used[*new])
                .map(|(new, _)| by_name(new, 14))
                .collect(),
            _ => Vec::new(),
        };
        if matches!(this.op, Op::Name(_)) {
            let opaque = stock
                .borrowed
                .iter()
                .filter(|other| self.circuit.nodes[**other].op == Op::Opaque);
            offers.extend(opaque.map(|other| (Action::Replace(Piece::Copy(*other)), 14)));
        }
        let raisable = matches!(
            this.op,
            Op::Name(_) | Op::Group | Op::Call(_) | Op::Number(_) | Op::Opaque | Op::Applied
        );
        if raisable
            && self
                .circuit
                .parent(node)
                .is_none_or(|parent| !matches!(parent.op, Op::Power(..)))
        {
            let number = u32::from(matches!(this.op, Op::Number(_)));
            offers.extend((2..=4).map(|new| (Action::Raise(new), 9 + new as u32 + 4 * number)));
        }
        offers
    }

    fn removals(&self, node: usize) -> Option<Offer> {
        // To take out most of a formula is no small edit.
        let size = self.size(node);
        let is_minor = size <= MINOR || 2 * size < self.circuit.nodes.len();
        let bulk = (size / MINOR).min(3) as u32;
        let parent = self.circuit.parent(node).filter(|_| is_minor)?;
        let is_number = |child: &usize| matches!(self.circuit.nodes[*child].op, Op::Number(_));
        let this = &self.circuit.nodes[node];
        match parent.op {
            // To take out ½ is neater than to make it 1/1 or 2/2.
            Op::Product if this.op == Op::Product && this.children.iter().all(is_number) => {
                Some((Action::DropFactor, 9))
            }
            Op::Product if self.circuit.nodes[node].op != Op::Product => {
                Some((Action::DropFactor, 11 + bulk))
            }
            Op::Sum if parent.children.len() > 1 => Some((Action::DropTerm, 15 + bulk)),
            _ => None,
        }
    }

    /// A sign, a factor or a divisor for a node.
    fn new_factors(&self, node: usize, stock: &Stock) -> Vec<Offer> {
        let (this, in_sum) = (
            &self.circuit.nodes[node],
            self.circuit.is_under(node, &Op::Sum),
        );
        // A sign that is there is likelier to be wrong than one is to be lost.
        let leads = self
            .circuit
            .parent(node)
            .is_some_and(|sum| sum.children[0] == node)
            && !this.opposed;
        let mut offers = vec![(
            Action::Negate,
            if in_sum { 10 + u32::from(leads) } else { 12 },
        )];
        // A factor that is there already gets a higher exponent instead.
        let value = |factor| self.circuit.values[0][self.base(factor)];
        let present: Vec<F> = self.factors(node).into_iter().map(value).collect();
        let names = stock
            .used
            .iter()
            .enumerate()
            .map(|(new, used)| (Piece::Name(new), if *used { 12 } else { 13 }));
        for (piece, cost) in
            names.chain(stock.borrowed.iter().map(|other| (Piece::Copy(*other), 14)))
        {
            if self
                .value(piece, 0)
                .is_some_and(|value| !present.contains(&value))
            {
                offers.push((Action::Multiply(piece), cost));
                if !this.opposed || !self.circuit.is_under(node, &Op::Product) {
                    offers.push((Action::Divide(piece), cost + 2));
                }
            }
        }
        let numbers = (2..=4).filter_map(|factor| self.scaled(node, factor, false));
        offers.extend(numbers.map(|change| (change.action, change.cost)));
        offers
    }

    /// Where no number can be solved for: 0 for a number, a lost half, and an index that is off by 1.
    pub(crate) fn unit_changes(&self) -> Vec<Change> {
        let mut changes = Vec::new();
        for node in self.ids() {
            if self.takes_factors(node) {
                changes.extend(self.scaled(node, 2, true));
            }
            if self.circuit.is_under(node, &Op::Applied) {
                changes.extend(self.renumbered(node, 0, 0));
                let action = |minus| Action::Add(minus, Piece::Number(1, 0));
                changes.extend([false, true].map(|minus| Change {
                    node,
                    action: action(minus),
                    cost: 13,
                }));
            }
        }
        changes
    }

    fn takes_terms(&self, node: usize) -> bool {
        let this = &self.circuit.nodes[node];
        let is_whole = node == self.circuit.root() || self.circuit.is_under(node, &Op::Equation);
        this.op == Op::Sum || (is_whole && this.op != Op::Equation)
    }

    fn renumbered(&self, node: usize, digits: u64, decimals: u32) -> Option<Change> {
        let Op::Number(old) = &self.circuit.nodes[node].op else {
            return None;
        };
        let new = digits::decimal(digits, decimals);
        // A factor 1 is dropped instead.
        let idle = new == *old
            || (new == "1"
                && self.circuit.is_under(node, &Op::Product)
                && self.factors(self.circuit.nodes[node].parent?).len() > 1);
        let cost = if strsim::osa_distance(old, &new) == 1 {
            11
        } else {
            12 + (new.len() as u32).min(6)
        };
        (!idle).then_some(Change {
            node,
            action: Action::Replace(Piece::Number(digits, decimals)),
            cost,
        })
    }

    fn scaled(&self, node: usize, by: u64, divides: bool) -> Option<Change> {
        let has_number = self
            .factors(node)
            .iter()
            .any(|factor| matches!(self.circuit.nodes[*factor].op, Op::Number(_)));
        let piece = Piece::Number(by, 0);
        let (action, cost) = if divides {
            (Action::Divide(piece), 15)
        } else {
            (Action::Multiply(piece), 12)
        };
        (by > 1 && (divides || !has_number)).then_some(Change {
            node,
            action,
            cost: cost + u32::from(by > 9),
        })
    }

    /// The changes that give a node the value it needs by way of a number, which is solved for.
    pub(crate) fn solved_changes(
        &self,
        node: usize,
        value: F,
        need: F,
        mut found: impl FnMut(Change),
    ) {
        let positive = |x: F| {
            x.as_whole()
                .and_then(|whole| u64::try_from(whole).ok())
                .filter(|whole| *whole > 0)
        };
        if let Op::Number(old) = &self.circuit.nodes[node].op {
            let most = if old.contains('.') { DECIMALS } else { 2 };
            let number = (0..=most).find_map(|decimals| {
                Some((
                    positive(need.times(F::whole(10_i64.pow(decimals))))?,
                    decimals,
                ))
            });
            number
                .and_then(|(digits, decimals)| self.renumbered(node, digits, decimals))
                .map(&mut found);
        }
        if self.takes_factors(node)
            && let Some(ratio) = self
                .circuit
                .recip(node, value)
                .map(|recip| need.times(recip))
        {
            let divisor =
                || (2..=12).find(|divisor| ratio.times(F::whole(*divisor as i64)).agrees(F::ONE));
            let change = match positive(ratio) {
                Some(factor) => self.scaled(node, factor, false),
                None => divisor().and_then(|divisor| self.scaled(node, divisor, true)),
            };
            change.map(&mut found);
        }
        if self.takes_terms(node)
            && let Some(term) = need.minus(value).as_whole().filter(|term| *term != 0)
        {
            found(Change {
                node,
                action: Action::Add(term < 0, Piece::Number(term.unsigned_abs(), 0)),
                cost: 18,
            });
        }
    }

    /// The changes that touch several nodes.
    pub(crate) fn wide_changes(&self) -> Vec<Change> {
        let (nodes, values) = (&self.circuit.nodes, &self.circuit.values[0]);
        let mut changes = Vec::new();
        let movable = |node: &usize| {
            self.circuit
                .parent(*node)
                .is_some_and(|parent| matches!(parent.op, Op::Sum | Op::Product | Op::Power(..)))
        };
        let movable: Vec<usize> = self.ids().filter(movable).take(SWAPPED).collect();
        for (index, &node) in movable.iter().enumerate() {
            for &other in &movable[index + 1..] {
                let (a, b) = (&nodes[node], &nodes[other]);
                let siblings = a.parent == b.parent;
                let alike = std::mem::discriminant(&a.op) == std::mem::discriminant(&b.op)
                    || self.whole_product(node) == self.whole_product(other);
                let matters = values[node] != values[other]
                    && if siblings {
                        a.opposed != b.opposed
                    } else {
                        alike
                    };
                if matters && a.span.end <= b.span.start {
                    changes.push(Change {
                        node,
                        action: Action::Swap(other),
                        cost: if siblings {
                            11 + u32::from(
                                self.circuit
                                    .parent(node)
                                    .is_some_and(|row| row.children.len() > 2),
                            ) * 2
                        } else {
                            14
                        },
                    });
                }
            }
        }
        let mut seen: Vec<&str> = Vec::new();
        let mut reindexed = Vec::new();
        for node in self.ids() {
            let Some(old) = self.name_at(node).filter(|name| !seen.contains(name)) else {
                continue;
            };
            let reverse = Change {
                node,
                action: Action::Reverse,
                cost: 16,
            };
            if seen.iter().all(|name| stem(name) != stem(old)) && self.renamed(&reverse).len() > 2 {
                changes.push(reverse);
            }
            seen.push(old);
            for (index, new) in self
                .candidates
                .iter()
                .enumerate()
                .filter(|(_, new)| new.name != old)
            {
                let alike = stem(new.name) == stem(old);
                let subscripts = (subscript(old), subscript(new.name));
                let mut actions = vec![(Action::Rename(index), if alike { 14 } else { 16 })];
                if alike && !reindexed.contains(&subscripts) {
                    reindexed.push(subscripts);
                    actions.push((Action::Reindex(index), 17));
                }
                let all = actions
                    .into_iter()
                    .map(|(action, cost)| Change { node, action, cost });
                changes.extend(all.filter(|change| self.renamed(change).len() > 1));
            }
        }
        changes
    }

    /// For a change of names throughout: each node that it touches, and its new [`Candidate`].
    pub(crate) fn renamed(&self, change: &Change) -> Vec<(usize, usize)> {
        if change.action == Action::Reverse {
            let letters = self.name_at(change.node).map(stem);
            let family = || {
                self.ids()
                    .filter(|node| self.name_at(*node).map(stem) == letters)
            };
            let candidate = |node| {
                self.candidates
                    .iter()
                    .position(|new| Some(new.name) == self.name_at(node))
            };
            return family()
                .zip(family().rev())
                .filter_map(|(node, mirror)| Some((node, candidate(mirror)?)))
                .collect();
        }
        let new_name = |node: usize| {
            let (old, name) = (self.name_at(change.node)?, self.name_at(node)?);
            match change.action {
                Action::Rename(index) if name == old => Some(index),
                Action::Reindex(index) if subscript(name) == subscript(old) => {
                    let wanted = (stem(name), subscript(self.candidates[index].name));
                    self.candidates
                        .iter()
                        .position(|new| (stem(new.name), subscript(new.name)) == wanted)
                }
                _ => None,
            }
        };
        self.ids()
            .filter_map(|node| Some((node, new_name(node)?)))
            .collect()
    }

    /// What a change of one node does at a point. A divisor is given as it is, with `true`.
    pub(crate) fn local_effect(&self, change: &Change, point: usize) -> Option<(Effect<F>, bool)> {
        let (how, by) = match change.action {
            Action::Negate => (How::Scale, F::ONE.negated()),
            Action::Replace(piece) => (How::Set, self.value(piece, point)?),
            Action::Multiply(piece) | Action::Divide(piece) => {
                (How::Scale, self.value(piece, point)?)
            }
            Action::Add(false, piece) => (How::Add, self.value(piece, point)?),
            Action::Add(true, piece) => (How::Add, self.value(piece, point)?.negated()),
            Action::Raise(exponent) => (
                How::Set,
                self.circuit.values[point][self.base(change.node)].power(exponent)?,
            ),
            Action::DropFactor => (How::Set, F::ONE),
            Action::DropTerm => (How::Set, F::ZERO),
            Action::Swap(_) | Action::Rename(_) | Action::Reindex(_) | Action::Reverse => {
                return None;
            }
        };
        Some((
            Effect {
                node: change.node,
                how,
                by,
            },
            matches!(change.action, Action::Divide(_)),
        ))
    }

    /// What any change does at a point.
    pub(crate) fn effects(&self, change: &Change, point: usize) -> Option<Vec<Effect<F>>> {
        let set = |node, by| Effect {
            node,
            how: How::Set,
            by,
        };
        let values = &self.circuit.values[point];
        Some(match change.action {
            Action::Swap(other) => vec![
                set(change.node, values[other]),
                set(other, values[change.node]),
            ],
            Action::Rename(_) | Action::Reindex(_) | Action::Reverse => self
                .renamed(change)
                .into_iter()
                .map(|(node, new)| set(node, self.candidates[new].values[point]))
                .collect(),
            _ => match self.local_effect(change, point)? {
                (effect, true) => vec![Effect {
                    by: effect.by.recip()?,
                    ..effect
                }],
                (effect, false) => vec![effect],
            },
        })
    }

    /// The whole formula's value at a point, after a change.
    pub(crate) fn value_after(&self, change: &Change, point: usize) -> Option<F> {
        self.circuit
            .after(&self.effects(change, point)?, point)?
            .pop()
    }
}
