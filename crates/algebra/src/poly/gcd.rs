//! Greatest common divisors.

use super::modular::gcd_degree_bound;
use super::{Monomial, Poly, Var, subresultants};
use crate::Int;

impl Poly {
    /// The greatest common divisor, with a positive leading coefficient.
    pub fn gcd(&self, other: &Self) -> Self {
        let ((c, a), (d, b)) = (self.split_content(), other.split_content());
        let content = c.gcd(&d);
        if a.is_zero() || b.is_zero() {
            return (a + b).scale(&content);
        }
        let ((m, a), (n, b)) = (a.split_monomial(), b.split_monomial());
        primitive_gcd(&a, &b).times_term(&m.gcd(&n), &content)
    }

    /// The gcd of the coefficients of the powers of `var`.
    pub(crate) fn content_in(&self, var: Var) -> Self {
        gcd_of_all(self.coefficients(var))
    }

    /// The gcd with a result of [`factor`](Self::factor).
    ///
    /// Each divisor of such a factor holds all of its variables, so one image rules them all out.
    pub(crate) fn gcd_with_factor(&self, factor: &Self) -> Self {
        let Some((var, _)) = factor.terms()[0].0.powers().next() else {
            return 1.into();
        };
        if self.is_constant() || gcd_degree_bound(self, factor, var) == 0 {
            return 1.into();
        }
        self.gcd(factor)
    }
}

fn gcd_of_all(mut polys: Vec<Poly>) -> Poly {
    polys.retain(|p| !p.is_zero());
    polys.sort_by_key(|p| p.terms().len());
    let mut common = Poly::from(0);
    for poly in &polys {
        if common.is_one() {
            break;
        }
        common = common.gcd(poly);
    }
    common
}

/// For primitive polynomials with no monomial factor.
fn primitive_gcd(a: &Poly, b: &Poly) -> Poly {
    if a.is_constant() || b.is_constant() {
        return 1.into();
    }
    if a == b {
        return a.clone();
    }
    let (in_a, in_b) = (a.vars(), b.vars());
    let shared = in_a.iter().filter(|var| in_b.contains(var));
    let bounds: Vec<_> = shared
        .map(|&var| (var, gcd_degree_bound(a, b, var)))
        .filter(|p| p.1 > 0)
        .collect();
    let Some(&(var, _)) = bounds.first() else {
        return 1.into();
    };
    for (small, large, vars) in [(a, b, &in_a), (b, a, &in_b)] {
        let full = bounds.len() == vars.len() && bounds.iter().all(|&(v, n)| small.degree(v) == n);
        if full && large.divide(small).is_some() {
            return small.clone();
        }
    }
    if bounds.len() < in_a.len().max(in_b.len()) {
        // The gcd is free of the other variables, so it divides each of their coefficients.
        let absent = |v: Var| bounds.iter().all(|bound| bound.0 != v);
        let parts = a.collect(absent).into_iter().chain(b.collect(absent));
        return gcd_of_all(parts.map(|part| part.1).collect());
    }
    heuristic_gcd(a, b, var).unwrap_or_else(|| subresultant_gcd(a, b, var))
}

/// Char, Geddes and Gonnet's method: read the gcd off its value at one large integer.
///
/// With that integer above twice the smaller height, a candidate that divides both is the gcd.
fn heuristic_gcd(a: &Poly, b: &Poly, var: Var) -> Option<Poly> {
    let height = |p: &Poly| p.terms().iter().map(|term| term.1.abs()).max();
    let mut base = height(a).min(height(b))?.shl(1) + Int::from(29);
    for _ in 0..4 {
        let at = base.clone().into();
        let mut terms = Vec::new();
        for (monomial, value) in a.at(var, &at).gcd(&b.at(var, &at)).terms() {
            let (mut rest, mut power) = (value.clone(), 0);
            while !rest.is_zero() {
                let next = (rest.shl(1) + &base).div_floor(&base.shl(1));
                terms.push((
                    monomial.times(&Monomial::power(var, power)),
                    rest - &next * &base,
                ));
                (rest, power) = (next, power + 1);
            }
        }
        let candidate = Poly::from_terms(terms).primitive();
        if a.divide(&candidate).is_some() && b.divide(&candidate).is_some() {
            return Some(candidate);
        }
        base = &base * Int::from(73_794) * base.root(4) / Int::from(27_011);
    }
    None
}

fn subresultant_gcd(a: &Poly, b: &Poly, var: Var) -> Poly {
    let chain = subresultants(a.coefficients(var), b.coefficients(var));
    let last = Poly::from_coefficients(var, chain.last().expect("the chain holds an input"));
    let primitive = last
        .divide(&last.content_in(var))
        .expect("the content divides");
    (primitive * a.content_in(var).gcd(&b.content_in(var))).primitive()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fallback_agrees_with_the_heuristic() {
        let [x, y, z] = [0, 1, 2].map(|k| Poly::var(Var(k)));
        let common = (&x * &y + &z * &z + Poly::from(3)) * (&y + &z);
        let (a, b) = (
            &common * (x.pow(3) - &y),
            &common * (&x * &z + Poly::from(7)),
        );
        assert_eq!(subresultant_gcd(&a, &b, Var(0)), common);
        assert_eq!(heuristic_gcd(&a, &b, Var(0)), Some(common));
    }
}
