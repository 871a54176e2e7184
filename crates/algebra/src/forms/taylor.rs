//! Enclosures of Taylor coefficients over a box.

use std::collections::BTreeMap;

use super::{Atom, Forms};
use crate::dyadic::Dyadic;
use crate::{Int, Interval, Monomial, Poly, RatFunc, Rational, Var};

/// Coefficients, of which those that are missing are zero.
#[derive(Clone)]
struct Jet {
    terms: Vec<Dyadic>,
    /// If not, only the first coefficient means anything, and only where there is a value.
    smooth: bool,
}

impl From<Dyadic> for Jet {
    fn from(value: Dyadic) -> Self {
        Self {
            terms: vec![value],
            smooth: true,
        }
    }
}

impl Jet {
    fn rough(value: Dyadic) -> Self {
        Self {
            terms: vec![value],
            smooth: false,
        }
    }

    fn negated(&self) -> Self {
        Self {
            terms: self.terms.iter().map(Dyadic::negated).collect(),
            smooth: self.smooth,
        }
    }
}

/// Encloses forms of one family on a box, with their Taylor coefficients in one symbol.
pub struct Taylor {
    order: usize,
    bits: u32,
    /// The symbols of the box, and the atoms that have been met.
    known: BTreeMap<Var, Option<Jet>>,
}

impl Taylor {
    /// For values alone, computed with `bits` bits.
    pub fn values(cell: &BTreeMap<Var, Interval>, bits: u32) -> Self {
        let jet = |(var, range): (&Var, _)| (*var, Some(Dyadic::around(range, bits).into()));
        Self {
            order: 0,
            bits,
            known: cell.iter().map(jet).collect(),
        }
    }

    /// For the coefficients in `symbol`, one of the box's, up to `order`.
    pub fn new(cell: &BTreeMap<Var, Interval>, symbol: Var, order: usize, bits: u32) -> Self {
        let mut this = Self {
            order,
            ..Self::values(cell, bits)
        };
        if let Some(Some(jet)) = this.known.get_mut(&symbol).filter(|_| order > 0) {
            jet.terms.push(Dyadic::whole(Int::ONE));
        }
        this
    }

    /// Enclosures of the k-th derivative over k!, for each k up to the order.
    ///
    /// Unless the polynomial is shown to be smooth on the whole box there is only one, which holds its
    /// values where it has any. `None` if it is not shown to be bounded.
    pub fn of(&mut self, forms: &Forms, poly: &Poly) -> Option<Vec<Interval>> {
        for var in forms.atoms_in(poly.vars()) {
            if !self.known.contains_key(&var) {
                let jet = self.atom(forms, var);
                self.known.insert(var, jet);
            }
        }
        let mut jet = self.polynomial(poly.terms(), None)?;
        jet.terms
            .resize(if jet.smooth { self.order + 1 } else { 1 }, Dyadic::ZERO);
        Some(jet.terms.iter().map(Dyadic::interval).collect())
    }

    /// Horner's rule, for terms that agree in the variables up to `done`, which are left out.
    fn polynomial(&self, terms: &[(Monomial, Int)], done: Option<Var>) -> Option<Jet> {
        let Some((first, coefficient)) = terms.first() else {
            return Some(Dyadic::ZERO.into());
        };
        let Some((var, mut degree)) = first.powers().find(|power| Some(power.0) > done) else {
            return Some(Dyadic::whole(coefficient.clone()).into());
        };
        let (x, mut sum) = (self.known.get(&var)?.as_ref()?, Jet::from(Dyadic::ZERO));
        for group in terms.chunk_by(|a, b| a.0.degree(var) == b.0.degree(var)) {
            let own = group[0].0.degree(var);
            sum = self.sum(
                &self.times_power(sum, x, degree - own),
                &self.polynomial(group, Some(var))?,
            );
            degree = own;
        }
        Some(self.times_power(sum, x, degree))
    }

