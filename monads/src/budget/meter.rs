//! The limits that are in force on this thread, and the charges against them.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::Limit;

/// The work that may be charged between two readings of the clock.
const CREDIT: u64 = 4096;

/// Filling this many bytes counts as one unit of work.
const BYTES_PER_UNIT: usize = 16;

/// An allocation of this size has the memory in use measured at once.
const LARGE_ALLOCATION: usize = 1 << 20;

/// Measuring memory takes system calls, so it is otherwise done only this often.
const MEASURE_EVERY: Duration = Duration::from_millis(10);

thread_local! {
    /// The meters, outermost first. One is in force until its owner drops it.
    static METERS: RefCell<Vec<Weak<Meter>>> = const { RefCell::new(Vec::new()) };
    /// The work that may still be charged without a look at the meters. It is zero after a refusal.
    static CREDIT_LEFT: Cell<u64> = const { Cell::new(0) };
}

/// Counts work, and says whether it may go on.
///
/// A unit is a small, constant amount of work, such as visiting one node of a term. The count only
/// decides how often the limits are looked at, so a rough one will do, and most calls cost one
/// subtraction. `charge(0)` tells whether an earlier charge has been refused.
#[inline]
pub fn charge(work: u64) -> Result<(), Limit> {
    let credit = CREDIT_LEFT.get();
    if work < credit {
        CREDIT_LEFT.set(credit - work);
        Ok(())
    } else {
        check_meters(0)
    }
}

/// Says whether so many bytes may be allocated, and [charges](charge) for filling them.
#[inline]
pub fn reserve(bytes: usize) -> Result<(), Limit> {
    if bytes < LARGE_ALLOCATION {
        charge((bytes / BYTES_PER_UNIT) as u64)
    } else {
        check_meters(bytes)
    }
}

/// Fails if a limit has been reached, or would be by allocating `wanted` bytes.
#[cold]
pub(super) fn check_meters(wanted: usize) -> Result<(), Limit> {
    let mut refusal = None;
    METERS.with_borrow(|meters| {
        let mut meters = meters.iter().filter_map(Weak::upgrade).peekable();
        while let Some(meter) = meters.next() {
            // Work that is cut short by an outer limit is cut short for the inner meters too.
            refusal = meter.refusal.get().or(refusal).or_else(|| meter.limit_reached(wanted));
            // The end of the inner work frees its memory, so the outer work may then go on.
            let ends_inner_work_only = matches!(refusal, Some(Limit::Memory(_)))
                && !meter.is_run
                && meters.peek().is_some();
            if refusal.is_some() && !ends_inner_work_only {
                meter.refusal.set(refusal);
                meter.next_check.set(0);
            }
        }
    });
    CREDIT_LEFT.set(if refusal.is_some() { 0 } else { CREDIT });
    refusal.map_or(Ok(()), Err)
}

#[derive(Clone)]
pub(super) struct MemoryLimit {
    pub bytes: usize,
    pub in_use: Arc<dyn Fn() -> usize + Send + Sync>,
}

/// The limits of one run, or of one call of `Limits::enforce`.
pub(super) struct Meter {
    pub start: Instant,
    pub time: Cell<Option<Duration>>,
    /// The largest allocation that may be reserved.
    pub heap: Cell<usize>,
    pub refusal: Cell<Option<Limit>>,
    /// The step at which a run next checks its limits. A refusal resets it, so that `Budget::spend`
    /// needs no second test.
    pub next_check: Cell<u64>,
    is_run: bool,
    memory: Option<MemoryLimit>,
    next_measurement: Cell<Duration>,
    interrupt: Option<Arc<AtomicBool>>,
}

impl Meter {
    /// The meter of a run, which has no limits yet.
    pub fn for_run() -> Meter {
        Meter { is_run: true, ..Meter::new(None, None) }
    }

    pub fn new(memory: Option<MemoryLimit>, interrupt: Option<Arc<AtomicBool>>) -> Meter {
        Meter {
            start: Instant::now(),
            time: Cell::new(None),
            heap: Cell::new(usize::MAX),
            refusal: Cell::new(None),
            next_check: Cell::new(0),
            is_run: false,
            memory,
            next_measurement: Cell::new(MEASURE_EVERY),
            interrupt,
        }
    }

    /// Puts the meter in force, until it is dropped.
    pub fn install(self) -> Rc<Meter> {
        let meter = Rc::new(self);
        METERS.with_borrow_mut(|meters| {
            meters.retain(|outer| outer.strong_count() > 0);
            meters.push(Rc::downgrade(&meter));
        });
        meter
    }

    fn limit_reached(&self, wanted: usize) -> Option<Limit> {
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Limit::Interrupted);
        }
        if wanted > self.heap.get() {
            return Some(Limit::Heap(self.heap.get()));
        }
        if self.time.get().is_none() && self.memory.is_none() {
            return None;
        }
        let elapsed = self.start.elapsed();
        if let Some(time) = self.time.get().filter(|&time| elapsed > time) {
            return Some(Limit::Time(time));
        }
        let memory = self.memory.as_ref()?;
        if wanted == 0 && elapsed < self.next_measurement.get() {
            return None;
        }
        self.next_measurement.set(elapsed + MEASURE_EVERY);
        let needed = (memory.in_use)().saturating_add(wanted);
        (needed > memory.bytes).then_some(Limit::Memory(memory.bytes))
    }
}
