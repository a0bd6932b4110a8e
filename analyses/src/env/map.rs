//! Environments as maps.

use std::hash::Hash;

use aam_monads::{Addr, Closure, Interner, Label, Scope};
use aam_semantics::Binding;
use smallvec::SmallVec;

use super::{Environment, out_of_scope};
use crate::machine::{Context, Names, Pool};

/// A map from the free variables of the current code to their addresses. Each variable keeps the
/// time at which it was bound.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct MapEnv(SmallVec<[(Label, Addr); 6]>);

impl Clone for MapEnv {
    #[inline]
    fn clone(&self) -> Self {
        MapEnv(SmallVec::from_slice(&self.0))
    }
}

impl MapEnv {
    fn find(&self, variable: Label) -> Result<usize, usize> {
        self.0.binary_search_by_key(&variable, |&(x, _)| x)
    }
}

impl Environment for MapEnv {
    type Pool<T: Eq + Hash> = Interner<T>;

    fn lookup(&mut self, variable: Label, names: &mut Names<Self>) -> Addr {
        if names.scopes.binding(variable) == Some(Binding::Global) {
            return names.addresses.plain(variable);
        }
        self.0[self.find(variable).unwrap_or_else(|_| out_of_scope(variable))].1
    }

    fn extend(&mut self, variable: Label, now: Context, names: &mut Names<Self>) -> Addr {
        if names.scopes.binding(variable) == Some(Binding::Global) {
            return names.addresses.plain(variable);
        }
        let addr = names.addresses.alloc(variable, 0, now);
        match self.find(variable) {
            Ok(at) => self.0[at].1 = addr,
            Err(at) => self.0.insert(at, (variable, addr)),
        }
        addr
    }

    fn capture(&mut self, code: Label, names: &mut Names<Self>) -> Scope {
        let addrs = names.scopes.free(code).iter().map(|&x| self.lookup(x, names)).collect();
        Scope(names.captured.add(None, addrs))
    }

    fn open(&mut self, closure: Closure, names: &mut Names<Self>) {
        let addrs = names.captured.get(closure.scope.0).iter().copied();
        self.0 = names.scopes.free(closure.label).iter().copied().zip(addrs).collect();
    }

    fn restrict(&mut self, code: Label, names: &mut Names<Self>) {
        let free = names.scopes.free(code);
        self.0.retain(|(x, _)| free.binary_search(x).is_ok());
    }

    fn touch(closure: Closure, names: &mut Names<Self>, addrs: &mut Vec<Addr>) {
        addrs.extend_from_slice(names.captured.get(closure.scope.0));
    }
}
