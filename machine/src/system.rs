//! A language joined to a machine, for a solver to iterate.

use std::marker::PhantomData;

use aam_monads::place::Top;
use aam_monads::{
    Addr, Collecting, Growth, Label, Limit, Monad, MonadStep, Named, Running, Semantics, StateId,
    System, Tracer, Transitions,
};

use crate::cells::Machine;
use crate::monad::{Controls, Labels, Layers, MachineMonad, Terms};
use crate::names::{Continuation, RETURN};
use crate::store::StoreLayer;
use crate::transformer::{Tracing, Transformer};
use crate::{Language, TermLanguage};

/// The language `L` on a machine, from its first control. `I` is as for [`Semantics`].
pub struct MachineSystem<'p, L, M: Machine, T: Transformer<M>, K: Controls, I> {
    /// The language.
    pub language: L,
    /// The machine.
    pub machine: MachineMonad<'p, M, T, K>,
    entry: K::Control,
    indices: PhantomData<I>,
}

/// How a kind of control takes part in the steps of the language `L`.
pub trait Drives<L: Language>: Controls + Sized {
    /// The label that transformers are told a control is at, unless it is one that they never see.
    fn label(language: &L, control: &Self::Control) -> Option<Label>;

    /// As [`TermLanguage::trace_term`].
    fn trace(_language: &L, _control: &Self::Control, _tracer: &mut Tracer) {}

    /// As [`TermLanguage::forget_in_term`].
    fn forget(_language: &mut L, _control: &mut Self::Control, _is_dead: &dyn Fn(Addr) -> bool) {}

    /// As [`Transitions::normalise`].
    fn arrive<M: Machine<Val = L::Val>, T: Transformer<M>>(
        machine: &mut MachineMonad<M, T, Self>,
        language: &mut L,
        control: &mut Self::Control,
        at: Label,
    ) -> bool;
}

impl<L: Language> Drives<L> for Labels {
    #[inline(always)]
    fn label(_: &L, &code: &Label) -> Option<Label> {
        (code != RETURN).then_some(code)
    }

    #[inline(always)]
    fn arrive<M: Machine<Val = L::Val>, T: Transformer<M>>(
        machine: &mut MachineMonad<M, T>,
        language: &mut L,
        control: &mut Label,
        at: Label,
    ) -> bool {
        machine.arrive(at, &mut At::<L, Self> { language, control })
    }
}

impl<L: TermLanguage> Drives<L> for Terms<L::Term> {
    fn label(language: &L, term: &L::Term) -> Option<Label> {
        Some(language.label(term))
    }

    fn trace(language: &L, term: &L::Term, tracer: &mut Tracer) {
        language.trace_term(term, tracer);
    }

    fn forget(language: &mut L, term: &mut L::Term, is_dead: &dyn Fn(Addr) -> bool) {
        language.forget_in_term(term, is_dead);
    }

    #[inline]
    fn arrive<M: Machine<Val = L::Val>, T: Transformer<M>>(
        machine: &mut MachineMonad<M, T, Self>,
        language: &mut L,
        control: &mut L::Term,
        at: Label,
    ) -> bool {
        machine.after_step(at, &mut At::<L, Self> { language, control })
    }
}

/// A language, at the control of one state.
struct At<'a, L, K: Controls> {
    language: &'a mut L,
    control: &'a mut K::Control,
}

impl<L: Language, K: Drives<L>> Tracing<L::Val> for At<'_, L, K> {
    fn trace(&self, value: &L::Val, tracer: &mut Tracer) {
        self.language.trace(value, tracer);
    }

    fn forget(&mut self, value: &mut L::Val, is_dead: &dyn Fn(Addr) -> bool) {
        self.language.forget(value, is_dead);
    }

    fn trace_control(&self, tracer: &mut Tracer) -> Option<Label> {
        K::trace(self.language, self.control, tracer);
        K::code(self.control)
    }

    fn forget_in_control(&mut self, is_dead: &dyn Fn(Addr) -> bool) {
        K::forget(self.language, self.control, is_dead);
    }
}

