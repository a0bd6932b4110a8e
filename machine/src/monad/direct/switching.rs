//! Coroutines in a concrete run.
//!
//! Each has a Rust stack of its own, with a monad of its own on it. There is just one machine, which is
//! *moved* to the monad that runs. So no two stacks ever refer to it, and this needs no `unsafe`.

use std::cell::{Cell, RefCell};
use std::mem::{replace, swap, take};
use std::rc::Rc;

use aam_monads::{Addr, Budget, Closure, Label, Limit, MonadStep};
use generator::{Gn, LocalGenerator};
use rustc_hash::FxHashMap;

use super::dead_ends::PathEnd;
use super::shadow::COROUTINE_BYTES;
use super::stack::{RED_ZONE, room_on_new_stack};
use super::summaries::Summaries;
use super::{DirectMachine, DirectMonad, DirectTransformer, Lent, MachineOf};
use crate::Effects;
use crate::direct::{Direct, Eval, Exit, NoValue};
use crate::env::{Environment, NO_ADDR};
use crate::store::StoreLayer;
use crate::transformer::Event;

/// The size of a coroutine's first segment of stack. Only the pages that it touches take memory.
const STACK_BYTES: usize = 2 * RED_ZONE;

/// All that passes from one stack to another.
pub(super) struct Baton<'p, M: DirectMachine, T: DirectTransformer<M>> {
    machine: Lent<MachineOf<'p, M, T>>,
    budget: Budget<'p>,
    coroutines: Coroutines<'p, M, T>,
    stack_bytes: usize,
    message: Message<M::Val>,
}

enum Message<V> {
    /// A value for a coroutine; or from one, with the exit that its resumer is to take.
    Value(Exit, V),
    /// The coroutine has ended with neither a value nor an exit, after a step at this code.
    Ended(PathEnd, Label),
}

type Mailbox<'p, M, T> = Rc<Cell<Option<Baton<'p, M, T>>>>;

/// By address. One that is running is `None`.
pub(super) type Coroutines<'p, M, T> = FxHashMap<Addr, Option<Coroutine<'p, M, T>>>;

pub(super) struct Coroutine<'p, M: DirectMachine, T: DirectTransformer<M>> {
    stack: LocalGenerator<'p, (), ()>,
    mailbox: Mailbox<'p, M, T>,
}

/// How the monad of a coroutine gets back to its resumer.
pub(super) type Yielder<'y, 'p, M, T> = &'y dyn Fn(Baton<'p, M, T>) -> Baton<'p, M, T>;

const DELIVERED: &str = "each switch of stacks leaves the baton in the mailbox";

