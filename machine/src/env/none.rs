//! No environment.

use aam_monads::{Addr, Closure, Label, Marks, Scope};

use super::{Environment, NamesOf};
use crate::names::{Context, Interning, plain};

/// The environment of a policy under which each variable has one address. It takes no room.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NoEnv;

impl Environment for NoEnv {
    type Allocator = Interning;
    const NEEDS_FREE_VARIABLES: bool = false;

    #[inline]
    fn lookup(&mut self, variable: Label, _: &mut NamesOf<Self>) -> Option<Addr> {
        Some(plain(variable))
    }

    #[inline]
    fn allocate(&mut self, variable: Label, _: Context, _: &mut NamesOf<Self>) -> Addr {
        plain(variable)
    }

    #[inline]
    fn capture(&mut self, _: Label, _: &mut NamesOf<Self>) -> Result<Scope, Label> {
        Ok(Scope::default())
    }

    #[inline]
    fn open(&mut self, _: Closure, _: &mut NamesOf<Self>) -> Option<()> {
        Some(())
    }

    #[inline]
    fn is_new(_: Closure, new_code: bool, _: &mut Marks) -> bool {
        new_code
    }

    fn touch(closure: Closure, names: &mut NamesOf<Self>, addrs: &mut Vec<Addr>) {
        addrs.extend(names.scopes.free(closure.label).iter().copied().map(plain));
    }
}
