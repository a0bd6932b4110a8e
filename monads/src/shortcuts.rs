//! The switch that turns every cache off, so that a certifier need not trust any.

use std::cell::Cell;

thread_local! {
    static ARE_OFF: Cell<bool> = const { Cell::new(false) };
}

/// Whether every answer must be computed anew, as it must while a fixed point is certified.
///
/// A domain, a layer or a transformer that keeps answers should ask this before it uses one. Then a
/// stale answer cannot make a certified result too small.
#[inline]
pub fn shortcuts_are_off() -> bool {
    ARE_OFF.get()
}

/// Does some work on this thread with the [shortcuts off](shortcuts_are_off).
///
/// A [`System`](crate::System) that is started within it takes no shortcut of its own either, names
/// what grows, and does not count its steps against the run's limit.
pub fn without_shortcuts<T>(work: impl FnOnce() -> T) -> T {
    /// Puts the switch back, after a panic too.
    struct Restore(bool);

    impl Drop for Restore {
        fn drop(&mut self) {
            ARE_OFF.set(self.0);
        }
    }

    let _restore = Restore(ARE_OFF.replace(true));
    work()
}