    fn times_power(&self, mut product: Jet, base: &Jet, exponent: u32) -> Jet {
        if exponent % 2 == 1 {
            product = self.product(&product, base);
        }
        if exponent < 2 {
            return product;
        }
        let mut square = self.product(base, base);
        square.terms[0] = base.terms[0].square(self.bits);
        self.times_power(product, &square, exponent / 2)
    }

    fn sum(&self, a: &Jet, b: &Jet) -> Jet {
        let (long, short) = if a.terms.len() < b.terms.len() {
            (b, a)
        } else {
            (a, b)
        };
        let mut terms = long.terms.clone();
        for (term, other) in terms.iter_mut().zip(&short.terms) {
            *term = term.plus(other, self.bits);
        }
        Jet {
            terms,
            smooth: a.smooth && b.smooth,
        }
    }

    /// The k-th coefficient of a product.
    fn convolution(&self, a: &[Dyadic], b: &[Dyadic], k: usize) -> Dyadic {
        let pairs = a.iter().take(k + 1).enumerate();
        let products = pairs.filter_map(|(j, x)| Some(x.times(b.get(k - j)?, self.bits)));
        products.fold(Dyadic::ZERO, |sum, term| sum.plus(&term, self.bits))
    }

    fn product(&self, a: &Jet, b: &Jet) -> Jet {
        let top = (a.terms.len() + b.terms.len() - 2).min(self.order);
        let terms = (0..=top).map(|k| self.convolution(&a.terms, &b.terms, k));
        Jet {
            terms: terms.collect(),
            smooth: a.smooth && b.smooth,
        }
    }

    fn quotient(&self, a: &Jet, b: &Jet) -> Option<Jet> {
        let (reciprocal, mut terms) = (b.terms[0].recip(self.bits)?, Vec::new());
        let count = if b.terms.len() == 1 {
            a.terms.len()
        } else {
            self.order + 1
        };
        for k in 0..count {
            let known = self.convolution(&terms, &b.terms, k).negated();
            let rest = known.plus(a.terms.get(k).unwrap_or(&Dyadic::ZERO), self.bits);
            terms.push(rest.times(&reciprocal, self.bits));
        }
        Some(Jet {
            terms,
            smooth: a.smooth && b.smooth,
        })
    }

    fn number(&self, value: Rational) -> Dyadic {
        Dyadic::around(&value.into(), self.bits)
    }

    fn form(&self, value: &RatFunc) -> Option<Jet> {
        let above = self.polynomial(value.numerator().terms(), None)?;
        let mut below = Jet::from(Dyadic::whole(Int::ONE));
        for (factor, power) in value.denominator() {
            below = self.times_power(below, &self.polynomial(factor.terms(), None)?, *power);
        }
        self.quotient(
            &self.product(&above, &self.number(value.scale().clone()).into()),
            &below,
        )
    }

    fn slope(&self, a: &Jet) -> Jet {
        let terms = a.terms.iter().zip(0..).skip(1);
        let mut terms: Vec<_> = terms
            .map(|(c, k)| c.times(&Dyadic::whole(Int::from(k as i64)), self.bits))
            .collect();
        terms.resize(terms.len().max(1), Dyadic::ZERO);
        Jet {
            terms,
            smooth: a.smooth,
        }
    }

    /// The coefficient after `terms` of a function whose slope is `rate` times `other`.
    fn next(&self, terms: &[Dyadic], rate: &Jet, other: &[Dyadic]) -> Dyadic {
        let part = self.number(Rational::ratio(1, terms.len() as i64));
        self.convolution(&rate.terms, other, terms.len() - 1)
            .times(&part, self.bits)
    }

