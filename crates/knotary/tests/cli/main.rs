//! Tests of the installed command, as a user runs it.

mod check;
mod curves;
mod manual;
mod manuscripts;
mod reproduce;
mod session;
