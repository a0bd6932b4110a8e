//! Stacks of transformers, as types. Where a layer stands decides how its cell is kept.

use std::hash::Hash;
use std::marker::PhantomData;

use frunk::hlist::HList;
use frunk::{HCons, HNil};

use crate::{Addr, Flowing, Keyed, Lattice, MonadStep, Owned, Register, Shared, Tagged, Tracer};

/// The identity monad: the base under [`NondetT`].
#[derive(Debug)]
pub enum Id {}

/// The monad of at most one result: the base of an interpreter.
#[derive(Debug)]
pub enum Point {}

/// Adds nondeterminism. Cells above it belong to a path; cells under it are shared by all paths.
#[derive(Debug)]
pub struct NondetT<M>(PhantomData<M>);

/// Adds a cell with the tag `T`.
#[derive(Debug)]
pub struct StateT<T, M>(PhantomData<(T, M)>);

/// Adds a cell with the tag `T` that is joined wherever paths reach the same state.
#[derive(Debug)]
pub struct FlowT<T, M>(PhantomData<(T, M)>);

/// Where in a stack a cell can stand.
pub mod place {
    /// Over [`Point`](crate::Point).
    #[derive(Debug)]
    pub enum OnePath {}

    /// Above [`NondetT`](crate::NondetT).
    #[derive(Debug)]
    pub enum EachPath {}

    /// In [`FlowT`](crate::FlowT).
    #[derive(Debug)]
    pub enum EachState {}

    /// Under [`NondetT`](crate::NondetT).
    #[derive(Debug)]
    pub enum AllPaths {}

    /// A place that `NondetT` can stand on.
    #[diagnostic::on_unimplemented(
        message = "`NondetT` stands on a stack that already says how to fork",
        label = "these layers are in an unlawful order",
        note = "a stack has either `Point` or one `NondetT`; under `NondetT` put only `StateT` layers and `Id`"
    )]
    pub trait UnderNondet {}
    impl UnderNondet for AllPaths {}

    /// A place that `FlowT` can stand on.
    #[diagnostic::on_unimplemented(
        message = "`FlowT` needs a `NondetT` under it",
        label = "these layers are in an unlawful order",
        note = "`FlowT` joins the paths that `NondetT` makes: write `FlowT<Tag, NondetT<...>>`"
    )]
    pub trait AboveNondet {}
    impl AboveNondet for EachPath {}

    /// The top of a stack that can run.
    #[diagnostic::on_unimplemented(
        message = "this stack has neither `NondetT` nor `Point`",
        label = "a semantics needs a way to fork and to fail",
        note = "end the stack in `NondetT<Id>` for an analysis, or in `Point` for an interpreter"
    )]
    pub trait Top {
        /// Whether a step has at most one successor.
        const ONE_PATH: bool;
    }
    impl Top for OnePath {
        const ONE_PATH: bool = true;
    }
    impl Top for EachPath {
        const ONE_PATH: bool = false;
    }
}

use place::{AboveNondet, AllPaths, EachPath, EachState, OnePath, UnderNondet};

/// Names a cell, and gives the type of its value. A cell starts as that type's `Default`.
///
/// ```
/// # use aam_monads::*;
/// struct Depth;
/// impl Tag for Depth {
///     type Value = u8;
/// }
/// type Counting = StateT<Depth, NondetT<Id>>;
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a cell here",
    note = "for a tag of your own, say what its cell holds: `impl Tag for MyTag {{ type Value = ...; }}`",
    note = "`Store` needs a language whose values implement `Lattice`, and have `#[derive(Clone, Default, PartialEq, Eq, Hash)]`",
    note = "`Env` and `Time` stand above a `NondetT`, or on `Point`",
    note = "a stack on `Point`, such as `Concrete`, takes the policy `Fresh`; an analysis takes any other"
)]
pub trait Tag {
    /// What the cell holds.
    type Value: Default;

    /// Lists the closures and addresses that the cell keeps alive. By default there are none.
    ///
    /// A cell that holds any must say so here, or garbage collection drops what they refer to. A run
    /// that then uses it stops with a [`Mistake`](crate::Mistake).
    #[inline]
    fn roots(_value: &Self::Value, _tracer: &mut Tracer) {}

    /// Drops the cell's weak references to addresses that a collection has just found dead.
    ///
    /// It is not called for a cell that all paths share, since such a cell can only grow.
    #[inline]
    fn forget(_value: &mut Self::Value, _is_dead: &dyn Fn(Addr) -> bool) {}
}

