//! Who takes a step.

use crate::{Cell, MonadStep, Register, StateId};

/// The tag of a cell that says who takes the current step: `m.put(Actor, Turn::sure(thread))`.
///
/// The cell labels an [`Edge`](crate::Edge), and is no part of a state. Paths then show a schedule,
/// and the model checker can be fair. `StateT<Actor, _>` may stand anywhere in a stack.
#[derive(Clone, Copy, Debug)]
pub struct Actor;

/// An actor's step. The default is a step that is nobody's, and a step on a stack with `NondetT` starts with that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Turn {
    actor: Option<u16>,
    sure: bool,
}

impl Turn {
    /// A step of an actor that can move in every state that the current one stands for. On a
    /// concrete machine, that is any step.
    pub fn sure(actor: u16) -> Self {
        Turn { actor: Some(actor), sure: true }
    }

    /// A step of an actor that may in truth be blocked. Fairness does not insist on it.
    pub fn unsure(actor: u16) -> Self {
        Turn { actor: Some(actor), sure: false }
    }

    /// Whose step it is.
    pub fn actor(self) -> Option<u16> {
        self.actor
    }

    pub(super) fn is_sure(self) -> bool {
        self.sure
    }
}

#[derive(Debug, Default)]
pub struct Turning(Turn);

impl<L, P> Cell<L, P> for Actor {
    type Layer = Turning;
}

impl Register for Turning {
    type Value = Turn;

    #[inline]
    fn get(&mut self) -> &Turn {
        &self.0
    }

    #[inline]
    fn put(&mut self, turn: Turn) {
        self.0 = turn;
    }
}

impl MonadStep for Turning {
    type Key = ();
    type Saved = Turn;

    #[inline]
    fn save(&self) -> Turn {
        self.0
    }

    #[inline]
    fn restore(&mut self, turn: Turn) {
        self.0 = turn;
    }

    fn key(&self) {}

    #[inline]
    fn load(&mut self, _: StateId, (): &()) {
        self.0 = Turn::default();
    }

    #[inline]
    fn turn(&self) -> Option<Turn> {
        Some(self.0)
    }
}
