//! The progress of long work, on a terminal.

use std::io::{self, IsTerminal};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar};

const QUIET: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);

static STATES: AtomicUsize = AtomicUsize::new(0);

/// Does the work, which must print nothing. Once it has taken half a second, a terminal shows what
/// `status` says, on a line that is cleared at the end.
pub fn during<T>(status: impl Fn() -> String + Send, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let start = Instant::now();
    thread::scope(|scope| {
        let (_working, done) = mpsc::channel::<()>();
        scope.spawn(move || {
            let outlasts = |time| done.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if outlasts(QUIET) {
                let spinner = ProgressBar::new_spinner();
                loop {
                    spinner.set_message(format!("{}, {} s", status(), start.elapsed().as_secs()));
                    spinner.tick();
                    if !outlasts(REDRAW) {
                        break spinner.finish_and_clear();
                    }
                }
            }
        });
        work()
    })
}

pub fn count_states(states: usize) {
    STATES.store(states, Relaxed);
}

/// The status of a single analysis.
pub fn analysing() -> String {
    format!("analysing: {} states", HumanCount(STATES.load(Relaxed) as u64))
}
