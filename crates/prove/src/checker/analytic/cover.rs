//! Covers of a box by pieces on which Taylor's theorem gives the signs of the facts.

use std::collections::{BTreeMap, HashMap};

use knotary_algebra::{Forms, Interval, Poly, RatFunc, Rational, Taylor, Var, budget};

use super::Facts;
use crate::{Logic, Signs};

/// The order of the remainder, for a function of one symbol.
const ORDER: usize = 10;
/// The highest order of a zero that is divided out.
const HIGHEST_ZERO: usize = 24;

pub(crate) type Cell = BTreeMap<Var, Interval>;

#[derive(Clone, Debug)]
pub(crate) enum Cover {
    /// Enclosures show that the facts fail throughout the piece.
    Out,
    /// They fail at this constant and on both sides of it, once the zeros there are divided out.
    Touch(RatFunc),
    /// The piece is cut in two at this value of a symbol.
    Cut(Var, Rational, Box<[Cover; 2]>),
}

impl Cover {
    pub fn pieces(&self) -> usize {
        match self {
            Self::Cut(_, _, halves) => halves.iter().map(Self::pieces).sum(),
            _ => 1,
        }
    }
}

/// A product of powers of listed polynomials has one of some signs. Only the first may be zero.
type Test = (Vec<(usize, u32)>, Signs);

/// The facts, ready to be judged on many pieces.
pub(crate) struct Scan {
    polys: Vec<Poly>,
    test: Logic<Test>,
    /// The order of a polynomial's zero at a constant.
    zeros: HashMap<(usize, RatFunc), usize>,
}

fn signs(values: &Interval) -> Signs {
    let (lower, upper) = (values.lower().sign(), values.upper().sign());
    let middle = if lower == upper {
        lower.into()
    } else {
        Signs::ZERO
    };
    Signs::from(lower) | upper.into() | middle
}

/// The bits for values at a point, and for ranges over a piece. Narrow pieces call for more, and
/// products of 30 bits fit a word.
fn bits(cell: &Cell) -> (u32, u32) {
    let fineness = |range: &Interval| match range.width() {
        width if width.is_zero() => 32,
        width => (range.abs().upper().clone().max(Rational::ONE) / width)
            .floor()
            .bits(),
    };
    let fineness = cell.values().map(fineness).max().unwrap_or(0).min(200) as u32;
    let fine = 96 + 2 * fineness;
    (fine, if fineness < 16 { 30 } else { fine })
}

/// The values of a polynomial in `step`, each power enclosed on its own.
fn sum(coefficients: &[Interval], step: &Interval, bits: u32) -> Interval {
    let terms = coefficients
        .iter()
        .zip(0..)
        .map(|(c, k)| c * step.pow(k).rounded(bits));
    terms.fold(Rational::ZERO.into(), |sum: Interval, term| {
        (sum + term).rounded(bits)
    })
}

impl Scan {
    /// With a box that holds each value that the facts allow the symbols that they bound.
    pub fn new(forms: &Forms, facts: &Facts) -> Option<(Self, Cell)> {
        let mut cell = Cell::new();
        for (symbol, ends) in facts.bounds(forms) {
            if let [Some(lower), Some(upper)] = ends {
                let (lower, upper) = (
                    forms.enclose(&lower, 64)?.rounded(24),
                    forms.enclose(&upper, 64)?.rounded(24),
                );
                cell.insert(
                    symbol,
                    Interval::new(lower.lower().clone(), upper.upper().clone()),
                );
            }
        }
        let mut polys: Vec<Poly> = Vec::new();
        let mut place = |poly: &Poly| {
            polys
                .iter()
                .position(|known| known == poly)
                .unwrap_or_else(|| {
                    polys.push(poly.clone());
                    polys.len() - 1
                })
        };
        let open = facts
            .list
            .iter()
            .filter(|fact| fact.bound_vars().is_empty());
        let test = Logic::and(open.cloned()).map(&mut |leaf| {
            let mut factors = vec![(place(leaf.value.numerator()), 1)];
            factors.extend(leaf.value.denominator().iter().map(|f| (place(&f.0), f.1)));
            Logic::Leaf((factors, leaf.signs * leaf.value.scale().sign().into()))
        });
        Some((
            Self {
                polys,
                test,
                zeros: HashMap::new(),
            },
            cell,
        ))
    }

    pub fn is_covered(&mut self, forms: &mut Forms, cell: &Cell, cover: &Cover) -> bool {
        match cover {
            Cover::Out => self.truth(forms, cell) == Some(false),
            Cover::Touch(at) => self.around(forms, cell, at) == Some([Some(false); 3]),
            Cover::Cut(symbol, at, covers) => {
                Self::halves(cell, *symbol, at).is_some_and(|halves| {
                    halves
                        .iter()
                        .zip(covers.iter())
                        .all(|(half, cover)| self.is_covered(forms, half, cover))
                })
            }
        }
    }

    pub fn halves(cell: &Cell, symbol: Var, at: &Rational) -> Option<[Cell; 2]> {
        let range = cell.get(&symbol)?;
        Some([range.lower(), range.upper()].map(|end| {
            let mut half = cell.clone();
            half.insert(symbol, Interval::new(end.clone(), at.clone()));
            half
        }))
    }

    /// The truth of the facts, if the signs that the polynomials can have settle it.
    fn judged(&self, signs: &[Signs]) -> Option<bool> {
        let settled = self.test.map(&mut |(factors, wanted)| {
            let below = factors[1..]
                .iter()
                .map(|(at, k)| (signs[*at] & Signs::NOT_ZERO).pow(*k));
            match below.fold(signs[factors[0].0], |product, sign| product * sign) {
                possible if possible.within(!*wanted) => false.into(),
                possible if possible.within(*wanted) => true.into(),
                _ => Logic::Leaf(()),
            }
        });
        settled.truth()
    }

