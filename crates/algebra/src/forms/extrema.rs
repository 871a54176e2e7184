//! Zeros and extreme values of algebraic functions of one symbol.

use super::{Atom, Failure, Forms};
use crate::{Coordinate, Poly, RatFunc, Var};

fn unsupported() -> Failure {
    Failure::Unsupported(
        "root, maximum and minimum need an algebraic function of one symbol, and constant ends"
            .into(),
    )
}

/// The points of an interval at which something may change, and one point of each gap.
struct Cuts {
    inner: Vec<Coordinate>,
    gaps: Vec<RatFunc>,
}

impl Forms {
    /// The one zero strictly between two ends, of which `None` is infinite.
    pub fn only_root(
        &mut self,
        value: &RatFunc,
        symbol: Var,
        ends: [Option<&RatFunc>; 2],
    ) -> Result<RatFunc, Failure> {
        let breaks = self.breaks(value, symbol);
        let cuts = self.cuts(
            &breaks.iter().chain([value]).collect::<Vec<_>>(),
            symbol,
            ends,
        )?;
        let vanishes = |forms: &mut Self, x: &RatFunc| match forms.substitute(value, symbol, x) {
            Ok(y) => forms.sign(&y).map(|sign| sign.is_eq()),
            Err(Failure::Undefined(_)) => Ok(false),
            Err(other) => Err(other),
        };
        for x in &cuts.gaps {
            if vanishes(self, x)? {
                return Err(Failure::Undefined(
                    "root is asked of a function that is zero on a whole interval".into(),
                ));
            }
        }
        let mut zeros = Vec::new();
        for cut in &cuts.inner {
            let x = self.adopt(symbol, cut);
            zeros.extend(vanishes(self, &x)?.then_some(x));
        }
        match <[RatFunc; 1]>::try_from(zeros) {
            Ok([only]) => Ok(only),
            Err(zeros) => Err(Failure::Undefined(format!(
                "root finds {} zeros between its ends, not one",
                zeros.len()
            ))),
        }
    }

    /// The largest value on a closed interval.
    pub fn maximum(
        &mut self,
        value: &RatFunc,
        symbol: Var,
        ends: [&RatFunc; 2],
    ) -> Result<RatFunc, Failure> {
        let mut kinks = Vec::new();
        let slope = self.derivative(value, symbol, &mut kinks)?;
        kinks.extend(self.breaks(value, symbol));
        let cuts = self.cuts(
            &kinks.iter().chain([&slope]).collect::<Vec<_>>(),
            symbol,
            ends.map(Some),
        )?;
        for x in &cuts.gaps {
            self.substitute(value, symbol, x)?;
        }
        let mut best = self.substitute(value, symbol, ends[0])?;
        let inner: Vec<_> = cuts
            .inner
            .iter()
            .map(|cut| self.adopt(symbol, cut))
            .collect();
        for x in inner.iter().chain([ends[1]]) {
            let y = self.substitute(value, symbol, x)?;
            let apart = self
                .enclose(&y, 48)
                .zip(self.enclose(&best, 48))
                .and_then(|(a, b)| (a - b).sign());
            if apart.map_or_else(|| self.sign(&(&y - &best)), Ok)?.is_gt() {
                best = y;
            }
        }
        Ok(best)
    }

