//! From a relation's syntax to where it is true, where it is false, and where it has gaps.

use knotary_algebra::{Atom, Failure, RatFunc, Var, budget};
use knotary_notation::{Expr, Function, Kind, Relation};
use knotary_prove::{Logic, Negate, Signs};

use crate::evaluate::visible;
use crate::evaluator::{Env, Evaluator, Purpose};
use crate::need::{Cause, Need, Piece, plain, unsupported};
use crate::question::Range;
use crate::statement::{Gap, Statement, Truth, compare, conjuncts, copy, some};

pub(crate) fn signs(relation: Relation) -> Signs {
    match relation {
        Relation::Less => Signs::NEGATIVE,
        Relation::LessOrEqual => Signs::NOT_POSITIVE,
        Relation::Equal => Signs::ZERO,
        Relation::NotEqual => Signs::NOT_ZERO,
        Relation::GreaterOrEqual => Signs::NOT_NEGATIVE,
        Relation::Greater => Signs::POSITIVE,
    }
}

/// The formulas that a relation itself compares, outside any quantifier.
pub(crate) fn compared(relation: &Expr) -> Vec<&Expr> {
    match &relation.kind {
        Kind::Compare(..) => relation.children(),
        Kind::Call(..) => Vec::new(),
        _ => relation.children().into_iter().flat_map(compared).collect(),
    }
}

