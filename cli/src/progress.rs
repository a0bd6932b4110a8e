//! Long work: its progress on a terminal, and Ctrl-C.

use std::io::{self, IsTerminal};
use std::sync::Once;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{process, thread};

use indicatif::{HumanCount, ProgressBar};

use crate::Status;

const QUIET: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);

static STATES: AtomicUsize = AtomicUsize::new(0);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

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

/// From now on, Ctrl-C asks the work to stop, and a second one ends the process. So does the first,
/// after `grace`, for work that may be waiting for input.
///
/// Quick work never gets here, and so never pays for the handler's thread.
pub fn catch_interrupts(grace: Option<Duration>) {
    static ONCE: Once = Once::new();
    let handler = move || {
        let is_second = INTERRUPTED.swap(true, Relaxed);
        if is_second || grace.map(thread::sleep).is_some() {
            process::exit(Status::Interrupted.code().into());
        }
    };
    // Without a handler, Ctrl-C still ends the process.
    ONCE.call_once(|| _ = ctrlc::set_handler(handler));
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Relaxed)
}
