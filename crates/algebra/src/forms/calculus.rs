//! Substitution, derivatives, limits and polynomial coefficients of closed forms.

use std::collections::BTreeMap;

use super::{Approach, Atom, Conditional, Failure, Forms, SignHint};
use crate::{Poly, RatFunc, Var};

impl Forms {
    /// The atoms within `value` that depend on `symbol`, rising.
    pub(super) fn moving(&self, value: &RatFunc, symbol: Var) -> Vec<(Var, Atom)> {
        let atoms = self
            .atoms_in(value.vars())
            .into_iter()
            .filter(|&v| self.moves_with(v, symbol));
        atoms
            .filter_map(|var| Some((var, self.atom(var)?.clone())))
            .collect()
    }

    /// Forms at whose zeros alone `value` can jump, or gain or lose a value, as `symbol` moves: the
    /// divisors at any depth, and what stands under a logarithm.
    pub(super) fn breaks(&self, value: &RatFunc, symbol: Var) -> Vec<RatFunc> {
        let atoms = self.moving(value, symbol);
        let parts = atoms.iter().flat_map(|atom| atom.1.arguments());
        let divisors = parts.chain([value]).flat_map(RatFunc::denominator);
        let logarithms = atoms.iter().filter_map(|atom| match &atom.1 {
            Atom::Log(a) => Some(a.clone()),
            _ => None,
        });
        divisors
            .map(|factor| factor.0.clone().into())
            .chain(logarithms)
            .collect()
    }

    /// `value` with `by` for `symbol`.
    pub fn substitute(
        &mut self,
        value: &RatFunc,
        symbol: Var,
        by: &RatFunc,
    ) -> Result<RatFunc, Failure> {
        if *by == RatFunc::var(symbol) {
            return Ok(value.clone());
        }
        let mut map = BTreeMap::from([(symbol, by.clone())]);
        for (var, atom) in self.moving(value, symbol) {
            let atom = atom.with_arguments(|a| self.replace(a, &map))?;
            map.insert(var, self.apply(atom)?);
        }
        self.replace(value, &map)
    }

    /// `value` with `by` for an atom, at any depth.
    pub fn substitute_atom(
        &mut self,
        value: &RatFunc,
        atom: Var,
        by: &RatFunc,
    ) -> Result<RatFunc, Failure> {
        let mut map = BTreeMap::from([(atom, by.clone())]);
        for var in self
            .atoms_in(value.vars())
            .into_iter()
            .filter(|&var| var > atom)
        {
            let outer = self.atom(var).expect("an atom").clone();
            if outer
                .arguments()
                .iter()
                .any(|a| map.keys().any(|&var| a.contains(var)))
            {
                let outer = outer.with_arguments(|a| self.replace(a, &map))?;
                map.insert(var, self.apply(outer)?);
            }
        }
        self.replace(value, &map)
    }

    /// Replaces variables all at once, in each factor alone, so that no 0/0 cancels on the way.
    pub(super) fn replace(
        &mut self,
        value: &RatFunc,
        map: &BTreeMap<Var, RatFunc>,
    ) -> Result<RatFunc, Failure> {
        let mut steps: Vec<_> = map
            .iter()
            .filter(|s| value.contains(*s.0))
            .map(|(v, by)| (*v, by.clone()))
            .collect();
        if steps.len() > 1
            && steps
                .iter()
                .any(|s| steps.iter().any(|t| t.1.contains(s.0)))
        {
            for k in 0..steps.len() {
                let go_between = self.fresh(steps[k].0);
                let by = std::mem::replace(&mut steps[k].1, RatFunc::var(go_between));
                steps.push((go_between, by));
            }
        }
        let image = |poly: &Poly| {
            let step = |p: RatFunc, (var, by): &(Var, RatFunc)| p.substitute(*var, by);
            let image = steps
                .iter()
                .try_fold(poly.clone().into(), step)
                .ok_or_else(Failure::division)?;
            Ok(self.lower_powers(image))
        };
        let mut result = RatFunc::from(value.scale().clone()) * image(value.numerator())?;
        for (factor, power) in value.denominator() {
            result = result * self.recip(&image(factor)?)?.pow(*power);
        }
        Ok(self.lower_powers(result))
    }

    /// The derivative, which holds wherever no form that is added to `kinks` is zero.
    pub fn derivative(
        &mut self,
        value: &RatFunc,
        symbol: Var,
        kinks: &mut Vec<RatFunc>,
    ) -> Result<RatFunc, Failure> {
        let mut rates = BTreeMap::from([(symbol, RatFunc::from(1))]);
        let total = |value: &RatFunc, rates: &BTreeMap<Var, RatFunc>| {
            let through = rates.iter().filter(|r| value.contains(*r.0));
            RatFunc::sum(
                &through
                    .map(|(var, rate)| value.derivative(*var) * rate)
                    .collect::<Vec<_>>(),
            )
        };
        for (var, atom) in self.moving(value, symbol) {
            let (own, d) = (RatFunc::var(var), |a: &RatFunc| total(a, &rates));
            let rate = match &atom {
                Atom::Radical(order, a) => {
                    kinks.push(a.clone());
                    own * d(a) / (a * RatFunc::from(i64::from(*order)))
                }
                Atom::Exp(a) => own * d(a),
                Atom::Sin(a) => self.apply(Atom::Cos(a.clone()))? * d(a),
                Atom::Cos(a) => -self.apply(Atom::Sin(a.clone()))? * d(a),
                Atom::Log(a) => d(a) / a,
                Atom::Atan(a) => d(a) / (a.pow(2) + RatFunc::from(1)),
                _ => {
                    let Some([test, above, below]) = atom.branches() else {
                        continue;
                    };
                    kinks.push(test);
                    let gap = above - &below;
                    d(&below) + (own - below) / &gap * d(&gap)
                }
            };
            rates.insert(var, rate);
        }
        Ok(self.lower_powers(total(value, &rates)))
    }

