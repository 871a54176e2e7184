//! Tests of the installed command, as a user runs it.

mod check;
mod manual;
mod reproduce;
mod session;
