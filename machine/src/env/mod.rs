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
pub use registers::{NO_ADDR, Registers};

use crate::names::{Allocator, Captured, Context, Names};

/// The names of a machine whose environment is `E`.
pub type NamesOf<'p, E> = Names<'p, <E as Environment>::Allocator>;

/// How variables find their addresses.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a kind of environment",
    note = "a policy's `Env` is `MapEnv`, `FlatEnv` or `NoEnv`; `MapEnv` suits every policy"
)]
pub trait Environment: Default + 'static {
    /// How addresses, environments and frames get their ids.
    type Allocator: Allocator;

    /// Whether it would give a wrong address for a variable that is out of scope, and not none.
    const TRUSTS_SCOPES: bool = false;

    /// Whether it asks for the free variables of code.
    const NEEDS_FREE_VARIABLES: bool = true;

    /// The address of a variable, unless the environment knows that it is out of scope.
    fn lookup(&mut self, variable: Label, names: &mut NamesOf<Self>) -> Option<Addr>;

    /// The address for a new binding of a variable.
    fn allocate(&mut self, variable: Label, now: Context, names: &mut NamesOf<Self>) -> Addr;

    /// Binds a variable to an address, and says whether it can: an environment that computes its
    /// addresses takes only the one that it has [allocated](Environment::allocate).
    #[inline]
    fn extend(&mut self, _variable: Label, _addr: Addr, _names: &mut NamesOf<Self>) -> bool {
        false
    }

    /// Keeps the addresses of the code's free variables, or gives one that is out of scope.
    fn capture(&mut self, code: Label, names: &mut NamesOf<Self>) -> Result<Scope, Label>;

    /// Becomes a closure's environment, unless that has been collected.
    fn open(&mut self, closure: Closure, names: &mut NamesOf<Self>) -> Option<()>;

    /// Becomes the environment of a closure that is called at time `now`. Gives the variables whose
    /// values must be copied for that, each with the address to copy from and the one to copy to.
    #[inline]
    fn enter(
        &mut self,
        closure: Closure,
        _now: Context,
        names: &mut NamesOf<Self>,
    ) -> Option<impl IntoIterator<Item = (Label, Addr, Addr)> + use<Self>> {
        self.open(closure, names).map(|()| None)
    }

    /// Forgets the variables that the code does not mention, so that they tell no states apart.
    #[inline]
    fn restrict(&mut self, _code: Label, _names: &mut NamesOf<Self>) {}

    /// Whether a collection may have yet to follow this closure's free variables. `seen` is for the
    /// scopes that it has followed.
    #[inline]
    fn is_new(closure: Closure, _new_code: bool, seen: &mut Marks) -> bool {
        seen.insert(Self::Allocator::scope_index(closure.scope))
    }

    /// Adds the addresses of a closure's free variables.
    #[inline]
    fn touch(closure: Closure, names: &mut NamesOf<Self>, addrs: &mut Vec<Addr>) {
        addrs.extend_from_slice(names.allocator.scope(closure.scope).unwrap_or_default());
    }
}

/// [`Environment::capture`], for an environment that records the address of each variable.
#[inline(always)]
fn capture_each<E: Environment>(
    env: &mut E,
    code: Label,
    names: &mut NamesOf<E>,
) -> Result<Scope, Label> {
    let free = names.scopes.free(code);
    let mut addrs = Captured::with_capacity(free.len());
    for &variable in free {
        addrs.push(env.lookup(variable, names).ok_or(variable)?);
    }
    Ok(names.allocator.add_scope(addrs))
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
