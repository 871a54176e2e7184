//! Variables and products of their powers.

use smallvec::SmallVec;

use crate::budget;

/// A variable, known by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub u16);

/// A product of powers of variables, ordered lexicographically with `Var(0)` weighing most.
///
/// Each power is one word: the complement of the variable above the exponent, which is not 0. The
/// words fall, so comparing the slices compares the monomials.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial(SmallVec<[u32; 9]>);

impl Clone for Monomial {
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

const EXPONENT: u32 = 0xFFFF;

fn key(var: Var) -> u32 {
    u32::from(!var.0)
}

impl Monomial {
    /// One variable to a power.
    pub fn power(var: Var, exponent: u32) -> Self {
        budget::check_degree(exponent.into());
        Self(
            (exponent > 0)
                .then(|| key(var) << 16 | exponent)
                .into_iter()
                .collect(),
        )
    }

    /// Whether this is the empty product.
    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    /// The variables, rising, with their exponents.
    pub fn powers(&self) -> impl Iterator<Item = (Var, u32)> + '_ {
        self.0
            .iter()
            .map(|word| (Var(!((word >> 16) as u16)), word & EXPONENT))
    }

    /// The exponent of a variable.
    pub fn degree(&self, var: Var) -> u32 {
        self.0
            .iter()
            .find(|word| *word >> 16 == key(var))
            .map_or(0, |word| word & EXPONENT)
    }

    /// The powers of those variables that `keep` accepts.
    pub(crate) fn filter(&self, keep: impl Fn(Var) -> bool) -> Self {
        let mut kept = self.clone();
        kept.0.retain(|word| keep(Var(!((*word >> 16) as u16))));
        kept
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Self {
        let (a, b) = (&self.0[..], &other.0[..]);
        let mut product = SmallVec::new();
        let (mut i, mut j) = (0, 0);
        while i < a.len() && j < b.len() {
            if a[i] >> 16 == b[j] >> 16 {
                let word = a[i] + (b[j] & EXPONENT);
                budget::check_degree((word & EXPONENT).into());
                product.push(word);
                (i, j) = (i + 1, j + 1);
            } else if a[i] > b[j] {
                product.push(a[i]);
                i += 1;
            } else {
                product.push(b[j]);
                j += 1;
            }
        }
        a[i..]
            .iter()
            .chain(&b[j..])
            .for_each(|word| product.push(*word));
        Self(product)
    }

    /// The quotient, if `other` divides this.
    pub(crate) fn over(&self, other: &Self) -> Option<Self> {
        let mut divisor = other.0.iter().peekable();
        let mut quotient = SmallVec::new();
        for &word in &self.0 {
            match divisor.next_if(|d| *d >> 16 == word >> 16) {
                None => quotient.push(word),
                Some(&d) if d < word => quotient.push(word - (d & EXPONENT)),
                Some(&d) if d == word => {}
                Some(_) => return None,
            }
        }
        divisor.peek().is_none().then_some(Self(quotient))
    }

    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let shared = |a: &u32| {
            other
                .0
                .iter()
                .find(|b| *b >> 16 == a >> 16)
                .map(|b| *a.min(b))
        };
        Self(self.0.iter().filter_map(shared).collect())
    }
}
