//! From comparisons of closed forms to sign conditions on polynomials.
//!
//! `abs`, `min`, `max` and square roots are eliminated exactly. Any other atom stays as a variable,
//! with what is known of it: its equation if it is algebraic, and bounds otherwise.

use std::collections::BTreeSet;

use knotary_algebra::{Atom, Failure, Forms, Interval, Poly, RatFunc, Rational, Var};

use crate::{Formula, Logic, Negate, Signs};

/// A closed form has one of some signs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    /// The form.
    pub value: RatFunc,
    /// The signs that make the comparison true.
    pub signs: Signs,
}

impl Negate for Comparison {
    fn negated(&self) -> Self {
        Self {
            value: self.value.clone(),
            signs: !self.signs,
        }
    }
}

/// A formula that is true wherever the statement has a value and is true.
///
/// The converse holds too, unless the statement has a transcendental atom, whose variable is only
/// bounded: so an example must be checked against the statement.
pub fn lower(forms: &Forms, statement: &Logic<Comparison>) -> Result<Formula, Failure> {
    lower_with(forms, statement, &|_, _| None)
}

/// Like [`lower`], but each square root stays as a variable with its equation. Eliminating one doubles
/// the degree, so this is the shorter for three or more.
pub fn lower_keeping_roots(
    forms: &Forms,
    statement: &Logic<Comparison>,
) -> Result<Formula, Failure> {
    lowered(
        Lowering {
            forms,
            keeps_roots: true,
        },
        statement,
        &|_, _| None,
    )
}

#[derive(Clone, Copy)]
struct Lowering<'a> {
    forms: &'a Forms,
    keeps_roots: bool,
}

impl std::ops::Deref for Lowering<'_> {
    type Target = Forms;
    fn deref(&self) -> &Forms {
        self.forms
    }
}

impl Lowering<'_> {
    fn eliminates(self, atom: &Atom) -> bool {
        match atom {
            Atom::Radical(2, _) => !self.keeps_roots,
            _ => matches!(atom, Atom::Abs(_) | Atom::Max(..) | Atom::Min(..)),
        }
    }
}

/// [`lower`], where `known` may say what holds of an atom that stays, as [`STAND_IN`].
pub(crate) fn lower_with(
    forms: &Forms,
    statement: &Logic<Comparison>,
    known: &dyn Fn(Var, &Atom) -> Option<Formula>,
) -> Result<Formula, Failure> {
    lowered(
        Lowering {
            forms,
            keeps_roots: false,
        },
        statement,
        known,
    )
}

fn lowered(
    forms: Lowering,
    statement: &Logic<Comparison>,
    known: &dyn Fn(Var, &Atom) -> Option<Formula>,
) -> Result<Formula, Failure> {
    let bound = statement.bound_vars();
    let mut parts = vec![statement.map(&mut |leaf| compare(forms, &leaf.value, leaf.signs))];
    let mut open = parts[0].free_vars();
    let mut described = BTreeSet::new();
    while let Some(var) = open.pop_last() {
        let Some(atom) = forms.atom(var).filter(|_| described.insert(var)) else {
            continue;
        };
        if forms
            .symbols(&RatFunc::var(var))
            .iter()
            .any(|symbol| bound.contains(symbol))
        {
            return Err(Failure::Unsupported("under forall and exists, only abs, min, max and sqrt may depend on the bound symbols".into()));
        }
        let known = known(var, atom).unwrap_or_else(|| describe(forms, var, atom));
        let known = known.renamed(STAND_IN, var);
        open.extend(known.free_vars());
        parts.push(known);
    }
    Ok(Formula::and(parts))
}

/// Stands for an atom in its own description, which would otherwise be simplified to "true".
pub(crate) const STAND_IN: Var = Var(u16::MAX - 1);