    /// The function with these values whose slope is `rate`, times itself if it `feeds` on itself.
    fn grown(&self, values: &Interval, rate: Option<Jet>, feeds: bool) -> Jet {
        let mut terms = vec![Dyadic::around(values, self.bits)];
        let Some(rate) = rate.filter(|rate| rate.smooth) else {
            return Jet {
                terms,
                smooth: false,
            };
        };
        let one = [Dyadic::whole(Int::ONE)];
        for _ in 0..self.order {
            terms.push(self.next(&terms, &rate, if feeds { &terms } else { &one }));
        }
        Jet {
            terms,
            smooth: true,
        }
    }

    fn atom(&self, forms: &Forms, var: Var) -> Option<Jet> {
        let (own, bits) = (RatFunc::var(var), self.bits);
        if forms.symbols(&own).is_empty() {
            return Some(Dyadic::around(&forms.enclose(&own, bits)?, bits).into());
        }
        let atom = forms.atom(var).filter(|atom| atom.is_function())?;
        if let Some([test, above, below]) = atom.branches() {
            let [above, below] = [self.form(&above)?, self.form(&below)?];
            let [a, b] = [&above, &below].map(|jet| jet.terms[0].interval());
            let mut jet = match self.form(&test)?.terms[0].interval().sign() {
                Some(std::cmp::Ordering::Greater) => above.clone(),
                Some(std::cmp::Ordering::Less) => below.clone(),
                _ => Jet::rough(Dyadic::around(
                    &match atom {
                        Atom::Abs(_) => a.abs(),
                        Atom::Max(..) => a.max(&b),
                        _ => -(-a).max(&-b),
                    },
                    bits,
                )),
            };
            jet.smooth &= above.smooth && below.smooth;
            return Some(jet);
        }
        let a = self.form(atom.arguments()[0])?;
        let (x, slope) = (a.terms[0].interval(), self.slope(&a));
        Some(match atom {
            Atom::Exp(_) => self.grown(&x.exp(bits)?, Some(slope), true),
            Atom::Log(_) => self.grown(&x.log(bits)?, self.quotient(&slope, &a), false),
            Atom::Atan(_) => {
                let one = Jet::from(Dyadic::whole(Int::ONE));
                let below = self.sum(&self.times_power(one.clone(), &a, 2), &one);
                self.grown(&x.atan(bits)?, self.quotient(&slope, &below), false)
            }
            Atom::Radical(order, _) => {
                let even = order.is_multiple_of(2);
                (!even || x.upper().sign().is_ge()).then_some(())?;
                let real = if even {
                    x.max(&Rational::ZERO.into())
                } else {
                    x
                };
                let below = self.product(&a, &Dyadic::whole(i64::from(*order).into()).into());
                self.grown(
                    &real.root(*order, bits)?,
                    self.quotient(&slope, &below),
                    true,
                )
            }
            _ => self.wave(&x, &slope, matches!(atom, Atom::Sin(_))),
        })
    }

    fn wave(&self, angle: &Interval, slope: &Jet, is_sine: bool) -> Jet {
        let start = |is_sine: bool| {
            let (one, bits) = (Rational::ONE, self.bits);
            let narrow = Some(angle).filter(|angle| angle.width() < 4.into());
            let values = narrow.and_then(|x| if is_sine { x.sin(bits) } else { x.cos(bits) });
            let [lower, upper] = values.map_or([-&one, one.clone()], |values| {
                [
                    values.lower().clone().max(-&one),
                    values.upper().clone().min(one.clone()),
                ]
            });
            vec![Dyadic::around(&Interval::new(lower, upper), bits)]
        };
        let mut own = start(is_sine);
        if self.order > 0 && slope.smooth {
            let mut other = start(!is_sine);
            let rate = if is_sine {
                slope.clone()
            } else {
                slope.negated()
            };
            let back = rate.negated();
            for _ in 0..self.order {
                let pair = (
                    self.next(&own, &rate, &other),
                    self.next(&other, &back, &own),
                );
                own.push(pair.0);
                other.push(pair.1);
            }
        }
        Jet {
            terms: own,
            smooth: slope.smooth,
        }
    }
}
