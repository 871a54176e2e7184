//! The threads on which formulas are read and evaluated.

use std::sync::OnceLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Room for the deepest chain of definitions that the loader admits. It is reserved, not used.
const STACK_BYTES: usize = 64 << 20;
/// More threads than this gain little on one paper, and each reserves a stack.
const MOST_THREADS: usize = 8;

/// Runs `work` on a deep stack. Parallel iterators within it use such stacks too.
pub(crate) fn install<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static POOL: OnceLock<Option<ThreadPool>> = OnceLock::new();
    let build = |threads| {
        ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK_BYTES)
            .build()
            .ok()
    };
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    // Zero leaves the number to rayon, which heeds RAYON_NUM_THREADS.
    let pool = POOL.get_or_init(|| {
        build(if cores() > MOST_THREADS {
            MOST_THREADS
        } else {
            0
        })
        .or_else(|| build(1))
    });
    match pool {
        Some(pool) => pool.install(work),
        None => work(),
    }
}
