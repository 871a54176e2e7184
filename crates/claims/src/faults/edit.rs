//! One formula put in the place of another, wherever that stands.

use std::collections::HashMap;
use std::convert::Infallible;
use std::mem::discriminant;

use knotary_notation::{Expr, Kind};

/// A formula with fewer nodes turns up by chance.
const TELLING_NODES: usize = 3;
/// So does a number with fewer digits, not counting its leading zeros.
const TELLING_DIGITS: usize = 3;

#[derive(Clone)]
pub(super) struct Edit {
    pub old: Expr,
    pub new: Expr,
}

impl Edit {
    pub fn new(old: &Expr, new: &Expr) -> Self {
        Self {
            old: old.ungrouped().clone(),
            new: new.ungrouped().clone(),
        }
    }

    /// Whether the old formula, found elsewhere, is likely to have been copied.
    pub fn is_telling(&self) -> bool {
        let mut nodes = 0;
        self.old.visit(&mut |_| nodes += 1);
        match self.old.as_decimal() {
            Some(number) => {
                let digits = number.chars().filter(char::is_ascii_digit);
                digits.skip_while(|digit| *digit == '0').count() >= TELLING_DIGITS
            }
            None => nodes >= TELLING_NODES,
        }
    }

    /// The same change, on the smallest telling part that holds all of it. `None` if that is the whole.
    pub fn narrowed(&self) -> Option<Self> {
        if !is_same_node(&self.old, &self.new) {
            return None;
        }
        let pairs = self.old.children().into_iter().zip(self.new.children());
        let mut differing = pairs.filter(|(old, new)| !is_same(old, new));
        let (old, new) = differing.next().filter(|_| differing.next().is_none())?;
        let inner = Some(Self::new(old, new)).filter(Self::is_telling)?;
        Some(inner.narrowed().unwrap_or(inner))
    }

    /// `expr` with the change made throughout, if the old formula stands in it.
    pub fn within(&self, expr: &Expr) -> Option<Expr> {
        let mut is_found = false;
        expr.visit(&mut |node| is_found = is_found || is_same(node, &self.old));
        is_found.then(|| self.replaced(expr))
    }

    fn replaced(&self, expr: &Expr) -> Expr {
        if is_same(expr, &self.old) {
            return Kind::Group(self.new.clone().into()).into();
        }
        let Ok(rebuilt) = expr.rebuilt(|child| Ok::<_, Infallible>(self.replaced(child)));
        rebuilt
    }

    /// The new formula, if `body` is the old one. Its names may have other indices, as in a
    /// definition that is taken on the next interval.
    pub fn whole(&self, body: &Expr) -> Option<Expr> {
        let mut renamed = HashMap::new();
        let mut is_akin = |old: &str, own: &str| {
            let entry = renamed.entry(old.to_owned());
            stem(old) == stem(own) && entry.or_insert_with(|| own.to_owned()) == own
        };
        matches(&self.old, body, &mut is_akin).then(|| rename(&self.new, &renamed))
    }
}

/// A name without its indices.
pub(super) fn stem(name: &str) -> &str {
    name.split(['_', '[']).next().unwrap_or(name)
}

fn rename(expr: &Expr, names: &HashMap<String, String>) -> Expr {
    if let Kind::Name(name) = &expr.kind {
        return Expr::name(names.get(name).unwrap_or(name));
    }
    let Ok(rebuilt) = expr.rebuilt(|child| Ok::<_, Infallible>(rename(child, names)));
    rebuilt
}

/// Whether two trees differ only in brackets and places.
pub(super) fn is_same(a: &Expr, b: &Expr) -> bool {
    matches(a, b, &mut |a, b| a == b)
}

fn matches(a: &Expr, b: &Expr, names: &mut dyn FnMut(&str, &str) -> bool) -> bool {
    let (a, b) = (a.ungrouped(), b.ungrouped());
    if let (Kind::Name(a), Kind::Name(b)) = (&a.kind, &b.kind) {
        return names(a, b);
    }
    is_same_node(a, b)
        && (a.children().into_iter().zip(b.children())).all(|(a, b)| matches(a, b, names))
}

/// Whether two nodes are alike, whatever stands below them.
fn is_same_node(a: &Expr, b: &Expr) -> bool {
    fn marks<T: PartialEq>(a: &[(T, Expr)], b: &[(T, Expr)]) -> bool {
        a.iter()
            .map(|item| &item.0)
            .eq(b.iter().map(|item| &item.0))
    }
    match (&a.kind, &b.kind) {
        (Kind::Name(a), Kind::Name(b)) | (Kind::Number(a), Kind::Number(b)) => a == b,
        (Kind::Sum(a), Kind::Sum(b)) | (Kind::Product(a), Kind::Product(b)) => marks(a, b),
        (Kind::Compare(_, a), Kind::Compare(_, b)) => marks(a, b),
        (Kind::Call(f, a), Kind::Call(g, b)) => f == g && a.len() == b.len(),
        (Kind::And(a), Kind::And(b)) | (Kind::Or(a), Kind::Or(b)) => a.len() == b.len(),
        (a, b) => discriminant(a) == discriminant(b),
    }
}
