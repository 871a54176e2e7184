//! Interval propagation: each fact narrows the ranges of its variables, until one cannot hold.

use std::collections::BTreeMap;

use knotary_algebra::{Int, Interval, Monomial, Poly, Rational, Var, budget};

use super::Case;
use crate::{Formula, Signs};

const ROUNDS: usize = 12;
/// Ends are rounded outward to this many bits.
const BITS: u32 = 40;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    Bottom,
    At(Rational),
    Top,
}

impl End {
    const ZERO: Self = Self::At(Rational::ZERO);

    fn negated(&self) -> Self {
        match self {
            Self::Bottom => Self::Top,
            Self::At(x) => Self::At(-x),
            Self::Top => Self::Bottom,
        }
    }

    /// For two ends on one side.
    fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::At(a), Self::At(b)) => Self::At(a + b),
            (Self::At(_), far) | (far, _) => far.clone(),
        }
    }

    fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::At(a), Self::At(b)) => Self::At(a * b),
            _ if *self == Self::ZERO || *other == Self::ZERO => Self::ZERO,
            _ if (*self > Self::ZERO) == (*other > Self::ZERO) => Self::Top,
            _ => Self::Bottom,
        }
    }

    /// A bound on the image under a rising function that keeps infinities.
    fn through(&self, image: impl Fn(&Rational) -> Rational) -> Self {
        match self {
            Self::At(x) => Self::At(image(x)),
            far => far.clone(),
        }
    }
}

/// The numbers from one end to another.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Range(End, End);

impl Range {
    fn of(signs: Signs) -> Self {
        let end = |side: Signs, far: End| if side.within(signs) { far } else { End::ZERO };
        Self(
            end(Signs::NEGATIVE, End::Bottom),
            end(Signs::POSITIVE, End::Top),
        )
    }

    fn number(value: &Int) -> Self {
        Self(End::At(value.clone().into()), End::At(value.clone().into()))
    }

    fn signs(&self) -> Signs {
        let (lower, upper) = (self.0.cmp(&End::ZERO), self.1.cmp(&End::ZERO));
        Signs::from(lower)
            | upper.into()
            | if lower == upper {
                Signs::NONE
            } else {
                Signs::ZERO
            }
    }

    fn negated(&self) -> Self {
        Self(self.1.negated(), self.0.negated())
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0.plus(&other.0), self.1.plus(&other.1))
    }

    fn times(&self, other: &Self) -> Self {
        budget::spend(8);
        let mut all = [
            self.0.times(&other.0),
            self.0.times(&other.1),
            self.1.times(&other.0),
            self.1.times(&other.1),
        ];
        all.sort();
        let [least, _, _, most] = all;
        Self(least, most)
    }

    fn pow(&self, exponent: u32) -> Self {
        let base = match exponent % 2 {
            0 => Self(
                End::ZERO.max(self.0.clone()).max(self.1.negated()),
                self.1.clone().max(self.0.negated()),
            ),
            _ => self.clone(),
        };
        let raised = |end: &End| end.through(|x| x.pow(exponent as i32));
        Self(raised(&base.0), raised(&base.1))
    }

    fn recip(&self) -> Option<Self> {
        let over = |end: &End| match end {
            End::At(x) => End::At(x.recip()),
            _ => End::ZERO,
        };
        self.signs()
            .is_strict()
            .then(|| Self(over(&self.1), over(&self.0)))
    }

    /// The members whose power lies in `powers`, or a few more.
    fn with_power_in(&self, powers: &Self, exponent: u32) -> Self {
        let root = |x: &Rational| {
            let near = Interval::from(x.clone()).rounded(BITS);
            // The root of 1 is worth having exactly.
            let is_plain = exponent == 1 || x.is_zero() || x.abs() == Rational::ONE;
            if is_plain {
                near
            } else {
                near.root(exponent, BITS)
                    .expect("no even root is taken of a negative number")
            }
        };
        let roots = |range: &Self| {
            Self(
                range.0.through(|x| root(x).lower().clone()),
                range.1.through(|x| root(x).upper().clone()),
            )
        };
        let allowed = if exponent % 2 == 1 {
            roots(powers)
        } else {
            let sizes = roots(&Self(
                powers.0.clone().max(End::ZERO),
                powers.1.clone().max(End::ZERO),
            ));
            match (self.0 > sizes.0.negated(), self.1 < sizes.0) {
                (true, _) => sizes,
                (_, true) => sizes.negated(),
                _ => Self(sizes.1.negated(), sizes.1),
            }
        };
        Self(self.0.clone().max(allowed.0), self.1.clone().min(allowed.1))
    }
}

