//! Small changes to a hypothesis, and hypotheses that a theorem may lack.

use knotary_algebra::Rational;
use knotary_engine::Scope;
use knotary_notation::{Expr, Function, Kind, Relation};

use crate::draft::{Splice, quoted};

/// The longest definition that is written out, so that it can be edited.
const MAX_INLINED: usize = 160;
/// The most names that are compared with one another.
const MAX_NAMES: usize = 8;

/// A change to a text, with how unlikely a slip it mends.
pub(super) struct Edit {
    pub splice: Splice,
    pub words: String,
    pub cost: u32,
}

/// Reads a relation, or a formula.
pub(super) type Reader<'a> = &'a dyn Fn(&str) -> Option<Expr>;

fn nodes(expr: &Expr) -> Vec<&Expr> {
    let mut all = vec![expr];
    all.extend(expr.children().into_iter().flat_map(nodes));
    all
}

/// The text of a node as a factor.
fn factor(text: &str, node: &Expr) -> Option<String> {
    let own = text.get(node.span.clone()).filter(|own| !own.is_empty())?;
    Some(if matches!(node.kind, Kind::Sum(_)) {
        format!("({own})")
    } else {
        own.into()
    })
}

struct Editor<'a> {
    text: &'a str,
    /// The names that may stand for one another.
    names: &'a [String],
    edits: Vec<Edit>,
}

impl Editor<'_> {
    fn add(&mut self, span: std::ops::Range<usize>, new: String, cost: u32) {
        if let Some(old) = self
            .text
            .get(span.clone())
            .filter(|old| !old.trim().is_empty())
        {
            let words = format!("{} should be {}", quoted(old), quoted(&new));
            self.edits.push(Edit {
                splice: (span, new),
                words,
                cost,
            });
        }
    }

    fn multiples(&mut self, node: &Expr, cost: u32) {
        if let Some(own) = factor(self.text, node).filter(|_| node.as_decimal().is_none()) {
            for (new, more) in [
                (format!("2*{own}"), 0),
                (format!("{own}/2"), 0),
                (format!("3*{own}"), 1),
                (format!("{own}/3"), 1),
            ] {
                self.add(node.span.clone(), new, cost + more);
            }
        }
    }

    fn number(&mut self, node: &Expr, digits: &str) -> Option<()> {
        let value: Rational = digits.parse().ok()?;
        let places = digits.split_once('.').map_or(0, |parts| parts.1.len());
        let unit = Rational::from(10).pow(-i32::try_from(places).ok()?);
        let steps = [(-1, 2), (1, 2), (-2, 3), (2, 3), (-3, 3), (3, 3)]
            .map(|(k, cost)| (&value + &unit * Rational::from(k), cost));
        let scaled = [(2, 1), (1, 2)].map(|(n, d)| (&value * Rational::ratio(n, d), 3));
        for (new, cost) in steps
            .into_iter()
            .chain(scaled)
            .filter(|new| new.0.sign().is_ge() && new.0 != value)
        {
            self.add(node.span.clone(), new.to_decimal(digits.len() + 2), cost);
        }
        Some(())
    }

    fn comparison(&mut self, first: &Expr, rest: &[(Relation, Expr)]) {
        use Relation::{Greater, GreaterOrEqual, Less, LessOrEqual};
        let mut left = first;
        for (relation, right) in rest {
            // To turn a chain or the sign of a datum round would make another theorem of it.
            let is_sign = [left, right].iter().any(|side| side.to_string() == "0")
                && left.names().len() + right.names().len() == 1;
            let may_turn = rest.len() == 1 && !is_sign || *relation == Relation::NotEqual;
            let others: &[_] = match relation {
                LessOrEqual => &[(Less, 1), (GreaterOrEqual, 2)],
                GreaterOrEqual => &[(Greater, 1), (LessOrEqual, 2)],
                Less => &[(Greater, 2)],
                Greater => &[(Less, 2)],
                Relation::NotEqual => &[(Greater, 2), (Less, 2)],
                Relation::Equal => &[],
            };
            for (other, cost) in others.iter().filter(|other| may_turn || other.1 == 1) {
                self.add(
                    left.span.end..right.span.start,
                    format!(" {} ", other.sign()),
                    *cost,
                );
            }
            self.multiples(right, 2);
            left = right;
        }
        self.multiples(first, 3);
    }

    fn node(&mut self, node: &Expr) {
        match &node.kind {
            Kind::Compare(first, rest) => self.comparison(first, rest),
            Kind::Number(digits) => drop(self.number(node, digits)),
            Kind::Name(name) => {
                let stem = |name: &str| name.split(['_', '^']).next().map(str::to_owned);
                for other in self.names.iter().filter(|other| *other != name) {
                    self.add(
                        node.span.clone(),
                        format!(" {other} "),
                        if stem(other) == stem(name) { 2 } else { 4 },
                    );
                }
            }
            Kind::Sum(terms) => {
                let mut start = node.span.start;
                for (at, (minus, term)) in terms.iter().enumerate() {
                    if let Some(own) = self.text.get(term.span.clone()) {
                        let sign = match (at, minus) {
                            (0, true) => "",
                            (0, false) => "-",
                            (_, true) => " + ",
                            (_, false) => " - ",
                        };
                        self.add(start..term.span.end, format!("{sign}{own}"), 2);
                    }
                    self.multiples(term, 3);
                    start = term.span.end;
                }
            }
            Kind::Call(function @ (Function::Max | Function::Min), arguments) => {
                let other = if *function == Function::Max {
                    Function::Min
                } else {
                    Function::Max
                };
                if let Some(at) = self
                    .text
                    .get(node.span.clone())
                    .and_then(|own| own.find(function.name()))
                {
                    self.add(
                        node.span.start + at..node.span.start + at + 3,
                        other.name().into(),
                        2,
                    );
                }
                arguments
                    .iter()
                    .for_each(|argument| self.multiples(argument, 3));
            }
            _ => {}
        }
    }
}

