//! The monad that a step function runs in: a stack's cells, an allocation policy, and the
//! transformers that work on them.

mod addresses;
mod cells;
mod effects;
mod names;
mod pool;
mod returns;
mod system;

use aam_monads::{HCons, Keyed, Label, Running, Tagged};
use aam_semantics::{Aam, Scopes};
pub(crate) use addresses::NO_ADDR;
pub use addresses::{Addresses, Context};
pub use cells::{Cells, Env, Found, Store, Time};
pub use names::{BOTTOM, Captured, Frame, Kont, Names};
pub use pool::{Pool, Recycled};
pub use system::Joined;

use crate::store::StoreLayer;
use crate::transformer::{Calls, MachineStack, Switches};

type Layers<S, C> = HCons<
    Tagged<Kont, Keyed<Kont>>,
    HCons<Tagged<(), <S as MachineStack>::Calls<C>>, <C as Cells>::Layers>,
>;

/// The stack `S` at work. It has the [`Effects`](aam_semantics::Effects).
pub struct Machine<'p, S: MachineStack, C: Cells> {
    running: Running<Layers<S, C>, Label>,
    names: Names<'p, C::Env>,
    asked: Switches,
    /// Whether the step has yet to read a value whose news would do.
    first_choice: bool,
    /// Whether the step is on branches whose successors are known.
    muted: bool,
    /// Whether a return may take the extra step through [`Label::RETURN`], which no real run takes.
    pub(crate) joins_results: bool,
}

/// The cells and the names of a machine: what its transformers work on.
pub struct Parts<'a, 'p, C: Cells> {
    pub layers: &'a mut C::Layers,
    pub names: &'a mut Names<'p, C::Env>,
    pub switches: Switches,
}

impl<'p, S: MachineStack, C: Cells> Machine<'p, S, C> {
    pub(crate) fn new(scopes: &'p Scopes, policy: impl Aam, asked: Switches) -> Self {
        let calls = Tagged::new(S::Calls::<C>::new(S::switches(asked)));
        let mut tail = HCons { head: calls, tail: C::Layers::default() };
        C::store(&mut tail.tail).reserve(scopes.labels());
        let running = Running::new(HCons { head: Tagged::default(), tail });
        Machine {
            running,
            names: Names::new(scopes, policy),
            asked,
            first_choice: true,
            muted: false,
            joins_results: true,
        }
    }

    #[inline(always)]
    fn split(&mut self) -> (&mut Kont, &mut S::Calls<C>, Parts<'_, 'p, C>) {
        let HCons { head: kont, tail: HCons { head: calls, tail: layers } } =
            &mut self.running.layers;
        let parts = Parts { layers, names: &mut self.names, switches: S::switches(self.asked) };
        (&mut kont.0, &mut calls.0, parts)
    }

    #[inline(always)]
    fn parts(&mut self) -> Parts<'_, 'p, C> {
        self.split().2
    }
}

impl<C: Cells> Parts<'_, '_, C> {
    #[inline(always)]
    pub fn store(&mut self) -> &mut C::Store {
        C::store(self.layers)
    }

    #[inline(always)]
    pub fn now(&mut self) -> Context {
        *C::time(self.layers)
    }
}
