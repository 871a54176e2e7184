//! The slips that change a formula's structure: brackets, signs of operation and functions.
//!
//! They are undone on the text, which is then read again.

use std::ops::Range;

use knotary_notation::Function;

use crate::circuit::{Circuit, Node, Op};
use crate::draft::{Splice, insert, quoted, remove};
use crate::scalar::Scalar;
use crate::wording::{Style, sign_within, wrapped};

/// The most bytes of rewritten text that are read for one formula.
const READING: usize = 120_000;

/// The cost of the likeliest rewrite, a misplaced bracket.
pub(crate) const CHEAPEST: u32 = 11;

pub(crate) struct Rewrite {
    pub splices: Vec<Splice>,
    pub words: String,
    pub cost: u32,
}

struct Rewriter<'a, F> {
    circuit: &'a Circuit<F>,
    text: &'a str,
    rewrites: Vec<Rewrite>,
    /// How many rewrites may be kept.
    room: usize,
}

/// The rewrites of `text`, whose tree is `circuit`, the cheapest first.
pub(crate) fn rewrites<F: Scalar>(circuit: &Circuit<F>, text: &str) -> Vec<Rewrite> {
    let room = READING / text.len().max(1);
    let mut rewriter = Rewriter {
        circuit,
        text,
        rewrites: Vec::new(),
        room,
    };
    for (id, node) in circuit.nodes.iter().enumerate() {
        rewriter.move_brackets(id, node);
        match node.op {
            Op::Sum => rewriter.within_sum(node),
            Op::Product => rewriter.within_product(node),
            Op::Call(function) => rewriter.other_function(node, function),
            _ => {}
        }
    }
    rewriter.rewrites.sort_by_key(|rewrite| rewrite.cost);
    rewriter.rewrites.truncate(room);
    rewriter.rewrites
}

impl<'a, F: Scalar> Rewriter<'a, F> {
    fn add(&mut self, cost: u32, splices: Vec<Splice>, words: String) {
        if !self.is_full() {
            self.rewrites.push(Rewrite {
                splices,
                words,
                cost,
            });
        }
    }

    fn is_full(&self) -> bool {
        self.rewrites.len() >= 4 * self.room
    }

