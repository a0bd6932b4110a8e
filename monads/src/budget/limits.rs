//! Limits that can be put around any work.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::meter::{MemoryLimit, Meter};

/// Limits for any work on one thread, such as a front end and several runs.
///
/// They nest: inner work keeps to its own limits and to all those around it. A run checks them
/// between its steps too.
#[derive(Clone, Default)]
#[must_use = "limits do nothing until `enforce` is called"]
pub struct Limits {
    time: Option<Duration>,
    heap: Option<usize>,
    memory: Option<MemoryLimit>,
    interrupt: Option<Arc<AtomicBool>>,
}

impl Limits {
    /// No limits.
    pub fn new() -> Self {
        Limits::default()
    }

    /// Refuses with [`Limit::Time`](crate::Limit::Time) once the work has taken this long.
    pub fn timeout(mut self, time: Duration) -> Self {
        self.time = Some(time);
        self
    }

    /// Refuses with [`Limit::Heap`](crate::Limit::Heap) to [reserve](super::reserve) more than `bytes`
    /// at once, since such an object would fill the heap by itself. Less than 1 MiB is always allowed.
    pub fn max_heap(mut self, bytes: usize) -> Self {
        self.heap = Some(bytes);
        self
    }

    /// Refuses with [`Limit::Memory`](crate::Limit::Memory) once more than `bytes` are in use, or
    /// would be after an allocation that is [reserved](super::reserve).
    ///
    /// `in_use` measures that, in bytes. It is called about a hundred times a second, and before each
    /// large allocation. A refusal ends only the innermost run, and the next run is measured anew.
    pub fn max_memory(
        mut self,
        bytes: usize,
        in_use: impl Fn() -> usize + Send + Sync + 'static,
    ) -> Self {
        self.memory = Some(MemoryLimit { bytes, in_use: Arc::new(in_use) });
        self
    }

    /// Refuses with [`Limit::Interrupted`](crate::Limit::Interrupted) once the flag is set, which
    /// another thread or a signal handler may do.
    pub fn interrupt_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.interrupt = Some(flag);
        self
    }

    /// Does the work with these limits in force. The clock starts anew with each call.
    pub fn enforce<T>(&self, work: impl FnOnce() -> T) -> T {
        let meter = Meter::new(self.memory.clone(), self.interrupt.clone()).install();
        meter.heap.set(self.heap.unwrap_or(usize::MAX));
        meter.time.set(self.time);
        work()
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limits")
            .field("time", &self.time)
            .field("heap", &self.heap)
            .field("memory", &self.memory.as_ref().map(|memory| memory.bytes))
            .field("interrupt", &self.interrupt)
            .finish()
    }
}
