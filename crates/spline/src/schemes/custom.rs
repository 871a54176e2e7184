//! Schemes given at run time.

use knotary_algebra::{Poly, RatFunc, Rational, Var};

use crate::error::{Result, invalid};
use crate::number::field::power;
use crate::schemes::piece::SlopeUse;
use crate::{Field, Parameter, Piece, Span};

/// The highest power of any symbol in a scheme.
pub(crate) const MAX_DEGREE: u32 = 24;
/// The most terms in a scheme's numerator and denominator together, when expanded.
const MAX_TERMS: usize = 5_000;
const MAX_PARAMETERS: usize = 16;

/// What each variable of a scheme's formulas stands for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Roles {
    /// The local variable θ, which runs from 0 to 1.
    pub local: Var,
    /// The values at the left and right end.
    pub values: [Var; 2],
    /// The interval's length.
    pub step: Option<Var>,
    /// The slopes at the left and right end. A scheme from values alone names only the right one,
    /// which stands for the slope of the next chord.
    pub slopes: [Option<Var>; 2],
    /// The free parameters.
    pub parameters: Vec<(Var, Parameter)>,
}

impl Roles {
    /// The roles that every scheme has. Set the others through the fields.
    pub fn new(local: Var, values: [Var; 2]) -> Self {
        Self {
            local,
            values,
            step: None,
            slopes: [None, None],
            parameters: Vec::new(),
        }
    }

    /// The roles of [`symbols`].
    #[cfg(feature = "json")]
    pub(crate) fn standard(parameters: &[Parameter]) -> Self {
        Self {
            step: Some(Var(1)),
            slopes: [Some(Var(4)), Some(Var(5))],
            parameters: (6..).map(Var).zip(parameters.iter().cloned()).collect(),
            ..Self::new(Var(0), [Var(2), Var(3)])
        }
    }

    /// h, f0, f1, d0, d1 and the parameters: the order of the powers in a [`Term`].
    fn slots(&self) -> Vec<Option<Var>> {
        let data = [
            self.step,
            Some(self.values[0]),
            Some(self.values[1]),
            self.slopes[0],
            self.slopes[1],
        ];
        data.into_iter()
            .chain(self.parameters.iter().map(|p| Some(p.0)))
            .collect()
    }
}

/// θ, a span and `count` parameters, each a variable of its own.
pub(crate) fn symbols(count: usize) -> (RatFunc, Span<RatFunc>, Vec<RatFunc>) {
    let var = |k: usize| RatFunc::var(Var(k as u16));
    let span = Span {
        step: var(1),
        values: [var(2), var(3)],
        slopes: [var(4), var(5)],
    };
    (var(0), span, (6..6 + count).map(var).collect())
}

/// A coefficient, and the powers of h, f0, f1, d0, d1 and the parameters.
pub(crate) type Term = (Rational, Vec<u32>);

/// A scheme made from a numerator and a denominator. Convert it into a [`Scheme`](crate::Scheme) to
/// use it.
///
/// ```
/// use knotary_spline::{Accuracy, CustomScheme, RatFunc, Roles, Scheme, Var};
///
/// let [theta, f0, f1] = [0, 1, 2].map(|k| RatFunc::var(Var(k)));
/// let chord = &f0 + (&f1 - &f0) * theta;
/// let roles = Roles::new(Var(0), [Var(1), Var(2)]);
/// let scheme: Scheme = CustomScheme::new("chord", &chord, &RatFunc::from(1), &roles)?.into();
/// assert_eq!(Accuracy::new(&scheme, &[])?.order(), 2);
/// # Ok::<(), knotary_spline::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct CustomScheme {
    pub(crate) name: String,
    pub(crate) parameters: Vec<Parameter>,
    /// The coefficients of (1−θ)^(n−k) θ^k, each a sum of terms.
    pub(crate) numerator: Vec<Vec<Term>>,
    pub(crate) denominator: Vec<Vec<Term>>,
    pub(crate) slope_use: SlopeUse,
    pub(crate) is_linear: bool,
    pub(crate) tension: Option<usize>,
}

