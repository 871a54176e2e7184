//! Exact points that any evaluator can take up.

use std::rc::Rc;

use knotary_algebra::{Algebraic, Forms, RatFunc, Rational, Var};

/// A value for each of some symbols.
pub(crate) type Example = Vec<(Var, Constant)>;

#[derive(Clone, Debug)]
pub(crate) enum Constant {
    Algebraic(Algebraic),
    /// One such as π/2, with the atoms that it is written in.
    Closed(Rc<Forms>, RatFunc),
}

impl From<Rational> for Constant {
    fn from(value: Rational) -> Self {
        Self::Algebraic(value.into())
    }
}

pub(crate) fn algebraic(example: knotary_prove::Example) -> Example {
    example
        .into_iter()
        .map(|(var, value)| (var, Constant::Algebraic(value)))
        .collect()
}

impl Constant {
    pub fn new(forms: &Rc<Forms>, value: RatFunc) -> Self {
        match value.constant() {
            Some(number) => number.clone().into(),
            None => forms
                .algebraic(&value)
                .map_or_else(|| Self::Closed(forms.clone(), value), Self::Algebraic),
        }
    }

    pub fn as_rational(&self) -> Option<&Rational> {
        match self {
            Self::Algebraic(value) => value.as_rational(),
            Self::Closed(..) => None,
        }
    }

    /// The value itself if it is a fraction, and else a short one near it.
    pub fn near(&self) -> Rational {
        let enclosure = || match self {
            Self::Algebraic(value) => Some(value.enclose(20)),
            Self::Closed(forms, value) => Some(forms.enclose(value, 64)?.rounded(20)),
        };
        let near = || enclosure().map_or(Rational::ZERO, |enclosure| enclosure.midpoint());
        self.as_rational().cloned().unwrap_or_else(near)
    }

    /// The value among other forms, as one for `symbol`.
    pub fn among(&self, forms: &mut Forms, symbol: Var) -> RatFunc {
        match self {
            Self::Algebraic(value) => forms.number(value, symbol),
            // Whatever point comes of it is held against the claim, so another value does no harm.
            Self::Closed(own, value) => forms
                .import(own, value, symbol)
                .unwrap_or_else(|| self.near().into()),
        }
    }

    /// A formula for the value, with `name` as the variable where it needs `root`.
    pub fn display(&self, name: &str) -> String {
        match self {
            Self::Algebraic(value) => value.display(name),
            Self::Closed(forms, value) => forms.display(value, &|_| name.into()),
        }
    }
}
