//! Limits on a run, and its progress.

use std::ops::ControlFlow;
use std::rc::Rc;
use std::time::Duration;

use super::meter::{Meter, check_meters};
use crate::Limit;

/// How much work a run has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The states that it holds.
    pub states: usize,
    /// The steps that it has taken.
    pub steps: u64,
    /// The time that it has taken.
    pub elapsed: Duration,
}

type Hook<'a> = Box<dyn FnMut(Stats) -> ControlFlow<()> + 'a>;

/// What a run may spend, and what it has spent.
///
/// From [`start`](Budget::start) to [`stop`](Budget::stop), its time limit also holds for each
/// [`charge`](super::charge) on this thread. A system calls [`spend`](Budget::spend) after each step,
/// and [`check`](Budget::check) at its end.
pub struct Budget<'a> {
    /// The time limit.
    pub time: Option<Duration>,
    /// The most states that the run may hold.
    pub states: usize,
    /// The most steps that it may take.
    pub steps: u64,
    /// The most bytes that a step may [reserve](super::reserve) at once.
    pub heap: usize,
    /// Called between steps, about twenty times a second. It may stop the run.
    pub progress: Option<Hook<'a>>,
    spent: Stats,
    /// While steps are not counted, how many there were before.
    counted: Option<u64>,
    meter: Rc<Meter>,
    next_report: Duration,
}

const REPORT_EVERY: Duration = Duration::from_millis(50);

impl Default for Budget<'_> {
    fn default() -> Self {
        Budget {
            time: None,
            states: usize::MAX,
            steps: u64::MAX,
            heap: usize::MAX,
            progress: None,
            spent: Stats::default(),
            counted: None,
            meter: Rc::new(Meter::for_run()),
            next_report: REPORT_EVERY,
        }
    }
}

impl Budget<'_> {
    /// Starts the clock and the counts anew, and puts the limits on time and heap in force.
    pub fn start(&mut self) {
        self.meter = Meter::for_run().install();
        self.meter.time.set(self.time);
        self.meter.heap.set(self.heap);
        self.spent = Stats::default();
        self.counted = None;
        self.next_report = REPORT_EVERY;
    }

    /// Lifts those limits from other work on this thread, and gives what has been spent.
    pub fn stop(&mut self) -> Stats {
        let spent = self.spent();
        self.meter = Rc::new(Meter::for_run());
        spent
    }

    /// Says whether the steps that follow are counted and limited. Those that check a result are not.
    pub fn count_steps(&mut self, counts: bool) {
        if !counts {
            self.counted.get_or_insert(self.spent.steps);
        } else if let Some(steps) = self.counted.take() {
            self.spent.steps = steps;
            self.meter.next_check.set(0);
        }
    }

    /// The work so far.
    pub fn spent(&self) -> Stats {
        let steps = self.counted.unwrap_or(self.spent.steps);
        Stats { steps, elapsed: self.meter.start.elapsed(), ..self.spent }
    }

    /// Counts a step, after which there are so many states.
    #[inline]
    pub fn spend(&mut self, states: usize) -> Result<(), Limit> {
        self.spent.steps += 1;
        self.spent.states = states;
        if states > self.states {
            Err(Limit::States(self.states))
        } else if self.spent.steps >= self.meter.next_check.get() {
            self.check_limits()
        } else {
            Ok(())
        }
    }

    /// Fails if a charge has been refused during this run. The step that made it was cut short, so the
    /// run is not finished, even if it has no work left. This counts no step.
    pub fn check(&self) -> Result<(), Limit> {
        self.meter.refusal.get().map_or(Ok(()), Err)
    }

    #[cold]
    fn check_limits(&mut self) -> Result<(), Limit> {
        self.check()?;
        let spent = self.spent();
        if spent.steps > self.steps {
            return Err(Limit::Steps(self.steps));
        }
        check_meters(0)?;
        // Reading the clock costs as much as a quick step, yet one step can take milliseconds.
        let slow = spent.elapsed - self.spent.elapsed > Duration::from_millis(5);
        let stride = if slow { 4 } else { 64 };
        self.spent.elapsed = spent.elapsed;
        let steps_left = (self.steps - spent.steps).saturating_add(1);
        self.meter.next_check.set(self.spent.steps + steps_left.min(stride));
        if spent.elapsed >= self.next_report {
            self.next_report = spent.elapsed + REPORT_EVERY;
            if self.progress.as_mut().is_some_and(|hook| hook(spent).is_break()) {
                return Err(Limit::Interrupted);
            }
        }
        Ok(())
    }
}
