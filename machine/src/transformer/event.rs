//! What a recursive evaluator does between its steps.

use aam_monads::{Addr, Label};

use crate::Exit;

/// Something that a recursive evaluator does, for [`Transformer::event`](super::Transformer::event).
///
/// Values pass through the evaluator's Rust locals, where no hook sees them. These events give the reads
/// and writes their structure, so that a transformer can tell which belong together.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'v, V> {
    /// The reads that follow are of this variable, or at this site. A variable that follows the path
    /// comes with its value, which may be less than the store's.
    Use(Label, Option<&'v V>),
    /// The evaluator gets just this part of the cell that has been read.
    Select(&'v V),
    /// This code is closed, to make a procedure.
    Close(Label),
    /// A body, a round or a segment starts, or the evaluator takes a step of its own.
    Step,
    /// A join starts.
    Fork,
    /// One of its branches has ended, with a result or without.
    Branch(bool),
    /// The join has ended.
    Join,
    /// The call at this site starts to bind its parameters.
    Call(Label),
    /// It has bound them.
    Bound,
    /// The evaluation of this body starts. In a concrete run, its tail calls are part of that.
    Enter(Label),
    /// That evaluation has ended, with this value or without one.
    Leave(Option<&'v V>),
    /// The call of a body ends by an exit, which may be [`Exit::RETURN`], with a value. An analysis
    /// may know that without entering the body again.
    Outcome {
        /// The site of the call.
        site: Label,
        /// The body.
        body: Label,
        /// The exit.
        exit: Exit,
        /// The value.
        value: &'v V,
    },
    /// The path takes an exit, with a value.
    Exit(Exit, &'v V),
    /// A handler of this exit starts, or a `goto` arrives at this label.
    Catch(Exit),
    /// A concrete run goes to the stack of this coroutine.
    SwitchTo(Addr),
    /// It comes back from there, and the coroutine is suspended or not.
    SwitchBack(bool),
    /// The `resume` or the `suspend` at this site has ended.
    Switched(Label),
}

impl<V> Clone for Event<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Event<'_, V> {}
