//! Statements about closed forms with `exp`, `log`, `sin`, `cos` and `atan` in them.

use knotary_algebra::{Forms, RatFunc, Var, budget};

use crate::checker::analytic::{Facts, Proof};
use crate::search::analytic;
use crate::{Comparison, Logic};

/// A proof that a statement about closed forms is true nowhere.
#[derive(Clone, Debug)]
pub struct Argument {
    pub(crate) facts: Box<Facts>,
    pub(crate) proof: Box<Proof>,
}

impl Argument {
    /// The number of steps, with each piece of a cover and each step of a certificate counted.
    pub fn steps(&self) -> usize {
        self.proof.steps()
    }
}

/// Whether a statement about closed forms can be true.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Analysis {
    /// It cannot, and the checker has accepted this argument.
    Impossible(Argument),
    /// It is true where its symbols are these constants. A symbol that is missing may be anything.
    Example(Vec<(Var, RatFunc)>),
    /// The search has found neither.
    Unknown,
}

/// Whether an elementary function of a symbol stands in a statement. [`lower`](crate::lower) keeps
/// only bounds of those, and [`analyse`] knows their laws.
pub fn is_analytic(forms: &Forms, statement: &Logic<Comparison>) -> bool {
    analytic::is_analytic(forms, statement)
}

/// Decides whether a statement can be true. A comparison is false where its form has no value.
///
/// ```
/// use knotary_algebra::{Atom, Forms, RatFunc, Var, budget};
/// use knotary_prove::{Analysis, Comparison, Logic, Signs, analyse};
///
/// let (mut forms, t) = (Forms::new(1), RatFunc::var(Var(0)));
/// let excess = forms.apply(Atom::Sin(t.clone())).unwrap() - &t;
/// let positive = |value| Logic::Leaf(Comparison { value, signs: Signs::POSITIVE });
/// let statement = Logic::and([positive(t), positive(excess)]);
/// let found = budget::run(10_000_000, || analyse(&mut forms, &statement));
/// assert!(matches!(found, Ok(Analysis::Impossible(_))));
/// ```
pub fn analyse(forms: &mut Forms, statement: &Logic<Comparison>) -> Analysis {
    // The checker repeats part of the search's work, and must not find the budget spent.
    let steps = budget::left().saturating_mul(2);
    let facts = Facts::of(forms, [statement.clone()]);
    match analytic::search(forms, &facts, 0) {
        Ok(proof) if budget::run_apart(steps, || proof.closes(forms, &facts)) == Ok(true) => {
            Analysis::Impossible(Argument {
                facts: facts.into(),
                proof: proof.into(),
            })
        }
        Err(Some(values)) => Analysis::Example(values.into_iter().collect()),
        _ => Analysis::Unknown,
    }
}
