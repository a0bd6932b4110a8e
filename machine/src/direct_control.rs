//! Direct style: `finally`, `goto` and coroutines.

use aam_monads::{Addr, Closure, Label, Lattice};

use crate::direct::{Direct, Eval, Exit};

/// The effects of a recursive evaluator whose language has more control than loops, calls and
/// exceptions. Every monad that the library runs an evaluator in has them.
///
/// ```
/// # use aam_analyses::{DirectControl, direct::*};
/// /// Python's `next(generator)`, which gives `done` if the generator returns.
/// fn next<V: Lattice, M: DirectControl<V>>(
///     m: &mut M,
///     at: Label,
///     (generator, body): (Addr, Closure),
///     done: V,
/// ) -> Eval<V> {
///     let run = |m: &mut M| {
///         m.resume(at, generator, done.clone(), body, |_, _| body.label)?;
///         Ok(done.clone())
///     };
///     m.catch(Exit::YIELD, run, |_, yielded| Ok(yielded))
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "this stack makes no evaluator whose values are `{V}`",
    note = "the values must be `Lattice + Eq`, and the stack `Concrete`, `Widened` or `PerPoint`"
)]
pub trait DirectControl<V>: Direct<V> {
    /// Evaluates `body`, and then `cleanup`, however `body` has ended. `cleanup` is shown the exit that
    /// was taken, if any, with its value. That exit then goes on, unless `cleanup` takes another.
    ///
    /// A [`tail_call`](Direct::tail_call) in `body` would leave without the cleanup, so make none.
    fn finally<R: Lattice>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Eval<R>,
        cleanup: impl Fn(&mut Self, Option<(Exit, &V)>) -> Eval<()>,
    ) -> Eval<R>;

    /// The block at the code `at`, which its `labels` cut into segments: `segment` is given 0 for the
    /// code before the first label, and `i + 1` for the code after label `i`. Each runs on into the next.
    ///
    /// A `goto` is an [`exit`](Direct::exit) by one of the labels, forwards or backwards. Its value is
    /// dropped. A variable that is bound in a segment is in scope until that segment ends.
    fn labelled(
        &mut self,
        at: Label,
        labels: &[Exit],
        segment: impl Fn(&mut Self, usize) -> Eval<()>,
    ) -> Eval<()>;

    /// Hands a value to a coroutine, and runs that until it suspends or ends. The coroutine is named by
    /// the address of any cell that the language has made for it, and lives as long as that cell.
    ///
    /// The first time, this is a [`call`](Direct::call) of `start`, whose `enter` gets the value. Later,
    /// the value is what the coroutine's [`suspend`](DirectControl::suspend) gives. If the coroutine
    /// suspends, this takes [`Exit::YIELD`]. If it ends, this ends in the same way.
    ///
    /// The language keeps a coroutine's status: one that is running must not be resumed, and one that has
    /// ended would start again. An analysis allows for every point at which the coroutine can be.
    fn resume(
        &mut self,
        site: Label,
        coroutine: Addr,
        value: V,
        start: Closure,
        enter: impl FnOnce(&mut Self, &V) -> Label,
    ) -> Eval<V>;

    /// Yields a value from the innermost coroutine, at any depth of calls, and gives the value with which
    /// that is next resumed. Outside any coroutine it has no value.
    fn suspend(&mut self, site: Label, value: V) -> Eval<V>;

    /// Whether a concrete run's recursion is about to meet the heap limit. A language whose stack
    /// overflow can be caught should raise it then. In an analysis this is never so.
    fn is_stack_full(&self) -> bool;
}
