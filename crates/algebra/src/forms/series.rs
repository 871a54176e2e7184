//! Limits from one side, by series in a small positive ε.
//!
//! A series has rational powers of ε, coefficients that may hold L = log(1/ε), and a factor
//! exp(g) with g a sum of negative powers. Its error term holds up to a power of L.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::{Atom, Conditional, Failure, Forms};
use crate::{Poly, RatFunc, Rational, Var, budget};

/// How far past its leading power a series is kept, in one try after another.
const DEPTHS: [i64; 5] = [2, 4, 8, 16, 32];
/// The most terms of a function's own series.
const MOST_TERMS: i64 = 96;

/// How a symbol tends to its limit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Approach {
    /// Down to a value.
    Above(RatFunc),
    /// Up to a value.
    Below(RatFunc),
    /// Up without bound.
    Infinity,
    /// Down without bound.
    MinusInfinity,
}

/// Guesses the sign of a form with symbols, and whether the form stays off zero. A limit that relies
/// on the guess lists it among its conditions.
pub type SignHint<'a> = &'a mut dyn FnMut(&Forms, &RatFunc) -> Option<(Ordering, bool)>;

type Terms = BTreeMap<Rational, RatFunc>;

#[derive(Clone, Default)]
struct Series {
    growth: Terms,
    terms: Terms,
    /// The power of the error term, which is above those of all terms. `None` if there is no error.
    order: Option<Rational>,
}

enum Stop {
    /// More terms may help.
    Short,
    /// The form is not real on this side.
    NoValue,
    Failed(Failure),
}

impl From<Failure> for Stop {
    fn from(why: Failure) -> Self {
        // A coefficient without a value says nothing about the limit.
        Self::Failed(Failure::Unsupported(why.to_string()))
    }
}

fn beyond<T>(what: &str) -> Result<T, Stop> {
    Err(Stop::Failed(Failure::Unsupported(format!(
        "a limit {what}"
    ))))
}

fn least(a: Option<Rational>, b: Option<Rational>) -> Option<Rational> {
    a.into_iter().chain(b).min()
}

fn scaled(terms: &Terms, factor: &RatFunc) -> Terms {
    terms.iter().map(|(k, c)| (k.clone(), c * factor)).collect()
}

impl Series {
    fn term(coefficient: RatFunc, power: Rational) -> Self {
        let terms = Terms::from_iter((!coefficient.is_zero()).then_some((power, coefficient)));
        Self {
            terms,
            ..Self::default()
        }
    }

    fn constant(value: RatFunc) -> Self {
        Self::term(value, Rational::ZERO)
    }

    fn error(order: Rational) -> Self {
        Self {
            order: Some(order),
            ..Self::default()
        }
    }

    /// The lowest power; `None` for zero.
    fn lowest(&self) -> Option<Rational> {
        least(self.terms.keys().next().cloned(), self.order.clone())
    }

    fn times(&self, factor: i64) -> Self {
        Self {
            terms: scaled(&self.terms, &factor.into()),
            ..self.clone()
        }
    }
}

struct Expansion<'a, 'h> {
    forms: &'a mut Forms,
    /// In a coefficient, it stands for L.
    symbol: Var,
    depth: Rational,
    hint: SignHint<'h>,
    conditions: Conditional,
    known: BTreeMap<Var, Series>,
}

impl Forms {
    /// The limit from a side on which the form has values. It is [`Failure::Undefined`] if it is not finite.
    pub fn one_sided_limit(
        &mut self,
        value: &RatFunc,
        symbol: Var,
        approach: &Approach,
        hint: SignHint,
    ) -> Result<Conditional, Failure> {
        if let Approach::Above(at) | Approach::Below(at) = approach
            && let Ok(found) = self.by_continuity(value, symbol, at)
        {
            return Ok(found);
        }
        let mut all = Conditional::from(RatFunc::from(0));
        all.value = self
            .side(value, symbol, approach, hint, &mut all)?
            .ok_or_else(|| Failure::Unsupported("there are no values on that side".into()))?;
        Ok(all)
    }

