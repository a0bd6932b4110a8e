//! Monadic actions as values, under the paper's names.

use crate::{MonadPlus, MonadState};

/// A computation in the monad `M` with results of type `A`: a function of the running stack and of
/// the rest of the computation, which it calls once for each result.
///
/// ```
/// # use aam_monads::*;
/// let mut results = vec![];
/// let action = bind(mplus(pure(1), pure(2)), |x| mplus(pure(10 * x), mzero()));
/// action(&mut Running::<HNil, ()>::default(), &mut |_, x| results.push(x));
/// assert_eq!(results, [10, 20]);
/// ```
pub trait Action<M, A>: Fn(&mut M, &mut dyn FnMut(&mut M, A)) {}

impl<M, A, F: Fn(&mut M, &mut dyn FnMut(&mut M, A))> Action<M, A> for F {}

/// The action whose one result is `value`.
pub fn pure<M, A: Clone>(value: A) -> impl Action<M, A> {
    move |m, rest| rest(m, value.clone())
}

/// Runs `action`, and then `then` on each result.
pub fn bind<M, A, B, Next: Action<M, B>>(
    action: impl Action<M, A>,
    then: impl Fn(A) -> Next,
) -> impl Action<M, B> {
    move |m, rest| action(m, &mut |m, a| then(a)(m, rest))
}

/// The action with no result.
pub fn mzero<M: MonadPlus, A>() -> impl Action<M, A> {
    |_, _| {}
}

/// The results of both actions.
pub fn mplus<M: MonadPlus, A>(a: impl Action<M, A>, b: impl Action<M, A>) -> impl Action<M, A> {
    move |m, rest| {
        m.fork(|m| a(m, rest));
        b(m, rest);
    }
}

/// The value of a cell.
pub fn get<M: MonadState<T, I>, T: Copy, I>(tag: T) -> impl Action<M, M::Value> {
    move |m, rest| {
        let value = m.get(tag);
        rest(m, value);
    }
}

/// Sets a cell.
pub fn put<M, T: Copy, I>(tag: T, value: M::Value) -> impl Action<M, ()>
where
    M: MonadState<T, I, Value: Clone>,
{
    move |m, rest| {
        m.put(tag, value.clone());
        rest(m, ());
    }
}
