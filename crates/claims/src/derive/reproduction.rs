//! The polynomials that a scheme reproduces, and the order of its error.

use knotary_algebra::{Poly, RatFunc, Rational, Var};

use super::line::Line;
use super::piece::Piece;

/// No scheme of low degree reproduces more.
const MAX_DEGREE: u16 = 8;

/// Interpolates a general polynomial of each degree on [0, h], from exact values and slopes.
pub(super) fn reproduction(piece: &Piece) -> Result<Vec<Line>, String> {
    let (x, h, next_step) = (
        Var(piece.unused()),
        piece.h(),
        RatFunc::var(Var(piece.unused() + 1)),
    );
    let error = |f: &RatFunc| {
        let at = |f: &RatFunc, place: &RatFunc| f.substitute(x, place).expect("a polynomial");
        let mut data = vec![
            (piece.values[0], at(f, &0.into())),
            (piece.values[1], at(f, &h)),
        ];
        let mut derivative = f.clone();
        for [left, right] in piece.derivative_data() {
            derivative = derivative.derivative(x);
            data.extend([
                (left, at(&derivative, &0.into())),
                (right, at(&derivative, &h)),
            ]);
        }
        data.extend(
            piece
                .next_slope
                .map(|next| (next, (at(f, &(&h + &next_step)) - at(f, &h)) / &next_step)),
        );
        Some(at(f, &(piece.share() * &h)) - piece.replace(&piece.value, &data)?)
    };
    let mut general = RatFunc::from(0);
    for degree in 0..=MAX_DEGREE {
        let power = RatFunc::var(x).pow(degree.into());
        general = general + RatFunc::var(Var(x.0 + 2 + degree)) * &power;
        // A piece may have no value on constant data, and yet reproduce every other line.
        if error(&general).is_some_and(|error| !piece.is_zero(&error)) {
            let mut lines = vec![Line::words(match degree {
                0 => "Not even constants are reproduced.".into(),
                _ => format!(
                    "Degree {}, for all parameters.{}",
                    degree - 1,
                    order_remark(piece)
                ),
            })];
            if let Some(error) = error(&power)
                .filter(|error| !piece.is_zero(error) && !piece.holds(error, Var(x.0 + 1)))
            {
                let head = if degree == 1 {
                    "q (x - S) =".into()
                } else {
                    format!("q (x^{degree} - S) =")
                };
                let line = Line::after([&head, &head], &piece.expr(&(error * &piece.denominator))?);
                lines.push(line.remark("with x measured from the left knot"));
            }
            return Ok(lines);
        }
    }
    Ok(vec![Line::words(format!("Degree {MAX_DEGREE} at least."))])
}

/// A sentence on the order of the error, if it can be found.
fn order_remark(piece: &Piece) -> String {
    let Some(order) = (1..=3)
        .filter(|_| piece.value.vars().iter().all(|var| var.0 < piece.unused()))
        .filter_map(|seed| order_at_random(piece, seed))
        .min()
    else {
        return String::new();
    };
    let data = piece
        .values
        .into_iter()
        .chain(piece.derivative_data().flatten())
        .chain(piece.next_slope);
    let below = piece.value.fraction().1;
    let proviso = if data.into_iter().any(|datum| below.contains(datum)) {
        " The denominator depends on the data, so the order may be lower where a derivative of f is 0."
    } else {
        ""
    };
    format!(" With fixed parameters the error is of order {order} in the step.{proviso}")
}

/// The lowest power of the step in the error, for one polynomial f, one place and one choice of the
/// parameters, all arbitrary. Only a coincidence can make it higher than it is in general.
///
/// It is one more than the degree reproduced only if the piece is linear and has no unit of length.
fn order_at_random(piece: &Piece, seed: i64) -> Option<i64> {
    // Powers of 48271 modulo 2^31 - 1, cut short.
    let mut state = seed;
    let mut draw = || {
        state = state * 48_271 % 2_147_483_647;
        RatFunc::from(Rational::ratio(state % 9_973 + 1, 10_007))
    };
    let var = piece.step.unwrap_or(Var(piece.unused()));
    let (h, zero) = (RatFunc::var(var), RatFunc::from(0));
    let f = (0..=MAX_DEGREE + 2).fold(zero.clone(), |sum, _| sum * &h + draw());
    let at = |f: &RatFunc, place: &RatFunc| f.substitute(var, place);
    // Without a step, slopes are per unit of the local variable.
    let unit = &h / piece.h();
    let (theta, next_step) = (draw(), draw() * &h);
    let mut data = vec![
        (piece.values[0], at(&f, &zero)?),
        (piece.values[1], f.clone()),
    ];
    let (mut derivative, mut scale) = (f.clone(), RatFunc::from(1));
    for [left, right] in piece.derivative_data() {
        (derivative, scale) = (derivative.derivative(var), scale * &unit);
        data.extend([
            (left, at(&derivative, &zero)? * &scale),
            (right, &derivative * &scale),
        ]);
    }
    if let Some(next) = piece.next_slope {
        data.push((next, (at(&f, &(&h + &next_step))? - &f) / next_step * &unit));
    }
    let mut value = piece.value.substitute(piece.theta, &theta)?;
    for other in value.vars() {
        if other != var && data.iter().all(|datum| datum.0 != other) {
            value = value.substitute(other, &draw())?;
        }
    }
    let (above, below) = (at(&f, &(theta * &h))? - piece.replace(&value, &data)?).fraction();
    let lowest = |poly: &Poly| {
        poly.terms()
            .iter()
            .map(|term| i64::from(term.0.degree(var)))
            .min()
    };
    Some(lowest(&above)? - lowest(&below)?)
}
