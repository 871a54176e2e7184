//! A scheme's piece as a closed form, with the further symbols that its formulas need.

use std::cell::RefCell;

use knotary_algebra::{Atom, Forms, RatFunc, Var};
use knotary_engine::build::compare;
use knotary_engine::{DEFAULT_BUDGET, End, Engine, Form, Question, Range, Scope, Verdict};
use knotary_notation::{Expr, Kind, Names, Relation, Role, canonical_name};

use crate::context::Context;
use crate::scheme::{Scheme, Step};

/// The variables that are kept free between the symbols and the atoms, beside some for each parameter.
const SPARE: usize = 64;

pub(super) struct Piece {
    scope: Scope,
    names: Names,
    forms: RefCell<Forms>,
    /// The first variable past the spare ones.
    limit: u16,
    pub numerator: RatFunc,
    pub denominator: RatFunc,
    pub value: RatFunc,
    pub theta: Var,
    /// The ends of `theta`: 0 and 1, unless the piece is not rational in a variable with a range of its own.
    pub ends: [RatFunc; 2],
    /// What `theta` stands for, if it is not the file's variable.
    pub legend: Option<Expr>,
    pub step: Option<Var>,
    pub values: [Var; 2],
    pub slopes: Option<[Var; 2]>,
    pub second_derivatives: Option<[Var; 2]>,
    pub next_slope: Option<Var>,
    pub parameters: Vec<Var>,
    /// The chord's slope, and the value that is asked for.
    pub chord: Var,
    pub target: Var,
    /// The symbols of this piece, each with its counterpart in the piece to the left.
    pub leftward: Vec<(Var, Var)>,
}

/// The name of the same quantity one interval to the left.
fn to_the_left(name: &str) -> String {
    let (stem, subscript) = name.split_once('_').unwrap_or((name, ""));
    match subscript {
        "i" | "j" | "k" => format!("{stem}_{{{subscript}-1}}"),
        "" => format!("{stem}_L"),
        _ => format!("{name}'"),
    }
}

fn end(value: i64, closed: bool) -> Option<End> {
    let value = Expr::integer(value);
    Some(End { value, closed })
}

impl Piece {
    pub fn new(context: &Context) -> Result<Self, String> {
        let scheme = context.scheme()?;
        let var = |name: &String| context.var(name);
        let mut wide = context.paper.scope.clone();
        let spare =
            (0..SPARE + 3 * scheme.parameters.len()).map(|k| (format!("#{k}"), Range::default()));
        wide.symbols.extend(spare);
        let evaluate = |place: &dyn Fn(Expr) -> Expr, ends: [Expr; 2]| {
            let parts = [&scheme.numerator, &scheme.denominator]
                .map(|part| scheme.in_units(place(part.clone())));
            let found = context
                .engine
                .over(&wide)
                .closed_forms(&[parts, ends].concat());
            found.map_err(|why| format!("the scheme cannot be derived from: {why}"))
        };
        let theta = var(&scheme.variable);
        let (mut forms, mut parts) =
            evaluate(&|part| scheme.by_share(part), [0, 1].map(Expr::integer))?;
        let is_kept = !scheme.has_moving_ends()
            && parts.iter().any(|part| !forms.is_rational_in(part, theta));
        if is_kept {
            (forms, parts) = evaluate(&|part| part, scheme.ends.clone())?;
        }
        let [numerator, denominator, a, b] =
            <[RatFunc; 4]>::try_from(parts).expect("four formulas");
        let mut piece = Self {
            scope: Scope::default(),
            names: Names::new(),
            value: &numerator
                * forms
                    .recip(&denominator)
                    .or(Err("the scheme's denominator is zero"))?,
            forms: forms.into(),
            limit: wide.symbols.len() as u16,
            numerator,
            denominator,
            theta,
            ends: [a, b],
            legend: None,
            step: scheme.step_symbol().map(var),
            values: scheme.values.each_ref().map(var),
            slopes: scheme
                .slopes
                .as_ref()
                .map(|names| names.each_ref().map(var)),
            second_derivatives: scheme
                .second_derivatives
                .as_ref()
                .map(|names| names.each_ref().map(var)),
            next_slope: scheme.next_slope.as_ref().map(var),
            parameters: scheme.parameters.iter().map(var).collect(),
            chord: Var(0),
            target: Var(0),
            leftward: Vec::new(),
        };
        piece.scope.symbols = context.paper.scope.symbols.clone();
        if !is_kept && !scheme.is_unit() {
            let name = piece.rename(
                theta,
                "theta",
                Range {
                    lower: end(0, true),
                    upper: end(1, true),
                },
            );
            piece.legend = Some(compare(
                Expr::name(name),
                Relation::Equal,
                scheme.share(Expr::name(&scheme.variable)),
            ));
        }
        if let Step::Defined { name, right } = &scheme.step {
            piece.rename(
                var(right),
                name,
                Range {
                    lower: end(0, false),
                    upper: None,
                },
            );
        }
        if [&piece.numerator, &piece.denominator]
            .iter()
            .any(|part| part.coefficients(theta).is_none())
        {
            (piece.numerator, piece.denominator) = <[_; 2]>::from(piece.value.fraction())
                .map(RatFunc::from)
                .into();
        }
        piece.add_symbols(scheme);
        Ok(piece)
    }