impl<'p, L, M: Machine, T: Transformer<M>, K: Drives<L>, I> MachineSystem<'p, L, M, T, K, I>
where
    L: Language<Val = M::Val> + Semantics<MachineMonad<'p, M, T, K>, I>,
{
    /// A system in which each step is one of the language's own.
    pub fn new(language: L, machine: MachineMonad<'p, M, T, K>, entry: K::Control) -> Self {
        MachineSystem { language, machine, entry, indices: PhantomData }
    }

    /// Lets returns take an extra step in which their results are joined, if the language has a
    /// [`deliver`](Semantics::deliver) for it.
    pub fn joining_results(mut self) -> Self {
        let may_join = !self.machine.core.setup.follows_returns;
        self.machine.joins_results = may_join && self.language.deliver(&mut self.machine);
        self
    }

    /// Shows the fixed point to the transformers.
    pub fn finish(solved: &mut Collecting<Self>) -> Result<(), Limit> {
        for state in (0..solved.states() as u32).map(StateId) {
            let (system, control) = solved.show(state);
            let (language, control) = (&mut system.language, &mut control.clone());
            let Some(at) = K::label(language, control) else { continue };
            if !system.machine.review(at, &mut At::<L, K> { language, control }) {
                break;
            }
        }
        let system = &mut solved.transitions;
        let control = &mut system.entry.clone();
        system.machine.finish(&mut At::<L, K> { language: &mut system.language, control });
        system.show(control);
        system.check()
    }
}

impl<'p, L, M: Machine, T: Transformer<M>, K: Drives<L>, I> Transitions
    for MachineSystem<'p, L, M, T, K, I>
where
    L: Language<Val = M::Val> + Semantics<MachineMonad<'p, M, T, K>, I>,
{
    type Control = K::Control;
    type Layers = Layers<M, T>;
    const ONE_PATH: bool = M::Top::ONE_PATH;

    #[inline]
    fn running(&mut self) -> &mut Running<Self::Layers, K::Control> {
        &mut self.machine.running
    }

    fn inject(&mut self) {
        if K::code(&self.entry).is_none_or(|entry| self.machine.prepare(entry)) {
            self.machine.running.goto(self.entry.clone());
        }
    }

    #[inline(always)]
    fn step(&mut self, control: &K::Control) {
        let (language, machine, mut control) =
            (&mut self.language, &mut self.machine, control.clone());
        let at = K::label(language, &control);
        machine.start_step(at.unwrap_or(RETURN));
        machine.is_delivering = at.is_none();
        match at {
            None => {
                language.deliver(machine);
            }
            Some(at)
                if machine.before_step(at, &At::<L, K> { language, control: &mut control }) =>
            {
                language.step(machine, control);
            }
            Some(_) => {}
        }
    }

    #[inline(always)]
    fn normalise(&mut self, control: &mut K::Control) -> bool {
        let at = K::label(&self.language, control);
        at.is_none_or(|at| K::arrive(&mut self.machine, &mut self.language, control, at))
    }

    fn show(&mut self, control: &K::Control) {
        self.machine.core.status.start(K::label(&self.language, control).unwrap_or(RETURN), false);
    }

    #[inline]
    fn hint(&mut self, control: &K::Control) -> Option<usize> {
        match (K::code(control)?, *self.machine.stack()) {
            (RETURN, Continuation::Stored(addr)) => Some(2 * addr.index() + 1),
            (at, _) => Some(2 * at.index()),
        }
    }

    fn hints(&self) -> usize {
        2 * self.machine.core.names.scopes.labels()
    }

    fn code(&self, control: &K::Control) -> Option<Named> {
        Some(self.machine.core.names.scopes.named(K::label(&self.language, control)?))
    }

    fn needs_waking(&self) -> bool {
        M::Layers::IS_SHARED && self.language.needs_waking()
    }

    fn restart(&mut self) {
        self.machine.restart();
        // A shared store reports only the writes that make it grow, so an emptied log would stay empty.
        if !M::Store::IS_SHARED {
            self.language.restart();
        }
    }

    fn drop_shortcuts(&mut self) {
        self.machine.joins_results = false;
        self.machine.unsweep();
    }

    fn growth(&mut self, target: Option<StateId>) -> Option<Growth> {
        self.machine.growth(target)
    }

    #[inline]
    fn check(&mut self) -> Result<(), Limit> {
        let stop = &mut self.machine.core.status.stop;
        if stop.is_none() && !self.language.gave_up() {
            return Ok(());
        }
        Err(stop.take().unwrap_or(Limit::GaveUp))
    }
}
