//! What a [`Choice`] means for each way of writing a semantics.

use aam_machine::{Labels, Optional, Terms};

use crate::{Choice, Count, Gc, PerPath, PerPoint, Summary};

/// A way of writing a semantics. Only the library implements it.
pub trait Style {
    /// The stack for [`StoreChoice::Path`](crate::StoreChoice::Path).
    type PathStack;
    /// Why there is none. Then `PathStack` is one that is compiled in any case.
    const NO_PATH_STACK: Option<&'static str> = None;
    /// The transformers that a choice can switch on. With these, one copy of a machine's code serves
    /// for every combination of them.
    type Switches;

    fn switches(choice: Choice) -> Self::Switches;
}

/// The style of a recursive evaluator.
#[derive(Debug)]
pub enum Recursive {}

type StoreSwitches = (Optional<Gc>, Optional<Count>);

fn optional<T: Default>(is_on: bool) -> Optional<T> {
    Optional { transformer: T::default(), is_on }
}

impl Style for Labels {
    type PathStack = PerPath;
    type Switches = (Optional<Gc>, (Optional<Count>, Optional<Summary>));

    fn switches(choice: Choice) -> Self::Switches {
        (optional(choice.gc), (optional(choice.count), optional(choice.summarize)))
    }
}

/// The machine keeps its own stack, so there is nothing to summarize.
impl<K> Style for Terms<K> {
    type PathStack = PerPath;
    type Switches = StoreSwitches;

    fn switches(choice: Choice) -> StoreSwitches {
        (optional(choice.gc), optional(choice.count))
    }
}

/// Calls and returns always match, so there is nothing to summarize.
impl Style for Recursive {
    type PathStack = PerPoint;
    const NO_PATH_STACK: Option<&'static str> =
        Some("direct style joins its branches, and cannot keep a store for each path");
    type Switches = StoreSwitches;

    fn switches(choice: Choice) -> StoreSwitches {
        (optional(choice.gc), optional(choice.count))
    }
}
