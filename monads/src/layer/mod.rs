//! What each layer of a running stack does when the machine forks, steps and arrives.

mod flowing;
mod groups;
mod keyed;
mod owned;
mod readers;
mod round;
mod shared;
mod turn;
mod watches;

use std::hash::Hash;
use std::marker::PhantomData;

pub use flowing::Flowing;
use frunk::indices::{Here, There};
use frunk::{HCons, HNil};
pub use keyed::Keyed;
pub use owned::Owned;
pub use shared::{Shared, Table};
pub use turn::Turn;

use crate::Widening;

/// A state's number, in the order of discovery.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub u32);

impl StateId {
    /// The number as an index into a table.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One layer's share in the state space. A solver knows nothing else of a stack.
///
/// A layer needs just the first four methods. One that joins adds [`arrive`](MonadStep::arrive) or
/// [`settle`](MonadStep::settle), and the rest only gain speed or precision.
pub trait MonadStep: Default {
    /// What the layer adds to a state. Two states are one if all their keys are equal.
    type Key: Clone + Eq + Hash;
    /// What a branch changes, and its siblings must not see.
    type Saved;
    /// Whether one path can change what another sees. If so, the successors of a state are known
    /// only at the fixed point.
    const JOINS: bool = false;
    /// Whether a state can see what was written by a step that does not lead to it.
    const IS_SHARED: bool = Self::JOINS;

    /// The layer as this branch has it.
    fn save(&self) -> Self::Saved;

    /// Goes back to a branch.
    fn restore(&mut self, saved: Self::Saved);

    /// The layer's part of the state that this branch has reached.
    fn key(&self) -> Self::Key;

    /// Gets ready to step a state.
    fn load(&mut self, state: StateId, key: &Self::Key);

    /// This branch has reached `state`. Says whether the state must be stepped again.
    #[inline]
    fn arrive(&mut self, _state: StateId) -> bool {
        false
    }

    /// A step has ended. Wakes the states that read what it changed, and says whether it changed
    /// anything that all states share.
    #[inline]
    fn settle(&mut self, _wake: &mut impl FnMut(StateId)) -> bool {
        false
    }

    /// A step has ended. Wakes the states that need only [the delta](Table::read_delta) of what it
    /// changed.
    #[inline]
    fn notify(&mut self, _wake: &mut impl FnMut(StateId)) {}

    /// The state that has just been loaded was woken by [`notify`](MonadStep::notify) alone, so its
    /// step may leave out the branches that it has taken before.
    #[inline]
    fn expect_delta(&mut self) {
        #[expect(deprecated, reason = "a layer may implement the older name alone")]
        self.expect_news();
    }

    /// A fixed point has been reached. If the layer has widened and may do better, it gets ready for
    /// the run to start over from its first states, and says so.
    fn narrow(&mut self) -> bool {
        false
    }

    /// Serves a request that concerns only some layers. To ignore one is always sound.
    #[inline(always)]
    #[expect(deprecated, reason = "a layer may implement the older methods alone")]
    fn serve(&mut self, request: &mut Request) {
        match request {
            Request::Widening(_) => {}
            Request::StartRound => self.start_round(),
            Request::EndRound => self.end_round(),
            Request::Turn(turn) => *turn = turn.or_else(|| self.turn()),
        }
    }

    #[doc(hidden)]
    #[deprecated = "renamed to `expect_delta`"]
    #[inline]
    fn expect_news(&mut self) {}

    #[doc(hidden)]
    #[deprecated = "serve `Request::StartRound`"]
    fn start_round(&mut self) {}

    #[doc(hidden)]
    #[deprecated = "serve `Request::EndRound`"]
    fn end_round(&mut self) {}

    #[doc(hidden)]
    #[deprecated = "serve `Request::Turn`"]
    #[inline]
    fn turn(&self) -> Option<Turn> {
        None
    }
}

/// What a run may ask of its layers, through [`MonadStep::serve`]. A layer that wraps another
/// passes each request on.
#[derive(Debug)]
#[non_exhaustive]
pub enum Request {
    /// Widen by this policy. It comes once, before the first step.
    Widening(Widening),
    /// As [`System::start_round`](crate::System::start_round).
    StartRound,
    /// As [`System::end_round`](crate::System::end_round).
    EndRound,
    /// Say who has taken this branch, unless a layer above has.
    Turn(Option<Turn>),
}

/// The deprecated methods of [`MonadStep`], for a layer that serves them under their present names.
/// A layer that wraps it may still call them.
macro_rules! deprecated_hooks {
    () => {
        fn expect_news(&mut self) {
            self.expect_delta();
        }

        fn start_round(&mut self) {
            self.serve(&mut crate::Request::StartRound);
        }

        fn end_round(&mut self) {
            self.serve(&mut crate::Request::EndRound);
        }
    };
}
use deprecated_hooks;

/// A layer that holds one value.
pub trait Register {
    /// The value's type.
    type Value;

    /// The value.
    fn get(&mut self) -> &Self::Value;

