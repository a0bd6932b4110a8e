//! Limits on a run, and its progress.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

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

type Hook<'a> = &'a mut dyn FnMut(Stats) -> ControlFlow<()>;

/// What a run may spend, and what it has spent. The clock starts when the budget is made.
pub struct Budget<'a> {
    /// The time limit.
    pub time: Option<Duration>,
    /// The most states that the run may hold.
    pub states: usize,
    /// The most steps that it may take.
    pub steps: u64,
    /// Called about twenty times a second. It may stop the run.
    pub progress: Option<Hook<'a>>,
    spent: Stats,
    start: Instant,
    next_look: u64,
    next_report: Duration,
}

const REPORT_EVERY: Duration = Duration::from_millis(50);

impl Default for Budget<'_> {
    fn default() -> Self {
        Budget {
            time: None,
            states: usize::MAX,
            steps: u64::MAX,
            progress: None,
            spent: Stats::default(),
            start: Instant::now(),
            next_look: 1,
            next_report: REPORT_EVERY,
        }
    }
}

impl Budget<'_> {
    /// The work so far.
    pub fn spent(&self) -> Stats {
        Stats { elapsed: self.start.elapsed(), ..self.spent }
    }

    /// Counts a step, after which there are so many states.
    #[inline]
    pub fn spend(&mut self, states: usize) -> Result<(), Limit> {
        self.spent.steps += 1;
        self.spent.states = states;
        if states > self.states {
            Err(Limit::States(self.states))
        } else if self.spent.steps >= self.next_look {
            self.look()
        } else {
            Ok(())
        }
    }

    #[cold]
    fn look(&mut self) -> Result<(), Limit> {
        let spent = self.spent();
        if spent.steps > self.steps {
            return Err(Limit::Steps(self.steps));
        }
        if let Some(time) = self.time.filter(|&time| spent.elapsed > time) {
            return Err(Limit::Time(time));
        }
        // Reading the clock costs as much as a quick step, yet one step can take milliseconds.
        let slow = spent.elapsed - self.spent.elapsed > Duration::from_millis(5);
        let stride = if slow { 4 } else { 64 };
        self.spent.elapsed = spent.elapsed;
        self.next_look = (spent.steps + stride).min(self.steps.saturating_add(1));
        if spent.elapsed >= self.next_report {
            self.next_report = spent.elapsed + REPORT_EVERY;
            if self.progress.as_mut().is_some_and(|hook| hook(spent).is_break()) {
                return Err(Limit::Interrupted);
            }
        }
        Ok(())
    }
}
