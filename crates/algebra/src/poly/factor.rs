//! Splits polynomials into factors, as far as that is cheap.

use std::cell::RefCell;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::{Poly, Var};
use crate::{Int, UPoly, budget};

/// Rational roots are split off up to this degree; past it, finding them costs more than it shows.
const ROOT_SEARCH_DEGREE: u32 = 12;

/// The lengths of the polynomials whose factors are kept, and how many are.
const KEPT_TERMS: RangeInclusive<usize> = 3..=400;
const KEPT: usize = 512;

type Factors = Vec<(Poly, u32)>;

thread_local! {
    /// The claims of a paper factor the same polynomials again and again. Each is kept with the steps
    /// that it took, which are charged again, so that no verdict depends on what came before.
    static KNOWN: RefCell<FxHashMap<Poly, (Factors, u64)>> = RefCell::default();
}

impl Poly {
    /// An integer and powers whose product is this.
    ///
    /// The factors are square-free, coprime and primitive in each of their variables, with a positive
    /// leading coefficient, and the shortest comes first. Small rational roots are split off, but a
    /// factor need not be irreducible.
    pub fn factor(&self) -> (Int, Vec<(Self, u32)>) {
        let (content, primitive) = self.split_content();
        let (monomial, rest) = primitive.split_monomial();
        let mut factors: Vec<_> = monomial.powers().map(|(v, k)| (Self::var(v), k)).collect();
        factors.extend(kept_split(rest));
        factors.sort_by(|a, b| {
            a.0.terms()
                .len()
                .cmp(&b.0.terms().len())
                .then(b.0.cmp(&a.0))
        });
        (content, factors)
    }

    /// The product of powers.
    pub fn product(factors: &[(Self, u32)]) -> Self {
        factors.iter().fold(1.into(), |product, (factor, power)| {
            product * factor.pow(*power)
        })
    }
}

fn kept_split(poly: Poly) -> Factors {
    let (mut factors, before) = (Vec::new(), budget::left());
    if !KEPT_TERMS.contains(&poly.terms().len()) {
        split(poly, &mut factors);
        return factors;
    }
    if let Some((factors, steps)) = KNOWN.with_borrow(|known| known.get(&poly).cloned()) {
        budget::spend(steps);
        return factors;
    }
    split(poly.clone(), &mut factors);
    // Outside a budget nothing is counted, and so nothing can be kept.
    if let steps @ 1.. = before - budget::left() {
        KNOWN.with_borrow_mut(|known| {
            if known.len() == KEPT {
                known.clear();
            }
            known.insert(poly, (factors.clone(), steps));
        });
    }
    factors
}

fn over(a: &Poly, b: &Poly) -> Poly {
    a.divide(b).expect("a known divisor")
}

/// Whether some power of `var` has a single term for its coefficient. Then only a monomial can
/// divide all the coefficients.
fn has_lone_term(poly: &Poly, var: Var) -> bool {
    let mut counts = vec![0_u32; poly.degree(var) as usize + 1];
    for (monomial, _) in poly.terms() {
        counts[monomial.degree(var) as usize] += 1;
    }
    counts.contains(&1)
}

/// For a primitive polynomial with no monomial factor.
fn split(poly: Poly, factors: &mut Vec<(Poly, u32)>) {
    if poly.is_constant() {
        return;
    }
    let vars = poly.vars();
    for &var in vars.iter().filter(|&&var| !has_lone_term(&poly, var)) {
        let content = poly.content_in(var);
        if !content.is_constant() {
            split(over(&poly, &content), factors);
            return split(content, factors);
        }
    }
    // Every factor now holds every variable, so any one variable shows the repeated ones.
    let var = *vars
        .iter()
        .min_by_key(|&&var| poly.degree(var))
        .expect("not a constant");
    if poly.degree(var) == 1 {
        return factors.push((poly, 1));
    }
    let mut repeated = poly.derivative(var).gcd_with_factor(&poly);
    let mut distinct = over(&poly, &repeated);
    for power in 1.. {
        let higher = distinct.gcd(&repeated);
        let exact = over(&distinct, &higher);
        if !exact.is_constant() {
            factors.extend(
                split_square_free(exact, var)
                    .into_iter()
                    .map(|f| (f, power)),
            );
        }
        if higher.is_constant() {
            break;
        }
        (repeated, distinct) = (over(&repeated, &higher), higher);
    }
}

fn split_square_free(poly: Poly, var: Var) -> Vec<Poly> {
    let degree = poly.degree(var);
    if degree == 1 || degree > ROOT_SEARCH_DEGREE {
        return vec![poly];
    }
    let mut factors = match UPoly::from_poly(&poly, var) {
        Some(univariate) => {
            let linear = |root| UPoly::vanishing_at(root).to_poly(var);
            univariate.rational_roots().iter().map(linear).collect()
        }
        None if degree == 2 => Vec::from_iter(quadratic_factor(&poly, var)),
        None => Vec::new(),
    };
    let rest = factors
        .iter()
        .fold(poly, |rest, factor| over(&rest, factor));
    factors.extend((!rest.is_constant()).then_some(rest));
    factors
}

/// One factor of a quadratic whose discriminant is a square.
fn quadratic_factor(poly: &Poly, var: Var) -> Option<Poly> {
    let is_square = |n: &Int| n.root(2).pow(2) == *n;
    let [c, b, a] = <[Poly; 3]>::try_from(poly.coefficients(var)).ok()?;
    let at = |p: &Poly| {
        p.evaluate(&|v| (i64::from(v.0 % 97) * 7 + 11).into())
            .floor()
    };
    if !is_square(&(at(&b).pow(2) - (at(&a) * at(&c)).shl(2))) {
        return None;
    }
    let (content, factors) = (&b * &b - (a * c).scale(&4.into())).factor();
    if !is_square(&content) || factors.iter().any(|f| f.1 % 2 == 1) {
        return None;
    }
    let halves: Vec<_> = factors.into_iter().map(|(f, k)| (f, k / 2)).collect();
    let linear = poly.derivative(var) + Poly::product(&halves).scale(&content.root(2));
    Some(over(&linear, &linear.content_in(var)).primitive())
}
