//! Environments: how a variable finds its address. A policy names one as its `Aam::Env`.

mod flat;
mod map;
mod none;
mod registers;

use std::hash::Hash;

use aam_monads::{Addr, Closure, Label, Marks, Scope};
pub use flat::FlatEnv;
pub use map::MapEnv;
pub use none::NoEnv;
pub use registers::Registers;

use crate::machine::{Context, Names, Pool};

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a kind of environment",
    note = "a policy's `Env` is `MapEnv`, `FlatEnv` or `NoEnv`; `MapEnv` suits every policy"
)]
pub trait Environment: Default + 'static {
    /// How environments and frames get their ids.
    type Pool<T: Eq + Hash>: Pool<T>;

    /// Whether every allocation gives a new address.
    const FRESH: bool = false;

    fn lookup(&mut self, variable: Label, names: &mut Names<Self>) -> Addr;

    /// Allocates a variable.
    #[inline]
    fn extend(&mut self, variable: Label, _now: Context, names: &mut Names<Self>) -> Addr {
        self.lookup(variable, names)
    }

    /// Keeps the addresses of the code's free variables.
    fn capture(&mut self, code: Label, names: &mut Names<Self>) -> Scope;

    /// Becomes a closure's environment.
    fn open(&mut self, closure: Closure, names: &mut Names<Self>);

    /// Becomes the environment of a closure that is called at time `now`. Gives the values that must
    /// be copied for it, as pairs of addresses.
    #[inline]
    fn enter(
        &mut self,
        closure: Closure,
        _now: Context,
        names: &mut Names<Self>,
    ) -> impl IntoIterator<Item = (Addr, Addr)> + use<Self> {
        self.open(closure, names);
        None
    }

    /// Forgets the variables that the code does not mention, so that they tell no states apart.
    #[inline]
    fn restrict(&mut self, _code: Label, _names: &mut Names<Self>) {}

    /// Whether the collector may have yet to follow this closure's free variables.
    #[inline]
    fn is_new(closure: Closure, _new_code: bool, seen: &mut Marks) -> bool {
        seen.insert(closure.scope.0)
    }

    /// Adds the addresses of a closure's free variables.
    fn touch(closure: Closure, names: &mut Names<Self>, addrs: &mut Vec<Addr>) {
        let mut env = Self::default();
        env.open(closure, names);
        addrs.extend(names.scopes.free(closure.label).iter().map(|&x| env.lookup(x, names)));
    }
}

/// An environment that each path can have a copy of.
#[diagnostic::on_unimplemented(
    message = "the environment `{Self}` cannot be copied for each path",
    note = "the `Fresh` policy is for the `Concrete` stack; an analysis needs one such as `ZeroCfa` or `KCfa`"
)]
pub trait Forking: Environment + Clone + Eq + Hash {}

impl Forking for NoEnv {}
impl Forking for FlatEnv {}
impl Forking for MapEnv {}

#[cold]
fn out_of_scope(variable: Label) -> ! {
    panic!("the variable {variable:?} is used where the program's `Scopes` do not have it free")
}
