//! Plants single slips in the true formulas of the built-in papers, and counts how many are mended.
//!
//! The slips are made here on the tree, by code that shares nothing with the search for repairs.

use std::collections::BTreeMap;

use fastrand::Rng;
use knotary_claims::{Claim, Comparison, Options, Outcome, Paper, Printed, Statement, Verdict};
use knotary_notation::{Expr, Function, Kind, Names, Role};

/// How many slips are planted in each formula. `KNOTARY_SLIPS` sets another number.
const SLIPS: usize = 2;
const KINDS: [&str; 8] = [
    "sign",
    "number",
    "exponent",
    "symbol",
    "missing factor",
    "extra factor",
    "bracket",
    "swap",
];

/// Makes a slip of this kind in `node` itself, if it can take one.
fn slip(kind: &str, node: &mut Expr, names: &[&str], random: &mut Rng) -> Option<()> {
    let mut pick = |count: usize| (count > 0).then(|| random.usize(..count));
    match (kind, &mut node.kind) {
        ("sign", Kind::Sum(terms)) => {
            let at = pick(terms.len())?;
            terms[at].0 ^= true;
        }
        ("number", Kind::Number(digits)) if !digits.contains('e') => {
            let at = pick(digits.len()).filter(|at| digits.as_bytes()[*at] != b'.')?;
            digits.replace_range(at..=at, &(1 + pick(9)?).to_string());
        }
        ("exponent", Kind::Power(_, exponent)) => {
            let old: i64 = exponent.as_decimal()?.parse().ok()?;
            **exponent = Expr::integer(old + [-1, 1][pick(2)?]);
        }
        ("symbol", Kind::Name(name)) => *name = names[pick(names.len())?].to_owned(),
        ("missing factor", Kind::Product(factors)) => drop(factors.remove(pick(factors.len())?)),
        ("extra factor", Kind::Product(factors)) => {
            let factor = pick(names.len() + 1)
                .and_then(|at| names.get(at))
                .map_or(Expr::integer(2), |name| Expr::name(*name));
            factors.insert(pick(factors.len())?, (false, factor));
        }
        // `x (a + b) + c` becomes `x (a + b + c)`, or `x (a) + b + c`.
        ("bracket", Kind::Sum(terms)) => {
            let at = pick(terms.len())?;
            let next = terms.get(at + 1).cloned().filter(|_| pick(2) == Some(0));
            let Kind::Product(factors) = &mut terms[at].1.kind else {
                return None;
            };
            let Kind::Group(group) = &mut factors.last_mut()?.1.kind else {
                return None;
            };
            let Kind::Sum(inner) = &mut group.kind else {
                return None;
            };
            match next {
                Some(next) => {
                    inner.push(next);
                    terms.remove(at + 1);
                }
                None => {
                    let last = inner.pop().filter(|_| !inner.is_empty())?;
                    terms.insert(at + 1, last);
                }
            }
        }
        ("swap", Kind::Sum(items) | Kind::Product(items)) => {
            let at = pick(items.len() - 1).filter(|at| items[*at].0 != items[at + 1].0)?;
            items.swap(at, at + 1);
            (items[at].0, items[at + 1].0) = (items[at + 1].0, items[at].0);
        }
        _ => return None,
    }
    Some(())
}

/// Node number `index`, counting each before those below it. Exponents and calculus are left out.
fn nth<'a>(expr: &'a mut Expr, index: &mut usize) -> Option<&'a mut Expr> {
    if *index == 0 {
        return Some(expr);
    }
    *index -= 1;
    match &mut expr.kind {
        Kind::Group(inner) | Kind::Power(inner, _) => nth(inner, index),
        Kind::Sum(items) | Kind::Product(items) => {
            items.iter_mut().find_map(|(_, item)| nth(item, index))
        }
        Kind::Call(function, items) if !function.binds(1, 3) => {
            items.iter_mut().find_map(|item| nth(item, index))
        }
        _ => None,
    }
}

