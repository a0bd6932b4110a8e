//! Who takes a step.

use aam_monads::{Cell, MonadStep, Register, Request, StateId, Turn};

/// The tag of a cell that says who takes the current step: `m.put(Actor, Turn::sure(thread))`.
///
/// The cell labels an [`Edge`](crate::Edge), and is no part of a state. Paths then show a schedule,
/// and the model checker can be fair. `StateT<Actor, _>` may stand anywhere in a stack.
#[derive(Clone, Copy, Debug)]
pub struct Actor;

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
    fn serve(&mut self, request: &mut Request) {
        if let Request::Turn(turn) = request {
            turn.get_or_insert(self.0);
        }
    }

    fn turn(&self) -> Option<Turn> {
        Some(self.0)
    }
}
