//! The schemes, each written once over any [`Field`].

use std::fmt;
use std::ops::Bound;
use std::str::FromStr;
use std::sync::{Arc, LazyLock};

use knotary_algebra::Rational;

use crate::error::{Result, invalid};
use crate::schemes::piece::SlopeUse;
use crate::{CustomScheme, Error, Field, Parameter, Piece, Span};

/// A way to join two points with given slopes by a rational function.
///
/// ```
/// use knotary_spline::{Rational, Scheme, Span};
///
/// let n = Rational::from;
/// let span = Span { step: n(1), values: [n(3), n(6)], slopes: [n(-1), n(2)] };
/// let piece = Scheme::Karim.piece(&span, &[n(2), n(1), n(1)]);
/// assert_eq!(piece.value(&Rational::ratio(1, 2)), Rational::ratio(65, 16));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Scheme {
    /// `hermite`: the cubic Hermite polynomial, without parameters.
    Hermite,
    /// `karim-2014`: Karim and Kong's cubic/quadratic, with `alpha`, `beta` and `gamma`.
    Karim,
    /// `edeo-2015`: Edeo, Gofe and Tefera's cubic/linear, with `u` and `v`.
    Edeo,
    /// `liu-2016`: Liu, Xiao, Liu and Jiang's quartic/quadratic, with `delta`. Its slopes are
    /// [forward differences](crate::slopes::forward); the free U and W of its end intervals stand
    /// for the two [end slopes](crate::slopes::liu_first).
    Liu,
    /// `abbas-2012-monotone`: Abbas, Majid and Ali's cubic/quadratic, with `alpha`, `beta` and
    /// `gamma`.
    #[default]
    AbbasMonotone,
    /// `abbas-2012-convex`: Abbas, Majid, Awang and Ali's cubic/cubic, with `u`, `v` and `w`.
    AbbasConvex,
    /// A scheme given at run time.
    Custom(Arc<CustomScheme>),
}

impl Scheme {
    /// The schemes that have a name.
    pub const BUILT_IN: &[Self] = &[
        Self::AbbasMonotone,
        Self::AbbasConvex,
        Self::Edeo,
        Self::Karim,
        Self::Liu,
        Self::Hermite,
    ];

    /// The name, which for a published scheme is that of its paper file.
    pub fn name(&self) -> &str {
        match self {
            Self::Hermite => "hermite",
            Self::Karim => "karim-2014",
            Self::Edeo => "edeo-2015",
            Self::Liu => "liu-2016",
            Self::AbbasMonotone => "abbas-2012-monotone",
            Self::AbbasConvex => "abbas-2012-convex",
            Self::Custom(custom) => &custom.name,
        }
    }

    /// The free parameters, in the order in which [`piece`](Self::piece) takes them.
    pub fn parameters(&self) -> &[Parameter] {
        static TENSION: LazyLock<[Parameter; 3]> = LazyLock::new(|| {
            let gamma = Parameter::new("gamma", Bound::Included(Rational::ZERO), Bound::Unbounded);
            [
                Parameter::positive("alpha"),
                Parameter::positive("beta"),
                gamma,
            ]
        });
        static WEIGHTS: LazyLock<[Parameter; 3]> = LazyLock::new(|| {
            let w = Parameter::positive("w").with_default(3.into());
            [Parameter::positive("u"), Parameter::positive("v"), w]
        });
        static DELTA: LazyLock<[Parameter; 1]> = LazyLock::new(|| [Parameter::positive("delta")]);
        match self {
            Self::Hermite => &[],
            Self::Karim | Self::AbbasMonotone => &*TENSION,
            Self::Edeo => &WEIGHTS[..2],
            Self::Liu => &*DELTA,
            Self::AbbasConvex => &*WEIGHTS,
            Self::Custom(custom) => &custom.parameters,
        }
    }

    /// The place of a parameter in [`parameters`](Self::parameters). A subscript `_i` may be left
    /// out or added, and α, β, γ and δ stand for their names.
    pub fn parameter(&self, name: &str) -> Result<usize> {
        let bare = |name: &str| {
            let name = name
                .trim_start_matches('\\')
                .trim_end_matches("_{i}")
                .trim_end_matches("_i");
            let greek = [
                ("α", "alpha"),
                ("β", "beta"),
                ("γ", "gamma"),
                ("δ", "delta"),
            ];
            greek
                .iter()
                .find(|pair| pair.0 == name)
                .map_or(name, |pair| pair.1)
                .to_owned()
        };
        let names: Vec<_> = self.parameters().iter().map(|p| p.name.as_str()).collect();
        let found = names.iter().position(|own| *own == name);
        found
            .or_else(|| names.iter().position(|own| bare(own) == bare(name)))
            .ok_or_else(|| {
                let known = if names.is_empty() {
                    "none".into()
                } else {
                    names.join(", ")
                };
                Error::Invalid(format!("{self} has no parameter `{name}` (it has {known})"))
            })
    }

    /// The default of each parameter.
    pub fn defaults(&self) -> Vec<Rational> {
        self.parameters()
            .iter()
            .map(|p| p.default.clone())
            .collect()
    }

    /// Whether the scheme works from values alone, with forward differences for slopes.
    pub fn uses_values_alone(&self) -> bool {
        matches!(self.slope_use(), SlopeUse::Forward | SlopeUse::LooseForward)
    }

