//! Decides statements about real polynomials, with a certificate or a counterexample.
