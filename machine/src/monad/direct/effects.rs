//! The effects of a recursive evaluator.

use std::cell::RefCell;
use std::mem::{replace, take};

use aam_domains::Trace;
use aam_monads::{Addr, Closure, End, Heap, Label, Lattice, Limit, Monad, MonadStep};

use super::dead_ends::PathEnd;
use super::shadow::Held;
use super::ways::Way;
use super::{DirectMachine, DirectMonad, DirectTransformer, Parameters};
use crate::Effects;
use crate::direct::{Direct, Eval, Exit, NoValue};
use crate::store::StoreLayer;
use crate::transformer::Event;

impl<M: DirectMachine, T: DirectTransformer<M>> DirectMonad<'_, '_, M, T> {
    /// Reads a cell that the evaluator will not keep.
    #[inline(always)]
    fn inspect<R>(&mut self, site: Label, addr: Addr, look: impl FnOnce(&M::Val) -> R) -> Eval<R> {
        self.count_operation()?;
        self.machine.announce(Event::Use(site, None));
        self.shadow().is_private = true;
        let found = self.machine.read(site, addr, false).map(look);
        self.shadow().is_private = false;
        if found.is_none() {
            self.activation.end = PathEnd::EmptyCell(site);
        }
        found.ok_or(NoValue)
    }

    #[inline(always)]
    fn before_write(&mut self) {
        _ = self.count_operation();
        if !Self::ONE_PATH {
            // What is there after the write is then what a transformer has written in its place.
            self.machine.take_replacement();
        }
    }

    /// Makes a call, and joins its value to `all`.
    #[inline(always)]
    fn call_into(
        &mut self,
        site: Label,
        closure: Closure,
        enter: impl FnOnce(&mut Self) -> Label,
        all: &mut Option<M::Val>,
    ) -> Eval<()> {
        let (mark, at_call) = (self.mark(), self.machine.view().now());
        let saved = self.machine.running.layers.save();
        let entered = self.scoped(|m| {
            if !Self::ONE_PATH {
                let outer = m.entering.replace(Parameters::new());
                let body = m.enter(site, closure, enter);
                let parameters = replace(&mut m.entering, outer).unwrap_or_default();
                return m.summarise(site, (body?, parameters), all);
            }
            let body = m.enter(site, closure, enter)?;
            let value = m.finish_call(mark, body);
            m.announce_outcome(site, body, &value);
            *all = Some(value?);
            Ok(())
        });
        self.unwind(mark);
        let (flow, at_end) = (self.flow(), self.machine.view().now());
        self.machine.running.layers.restore(saved);
        self.set_flow(flow);
        *M::time(self.machine.cells()) = at_end;
        self.machine.resume_time(at_call);
        entered?;
        if let Some(value) = all {
            self.hand_out(value);
        }
        self.step_within_statement(site)
    }

    /// Shows the transformers how a call has ended in a concrete run.
    #[inline]
    fn announce_outcome(&mut self, site: Label, body: Label, value: &Eval<M::Val>) {
        if let Ok(value) = value {
            self.machine.announce(Event::Outcome { site, body, exit: Exit::RETURN, value });
        } else if let Some(Way { exit, value, .. }) = self.exits.iter().next() {
            self.machine.announce(Event::Outcome { site, body, exit: *exit, value });
        }
    }

    /// A step in the middle of the evaluator's work, such as the return from a call.
    #[inline]
    pub(super) fn step_within_statement(&mut self, at: Label) -> Eval<()> {
        self.activation.at = at;
        self.activation.end = PathEnd::Silent;
        self.count_step()?;
        self.machine.before_step(at, &Held::entry(self.language, at));
        self.alive()
    }

    /// Evaluates a branch of a join.
    #[inline(always)]
    fn branch<R>(&mut self, branch: impl FnOnce(&mut Self) -> Eval<R>) -> Eval<R> {
        let result = self.scoped(branch);
        self.machine.announce(Event::Branch(result.is_ok()));
        result
    }

    /// As [`Direct::join`], in an analysis.
    #[inline(always)]
    fn join_branches<X, R: Lattice>(
        &mut self,
        (mut choice, mut next): (X, Option<X>),
        mut choices: impl Iterator<Item = X>,
        branch: impl Fn(&mut Self, X) -> Eval<R>,
    ) -> Eval<R> {
        // One loop serves for a single choice too, so that the code of the branch is there once.
        let is_alone = next.is_none();
        let (mut all, mut end) = (Err(NoValue), PathEnd::Silent);
        loop {
            let saved =
                (!is_alone).then(|| (self.machine.running.layers.save(), self.locals.clone()));
            let result = self.branch(|m| branch(m, choice));
            let Some((layers, locals)) = saved else { return result };
            if let PathEnd::Explained = self.activation.end {
                end.explain();
            }
            self.gather(&mut all, result);
            self.machine.running.layers.restore(layers);
            self.locals = locals;
            self.alive()?;
            let Some(following) = next else { break };
            (choice, next) = (following, choices.next());
        }
        self.activation.end = end;
        self.go_on(all)
    }