    /// Cuts an interval so that in each gap each of `values` keeps its sign, or has no value at all.
    fn cuts(
        &self,
        values: &[&RatFunc],
        symbol: Var,
        ends: [Option<&RatFunc>; 2],
    ) -> Result<Cuts, Failure> {
        let mut polys = Vec::new();
        for value in values {
            self.sign_changers(value, symbol, &mut polys)?;
        }
        let is_known = |var| var == symbol || self.tower.get(var).is_some();
        let has_others = |value: &&RatFunc| self.symbols(value).iter().any(|&var| var != symbol);
        if values.iter().any(has_others) || !polys.iter().flat_map(Poly::vars).all(is_known) {
            return Err(unsupported());
        }
        let mut bounds = [None, None];
        for (bound, end) in bounds.iter_mut().zip(ends) {
            let Some(end) = end else { continue };
            if !self.is_algebraic(end) {
                return Err(unsupported());
            }
            let roots = self
                .tower
                .roots((RatFunc::var(symbol) - end).numerator(), symbol);
            *bound = Some(
                roots
                    .and_then(|mut roots| roots.pop())
                    .ok_or_else(unsupported)?,
            );
        }
        let [lower, upper] = bounds.each_ref().map(Option::as_ref);
        let order = |a: Option<&Coordinate>, b: Option<&Coordinate>| {
            a.zip(b).map_or(std::cmp::Ordering::Less, |(a, b)| {
                self.tower.compare(symbol, a, b)
            })
        };
        let mut cuts = Cuts {
            inner: Vec::new(),
            gaps: Vec::new(),
        };
        match order(lower, upper) {
            std::cmp::Ordering::Greater => {
                return Err(Failure::Undefined(
                    "an interval's ends are in the wrong order".into(),
                ));
            }
            std::cmp::Ordering::Equal => return Ok(cuts),
            std::cmp::Ordering::Less => {}
        }
        for poly in &polys {
            let mut roots = self.tower.roots(poly, symbol).unwrap_or_default();
            roots.retain(|x| order(lower, Some(x)).is_lt() && order(Some(x), upper).is_lt());
            self.tower.merge(symbol, &mut cuts.inner, roots);
        }
        let fence: Vec<_> = [lower]
            .into_iter()
            .chain(cuts.inner.iter().map(Some))
            .chain([upper])
            .collect();
        cuts.gaps = fence
            .windows(2)
            .map(|pair| self.tower.between(symbol, pair[0], pair[1]).into())
            .collect();
        Ok(cuts)
    }

    /// Adds polynomials in `symbol` over what does not move with it, among whose roots is every place where
    /// `value` changes its sign or ceases to have one.
    pub(super) fn sign_changers(
        &self,
        value: &RatFunc,
        symbol: Var,
        polys: &mut Vec<Poly>,
    ) -> Result<(), Failure> {
        let value = self.lower_powers(value.clone());
        let factors = value.numerator().factor().1;
        for (factor, _) in factors.iter().chain(value.denominator()) {
            let vars = factor.vars();
            if !vars.iter().any(|&var| self.moves_with(var, symbol)) {
                continue;
            }
            let Some(&top) = vars
                .iter()
                .rfind(|&&var| var != symbol && self.moves_with(var, symbol))
            else {
                polys.extend((!polys.contains(factor)).then(|| factor.clone()));
                continue;
            };
            let whole = RatFunc::from(factor.clone());
            let parts = match self.atom(top).ok_or_else(unsupported)? {
                Atom::Radical(order @ (2 | 3), radicand) => {
                    // Where the norm vanishes throughout, the zeros are among the coefficients'.
                    let equation = RatFunc::var(top).pow(*order) - radicand;
                    let norm = factor.resultant(equation.numerator(), top);
                    let parts = factor
                        .coefficients(top)
                        .into_iter()
                        .chain([norm])
                        .map(RatFunc::from);
                    parts.chain([radicand.clone()]).collect()
                }
                Atom::Exp(a) if whole == RatFunc::var(top) => self.breaks(a, symbol),
                Atom::Atan(a) if whole == RatFunc::var(top) => vec![a.clone()],
                Atom::Log(a) if whole == RatFunc::var(top) => vec![a - RatFunc::from(1), a.clone()],
                atom => {
                    let [test, above, below] = atom.branches().ok_or_else(unsupported)?;
                    let sides = [above, below]
                        .into_iter()
                        .filter_map(|side| whole.substitute(top, &side));
                    sides.chain([test]).collect::<Vec<_>>()
                }
            };
            for part in parts.iter().filter(|part| !part.is_zero()) {
                self.sign_changers(part, symbol, polys)?;
            }
        }
        Ok(())
    }
}
