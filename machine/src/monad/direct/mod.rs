//! The monad that a recursive evaluator runs in. It is a machine that never pushes a frame: Rust's
//! stack takes the place of its own.

mod channels;
mod concrete;
mod control;
mod dead_ends;
mod effects;
mod footprint;
mod locals;
mod loops;
mod shadow;
mod stack;
mod summaries;
mod switching;
mod system;
mod ways;

use std::convert::Infallible;
use std::ops::{Deref, DerefMut, Range};
use std::rc::Rc;

use aam_monads::place::Top;
use aam_monads::{
    Addr, Budget, Closure, DeadEnd, End, Holds, IdSet, Label, Lattice, Limit, Monad, MonadState,
    MonadStep, Register, Request, Widening,
};
use dead_ends::PathEnd;
use locals::Locals;
use loops::Nest;
use shadow::{Held, Shadow};
use smallvec::SmallVec;
use summaries::Summaries;
use switching::{Coroutines, Yielder};
use ways::{Way, Ways};

use super::{Layers, MachineMonad};
use crate::cells::{Cells, Machine};
use crate::direct::{Eval, Evaluate, Exit, NoValue};
use crate::joins::Joins;
use crate::store::{Persistent, StoreLayer};
use crate::transformer::{Event, Transformer};
use crate::{Aam, Language, Scopes};

/// A machine that can run a recursive evaluator.
pub trait DirectMachine: Machine<Layers: Joins, Val: Lattice + Eq> {}

impl<M: Machine<Layers: Joins, Val: Lattice + Eq>> DirectMachine for M {}

/// A transformer whose state can be joined.
pub trait DirectTransformer<M: Machine>: Transformer<M, State: Joins> {}

impl<M: Machine, T: Transformer<M, State: Joins>> DirectTransformer<M> for T {}

type MachineOf<'p, M, T> = MachineMonad<'p, M, (Shadow<'p, <M as Cells>::Val>, T)>;
type AllLayers<'p, M, T> = Layers<M, (Shadow<'p, <M as Cells>::Val>, T)>;

/// The cells that flow along a path. On a shared store there are usually none.
type Flow<'p, M, T> = <AllLayers<'p, M, T> as Joins>::Flow;

/// All that a path has of its own.
type Path<'p, M, T> = (Flow<'p, M, T>, Locals<<M as Cells>::Val>);

/// The ways out of a body, as its callers see them.
type Summary<'p, M, T> = Ways<<M as Cells>::Val, Flow<'p, M, T>>;

/// [`Evaluate::eval`], as a closure. A bound on the language would be circular: it needs the monad to be
/// [`Direct`](crate::Direct), and that impl would need the bound.
type Evaluator<'p, M, T> =
    dyn Fn(&mut DirectMonad<'_, 'p, M, T>, Label) -> Eval<<M as Cells>::Val> + 'p;

/// The variables that a call has bound on entering, and that can be assigned.
type Parameters = SmallVec<[Label; 2]>;

/// A recursive evaluator at work on the machine `M`, under the transformers `T`. It is
/// [`Direct`](crate::Direct). `'y` is the lifetime of a coroutine's stack.
pub struct DirectMonad<'y, 'p, M: DirectMachine + 'p, T: DirectTransformer<M> + 'p> {
    machine: Lent<MachineOf<'p, M, T>>,
    language: &'p dyn Language<Val = M::Val>,
    eval: Rc<Evaluator<'p, M, T>>,
    program: Label,
    /// What each step counts against.
    pub budget: Budget<'p>,
    widening: Widening,
    /// The operations since the last step.
    operations: u32,
    /// The exits that have been taken since the nearest `catch` or body began.
    exits: Ways<M::Val, Path<'p, M, T>>,
    /// What the language has said of the next call: its receiver, and the kinds of its arguments.
    described: Option<(Option<Addr>, Vec<u32>)>,
    activation: Activation<'p, M, T>,

    // These serve an analysis.
    summaries: Summaries<'p, M, T>,
    locals: Locals<M::Val>,
    /// It is there while a call binds its parameters.
    entering: Option<Parameters>,

    // These serve a concrete run.
    /// The addresses that variables had before they were bound again.
    trail: Vec<(Label, Addr)>,
    /// The body that a tail call has left to its caller.
    tail: Option<Closure>,
    /// The part of Rust's stack in which a call may start.
    room: Range<usize>,
    /// The bytes that have been added to Rust's stacks.
    stack_bytes: usize,
    coroutines: Coroutines<'p, M, T>,
    /// It is there if this is the monad of a coroutine.
    yielder: Option<Yielder<'y, 'p, M, T>>,
    /// What stands in for the budget while another stack has that.
    idle_budget: Option<Budget<'p>>,
}

