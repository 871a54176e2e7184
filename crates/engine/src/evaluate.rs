//! From a formula's syntax to its exact value.
//!
//! A formula is evaluated in an environment that gives some symbols values, so `with` and `subs`
//! reach through definitions, and numbers go in before anything is multiplied out. Cancelling would
//! hide where a formula has no value, so each step that can fail leaves a [`Need`].

use std::collections::{BTreeMap, HashMap};

use indexmap::IndexSet;
use knotary_algebra::{Atom, Failure, Forms, RatFunc, Rational, Var, budget};
use knotary_notation::{Expr, Function, Kind};

use crate::engine::Engine;
use crate::need::{Known, Need, unsupported};
use crate::outline::Symbols;
use crate::statement::Statement;

/// The steps charged for each value that is kept, so that the budget bounds memory too.
const KEEPING: u64 = 100;

/// Values for symbols. A symbol that is absent stands for itself.
pub(crate) type Env = BTreeMap<Var, RatFunc>;

/// A formula whose value is worth keeping.
#[derive(PartialEq, Eq, Hash)]
enum Kept {
    Definition(usize),
    /// A root or an extremum, by its text.
    Search(String),
}

pub(crate) struct Evaluator<'a> {
    pub engine: &'a Engine<'a>,
    pub forms: Forms,
    /// The needs of all that has been evaluated.
    pub needs: IndexSet<Need>,
    values: HashMap<(Kept, Env), Known<RatFunc>>,
    pub statements: HashMap<(usize, Env), Known<Statement>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(engine: &'a Engine<'a>) -> Self {
        let forms = Forms::new(engine.scope.symbols.len());
        Self {
            engine,
            forms,
            needs: IndexSet::new(),
            values: HashMap::new(),
            statements: HashMap::new(),
        }
    }

    pub fn show(&self, value: &RatFunc) -> String {
        self.forms.display(value, &|var| self.engine.name(var))
    }

    /// The result of some work with the needs that it alone has, which are not recorded.
    pub fn apart<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Failure>,
    ) -> Result<Known<T>, Failure> {
        let outer = std::mem::take(&mut self.needs);
        let result = work(self);
        let needs = std::mem::replace(&mut self.needs, outer);
        Ok((result?, needs.into_iter().collect()))
    }

    /// Records a need, or settles it at once if it is about a constant.
    pub fn require(&mut self, need: Need) -> Result<(), Failure> {
        budget::spend(4);
        match &need {
            Need::Divisor(value) if self.is_constant(value) || self.forms.is_zero(value) => {
                drop(self.forms.recip(value)?)
            }
            Need::Radicand(value) if self.is_constant(value) => {
                if self.forms.sign(value)?.is_lt() {
                    return Err(Failure::Undefined(
                        "it takes the square root of a negative number".into(),
                    ));
                }
            }
            Need::Regular(value) if self.is_constant(value) || self.forms.is_zero(value) => {
                if self.forms.recip(value).is_err() {
                    return unsupported(
                        "a derivative is taken where abs, min, max or a root is not smooth",
                    );
                }
            }
            _ => drop(self.needs.insert(need)),
        }
        Ok(())
    }

    pub fn is_constant(&self, value: &RatFunc) -> bool {
        value.constant().is_some() || self.forms.symbols(value).is_empty()
    }

    /// `env` with the replacements for those of the symbols that are used, all read in `env`.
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
                inner.insert(var, self.value(expr, env)?);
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
                inner.insert(var, self.value(&pair[1], env)?);
            }
        }
        Ok(inner)
    }

    /// The part of `env` that a definition can see.
    pub fn visible(&self, definition: usize, env: &Env) -> Env {
        budget::spend(2 + 2 * env.len() as u64);
        let free = &self.engine.outlines[definition].free;
        let matters = |(var, value): &(&Var, &RatFunc)| {
            free.contains(var) && (value.constant().is_some() || **value != RatFunc::var(**var))
        };
        env.iter()
            .filter(matters)
            .map(|(var, value)| (*var, value.clone()))
            .collect()
    }

    fn definition(&mut self, index: usize, env: &Env) -> Result<RatFunc, Failure> {
        let (engine, env) = (self.engine, self.visible(index, env));
        let expr = &engine.scope.definitions[index];
        if !env.is_empty() || engine.outlines[index].irrational {
            return self.kept(Kept::Definition(index), env, |this, env| {
                this.value(expr, env)
            });
        }
        let derive = || Evaluator::new(engine).apart(|fresh| fresh.value(expr, &env));
        let shared = engine.shared[index].get_or_init(|| budget::run_apart(engine.budget, derive));
        Ok(self.adopt(shared.clone().unwrap_or_else(|limit| budget::stop(limit))?))
    }

    /// The result of `work`, which is done only the first time.
    fn kept(
        &mut self,
        what: Kept,
        env: Env,
        work: impl FnOnce(&mut Self, &Env) -> Result<RatFunc, Failure>,
    ) -> Result<RatFunc, Failure> {
        let key = (what, env);
        if let Some(known) = self.values.get(&key) {
            return Ok(self.adopt(known.clone()));
        }
        let known = self.apart(|this| work(this, &key.1))?;
        budget::spend(KEEPING * (1 + key.1.len() + known.1.len()) as u64);
        self.values.insert(key, known.clone());
        Ok(self.adopt(known))
    }

    fn adopt(&mut self, (value, needs): Known<RatFunc>) -> RatFunc {
        budget::spend(needs.len() as u64);
        self.needs.extend(needs);
        value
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
                (Some(var), _) => Ok(env.get(&var).cloned().unwrap_or_else(|| RatFunc::var(var))),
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
                self.kept(Kept::Search(text), env.clone(), |this, env| {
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

    fn invert(&mut self, value: &RatFunc) -> Result<RatFunc, Failure> {
        let reciprocal = self.forms.recip(value)?;
        for (factor, _) in reciprocal.denominator() {
            self.require(Need::Divisor(factor.clone().into()))?;
        }
        Ok(reciprocal)
    }

    fn radical(&mut self, order: u32, radicand: RatFunc) -> Result<RatFunc, Failure> {
        if order.is_multiple_of(2) {
            self.require(Need::Radicand(radicand.clone()))?;
        }
        self.forms.apply(Atom::Radical(order, radicand))
    }

    fn power(&mut self, base: RatFunc, exponent: &RatFunc) -> Result<RatFunc, Failure> {
        let Some(exponent) = exponent.constant() else {
            return unsupported("an exponent is not a rational number");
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
                    value = self.forms.apply(choose(value, other))?;
                }
                return Ok(value);
            }
            Function::Abs => Atom::Abs,
            Function::Exp => Atom::Exp,
            Function::Sin => Atom::Sin,
            Function::Cos => Atom::Cos,
            Function::Atan => Atom::Atan,
            _ => return unsupported(format!("{} does not give a number", function.name())),
        };
        self.forms.apply(atom(value))
    }
}
