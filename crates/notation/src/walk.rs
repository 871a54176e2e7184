//! Building trees and looking into them.

use std::convert::Infallible;
use std::ops::Range;

use crate::{Construct, Expr, Function, Kind};

impl Expr {
    pub(crate) fn at(span: Range<usize>, kind: Kind) -> Self {
        Self {
            kind,
            span,
            written: None,
        }
    }

    /// The tree as the paper prints it, before calls, sums and the like were resolved.
    ///
    /// Typesetting follows it. It is this tree itself if nothing had to be resolved.
    pub fn written(&self) -> &Self {
        self.written.as_deref().unwrap_or(self)
    }

    /// This tree of the core, which was resolved from `written`.
    pub(crate) fn with_written(mut self, written: &Self) -> Self {
        self.written = (self != *written).then(|| written.clone().into());
        self
    }

    pub(crate) fn call(function: Function, arguments: Vec<Self>) -> Self {
        Kind::Call(function, arguments).into()
    }

    /// This node with other nodes below it.
    #[doc(hidden)]
    pub fn rebuilt<E>(&self, mut child: impl FnMut(&Self) -> Result<Self, E>) -> Result<Self, E> {
        fn each<T: Copy, E>(
            items: &[(T, Expr)],
            child: &mut impl FnMut(&Expr) -> Result<Expr, E>,
        ) -> Result<Vec<(T, Expr)>, E> {
            let item = |(mark, item): &(T, Expr)| Ok((*mark, child(item)?));
            items.iter().map(item).collect()
        }
        let mut all = |items: &[Self]| items.iter().map(&mut child).collect::<Result<_, E>>();
        let kind = match &self.kind {
            Kind::Number(_) | Kind::Name(_) | Kind::Pi | Kind::Infinity => self.kind.clone(),
            Kind::Call(function, items) => Kind::Call(*function, all(items)?),
            Kind::Written(construct, items) => Kind::Written(*construct, all(items)?),
            Kind::And(items) => Kind::And(all(items)?),
            Kind::Or(items) => Kind::Or(all(items)?),
            Kind::Group(inner) => Kind::Group(child(inner)?.into()),
            Kind::Not(inner) => Kind::Not(child(inner)?.into()),
            Kind::Sum(items) => Kind::Sum(each(items, &mut child)?),
            Kind::Product(items) => Kind::Product(each(items, &mut child)?),
            Kind::Power(a, b) => Kind::Power(child(a)?.into(), child(b)?.into()),
            Kind::Implies(a, b) => Kind::Implies(child(a)?.into(), child(b)?.into()),
            Kind::Iff(a, b) => Kind::Iff(child(a)?.into(), child(b)?.into()),
            Kind::Compare(a, rest) => Kind::Compare(child(a)?.into(), each(rest, &mut child)?),
        };
        Ok(Self::at(self.span.clone(), kind))
    }

    /// This tree with every span changed.
    pub(crate) fn moved(&self, place: &impl Fn(&Range<usize>) -> Range<usize>) -> Self {
        let Ok(mut moved) = self.rebuilt(|child| Ok::<_, Infallible>(child.moved(place)));
        moved.span = place(&self.span);
        moved
    }

    pub(crate) fn as_name(&self) -> Option<&str> {
        match &self.kind {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    pub(crate) fn size(&self) -> usize {
        let mut size = 0;
        self.visit(&mut |_| size += 1);
        size
    }

    /// A symbol or definition, given in its canonical spelling.
    pub fn name(name: impl Into<String>) -> Self {
        Kind::Name(name.into()).into()
    }

    /// A whole number.
    pub fn integer(value: i64) -> Self {
        let size = Self::from(Kind::Number(value.unsigned_abs().to_string()));
        if value < 0 {
            Kind::Sum(vec![(true, size)]).into()
        } else {
            size
        }
    }

    /// What stands inside any brackets around the whole.
    pub fn ungrouped(&self) -> &Self {
        let mut inner = self;
        while let Kind::Group(next) = &inner.kind {
            inner = next;
        }
        inner
    }

    /// The number with its sign, if this is nothing more: `-0.0640`.
    pub fn as_decimal(&self) -> Option<String> {
        match &self.ungrouped().kind {
            Kind::Number(digits) => Some(digits.clone()),
            Kind::Sum(terms) => match terms.as_slice() {
                [(minus, term)] => match &term.ungrouped().kind {
                    Kind::Number(digits) => {
                        Some(format!("{}{digits}", if *minus { "-" } else { "" }))
                    }
                    _ => None,
                },
                _ => None,
            },
            _ => None,
        }
    }

    /// The nodes directly below this one, from left to right.
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            Kind::Number(_) | Kind::Name(_) | Kind::Pi | Kind::Infinity => Vec::new(),
            Kind::Group(inner) | Kind::Not(inner) => vec![inner],
            Kind::Sum(items) | Kind::Product(items) => items.iter().map(|(_, item)| item).collect(),
            Kind::Power(a, b) | Kind::Implies(a, b) | Kind::Iff(a, b) => vec![a, b],
            Kind::Call(_, items) | Kind::Written(_, items) | Kind::And(items) | Kind::Or(items) => {
                items.iter().collect()
            }
            Kind::Compare(first, rest) => std::iter::once(&**first)
                .chain(rest.iter().map(|(_, item)| item))
                .collect(),
        }
    }

    /// Calls `visitor` on every node, each before those below it.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Self)) {
        visitor(self);
        for child in self.children() {
            child.visit(visitor);
        }
    }

    /// The names used, each once, in order of appearance. Bound symbols are among them.
    pub fn names(&self) -> Vec<&str> {
        let mut seen = std::collections::HashSet::new();
        let mut names = Vec::new();
        self.visit(&mut |node| {
            if let Kind::Name(name) = &node.kind
                && seen.insert(name)
            {
                names.push(name.as_str());
            }
        });
        names
    }

    /// The part that makes this a formula or a relation: brackets and `subs` pass the question on.
    pub(crate) fn head(&self) -> &Self {
        let inner = self.ungrouped();
        match &inner.kind {
            Kind::Call(Function::Subs, arguments) | Kind::Written(Construct::Apply, arguments) => {
                arguments.first().map_or(inner, Self::head)
            }
            _ => inner,
        }
    }

    /// Whether this is true or false by its form, whatever the names stand for.
    pub(crate) fn is_logical(&self) -> bool {
        matches!(
            self.kind,
            Kind::Compare(..)
                | Kind::Not(_)
                | Kind::And(_)
                | Kind::Or(_)
                | Kind::Implies(..)
                | Kind::Iff(..)
                | Kind::Call(Function::Forall | Function::Exists, _)
        )
    }

    /// `Some(true)` for `-inf`, `Some(false)` for `inf` or `+inf`.
    pub(crate) fn as_infinity(&self) -> Option<bool> {
        match &self.ungrouped().kind {
            Kind::Infinity => Some(false),
            Kind::Sum(terms) if terms.len() == 1 && terms[0].1.kind == Kind::Infinity => {
                Some(terms[0].0)
            }
            _ => None,
        }
    }
}
