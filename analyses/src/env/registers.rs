//! The interpreter's environment.

use std::hash::Hash;

use aam_monads::{Addr, Closure, Label, Scope};
use aam_semantics::Binding;

use super::{Environment, out_of_scope};
use crate::machine::{Context, NO_ADDR, Names, Pool, Recycled};

/// The environment of a machine with one path: a table with the latest address of each variable.
///
/// Code mentions only what its closure loaded and what it has bound since, so the rest may be stale.
#[derive(Debug, Default)]
pub struct Registers(Vec<Addr>);

impl Registers {
    #[inline]
    fn set(&mut self, variable: Label, addr: Addr) {
        match self.0.get_mut(variable.index()) {
            Some(register) => *register = addr,
            None => self.grow(variable, addr),
        }
    }

    #[cold]
    fn grow(&mut self, variable: Label, addr: Addr) {
        self.0.resize(variable.index(), NO_ADDR);
        self.0.push(addr);
    }

    #[cold]
    fn global(&mut self, variable: Label, names: &mut Names<Self>) -> Addr {
        if names.scopes.binding(variable) != Some(Binding::Global) {
            out_of_scope(variable);
        }
        let addr = names.addresses.plain(variable);
        self.set(variable, addr);
        addr
    }
}

impl Environment for Registers {
    type Pool<T: Eq + Hash> = Recycled<T>;
    const FRESH: bool = true;

    #[inline(always)]
    fn lookup(&mut self, variable: Label, names: &mut Names<Self>) -> Addr {
        match self.0.get(variable.index()) {
            Some(&addr) if addr != NO_ADDR => addr,
            _ => self.global(variable, names),
        }
    }

    #[inline(always)]
    fn extend(&mut self, variable: Label, _: Context, names: &mut Names<Self>) -> Addr {
        if names.scopes.binding(variable) == Some(Binding::Global) {
            return self.global(variable, names);
        }
        let addr = names.addresses.fresh();
        self.set(variable, addr);
        addr
    }

    #[inline]
    fn capture(&mut self, code: Label, names: &mut Names<Self>) -> Scope {
        let addrs = names.scopes.free(code).iter().map(|&x| self.lookup(x, names)).collect();
        Scope(names.captured.add(None, addrs))
    }

    #[inline]
    fn open(&mut self, closure: Closure, names: &mut Names<Self>) {
        let addrs = names.captured.get(closure.scope.0);
        for (&variable, &addr) in names.scopes.free(closure.label).iter().zip(addrs) {
            self.0[variable.index()] = addr;
        }
    }

    fn touch(closure: Closure, names: &mut Names<Self>, addrs: &mut Vec<Addr>) {
        addrs.extend_from_slice(names.captured.get(closure.scope.0));
    }
}
