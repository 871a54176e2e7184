//! Pseudo-division and subresultants, on lists of coefficients with the lowest power first.

use super::{Poly, Var};

impl Poly {
    /// The resultant in `var`, up to sign. Both polynomials must hold `var`.
    pub fn resultant(&self, other: &Self, var: Var) -> Self {
        let chain = subresultants(self.coefficients(var), other.coefficients(var));
        match chain.last().map(Vec::as_slice) {
            Some([resultant]) => resultant.clone(),
            _ => 0.into(),
        }
    }
}

/// The quotient and remainder of `lead(b)^(deg a - deg b + 1) a` by `b`, which is not zero.
pub(crate) fn pseudo_divide(a: &[Poly], b: &[Poly]) -> (Vec<Poly>, Vec<Poly>) {
    let (lead, tail) = b.split_last().expect("a divisor that is not zero");
    let (mut quotient, mut rest): (Vec<Poly>, _) = (Vec::new(), a.to_vec());
    while rest.len() >= b.len() {
        let top = rest.pop().expect("no shorter than the divisor");
        let shift = rest.len() - tail.len();
        for coefficient in rest.iter_mut().chain(&mut quotient) {
            *coefficient = &*coefficient * lead;
        }
        for (slot, coefficient) in rest[shift..].iter_mut().zip(tail) {
            *slot = &*slot - &top * coefficient;
        }
        quotient.push(top);
    }
    quotient.reverse();
    while rest.pop_if(|c| c.is_zero()).is_some() {}
    (quotient, rest)
}

/// The input of lower degree, then the regular subresultants, falling in degree and up to sign.
///
/// Wherever neither input loses degree, their gcd is the last member that keeps its own.
pub(crate) fn subresultants(p: Vec<Poly>, q: Vec<Poly>) -> Vec<Vec<Poly>> {
    let (p, q) = if p.len() < q.len() { (q, p) } else { (p, q) };
    let lead = |list: &[Poly]| list[list.len() - 1].clone();
    let over = |c: Poly, d: &Poly| c.divide(d).expect("subresultants divide exactly");
    let mut principal = lead(&q).pow((p.len() - q.len()) as u32);
    let mut b = pseudo_divide(&p, &q).1;
    let mut chain = vec![q];
    while !b.is_empty() {
        let a = &chain[chain.len() - 1];
        let gap = (a.len() - b.len()) as u32;
        let (up, down) = (lead(&b).pow(gap - 1), principal.pow(gap - 1));
        let regular: Vec<_> = b.iter().map(|c| over(c * &up, &down)).collect();
        b = if b.len() == 1 {
            Vec::new()
        } else {
            let divisor = down * principal * lead(a);
            pseudo_divide(a, &b)
                .1
                .into_iter()
                .map(|c| over(c, &divisor))
                .collect()
        };
        principal = lead(&regular);
        chain.push(regular);
    }
    chain
}