/// The value of `expr` at an arbitrary point, where that needs no calculus and no curve.
fn value(
    paper: &Paper,
    with: &[(String, knotary_claims::Formula)],
    expr: &Expr,
    point: u64,
) -> Option<f64> {
    let parts = expr
        .children()
        .into_iter()
        .map(|child| value(paper, with, child, point))
        .collect::<Option<Vec<f64>>>()?;
    Some(match &expr.kind {
        Kind::Number(digits) => digits.parse().ok()?,
        Kind::Name(name) => {
            let find = |list: &'_ [(String, knotary_claims::Formula)]| {
                list.iter()
                    .find(|(key, _)| key == name)
                    .map(|(_, body)| body.expr.clone())
            };
            match (find(with), find(&paper.definitions)) {
                (Some(replacement), _) => value(paper, &[], &replacement, point)?,
                (_, Some(body)) => value(paper, with, &body, point)?,
                _ => Rng::with_seed(
                    name.bytes()
                        .fold(point, |seed, byte| seed.wrapping_mul(131) + u64::from(byte)),
                )
                .f64(),
            }
        }
        Kind::Group(_) => parts[0],
        Kind::Sum(terms) => terms
            .iter()
            .zip(parts)
            .map(|((minus, _), x)| if *minus { -x } else { x })
            .sum(),
        Kind::Product(factors) => factors
            .iter()
            .zip(parts)
            .map(|((divides, _), x)| if *divides { 1.0 / x } else { x })
            .product(),
        Kind::Power(..) => parts[0].powf(parts[1]),
        Kind::Call(Function::Sqrt, _) => parts[0].sqrt(),
        Kind::Call(Function::Cbrt, _) => parts[0].cbrt(),
        Kind::Call(Function::Sin, _) => parts[0].sin(),
        Kind::Call(Function::Cos, _) => parts[0].cos(),
        Kind::Call(Function::Atan, _) => parts[0].atan(),
        _ => return None,
    })
}

/// What a slip does to a formula, by evaluation in floating point.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Effect {
    Changes,
    Keeps,
    Undefined,
    Unknown,
}

fn effect(paper: &Paper, claim: &Claim, slipped: &Expr) -> Effect {
    let values = |expr: &Expr| {
        Some([
            value(paper, &claim.with, expr, 1)?,
            value(paper, &claim.with, expr, 2)?,
        ])
    };
    let Some(([a, b], [c, d])) = claim
        .printed()
        .and_then(|printed| values(&printed.expr))
        .zip(values(slipped))
    else {
        return Effect::Unknown;
    };
    let near = |x: f64, y: f64| (x - y).abs() <= 1e-11 * (x.abs() + y.abs()) + 1e-14;
    let proportional = matches!(
        claim.statement,
        Statement::Compares(_, Comparison::ProportionalTo, _)
    );
    if !(c + d).is_finite() || c.abs() > 1e14 {
        Effect::Undefined
    } else if if proportional {
        near(a * d, b * c) && !near(c, 0.0)
    } else {
        near(a, c)
    } {
        Effect::Keeps
    } else if claim.assume.is_empty() && (claim.curve.is_none() || slipped.names().len() <= 1) {
        Effect::Changes
    } else {
        // A curve or an assumption may make two symbols equal.
        Effect::Unknown
    }
}

/// The claim with a random slip in it, every other time as LaTeX.
fn planted(claim: &Claim, names: &Names, random: &mut Rng) -> Option<Claim> {
    let original = &claim.printed()?.expr;
    let mut size = 0;
    original.visit(&mut |_| size += 1);
    let used = original.names();
    let stem = |name: &str| {
        name.split(|c: char| !c.is_ascii_alphabetic())
            .next()
            .map(str::to_owned)
    };
    let like = |name: &str| used.iter().any(|other| stem(other) == stem(name));
    let symbols = names
        .iter()
        .filter(|(name, role)| *role == Role::Symbol && like(name))
        .map(|(name, _)| name);
    let pool: Vec<&str> = used.iter().copied().chain(symbols).collect();
    let (kind, tree) = (0..40).find_map(|_| {
        let kind = KINDS[random.usize(..KINDS.len())];
        (0..40).find_map(|_| {
            let mut tree = original.clone();
            slip(
                kind,
                nth(&mut tree, &mut random.usize(..size))?,
                &pool,
                random,
            )?;
            (tree != *original).then_some((kind, tree))
        })
    })?;
    let mut claim = claim.clone();
    let Statement::Compares(Printed::Formula(printed), ..) = &mut claim.statement else {
        return None;
    };
    printed.text = if random.bool() {
        tree.to_latex()
    } else {
        tree.to_string()
    };
    printed.expr = names.formula(&printed.text).unwrap().value;
    claim.says = Some(kind.to_owned());
    claim.corrections.clear();
    Some(claim)
}

