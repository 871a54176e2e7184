//! A scheme's piece as a rational function, with the further symbols that its formulas need.

use knotary_algebra::{RatFunc, Var};
use knotary_engine::build::compare;
use knotary_engine::{DEFAULT_BUDGET, Engine, Form, Question, Range, Scope, Verdict};
use knotary_notation::{Expr, Kind, Names, Relation, Role, canonical_name};

use crate::context::Context;

pub(super) struct Piece {
    scope: Scope,
    names: Names,
    pub numerator: RatFunc,
    pub denominator: RatFunc,
    pub value: RatFunc,
    pub theta: Var,
    pub step: Option<Var>,
    pub values: [Var; 2],
    pub slopes: Option<[Var; 2]>,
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

impl Piece {
    pub fn new(context: &Context) -> Result<Self, String> {
        let scheme = context.scheme()?;
        let [numerator, denominator] = [&scheme.numerator, &scheme.denominator].map(|part| {
            context
                .engine
                .rational_function(part, &[])
                .map_err(|why| format!("the scheme cannot be derived from: {why}"))
        });
        let (numerator, denominator) = (numerator?, denominator?);
        let var = |name: &String| context.var(name);
        let mut piece = Self {
            scope: context.paper.scope.clone(),
            names: Names::new(),
            value: &numerator
                * denominator
                    .recip()
                    .ok_or("the scheme's denominator is zero")?,
            numerator,
            denominator,
            theta: var(&scheme.variable),
            step: scheme.step.as_ref().map(var),
            values: scheme.values.each_ref().map(var),
            slopes: scheme
                .slopes
                .as_ref()
                .map(|slopes| slopes.each_ref().map(var)),
            next_slope: scheme.next_slope.as_ref().map(var),
            parameters: scheme.parameters.iter().map(var).collect(),
            chord: Var(0),
            target: Var(0),
            leftward: Vec::new(),
        };
        if [&piece.numerator, &piece.denominator]
            .iter()
            .any(|part| part.coefficients(piece.theta).is_none())
        {
            (piece.numerator, piece.denominator) = <[_; 2]>::from(piece.value.fraction())
                .map(RatFunc::from)
                .into();
        }
        let indexed = scheme.values[0]
            .split_once('_')
            .filter(|parts| matches!(parts.1, "i" | "j" | "k"));
        piece.chord = piece.symbol(
            &indexed.map_or("Delta".into(), |parts| format!("Delta_{}", parts.1)),
            Range::default(),
        );
        piece.target = piece.symbol("N", Range::default());
        let own = piece
            .parameters
            .iter()
            .copied()
            .chain(piece.step)
            .chain([piece.chord, piece.values[0]])
            .chain(piece.slopes.map(|d| d[0]));
        for var in own.collect::<Vec<_>>() {
            let (name, range) = piece
                .scope
                .symbols
                .get_index(var.0.into())
                .map(|s| (to_the_left(s.0), s.1.clone()))
                .expect("declared");
            let left = piece.symbol(&name, range);
            piece.leftward.push((var, left));
        }
        piece.leftward.push((piece.values[1], piece.values[0]));
        piece
            .leftward
            .extend(piece.slopes.map(|[left, right]| (right, left)));
        piece
            .leftward
            .extend(piece.next_slope.map(|next| (next, piece.chord)));
        for name in piece.scope.symbols.keys() {
            piece.names.declare(name, Role::Symbol);
        }
        Ok(piece)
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
                    this.numerator.contains(var)
                        || this.denominator.contains(var)
                        || roles.chain(this.parameters.clone()).any(|role| role == var)
                })
        };
        while is_taken(self, &name) {
            name.push('\'');
        }
        self.scope.definitions.shift_remove(&name);
        Var(self.scope.symbols.insert_full(name, range).0 as u16)
    }

    /// The first variable past all symbols.
    pub fn unused(&self) -> u16 {
        self.scope.symbols.len() as u16
    }

    pub fn h(&self) -> RatFunc {
        self.step.map_or(1.into(), RatFunc::var)
    }

    /// The derivative of the piece by x.
    pub fn derivative(&self, order: u32) -> RatFunc {
        (0..order).fold(self.value.clone(), |value, _| {
            value.derivative(self.theta) / self.h()
        })
    }

    /// `value` with the right value written through the chord's slope.
    pub fn by_chord(&self, value: &RatFunc) -> RatFunc {
        let right = RatFunc::var(self.values[0]) + self.h() * RatFunc::var(self.chord);
        value
            .substitute(self.values[1], &right)
            .unwrap_or_else(|| value.clone())
    }

    /// Replaces variables all at once. `None` if a denominator vanishes.
    pub fn replace(&self, value: &RatFunc, pairs: &[(Var, RatFunc)]) -> Option<RatFunc> {
        let go_between = |k: usize| Var(u16::MAX - 1 - k as u16);
        let moved = pairs
            .iter()
            .enumerate()
            .try_fold(value.clone(), |v, (k, pair)| {
                v.substitute(pair.0, &RatFunc::var(go_between(k)))
            })?;
        pairs
            .iter()
            .enumerate()
            .try_fold(moved, |v, (k, pair)| v.substitute(go_between(k), &pair.1))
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
        let plain = value.display(&|var| self.name(var));
        let Some([d0, d1]) = self.slopes else {
            return plain;
        };
        let [chord, a, b] = [self.chord, d0, d1].map(RatFunc::var);
        let Some(apart) = self
            .replace(value, &[(d0, &chord - a), (d1, chord + b)])
            .filter(|apart| !apart.contains(self.chord))
        else {
            return plain;
        };
        let [chord, left, right] = [self.chord, d0, d1].map(|var| self.name(var));
        let text = apart.display(&|var| match var {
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

    /// The coefficients of a polynomial in the Bernstein basis of its own degree, binomials included.
    pub fn bernstein(&self, value: &RatFunc) -> Result<Vec<RatFunc>, String> {
        let degree = value.numerator().degree(self.theta);
        let all = (0..=degree)
            .map(|k| value.bernstein(self.theta, degree, k))
            .collect::<Option<_>>();
        all.ok_or_else(|| "a numerator is no polynomial in the variable".to_owned())
    }
}
