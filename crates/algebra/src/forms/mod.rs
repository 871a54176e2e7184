//! Closed forms: rational functions of symbols, radicals, roots and elementary functions.

mod angle;
mod calculus;
mod constant;
mod extrema;
mod normal;
mod parametric;
mod series;
mod show;
mod taylor;

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

pub use series::{Approach, SignHint};
pub use taylor::Taylor;

use crate::algebraic::split_square;
use crate::{Coordinate, Point, Poly, RatFunc, Rational, Var, budget};

/// What a variable past the symbols stands for. Its arguments hold only earlier variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Atom {
    /// A further symbol, which is shown under the name of the given one.
    Symbol(Var),
    /// The non-negative square root, or the real root of an odd order.
    Radical(u32, RatFunc),
    /// The magnitude.
    Abs(RatFunc),
    /// The larger of two.
    Max(RatFunc, RatFunc),
    /// The smaller of two.
    Min(RatFunc, RatFunc),
    /// A real root of a polynomial, which is shown as one in the given symbol.
    Root(Var),
    /// π.
    Pi,
    /// The exponential.
    Exp(RatFunc),
    /// The sine.
    Sin(RatFunc),
    /// The cosine.
    Cos(RatFunc),
    /// The arctangent.
    Atan(RatFunc),
    /// The natural logarithm, which has a value only for a positive argument.
    Log(RatFunc),
}

impl Atom {
    /// What the atom is a function of.
    pub fn arguments(&self) -> Vec<&RatFunc> {
        match self {
            Self::Symbol(_) | Self::Root(_) | Self::Pi => vec![],
            Self::Max(a, b) | Self::Min(a, b) => vec![a, b],
            Self::Radical(_, a) | Self::Abs(a) | Self::Log(a) => vec![a],
            Self::Exp(a) | Self::Sin(a) | Self::Cos(a) | Self::Atan(a) => vec![a],
        }
    }

    /// Whether this is a continuous function of its arguments, with a value only where each has one.
    pub fn is_function(&self) -> bool {
        use Atom::{Abs, Atan, Cos, Exp, Log, Max, Min, Radical, Sin};
        matches!(
            self,
            Radical(..) | Abs(_) | Max(..) | Min(..) | Exp(_) | Sin(_) | Cos(_) | Atan(_) | Log(_)
        )
    }

    /// The same function of other arguments.
    fn with_arguments(
        &self,
        mut new: impl FnMut(&RatFunc) -> Result<RatFunc, Failure>,
    ) -> Result<Self, Failure> {
        Ok(match self {
            Self::Radical(order, a) => Self::Radical(*order, new(a)?),
            Self::Abs(a) => Self::Abs(new(a)?),
            Self::Max(a, b) => Self::Max(new(a)?, new(b)?),
            Self::Min(a, b) => Self::Min(new(a)?, new(b)?),
            Self::Exp(a) => Self::Exp(new(a)?),
            Self::Sin(a) => Self::Sin(new(a)?),
            Self::Cos(a) => Self::Cos(new(a)?),
            Self::Atan(a) => Self::Atan(new(a)?),
            Self::Log(a) => Self::Log(new(a)?),
            Self::Symbol(_) | Self::Root(_) | Self::Pi => self.clone(),
        })
    }

    /// For `abs`, `max` and `min`: a test, the value where it is not negative, and the one elsewhere.
    pub fn branches(&self) -> Option<[RatFunc; 3]> {
        match self {
            Self::Abs(a) => Some([a.clone(), a.clone(), -a]),
            Self::Max(a, b) => Some([a - b, a.clone(), b.clone()]),
            Self::Min(a, b) => Some([b - a, a.clone(), b.clone()]),
            _ => None,
        }
    }
}

/// Why a closed form has no value.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// It has no real value: it divides by zero, say.
    #[error("{0}")]
    Undefined(String),
    /// It is beyond the methods here.
    #[error("{0}")]
    Unsupported(String),
    /// It hangs on whether two numbers are equal, and only their enclosures agree.
    #[error("two numbers agree to {0} digits, but no exact argument shows that they are equal")]
    Unresolved(u32),
}

impl Failure {
    fn division() -> Self {
        Self::Undefined("it divides by zero".into())
    }
}

