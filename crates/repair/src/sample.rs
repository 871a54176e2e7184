//! The points at which edits are tried, and the values of names there.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use knotary_algebra::{Poly, RatFunc, Rational};
use knotary_engine::End;
use knotary_notation::{Expr, Function, Kind};

use crate::case::Case;
use crate::field::{Field, Residue};

/// Edits are looked up by the first point, and confirmed at the others.
pub(crate) const POINTS: usize = 3;
/// A value at each point.
pub(crate) type Values<F> = [F; POINTS];

/// The precision asked of the engine for an `f64`.
const BITS: u32 = 70;
/// The most nodes in a definition, written out, that is tried in place of an unrelated name.
const SMALL_DEFINITION: usize = 150;
/// The most names that are tried in an edit.
const CANDIDATES: usize = 64;

/// Evaluates what the search treats as leaves: numbers, names and calculus.
pub(crate) struct Sampler<'a, F> {
    evaluate: Evaluate<'a, F>,
    known: RefCell<HashMap<String, Option<Values<F>>>>,
}

type Evaluate<'a, F> = Box<dyn Fn(&Expr) -> Option<Values<F>> + 'a>;

pub(crate) fn at_each_point<T: Copy>(value: impl Fn(usize) -> Option<T>) -> Option<[T; POINTS]> {
    Some([value(0)?, value(1)?, value(2)?])
}

impl<F: Field> Sampler<'_, F> {
    pub(crate) fn values(&self, expr: &Expr) -> Option<Values<F>> {
        let key = match &expr.kind {
            Kind::Number(text) | Kind::Name(text) => text,
            _ => &expr.to_string(),
        };
        if let Some(known) = self.known.borrow().get(key) {
            return *known;
        }
        let values = match &expr.kind {
            Kind::Number(digits) => digits
                .parse()
                .ok()
                .and_then(|value| F::exact(&value))
                .map(|value| [value; POINTS]),
            _ => (self.evaluate)(expr),
        };
        self.known.borrow_mut().insert(key.clone(), values);
        values
    }
}

/// Whether a function acts on a formula, and not on values.
pub(crate) fn is_calculus(function: Function) -> bool {
    function.binds(1, 3)
}

/// Samples rational functions at random residues.
pub(crate) fn modular<'a>(case: &'a Case) -> Sampler<'a, Residue> {
    let mut random = fastrand::Rng::with_seed(0);
    let coordinates: Vec<Values<Residue>> = case
        .scope
        .symbols
        .iter()
        .map(|_| [(); POINTS].map(|()| Residue::whole(random.i64(..))))
        .collect();
    let evaluate = move |expr: &Expr| {
        let function = case
            .engine
            .rational_function(expr, &case.question.with)
            .ok()?;
        at_each_point(|point| residue_of(&function, &coordinates, point))
    };
    Sampler {
        evaluate: Box::new(evaluate),
        known: RefCell::default(),
    }
}

fn residue_of(
    function: &RatFunc,
    coordinates: &[Values<Residue>],
    point: usize,
) -> Option<Residue> {
    let value = |poly: &Poly| {
        poly.terms()
            .iter()
            .try_fold(Residue::ZERO, |sum, (monomial, coefficient)| {
                let coefficient = Residue::exact(&coefficient.clone().into())?;
                let term = monomial
                    .powers()
                    .try_fold(coefficient, |term, (var, exponent)| {
                        Some(term.times(
                            coordinates.get(usize::from(var.0))?[point].raised(exponent.into()),
                        ))
                    })?;
                Some(sum.plus(term))
            })
    };
    let above = Residue::exact(function.scale())?.times(value(function.numerator())?);
    function
        .denominator()
        .iter()
        .try_fold(above, |all, (factor, power)| {
            all.over(value(factor)?.raised((*power).into()))
        })
}