    /// Starts a call, and gives the body.
    // An unoptimised build would keep all its locals in the frame of each call that is under way.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn enter(
        &mut self,
        site: Label,
        closure: Closure,
        enter: impl FnOnce(&mut Self) -> Label,
    ) -> Eval<Label> {
        self.save_for(closure);
        self.safe_point(site)?;
        let described = self.described.take();
        self.machine.announce(Event::Call(site));
        self.machine.enter_told(
            site,
            closure,
            described.as_ref().map(|(object, kinds)| (*object, &kinds[..])),
        );
        let body = self.alive().map(|()| enter(self));
        self.machine.announce(Event::Bound);
        let body = body?;
        self.machine.core.status.check_use(body);
        self.alive().map(|()| body)
    }
}

#[diagnostic::do_not_recommend]
impl<M: DirectMachine<Val = V>, T: DirectTransformer<M>, V: Lattice + Eq> Direct<V>
    for DirectMonad<'_, '_, M, T>
{
    #[inline]
    fn lookup(&mut self, variable: Label) -> Eval<&V> {
        self.count_operation()?;
        let found = if self.is_local(variable) {
            let local = self.locals.get(variable).filter(|&value| *value != V::default());
            self.machine.announce(Event::Use(variable, local));
            self.machine.lookup_known(variable, local)
        } else {
            self.machine.announce(Event::Use(variable, None));
            self.machine.lookup(variable)
        };
        if found.is_none() {
            self.activation.end = PathEnd::EmptyVariable(variable);
        }
        found.ok_or(NoValue)
    }

    #[inline]
    fn declare(&mut self, variable: Label) {
        self.before_write();
        self.save(variable);
        self.machine.declare(variable);
        if !Self::ONE_PATH {
            self.bind_local(variable, None);
        }
    }

    #[inline]
    fn bind(&mut self, variable: Label, value: &V) {
        self.before_write();
        self.save(variable);
        self.machine.bind(variable, value);
        if !Self::ONE_PATH {
            self.bind_local(variable, Some(value));
        }
    }

    #[inline]
    fn assign(&mut self, variable: Label, value: &V) {
        self.before_write();
        self.machine.assign(variable, value);
        if !Self::ONE_PATH {
            self.assign_local(variable, value);
        }
    }

    fn refine(&mut self, variable: Label, value: &V) {
        _ = self.count_operation();
        if !Self::ONE_PATH {
            self.machine.refine(variable, value);
            self.refine_local(variable, value);
        }
    }

    #[inline]
    fn close(&mut self, code: Label) -> Closure {
        _ = self.count_operation();
        self.machine.announce(Event::Close(code));
        let closure = self.machine.close(code);
        if self.needs_roots() {
            self.shadow().keep_closure(closure);
        }
        closure
    }

    #[inline]
    fn heap(&mut self, site: Label) -> impl Heap<V> {
        _ = self.count_operation();
        self.machine.announce(Event::Use(site, None));
        self.machine.heap_at(site)
    }

    #[inline]
    fn select(&mut self, site: Label, addr: Addr, part: impl FnOnce(&V) -> V) -> Eval<V> {
        let part = self.inspect(site, addr, part)?;
        self.machine.announce(Event::Select(&part));
        self.hand_out(&part);
        Ok(part)
    }

    #[inline]
    fn project<R: Trace>(
        &mut self,
        site: Label,
        addr: Addr,
        part: impl FnOnce(&V) -> R,
    ) -> Eval<R> {
        let part = self.inspect(site, addr, part)?;
        if self.needs_roots() {
            self.shadow().seen.add(|tracer| part.trace(tracer));
        }
        Ok(part)
    }

    #[inline]
    fn modify(&mut self, site: Label, addr: Addr, change: impl FnOnce(&mut V)) -> Eval<()> {
        let mut value = self.inspect(site, addr, V::clone)?;
        if Self::ONE_PATH {
            self.machine.store().modify(addr, &mut |old| *old = V::default());
        }
        change(&mut value);
        self.machine.write(site, addr, Some(&value), false);
        Ok(())
    }

    #[inline(always)]
    fn with_stack<R>(&mut self, work: impl FnOnce(&mut Self) -> Eval<R>) -> Eval<R> {
        self.with_room(work)
    }

    #[inline]
    fn step(&mut self, at: Label) -> Eval<()> {
        self.machine.announce(Event::Step);
        self.step_within_statement(at)
    }

    #[inline]
    fn join<X, R: Lattice>(
        &mut self,
        choices: impl IntoIterator<Item = X>,
        branch: impl Fn(&mut Self, X) -> Eval<R>,
    ) -> Eval<R> {
        self.count_operation()?;
        let mut choices = choices.into_iter();
        let (first, second) = (choices.next().ok_or(NoValue)?, choices.next());
        if Self::ONE_PATH && second.is_some() {
            self.machine.core.status.halt(Limit::Forked);
            return Err(NoValue);
        }
        self.machine.announce(Event::Fork);
        let result = if Self::ONE_PATH {
            self.branch(|m| branch(m, first))
        } else {
            self.join_branches((first, second), choices, branch)
        };
        self.machine.announce(Event::Join);
        result
    }

    #[inline]
    fn repeat<R>(
        &mut self,
        at: Label,
        first: V,
        round: impl Fn(&mut Self, &V) -> Eval<V>,
    ) -> Eval<R> {
        Err(self.repeat_rounds(at, first, round))
    }

    #[inline]
    fn call(
        &mut self,
        site: Label,
        closure: Closure,
        enter: impl FnOnce(&mut Self) -> Label,
    ) -> Eval<V> {
        let mut value = None;
        self.call_into(site, closure, enter, &mut value).and(value.ok_or(NoValue))
    }

    #[inline]
    fn call_any(
        &mut self,
        site: Label,
        closures: impl IntoIterator<Item = Closure>,
        enter: impl Fn(&mut Self, Closure) -> Label,
    ) -> Eval<V> {
        let all = RefCell::new(None);
        self.join(closures, |m, closure| {
            m.call_into(site, closure, |m| enter(m, closure), &mut all.borrow_mut())
        })?;
        all.into_inner().ok_or(NoValue)
    }

    #[inline]
    fn tail_call<R>(
        &mut self,
        site: Label,
        closure: Closure,
        enter: impl FnOnce(&mut Self) -> Label,
    ) -> Eval<R> {
        if Self::ONE_PATH {
            self.scoped(|m| m.enter(site, closure, enter).map(|body| m.leave_call(body)))?;
        } else {
            let outer = take(&mut self.exits);
            let _: Eval<()> =
                self.call(site, closure, enter).and_then(|value| self.exit(Exit::RETURN, value));
            for Way { exit, value, flow: (flow, _) } in replace(&mut self.exits, outer) {
                self.activation.tail_exits.add(Way { exit, value, flow });
            }
        }
        Err(NoValue)
    }

    #[inline]
    fn describe_call<R: Lattice>(
        &mut self,
        receiver: Option<Addr>,
        arguments: &[V],
        split: impl Fn(&V, &mut dyn FnMut(u32, V)),
        rest: impl Fn(&mut Self, &[V]) -> Eval<R>,
    ) -> Eval<R> {
        let describe = |m: &mut Self, kinds, values: &[V]| {
            m.described = Some((receiver, kinds));
            let result = rest(m, values);
            m.described = None;
            result
        };
        let split = self.machine.split_arguments(arguments, split);
        if split.is_split() {
            self.join(split.cases(), |m, (kinds, values)| describe(m, kinds, &values))
        } else {
            self.scoped(|m| describe(m, Vec::new(), arguments))
        }
    }

    fn stuck<R>(&mut self, at: Label) -> Eval<R> {
        self.scoped(|m| {
            m.machine.core.status.opened(at);
            m.end(End::Stuck);
            Err(NoValue)
        })
    }

    #[inline]
    fn exit<R>(&mut self, exit: Exit, value: V) -> Eval<R> {
        self.alive()?;
        self.machine.announce(Event::Exit(exit, &value));
        self.add_exit(exit, value);
        Err(NoValue)
    }

    #[inline]
    fn catch<R: Lattice>(
        &mut self,
        exit: Exit,
        body: impl FnOnce(&mut Self) -> Eval<R>,
        handler: impl FnOnce(&mut Self, V) -> Eval<R>,
    ) -> Eval<R> {
        // What earlier branches have thrown is not for this handler.
        let outer = (!Self::ONE_PATH).then(|| take(&mut self.exits));
        if !Self::ONE_PATH {
            self.activation.caught.push(Some(exit));
        }
        let result = self.scoped(body);
        if !Self::ONE_PATH {
            self.activation.caught.pop();
        }
        let caught = self.exits.remove(exit);
        if let Some(outer) = outer {
            self.exits.add_all(outer);
        }
        let Some(caught) = caught else { return result };
        let mut all = Err(NoValue);
        self.gather(&mut all, result);
        self.set_path(caught.flow);
        self.machine.announce(Event::Catch(exit));
        self.hand_out(&caught.value);
        let handled = self.alive().and_then(|()| self.scoped(|m| handler(m, caught.value)));
        self.gather(&mut all, handled);
        self.go_on(all)
    }
}
