//! The monad that a recursive evaluator runs in. It is a machine that never pushes a frame: Rust's
//! stack takes the place of its own.

mod concrete;
mod effects;
mod footprint;
mod shadow;
mod summaries;
mod system;
mod ways;

use std::convert::Infallible;
use std::rc::Rc;

use aam_monads::place::Top;
use aam_monads::{
    Addr, Budget, Closure, End, Holds, Label, Lattice, Limit, Monad, MonadState, MonadStep,
    Register, Request, Widening,
};
use shadow::{Held, Shadow};
use summaries::Summaries;
use ways::{Way, Ways};

use super::{Layers, MachineMonad};
use crate::cells::{Cells, Machine};
use crate::direct::{Eval, Evaluate, Exit, NoValue};
use crate::joins::Joins;
use crate::store::StoreLayer;
use crate::transformer::Transformer;
use crate::{Aam, Language, Scopes};

/// A machine that can run a recursive evaluator.
pub trait DirectMachine: Machine<Layers: Joins, Val: Lattice + Eq> {}

impl<M: Machine<Layers: Joins, Val: Lattice + Eq>> DirectMachine for M {}

/// A transformer whose state can be joined.
pub trait DirectTransformer<M: Machine>: Transformer<M, State: Joins> {}

impl<M: Machine, T: Transformer<M, State: Joins>> DirectTransformer<M> for T {}

type AllLayers<'p, M, T> = Layers<M, (Shadow<'p, <M as Cells>::Val>, T)>;

type WaysOf<'p, M, T> = Ways<<M as Cells>::Val, Flow<'p, M, T>>;

/// The cells that flow along a path. On a shared store there are usually none.
type Flow<'p, M, T> = <AllLayers<'p, M, T> as Joins>::Flow;

/// [`Evaluate::eval`], as a closure. A bound on the language would be circular: it needs the monad to be
/// [`Direct`](crate::Direct), and that impl would need the bound.
type Evaluator<'p, M, V> = dyn Fn(&mut M, Label) -> Eval<V> + 'p;

/// A recursive evaluator at work on the machine `M`, under the transformers `T`. It is
/// [`Direct`](crate::Direct).
pub struct DirectMonad<'p, M: DirectMachine, T: DirectTransformer<M>> {
    machine: MachineMonad<'p, M, (Shadow<'p, M::Val>, T)>,
    language: &'p dyn Language<Val = M::Val>,
    eval: Rc<Evaluator<'p, Self, M::Val>>,
    program: Label,
    /// What each step counts against.
    pub budget: Budget<'p>,
    widening: Widening,
    /// The exits that have been taken since the nearest `catch` or body began.
    exits: WaysOf<'p, M, T>,
    summaries: Summaries<'p, M, T>,
    /// In a concrete run, the addresses that variables had before they were bound again.
    trail: Vec<(Label, Addr)>,
    /// In a concrete run, the body that a tail call has left to its caller.
    tail: Option<Closure>,
    /// What the language has said of the next call: its receiver, and the kinds of its arguments.
    described: Option<(Option<Addr>, Vec<u32>)>,
    /// The bytes that have been added to Rust's stack.
    stack_bytes: usize,
}

/// An evaluator may use so much of Rust's stack between two calls.
const RED_ZONE: usize = 1 << 20;

/// Rust's stack grows by this much. It is large, because a loop that runs at the very end of a segment
/// allocates a new segment for each call that it makes.
const SEGMENT: usize = 1 << 25;

impl<'p, M: DirectMachine, T: DirectTransformer<M>> DirectMonad<'p, M, T> {
    const ONE_PATH: bool = M::Top::ONE_PATH;

    /// An evaluator that will start on the code `program`, in an empty environment. The budget's heap
    /// limit bounds both the live data and the stack of a concrete run.
    pub fn new<L: Evaluate<Self, I, Val = M::Val>, I>(
        (language, scopes, program): (&'p L, &'p Scopes, Label),
        policy: impl Aam,
        transformer: T,
        budget: Budget<'p>,
        widening: Widening,
    ) -> Self {
        let transformers = (Shadow::new(language), transformer);
        let mut machine = MachineMonad::new(scopes, policy, transformers, budget.heap);
        machine.running.layers.serve(&mut Request::Widening(widening));
        DirectMonad {
            summaries: Summaries::new(machine.running.layers.save()),
            machine,
            language,
            eval: Rc::new(|m: &mut Self, code| language.eval(m, code)),
            program,
            budget,
            widening,
            exits: Ways::default(),
            trail: Vec::new(),
            tail: None,
            described: None,
            stack_bytes: 0,
        }
    }