/// Samples any formula in floating point, at random points of the symbols' ranges.
pub(crate) fn floating<'a>(case: &'a Case, seed: u64) -> Option<Sampler<'a, f64>> {
    let mut random = fastrand::Rng::with_seed(seed);
    let end = |end: &Option<End>| match end {
        Some(end) => case
            .engine
            .enclose(&end.value, &[], BITS)
            .ok()
            .map(|value| Some(value.midpoint().to_f64())),
        None => Some(None),
    };
    let mut points = [(); POINTS].map(|()| Vec::new());
    for symbol in case.free_symbols() {
        let range = &case.scope.symbols[symbol];
        let (lower, upper) = (end(&range.lower)?, end(&range.upper)?);
        for point in &mut points {
            let share = 0.1 + 0.8 * random.f64();
            let value = match (lower, upper) {
                (Some(lower), Some(upper)) => lower + share * (upper - lower),
                (Some(lower), None) => lower + 3.0 * share,
                (None, Some(upper)) => upper - 3.0 * share,
                (None, None) => {
                    3.0 * if seed == 0 || random.bool() {
                        share
                    } else {
                        -share
                    }
                }
            };
            let decimal = Rational::from_f64(value)?.to_decimal(7);
            point.push((symbol.to_owned(), case.names.formula(&decimal).ok()?.value));
        }
    }
    let constant = points[0].is_empty();
    let settings = points.map(|point| {
        let pairs: Vec<Expr> = point
            .iter()
            .flat_map(|(symbol, value)| [Expr::name(symbol), value.clone()])
            .collect();
        let at_point = |value: &Expr| match pairs.as_slice() {
            [] => value.clone(),
            _ => Kind::Call(
                Function::Subs,
                [std::slice::from_ref(value), &pairs].concat(),
            )
            .into(),
        };
        let mut with: Vec<_> = case
            .question
            .with
            .iter()
            .map(|(symbol, value)| (symbol.clone(), at_point(value)))
            .collect();
        with.extend(
            point
                .into_iter()
                .filter(|(symbol, _)| !case.replaces(symbol)),
        );
        with
    });
    let evaluate = move |expr: &Expr| {
        let at = |point: usize| {
            f64::exact(
                &case
                    .engine
                    .enclose(expr, &settings[point], BITS)
                    .ok()?
                    .midpoint(),
            )
        };
        if constant {
            Some([at(0)?; POINTS])
        } else {
            at_each_point(at)
        }
    };
    Some(Sampler {
        evaluate: Box::new(evaluate),
        known: RefCell::default(),
    })
}

/// The letters before a name's subscript or digits.
pub(crate) fn stem(name: &str) -> &str {
    name.split(|c: char| !c.is_ascii_alphabetic())
        .next()
        .unwrap_or(name)
}

impl<'a> Case<'a> {
    fn replaces(&self, symbol: &str) -> bool {
        self.question.with.iter().any(|(name, _)| name == symbol)
    }

    /// Every name that these use, directly or through definitions.
    fn reached(&self, roots: impl IntoIterator<Item = &'a Expr>) -> HashSet<&'a str> {
        let mut open: Vec<&Expr> = roots.into_iter().collect();
        let mut reached = HashSet::new();
        while let Some(expr) = open.pop() {
            for name in expr.names() {
                if reached.insert(name) {
                    open.extend(self.scope.definitions.get(name));
                }
            }
        }
        reached
    }

    /// The symbols on which either side may depend, once `with` has been applied.
    fn free_symbols(&self) -> Vec<&'a str> {
        let direct = self.reached([&self.printed.expr, self.derived]);
        let replaced = self
            .question
            .with
            .iter()
            .filter(|(symbol, _)| direct.contains(symbol.as_str()));
        let brought = self.reached(replaced.map(|(_, value)| value));
        let free = |symbol: &&str| {
            brought.contains(symbol) || (direct.contains(symbol) && !self.replaces(symbol))
        };
        self.scope
            .symbols
            .keys()
            .map(String::as_str)
            .filter(free)
            .collect()
    }

    /// Whether `expr`, written out, is free of calculus and fits in `room` nodes.
    fn is_small(&self, expr: &Expr, room: &mut usize) -> bool {
        let Some(left) = room.checked_sub(1) else {
            return false;
        };
        *room = left;
        match &expr.kind {
            Kind::Name(name) => self
                .scope
                .definitions
                .get(name)
                .is_none_or(|body| self.is_small(body, room)),
            Kind::Call(function, _) if is_calculus(*function) => false,
            _ => expr
                .children()
                .into_iter()
                .all(|child| self.is_small(child, room)),
        }
    }

    /// The names that an edit may bring in, the likeliest first.
    pub(crate) fn candidates(&self) -> Vec<&'a str> {
        let used = self.printed.expr.names();
        let related = |name: &str| used.iter().any(|other| stem(other) == stem(name));
        let free = self.free_symbols();
        let symbols = self.scope.symbols.keys().map(String::as_str);
        let mut names = used.clone();
        names.extend(symbols.filter(|symbol| free.contains(symbol) || related(symbol)));
        if !used.is_empty() {
            // To put the derived side itself in place of the printed one would explain nothing.
            let is_derived = |name: &str| matches!(&self.derived.ungrouped().kind, Kind::Name(derived) if derived == name);
            let fits = |(name, body): &(&String, &Expr)| {
                !is_derived(name)
                    && (related(name) || self.is_small(body, &mut { SMALL_DEFINITION }))
            };
            names.extend(
                self.scope
                    .definitions
                    .iter()
                    .filter(fits)
                    .map(|(name, _)| name.as_str())
                    .take(CANDIDATES),
            );
        }
        let mut seen = HashSet::new();
        names.retain(|name| seen.insert(*name));
        names.truncate(CANDIDATES);
        names
    }
}