/// A form, and what must be so for it to be the value that was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conditional {
    /// The value.
    pub value: RatFunc,
    /// None of these is zero.
    pub nonzero: Vec<RatFunc>,
    /// None of these is negative.
    pub not_negative: Vec<RatFunc>,
}

impl From<RatFunc> for Conditional {
    fn from(value: RatFunc) -> Self {
        Self {
            value,
            nonzero: Vec::new(),
            not_negative: Vec::new(),
        }
    }
}

/// `value` with `power` for each `var` to the `order` in its numerator.
fn with_power(value: &RatFunc, var: Var, order: u32, power: &RatFunc) -> RatFunc {
    let term = |(c, k): (Poly, u32)| {
        RatFunc::from(c * Poly::var(var).pow(k % order)) * power.pow(k / order)
    };
    let coefficients = value.numerator().coefficients(var).into_iter();
    let terms: Vec<_> = coefficients.zip(0..).map(term).collect();
    value.with_numerator(&1.into()) * RatFunc::sum(&terms)
}

/// The atoms that a family of closed forms shares. A closed form is a [`RatFunc`] in them.
///
/// Algebraic constants form a tower, so signs of expressions in them are exact.
///
/// ```
/// use knotary_algebra::{Atom, Forms, RatFunc};
///
/// let mut forms = Forms::new(0);
/// let [two, three, six] = [2, 3, 6].map(|n| forms.apply(Atom::Radical(2, n.into())).unwrap());
/// assert!(forms.sign(&(&two * &three - six)).unwrap().is_eq());
/// ```
#[derive(Clone, Debug)]
pub struct Forms {
    symbols: usize,
    /// Each with the symbols that it depends on.
    atoms: Vec<(Atom, Vec<Var>)>,
    made: FxHashMap<Atom, RatFunc>,
    /// The atoms that are algebraic constants.
    tower: Point,
}

impl Forms {
    /// For forms in the variables below `Var(symbols)`.
    pub fn new(symbols: usize) -> Self {
        Self {
            symbols,
            atoms: Vec::new(),
            made: FxHashMap::default(),
            tower: Point::default(),
        }
    }

    /// What a variable stands for, unless it is one of the first symbols.
    pub fn atom(&self, var: Var) -> Option<&Atom> {
        self.entry(var).map(|entry| &entry.0)
    }

    fn entry(&self, var: Var) -> Option<&(Atom, Vec<Var>)> {
        self.atoms
            .get(usize::from(var.0).checked_sub(self.symbols)?)
    }

    /// The first variable that is not in use.
    pub fn unused(&self) -> Var {
        budget::check_variables(self.symbols + self.atoms.len());
        Var((self.symbols + self.atoms.len()) as u16)
    }

    /// The value of an atom that is an algebraic constant.
    pub fn coordinate(&self, var: Var) -> Option<&Coordinate> {
        self.tower.get(var)
    }

    /// A new symbol, shown under the name of `like`.
    pub fn fresh(&mut self, like: Var) -> Var {
        let var = self.unused();
        self.atoms.push((Atom::Symbol(like), vec![var]));
        var
    }

    /// The symbols that a form depends on, rising.
    pub fn symbols(&self, value: &RatFunc) -> Vec<Var> {
        let own = |var| self.entry(var).map_or(vec![var], |entry| entry.1.clone());
        let mut symbols: Vec<_> = value.vars().into_iter().flat_map(own).collect();
        symbols.sort();
        symbols.dedup();
        symbols
    }

    /// The atoms within a form, at any depth, rising.
    pub fn atoms_in(&self, vars: Vec<Var>) -> Vec<Var> {
        let mut open = std::collections::BTreeSet::from_iter(vars);
        let mut found = Vec::new();
        while let Some((var, atom)) = open.pop_last().and_then(|v| Some((v, self.atom(v)?))) {
            open.extend(atom.arguments().iter().flat_map(|a| a.vars()));
            if let Some(value) = self.coordinate(var) {
                open.extend(value.polynomial().vars().into_iter().filter(|&v| v != var));
            }
            found.extend((!matches!(atom, Atom::Symbol(_))).then_some(var));
        }
        found.reverse();
        found
    }

    fn moves_with(&self, var: Var, symbol: Var) -> bool {
        self.entry(var)
            .map_or(var == symbol, |entry| entry.1.contains(&symbol))
    }

