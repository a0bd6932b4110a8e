//! Variables that follow the path on every stack, as in SSA.
//!
//! A variable that no other call assigns is one concrete cell for as long as the current call lasts. So
//! an analysis keeps its value beside the store, where an assignment replaces it and a guard refines it.
//! Each write still goes to the store too, which is where closures read it.

use std::rc::Rc;

use aam_monads::{IdMap, IdSet, Label, Lattice, Marks, Sparse, StateId, Wake};

use super::{DirectMachine, DirectMonad, DirectTransformer};
use crate::Binding;

/// What one path knows of the variables of the current call.
///
/// Only paths that have been taken are joined, so the default need not be a bottom, and is none: it knows
/// nothing of any variable.
#[derive(Clone, Default)]
pub(super) struct Locals<V> {
    /// The variables that this call has bound. Every path in a variable's scope has it.
    bound: IdMap<V>,
    /// Parameters and free variables. On a path that lacks one, it holds what the store does.
    outer: Option<Rc<Vec<(Label, V)>>>,
}

impl<V: Lattice + Eq> Locals<V> {
    #[inline]
    pub fn get(&self, variable: Label) -> Option<&V> {
        self.bound.get(variable.0).or_else(|| self.outer_value(variable))
    }

    #[inline]
    fn outer_value(&self, variable: Label) -> Option<&V> {
        let (_, value) = self.outer.as_ref()?.iter().find(|(known, _)| *known == variable)?;
        Some(value)
    }

    /// The variable has gone out of scope.
    pub fn forget(&mut self, variable: Label) {
        if self.bound.get(variable.0).is_none_or(|value| *value != V::default()) {
            self.bound.insert(variable.0, V::default());
        }
    }

    fn replace(&mut self, variable: Label, value: V) {
        if self.bound.get(variable.0).is_some() {
            return self.bound.insert(variable.0, value);
        }
        let outer = Rc::make_mut(self.outer.get_or_insert_default());
        outer.retain(|(known, _)| *known != variable);
        outer.push((variable, value));
    }

    /// Keeps the outer variables that both paths know of.
    #[inline]
    fn merge_outer(&mut self, other: &Self, merge: fn(&mut V, &V) -> bool) -> bool {
        let Some(ours) = &mut self.outer else { return false };
        if other.outer.as_ref().is_some_and(|theirs| Rc::ptr_eq(ours, theirs)) {
            return false;
        }
        let mut grew = false;
        Rc::make_mut(ours).retain_mut(|(variable, value)| {
            let theirs = other.outer_value(*variable);
            grew |= theirs.is_none_or(|theirs| merge(value, theirs));
            theirs.is_some()
        });
        grew
    }
}

impl<V: Lattice + Eq> Lattice for Locals<V> {
    const FINITE_HEIGHT: bool = V::FINITE_HEIGHT;

    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        self.bound.join(&other.bound) | self.merge_outer(other, V::join)
    }

    fn widen(&mut self, other: &Self) -> bool {
        self.bound.widen(&other.bound) | self.merge_outer(other, V::widen)
    }
}

/// Which variables are assigned by another call than their own. A run finds that out as it goes, so a
/// language need not say where its procedures begin.
#[derive(Default)]
pub(super) struct Sharing {
    shared: Marks,
    /// By variable, the entries that have kept it on their paths.
    keepers: Sparse<IdSet>,
}

impl<M: DirectMachine, T: DirectTransformer<M>> DirectMonad<'_, '_, M, T> {
    /// Whether the path's own value of the variable is the one to read.
    #[inline(always)]
    pub(super) fn is_local(&self, variable: Label) -> bool {
        !Self::ONE_PATH
            && self.entering.is_none()
            && self.locals.get(variable).is_some()
            && !self.summaries.sharing.shared.contains(variable.0)
    }

    /// A variable has been bound or declared.
    #[inline]
    pub(super) fn bind_local(&mut self, variable: Label, value: Option<&M::Val>) {
        let binding = self.machine.core.names.scopes.binding(variable);
        if let Some(parameters) = &mut self.entering {
            if binding == Some(Binding::Assigned) {
                parameters.push(variable);
            }
        } else if binding != Some(Binding::Global) && self.keep_on_path(variable) {
            let value = self.machine.take_replacement().or_else(|| value.cloned());
            let mut value = value.unwrap_or_default();
            match self.locals.bound.get(variable.0).filter(|&old| *old != M::Val::default()) {
                // It is bound again within its own scope, and may be the older one again after that.
                Some(old) => {
                    value.join(old);
                }
                None if self.activation.nest.is_some() => {
                    self.activation.bound_in_loop.push(variable)
                }
                None => {}
            }
            self.locals.bound.insert(variable.0, value);
        }
    }

    /// A variable has been assigned.
    #[inline]
    pub(super) fn assign_local(&mut self, variable: Label, value: &M::Val) {
        if !self.owns(variable) {
            self.share(variable);
        } else if self.keep_on_path(variable) {
            let value = self.machine.take_replacement().unwrap_or_else(|| value.clone());
            self.locals.replace(variable, value);
        }
    }

    /// A variable has passed a test.
    pub(super) fn refine_local(&mut self, variable: Label, value: &M::Val) {
        let is_constant = self.machine.core.names.scopes.binding(variable) == Some(Binding::Local);
        if self.entering.is_none()
            && (is_constant || self.owns(variable))
            && self.keep_on_path(variable)
        {
            self.locals.replace(variable, value.clone());
        }
    }

    /// Whether the current call has bound the variable.
    #[inline]
    fn owns(&self, variable: Label) -> bool {
        self.entering.is_none()
            && (self.locals.bound.get(variable.0).is_some()
                || self.summaries.current_entry().parameters.contains(&variable))
    }

    /// Says whether the variable may follow the path, and notes that the current entry relies on that.
    #[inline]
    fn keep_on_path(&mut self, variable: Label) -> bool {
        let entry = self.summaries.current.entry();
        let sharing = &mut self.summaries.sharing;
        if sharing.shared.contains(variable.0) {
            return false;
        }
        sharing.keepers.entry(variable.0).insert(entry.0);
        true
    }

    /// From now on, the variable is read from the store.
    pub(super) fn share(&mut self, variable: Label) {
        let (sharing, step) = (&mut self.summaries.sharing, &mut self.summaries.step);
        if sharing.shared.insert(variable.0) {
            let keepers = sharing.keepers.get(variable.0).iter();
            step.woken.extend(keepers.map(|entry| (StateId(entry), Wake::Read)));
            step.shared_grew = true;
        }
    }
}
