//! Flat closures.

use std::hash::Hash;

use aam_monads::{Addr, Closure, Interner, Label, Marks, Scope};
use aam_semantics::Binding;
use smallvec::SmallVec;

use super::Environment;
use crate::machine::{Context, Names};

/// An environment that is one time: that of the current call.
///
/// A call copies its closure's free variables to that time, so there are no more environments than
/// times. An assigned variable cannot be copied, and has one address instead.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FlatEnv(Context);

impl Environment for FlatEnv {
    type Pool<T: Eq + Hash> = Interner<T>;

    #[inline]
    fn lookup(&mut self, variable: Label, names: &mut Names<Self>) -> Addr {
        match names.scopes.binding(variable) {
            Some(Binding::Local) => names.addresses.alloc(variable, 0, self.0),
            _ => names.addresses.plain(variable),
        }
    }

    fn capture(&mut self, _: Label, _: &mut Names<Self>) -> Scope {
        Scope(self.0.0)
    }

    fn open(&mut self, closure: Closure, _: &mut Names<Self>) {
        self.0 = Context(closure.scope.0);
    }

    fn is_new(_: Closure, _: bool, _: &mut Marks) -> bool {
        true
    }

    fn enter(
        &mut self,
        closure: Closure,
        now: Context,
        names: &mut Names<Self>,
    ) -> impl IntoIterator<Item = (Addr, Addr)> + use<> {
        let mut made = FlatEnv(Context(closure.scope.0));
        self.0 = now;
        let free = names.scopes.free(closure.label).iter();
        let moves = free.map(|&x| (made.lookup(x, names), self.lookup(x, names)));
        moves.filter(|(from, to)| from != to).collect::<SmallVec<[_; 8]>>()
    }
}
