//! Whether two readings of one text are the same by the laws of arithmetic.
//!
//! Names take scattered values modulo a prime, and so does every function of its arguments. Two
//! different formulas agree by chance less than once in 2^40 times at each point.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::{Expr, Kind};

const PRIME: u64 = (1 << 61) - 1;
const POINTS: u8 = 3;

pub(crate) fn agree(one: &Expr, other: &Expr) -> bool {
    (0..POINTS).all(|point| value(one, point).is_some_and(|one| value(other, point) == Some(one)))
}

fn times(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

fn power(base: u64, exponent: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros())
        .rev()
        .fold(1, |result, bit| {
            times(
                times(result, result),
                if exponent >> bit & 1 == 1 { base } else { 1 },
            )
        })
}

fn reciprocal(value: u64) -> Option<u64> {
    (value != 0).then(|| power(value, PRIME - 2))
}

fn value(expr: &Expr, point: u8) -> Option<u64> {
    let whole = |expr: &Expr| expr.as_decimal()?.parse::<i16>().ok();
    let mut hasher = DefaultHasher::new();
    match &expr.kind {
        Kind::Number(digits) => match digits.parse::<u32>() {
            Ok(number) => return Some(number.into()),
            Err(_) => digits.hash(&mut hasher),
        },
        Kind::Group(inner) => return value(inner, point),
        Kind::Sum(terms) => {
            return terms.iter().try_fold(0, |sum, (minus, term)| {
                let term = value(term, point)?;
                Some((sum + if *minus { PRIME - term } else { term }) % PRIME)
            });
        }
        Kind::Product(factors) => {
            return factors.iter().try_fold(1, |product, (divides, factor)| {
                let factor = value(factor, point)?;
                Some(times(
                    product,
                    if *divides {
                        reciprocal(factor)?
                    } else {
                        factor
                    },
                ))
            });
        }
        Kind::Power(base, exponent) if whole(exponent).is_some() => {
            let exponent = whole(exponent)?;
            let raised = power(value(base, point)?, exponent.unsigned_abs().into());
            return if exponent < 0 {
                reciprocal(raised)
            } else {
                Some(raised)
            };
        }
        Kind::Name(name) => name.hash(&mut hasher),
        Kind::Call(function, _) => function.name().hash(&mut hasher),
        Kind::Written(construct, _) => format!("{construct:?}").hash(&mut hasher),
        Kind::Compare(_, rest) => rest
            .iter()
            .for_each(|(sign, _)| sign.sign().hash(&mut hasher)),
        _ => {}
    }
    (point, std::mem::discriminant(&expr.kind)).hash(&mut hasher);
    for child in expr.children() {
        value(child, point)?.hash(&mut hasher);
    }
    Some(hasher.finish() % PRIME)
}
