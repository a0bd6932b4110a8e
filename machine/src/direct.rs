//! Direct style: the effects of a recursive evaluator.

use std::convert::Infallible;

use aam_domains::Trace;
use aam_monads::{Addr, Closure, Heap, Label, Lattice, Monad};

use crate::Language;

/// A value, if the evaluation can end with one.
pub type Eval<T> = Result<T, NoValue>;

/// An evaluation has no value: it has taken an [exit](Direct::exit), is stuck, never ends, cannot
/// happen, or has been stopped. The monad knows which. Pass it on with `?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoValue;

/// A way to leave code early, such as `break` or `throw`. A language numbers its own from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Exit(pub u32);

impl Exit {
    /// Leaves the current procedure, whose call gives the value. It needs no
    /// [`catch`](Direct::catch).
    pub const RETURN: Exit = Exit(u32::MAX);

    /// What [`resume`](crate::DirectControl::resume) takes when its coroutine suspends.
    pub const YIELD: Exit = Exit(u32::MAX - 1);
}

/// A recursive evaluator, for every monad `M` that has the effects it needs.
///
/// An analysis evaluates a body as often as it needs to, so what the evaluator keeps in itself must
/// not change its answers. `I` is as for [`Semantics`](aam_monads::Semantics).
///
/// ```
/// # use aam_analyses::{Widened, direct::*, domain::Interval, domain::Numeric};
/// enum Code {
///     Number(i64),
///     Either(Label, Label),
/// }
///
/// struct Choices(Syntax<Code>);
///
/// impl Language for Choices {
///     type Val = Interval;
///
///     fn trace(&self, _: &Interval, _: &mut Tracer) {}
/// }
///
/// impl<M: Direct<Interval>> Evaluate<M> for Choices {
///     fn eval(&self, m: &mut M, code: Label) -> Eval<Interval> {
///         match self.0[code] {
///             Code::Number(n) => Ok(Interval::of(n)),
///             Code::Either(a, b) => m.join([a, b], |m, code| self.eval(m, code)),
///         }
///     }
/// }
///
/// let mut syntax = Syntax::default();
/// let [a, b] = [1, 5].map(|n| syntax.code(Code::Number(n), &[]));
/// let start = syntax.code(Code::Either(a, b), &[a, b]);
/// let language = Choices(syntax);
/// let problem = BigStep::new(&language, language.0.scopes(), start);
/// let fixpoint = Runner::<Widened>::new().fixpoint(problem).unwrap();
/// assert_eq!(fixpoint.value().unwrap().to_string(), "[1, 5]");
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no evaluator for this stack",
    note = "write `impl<M: Direct<Value>> Evaluate<M> for MyLanguage`, and give the stack a layer for each `MonadState` that it asks for"
)]
pub trait Evaluate<M, I = ()>: Language {
    /// Evaluates code. The library asks for the program, and for each body that is
    /// [called](Direct::call).
    fn eval(&self, m: &mut M, code: Label) -> Eval<Self::Val>;
}

/// All that a recursive evaluator needs of its monad. The store holds values of type `V`.
///
/// Variables, closures and the heap are as in [`Effects`](crate::Effects). In place of a stack there
/// are the four things that an evaluator cannot abstract by itself: [`join`](Direct::join),
/// [`repeat`](Direct::repeat), [`call`](Direct::call) and [`exit`](Direct::exit). A variable that is
/// bound inside one of their closures is in scope until that closure ends.
///
/// Whatever the monad hands to the evaluator stays alive until the current call or round of a loop
/// ends, so the evaluator may keep it in a Rust local, and lists no roots.
///
/// ```
/// # use aam_analyses::{domain::Truths, prelude::*};
/// /// `while test do body`, which gives `nil`.
/// fn while_loop<V: Lattice, M: Direct<V>>(
///     m: &mut M,
///     (at, nil): (Label, V),
///     test: impl Fn(&mut M) -> Eval<Truths>,
///     body: impl Fn(&mut M) -> Eval<V>,
/// ) -> Eval<V> {
///     const BREAK: Exit = Exit(0);
///     let round = |m: &mut M, _: &V| {
///         let truths = test(m)?;
///         m.join(truths, |m, holds| if holds { body(m) } else { m.exit(BREAK, nil.clone()) })
///     };
///     m.catch(BREAK, |m| m.repeat(at, nil.clone(), round), |_, value| Ok(value))
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "this stack makes no evaluator whose values are `{V}`",
    note = "the values must be `Lattice + Eq`, and the stack `Concrete`, `Widened` or `PerPoint`"
)]
pub trait Direct<V>: Monad<Control = Infallible> {
    /// The value of a variable, if it has one yet. To pass the failure on makes a
    /// [dead end](aam_monads::DeadEnd).
    fn lookup(&mut self, variable: Label) -> Eval<&V>;

    /// Allocates a variable, with no value yet.
    fn declare(&mut self, variable: Label);

    /// Allocates a variable with a value.
    fn bind(&mut self, variable: Label, value: &V);

    /// Assigns to a variable.
    fn assign(&mut self, variable: Label, value: &V);