impl<'p, M: DirectMachine, T: DirectTransformer<M>> DirectMonad<'_, 'p, M, T> {
    fn hand_over(&mut self, message: Message<M::Val>) -> Baton<'p, M, T> {
        Baton {
            machine: Lent(self.machine.0.take()),
            budget: replace(&mut self.budget, self.idle_budget.take().unwrap_or_default()),
            coroutines: take(&mut self.coroutines),
            stack_bytes: self.stack_bytes,
            message,
        }
    }

    fn take_over(&mut self, baton: Baton<'p, M, T>) -> Message<M::Val> {
        self.machine = baton.machine;
        self.idle_budget = Some(replace(&mut self.budget, baton.budget));
        self.coroutines = baton.coroutines;
        self.stack_bytes = baton.stack_bytes;
        baton.message
    }

    /// A coroutine that will evaluate the body of a call that has been entered.
    fn spawn(&mut self, body: Closure) -> Coroutine<'p, M, T> {
        let mailbox: Mailbox<'p, M, T> = Rc::default();
        let (language, eval, widening) = (self.language, self.eval.clone(), self.widening);
        let theirs = mailbox.clone();
        let stack =
            Gn::<()>::new_scoped_opt_local(STACK_BYTES / size_of::<usize>(), move |scope| {
                let scope = RefCell::new(scope);
                let yielder = |baton| {
                    theirs.set(Some(baton));
                    scope.borrow_mut().yield_with(());
                    theirs.take().expect(DELIVERED)
                };
                let baton = theirs.take().expect(DELIVERED);
                let summaries = Summaries::new(baton.machine.running.layers.save());
                let mut m =
                    DirectMonad::without_machine(language, eval, body.label, widening, summaries);
                m.yielder = Some(&yielder);
                m.room = room_on_new_stack(STACK_BYTES);
                m.take_over(baton);
                let message = m.run_coroutine(body);
                theirs.set(Some(m.hand_over(message)));
            });
        self.machine.store().charge(COROUTINE_BYTES);
        Coroutine { stack, mailbox }
    }

    fn run_coroutine(&mut self, body: Closure) -> Message<M::Val> {
        let mark = self.mark();
        let value = self.unless_runaway(|m| {
            m.reopen(body);
            m.finish_call(mark, body.label)
        });
        self.unwind(mark);
        match (value, take(&mut self.exits).into_iter().next()) {
            (Ok(value), _) => Message::Value(Exit::RETURN, value),
            (Err(NoValue), Some(way)) => Message::Value(way.exit, way.value),
            (Err(NoValue), None) => Message::Ended(self.activation.end, self.activation.at),
        }
    }

    /// As [`DirectControl::resume`](crate::DirectControl::resume).
    pub(super) fn switch_to(
        &mut self,
        site: Label,
        address: Addr,
        value: M::Val,
        start: Closure,
        enter: impl FnOnce(&mut Self, &M::Val) -> Label,
    ) -> Eval<M::Val> {
        let mut coroutine = match self.coroutines.get_mut(&address).map(Option::take) {
            Some(Some(suspended)) => suspended,
            Some(None) => {
                let reason = "a coroutine is resumed while it is running";
                self.machine.core.status.halt(Limit::Transformer(reason));
                return Err(NoValue);
            }
            None => {
                self.shadow().seen.add(|tracer| tracer.addrs.push(address));
                let mark = self.mark();
                let body = self.scoped(|m| {
                    let body = m.enter(site, start, |m| enter(m, &value))?;
                    Ok(Effects::close(&mut *m.machine, body))
                });
                self.unwind(mark);
                let coroutine = self.spawn(body?);
                self.coroutines.insert(address, None);
                coroutine
            }
        };

        let scope = self.machine.core.status.put_aside();
        self.shadow().enter_coroutine(address);
        self.machine.announce(Event::SwitchTo(address));
        coroutine.mailbox.set(Some(self.hand_over(Message::Value(Exit::RETURN, value))));
        coroutine.stack.resume();
        let message = self.take_over(coroutine.mailbox.take().expect(DELIVERED));
        let is_suspended = !coroutine.stack.is_done();
        self.machine.announce(Event::SwitchBack(is_suspended));
        self.shadow().leave_coroutine(is_suspended.then_some(address));
        self.machine.core.status.take_up(scope);
        if is_suspended {
            self.coroutines.insert(address, Some(coroutine));
        } else {
            self.coroutines.remove(&address);
        }

        match message {
            Message::Value(exit, value) => {
                self.hand_out(&value);
                self.step(site)?;
                if exit == Exit::RETURN { Ok(value) } else { self.exit(exit, value) }
            }
            Message::Ended(end, at) => {
                (self.activation.end, self.activation.at) = (end, at);
                Err(NoValue)
            }
        }
    }

    /// As [`DirectControl::suspend`](crate::DirectControl::suspend).
    pub(super) fn switch_back(&mut self, site: Label, value: M::Val) -> Eval<M::Val> {
        self.step(site)?;
        let yielder = self.yielder.ok_or(NoValue)?;
        for index in (0..self.trail.len()).rev() {
            self.exchange_register(index);
        }
        let scope = self.machine.core.status.put_aside();
        let baton = yielder(self.hand_over(Message::Value(Exit::YIELD, value)));
        let Message::Value(_, value) = self.take_over(baton) else {
            unreachable!("a resumer always sends a value")
        };
        self.machine.core.status.take_up(scope);
        for index in 0..self.trail.len() {
            self.exchange_register(index);
        }
        self.hand_out(&value);
        Ok(value)
    }

    /// To do this along the whole trail, backwards, gives the resumer its variables. To do it forwards
    /// gives the coroutine its own again.
    fn exchange_register(&mut self, index: usize) {
        let (variable, saved) = &mut self.trail[index];
        let view = self.machine.view();
        let registers = M::env(view.cells);
        let mut current = registers.lookup(*variable, &mut view.core.names).unwrap_or(NO_ADDR);
        swap(saved, &mut current);
        registers.extend(*variable, current, &mut view.core.names);
    }
}
