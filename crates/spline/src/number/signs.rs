//! Where a polynomial in one variable is positive and where negative.

use std::cmp::Ordering;

use knotary_algebra::{Algebraic, Rational, UPoly};

/// An open interval free of roots. A missing end is infinite.
pub(crate) struct Gap {
    pub from: Option<Algebraic>,
    pub to: Option<Algebraic>,
    /// A simple number inside.
    pub sample: Rational,
    pub sign: Ordering,
}

/// The distinct roots strictly between two ends, rising.
pub(crate) fn roots_within(
    poly: &UPoly,
    from: Option<&Rational>,
    to: Option<&Rational>,
) -> Vec<Algebraic> {
    let [from, to] = [from, to].map(|end| end.cloned().map(Algebraic::from));
    let mut roots = poly.real_roots();
    roots.retain(|root| {
        from.as_ref().is_none_or(|a| a < root) && to.as_ref().is_none_or(|b| root < b)
    });
    roots
}

/// The intervals into which the roots cut the open interval between two ends, from left to right.
pub(crate) fn gaps(poly: &UPoly, from: Option<&Rational>, to: Option<&Rational>) -> Vec<Gap> {
    let mut cuts = vec![from.cloned().map(Algebraic::from)];
    cuts.extend(roots_within(poly, from, to).into_iter().map(Some));
    cuts.push(to.cloned().map(Algebraic::from));
    let gap = |ends: &[Option<Algebraic>]| {
        let sample = between(ends[0].as_ref(), ends[1].as_ref());
        Gap {
            from: ends[0].clone(),
            to: ends[1].clone(),
            sign: poly.sign_at(&sample),
            sample,
        }
    };
    cuts.windows(2).map(gap).collect()
}

/// A simple rational strictly between `from` and `to`, which must be greater.
pub(crate) fn between(from: Option<&Algebraic>, to: Option<&Algebraic>) -> Rational {
    let mut bits = 16;
    loop {
        let lower = from.map(|end| end.enclose(bits).upper().clone());
        let upper = to.map(|end| end.enclose(bits).lower().clone());
        if lower.is_none() || upper.is_none() || lower < upper {
            return Rational::simplest_between(lower.as_ref(), upper.as_ref());
        }
        bits *= 2;
    }
}
