//! Transformers that are made of others: a pair, a borrowed one, and one that may be absent.

use std::marker::PhantomData;
use std::ops::ControlFlow;

use aam_monads::{Addr, Closure, End, HCons, HNil, IdSet, Label, Tagged};

use super::reachable::Collaborator;
use super::{Event, Roots, Setup, StateView, Transformer, View, Waiting, Write};
use crate::cells::Machine;
use crate::names::{Context, Continuation};

/// No transformer.
impl<M: Machine> Transformer<M> for () {
    type State = ();
    const SEES_READS: bool = false;
}

/// Implements every hook by one rule for each kind of hook. A rule is a macro, which gets the
/// hook's name and its arguments.
macro_rules! hooks {
    (each: $each:ident, chain: $chain:ident, first: $first:ident, between: $between:ident, plain: $plain:ident) => {
        hooks!(@ $each, before_step(at: Label));
        hooks!(@ $each, end(how: End));
        hooks!(@ $each, read(addr: Addr, instead: &mut Option<M::Val>));
        hooks!(@ $each, write(write: &mut Write<M::Val>));
        hooks!(@ $each, pop(frame: Option<Label>));
        hooks!(@ $each, event(event: Event<M::Val>));
        hooks!(@ $chain, alloc(label: Label; addr: Addr));
        hooks!(@ $chain, call(site: Label, procedure: Label; time: Context));
        hooks!(@ $chain, push(; frame: Closure));
        hooks!(@ $first, is_single(addr: Addr) -> bool);
        hooks!(@ $first, store_stack(stack: &Waiting) -> Option<Continuation>);
        hooks!(@ $first, kept_frames(id: u32, delta: bool) -> Option<IdSet>);

        #[inline(always)]
        fn after_step(&mut self, m: &mut StateView<M, Self::State>, next: Label) {
            $between!(self, m, after_step(next));
        }

        #[inline(always)]
        fn finish(&mut self, m: &mut StateView<M, Self::State>) {
            $between!(self, m, finish());
        }

        fn review(&mut self, m: &mut StateView<M, Self::State>, at: Label) -> ControlFlow<()> {
            let mut answers = $between!(self, m, review(at)).into_iter();
            answers.find(ControlFlow::is_continue).unwrap_or(ControlFlow::Break(()))
        }

        fn setup(&mut self, setup: &mut Setup) {
            $plain!(self, setup(setup));
        }

        fn restart(&mut self) {
            $plain!(self, restart());
        }

        fn kept_roots(&self, id: u32, roots: &mut Roots<M::Val>) {
            $plain!(self, kept_roots(id, roots));
        }

        #[inline]
        fn roots(&self, state: &mut Self::State, roots: &mut Roots<M::Val>) {
            $plain!(self, roots(state; roots));
        }

        fn forget(&mut self, state: &mut Self::State, is_dead: &dyn Fn(Addr) -> bool) {
            $plain!(self, forget(state; is_dead));
        }
    };
    (@ $rule:ident, $hook:ident($($arg:ident: $type:ty),*) $(-> $answer:ty)?) => {
        #[inline(always)]
        fn $hook(&mut self, m: &mut View<M, Self::State>, $($arg: $type),*) $(-> $answer)? {
            $rule!(self, m, $hook($($arg),*))
        }
    };
    (@ $rule:ident, $hook:ident($($arg:ident: $type:ty),*; $last:ident: $answer:ty)) => {
        #[inline(always)]
        fn $hook(&mut self, m: &mut View<M, Self::State>, $($arg: $type,)* $last: $answer) -> $answer {
            $rule!(self, m, $hook($($arg),*; $last))
        }
    };
}

/// Turns any transformer on or off at run time, so that one copy of the machine's code serves for
/// both. Off, it lets every operation pass through.
#[derive(Clone, Debug, Default)]
pub struct Optional<T> {
    /// The transformer.
    pub transformer: T,
    /// Whether it is on. This must not change during a run.
    pub is_on: bool,
}

macro_rules! if_on {
    ($this:ident, $m:ident, $hook:ident($($arg:ident),*)) => {
        if $this.is_on { $this.transformer.$hook($m, $($arg),*) } else { Default::default() }
    };
    ($this:ident, $m:ident, $hook:ident($($arg:ident),*; $last:ident)) => {
        if $this.is_on { $this.transformer.$hook($m, $($arg,)* $last) } else { $last }
    };
    ($this:ident, $hook:ident($($arg:ident)?$(, $more:ident)* $(; $last:ident)?)) => {
        if $this.is_on { $this.transformer.$hook($($arg)? $(, $more)* $(, $last)?) }
    };
}

macro_rules! between_if_on {
    ($this:ident, $m:ident, $hook:ident($($arg:ident),*)) => {
        $this.is_on.then(|| $this.transformer.$hook($m, $($arg),*))
    };
}

impl<M: Machine, T: Transformer<M>> Transformer<M> for Optional<T> {
    type State = T::State;
    const SEES_READS: bool = T::SEES_READS;

    hooks!(each: if_on, chain: if_on, first: if_on, between: between_if_on, plain: if_on);
}

