//! The effects that a semantics is written against.
//!
//! A semantics is in continuation-passing style: what follows a fork is a closure, run once for
//! each branch. So `bind` is Rust's `;`, and `mzero` is to return without a [`Monad::goto`].

use crate::{Holds, MonadStep, Register, Request, Turn};

/// A running stack.
pub trait Monad: Sized {
    /// The part of a state that is in no cell, such as the term to evaluate.
    type Control;

    /// Ends this branch of the step: the machine goes on at `control`, with the cells as they are.
    fn goto(&mut self, control: Self::Control);

    /// Ends this branch of the step, and with it the run. A state graph shows the state as final or
    /// as stuck. A branch that just returns is neither: it is one that cannot happen.
    fn end(&mut self, how: End);
}

/// How a run can end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum End {
    /// The program is done.
    Final,
    /// The program has gone wrong.
    Stuck,
}

/// The ways in which a run can end at a state. An abstract state may have both, and successors too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ends([bool; 2]);

impl Ends {
    /// Whether the run can end in this way.
    pub fn has(self, end: End) -> bool {
        self.0[end as usize]
    }

    /// Whether the run can end at all.
    pub fn any(self) -> bool {
        self != Ends::default()
    }

    /// Adds a way to end.
    #[inline]
    pub fn insert(&mut self, end: End) {
        self.0[end as usize] = true;
    }
}

/// Nondeterminism.
pub trait MonadPlus: Monad {
    /// Runs a branch, then puts back the cells that belong to a path. What follows is the other
    /// operand of `mplus`.
    fn fork(&mut self, branch: impl FnOnce(&mut Self));

    /// Runs the rest of the step once for each choice.
    #[inline]
    fn msum<X>(&mut self, xs: impl IntoIterator<Item = X>, mut rest: impl FnMut(&mut Self, X)) {
        for x in xs {
            self.fork(|m| rest(m, x));
        }
    }
}

/// A cell, found by its tag `T`. The compiler infers the index `I`.
///
/// Where the cell stands in the stack decides what a step sees:
///
/// ```
/// # use std::collections::BTreeSet;
/// # use aam_analyses::{Flat, Id, NondetT, StateT, terms::*};
/// #[derive(Clone, Copy)]
/// struct Coin;
///
/// impl Tag for Coin {
///     type Value = Flat<bool>;
/// }
///
/// /// Tosses a coin, and notes what the next step sees.
/// #[derive(Default)]
/// struct Toss(BTreeSet<Flat<bool>>);
///
/// impl<M, I> Semantics<M, I> for Toss
/// where
///     M: MonadPlus<Control = bool> + MonadState<Coin, I, Value = Flat<bool>>,
/// {
///     fn step(&mut self, m: &mut M, is_tossed: bool) {
///         if is_tossed {
///             self.0.insert(m.get(Coin));
///             return;
///         }
///         m.msum([false, true], |m, side| {
///             m.put(Coin, Flat::Exactly(side));
///             m.goto(true);
///         });
///     }
/// }
///
/// let (mut apart, mut joined) = (Toss::default(), Toss::default());
/// Runner::<StateT<Coin, NondetT<Id>>>::new().model_of(Plain::new(&mut apart, false)).solve().unwrap();
/// Runner::<NondetT<StateT<Coin, Id>>>::new().model_of(Plain::new(&mut joined, false)).solve().unwrap();
/// assert_eq!(apart.0, [Flat::Exactly(false), Flat::Exactly(true)].into());
/// assert_eq!(joined.0, [Flat::Top].into());
/// ```
#[diagnostic::on_unimplemented(
    message = "this stack has no `{T}` cell",
    label = "the semantics needs the `{T}` effect",
    note = "add a layer for it: `StateT<{T}, ...>` above `NondetT` for one per path, or under it for one that all paths share"
)]
pub trait MonadState<T, I>: Monad {
    /// What the cell holds.
    type Value;

    /// The cell's value.
    fn get(&mut self, tag: T) -> Self::Value;

    /// Replaces the cell's value; or, if all paths share the cell, joins.
    fn put(&mut self, tag: T, value: Self::Value);
}

