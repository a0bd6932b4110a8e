//! Loops, and blocks with labels.
//!
//! An inner loop starts from the invariant that it had in the last round of the loop around it. So it
//! mostly needs one round, and nesting does not multiply the rounds.

use std::mem::{replace, take};

use aam_monads::{Label, Lattice};
use rustc_hash::FxHashMap;

use super::{DirectMachine, DirectMonad, DirectTransformer, Path};
use crate::direct::{Direct, Eval, Exit, NoValue};
use crate::transformer::Event;

/// What has come to the head of a loop, or to a label.
struct Head<V, P> {
    carried: V,
    path: P,
    value_growths: u16,
    path_growths: u16,
}

/// What a loop has found, and the loops inside it. A plain loop has one head.
struct Invariant<V, P> {
    heads: Vec<Option<Head<V, P>>>,
    inner: Nest<V, P>,
}

/// The loops that a round has met.
pub(super) struct Nest<V, P> {
    /// By code, and by how many loops at that code came before it in the round.
    invariants: FxHashMap<(Label, u32), Invariant<V, P>>,
    met: FxHashMap<Label, u32>,
}

impl<V, P> Default for Nest<V, P> {
    fn default() -> Self {
        Nest { invariants: FxHashMap::default(), met: FxHashMap::default() }
    }
}

/// A loop that is being evaluated.
struct Open<V, P> {
    key: (Label, u32),
    heads: Vec<Option<Head<V, P>>>,
    around: Option<Nest<V, P>>,
    /// How many variables the loops around it had bound.
    bound: usize,
}

