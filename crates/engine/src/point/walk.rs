//! From a formula's syntax to its value at a point, and from a relation's to its truth there.

use std::cell::{OnceCell, RefCell};
use std::cmp::Ordering;
use std::collections::HashMap;
use std::rc::Rc;

use knotary_algebra::{Rational, Var, budget};
use knotary_notation::{Expr, Function, Kind, Relation};

use super::arithmetic::{Arithmetic, Found, Lack};
use super::jet::{Jet, Jets, Smooth};
use crate::build;
use crate::engine::Engine;

/// The highest order of derivative that Taylor arithmetic follows.
const MAX_ORDER: i64 = 12;
/// The values at which a quantified relation is tried before a proof is asked for, beside the closed
/// ends of its range.
const SAMPLES: [(i64, i64); 5] = [(0, 1), (1, 1), (-1, 1), (1, 2), (3, 1)];

enum Binding<'e, N> {
    /// A formula of the frame outside, which is evaluated when it is first used.
    Formula(&'e Expr, OnceCell<Found<Jet<N>>>),
    /// A number, and a formula for it.
    Sample(Jet<N>, Expr),
    /// A coordinate of the point, which the arithmetic knows.
    Coordinate(N),
    Perturbed(Jet<N>),
}

/// Values for symbols, laid over those of an outer frame, and the definitions found with them.
pub struct Frame<'e, N> {
    outer: Option<Rc<Self>>,
    bindings: Vec<(Var, Binding<'e, N>)>,
    known: RefCell<HashMap<usize, Found<Jet<N>>>>,
}

impl<'e, N> Frame<'e, N> {
    /// The point, with `with` laid over it.
    pub fn new(
        engine: &Engine,
        point: impl IntoIterator<Item = (Var, N)>,
        with: &'e [(String, Expr)],
    ) -> Rc<Self> {
        let bindings = point
            .into_iter()
            .map(|(var, value)| (var, Binding::Coordinate(value)))
            .collect();
        let point = Rc::new(Self {
            outer: None,
            bindings,
            known: RefCell::default(),
        });
        point.with(with.iter().filter_map(|(name, value)| {
            Some((engine.var(name)?, Binding::Formula(value, OnceCell::new())))
        }))
    }

    fn with(
        self: &Rc<Self>,
        bindings: impl IntoIterator<Item = (Var, Binding<'e, N>)>,
    ) -> Rc<Self> {
        let bindings: Vec<_> = bindings.into_iter().collect();
        budget::spend(4 + bindings.len() as u64);
        Rc::new(Self {
            outer: Some(self.clone()),
            bindings,
            known: RefCell::default(),
        })
    }

    /// This frame and those around it.
    fn chain(self: &Rc<Self>) -> impl Iterator<Item = &Rc<Self>> {
        std::iter::successors(Some(self), |frame| frame.outer.as_ref())
            .inspect(|frame| budget::spend(1 + frame.bindings.len() as u64 / 8))
    }
}

/// An evaluation at one point.
pub struct Walk<'e, A> {
    engine: &'e Engine<'e>,
    jets: Jets<A>,
    levels: u32,
}

type Value<A> = Found<Jet<<A as Arithmetic>::Number>>;
type At<'e, A> = Rc<Frame<'e, <A as Arithmetic>::Number>>;

impl<'e, A: Arithmetic> Walk<'e, A> {
    pub fn new(engine: &'e Engine<'e>, numbers: A) -> Self {
        Self {
            engine,
            jets: Jets {
                numbers,
                touched: Vec::new(),
            },
            levels: 0,
        }
    }

    pub fn numbers(&mut self) -> &mut A {
        &mut self.jets.numbers
    }

    pub fn number(&mut self, expr: &'e Expr, frame: &At<'e, A>) -> Found<A::Number> {
        Ok(self.value(expr, frame)?.head().clone())
    }