    #[inline(always)]
    fn flow(&self) -> Flow<'p, M, T> {
        Joins::<()>::flow(&self.machine.running.layers)
    }

    #[inline(always)]
    fn set_flow(&mut self, flow: Flow<'p, M, T>) {
        Joins::<()>::set_flow(&mut self.machine.running.layers, flow);
    }

    #[inline(always)]
    fn shadow(&mut self) -> &mut Shadow<'p, M::Val> {
        &mut self.machine.transformer.0
    }

    /// Keeps alive what a value refers to, because the evaluator is about to get it.
    #[inline(always)]
    fn hand_out(&mut self, value: &M::Val) {
        if self.needs_roots() {
            self.shadow().keep(value);
        }
    }

    /// Whether the store may be swept while the evaluator is at work.
    #[inline(always)]
    fn needs_roots(&self) -> bool {
        !M::Store::IS_SHARED && self.machine.core.status.is_swept
    }

    fn is_stopped(&mut self) -> bool {
        if self.language.gave_up() {
            self.machine.core.status.halt(Limit::GaveUp);
        }
        self.machine.core.status.stop.is_some()
    }

    /// Fails if this branch has been cut off, or the run has been stopped.
    #[inline(always)]
    fn alive(&self) -> Eval<()> {
        let status = &self.machine.core.status;
        if status.branch.is_cut || status.stop.is_some() { Err(NoValue) } else { Ok(()) }
    }

    /// Evaluates what binds variables of its own.
    #[inline(always)]
    fn scoped<R>(&mut self, inside: impl FnOnce(&mut Self) -> Eval<R>) -> Eval<R> {
        let scope = self.machine.core.status.scope();
        let result = inside(self);
        let alive = self.alive();
        self.machine.core.status.leave(scope);
        alive.and(result)
    }

    /// Shows the transformers a point at which all roots are known, so that they may collect. What
    /// the evaluator holds is alive, and so is all that an analysis has given to the current body.
    #[inline(always)]
    fn safe_point(&mut self, next: Label) -> Eval<()> {
        self.alive()?;
        let seen = std::mem::take(&mut self.shadow().seen);
        let given = Some(&self.summaries.given);
        let mut held = Held { language: self.language, seen: Some(&seen), given, code: None };
        self.machine.after_step(next, &mut held);
        self.shadow().seen = seen;
        self.alive()
    }

    /// Evaluates a body, whose environment is the current one. If it has no value, that includes
    /// [`Exit::RETURN`], which is left among the exits.
    #[inline(always)]
    fn body(&mut self, body: Label) -> Eval<M::Val> {
        self.machine.core.status.opened(body);
        crate::Direct::step(self, body)?;
        let value = match stacker::remaining_stack() {
            Some(bytes) if bytes > RED_ZONE => self.eval.clone()(self, body),
            _ => self.on_more_stack(body),
        };
        self.alive().and(value)
    }

    #[cold]
    fn on_more_stack(&mut self, body: Label) -> Eval<M::Val> {
        let most = self.machine.core.max_heap;
        if Self::ONE_PATH && self.stack_bytes > most {
            self.machine.core.status.halt(Limit::Heap(most));
            return Err(NoValue);
        }
        self.stack_bytes += SEGMENT;
        let value = stacker::grow(SEGMENT, || self.eval.clone()(self, body));
        self.stack_bytes -= SEGMENT;
        value
    }

    /// The way out that this branch takes.
    #[inline(always)]
    fn way(&self, exit: Exit, value: M::Val) -> Way<M::Val, Flow<'p, M, T>> {
        Way { exit, value, flow: self.flow() }
    }
}

impl<M: DirectMachine, T: DirectTransformer<M>> Monad for DirectMonad<'_, M, T> {
    type Control = Infallible;

    fn goto(&mut self, control: Infallible) {
        match control {}
    }

    fn end(&mut self, how: End) {
        self.machine.end(how);
    }
}

#[diagnostic::do_not_recommend]
impl<M: DirectMachine, T: DirectTransformer<M>, G, I, V: Clone> MonadState<G, I>
    for DirectMonad<'_, M, T>
where
    M::Layers: Holds<G, I, Layer: Register<Value = V>>,
{
    type Value = V;

    /// The cell may be overwritten while the evaluator still holds what it has got from it.
    fn get(&mut self, tag: G) -> V {
        if self.needs_roots() {
            let cells = &mut self.machine.running.layers.tail.tail;
            self.machine.transformer.0.seen.add(|tracer| M::roots(cells, tracer));
        }
        self.machine.get(tag)
    }

    fn put(&mut self, tag: G, value: V) {
        self.machine.put(tag, value);
    }
}
