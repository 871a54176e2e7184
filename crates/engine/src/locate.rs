//! Finds which piece of a function of one symbol applies at a place, and where its pieces meet.

use knotary_algebra::{Failure, RatFunc, UPoly, Var};
use knotary_prove::{Comparison, Logic, Negate, Signs};

use crate::evaluator::Evaluator;
use crate::need::{Cause, Need, Piece, Pieces, unsupported};
use crate::statement::{Statement, compare, some};

/// The steps for showing at once that a need is met on a whole stretch. Otherwise it stays a need.
const SETTLING: u64 = 300_000;
/// The most derivatives that are taken to find a sign beside a point.
const MAX_CONTACT: u32 = 8;

/// The body of a binder, as a function of the variable `x`.
pub(crate) struct Body {
    pub pieces: Pieces,
    pub x: Var,
}

/// All the values just to one side of a point.
#[derive(Clone, Copy)]
pub(crate) struct Side<'a> {
    /// `None` is infinite: `-inf` if it is approached from the right.
    pub of: Option<&'a RatFunc>,
    /// 1 for the values to the right, and -1 for those to the left.
    pub direction: i64,
}

#[derive(Clone, Copy)]
pub(crate) enum Place<'a> {
    At(&'a RatFunc),
    Beside(Side<'a>),
}

/// A polynomial's coefficients in the distance to a point, from the term that is largest near it.
pub(crate) struct Expansion<'a> {
    poly: RatFunc,
    x: Var,
    side: Side<'a>,
    /// The power of the distance in the next term. At infinity, the distance is 1/|x|.
    pub order: i64,
    last: i64,
}

impl<'a> Expansion<'a> {
    pub fn new(poly: RatFunc, x: Var, side: Side<'a>) -> Self {
        let degree = i64::from(poly.numerator().degree(x));
        let (order, last) = if side.of.is_some() {
            (0, degree)
        } else {
            (-degree, 0)
        };
        Self {
            poly,
            x,
            side,
            order,
            last,
        }
    }

    /// `None` past the last term.
    pub fn next(&mut self, evaluator: &mut Evaluator) -> Result<Option<RatFunc>, Failure> {
        if self.order > self.last {
            return Ok(None);
        }
        self.order += 1;
        let direction = RatFunc::from(self.side.direction);
        Ok(Some(match self.side.of {
            Some(point) => {
                let coefficient = evaluator.forms.substitute(&self.poly, self.x, point)?;
                self.poly = self.poly.derivative(self.x) * direction / RatFunc::from(self.order);
                coefficient
            }
            None => {
                let power = (1 - self.order) as usize;
                let all = self.poly.coefficients(self.x).unwrap_or_default();
                all.get(power).cloned().unwrap_or(0.into()) * (-direction).pow(power as u32)
            }
        }))
    }

    /// The first coefficient that is not zero in the present case.
    pub fn leading(&mut self, evaluator: &mut Evaluator) -> Result<Option<RatFunc>, Failure> {
        while let Some(coefficient) = self.next(evaluator)? {
            if evaluator.decide(&coefficient, Signs::NOT_ZERO)? {
                return Ok(Some(coefficient));
            }
        }
        Ok(None)
    }
}