    /// The piece on one interval.
    ///
    /// # Panics
    /// Unless there is one value for each of the scheme's [`parameters`](Self::parameters).
    pub fn piece<T: Field>(&self, span: &Span<T>, parameters: &[T]) -> Piece<T> {
        let Span {
            step: h,
            values: [f0, f1],
            slopes: [d0, d1],
        } = span;
        let (m0, m1) = (h.clone() * d0, h.clone() * d1);
        let n = T::int;
        // Every cubic numerator here is fixed by its outer weights and the weights of f0 and f1 in
        // its inner coefficients.
        let cubic = |left: &T, inner_left: T, inner_right: T, right: &T| {
            vec![
                left.clone() * f0,
                inner_left * f0 + m0.clone() * left,
                inner_right * f1 - m1.clone() * right,
                right.clone() * f1,
            ]
        };
        let (numerator, denominator) = match (self, parameters) {
            (Self::Hermite, []) => (cubic(&n(1), n(3), n(3), &n(1)), vec![n(1)]),
            // Karim and Kong (2014), Eqs. (2) and (3); Abbas, Majid and Ali (2012), Eq. (5).
            (Self::Karim | Self::AbbasMonotone, [alpha, beta, gamma]) => {
                let rho = self.slack_weight(alpha, beta) + gamma;
                let p = cubic(alpha, rho.clone() + alpha, rho.clone() + beta, beta);
                (p, vec![alpha.clone(), rho, beta.clone()])
            }
            // Edeo, Gofe and Tefera (2015), Eq. (4).
            (Self::Edeo, [u, v]) => (
                cubic(u, n(2) * u + v, n(2) * v + u, v),
                vec![u.clone(), v.clone()],
            ),
            // Liu, Xiao, Liu and Jiang (2016), Eq. (1).
            (Self::Liu, [delta]) => {
                let u = (n(2) * f0 + m0.clone()) * delta;
                let v = delta.clone() * f0 + f1;
                let w = n(2) * f1 - m1.clone();
                (
                    vec![delta.clone() * f0, u, v, w, f1.clone()],
                    vec![delta.clone(), n(0), n(1)],
                )
            }
            // Abbas, Majid, Awang and Ali (2012), Eq. (2.2), with w θ(1−θ) raised to degree 3.
            (Self::AbbasConvex, [u, v, w]) => (
                cubic(u, w.clone(), w.clone(), v),
                vec![u.clone(), w.clone(), w.clone(), v.clone()],
            ),
            (Self::Custom(custom), _) if parameters.len() == custom.parameters.len() => {
                return custom.piece(span, parameters);
            }
            _ => panic!(
                "{self} takes {} parameters, not {}",
                self.parameters().len(),
                parameters.len()
            ),
        };
        Piece {
            step: h.clone(),
            numerator,
            denominator,
        }
    }

    /// Whether this is one of the two cubic/quadratic schemes, which [`crate::schemes::weights`] describes.
    #[inline(always)]
    pub(crate) fn is_tensioned(&self) -> bool {
        matches!(self, Self::Karim | Self::AbbasMonotone)
    }

    /// The middle coefficient of a cubic/quadratic scheme's denominator when γ is 0.
    #[inline(always)]
    pub(crate) fn slack_weight<T: Field>(&self, alpha: &T, beta: &T) -> T {
        if matches!(self, Self::Karim) {
            T::int(2) * alpha * beta
        } else {
            alpha.clone() + beta
        }
    }

    /// The parameter that pulls the piece toward its chord as it grows.
    pub(crate) fn tension(&self) -> Option<usize> {
        match self {
            Self::Karim | Self::AbbasMonotone | Self::AbbasConvex => Some(2),
            Self::Hermite | Self::Edeo | Self::Liu => None,
            Self::Custom(custom) => custom.tension,
        }
    }

    pub(crate) fn slope_use(&self) -> SlopeUse {
        match self {
            Self::Liu => SlopeUse::Forward,
            Self::Custom(custom) => custom.slope_use,
            _ => SlopeUse::Both,
        }
    }

    /// Whether a piece is linear in the values and slopes.
    pub(crate) fn is_linear(&self) -> bool {
        !matches!(self, Self::Custom(custom) if !custom.is_linear)
    }

    pub(crate) fn admit(&self, values: &[Rational]) -> Result<()> {
        let parameters = self.parameters();
        if values.len() != parameters.len() {
            return invalid(format!(
                "{self} takes {} parameters, not {}",
                parameters.len(),
                values.len()
            ));
        }
        parameters
            .iter()
            .zip(values)
            .try_for_each(|(parameter, value)| parameter.admit(value))
    }
}

impl From<CustomScheme> for Scheme {
    fn from(custom: CustomScheme) -> Self {
        Self::Custom(Arc::new(custom))
    }
}

impl FromStr for Scheme {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::BUILT_IN
            .iter()
            .find(|scheme| scheme.name() == name)
            .cloned()
            .ok_or_else(|| {
                let names: Vec<_> = Self::BUILT_IN.iter().map(Self::name).collect();
                Error::Invalid(format!(
                    "no scheme is named `{name}`; there are {}",
                    names.join(", ")
                ))
            })
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
