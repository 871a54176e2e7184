//! The functions that act on a symbol: derivatives, coefficients, integrals, limits, roots, extrema.
//!
//! Each passes on every need of its body: at the place where it looks, or throughout its interval.

use std::cmp::Ordering;

use knotary_algebra::{Conditional, Failure, RatFunc, Rational, Var};
use knotary_notation::{Expr, Function, Kind};
use knotary_prove::{Logic, Signs};

use crate::evaluator::{Env, Evaluator};
use crate::locate::{Body, Expansion, Place, Side};
use crate::need::{Cause, Need, Piece, Pieces, plain, unsupported};
use crate::statement::compare;

/// The highest order of derivative, and the highest degree in `bernstein`.
const MAX_COUNT: u32 = 1000;

/// The most signs that one limit may ask for, and the steps for finding each.
const MAX_HINTS: usize = 24;
const HINTING: u64 = 100_000;

const DEGENERATE: Cause =
    Cause::Other("a limit or an extremum may have another value than it has in general");

/// A stretch between two breaks, of which `None` is infinite, and the value of the piece on it.
type Stretch = ([Option<RatFunc>; 2], RatFunc);

impl Evaluator<'_> {
    pub fn binder(
        &mut self,
        function: Function,
        arguments: &[Expr],
        env: &Env,
    ) -> Result<RatFunc, Failure> {
        let body = self.body(function, arguments, env)?;
        let symbol = &arguments[1];
        let result = match function {
            Function::Diff => {
                let order = arguments
                    .get(2)
                    .map_or(Ok(1), |order| self.count(order, env))?;
                let place = self.value(symbol, env)?;
                self.derivative(&body, &place, order)?
            }
            Function::Bernstein => {
                let (n, k) = (
                    self.count(&arguments[2], env)?,
                    self.count(&arguments[3], env)?,
                );
                if k > n {
                    return unsupported(format!("bernstein has no coefficient {k} in degree {n}"));
                }
                let whole = match self.is_piecewise(&body) {
                    true => None,
                    false => self
                        .stretches(&body, [Some(&0.into()), Some(&1.into())])?
                        .pop(),
                };
                let whole = whole.filter(|whole| self.forms.is_rational_in(&whole.1, body.x));
                whole
                    .and_then(|whole| whole.1.bernstein(body.x, n, k))
                    .ok_or_else(|| {
                        Failure::Unsupported(format!(
                            "bernstein needs a polynomial of degree at most {n} in {symbol}"
                        ))
                    })?
            }
            Function::Integrate => {
                let (a, b) = (
                    self.value(&arguments[2], env)?,
                    self.value(&arguments[3], env)?,
                );
                match self.is_piecewise(&body) && self.decide(&(&b - &a), Signs::NEGATIVE)? {
                    true => -self.integral(&body, [&b, &a], symbol)?,
                    false => self.integral(&body, [&a, &b], symbol)?,
                }
            }
            Function::Limit => match infinite_side(&arguments[2]) {
                Some(negative) => self.limit(&body, None, &[if negative { 1 } else { -1 }])?,
                None => {
                    let target = self.value(&arguments[2], env)?;
                    self.limit(&body, Some(&target), &[1, -1])?
                }
            },
            Function::Root => {
                let mut ends = [None, None];
                for (side, end) in ends.iter_mut().enumerate() {
                    *end = match infinite_side(&arguments[2 + side]) {
                        None => Some(self.value(&arguments[2 + side], env)?),
                        Some(negative) if negative == (side == 0) => None,
                        Some(_) => return unsupported("the ends of root are in the wrong order"),
                    };
                }
                self.root(&body, ends.each_ref().map(Option::as_ref))?
            }
            Function::Maximum | Function::Minimum => {
                let (a, b) = (
                    self.value(&arguments[2], env)?,
                    self.value(&arguments[3], env)?,
                );
                let side = RatFunc::from(if function == Function::Maximum { 1 } else { -1 });
                self.extremum(&body, [&a, &b], &side)?
            }
            _ => return unsupported(format!("{} does not give a number", function.name())),
        };
        Ok(self.forms.lower_powers(result))
    }

    /// The first argument as a function of the second.
    fn body(&mut self, function: Function, arguments: &[Expr], env: &Env) -> Result<Body, Failure> {
        let symbol = self.engine.bound(&arguments[1])?;
        let mut inner = env.clone();
        inner.remove(&symbol);
        // Another symbol's value may hold this one, and must not be captured.
        let holds_it = |piece: &Piece| {
            let holds = |value: &RatFunc| {
                value.constant().is_none() && self.forms.symbols(value).contains(&symbol)
            };
            piece.value.as_ref().is_ok_and(holds)
                || piece
                    .needs
                    .iter()
                    .any(|need| self.moves(&need.test, symbol))
        };
        let captures = inner
            .values()
            .any(|value: &Pieces| value.iter().any(holds_it));
        // Cases are pruned by the declared ranges, which do not restrict a bound symbol.
        let outline = self.engine.outline(&arguments[0])?;
        let x = if captures || outline.branching {
            self.forms.fresh(symbol)
        } else {
            symbol
        };
        if outline.branching
            && matches!(
                function,
                Function::Diff | Function::Integrate | Function::Limit
            )
        {
            self.unfolded.insert(x);
        }
        inner.insert(symbol, plain(RatFunc::var(x)));
        let pieces = self.pieces_of(&arguments[0], &inner);
        Ok(Body { pieces, x })
    }

    /// Where pieces meet, those on either side must agree up to this order.
    fn derivative(&mut self, body: &Body, place: &RatFunc, order: u32) -> Result<RatFunc, Failure> {
        let x = body.x;
        let own = self.piece_at(body, Place::At(place), |this, need| {
            this.require_at(need, x, place)
        })?;
        let value = own.value.clone()?;
        let mut is_inside = true;
        for test in self
            .moving_branches(own, x)
            .into_iter()
            .filter(|_| order > 0)
        {
            let there = self.forms.substitute(&test.value, x, place)?;
            is_inside = is_inside && self.decide(&there, Signs::NOT_ZERO)?;
        }
        if is_inside {
            return Ok(self.derivatives(value, x, place, order..=order)?.remove(0));
        }
        let mut known = vec![self.forms.substitute(&value, x, place)?];
        for direction in [1, -1] {
            let side = Place::Beside(Side {
                of: Some(place),
                direction,
            });
            let at_break = |need: &Need| Need {
                cause: Cause::Kink,
                ..need.clone()
            };
            let piece = self.piece_at(body, side, |this, need| {
                this.require_at(&at_break(need), x, place)
            })?;
            let value = match &piece.value {
                Ok(value) => value.clone(),
                // At the end of all its rows, a function has its derivative from one side.
                Err(why) if Cause::of(why) == Some(Cause::NoRow) => continue,
                Err(_) => return Err(Cause::Kink.failure()),
            };
            let found = self.derivatives(value, x, place, 0..=order)?;
            for (known, found) in known.iter().zip(&found) {
                self.require(
                    Cause::Kink,
                    self.forms.lower_powers(known - found),
                    Signs::ZERO,
                )?;
            }
            known = found;
        }
        known
            .into_iter()
            .nth(order as usize)
            .ok_or(Cause::Kink.failure())
    }

    /// The derivatives of these orders, at a place.
    fn derivatives(
        &mut self,
        mut value: RatFunc,
        x: Var,
        place: &RatFunc,
        orders: std::ops::RangeInclusive<u32>,
    ) -> Result<Vec<RatFunc>, Failure> {
        let (mut found, mut cusps) = (Vec::new(), Vec::new());
        for order in 0..=*orders.end() {
            if order > 0 {
                value = self.forms.derivative(&value, x, &mut cusps)?;
            }
            for cusp in cusps.drain(..) {
                self.require_at(&Need::new(Cause::Cusp, cusp, Signs::NOT_ZERO), x, place)?;
            }
            if orders.contains(&order) {
                found.push(self.forms.substitute(&value, x, place)?);
            }
        }
        Ok(found)
    }

    /// The stretches between the breaks of an interval, each with the needs of its piece met inside it.
    fn stretches(
        &mut self,
        body: &Body,
        ends: [Option<&RatFunc>; 2],
    ) -> Result<Vec<Stretch>, Failure> {
        self.stretches_with(body, ends, |this, need, ends| {
            this.require_between(need, body.x, ends, false)
        })
    }

    fn stretches_with(
        &mut self,
        body: &Body,
        ends: [Option<&RatFunc>; 2],
        mut moving: impl FnMut(&mut Self, &Need, [Option<&RatFunc>; 2]) -> Result<(), Failure>,
    ) -> Result<Vec<Stretch>, Failure> {
        let breaks = self.breaks(body, ends)?;
        let fence: Vec<_> = [ends[0]]
            .into_iter()
            .chain(breaks.iter().map(Some))
            .chain([ends[1]])
            .collect();
        let stretch = |pair: &[Option<&RatFunc>]| {
            let inside = match (pair[0], pair[1]) {
                (Some(a), Some(b)) => (a + b) / RatFunc::from(2),
                (Some(a), None) => a + RatFunc::from(1),
                (None, b) => b.map_or(0.into(), |b| b - RatFunc::from(1)),
            };
            let ends = [pair[0], pair[1]];
            let piece = self.piece_at(body, Place::At(&inside), |this, need| {
                moving(this, need, ends)
            })?;
            Ok((ends.map(|end| end.cloned()), piece.value.clone()?))
        };
        fence.windows(2).map(stretch).collect()
    }

    fn integral(
        &mut self,
        body: &Body,
        ends: [&RatFunc; 2],
        symbol: &Expr,
    ) -> Result<RatFunc, Failure> {
        let mut parts = Vec::new();
        for (ends, value) in self.stretches(body, ends.map(Some))? {
            let Some(integral) = value
                .integral(body.x)
                .filter(|_| self.forms.is_rational_in(&value, body.x))
            else {
                return unsupported(format!(
                    "integrate needs a polynomial in {symbol}, or one on each piece"
                ));
            };
            for (end, sign) in ends.iter().flatten().zip([-1, 1]) {
                parts.push(self.forms.substitute(&integral, body.x, end)? * RatFunc::from(sign));
            }
        }
        Ok(RatFunc::sum(&parts))
    }

    /// The limit from those of the directions in which the body is real. They must agree.
    fn limit(
        &mut self,
        body: &Body,
        target: Option<&RatFunc>,
        directions: &[i64],
    ) -> Result<RatFunc, Failure> {
        let mut found: Option<(&Piece, RatFunc)> = None;
        let mut absence = None;
        for &direction in directions {
            let side = Side {
                of: target,
                direction,
            };
            let piece = self.piece_at(body, Place::Beside(side), |this, need| {
                this.require_beside(need, body.x, side)
            });
            let (piece, value) = match piece.and_then(|piece| Ok((piece, piece.value.clone()?))) {
                Err(why)
                    if Cause::of(&why)
                        .is_some_and(|cause| cause.is_unreal() || cause == Cause::NoRow) =>
                {
                    absence = Some(why);
                    continue;
                }
                other => other?,
            };
            match &found {
                None => found = Some((piece, self.limit_of_piece(&value, body.x, side)?)),
                Some((other, _)) if std::ptr::eq(*other, piece) => {}
                Some((_, other)) => {
                    let gap = self.limit_of_piece(&value, body.x, side)? - other;
                    if self.decide(&gap, Signs::NOT_ZERO)? {
                        return Err(Failure::Undefined(
                            "the limits from the left and the right differ".into(),
                        ));
                    }
                }
            }
        }
        found
            .map(|found| found.1)
            .ok_or_else(|| absence.unwrap_or(Cause::NoRow.failure()))
    }

    fn require_beside(&mut self, need: &Need, x: Var, side: Side) -> Result<(), Failure> {
        if let Logic::Leaf(test) = &need.test
            && (need.cause.is_unreal() || self.forms.is_rational_in(&test.value, x))
        {
            match self.holds_at(test, x, Place::Beside(side)) {
                Ok(true) => return Ok(()),
                Ok(false) => return Err(need.cause.failure()),
                Err(_) => {}
            }
        }
        // It is enough that the need is met on some stretch there.
        let reach = |size: Rational| RatFunc::from(size * Rational::from(side.direction));
        let edge = match side.of {
            Some(point) => point + reach(Rational::ratio(1, 1000)),
            None => reach(Rational::from(-1000)),
        };
        let ends = if side.direction > 0 {
            [side.of, Some(&edge)]
        } else {
            [Some(&edge), side.of]
        };
        self.require_between(need, x, ends, false)
    }

    fn limit_of_piece(&mut self, value: &RatFunc, x: Var, side: Side) -> Result<RatFunc, Failure> {
        if !self.forms.is_rational_in(value, x) {
            let outward = RatFunc::var(x)
                * RatFunc::from(if side.of.is_some() {
                    1
                } else {
                    -side.direction
                });
            let value = self.forms.substitute(value, x, &outward)?;
            let limit = self.limit_by_series(&value, x, side.of);
            return self.on_conditions(limit.map_err(no_excuse)?);
        }
        let (above, below) = value.fraction();
        let [mut above, mut below] =
            [above, below].map(|poly| Expansion::new(poly.into(), x, side));
        let lead = below.leading(self)?.ok_or(Cause::Division.failure())?;
        while above.order < below.order
            && let Some(coefficient) = above.next(self)?
        {
            if above.order == below.order {
                return Ok(coefficient * self.forms.recip(&lead)?);
            }
            if self.decide(&coefficient, Signs::NOT_ZERO)? {
                return Err(Failure::Undefined("a limit is not finite".into()));
            }
        }
        Ok(0.into())
    }

    /// The limit of a closed form, with the signs that it asks for taken from the ranges and assumptions.
    fn limit_by_series(
        &mut self,
        value: &RatFunc,
        x: Var,
        target: Option<&RatFunc>,
    ) -> Result<Conditional, Failure> {
        let mut hints: Vec<(RatFunc, Option<(Ordering, bool)>)> = Vec::new();
        loop {
            let mut asked = None;
            let limit = self.forms.limit_with(value, x, target, &mut |_, form| {
                let known = hints.iter().find(|hint| hint.0 == *form);
                asked = asked
                    .take()
                    .or_else(|| known.is_none().then(|| form.clone()));
                known?.1
            });
            let Some(form) = asked.filter(|_| hints.len() < MAX_HINTS) else {
                return limit;
            };
            let mut is_never =
                |sign: Ordering| self.is_ruled_out(&compare(form.clone(), sign.into()), HINTING);
            let sign = [Ordering::Greater, Ordering::Less]
                .into_iter()
                .find(|sign| is_never(sign.reverse()));
            let hint = sign.map(|sign| (sign, is_never(Ordering::Equal)));
            hints.push((form, hint));
        }
    }

    /// The one zero between the ends. Where the body has no value, it has no zero.
    fn root(&mut self, body: &Body, ends: [Option<&RatFunc>; 2]) -> Result<RatFunc, Failure> {
        let x = body.x;
        let stretches = self.stretches_with(body, ends, |this, need, ends| match need.cause {
            Cause::Division | Cause::SquareRoot | Cause::Logarithm => Ok(()),
            _ => this.require_between(need, x, ends, false),
        })?;
        let (mut zeros, count) = (Vec::new(), stretches.len());
        for (at, (ends, value)) in stretches.into_iter().enumerate() {
            if let (1.., Some(end)) = (at, &ends[0]) {
                let there = self.value_at(body, end)?;
                zeros.extend(self.decide(&there, Signs::ZERO)?.then(|| end.clone()));
            }
            let moving = self.without_fixed_factors(value, x)?;
            match self
                .forms
                .only_root(&moving, x, ends.each_ref().map(Option::as_ref))
            {
                Err(Failure::Undefined(why)) if count > 1 && why.contains(" 0 zeros") => {}
                zero => zeros.push(zero.map_err(no_excuse)?),
            }
        }
        let [zero] = <[RatFunc; 1]>::try_from(zeros).map_err(|zeros| {
            Failure::Undefined(format!(
                "root finds {} zeros between its ends, not one",
                zeros.len()
            ))
        })?;
        self.piece_at(body, Place::At(&zero), |this, need| {
            this.require_at(need, x, &zero)
        })
        .map_err(no_excuse)?;
        Ok(zero)
    }

    /// A factor such as the step moves no zero. Finding the zero divides by it.
    fn without_fixed_factors(&mut self, mut value: RatFunc, x: Var) -> Result<RatFunc, Failure> {
        let below = value
            .denominator()
            .iter()
            .map(|factor| (factor.clone(), true));
        let above = value
            .numerator()
            .factor()
            .1
            .into_iter()
            .map(|factor| (factor, false));
        for ((factor, power), divides) in below.chain(above).collect::<Vec<_>>() {
            let factor = RatFunc::from(factor);
            if !self.forms.symbols(&factor).contains(&x) {
                self.require(Cause::Division, factor.clone(), Signs::NOT_ZERO)?;
                value = if divides {
                    value * factor.pow(power)
                } else {
                    value / factor.pow(power)
                };
            }
        }
        Ok(value)
    }

    /// The body's value at a point where it must have one.
    fn value_at(&mut self, body: &Body, point: &RatFunc) -> Result<RatFunc, Failure> {
        let cause = Cause::Other("a function has no value at a point of its interval");
        let piece = self.piece_at(body, Place::At(point), |this, need| {
            this.require_at(
                &Need {
                    cause,
                    ..need.clone()
                },
                body.x,
                point,
            )
        })?;
        let value = piece.value.clone();
        value
            .and_then(|value| self.forms.substitute(&value, body.x, point))
            .map_err(no_excuse)
    }

    /// The largest value of the body times `side`, times `side`. It must be taken, not only approached.
    fn extremum(
        &mut self,
        body: &Body,
        ends: [&RatFunc; 2],
        side: &RatFunc,
    ) -> Result<RatFunc, Failure> {
        let (x, is_piecewise) = (body.x, self.is_piecewise(body));
        let stretches = self.stretches_with(body, ends.map(Some), |this, need, ends| {
            this.require_between(need, x, ends, !is_piecewise)
        })?;
        // Each value, and whether it is known to be taken.
        let mut values = Vec::new();
        for (ends, value) in stretches {
            let [Some(a), Some(b)] = &ends else { continue };
            let value = value * side;
            let largest = self.largest(&value, x, [a, b]).map_err(no_excuse)?;
            if !is_piecewise {
                return Ok(largest * side);
            }
            let mut is_inner = true;
            for end in [a, b] {
                values.push((self.value_at(body, end)? * side, true));
                let there = self.forms.substitute(&value, x, end).map_err(no_excuse)?;
                is_inner = is_inner && self.decide(&(&largest - there), Signs::POSITIVE)?;
            }
            let middle = self
                .forms
                .substitute(&value, x, &((a + b) / RatFunc::from(2)));
            values.extend([(middle.map_err(no_excuse)?, true), (largest, is_inner)]);
        }
        let mut best: Option<(RatFunc, bool)> = None;
        for (value, is_taken) in values {
            let beats = if is_taken {
                Signs::NOT_NEGATIVE
            } else {
                Signs::POSITIVE
            };
            if best
                .as_ref()
                .map_or(Ok(true), |best| self.decide(&(&value - &best.0), beats))?
            {
                best = Some((value, is_taken));
            }
        }
        match best {
            Some((value, true)) => Ok(value * side),
            _ => unsupported("an extreme value is approached at a jump, and may not be taken"),
        }
    }

    /// The largest value of one closed form on an interval.
    fn largest(
        &mut self,
        value: &RatFunc,
        x: Var,
        ends: [&RatFunc; 2],
    ) -> Result<RatFunc, Failure> {
        // Where a leading coefficient of the slope is zero, it has fewer roots: that is a case of its own.
        let mut zeros = Vec::new();
        loop {
            let largest = self.forms.maximum_with(value, x, ends, &zeros)?;
            let known = zeros.len();
            for form in &largest.nonzero {
                if zeros.len() == known
                    && !zeros.contains(form)
                    && !self.has_atoms(form)
                    && !self.decide(form, Signs::NOT_ZERO).unwrap_or(true)
                {
                    zeros.push(form.clone());
                }
            }
            if zeros.len() == known {
                return self.on_conditions(largest);
            }
        }
    }

    fn on_conditions(&mut self, found: Conditional) -> Result<RatFunc, Failure> {
        for (values, signs) in [
            (found.nonzero, Signs::NOT_ZERO),
            (found.not_negative, Signs::NOT_NEGATIVE),
        ] {
            for value in values {
                self.require(DEGENERATE, value, signs)?;
            }
        }
        Ok(found.value)
    }

    fn count(&mut self, expr: &Expr, env: &Env) -> Result<u32, Failure> {
        let value = self.value(expr, env)?;
        let whole = value
            .constant()
            .filter(|n| n.is_integer())
            .and_then(|n| u32::try_from(n.numer().to_i64()?).ok());
        whole.filter(|&n| n <= MAX_COUNT).ok_or_else(|| {
            Failure::Unsupported(format!(
                "{expr} is not a whole number from 0 to the limit of {MAX_COUNT}"
            ))
        })
    }
}

/// A pole within a binder's interval is no division that would leave the claim's point out.
fn no_excuse(failure: Failure) -> Failure {
    match Cause::of(&failure) {
        Some(cause) => Failure::Undefined(format!(
            "{} within the interval that it is taken over",
            cause.sentence()
        )),
        None => failure,
    }
}

/// For `inf` with any signs and brackets, whether it is negative.
fn infinite_side(expr: &Expr) -> Option<bool> {
    match &expr.ungrouped().kind {
        Kind::Infinity => Some(false),
        Kind::Sum(terms) if terms.len() == 1 => Some(infinite_side(&terms[0].1)? != terms[0].0),
        _ => None,
    }
}
