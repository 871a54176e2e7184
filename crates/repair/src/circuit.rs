//! A formula's tree with a value at every node. It can be run forwards, to see what an edit
//! gives, and backwards, to see what each node would have to be.

use std::cell::OnceCell;
use std::ops::Range;

use knotary_notation::{Construct, Expr, Function, Kind};

use crate::sample::{POINTS, Sampler, Values};
use crate::scalar::Scalar;

/// The largest formula that is searched.
const NODES: usize = 2_000;
/// The largest exponent that is taken for a whole number.
const EXPONENT: u32 = 100;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Op {
    Number(String),
    Name(String),
    /// Something that is not looked into.
    Opaque,
    /// In an [opened](Circuit::opened) circuit: anything else that has parts. Its value is made up.
    Applied,
    Group,
    Sum,
    /// An equation, as its left side less its right.
    Equation,
    Product,
    /// A whole exponent and its place in the text. The base is the only child.
    Power(i32, Range<usize>),
    RealPower,
    Call(Function),
}

pub(crate) struct Node {
    pub op: Op,
    pub span: Range<usize>,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// Whether its parent subtracts it, or divides by it.
    pub opposed: bool,
}

/// What an edit does to the value of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum How {
    Set,
    Scale,
    Add,
}

#[derive(Clone, Copy)]
pub(crate) struct Effect<F> {
    pub node: usize,
    pub how: How,
    pub by: F,
}

pub(crate) struct Circuit<F> {
    /// Each after its children, so the root is last.
    pub nodes: Vec<Node>,
    /// The nodes' values, a point at a time.
    pub values: [Vec<F>; POINTS],
    /// The reciprocals of the values at the first point.
    reciprocals: Vec<OnceCell<Option<F>>>,
    is_opened: bool,
}

/// Whether each part has a stretch of the text to itself, which is not so in the body of a macro.
fn is_spelt_out(expr: &Expr, parts: &[&Expr]) -> bool {
    let is_bracketed =
        !matches!(expr.kind, Kind::Group(_)) || parts[0].span.start > expr.span.start;
    is_bracketed
        && parts
            .windows(2)
            .all(|pair| pair[0].span.end <= pair[1].span.start)
        && parts
            .iter()
            .all(|part| expr.span.start <= part.span.start && part.span.end <= expr.span.end)
}

/// The parts of a construct that an edit may touch.
fn editable(expr: &Expr) -> Vec<&Expr> {
    let is_variable = |at: usize, count: usize| match &expr.kind {
        Kind::Call(function, _) | Kind::Written(Construct::Operator(function), _) => {
            function.binds(at, count)
        }
        Kind::Written(Construct::Sum | Construct::Product, _) => at == 1,
        _ => false,
    };
    let parts = expr.children();
    let is_own = |(at, part): &(usize, &&Expr)| {
        !is_variable(*at, parts.len())
            && !part.span.is_empty()
            && (part.span != expr.span || !part.children().is_empty())
    };
    parts
        .iter()
        .enumerate()
        .filter(is_own)
        .map(|(_, part)| *part)
        .collect()
}

impl<F: Scalar> Circuit<F> {
    /// `None` if the formula is too large, or has no value at some point.
    pub(crate) fn new(expr: &Expr, sampler: &Sampler<F>) -> Option<Self> {
        Self::of(expr, sampler, false)
    }

    /// A circuit that looks into everything, and whose values only tell trees apart.
    pub(crate) fn opened(expr: &Expr, sampler: &Sampler<F>) -> Option<Self> {
        Self::of(expr, sampler, true)
    }

    fn of(expr: &Expr, sampler: &Sampler<F>, is_opened: bool) -> Option<Self> {
        let mut circuit = Self {
            is_opened,
            nodes: Vec::new(),
            values: Default::default(),
            reciprocals: Vec::new(),
        };
        circuit.add(expr, sampler)?;
        circuit
            .reciprocals
            .resize(circuit.nodes.len(), OnceCell::new());
        Some(circuit)
    }

