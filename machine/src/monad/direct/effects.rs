//! The effects of a recursive evaluator.

use std::cell::RefCell;
use std::mem::{replace, take};

use aam_monads::{Addr, Closure, End, Heap, Label, Lattice, Limit, Monad, MonadStep};

use super::shadow::Held;
use super::{DirectMachine, DirectMonad, DirectTransformer, Flow};
use crate::Effects;
use crate::direct::{Direct, Eval, Exit, NoValue};
use crate::store::StoreLayer;

impl<'p, M: DirectMachine, T: DirectTransformer<M>> DirectMonad<'p, M, T> {
    /// Reads a cell that the evaluator will not keep.
    #[inline(always)]
    fn inspect<R>(&mut self, site: Label, addr: Addr, look: impl FnOnce(&M::Val) -> R) -> Eval<R> {
        self.shadow().is_private = true;
        let found = self.machine.read(site, addr, false).map(look);
        self.shadow().is_private = false;
        found.ok_or(NoValue)
    }

    /// Takes the result and the cells of a branch that has just ended into those of its siblings.
    #[inline]
    fn gather<R: Lattice>(&mut self, all: &mut Eval<(R, Flow<'p, M, T>)>, result: Eval<R>) {
        match (&mut *all, result) {
            (_, Err(NoValue)) => {}
            (Err(NoValue), Ok(result)) => *all = Ok((result, self.flow())),
            (Ok((results, flow)), Ok(result)) => {
                results.join(&result);
                flow.join(&self.flow());
            }
        }
    }

    /// Goes on from branches that have been gathered.
    #[inline]
    fn go_on<R>(&mut self, all: Eval<(R, Flow<'p, M, T>)>) -> Eval<R> {
        let (result, flow) = all?;
        self.set_flow(flow);
        self.alive().map(|()| result)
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
            let body = m.enter(site, closure, enter)?;
            if !Self::ONE_PATH {
                return m.summarise(site, body, all);
            }
            *all = Some(m.finish_call(mark, body)?);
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
        crate::Direct::step(self, site)
    }

    /// Starts a call, and gives the body.
    #[inline(always)]
    fn enter(
        &mut self,
        site: Label,
        closure: Closure,
        enter: impl FnOnce(&mut Self) -> Label,
    ) -> Eval<Label> {
        self.save_for(closure);
        self.safe_point(site)?;
        let described = self.described.take();
        self.machine.enter_told(
            site,
            closure,
            described.as_ref().map(|(object, kinds)| (*object, &kinds[..])),
        );
        self.alive()?;
        let body = enter(self);
        self.machine.core.status.check_use(body);
        self.alive().map(|()| body)
    }
}

#[diagnostic::do_not_recommend]
impl<M: DirectMachine<Val = V>, T: DirectTransformer<M>, V: Lattice + Eq> Direct<V>
    for DirectMonad<'_, M, T>
{
    #[inline]
    fn lookup(&mut self, variable: Label) -> Eval<&V> {
        self.machine.lookup(variable).ok_or(NoValue)
    }

    #[inline]
    fn declare(&mut self, variable: Label) {
        self.save(variable);
        self.machine.declare(variable);
    }

    #[inline]
    fn bind(&mut self, variable: Label, value: &V) {
        self.save(variable);
        self.machine.bind(variable, value);
    }

    #[inline]
    fn assign(&mut self, variable: Label, value: &V) {
        self.machine.assign(variable, value);
    }

    fn refine(&mut self, variable: Label, value: &V) {
        self.machine.refine(variable, value);
    }

    #[inline]
    fn close(&mut self, code: Label) -> Closure {
        let closure = self.machine.close(code);
        if self.needs_roots() {
            self.shadow().keep_closure(closure);
        }
        closure
    }

    #[inline]
    fn heap(&mut self, site: Label) -> impl Heap<V> {
        self.machine.heap_at(site)
    }

    #[inline]
    fn select(&mut self, site: Label, addr: Addr, part: impl FnOnce(&V) -> V) -> Eval<V> {
        let part = self.inspect(site, addr, part)?;
        self.hand_out(&part);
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

    #[inline]
    fn step(&mut self, at: Label) -> Eval<()> {
        if let Err(limit) = self.budget.spend(self.summaries.len().max(1)) {
            self.machine.core.status.halt(limit);
        }
        if self.is_stopped() {
            return Err(NoValue);
        }
        self.machine.before_step(at, &Held::entry(self.language, at));
        self.alive()
    }

    #[inline]
    fn join<X, R: Lattice>(
        &mut self,
        choices: impl IntoIterator<Item = X>,
        branch: impl Fn(&mut Self, X) -> Eval<R>,
    ) -> Eval<R> {
        let mut choices = choices.into_iter();
        let (first, second) = (choices.next().ok_or(NoValue)?, choices.next());
        if Self::ONE_PATH {
            if second.is_some() {
                self.machine.core.status.halt(Limit::Forked);
                return Err(NoValue);
            }
            return self.scoped(|m| branch(m, first));
        }
        // One loop serves for a single choice too, so that the code of the branch is there once.
        let (mut choice, mut next, mut all) = (first, second, Err(NoValue));
        let is_alone = next.is_none();
        loop {
            let saved = (!is_alone).then(|| self.machine.running.layers.save());
            let result = self.scoped(|m| branch(m, choice));
            let Some(saved) = saved else { return result };
            self.gather(&mut all, result);
            self.machine.running.layers.restore(saved);
            self.alive()?;
            match next {
                Some(following) => (choice, next) = (following, choices.next()),
                None => return self.go_on(all),
            }
        }
    }

    #[inline]
    fn repeat<R>(
        &mut self,
        at: Label,
        mut carried: V,
        round: impl Fn(&mut Self, &V) -> Eval<V>,
    ) -> Eval<R> {
        let (mark, mut head) = (self.mark(), self.flow());
        let (mut value_growths, mut flow_growths) = (0, 0);
        loop {
            let writes = self.shadow().writes.count;
            let next = self.step(at).and_then(|()| self.scoped(|m| round(m, &carried)));
            self.unwind(mark);
            let next = next?;
            self.hand_out(&next);
            // In an analysis a collection is slow, so it is skipped after a round that has only read.
            if !self.machine.store().is_copied() || self.shadow().writes.count != writes {
                self.safe_point(at)?;
            }
            if Self::ONE_PATH {
                carried = next;
                continue;
            }
            let value_grew = self.widening.grow(&mut value_growths, &mut carried, &next);
            let flow_grew = self.widening.grow(&mut flow_growths, &mut head, &self.flow());
            if !value_grew && !flow_grew {
                return Err(NoValue);
            }
            self.set_flow(head.clone());
            self.hand_out(&carried);
        }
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
            self.summaries.tail_exits.add_all(replace(&mut self.exits, outer));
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
        self.exits.add(self.way(exit, value));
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
        let result = self.scoped(body);
        let caught = self.exits.remove(exit);
        if let Some(outer) = outer {
            self.exits.add_all(outer);
        }
        let Some(caught) = caught else { return result };
        let mut all = Err(NoValue);
        self.gather(&mut all, result);
        self.set_flow(caught.flow);
        self.hand_out(&caught.value);
        let handled = self.alive().and_then(|()| self.scoped(|m| handler(m, caught.value)));
        self.gather(&mut all, handled);
        self.go_on(all)
    }
}