    fn value(&mut self, expr: &'e Expr, frame: &At<'e, A>) -> Value<A> {
        budget::spend(1);
        match &expr.kind {
            Kind::Number(digits) => self.numbers().decimal(digits).map(Jet::Number),
            Kind::Pi => self.numbers().pi().map(Jet::Number),
            Kind::Name(name) => self.name(name, frame),
            Kind::Group(inner) => self.value(inner, frame),
            Kind::Sum(terms) => {
                let mut sum = None;
                for (minus, term) in terms {
                    let term = self.value(term, frame)?;
                    let term = if *minus {
                        self.jets.negate(&term)
                    } else {
                        term
                    };
                    sum = Some(match sum {
                        Some(sum) => self.jets.add(&sum, &term),
                        None => term,
                    });
                }
                Ok(sum.unwrap_or_else(|| self.jets.whole(0)))
            }
            Kind::Product(factors) => {
                let mut product = None;
                for (divides, factor) in factors {
                    let factor = self.value(factor, frame)?;
                    product = Some(match (product, divides) {
                        (None, false) => factor,
                        (Some(product), false) => self.jets.multiply(&product, &factor),
                        (product, true) => {
                            let product = product.unwrap_or_else(|| self.jets.whole(1));
                            self.jets.divide(&product, &factor)?
                        }
                    });
                }
                Ok(product.unwrap_or_else(|| self.jets.whole(1)))
            }
            Kind::Power(base, exponent) => {
                let (base, exponent) = (self.value(base, frame)?, self.value(exponent, frame)?);
                self.power(base, &exponent)
            }
            Kind::Call(function, arguments) => self.call(expr, *function, arguments, frame),
            _ => Lack::unknown(format!("{expr} is not a finite number")),
        }
    }