/// What holds of an atom that stays as a variable, said of [`STAND_IN`].
fn describe(forms: Lowering, var: Var, atom: &Atom) -> Formula {
    let own = RatFunc::var(STAND_IN);
    let within = |bounds: &Interval| {
        let side =
            |end: &Rational, signs| compare(forms, &(&own - RatFunc::from(end.clone())), signs);
        Formula::and([
            side(bounds.lower(), Signs::NOT_NEGATIVE),
            side(bounds.upper(), Signs::NOT_POSITIVE),
        ])
    };
    let symmetric = |bound: Rational| within(&Interval::new(-&bound, bound));
    if let Atom::Radical(order, radicand) = atom {
        let equation = compare(forms, &(own.pow(*order) - radicand), Signs::ZERO);
        if order % 2 == 1 {
            return equation;
        }
        let real = Formula::and([equation, compare(forms, &own, Signs::NOT_NEGATIVE)]);
        return Formula::or([compare(forms, radicand, Signs::NEGATIVE), real]);
    }
    if let Some(root) = forms.coordinate(var) {
        let poly = root
            .polynomial()
            .substitute(var, &Poly::var(STAND_IN), &1.into());
        let equation = compare(forms, &poly.into(), Signs::ZERO);
        return Formula::and([equation, within(root.first_bounds())]);
    }
    match (forms.enclose(&RatFunc::var(var), 100), atom) {
        (Some(bounds), _) => within(&bounds),
        (_, Atom::Exp(a)) => {
            let tangent = compare(forms, &(&own - a - RatFunc::from(1)), Signs::NOT_NEGATIVE);
            Formula::and([compare(forms, &own, Signs::POSITIVE), tangent])
        }
        (_, Atom::Log(a)) => {
            let one = RatFunc::from(1);
            let bounds = Formula::and([
                compare(forms, &(&own - a + &one), Signs::NOT_POSITIVE),
                compare(forms, &(&own - &one + &one / a), Signs::NOT_NEGATIVE),
            ]);
            Formula::or([compare(forms, a, Signs::NOT_POSITIVE), bounds])
        }
        (_, Atom::Sin(_) | Atom::Cos(_)) => symmetric(Rational::ONE),
        (_, Atom::Atan(_)) => symmetric(Rational::ratio(11, 7)),
        _ => true.into(),
    }
}

fn compare(forms: Lowering, value: &RatFunc, signs: Signs) -> Formula {
    let value = forms.lower_powers(value.clone());
    let vars = value.vars();
    let has_atom = vars.last().is_some_and(|&var| forms.atom(var).is_some());
    if let Some(sign) = has_atom.then(|| forms.sign(&value).ok()).flatten() {
        return Signs::from(sign).within(signs).into();
    }
    // The latest atom lies within no other.
    let mut eliminated = vars
        .iter()
        .rev()
        .filter_map(|&v| Some((v, forms.atom(v).filter(|a| forms.eliminates(a))?)));
    let Some((var, atom)) = eliminated.next() else {
        let (content, mut factors) = value.numerator().factor();
        factors.extend(value.denominator().iter().cloned());
        factors.push(((content * value.scale().numer()).into(), 1));
        return Formula::product(factors, signs);
    };
    if let Atom::Radical(_, radicand) = atom {
        return without_root(forms, &value, var, radicand, signs);
    }
    let [test, above, below] = atom.branches().expect("abs, min or max");
    let [above, below] = [above, below].map(|branch| match value.substitute(var, &branch) {
        Some(value) => compare(forms, &value, signs),
        None => false.into(),
    });
    // x > max(a, b) is simply x > a and x > b.
    let slope = value
        .coefficients(var)
        .and_then(|c| Some(c.get(1).filter(|_| c.len() == 2)?.constant()?.sign()));
    if let Some(slope) = slope.filter(|_| signs.is_one_sided() && eliminated.next().is_none()) {
        let helps = Signs::from(slope).within(signs) != matches!(atom, Atom::Min(..));
        return if helps {
            Formula::or([above, below])
        } else {
            Formula::and([above, below])
        };
    }
    let test = compare(forms, &test, Signs::NOT_NEGATIVE);
    Formula::or([
        Formula::and([test.clone(), above]),
        Formula::and([test.negated(), below]),
    ])
}

/// The sign of a + b √r, from those of a, b and a² - b² r.
fn without_root(
    forms: Lowering,
    value: &RatFunc,
    root: Var,
    radicand: &RatFunc,
    signs: Signs,
) -> Formula {
    let holding = value.denominator().iter().filter(|f| f.0.contains(root));
    let even: Vec<_> = holding
        .map(|(factor, power)| (factor.clone(), power + power % 2))
        .collect();
    let cleared = forms.lower_powers(value * RatFunc::from(Poly::product(&even)));
    let Some([a, b]) = cleared
        .coefficients(root)
        .and_then(|c| <[RatFunc; 2]>::try_from(c).ok())
    else {
        return compare(forms, &cleared, signs);
    };
    let norm = a.pow(2) - b.pow(2) * radicand;
    let is = |value: &RatFunc, signs| compare(forms, value, signs);
    let strictly = |side: Signs| {
        let (a, b) = (is(&a, side), is(&b, side));
        Formula::or([
            Formula::and([
                a.clone(),
                Formula::or([b.clone(), is(&norm, Signs::POSITIVE)]),
            ]),
            Formula::and([b, is(&norm, Signs::NEGATIVE)]),
        ])
    };
    let zero = || Formula::and([is(&norm, Signs::ZERO), is(&(&a * &b), Signs::NOT_POSITIVE)]);
    match signs {
        Signs::ANY | Signs::NONE => (signs == Signs::ANY).into(),
        Signs::ZERO => zero(),
        Signs::NOT_ZERO => zero().negated(),
        _ if signs.has_zero() => strictly(!signs).negated(),
        _ => strictly(signs),
    }
}