impl Evaluator<'_> {
    /// The result of some work with the gaps that it alone has, which are not recorded.
    pub fn with_gaps<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Failure>,
    ) -> Result<(T, Vec<Gap>), Failure> {
        let outer = std::mem::take(&mut self.gaps);
        let result = work(self);
        let gaps = std::mem::replace(&mut self.gaps, outer);
        Ok((result?, gaps))
    }

    pub fn relation(&mut self, expr: &Expr, env: &Env, purpose: Purpose) -> Result<Truth, Failure> {
        let first_gap = self.gaps.len();
        let mut each = |parts: &[Expr]| -> Result<Vec<_>, _> {
            parts
                .iter()
                .map(|part| self.relation(part, env, purpose))
                .collect()
        };
        let truth = match &expr.kind {
            Kind::Group(inner) => return self.relation(inner, env, purpose),
            Kind::Not(inner) => return Ok(self.relation(inner, env, purpose)?.negated()),
            Kind::Name(name) => return self.defined_relation(name, env, purpose),
            Kind::Call(Function::Subs, arguments) => {
                let inner = self.substitutions(arguments, env)?;
                return self.relation(&arguments[0], &inner, purpose);
            }
            Kind::Call(function @ (Function::Forall | Function::Exists), arguments) => {
                return self.quantified(*function == Function::Forall, arguments, env);
            }
            Kind::And(parts) => Truth::all(each(parts)?),
            Kind::Or(parts) => Truth::any(each(parts)?),
            Kind::Implies(a, b) => Truth::any([
                self.relation(a, env, purpose)?.negated(),
                self.relation(b, env, purpose)?,
            ]),
            Kind::Iff(a, b) => {
                let (a, b) = (
                    self.relation(a, env, purpose)?,
                    self.relation(b, env, purpose)?,
                );
                let forth = Truth::any([a.copy().negated(), b.copy()]);
                Truth::all([forth, Truth::any([b.negated(), a])])
            }
            Kind::Compare(first, rest) => {
                let mut left = self.pieces_of(first, env);
                let mut links = Vec::new();
                for (relation, next) in rest {
                    let right = self.pieces_of(next, env);
                    links.push(self.link(&left, signs(*relation), &right, purpose));
                    left = right;
                }
                if rest.len() == 1 {
                    return Ok(Truth::all(links));
                }
                Truth::all(links)
            }
            _ => return unsupported(format!("{expr} is not a relation")),
        };
        self.gaps[first_gap..]
            .iter_mut()
            .for_each(|gap| gap.shielded = true);
        Ok(truth)
    }

    fn defined_relation(
        &mut self,
        name: &str,
        env: &Env,
        purpose: Purpose,
    ) -> Result<Truth, Failure> {
        let Some((index, _, body)) = self.engine.scope.definitions.get_full(name) else {
            return unsupported(format!("{name} is not a relation"));
        };
        let key = (
            index,
            purpose,
            visible(&self.engine.outlines[index].free, env),
        );
        if !self.relations.contains_key(&key) {
            let known = self.with_gaps(|this| this.relation(body, &key.2, purpose))?;
            self.relations.insert(key.clone(), known);
        }
        let (truth, gaps) = &self.relations[&key];
        budget::spend(100 * gaps.len() as u64);
        self.gaps.extend(gaps.iter().cloned());
        Ok(truth.copy())
    }

    /// That the difference of two formulas has one of some signs.
    pub fn link(
        &mut self,
        left: &[Piece],
        signs: Signs,
        right: &[Piece],
        purpose: Purpose,
    ) -> Truth {
        self.atomic(purpose, |this| {
            let difference = this.select(left)? - this.select(right)?;
            Ok(this.compared(difference, signs))
        })
    }

    /// That a form has one of some signs, settled at once if the form is zero.
    pub fn compared(&self, value: RatFunc, signs: Signs) -> Statement {
        let value = self.forms.lower_powers(value);
        compare(
            if self.forms.is_zero(&value) {
                0.into()
            } else {
                value
            },
            signs,
        )
    }

    /// A relation that has a truth value only where all its formulas have values. `work` states it in
    /// each of their cases.
    pub fn atomic(
        &mut self,
        purpose: Purpose,
        work: impl FnMut(&mut Self) -> Result<Statement, Failure>,
    ) -> Truth {
        let (mut holds, mut fails) = (Vec::new(), Vec::new());
        let first_gap = self.gaps.len();
        for Piece { mut needs, value } in self.pieces(work) {
            needs.retain(|need| !self.is_met_by_range(need));
            let tests = needs.iter().flat_map(|need| need.test.leaves());
            self.guards.extend(tests.cloned());
            let identical = value
                .as_ref()
                .is_ok_and(|value| value.truth() == Some(true));
            let all = Logic::and(needs.iter().map(|need| copy(&need.test)));
            let mut gaps = self.gaps_of(&needs, purpose, identical);
            match value {
                Ok(statement) => {
                    fails.push(Logic::and([all.clone(), statement.negated()]));
                    holds.push(Logic::and([all, statement]));
                }
                Err(failure) => gaps.push(Gap {
                    at: all,
                    need: None,
                    excused: Cause::of(&failure)
                        .is_some_and(|cause| excuses(purpose, cause, false)),
                    failure,
                    shielded: false,
                    bound: false,
                }),
            }
            gaps.retain(|gap| {
                self.gaps[first_gap..]
                    .iter()
                    .all(|other| other.at != gap.at)
            });
            self.gaps.extend(gaps);
        }
        Truth {
            holds: Logic::or(holds),
            fails: Logic::or(fails),
        }
    }

    /// Whether a need asks no more of one declared symbol than its range says.
    fn is_met_by_range(&mut self, need: &Need) -> bool {
        let Logic::Leaf(test) = &need.test else {
            return false;
        };
        let [var] = test.value.vars()[..] else {
            return false;
        };
        let implies = |part: &Statement| matches!(part, Logic::Leaf(fact) if fact.value == test.value && fact.signs.within(test.signs));
        self.declared_range(var)
            .is_ok_and(|range| conjuncts(&range).iter().any(implies))
    }

    /// A gap for each need that is the first not to be met.
    fn gaps_of(&self, needs: &[Need], purpose: Purpose, identical: bool) -> Vec<Gap> {
        let is_polynomial = |need: &Need| self.polynomial_part(&need.test) == need.test;
        let has_branches = needs.iter().any(|need| need.cause == Cause::Branch);
        let gap = |(at, need): (usize, &Need)| {
            let excused = match (need.cause, purpose) {
                (Cause::Cusp, Purpose::Identity { assumed: false }) => self.is_analytic(&need.test),
                (cause, _) => excuses(purpose, cause, identical),
            };
            let stands_alone = excused && !has_branches && is_polynomial(need);
            let before = needs[..at].iter().filter(|_| !stands_alone);
            // A point that a later divisor leaves out raises no doubt.
            let after = needs[at + 1..]
                .iter()
                .take_while(|later| !excused && later.cause != Cause::Branch);
            let after =
                after.filter(|later| later.cause == Cause::Division && is_polynomial(later));
            let met = before.chain(after).map(|other| copy(&other.test));
            Gap {
                at: Logic::and(met.chain([need.test.negated()])),
                need: Some(need.test.clone()),
                failure: need.cause.failure(),
                excused,
                shielded: false,
                bound: false,
            }
        };
        let unmet = needs
            .iter()
            .enumerate()
            .filter(|(_, need)| need.cause != Cause::Branch);
        unmet.map(gap).collect()
    }

    /// Whether a test's forms are analytic, so that one which is not zero is not so on a whole stretch.
    pub fn is_analytic(&self, test: &Statement) -> bool {
        let vars = test
            .leaves()
            .iter()
            .flat_map(|leaf| leaf.value.vars())
            .collect();
        self.forms.atoms_in(vars).into_iter().all(|var| {
            let has_kink =
                |atom: &Atom| atom.branches().is_some() || matches!(atom, Atom::Radical(..));
            self.is_constant(&RatFunc::var(var)) || !self.forms.atom(var).is_some_and(has_kink)
        })
    }

    /// Values of the bound symbols at which the body divides by zero do not count. If none counts, the
    /// whole has no truth value.
    fn quantified(&mut self, all: bool, arguments: &[Expr], env: &Env) -> Result<Truth, Failure> {
        let Some((body, symbols)) = arguments.split_last() else {
            return unsupported("a quantifier has no relation");
        };
        let (mut inner, mut vars, mut ranges) = (env.clone(), Vec::new(), Vec::new());
        let mut is_wide = true;
        for symbol in symbols {
            let symbol = self.engine.bound(symbol)?;
            let var = self.forms.fresh(symbol);
            inner.insert(symbol, plain(RatFunc::var(var)));
            ranges.push(self.within_own_range(symbol, &RatFunc::var(var))?);
            is_wide &= self.has_interior(symbol);
            vars.push(var);
        }
        let (body, gaps) =
            self.with_gaps(|this| this.relation(body, &inner, Purpose::Conclusion))?;
        let body = if all { body } else { body.negated() };
        let range = Logic::and(ranges);
        let somewhere = |statement| some(&vars, Logic::and([copy(&range), statement]));
        let matters = |gap: &Gap| match gap.shielded || gap.bound {
            true => Logic::and([copy(&gap.at), body.open()]),
            false => copy(&gap.at),
        };
        let doubts = gaps.iter().filter(|gap| !gap.excused).map(matters);
        let spoiled = somewhere(Logic::or(doubts.chain([copy(&body.fails)])));
        let excused: Vec<_> = gaps.iter().filter(|gap| gap.excused).collect();
        let spared = excused
            .iter()
            .map(|gap| self.spares_a_value(gap, &vars).filter(|_| is_wide));
        let spared: Option<Vec<_>> = spared.collect();
        let is_exact = spared.is_some() && excused.iter().all(|gap| !gap.shielded);
        let spared = spared.map_or(false.into(), Logic::and);
        let counts = match is_exact {
            true => spared,
            false => Logic::or([
                copy(&spared),
                Logic::and([spared.negated(), somewhere(copy(&body.holds))]),
            ]),
        };
        let truth = Truth {
            holds: Logic::and([spoiled.negated(), counts]),
            fails: somewhere(copy(&body.fails)),
        };
        for gap in gaps {
            let moves = vars.iter().any(|var| self.moves(&gap.at, *var));
            let at = if moves {
                somewhere(matters(&gap))
            } else {
                gap.at
            };
            self.gaps.push(Gap {
                at,
                shielded: true,
                bound: gap.bound || moves,
                ..gap
            });
        }
        Ok(if all { truth } else { truth.negated() })
    }

    /// That a divisor is not zero for all values of the bound symbols, if it is a polynomial.
    fn spares_a_value(&self, gap: &Gap, bound: &[Var]) -> Option<Statement> {
        if gap.bound {
            return None;
        }
        if !bound.iter().any(|var| self.moves(&gap.at, *var)) {
            return Some(gap.at.negated());
        }
        match &gap.at {
            Logic::Leaf(zero) if zero.signs == Signs::ZERO => {
                self.is_not_always_zero(&zero.value, bound)
            }
            _ => None,
        }
    }

    /// That some coefficient of a form is not zero, if it is rational in these symbols.
    pub fn is_not_always_zero(&self, value: &RatFunc, symbols: &[Var]) -> Option<Statement> {
        symbols
            .iter()
            .all(|var| self.forms.is_rational_in(value, *var))
            .then(|| {
                let parts = value.numerator().collect(|var| symbols.contains(&var));
                Logic::or(
                    parts
                        .into_iter()
                        .map(|part| compare(part.1.into(), Signs::NOT_ZERO)),
                )
            })
    }

    /// Whether a symbol's range holds more than one number.
    pub fn has_interior(&mut self, symbol: Var) -> bool {
        let range = &self.engine.scope.symbols[usize::from(symbol.0)];
        range
            .lower
            .as_ref()
            .zip(range.upper.as_ref())
            .is_none_or(|ends| {
                let [lower, upper] =
                    [ends.0, ends.1].map(|end| self.general_value(&end.value, &Env::new()));
                lower
                    .and_then(|lower| self.forms.sign(&(upper? - lower)))
                    .is_ok_and(|sign| sign.is_gt())
            })
    }

    /// That a declared symbol lies in its range. Any other variable is unrestricted.
    pub fn declared_range(&mut self, var: Var) -> Result<Statement, Failure> {
        if usize::from(var.0) >= self.engine.scope.symbols.len() {
            return Ok(true.into());
        }
        if !self.ranges.contains_key(&var) {
            let range = self.within_own_range(var, &RatFunc::var(var))?;
            self.ranges.insert(var, range);
        }
        Ok(self.ranges[&var].clone())
    }

    pub fn within_own_range(&mut self, symbol: Var, value: &RatFunc) -> Result<Statement, Failure> {
        let range = &self.engine.scope.symbols[usize::from(symbol.0)];
        within(range, value, |end| self.general_value(end, &Env::new()))
    }
}

/// That a value lies in a range, whose ends `evaluate` gives.
pub(crate) fn within(
    range: &Range,
    value: &RatFunc,
    mut evaluate: impl FnMut(&Expr) -> Result<RatFunc, Failure>,
) -> Result<Statement, Failure> {
    let sides = range
        .sides()
        .map(|(end, signs)| Ok(compare(value - evaluate(end)?, signs)));
    Ok(Logic::and(sides.collect::<Result<Vec<_>, Failure>>()?))
}

/// Whether a point may be left out for this cause. `identical` says that both sides are one form.
fn excuses(purpose: Purpose, cause: Cause, identical: bool) -> bool {
    match purpose {
        _ if cause == Cause::Division => true,
        Purpose::Conclusion => false,
        Purpose::Assumption => cause.is_unreal(),
        Purpose::Identity { .. } => cause == Cause::Kink || identical && cause.is_unreal(),
    }
}