/// Whether the first repair mends one slip, and a fresh check proves it.
fn is_mended(outcome: &Outcome, proofs: &mut Vec<Claim>) -> bool {
    let Some(repair) = outcome.repairs.first() else {
        return false;
    };
    let mut claim = outcome.claim.clone();
    if let Statement::Compares(printed, ..) = &mut claim.statement {
        *printed = Printed::Formula(repair.printed.clone());
    }
    proofs.push(claim);
    repair.slips == 1
}

#[test]
fn planted_slips_are_refuted_and_mended() {
    let slips = std::env::var("KNOTARY_SLIPS").map_or(SLIPS, |count| count.parse().unwrap());
    let mut random = Rng::with_seed(2014);
    let mut options = Options::default();
    options.float = false;
    let mut counts: BTreeMap<String, (usize, usize)> = BTreeMap::new();
    let mut faults = Vec::new();
    // Slips are planted in the core notation, which the released files of the papers keep to.
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/released/claims");
    for (name, _) in knotary_papers::ALL {
        let text = std::fs::read_to_string(format!("{folder}/{name}.toml")).unwrap();
        let mut paper = Paper::load(name, text.as_bytes()).unwrap();
        let mut names = Names::new();
        paper
            .symbols
            .iter()
            .for_each(|(name, _)| names.declare(name, Role::Symbol));
        paper
            .definitions
            .iter()
            .for_each(|(name, _)| names.declare(name, Role::Formula));
        let is_true_formula = |claim: &&Claim| {
            let compared = matches!(
                claim.statement,
                Statement::Compares(
                    Printed::Formula(_),
                    Comparison::Equals | Comparison::ProportionalTo,
                    _
                )
            );
            compared && claim.expect == Verdict::Proved && claim.table.is_none()
        };
        let formulas = paper
            .claims
            .iter()
            .flat_map(|claim| std::iter::once(claim).chain(&claim.corrections))
            .filter(is_true_formula);
        let (effects, claims): (Vec<Effect>, Vec<Claim>) = formulas
            .flat_map(|claim| std::iter::repeat_n(claim, slips))
            .filter_map(|claim| {
                let slipped = planted(claim, &names, &mut random)?;
                Some((effect(&paper, claim, &slipped.printed()?.expr), slipped))
            })
            .filter(|(effect, _)| *effect != Effect::Undefined)
            .unzip();
        assert!(
            claims.len() >= 10 * slips,
            "{name} has only {} slips",
            claims.len()
        );
        paper.claims = claims;
        let mut proofs = Vec::new();
        for (effect, outcome) in effects.into_iter().zip(paper.check(&options)) {
            let (claim, verdict) = (&outcome.claim, outcome.decision.verdict);
            let case = format!(
                "{name} {} ({}): {}",
                claim.id,
                claim.says.as_ref().unwrap(),
                claim.printed_text()
            );
            match (effect, verdict) {
                (Effect::Keeps | Effect::Unknown, Verdict::Proved) => {}
                (Effect::Changes | Effect::Unknown, Verdict::Refuted) => {
                    let mended = is_mended(&outcome, &mut proofs);
                    let count = counts.entry(claim.says.clone().unwrap()).or_default();
                    *count = (count.0 + usize::from(mended), count.1 + 1);
                    if !mended {
                        println!("not mended in one edit: {case}");
                    }
                }
                _ => faults.push(format!(
                    "{case}: {effect:?}, but {verdict:?}: {}",
                    outcome.decision.reason
                )),
            }
        }
        paper.claims = proofs;
        let unproved = paper
            .check(&options)
            .into_iter()
            .filter(|outcome| outcome.decision.verdict != Verdict::Proved);
        faults.extend(
            unproved.map(|outcome| format!("{name} {}: a repair is not proved", outcome.claim.id)),
        );
    }
    let (mended, refuted) = counts
        .values()
        .fold((0, 0), |sum, count| (sum.0 + count.0, sum.1 + count.1));
    println!("mended {mended} of {refuted}: {counts:?}");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert_eq!(counts.len(), KINDS.len());
    assert!(100 * mended >= 95 * refuted, "mended {mended} of {refuted}");
}
