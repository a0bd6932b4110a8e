//! A single run: the same step function, in a monad whose `msum` takes one choice at random.

use std::hash::{DefaultHasher, Hasher};

use monadic_aam::terms::*;

use crate::language::{Simple, Threads};

pub struct Scheduled<'s, 'c> {
    simple: &'s mut Simple<'c>,
    random: DefaultHasher,
    /// The threads before the last step.
    pub last: Threads,
}

impl<'s, 'c> Scheduled<'s, 'c> {
    pub fn new(simple: &'s mut Simple<'c>, seed: u64) -> Self {
        let mut random = DefaultHasher::new();
        random.write_u64(seed);
        Scheduled { simple, random, last: Threads::default() }
    }
}

impl<'c, M: Monad<Control = Threads>, I> Semantics<M, I> for Scheduled<'_, 'c>
where
    for<'m> Simple<'c>: Semantics<Choosing<'m, M>, I>,
{
    fn step(&mut self, m: &mut M, threads: Threads) {
        self.last.clone_from(&threads);
        self.simple.step(&mut Choosing { m, random: &mut self.random }, threads);
    }
}

pub struct Choosing<'m, M> {
    m: &'m mut M,
    random: &'m mut DefaultHasher,
}

impl<M: Monad> Monad for Choosing<'_, M> {
    type Control = M::Control;

    fn goto(&mut self, control: M::Control) {
        self.m.goto(control);
    }

    fn end(&mut self, how: End) {
        self.m.end(how);
    }
}

impl<M: Monad> MonadPlus for Choosing<'_, M> {
    fn fork(&mut self, branch: impl FnOnce(&mut Self)) {
        branch(self);
    }

    fn msum<X>(&mut self, xs: impl IntoIterator<Item = X>, mut rest: impl FnMut(&mut Self, X)) {
        let mut xs = Vec::from_iter(xs);
        self.random.write_u8(0);
        if let Some(choice) = self.random.finish().checked_rem(xs.len() as u64) {
            rest(self, xs.swap_remove(choice as usize));
        }
    }
}

impl<M: MonadState<T, I>, T, I> MonadState<T, I> for Choosing<'_, M> {
    type Value = M::Value;

    fn get(&mut self, tag: T) -> M::Value {
        self.m.get(tag)
    }

    fn put(&mut self, tag: T, value: M::Value) {
        self.m.put(tag, value);
    }
}
