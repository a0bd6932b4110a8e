//! No environment.

use std::hash::Hash;

use aam_monads::{Addr, Closure, Interner, Label, Marks, Scope};

use super::Environment;
use crate::machine::Names;

/// The environment of a policy under which each variable has one address. It takes no room.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NoEnv;

impl Environment for NoEnv {
    type Pool<T: Eq + Hash> = Interner<T>;

    #[inline]
    fn lookup(&mut self, variable: Label, names: &mut Names<Self>) -> Addr {
        names.addresses.plain(variable)
    }

    #[inline]
    fn capture(&mut self, _: Label, _: &mut Names<Self>) -> Scope {
        Scope::default()
    }

    #[inline]
    fn open(&mut self, _: Closure, _: &mut Names<Self>) {}

    #[inline]
    fn is_new(_: Closure, new_code: bool, _: &mut Marks) -> bool {
        new_code
    }
}
