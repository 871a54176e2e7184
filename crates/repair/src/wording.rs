//! Writes a change into the text in the text's own style, and puts it in words.

use std::ops::Range;

use knotary_notation::{Expr, Kind, name_to_latex, name_to_unicode};

use crate::candidates::stem;
use crate::change::{Action, Change, Editor, Piece, subscript};
use crate::circuit::{Circuit, Op};
use crate::digits;
use crate::draft::{Draft, Splice, insert, quoted, remove};
use crate::sample::at_each_point;
use crate::scalar::Scalar;

const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const MINUS_SIGNS: [char; 4] = ['-', '−', '–', '—'];

/// A text, seen for its habits.
#[derive(Clone, Copy)]
pub(crate) struct Style<'a>(pub &'a str);

impl Style<'_> {
    pub(crate) fn is_latex(self) -> bool {
        self.0.contains(['\\', '$'])
    }

    fn is_starred(self) -> bool {
        self.0
            .replace("**", "")
            .replace("^*", "")
            .replace("{*}", "")
            .contains('*')
    }

    /// What usually stands between two factors.
    pub(crate) fn joint(self) -> &'static str {
        if self.is_starred() { "*" } else { " " }
    }

    /// A sign of multiplication that can stand anywhere.
    pub(crate) fn times(self) -> &'static str {
        if self.is_latex() && !self.is_starred() {
            r" \cdot "
        } else {
            "*"
        }
    }

    pub(crate) fn sign(self, minus: bool) -> String {
        let own = MINUS_SIGNS
            .into_iter()
            .rev()
            .find(|sign| self.0.contains(*sign));
        if minus { own.unwrap_or('-') } else { '+' }.to_string()
    }

    fn name(self, name: &str) -> String {
        if self.is_latex() {
            let latex = name_to_latex(name);
            if latex.contains(r"\mathit") || !self.0.contains("_{") {
                latex_stem(name)
            } else {
                latex
            }
        } else if self.0.is_ascii() {
            name.to_owned()
        } else {
            name_to_unicode(name)
        }
    }

    /// A formula that has been derived, in this style.
    pub(crate) fn formula(self, text: &str, expr: &Expr) -> String {
        if self.is_latex() {
            return expr.to_latex();
        }
        let (mut styled, mut done) = (String::new(), 0);
        expr.visit(&mut |node| {
            if let Kind::Name(name) = &node.kind {
                styled += &(text[done..node.span.start].to_owned() + &self.name(name));
                done = node.span.end;
            }
        });
        styled += &text[done..];
        // After a divisor, a factor needs its sign.
        if styled.contains('/') {
            styled
        } else {
            styled.replace('*', self.joint())
        }
    }

    /// Ways to write an exponent after its base, the neatest first.
    fn exponents(self, exponent: i32) -> Vec<String> {
        let mut ways = Vec::new();
        if self.0.contains(RAISED) {
            ways.push(
                exponent
                    .to_string()
                    .chars()
                    .map(|c| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]))
                    .collect(),
            );
        }
        if self.0.contains("^{") || (self.is_latex() && !(0..10).contains(&exponent)) {
            ways.push(format!("^{{{exponent}}}"));
        }
        let caret = if self.0.contains("**") { "**" } else { "^" };
        ways.extend((exponent >= 0).then(|| format!("{caret}{exponent}")));
        ways.push(format!("{caret}({exponent})"));
        ways
    }
}

/// `name` with a backslash if its letters name a Greek one.
fn latex_stem(name: &str) -> String {
    if name_to_unicode(name) == name {
        name.to_owned()
    } else {
        format!("\\{name}")
    }
}

/// The place of the `+` or `-` in a gap between terms.
pub(crate) fn sign_within(text: &str, gap: Range<usize>) -> Option<Range<usize>> {
    let (at, sign) = text
        .get(gap.clone())?
        .char_indices()
        .rfind(|(_, c)| *c == '+' || MINUS_SIGNS.contains(c))?;
    Some(gap.start + at..gap.start + at + sign.len_utf8())
}

/// The splices that put `span` in round brackets, with more text before and after.
pub(crate) fn wrapped(span: &Range<usize>, before: &str, after: &str) -> Vec<Splice> {
    vec![
        insert(span.start, format!("{before}(")),
        insert(span.end, format!("){after}")),
    ]
}

/// Writes the changes of one formula.
pub(crate) struct Writer<'a, F> {
    pub editor: &'a Editor<'a, F>,
    pub text: &'a str,
}