impl<'p, M: DirectMachine, T: DirectTransformer<M>> DirectMonad<'_, 'p, M, T> {
    fn open_loop(&mut self, at: Label, heads: usize) -> Open<M::Val, Path<'p, M, T>> {
        let (mut key, mut known) = ((at, 0), None);
        if let Some(around) = &mut self.activation.nest {
            let met = around.met.entry(at).or_default();
            key.1 = replace(met, *met + 1);
            known = around.invariants.remove(&key);
        }
        let (mut known_heads, inner) =
            known.map(|known| (known.heads, known.inner)).unwrap_or_default();
        known_heads.resize_with(heads, || None);
        let bound = self.activation.bound_in_loop.len();
        Open { key, heads: known_heads, bound, around: self.activation.nest.replace(inner) }
    }

    fn start_round(&mut self) {
        if let Some(nest) = &mut self.activation.nest {
            nest.met.clear();
        }
    }

    fn close_loop(&mut self, Open { key, heads, around, .. }: Open<M::Val, Path<'p, M, T>>) {
        let inner = replace(&mut self.activation.nest, around).unwrap_or_default();
        if let Some(around) = &mut self.activation.nest {
            around.invariants.insert(key, Invariant { heads, inner });
        } else {
            self.activation.bound_in_loop.clear();
        }
    }

    /// Brings the current path to a head, and says whether that has grown. Only a path that closes a
    /// cycle may widen.
    fn come_to(
        &mut self,
        open: &mut Open<M::Val, Path<'p, M, T>>,
        index: usize,
        carried: M::Val,
        closes_cycle: bool,
    ) -> bool {
        // What a round has bound is out of scope here, and is no reason for another round.
        let head = &mut open.heads[index];
        for &variable in &self.activation.bound_in_loop[open.bound..] {
            self.locals.forget(variable);
            if let Some(Head { path: (_, locals), .. }) = head {
                locals.forget(variable);
            }
        }
        let path = self.path();
        let Some(head) = head else {
            *head = Some(Head { carried, path, value_growths: 0, path_growths: 0 });
            return true;
        };
        if !closes_cycle {
            return head.carried.join(&carried) | head.path.join(&path);
        }
        let value_grew = self.widening.grow(&mut head.value_growths, &mut head.carried, &carried);
        self.widening.grow(&mut head.path_growths, &mut head.path, &path) | value_grew
    }

    /// Evaluates a round or a segment, and lets go of all that it has been handed but its result.
    #[inline(always)]
    fn round(&mut self, at: Label, round: impl FnOnce(&mut Self) -> Eval<M::Val>) -> Eval<M::Val> {
        let (mark, writes) = (self.mark(), self.shadow().writes.count);
        let next = self.step(at).and_then(|()| self.scoped(round));
        self.unwind(mark);
        let next = next?;
        self.hand_out(&next);
        // In an analysis a collection is slow, so it is skipped after a round that has only read.
        if !self.has_own_store() || self.shadow().writes.count != writes {
            self.safe_point(at)?;
        }
        self.unwind(mark);
        Ok(next)
    }

    /// As [`Direct::repeat`].
    #[inline]
    pub(super) fn repeat_rounds(
        &mut self,
        at: Label,
        mut carried: M::Val,
        round: impl Fn(&mut Self, &M::Val) -> Eval<M::Val>,
    ) -> NoValue {
        let mark = self.mark();
        let mut open = (!Self::ONE_PATH).then(|| self.open_loop(at, 1));
        let mut is_first = true;
        loop {
            if let Some(open) = &mut open {
                if !self.come_to(open, 0, carried, !is_first) && !is_first {
                    self.activation.end.explain();
                    break;
                }
                let head = open.heads[0].as_ref().expect("a path has just come to it");
                carried = head.carried.clone();
                self.set_path(head.path.clone());
                self.start_round();
                is_first = false;
            }
            self.unwind(mark);
            self.hand_out(&carried);
            let Ok(next) = self.round(at, |m| round(m, &carried)) else { break };
            carried = next;
        }
        if let Some(open) = open {
            self.close_loop(open);
        }
        NoValue
    }

    /// As [`DirectControl::labelled`](crate::DirectControl::labelled), in a concrete run.
    pub(super) fn run_segments(
        &mut self,
        at: Label,
        labels: &[Exit],
        segment: &dyn Fn(&mut Self, usize) -> Eval<M::Val>,
    ) -> Eval<()> {
        let mut index = 0;
        while index <= labels.len() {
            if self.round(at, |m| segment(m, index)).is_ok() {
                index += 1;
                continue;
            }
            let taken = labels.iter().position(|&label| self.exits.remove(label).is_some());
            let taken = taken.ok_or(NoValue)?;
            self.machine.announce(Event::Catch(labels[taken]));
            index = taken + 1;
            self.safe_point(at)?;
        }
        Ok(())
    }

    /// The same, in an analysis. Head `i` is at the start of segment `i`, and one more is at the end.
    pub(super) fn solve_segments(
        &mut self,
        at: Label,
        labels: &[Exit],
        segment: &dyn Fn(&mut Self, usize) -> Eval<M::Val>,
    ) -> Eval<()> {
        let (outer_exits, caught) = (take(&mut self.exits), self.activation.caught.len());
        self.activation.caught.extend(labels.iter().copied().map(Some));
        let end = labels.len() + 1;
        let mut open = self.open_loop(at, end + 1);
        self.come_to(&mut open, 0, M::Val::default(), false);
        // Each segment that has been reached is evaluated at least once, for the exits that it takes.
        let mut is_due: Vec<bool> = open.heads[..end].iter().map(Option::is_some).collect();
        let mut next = Some(0);
        while let Some(index) = next {
            is_due[index] = false;
            let head = open.heads[index].as_ref().expect("only a segment that is reached is due");
            self.set_path(head.path.clone());
            if self.round(at, |m| segment(m, index)).is_ok() {
                let grew = self.come_to(&mut open, index + 1, M::Val::default(), false);
                if grew && index + 1 < end {
                    is_due[index + 1] = true;
                }
            }
            for (target, &label) in (1..).zip(labels) {
                if let Some(way) = self.exits.remove(label) {
                    self.machine.announce(Event::Catch(label));
                    self.set_path(way.flow);
                    is_due[target] |=
                        self.come_to(&mut open, target, M::Val::default(), target <= index);
                }
            }
            next = (index + 1..end).find(|&later| is_due[later]).or_else(|| {
                self.start_round();
                (0..=index).find(|&earlier| is_due[earlier])
            });
        }
        let last = open.heads[end].as_ref().map(|head| head.path.clone());
        self.close_loop(open);
        self.activation.caught.truncate(caught);
        self.exits.add_all(outer_exits);
        self.activation.end.explain();
        self.go_on(last.map(|path| ((), path)).ok_or(NoValue))
    }
}