    fn name(&mut self, name: &str, frame: &At<'e, A>) -> Value<A> {
        if let Some((index, _, body)) = self.engine.scope.definitions.get_full(name) {
            // It is kept in the innermost frame that bears on it.
            let free = &self.engine.outlines[index].free;
            let bears = |frame: &&At<'e, A>| {
                frame.outer.is_none()
                    || frame
                        .bindings
                        .iter()
                        .any(|binding| free.contains(&binding.0))
            };
            let frame = frame.chain().find(bears).unwrap_or(frame);
            if let Some(known) = frame.known.borrow().get(&index) {
                return known.clone();
            }
            let value = self.value(body, frame);
            budget::spend(20);
            frame.known.borrow_mut().insert(index, value.clone());
            return value;
        }
        let var = self.engine.var(name);
        let found = frame.chain().find_map(|frame| {
            Some((
                frame,
                &frame
                    .bindings
                    .iter()
                    .rfind(|binding| Some(binding.0) == var)?
                    .1,
            ))
        });
        match found {
            Some((_, Binding::Coordinate(value))) => Ok(Jet::Number(value.clone())),
            Some((_, Binding::Sample(value, _) | Binding::Perturbed(value))) => Ok(value.clone()),
            Some((frame, Binding::Formula(expr, known))) => {
                let outer = frame.outer.as_ref().unwrap_or(frame);
                known.get_or_init(|| self.value(expr, outer)).clone()
            }
            None => Lack::unknown(format!("{name} has no value")),
        }
    }

    fn fraction(&mut self, value: &Jet<A::Number>) -> Option<Rational> {
        match value {
            Jet::Number(value) => self.numbers().fraction(value),
            Jet::Series(..) => None,
        }
    }

    fn power(&mut self, base: Jet<A::Number>, exponent: &Jet<A::Number>) -> Value<A> {
        let Some(fraction) = self.fraction(exponent) else {
            let logarithm = match self.jets.apply(Smooth::Elementary(Function::Log), &base) {
                Err(Lack::Unreal) => return Lack::unknown("the base of a power is not positive"),
                other => other?,
            };
            let product = self.jets.multiply(&logarithm, exponent);
            return self.jets.apply(Smooth::Elementary(Function::Exp), &product);
        };
        let [Some(count), Some(order)] =
            [fraction.numer(), fraction.denom()].map(|n| u32::try_from(n.abs().to_i64()?).ok())
        else {
            return Lack::unknown("an exponent is too large");
        };
        let root = if order == 1 {
            base
        } else {
            self.jets.apply(Smooth::Root(order), &base)?
        };
        let (power, one) = (self.jets.power(&root, count), self.jets.whole(1));
        if fraction.sign().is_lt() {
            self.jets.divide(&one, &power)
        } else {
            Ok(power)
        }
    }

    fn call(
        &mut self,
        whole: &'e Expr,
        function: Function,
        arguments: &'e [Expr],
        frame: &At<'e, A>,
    ) -> Value<A> {
        let smooth = match function {
            Function::Subs => {
                return self.value(&arguments[0], &self.substituted(arguments, frame));
            }
            Function::Cases => return self.cases(arguments, frame),
            Function::Abs | Function::Min | Function::Max => {
                return self.choose(function, arguments, frame);
            }
            Function::Diff | Function::Bernstein if self.numbers().follows_derivatives() => {
                return match self.by_series(function, arguments, frame) {
                    Err(Lack::Unknown(_)) => self.by_algebra(whole, frame),
                    found => found,
                };
            }
            _ if function.binds(1, arguments.len()) => return self.by_algebra(whole, frame),
            Function::Sqrt => Smooth::Root(2),
            Function::Cbrt => Smooth::Root(3),
            _ => Smooth::Elementary(function),
        };
        let argument = self.value(&arguments[0], frame)?;
        self.jets.apply(smooth, &argument)
    }

    fn substituted(&self, arguments: &'e [Expr], frame: &At<'e, A>) -> At<'e, A> {
        let pairs = arguments[1..].chunks_exact(2);
        frame.with(pairs.filter_map(|pair| {
            Some((
                self.engine.bound(&pair[0]).ok()?,
                Binding::Formula(&pair[1], OnceCell::new()),
            ))
        }))
    }

    fn cases(&mut self, arguments: &'e [Expr], frame: &At<'e, A>) -> Value<A> {
        for row in arguments.chunks(2) {
            if row.len() == 1 || self.truth(&row[0], frame)? {
                return self.value(&row[row.len() - 1], frame);
            }
        }
        Lack::unknown("no row of its cases applies")
    }

    fn choose(&mut self, function: Function, arguments: &'e [Expr], frame: &At<'e, A>) -> Value<A> {
        let mut values = arguments
            .iter()
            .map(|argument| self.value(argument, frame))
            .collect::<Found<Vec<_>>>()?;
        let mut best = values.remove(0);
        if function == Function::Abs {
            values.push(self.jets.negate(&best));
        }
        let better = if function == Function::Min {
            Ordering::Less
        } else {
            Ordering::Greater
        };
        for value in values {
            let gain = self.jets.subtract(&value, &best);
            match self.jets.sign(&gain)? {
                None => return Lack::unknown("two series agree as far as they are known"),
                Some(sign) if sign == better => best = value,
                Some(_) => {}
            }
        }
        Ok(best)
    }

    fn count(&mut self, expr: Option<&'e Expr>, frame: &At<'e, A>) -> Found<usize> {
        let Some(expr) = expr else { return Ok(1) };
        let value = self.value(expr, frame)?;
        let whole = self
            .fraction(&value)
            .filter(Rational::is_integer)
            .and_then(|n| n.numer().to_i64());
        whole.filter(|n| (0..=MAX_ORDER).contains(n)).map_or_else(
            || Lack::unknown("the order is too high"),
            |n| Ok(n as usize),
        )
    }

    fn by_series(
        &mut self,
        function: Function,
        arguments: &'e [Expr],
        frame: &At<'e, A>,
    ) -> Value<A> {
        let x = self
            .engine
            .bound(&arguments[1])
            .or_else(|why| Lack::unknown(why.to_string()))?;
        let n = self.count(arguments.get(2), frame)?;
        if function == Function::Diff {
            return self.derivative(&arguments[0], x, &arguments[1], n, frame);
        }
        // With x = t/(1 + t), it is the coefficient of t^k in (1 + t)^n e(x).
        let k = self.count(arguments.get(3), frame)?;
        self.levels += 1;
        let (level, zero, one) = (self.levels, self.jets.whole(0), self.jets.whole(1));
        let [t, shifted] = [&zero, &one].map(|start| self.jets.perturbed(start, level, k, 1));
        let inner = frame.with([(x, Binding::Perturbed(self.jets.divide(&t, &shifted)?))]);
        let series = self
            .value(&arguments[0], &inner)
            .or_else(|_| Lack::unknown("it has no value at 0"))?;
        let power = self.jets.power(&shifted, n as u32);
        let product = self.jets.multiply(&series, &power);
        Ok(self.jets.coefficient(&product, level, k))
    }

    /// Where the direction matters, the series to the right and to the left must agree with each
    /// other, and with the value at the point.
    fn derivative(
        &mut self,
        body: &'e Expr,
        x: Var,
        symbol: &'e Expr,
        order: usize,
        frame: &At<'e, A>,
    ) -> Value<A> {
        let place = match self.value(symbol, frame) {
            Err(_)
                if self
                    .engine
                    .free_symbols(body)
                    .is_ok_and(|used| !used.contains(&x)) =>
            {
                self.jets.whole(0)
            }
            place => place?,
        };
        if order == 0 {
            return self.value(body, frame);
        }
        self.levels += 1;
        let level = self.levels;
        let beside = |this: &mut Self, direction| {
            let moved = this.jets.perturbed(&place, level, order, direction);
            this.value(body, &frame.with([(x, Binding::Perturbed(moved))]))
        };
        let right = beside(self, 1);
        if self.jets.touched.contains(&level) {
            let at = self.value(body, frame)?;
            let (Ok(right), Ok(left)) = (&right, beside(self, -1)) else {
                return Lack::unknown("it has no series beside the point");
            };
            let mut pairs = vec![(at, self.jets.coefficient(right, level, 0))];
            for k in 0..=order {
                let left = self.jets.coefficient(&left, level, k);
                let left = if k % 2 == 1 {
                    self.jets.negate(&left)
                } else {
                    left
                };
                pairs.push((left, self.jets.coefficient(right, level, k)));
            }
            for (a, b) in pairs {
                let gap = self.jets.subtract(&a, &b);
                if !self.jets.is_zero(&gap)? {
                    return Lack::unknown("it takes a derivative at a kink or a jump");
                }
            }
        }
        let coefficient = self.jets.coefficient(&right?, level, order);
        Ok(self
            .jets
            .scale(&coefficient, &(1..=order as i64).product::<i64>().into()))
    }

    /// A formula of this frame as one of the point alone.
    fn at_point(&self, expr: &Expr, frame: &At<'e, A>) -> Found<Expr> {
        let mut expr = expr.clone();
        for frame in frame.chain() {
            let used = self
                .engine
                .free_symbols(&expr)
                .or_else(|why| Lack::unknown(why.to_string()))?;
            let mut with = Vec::new();
            for (var, binding) in frame
                .bindings
                .iter()
                .filter(|binding| used.contains(&binding.0))
            {
                match binding {
                    Binding::Formula(value, _) => {
                        with.push((self.engine.name(*var), (*value).clone()))
                    }
                    Binding::Sample(_, value) => with.push((self.engine.name(*var), value.clone())),
                    Binding::Coordinate(_) => {}
                    Binding::Perturbed(_) => {
                        return Lack::unknown("it needs a whole function under a derivative");
                    }
                }
            }
            expr = build::subs(expr, &with);
        }
        Ok(expr)
    }

    fn by_algebra(&mut self, expr: &Expr, frame: &At<'e, A>) -> Value<A> {
        let expr = self.at_point(expr, frame)?;
        self.numbers().by_algebra(&expr).map(Jet::Number)
    }

    /// Relations take three values, so one part can settle the whole though another has no value.
    pub fn truth(&mut self, expr: &'e Expr, frame: &At<'e, A>) -> Found<bool> {
        budget::spend(1);
        let not = |truth: Found<bool>| truth.map(|truth| !truth);
        match &expr.kind {
            Kind::Group(inner) => self.truth(inner, frame),
            Kind::Not(inner) => not(self.truth(inner, frame)),
            Kind::And(parts) => all(parts.iter().map(|part| self.truth(part, frame))),
            Kind::Or(parts) => not(all(parts.iter().map(|part| not(self.truth(part, frame))))),
            Kind::Implies(a, b) => not(all([self.truth(a, frame), not(self.truth(b, frame))])),
            Kind::Iff(a, b) => Ok(self.truth(a, frame)? == self.truth(b, frame)?),
            Kind::Compare(first, rest) => {
                let mut left = self.value(first, frame);
                all(rest.iter().map(|(relation, next)| {
                    let right = self.value(next, frame);
                    let left = std::mem::replace(&mut left, right.clone());
                    self.compare(&left?, *relation, &right?)
                }))
            }
            Kind::Name(name) => match self.engine.scope.definitions.get(name) {
                Some(body) => self.truth(body, frame),
                None => Lack::unknown(format!("{name} is not a relation")),
            },
            Kind::Call(Function::Subs, arguments) => {
                self.truth(&arguments[0], &self.substituted(arguments, frame))
            }
            Kind::Call(function @ (Function::Forall | Function::Exists), arguments) => {
                let decisive = *function == Function::Exists;
                if self.is_sampled(arguments, decisive, frame) {
                    return Ok(decisive);
                }
                let relation = self.at_point(expr, frame)?;
                self.numbers().by_proof(&relation)
            }
            _ => Lack::unknown(format!("{expr} is not a relation")),
        }
    }

    fn compare(
        &mut self,
        a: &Jet<A::Number>,
        relation: Relation,
        b: &Jet<A::Number>,
    ) -> Found<bool> {
        let difference = self.jets.subtract(a, b);
        let Some(sign) = self.jets.sign(&difference)? else {
            return Lack::unknown("two series agree as far as they are known");
        };
        Ok(match relation {
            Relation::Less => sign.is_lt(),
            Relation::LessOrEqual => sign.is_le(),
            Relation::Equal => sign.is_eq(),
            Relation::NotEqual => sign.is_ne(),
            Relation::GreaterOrEqual => sign.is_ge(),
            Relation::Greater => sign.is_gt(),
        })
    }

    /// Whether a value lies between the ends of a range.
    pub fn is_within(
        &mut self,
        value: &A::Number,
        range: &'e crate::question::Range,
        frame: &At<'e, A>,
    ) -> Found<bool> {
        let mut sides = Vec::new();
        for (end, signs) in range.sides() {
            let end = self.value(end, frame)?;
            let gap = self.jets.subtract(&Jet::Number(value.clone()), &end);
            sides.push(knotary_prove::Signs::from(self.numbers().sign(gap.head())?).within(signs));
        }
        Ok(sides.into_iter().all(|side| side))
    }

    /// Whether a quantifier's relation has this truth value at one of a few simple values.
    fn is_sampled(&mut self, arguments: &'e [Expr], sought: bool, frame: &At<'e, A>) -> bool {
        let Some((body, symbols)) = arguments.split_last() else {
            return false;
        };
        let mut choices = Vec::new();
        for var in symbols
            .iter()
            .filter_map(|symbol| self.engine.bound(symbol).ok())
        {
            let range = &self.engine.scope.symbols[usize::from(var.0)];
            let mut values = Vec::new();
            for (end, _) in range.sides() {
                values.extend(self.value(end, frame).map(|value| (value, end.clone())));
            }
            for value in SAMPLES.map(|(above, below)| Rational::ratio(above, below)) {
                values.push((
                    Jet::Number(self.numbers().rational(&value)),
                    build::rational(&value),
                ));
            }
            values.retain(|value| self.is_within(value.0.head(), range, frame) == Ok(true));
            if values.is_empty() {
                return false;
            }
            choices.push((var, values));
        }
        let rounds = choices
            .iter()
            .map(|choice| choice.1.len())
            .max()
            .unwrap_or(0);
        (0..rounds).any(|round| {
            let inner = frame.with(choices.iter().zip(round..).map(|((var, values), at)| {
                let (value, formula) = values[at % values.len()].clone();
                (*var, Binding::Sample(value, formula))
            }));
            self.truth(body, &inner) == Ok(sought)
        })
    }
}

/// False if a part is, and otherwise without a truth value if a part is. A lack that is not known to
/// be one counts first.
fn all(parts: impl IntoIterator<Item = Found<bool>>) -> Found<bool> {
    let mut result = Ok(true);
    for part in parts {
        match (part, &result) {
            (Ok(false), _) => return Ok(false),
            (Err(lack), Ok(_)) | (Err(lack @ Lack::Unknown(_)), Err(_)) => result = Err(lack),
            (Err(Lack::Division), Err(Lack::Unreal)) => result = Err(Lack::Division),
            _ => {}
        }
    }
    result
}
