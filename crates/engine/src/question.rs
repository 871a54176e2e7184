//! What the engine is asked, and what it answers.

use indexmap::IndexMap;
use knotary_notation::{Expr, Glossary};
use knotary_prove::Signs;

/// The names of one claim file, in canonical spelling.
///
/// The loader guarantees that every name used is declared and that no definitions form a cycle.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// Symbol number `k` is the variable `Var(k)` of every polynomial that the engine returns.
    pub symbols: IndexMap<String, Range>,
    /// Each is a formula or a relation.
    pub definitions: IndexMap<String, Expr>,
}

impl Scope {
    /// Adds the names that reading has brought about. A symbol has the range of its key.
    pub fn adopt(&mut self, glossary: &Glossary) {
        for (name, key) in glossary.symbols() {
            if !self.symbols.contains_key(name) {
                let range = key.and_then(|key| self.symbols.get(key)).cloned();
                self.symbols
                    .insert(name.to_owned(), range.unwrap_or_default());
            }
        }
        for (name, expr) in glossary.definitions() {
            if !self.definitions.contains_key(name) {
                self.definitions.insert(name.to_owned(), expr.clone());
            }
        }
    }
}

/// An interval. A missing end is infinite. The ends of a symbol's range hold no symbols.
#[derive(Clone, Debug, Default)]
pub struct Range {
    pub lower: Option<End>,
    pub upper: Option<End>,
}

impl Range {
    /// Each finite end, with the signs that a member less that end may have.
    pub(crate) fn sides(&self) -> impl Iterator<Item = (&Expr, Signs)> {
        let sides = [
            (&self.lower, Signs::POSITIVE),
            (&self.upper, Signs::NEGATIVE),
        ];
        sides.into_iter().filter_map(|(end, side)| {
            let end = end.as_ref()?;
            Some((
                &end.value,
                if end.closed { side | Signs::ZERO } else { side },
            ))
        })
    }
}

/// A finite end of an interval.
#[derive(Clone, Debug)]
pub struct End {
    pub value: Expr,
    pub closed: bool,
}

/// One thing to decide.
#[derive(Clone, Debug)]
pub struct Question {
    pub form: Form,
    /// Symbols to replace, all at once.
    pub with: Vec<(String, Expr)>,
    /// Relations that restrict the symbols. Every form takes them.
    pub assume: Vec<Expr>,
}

/// The forms of claim.
#[derive(Clone, Debug)]
pub enum Form {
    /// Both are the same function.
    Equals { printed: Expr, derived: Expr },
    /// Their ratio is a non-zero constant.
    Proportional { printed: Expr, derived: Expr },
    /// `printed` is a signed decimal: the constant `derived`, rounded or cut off.
    Approximates { printed: Expr, derived: Expr },
    /// The relation is true throughout. It may hold `forall`, `exists`, `implies` and `iff`.
    Holds(Expr),
    /// The values that `of` takes are exactly those of `printed`.
    Range { printed: Range, of: Expr },
}

impl Form {
    /// Its formulas and relations, but for the ends of a range.
    pub fn formulas(&self) -> Vec<&Expr> {
        match self {
            Self::Equals { printed, derived }
            | Self::Proportional { printed, derived }
            | Self::Approximates { printed, derived } => vec![printed, derived],
            Self::Holds(only) | Self::Range { of: only, .. } => vec![only],
        }
    }

    pub(crate) fn formulas_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Equals { printed, derived }
            | Self::Proportional { printed, derived }
            | Self::Approximates { printed, derived } => vec![printed, derived],
            Self::Holds(only) | Self::Range { of: only, .. } => vec![only],
        }
    }
}

/// What knotary says of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// True, by an exact argument.
    Proved,
    /// False, with an exact witness.
    Refuted,
    /// Neither was shown.
    Undecided,
}

/// A verdict and what it rests on. Formulas and exact values are text that the parser reads back.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// The verdict.
    pub verdict: Verdict,
    /// Why, in a sentence without a full stop.
    pub reason: String,
    /// The derived side, factored; for a range, the true range.
    pub derived: Option<String>,
    /// The derived side through the definitions that the printed side uses, if that is shorter.
    pub abbreviated: Option<String>,
    /// The derived side as a decimal, where it is a constant.
    pub decimal: Option<String>,
    /// For a refuted claim, the symbols' values at which it fails. Empty if it has no free symbols.
    pub counterexample: Vec<(String, String)>,
    /// What the claim's parts come to at the counterexample: a label, and a value that is
    /// exact or, where that would be long, a decimal after `≈`.
    pub values: Vec<(String, String)>,
    /// For a proved claim, the points of its ranges that are no part of it, since its truth there hangs
    /// on a term without a value: a relation for each kind, such as `f1 - f0 = 0`.
    pub left_out: Vec<String>,
    /// The derivation and argument, a line a step, indented by spaces. Only when explaining.
    pub argument: Vec<String>,
}

impl Decision {
    #[doc(hidden)]
    pub fn new(verdict: Verdict, reason: impl Into<String>) -> Self {
        Self {
            verdict,
            reason: reason.into(),
            derived: None,
            abbreviated: None,
            decimal: None,
            counterexample: Vec::new(),
            values: Vec::new(),
            left_out: Vec::new(),
            argument: Vec::new(),
        }
    }
}

/// A formula or a relation of a claim file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Formula {
    /// As written.
    pub text: String,
    /// As read. Its spans point into `text`.
    pub expr: Expr,
}

impl Formula {
    #[doc(hidden)]
    pub fn new(text: impl Into<String>, expr: Expr) -> Self {
        Self {
            text: text.into(),
            expr,
        }
    }
}
