//! Stacks of transformers, as types.

use std::marker::PhantomData;

use aam_monads::{FlowT, Id, NondetT, Point, StateT};

/// The stack `S` under the [`Transformer`](super::Transformer) `T`, which starts as its `Default`.
/// A transformer works on all the cells, so it stands outside them.
///
/// ```
/// # use aam_tutorial::lambda::{machine::Labelled, terms::twice};
/// # let term = Labelled::new(&twice()).unwrap();
/// # use aam_analyses::prelude::*;
/// // On the tutorial's machine, `term` calls the identity on λa and then on λb.
/// use aam_analyses::Gc;
///
/// assert_eq!(term.run(Runner::<PerPath>::new()).unwrap(), ['a', 'b'].into());
/// assert_eq!(term.run(Runner::<With<Gc, PerPath>>::new()).unwrap(), ['b'].into());
/// ```
#[derive(Debug)]
pub struct With<T, S>(PhantomData<(T, S)>);

/// A stack of cells, under any transformers.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a stack of transformers",
    note = "start from a named one, such as `Widened`, `PerPoint`, `PerPath` or `Concrete`"
)]
pub trait MachineStack {
    /// The stack of cells.
    type Cells;

    /// The transformers, as nested pairs with the outermost first.
    type Transformers;

    /// The transformers at the start of a run.
    fn transformers() -> Self::Transformers;
}

impl<T: Default, S: MachineStack> MachineStack for With<T, S> {
    type Cells = S::Cells;
    type Transformers = (T, S::Transformers);

    fn transformers() -> Self::Transformers {
        (T::default(), S::transformers())
    }
}

macro_rules! plain {
    ($($name:ident $(<$($param:ident),*>)?),*) => {$(
        impl $(<$($param),*>)? MachineStack for $name $(<$($param),*>)? {
            type Cells = Self;
            type Transformers = ();

            fn transformers() {}
        }
    )*};
}
plain!(Id, Point, NondetT<M>, StateT<T, M>, FlowT<T, M>);
