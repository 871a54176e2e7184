//! Shows that one comparison is false wherever the algebraic facts hold.

use knotary_algebra::{Approach, Atom, Poly, RatFunc, Var};

use super::{Analyst, Chain, inner_symbols, moving};
use crate::checker::analytic::{Facts, Proof, Rename, Shape, Step, is, linear};
use crate::{Comparison, Logic, Signs};

impl Analyst<'_> {
    pub(super) fn alone(&mut self, facts: &Facts, at: usize) -> Option<Proof> {
        let goal = facts.leaf(at)?;
        let inner = inner_symbols(self.forms, &goal.value);
        let is_line = facts.symbols(self.forms).len() == 1;
        let is_mixed = goal.value.vars().iter().any(|var| inner.contains(var));
        if !is_mixed && let Some(proof) = self.with_laws(facts, 0) {
            return Some(proof);
        }
        let exact = (!is_mixed || goal.signs == Signs::NOT_ZERO).then_some(Step::Invert(at));
        let direct = self.attempt(|this| this.take(facts, exact?));
        if let Some(proof) =
            direct.or_else(|| self.attempt(|this| is_line.then(|| this.boxes(facts))?))
        {
            return Some(proof);
        }
        match goal.signs {
            Signs::NOT_ZERO => {
                return self.take(facts, Step::Split(goal.value.clone(), Signs::POSITIVE));
            }
            Signs::ZERO => {
                let seen = self.samples(facts).signs(self.forms, &goal.value);
                return self.take(
                    facts,
                    Step::Weaken(at, Some(!seen).filter(|_| seen.is_strict())?),
                );
            }
            _ => {}
        }
        let normal = self
            .forms
            .normal(std::slice::from_ref(&goal.value), 24)
            .ok()?
            .pop()?;
        if normal != goal.value
            && self.forms.normal(std::slice::from_ref(&normal), 24).ok()?[0] == normal
        {
            return self.take(facts, Step::Sum(at, vec![normal]));
        }
        let factors = self.lesser_factors(&goal.value);
        let is_outer = |factor: &&(RatFunc, i32)| {
            self.forms
                .symbols(&factor.0)
                .iter()
                .all(|s| !inner.contains(s))
        };
        if let Some((factor, power)) = factors.iter().find(is_outer).cloned() {
            return self.take(facts, Step::Divide(at, factor, power));
        }
        let whole = self
            .attempt(|this| this.rename(facts, goal, false))
            .or_else(|| self.attempt(|this| this.separate(facts, at)));
        if let Some((factor, power)) = factors.into_iter().next() {
            // Multiplying by exp(x) would spread it over the terms that derivatives are to remove.
            let is_balanced = self.is_exponential(&factor) && power < 0 && is_mixed && !is_line;
            let is_bare = is_balanced && facts.symbols(self.forms) == inner;
            return whole
                .or_else(|| self.attempt(|this| is_bare.then(|| this.by_shape(facts, at))?))
                .or_else(|| self.attempt(|this| this.take(facts, Step::Divide(at, factor, power))))
                .or_else(|| self.attempt(|this| (!is_bare).then(|| this.by_shape(facts, at))?));
        }
        whole.or_else(|| match is_line {
            true => self.on_a_line(facts, at),
            false => self.in_space(facts, at, is_mixed),
        })
    }

    /// For a goal in one symbol that does not factor, and that no cover has settled.
    fn on_a_line(&mut self, facts: &Facts, at: usize) -> Option<Proof> {
        let goal = facts.leaf(at)?;
        let is_tail = self.is_tail(facts);
        let degree = goal
            .value
            .numerator()
            .degree(facts.symbols(self.forms).pop_first()?)
            + 1;
        (!is_tail)
            .then(|| {
                self.with_laws(facts, 1)
                    .or_else(|| self.attempt(|this| this.cut_tail(facts)))
            })
            .flatten()
            .or_else(|| self.with_laws(facts, 0))
            .or_else(|| is_tail.then(|| self.with_laws(facts, degree.min(40)))?)
            .or_else(|| self.attempt(|this| this.isolate(facts, at)))
            .or_else(|| self.attempt(|this| this.rename(facts, goal, true)))
            .or_else(|| self.attempt(|this| this.by_shape(facts, at)))
            .or_else(|| self.attempt(|this| this.take(facts, Step::Invert(at))))
            .or_else(|| self.cut_tail(facts))
    }

    /// For a goal in several symbols that does not factor.
    fn in_space(&mut self, facts: &Facts, at: usize, is_mixed: bool) -> Option<Proof> {
        self.attempt(|this| this.by_coefficients(facts, at))
            .or_else(|| {
                is_mixed.then(|| {
                    self.with_laws(facts, 0)
                        .or_else(|| self.with_laws(facts, 1))
                })?
            })
            .or_else(|| self.attempt(|this| this.by_shape(facts, at)))
            .or_else(|| self.attempt(|this| this.isolate(facts, at)))
            .or_else(|| self.attempt(|this| this.boxes(facts)))
            .or_else(|| self.attempt(|this| this.take(facts, Step::Invert(at))))
            .or_else(|| self.split_at_zero(facts, at))
    }

    /// The factors of a form, with their powers, but for the longest with an elementary function.
    fn lesser_factors(&self, value: &RatFunc) -> Vec<(RatFunc, i32)> {
        let signed =
            |(factor, power): (Poly, u32), sign: i32| (RatFunc::from(factor), power as i32 * sign);
        let mut factors: Vec<_> = value
            .numerator()
            .factor()
            .1
            .into_iter()
            .map(|f| signed(f, 1))
            .collect();
        if let Some(at) = factors
            .iter()
            .rposition(|f| !moving(self.forms, &f.0).is_empty())
        {
            factors[at].1 -= 1;
        }
        factors.retain(|factor| factor.1 != 0);
        factors.extend(value.denominator().iter().map(|f| signed(f.clone(), -1)));
        factors.sort_by_key(|factor| self.is_exponential(&factor.0));
        factors
    }

    fn is_exponential(&self, factor: &RatFunc) -> bool {
        matches!(factor.vars()[..], [var] if *factor == RatFunc::var(var) && matches!(self.forms.atom(var), Some(Atom::Exp(_))))
    }

    /// Makes a symbol of an argument that holds several; or, on a line, of a logarithm or a root.
    fn rename(&mut self, facts: &Facts, goal: &Comparison, on_line: bool) -> Option<Proof> {
        let atoms = self.forms.atoms_in(goal.value.vars());
        let atoms: Vec<_> = atoms
            .into_iter()
            .filter_map(|var| Some((var, self.forms.atom(var)?.clone())))
            .collect();
        let bounds = facts.bounds(self.forms);
        let arguments = |x: Var| {
            let holding = atoms
                .iter()
                .filter(|atom| self.forms.symbols(&RatFunc::var(atom.0)).contains(&x));
            let mut arguments: Vec<_> = holding.flat_map(|atom| atom.1.arguments()).collect();
            arguments.dedup();
            arguments
        };
        let (old, var, atom, [rest, slope]) = atoms.iter().find_map(|(var, atom)| {
            let a = *atom.arguments().first()?;
            let own = self.forms.symbols(a);
            let fits = match atom {
                Atom::Log(_) | Atom::Radical(..) if on_line => true,
                _ => !on_line && own.len() > 1 && self.forms.is_transcendental(*var),
            };
            let mut alone = own
                .iter()
                .rev()
                .filter(|&&x| fits && (on_line || arguments(x).len() == 1));
            alone.find_map(|&x| {
                let parts = linear(self.forms, a, x)?;
                // The range of a symbol with two bounds would come to move with the others.
                let is_local = bounds
                    .get(&x)
                    .is_some_and(|ends| ends.iter().all(Option::is_some));
                (!is_local || self.forms.symbols(&parts[1]).is_empty())
                    .then(|| (x, *var, atom.clone(), parts))
            })
        })?;
        let new = self.forms.fresh(old);
        let (forth, argument) = match &atom {
            Atom::Log(_) if on_line => (
                RatFunc::var(var),
                self.forms.apply(Atom::Exp(RatFunc::var(new))).ok()?,
            ),
            Atom::Radical(order, _) => (RatFunc::var(var), RatFunc::var(new).pow(*order)),
            _ => (atom.arguments()[0].clone(), RatFunc::var(new)),
        };
        let back = (argument - rest) / slope;
        self.take_replacing(
            facts,
            Step::Rename(Rename {
                old,
                new,
                forth,
                back: back.clone(),
            }),
            old,
            back,
        )
    }

    /// Divides by the coefficient of a logarithm or an arctangent, so that a derivative removes it.
    fn isolate(&mut self, facts: &Facts, at: usize) -> Option<Proof> {
        let goal = facts.leaf(at)?;
        let is_inverse =
            |var: &Var| matches!(self.forms.atom(*var), Some(Atom::Log(_) | Atom::Atan(_)));
        let var = moving(self.forms, &goal.value)
            .into_iter()
            .rfind(is_inverse)?;
        let lead = goal
            .value
            .coefficients(var)?
            .pop()
            .filter(|lead| !self.forms.symbols(lead).is_empty())?;
        let (quotient, step) = (&goal.value / &lead, Step::Divide(at, lead, 1));
        let Logic::Leaf(quotient) = is(&quotient, Signs::POSITIVE) else {
            return None;
        };
        let mut branches = Vec::new();
        for case in step.apply(self.forms, facts)? {
            let place = case
                .leaves()
                .find(|leaf| leaf.1.value == quotient.value)
                .map(|leaf| leaf.0);
            branches.push(
                match place.filter(|_| case.clash.is_none() && !self.samples(&case).is_empty()) {
                    Some(place) => self.by_shape(&case, place)?,
                    None => self.solve(&case)?,
                },
            );
        }
        Some(Proof { step, branches })
    }

    /// The ends that linear facts give to a symbol below and above, an infinite one where there is none.
    pub(super) fn ends(&mut self, facts: &Facts, x: Var) -> [Vec<RatFunc>; 2] {
        let (samples, mut ends) = (self.samples(facts), [Vec::new(), Vec::new()]);
        for leaf in self
            .context(facts)
            .into_iter()
            .filter_map(|at| facts.leaf(at))
        {
            if let Some([rest, slope]) =
                linear(self.forms, &leaf.value, x).filter(|_| leaf.signs.is_one_sided())
            {
                let sign = samples.signs(self.forms, &slope);
                if sign.is_strict() {
                    ends[usize::from((leaf.signs * sign).within(Signs::NOT_POSITIVE))]
                        .push(-rest / slope);
                }
            }
        }
        // The tightest comes first.
        for (list, looser) in ends.iter_mut().zip([Signs::NEGATIVE, Signs::POSITIVE]) {
            let all = list.clone();
            list.sort_by_cached_key(|end| {
                all.iter()
                    .filter(|other| looser.within(samples.signs(self.forms, &(end - *other))))
                    .count()
            });
        }
        ends
    }

    /// Tries the mean value theorem from each end of each symbol's range, and concavity between them,
    /// where the derivative seems to have the right sign. The shortest derivative comes first.
    fn by_shape(&mut self, facts: &Facts, at: usize) -> Option<Proof> {
        let left = self.derivatives.checked_sub(1)?;
        let (goal, samples) = (facts.leaf(at)?, self.samples(facts));
        let side = if goal.signs.within(Signs::NOT_POSITIVE) {
            1
        } else {
            -1
        };
        let (function, mut options) = (&goal.value * RatFunc::from(side), Vec::new());
        for x in inner_symbols(self.forms, &function) {
            let [lower, upper] = self.ends(facts, x).map(|ends| ends.into_iter().next());
            let lower = lower.map_or(Approach::MinusInfinity, Approach::Above);
            let upper = upper.map_or(Approach::Infinity, Approach::Below);
            let slope = self.forms.derivative(&function, x, &mut Vec::new()).ok()?;
            let bend = self.forms.derivative(&slope, x, &mut Vec::new()).ok()?;
            for (rise, ends) in [
                (-&slope, vec![upper.clone()]),
                (slope, vec![lower.clone()]),
                (-bend, vec![lower, upper]),
            ] {
                if samples.signs(self.forms, &rise).within(Signs::NOT_NEGATIVE) {
                    options.push((rise.numerator().terms().len(), x, ends));
                }
            }
        }
        options.sort_by_key(|option| option.0);
        options.into_iter().find_map(|(_, x, ends)| {
            self.share(self.algebra_steps * u64::from(8 * left + 8), |this| {
                this.derivatives = left;
                this.shape(facts, at, &function, x, ends)
            })
        })
    }

    /// For a goal that says that `function` is negative, or not positive.
    fn shape(
        &mut self,
        facts: &Facts,
        at: usize,
        function: &RatFunc,
        symbol: Var,
        ends: Vec<Approach>,
    ) -> Option<Proof> {
        let samples = self.samples(facts);
        let (mut hints, mut strict_end) = (Vec::new(), None);
        for (index, end) in ends.iter().enumerate() {
            let limit = self
                .forms
                .one_sided_limit(function, symbol, end, &mut |forms, value| {
                    let signs =
                        Some(samples.signs(forms, value)).filter(|signs| signs.is_one_sided())?;
                    hints.extend(is(value, signs).leaves().into_iter().cloned());
                    Some((
                        if signs.within(Signs::NOT_NEGATIVE) {
                            1
                        } else {
                            -1
                        }
                        .cmp(&0),
                        signs.is_strict(),
                    ))
                });
            let seen = samples.signs(self.forms, &limit.ok()?.value);
            seen.within(Signs::NOT_NEGATIVE).then_some(())?;
            strict_end = strict_end.or((seen == Signs::POSITIVE).then_some(index));
        }
        let mut chain = Chain::new(facts);
        for end in &ends {
            if let Approach::Above(end) | Approach::Below(end) = end
                && chain.facts.clash.is_none()
            {
                self.extend(
                    &mut chain,
                    Step::Split(RatFunc::var(symbol) - end, Signs::NOT_ZERO),
                    Self::solve,
                )?;
            }
        }
        let last = match chain.facts.clash {
            Some(_) => Step::Clash.into(),
            None => self.take(
                &chain.facts,
                Step::Shape(Shape {
                    fact: at,
                    symbol,
                    ends,
                    strict_end,
                    hints,
                }),
            )?,
        };
        Some(chain.closed_by(last))
    }

    /// Cuts a symbol's range where the goal vanishes throughout: at 0, at 1, or at another symbol.
    fn split_at_zero(&mut self, facts: &Facts, at: usize) -> Option<Proof> {
        let (goal, samples) = (facts.leaf(at)?, self.samples(facts));
        let symbols = Vec::from_iter(inner_symbols(self.forms, &goal.value));
        let mut cuts = Vec::new();
        for (index, &x) in symbols.iter().enumerate() {
            let others = symbols[..index].iter().map(|&y| RatFunc::var(y));
            cuts.extend(others.chain([0.into(), 1.into()]).map(|place| (x, place)));
        }
        let (x, place) = cuts.into_iter().find(|(x, place)| {
            Signs::NOT_ZERO.within(samples.signs(self.forms, &(RatFunc::var(*x) - place)))
                && self
                    .forms
                    .substitute(&goal.value, *x, place)
                    .is_ok_and(|there| self.forms.is_zero(&there))
        })?;
        self.take(facts, Step::Split(RatFunc::var(x) - place, Signs::POSITIVE))
    }
}
