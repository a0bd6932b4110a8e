//! The transformers that work on a whole machine, and so stand outside its cells.

mod calls;
mod count;
mod gc;
mod summary;

use std::marker::PhantomData;

use aam_monads::{FlowT, Id, NondetT, Point, StateT};
pub use calls::{Calls, InStore};
pub use count::CountT;
pub use gc::{Collector, GcT};
pub use summary::SummaryT;

use crate::machine::Cells;

/// Which of the transformers a machine has.
#[derive(Clone, Copy, Debug, Default)]
pub struct Switches {
    pub gc: bool,
    pub count: bool,
    pub summarize: bool,
}

/// A stack of cells, under any of [`GcT`], [`CountT`] and [`SummaryT`], in any order.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a stack of transformers",
    note = "start from a named one, such as `Widened`, `PerPoint`, `PerPath` or `Concrete`"
)]
pub trait MachineStack {
    /// The stack of cells.
    type Cells;

    /// Where frames are kept.
    #[doc(hidden)]
    type Calls<C: Cells>: Calls<C>;

    /// The transformers in force, given those asked for at run time.
    #[doc(hidden)]
    #[inline]
    fn switches(_asked: Switches) -> Switches {
        Switches::default()
    }
}

macro_rules! plain {
    ($($name:ident $(<$($param:ident),*>)?),*) => {$(
        impl $(<$($param),*>)? MachineStack for $name $(<$($param),*>)? {
            type Cells = Self;
            type Calls<C: Cells> = InStore;
        }
    )*};
}
plain!(Id, Point, NondetT<M>, StateT<T, M>, FlowT<T, M>);

/// `S` under whichever transformers are asked for at run time: one copy of the machine's code in
/// place of eight.
pub(crate) struct Switched<S>(PhantomData<S>);

impl<S> MachineStack for Switched<S> {
    type Cells = S;
    type Calls<C: Cells> = summary::Summaries<C>;

    #[inline]
    fn switches(asked: Switches) -> Switches {
        asked
    }
}
