//! `StateT` over `Point`.

use crate::{MonadStep, StateId};

/// A cell of a machine that has one path. It is changed in place, and never copied.
#[derive(Debug, Default)]
pub struct Owned<V>(V);

super::register!(Owned, 0);

impl<V: Default> MonadStep for Owned<V> {
    type Key = ();
    type Saved = ();

    fn save(&self) {}
    fn restore(&mut self, (): ()) {}
    fn key(&self) {}
    fn load(&mut self, _: StateId, (): &()) {}
}