    /// The truth of the facts throughout a piece, where they have a value.
    pub fn truth(&self, forms: &Forms, cell: &Cell) -> Option<bool> {
        let (bits, rough) = bits(cell);
        let mut plain = Taylor::values(cell, rough);
        let plain = self
            .polys
            .iter()
            .map(|poly| plain.of(forms, poly).map_or(Signs::ANY, |v| signs(&v[0])));
        let mut known: Vec<_> = plain.collect();
        if let Some(truth) = self.judged(&known) {
            return Some(truth);
        }
        let centre: Cell = cell
            .iter()
            .map(|(var, range)| (*var, range.midpoint().into()))
            .collect();
        let order = if cell.len() == 1 { ORDER } else { 1 };
        let mut expansions: Vec<_> = cell
            .keys()
            .map(|&x| (&cell[&x] - &centre[&x], Taylor::new(cell, x, order, rough)))
            .collect();
        let mut middle = Taylor::new(&centre, *cell.keys().next()?, order - 1, bits);
        for (poly, known) in self
            .polys
            .iter()
            .zip(&mut known)
            .filter(|pair| !pair.1.is_strict())
        {
            let mut enclosure = || {
                let mut coefficients = middle.of(forms, poly).filter(|c| c.len() == order)?;
                let mut total = Interval::from(Rational::ZERO);
                for (step, taylor) in &mut expansions {
                    coefficients.push(taylor.of(forms, poly)?.get(order)?.clone());
                    total = sum(&coefficients, step, bits);
                    coefficients = vec![total.clone()];
                }
                Some(total)
            };
            *known = *known & enclosure().map_or(Signs::ANY, |values| signs(&values));
        }
        self.judged(&known)
    }

    /// The truth of the facts below a constant, at it and above it, on a piece of a line.
    pub fn around(
        &mut self,
        forms: &mut Forms,
        cell: &Cell,
        at: &RatFunc,
    ) -> Option<[Option<bool>; 3]> {
        let (&x, range) = cell.first_key_value().filter(|_| cell.len() == 1)?;
        let (bits, _) = bits(cell);
        let centre = forms.enclose(at, bits)?;
        let hull = Interval::new(
            range.lower().min(centre.lower()).clone(),
            range.upper().max(centre.upper()).clone(),
        );
        let (step, centre, hull) = (
            &hull - &centre,
            Cell::from([(x, centre)]),
            Cell::from([(x, hull)]),
        );
        let mut sides = [const { Vec::new() }; 3];
        for index in 0..self.polys.len() {
            let poly = self.polys[index].clone();
            let zero = self.zero(forms, index, x, at, &centre);
            let order = if forms.atoms_in(poly.vars()).is_empty() {
                poly.degree(x) as usize + 1
            } else {
                zero + ORDER
            };
            let order = order.clamp(zero + 1, zero + ORDER);
            let rest = |forms: &Forms| {
                let last = Taylor::new(&hull, x, order, bits)
                    .of(forms, &poly)?
                    .get(order)?
                    .clone();
                let mut coefficients = Taylor::new(&centre, x, order, bits).of(forms, &poly)?;
                *coefficients.get_mut(order)? = last;
                Some(signs(&sum(&coefficients[zero..], &step, bits)))
            };
            let rest = rest(forms).unwrap_or(Signs::ANY);
            for (side, sign) in
                sides
                    .iter_mut()
                    .zip([Signs::NEGATIVE, Signs::ZERO, Signs::POSITIVE])
            {
                side.push(if rest == Signs::ANY {
                    rest
                } else {
                    sign.pow(zero as u32) * rest
                });
            }
        }
        let mut truths = sides.map(|signs| self.judged(&signs));
        let at = &centre[&x];
        for (side, is_empty) in [
            (0, range.lower() >= at.upper()),
            (2, range.upper() <= at.lower()),
        ] {
            if is_empty {
                truths[side] = Some(false);
            }
        }
        Some(truths)
    }

    /// How many derivatives of a polynomial, from the zeroth on, are exactly zero at a constant.
    fn zero(
        &mut self,
        forms: &mut Forms,
        index: usize,
        x: Var,
        at: &RatFunc,
        centre: &Cell,
    ) -> usize {
        let poly = &self.polys[index];
        *self.zeros.entry((index, at.clone())).or_insert_with(|| {
            let mut value = RatFunc::from(poly.clone());
            for order in 0..HIGHEST_ZERO {
                budget::spend(10);
                let rough = Taylor::new(centre, x, order, 96).of(forms, poly);
                let is_zero = rough
                    .is_some_and(|c| c.get(order).is_some_and(|c| signs(c).has_zero()))
                    && forms
                        .substitute(&value, x, at)
                        .and_then(|there| forms.sign(&there))
                        .is_ok_and(|sign| sign.is_eq());
                match is_zero.then(|| forms.derivative(&value, x, &mut Vec::new())) {
                    Some(Ok(slope)) => value = slope,
                    _ => return order,
                }
            }
            HIGHEST_ZERO
        })
    }

    /// Whether a polynomial with an elementary function in it is zero at a constant.
    pub fn touches(&mut self, forms: &mut Forms, x: Var, at: &RatFunc) -> bool {
        let Some(centre) = forms
            .enclose(at, 96)
            .map(|centre| Cell::from([(x, centre)]))
        else {
            return false;
        };
        (0..self.polys.len()).any(|index| {
            let atoms = forms.atoms_in(self.polys[index].vars());
            atoms.iter().any(|&var| forms.is_transcendental(var))
                && self.zero(forms, index, x, at, &centre) > 0
        })
    }
}