    /// Replaces the value; or, if all branches share it, joins.
    fn put(&mut self, value: Self::Value);
}

/// A layer, under the tag by which a semantics finds it.
#[derive(Debug)]
pub struct Tagged<T, L>(pub L, PhantomData<T>);

impl<T, L> Tagged<T, L> {
    /// The layer, tagged.
    pub fn new(layer: L) -> Self {
        Tagged(layer, PhantomData)
    }
}

impl<T, L: Default> Default for Tagged<T, L> {
    fn default() -> Self {
        Tagged::new(L::default())
    }
}

/// A list of layers that has one tagged `T`. The compiler infers the index `I`.
#[diagnostic::on_unimplemented(
    message = "this stack has no `{T}` cell",
    label = "the semantics needs the `{T}` effect",
    note = "add a layer for it: `StateT<{T}, ...>` above `NondetT` for one per path, or under it for one that all paths share"
)]
pub trait Holds<T, I> {
    /// The layer with that tag.
    type Layer;

    /// The layer.
    fn layer(&self) -> &Self::Layer;

    /// The layer, to change.
    fn layer_mut(&mut self) -> &mut Self::Layer;
}

impl<T, L, Rest> Holds<T, Here> for HCons<Tagged<T, L>, Rest> {
    type Layer = L;

    #[inline]
    fn layer(&self) -> &L {
        &self.head.0
    }

    #[inline]
    fn layer_mut(&mut self) -> &mut L {
        &mut self.head.0
    }
}

#[diagnostic::do_not_recommend]
impl<T, I, Head, Rest: Holds<T, I>> Holds<T, There<I>> for HCons<Head, Rest> {
    type Layer = Rest::Layer;

    #[inline]
    fn layer(&self) -> &Rest::Layer {
        self.tail.layer()
    }

    #[inline]
    fn layer_mut(&mut self) -> &mut Rest::Layer {
        self.tail.layer_mut()
    }
}

/// The layer that holds nothing.
impl MonadStep for () {
    type Key = ();
    type Saved = ();

    fn save(&self) {}
    fn restore(&mut self, (): ()) {}
    fn key(&self) {}
    fn load(&mut self, _: StateId, (): &()) {}
}

impl MonadStep for HNil {
    type Key = ();
    type Saved = ();

    fn save(&self) {}
    fn restore(&mut self, (): ()) {}
    fn key(&self) {}
    fn load(&mut self, _: StateId, (): &()) {}
}

impl<T, L: MonadStep, Rest> MonadStep for HCons<Tagged<T, L>, Rest>
where
    Rest: MonadStep + frunk::hlist::HList,
{
    type Key = (L::Key, Rest::Key);
    type Saved = (L::Saved, Rest::Saved);
    const JOINS: bool = L::JOINS || Rest::JOINS;
    const IS_SHARED: bool = L::IS_SHARED || Rest::IS_SHARED;

    #[inline]
    fn save(&self) -> Self::Saved {
        (self.head.0.save(), self.tail.save())
    }

    #[inline]
    fn restore(&mut self, (head, tail): Self::Saved) {
        self.head.0.restore(head);
        self.tail.restore(tail);
    }

    #[inline]
    fn key(&self) -> Self::Key {
        (self.head.0.key(), self.tail.key())
    }

    #[inline]
    fn load(&mut self, state: StateId, (head, tail): &Self::Key) {
        self.head.0.load(state, head);
        self.tail.load(state, tail);
    }

    #[inline]
    fn arrive(&mut self, state: StateId) -> bool {
        self.head.0.arrive(state) | self.tail.arrive(state)
    }

    #[inline]
    fn settle(&mut self, wake: &mut impl FnMut(StateId)) -> bool {
        self.head.0.settle(wake) | self.tail.settle(wake)
    }

    #[inline]
    fn notify(&mut self, wake: &mut impl FnMut(StateId)) {
        self.head.0.notify(wake);
        self.tail.notify(wake);
    }

    #[inline]
    fn expect_delta(&mut self) {
        self.head.0.expect_delta();
        self.tail.expect_delta();
    }

    fn narrow(&mut self) -> bool {
        self.head.0.narrow() | self.tail.narrow()
    }

    #[inline(always)]
    fn serve(&mut self, request: &mut Request) {
        self.head.0.serve(request);
        self.tail.serve(request);
    }

    deprecated_hooks!();

    #[expect(deprecated, reason = "it forwards a deprecated method")]
    fn turn(&self) -> Option<Turn> {
        self.head.0.turn().or_else(|| self.tail.turn())
    }
}

/// The `Register` of a layer that keeps its value in a field.
macro_rules! register {
    ($layer:ident, $field:tt) => {
        impl<V> crate::Register for $layer<V> {
            type Value = V;

            #[inline]
            fn get(&mut self) -> &V {
                &self.$field
            }

            #[inline]
            fn put(&mut self, value: V) {
                self.$field = value;
            }
        }

        impl<V> std::ops::Deref for $layer<V> {
            type Target = V;

            #[inline]
            fn deref(&self) -> &V {
                &self.$field
            }
        }

        impl<V> std::ops::DerefMut for $layer<V> {
            #[inline]
            fn deref_mut(&mut self) -> &mut V {
                &mut self.$field
            }
        }
    };
}
use register;