    fn is_algebraic(&self, value: &RatFunc) -> bool {
        value
            .vars()
            .iter()
            .all(|&var| self.tower.get(var).is_some())
    }

    fn push(&mut self, atom: Atom) -> RatFunc {
        if let Some(known) = self.made.get(&atom) {
            return known.clone();
        }
        budget::spend(10 + self.atoms.len() as u64 / 8);
        let var = self.unused();
        let symbols = atom.arguments().into_iter().flat_map(|a| self.symbols(a));
        let symbols = std::collections::BTreeSet::from_iter(symbols)
            .into_iter()
            .collect();
        if !matches!(atom, Atom::Root(_)) {
            self.made.insert(atom.clone(), RatFunc::var(var));
        }
        self.atoms.push((atom, symbols));
        RatFunc::var(var)
    }

    /// Makes `atom` the largest root of `equation`, a form in algebraic constants and the first
    /// unused variable.
    fn push_largest_root(&mut self, atom: Atom, equation: &RatFunc) -> RatFunc {
        if let Some(known) = self.made.get(&atom) {
            return known.clone();
        }
        let var = self.unused();
        let roots = self.tower.roots(equation.numerator(), var);
        let root = roots
            .and_then(|mut roots| roots.pop())
            .expect("the equation has a real root");
        root.rational().map(RatFunc::from).unwrap_or_else(|| {
            // The budget may stop `push`, and must not leave the tower ahead of the atoms.
            let value = self.push(atom);
            self.tower.push(var, root);
            value
        })
    }

    /// The value of a function: a new atom only where nothing simpler is found.
    pub fn apply(&mut self, atom: Atom) -> Result<RatFunc, Failure> {
        if let Some([test, above, below]) = atom.branches() {
            return Ok(match (self.sign(&test), atom) {
                (Ok(sign), _) => {
                    if sign.is_ge() {
                        above
                    } else {
                        below
                    }
                }
                (_, Atom::Abs(a)) => {
                    let scale = RatFunc::from(a.scale().clone());
                    self.push(Atom::Abs(&a / scale)) * RatFunc::from(a.scale().abs())
                }
                (_, atom) => self.push(atom),
            });
        }
        Ok(match atom {
            Atom::Radical(order, radicand) => self.radical(order, &radicand)?,
            Atom::Symbol(like) => RatFunc::var(self.fresh(like)),
            Atom::Root(_) => {
                return Err(Failure::Unsupported("a root needs its polynomial".into()));
            }
            Atom::Exp(a) if self.is_zero(&a) => 1.into(),
            Atom::Log(a) if self.is_zero(&(&a - RatFunc::from(1))) => 0.into(),
            Atom::Log(a)
                if self.is_zero(&a) || self.symbols(&a).is_empty() && self.sign(&a)?.is_le() =>
            {
                return Err(Failure::Undefined(
                    "it takes the logarithm of a number that is not positive".into(),
                ));
            }
            Atom::Atan(a) if self.is_zero(&a) => 0.into(),
            Atom::Atan(a) if a.constant().is_some_and(|c| c.abs() == Rational::ONE) => {
                self.push(Atom::Pi) * a / RatFunc::from(4)
            }
            Atom::Cos(ref a) | Atom::Sin(ref a) => match self.cosine_and_sine(a) {
                Some((cosine, _)) if matches!(atom, Atom::Cos(_)) => cosine,
                Some((_, sine)) => sine,
                None => self.push(atom),
            },
            _ => self.push(atom),
        })
    }