    /// The limit from one side, unless the form has no values there. Adds its conditions to `all`.
    pub(super) fn side(
        &mut self,
        value: &RatFunc,
        symbol: Var,
        approach: &Approach,
        hint: SignHint,
        all: &mut Conditional,
    ) -> Result<Option<RatFunc>, Failure> {
        let step = |sign: i64, power: i64| Series::term(sign.into(), power.into());
        let (centre, step) = match approach {
            Approach::Above(at) => (at.clone(), step(1, 1)),
            Approach::Below(at) => (at.clone(), step(-1, 1)),
            Approach::Infinity => (0.into(), step(1, -1)),
            Approach::MinusInfinity => (0.into(), step(-1, -1)),
        };
        let mut own = Series::constant(centre.clone());
        own.terms.extend(step.terms);
        // The target may be named like the symbol, which the coefficients need for L.
        let free = self.fresh(symbol);
        let value = self.substitute(value, symbol, &RatFunc::var(free))?;
        // A series keeps only the largest exponential, so those that cancel must do so first.
        let value = self.normal(&[value], 64)?.remove(0);
        for depth in DEPTHS {
            let mut expansion = Expansion {
                forms: self,
                symbol: free,
                depth: depth.into(),
                hint,
                conditions: all.clone(),
                known: BTreeMap::from([(free, own.clone())]),
            };
            let found = match expansion.limit(&value) {
                Ok(limit) => Some(limit),
                Err(Stop::NoValue) => None,
                Err(Stop::Short) => continue,
                Err(Stop::Failed(why)) => return Err(why),
            };
            *all = expansion.conditions;
            return Ok(found);
        }
        Err(Failure::Unsupported(
            "a limit is not shown by the series: the formula may oscillate, or hang on the sign of a symbol".into(),
        ))
    }
}

impl Expansion<'_, '_> {
    fn limit(&mut self, value: &RatFunc) -> Result<RatFunc, Stop> {
        for (var, atom) in self.forms.moving(value, self.symbol) {
            let series = self.atom(&atom)?;
            self.known.insert(var, series);
        }
        let infinite = || {
            Err(Stop::Failed(Failure::Undefined(
                "a limit is not finite".into(),
            )))
        };
        let series = self.quotient(value)?;
        let Some(series) = self.bounded(&series)? else {
            return self.leading(&series).and_then(|_| infinite());
        };
        match (series.terms.first_key_value(), &series.order) {
            (Some((power, _)), _) if power.sign().is_lt() => infinite(),
            (_, Some(order)) if order.sign().is_le() => Err(Stop::Short),
            (Some((power, c)), _) if power.is_zero() => {
                let (limit, lead) = self
                    .forms
                    .limit(c, self.symbol, None)
                    .map_err(Stop::Failed)?;
                if c.contains(self.symbol) {
                    self.nonzero(&lead)?;
                }
                Ok(limit)
            }
            _ => Ok(0.into()),
        }
    }

    /// A form without L that has the sign of a coefficient in the end.
    fn eventual(&self, coefficient: &RatFunc) -> RatFunc {
        if !coefficient.contains(self.symbol) {
            return coefficient.clone();
        }
        let (above, below) = coefficient.fraction();
        let lead = |poly: Poly| poly.coefficients(self.symbol).pop().expect("not zero");
        (lead(above) * lead(below)).into()
    }

    fn nonzero(&mut self, value: &RatFunc) -> Result<(), Stop> {
        self.forms.recip(value)?;
        if !self.forms.symbols(value).is_empty() && !self.conditions.nonzero.contains(value) {
            self.conditions.nonzero.push(value.clone());
        }
        Ok(())
    }

    /// The sign of a form without L, and whether it is strict. Unless the form is a constant, that
    /// becomes a condition.
    fn sign(&mut self, value: &RatFunc) -> Result<Option<(Ordering, bool)>, Stop> {
        if self.forms.symbols(value).is_empty() {
            return Ok(Some((self.forms.sign(value)?, true)));
        }
        let guess = (self.hint)(self.forms, value).filter(|guess| guess.0.is_ne());
        if let Some((sign, strict)) = guess {
            self.conditions
                .not_negative
                .push(value * RatFunc::from(sign as i64));
            if strict {
                self.nonzero(value)?;
            }
        }
        Ok(guess)
    }

    /// Whether exp(`growth`) falls or rises, and whether it outruns every power.
    fn trend(&mut self, growth: &Terms) -> Result<(Ordering, bool), Stop> {
        let mut trend = None;
        for coefficient in growth.values() {
            match self.sign(coefficient)? {
                Some((sign, true)) if trend.is_none_or(|trend| trend == sign) => {
                    return Ok((sign, true));
                }
                Some((sign, _)) if trend.is_none_or(|trend| trend == sign) => trend = Some(sign),
                _ => {
                    return beyond(
                        "hangs on the sign of an exponent, which the ranges do not give",
                    );
                }
            }
        }
        Ok((trend.unwrap_or(Ordering::Equal), false))
    }

