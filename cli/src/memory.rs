//! The memory that the process holds.

use std::cell::Cell;

use monadic_aam::budget::Limits;
use rustfs_mimalloc::MiMalloc;

/// An analysis makes and drops many small sets, and this takes a tenth off its time.
#[global_allocator]
static ALLOCATOR: MiMalloc = MiMalloc;

thread_local! {
    static HAS_PASSED_LIMIT: Cell<bool> = const { Cell::new(false) };
}

/// A limit on the resident memory of the process.
pub fn limit(bytes: usize) -> Limits {
    Limits::new().max_memory(bytes, move || in_use(bytes))
}

/// Whether this thread has found the process over its limit, since it last asked.
pub fn take_has_passed_limit() -> bool {
    HAS_PASSED_LIMIT.take()
}

/// Gives back the pages that earlier work has freed, if they could matter. The allocator would keep them
/// for a while, and they would count against the next analysis.
pub fn release_freed(limit: usize) {
    if resident() > limit / 4 {
        MiMalloc::collect(true);
    }
}

/// The resident memory. Freed pages are given back before it is said to be over the limit.
fn in_use(limit: usize) -> usize {
    let mut bytes = resident();
    if bytes > limit {
        MiMalloc::collect(true);
        bytes = resident();
    }
    if bytes > limit {
        HAS_PASSED_LIMIT.set(true);
    }
    bytes
}

fn resident() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}
