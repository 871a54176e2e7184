//! What can be said of a formula from its syntax alone.

use std::collections::BTreeSet;

use knotary_algebra::Var;
use knotary_notation::{Expr, Function, Kind};

use crate::question::Scope;

/// The deepest nesting, counted through definitions, that is evaluated.
pub(crate) const MAX_HEIGHT: usize = 5000;

pub(crate) type Symbols = BTreeSet<Var>;

#[derive(Clone, Default)]
pub(crate) struct Outline {
    /// The symbols that its value may depend on.
    pub free: Symbols,
    /// Whether it may hold anything but rational functions.
    pub irrational: bool,
    /// Whether it may have cases: it holds `cases`, `abs`, `min`, `max`, or a binder that looks at signs.
    pub branching: bool,
    /// Whether it holds a derivative, or any binder other than `subs`.
    pub calculus: bool,
    /// The symbols that a quantifier within it binds.
    pub quantified: Symbols,
    /// Those, and the symbols over which an integral, a limit, a root or the like within it runs.
    pub swept: Symbols,
    pub height: usize,
}

/// The outlines of all definitions, found without recursion from one into the next.
pub(crate) fn of_definitions(scope: &Scope) -> Vec<Outline> {
    let mut outlines = vec![Outline::default(); scope.definitions.len()];
    for index in in_order(scope, (0..outlines.len()).collect()) {
        outlines[index] = outline(scope, &outlines, &scope.definitions[index]);
    }
    outlines
}

/// These definitions and all that they use, each after those that it uses.
fn in_order(scope: &Scope, roots: Vec<usize>) -> Vec<usize> {
    let mut seen = vec![false; scope.definitions.len()];
    let mut open: Vec<_> = roots
        .into_iter()
        .rev()
        .map(|index| (index, false))
        .collect();
    let mut order = Vec::new();
    while let Some((index, ready)) = open.pop() {
        if ready {
            order.push(index);
        } else if !std::mem::replace(&mut seen[index], true) {
            open.push((index, true));
            open.extend(
                definitions_in(scope, &scope.definitions[index])
                    .into_iter()
                    .rev()
                    .map(|used| (used, false)),
            );
        }
    }
    order
}

/// The definitions that these formulas rest on, each after those that it uses.
pub(crate) fn definitions_behind<'a>(
    scope: &'a Scope,
    formulas: &[&Expr],
) -> impl Iterator<Item = (&'a String, &'a Expr)> + use<'a> {
    let roots = formulas
        .iter()
        .flat_map(|expr| definitions_in(scope, expr))
        .collect();
    in_order(scope, roots)
        .into_iter()
        .filter_map(|index| scope.definitions.get_index(index))
}

fn definitions_in(scope: &Scope, expr: &Expr) -> Vec<usize> {
    expr.names()
        .into_iter()
        .filter_map(|name| scope.definitions.get_index_of(name))
        .collect()
}

pub(crate) fn outline(scope: &Scope, known: &[Outline], expr: &Expr) -> Outline {
    let symbol = |name: &str| {
        scope
            .symbols
            .get_index_of(name)
            .map(|index| Var(index as u16))
    };
    if let Kind::Name(name) = &expr.kind {
        return match scope.definitions.get_index_of(name) {
            Some(index) => Outline {
                height: known[index].height + 1,
                ..known[index].clone()
            },
            None => Outline {
                free: symbol(name).into_iter().collect(),
                ..Outline::default()
            },
        };
    }
    let mut parts: Vec<_> = expr
        .children()
        .into_iter()
        .map(|child| outline(scope, known, child))
        .collect();
    let mut irrational = match &expr.kind {
        Kind::Power(_, exponent) => exponent
            .as_decimal()
            .is_none_or(|n| n.parse::<i32>().is_err()),
        kind => *kind == Kind::Pi,
    };
    let mut whole = Outline::default();
    if let Kind::Call(function, arguments) = &expr.kind {
        use Function::{
            Abs, Bernstein, Cases, Diff, Exists, Forall, Integrate, Limit, Max, Maximum, Min,
            Minimum, Root, Subs,
        };
        irrational = !matches!(function, Diff | Subs | Bernstein | Integrate);
        whole.calculus = *function != Subs && function.binds(1, 3);
        whole.branching = matches!(
            function,
            Abs | Min | Max | Cases | Limit | Root | Maximum | Minimum
        ) || matches!(function, Bernstein | Integrate) && parts[0].irrational;
        let body = if matches!(function, Forall | Exists) {
            arguments.len() - 1
        } else {
            0
        };
        for at in (0..arguments.len()).filter(|&at| function.binds(at, arguments.len())) {
            let bound = std::mem::take(&mut parts[at].free);
            if *function == Subs && parts[body].free.is_disjoint(&bound) {
                parts[at + 1].free.clear();
            }
            if matches!(function, Forall | Exists) {
                whole.quantified.extend(&bound);
            }
            if !matches!(function, Diff | Subs) {
                whole.swept.extend(&bound);
            }
            if *function != Diff {
                parts[body].free.retain(|var| !bound.contains(var));
            }
        }
    }
    whole.irrational = irrational;
    for part in parts {
        whole.irrational |= part.irrational;
        whole.calculus |= part.calculus;
        whole.branching |= part.branching;
        whole.height = whole.height.max(part.height);
        whole.free.extend(part.free);
        whole.quantified.extend(part.quantified);
        whole.swept.extend(part.swept);
    }
    whole.height += 1;
    whole
}