impl Evaluator<'_> {
    /// The tests that part a piece from the others, where they depend on `x`.
    pub fn moving_branches<'p>(&self, piece: &'p Piece, x: Var) -> Vec<&'p Comparison> {
        let branches = piece
            .needs
            .iter()
            .filter(|need| need.cause == Cause::Branch && self.moves(&need.test, x));
        branches.flat_map(|need| need.test.leaves()).collect()
    }

    pub fn is_piecewise(&self, body: &Body) -> bool {
        body.pieces
            .iter()
            .any(|piece| !self.moving_branches(piece, body.x).is_empty())
    }

    /// The piece that applies at a place. Its needs are passed on: to `moving`, if they depend on `x`.
    pub fn piece_at<'b>(
        &mut self,
        body: &'b Body,
        place: Place,
        mut moving: impl FnMut(&mut Self, &Need) -> Result<(), Failure>,
    ) -> Result<&'b Piece, Failure> {
        'pieces: for piece in body.pieces.iter() {
            for need in &piece.needs {
                let applies = match (need.cause, self.moves(&need.test, body.x), &need.test) {
                    (Cause::Branch, true, Logic::Leaf(test)) => {
                        self.holds_at(test, body.x, place)?
                    }
                    (Cause::Branch, ..) => self.decide_statement(&need.test)?,
                    (_, true, _) => moving(self, need).map(|()| true)?,
                    (cause, false, test) => {
                        self.require_statement(cause, test.clone()).map(|()| true)?
                    }
                };
                if !applies {
                    continue 'pieces;
                }
            }
            return Ok(piece);
        }
        unsupported("a case arises that the ranges and assumptions rule out")
    }

    pub fn holds_at(&mut self, test: &Comparison, x: Var, place: Place) -> Result<bool, Failure> {
        let value = match place {
            Place::At(point) => self.forms.substitute(&test.value, x, point)?,
            Place::Beside(side) => self.signed_like(&test.value, x, side)?,
        };
        self.decide(&value, test.signs)
    }

    /// A form without `x` that has the sign of `value` beside a point.
    fn signed_like(&mut self, value: &RatFunc, x: Var, side: Side) -> Result<RatFunc, Failure> {
        if self.forms.is_rational_in(value, x) {
            let (above, below) = value.fraction();
            let mut leading = |poly| Expansion::new(RatFunc::from(poly), x, side).leading(self);
            let below = leading(below)?.ok_or(Cause::Division.failure())?;
            return Ok(leading(above)?.map_or(0.into(), |above| above * below));
        }
        let unknown =
            || Failure::Unsupported("the sign of a test beside a point is not known".into());
        let point = side.of.ok_or_else(unknown)?;
        let (mut value, mut cusps) = (value.clone(), Vec::new());
        for _ in 0..MAX_CONTACT {
            let there = self
                .forms
                .substitute(&value, x, point)
                .map_err(|_| unknown())?;
            if self.decide(&there, Signs::NOT_ZERO)? {
                return Ok(there);
            }
            value = self.forms.derivative(&value, x, &mut cusps)? * RatFunc::from(side.direction);
            for cusp in cusps.drain(..) {
                self.require_at(&Need::new(Cause::Cusp, cusp, Signs::NOT_ZERO), x, point)?;
            }
        }
        Err(unknown())
    }

    fn substituted(
        &mut self,
        test: &Statement,
        x: Var,
        value: &RatFunc,
    ) -> Result<Statement, Failure> {
        let mut failure = None;
        let test = test.map(
            &mut |leaf| match self.forms.substitute(&leaf.value, x, value) {
                Ok(value) => compare(value, leaf.signs),
                Err(why) => failure.replace(why).is_none().into(),
            },
        );
        failure.map_or(Ok(test), Err)
    }

    /// Requires a need at one value of `x`.
    pub fn require_at(&mut self, need: &Need, x: Var, point: &RatFunc) -> Result<(), Failure> {
        match self.substituted(&need.test, x, point)? {
            Logic::Leaf(test) => self.require(need.cause, test.value, test.signs),
            test => self.require_statement(need.cause, test),
        }
    }

    /// Requires a need at each `x` between two ends, of which `None` is infinite. A divisor may be zero
    /// at single points: the function is taken as it continues across them.
    pub fn require_between(
        &mut self,
        need: &Need,
        x: Var,
        ends: [Option<&RatFunc>; 2],
        closed: bool,
    ) -> Result<(), Failure> {
        if let (Cause::Division | Cause::Cusp, Logic::Leaf(test)) = (need.cause, &need.test) {
            if let Some(spared) = self.is_not_always_zero(&test.value, &[x]) {
                return self.require_statement(need.cause, spared);
            }
            let radicals = self.forms.atoms_in(test.value.vars()).into_iter();
            if radicals
                .filter_map(|var| self.forms.atom(var))
                .all(|atom| atom.branches().is_none())
            {
                return Ok(());
            }
        }
        let var = self.forms.fresh(x);
        let z = RatFunc::var(var);
        let inside = if closed {
            Signs::NOT_POSITIVE
        } else {
            Signs::NEGATIVE
        };
        let stretch = match ends {
            [Some(a), Some(b)] => compare((&z - a) * (&z - b), inside),
            [Some(a), None] => compare(a - &z, inside),
            [None, Some(b)] => compare(&z - b, inside),
            [None, None] => true.into(),
        };
        let broken = Logic::and([stretch, self.substituted(&need.test, x, &z)?.negated()]);
        if self.is_ruled_out(&broken, SETTLING) {
            return Ok(());
        }
        let cause = match need.cause {
            cause if cause.is_unreal() => cause,
            _ => Cause::Other("a function may have no value on a stretch over which it is taken"),
        };
        self.require_statement(cause, some(&[var], broken).negated())
    }

    /// The places strictly between two ends at which the body may change from one piece to another,
    /// from left to right.
    pub fn breaks(
        &mut self,
        body: &Body,
        ends: [Option<&RatFunc>; 2],
    ) -> Result<Vec<RatFunc>, Failure> {
        let mut factors = indexmap::IndexSet::new();
        for test in body
            .pieces
            .iter()
            .flat_map(|piece| self.moving_branches(piece, body.x))
        {
            let all = test
                .value
                .numerator()
                .factor()
                .1
                .into_iter()
                .chain(test.value.denominator().to_vec());
            factors.extend(all.map(|factor| RatFunc::from(factor.0)));
        }
        let mut breaks: Vec<RatFunc> = Vec::new();
        for factor in factors {
            'zeros: for zero in self.zeros(&factor, body.x)? {
                for (end, side) in ends.into_iter().zip([Signs::POSITIVE, Signs::NEGATIVE]) {
                    if !end.map_or(Ok(true), |end| self.decide(&(&zero - end), side))? {
                        continue 'zeros;
                    }
                }
                let mut at = 0;
                while at < breaks.len() && self.decide(&(&zero - &breaks[at]), Signs::POSITIVE)? {
                    at += 1;
                }
                if at == breaks.len() || self.decide(&(&zero - &breaks[at]), Signs::NEGATIVE)? {
                    breaks.insert(at, zero);
                }
            }
        }
        Ok(breaks)
    }

    /// The values of `x` at which a factor of a test is zero.
    fn zeros(&mut self, factor: &RatFunc, x: Var) -> Result<Vec<RatFunc>, Failure> {
        if let Some(poly) = UPoly::from_poly(factor.numerator(), x) {
            return Ok(poly
                .real_roots()
                .iter()
                .map(|root| self.forms.number(root, x))
                .collect());
        }
        let coefficients = factor
            .coefficients(x)
            .filter(|_| self.forms.is_rational_in(factor, x));
        match coefficients.as_deref() {
            Some([] | [_]) => Ok(Vec::new()),
            Some([constant, slope]) => Ok(match self.decide(slope, Signs::NOT_ZERO)? {
                true => vec![self.forms.lower_powers(-constant / slope)],
                false => Vec::new(),
            }),
            _ => unsupported(
                "the places where its pieces meet are found only from tests that are linear, or polynomials with numbers for coefficients",
            ),
        }
    }
}