    /// Gives a symbol another range, and this name or one with primes.
    fn rename(&mut self, var: Var, name: &str, range: Range) -> String {
        let (symbols, at, mut name) =
            (&mut self.scope.symbols, usize::from(var.0), name.to_owned());
        symbols.shift_remove_index(at);
        while symbols.contains_key(&name) {
            name.push('\'');
        }
        symbols.shift_insert(at, name.clone(), range);
        name
    }

    /// Adds the chord's slope, the value that is asked for, and the symbols of the piece to the left.
    fn add_symbols(&mut self, scheme: &Scheme) {
        let indexed = scheme.values[0]
            .split_once('_')
            .filter(|parts| matches!(parts.1, "i" | "j" | "k"));
        self.chord = self.symbol(
            &indexed.map_or("Delta".into(), |parts| format!("Delta_{}", parts.1)),
            Range::default(),
        );
        self.target = self.symbol("N", Range::default());
        let own = self
            .parameters
            .iter()
            .copied()
            .chain(self.step)
            .chain([self.chord, self.values[0]])
            .chain(self.derivative_data().map(|d| d[0]));
        for var in own.collect::<Vec<_>>() {
            let (name, range) = self
                .scope
                .symbols
                .get_index(var.0.into())
                .map(|s| (to_the_left(s.0), s.1.clone()))
                .expect("declared");
            let left = self.symbol(&name, range);
            self.leftward.push((var, left));
        }
        self.leftward.push((self.values[1], self.values[0]));
        self.leftward
            .extend(self.derivative_data().map(|[left, right]| (right, left)));
        self.leftward
            .extend(self.next_slope.map(|next| (next, self.chord)));
        for name in self.scope.symbols.keys() {
            self.names.declare(name, Role::Symbol);
        }
    }

    /// A symbol that the piece does not use, under this name or one with primes.
    fn symbol(&mut self, name: &str, range: Range) -> Var {
        let mut name = canonical_name(name).unwrap_or_else(|_| "z".into());
        let is_taken = |this: &Self, name: &str| {
            this.scope
                .symbols
                .get_index_of(name)
                .map(|at| Var(at as u16))
                .is_some_and(|var| {
                    let roles = this
                        .leftward
                        .iter()
                        .map(|pair| pair.1)
                        .chain([this.chord, this.target]);
                    this.holds(&this.numerator, var)
                        || this.holds(&this.denominator, var)
                        || roles.chain(this.parameters.clone()).any(|role| role == var)
                })
        };
        while is_taken(self, &name) {
            name.push('\'');
        }
        Var(self.scope.symbols.insert_full(name, range).0 as u16)
    }

    /// The first variable past all symbols.
    pub fn unused(&self) -> u16 {
        self.scope.symbols.len() as u16
    }

    pub fn h(&self) -> RatFunc {
        self.step.map_or(1.into(), RatFunc::var)
    }

    /// The symbols for the slopes, then those for the second derivatives.
    pub fn derivative_data(&self) -> impl Iterator<Item = [Var; 2]> + use<> {
        self.slopes.into_iter().chain(self.second_derivatives)
    }

    /// Whether a form depends on a symbol, also through its atoms.
    pub fn holds(&self, value: &RatFunc, var: Var) -> bool {
        self.forms.borrow().symbols(value).contains(&var)
    }

    pub fn is_rational(&self) -> bool {
        [&self.numerator, &self.denominator]
            .iter()
            .all(|part| self.forms.borrow().is_rational_in(part, self.theta))
    }

    pub fn is_zero(&self, value: &RatFunc) -> bool {
        self.forms.borrow().is_zero(value)
    }