/// What belongs to the evaluation of one body. A concrete run has one for each stack, and uses only `at`
/// and `end`.
struct Activation<'p, M: DirectMachine, T: DirectTransformer<M>> {
    /// The code of the last step.
    at: Label,
    end: PathEnd,
    dead_ends: Vec<DeadEnd>,
    /// The store that it began with, if it has one of its own.
    given: Persistent<M::Val>,
    /// The ways in which its tail calls end.
    tail_exits: Summary<'p, M, T>,
    /// The exits that a `catch` around the current code waits for. `None` is all of them.
    caught: SmallVec<[Option<Exit>; 4]>,
    /// The loops that the innermost loop has met, if it is in any.
    nest: Option<Nest<M::Val, Path<'p, M, T>>>,
    /// The variables that the loops under way have bound.
    bound_in_loop: Vec<Label>,
    /// The addresses of the coroutines that it can run in.
    within: IdSet,
    /// Whether it can be left for another stack, and something flows along its paths.
    switches: bool,
}

impl<M: DirectMachine, T: DirectTransformer<M>> Default for Activation<'_, M, T> {
    fn default() -> Self {
        Activation {
            at: Label::default(),
            end: PathEnd::default(),
            dead_ends: Vec::new(),
            given: Persistent::default(),
            tail_exits: Ways::default(),
            caught: SmallVec::new(),
            nest: None,
            bound_in_loop: Vec::new(),
            within: IdSet::default(),
            switches: false,
        }
    }
}

/// Something that a monad has, except while another stack runs.
struct Lent<T>(Option<Box<T>>);

impl<T> Deref for Lent<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.0.as_deref().expect("a monad runs only while it has the machine")
    }
}

impl<T> DerefMut for Lent<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_deref_mut().expect("a monad runs only while it has the machine")
    }
}

impl<M: Machine, T: Transformer<M>> MachineMonad<'_, M, T> {
    /// Shows the transformers what the evaluator does.
    #[inline]
    fn announce(&mut self, event: Event<M::Val>) {
        let (transformer, mut view) = self.split();
        transformer.event(&mut view, event);
    }
}

