//! A scheme as its file describes it.

use knotary_algebra::Rational;
use knotary_engine::build::{self, With, compare, minus, over, plus, subs, times};
use knotary_notation::{Expr, Relation};

/// One piece of a spline, and the roles of its symbols. Names are canonical and declared.
#[derive(Clone, Debug)]
pub(crate) struct Scheme {
    pub at: Option<String>,
    pub numerator: Expr,
    pub denominator: Expr,
    /// The symbol that runs evenly from one of `ends` to the other: a local variable, or x itself.
    pub variable: String,
    pub ends: [Expr; 2],
    pub step: Step,
    /// The interval's left end.
    pub knot: Option<String>,
    pub values: [String; 2],
    pub slopes: Option<[String; 2]>,
    pub second_derivatives: Option<[String; 2]>,
    /// In place of `slopes`, for a scheme from values alone: the slope of the next chord.
    pub next_slope: Option<String>,
    pub parameters: Vec<String>,
}

/// How the interval's length enters the piece.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// It does not, and the piece is taken to have length 1.
    One,
    Symbol(String),
    /// The definition `name` is the symbol `right` less the knot.
    Defined {
        name: String,
        right: String,
    },
}

impl Scheme {
    pub fn piece(&self) -> Expr {
        over(self.numerator.clone(), self.denominator.clone())
    }

    pub fn step(&self) -> Expr {
        match &self.step {
            Step::One => Expr::integer(1),
            Step::Symbol(name) | Step::Defined { name, .. } => Expr::name(name),
        }
    }

    /// The symbol that stands for the step in [`Scheme::in_units`].
    pub fn step_symbol(&self) -> Option<&String> {
        match &self.step {
            Step::One => None,
            Step::Symbol(name) | Step::Defined { right: name, .. } => Some(name),
        }
    }

    /// Whether the variable runs over [0, 1].
    pub fn is_unit(&self) -> bool {
        let ends = self
            .ends
            .each_ref()
            .map(|end| end.as_decimal()?.parse::<f64>().ok());
        ends == [Some(0.0), Some(1.0)]
    }

    /// Whether the variable's ends are those of an interval, and not of its declared range.
    pub fn has_moving_ends(&self) -> bool {
        self.ends.iter().any(|end| !end.names().is_empty())
    }

    /// What confines the variable to the interval, if its range does not.
    pub fn domain(&self) -> Vec<Expr> {
        let ([a, b], x) = (self.ends.clone(), Expr::name(&self.variable));
        let all = [
            compare(a.clone(), Relation::Less, b.clone()),
            compare(a, Relation::LessOrEqual, x.clone()),
            compare(x, Relation::LessOrEqual, b),
        ];
        all.into_iter().filter(|_| self.has_moving_ends()).collect()
    }

    /// `expr` with the variable at this share of the interval.
    pub fn at_share(&self, expr: Expr, share: &Rational) -> Expr {
        subs(expr, &[self.place(build::rational(share))])
    }

    fn place(&self, share: Expr) -> (String, Expr) {
        let [a, b] = self.ends.clone();
        let place = if self.is_unit() {
            share
        } else {
            plus(a.clone(), times(share, minus(b, a)))
        };
        (self.variable.clone(), place)
    }

    /// The share of the interval at which the variable has this value.
    pub fn share(&self, place: Expr) -> Expr {
        let [a, b] = self.ends.clone();
        match a.as_decimal().as_deref() {
            _ if self.is_unit() => place,
            Some("0") => over(place, b),
            _ => over(minus(place, a.clone()), minus(b, a)),
        }
    }

    /// `expr` with the variable's symbol standing for the share of the interval.
    pub fn by_share(&self, expr: Expr) -> Expr {
        match self.is_unit() {
            true => expr,
            false => subs(expr, &[self.place(Expr::name(&self.variable))]),
        }
    }

    /// `expr` with the right knot's symbol, if there is one, standing for the step.
    pub fn in_units(&self, expr: Expr) -> Expr {
        let with: With = match (&self.step, &self.knot) {
            (Step::Defined { right, .. }, Some(left)) => {
                vec![(right.clone(), plus(Expr::name(left), Expr::name(right)))]
            }
            _ => Vec::new(),
        };
        subs(expr, &with)
    }

    /// The derivative of this order by x, on an interval of length `step`.
    pub fn derivative(&self, piece: Expr, step: &Expr, order: u32) -> Expr {
        let [a, b] = self.ends.clone();
        let unit = if self.is_unit() {
            step.clone()
        } else {
            over(step.clone(), minus(b, a))
        };
        build::derivative(piece, &self.variable, &unit, order)
    }

    /// The symbols for the slopes at the two ends, then those for the second derivatives.
    pub fn derivative_data(&self) -> impl Iterator<Item = &[String; 2]> {
        self.slopes.iter().chain(&self.second_derivatives)
    }

    pub fn right_slope(&self) -> Option<&String> {
        self.slopes
            .as_ref()
            .map(|slopes| &slopes[1])
            .or(self.next_slope.as_ref())
    }
}