    /// How far along its interval `theta` is, from 0 to 1.
    pub fn share(&self) -> RatFunc {
        (RatFunc::var(self.theta) - &self.ends[0]) / (&self.ends[1] - &self.ends[0])
    }

    /// The derivative of the piece by x.
    pub fn derivative(&self, order: u32) -> Result<RatFunc, String> {
        let rate = (&self.ends[1] - &self.ends[0]) / self.h();
        let (mut value, mut kinks) = (self.value.clone(), Vec::new());
        for _ in 0..order {
            let derivative = self
                .forms
                .borrow_mut()
                .derivative(&value, self.theta, &mut kinks);
            value = derivative.map_err(|why| why.to_string())? * &rate;
        }
        match kinks
            .iter()
            .any(|kink| self.verdict(kink, Relation::NotEqual, &[]) != Ok(Verdict::Proved))
        {
            true => Err("the scheme cannot be derived from: its piece may have a kink".into()),
            false => Ok(value),
        }
    }

    /// `None` if a denominator vanishes.
    pub fn substitute(&self, value: &RatFunc, var: Var, by: &RatFunc) -> Option<RatFunc> {
        let forms = &mut *self.forms.borrow_mut();
        match forms.atoms_in(value.vars()).is_empty() {
            true => value.substitute(var, by),
            false => forms.substitute(value, var, by).ok(),
        }
    }

    /// The value at the left end for 0, and at the right for 1.
    pub fn at_end(&self, value: &RatFunc, end: usize) -> Option<RatFunc> {
        self.substitute(value, self.theta, &self.ends[end])
    }

    /// `value` with the right value written through the chord's slope.
    pub fn by_chord(&self, value: &RatFunc) -> RatFunc {
        let right = RatFunc::var(self.values[0]) + self.h() * RatFunc::var(self.chord);
        let value = self
            .substitute(value, self.values[1], &right)
            .unwrap_or_else(|| value.clone());
        // The left value may cancel only by the laws of the atoms.
        let without = self.substitute(&value, self.values[0], &0.into());
        without
            .filter(|without| self.is_zero(&(&value - without)))
            .unwrap_or(value)
    }

    /// Replaces variables all at once. `None` if a denominator vanishes.
    pub fn replace(&self, value: &RatFunc, pairs: &[(Var, RatFunc)]) -> Option<RatFunc> {
        let go_between = |k: usize| Var(self.limit - 1 - k as u16);
        let mut numbered = pairs.iter().enumerate();
        let moved = numbered.clone().try_fold(value.clone(), |v, (k, pair)| {
            self.substitute(&v, pair.0, &RatFunc::var(go_between(k)))
        })?;
        numbered.try_fold(moved, |v, (k, pair)| {
            self.substitute(&v, go_between(k), &pair.1)
        })
    }

    /// A polynomial in `theta` on [0, 1] with the sign of `value`, if `value` is one already, or one in
    /// the sine and cosine of an angle that runs over [0, π/2]. `theta` then stands for the tangent of
    /// half that angle.
    pub fn as_polynomial(&self, value: &RatFunc) -> Option<RatFunc> {
        let (u, one) = (RatFunc::var(self.theta), RatFunc::from(1));
        let right_angle = self.forms.borrow_mut().apply(Atom::Pi).ok()? / RatFunc::from(2);
        let atoms = self.forms.borrow().atoms_in(value.vars());
        let moving: Vec<_> = atoms
            .into_iter()
            .filter(|var| self.holds(&RatFunc::var(*var), self.theta))
            .collect();
        if moving.is_empty() {
            return self.substitute(
                value,
                self.theta,
                &(&self.ends[0] + u * (&self.ends[1] - &self.ends[0])),
            );
        }
        let mut result = Some(value.clone()).filter(|value| !value.contains(self.theta))?;
        for var in moving {
            let (angle, above) = match self.forms.borrow().atom(var)? {
                Atom::Sin(angle) => (angle.clone(), &u * RatFunc::from(2)),
                Atom::Cos(angle) => (angle.clone(), &one - u.pow(2)),
                _ => return None,
            };
            (angle == self.share() * &right_angle).then_some(())?;
            result = result.substitute(var, &(above / (&one + u.pow(2))))?;
        }
        let circle = one + u.pow(2);
        let power = result
            .denominator()
            .iter()
            .find(|factor| factor.0 == *circle.numerator());
        Some(&result * circle.pow(power.map_or(0, |factor| factor.1)))
    }