    fn add(&mut self, expr: &Expr, sampler: &Sampler<F>) -> Option<usize> {
        let whole = |exponent: &Expr| {
            exponent
                .as_decimal()?
                .parse()
                .ok()
                .filter(|k: &i32| k.unsigned_abs() <= EXPONENT)
        };
        let (mut op, mut below) = match &expr.kind {
            Kind::Number(digits) => (Op::Number(digits.clone()), Vec::new()),
            Kind::Name(name) => (Op::Name(name.clone()), Vec::new()),
            Kind::Group(_) => (Op::Group, expr.children()),
            Kind::Sum(_) => (Op::Sum, expr.children()),
            Kind::Product(_) => (Op::Product, expr.children()),
            Kind::Power(base, exponent) => match whole(exponent) {
                Some(k) => (Op::Power(k, exponent.span.clone()), vec![&**base]),
                None => (Op::RealPower, expr.children()),
            },
            Kind::Call(function, _) if !function.binds(1, 3) && *function != Function::Cases => {
                (Op::Call(*function), expr.children())
            }
            Kind::Compare(_, rest) if rest.len() == 1 && !self.is_opened => {
                (Op::Equation, expr.children())
            }
            _ => (Op::Opaque, Vec::new()),
        };
        let has_no_value = self.is_opened && matches!(op, Op::RealPower | Op::Call(_));
        if op == Op::Opaque || has_no_value || !is_spelt_out(expr, &below) {
            below = if self.is_opened {
                editable(expr)
            } else {
                Vec::new()
            };
            op = if below.is_empty() {
                Op::Opaque
            } else {
                Op::Applied
            };
        }
        let children: Vec<usize> = below
            .into_iter()
            .map(|child| self.add(child, sampler))
            .collect::<Option<_>>()?;
        let id = self.nodes.len();
        for (index, child) in children.iter().enumerate() {
            self.nodes[*child].parent = Some(id);
            self.nodes[*child].opposed = match (&op, &expr.kind) {
                (Op::Sum | Op::Product, Kind::Sum(items) | Kind::Product(items)) => items[index].0,
                _ => op == Op::Equation && index == 1,
            };
        }
        let leaf = if children.is_empty() {
            Some(sampler.values(expr)?)
        } else {
            None
        };
        self.nodes.push(Node {
            op,
            span: expr.span.clone(),
            parent: None,
            children,
            opposed: false,
        });
        for point in 0..POINTS {
            let value = leaf
                .map(|leaf| leaf[point])
                .or_else(|| self.combine(id, &self.values[point]))?;
            self.values[point].push(value);
        }
        (id < NODES).then_some(id)
    }

    pub(crate) fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    pub(crate) fn values_of(&self, node: usize) -> Values<F> {
        std::array::from_fn(|point| self.values[point][node])
    }

    pub(crate) fn parent(&self, node: usize) -> Option<&Node> {
        Some(&self.nodes[self.nodes[node].parent?])
    }

    pub(crate) fn is_under(&self, node: usize, op: &Op) -> bool {
        self.parent(node).is_some_and(|parent| parent.op == *op)
    }

    /// The reciprocal of `value`, which is most often what `node` had to begin with.
    pub(crate) fn recip(&self, node: usize, value: F) -> Option<F> {
        match self.reciprocals.get(node) {
            Some(known) if value == self.values[0][node] => *known.get_or_init(|| value.recip()),
            _ => value.recip(),
        }
    }

    /// The product of a node's factors, but for the one left out.
    fn product(&self, node: usize, values: &[F], left_out: Option<usize>) -> Option<F> {
        let mut factors = self.nodes[node]
            .children
            .iter()
            .filter(|child| Some(**child) != left_out);
        factors.try_fold(F::ONE, |all, &child| {
            Some(all.times(if self.nodes[child].opposed {
                self.recip(child, values[child])?
            } else {
                values[child]
            }))
        })
    }

    /// A node's value from those of its children.
    fn combine(&self, node: usize, values: &[F]) -> Option<F> {
        let Node { op, children, .. } = &self.nodes[node];
        match op {
            Op::Number(_) | Op::Name(_) | Op::Opaque => Some(values[node]),
            Op::Group => Some(values[children[0]]),
            Op::Applied => Some(children.iter().fold(F::whole(7919), |all, &child| {
                all.times(all).plus(values[child].times(F::whole(104_729)))
            })),
            Op::Sum | Op::Equation => Some(children.iter().fold(F::ZERO, |sum, &child| {
                if self.nodes[child].opposed {
                    sum.minus(values[child])
                } else {
                    sum.plus(values[child])
                }
            })),
            Op::Product => self.product(node, values, None),
            Op::Power(exponent, _) => values[children[0]].power(*exponent),
            Op::RealPower => values[children[0]].real_power(values[children[1]]),
            Op::Call(function) => F::call(
                *function,
                &children
                    .iter()
                    .map(|child| values[*child])
                    .collect::<Vec<_>>(),
            ),
        }
    }

