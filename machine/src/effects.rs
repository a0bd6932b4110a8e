//! The effects of a machine with an environment, a store, a time and a stack.

use std::hash::Hash;
use std::ops::ControlFlow;

use aam_monads::{Addr, Closure, Heap, Label, MonadPlus, Tracer};

use crate::Arguments;

/// All that a step function needs of its monad, in one bound. The store holds values of type `V`.
///
/// The control of a state is the label of some code. A variable is a label too, and the program's
/// [`Scopes`](crate::Scopes) say which code mentions which variables.
///
/// ```
/// # use aam_analyses::{domain::Closures, prelude::*};
/// /// The step for `f(x)`, whose result the code `frame` waits for.
/// fn call(
///     m: &mut impl Effects<Closures>,
///     (site, f, x, frame): (Label, Label, Label, Label),
///     param_and_body: impl Fn(Label) -> (Label, Label),
/// ) -> Option<()> {
///     let (callees, argument) = (m.lookup(f)?.clone(), m.lookup(x)?.clone());
///     m.push(frame);
///     m.msum(callees, |m, callee| {
///         let (param, body) = param_and_body(callee.label);
///         m.enter(site, callee);
///         m.bind(param, &argument);
///         m.goto(body);
///     });
///     Some(())
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "this stack makes no machine whose values are `{V}`",
    note = "the values of an analysis must be `Lattice + Eq + Hash`, and a stack needs `Env`, `Store` and `Time`"
)]
pub trait Effects<V>: MonadPlus<Control = Label> {
    /// The value of a variable, if it has one yet.
    ///
    /// The variable must be in scope: free in the current code, or bound by this step. To ask for
    /// another one is a [`Mistake`](aam_monads::Mistake), which stops the run.
    fn lookup(&mut self, variable: Label) -> Option<&V>;

    /// As [`lookup`](Effects::lookup), for a variable that may be dead or out of scope. Such a
    /// variable gives `None`. This is how a predicate of a search looks at a state.
    fn peek(&mut self, variable: Label) -> Option<&V> {
        self.lookup(variable)
    }

    /// As [`lookup`](Effects::lookup), for a value whose parts the rest of the step takes one at a
    /// time, as a call does its operator. It may leave out the parts that this state has had before.
    fn lookup_delta(&mut self, variable: Label) -> Option<&V> {
        #[expect(deprecated, reason = "a monad may implement the older name alone")]
        self.lookup_new(variable)
    }

    /// The older name of [`lookup_delta`](Effects::lookup_delta).
    #[deprecated = "renamed to `lookup_delta`"]
    fn lookup_new(&mut self, variable: Label) -> Option<&V> {
        self.lookup(variable)
    }

    /// Allocates a variable, with no value yet.
    fn declare(&mut self, variable: Label);

    /// Allocates a variable with a value. Gives what a log of the variable's values should add: it
    /// may be more than `value` after widening, and nothing if the variable has had all that before.
    fn bind<'a>(&'a mut self, variable: Label, value: &'a V) -> Option<&'a V>;

    /// Assigns to a variable. Gives the same as [`bind`](Effects::bind).
    fn assign<'a>(&'a mut self, variable: Label, value: &'a V) -> Option<&'a V>;

    /// Says that on this branch the variable holds no more than `value`, because of a test that the
    /// branch has passed. It is no assignment, and it has an effect only where an assignment would be
    /// strong: with counting, on a store for each path or program point.
    fn refine(&mut self, _variable: Label, _value: &V) {}

    /// Closes code over its free variables.
    fn close(&mut self, code: Label) -> Closure;

    /// Starts a call from `site`: the time ticks, and the environment becomes the closure's.
    /// Without a [`push`](Effects::push) before it, this is a tail call.
    fn enter(&mut self, site: Label, closure: Closure);

