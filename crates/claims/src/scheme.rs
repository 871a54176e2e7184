//! A scheme as its file describes it.

use knotary_engine::build::over;
use knotary_notation::Expr;

/// One piece of a spline, and the roles of its symbols. Names are canonical and declared.
#[derive(Clone, Debug)]
pub(crate) struct Scheme {
    pub at: Option<String>,
    pub numerator: Expr,
    pub denominator: Expr,
    /// The local variable, which runs over [0, 1].
    pub variable: String,
    /// The interval's length. Without one, the piece is taken to have length 1.
    pub step: Option<String>,
    /// The interval's left end.
    pub knot: Option<String>,
    pub values: [String; 2],
    pub slopes: Option<[String; 2]>,
    /// In place of `slopes`, for a scheme from values alone: the slope of the next chord.
    pub next_slope: Option<String>,
    pub parameters: Vec<String>,
}

impl Scheme {
    pub(crate) fn piece(&self) -> Expr {
        over(self.numerator.clone(), self.denominator.clone())
    }

    pub(crate) fn right_slope(&self) -> Option<&String> {
        self.slopes
            .as_ref()
            .map(|slopes| &slopes[1])
            .or(self.next_slope.as_ref())
    }
}