    /// The series without its exponential factor, unless that may rise.
    fn bounded(&mut self, series: &Series) -> Result<Option<Series>, Stop> {
        let Some(lowest) = series.lowest() else {
            return Ok(Some(Series::default()));
        };
        Ok(match self.trend(&series.growth)? {
            (Ordering::Equal, _) => Some(series.clone()),
            (Ordering::Less, true) => Some(Series::error(&self.depth * Rational::from(4))),
            (Ordering::Less, false) => Some(Series::error(lowest)),
            (Ordering::Greater, true) => None,
            (Ordering::Greater, false) => return Err(Stop::Short),
        })
    }

    fn merged(&self, terms: impl IntoIterator<Item = (Rational, RatFunc)>) -> Terms {
        let mut parts: BTreeMap<Rational, Vec<RatFunc>> = BTreeMap::new();
        for (power, coefficient) in terms {
            budget::spend(10);
            parts.entry(power).or_default().push(coefficient);
        }
        let sums = parts
            .into_iter()
            .map(|(k, c)| (k, self.forms.lower_powers(RatFunc::sum(&c))));
        sums.filter(|term| !self.forms.is_zero(&term.1)).collect()
    }

    fn cut(&self, mut series: Series) -> Series {
        if let Some(reach) = series.terms.keys().next().map(|k| k + &self.depth)
            && series.terms.keys().next_back() >= Some(&reach)
        {
            series.order = least(series.order, Some(reach));
        }
        if let Some(order) = &series.order {
            series.terms.split_off(order);
        }
        series
    }

    fn sum(&mut self, a: &Series, b: &Series) -> Result<Series, Stop> {
        let (Some(low_a), Some(low_b)) = (a.lowest(), b.lowest()) else {
            return Ok(if a.lowest().is_some() { a } else { b }.clone());
        };
        let gap = self.merged(
            scaled(&b.growth, &(-1).into())
                .into_iter()
                .chain(a.growth.clone()),
        );
        let (trend, outruns) = self.trend(&gap)?;
        let (mut large, low_large, low_small) = match trend {
            Ordering::Less => (b.clone(), low_b, low_a),
            _ => (a.clone(), low_a, low_b),
        };
        let error = if trend.is_eq() {
            large.terms = self.merged(large.terms.into_iter().chain(b.terms.clone()));
            b.order.clone()
        } else if outruns {
            Some(low_large + &self.depth * Rational::from(4))
        } else {
            Some(low_small)
        };
        large.order = least(large.order, error);
        Ok(self.cut(large))
    }

    fn product(&self, a: &Series, b: &Series) -> Series {
        let (Some(low_a), Some(low_b)) = (a.lowest(), b.lowest()) else {
            return Series::default();
        };
        let order = least(
            a.order.as_ref().map(|order| order + low_b),
            b.order.as_ref().map(|order| order + low_a),
        );
        let pairs = a
            .terms
            .iter()
            .flat_map(|s| b.terms.iter().map(move |t| (s.0 + t.0, s.1, t.1)));
        let kept = pairs.filter(|pair| order.as_ref().is_none_or(|order| pair.0 < *order));
        self.cut(Series {
            terms: self.merged(kept.map(|(k, c, d)| (k, c * d))),
            growth: self.merged(a.growth.clone().into_iter().chain(b.growth.clone())),
            order,
        })
    }

    fn polynomial(&mut self, poly: &Poly) -> Result<Series, Stop> {
        let mut parts = Vec::new();
        for (monomial, rest) in poly.collect(|var| self.known.contains_key(&var)) {
            let mut term = Series::constant(rest.into());
            for (var, power) in monomial.powers() {
                for _ in 0..power {
                    term = self.product(&term, &self.known[&var]);
                }
            }
            parts.push(term);
        }
        parts
            .iter()
            .try_fold(Series::default(), |sum, part| self.sum(&sum, part))
    }

    fn quotient(&mut self, value: &RatFunc) -> Result<Series, Stop> {
        let above = self.polynomial(value.numerator())?;
        let mut result = self.product(&above, &Series::constant(value.scale().clone().into()));
        for (factor, power) in value.denominator() {
            let below = self.polynomial(factor)?;
            let reciprocal = self.power(&below, &-Rational::from(i64::from(*power)))?;
            result = self.product(&result, &reciprocal);
        }
        Ok(result)
    }

