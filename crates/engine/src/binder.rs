//! The functions that act on a symbol: derivatives, coefficients, integrals, limits, roots, extrema.

use knotary_algebra::{Failure, RatFunc, Var};
use knotary_notation::{Expr, Function, Kind};

use crate::evaluate::{Env, Evaluator};
use crate::need::{Known, Need, unsupported};

/// The highest order of derivative, and the highest degree in `bernstein`.
const MAX_COUNT: u32 = 1000;

/// An argument that may be infinite.
enum Extended {
    Finite(RatFunc),
    Infinite { negative: bool },
}

impl Evaluator<'_> {
    /// The first argument as a function of the second, which is given by the variable returned.
    pub(crate) fn function_of(
        &mut self,
        arguments: &[Expr],
        env: &Env,
    ) -> Result<(Known<RatFunc>, Var), Failure> {
        let symbol = self.engine.bound(&arguments[1])?;
        let mut inner = env.clone();
        inner.remove(&symbol);
        // Another symbol's value may hold this one, and must not be captured.
        let captures = |value: &RatFunc| {
            value.constant().is_none() && self.forms.symbols(value).contains(&symbol)
        };
        let var = if inner.values().any(captures) {
            self.forms.fresh(symbol)
        } else {
            symbol
        };
        inner.insert(symbol, RatFunc::var(var));
        Ok((self.apart(|this| this.value(&arguments[0], &inner))?, var))
    }

    pub(crate) fn binder(
        &mut self,
        function: Function,
        arguments: &[Expr],
        env: &Env,
    ) -> Result<RatFunc, Failure> {
        let ((value, mut needs), x) = self.function_of(arguments, env)?;
        let (name, symbol) = (function.name(), &arguments[1]);
        let rational = self.forms.is_rational_in(&value, x);
        let polynomial = |result: Option<RatFunc>, degree: String| {
            let result = result.filter(|_| rational);
            result.map_or_else(
                || unsupported(format!("{name} needs a polynomial{degree} in {symbol}")),
                Ok,
            )
        };
        // The result, and the value of the symbol at which the needs must hold, if there is one.
        let (result, place) = match function {
            Function::Diff => {
                let (mut result, mut kinks) = (value, Vec::new());
                for _ in 0..arguments
                    .get(2)
                    .map_or(Ok(1), |order| self.count(order, env))?
                {
                    result = self.forms.derivative(&result, x, &mut kinks)?;
                }
                needs.extend(kinks.into_iter().map(Need::Regular));
                let place = self.value(symbol, env)?;
                (self.forms.substitute(&result, x, &place)?, Some(place))
            }
            Function::Bernstein => {
                let (n, k) = (
                    self.count(&arguments[2], env)?,
                    self.count(&arguments[3], env)?,
                );
                if k > n {
                    return unsupported(format!("bernstein has no coefficient {k} in degree {n}"));
                }
                (
                    polynomial(value.bernstein(x, n, k), format!(" of degree at most {n}"))?,
                    None,
                )
            }
            Function::Integrate => {
                let integral = polynomial(value.integral(x), String::new())?;
                let (a, b) = (
                    self.value(&arguments[2], env)?,
                    self.value(&arguments[3], env)?,
                );
                (
                    self.forms.substitute(&integral, x, &b)?
                        - self.forms.substitute(&integral, x, &a)?,
                    None,
                )
            }
            Function::Limit => {
                let (limit, regular) = match self.extended(&arguments[2], env)? {
                    Extended::Finite(target) => self.forms.limit(&value, x, Some(&target))?,
                    Extended::Infinite { negative } => {
                        let turned = self.forms.substitute(
                            &value,
                            x,
                            &(RatFunc::var(x) * RatFunc::from(if negative { -1 } else { 1 })),
                        )?;
                        self.forms.limit(&turned, x, None)?
                    }
                };
                self.require(Need::Regular(regular))?;
                (limit, None)
            }
            Function::Root => {
                let mut ends = [None, None];
                for (side, end) in ends.iter_mut().enumerate() {
                    *end = match self.extended(&arguments[2 + side], env)? {
                        Extended::Finite(end) => Some(end),
                        Extended::Infinite { negative } if negative == (side == 0) => None,
                        Extended::Infinite { .. } => {
                            return unsupported("the ends of root are in the wrong order");
                        }
                    };
                }
                // A factor such as the step moves no zero, as long as it is not zero itself.
                let (mut moving, mut fixed) = (value.clone(), value.denominator().to_vec());
                let below = fixed.len();
                fixed.extend(value.numerator().factor().1);
                for (at, (factor, power)) in fixed.into_iter().enumerate() {
                    let factor = RatFunc::from(factor);
                    if !self.forms.symbols(&factor).contains(&x) {
                        moving = if at < below {
                            moving * factor.pow(power)
                        } else {
                            moving / factor.pow(power)
                        };
                        self.require(Need::Regular(factor))?;
                    }
                }
                let root = self
                    .forms
                    .only_root(&moving, x, ends.each_ref().map(Option::as_ref))?;
                (root.clone(), Some(root))
            }
            Function::Maximum | Function::Minimum => {
                let (a, b) = (
                    self.value(&arguments[2], env)?,
                    self.value(&arguments[3], env)?,
                );
                let side = RatFunc::from(if function == Function::Maximum { 1 } else { -1 });
                (
                    self.forms.maximum(&(&value * &side), x, [&a, &b])? * side,
                    None,
                )
            }
            _ => return unsupported(format!("{name} does not give a number")),
        };
        for need in needs {
            let (Need::Divisor(about) | Need::Radicand(about) | Need::Regular(about)) = &need
            else {
                continue;
            };
            let moves = self.forms.symbols(about).contains(&x);
            match &place {
                _ if !moves => self.require(need)?,
                Some(place) => {
                    let about = self.forms.substitute(about, x, place)?;
                    self.require(match need {
                        Need::Divisor(_) => Need::Divisor(about),
                        Need::Radicand(_) => Need::Radicand(about),
                        _ => Need::Regular(about),
                    })?;
                }
                // Single points make no difference to these functions, but a stretch without a
                // real value would.
                None if matches!(need, Need::Radicand(_)) && rational => {
                    return unsupported(format!(
                        "a square root cancels inside {name}, which hides where it is real"
                    ));
                }
                None => {}
            }
        }
        Ok(self.forms.lower_powers(result))
    }

    fn count(&mut self, expr: &Expr, env: &Env) -> Result<u32, Failure> {
        let value = self.value(expr, env)?;
        let whole = value
            .constant()
            .filter(|n| n.is_integer())
            .and_then(|n| u32::try_from(n.numer().to_i64()?).ok());
        whole.filter(|&n| n <= MAX_COUNT).map_or_else(
            || {
                unsupported(format!(
                    "{expr} is not a whole number from 0 to the limit of {MAX_COUNT}"
                ))
            },
            Ok,
        )
    }

    fn extended(&mut self, expr: &Expr, env: &Env) -> Result<Extended, Failure> {
        match infinite_side(expr) {
            Some(negative) => Ok(Extended::Infinite { negative }),
            None => self.value(expr, env).map(Extended::Finite),
        }
    }
}

/// For `inf` with any signs and brackets, whether it is negative.
pub(crate) fn infinite_side(expr: &Expr) -> Option<bool> {
    match &expr.ungrouped().kind {
        Kind::Infinity => Some(false),
        Kind::Sum(terms) if terms.len() == 1 => Some(infinite_side(&terms[0].1)? != terms[0].0),
        _ => None,
    }
}
