//! The largest value of a function that holds further symbols.
//!
//! It is the largest of the values at the ends and at each place where the slope may change its sign.
//! Any other point of the interval does no harm in that list, so a place that moves with the symbols
//! is simply held within the ends.

use super::{Atom, Conditional, Failure, Forms};
use crate::{Poly, RatFunc, Rational, Var};

struct Findings<'a> {
    conditions: Conditional,
    zeros: &'a [RatFunc],
}

impl Forms {
    /// The largest value on a closed interval, where the function and the ends may hold other symbols.
    ///
    /// `zeros` are forms that the caller knows to be zero. With one of the result's `nonzero` among them,
    /// a further call gives the value for that case.
    pub fn maximum_with(
        &mut self,
        value: &RatFunc,
        symbol: Var,
        ends: [&RatFunc; 2],
        zeros: &[RatFunc],
    ) -> Result<Conditional, Failure> {
        match self.maximum(value, symbol, ends) {
            Err(Failure::Unsupported(_)) => {}
            plain => return plain.map(Conditional::from),
        }
        let (mut found, x) = (Conditional::from(RatFunc::from(0)), self.fresh(symbol));
        let width = ends[1] - ends[0];
        for edge in self.breaks(value, symbol) {
            found.nonzero.push(self.substitute(&edge, symbol, ends[0])?);
        }
        let value = self.substitute(value, symbol, &(ends[0] + &width * RatFunc::var(x)))?;
        found.not_negative.push(width);
        let mut all = Findings {
            conditions: found,
            zeros,
        };
        all.conditions.value = self.highest(&value, x, &mut all)?;
        Ok(all.conditions)
    }

    /// The largest value on [0, 1]. Adds its conditions to `all`.
    fn highest(&mut self, value: &RatFunc, x: Var, all: &mut Findings) -> Result<RatFunc, Failure> {
        for edge in self.breaks(value, x) {
            let apart = -self.highest(&-&edge, x, all)? * self.highest(&edge, x, all)?;
            all.conditions.nonzero.push(apart.clone());
            all.conditions.not_negative.push(apart);
        }
        for (_, atom) in self.moving(value, x) {
            match atom {
                Atom::Radical(2, a) | Atom::Log(a) => {
                    let lowest = -self.highest(&-a, x, all)?;
                    all.conditions.not_negative.push(lowest);
                }
                _ if atom.is_function() => {}
                _ => return Err(too_hard()),
            }
        }
        let (mut turns, mut polys) = (Vec::new(), Vec::new());
        let slope = self.derivative(value, x, &mut turns)?;
        for turn in turns.iter().chain([&slope]).filter(|turn| !turn.is_zero()) {
            self.sign_changers(turn, x, &mut polys)?;
        }
        let poles: Vec<_> = value.denominator().iter().map(|f| &f.0).collect();
        let mut places = vec![RatFunc::from(1)];
        for poly in polys.iter().filter(|poly| !poles.contains(poly)) {
            places.extend(self.places(poly, x, all)?);
        }
        let mut best = self.substitute(value, x, &0.into())?;
        for place in places {
            let other = self.substitute(value, x, &place)?;
            best = self.apply(Atom::Max(best, other))?;
        }
        Ok(best)
    }

    /// Points of [0, 1], among which are the polynomial's roots there.
    fn places(&mut self, poly: &Poly, x: Var, all: &mut Findings) -> Result<Vec<RatFunc>, Failure> {
        if poly
            .vars()
            .iter()
            .all(|&v| v == x || self.coordinate(v).is_some())
        {
            let [zero, one] = [Rational::ZERO, Rational::ONE].map(crate::Coordinate::from);
            let mut roots = self.tower.roots(poly, x).unwrap_or_default();
            roots.retain(|r| {
                self.tower.compare(x, &zero, r).is_lt() && self.tower.compare(x, r, &one).is_lt()
            });
            return Ok(roots.iter().map(|root| self.adopt(x, root)).collect());
        }
        let mut c: Vec<RatFunc> = poly.coefficients(x).into_iter().map(Into::into).collect();
        while c.pop_if(|lead| all.zeros.contains(lead)).is_some() {}
        if c.len() < 2 {
            return Ok(Vec::new());
        }
        let lead = &c[c.len() - 1];
        let reciprocal = self.recip(lead).map_err(|_| too_hard())?;
        all.conditions.nonzero.push(lead.clone());
        let roots = match &c[..] {
            [c, _] => vec![-c * reciprocal],
            [c, b, a] => {
                let discriminant = self.lower_powers(b.pow(2) - RatFunc::from(4) * a * c);
                let real = self.apply(Atom::Abs(discriminant))?;
                let root = self.apply(Atom::Radical(2, real))?;
                let half = reciprocal / RatFunc::from(2);
                vec![(&root - b) * &half, -(root + b) * half]
            }
            _ => return Err(too_hard()),
        };
        let held = |root| {
            let below = self.apply(Atom::Min(root, 1.into()))?;
            self.apply(Atom::Max(below, 0.into()))
        };
        roots.into_iter().map(held).collect()
    }
}

fn too_hard() -> Failure {
    Failure::Unsupported(
        "maximum and minimum with further symbols need a slope whose factors in them are at most quadratic".into(),
    )
}
