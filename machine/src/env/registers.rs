//! The interpreter's environment.

use aam_monads::{Addr, Closure, Label, Scope};

use super::{Environment, NamesOf, capture_each};
use crate::Binding;
use crate::names::{Allocator, Context, Recycling, plain};

/// What the register of a variable holds before that is first bound.
pub const NO_ADDR: Addr = Addr(u32::MAX);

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
    fn global(&mut self, variable: Label, names: &mut NamesOf<Self>) -> Option<Addr> {
        (names.scopes.binding(variable) == Some(Binding::Global)).then(|| {
            self.set(variable, plain(variable));
            plain(variable)
        })
    }
}

impl Environment for Registers {
    type Allocator = Recycling;
    const TRUSTS_SCOPES: bool = true;

    #[inline(always)]
    fn lookup(&mut self, variable: Label, names: &mut NamesOf<Self>) -> Option<Addr> {
        match self.0.get(variable.index()) {
            Some(&addr) if addr != NO_ADDR => Some(addr),
            _ => self.global(variable, names),
        }
    }

    #[inline(always)]
    fn allocate(&mut self, variable: Label, _: Context, names: &mut NamesOf<Self>) -> Addr {
        match names.scopes.binding(variable) {
            Some(Binding::Global) => plain(variable),
            _ => names.allocator.fresh(),
        }
    }

    #[inline(always)]
    fn extend(&mut self, variable: Label, addr: Addr, _: &mut NamesOf<Self>) -> bool {
        self.set(variable, addr);
        true
    }

    #[inline]
    fn capture(&mut self, code: Label, names: &mut NamesOf<Self>) -> Result<Scope, Label> {
        capture_each(self, code, names)
    }

    #[inline(always)]
    fn open(&mut self, closure: Closure, names: &mut NamesOf<Self>) -> Option<()> {
        let addrs = names.allocator.scope(closure.scope)?;
        if !addrs.is_empty() {
            for (&variable, &addr) in names.scopes.free(closure.label).iter().zip(addrs) {
                self.0[variable.index()] = addr;
            }
        }
        Some(())
    }
}
