//! What the ids in a state stand for.

use aam_monads::{Addr, Closure, Label};
use aam_semantics::{Aam, Binding, Scopes};
use smallvec::SmallVec;

use super::{Addresses, Context, Pool};
use crate::env::Environment;

/// The stack of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kont {
    /// This frame, and what is under it. An analysis puts it away before the step ends.
    Frame(u32),
    /// Any of the frames that have been put away under this id.
    At(u32),
    /// The same, just after a tail call.
    Inherited(u32),
}

/// The empty stack.
pub const BOTTOM: u32 = 0;

impl Default for Kont {
    fn default() -> Self {
        Kont::Frame(BOTTOM)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Frame {
    pub closure: Closure,
    pub time: Context,
    pub under: Kont,
}

/// The addresses of a closure's free variables, in their order.
pub type Captured = SmallVec<[Addr; 6]>;

pub struct Names<'p, E: Environment> {
    pub scopes: &'p Scopes,
    pub addresses: Addresses,
    pub captured: E::Pool<Captured>,
    pub frames: E::Pool<Frame>,
}

impl<'p, E: Environment> Names<'p, E> {
    pub fn new(scopes: &'p Scopes, policy: impl Aam) -> Self {
        let mut frames = E::Pool::default();
        let closure = Closure { label: Label::RETURN, ..Closure::default() };
        frames.add(None, Frame { closure, ..Frame::default() });
        let addresses = Addresses::new(policy, scopes.labels());
        Names { scopes, addresses, captured: <_>::default(), frames }
    }

    #[inline]
    pub fn alloc(&mut self, label: Label, field: u32, now: Context) -> Addr {
        if E::FRESH { self.addresses.fresh() } else { self.addresses.alloc(label, field, now) }
    }

    /// Adds the addresses of the global variables that the code mentions. The interpreter keeps
    /// them all.
    #[inline]
    pub fn touch_globals(&self, code: Label, addrs: &mut Vec<Addr>) {
        if !E::FRESH {
            addrs.extend(self.scopes.globals(code).iter().map(|&x| self.addresses.plain(x)));
        }
    }

    pub fn all_globals(&self) -> impl Iterator<Item = Addr> {
        let labels = (0..self.scopes.labels() as u32).map(Label);
        let globals = labels.filter(|&x| self.scopes.binding(x) == Some(Binding::Global));
        globals.map(|x| self.addresses.plain(x))
    }
}