    /// The power k and the coefficient c of the leading term, and δ in c ε^k (1 + δ).
    fn leading(&mut self, series: &Series) -> Result<(Rational, RatFunc, Series), Stop> {
        let (power, lead) = series.terms.first_key_value().ok_or(Stop::Short)?;
        self.nonzero(&self.eventual(lead))?;
        let rest = series
            .terms
            .iter()
            .skip(1)
            .map(|(k, c)| (k - power, c / lead));
        let small = Series {
            growth: Terms::new(),
            terms: self.merged(rest),
            order: series.order.as_ref().map(|order| order - power),
        };
        Ok((power.clone(), lead.clone(), small))
    }

    /// The sum of `coefficient(k)` δ^k. The coefficients are asked for in order.
    fn composed(
        &mut self,
        small: &Series,
        mut coefficient: impl FnMut(i64) -> Rational,
    ) -> Result<Series, Stop> {
        let (mut sum, mut power) = (Series::default(), Series::constant(1.into()));
        for k in 0.. {
            let Some(lowest) = power.lowest() else { break };
            if k > 1 && lowest > self.depth || k > MOST_TERMS {
                return self.sum(&sum, &Series::error(lowest));
            }
            let term = self.product(&power, &Series::constant(coefficient(k).into()));
            sum = self.sum(&sum, &term)?;
            power = self.product(&power, small);
        }
        Ok(sum)
    }

    /// Requires that a leading coefficient be positive, unless it is known to be negative.
    fn positive(&mut self, lead: &RatFunc) -> Result<(), Stop> {
        match self.sign(lead)? {
            Some((Ordering::Less, _)) => return Err(Stop::NoValue),
            Some(_) => {}
            None => self.conditions.not_negative.push(lead.clone()),
        }
        Ok(())
    }

    fn without_log(&self, coefficient: &RatFunc) -> Result<(), Stop> {
        match coefficient.contains(self.symbol) {
            true => beyond("has a logarithm that grows without bound inside another function"),
            false => Ok(()),
        }
    }

    /// For an exponent that is whole, or one over a whole number.
    fn power(&mut self, series: &Series, exponent: &Rational) -> Result<Series, Stop> {
        let (power, lead, small) = self.leading(series)?;
        let size = |n: &crate::Int| n.abs().to_i64().expect("a degree") as u32;
        let lead = if exponent.is_integer() {
            (RatFunc::from(1) / lead).pow(size(exponent.numer()))
        } else {
            self.without_log(&lead)?;
            if size(exponent.denom()).is_multiple_of(2) {
                self.positive(&lead)?;
            }
            self.forms
                .apply(Atom::Radical(size(exponent.denom()), lead))?
        };
        let mut binomial = Rational::ONE;
        let rest = self.composed(&small, |k| {
            let next = &binomial * (exponent - Rational::from(k)) / Rational::from(k + 1);
            std::mem::replace(&mut binomial, next)
        })?;
        let first = Series {
            growth: scaled(&series.growth, &exponent.clone().into()),
            ..Series::term(lead, power * exponent)
        };
        Ok(self.product(&first, &rest))
    }

    /// The negative powers, the constant term and the rest.
    fn parts(mut series: Series) -> Result<(Terms, RatFunc, Series), Stop> {
        if series
            .order
            .as_ref()
            .is_some_and(|order| order.sign().is_le())
        {
            return Err(Stop::Short);
        }
        let mut rest = series.terms.split_off(&Rational::ZERO);
        let constant = rest.remove(&Rational::ZERO).unwrap_or_else(|| 0.into());
        let large = std::mem::replace(&mut series.terms, rest);
        Ok((large, constant, series))
    }

    /// The series of exp, with the k-th term times `pattern[k % 4]`.
    fn like_exp(&mut self, small: &Series, pattern: [i64; 4]) -> Result<Series, Stop> {
        let mut factorial = Rational::ONE;
        self.composed(small, |k| {
            factorial = &factorial * Rational::from(k.max(1));
            Rational::from(pattern[k as usize % 4]) / &factorial
        })
    }

    fn atom(&mut self, atom: &Atom) -> Result<Series, Stop> {
        if !atom.is_function() {
            return beyond("of this function is not taken by series");
        }
        if let Some(branches) = atom.branches() {
            return self.branch(&branches);
        }
        let argument = self.quotient(atom.arguments()[0])?;
        match atom {
            Atom::Radical(order, _) => self.power(&argument, &Rational::ratio(1, (*order).into())),
            Atom::Exp(_) => self.exponential(&argument),
            Atom::Log(_) => self.logarithm(&argument),
            Atom::Atan(_) => self.arctangent(&argument),
            _ => self.wave(&argument, matches!(atom, Atom::Sin(_))),
        }
    }