    /// A form as text, with `name` for its symbols.
    fn display(&self, value: &RatFunc, name: &dyn Fn(Var) -> String) -> String {
        self.forms.borrow().display(value, name)
    }

    /// A polynomial as text, term by term.
    pub fn display_poly(&self, poly: &knotary_algebra::Poly) -> String {
        poly.display(&|var| self.show(&RatFunc::var(var)))
    }

    pub fn show(&self, value: &RatFunc) -> String {
        self.display(value, &|var| self.name(var))
    }

    pub fn name(&self, var: Var) -> String {
        self.scope
            .symbols
            .get_index(var.0.into())
            .map_or_else(String::new, |symbol| symbol.0.clone())
    }

    pub fn read(&self, text: &str) -> Result<Expr, String> {
        self.names
            .expression(text)
            .map(|parsed| parsed.value)
            .map_err(|error| format!("a derived formula cannot be shown: {error}"))
    }

    /// The formula, through the slopes' distances from the chord if that is shorter.
    pub fn text(&self, value: &RatFunc) -> String {
        let plain = self.show(value);
        let Some([d0, d1]) = self.slopes else {
            return plain;
        };
        let [chord, a, b] = [self.chord, d0, d1].map(RatFunc::var);
        let Some(apart) = self
            .replace(value, &[(d0, &chord - a), (d1, chord + b)])
            .filter(|apart| !self.holds(apart, self.chord))
        else {
            return plain;
        };
        let [chord, left, right] = [self.chord, d0, d1].map(|var| self.name(var));
        let text = self.display(&apart, &|var| match var {
            _ if var == d0 => format!("({chord} - {left})"),
            _ if var == d1 => format!("({right} - {chord})"),
            _ => self.name(var),
        });
        if text.len() <= plain.len() + 4 {
            text
        } else {
            plain
        }
    }

    /// The text in brackets, if it is a sum or has a sign.
    pub fn as_factor(&self, text: String) -> String {
        let is_sum = self
            .read(&text)
            .is_ok_and(|expr| matches!(expr.kind, Kind::Sum(_)));
        if is_sum { format!("({text})") } else { text }
    }

    pub fn expr(&self, value: &RatFunc) -> Result<Expr, String> {
        self.read(&self.text(value))
    }

    /// Whether the prover shows that `value` compares so with zero, throughout the ranges.
    pub fn verdict(
        &self,
        value: &RatFunc,
        relation: Relation,
        assume: &[Expr],
    ) -> Result<Verdict, String> {
        let claim = compare(self.expr(value)?, relation, Kind::Number("0".into()).into());
        let question = Question {
            form: Form::Holds(claim),
            with: Vec::new(),
            assume: assume.to_vec(),
        };
        Ok(Engine::new(&self.scope, DEFAULT_BUDGET / 20)
            .decide(&question, false)
            .verdict)
    }

    /// When a polynomial compares so with zero on all of [0, 1], unless that is always or never.
    pub fn exact_condition(
        &self,
        value: &RatFunc,
        relation: Relation,
        assume: &[Expr],
    ) -> Option<String> {
        let (mut scope, variable) = (self.scope.clone(), self.name(self.theta));
        scope.symbols.insert(
            variable.clone(),
            Range {
                lower: end(0, true),
                upper: end(1, true),
            },
        );
        let claim = compare(self.expr(value).ok()?, relation, Expr::integer(0));
        let engine = Engine::new(&scope, DEFAULT_BUDGET / 4);
        let mut on: Vec<_> = assume
            .iter()
            .chain([&claim])
            .flat_map(|expr| engine.symbols_of(expr))
            .collect();
        on.retain(|symbol| *symbol != variable);
        let question = Question {
            form: Form::Holds(claim),
            with: Vec::new(),
            assume: assume.to_vec(),
        };
        let found = engine.condition(&question, &on).ok()?;
        found.truth.is_none().then_some(found.text)
    }

    /// The coefficients of a polynomial in the Bernstein basis of its own degree, binomials included.
    pub fn bernstein(&self, value: &RatFunc) -> Result<Vec<RatFunc>, String> {
        let degree = value.numerator().degree(self.theta);
        let all = (0..=degree)
            .map(|k| value.bernstein(self.theta, degree, k))
            .collect::<Option<_>>();
        all.ok_or_else(|| "a numerator is no polynomial in the variable".to_owned())
    }
}
