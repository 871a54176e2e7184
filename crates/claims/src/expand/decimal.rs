//! A printed decimal, and the values that it may stand for.

use knotary_algebra::Rational;
use knotary_notation::Expr;

pub(super) struct Decimal {
    pub value: Rational,
    /// A unit in its last place.
    pub unit: Rational,
    /// Whether it is written without a point or an exponent.
    pub is_integer: bool,
    /// How many significant digits it has.
    pub digits: usize,
}

impl Decimal {
    pub fn of(expr: &Expr) -> Option<Self> {
        let text = expr.as_decimal()?;
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let places = mantissa
            .split_once('.')
            .map_or(0, |(_, places)| places.len());
        Some(Self {
            value: text.parse().ok()?,
            unit: Rational::from(10).pow(exponent.parse::<i32>().ok()? - places as i32),
            is_integer: !text.contains(['.', 'e', 'E']),
            digits: mantissa
                .chars()
                .filter(char::is_ascii_digit)
                .skip_while(|digit| *digit == '0')
                .count(),
        })
    }

    /// How `exact` gives these digits, if it does. The values that do form an interval.
    pub fn reached_from(&self, exact: &Rational) -> Option<&'static str> {
        let excess = exact.abs() - self.value.abs();
        if (exact - &self.value).abs() * Rational::from(2) <= self.unit {
            Some("rounded")
        } else if (exact * &self.value).sign().is_ge()
            && excess.sign().is_ge()
            && excess < self.unit
        {
            Some("cut off")
        } else {
            None
        }
    }
}