    /// On this branch the variable holds no more than `value`, because of a test that the branch has passed.
    ///
    /// This works on every stack for a variable that is never assigned, and for one that only the call which
    /// has bound it assigns. Any other needs counting, on a store for each point.
    fn refine(&mut self, variable: Label, value: &V);

    /// Closes code over its free variables.
    fn close(&mut self, code: Label) -> Closure;

    /// The store, for an operation that allocates at `site`.
    fn heap(&mut self, site: Label) -> impl Heap<V>;

    /// Reads a part of a cell, such as one element of an array. Only that part is kept alive, so
    /// the time does not depend on the size of the cell.
    fn select(&mut self, site: Label, addr: Addr, part: impl FnOnce(&V) -> V) -> Eval<V>;

    /// As [`select`](Direct::select), for a part of any type, such as a length or a [`Field`](aam_domains::Field).
    fn project<R: Trace>(
        &mut self,
        site: Label,
        addr: Addr,
        part: impl FnOnce(&V) -> R,
    ) -> Eval<R> {
        self.heap(site).fetch(addr).map(part).ok_or(NoValue)
    }

    /// [Updates](Heap::update) a cell with a changed copy of its value. In a concrete run `change`
    /// gets the only copy, so what lies behind an `Rc` can be changed in place.
    fn modify(&mut self, site: Label, addr: Addr, change: impl FnOnce(&mut V)) -> Eval<()>;

    /// Does some work with at least a megabyte of Rust's stack to spare. A call has that by itself, so this
    /// is for a recursion over syntax that can nest without bound. Unlike `stacker`, it works in a coroutine.
    fn with_stack<R>(&mut self, work: impl FnOnce(&mut Self) -> Eval<R>) -> Eval<R> {
        stacker::maybe_grow(1 << 20, 1 << 25, || work(self))
    }

    /// Counts a step at the code `at`, and shows it to the transformers. Each body, each round of
    /// a loop and each return is a step without this.
    fn step(&mut self, at: Label) -> Eval<()>;

    /// Evaluates a branch for each choice, each from the current store, and joins their results and
    /// their stores. A concrete run that is given two choices stops.
    fn join<X, R: Lattice>(
        &mut self,
        choices: impl IntoIterator<Item = X>,
        branch: impl Fn(&mut Self, X) -> Eval<R>,
    ) -> Eval<R>;

    /// The loop at the code `at`. Each round gets the result of the one before it, and only an
    /// [exit](Direct::exit) leaves. An analysis goes on until a round adds nothing.
    fn repeat<R>(
        &mut self,
        at: Label,
        first: V,
        round: impl Fn(&mut Self, &V) -> Eval<V>,
    ) -> Eval<R>;

    /// Calls a closure from `site`. `enter` runs in the closure's environment: it binds the
    /// parameters, and gives the body for [`Evaluate::eval`].
    ///
    /// An analysis evaluates a body once for each environment and time, and again when something
    /// that it has read grows. The exits that the body does not catch go on from here.
    fn call(
        &mut self,
        site: Label,
        closure: Closure,
        enter: impl FnOnce(&mut Self) -> Label,
    ) -> Eval<V>;

    /// A [`join`](Direct::join) of a [`call`](Direct::call) for each closure. It is quicker, since
    /// their values are not copied to be joined.
    fn call_any(
        &mut self,
        site: Label,
        closures: impl IntoIterator<Item = Closure>,
        enter: impl Fn(&mut Self, Closure) -> Label,
    ) -> Eval<V>;

    /// Leaves the current procedure, and makes a [`call`](Direct::call) in its place. No `catch` in
    /// the procedure sees how that ends, and a concrete run needs no more stack for it.
    fn tail_call<R>(
        &mut self,
        site: Label,
        closure: Closure,
        enter: impl FnOnce(&mut Self) -> Label,
    ) -> Eval<R>;

    /// Tells the policy of the call that `rest` makes: the object whose method it is, and its arguments.
    /// If the policy tells kinds apart, `rest` is a branch for each case that
    /// [`split`](aam_monads::Split::split) gives, and should pass on the arguments that it gets.
    fn describe_call<R: Lattice>(
        &mut self,
        receiver: Option<Addr>,
        arguments: &[V],
        split: impl Fn(&V, &mut dyn FnMut(u32, V)),
        rest: impl Fn(&mut Self, &[V]) -> Eval<R>,
    ) -> Eval<R>;

    /// Takes a value, and the store, to the nearest [`catch`](Direct::catch) of the exit.
    fn exit<R>(&mut self, exit: Exit, value: V) -> Eval<R>;

    /// Evaluates `body`, and `handler` if that takes the exit. Their results and stores are joined.
    fn catch<R: Lattice>(
        &mut self,
        exit: Exit,
        body: impl FnOnce(&mut Self) -> Eval<R>,
        handler: impl FnOnce(&mut Self, V) -> Eval<R>,
    ) -> Eval<R>;

    /// The program has gone wrong at the code `at`, and nothing can catch that.
    fn stuck<R>(&mut self, at: Label) -> Eval<R>;
}
