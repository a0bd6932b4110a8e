//! Abstract counting.

use std::marker::PhantomData;

use super::{MachineStack, Switches};
use crate::machine::Cells;

/// Counts how many cells each address stands for: one, or perhaps more.
///
/// An assignment to a single cell replaces its value, and two references to a single object are
/// `eq?`. An address is single from its first allocation to its second, so counting gains most
/// with [`GcT`](crate::GcT), which starts the count again. It gains nothing on a shared store.
#[derive(Debug)]
pub struct CountT<S>(PhantomData<S>);

impl<S: MachineStack> MachineStack for CountT<S> {
    type Cells = S::Cells;
    type Calls<C: Cells> = S::Calls<C>;

    #[inline]
    fn switches(asked: Switches) -> Switches {
        Switches { count: true, ..S::switches(asked) }
    }
}
