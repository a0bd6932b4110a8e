//! Ctrl-C.

use std::process;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use signal_hook::consts::SIGINT;
use signal_hook::{flag, low_level};

use crate::Status;

static INTERRUPTED: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// From now on, Ctrl-C sets the flag that this returns, and a second Ctrl-C ends the process.
pub fn catch() -> Arc<AtomicBool> {
    let interrupted = INTERRUPTED.get_or_init(|| {
        let interrupted = Arc::new(AtomicBool::new(false));
        // The handlers run in this order. Without them, Ctrl-C still ends the process.
        _ = flag::register_conditional_default(SIGINT, interrupted.clone())
            .and_then(|_| flag::register(SIGINT, interrupted.clone()));
        interrupted
    });
    interrupted.clone()
}

pub fn is_requested() -> bool {
    INTERRUPTED.get().is_some_and(|interrupted| interrupted.load(Ordering::Relaxed))
}

/// Ends the process by the signal itself. After a mere exit status of 130, a shell would take Ctrl-C
/// to be dealt with, and go on with its loop.
pub fn end_process() -> ! {
    _ = low_level::emulate_default_handler(SIGINT);
    process::exit(Status::Interrupted.code().into())
}
