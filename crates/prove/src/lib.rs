//! Decides statements about real polynomials, with a certificate or a counterexample.
//!
//! Every question is put as: can this [`Formula`] be true? A theorem is proved by showing that its
//! assumptions and the negation of its conclusion cannot. The search may use any heuristic, since
//! nothing it finds counts until the checker has replayed the [`Certificate`] or evaluated the
//! example.
//!
//! ```
//! use knotary_algebra::{Poly, Var};
//! use knotary_prove::{Answer, Formula, Signs, decide};
//!
//! let (x, y) = (Poly::var(Var(0)), Poly::var(Var(1)));
//! let below = |k| Formula::sign(&(&x * &x + &y * &y - Poly::from(k) * &x * &y), Signs::NEGATIVE);
//! assert!(matches!(decide(&below(2)), Answer::Impossible(_)));
//! assert!(matches!(decide(&below(3)), Answer::Example(_)));
//! ```
//!
//! Run it inside [`knotary_algebra::budget::run`]: the search takes as many steps as it is given.

mod analysis;
mod checker;
mod eliminate;
mod explain;
mod logic;
mod lower;
mod narrate;
mod search;
mod signs;

use knotary_algebra::{Algebraic, Coordinate, Point, Var, budget};

pub use analysis::{Analysis, Argument, analyse, is_analytic};
pub use checker::Certificate;
pub use checker::analytic::without_angle;
pub use eliminate::{Region, eliminate, landmarks};
pub use logic::{Condition, Formula, Logic, Negate};
pub use lower::{Comparison, lower, lower_keeping_roots};
pub use search::shrink;
pub use signs::Signs;

/// Values for the free variables of a formula.
pub type Example = Vec<(Var, Algebraic)>;

/// Whether a formula can be true.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Answer {
    /// It cannot, and the checker has accepted this certificate.
    Impossible(Certificate),
    /// It is true at these values.
    Example(Example),
    /// The search has used up its steps.
    Unknown,
}

/// Decides whether a formula can be true.
pub fn decide(formula: &Formula) -> Answer {
    // The checker repeats part of the search's work, and must not find the budget spent.
    let steps = budget::left().saturating_mul(2);
    let checked = |check: &dyn Fn() -> bool| budget::run_apart(steps, check) == Ok(true);
    match search::search(formula) {
        search::Found::Proof(proof) if checked(&|| proof.refutes(formula)) => {
            Answer::Impossible(proof)
        }
        search::Found::Example(point) => {
            let values = formula
                .free_vars()
                .into_iter()
                .map(|var| Some((var, point.algebraic(var)?)));
            let values: Option<Example> = values.collect();
            let holds =
                |values: &Example| checked(&|| checker::holds_at(formula, &to_point(values)));
            values
                .filter(holds)
                .map_or(Answer::Unknown, Answer::Example)
        }
        _ => Answer::Unknown,
    }
}

fn to_point(values: &[(Var, Algebraic)]) -> Point {
    let mut point = Point::default();
    for (var, value) in values {
        point.push(*var, Coordinate::from_algebraic(value, *var));
    }
    point
}

/// An end of an interval, and whether it belongs to it. `None` is infinite.
pub type End = Option<(Algebraic, bool)>;

/// The values at which a formula with no free variable but `var` is true, as maximal intervals.
pub fn solution_set(formula: &Formula, var: Var) -> Option<Vec<(End, End)>> {
    let number = |value: &Coordinate| {
        let mut point = Point::default();
        point.push(var, value.clone());
        point.algebraic(var)
    };
    let mut intervals: Vec<(End, End)> = Vec::new();
    let mut joined = false;
    for (cell, holds) in checker::line(formula, var, &Point::default()) {
        if holds {
            let [lower, upper] = [&cell.lower, &cell.upper].map(|end| match end {
                Some(value) => number(value).map(|value| Some((value, cell.is_point))),
                None => Some(None),
            });
            match intervals.last_mut().filter(|_| joined) {
                Some(last) => last.1 = upper?,
                None => intervals.push((lower?, upper?)),
            }
        }
        joined = holds;
    }
    Some(intervals)
}
