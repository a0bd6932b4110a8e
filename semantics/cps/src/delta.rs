//! Value domains.

use aam_datum::{DatumId, Symbol};
use aam_monads::{Closure, Heap, Label, Tracer};
use aam_primitives::{Failure, Fault, Kinds, Literal, Param, Prim};

/// A value domain: how values are made, and how they are taken apart.
///
/// In an analysis a value stands for many, so an eliminator gives every outcome that is possible.
pub trait Delta {
    /// A value.
    type Val: Clone;

    /// A constant.
    fn lit(&mut self, literal: &Literal) -> Self::Val;

    /// A closure.
    fn clo(&mut self, closure: Closure) -> Self::Val;

    /// A new copy of one of the program's quoted data.
    fn quote(&mut self, datum: DatumId, heap: &mut dyn Heap<Self::Val>) -> Self::Val;

    /// The result of a primitive, if it can have one. Each way it can fail goes into `problems`.
    fn op(
        &mut self,
        prim: Prim,
        args: Args<Self::Val>,
        heap: &mut dyn Heap<Self::Val>,
        problems: &mut Vec<Problem<Self::Val>>,
    ) -> Option<Self::Val>;

    /// The kinds that a value can have.
    fn kinds(&self, value: &Self::Val) -> Kinds;

    /// The part of a value that has one of the kinds, if there is such a part.
    fn narrow(&self, value: &Self::Val, kinds: Kinds) -> Option<Self::Val>;

    /// Whether the value can count as true, and whether as false.
    #[inline]
    fn elim_bool(&self, value: &Self::Val) -> [bool; 2] {
        let kinds = self.kinds(value);
        [kinds.meets(!Kinds::FALSE), kinds.meets(Kinds::FALSE)]
    }

    /// Adds the procedures that the value can be to `callees`.
    fn elim_clo(&self, value: &Self::Val, callees: &mut Vec<Callee>);

    /// The `car` and `cdr` of the value, if it can be a pair.
    fn elim_pair(
        &mut self,
        value: &Self::Val,
        heap: &mut dyn Heap<Self::Val>,
    ) -> Option<[Self::Val; 2]>;

    /// If unseen code may have supplied this list: the part of it that the program itself has
    /// made, and the unknown value.
    fn elim_unknown(&self, _list: &Self::Val) -> Option<[Self::Val; 2]> {
        None
    }

    /// Whether an address that holds a value may also stand for a cell that holds none yet.
    const MERGES_CELLS: bool;

    /// The message that an exception handler gets for a problem.
    fn message(
        &mut self,
        problem: &Problem<Self::Val>,
        heap: &mut dyn Heap<Self::Val>,
    ) -> Self::Val;

    /// Lists the addresses and closures in a value.
    fn trace(&self, value: &Self::Val, tracer: &mut Tracer);
}

/// The arguments of a call.
#[derive(Debug)]
pub struct Args<'a, V> {
    /// The first arguments.
    pub first: &'a [V],
    /// A pair that starts a list of further arguments, from `apply`. Then `first` has at least two
    /// more arguments than the callee has parameters other than its rest parameter.
    pub more: Option<&'a V>,
}

impl<V> Clone for Args<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Args<'_, V> {}

impl<'a, V> From<&'a [V]> for Args<'a, V> {
    fn from(first: &'a [V]) -> Self {
        Args { first, more: None }
    }
}

/// Something that can be called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Callee {
    /// A procedure of the program.
    Closure(Closure),
    /// A primitive.
    Prim(Prim),
}

/// A way in which a step can fail.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Problem<V> {
    /// An argument of a primitive does not fit.
    Argument {
        /// The primitive.
        prim: Prim,
        /// What it takes.
        expected: Param,
        /// The value that does not fit.
        got: V,
        /// Whether that value was found by following the argument's pairs.
        inside: bool,
    },
    /// A callee does not take this many arguments.
    Arity {
        /// The callee.
        callee: Callee,
        /// How many it gets.
        given: usize,
        /// Whether it gets even more than that.
        more: bool,
    },
    /// The operator is no procedure.
    NotProcedure(V),
    /// The last argument of `apply` is no list: this is its end.
    NotList(V),
    /// A name has no definition.
    Unbound(Symbol),
    /// The variable has no value yet.
    Uninitialised(Label),
    /// A primitive fails although its arguments are of the right kinds.
    Refused(Prim, Fault),
    /// A primitive has failed in a concrete run.
    Failed(Box<Failure>),
}

impl<V> Problem<V> {
    /// The same problem, with its offending value in another domain.
    pub fn map<W>(self, f: impl FnOnce(V) -> W) -> Problem<W> {
        use Problem::*;
        match self {
            Argument { prim, expected, got, inside } => {
                Argument { prim, expected, got: f(got), inside }
            }
            Arity { callee, given, more } => Arity { callee, given, more },
            NotProcedure(got) => NotProcedure(f(got)),
            NotList(end) => NotList(f(end)),
            Unbound(name) => Unbound(name),
            Uninitialised(variable) => Uninitialised(variable),
            Refused(prim, fault) => Refused(prim, fault),
            Failed(failure) => Failed(failure),
        }
    }

    /// Its class.
    pub fn fault(&self) -> Fault {
        match self {
            Problem::Argument { .. } | Problem::NotList(_) => Fault::Type,
            Problem::Arity { .. } => Fault::Arity,
            Problem::NotProcedure(_) => Fault::NotProcedure,
            Problem::Unbound(_) => Fault::Unbound,
            Problem::Uninitialised(_) => Fault::Uninitialised,
            Problem::Refused(_, fault) => *fault,
            Problem::Failed(failure) => failure.fault,
        }
    }
}
