//! Chooses the laws that make the facts impossible as statements about polynomials.

use knotary_algebra::{Atom, RatFunc, Rational};

use super::{Analyst, Chain, inner_symbols, moving};
use crate::checker::analytic::{Facts, Law, Proof, Step, is, linear};
use crate::{Logic, Negate, Signs};

/// The most exponents whose differences are looked at.
const MOST_COMPARED: usize = 4;

/// The form times the number that leaves it no constant factor.
fn direction(value: &RatFunc) -> RatFunc {
    value * RatFunc::from(value.scale().recip())
}

fn upright(value: &RatFunc) -> RatFunc {
    value * RatFunc::from(value.scale().sign() as i64)
}

impl Analyst<'_> {
    /// An algebraic proof from the signs of the functions, and for a positive `degree` their Taylor
    /// polynomials too.
    pub(super) fn with_laws(&mut self, facts: &Facts, degree: u32) -> Option<Proof> {
        self.attempt(|this| {
            let chain = this.laws(facts, degree);
            let last = this.algebra(&chain.facts, this.algebra_steps)?;
            Some(chain.closed_by(last))
        })
    }

    /// An algebraic proof against an equation, from exp(a) = 1 only for a = 0.
    pub(super) fn by_signs(&mut self, facts: &Facts) -> Option<Proof> {
        let equations = facts.leaves().filter(|leaf| leaf.1.signs == Signs::ZERO);
        let given: Vec<_> = equations.map(|leaf| leaf.1.value.clone()).collect();
        let normal = self.forms.normal(&given, 24).ok()?;
        let (mut chain, atoms) = (Chain::new(facts), moving(self.forms, normal.first()?));
        for var in atoms {
            if let Some(atom @ Atom::Exp(_)) = self.forms.atom(var).cloned() {
                self.add(&mut chain, Law::Remainder(atom, 0, Signs::NOT_ZERO));
            }
        }
        chain.links.first()?;
        let last = self.algebra(&chain.facts, u64::MAX)?;
        Some(chain.closed_by(last))
    }

    pub(super) fn laws(&mut self, facts: &Facts, degree: u32) -> Chain {
        let mut chain = Chain::new(facts);
        let given: Vec<_> = facts.leaves().map(|leaf| leaf.1.value.clone()).collect();
        let normal = self.forms.normal(&given, 24).unwrap_or_default();
        let atoms = |values: &[RatFunc]| -> Vec<Atom> {
            let vars = values.iter().flat_map(|value| moving(self.forms, value));
            vars.filter_map(|var| self.forms.atom(var).cloned())
                .collect()
        };
        let (basic, written) = (atoms(&normal), atoms(&given));
        let (mut exponents, mut angles, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for atom in basic.iter().chain(&written) {
            match atom {
                Atom::Exp(a) if !exponents.contains(&upright(a)) => exponents.push(upright(a)),
                Atom::Sin(a) | Atom::Cos(a) if !angles.contains(&upright(a)) => {
                    angles.push(upright(a))
                }
                Atom::Log(_) | Atom::Atan(_) if !others.contains(atom) => others.push(atom.clone()),
                _ => {}
            }
        }
        self.exponentials(&mut chain, facts, &exponents, degree);
        for angle in &angles {
            self.arcs(&mut chain, facts, angle, degree);
        }
        for atom in others {
            let a = atom.arguments()[0].clone();
            let offset = RatFunc::from(i64::from(matches!(atom, Atom::Log(_))));
            let signs = self.samples(facts).signs(self.forms, &(&a - &offset));
            self.remainder(&mut chain, &atom, 0, signs);
            if degree > 0 {
                self.remainder(&mut chain, &atom, 1, signs);
                if let Atom::Log(_) = atom {
                    self.remainder(&mut chain, &Atom::Log(offset / a), 1, -signs);
                }
            }
        }
        chain
    }

    /// Adds a law whose hypothesis follows from the algebraic facts.
    fn add(&mut self, chain: &mut Chain, law: Law) -> Option<()> {
        chain.facts.clash.is_none().then_some(())?;
        self.extend(chain, Step::Law(law), Self::plainly)
    }

    /// Adds the law for the signs that the argument was seen to have, if it says anything.
    fn remainder(
        &mut self,
        chain: &mut Chain,
        atom: &Atom,
        degree: u32,
        seen: Signs,
    ) -> Option<()> {
        let is_even = degree % 2 == 1 && matches!(atom, Atom::Exp(_) | Atom::Log(_));
        let mut options = vec![seen, seen | Signs::ZERO];
        options.retain(|signs| signs.is_one_sided());
        options.dedup();
        options.extend(is_even.then_some(Signs::ANY));
        options
            .into_iter()
            .find_map(|signs| self.add(chain, Law::Remainder(atom.clone(), degree, signs)))
    }

    fn exponentials(
        &mut self,
        chain: &mut Chain,
        facts: &Facts,
        exponents: &[RatFunc],
        degree: u32,
    ) {
        let (samples, mut all, mut done) = (self.samples(facts), exponents.to_vec(), Vec::new());
        if exponents.len() <= MOST_COMPARED {
            for (at, a) in exponents.iter().enumerate() {
                all.extend(exponents[..at].iter().map(|b| a - b));
            }
        }
        for (at, a) in all.iter().enumerate() {
            if done.contains(&direction(a)) || self.forms.symbols(a).is_empty() {
                continue;
            }
            done.push(direction(a));
            let (a, signs) = match samples.signs(self.forms, a) {
                signs if signs.within(Signs::NOT_POSITIVE) => (-a, -signs),
                signs => (a.clone(), signs),
            };
            let degree = if at < exponents.len() { degree } else { 0 };
            let degree = if signs.is_one_sided() {
                degree
            } else {
                degree.min(1)
            };
            self.remainder(chain, &Atom::Exp(a.clone()), degree, signs);
            if degree == 1 {
                self.remainder(chain, &Atom::Exp(-a), 1, -signs);
            }
        }
    }

    /// The signs of the sine and the cosine of an angle, and of the sines of its distances from the ends
    /// of its range.
    fn arcs(
        &mut self,
        chain: &mut Chain,
        facts: &Facts,
        angle: &RatFunc,
        degree: u32,
    ) -> Option<()> {
        let (samples, pi) = (self.samples(facts), self.forms.apply(Atom::Pi).ok()?);
        let mut typical = angle / &pi;
        for (symbol, value) in samples.points().next()? {
            typical = self.forms.substitute(&typical, *symbol, value).ok()?;
        }
        let quarters = (self.forms.enclose(&typical, 64)?.midpoint() * Rational::from(2))
            .floor()
            .to_i64()?;
        let shifted = |k| angle - &pi * RatFunc::from(Rational::ratio(k, 2));
        let mut arcs: Vec<_> = (quarters.checked_sub(2)?..=quarters.checked_add(1)?)
            .map(shifted)
            .collect();
        let inner: std::collections::BTreeSet<_> = facts
            .leaves()
            .flat_map(|leaf| inner_symbols(self.forms, &leaf.1.value))
            .collect();
        for leaf in self
            .context(facts)
            .into_iter()
            .filter_map(|at| facts.leaf(at))
        {
            let own = self.forms.symbols(&leaf.value);
            let distance = own.iter().find_map(|&x| {
                let ([_, rate], [_, slope]) = (
                    linear(self.forms, angle, x)?,
                    linear(self.forms, &leaf.value, x)?,
                );
                Some(&leaf.value * upright(&(rate / slope)))
            });
            let is_simple = |distance: &RatFunc| {
                let rests = [distance - angle, distance + angle];
                own.len() > 1
                    || degree > 0
                    || rests.iter().any(|rest| (rest / &pi).constant().is_some())
            };
            if let Some(distance) =
                distance.filter(|d| own.iter().all(|s| inner.contains(s)) && is_simple(d))
            {
                arcs.push(if leaf.signs.within(Signs::NOT_NEGATIVE) {
                    distance
                } else {
                    -distance
                });
            }
        }
        for (at, arc) in arcs
            .iter()
            .enumerate()
            .filter(|(at, arc)| !arcs[..*at].contains(arc))
        {
            [true, false].into_iter().find_map(|strict| {
                let law = Law::Sine {
                    angle: arcs[at].clone(),
                    strict,
                };
                let signs = if strict {
                    Signs::POSITIVE
                } else {
                    Signs::NOT_NEGATIVE
                };
                let outside = Logic::and([is(arc, signs), is(&(&pi - arc), signs)]).negated();
                samples
                    .meeting(self.forms, &[outside])
                    .is_none()
                    .then(|| self.add(chain, law))?
            });
        }
        if degree == 1 {
            let signs = samples.signs(self.forms, angle);
            self.remainder(chain, &Atom::Sin(angle.clone()), 1, signs);
        }
        Some(())
    }

    /// Proves first that the coefficients of the other symbols have signs, where those coefficients are
    /// elementary functions. A hypothesis such as r >= d sinh(p)/(p cosh(p) - sinh(p)) needs that.
    pub(super) fn with_lemmas(&mut self, facts: &Facts) -> Option<Proof> {
        let (samples, mut chain) = (self.samples(facts), Chain::new(facts));
        let given: Vec<_> = facts.leaves().map(|leaf| leaf.1.value.clone()).collect();
        let mut lemmas: Vec<RatFunc> = Vec::new();
        for value in self.forms.normal(&given, 24).ok()? {
            let inner = inner_symbols(self.forms, &value);
            let is_outer = |var| {
                self.forms
                    .symbols(&RatFunc::var(var))
                    .iter()
                    .any(|s| !inner.contains(s))
            };
            let polys = value
                .denominator()
                .iter()
                .map(|f| &f.0)
                .chain([value.numerator()]);
            let coefficients = polys.flat_map(|poly| poly.collect(is_outer));
            for (factor, _) in coefficients.flat_map(|part| part.1.factor().1) {
                let is_mixed = factor.vars().iter().any(|var| inner.contains(var));
                let factor = RatFunc::from(factor);
                if is_mixed && !moving(self.forms, &factor).is_empty() && !lemmas.contains(&factor)
                {
                    lemmas.push(factor);
                }
            }
        }
        for lemma in lemmas.into_iter().take(12) {
            let signs = samples.signs(self.forms, &lemma);
            if signs.is_one_sided()
                && !facts.stated(&lemma).is_one_sided()
                && chain.facts.clash.is_none()
            {
                self.attempt(|this| {
                    this.extend(&mut chain, Step::Split(lemma, signs), Self::solve)
                });
            }
        }
        chain.links.first()?;
        let last = self.with_laws(&chain.facts, 0)?;
        Some(chain.closed_by(last))
    }
}
