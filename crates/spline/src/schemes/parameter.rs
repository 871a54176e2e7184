//! The free parameters of schemes.

use std::ops::{Bound, RangeBounds};

use knotary_algebra::Rational;

use crate::error::{Result, invalid};

/// A free parameter of a scheme.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: String,
    /// The values it may take.
    pub range: (Bound<Rational>, Bound<Rational>),
    /// The value it has unless another is chosen.
    pub default: Rational,
}

impl Parameter {
    /// A parameter with the given range. Its default is the lower end if that is included, else 1
    /// if the range holds it, else a simple number in the range.
    pub fn new(name: &str, lower: Bound<Rational>, upper: Bound<Rational>) -> Self {
        let mut parameter = Self {
            name: name.into(),
            range: (lower, upper),
            default: 1.into(),
        };
        parameter.default = match (&parameter.range.0, parameter.ends()) {
            (Bound::Included(end), _) => end.clone(),
            _ if parameter.range.contains(&parameter.default) => return parameter,
            (_, [Some(lower), Some(upper)]) if lower >= upper => lower.clone(),
            (_, [lower, upper]) => Rational::simplest_between(lower, upper),
        };
        parameter
    }

    /// A parameter that may take any positive value, and is 1 by default.
    pub fn positive(name: &str) -> Self {
        Self::new(name, Bound::Excluded(Rational::ZERO), Bound::Unbounded)
    }

    /// This with another default.
    #[must_use]
    pub fn with_default(self, default: Rational) -> Self {
        Self { default, ..self }
    }

    pub(crate) fn ends(&self) -> [Option<&Rational>; 2] {
        [&self.range.0, &self.range.1].map(|end| match end {
            Bound::Included(value) | Bound::Excluded(value) => Some(value),
            Bound::Unbounded => None,
        })
    }

    /// The range as an interval, such as `[0, inf)`.
    pub fn range_text(&self) -> String {
        let [lower, upper] = self.ends().map(|end| end.map(Rational::to_string));
        let open = if matches!(self.range.0, Bound::Included(_)) {
            '['
        } else {
            '('
        };
        let close = if matches!(self.range.1, Bound::Included(_)) {
            ']'
        } else {
            ')'
        };
        format!(
            "{open}{}, {}{close}",
            lower.unwrap_or("-inf".into()),
            upper.unwrap_or("inf".into())
        )
    }

    pub(crate) fn admit(&self, value: &Rational) -> Result<()> {
        if self.range.contains(value) {
            return Ok(());
        }
        invalid(format!(
            "{} = {value} is outside its range {}",
            self.name,
            self.range_text()
        ))
    }
}
