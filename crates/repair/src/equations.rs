//! The sides of a refuted equation that may be at fault, and what its assumptions fix.

use knotary_engine::build::{minus, over, subs};
use knotary_engine::{Form, Question, Verdict};
use knotary_notation::{Expr, Kind, Relation};

use crate::case::descend;
use crate::reader::Reader;

/// The most equations of one claim that are looked at.
const LINKS: usize = 16;

type Path = Vec<usize>;

/// Each `=` that a relation states, as the ways down to its two sides; and what it supposes.
fn links(tree: &Expr, path: &mut Path, found: &mut Vec<[Path; 2]>, supposed: &mut Vec<Expr>) {
    let stated = match &tree.kind {
        Kind::Compare(_, rest) => {
            let equal = rest
                .iter()
                .enumerate()
                .filter(|(_, link)| link.0 == Relation::Equal);
            found.extend(
                equal.map(|(at, _)| [at, at + 1].map(|side| [path.as_slice(), &[side]].concat())),
            );
            return;
        }
        Kind::And(parts) => 0..parts.len(),
        Kind::Group(_) => 0..1,
        Kind::Implies(condition, _) => {
            supposed.push((**condition).clone());
            1..2
        }
        _ => return,
    };
    for at in stated {
        path.push(at);
        links(tree.children()[at], path, found, supposed);
        path.pop();
    }
}

/// The sides whose repair might mend the whole relation, each with a side that it must equal. The
/// later side comes first. Also the question's assumptions, with the relation's own.
pub(crate) fn suspects(
    reader: &Reader,
    question: &Question,
    tree: &Expr,
) -> (Vec<(Path, Expr)>, Vec<Expr>) {
    let (mut all, mut supposed) = (Vec::new(), Vec::new());
    links(tree, &mut Vec::new(), &mut all, &mut supposed);
    let mut assume = question.assume.clone();
    assume.extend(
        supposed
            .iter()
            .filter_map(|condition| reader.core(condition)),
    );
    let side = |path: &Path| reader.core(descend(tree, path)?);
    let fails = |[left, right]: &[Path; 2]| {
        let link = Kind::Compare(side(left)?.into(), vec![(Relation::Equal, side(right)?)]);
        let (with, assume) = (question.with.clone(), assume.clone());
        let question = Question {
            form: Form::Holds(link.into()),
            with,
            assume,
        };
        Some(reader.engine.decide(&question, false).verdict == Verdict::Refuted)
    };
    if all.len() > LINKS {
        all.clear();
    }
    let is_alone = all.len() == 1;
    let (failing, sound): (Vec<_>, Vec<_>) = all
        .iter()
        .partition(|link| is_alone || fails(link) == Some(true));
    let suspect = |[other, own]: [&Path; 2]| {
        let is_at_fault = failing.iter().all(|link| link.contains(own))
            && !sound.iter().any(|link| link.contains(own));
        Some((own.clone(), side(other).filter(|_| is_at_fault)?))
    };
    let sides = failing
        .first()
        .map(|[left, right]| [[left, right], [right, left]]);
    (
        sides.into_iter().flatten().filter_map(suspect).collect(),
        assume,
    )
}

/// `with`, and a symbol solved for from each assumed equation that is linear in one.
pub(crate) fn fixed(
    reader: &Reader,
    with: &[(String, Expr)],
    assume: &[Expr],
) -> Vec<(String, Expr)> {
    let mut with = with.to_vec();
    for relation in assume {
        let mut found = Vec::new();
        if !matches!(relation.ungrouped().kind, Kind::Implies(..)) {
            links(relation, &mut Vec::new(), &mut found, &mut Vec::new());
        }
        for link in found.iter().take(LINKS) {
            let [Some(left), Some(right)] = link.each_ref().map(|path| descend(relation, path))
            else {
                continue;
            };
            let gap = subs(minus(left.clone(), right.clone()), &with);
            let first = reader.engine.symbols_of(&subs(left.clone(), &with));
            let mut symbols = first.into_iter().chain(reader.engine.symbols_of(&gap));
            let Some(solution) = symbols.find_map(|symbol| solved(reader, &gap, symbol)) else {
                continue;
            };
            for (_, value) in &mut with {
                *value = subs(value.clone(), std::slice::from_ref(&solution));
            }
            if with.iter().all(|(symbol, _)| *symbol != solution.0) {
                with.push(solution);
            }
        }
    }
    with
}

/// The value of `symbol` at which `gap` is zero, if `gap` is linear in it.
fn solved(reader: &Reader, gap: &Expr, symbol: String) -> Option<(String, Expr)> {
    let at = |value| subs(gap.clone(), &[(symbol.clone(), value)]);
    let (start, end) = (at(Expr::integer(0)), at(Expr::integer(1)));
    let engine = reader.engine;
    let value = engine
        .rational_function(&over(start.clone(), minus(start, end)), &[])
        .ok()?;
    let value = reader.core(&reader.written(&engine.show(&value))?)?;
    let rest = engine.rational_function(&at(value.clone()), &[]).ok()?;
    rest.is_zero().then_some((symbol, value))
}
