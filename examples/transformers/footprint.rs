//! A transformer that looks at the store.

use aam_analyses::hook::{Machine, StateView};
use aam_analyses::{Label, Transformer};

/// Finds the most addresses that the store holds at the end of a step.
///
/// Order matters. Hooks run from the inside out, so outside `Gc` it sees the store once it has been
/// collected, and inside it sees the garbage of the last step too.
#[derive(Default)]
pub struct Footprint {
    pub peak: usize,
}

impl<M: Machine> Transformer<M> for Footprint {
    type State = ();

    fn after_step(&mut self, m: &mut StateView<M>, _next: Label) {
        self.peak = self.peak.max(m.addresses().len());
    }
}