impl<F: Scalar> Writer<'_, F> {
    fn span(&self, node: usize) -> Range<usize> {
        self.editor.circuit.nodes[node].span.clone()
    }

    fn source(&self, node: usize) -> &str {
        &self.text[self.span(node)]
    }

    /// The exponent of `h^2_i`, if `node` is the name that stands on both sides of it.
    fn split_by(&self, node: usize) -> Option<i32> {
        let parent = self.editor.circuit.parent(node)?;
        match parent.op {
            Op::Power(exponent, _) if parent.span == self.span(node) => Some(exponent),
            _ => None,
        }
    }

    fn piece(&self, piece: Piece) -> String {
        match piece {
            Piece::Name(index) => self.name(self.editor.candidates[index].name),
            Piece::Number(digits, decimals) => digits::decimal(digits, decimals),
            Piece::Copy(node) => match self.editor.name_at(node) {
                Some(name) if self.split_by(node).is_some() => self.name(name),
                _ => self.source(node).to_owned(),
            },
        }
    }

    /// A name, spelt as the text spells it elsewhere.
    fn name(&self, name: &str) -> String {
        let own = |node: &usize| {
            self.editor.name_at(*node) == Some(name) && self.split_by(*node).is_none()
        };
        match (0..self.editor.circuit.nodes.len()).find(own) {
            Some(node) => self.source(node).to_owned(),
            None => self
                .by_macro(name)
                .unwrap_or_else(|| Style(self.text).name(name)),
        }
    }

    /// `\D_{i-1}`, if the text has `\D_i` for `\Delta_i`.
    fn by_macro(&self, name: &str) -> Option<String> {
        let (letters, subscript) = name.split_once('_')?;
        (0..self.editor.circuit.nodes.len()).find_map(|node| {
            let (command, _) = self.source(node).split_once('_')?;
            let is_own = command.strip_prefix('\\').is_some_and(|command| {
                command != letters && command.bytes().all(|c| c.is_ascii_alphabetic())
            });
            let is_alike = self.editor.name_at(node)?.split_once('_')?.0 == letters;
            (is_own && is_alike && !subscript.contains('_'))
                .then(|| format!("{command}_{subscript}"))
        })
    }

    /// The nodes just before and after this one under the same parent.
    fn neighbours(&self, node: usize) -> (Option<usize>, Option<usize>) {
        let row = self
            .editor
            .circuit
            .parent(node)
            .map_or(&[][..], |parent| &parent.children);
        let index = row.iter().position(|child| *child == node).unwrap_or(0);
        (
            index.checked_sub(1).map(|before| row[before]),
            row.get(index + 1).copied(),
        )
    }

    /// `draft` with a change written into it, in the first way that reads as the change should.
    pub(crate) fn write(
        &self,
        draft: &Draft,
        change: &Change,
        read: impl Fn(&str) -> Option<Circuit<F>>,
    ) -> Option<(Draft, Circuit<F>)> {
        let expected = at_each_point(|point| self.editor.value_after(change, point))?;
        self.ways(change).into_iter().find_map(|splices| {
            let draft = draft.edited(&splices, self.words(change), change.cost)?;
            let circuit = read(&draft.text)?;
            let mut pairs = circuit.values_of(circuit.root()).into_iter().zip(expected);
            pairs.all(|(a, b)| a.agrees(b)).then_some((draft, circuit))
        })
    }

    /// Ways to write the change, the neatest first. Some may not read as meant, so each is checked.
    fn ways(&self, change: &Change) -> Vec<Vec<Splice>> {
        let (node, span, style) = (change.node, self.span(change.node), Style(self.text));
        match change.action {
            Action::Negate => self.negated(node),
            Action::Replace(piece) => self.replaced(&[(node, piece)]),
            Action::Swap(other) => {
                self.replaced(&[(node, Piece::Copy(other)), (other, Piece::Copy(node))])
            }
            Action::Rename(_) | Action::Reindex(_) | Action::Reverse => {
                let renamed = self.editor.renamed(change).into_iter();
                self.replaced(
                    &renamed
                        .map(|(node, new)| (node, Piece::Name(new)))
                        .collect::<Vec<_>>(),
                )
            }
            Action::Multiply(piece) => self.multiplied(node, piece),
            Action::Divide(piece) => {
                let divisor = self.piece(piece);
                let fraction = vec![
                    insert(span.start, r"\frac{"),
                    insert(span.end, format!("}}{{{divisor}}}")),
                ];
                let slashed = [
                    vec![insert(span.end, format!("/{divisor}"))],
                    wrapped(&span, "", &format!("/{divisor}")),
                ];
                style
                    .is_latex()
                    .then_some(fraction)
                    .into_iter()
                    .chain(slashed)
                    .collect()
            }
            Action::Add(minus, piece) => {
                let term = format!(" {} {}", style.sign(minus), self.piece(piece));
                let enclosed = |open: &str, close: &str| {
                    vec![
                        insert(span.start, open),
                        insert(span.end, term.clone() + close),
                    ]
                };
                vec![
                    vec![insert(span.end, &term)],
                    enclosed("{", "}"),
                    enclosed("(", ")"),
                ]
            }
            Action::Raise(exponent) => self.raised(node, exponent),
            Action::DropFactor | Action::DropTerm => {
                self.dropped(node, change.action == Action::DropTerm)
            }
        }
    }

    fn negated(&self, node: usize) -> Vec<Vec<Splice>> {
        let (circuit, span, style) = (&self.editor.circuit, self.span(node), Style(self.text));
        let minus = style.sign(true);
        let mut ways = Vec::new();
        if let Some(sum) = circuit.parent(node).filter(|parent| parent.op == Op::Sum) {
            let before = self.neighbours(node).0;
            let gap = before.map_or(sum.span.start, |before| self.span(before).end)..span.start;
            ways.extend(sign_within(self.text, gap).map(|sign| {
                match (before, circuit.nodes[node].opposed) {
                    (None, true) => vec![remove(sign)],
                    (_, opposed) => vec![(sign, style.sign(!opposed))],
                }
            }));
        }
        let bracketed = vec![
            insert(span.start, format!("({minus}")),
            insert(span.end, ")"),
        ];
        ways.extend([
            vec![insert(span.start, &minus)],
            wrapped(&span, &minus, ""),
            bracketed,
        ]);
        ways
    }

    fn replaced(&self, replacements: &[(usize, Piece)]) -> Vec<Vec<Splice>> {
        let way = |(open, close): (&str, &str)| {
            let splice = |(node, piece): &(usize, Piece)| {
                let exponent = self
                    .split_by(*node)
                    .map_or(String::new(), |exponent| format!("^{{{exponent}}}"));
                (
                    self.span(*node),
                    format!("{open}{}{close}{exponent}", self.piece(*piece)),
                )
            };
            replacements.iter().map(splice).collect()
        };
        [
            ("", ""),
            ("", " "),
            (" ", " "),
            ("{", "}"),
            ("(", ")"),
            ("{(", ")}"),
        ]
        .map(way)
        .into()
    }

    fn multiplied(&self, node: usize, piece: Piece) -> Vec<Vec<Splice>> {
        let (nodes, span, style) = (
            &self.editor.circuit.nodes,
            self.span(node),
            Style(self.text),
        );
        let (factor, joint, times) = (self.piece(piece), style.joint(), style.times());
        // A factor of a bracketed denominator goes inside the brackets.
        let inner = Some(&nodes[node])
            .filter(|this| this.op == Op::Group)
            .map_or(node, |group| group.children[0]);
        let factors = self.editor.factors(inner);
        let (first, last) = (factors[0], factors[factors.len() - 1]);
        let before =
            |at: usize, sign: &str| vec![insert(self.span(at).start, format!("{factor}{sign}"))];
        let after = |at: usize| vec![insert(self.span(at).end, format!("{joint}{factor}"))];
        let mut ways = match (piece, &nodes[first].op, &nodes[last].op) {
            (Piece::Number(..), ..) => vec![before(first, joint)],
            (Piece::Copy(_), ..) => vec![after(last)],
            (_, _, Op::Name(_)) => vec![before(last, joint)],
            (_, Op::Number(_), _) => vec![after(first)],
            _ => vec![before(first, joint)],
        };
        if inner != node && nodes[inner].op == Op::Sum {
            ways.push(before(node, joint));
        }
        ways.extend([
            before(inner, times),
            wrapped(&self.span(inner), &format!("{factor}{joint}"), ""),
            vec![
                insert(span.start, format!("({factor}{joint}")),
                insert(span.end, ")"),
            ],
            vec![
                insert(span.start, format!("{{({factor}{times}(")),
                insert(span.end, "))}"),
            ],
        ]);
        ways
    }

    fn raised(&self, node: usize, exponent: i32) -> Vec<Vec<Splice>> {
        let (this, style) = (&self.editor.circuit.nodes[node], Style(self.text));
        let written = if exponent == 1 {
            vec![String::new(), " ".to_owned()]
        } else {
            style.exponents(exponent)
        };
        let Op::Power(_, old) = &this.op else {
            return written
                .into_iter()
                .map(|new| vec![insert(this.span.end, new)])
                .collect();
        };
        let base = this.children[0];
        let mut ways = Vec::new();
        if exponent > 1 && self.text[old.clone()].is_ascii() {
            ways.push(vec![(old.clone(), exponent.to_string())]);
        }
        if self.split_by(base).is_none() {
            ways.extend(
                written
                    .iter()
                    .map(|new| vec![(self.span(base).end..this.span.end, new.clone())]),
            );
        }
        ways.extend(
            written
                .iter()
                .map(|new| vec![(this.span.clone(), self.piece(Piece::Copy(base)) + new)]),
        );
        ways
    }

    fn dropped(&self, node: usize, term: bool) -> Vec<Vec<Splice>> {
        let span = self.span(node);
        let whole = self
            .editor
            .circuit
            .parent(node)
            .map_or(span.clone(), |parent| parent.span.clone());
        let mut ways = Vec::new();
        match self.neighbours(node) {
            (Some(before), _) => {
                let before = self.span(before);
                ways.push(vec![remove(before.end..span.end)]);
                ways.push(vec![(before.end..span.end, " ".to_owned())]);
                // What is left of `\frac{a}{b}` is `a`.
                ways.push(vec![
                    remove(whole.start..before.start),
                    remove(before.end..whole.end),
                ]);
                ways.push(vec![
                    (whole.start..before.start, "(".to_owned()),
                    (before.end..whole.end, ")".to_owned()),
                ]);
            }
            (None, Some(next)) => {
                ways.push(vec![remove(whole.start..self.span(next).start)]);
                ways.push(vec![remove(whole.start..span.end)]);
            }
            (None, None) => {}
        }
        ways.push(vec![(span, if term { "0" } else { "1" }.to_owned())]);
        ways
    }

    /// The slip that the change undoes.
    pub(crate) fn words(&self, change: &Change) -> String {
        let (circuit, node) = (&self.editor.circuit, change.node);
        let this = &circuit.nodes[node];
        let old = quoted(&self.piece(Piece::Copy(node)));
        let shown = |piece| quoted(&self.piece(piece));
        match change.action {
            Action::Negate if node == circuit.root() => "the sign of the whole is wrong".to_owned(),
            Action::Negate => format!("the sign of {old} is wrong"),
            Action::Replace(piece) => {
                let kind = match (&this.op, piece) {
                    (Op::Name(name), Piece::Name(new))
                        if stem(name) == stem(self.editor.candidates[new].name) =>
                    {
                        "wrong subscript"
                    }
                    (Op::Number(_), Piece::Number(..)) => "wrong number",
                    _ => "wrong symbol",
                };
                format!("{kind}: {old} should be {}", shown(piece))
            }
            Action::Multiply(piece) if this.opposed && circuit.is_under(node, &Op::Product) => {
                format!("the denominator lacks the factor {}", shown(piece))
            }
            Action::Multiply(piece) => format!("the factor {} is missing", shown(piece)),
            Action::Divide(piece) => format!("the divisor {} is missing", shown(piece)),
            Action::Add(minus, piece) => {
                format!(
                    "the term {} is missing",
                    quoted(&format!(
                        "{} {}",
                        Style(self.text).sign(minus),
                        self.piece(piece)
                    ))
                )
            }
            Action::Raise(new) => match this.op {
                Op::Power(old, _) => format!(
                    "the exponent of {} should be {new}, not {old}",
                    shown(Piece::Copy(this.children[0]))
                ),
                _ => format!("{old} lacks the exponent {new}"),
            },
            Action::DropFactor => format!(
                "the {} {old} does not belong",
                if this.opposed { "divisor" } else { "factor" }
            ),
            Action::DropTerm => format!("the term {old} does not belong"),
            Action::Swap(other) => format!("{old} and {} are swapped", shown(Piece::Copy(other))),
            Action::Rename(new) => format!(
                "wrong symbol: every {old} should be {}",
                shown(Piece::Name(new))
            ),
            Action::Reverse => format!("{old} and the names like it stand in reverse order"),
            Action::Reindex(new) => {
                let [from, to] = [
                    self.editor.name_at(node).unwrap_or_default(),
                    self.editor.candidates[new].name,
                ]
                .map(|name| subscript(name).trim_matches(['_', '{', '}']))
                .map(|subscript| {
                    if subscript.is_empty() {
                        "none".to_owned()
                    } else {
                        quoted(subscript)
                    }
                });
                format!("wrong subscripts: {from} should be {to} throughout")
            }
        }
    }
}