struct Ranges(BTreeMap<Var, Range>);

impl Ranges {
    fn var(&self, var: Var) -> Range {
        self.0
            .get(&var)
            .cloned()
            .unwrap_or(Range(End::Bottom, End::Top))
    }

    fn term(&self, (monomial, coefficient): &(Monomial, Int), without: Option<Var>) -> Range {
        let powers = monomial.powers().filter(|power| Some(power.0) != without);
        powers.fold(Range::number(coefficient), |product, (var, k)| {
            product.times(&self.var(var).pow(k))
        })
    }

    /// The sums of the first so many terms, from none to all.
    fn sums<'a>(&self, terms: impl Iterator<Item = &'a (Monomial, Int)>) -> Vec<Range> {
        let mut sums = vec![Range::of(Signs::ZERO)];
        terms.for_each(|term| sums.push(sums[sums.len() - 1].plus(&self.term(term, None))));
        sums
    }

    fn rule_out(&self, fact: &Formula) -> bool {
        match fact {
            Formula::Leaf(leaf) => {
                let sign = |(poly, power): &(Poly, u32)| {
                    self.sums(poly.terms().iter())[poly.terms().len()]
                        .signs()
                        .pow(*power)
                };
                leaf.factors
                    .iter()
                    .map(sign)
                    .fold(Signs::POSITIVE, |a, b| a * b)
                    .within(!leaf.signs)
            }
            Formula::And(parts) => parts.iter().any(|part| self.rule_out(part)),
            Formula::Or(parts) => parts.iter().all(|part| self.rule_out(part)),
            Formula::Forall(..) | Formula::Exists(..) => false,
        }
    }

    /// Narrows each variable by what the other terms leave to its own. `None` if nothing is left.
    fn narrow(&mut self, poly: &Poly, signs: Signs) -> Option<()> {
        let terms = poly.terms();
        let (before, after) = (self.sums(terms.iter()), self.sums(terms.iter().rev()));
        for (at, term) in terms.iter().enumerate() {
            let own =
                Range::of(signs).plus(&before[at].plus(&after[terms.len() - 1 - at]).negated());
            for (var, exponent) in term.0.powers().filter(|_| own != Range::of(Signs::ANY)) {
                if let Some(reciprocal) = self.term(term, Some(var)).recip() {
                    let range = self
                        .var(var)
                        .with_power_in(&own.times(&reciprocal), exponent);
                    (range.0 <= range.1).then_some(())?;
                    self.0.insert(var, range);
                }
            }
        }
        Some(())
    }
}

/// Whether propagation shows that the facts cannot hold together.
pub(crate) fn rule_out(case: &Case) -> bool {
    let mut ranges = Ranges(
        case.vars
            .iter()
            .map(|(var, signs)| (*var, Range::of(*signs)))
            .collect(),
    );
    let facts = Formula::And(case.facts());
    for _ in 0..ROUNDS {
        let before = ranges.0.clone();
        if case
            .polys
            .iter()
            .any(|(poly, signs)| ranges.narrow(poly, *signs).is_none())
            || ranges.rule_out(&facts)
        {
            return true;
        }
        if ranges.0 == before {
            break;
        }
    }
    false
}