    fn node(&self, id: usize) -> &'a Node {
        &self.circuit.nodes[id]
    }

    fn quote(&self, span: Range<usize>) -> String {
        quoted(&self.text[span])
    }

    fn is_fraction(&self, node: &Node) -> bool {
        node.op == Op::Product
            && node.children.len() == 2
            && self.node(node.children[0]).span.start > node.span.start
            && self.text[node.span.clone()].starts_with(['\\', '{'])
    }

    /// The terms and factors in a row that no bracket interrupts.
    fn row(&self, id: usize) -> Vec<&'a Node> {
        let node = self.node(id);
        match node.op {
            Op::Sum | Op::Product if !self.is_fraction(node) => node
                .children
                .iter()
                .flat_map(|child| self.row(*child))
                .collect(),
            _ => vec![node],
        }
    }

    /// The whole row in which a node stands.
    fn row_around(&self, mut id: usize) -> usize {
        while let Some(parent) = self.node(id).parent {
            let above = self.node(parent);
            if !matches!(above.op, Op::Sum | Op::Product | Op::Power(..)) || self.is_fraction(above)
            {
                break;
            }
            id = parent;
        }
        id
    }

    fn move_brackets(&mut self, id: usize, node: &'a Node) {
        let enclosing = matches!(node.op, Op::Group | Op::Call(_)) || self.is_fraction(node);
        let Some(&last) = node
            .children
            .last()
            .filter(|_| enclosing && !self.is_full())
        else {
            return;
        };
        let inner = &self.node(last).span;
        let (open, close) = (node.span.start..inner.start, inner.end..node.span.end);
        if close.is_empty() {
            return;
        }
        // An exponent may go with its bracket, or stay behind.
        let power = self
            .circuit
            .parent(id)
            .filter(|parent| matches!(parent.op, Op::Power(..)));
        let closers = [
            Some(close.clone()),
            power.map(|power| close.start..power.span.end),
        ];
        let around = self.row_around(id);
        let places = [self.row(last), self.row(around)].concat();
        for closer in closers.into_iter().flatten() {
            let bracket = self.text[closer.clone()].trim().to_owned();
            for place in places
                .iter()
                .filter(|place| place.span.end < close.start || place.span.end > closer.end)
            {
                let words = format!(
                    "a bracket is misplaced: it should close after {}",
                    self.quote(place.span.clone())
                );
                self.add(
                    CHEAPEST,
                    vec![remove(closer.clone()), insert(place.span.end, &bracket)],
                    words,
                );
            }
        }
        if node.op != Op::Group {
            return;
        }
        let bracket = self.text[open.clone()].trim().to_owned();
        let around = self.node(around).span.start;
        let mut starts: Vec<usize> = places
            .iter()
            .map(|place| place.span.start)
            .chain([around])
            .collect();
        starts.dedup();
        for start in starts
            .into_iter()
            .filter(|start| *start < open.start || (*start > open.end && *start < close.start))
        {
            let end = places
                .iter()
                .map(|place| place.span.end)
                .filter(|end| *end > start)
                .min()
                .unwrap_or(close.end);
            let words = format!(
                "a bracket is misplaced: it should open before {}",
                self.quote(start..end)
            );
            self.add(
                CHEAPEST,
                vec![(open.clone(), self.gap_at(&open)), insert(start, &bracket)],
                words,
            );
        }
        let words = format!(
            "the brackets around {} do not belong",
            self.quote(inner.clone())
        );
        self.add(
            12,
            vec![
                (open.clone(), self.gap_at(&open)),
                (close.clone(), self.gap_at(&close)),
            ],
            words,
        );
    }

    /// What keeps the neighbours of a bracket apart once it has gone.
    fn gap_at(&self, bracket: &Range<usize>) -> String {
        let joins = |c: char| c.is_alphanumeric();
        let (before, after) = (&self.text[..bracket.start], &self.text[bracket.end..]);
        if !before.ends_with(joins) || !after.starts_with(joins) {
            return String::new();
        }
        if after.starts_with(|c: char| c.is_ascii_digit()) {
            Style(self.text).times()
        } else {
            " "
        }
        .to_owned()
    }

    fn bracket(&mut self, span: Range<usize>) {
        let words = format!(
            "the brackets around {} are missing",
            self.quote(span.clone())
        );
        self.add(12, wrapped(&span, "", ""), words);
    }

    fn within_sum(&mut self, sum: &'a Node) {
        let terms = &sum.children;
        for (index, &first) in terms.iter().enumerate() {
            for &last in &terms[index + 1..] {
                let (left, right) = (self.row(first), self.row(last));
                for (a, from) in left.iter().enumerate() {
                    for (b, to) in right.iter().enumerate() {
                        if self.is_full() {
                            return;
                        }
                        if a > 0 || b + 1 < right.len() || self.node(first).opposed {
                            self.bracket(from.span.start..to.span.end);
                        }
                    }
                }
                let from = if index == 0 {
                    sum.span.start
                } else {
                    self.node(first).span.start
                };
                self.bracket_base(from, right[right.len() - 1]);
            }
        }
        for pair in terms.windows(2) {
            let (left, right) = (&self.node(pair[0]).span, &self.node(pair[1]).span);
            let Some(sign) = sign_within(self.text, left.end..right.start) else {
                continue;
            };
            self.lost_braces(left.clone(), right.end);
            let words = format!(
                "{} before {} should be a multiplication",
                self.quote(sign.clone()),
                self.quote(right.clone())
            );
            self.add(
                16,
                vec![(sign, Style(self.text).times().trim().to_owned())],
                words,
            );
        }
    }

    /// `x_i+1` for `x_{i+1}`: a term, and the end of the one after it.
    fn lost_braces(&mut self, term: Range<usize>, end: usize) {
        let start = term.end.saturating_sub(2).max(term.start);
        if let Some([b'_', letter, b'+' | b'-', b'1'..=b'9', ..]) =
            self.text.get(start..end).map(str::as_bytes)
            && letter.is_ascii_alphabetic()
        {
            let words = format!(
                "the braces around the subscript {} are missing",
                self.quote(start + 1..start + 4)
            );
            self.add(
                CHEAPEST,
                vec![insert(start + 1, "{"), insert(start + 4, "}")],
                words,
            );
        }
    }

    /// Brackets all from `start` to the base of `last`, if that is a power.
    fn bracket_base(&mut self, start: usize, last: &Node) {
        if matches!(last.op, Op::Power(..)) {
            self.bracket(start..self.node(last.children[0]).span.end);
        }
    }

    fn within_product(&mut self, product: &'a Node) {
        if self.is_fraction(product) {
            return;
        }
        let style = Style(self.text);
        let factors: Vec<&Node> = product
            .children
            .iter()
            .map(|child| self.node(*child))
            .collect();
        for (index, first) in factors.iter().enumerate() {
            for last in &factors[index + 1..] {
                if self.is_full() {
                    return;
                }
                if first.opposed {
                    self.bracket(first.span.start..last.span.end);
                }
                self.bracket_base(first.span.start, last);
            }
        }
        for pair in factors.windows(2) {
            let (gap, next) = (
                pair[0].span.end..pair[1].span.start.max(pair[0].span.end),
                self.quote(pair[1].span.clone()),
            );
            let (other, verb) = if pair[1].opposed {
                (style.times(), "multiply, not divide")
            } else {
                ("/", "divide, not multiply")
            };
            self.add(
                14,
                vec![(gap.clone(), other.to_owned())],
                format!("{next} should {verb}"),
            );
            for sign in [false, true].map(|minus| style.sign(minus)) {
                self.add(
                    15,
                    vec![(gap.clone(), format!(" {sign} "))],
                    format!("the sign `{sign}` is missing before {next}"),
                );
            }
        }
    }

    fn other_function(&mut self, call: &Node, function: Function) {
        let pairs: &[(&str, &str)] = match function {
            Function::Sin => &[("sin", "cos")],
            Function::Cos => &[("cos", "sin")],
            Function::Min => &[("min", "max")],
            Function::Max => &[("max", "min")],
            Function::Sqrt => &[(r"\sqrt", r"\sqrt[3]"), ("sqrt", "cbrt"), ("√", "∛")],
            Function::Cbrt => &[(r"\sqrt[3]", r"\sqrt"), ("cbrt", "sqrt"), ("∛", "√")],
            _ => &[],
        };
        let head = &self.text[call.span.start..self.node(call.children[0]).span.start];
        if let Some((at, old, new)) = pairs
            .iter()
            .find_map(|(old, new)| Some((call.span.start + head.find(old)?, old, new)))
        {
            self.add(
                13,
                vec![(at..at + old.len(), (*new).to_owned())],
                format!("wrong function: `{old}` should be `{new}`"),
            );
        }
    }
}
