//! The monad, plus and state laws, for each cell in each order of the layers.

use monadic_aam::IdMap;
use monadic_aam::prelude::*;
use monadic_aam::testkit::{Kit, Place};

use crate::lattices::{flats, id_maps};

#[derive(Clone, Copy)]
struct Plain;

impl Tag for Plain {
    type Value = u8;
}

#[derive(Clone, Copy)]
struct Small;

impl Tag for Small {
    type Value = Flat<u8>;
}

#[derive(Clone, Copy)]
struct Table;

impl Tag for Table {
    type Value = IdMap<Flat<u8>>;
}

/// Checks the three cells of a stack, given their places.
macro_rules! lawful {
    ($($name:ident: $stack:ty => $plain:ident, $small:ident, $table:ident;)*) => {$(
        #[test]
        fn $name() {
            let stack = || Kit::new().cases(100).stack::<$stack>();
            stack().cell(Plain, Place::$plain, 0..4u8).unwrap();
            stack().cell(Small, Place::$small, flats()).unwrap();
            stack().cell(Table, Place::$table, id_maps()).unwrap();
        }
    )*};
}

lawful! {
    concrete: StateT<Plain, StateT<Table, StateT<Small, Point>>> => OnePath, OnePath, OnePath;
    per_path: StateT<Plain, StateT<Table, StateT<Small, NondetT<Id>>>> => EachPath, EachPath, EachPath;
    per_point: StateT<Plain, StateT<Small, FlowT<Table, NondetT<Id>>>> => EachPath, EachPath, EachState;
    widened: StateT<Plain, StateT<Small, NondetT<StateT<Table, Id>>>> => EachPath, EachPath, AllPaths;
    mixed: FlowT<Small, StateT<Plain, NondetT<StateT<Table, Id>>>> => EachPath, EachState, AllPaths;
}
