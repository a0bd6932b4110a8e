//! The machine, as a transformer sees it during a step.

use aam_monads::{Addr, Closure, IdSet, Interner, Label, Limit, MonadStep};
use smallvec::{SmallVec, smallvec};

use super::Setup;
use super::markings::Markings;
use crate::Scopes;
use crate::cells::{Cells, Machine};
use crate::env::{Environment, NamesOf};
use crate::names::{Allocator, BOTTOM, Context, Continuation, Kind, Stacks};
use crate::status::Status;
use crate::store::{Flags, StoreLayer};

/// All of a machine that is in no layer.
pub(crate) struct Core<'p, M: Machine> {
    pub names: NamesOf<'p, M::Env>,
    pub status: Status<'p>,
    pub setup: Setup,
    /// The keys of the cells and of the transformers' states, as [`View::cells_id`] has met them.
    pub keys: Interner<(<M::Layers as MonadStep>::Key, u32)>,
    /// The id of the key of the transformers' states, as of the last stack that was stored.
    pub transformers_key: u32,
    /// The most bytes that live data may take.
    pub max_heap: usize,
    pub markings: Markings<M::Val>,
    /// What a sweep has dropped from a shared store: each address, with its value and its frames.
    pub swept: Vec<(Addr, Option<M::Val>, IdSet)>,
}

/// The machine, as a [`Transformer`](super::Transformer) whose state is `S` sees it. What the
/// transformer does through the view is not shown to any hook.
pub struct View<'a, 'p, M: Machine, S = ()> {
    /// The transformer's own state, as this branch has it.
    pub state: &'a mut S,
    pub(crate) stack: &'a mut Stacks,
    pub(crate) cells: &'a mut M::Layers,
    pub(crate) core: &'a mut Core<'p, M>,
}

impl<'p, M: Machine, S> View<'_, 'p, M, S> {
    /// The view for a transformer with another state.
    #[inline(always)]
    pub(crate) fn with_state<'b, T>(&'b mut self, state: &'b mut T) -> View<'b, 'p, M, T> {
        View { state, stack: self.stack, cells: self.cells, core: self.core }
    }

    /// The program's labels.
    pub fn scopes(&self) -> &'p Scopes {
        self.core.names.scopes
    }

    /// The code whose environment is the current one: that of the state, or of the frame that this
    /// branch has popped, or of the procedure that it has entered.
    pub fn code(&self) -> Label {
        self.core.status.branch.code
    }

    /// The address of a variable that is in scope.
    pub fn lookup(&mut self, variable: Label) -> Option<Addr> {
        M::env(self.cells).lookup(variable, &mut self.core.names)
    }

    /// The variable or the site that an address was allocated for, and the time in it. The interpreter
    /// does not keep these.
    pub fn origin(&self, addr: Addr) -> Option<(Label, Context)> {
        self.core.names.allocator.origin(addr)
    }

    /// The current time.
    #[inline(always)]
    pub fn now(&mut self) -> Context {
        *M::time(self.cells)
    }

    /// Cuts this branch off: it has no successor. That is sound only if no real run takes it.
    pub fn cut(&mut self) {
        self.core.status.branch.is_cut = true;
    }

    /// Stops the run, with [`Limit::Transformer`].
    pub fn stop(&mut self, reason: &'static str) {
        self.core.status.halt(Limit::Transformer(reason));
    }

    /// What an address holds. The state is stepped again if that grows.
    pub fn fetch(&mut self, addr: Addr) -> Option<&M::Val> {
        self.store().read(addr, false, || {})
    }

    /// What an address holds, without depending on it.
    pub fn peek(&mut self, addr: Addr) -> Option<&M::Val> {
        self.store().peek(addr).0
    }

    /// The flags beside an address. Only the store of a path or a program point keeps any.
    #[inline(always)]
    pub fn flags(&mut self, addr: Addr) -> Flags {
        self.store().flags(addr)
    }

    /// The addresses that hold a value or frames.
    pub fn addresses(&mut self) -> Vec<Addr> {
        self.store().addresses()
    }

    /// The address that the policy gives a variable at a time.
    pub fn address(&mut self, variable: Label, time: Context) -> Addr {
        self.core.names.address(variable, 0, time)
    }

    /// An address that nothing else has.
    pub fn fresh_address(&mut self) -> Addr {
        self.core.names.allocator.fresh()
    }

    /// Whether all states share one store.
    #[inline(always)]
    pub fn store_is_shared(&self) -> bool {
        M::Store::IS_SHARED
    }

    /// Whether some transformer sweeps the store.
    #[inline]
    pub fn store_is_swept(&self) -> bool {
        self.core.status.is_swept
    }

    /// For [`store_stack`](super::Transformer::store_stack): a number that two branches share just
    /// when they are in the same state, but for their code and their stacks.
    pub fn cells_id(&mut self) -> u32 {
        self.core.keys.intern(None, (self.cells.key(), self.core.transformers_key))
    }

    /// As [`cells_id`](View::cells_id), as if the store had no frames at these addresses. A store may
    /// refer to such a number, and there are still finitely many stores.
    pub fn cells_id_without_frames(&mut self, addrs: impl IntoIterator<Item = Addr>) -> u32 {
        let Some(store) = self.store().copy() else { return self.cells_id() };
        let whole = store.clone();
        for addr in addrs {
            if let Some(mut slot) = whole.get(addr.0).cloned() {
                slot.frames = Default::default();
                store.insert(addr.0, slot);
            }
        }
        let id = self.cells_id();
        self.store().copy().into_iter().for_each(|store| store.clone_from(&whole));
        id
    }

    /// Adds the addresses that the frames of a stack refer to, down to where the stack is stored or
    /// kept. Gives that rest of it, unless it has come to the bottom; and for the frame of a reset,
    /// the place of the meta-continuation too.
    pub fn touch_frames(
        &mut self,
        stack: Continuation,
        addrs: &mut Vec<Addr>,
    ) -> impl Iterator<Item = Continuation> + use<M, S> {
        let (mut pending, mut rests): (SmallVec<[_; 2]>, SmallVec<[_; 2]>) =
            (smallvec![stack], smallvec![]);
        while let Some(stack) = pending.pop() {
            match stack {
                Continuation::Frame(BOTTOM) => {}
                Continuation::Frame(id) => {
                    let frame = *self.core.names.frame(id);
                    match frame.kind() {
                        Kind::Code(_) => self.touch(frame.closure, addrs),
                        Kind::Link => {}
                        Kind::Mark(_, value) => addrs.push(value),
                        Kind::Reset(meta) => pending.push(Continuation::Frame(meta)),
                    }
                    pending.push(frame.under);
                }
                rest => rests.push(rest),
            }
        }
        rests.into_iter()
    }

    /// Adds the addresses of a closure's free and global variables.
    pub(crate) fn touch(&mut self, closure: Closure, addrs: &mut Vec<Addr>) {
        M::Env::touch(closure, &mut self.core.names, addrs);
        AllocatorOf::<M>::globals_of(self.scopes(), closure.label, addrs);
    }

    #[inline(always)]
    pub(crate) fn store(&mut self) -> &mut M::Store {
        M::store(self.cells)
    }
}

pub(crate) type AllocatorOf<M> = <<M as Cells>::Env as Environment>::Allocator;
