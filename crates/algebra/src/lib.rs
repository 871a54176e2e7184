//! Exact rationals, polynomials, rational functions, real algebraic numbers and enclosures.
