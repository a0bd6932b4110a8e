//! What a run is seen to do.

use aam_monads::Label;

use crate::Problem;

/// Hears of each event as a step makes it happen. A collected store has forgotten them by the end.
#[expect(unused_variables, reason = "by default an event is ignored")]
pub trait Log<V> {
    /// A state with this control is stepped.
    fn reached(&mut self, at: Label) {}

    /// A variable gets a value.
    fn bound(&mut self, variable: Label, value: &V) {}

    /// The operator of the call at a site has this value.
    fn called(&mut self, site: Label, operator: &V) {}

    /// The call or check at a site succeeds.
    fn passed(&mut self, site: Label) {}

    /// The call or check at a site fails. Unless it is `handled`, the program ends there.
    fn failed(&mut self, site: Label, problem: Problem<V>, handled: bool) {}

    /// The program ends with a value.
    fn halted(&mut self, value: &V) {}

    /// The run starts over, to narrow. Each event that can still happen will be heard again.
    fn restart(&mut self) {}
}

/// Ignores every event.
impl<V> Log<V> for () {}