/// A definition that a hypothesis is about: one that is no mere quotient of differences, such as a slope.
fn inlined<'a>(scope: &'a Scope, node: &Expr) -> Option<&'a Expr> {
    let Kind::Name(name) = &node.kind else {
        return None;
    };
    let body = scope.definitions.get(name)?;
    let is_built = body.names().len() > 3
        || nodes(body)
            .iter()
            .any(|node| matches!(node.kind, Kind::Call(Function::Max | Function::Min, _)));
    (is_built && body.to_string().len() <= MAX_INLINED).then_some(body)
}

/// The changes to a hypothesis that stands in `text`, and to the definitions that it names.
pub(super) fn edits(
    scope: &Scope,
    text: &str,
    hypothesis: &Expr,
    names: &[String],
    read: Reader,
) -> Vec<Edit> {
    let mut editor = Editor {
        text,
        names,
        edits: Vec::new(),
    };
    for node in nodes(hypothesis) {
        editor.node(node);
        let Some((own, body)) = inlined(scope, node)
            .map(Expr::to_string)
            .and_then(|own| Some((own.clone(), read(&own)?)))
        else {
            continue;
        };
        let mut inner = Editor {
            text: &own,
            names,
            edits: Vec::new(),
        };
        nodes(&body).into_iter().for_each(|node| inner.node(node));
        for Edit {
            splice: (span, new),
            words,
            cost,
        } in inner.edits
        {
            let whole = format!("({}{new}{})", &own[..span.start], &own[span.end..]);
            let words = format!("in {}, {words}", quoted(&node.to_string()));
            editor.edits.push(Edit {
                splice: (node.span.clone(), whole),
                words,
                cost: cost + 1,
            });
        }
    }
    editor.edits
}

/// A hypothesis and the definitions that it is about.
fn parts<'a>(scope: &'a Scope, hypothesis: &'a Expr) -> Vec<&'a Expr> {
    let own = nodes(hypothesis);
    let within: Vec<_> = own
        .iter()
        .filter_map(|node| inlined(scope, node))
        .flat_map(nodes)
        .collect();
    [own, within].concat()
}

/// The names that the hypotheses compute with, then some more.
pub(super) fn names(scope: &Scope, hypotheses: &[&Expr], more: Vec<String>) -> Vec<String> {
    let own = hypotheses
        .iter()
        .flat_map(|hypothesis| parts(scope, hypothesis))
        .filter_map(|node| match &node.kind {
            Kind::Name(name) if inlined(scope, node).is_none() => Some(name.clone()),
            _ => None,
        });
    let mut names = Vec::new();
    for name in own.chain(more) {
        names.extend((!names.contains(&name) && names.len() < MAX_NAMES).then_some(name));
    }
    names
}

/// That a divisor of a hypothesis, or a name, has a sign: what is most often taken for granted.
pub(super) fn signs(scope: &Scope, hypotheses: &[&Expr], names: &[String]) -> Vec<(String, u32)> {
    let mut found = Vec::new();
    for node in hypotheses
        .iter()
        .flat_map(|hypothesis| parts(scope, hypothesis))
    {
        if let Kind::Product(factors) = &node.kind {
            for (_, divisor) in factors
                .iter()
                .filter(|factor| factor.0 && matches!(factor.1.ungrouped().kind, Kind::Sum(_)))
            {
                found.extend(
                    [">", "<"].map(|sign| (format!("{} {sign} 0", divisor.ungrouped()), 2)),
                );
            }
        }
    }
    for name in names {
        found.extend(
            [(">=", 2), (">", 2), ("<=", 3), ("<", 3)]
                .map(|(sign, cost)| (format!("{name} {sign} 0"), cost)),
        );
    }
    found
}

/// That a name is bounded by a small number, or by a small multiple of another.
pub(super) fn bounds(names: &[String]) -> Vec<(String, u32)> {
    let mut found = Vec::new();
    for name in names {
        for bound in [-2, -1, 1, 2, 3, 4] {
            found.extend(["<=", ">="].map(|sign| (format!("{name} {sign} {bound}"), 4)));
        }
        for other in names.iter().filter(|other| *other != name) {
            found.extend(
                [("", 3), ("2*", 4), ("3*", 4)]
                    .map(|(times, cost)| (format!("{name} <= {times}{other}"), cost)),
            );
        }
    }
    found
}