    /// Every node's value at a point, after effects on nodes of which none holds another.
    pub(crate) fn after(&self, effects: &[Effect<F>], point: usize) -> Option<Vec<F>> {
        let mut values = self.values[point].clone();
        let mut stale = Vec::new();
        for effect in effects {
            let value = &mut values[effect.node];
            *value = match effect.how {
                How::Set => effect.by,
                How::Scale => value.times(effect.by),
                How::Add => value.plus(effect.by),
            };
            stale.extend(std::iter::successors(
                self.nodes[effect.node].parent,
                |node| self.nodes[*node].parent,
            ));
        }
        stale.sort_unstable();
        stale.dedup();
        for node in stale {
            values[node] = self.combine(node, &values)?;
        }
        Some(values)
    }

    /// Tells `found` of each node's value and the value that it needs for the root to be `goal`.
    ///
    /// `values` are those at the first point after `effects`. A node under an even power is told
    /// twice, once for each root.
    pub(crate) fn needs(
        &self,
        values: &[F],
        effects: &[Effect<F>],
        goal: F,
        mut found: impl FnMut(usize, F, F),
    ) {
        let mut open = vec![(self.root(), goal)];
        // Even powers within one another double the work at each level.
        for _ in 0..4 * self.nodes.len() {
            let Some((node, mut need)) = open.pop() else {
                return;
            };
            let mut value = values[node];
            if let Some(effect) = effects.iter().find(|effect| effect.node == node) {
                value = self.values[0][node];
                need = match (effect.how, need.over(effect.by)) {
                    (How::Scale, Some(need)) => need,
                    (How::Add, _) => need.minus(effect.by),
                    _ => continue,
                };
            }
            found(node, value, need);
            self.pass_down(node, values, (value, need), &mut open);
        }
    }

    fn pass_down(
        &self,
        node: usize,
        values: &[F],
        (value, need): (F, F),
        open: &mut Vec<(usize, F)>,
    ) {
        let Node { op, children, .. } = &self.nodes[node];
        let children = children
            .iter()
            .map(|&child| (child, self.nodes[child].opposed));
        match op {
            Op::Number(_) | Op::Name(_) | Op::Opaque | Op::Applied | Op::RealPower => {}
            Op::Group => open.extend(children.map(|(child, _)| (child, need))),
            Op::Sum | Op::Equation => open.extend(children.map(|(child, minus)| {
                (
                    child,
                    values[child].plus(if minus {
                        value.minus(need)
                    } else {
                        need.minus(value)
                    }),
                )
            })),
            Op::Product => {
                let ratio = self.recip(node, value).map(|recip| need.times(recip));
                open.extend(children.filter_map(|(child, divides)| {
                    let need = match (ratio, divides) {
                        (Some(ratio), false) => values[child].times(ratio),
                        (Some(ratio), true) => values[child].over(ratio)?,
                        (None, false) => need.over(self.product(node, values, Some(child))?)?,
                        (None, true) => return None,
                    };
                    Some((child, need))
                }));
            }
            Op::Power(exponent, _) => {
                let need = if *exponent < 0 {
                    need.recip()
                } else {
                    Some(need)
                };
                let Some(root) = need
                    .filter(|_| *exponent != 0)
                    .and_then(|need| need.root(exponent.unsigned_abs()))
                else {
                    return;
                };
                for (child, _) in children {
                    open.push((child, root));
                    open.extend((exponent % 2 == 0).then(|| (child, root.negated())));
                }
            }
            Op::Call(function) => {
                let Some(argument) = need.preimage(*function) else {
                    return;
                };
                let even = matches!(function, Function::Abs | Function::Cos);
                for (child, _) in children {
                    open.push((child, argument));
                    open.extend(even.then(|| (child, argument.negated())));
                }
            }
        }
    }
}
