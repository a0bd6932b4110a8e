//! A collector that takes no shortcut.

use aam_analyses::hook::{Machine, Reachable, Setup, StateView};
use aam_analyses::{Label, Transformer};

/// Collects after every step, and not only when the store has grown. It reuses no earlier marking.
#[derive(Default)]
pub struct Eager(Reachable);

impl<M: Machine> Transformer<M> for Eager {
    type State = ();

    fn setup(&mut self, setup: &mut Setup) {
        setup.will_sweep();
    }

    fn after_step(&mut self, m: &mut StateView<M>, _: Label) {
        m.mark(&mut self.0);
        m.sweep(&mut self.0);
    }
}
