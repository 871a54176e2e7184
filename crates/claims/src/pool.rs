//! The threads on which formulas are read and evaluated.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::OnceLock;

use knotary_algebra::budget::Interrupt;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Room for the deepest chain of definitions that the loader admits. It is reserved, not used.
const STACK_BYTES: usize = 64 << 20;
/// Threads that a caller asks for may read manuscripts too, which nest deeper.
const CALLERS_STACK_BYTES: usize = 256 << 20;
/// More threads than this gain little on one paper, and each reserves a stack.
const MOST_THREADS: usize = 8;

/// Runs `work` on a deep stack. Parallel iterators within it use such stacks too.
pub(crate) fn install<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static POOL: OnceLock<Option<ThreadPool>> = OnceLock::new();
    // Such a thread is one of `build`'s.
    if Interrupt::is_heeded() {
        return work();
    }
    match POOL.get_or_init(|| build(&Interrupt::default(), STACK_BYTES)) {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// Runs `work`, with all loading and checking within it, on new threads that heed `interrupt`. The
/// result is `None` if that cut it short, or if no thread can be started.
///
/// The threads end with the call, so a program may fork afterwards.
///
/// ```
/// use knotary_claims::{Interrupt, Options, Paper, interruptible};
///
/// let paper = Paper::load("karim-2014", knotary_papers::find("karim-2014").unwrap().as_bytes())?;
/// let interrupt = Interrupt::default();
/// let check = || paper.check_with(&Options::default(), &|_first| interrupt.raise());
/// assert!(interruptible(&interrupt, check).is_none());
/// # Ok::<(), knotary_claims::LoadError>(())
/// ```
pub fn interruptible<T: Send>(interrupt: &Interrupt, work: impl FnOnce() -> T + Send) -> Option<T> {
    let pool = build(interrupt, CALLERS_STACK_BYTES)?;
    match catch_unwind(AssertUnwindSafe(|| pool.install(work))) {
        Ok(result) => Some(result),
        Err(payload) if payload.is::<Interrupt>() => None,
        Err(panic) => resume_unwind(panic),
    }
}

fn build(interrupt: &Interrupt, stack_bytes: usize) -> Option<ThreadPool> {
    let build = |threads| {
        let interrupt = interrupt.clone();
        ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(stack_bytes)
            .start_handler(move |_| interrupt.heed())
            .build()
            .ok()
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    // Zero leaves the number to rayon, which heeds RAYON_NUM_THREADS.
    build(if cores > MOST_THREADS {
        MOST_THREADS
    } else {
        0
    })
    .or_else(|| build(1))
}
