//! `finally`, `goto` and coroutines.

use std::mem::{replace, take};

use aam_monads::{Addr, Closure, Label, Lattice};

use super::{DirectMachine, DirectMonad, DirectTransformer};
use crate::DirectControl;
use crate::direct::{Eval, Exit, NoValue};
use crate::transformer::Event;

#[diagnostic::do_not_recommend]
impl<M, T, V> DirectControl<V> for DirectMonad<'_, '_, M, T>
where
    M: DirectMachine<Val = V>,
    T: DirectTransformer<M>,
    V: Lattice + Eq,
{
    fn finally<R: Lattice>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Eval<R>,
        cleanup: impl Fn(&mut Self, Option<(Exit, &V)>) -> Eval<()>,
    ) -> Eval<R> {
        let outer_exits = take(&mut self.exits);
        self.activation.caught.push(None);
        let result = self.scoped(body);
        self.activation.caught.pop();
        let ways = replace(&mut self.exits, outer_exits);

        let mut all = Err(NoValue);
        let result = result.and_then(|result| self.scoped(|m| cleanup(m, None)).map(|()| result));
        self.gather(&mut all, result);
        for way in ways {
            self.set_path(way.flow);
            self.hand_out(&way.value);
            self.alive()?;
            if self.scoped(|m| cleanup(m, Some((way.exit, &way.value)))).is_ok() {
                self.add_exit(way.exit, way.value);
            }
        }
        self.go_on(all)
    }

    fn labelled(
        &mut self,
        at: Label,
        labels: &[Exit],
        segment: impl Fn(&mut Self, usize) -> Eval<()>,
    ) -> Eval<()> {
        let segment = |m: &mut Self, index| segment(m, index).map(|()| V::default());
        if Self::ONE_PATH {
            self.run_segments(at, labels, &segment)
        } else {
            self.solve_segments(at, labels, &segment)
        }
    }

    fn resume(
        &mut self,
        site: Label,
        coroutine: Addr,
        value: V,
        start: Closure,
        enter: impl FnOnce(&mut Self, &V) -> Label,
    ) -> Eval<V> {
        let result = if Self::ONE_PATH {
            self.switch_to(site, coroutine, value, start, enter)
        } else {
            self.resume_abstractly(site, coroutine, value, start, enter)
        };
        self.machine.announce(Event::Switched(site));
        result
    }

    fn suspend(&mut self, site: Label, value: V) -> Eval<V> {
        let result = if Self::ONE_PATH {
            self.switch_back(site, value)
        } else {
            self.suspend_abstractly(site, value)
        };
        self.machine.announce(Event::Switched(site));
        result
    }

    #[inline]
    fn is_stack_full(&self) -> bool {
        self.is_on_last_segment()
    }
}