impl<'p, M: DirectMachine, T: DirectTransformer<M>> DirectMonad<'_, 'p, M, T> {
    const ONE_PATH: bool = M::Top::ONE_PATH;

    /// An evaluator that will start on the code `program`, in an empty environment. The budget's heap
    /// limit bounds both the live data and the stack of a concrete run.
    pub fn new<L, I>(
        (language, scopes, program): (&'p L, &'p Scopes, Label),
        policy: impl Aam,
        transformer: T,
        budget: Budget<'p>,
        widening: Widening,
    ) -> Self
    where
        L: Language<Val = M::Val> + for<'y> Evaluate<DirectMonad<'y, 'p, M, T>, I>,
    {
        let transformers = (Shadow::new(language), transformer);
        let mut machine = MachineMonad::new(scopes, policy, transformers, budget.heap);
        machine.running.layers.serve(&mut Request::Widening(widening));
        let eval: Rc<Evaluator<'p, M, T>> = Rc::new(|m, code| language.eval(m, code));
        let summaries = Summaries::new(machine.running.layers.save());
        let mut monad = Self::without_machine(language, eval, program, widening, summaries);
        monad.machine = Lent(Some(Box::new(machine)));
        monad.budget = budget;
        monad
    }

    fn without_machine(
        language: &'p dyn Language<Val = M::Val>,
        eval: Rc<Evaluator<'p, M, T>>,
        program: Label,
        widening: Widening,
        summaries: Summaries<'p, M, T>,
    ) -> Self {
        DirectMonad {
            machine: Lent(None),
            language,
            eval,
            program,
            budget: Budget::default(),
            widening,
            operations: 0,
            exits: Ways::default(),
            described: None,
            activation: Activation::default(),
            summaries,
            locals: Locals::default(),
            entering: None,
            trail: Vec::new(),
            tail: None,
            room: 0..0,
            stack_bytes: 0,
            coroutines: Coroutines::default(),
            yielder: None,
            idle_budget: None,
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
    fn path(&self) -> Path<'p, M, T> {
        (self.flow(), if Self::ONE_PATH { Locals::default() } else { self.locals.clone() })
    }

    #[inline(always)]
    fn set_path(&mut self, (flow, locals): Path<'p, M, T>) {
        self.set_flow(flow);
        if !Self::ONE_PATH {
            self.locals = locals;
        }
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
    fn alive(&mut self) -> Eval<()> {
        let status = &self.machine.core.status;
        if status.branch.is_cut || status.stop.is_some() {
            self.activation.end.explain();
            return Err(NoValue);
        }
        Ok(())
    }

    /// Evaluates a branch, which may bind variables of its own.
    #[inline(always)]
    fn scoped<R>(&mut self, inside: impl FnOnce(&mut Self) -> Eval<R>) -> Eval<R> {
        let scope = self.machine.core.status.scope();
        self.activation.end = PathEnd::Silent;
        let result = inside(self);
        if !Self::ONE_PATH && result.is_err() && self.activation.end.is_empty_read() {
            self.note_dead_end();
        }
        let alive = self.alive();
        self.machine.core.status.leave(scope);
        alive.and(result)
    }

    /// The current path has ended. Lists it, unless there is a reason for that.
    #[cold]
    fn note_dead_end(&mut self) {
        let (activation, scopes) = (&mut self.activation, self.machine.core.names.scopes);
        activation.dead_ends.extend(activation.end.dead_end(activation.at, scopes));
        activation.end.explain();
    }

    /// The result of an operation that has a reason whenever it has no value.
    #[inline(always)]
    fn explained_unless_value<R>(&mut self, result: Eval<R>) -> Eval<R> {
        self.activation.end = if result.is_ok() { PathEnd::Silent } else { PathEnd::Explained };
        result
    }

    /// Shows the transformers a point at which all roots are known, so that they may collect. What
    /// the evaluator holds is alive, and so is all that an analysis has given to the current body.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn safe_point(&mut self, next: Label) -> Eval<()> {
        self.alive()?;
        let seen = std::mem::take(&mut self.shadow().seen);
        let given = Some(&self.activation.given);
        let mut held = Held { language: self.language, seen: Some(&seen), given, code: None };
        self.machine.after_step(next, &mut held);
        self.shadow().seen = seen;
        while let Some(abandoned) = self.shadow().abandoned.pop() {
            self.coroutines.remove(&abandoned);
        }
        self.alive()
    }

    /// Evaluates a body, whose environment is the current one. If it has no value, that includes
    /// [`Exit::RETURN`], which is left among the exits.
    #[inline(always)]
    fn body(&mut self, body: Label) -> Eval<M::Val> {
        self.machine.core.status.opened(body);
        crate::Direct::step(self, body)?;
        let value = self.with_room(|m| m.eval.clone()(m, body));
        self.alive().and(value)
    }

    /// This path takes an exit.
    #[inline(always)]
    fn add_exit(&mut self, exit: Exit, value: M::Val) {
        // The variables end with the call, so they matter only to a `catch` in it.
        let caught = &self.activation.caught;
        let is_caught =
            !Self::ONE_PATH && caught.iter().any(|own| own.is_none_or(|own| own == exit));
        let flow = if is_caught { self.path() } else { (self.flow(), Locals::default()) };
        self.exits.add(Way { exit, value, flow });
        self.activation.end.explain();
    }

    /// Takes the result and the path of a branch that has just ended into those of its siblings.
    #[inline]
    fn gather<R: Lattice>(&mut self, all: &mut Eval<(R, Path<'p, M, T>)>, result: Eval<R>) {
        match (&mut *all, result) {
            (_, Err(NoValue)) => {}
            (Err(NoValue), Ok(result)) => *all = Ok((result, self.path())),
            (Ok((results, (flow, locals))), Ok(result)) => {
                results.join(&result);
                flow.join(&self.flow());
                locals.join(&self.locals);
            }
        }
    }

    /// Goes on from branches that have been gathered.
    #[inline]
    fn go_on<R>(&mut self, all: Eval<(R, Path<'p, M, T>)>) -> Eval<R> {
        let (result, path) = all?;
        self.set_path(path);
        self.activation.end = PathEnd::Silent;
        self.alive().map(|()| result)
    }
}

impl<M: DirectMachine, T: DirectTransformer<M>> Monad for DirectMonad<'_, '_, M, T> {
    type Control = Infallible;

    fn goto(&mut self, control: Infallible) {
        match control {}
    }

    fn end(&mut self, how: End) {
        self.activation.end.explain();
        self.machine.end(how);
    }
}

#[diagnostic::do_not_recommend]
impl<M: DirectMachine, T: DirectTransformer<M>, G, I, V: Clone> MonadState<G, I>
    for DirectMonad<'_, '_, M, T>
where
    M::Layers: Holds<G, I, Layer: Register<Value = V>>,
{
    type Value = V;

    /// The cell may be overwritten while the evaluator still holds what it has got from it.
    fn get(&mut self, tag: G) -> V {
        _ = self.count_operation();
        if self.needs_roots() {
            let machine = &mut *self.machine;
            let cells = &mut machine.running.layers.tail.tail;
            machine.transformer.0.seen.add(|tracer| M::roots(cells, tracer));
        }
        self.machine.get(tag)
    }

    fn put(&mut self, tag: G, value: V) {
        _ = self.count_operation();
        self.machine.put(tag, value);
    }
}