    /// The sign that a leading coefficient has in the end, as a form.
    fn signum(&mut self, lead: &RatFunc) -> Result<RatFunc, Stop> {
        let lead = self.eventual(lead);
        Ok(match self.sign(&lead)? {
            Some((sign, _)) => (sign as i64).into(),
            None => self.forms.apply(Atom::Abs(lead.clone()))? / lead,
        })
    }

    fn branch(&mut self, [test, above, below]: &[RatFunc; 3]) -> Result<Series, Stop> {
        let test = self.quotient(test)?;
        let (_, lead, _) = self.leading(&test)?;
        let (side, half) = (self.signum(&lead)?, RatFunc::from(Rational::ratio(1, 2)));
        self.quotient(&((above + below + side * (above - below)) * half))
    }

    fn exponential(&mut self, argument: &Series) -> Result<Series, Stop> {
        let Some(argument) = self.bounded(argument)? else {
            return beyond("has an exponential of an exponential that grows");
        };
        let (growth, constant, small) = Self::parts(argument)?;
        growth.values().try_for_each(|c| self.without_log(c))?;
        let rate = constant.derivative(self.symbol);
        let Some(power) = rate.constant().cloned() else {
            return beyond("has a power whose exponent is not a rational number");
        };
        let lead = self
            .forms
            .apply(Atom::Exp(constant - rate * RatFunc::var(self.symbol)))?;
        let rest = self.like_exp(&small, [1; 4])?;
        Ok(self.product(
            &Series {
                growth,
                ..Series::term(lead, -power)
            },
            &rest,
        ))
    }

    fn logarithm(&mut self, argument: &Series) -> Result<Series, Stop> {
        let (power, lead, small) = self.leading(argument)?;
        self.without_log(&lead)?;
        self.positive(&lead)?;
        let constant =
            self.forms.apply(Atom::Log(lead))? - RatFunc::var(self.symbol) * RatFunc::from(power);
        let mut first = Series::constant(constant);
        first.terms.extend(argument.growth.clone());
        let rest = self.composed(&small, |k| match k {
            0 => Rational::ZERO,
            _ => Rational::ratio(k % 2 * 2 - 1, k),
        })?;
        self.sum(&first, &rest)
    }

    fn wave(&mut self, argument: &Series, is_sine: bool) -> Result<Series, Stop> {
        let parts = self.bounded(argument)?.map(Self::parts).transpose()?;
        let Some((_, angle, small)) =
            parts.filter(|p| p.0.is_empty() && !p.1.contains(self.symbol))
        else {
            return Ok(Series::error(Rational::ZERO));
        };
        let (c, s) = (
            self.forms.apply(Atom::Cos(angle.clone()))?,
            self.forms.apply(Atom::Sin(angle))?,
        );
        let [even, odd] = if is_sine { [s, c] } else { [c, -s] }.map(Series::constant);
        let (cosine, sine) = (
            self.like_exp(&small, [1, 0, -1, 0])?,
            self.like_exp(&small, [0, 1, 0, -1])?,
        );
        self.sum(&self.product(&even, &cosine), &self.product(&odd, &sine))
    }

    fn arctangent(&mut self, argument: &Series) -> Result<Series, Stop> {
        let parts = self.bounded(argument)?.map(Self::parts).transpose()?;
        let (start, small) = match parts.filter(|parts| parts.0.is_empty()) {
            // atan(c + δ) = atan(c) + atan(δ / (1 + c² + c δ))
            Some((_, c, small)) => {
                self.without_log(&c)?;
                let moving = self.product(&small, &Series::constant(c.clone()));
                let below = self.sum(&Series::constant(c.pow(2) + RatFunc::from(1)), &moving)?;
                let reciprocal = self.power(&below, &-Rational::ONE)?;
                (
                    self.forms.apply(Atom::Atan(c))?,
                    self.product(&small, &reciprocal),
                )
            }
            None => {
                let (_, lead, _) = self.leading(argument)?;
                let quarter = self.forms.apply(Atom::Pi)? / RatFunc::from(2);
                let reciprocal = self.power(argument, &-Rational::ONE)?;
                let small = self.bounded(&reciprocal)?.ok_or(Stop::Short)?;
                (self.signum(&lead)? * quarter, small.times(-1))
            }
        };
        let rest = self.composed(&small, |k| {
            Rational::ratio([0, 1, 0, -1][k as usize % 4], k.max(1))
        })?;
        self.sum(&Series::constant(start), &rest)
    }
}
