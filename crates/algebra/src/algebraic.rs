//! Real algebraic numbers.

use std::cmp::Ordering;
use std::fmt;

use crate::{Coordinate, Int, Interval, Point, RatFunc, Rational, UPoly, Var};

/// A real root of an integer polynomial. Comparison is exact.
///
/// ```
/// use knotary_algebra::{Rational, UPoly};
///
/// let golden = UPoly::from_i64(&[-1, -1, 1]).real_roots().pop().unwrap();
/// assert_eq!(golden.to_string(), "(1 + sqrt(5))/2");
/// assert_eq!(golden.to_decimal(7), "1.618034");
/// assert!(golden > Rational::ratio(8, 5).into());
/// ```
#[derive(Clone, Debug)]
pub struct Algebraic {
    /// Square-free. Unless the bounds meet, it has one root between them, which is irrational, and
    /// none at them.
    poly: UPoly,
    lower: Rational,
    upper: Rational,
}

impl Algebraic {
    pub(crate) fn isolated(poly: &UPoly, lower: Rational, upper: Rational) -> Self {
        if lower == upper {
            lower.into()
        } else {
            Self {
                poly: poly.clone(),
                lower,
                upper,
            }
        }
    }

    /// The value, if it is rational.
    pub fn as_rational(&self) -> Option<&Rational> {
        (self.lower == self.upper).then_some(&self.lower)
    }

    /// A square-free polynomial with this root. It need not be the minimal one.
    pub fn polynomial(&self) -> &UPoly {
        &self.poly
    }

    /// An interval with this root of [`polynomial`](Self::polynomial) and no other.
    pub fn bounds(&self) -> Interval {
        Interval::new(self.lower.clone(), self.upper.clone())
    }

    /// An enclosure no wider than 2^-`bits`.
    pub fn enclose(&self, bits: u32) -> Interval {
        let (lower, upper) = self.poly.narrow(&self.lower, &self.upper, bits.into());
        Interval::new(lower, upper)
    }

    /// The sign of a polynomial at this number.
    pub fn sign_of(&self, poly: &UPoly) -> Ordering {
        let mut point = Point::default();
        point.push(Var(0), Coordinate::from_algebraic(self, Var(0)));
        point.sign(&poly.to_poly(Var(0)))
    }

    /// What `round` makes of this number, for a monotone `round` that steps only at rationals.
    fn rounded<T: PartialEq>(&self, round: impl Fn(&Rational) -> T) -> T {
        let mut bits = 64;
        loop {
            let enclosure = self.enclose(bits);
            let rounded = round(enclosure.lower());
            if rounded == round(enclosure.upper()) {
                return rounded;
            }
            bits *= 2;
        }
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.rounded(Rational::to_f64)
    }

    /// The correctly rounded decimal with at most `digits` significant digits.
    pub fn to_decimal(&self, digits: usize) -> String {
        self.rounded(|end| end.to_decimal(digits))
    }

    /// The same number with a quadratic as its polynomial, if it has one.
    ///
    /// The other root of that quadratic is real too, and the leading coefficient makes their sum and
    /// their product whole.
    pub(crate) fn as_quadratic(&self) -> Option<Self> {
        if self.poly.degree() < 4 {
            return (self.poly.degree() == 2).then(|| self.clone());
        }
        let lead = self.poly.coefficients().last()?;
        let roots = self.poly.real_roots();
        let size = roots
            .iter()
            .map(|root| root.bounds().abs().upper().floor().bits())
            .max()?;
        let bits = (lead.bits() + size) as u32 + 4;
        let own = self.enclose(bits).midpoint();
        roots.iter().find_map(|other| {
            let other = other.enclose(bits).midpoint();
            let whole =
                |x: Rational| (x * Rational::from(lead.clone()) + Rational::ratio(1, 2)).floor();
            let guess = UPoly::new(vec![
                whole(&own * &other),
                -whole(&own + &other),
                lead.clone(),
            ]);
            let poly = self.poly.gcd(&guess);
            let holds_this =
                poly.degree() == 2 && poly.sign_at(&self.lower) != poly.sign_at(&self.upper);
            holds_this.then(|| Self {
                poly,
                ..self.clone()
            })
        })
    }

    /// A formula for this number, with `name` as the variable where it needs `root`.
    pub fn display(&self, name: &str) -> String {
        if let Some(value) = self.as_rational() {
            return value.to_string();
        }
        if let Some([c, b, a]) = self.as_quadratic().as_ref().map(|q| q.poly.coefficients()) {
            let centre = Rational::new(-b, a.shl(1));
            let (outside, inside) = split_square(&(b * b - (a * c).shl(2)));
            let mut offset = Rational::new(outside, a.abs().shl(1));
            if *self < centre.clone().into() {
                offset = -offset;
            }
            let value = RatFunc::from(centre) + RatFunc::from(offset) * RatFunc::var(Var(0));
            return value.display_constant(&|_| format!("sqrt({inside})"));
        }
        let poly = self.poly.to_poly(Var(0)).display(&|_| name.into());
        format!("root({poly}, {name}, {}, {})", self.lower, self.upper)
    }
}

/// `(a, b)` with `n = a² b` for `n > 0`, and no small square left in `b`.
pub(crate) fn split_square(n: &Int) -> (Int, Int) {
    let (mut outside, mut inside) = (Int::ONE, n.clone());
    for k in (2..1000).take_while(|k| Int::from(k * k) <= *n) {
        while inside.residue((k * k) as u64) == 0 {
            (outside, inside) = (outside * Int::from(k), inside / Int::from(k * k));
        }
    }
    let root = inside.root(2);
    if &root * &root == inside {
        (outside * root, Int::ONE)
    } else {
        (outside, inside)
    }
}

impl From<Rational> for Algebraic {
    fn from(value: Rational) -> Self {
        Self {
            poly: UPoly::vanishing_at(&value),
            lower: value.clone(),
            upper: value,
        }
    }
}

impl Ord for Algebraic {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Some(a), Some(b)) = (self.as_rational(), other.as_rational()) {
            return a.cmp(b);
        }
        let (lower, upper) = (
            (&self.lower).max(&other.lower),
            (&self.upper).min(&other.upper),
        );
        if lower < upper {
            let common = self.poly.gcd(&other.poly);
            if common.sign_at(lower) != common.sign_at(upper) {
                return Ordering::Equal;
            }
        }
        let (mut a, mut b, mut bits) = (self.bounds(), other.bounds(), 8);
        loop {
            if a.upper() <= b.lower() {
                return Ordering::Less;
            }
            if b.upper() <= a.lower() {
                return Ordering::Greater;
            }
            (a, b, bits) = (self.enclose(bits), other.enclose(bits), 2 * bits);
        }
    }
}

impl PartialOrd for Algebraic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Algebraic {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Algebraic {}

impl fmt::Display for Algebraic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.display("x"))
    }
}
