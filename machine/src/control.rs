//! Continuation marks and delimited control.

use std::hash::Hash;
use std::ops::ControlFlow;

use aam_monads::Label;

use crate::Effects;

/// The effects of a language that keeps data on its stack, or takes the stack apart. Every machine
/// with [`Effects`] has them.
///
/// A [`reset`](ControlEffects::reset) sets the stack aside on the *meta-continuation*, and starts an
/// empty one. A return from the empty stack goes on to the one that was set aside.
/// [`capture`](Effects::capture) and [`reinstate`](Effects::reinstate) reach as far as the nearest
/// reset, so a step composes a captured continuation with its own by a reset and then a reinstate.
///
/// ```
/// # use std::ops::ControlFlow::{Break, Continue};
/// # use aam_analyses::prelude::*;
/// /// The value of the nearest mark under a key, for each stack that there can be.
/// fn nearest<V: Clone + PartialEq>(m: &mut impl ControlEffects<V>, key: Label) -> Vec<Option<V>> {
///     m.walk((), |(), met| match met {
///         OnStack::Mark(found, value) if found == key => [Break(Some(value.clone()))],
///         OnStack::Bottom => [Break(None)],
///         _ => [Continue(())],
///     })
/// }
/// ```
pub trait ControlEffects<V>: Effects<V> {
    /// Gives the top frame a mark: `value` under `key`, in place of any that it has under that key.
    /// Any label can be a key, and the value is allocated at `site`.
    ///
    /// This is no push. The mark goes when the frame is returned to, and a call after it is still a
    /// tail call, so a loop that sets a mark on each turn runs in constant space.
    fn mark(&mut self, site: Label, key: Label, value: &V);

    /// As [`inspect`](Effects::inspect), with the marks. Each frame comes after its marks, of which
    /// the latest is first. `visit` gives every way to go on, since a mark's value may stand for many.
    fn walk<T: Clone + Eq + Hash, R: PartialEq, I: IntoIterator<Item = ControlFlow<R, T>>>(
        &mut self,
        start: T,
        visit: impl FnMut(T, OnStack<V>) -> I,
    ) -> Vec<R>;

    /// Sets the stack aside, and starts an empty one. An analysis keeps it in a table of
    /// meta-continuations: by `site` and the time, or with summaries by the whole state at `site`.
    fn reset(&mut self, site: Label);

    /// [Captures](Effects::capture) the stack in a variable, and empties it, as far as the nearest
    /// reset. The whole program counts as being in one.
    fn shift(&mut self, variable: Label);
}

/// What a [walk](ControlEffects::walk) down the stack meets.
#[derive(Debug)]
#[non_exhaustive]
pub enum OnStack<'v, V> {
    /// A mark's key and value.
    Mark(Label, &'v V),
    /// A frame with this code.
    Frame(Label),
    /// The end of the stack, beyond all resets.
    Bottom,
}