    fn radical(&mut self, order: u32, radicand: &RatFunc) -> Result<RatFunc, Failure> {
        if order == 0 || order > 12 {
            return Err(Failure::Unsupported(
                "roots are taken only up to order 12".into(),
            ));
        }
        if order == 1 {
            return Ok(radicand.clone());
        }
        if order.is_multiple_of(2) && order > 2 {
            let root = self.radical(2, radicand)?;
            return self.radical(order / 2, &root);
        }
        if self.is_zero(radicand) {
            return Ok(0.into());
        }
        let (mut outside, mut inside) = (RatFunc::from(1), radicand.clone());
        if order == 2 {
            let constant = self.symbols(radicand).is_empty();
            if constant && self.sign(radicand)?.is_lt() {
                return Err(Failure::Undefined(
                    "it takes the square root of a negative number".into(),
                ));
            }
            let scale = radicand.scale().abs();
            outside = Rational::new(
                split_square(&(scale.numer() * scale.denom())).0,
                scale.denom().clone(),
            )
            .into();
            // Other squares stay inside unless all of them come out: the rest may be negative at
            // their zeros.
            let (above, below) = (radicand.numerator().factor().1, radicand.denominator());
            if radicand.scale().sign().is_gt() && above.iter().chain(below).all(|f| f.1 % 2 == 0) {
                let half = |factors: &[(Poly, u32)]| {
                    factors
                        .iter()
                        .fold(RatFunc::from(1), |p, f| p * RatFunc::from(f.0.pow(f.1 / 2)))
                };
                inside = RatFunc::from(scale) / outside.pow(2);
                outside = outside * self.apply(Atom::Abs(half(&above) / half(below)))?;
            } else {
                inside = inside / outside.pow(2);
            }
        }
        let atom = Atom::Radical(order, inside.clone());
        if !self.is_algebraic(&inside) {
            return Ok(outside * self.push(atom));
        }
        let equation = RatFunc::var(self.unused()).pow(order) - inside;
        Ok(outside * self.push_largest_root(atom, &equation))
    }

    /// A value of `var` over this family's constants, as a form.
    fn adopt(&mut self, var: Var, value: &Coordinate) -> RatFunc {
        if let Some(value) = value.rational() {
            return value.into();
        }
        if let [c, b, a] = &value.polynomial().coefficients(var)[..] {
            let (a, b, c) = (
                RatFunc::from(a.clone()),
                RatFunc::from(b.clone()),
                RatFunc::from(c.clone()),
            );
            let mut here = self.tower.clone();
            here.push(var, value.clone());
            let side = RatFunc::from(here.sign(&value.polynomial().derivative(var)) as i64);
            if let Ok(root) =
                self.radical(2, &self.lower_powers(&b * &b - RatFunc::from(4) * &a * c))
            {
                return (side * root - b) / (RatFunc::from(2) * a);
            }
        }
        let own = self.unused();
        let (coordinate, root) = (value.renamed(var, own), self.push(Atom::Root(var)));
        self.tower.push(own, coordinate);
        root
    }

    /// A real algebraic number as a form, shown where need be as a root in the symbol `name`.
    pub fn number(&mut self, number: &crate::Algebraic, name: Var) -> RatFunc {
        let quadratic = number.as_quadratic();
        self.adopt(
            name,
            &Coordinate::from_algebraic(quadratic.as_ref().unwrap_or(number), name),
        )
    }

    /// The same form with no square of a square root or a magnitude in its numerator, and likewise
    /// for other radicals.
    pub fn lower_powers(&self, mut value: RatFunc) -> RatFunc {
        if self.atoms.is_empty() {
            return value;
        }
        let mut below = Var(u16::MAX);
        let is_atom = |var: Var| self.atom(var).is_some();
        while let Some(var) = value
            .numerator()
            .vars()
            .into_iter()
            .rfind(|&var| var < below && is_atom(var))
        {
            below = var;
            let (order, power) = match self.atom(var) {
                Some(Atom::Radical(order, radicand)) => (*order, radicand.clone()),
                Some(Atom::Abs(a)) if value.numerator().degree(var) > 1 => (2, a.pow(2)),
                _ => continue,
            };
            if value.numerator().degree(var) >= order {
                value = with_power(&value, var, order, &power);
            }
        }
        value
    }

    /// Whether a form is zero wherever it has a value, by the equations of its radicals and roots and
    /// the addition formulas alone.
    pub fn is_zero(&self, value: &RatFunc) -> bool {
        let plain = value
            .numerator()
            .vars()
            .last()
            .is_none_or(|&var| self.atom(var).is_none());
        if value.is_zero() || plain {
            return value.is_zero();
        }
        let value = self.lower_powers(value.clone());
        value.is_zero()
            || self.tower.annuls(value.numerator())
            || self.is_normally_zero(value.numerator())
    }

    /// One over a form, unless it is zero.
    pub fn recip(&self, value: &RatFunc) -> Result<RatFunc, Failure> {
        let zero = if self.symbols(value).is_empty() {
            self.sign(value)? == Ordering::Equal
        } else {
            self.is_zero(value)
        };
        value
            .recip()
            .filter(|_| !zero)
            .ok_or_else(Failure::division)
    }
}