    /// Whether `symbol` occurs in a form only outside its atoms.
    pub fn is_rational_in(&self, value: &RatFunc, symbol: Var) -> bool {
        self.moving(value, symbol).is_empty()
    }

    /// The limit as `symbol` tends to `target`, or to +inf for `None`, and a form that must not be
    /// zero for it to hold.
    pub fn limit(
        &mut self,
        value: &RatFunc,
        symbol: Var,
        target: Option<&RatFunc>,
    ) -> Result<(RatFunc, RatFunc), Failure> {
        let infinite = || Failure::Undefined("a limit is not finite".into());
        let (above, below) = value.fraction();
        let (mut above, mut below) = (RatFunc::from(above), RatFunc::from(below));
        if !self.is_rational_in(value, symbol) {
            let found = self.limit_with(value, symbol, target, &mut |_, _| None)?;
            // x + |x| is zero unless x is positive, which asks a little more than is needed.
            let mut regular = found.nonzero;
            for x in found.not_negative {
                regular.push(self.apply(Atom::Abs(x.clone()))? + x);
            }
            let product = regular.iter().fold(RatFunc::from(1), |p, x| p * x);
            return Ok((found.value, product));
        }
        if let Some(target) = target {
            // L'Hôpital's rule: cancelling does not know the equations of radicals.
            loop {
                let (p, q) = (
                    self.substitute(&above, symbol, target)?,
                    self.substitute(&below, symbol, target)?,
                );
                if !self.is_zero(&q) {
                    return Ok((p * self.recip(&q)?, q));
                }
                if !self.is_zero(&p) || below.is_zero() {
                    return Err(infinite());
                }
                (above, below) = (above.derivative(symbol), below.derivative(symbol));
            }
        }
        let [above, below] = [above, below].map(|side| {
            let mut coefficients = side.coefficients(symbol).expect("a polynomial");
            while coefficients.pop_if(|c| self.is_zero(c)).is_some() {}
            coefficients
        });
        let lead = below
            .last()
            .filter(|_| above.len() <= below.len())
            .ok_or_else(infinite)?;
        let top = above
            .get(below.len() - 1)
            .cloned()
            .unwrap_or_else(|| 0.into());
        Ok((top * self.recip(lead)?, lead.clone()))
    }

    /// The limit as `symbol` tends to `target`, or to +inf for `None`, from each side on which the form
    /// has values.
    pub fn limit_with(
        &mut self,
        value: &RatFunc,
        symbol: Var,
        target: Option<&RatFunc>,
        hint: SignHint,
    ) -> Result<Conditional, Failure> {
        if let Some(Ok(found)) = target.map(|at| self.by_continuity(value, symbol, at)) {
            return Ok(found);
        }
        let approaches = match target {
            Some(at) => vec![Approach::Above(at.clone()), Approach::Below(at.clone())],
            None => vec![Approach::Infinity],
        };
        let mut all = Conditional::from(RatFunc::from(0));
        let mut sides = Vec::new();
        for approach in &approaches {
            match self.side(value, symbol, approach, hint, &mut all) {
                Err(why @ Failure::Unsupported(_) | why @ Failure::Unresolved(_)) => {
                    return Err(why);
                }
                side => sides.extend(side.transpose()),
            }
        }
        let agree = |pair: &[Result<RatFunc, Failure>]| match pair {
            [Ok(a), Ok(b)] => self.is_zero(&(a - b)),
            _ => pair.iter().all(Result::is_err),
        };
        if !sides.windows(2).all(agree) {
            return Err(Failure::Unsupported(
                "the limits from the two sides are not the same".into(),
            ));
        }
        let nowhere = || Failure::Unsupported("a limit is taken where there are no values".into());
        all.value = sides.pop().ok_or_else(nowhere)??;
        Ok(all)
    }

    /// Every atom is continuous wherever it has a value.
    pub(super) fn by_continuity(
        &mut self,
        value: &RatFunc,
        symbol: Var,
        target: &RatFunc,
    ) -> Result<Conditional, Failure> {
        let mut found = Conditional::from(self.substitute(value, symbol, target)?);
        for edge in self.breaks(value, symbol) {
            found.nonzero.push(self.substitute(&edge, symbol, target)?);
        }
        Ok(found)
    }
}