/// A step function, for every monad `M` that has the effects it needs.
///
/// `I` is for the indices of the [`MonadState`] bounds, if there are any.
///
/// ```
/// # use aam_analyses::{Id, NondetT, terms::*};
/// /// Counts up by 2 or by 3, as far as 6.
/// struct Steps;
///
/// impl<M: MonadPlus<Control = u8>> Semantics<M> for Steps {
///     fn step(&mut self, m: &mut M, n: u8) {
///         if n == 6 {
///             return m.end(End::Final);
///         }
///         m.msum([n + 2, n + 3].into_iter().filter(|&next| next <= 6), |m, next| m.goto(next));
///     }
/// }
///
/// let model = Runner::<NondetT<Id>>::new().model_of(Plain::new(Steps, 0));
/// let graph = model.graph(|_, &n| n).unwrap();
/// assert_eq!(graph.states().len(), 6);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no step function for this stack",
    note = "the stack must have a layer for each `MonadState` that the `Semantics` impl asks for"
)]
pub trait Semantics<M: Monad, I = ()> {
    /// Goes to each successor of the state whose control is `at` and whose cells are in `m`.
    fn step(&mut self, m: &mut M, at: M::Control);

    /// An optional shortcut, which makes returns on a shared store take time in proportion to the
    /// sum of the returns and the callers, and not to their product. The results are the same.
    ///
    /// It is for a machine that passes one and the same `rest` to every `m.ret`, where the code that
    /// `rest` goes to does not depend on the value. Call `m.deliver` with that `rest`, and give
    /// `true`. The machine then joins the results of each call before it hands them on.
    #[inline]
    fn deliver(&mut self, _m: &mut M) -> bool {
        false
    }

    /// Whether a step must be taken again whenever a shared cell that it has read grows, even if no
    /// path leads from the write to the step. A solver that wakes no reader then stops the run.
    ///
    /// A semantics needs this if one step stands for what can happen at any later time, as unseen code
    /// does, or if a step gives up when what it reads changes under it.
    fn needs_waking(&self) -> bool {
        false
    }

    /// The run starts over, to narrow its fixed point. Each state that can still be reached will be
    /// stepped again, so a log can be emptied.
    fn restart(&mut self) {}
}

/// A semantics that is lent to a run.
#[diagnostic::do_not_recommend]
impl<M: Monad, I, L: Semantics<M, I>> Semantics<M, I> for &mut L {
    #[inline(always)]
    fn step(&mut self, m: &mut M, at: M::Control) {
        L::step(self, m, at);
    }

    #[inline(always)]
    fn deliver(&mut self, m: &mut M) -> bool {
        L::deliver(self, m)
    }

    fn needs_waking(&self) -> bool {
        L::needs_waking(self)
    }

    fn restart(&mut self) {
        L::restart(self);
    }
}

/// A stack at work: its layers, and the successors that the current step has found.
pub struct Running<H: MonadStep, C> {
    /// The layers, from the top.
    pub layers: H,
    successors: Vec<(C, H::Saved)>,
    pub(crate) ends: Ends,
}

impl<H: MonadStep, C> Running<H, C> {
    /// A stack with these layers, before its first step.
    pub fn new(layers: H) -> Self {
        Running { layers, successors: Vec::new(), ends: Ends::default() }
    }

    /// Takes a successor of the last step, and sets the cells to what they were on its branch.
    #[inline]
    pub fn next_successor(&mut self) -> Option<C> {
        let (control, saved) = self.successors.pop()?;
        self.layers.restore(saved);
        Some(control)
    }

    /// Who has taken this branch. It is nobody, unless a layer knows.
    #[inline(always)]
    pub fn turn(&mut self) -> Turn {
        let mut request = Request::Turn(None);
        self.layers.serve(&mut request);
        if let Request::Turn(Some(turn)) = request { turn } else { Turn::default() }
    }
}

impl<H: MonadStep, C> Default for Running<H, C> {
    fn default() -> Self {
        Running::new(H::default())
    }
}

impl<H: MonadStep, C> Monad for Running<H, C> {
    type Control = C;

    #[inline]
    fn goto(&mut self, control: C) {
        self.successors.push((control, self.layers.save()));
    }

    #[inline]
    fn end(&mut self, how: End) {
        self.ends.insert(how);
    }
}

impl<H: MonadStep, C> MonadPlus for Running<H, C> {
    #[inline]
    fn fork(&mut self, branch: impl FnOnce(&mut Self)) {
        let saved = self.layers.save();
        branch(self);
        self.layers.restore(saved);
    }
}

#[diagnostic::do_not_recommend]
impl<T, I, C, V: Clone, H> MonadState<T, I> for Running<H, C>
where
    H: MonadStep + Holds<T, I, Layer: Register<Value = V>>,
{
    type Value = V;

    #[inline]
    fn get(&mut self, _: T) -> V {
        self.layers.layer_mut().get().clone()
    }

    #[inline]
    fn put(&mut self, _: T, value: V) {
        self.layers.layer_mut().put(value);
    }
}
