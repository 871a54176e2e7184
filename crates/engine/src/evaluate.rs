//! From a formula's syntax to its exact value.
//!
//! A formula is evaluated in an environment that gives some symbols values, so `with` and `subs`
//! reach through definitions, and numbers go in before anything is multiplied out. Cancelling would
//! hide where a formula has no value, so each step that can fail leaves a need.

use knotary_algebra::{Atom, Failure, RatFunc, Rational, Var, budget};
use knotary_notation::{Expr, Function, Kind};
use knotary_prove::Signs;

use crate::evaluator::{Env, Evaluator, Kept, Purpose};
use crate::need::{Cause, Piece, Pieces, general, unsupported};
use crate::outline::Symbols;

/// The steps charged for each value that is kept, so that the budget bounds memory too.
const KEEPING: u64 = 100;

const BASE: Cause =
    Cause::Other("it raises a number that is not positive to a power that varies or is irrational");

impl Evaluator<'_> {
    pub fn pieces_of(&mut self, expr: &Expr, env: &Env) -> Pieces {
        self.pieces(|this| this.value(expr, env)).into()
    }

    /// The value of a formula but for the places where a limit degenerates.
    pub fn general_value(&mut self, expr: &Expr, env: &Env) -> Result<RatFunc, Failure> {
        general(&self.pieces_of(expr, env))
    }

    /// `env` with the replacements for those of the symbols that are used, all read in `env`. One
    /// without a value does harm only where it is used.
    pub fn replacements(
        &mut self,
        with: &[(String, Expr)],
        used: &Symbols,
        env: &Env,
    ) -> Result<Env, Failure> {
        let mut inner = env.clone();
        for (name, expr) in with {
            if let Some(var) = self.engine.var(name).filter(|var| used.contains(var)) {
                self.engine.free_symbols(expr)?;
                inner.insert(var, self.pieces_of(expr, env));
            }
        }
        Ok(inner)
    }

    /// The environment for the first argument of `subs`.
    pub fn substitutions(&mut self, arguments: &[Expr], env: &Env) -> Result<Env, Failure> {
        let used = self.engine.free_symbols(&arguments[0])?;
        let mut inner = env.clone();
        for pair in arguments[1..].chunks_exact(2) {
            let var = self.engine.bound(&pair[0])?;
            if used.contains(&var) {
                inner.insert(var, self.pieces_of(&pair[1], env));
            }
        }
        Ok(inner)
    }

    fn definition(&mut self, index: usize, env: &Env) -> Result<RatFunc, Failure> {
        let (engine, outline) = (self.engine, &self.engine.outlines[index]);
        let (expr, env) = (
            &engine.scope.definitions[index],
            visible(&outline.free, env),
        );
        if !env.is_empty() || outline.irrational {
            return self.kept(Kept::Definition(index), env, |this, env| {
                this.value(expr, env)
            });
        }
        let derive = || Evaluator::new(engine).pieces_of(expr, &env);
        let shared = engine.shared[index].get_or_init(|| budget::run_apart(engine.budget, derive));
        self.select(shared.as_ref().unwrap_or_else(|limit| budget::stop(*limit)))
    }

    /// The result of `work`, which is done only the first time.
    fn kept(
        &mut self,
        what: Kept,
        env: Env,
        work: impl Fn(&mut Self, &Env) -> Result<RatFunc, Failure>,
    ) -> Result<RatFunc, Failure> {
        let key = (what, env);
        if let Some(known) = self.values.get(&key).cloned() {
            return self.select(&known);
        }
        let known: Pieces = self.pieces(|this| work(this, &key.1)).into();
        let size: usize = known.iter().map(|piece| 1 + piece.needs.len()).sum();
        budget::spend(KEEPING * (key.1.len() + size) as u64);
        self.values.insert(key, known.clone());
        self.select(&known)
    }

    pub fn value(&mut self, expr: &Expr, env: &Env) -> Result<RatFunc, Failure> {
        budget::spend(2);
        match &expr.kind {
            Kind::Number(digits) => digits
                .parse::<Rational>()
                .map(RatFunc::from)
                .or_else(|why| unsupported(why.to_string())),
            Kind::Name(name) => match (
                self.engine.var(name),
                self.engine.scope.definitions.get_index_of(name),
            ) {
                (Some(var), _) => env
                    .get(&var)
                    .map_or_else(|| Ok(RatFunc::var(var)), |value| self.select(value)),
                (_, Some(index)) => self.definition(index, env),
                _ => unsupported(format!("{name} is not declared")),
            },
            Kind::Pi => self.forms.apply(Atom::Pi),
            Kind::Group(inner) => self.value(inner, env),
            Kind::Sum(terms) => {
                let signed = |(minus, term): &(bool, Expr)| {
                    self.value(term, env)
                        .map(|value| if *minus { -value } else { value })
                };
                let terms: Vec<_> = terms.iter().map(signed).collect::<Result<_, _>>()?;
                Ok(self.forms.lower_powers(RatFunc::sum(&terms)))
            }
            Kind::Product(factors) => {
                let mut product = RatFunc::from(1);
                for (divides, factor) in factors {
                    let factor = if *divides {
                        self.reciprocal(factor, env)?
                    } else {
                        self.value(factor, env)?
                    };
                    product = self.forms.lower_powers(product * factor);
                }
                Ok(product)
            }
            Kind::Power(base, exponent) => {
                let (base, exponent) = (self.value(base, env)?, self.value(exponent, env)?);
                self.power(base, &exponent)
            }
            Kind::Call(
                function @ (Function::Root | Function::Maximum | Function::Minimum),
                arguments,
            ) => {
                let text = expr.to_string();
                budget::spend(text.len() as u64);
                let env = visible(&self.engine.free_symbols(expr)?, env);
                self.kept(Kept::Search(text), env, |this, env| {
                    this.call(*function, arguments, env)
                })
            }
            Kind::Call(function, arguments) => self.call(*function, arguments, env),
            _ => unsupported(format!("{expr} is not a finite number")),
        }
    }

    /// One over a formula. A power is inverted before it is multiplied out, which saves factoring it.
    fn reciprocal(&mut self, expr: &Expr, env: &Env) -> Result<RatFunc, Failure> {
        if let Kind::Power(base, exponent) = &expr.ungrouped().kind {
            let (base, exponent) = (self.value(base, env)?, self.value(exponent, env)?);
            if exponent.constant().is_some_and(|n| n.sign().is_gt()) {
                return self.power(base, &-exponent);
            }
            let power = self.power(base, &exponent)?;
            return self.invert(&power);
        }
        let value = self.value(expr, env)?;
        self.invert(&value)
    }

    pub fn invert(&mut self, value: &RatFunc) -> Result<RatFunc, Failure> {
        let reciprocal = self.forms.recip(value)?;
        for (factor, _) in reciprocal.denominator() {
            self.require(Cause::Division, factor.clone().into(), Signs::NOT_ZERO)?;
        }
        Ok(reciprocal)
    }

    fn radical(&mut self, order: u32, radicand: RatFunc) -> Result<RatFunc, Failure> {
        if order.is_multiple_of(2) {
            self.require(Cause::SquareRoot, radicand.clone(), Signs::NOT_NEGATIVE)?;
        }
        self.forms.apply(Atom::Radical(order, radicand))
    }

    fn power(&mut self, base: RatFunc, exponent: &RatFunc) -> Result<RatFunc, Failure> {
        let Some(exponent) = exponent.constant() else {
            self.require(BASE, base.clone(), Signs::POSITIVE)?;
            let logarithm = self.forms.apply(Atom::Log(base))?;
            return self.forms.apply(Atom::Exp(logarithm * exponent));
        };
        let small = |n: &knotary_algebra::Int| n.abs().to_i64().and_then(|n| u32::try_from(n).ok());
        let (Some(count), Some(order)) = (small(exponent.numer()), small(exponent.denom())) else {
            return unsupported(format!("an exponent passes the limit of {}", u32::MAX));
        };
        let mut base = self.radical(order, base)?;
        if exponent.sign().is_lt() {
            base = self.invert(&base)?;
        }
        Ok(self.forms.lower_powers(base.pow(count)))
    }

    fn call(
        &mut self,
        function: Function,
        arguments: &[Expr],
        env: &Env,
    ) -> Result<RatFunc, Failure> {
        if function == Function::Subs {
            let inner = self.substitutions(arguments, env)?;
            return self.value(&arguments[0], &inner);
        }
        if function == Function::Cases {
            return self.cases(arguments, env);
        }
        if function.binds(1, arguments.len()) {
            return self.binder(function, arguments, env);
        }
        let mut value = self.value(&arguments[0], env)?;
        let atom = match function {
            Function::Sqrt => return self.radical(2, value),
            Function::Cbrt => return self.radical(3, value),
            Function::Min | Function::Max => {
                let choose = if function == Function::Min {
                    Atom::Min
                } else {
                    Atom::Max
                };
                for argument in &arguments[1..] {
                    let other = self.value(argument, env)?;
                    value = self.kinked(choose(value, other))?;
                }
                return Ok(value);
            }
            Function::Abs => return self.kinked(Atom::Abs(value)),
            Function::Log => {
                self.require(Cause::Logarithm, value.clone(), Signs::POSITIVE)?;
                Atom::Log
            }
            Function::Exp => Atom::Exp,
            Function::Sin => Atom::Sin,
            Function::Cos => Atom::Cos,
            Function::Atan => Atom::Atan,
            _ => return unsupported(format!("{} does not give a number", function.name())),
        };
        self.forms.apply(atom(value))
    }

    /// `abs`, `min` or `max`: an atom, unless calculus is being done across its kink.
    fn kinked(&mut self, atom: Atom) -> Result<RatFunc, Failure> {
        if !self.unfolded.is_empty()
            && let Some([test, above, below]) = atom.branches()
            && self
                .forms
                .symbols(&test)
                .iter()
                .any(|var| self.unfolded.contains(var))
        {
            return Ok(if self.decide(&test, Signs::NOT_NEGATIVE)? {
                above
            } else {
                below
            });
        }
        self.forms.apply(atom)
    }

    /// The first row whose condition is true, if those before it are false.
    fn cases(&mut self, arguments: &[Expr], env: &Env) -> Result<RatFunc, Failure> {
        for row in arguments.chunks(2) {
            let [condition, value] = row else {
                return self.value(&row[0], env);
            };
            let (truth, mut gaps) =
                self.with_gaps(|this| this.relation(condition, env, Purpose::Conclusion))?;
            if self.decide_statement(&truth.holds)? {
                return self.value(value, env);
            }
            if !self.decide_statement(&truth.fails)? {
                gaps.sort_by_key(|gap| gap.excused);
                for gap in gaps {
                    if self.decide_statement(&gap.at)? {
                        return Err(gap.failure);
                    }
                }
                return unsupported("a condition of its cases has no truth value");
            }
        }
        Err(Cause::NoRow.failure())
    }
}

/// The part of `env` that a formula with these free symbols can see.
pub(crate) fn visible(free: &Symbols, env: &Env) -> Env {
    budget::spend(2 + 2 * env.len() as u64);
    let is_itself = |var: Var, pieces: &[Piece]| {
        matches!(pieces, [Piece { needs, value: Ok(value) }]
            if needs.is_empty() && value.constant().is_none() && *value == RatFunc::var(var))
    };
    env.iter()
        .filter(|(var, value)| free.contains(var) && !is_itself(**var, value))
        .map(|(var, value)| (*var, value.clone()))
        .collect()
}