/// The layer that a tag becomes at the place `P`.
///
/// Every [`Tag`] has one. Implement it instead of `Tag` for a cell whose type depends on its place,
/// as a store's does, or on the types `L` that a run chooses.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a cell here",
    note = "`Store` needs a language whose values implement `Lattice`, and have `#[derive(Clone, Default, PartialEq, Eq, Hash)]`",
    note = "`Env` and `Time` stand above a `NondetT`, or on `Point`",
    note = "a stack on `Point`, such as `Concrete`, takes the policy `Fresh`; an analysis takes any other"
)]
pub trait Cell<L, P> {
    /// The layer.
    type Layer: MonadStep;

    /// As [`Tag::roots`].
    #[inline]
    fn layer_roots(_layer: &mut Self::Layer, _tracer: &mut Tracer) {}

    /// As [`Tag::forget`].
    #[inline]
    fn layer_forget(_layer: &mut Self::Layer, _is_dead: &dyn Fn(Addr) -> bool) {}
}

/// The part of a [`Cell`] whose layer is a tag's value, which the current branch may change.
macro_rules! own_copy {
    ($layer:ident) => {
        type Layer = $layer<T::Value>;

        #[inline]
        fn layer_roots(layer: &mut Self::Layer, tracer: &mut Tracer) {
            T::roots(layer, tracer);
        }

        #[inline]
        fn layer_forget(layer: &mut Self::Layer, is_dead: &dyn Fn(Addr) -> bool) {
            T::forget(layer, is_dead);
        }
    };
}

impl<T: Tag, L> Cell<L, OnePath> for T {
    own_copy!(Owned);
}

impl<T: Tag<Value: Clone + Eq + Hash>, L> Cell<L, EachPath> for T {
    own_copy!(Keyed);
}

impl<T: Tag<Value: Lattice>, L> Cell<L, EachState> for T {
    own_copy!(Flowing);
}

impl<T: Tag<Value: Lattice>, L> Cell<L, AllPaths> for T {
    type Layer = Shared<T::Value>;

    /// This reads the cell, so that a state is stepped and collected again when the roots grow.
    fn layer_roots(layer: &mut Self::Layer, tracer: &mut Tracer) {
        T::roots(layer.get(), tracer);
    }
}

/// A stack of transformers in a lawful order.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a stack of cells",
    label = "these layers are in an unlawful order",
    note = "`StateT`, `FlowT` and `NondetT` stand on each other, and at last on `Id` or `Point`",
    note = "transformers such as `GcT` work on all the cells, so they go outside them"
)]
pub trait Stack<L = ()> {
    /// The place of a `StateT` put on top.
    type Top;
    /// Its layers, from the top.
    type Layers: MonadStep + HList;

    /// Lists the [roots](Tag::roots) of all its cells.
    #[inline]
    fn roots(_layers: &mut Self::Layers, _tracer: &mut Tracer) {}

    /// Tells all its cells to [forget](Tag::forget) dead addresses.
    #[inline]
    fn forget(_layers: &mut Self::Layers, _is_dead: &dyn Fn(Addr) -> bool) {}
}

impl<L> Stack<L> for Id {
    type Top = AllPaths;
    type Layers = HNil;
}

impl<L> Stack<L> for Point {
    type Top = OnePath;
    type Layers = HNil;
}

impl<L, M: Stack<L, Top: UnderNondet>> Stack<L> for NondetT<M> {
    type Top = EachPath;
    type Layers = M::Layers;

    #[inline]
    fn roots(layers: &mut Self::Layers, tracer: &mut Tracer) {
        M::roots(layers, tracer);
    }

    #[inline]
    fn forget(layers: &mut Self::Layers, is_dead: &dyn Fn(Addr) -> bool) {
        M::forget(layers, is_dead);
    }
}

/// The part of a [`Stack`] that has the cell `T` on top of the stack `M`.
macro_rules! cell_on_top {
    () => {
        type Layers = HCons<Tagged<T, T::Layer>, M::Layers>;

        #[inline]
        fn roots(layers: &mut Self::Layers, tracer: &mut Tracer) {
            T::layer_roots(&mut layers.head.0, tracer);
            M::roots(&mut layers.tail, tracer);
        }

        #[inline]
        fn forget(layers: &mut Self::Layers, is_dead: &dyn Fn(Addr) -> bool) {
            T::layer_forget(&mut layers.head.0, is_dead);
            M::forget(&mut layers.tail, is_dead);
        }
    };
}

impl<L, T: Cell<L, M::Top>, M: Stack<L>> Stack<L> for StateT<T, M> {
    type Top = M::Top;
    cell_on_top!();
}

impl<L, T: Cell<L, EachState>, M: Stack<L, Top: AboveNondet>> Stack<L> for FlowT<T, M> {
    type Top = EachPath;
    cell_on_top!();
}