impl CustomScheme {
    /// The scheme `numerator / denominator`.
    ///
    /// Every variable must have one role, and the quotient must take the two values at θ = 0 and 1.
    /// All else is found out from the formula: whether it takes its slopes, whether it is linear in
    /// the data, and which parameter acts as a tension.
    pub fn new(
        name: &str,
        numerator: &RatFunc,
        denominator: &RatFunc,
        roles: &Roles,
    ) -> Result<Self> {
        let Some(inverse) = denominator.recip() else {
            return invalid("the scheme's denominator is 0");
        };
        let curve = numerator * inverse;
        let (mut above, mut below) = curve.fraction();
        check_roles(&curve, roles)?;
        // A denominator that is positive, as a paper would print it, lets floating point prove shapes.
        if below
            .evaluate(&|var| i64::from(var != roles.local).into())
            .sign()
            .is_lt()
        {
            (above, below) = (-above, -below);
        }
        let degree = |var: &Var| above.degree(*var).max(below.degree(*var));
        if curve.vars().iter().any(|var| degree(var) > MAX_DEGREE) {
            return invalid(format!(
                "the scheme passes the degree limit of {MAX_DEGREE}"
            ));
        }
        if above.terms().len() + below.terms().len() > MAX_TERMS {
            return invalid(format!("the scheme passes the limit of {MAX_TERMS} terms"));
        }

        let at = |f: &RatFunc, end: i64| f.substitute(roles.local, &end.into());
        let values = roles.values.map(RatFunc::var);
        for (end, side) in [(0, "left"), (1, "right")] {
            if at(&curve, end).as_ref() != Some(&values[end as usize]) {
                return invalid(format!(
                    "the scheme does not take the {side} value at its {side} end"
                ));
            }
        }
        let step = roles.step.map_or(1.into(), RatFunc::var);
        let rise = &values[1] - &values[0];
        let slope = curve.derivative(roles.local);
        let takes = |end: usize| {
            roles.slopes[end]
                .is_some_and(|d| at(&slope, end as i64) == Some(RatFunc::var(d) * &step))
        };
        // What a slope stands for is said by the roles. The formula shows only whether it is matched.
        let matches = |end: usize| roles.step.is_some() && takes(end);
        let slope_use = match roles.slopes {
            [None, Some(_)] if matches(1) && at(&slope, 0).as_ref() == Some(&rise) => {
                SlopeUse::Forward
            }
            [None, Some(_)] => SlopeUse::LooseForward,
            _ if matches(0) && matches(1) => SlopeUse::Both,
            _ => SlopeUse::Loose,
        };

        let data: Vec<Var> = roles.slots()[1..5].iter().flatten().copied().collect();
        let has_degree = |poly: &Poly, wanted: u32| {
            poly.terms()
                .iter()
                .all(|term| data.iter().map(|var| term.0.degree(*var)).sum::<u32>() == wanted)
        };
        let chord = &values[0] + rise * RatFunc::var(roles.local);
        let pulls_to_chord = |(var, parameter): &(Var, Parameter)| {
            let leading = |poly: &Poly| poly.coefficients(*var).pop().map(RatFunc::from);
            parameter.ends()[1].is_none()
                && above.degree(*var) == below.degree(*var)
                && leading(&above) == leading(&below).map(|q| q * &chord)
        };
        Ok(Self {
            name: name.into(),
            parameters: roles.parameters.iter().map(|p| p.1.clone()).collect(),
            slope_use,
            is_linear: has_degree(&above, 1) && has_degree(&below, 0),
            tension: roles.parameters.iter().position(pulls_to_chord),
            numerator: expand(&above, roles),
            denominator: expand(&below, roles),
        })
    }

    /// Whether the formula holds the slope at the left end, and that at the right.
    #[cfg(feature = "json")]
    pub(crate) fn holds_slopes(&self) -> [bool; 2] {
        let terms = || self.numerator.iter().chain(&self.denominator).flatten();
        [3, 4].map(|slot| terms().any(|(_, powers)| powers[slot] > 0))
    }

    pub(crate) fn piece<T: Field>(&self, span: &Span<T>, parameters: &[T]) -> Piece<T> {
        Piece {
            step: span.step.clone(),
            numerator: substitute(&self.numerator, span, parameters),
            denominator: substitute(&self.denominator, span, parameters),
        }
    }
}

fn check_roles(curve: &RatFunc, roles: &Roles) -> Result<()> {
    if roles.parameters.len() > MAX_PARAMETERS {
        return invalid(format!(
            "the scheme passes the limit of {MAX_PARAMETERS} parameters"
        ));
    }
    let mut known: Vec<Var> = roles
        .slots()
        .into_iter()
        .flatten()
        .chain([roles.local])
        .collect();
    known.sort();
    if known.windows(2).any(|pair| pair[0] == pair[1]) {
        return invalid("a symbol has two roles in the scheme");
    }
    if curve.vars().iter().any(|var| !known.contains(var)) {
        return invalid(
            "the scheme holds a symbol that is not its variable, its step, a value, a slope or a parameter",
        );
    }
    roles
        .parameters
        .iter()
        .try_for_each(|(_, parameter)| parameter.admit(&parameter.default))
}

/// The coefficients of (1−θ)^(n−k) θ^k. That of θ^j adds to them with the binomials of n − j.
fn expand(poly: &Poly, roles: &Roles) -> Vec<Vec<Term>> {
    let slots = roles.slots();
    let mut sums: Vec<Poly> = Vec::new();
    for coefficient in poly.coefficients(roles.local) {
        sums.push(coefficient);
        for k in (1..sums.len()).rev() {
            sums[k] = &sums[k] + &sums[k - 1];
        }
    }
    let terms = |sum: &Poly| {
        let powers = |m: &knotary_algebra::Monomial| {
            slots
                .iter()
                .map(|var| var.map_or(0, |var| m.degree(var)))
                .collect()
        };
        let mut terms: Vec<Term> = sum
            .terms()
            .iter()
            .map(|(m, c)| (c.clone().into(), powers(m)))
            .collect();
        terms.sort_by(|a, b| a.1.cmp(&b.1));
        terms
    };
    sums.iter().map(terms).collect()
}

pub(crate) fn substitute<T: Field>(
    coefficients: &[Vec<Term>],
    span: &Span<T>,
    parameters: &[T],
) -> Vec<T> {
    let term = |(coefficient, powers): &Term| {
        let slots = [&span.step]
            .into_iter()
            .chain(&span.values)
            .chain(&span.slopes)
            .chain(parameters);
        let factors = slots.zip(powers).filter(|(_, exponent)| **exponent > 0);
        factors.fold(T::nearest(coefficient), |product, (x, exponent)| {
            product * power(x, *exponent)
        })
    };
    coefficients
        .iter()
        .map(|terms| terms.iter().fold(T::int(0), |sum, t| sum + term(t)))
        .collect()
}