    /// Gets arguments ready for [`call`](Effects::call). If the policy looks at their kinds, it takes
    /// them apart with `split`, which is as [`Split::split`](aam_monads::Split::split).
    fn arguments<'a>(
        &mut self,
        values: &'a [V],
        _split: impl Fn(&V, &mut dyn FnMut(u32, V)),
    ) -> Arguments<'a, V> {
        values.into()
    }

    /// As [`enter`](Effects::enter), for policies that see values. `receiver` is the address of the
    /// object whose method is called. The rest of the step runs once for each case of the arguments,
    /// and should bind the parameters to the values that it is given.
    fn call(
        &mut self,
        site: Label,
        closure: Closure,
        _receiver: Option<Addr>,
        arguments: &Arguments<V>,
        mut rest: impl FnMut(&mut Self, &[V]),
    ) where
        V: Clone,
    {
        self.enter(site, closure);
        rest(self, arguments.whole());
    }

    /// Pushes a frame: the code `frame`, closed over its free variables.
    fn push(&mut self, frame: Label);

    /// Runs the rest of the step for each frame that can be on top, in that frame's environment;
    /// and with `None` if the stack can be empty.
    fn pop(&mut self, rest: impl FnMut(&mut Self, Option<Label>));

    /// As [`pop`](Effects::pop), with a value for the frame.
    fn ret(&mut self, value: &V, rest: impl FnMut(&mut Self, Option<Label>, &V));

    /// Hands the joined results of a call to its frames. It is only for
    /// [`Semantics::deliver`](aam_monads::Semantics::deliver), and does nothing elsewhere.
    fn deliver(&mut self, rest: impl FnMut(&mut Self, Option<Label>, &V));

    /// Folds `visit` over each stack that there can be, from the top frame down to `None`, until it
    /// breaks. Gives the results that it breaks with. There must be finitely many values of `T`.
    fn inspect<T: Clone + Eq + Hash, R: PartialEq>(
        &mut self,
        start: T,
        visit: impl FnMut(T, Option<Label>) -> ControlFlow<R, T>,
    ) -> Vec<R>;

    /// Binds a variable, which must be [assigned](crate::Binding::Assigned), to the stack as it
    /// would be with `frame` pushed.
    fn capture(&mut self, variable: Label, frame: Option<Label>);

    /// Runs the rest of the step on each stack that was captured in the variable.
    fn reinstate(&mut self, variable: Label, rest: impl FnMut(&mut Self));

    /// The store, for an operation that allocates at `site`.
    fn heap(&mut self, site: Label) -> impl Heap<V>;
}

/// What a machine must know of a language's values, besides its step function.
///
/// ```
/// # use aam_analyses::prelude::*;
/// enum Value {
///     Number(i64),
///     Procedure(Closure),
///     Box(Addr),
/// }
///
/// struct MyLanguage;
///
/// impl Language for MyLanguage {
///     type Val = Value;
///
///     fn trace(&self, value: &Value, tracer: &mut Tracer) {
///         match *value {
///             Value::Number(_) => {}
///             Value::Procedure(closure) => tracer.closures.push(closure),
///             Value::Box(addr) => tracer.addrs.push(addr),
///         }
///     }
/// }
/// ```
pub trait Language {
    /// What the store holds.
    type Val;

    /// Lists the addresses and closures in a value, for garbage collection.
    fn trace(&self, value: &Self::Val, tracer: &mut Tracer);

    /// Drops a value's weak references to dead addresses. A collection calls it for each value in the
    /// store whose [`trace`](Language::trace) has listed such an address as `weak`.
    ///
    /// An analysis keeps an address for as long as any of the objects that it stands for is alive. So
    /// a step must allow that the target of a weak reference is gone, even if it has not been told.
    fn forget(&mut self, _value: &mut Self::Val, _is_dead: &dyn Fn(Addr) -> bool) {}

    /// Whether a step has met something that has no sound meaning. This stops the run.
    fn gave_up(&self) -> bool {
        false
    }
}

/// A language that is lent to a machine.
#[diagnostic::do_not_recommend]
impl<L: Language> Language for &mut L {
    type Val = L::Val;

    #[inline(always)]
    fn trace(&self, value: &L::Val, tracer: &mut Tracer) {
        L::trace(self, value, tracer);
    }

    fn forget(&mut self, value: &mut L::Val, is_dead: &dyn Fn(Addr) -> bool) {
        L::forget(self, value, is_dead);
    }

    #[inline(always)]
    fn gave_up(&self) -> bool {
        L::gave_up(self)
    }
}

/// A language that is lent to a recursive evaluator. There no reference is weak, so there is nothing
/// to forget.
#[diagnostic::do_not_recommend]
impl<L: Language> Language for &L {
    type Val = L::Val;

    fn trace(&self, value: &L::Val, tracer: &mut Tracer) {
        L::trace(self, value, tracer);
    }

    fn gave_up(&self) -> bool {
        L::gave_up(self)
    }
}
