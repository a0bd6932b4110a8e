//! The hooks that fill a solution in.

use std::ops::ControlFlow;

use aam_machine::{Context, Event, Machine, Setup, StateView, Transformer, View, Write};
use aam_monads::{Addr, End, Label, Lattice};

use super::Solution;

/// Fills a [`Solution`] in, and leaves the run just as it would be without. It is from
/// [`Solution::observer`].
#[derive(Debug)]
pub struct Observer<'s, V>(&'s mut Solution<V>);

impl<V: Lattice> Solution<V> {
    /// A transformer that fills this solution in, and asks nothing of the run: neither narrowing, nor
    /// to be shown each read and each return. So the run takes the same steps as it would alone.
    ///
    /// The solution then answers every question but [`why`](Solution::why), which needs the reads.
    pub fn observer(&mut self) -> Observer<'_, V> {
        Observer(self)
    }

    fn note_live<M: Machine<Val = V>>(&mut self, m: &mut View<M>, at: Label) {
        let scopes = m.scopes();
        for &variable in scopes.free(at).iter().chain(scopes.globals(at)) {
            if let Some(value) = m.lookup(variable).and_then(|addr| m.peek(addr)) {
                self.at_code.entry((at, variable)).or_default().join(value);
            }
        }
    }
}

impl<M: Machine<Val = V>, V: Lattice> Transformer<M> for Observer<'_, V> {
    type State = ();
    const SEES_READS: bool = false;

    fn restart(&mut self) {
        *self.0 = Solution::default();
    }

    fn before_step(&mut self, m: &mut View<M>, at: Label) {
        self.0.reach(at);
        self.0.note_live(m, at);
    }

    fn end(&mut self, m: &mut View<M>, how: End) {
        if how == End::Stuck {
            self.0.stuck.insert(m.code());
        }
    }

    fn write(&mut self, m: &mut View<M>, write: &mut Write<V>) {
        let Some(value) = write.instead.as_ref().or(write.value) else { return };
        let context = m.origin(write.addr).map(|(_, context)| context).unwrap_or_default();
        self.0.give(write.label, value);
        self.0.by_context.entry((write.label, context)).or_default().join(value);
    }

    fn call(&mut self, m: &mut View<M>, site: Label, procedure: Label, time: Context) -> Context {
        self.0.reach(procedure);
        self.0.calls.insert((site, procedure, m.code()));
        if time != Context::default() {
            self.0.entries.entry(time).or_insert((site, m.now()));
        }
        time
    }

    fn pop(&mut self, _: &mut View<M>, frame: Option<Label>) {
        if let Some(frame) = frame {
            self.0.reach(frame);
        }
    }

    /// A shared store can grow after a state's last step, at the addresses that the step did not read.
    fn review(&mut self, m: &mut StateView<M>, at: Label) -> ControlFlow<()> {
        if !m.store_is_shared() {
            return ControlFlow::Break(());
        }
        self.0.note_live(m, at);
        ControlFlow::Continue(())
    }
}

/// A solution that is lent itself does all that its [`Observer`] does, and follows each value too.
impl<M: Machine<Val = V>, V: Lattice> Transformer<M> for Solution<V> {
    type State = ();

    fn setup(&mut self, setup: &mut Setup) {
        setup.narrow();
        setup.follow_returns();
    }

    fn restart(&mut self) {
        *self = Solution::default();
    }

    fn before_step(&mut self, m: &mut View<M>, at: Label) {
        self.flows.start(at);
        self.tracker.start_step(m.scopes(), at);
        self.observer().before_step(m, at);
    }

    fn end(&mut self, m: &mut View<M>, how: End) {
        self.observer().end(m, how);
    }

    fn read(&mut self, m: &mut View<M>, addr: Addr, instead: &mut Option<V>) {
        let scopes = m.scopes();
        let value = instead.as_ref().or_else(|| m.peek(addr));
        if self.tracker.is_active() {
            self.tracker.read(scopes, addr, value);
        } else if let Some(value) = value {
            self.flows.read(addr, value);
        }
    }

    fn write(&mut self, m: &mut View<M>, write: &mut Write<V>) {
        self.observer().write(m, write);
        let Some(value) = write.instead.as_ref().or(write.value) else { return };
        if self.tracker.is_active() {
            self.tracker.write(m.scopes(), write.addr, write.label, value);
        } else {
            self.flows.write(write.addr, write.label, value);
        }
    }

    fn event(&mut self, m: &mut View<M>, event: Event<V>) {
        self.tracker.event(m.scopes(), event);
    }

    fn call(&mut self, m: &mut View<M>, site: Label, procedure: Label, time: Context) -> Context {
        self.observer().call(m, site, procedure, time)
    }

    fn pop(&mut self, m: &mut View<M>, frame: Option<Label>) {
        self.observer().pop(m, frame);
    }

    fn review(&mut self, m: &mut StateView<M>, at: Label) -> ControlFlow<()> {
        self.observer().review(m, at)
    }
}
