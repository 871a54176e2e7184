//! Bounds exact work by counting steps, so that a result never depends on the machine or the clock.
//!
//! Every operation of this crate charges the current thread's budget. When it runs out, the work
//! unwinds to [`run`], without a panic message. That keeps the arithmetic operators infallible; it
//! needs the default `panic = "unwind"`, or else the program aborts and names the limit. Outside
//! [`run`] nothing is counted.
//!
//! ```
//! use knotary_algebra::{Poly, Var, budget};
//!
//! let sum = Poly::var(Var(0)) + Poly::var(Var(1)) + Poly::var(Var(2));
//! assert!(budget::run(100_000, || sum.pow(5)).is_ok());
//! assert!(budget::run(100_000, || sum.pow(500)).is_err());
//! ```

use std::cell::{Cell, OnceCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

const MAX_BITS: u64 = 1_000_000;
const MAX_DEGREE: u64 = 10_000;
const MAX_TERMS: usize = 500_000;
const MAX_VARIABLES: usize = 60_000;
const UNLIMITED: u64 = u64::MAX;
/// An [`Interrupt`] is looked for once in this many steps, a power of two.
const STEPS_UNWATCHED: u64 = 1 << 16;

thread_local! {
    static LEFT: Cell<u64> = const { Cell::new(UNLIMITED) };
    static HEEDED: OnceCell<Interrupt> = const { OnceCell::new() };
}

/// A signal by which one thread abandons the work of others, as Ctrl-C would.
///
/// Once it is raised, work under a budget on each thread that heeds it unwinds past every [`run`], so
/// that it gives no result at all. The payload is the `Interrupt`.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Makes the current thread heed this for the rest of its life, unless it heeds another.
    pub fn heed(&self) {
        HEEDED.with(|heeded| heeded.set(self.clone()).ok());
    }

    /// Whether the current thread heeds one.
    pub fn is_heeded() -> bool {
        HEEDED.with(|heeded| heeded.get().is_some())
    }

    /// Abandons the work.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    #[cold]
    fn look() {
        HEEDED.with(|heeded| match heeded.get() {
            Some(own) if own.0.load(Ordering::Relaxed) => resume_unwind(Box::new(own.clone())),
            _ => {}
        });
    }
}

/// The limit that stopped some work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Exhausted {
    /// The steps ran out.
    #[error("the step budget ran out")]
    Steps,
    /// A number grew too long.
    #[error("a number passes the limit of {MAX_BITS} bits (about 300,000 digits)")]
    Digits,
    /// A degree grew too high.
    #[error("a polynomial passes the degree limit of {MAX_DEGREE}")]
    Degree,
    /// A polynomial grew too long.
    #[error("a polynomial passes the limit of {MAX_TERMS} terms")]
    Terms,
    /// There are too many variables.
    #[error("the work passes the limit of {MAX_VARIABLES} symbols and radicals")]
    Variables,
}

/// Runs `work` with at most `steps` steps, and no more than an enclosing `run` has left.
///
/// The steps taken are charged to the enclosing budget. A step is some tens of nanoseconds.
pub fn run<T>(steps: u64, work: impl FnOnce() -> T) -> Result<T, Exhausted> {
    let outer = LEFT.get();
    let granted = steps.min(outer).min(UNLIMITED - 1);
    let (result, unused) = metered(granted, work);
    if outer != UNLIMITED {
        LEFT.set(outer - (granted - unused));
    }
    result
}

/// Runs `work` with `steps` steps of its own, at no charge to the enclosing budget.
///
/// For results that are cached: whoever happens to ask first must not pay for them.
pub fn run_apart<T>(steps: u64, work: impl FnOnce() -> T) -> Result<T, Exhausted> {
    metered(steps.min(UNLIMITED - 1), work).0
}

fn metered<T>(steps: u64, work: impl FnOnce() -> T) -> (Result<T, Exhausted>, u64) {
    Interrupt::look();
    let outer = LEFT.replace(steps);
    let result = catch_unwind(AssertUnwindSafe(work));
    let unused = LEFT.replace(outer);
    let result = result.map_err(|payload| match payload.downcast::<Exhausted>() {
        Ok(limit) => *limit,
        Err(panic) => resume_unwind(panic),
    });
    (result, unused)
}

/// The steps left in the current budget.
pub fn left() -> u64 {
    LEFT.get()
}

/// Charges the current budget, and abandons the work if it has run out.
#[inline]
pub fn spend(steps: u64) {
    let left = LEFT.get();
    if left != UNLIMITED {
        LEFT.set(left.saturating_sub(steps));
        if left < steps {
            stop(Exhausted::Steps);
        }
        if left % STEPS_UNWATCHED < steps {
            Interrupt::look();
        }
    }
}

/// Abandons the work of the innermost [`run`].
///
/// # Panics
/// Outside [`run`].
#[cold]
pub fn stop(limit: Exhausted) -> ! {
    assert!(LEFT.get() != UNLIMITED, "{limit}");
    if cfg!(panic = "abort") {
        panic!("{limit}, and with panic = \"abort\" that cannot be returned as an error");
    }
    resume_unwind(Box::new(limit))
}

pub(crate) fn check_bits(bits: u64) {
    if bits > MAX_BITS && LEFT.get() != UNLIMITED {
        stop(Exhausted::Digits);
    }
}

pub(crate) fn check_terms(terms: usize) {
    if terms > MAX_TERMS && LEFT.get() != UNLIMITED {
        stop(Exhausted::Terms);
    }
}

/// Degrees and variables are stored in 16 bits, so their limits hold outside a budget too.
#[inline]
pub(crate) fn check_degree(degree: u64) {
    if degree > MAX_DEGREE {
        stop(Exhausted::Degree);
    }
}

pub(crate) fn check_variables(count: usize) {
    if count > MAX_VARIABLES {
        stop(Exhausted::Variables);
    }
}
