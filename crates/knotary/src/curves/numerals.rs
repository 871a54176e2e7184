//! Numbers and dates, as users type and read them.

use knotary_algebra::{Algebraic, Rational};
use miette::{Result, miette};

use crate::data::Axis;

/// The longest number on the command line, in binary digits.
const MAX_BITS: u64 = 4000;

/// A decimal or a fraction on the command line.
pub(crate) fn number(text: &str) -> std::result::Result<Rational, String> {
    let value: Rational = text
        .trim()
        .replace('−', "-")
        .parse()
        .map_err(|error| format!("{error}"))?;
    if value.numer().bits().max(value.denom().bits()) > MAX_BITS {
        return Err("the number passes the limit of about 1,200 digits".into());
    }
    Ok(value)
}

/// A value of x that was given to a flag: a date or a time if x has an axis, and otherwise a number.
pub(crate) fn place(flag: &str, text: &str, axis: Option<Axis>) -> Result<Rational> {
    match axis {
        Some(axis) => axis.place(text.trim()),
        None => number(text),
    }
    .map_err(|cause| miette!("invalid value '{text}' for {flag}: {cause}"))
}

/// A value of x for a message.
pub(crate) fn show_x(x: f64, axis: Option<Axis>) -> String {
    axis.map_or_else(|| Short(x).to_string(), |axis| axis.show(&[x]).remove(0))
}

/// The shortest digits that read back to the same `f64`.
pub(crate) struct Short(pub f64);

impl std::fmt::Display for Short {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let value = self.0;
        if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
            write!(f, "{value}")
        } else {
            write!(f, "{value:e}")
        }
    }
}

/// An exact number, with its decimal beside it unless it is whole.
pub(crate) fn with_decimal(value: &Algebraic, variable: &str) -> String {
    let (exact, decimal) = (value.display(variable), value.to_decimal(10));
    match value.as_rational() {
        Some(value) if value.is_integer() => exact,
        Some(value) if decimal.parse().as_ref() == Ok(value) => format!("{exact} = {decimal}"),
        _ => format!("{exact} ≈ {decimal}"),
    }
}
