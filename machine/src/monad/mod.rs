//! The monad that a step function runs in: a stack's cells, an allocation policy, and the
//! transformers that work on them.

mod between;
mod control;
mod direct;
mod effects;
mod memory;
mod returns;
mod stack;
mod terms;

use std::hash::Hash;
use std::marker::PhantomData;

use aam_monads::{
    End, HCons, Holds, Interner, Keyed, Label, Monad, MonadPlus, MonadState, MonadStep, Register,
    Running, Tagged,
};
pub use direct::{DirectMachine, DirectMonad, DirectTransformer};

use crate::cells::{Cells, Machine};
use crate::env::Environment;
use crate::names::{Continuation, Names, Stacks, plain};
use crate::status::Status;
use crate::store::StoreLayer;
use crate::transformer::{Core, Setup, Transformer, View};
use crate::{Aam, Scopes};

/// A kind of control: [`Labels`] or [`Terms`].
pub trait Controls {
    /// The part of a state that is in no cell.
    type Control: Clone + Eq + Hash;

    /// The code that the control is, if it is code that the program's scopes know.
    fn code(control: &Self::Control) -> Option<Label>;
}

/// The control of a state is the label of some code.
#[derive(Debug)]
pub enum Labels {}

impl Controls for Labels {
    type Control = Label;

    #[inline(always)]
    fn code(&code: &Label) -> Option<Label> {
        Some(code)
    }
}

/// The control of a state is a term of the type `K`.
#[derive(Debug)]
pub struct Terms<K>(PhantomData<K>);

impl<K: Clone + Eq + Hash> Controls for Terms<K> {
    type Control = K;

    fn code(_: &K) -> Option<Label> {
        None
    }
}

/// The stack, the transformers' states, and the cells.
pub(crate) type Layers<M, T> = HCons<
    Tagged<Stacks, Keyed<Stacks>>,
    HCons<Tagged<(), <T as Transformer<M>>::State>, <M as Cells>::Layers>,
>;

/// The machine `M` at work under the transformers `T`. With [`Labels`] it has the
/// [`Effects`](crate::Effects), and with [`Terms`] the [`TermEffects`](crate::TermEffects).
pub struct MachineMonad<'p, M: Machine, T: Transformer<M>, K: Controls = Labels> {
    pub(crate) running: Running<Layers<M, T>, K::Control>,
    pub(crate) core: Core<'p, M>,
    transformer: T,
    transformers_keys: Interner<<T::State as MonadStep>::Key>,
    /// A value that a transformer has put in place of another, for the step to borrow.
    replacement: Option<M::Val>,
    /// Whether the step has yet to read a value whose delta would do.
    first_choice: bool,
    /// Whether returns take the extra step in which results are joined: see `returns.rs`.
    pub(crate) joins_results: bool,
    /// Whether the current step is that extra one.
    pub(crate) is_delivering: bool,
}

impl<'p, M: Machine, T: Transformer<M>, K: Controls> MachineMonad<'p, M, T, K> {
    /// A machine that has yet to start. `max_heap` bounds the live bytes of a concrete run.
    pub fn new(scopes: &'p Scopes, policy: impl Aam, mut transformer: T, max_heap: usize) -> Self {
        let mut setup = Setup::default();
        transformer.setup(&mut setup);
        let mut running = Running::<Layers<M, T>, _>::default();
        let store = M::store(&mut running.layers.tail.tail);
        store.reserve(scopes.labels());
        if setup.is_swept {
            // A global variable may be read before it is defined, which is no mistake.
            scopes.all_globals().for_each(|variable| store.hold(plain(variable)));
        }
        let core = Core {
            names: Names::new(scopes, policy),
            status: Status::new(scopes, setup.is_swept, M::Env::TRUSTS_SCOPES),
            setup,
            keys: Interner::default(),
            transformers_key: 0,
            max_heap,
            markings: <_>::default(),
            swept: Vec::new(),
        };
        MachineMonad {
            running,
            core,
            transformer,
            transformers_keys: Interner::default(),
            replacement: None,
            first_choice: true,
            joins_results: false,
            is_delivering: false,
        }
    }

    /// The transformers, and their view of the rest.
    #[inline(always)]
    fn split(&mut self) -> (&mut T, View<'_, 'p, M, T::State>) {
        let HCons { head: stack, tail: HCons { head: state, tail: cells } } =
            &mut self.running.layers;
        let view = View { state: &mut state.0, stack: &mut stack.0, cells, core: &mut self.core };
        (&mut self.transformer, view)
    }

    #[inline(always)]
    fn view(&mut self) -> View<'_, 'p, M, T::State> {
        self.split().1
    }

    #[inline(always)]
    pub(crate) fn stack(&mut self) -> &mut Continuation {
        &mut self.stacks().top
    }

    #[inline(always)]
    fn stacks(&mut self) -> &mut Stacks {
        &mut self.running.layers.head.0
    }

    #[inline(always)]
    fn cells(&mut self) -> &mut M::Layers {
        &mut self.running.layers.tail.tail
    }

    #[inline(always)]
    fn store(&mut self) -> &mut M::Store {
        M::store(self.cells())
    }

    /// Whether a transformer has [asked for narrowing](Setup::narrow).
    pub fn asks_for_narrowing(&self) -> bool {
        self.core.setup.narrows
    }

    /// What a variable holds in the state that is loaded.
    pub fn value_of(&mut self, variable: Label) -> Option<M::Val> {
        let mut view = self.view();
        let addr = view.lookup(variable)?;
        view.peek(addr).cloned()
    }

    /// How many addresses are in use, if all states share one store.
    pub fn shared_addresses(&mut self) -> Option<usize> {
        M::Store::IS_SHARED.then(|| self.store().addresses().len())
    }
}

impl<M: Machine, T: Transformer<M>, K: Controls> Monad for MachineMonad<'_, M, T, K> {
    type Control = K::Control;

    #[inline]
    fn goto(&mut self, control: K::Control) {
        if let Some(code) = K::code(&control) {
            self.core.status.check_use(code);
        }
        if !self.core.status.branch.is_cut {
            self.running.goto(control);
        }
    }

    #[inline]
    fn end(&mut self, how: End) {
        if !self.core.status.branch.is_cut {
            let (transformer, mut view) = self.split();
            transformer.end(&mut view, how);
            self.running.end(how);
        }
    }
}

impl<M: Machine, T: Transformer<M>, K: Controls> MonadPlus for MachineMonad<'_, M, T, K> {
    #[inline]
    fn fork(&mut self, branch: impl FnOnce(&mut Self)) {
        let (layers, status) = (self.running.layers.save(), self.core.status.branch);
        branch(self);
        self.running.layers.restore(layers);
        self.core.status.branch = status;
    }
}

#[diagnostic::do_not_recommend]
impl<M: Machine, T: Transformer<M>, K: Controls, G, I, V: Clone> MonadState<G, I>
    for MachineMonad<'_, M, T, K>
where
    M::Layers: Holds<G, I, Layer: Register<Value = V>>,
{
    type Value = V;

    fn get(&mut self, _: G) -> V {
        self.cells().layer_mut().get().clone()
    }

    fn put(&mut self, _: G, value: V) {
        self.cells().layer_mut().put(value);
    }
}
