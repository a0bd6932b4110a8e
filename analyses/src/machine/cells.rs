//! The three cells that every machine has, wherever they stand in its stack.

use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::DerefMut;

use aam_monads::place::{AllPaths, EachPath, EachState, OnePath, Top};
use aam_monads::{Cell, Flowing, Holds, Keyed, Lattice, MonadStep, Owned, Stack, Tag};
use frunk::hlist::HList;

use super::Context;
use crate::Registers;
use crate::env::{Environment, Forking};
use crate::store::{Persistent, SharedStore, Slab, StoreLayer};

/// The tag of the environment.
#[derive(Clone, Copy, Debug)]
pub struct Env;

/// The tag of the store.
#[derive(Clone, Copy, Debug)]
pub struct Store;

/// The tag of the time.
#[derive(Clone, Copy, Debug)]
pub struct Time;

impl Tag for Time {
    type Value = Context;
}

impl<V> Cell<(Registers, V), OnePath> for Env {
    type Layer = Owned<Registers>;
}

impl<E: Forking, V> Cell<(E, V), EachPath> for Env {
    type Layer = Keyed<E>;
}

impl<E, V> Cell<(E, V), OnePath> for Store {
    type Layer = Owned<Slab<V>>;
}

impl<E, V: Lattice + Eq + Hash> Cell<(E, V), EachPath> for Store {
    type Layer = Keyed<Persistent<V>>;
}

impl<E, V: Lattice + Eq> Cell<(E, V), EachState> for Store {
    type Layer = Flowing<Persistent<V>>;
}

impl<E, V: Lattice> Cell<(E, V), AllPaths> for Store {
    type Layer = SharedStore<V>;
}

/// Finds the environment, the time and the store among a stack's layers.
pub trait Cells {
    type Env: Environment;
    type Val;
    type Layers: MonadStep + HList;
    type Store: StoreLayer<Self::Val>;
    const ONE_PATH: bool;

    fn env(layers: &mut Self::Layers) -> &mut Self::Env;
    fn time(layers: &mut Self::Layers) -> &mut Context;
    fn store(layers: &mut Self::Layers) -> &mut Self::Store;
}

/// The cells of the stack `S`, with environments `E` and values `V`, at the inferred indices `I`.
pub struct Found<S, E, V, I>(PhantomData<(S, E, V, I)>);

impl<S, E: Environment, V, I, J, K> Cells for Found<S, E, V, (I, J, K)>
where
    S: Stack<(E, V), Top: Top>,
    S::Layers: Holds<Env, I, Layer: DerefMut<Target = E> + 'static>
        + Holds<Time, J, Layer: DerefMut<Target = Context> + 'static>
        + Holds<Store, K, Layer: StoreLayer<V>>,
{
    type Env = E;
    type Val = V;
    type Layers = S::Layers;
    type Store = <S::Layers as Holds<Store, K>>::Layer;
    const ONE_PATH: bool = <S::Top as Top>::ONE_PATH;

    #[inline]
    fn env(layers: &mut S::Layers) -> &mut E {
        Holds::<Env, I>::layer_mut(layers)
    }

    #[inline]
    fn time(layers: &mut S::Layers) -> &mut Context {
        Holds::<Time, J>::layer_mut(layers)
    }

    #[inline]
    fn store(layers: &mut S::Layers) -> &mut Self::Store {
        Holds::<Store, K>::layer_mut(layers)
    }
}
