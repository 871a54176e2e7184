//! Rational splines with certified shape.
