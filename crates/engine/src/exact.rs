//! Exact numbers for the evaluator at a point: fractions, algebraic numbers, and closed forms whose
//! signs come from enclosures.

use std::cmp::Ordering;

use knotary_algebra::{Atom, Failure, RatFunc, Rational};
use knotary_notation::{Expr, Function};
use knotary_prove::Logic;

use crate::evaluator::{Env, Evaluator, Purpose};
use crate::need::Cause;
use crate::point::{Arithmetic, Found, Lack};
use crate::search::Search;
use crate::statement::Statement;

#[derive(Clone, Debug)]
pub(crate) enum Exact {
    Fraction(Rational),
    Form(RatFunc),
}

impl From<RatFunc> for Exact {
    fn from(value: RatFunc) -> Self {
        value
            .constant()
            .cloned()
            .map_or(Self::Form(value), Self::Fraction)
    }
}

impl Exact {
    pub fn form(&self) -> RatFunc {
        match self {
            Self::Fraction(value) => value.clone().into(),
            Self::Form(value) => value.clone(),
        }
    }
}

impl From<Failure> for Lack {
    fn from(failure: Failure) -> Self {
        match Cause::of(&failure) {
            Some(Cause::Division) => Self::Division,
            Some(cause) if cause.is_unreal() => Self::Unreal,
            _ => Self::Unknown(failure.to_string()),
        }
    }
}

/// Exact arithmetic at a point. The evaluator holds the irrational constants.
pub(crate) struct Exactly<'a, 'e> {
    pub evaluator: &'a mut Evaluator<'e>,
    pub point: &'a Env,
}

impl Arithmetic for Exactly<'_, '_> {
    type Number = Exact;

    fn rational(&mut self, value: &Rational) -> Exact {
        Exact::Fraction(value.clone())
    }

    fn pi(&mut self) -> Found<Exact> {
        Ok(self.evaluator.forms.apply(Atom::Pi)?.into())
    }

    fn add(&mut self, a: &Exact, b: &Exact) -> Exact {
        match (a, b) {
            (Exact::Fraction(a), Exact::Fraction(b)) => Exact::Fraction(a + b),
            _ => self
                .evaluator
                .forms
                .lower_powers(a.form() + b.form())
                .into(),
        }
    }

    fn negate(&mut self, a: &Exact) -> Exact {
        match a {
            Exact::Fraction(a) => Exact::Fraction(-a),
            Exact::Form(a) => Exact::Form(-a),
        }
    }

    fn multiply(&mut self, a: &Exact, b: &Exact) -> Exact {
        match (a, b) {
            (Exact::Fraction(a), Exact::Fraction(b)) => Exact::Fraction(a * b),
            _ => self
                .evaluator
                .forms
                .lower_powers(a.form() * b.form())
                .into(),
        }
    }

    fn divide(&mut self, a: &Exact, b: &Exact) -> Found<Exact> {
        let reciprocal = match b {
            Exact::Fraction(b) if b.is_zero() => return Err(Lack::Division),
            Exact::Fraction(b) => Exact::Fraction(b.recip()),
            Exact::Form(b) => self.evaluator.forms.recip(b)?.into(),
        };
        Ok(self.multiply(a, &reciprocal))
    }

    fn sign(&mut self, a: &Exact) -> Found<Ordering> {
        match a {
            Exact::Fraction(a) => Ok(a.sign()),
            Exact::Form(a) => Ok(self.evaluator.forms.sign(a)?),
        }
    }

    fn fraction(&mut self, a: &Exact) -> Option<Rational> {
        a.form().constant().cloned()
    }

    fn root(&mut self, a: &Exact, order: u32) -> Found<Exact> {
        if order.is_multiple_of(2) && self.sign(a)?.is_lt() {
            return Err(Lack::Unreal);
        }
        Ok(self
            .evaluator
            .forms
            .apply(Atom::Radical(order, a.form()))?
            .into())
    }

    fn elementary(&mut self, function: Function, a: &Exact) -> Found<Exact> {
        let atom = match function {
            Function::Exp => Atom::Exp,
            Function::Log if self.sign(a)?.is_le() => return Err(Lack::Unreal),
            Function::Log => Atom::Log,
            Function::Sin => Atom::Sin,
            Function::Cos => Atom::Cos,
            Function::Atan => Atom::Atan,
            _ => return Lack::unknown(format!("{} does not give a number", function.name())),
        };
        Ok(self.evaluator.forms.apply(atom(a.form()))?.into())
    }

    fn by_algebra(&mut self, expr: &Expr) -> Found<Exact> {
        Ok(self.evaluator.constant_value(expr, self.point)?.into())
    }

    fn by_proof(&mut self, relation: &Expr) -> Found<bool> {
        let work = |this: &mut Evaluator| this.relation(relation, self.point, Purpose::Conclusion);
        let (truth, _) = self.evaluator.with_gaps(work)?;
        if self.evaluator.truth(&truth.fails)? {
            return Ok(false);
        }
        match self.evaluator.truth(&truth.holds)? {
            true => Ok(true),
            false => Lack::unknown("a quantified relation has no truth value"),
        }
    }
}

impl Evaluator<'_> {
    /// The value of a formula whose free symbols all have numbers, with every need settled.
    pub fn constant_value(&mut self, expr: &Expr, point: &Env) -> Result<RatFunc, Failure> {
        let pieces = self.pieces_of(expr, point);
        let [piece] = &pieces[..] else {
            return Err(Failure::Unsupported("it is not a constant".into()));
        };
        for need in &piece.needs {
            if !self.truth(&need.test)? {
                return Err(need.cause.failure());
            }
        }
        piece.value.clone()
    }

    /// The truth of a statement with no free symbols.
    pub fn truth(&self, statement: &Statement) -> Result<bool, Failure> {
        let (parts, decisive) = match statement {
            Logic::Leaf(leaf) => {
                return Ok(
                    knotary_prove::Signs::from(self.forms.sign(&leaf.value)?).within(leaf.signs)
                );
            }
            Logic::And(parts) => (parts, false),
            Logic::Or(parts) => (parts, true),
            _ => return self.quantified_truth(statement),
        };
        let mut result = Ok(!decisive);
        for part in parts {
            match self.truth(part) {
                Ok(truth) if truth == decisive => return Ok(decisive),
                Ok(_) => {}
                Err(why) => result = result.and(Err(why)),
            }
        }
        result
    }

    fn quantified_truth(&self, statement: &Statement) -> Result<bool, Failure> {
        use knotary_prove::Negate;
        // The side that begins with `exists` is the easier one.
        let mut sides = [(statement.clone(), true), (statement.negated(), false)];
        sides.sort_by_key(|side| matches!(side.0, Logic::Forall(..)));
        let mut failure = Failure::Unsupported(
            "a quantified statement was not settled within the step limit; --budget raises it"
                .into(),
        );
        for (side, truth) in sides {
            match self.search(&side) {
                Ok(Search::Impossible(_)) => return Ok(!truth),
                Ok(Search::Example(found)) if found.is_exact => return Ok(truth),
                Ok(_) => {}
                Err(why) => failure = why,
            }
        }
        Err(failure)
    }
}
