//! Functions that the built-in ones express.

use crate::{Expr, Function, Kind, Relation};

/// Each spelling, and the name that it is shown by.
const NAMES: [(&str, &str); 17] = [
    ("tan", "tan"),
    ("cot", "cot"),
    ("sec", "sec"),
    ("csc", "csc"),
    ("cosec", "csc"),
    ("sinh", "sinh"),
    ("cosh", "cosh"),
    ("tanh", "tanh"),
    ("coth", "coth"),
    ("sech", "sech"),
    ("csch", "csch"),
    ("arcsin", "arcsin"),
    ("asin", "arcsin"),
    ("arccos", "arccos"),
    ("acos", "arccos"),
    ("sgn", "sgn"),
    ("sign", "sgn"),
];

pub(crate) fn named(word: &str) -> Option<&'static str> {
    let found = NAMES.iter().find(|(spelling, _)| *spelling == word);
    found.map(|(_, name)| *name)
}

pub(crate) fn over(above: Expr, below: Expr) -> Expr {
    Kind::Product(vec![(false, above), (true, below)]).into()
}

pub(crate) fn sum(left: Expr, minus: bool, right: Expr) -> Expr {
    Kind::Sum(vec![(false, left), (minus, right)]).into()
}

/// The function `name` of `x`. It has a value exactly where that function has one.
pub(crate) fn expressed(name: &str, x: &Expr) -> Expr {
    use Function::{Atan, Cases, Cos, Exp, Sin, Sqrt};
    let of = |function, x: Expr| Expr::call(function, vec![x]);
    let [zero, one, two] = [0, 1, 2].map(Expr::integer);
    let hyperbolic = |minus| {
        let negated = Kind::Sum(vec![(true, x.clone())]).into();
        sum(of(Exp, x.clone()), minus, of(Exp, negated))
    };
    let arcsin = || {
        let square = Kind::Power(x.clone().into(), two.clone().into()).into();
        let root = of(Sqrt, sum(one.clone(), true, square));
        let half = of(Atan, over(x.clone(), sum(one.clone(), false, root)));
        Expr::from(Kind::Product(vec![(false, two.clone()), (false, half)]))
    };
    let is = |relation| Kind::Compare(x.clone().into(), vec![(relation, zero.clone())]).into();
    match name {
        "tan" => over(of(Sin, x.clone()), of(Cos, x.clone())),
        "cot" => over(of(Cos, x.clone()), of(Sin, x.clone())),
        "sec" => over(one, of(Cos, x.clone())),
        "csc" => over(one, of(Sin, x.clone())),
        "sinh" => over(hyperbolic(true), two),
        "cosh" => over(hyperbolic(false), two),
        "tanh" => over(hyperbolic(true), hyperbolic(false)),
        "coth" => over(hyperbolic(false), hyperbolic(true)),
        "sech" => over(two, hyperbolic(false)),
        "csch" => over(two, hyperbolic(true)),
        "arcsin" => arcsin(),
        "arccos" => sum(over(Kind::Pi.into(), two.clone()), true, arcsin()),
        _ => {
            let (positive, negative) = (is(Relation::Greater), is(Relation::Less));
            Expr::call(
                Cases,
                vec![positive, one, negative, Expr::integer(-1), zero],
            )
        }
    }
}