macro_rules! lent {
    ($this:ident, $m:ident, $hook:ident($($arg:ident),* $(; $last:ident)?)) => {
        T::$hook($this, $m, $($arg,)* $($last)?)
    };
    ($this:ident, $hook:ident($($arg:ident),* $(; $last:ident)?)) => {
        T::$hook($this, $($arg,)* $($last)?)
    };
}

macro_rules! between_lent {
    ($this:ident, $m:ident, $hook:ident($($arg:ident),*)) => {
        [T::$hook($this, $m, $($arg),*)]
    };
}

/// A transformer that is lent to a run, so that its owner can read it afterwards.
impl<M: Machine, T: Transformer<M>> Transformer<M> for &mut T {
    type State = T::State;
    const SEES_READS: bool = T::SEES_READS;

    hooks!(each: lent, chain: lent, first: lent, between: between_lent, plain: lent);
}

/// The states of an outer and an inner transformer.
type Both<A, B> = HCons<Tagged<(), A>, HCons<Tagged<(), B>, HNil>>;

macro_rules! outer {
    ($m:ident) => {
        &mut View { state: &mut $m.state.head.0, stack: $m.stack, cells: $m.cells, core: $m.core }
    };
}

macro_rules! inner {
    ($m:ident) => {
        &mut View {
            state: &mut $m.state.tail.head.0,
            stack: $m.stack,
            cells: $m.cells,
            core: $m.core,
        }
    };
}

macro_rules! both {
    ($this:ident, $m:ident, $hook:ident($($arg:ident),*)) => {{
        $this.1.$hook(inner!($m), $($arg),*);
        $this.0.$hook(outer!($m), $($arg),*);
    }};
    ($this:ident, $m:ident, $hook:ident($($arg:ident),*; $last:ident)) => {{
        let $last = $this.1.$hook(inner!($m), $($arg,)* $last);
        $this.0.$hook(outer!($m), $($arg,)* $last)
    }};
    ($this:ident, $hook:ident($($arg:ident),*)) => {{
        $this.1.$hook($($arg),*);
        $this.0.$hook($($arg),*);
    }};
    ($this:ident, $hook:ident($state:ident; $arg:ident)) => {{
        $this.1.$hook(&mut $state.tail.head.0, $arg);
        $this.0.$hook(&mut $state.head.0, $arg);
    }};
}

/// The default of an answer, `false` or `None`, is to pass.
macro_rules! outer_first {
    ($this:ident, $m:ident, $hook:ident($($arg:ident),*)) => {
        unless_default($this.0.$hook(outer!($m), $($arg),*), || $this.1.$hook(inner!($m), $($arg),*))
    };
}

#[inline(always)]
fn unless_default<T: Default + PartialEq>(answer: T, other: impl FnOnce() -> T) -> T {
    if answer == T::default() { other() } else { answer }
}

/// Calls a hook of one transformer, to which the other is one more of those that hold roots.
macro_rules! beside {
    ($m:ident, $one:expr, $state:expr, $other:expr, $other_state:expr, $hook:ident($($arg:ident),*)) => {{
        let mut others = Holding { transformer: $other, state: $other_state, others: &mut *$m.others, machine: PhantomData };
        let view = View { state: $state, stack: $m.view.stack, cells: $m.view.cells, core: $m.view.core };
        let (language, may_sweep) = (&mut *$m.language, $m.may_sweep);
        $one.$hook(&mut StateView { view, language, others: &mut others, may_sweep }, $($arg),*)
    }};
}

macro_rules! between_both {
    ($this:ident, $m:ident, $hook:ident($($arg:ident),*)) => {{
        let (outer, inner) = (&mut $m.view.state.head.0, &mut $m.view.state.tail.head.0);
        [
            beside!($m, $this.1, &mut *inner, &mut $this.0, &mut *outer, $hook($($arg),*)),
            beside!($m, $this.0, &mut *outer, &mut $this.1, &mut *inner, $hook($($arg),*)),
        ]
    }};
}

/// An outer transformer, on an inner one.
impl<M: Machine, A: Transformer<M>, B: Transformer<M>> Transformer<M> for (A, B) {
    type State = Both<A::State, B::State>;
    const SEES_READS: bool = A::SEES_READS || B::SEES_READS;

    hooks!(each: both, chain: both, first: outer_first, between: between_both, plain: both);
}

/// One more transformer, with its state, beside some others.
struct Holding<'a, M: Machine, T: Transformer<M>> {
    transformer: &'a mut T,
    state: &'a mut T::State,
    others: &'a mut dyn Collaborator<M::Val>,
    machine: PhantomData<M>,
}

impl<M: Machine, T: Transformer<M>> Collaborator<M::Val> for Holding<'_, M, T> {
    fn roots(&mut self, roots: &mut Roots<M::Val>) {
        self.transformer.roots(self.state, roots);
        self.others.roots(roots);
    }

    fn kept_roots(&self, id: u32, roots: &mut Roots<M::Val>) {
        self.transformer.kept_roots(id, roots);
        self.others.kept_roots(id, roots);
    }

    fn forget(&mut self, is_dead: &dyn Fn(Addr) -> bool) {
        self.transformer.forget(self.state, is_dead);
        self.others.forget(is_dead);
    }
}
